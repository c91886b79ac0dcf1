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
    are_counts,
    holds_categories,
    is_count_name,
    is_evenly_spaced,
    is_once_each,
    is_sorted,
    label_columns,
    labels_of,
    observed,
    without,
)
from .derived_columns import derived_column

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
    is_tally = (_are_tallies(samples.origins) or _count_their_index(samples)) and all(map(are_counts, samples.arrays))
    if is_tally or (not samples.is_matched and _share_a_round_total(samples.arrays)):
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
    if roles.has_roles or design.is_sequence or (design.relates and (roles.are_named or len(used) == 2)):
        return
    if key := _column_of_values(roles):
        counts = without(used, key)
        text = f"This looks like a table of counts, in which {listing(counts)} say{'s' * (len(counts) == 1)} how often "
        cure = "Set " + Remedy(counts_of=key) + " if so."
        yield roles.suspect(text + f"each value of {key!r} came. " + cure, "frequency table", key)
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
        could_all_count = counts and all(_could_count(table, other) for other in counts)
        if not could_all_count or len(set(table.labels(name)) - {None}) < rows:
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
    return table[name].unit == "number" and not table[name].scale and are_counts(table.arrays[name])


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


def count_column(roles: ColumnRoles, are_labels: bool = False) -> Iterator[Finding]:
    """Rows are often given as each combination of values or labels once, with how many units showed it."""
    if roles.counts or roles.counts_of or roles.pair_by or roles.design.is_sequence:
        return
    table, spare = roles.table, [name for name in roles.spare if name not in roles.table.ids]
    candidates = [name for name in table if (name in spare or name in roles.columns) and _could_count(table, name)]
    for name in sorted(candidates, key=lambda name: not is_count_name(name)):
        values = without(roles.columns, name) or _likely_values(roles, name)
        fits = _counts_labels if are_labels or roles.design.is_blocked else _counts_values
        is_table = bool(values) and fits(roles, name, values, without(spare, name, *values))
        if is_table or (are_labels and name in spare and is_count_name(name)):
            remedy = Remedy(columns=values, counts=name) if roles.group and name not in spare else Remedy(counts=name)
            text = "Each row may stand for several units. Set " + remedy + f" if {name!r} says how many."
            yield roles.suspect(text, "count column", *([name, *values] if is_table else []))
            return


def _likely_values(roles: ColumnRoles, name: str) -> list[str]:
    """If the only column to be tested is headed as counts, an unused one whose values it could count."""
    table = roles.table
    if not roles.group or not (is_word(name, "count") or has_word(name, "frequency")):
        return []
    spare = [other for other in roles.spare if other in table.arrays and not is_word(other, "time")]
    return [other for other in spare if has_word(other, "value") or table[other].scores][:1]


def _counts_labels(roles: ColumnRoles, name: str, labels: list[str], others: list[str]) -> bool:
    """Does each combination of `labels` come once, alone or with those of the `others`?"""
    table = roles.table
    if name in roles.columns:
        # A treatment may be called F.
        is_headed = is_word(name, "count") or (len(name) > 1 and is_count_name(name))
        return is_headed and len(labels_of(table, [name])) > 2 and not all(map(is_count_name, labels))
    if roles.design.is_blocked and len(labels_of(table, labels)) > len(labels):
        return False
    if is_once_each(table, labels):
        # A few blocks may all differ by chance, so there it must be the last column.
        return is_count_name(name) or not roles.design.is_blocked or name == list(table)[-1]
    factors = [*labels, *(other for other in others[:10] if holds_categories(table, other))]
    is_complete = len(table.row_numbers) == math.prod(len(labels_of(table, [factor])) for factor in factors)
    return (is_complete or is_count_name(name)) and is_once_each(table, factors)


def _counts_values(roles: ColumnRoles, name: str, values: list[str], others: list[str]) -> bool:
    """Measurements come once each anyway. So these must be a scale, and no other column may name the units."""
    table, rows, keys = roles.table, len(roles.table.row_numbers), [*values, *filter(None, [roles.group])]
    if len(keys) > 2 or rows < 3 or (name in roles.columns and not roles.group) or values[0] not in table.arrays:
        return False
    if derived_column({each: table.arrays[each] for each in (*values, name) if each in table.arrays}):
        return False
    levels, scale = [len(labels_of(table, [key])) for key in keys], table.arrays[values[0]]
    do_repeat = len(keys) > 1 and (rows >= 1.2 * levels[0] or _are_midpoints(scale, levels[1]))
    rivals = [other for other in others if _could_count(table, other)]
    unused = without(roles.spare, name, *values, *rivals, *table.unnamed)
    lacks_units = all(len(set(table[other])) < rows for other in unused)
    is_scale = do_repeat or (len(keys) == 1 and is_evenly_spaced(scale))
    suits = {"count": is_scale and lacks_units, "frequency": do_repeat or lacks_units}
    if any(suits[word] and has_word(name, word) for word in suits):
        return is_once_each(table, [*keys, *label_columns(table)])
    is_the_only_one = lacks_units and not (rivals or counts_upward(table.arrays[name]))
    if not (is_the_only_one and do_repeat and rows >= 6 and is_once_each(table, keys)):
        return False
    # Combinations that never came may have no row. Counts then show by running from few to many.
    return rows >= 0.8 * math.prod(levels) or _run_from_few_to_many(observed(table.arrays[name])[None])


def _are_midpoints(values: Array, groups: int) -> bool:
    """Mostly in equal steps, as those of classes are, and starting afresh in each group."""
    _, times = np.unique(np.diff(values)[np.diff(values) != 0].round(9), return_counts=True)
    return bool(times.max(initial=0) >= max(5, 0.6 * (len(values) - groups)))
