"""Signs that what was given as a table of counts is something else."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..errors import InputError
from ..messages import Caveat
from .values import Array

_TOTALS = ("all", "total", "sum")
_TALLY = "pass the two columns of labels instead, or make a table with pandas.crosstab"


def refuse_unlabelled_frame(table: Array, names: Sequence[str]) -> None:
    """A frame with no row labels is more often cases, or long counts, than a table."""
    way_out = "If every cell really is a count, pass frame.to_numpy()."
    levels = [len(np.unique(column)) for column in table.T]
    if _has_repeated_rows(table):
        raise InputError(f"table seems to have a row for each case, and not counts. If so, {_TALLY}. {way_out}")
    if table.shape[1] == 3 and min(levels[:2]) > 1 and levels[0] * levels[1] == len(table):
        raise InputError(f"table seems to hold two columns of codes and one of counts. If so, pivot it. {way_out}")
    steps = np.diff(table[:, 0])
    if min(table.shape) >= 3 and steps[0] > 0 and (steps == steps[0]).all():
        raise InputError(
            f"Column {names[0]!r} of table rises in even steps, as labels do. If it labels the rows, make it the "
            f"index or drop it. {way_out}"
        )


def _has_repeated_rows(table: Array) -> bool:
    return len(table) >= 10 and len(np.unique(table, axis=0)) <= len(table) / 2


def about_a_table(table: Array, rows: Sequence[str], columns: Sequence[str]) -> Iterator[str]:
    yield from _about_totals(table, rows, columns)
    if _has_repeated_rows(table):
        yield Caveat(
            f"Many rows of the table are alike, but each was taken as counts. If a row is one case, {_TALLY}.",
            "this takes each row as counts, though the rows look like single cases",
        )
    if (table.sum(axis=1) == 100).all() or (table.sum(axis=0) == 100).all():
        yield Caveat(
            "The totals are all 100. If these are percentages, give the counts instead: p depends on how "
            "many there were.",
            "this holds only if the cells are counts, and not percentages",
        )


def _about_totals(table: Array, rows: Sequence[str], columns: Sequence[str]) -> Iterator[str]:
    """The arithmetic is the evidence. One margin can add up by chance, but two hardly can."""
    has_row, has_column = (len(t) > 2 and bool((t[:-1].sum(axis=0) == t[-1]).all()) for t in (table, table.T))
    if has_row and has_column:
        raise InputError("The last row and column of table are the totals of the others. Leave them out.")
    if has_row or has_column:
        which, label = ("row", rows[-1]) if has_row else ("column", columns[-1])
        if label.lower() in _TOTALS:
            raise InputError(f"The last {which} of table, {label!r}, is the total of the others. Leave it out.")
        yield Caveat(
            f"The last {which} is the sum of the others, and was taken as data. If it is a total, leave it out.",
            f"the last {which} looks like a total, and was taken as data",
        )


def about_a_row(counts: Array) -> Iterator[str]:
    if len(counts) >= 20 and len(np.unique(counts)) <= len(counts) / 3:
        yield Caveat(
            f"Each of the {len(counts):,} numbers was taken as the count of a category. If they are the outcomes "
            "themselves, tally them first, as collections.Counter does.",
            "this takes each number as a count, and not as one outcome",
        )
