"""The evidence that a row is a summary of others: its arithmetic, its label and its place.

`summary_rows` weighs it. Rows and columns count from 0 here.
"""

import math
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import compress, groupby, pairwise
from typing import Any, NamedTuple

import numpy as np

from ..core.samples import Array
from .cells import (
    Cell,
    as_text,
    is_censored,
    is_date,
    is_missing_number,
    likely_mark,
    numbers_in,
    with_merged_labels,
    without_nan,
)
from .identifiers import counts_upward
from .scores import known_answers
from .words import has_word, is_word

# The foot of a table is this many rows.
FOOT = 15
# A search that has failed so many times is given up.
TRIES = 30
_MOST_COLUMNS = 30
# Past this many rows or labels, only known words and the ends of the table are looked at.
_MOST_ROWS = 5000

# Some of the rows, as an index into a column's values.
Span = Array | slice


def rows_without(rows: range, left_out: Collection[int]) -> Span:
    if not left_out:
        return slice(rows.start, rows.stop)
    return np.setdiff1d(np.arange(rows.start, rows.stop), list(left_out), assume_unique=True)


# The arithmetic: is this cell the sum or the mean of those, and could that be chance?

Statistics = dict[str, Callable[[Array], Any]]
TOTALS: Statistics = {"sum": np.sum, "mean": np.mean}
CENTRES: Statistics = TOTALS | {"median": np.median}
SPREADS: Statistics = {
    "standard deviation": lambda x: x.std(ddof=1),
    "standard deviation (of a population)": np.std,
    "variance": lambda x: x.var(ddof=1),
    "standard error": lambda x: x.std(ddof=1) / math.sqrt(len(x)),
    "coefficient of variation": lambda x: 100 * x.std(ddof=1) / x.mean(),
    "minimum": np.min,
    "maximum": np.max,
    "range": np.ptp,
    "count": len,
}
EVERYTHING = CENTRES | SPREADS


class Fit(NamedTuple):
    """How well a row's cells agree with a `statistic` of other rows. Better fits sort first.

    `chance` estimates the probability that a row of data would agree so well. `proportion` of the cells do agree.
    """

    chance: float = 1.0
    proportion: float = 0.0
    statistic: str = ""

    @property
    def holds(self) -> bool:
        return self.proportion >= 0.5

    @property
    def in_most_columns(self) -> bool:
        return self.proportion > 0.5


class NumericColumns:
    """A table's `cells`, the `values` of the columns that mostly hold numbers, and the others as `labels`."""

    def __init__(self, columns: Sequence[Sequence[Cell]], decimal: str | None) -> None:
        mark = likely_mark(columns[:_MOST_COLUMNS], decimal)
        indices = [index for index, cells in enumerate(columns) if _are_mostly_numbers(cells[:200], mark)]
        self.cells, self.labels = columns, [cells for index, cells in enumerate(columns) if index not in indices]
        self.values = {index: numbers_in(columns[index], mark) for index in indices[:_MOST_COLUMNS]}

    def fit(
        self, row: int, span: Span, statistics: Statistics, columns: Iterable[int] = (), loosely: bool = False
    ) -> Fit:
        """How well the row's cells fit a statistic of the rows in `span`; `loosely` if it may have fewer decimals."""
        found = [self._cell_fit(column, row, span, statistics, loosely) for column in columns or self.values]
        judged = [fit for fit in found if fit is not None]
        agreeing = [fit for fit in judged if fit.holds]
        if not agreeing:
            return Fit()
        # Each cell that does not agree counts tenfold against the others.
        chance = math.prod(fit.chance for fit in agreeing) * 10.0 ** (len(judged) - len(agreeing))
        return Fit(min(chance, 1.0), len(agreeing) / len(judged), min(agreeing).statistic)

    def _cell_fit(self, column: int, row: int, span: Span, statistics: Statistics, loosely: bool) -> Fit | None:
        """None if the cell says nothing either way: it is empty, or the data are too few, or they all equal it."""
        claimed, data = self.values[column][row], without_nan(self.values[column][span])
        if math.isnan(claimed) or len(data) < 2 or (data[0] == claimed and (data == claimed).all()):
            return None
        if counts_upward(self.values[column]) or _continues_a_sequence(claimed, data):
            return Fit()
        shown_step = last_place(self.cells[column][row], claimed)
        is_time = shown_step in (1 / 60, 1 / 3600)
        fine_step = shown_step if is_time else min(shown_step, _finest_place(data))
        for name, statistic in statistics.items():
            # A sum is never rounded further than its terms were.
            step = shown_step if loosely and name != "sum" else fine_step
            if agrees(claimed, step, computed := statistic(data)):
                chance = _chance_of_value(claimed, fine_step, data)
                # Of the means that round to a value, only one in n needs no rounding.
                is_unrounded_mean = name == "mean" and len(data) > 4 and agrees(claimed, 0, computed)
                return Fit(chance / len(data) if is_unrounded_mean else chance, 1.0, name)
        return Fit()

    def has_values(self, row: int) -> bool:
        return not all(math.isnan(values[row]) for values in self.values.values())

    def is_commonplace(self, row: int) -> bool:
        """In a long table, a row of values that come again and again is not worth the arithmetic."""
        return all((values[:5000] == values[row]).sum() > 100 for values in self.values.values())

    def words_in(self, column: int) -> dict[int, Cell]:
        """The cells of a column of numbers that hold no number, by row."""
        return {row: self.cells[column][row] for row in np.flatnonzero(np.isnan(self.values[column])).tolist()}


def _are_mostly_numbers(cells: Sequence[Cell], mark: str) -> bool:
    present = [cell for cell in cells if not is_missing_number(cell)]
    numbers = len(without_nan(numbers_in(present, mark)))
    return numbers > 0 and 2 * numbers >= len(present)


def last_place(cell: Cell, value: float) -> float:
    """The size of a step in the last digit that the cell shows."""
    text = as_text(cell)
    if ":" in text:
        return 1 / 60 ** text.count(":")
    _, _, decimals = np.format_float_positional(value, 12, fractional=False, trim="-").partition(".")
    # 13.0 shows one more than its value does. Three zeros may be thousands.
    ending_in_zero = re.search(r"[.,](\d?0)\D*$", text)
    return 10.0 ** -max(len(decimals), len(ending_in_zero[1]) if ending_in_zero else 0)


def agrees(claimed: float, step: float, computed: float) -> bool:
    """Could `claimed` be `computed`, rounded to a multiple of `step`?"""
    return bool(abs(claimed - computed) <= 0.51 * step + 1e-9 * abs(claimed))


def _finest_place(data: Array) -> float:
    """The step to which the data were rounded."""
    sample = data[:200]
    for decimals in range(12):
        if np.allclose(sample, sample.round(decimals), rtol=1e-12, atol=0):
            return 10.0**-decimals
    return 1e-12


def _continues_a_sequence(claimed: float, data: Array) -> bool:
    """270 follows 0, 90 and 180, and is their sum by accident."""
    step = data[1] - data[0]
    is_next = math.isclose(claimed, data[-1] + step) or math.isclose(claimed, data[0] - step)
    return is_next and bool(np.allclose(np.diff(data[:1000]), step))


def _chance_of_value(claimed: float, step: float, data: Array) -> float:
    """The probability that one more observation would be just this value.

    It is taken from a t density on 2 degrees of freedom, for its long tails, with the data's mean and standard
    deviation; or from the proportion of the data that have this value, if that is more.
    """
    place = _finest_place(data)
    spread = max(float(data.std(ddof=1)), place)
    z = min(abs(claimed - data.mean()) / spread, 1e50)
    chance = step / spread * (2 + z * z) ** -1.5
    has_more_decimals_than_data = step < place / 2
    if has_more_decimals_than_data:
        chance /= len(data) + 1
    return float(np.nan_to_num(max(chance, (data == claimed).mean()), nan=1.0))


# Labels such as "Total"


class SummaryLabel(NamedTuple):
    """A label that holds a known word. It `is_whole` if it is that word alone.

    `kind` is the word's list in words.toml: "total" for words that nearly always mean a summary, such as Sum and Mean;
    "centre" for those that may not, such as Average; and "spread" for SD, Max and the like.
    """

    text: str
    kind: str
    is_whole: bool


def summary_label(text: str) -> SummaryLabel | None:
    without_brackets = re.sub(r"\s*[(\[].*[)\]]", "", text) or text
    for is_whole, test in ((True, is_word), (False, has_word)):
        for kind in ("total", "centre", "spread"):
            if test(without_brackets, kind):
                return SummaryLabel(text, kind, is_whole)
    return None


def _labelled_rows(table: NumericColumns) -> dict[int, SummaryLabel]:
    """The rows with a word such as "Total" in any column. The leftmost counts."""
    found: dict[int, SummaryLabel] = {}
    for column in table.values:
        cells = table.words_in(column)
        labels = _summary_labels(set(cells.values()))
        found |= {row: labels[cell] for row, cell in cells.items() if cell in labels}
    for texts in reversed(table.labels):
        is_varied = len(set(texts[: 2 * _MOST_ROWS])) > _MOST_ROWS
        if labels := _summary_labels({texts[0], *texts[-FOOT:]} if is_varied else set(texts)):
            found |= {row: labels[texts[row]] for row in compress(range(len(texts)), map(labels.get, texts))}
    return found


def _summary_labels(cells: set[Cell]) -> dict[Cell, SummaryLabel]:
    words = {cell for cell in cells if isinstance(cell, str) and re.search(r"[^\d.,:\s-]", cell)}
    labels = {word: label for word in words if (label := summary_label(word))}
    # Between "Poor" and "Good", "Average" is a rating.
    ratings = known_answers(words) if labels else []
    return {word: label for word, label in labels.items() if len(ratings) <= 2 or word not in ratings}


# Rows that stand out in other ways


def _odd_rows(table: NumericColumns, after_gaps: list[int], size: int) -> set[int]:
    """The rows whose label breaks its column's pattern, and those that a rare empty row sets apart at the foot."""
    odd = {row for row in after_gaps if row >= size - FOOT and len(after_gaps) <= max(1, size / 4)}
    for cells in table.labels:
        odd |= _odd_among_labels(with_merged_labels(cells))
    for column, values in table.values.items():
        cells_of, numbers_rows = table.words_in(column), counts_upward(without_nan(values))
        words = [row for row, cell in cells_of.items() if not (is_missing_number(cell) or is_censored(cell))]
        # A word that fills the next row too names a group, as control does among doses.
        lone = [row for row in words if cells_of[row] not in (cells_of.get(row - 1), cells_of.get(row + 1))]
        odd.update(cells_of if numbers_rows else lone)
    return odd


def _odd_among_labels(labels: list[Cell]) -> set[int]:
    """Those outside the first pattern that covers most rows: runs, groups, numbered names, or just being there."""
    counts, runs = Counter(labels), Counter(label for label, _ in groupby(labels))
    if 2 * counts[""] > len(labels):
        return set() if "" in labels[counts[""] :] else set(range(counts[""], len(labels)))
    shape = Counter(map(shape_of, labels)).most_common(1)[0][0]
    are_groups = 2 * sum(count for count in counts.values() if count > 2) > len(labels)
    patterns = (
        {label for label, count in counts.items() if count > 1 and runs[label] == 1},
        {label for label, count in counts.items() if count > 1 and are_groups},
        {label for label in counts if "0" in shape and shape_of(label) == shape},
    )
    usual = next((each for each in patterns if 2 * sum(map(counts.__getitem__, each - {""})) > len(labels)), counts)
    return {row for row, label in enumerate(labels) if label == "" or label not in usual}


def shape_of(label: Cell) -> str:
    """p1 and p12 have one shape."""
    return "0-0-0" if is_date(str(label)) else re.sub(r"\d+", "0", str(label))


class Evidence:
    """What is known of a table's rows. `numbers` are their numbers in the file, and the user vouches for `keep`.

    A row is marked if it has one of the `labels`, or is `odd`. Each of the `groupings` cuts the rows into blocks, by
    empty rows or by the runs of a label, and lists where those start.
    """

    def __init__(self, table: NumericColumns, numbers: Sequence[int], keep: Collection[int]) -> None:
        self.table, self.size, self.start_of_foot = table, len(numbers), max(len(numbers) - FOOT, 2)
        self.kept = {row for row, number in enumerate(numbers) if number in keep} if keep else set()
        self.labels = {row: label for row, label in _labelled_rows(table).items() if row not in self.kept}
        self.odd, self.groupings = set[int](), list[list[int]]()
        if self.size <= _MOST_ROWS or any(label.kind == "total" for label in self.labels.values()):
            cuts = [[row for row, (above, number) in enumerate(pairwise(numbers), 1) if number > above + 1]]
            for cells in table.labels[:3]:
                cuts.append([row for row, (above, cell) in enumerate(pairwise(cells), 1) if cell not in (above, "")])
            self.odd = _odd_rows(table, cuts[0], self.size) - self.kept
            self.groupings = [[0, *rows] for rows in cuts if 0 < len(rows) <= self.size / 2 - 1]
        self._marked = sorted(self.labels.keys() | self.odd)

    def best_fit(self, row: int) -> Fit:
        """The best fit of a marked row, to any rows that it might summarise and any statistic that its label allows."""
        label = self.labels.get(row)
        # People write "Total" beside a mean, too.
        statistics = TOTALS if not label else SPREADS if label.kind == "spread" else CENTRES
        fits = [self.table.fit(row, span, statistics, loosely=label is not None) for span in self._spans(row)]
        return min(fits, key=lambda fit: (not fit.holds, fit.chance, -fit.proportion))

    def best_fits(self, rows: list[int]) -> dict[int, Fit]:
        """In a long list of rows that mostly do not fit, only the first and the last are tried."""
        fits = {row: self.best_fit(row) for row in rows[:TRIES]}
        is_hopeless = len(rows) > TRIES and 2 * sum(fit.holds for fit in fits.values()) < TRIES
        return fits | {row: self.best_fit(row) for row in (rows[-3:] if is_hopeless else rows[TRIES:])}

    def _spans(self, row: int) -> Iterator[Span]:
        """What a marked row might summarise: the unmarked rows or the block above it, those below it, or everything."""
        marked, end = self._marked, row
        below = bisect_right(marked, row)
        yield slice(row + 1, marked[below] if below < len(marked) else self.size)
        above = below - 1
        while above >= 0 and marked[above] >= end - 1 and row - end < FOOT:
            above, end = above - 1, marked[above]
        yield slice(marked[above] + 1 if above >= 0 else 0, end)
        yield from (slice(starts[bisect_right(starts, end - 1) - 1], end) for starts in self.groupings)
        if row == 0 or row >= self.start_of_foot:
            totals = [other for other, label in self.labels.items() if label.kind != "spread"]
            for left_out in (marked, self.labels, totals, ()):
                yield rows_without(range(row) or range(1, self.size), left_out)

    def is_at_foot(self, row: int) -> bool:
        """Near the end, with only marked rows under it."""
        below = range(row, self.size)
        return row >= self.start_of_foot and all(other in self.labels or other in self.odd for other in below)

    def names_group_above(self, row: int) -> bool:
        """As "wood avg" does, under the rows of "wood"."""
        pairs = [(str(cells[row - 1]), str(cells[row])) for cells in self.table.labels]
        return row in self.odd and any(above not in ("", text) and f" {above} " in f" {text} " for above, text in pairs)

    def is_labelled_as_data(self, row: int) -> bool:
        """Has it a label that others have, but for its digits? Beside a word such as "Total", only just the same."""
        form, end = (str, row) if row in self.labels else (shape_of, self.size)
        others = [other for other in range(max(row - 200, 0), end) if other != row and other not in self.labels]
        columns = [cells for cells in self.table.labels if cells[row] != ""]
        return any(form(cells[row]) in {form(cells[other]) for other in others} for cells in columns)
