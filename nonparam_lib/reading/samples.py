"""From a table's columns to what a test takes: groups, pairs, blocks and tables of counts.

This is the work behind the methods of `DataTable`, whose docstrings describe it.
"""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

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


def _must_be_complete(missing: Missing) -> bool:
    check_choice("missing", missing, ("raise", "drop"))
    return missing == "raise"


def _every_row(table: "DataTable", name: str) -> Column:
    """The column's numbers, with one for each row of the table."""
    return table.numbers(name).padded(len(table.row_numbers))


def require_complete(
    table: "DataTable", name: str, rows: int | None, where: tuple[str, Collection[str]] | None
) -> None:
    is_gap = np.isnan(table.arrays[name]) if name in table.arrays else [label is None for label in table.labels(name)]
    gaps = np.flatnonzero(is_gap[:rows]).tolist()
    if gaps and where:
        labels = table.labels(where[0])
        gaps = [row for row in gaps if labels[row] in where[1]]
    if gaps:
        raise _no_value(table.row_numbers[gaps[0]], name)


def _no_value(row_number: int, name: str) -> InputError:
    return InputError(
        f"Row {row_number}, column {name!r} has no value. Fill it in, or set " + _DROP + " to leave it out."
    )


def tied_at_limits(table: "DataTable", names: Sequence[str], reference: float | None) -> dict[str, Column]:
    labels = {name: table.labels(name) for name in map(table.name_of, names)}
    answers = answers_in([label for column in labels.values() for label in column])

    def place(label: str) -> str:
        return table.layout.place(next(name for name in labels if label in labels[name]), label)

    value_of = limit_scores(answers, reference, table.settings, place)
    return {
        name: Column([value_of.get(label, math.nan) for label in column[: len(table[name])]], "number")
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
    column = _every_row(table, values)
    labels = _group_labels(table, by, column, missing)
    found = {label: column.like([]) for label in dict.fromkeys(labels)}
    for label, value in zip(labels, column, strict=True):
        found[label].append(value)
    return {label: sample for label, sample in found.items() if label is not None}


def _group_labels(table: "DataTable", name: str, values: Column, missing: Missing) -> list[str | None]:
    """The labels in a column, once it is clear what to do about values that have none."""
    labels, must_be_complete = table.labels(name), _must_be_complete(missing)
    if all(labels) or not (gaps := [row for row, label in enumerate(labels) if not (label or is_missing(values[row]))]):
        return labels
    problem = f"Row {table.row_numbers[gaps[0]]}, column {name!r} names no group"
    given, cells = list(filter(None, labels)), table.layout.columns[table.name_of(name)]
    if labels[0] and len(gaps) >= len(given) and all(cells[row] == "" for row in gaps):
        fill = Remedy(fill_down=[*table.settings.fill_down, name])
        question = f"{problem}, like most of that column. Set " + fill + " if a label holds for the rows under it."
        # If each label comes once, dropping the other rows would leave one value in each group.
        if len(set(given)) == len(given):
            raise InputError(question)
        if must_be_complete:
            raise InputError(question + " Otherwise set " + _DROP + " to leave those rows out.")
    if must_be_complete:
        raise InputError(f"{problem}. Fill it in, or set " + _DROP + " to leave it out.")
    return labels


def matched_numbers(table: "DataTable", values: str, by: str, pair_by: str, missing: Missing) -> dict[str, Column]:
    return _matched(table, _every_row(table, values), by, pair_by, missing)


def matched_labels(table: "DataTable", values: str, by: str, pair_by: str, missing: Missing) -> dict[str, Column]:
    return _matched(table, Column(table.categories(values), "text"), by, pair_by, missing)


def _matched(table: "DataTable", values: Column, by: str, pair_by: str, missing: Missing) -> dict[str, Column]:
    rows = zip(*(_group_labels(table, name, values, missing) for name in (pair_by, by)), strict=True)
    row_of: dict[tuple[str, str], int] = {}
    for row, (unit, group) in enumerate(rows):
        if unit and group and (first := row_of.setdefault((unit, group), row)) != row:
            raise InputError(
                f"Rows {table.row_numbers[first]} and {table.row_numbers[row]} both give {group!r} for {unit!r}. Each "
                "unit needs one value in each group: average repeats first, or pair by a column that tells units apart."
            )
    units, names = dict.fromkeys(unit for unit, _ in row_of), dict.fromkeys(group for _, group in row_of)
    check_limit(len(units) * len(names), MOST_CELLS, "cells")
    value_of, gap = {key: values[row] for key, row in row_of.items()}, None if values.unit == "text" else math.nan
    return {group: values.like(value_of.get((unit, group), gap) for unit in units) for group in names}


# Frequency tables, in which a count says how many units a row stands for


def repeated_rows(table: "DataTable", counts: str, missing: Missing) -> list[int]:
    """The index of each row, as many times as its count."""
    return _expanded(_counts(table, counts, missing), len(table))


def from_frequencies(table: "DataTable", values: str, columns: Sequence[str], missing: Missing) -> dict[str, Column]:
    column, found = _every_row(table, values), dict[str, Column]()
    for name in columns or [name for name in table.measurements if name != table.name_of(values)]:
        rows = _expanded(_counts(table, name, missing), len(found) + 1)
        found[name] = column.like(column[row] for row in rows)
        if missing == "raise" and (gaps := [row for row in rows if math.isnan(column[row])]):
            raise _no_value(table.row_numbers[gaps[0]], values)
    return found


def _counts(table: "DataTable", name: str, missing: Missing, are_cells: bool = False) -> list[int]:
    """A missing count is none. Frequencies may end early; the cells of a table may not, but they may all be zero."""
    column = _every_row(table, name)
    if column.unit != "number" or column.scale:
        raise InputError(f"Column {name!r} is in {column.scale or column.unit}, so it holds no counts. Give counts.")
    required = _must_be_complete(missing) * len(column if are_cells else table[table.name_of(name)])
    for row, count in enumerate(column):
        if math.isnan(count) and row < required:
            cure = "Fill it in, or set " + _DROP + " for 0."
            raise InputError(f"Row {table.row_numbers[row]}, column {name!r} has no count. " + cure)
        if count < 0 or count % 1 > 0:
            problem = f"Row {table.row_numbers[row]}, column {name!r}: {count:g} is not a count."
            raise InputError(f"{problem} Give how many there were, not a proportion or a weight.")
    counts = [0 if math.isnan(count) else int(count) for count in column]
    if not (are_cells or any(counts)):
        raise InputError(f"The counts in column {name!r} are all zero. Choose another column.")
    return counts


def _expanded(counts: list[int], columns: int) -> list[int]:
    if (rows := sum(counts)) > MOST_ROWS or rows * columns > MOST_CELLS:
        raise LimitError(
            f"The counts add up to {rows:,}, past the limit of {MOST_ROWS:,} rows or {MOST_CELLS:,} cells. "
            "Check that the column holds counts."
        )
    return [row for row, count in enumerate(counts) for _ in range(count)]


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
    names = list(map(table.name_of, columns))
    found = _combinations(table, names, counts, missing)
    seen = [_in_order(table, name, [labels[side] for labels in found]) for side, name in enumerate(names)]
    sides = [chosen or labels for chosen, labels in zip(chosen_labels, seen, strict=False)]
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
    must_be_complete = _must_be_complete(missing)
    weights = _counts(table, counts, missing) if counts else [1] * max(len(table[name]) for name in names)
    labels_of_rows = zip(*map(table.categories, names), strict=True)
    found: Counter[Any] = Counter()
    for number, labels, weight in zip(table.row_numbers, labels_of_rows, weights, strict=False):
        if None not in labels:
            found[labels] += weight
        elif weight and must_be_complete:
            raise _no_value(number, names[labels.index(None)])
    return found


def _in_order(table: "DataTable", name: str, labels: list[str]) -> list[str]:
    """Each label once: by its value if it has one, and otherwise as it first came."""
    score_of = dict(zip(table.categories(name), table.arrays.get(name, ()), strict=False))
    return sorted(dict.fromkeys(labels), key=lambda label: score_of.get(label, 0))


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
    keys = [table.name_of(key) for key in ([labels] if isinstance(labels, str | int) else labels or ())]
    out_of = out_of and table.name_of(out_of)
    names = list(map(table.name_of, columns)) or [name for name in table.measurements if name not in (*keys, out_of)]
    counts = {name: _counts(table, name, missing, are_cells=True) for name in names}
    if out_of:
        totals = _counts(table, out_of, missing, are_cells=True)
        rest = [total - sum(parts) for total, *parts in zip(totals, *counts.values(), strict=True)]
        if min(rest) < 0:
            number = table.row_numbers[rest.index(min(rest))]
            raise InputError(f"Row {number} counts more than its total in {out_of!r}. Check the data, and the columns.")
        if any(rest) or len(counts) == 1:
            counts[f"not {' or '.join(counts)}"] = rest
    return _under_labels(_row_labels(table, keys, pooled), counts, rows)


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


def _under_labels(labels: list[str], columns: dict[str, list[int]], wanted: Sequence[str]) -> dict[str, Any]:
    """Row → column → count. A single row or column is a plain list of categories, of which some may be `wanted`."""
    table = {label: dict.fromkeys(columns, 0) for label in (*labels, *wanted)}
    for name, counts in columns.items():
        for label, count in zip(labels, counts, strict=True):
            table[label][name] += count
    if len(columns) == 1:
        return {label: sum(table[label].values()) for label in wanted or table}
    if len(set(labels)) == 1 and not (wanted and columns.keys().isdisjoint(wanted)):
        return {name: table[labels[0]].get(name, 0) for name in wanted or columns}
    return {label: table[label] for label in wanted or table}
