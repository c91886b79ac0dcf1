"""A table's columns as text, one to a line, for a first look at a file."""

import math
from collections.abc import Sequence

from ..core.messages import shortened
from ..core.samples import counted
from ..display.outline import one_line
from ..reading import DataTable

_WIDEST_NAME = 40
_WIDEST_VALUES = 34
_MOST_LINES = 12
_KINDS = {
    "number": "numbers",
    "clock": "clock times",
    "duration": "durations",
    "minutes": "durations",
    "compass": "compass points",
    "rating": "ratings",
    "date": "dates",
}


def columns_text(table: DataTable) -> str:
    """Each column's number, name, kind, gaps and first values."""
    rows = [("", "column", "kind", "gaps", "first values")]
    for place, name in enumerate(table, 1):
        title = shortened(one_line(table.in_full(name)), _WIDEST_NAME)
        rows.append((str(place), title, _kind(table, name), f"{_gaps(table, name):,}", _first_values(table, name)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(format, row, map("{}{}".format, "><<><", widths))).rstrip() for row in rows]
    numbers = table.row_numbers
    span = f", in rows {numbers[0]:,} to {numbers[-1]:,} of the file" if len(numbers) > 1 else ""
    return "\n".join([f"{counted(len(numbers), 'row')} of {counted(len(table), 'column')}{span}.", "", *lines])


def _kind(table: DataTable, name: str) -> str:
    column = table[name].scores or table[name]
    if not (different := len(set(table.labels(name)) - {None})):
        return "empty"
    if name in table.ids:
        return "IDs"
    if name in table.problems:
        return "unclear"
    if column.unit != "text":
        return _KINDS.get(column.unit, column.unit)
    return "text" if different == len(column) - column.count(None) else counted(different, "label")


def _gaps(table: DataTable, name: str) -> int:
    present = sum(value is not None and not (isinstance(value, float) and math.isnan(value)) for value in table[name])
    return len(table.row_numbers) - present


def _first_values(table: DataTable, name: str) -> str:
    """As they were written. Of labels, each is given once."""
    labels = [label for label in table.labels(name) if label is not None]
    labels = list(dict.fromkeys(labels)) if table[name].unit == "text" and name not in table.problems else labels
    first = [shortened(one_line(label), _WIDEST_VALUES) for label in labels[:5]]
    separator = "; " if any("," in label for label in first) else ", "
    while len(separator.join(first)) > _WIDEST_VALUES:
        first.pop()
    return separator.join(first if len(first) == len(labels) else [*first, "…"])


def lines_text(lines: Sequence[str]) -> str:
    """The first lines of a file that could not be read as a table, with the numbers that the options use."""
    shown = [f"{place:>3}  {one_line(line.expandtabs())[:94]}" for place, line in enumerate(lines[:_MOST_LINES], 1)]
    return "\n".join([f"The file has {counted(len(lines), 'line')}, and starts:", "", *shown])
