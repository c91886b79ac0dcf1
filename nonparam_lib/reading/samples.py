"""The steps by which `DataTable` turns its columns into groups, pairs, blocks and tables of counts."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..core.errors import InputError, LimitError
from ..core.messages import Remedy
from ..core.options import Missing, check_choice
from ..core.samples import is_missing
from .columns import Column
from .notes import listing
from .settings import MOST_CELLS, MOST_ROWS, check_limit

if TYPE_CHECKING:
    from .data_table import DataTable

_DROP = Remedy(missing="drop")


def refuses_gaps(missing: Missing) -> bool:
    check_choice("missing", missing, ("raise", "drop"))
    return missing == "raise"


def every_row(table: "DataTable", name: str) -> Column:
    """The column's numbers, with one for each row of the table."""
    return table.numbers(name).padded(len(table.row_numbers))


def no_value(row_number: int, name: str) -> InputError:
    return InputError(
        f"Row {row_number}, column {name!r} has no value. Fill it in, or set " + _DROP + " to leave it out."
    )


# Groups, pairs and blocks in a long table


def group_labels(table: "DataTable", name: str, values: Column, missing: Missing) -> list[str | None]:
    """The labels in a column, once it is clear what to do about values that have none."""
    labels, must_be_complete = table.labels(name), refuses_gaps(missing)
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


def matched(table: "DataTable", values: Column, by: str, pair_by: str, missing: Missing) -> dict[str, Column]:
    rows = zip(*(group_labels(table, name, values, missing) for name in (pair_by, by)), strict=True)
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


def repeated_rows(table: "DataTable", name: str, missing: Missing, columns: int) -> list[int]:
    """The index of each row, as many times as its count in this column. So many `columns` will be repeated."""
    counts = counts_in(table, name, missing)
    if (rows := sum(counts)) > MOST_ROWS or rows * columns > MOST_CELLS:
        raise LimitError(
            f"The counts add up to {rows:,}, past the limit of {MOST_ROWS:,} rows or {MOST_CELLS:,} cells. "
            "Check that the column holds counts."
        )
    return [row for row, count in enumerate(counts) for _ in range(count)]


def counts_in(table: "DataTable", name: str, missing: Missing, are_cells: bool = False) -> list[int]:
    """A missing count is none. Frequencies may end early; the cells of a table may not, but they may all be zero."""
    column = every_row(table, name)
    if column.unit != "number" or column.scale:
        raise InputError(f"Column {name!r} is in {column.scale or column.unit}, so it holds no counts. Give counts.")
    required = refuses_gaps(missing) * len(column if are_cells else table[table.name_of(name)])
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


# Contingency tables, tallied from labels


def combinations(table: "DataTable", names: list[str], counts: str | None, missing: Missing) -> Counter[Any]:
    """How many units have each tuple of labels."""
    must_be_complete = refuses_gaps(missing)
    weights = counts_in(table, counts, missing) if counts else [1] * max(len(table[name]) for name in names)
    labels_of_rows = zip(*map(table.categories, names), strict=True)
    found: Counter[Any] = Counter()
    for number, labels, weight in zip(table.row_numbers, labels_of_rows, weights, strict=False):
        if None not in labels:
            found[labels] += weight
        elif weight and must_be_complete:
            raise no_value(number, names[labels.index(None)])
    return found


def in_order(table: "DataTable", name: str, labels: list[str]) -> list[str]:
    """Each label once: by its value if it has one, and otherwise as it first came."""
    score_of = dict(zip(table.categories(name), table.arrays.get(name, ()), strict=False))
    return sorted(dict.fromkeys(labels), key=lambda label: score_of.get(label, 0))


# Contingency tables that the file holds as they stand


def row_labels(table: "DataTable", keys: Sequence[str], pooled: bool) -> list[str]:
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


def under_labels(labels: list[str], columns: dict[str, list[int]], wanted: Sequence[str]) -> dict[str, Any]:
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
