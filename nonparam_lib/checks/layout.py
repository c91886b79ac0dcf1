"""Data that may be arranged otherwise than was assumed: which way the groups run, their pairing, and their order."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from ..core.messages import CodeRemedy, Finding, Remedy, joined
from ..core.samples import Array, Origin
from ..reading import DataTable
from ..reading.identifiers import has_id_name
from ..reading.notes import listing
from ..reading.scores import classes, known_answers
from ..reading.summary_evidence import shape_of
from ..reading.words import has_word, is_word, plain
from .column_roles import (
    MOST_GROUPS,
    ColumnRoles,
    Question,
    answer_columns,
    is_once_each,
    label_columns,
    labels_of,
    observed,
    pairing_column,
    without,
)
from .derived_columns import derived_column
from .group_codes import holds_codes

_MOST_COLUMNS = 30
_ONLY_NUMBER_ROWS = ("#", "no", "nr", "num", "number", "index", "row", "obs", "observation", "rep", "replicate")
_MINUS = re.compile(r"(?i)(?:(?<![^\s(\[=:_])[-–]|\b(?:minus|neg|negative) ?)(?=\d)")
_NUMBER = re.compile(r"[+−]?\d+(?:\.\d+)?")


def groups_in_rows(roles: ColumnRoles) -> Iterator[Finding]:
    table, settings = roles.table, roles.table.settings
    is_stated = roles.are_named or roles.counts_of or settings.groups_in_rows is not None or settings.replicates
    if not is_stated and _has_groups_in_rows(table, roles.numeric):
        shape = f"{len(table.row_numbers)} rows of {len(roles.numeric)} values"
        cure = "Set " + Remedy(groups_in_rows=True) + " if each row is a group."
        yield Question(f"The table has {shape}, so its groups may run along the rows. " + cure, "groups in rows")


def _has_groups_in_rows(table: DataTable, used: Sequence[str]) -> bool:
    """Few rows, each with its own name, under columns that have none or are only numbered."""
    rows, width = len(table.row_numbers), len(used)
    if not 2 <= rows <= MOST_GROUPS or width < 2 or not all(len(observed(table.arrays[name])) for name in used):
        return False
    texts = [name for name in without(table, *used) if table[name].unit == "text"]
    row_names = next((name for name in texts if len(set(table[name])) == rows), None)
    lacks_headings = not table.has_header or sum(name in table.unnamed for name in used) >= width - 1
    if lacks_headings:
        return width > rows or (row_names is not None and width > 2)
    if row_names is not None:
        return _named_rows_are_groups(table, used, row_names)
    shapes = list(map(_stem, used))
    if width > 3 and shapes.count(shapes[1]) == width - 1:
        return _heads_a_replicate(used[1])
    return len(set(shapes)) == 1 and width > max(rows, 2) and len(table) > width


def _named_rows_are_groups(table: DataTable, used: Sequence[str], heading: str) -> bool:
    row_names = [label for label in table[heading] if label]
    rows, width = len(table.row_numbers), len(used)
    if width <= 2:
        return False
    is_scale = width > 3 and (len(known_answers(used)) == width or bool(classes(used)))
    are_numbered = len(set(map(_stem, used))) == 1
    are_treatments = is_word(heading, "treatment") or any(is_word(label, "control") for label in row_names)
    if is_scale or are_treatments or (are_numbered and (width > rows or _heads_a_replicate(used[0]))):
        return True
    columns = np.array([np.nan_to_num(table.arrays[name], nan=float(np.nanmean(table.arrays[name]))) for name in used])
    between_rows, between_columns = width * columns.mean(axis=0).var(ddof=1), rows * columns.mean(axis=1).var(ddof=1)
    rows_are_units = len(set(map(shape_of, row_names))) == 1
    return bool(between_rows > 4 * between_columns) and (are_numbered or (width > rows and not rows_are_units))


def _stem(name: str) -> str:
    """A heading without its number. Blocks may be numbered I, II, III or A, B, C, but so may treatments."""
    stem = re.sub(r"[ _.-]([IVX]+|[A-Z])$", "", name)
    return stem if is_word(stem, "block") else shape_of(name)


def _heads_a_replicate(name: str) -> bool:
    """Such as "rep 1", "Block II", "r1" or plain "1"."""
    stem = _stem(name).strip("0 _.#")
    return len(stem) < 2 or is_word(stem, "id") or is_word(stem, "block")


def could_be_groups_in_columns(roles: ColumnRoles) -> bool:
    compares_groups = roles.design.samples_wanted[1] > 1 and not roles.design.is_paired
    return compares_groups and len(roles.columns) > 1 and not roles.has_roles


def groups_in_columns(roles: ColumnRoles) -> Iterator[Finding]:
    """Columns of outcomes that would be cross-tabulated row by row."""
    table, columns = roles.table, roles.columns
    if not could_be_groups_in_columns(roles) or not set.intersection(*(set(labels_of(table, [n])) for n in columns)):
        return
    is_ragged = len({len(table[name]) for name in columns}) > 1
    stems = {name.split()[0].casefold() for name in columns if name.split()[1:]}
    are_headed_as_groups = len(stems) == 1 and is_word(min(stems), "group")
    are_groups = is_ragged or are_headed_as_groups or any(has_word(name, "control") for name in columns)
    if are_groups or any(is_word(name, "occasion") for name in columns):
        cure = "Set " + Remedy(groups_in_rows=False) + " if each column is a separate group. "
        cure += "If each row is one unit, and you ask whether its answers change, choose a test for pairs or blocks."
        text = f"{listing(columns)} hold the same outcomes. " + cure
        yield Question(text, "groups in columns") if are_groups else roles.suspect(text, "groups in columns")


def long_table(roles: ColumnRoles) -> Iterator[Finding]:
    """Labels that sort the rows into groups, or ratings beside the only numbers, were left unused."""
    table, design, used, (least, most) = roles.table, roles.design, roles.numeric, roles.columns_wanted
    if roles.are_named or roles.counts_of or design.relates or design.is_sequence or len(used) > most:
        return
    ratings = [name for name in answer_columns(table) if name in roles.spare]
    if ratings and len(used) == least == 1:
        cure = "Set " + Remedy(columns=ratings[:most]) + " or " + Remedy(columns=used) + " to choose."
        yield Question(f"Both {used[0]!r} and the ratings in {ratings[0]!r} could be the values. " + cure, "long table")
    group = next((name for name in label_columns(table) if name not in (*used, *roles.reserved)), None)
    if not group or roles.group:
        return
    text = f"Column {group!r} sorts the rows into groups"
    if len(used) == 1 and (long_form := roles.long_form(used[0], group)):
        yield Question(text + ". Set " + long_form + " to compare them.", "long table")
    elif not design.is_paired and _lie_apart([observed(table.arrays[name]) for name in used]):
        text += f", so {listing(used)} may be different quantities. "
        yield Question(text + suggestion(roles, used), "long table")


def _lie_apart(columns: Sequence[Array]) -> bool:
    quartiles = [np.percentile(values, [25, 75]) for values in columns if len(values)]
    return any(a[1] < b[0] or b[1] < a[0] for a, b in combinations(quartiles, 2))


def suggestion(roles: ColumnRoles, used: Sequence[str]) -> str:
    """A choice of columns that would run, to be pasted or adapted."""
    table, (least, most) = roles.table, roles.columns_wanted
    if roles.group:
        values = without(used or table.measurements, *roles.reserved)
        return "Set " + Remedy(columns=values[-1:]) + " or another." if values else "Choose one."
    numeric = [name for name in used if name in table.arrays]
    groups, ways = _possible_groups(roles, numeric), []
    if groups and not (roles.design.is_paired and least <= len(used) <= most):
        values = without(numeric, groups[0])
        values = [name for name in values if table[name].unit != "text"] or values
        if long_form := roles.long_form(values[-1], groups[0]):
            ways.append(long_form + f" to compare the groups in {groups[0]!r}")
    derived = derived_column({name: table.arrays[name] for name in numeric})
    wide = without(used, *groups, derived.name if derived else None, *filter(table.counts_rows, used))
    if len(wide) >= least:
        ways.append(Remedy(columns=wide[:most]) + f" to use {'those columns' if most > 1 else 'that column'}")
    return "For instance, set " + joined(", or ", ways) + "." if ways else "Choose the columns, or a group column."


def _possible_groups(roles: ColumnRoles, numeric: Sequence[str]) -> list[str]:
    table = roles.table
    if roles.design.is_sequence or roles.design.relates:
        return []
    codes = [name for name in table.arrays if holds_codes(table, name, without(numeric, name)[-1:])]
    return [name for name in without([*label_columns(table), *codes], *roles.reserved) if without(numeric, name)]


def repeated_measures(roles: ColumnRoles) -> Iterator[Finding]:
    """Independent groups have no reason to share their units. The test was the user's choice, so this never asks."""
    table, design, columns = roles.table, roles.design, roles.columns
    if design.is_paired or design.is_sequence or roles.counts or roles.counts_of or not roles.spare:
        return
    verdict = f"the groups are not independent: choose {design.paired_test}"
    if roles.group and len(columns) == 1 and len(roles.levels) != 1:
        unit = pairing_column(table, roles.group, columns[0])
        if unit and (unit in table.ids or table[unit].unit == "text"):
            text = f"The labels in column {unit!r} come again in each group. If they name the same units, {verdict}"
            yield Finding(text + ", and set " + Remedy(pair_by=unit) + " for it.", "repeated measures")
    elif design.is_several_groups and len(columns) > 2 and len({len(table[name]) for name in columns}) == 1:
        names = [name for name in roles.spare if name not in table.arrays or _is_headed_as_units(name)]
        for unit in [name for name in names if is_once_each(table, [name])][:1]:
            text = f"Column {unit!r} names each row. If a row's values come from one unit or block, {verdict}."
            yield Finding(text, "repeated measures")


def _is_headed_as_units(name: str) -> bool:
    return has_id_name(name) and plain(name) not in _ONLY_NUMBER_ROWS


def repeated_units(roles: ColumnRoles, group: str | None) -> Iterator[Finding]:
    """A unit with several rows in one sample would be counted several times."""
    if roles.counts or roles.counts_of or roles.pair_by or roles.design.is_sequence or not roles.spare:
        return
    table, spare = roles.table, roles.spare[:_MOST_COLUMNS]
    groups = table.labels(group) if group else [None] * len(table.row_numbers)
    for unit in sorted(spare, key=lambda name: not _is_headed_as_units(name)):
        sizes = Counter(pair for pair in zip(table.labels(unit), groups, strict=True) if pair[0])
        if len(sizes) < max(2 * len(set(groups)), 3) or sizes.total() < max(1.5 * len(sizes), len(groups) / 2):
            continue
        is_nested = bool(group) and len(sizes) == len({label for label, _ in sizes})
        if not (is_nested or _is_headed_as_units(unit)):
            continue
        text = (
            f"Column {unit!r} gives {sizes.total():,} rows to {len(sizes):,} labels. If the rows of a label are from "
            "one unit, they are not independent, and p is too small: give one row for each unit. "
        )
        # An occasion tells a unit's rows apart, with the same few labels for every unit.
        few = [name for name in without(spare, unit) if len(labels_of(table, [name])) == max(sizes.values())]
        if occasions := [name for name in few if is_once_each(table, filter(None, [unit, group, name]))]:
            cure = Remedy(where={occasions[0]: labels_of(table, occasions[:1])[-1]}) + " or another to test just one."
            yield (Question if is_nested else Finding)(text + "Set " + cure, "repeated units")
            return
        if _is_headed_as_units(unit) or (table[unit].unit == "text" and min(sizes.values()) > 1):
            yield Finding(text.strip(), "repeated units")
            return


def row_labels(origins: Sequence[Origin]) -> Iterator[Finding]:
    """Columns of pandas that were matched by position, though their indexes differ."""
    first = origins[0].row_labels
    for other in origins[1:]:
        if first is None or other.row_labels is None or first.equals(other.row_labels):
            continue
        both = f"{origins[0].title} and {other.title}"
        if first.is_unique and first.isin(other.row_labels).all():
            text = f"{both} have the same labels in a different order, and were matched by position. "
            yield Finding(text + "To match them by label, pass " + CodeRemedy("y.reindex(x.index)") + ".", "row labels")
        else:
            text = f"{both} have different labels, and were matched by position. "
            yield Finding(text + "Check that each row really is one unit.", "row labels")
        return


def alphabetical_order(given: tuple[Any, ...], names: list[str]) -> Iterator[Finding]:
    """A pivot or a groupby sorts its labels as text, so that "high" comes before "low", and "10 mg" before "5 mg"."""
    is_from_frame = hasattr(given[0], "head") or (isinstance(given[0], tuple) and hasattr(given[0][-1], "head"))
    if not is_from_frame or names != sorted(names) or len(names) < 3:
        return
    numbers = numbers_in_labels(names)
    are_lettered = len({re.sub(r"\b[A-Z]$", "", name) for name in names}) == 1
    if not (are_lettered or (numbers and numbers == sorted(numbers))):
        yield Finding(
            "The labels are in alphabetical order, which a groupby or a pivot gives by itself. If you mean another, "
            "pass the samples one by one in that order.",
            "alphabetical order",
        )


def numbers_in_labels(labels: Sequence[str]) -> list[float] | None:
    """With their signs, if the labels differ only in one number, as "week 2" and "week 10" do."""
    signed = [_MINUS.sub("−", label) for label in labels]
    stems = {_NUMBER.sub("\0", label) for label in signed}
    if len(stems) != 1 or (stem := stems.pop()).count("\0") != 1:
        return None
    numbers = [float(_NUMBER.findall(label)[0].replace("−", "-")) for label in signed]
    # The dash is a hyphen in "week-1", but may be a minus sign in "T-80".
    is_sign_in_doubt = re.search(r"[-–−] *\0", stem) and min(numbers) not in (0, 1)
    return None if is_sign_in_doubt else numbers
