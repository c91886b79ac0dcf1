"""Frequencies that were taken as values: a frequency table, or a column that says how often each row came."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..core.messages import CodeRemedy, Finding, Remedy
from ..core.samples import Array, Counts, Origin, Samples
from ..reading import DataTable
from ..reading.identifiers import counts_upward, has_id_name
from ..reading.notes import listing
from ..reading.words import has_word, is_word
from .column_roles import (
    ColumnRoles,
    Question,
    are_counts,
    is_count_name,
    is_evenly_spaced,
    is_once_each,
    is_sorted,
    label_columns,
    labels_of,
    observed,
    without,
)

_MOST_ROWS = 100
_MOST_CATEGORIES = 12
_ONE_VALUE_EACH = "These look like counts from a frequency table, but each count was taken as one value. "


class _Key(NamedTuple):
    """What names the rows of a possible frequency table. `values` is None if they are words."""

    heading: str
    values: Array | None
    is_tested: bool = False
    is_row_numbers: bool = False


def frequency_table_in_call(samples: Samples) -> Iterator[Finding]:
    if max(map(len, samples.arrays)) > _MOST_CATEGORIES:
        return
    is_tally = _are_tallies(samples.origins) or _count_their_index(samples)
    if (is_tally and all(map(are_counts, samples.arrays))) or (
        not samples.is_matched and _share_a_round_total(samples.arrays)
    ):
        cure = "If so, repeat each category that often, as in " + CodeRemedy("np.repeat([1, 2, 3], counts)") + "."
        yield Finding(_ONE_VALUE_EACH + cure, "frequency table")


def _are_tallies(origins: Sequence[Origin]) -> bool:
    """As pandas and polars make them. The groups of a measurement that is called "count" share no row labels."""
    headings, first, second = {origin.heading for origin in origins}, origins[0].row_labels, origins[1].row_labels
    if first is None or second is None:
        return headings == {"len"}
    return headings == {"count"} and type(first).__name__ != "RangeIndex" and bool(first.isin(second).any())


def _count_their_index(samples: Samples) -> bool:
    first, *others = samples.origins
    index = first.row_labels
    if index is None or samples.dropped or (index.name is None and type(index).__name__ == "RangeIndex"):
        return False
    if not (index.is_unique and all(index.equals(other.row_labels) for other in others)):
        return False
    values = index.to_numpy(dtype=float, na_value=np.nan) if index.dtype.kind in "iuf" else None
    key = _Key(str(index.name or ""), values, is_row_numbers=index.name is None)
    headings = [origin.heading for origin in samples.origins]
    return _is_frequency_table(key, headings, samples.arrays, samples.is_matched)


def frequency_table(roles: ColumnRoles) -> Iterator[Finding]:
    design, used = roles.design, roles.numeric
    if roles.reserved or design.is_sequence or (design.relates and (roles.are_named or len(used) == 2)):
        return
    if key := _column_of_values(roles):
        counts = without(used, key)
        text = (
            f"This looks like a table of counts, in which {listing(counts)} say{'s' * (len(counts) == 1)} how often "
            f"each value of {key!r} came. "
        )
        yield roles.suspect(text + "Set " + Remedy(counts_of=key) + " if so.", "frequency table", key)
    elif not design.is_paired and _share_a_round_total([roles.table.arrays[name] for name in used]):
        yield Finding(_ONE_VALUE_EACH + "If so, add a column of the values that were counted.", "frequency table")


def _column_of_values(roles: ColumnRoles) -> str | None:
    """The column whose values the others may count."""
    table, used, rows = roles.table, roles.numeric, len(roles.table.row_numbers)
    if not 2 <= rows <= _MOST_ROWS:
        return None
    scales = [name for name, values in table.arrays.items() if is_evenly_spaced(values)]
    for name in sorted(table, key=lambda name: (not has_word(name, "value"), name not in scales, name in used)):
        counts = without(used, name)
        if not counts or not all(_could_count(table, other) for other in counts):
            continue
        if len(set(table.labels(name)) - {None}) < rows:
            continue
        if scores := table[name].scores:
            is_key = scores.unit == "rating" and (rows > 2 or len(counts) > 1)
        else:
            key = _Key(name, table.arrays.get(name), name in used, name in table.unnamed and name in table.ids)
            is_key = _is_frequency_table(key, counts, [table.arrays[other] for other in counts], roles.design.is_paired)
        if is_key:
            return name
    return None


def _could_count(table: DataTable, name: str) -> bool:
    return are_counts(table.arrays[name]) and not (table[name].scale or table[name].scores)


def _is_frequency_table(key: _Key, headings: Sequence[str], columns: Sequence[Array], is_paired: bool) -> bool:
    """By the headings if they tell, and otherwise by the shape of the counts."""
    counts, values = np.nan_to_num(np.array(columns, dtype=float)), key.values
    if has_id_name(key.heading) or is_word(key.heading, "time") or counts.shape[1] < 3:
        return False
    if values is None:
        could_be_sample, is_headed = key.is_tested, is_word(key.heading, "value") and not is_paired
    elif is_sorted(values):
        could_be_sample = key.is_tested and not is_evenly_spaced(values)
        are_headed_as_counts = all(has_word(name, "frequency") or is_word(name, "count") for name in headings)
        is_headed = are_headed_as_counts or (has_word(key.heading, "value") and not could_be_sample)
    else:
        return False
    if is_headed or could_be_sample or (is_paired and len(counts) > 1):
        return is_headed
    is_only_an_index = key.is_row_numbers and not all(map(_is_unimodal, counts))
    return _look_like_counts(counts, None if is_only_an_index else values, key.is_tested)


def _look_like_counts(counts: Array, values: Array | None, are_values_tested: bool) -> bool:
    """1 to 5 may also be five patients. But counts run from few to many, with one mode, and often total the same."""
    if all(map(is_evenly_spaced, counts)):
        return False
    (groups, rows), totals = counts.shape, counts.sum(axis=1)
    is_scale = values is not None and is_evenly_spaced(values)
    is_wide, is_unimodal = _run_from_few_to_many(counts), all(map(_is_unimodal, counts))
    have_one_total = groups > 1 and np.ptp(totals) == 0 and (is_scale or totals[0] >= 20)
    if have_one_total and (is_wide or is_unimodal):
        return True
    is_large = groups > 1 and rows >= 5
    if values is None:
        return bool(is_wide and is_unimodal and is_large and (counts > 0).mean() > 0.7)
    if rows > _MOST_CATEGORIES:
        return False
    if is_scale and not are_values_tested:
        is_short_scale = rows <= 7 or values.min() == 0
        return bool((is_unimodal and (is_wide or is_large)) or (is_wide and is_short_scale))
    return is_unimodal and is_wide


def _share_a_round_total(samples: Sequence[Array]) -> bool:
    """With nothing to name the rows, the evidence must be stronger."""
    if len(samples) < 2 or len(set(map(len, samples))) > 1 or not 3 <= len(samples[0]) <= _MOST_CATEGORIES:
        return False
    total, *others = (sum(values.tolist()) for values in samples)
    is_round = total >= 20 and total % 10 == 0 and all(other == total for other in others)
    return is_round and all(map(are_counts, samples)) and _look_like_counts(np.array(samples, float), None, False)


def _run_from_few_to_many(counts: Array) -> bool:
    return bool((counts.min(axis=1) <= counts.max(axis=1) / 3).all())


def _is_unimodal(counts: Array) -> bool:
    steps = np.sign(np.diff(counts))
    return bool((np.diff(steps[steps != 0]) <= 0).all())


def count_column_in_call(counts: Counts) -> Iterator[Finding]:
    """A long table has each combination of two codes once, and then its count."""
    rows, columns = counts.table.shape
    levels = [len(set(codes)) for codes in counts.table.T[:2].tolist()]
    if columns == 3 and min(levels) > 1 and math.prod(levels) == rows:
        text = "The table seems to hold two columns of codes and one of counts, but all were taken as counts. "
        yield Finding(text + "If so, pivot it.", "count column")


def count_column(roles: ColumnRoles) -> Iterator[Finding]:
    """Beside columns of values."""
    if roles.counts or roles.counts_of or roles.pair_by or roles.design.is_sequence:
        return
    table, used, groups = roles.table, roles.numeric, [roles.group] if roles.group else []
    for values, counts in _values_and_counts(roles):
        if _weights(table, [values, *groups]) == counts:
            cure = Remedy(columns=[values], counts=counts) + f" if {counts!r} says how often each {values!r} came."
            yield roles.suspect("Each row may stand for several units. Set " + cure, "count column", values, counts)
            return
    if len(used) + len(groups) <= 2 and (name := _weights(table, [*used, *groups])):
        yield _several_to_a_row(name, "units")
    if roles.design.is_blocked and len(used) > 2 and not (roles.group or roles.are_named):
        # A treatment may be called F.
        headed = [name for name in used if is_word(name, "count") or (len(name) > 1 and has_word(name, "frequency"))]
        if len(headed) == 1 and are_counts(table.arrays[headed[0]]):
            yield _several_to_a_row(headed[0], "blocks")


def _values_and_counts(roles: ColumnRoles) -> list[tuple[str, str]]:
    """The ways in which a column that is being tested could be the counts of another."""
    table, (first, *others) = roles.table, roles.numeric
    if roles.group and len(others) == 1:
        return [(first, others[0]), (others[0], first)]
    if not roles.group or not (is_word(first, "count") or has_word(first, "frequency")):
        return []
    spare = [name for name in roles.spare if name in table.arrays and not is_word(name, "time")]
    return [(name, first) for name in spare if has_word(name, "value") or table[name].scores]


def _weights(table: DataTable, keys: Sequence[str]) -> str | None:
    """The column that says how often each row came, in a long table that has each combination of `keys` once."""
    spare = [name for name in without(table.arrays, *keys, *table.ids) if table[name].unit == "number"]
    spare, rows = [name for name in spare if _could_count(table, name)], len(table.row_numbers)
    if not spare or not 2 < rows <= 10_000:
        return None
    levels = [len(set(table.labels(name))) for name in keys]
    values_repeat = len(keys) > 1 and rows >= 1.2 * levels[0]
    has_units = any(len(set(table[name])) == rows for name in without(table, *keys, *spare, *table.unnamed))
    if is_once_each(table, [*keys, *label_columns(table)]):
        is_scale = len(keys) == 1 and keys[0] in table.arrays and is_evenly_spaced(table.arrays[keys[0]])
        fits = {"count": (values_repeat or is_scale) and not has_units, "frequency": values_repeat or not has_units}
        for name in spare:
            if any(fit and has_word(name, word) for word, fit in fits.items()):
                return name
    candidates = [name for name in spare if not counts_upward(table.arrays[name])]
    if len(candidates) != 1 or has_units or not (values_repeat and rows >= 6 and is_once_each(table, keys)):
        return None
    # Combinations that never came may have no row. Counts then show by running from few to many.
    is_complete = rows >= 0.8 * math.prod(levels)
    return candidates[0] if is_complete or _run_from_few_to_many(observed(table.arrays[candidates[0]])[None]) else None


def count_column_of_categories(roles: ColumnRoles) -> Iterator[Finding]:
    """Categories are often given as each combination once, with how many units showed it."""
    table, units = roles.table, "blocks" if roles.design.is_blocked else "units"
    for name in without(table.arrays, *roles.reserved, *table.ids):
        labels = without(roles.columns, name)
        if not labels or table[name].unit != "number" or not are_counts(table.arrays[name]):
            continue
        if name in roles.columns:
            could_count = is_count_name(name) and len(labels_of(table, [name])) > 2
        else:
            # A few blocks may all differ by chance, so there it must be the last column.
            is_in_place = not roles.design.is_blocked or name == list(table)[-1]
            could_count = is_count_name(name) or (is_in_place and is_once_each(table, labels))
        if could_count:
            yield _several_to_a_row(name, units)
            return


def _several_to_a_row(name: str, units: str) -> Question:
    cure = "Set " + Remedy(counts=name) + " if that column says how many."
    return Question(f"Each row may stand for several {units}. " + cure, "count column")
