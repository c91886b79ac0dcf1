"""From a table's columns to what a test takes: groups, pairs, blocks and tables of counts.

This is the work behind the methods of `DataTable`, whose docstrings describe it.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import repeat
from typing import TYPE_CHECKING, Any

from ..core.errors import InputError, LimitError
from ..core.messages import Remedy
from ..core.options import Missing, check_choice
from ..core.samples import MOST_CELLS as MOST_CELLS_OF_COUNTS
from ..core.samples import is_missing
from .columns import Column
from .notes import listing
from .scores import answers_in, limit_scores
from .settings import MOST_CELLS, MOST_ROWS, check_limit

if TYPE_CHECKING:
    from .data_table import DataTable

_DROP = Remedy(missing="drop")


def _check_missing(missing: Missing) -> None:
    check_choice("missing", missing, ("raise", "drop"))


def _every_row(table: "DataTable", name: str) -> Column:
    """The column's numbers, with one for each row of the table."""
    return table.numbers(name).padded(len(table.row_numbers))


def _no_value(row_number: int, name: str) -> InputError:
    cure = "Fill it in, or set " + _DROP + " to leave it out."
    return InputError(f"Row {row_number}, column {name!r} has no value. " + cure)


def require_complete(
    table: "DataTable", name: str, rows: int | None, where: tuple[str, Collection[str]] | None
) -> None:
    column = (table[name].scores or table[name]).padded(len(table.row_numbers))
    are_wanted: Iterable[bool] = repeat(True)
    if where:
        by, wanted_labels = where
        are_wanted = [label in wanted_labels for label in table.labels(by)]
    for number, value, is_wanted in zip(table.row_numbers, column[:rows], are_wanted, strict=False):
        # NaN alone differs from itself.
        if is_wanted and (value is None or value != value):
            raise _no_value(number, name)


def tied_at_limits(table: "DataTable", names: Sequence[str]) -> dict[str, Column]:
    labels = {name: table.labels(name) for name in map(table.name_of, names)}
    answers = answers_in([label for column in labels.values() for label in column])
    value_of, words = limit_scores(answers, table.settings.decimal)
    return {
        name: Column([value_of.get(label, math.nan) for label in column[: len(table[name])]], "number", words=words)
        for name, column in labels.items()
    }


# Pairs and blocks in a wide table


def aligned(table: "DataTable", names: Sequence[str]) -> list[Column]:
    if table.settings.replicates == "pool":
        cure = "Set " + Remedy(replicates="mean") + " to keep the rows."
        raise InputError("Pooled replicates are no longer in pairs. " + cure)
    columns = [table.numbers(name) for name in names]
    longest = max(map(len, columns), default=0)
    return [column.padded(longest) for column in columns]


# Groups, pairs and blocks in a long table


def groups(table: "DataTable", values: str, by: str, missing: Missing) -> dict[str, Column]:
    _check_missing(missing)
    column, found = _every_row(table, values), dict[str, Column]()
    for label, value in zip(_group_labels(table, by, column, missing), column, strict=True):
        if label is not None:
            if label not in found:
                found[label] = column.like([])
            found[label].append(value)
    return found


def _group_labels(table: "DataTable", name: str, values: Column, missing: Missing) -> list[str | None]:
    """The labels in a column, once it is clear what to do about values that have none."""
    labels = table.labels(name)
    gaps = [row for row, label in enumerate(labels) if label is None and not is_missing(values[row])]
    if not gaps:
        return labels
    place = f"Row {table.row_numbers[gaps[0]]}, column {name!r}"
    given = [label for label in labels if label is not None]
    cells = table.layout.columns[table.name_of(name)]
    is_mostly_empty = len(gaps) >= len(given) and all(cells[row] == "" for row in gaps)
    if labels[0] and is_mostly_empty:
        fill = Remedy(fill_down=[*table.settings.fill_down, name])
        question = (
            f"{place} is empty, like most of that column. Set " + fill + " if a label holds for the rows under it."
        )
        # If each label comes once, dropping the other rows would leave one value in each group.
        if len(set(given)) == len(given):
            raise InputError(question)
        if missing == "raise":
            raise InputError(question + " Otherwise set " + _DROP + " to leave those rows out.")
    if missing == "raise":
        raise InputError(f"{place} names no group. Fill it in, or set " + _DROP + " to leave it out.")
    return labels


def matched_numbers(table: "DataTable", values: str, by: str, pair_by: str, missing: Missing) -> dict[str, Column]:
    _check_missing(missing)
    return _matched(table, _every_row(table, values), by, pair_by, missing)


def matched_labels(table: "DataTable", values: str, by: str, pair_by: str, missing: Missing) -> dict[str, Column]:
    """With None where a unit has no label."""
    _check_missing(missing)
    found = _matched(table, Column(table.categories(values), "text"), by, pair_by, missing)
    return {name: labels.like(None if is_missing(v) else v for v in labels) for name, labels in found.items()}


def _matched(table: "DataTable", values: Column, by: str, pair_by: str, missing: Missing) -> dict[str, Column]:
    unit_labels = _group_labels(table, pair_by, values, missing)
    group_labels = _group_labels(table, by, values, missing)
    row_of = _row_of_each(unit_labels, group_labels, table.row_numbers)
    units = dict.fromkeys(unit for unit, _ in row_of)
    names = dict.fromkeys(group for _, group in row_of)
    check_limit(len(units) * len(names), MOST_CELLS, "cells")
    value_of = {key: values[row] for key, row in row_of.items()}
    return {group: values.like(value_of.get((unit, group), math.nan) for unit in units) for group in names}


def _row_of_each(
    unit_labels: Sequence[str | None], group_labels: Sequence[str | None], row_numbers: Sequence[int]
) -> dict[tuple[str, str], int]:
    """For each unit and group, the one row that has both."""
    row_of: dict[tuple[str, str], int] = {}
    for row, (unit, group) in enumerate(zip(unit_labels, group_labels, strict=True)):
        if unit is None or group is None:
            continue
        if (first := row_of.setdefault((unit, group), row)) != row:
            raise InputError(
                f"Rows {row_numbers[first]} and {row_numbers[row]} both give {group!r} for {unit!r}. Each unit needs "
                "one value in each group: average repeats first, or pair by a column that tells the units apart."
            )
    return row_of


# Frequency tables, in which a count says how many units a row stands for


def repeated_rows(table: "DataTable", counts: str, missing: Missing) -> list[int]:
    """The index of each row, as many times as its count."""
    frequencies = _frequencies(table, counts, missing)
    _check_expanded_size(sum(frequencies), len(table))
    return _expanded(range(len(frequencies)), frequencies)


def from_frequencies(table: "DataTable", values: str, columns: Sequence[str], missing: Missing) -> dict[str, Column]:
    column, found = _every_row(table, values), dict[str, Column]()
    for name in columns or [name for name in table.measurements if name != table.name_of(values)]:
        frequencies = _frequencies(table, name, missing)
        gaps = [row for row, count in enumerate(frequencies) if count and is_missing(column[row])]
        if gaps and missing == "raise":
            table.require_complete(values, gaps[0] + 1)
        _check_expanded_size(sum(frequencies), len(found) + 1)
        found[name] = column.like(_expanded(column, frequencies))
    return found


def _expanded(items: Iterable[Any], frequencies: Sequence[int]) -> list[Any]:
    return [item for item, count in zip(items, frequencies, strict=True) for _ in range(count)]


def _frequencies(table: "DataTable", name: str, missing: Missing) -> list[int]:
    """The column may end early."""
    _check_missing(missing)
    column = table.numbers(name)
    if missing == "raise":
        table.require_complete(name, len(column))
    return _whole_counts(column.padded(len(table.row_numbers)), name, table.row_numbers)


def _whole_counts(column: Column, name: str, row_numbers: Sequence[int]) -> list[int]:
    """A missing count is none."""
    if column.unit != "number" or column.scale:
        raise InputError(
            f"Column {name!r} is in {column.scale or column.unit}, so it holds no counts. Give the counts."
        )
    counts = [0 if math.isnan(count) else count for count in column]
    for number, count in zip(row_numbers, counts, strict=True):
        if count < 0 or count % 1:
            raise InputError(
                f"Row {number}, column {name!r}: {count:g} is not a count. "
                "Give how many there were, not a proportion or a weight."
            )
    if not any(counts):
        raise InputError(f"The counts in column {name!r} are all zero. Choose another column.")
    return list(map(int, counts))


def _check_expanded_size(rows: int, columns: int) -> None:
    if rows > MOST_ROWS or rows * columns > MOST_CELLS:
        raise LimitError(
            f"The counts add up to {rows:,}, past the limit of {MOST_ROWS:,} rows or {MOST_CELLS:,} cells. "
            "Check that the column holds counts."
        )


# Contingency tables, tallied from labels


def tally(
    table: "DataTable",
    columns: Sequence[str],
    counts: str | None,
    chosen_labels: Sequence[Sequence[str]],
    named: bool,
    missing: Missing,
) -> dict[str, Any]:
    """`chosen_labels` has, for each of the one or two columns, the labels to keep; or nothing, to keep all."""
    _check_missing(missing)
    names = list(map(table.name_of, columns))
    found = _combinations(table, names, counts, missing)
    sides = [
        chosen or _in_order(table, name, [labels[side] for labels in found])
        for side, (name, chosen) in enumerate(zip(names, chosen_labels, strict=False))
    ]
    if math.prod(map(len, sides)) > MOST_CELLS_OF_COUNTS:
        raise LimitError(
            f"A table of counts is limited to {MOST_CELLS_OF_COUNTS:,} cells. Choose columns with fewer labels."
        )
    prefixes = [f"{name} = " if named else "" for name in names]
    if len(names) == 1:
        return {prefixes[0] + label: found[label,] for label in sides[0]}
    (rows, across), (row_prefix, column_prefix) = sides, prefixes
    return {row_prefix + row: {column_prefix + column: found[row, column] for column in across} for row in rows}


def _combinations(table: "DataTable", names: list[str], counts: str | None, missing: Missing) -> Counter[Any]:
    """How many units have each tuple of labels."""
    weights = _frequencies(table, counts, missing) if counts else [1] * max(len(table[name]) for name in names)
    labels_of_rows = zip(*map(table.categories, names), strict=True)
    found: Counter[Any] = Counter()
    for number, labels, weight in zip(table.row_numbers, labels_of_rows, weights, strict=False):
        if None not in labels:
            found[labels] += weight
        elif weight and missing == "raise":
            raise _no_value(number, names[labels.index(None)])
    return found


def _in_order(table: "DataTable", name: str, labels: list[str]) -> list[str]:
    """Each label once: by its value if it has one, and otherwise as it first came."""
    distinct = list(dict.fromkeys(labels))
    if name not in table.arrays:
        return distinct
    score_of = dict(zip(table.categories(name), table.arrays[name], strict=True))
    return sorted(distinct, key=score_of.__getitem__)


# Contingency tables that the file holds as they stand


def stated_counts(
    table: "DataTable",
    labels: str | Sequence[str] | None,
    columns: Sequence[str],
    rows: Sequence[str],
    out_of: str | None,
    missing: Missing,
    pooled: bool = False,
) -> dict[str, Any]:
    _check_missing(missing)
    keys = [table.name_of(key) for key in ([labels] if isinstance(labels, str | int) else labels or ())]
    out_of = out_of and table.name_of(out_of)
    names = list(map(table.name_of, columns)) or [name for name in table.measurements if name not in (*keys, out_of)]
    counts = {name: _cell_counts(table, name, missing) for name in names}
    if out_of:
        rest = _remainders(counts.values(), _cell_counts(table, out_of, missing), table.row_numbers)
        if any(rest) or len(counts) == 1:
            counts[f"not {' or '.join(counts)}"] = rest
    return _picked(_under_labels(_row_labels(table, keys, pooled), counts), rows)


def _row_labels(table: "DataTable", keys: Sequence[str], pooled: bool) -> list[str]:
    """Rows with one label are added together, which must have been asked for."""
    labels = []
    for number, *parts in zip(table.row_numbers, *map(table.categories, keys), strict=True):
        if pooled and None in parts:
            key = keys[parts.index(None)]
            cure = "Fill it in, or set " + Remedy(fill_down=[*table.settings.fill_down, key])
            raise InputError(f"Row {number}, column {key!r} names no group. " + cure + " if the label above holds.")
        labels.append(", ".join(filter(None, parts)) or ("all" if pooled else f"row {number}"))
    if not pooled and (repeated := [label for label, times in Counter(labels).items() if times > 1]):
        raise InputError(f"More than one row is labelled {listing(repeated)}. Give each row its own label.")
    return labels


def _cell_counts(table: "DataTable", name: str, missing: Missing) -> list[int]:
    """Unlike frequencies, these must fill every row, and may all be zero."""
    column = _every_row(table, name)
    for number, count in zip(table.row_numbers, column, strict=True):
        if math.isnan(count) and missing == "raise":
            raise InputError(f"Row {number}, column {name!r} has no count. Fill it in, or set " + _DROP + " for 0.")
    return [0] * len(column) if set(column) == {0} else _whole_counts(column, name, table.row_numbers)


def _remainders(columns: Iterable[list[int]], totals: list[int], row_numbers: Sequence[int]) -> list[int]:
    """For 7 out of 20, the other 13."""
    rest = [total - sum(counts) for total, *counts in zip(totals, *columns, strict=True)]
    if min(rest) < 0:
        raise InputError(f"Row {row_numbers[rest.index(min(rest))]} counts more than its total. Check the data.")
    return rest


def _under_labels(rows: Sequence[str], columns: dict[str, list[int]]) -> dict[str, Any]:
    """Row → column → count. A single row or column is a plain list of categories, and has one level."""
    table = {label: dict.fromkeys(columns, 0) for label in rows}
    for name, counts in columns.items():
        for label, count in zip(rows, counts, strict=True):
            table[label][name] += count
    if len(columns) == 1:
        return {label: sum(row.values()) for label, row in table.items()}
    return table if len(table) > 1 else table[rows[0]]


def _picked(counts: dict[str, Any], rows: Sequence[str]) -> dict[str, Any]:
    """A row that the table lacks has no counts."""
    first = next(iter(counts.values()), 0)
    picked = {}
    for label in rows or counts:
        zeros = dict.fromkeys(first, 0) if isinstance(first, dict) else 0
        picked[label] = counts.get(label, zeros)
    return picked
