"""The evidence that a row is a summary of others: its arithmetic, its label and its place.

`summary_rows` weighs it. Rows and columns count from 0 here.
"""

import math
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy as np

from ..core.samples import Array
from .cells import (
    Cell,
    as_text,
    filled,
    is_censored,
    is_date,
    is_missing_number,
    likely_mark,
    numbers_in,
    value_in,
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
_MOST_LABELS = 5000
_NEARBY = 200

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
    def in_any_column(self) -> bool:
        return self.proportion > 0

    @property
    def holds(self) -> bool:
        """In at least half of the columns."""
        return self.proportion >= 0.5

    @property
    def in_most_columns(self) -> bool:
        return self.proportion > 0.5

    @property
    def in_every_column(self) -> bool:
        return self.proportion == 1


class NumericColumns:
    """A table's `cells`, the indices of the columns that mostly hold numbers, and the `values` of the first of them."""

    def __init__(self, columns: Sequence[Sequence[Cell]], decimal: str | None) -> None:
        mark = likely_mark(columns[:_MOST_COLUMNS], decimal)
        indices = [index for index, cells in enumerate(columns) if _are_mostly_numbers(cells[:200], mark)]
        self.cells, self.indices = columns, set(indices)
        self.values = {index: numbers_in(columns[index], mark) for index in indices[:_MOST_COLUMNS]}
        self._has_gaps = {index: bool(np.isnan(values).any()) for index, values in self.values.items()}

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
        claimed, data = self.values[column][row], self.values[column][span]
        data = without_nan(data) if self._has_gaps[column] else data
        if math.isnan(claimed) or len(data) < 2 or (data[0] == claimed and (data == claimed).all()):
            return None
        if _continues_a_sequence(claimed, data):
            return Fit()
        shown_step = last_place(self.cells[column][row], claimed)
        is_time = shown_step in (1 / 60, 1 / 3600)
        with np.errstate(all="ignore"):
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

    def is_out_of_range(self, row: int, span: Span) -> bool:
        """More than a range away from the rows in `span`, in every column where it has a number."""
        for values in self.values.values():
            data = without_nan(values[span])
            if len(data) and data.min() - np.ptp(data) <= values[row] <= data.max() + np.ptp(data):
                return False
        return True

    def has_gaps_or_words(self, column: int) -> bool:
        """Columns of numbers past those that were converted are taken to have none."""
        return column not in self.indices or self._has_gaps.get(column, False)

    def rows_without_number(self, column: int) -> list[int]:
        return np.flatnonzero(np.isnan(self.values[column])).tolist()


def _are_mostly_numbers(cells: Sequence[Cell], mark: str) -> bool:
    present = [cell for cell in cells if not is_missing_number(cell)]
    numbers = sum(not math.isnan(value_in(cell, mark)) for cell in present)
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

    @property
    def statistics(self) -> Statistics:
        """Those that a row with this label may hold. People write "Total" beside a mean, too."""
        return SPREADS if self.kind == "spread" else CENTRES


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
    for column in reversed(range(len(table.cells))):
        if table.has_gaps_or_words(column) and (labels := _summary_labels_in(table, column)):
            found |= {row: labels[cell] for row, cell in enumerate(table.cells[column]) if cell in labels}
    return found


def _summary_labels_in(table: NumericColumns, column: int) -> dict[Cell, SummaryLabel]:
    cells = table.cells[column]
    distinct = {cells[row] for row in table.rows_without_number(column)} if column in table.values else set(cells)
    words = {cell for cell in distinct if isinstance(cell, str) and re.search(r"[^\d.,:\s-]", cell)}
    if len(words) >= _MOST_LABELS:
        words &= {*cells[:1], *cells[-FOOT:]}
    labels = {word: label for word in words if (label := summary_label(word))}
    # Between "Poor" and "Good", "Average" is a rating.
    ratings = known_answers(words) if labels else []
    return {word: label for word, label in labels.items() if len(ratings) <= 2 or word not in ratings}


# Rows that stand out in other ways


def _odd_rows(table: NumericColumns, numbers: Sequence[int]) -> set[int]:
    """The rows whose label breaks its column's pattern, and those that an empty row sets apart at the foot."""
    odd: set[int] = set()
    for column, cells in enumerate(table.cells):
        if column not in table.indices:
            odd |= _odd_among_labels(with_merged_labels(cells))
        elif table.has_gaps_or_words(column):
            odd |= _odd_among_numbers(table, column)
    set_apart = _rows_after_empty_rows(numbers)
    are_empty_rows_rare = len(set_apart) <= max(1, len(numbers) / 4)
    if are_empty_rows_rare:
        odd |= {row for row in set_apart if row >= len(numbers) - FOOT}
    return odd


def _rows_after_empty_rows(numbers: Sequence[int]) -> list[int]:
    is_unbroken = numbers[-1] - numbers[0] < len(numbers)
    if is_unbroken:
        return []
    return [row for row, (above, number) in enumerate(pairwise(numbers), 1) if number > above + 1]


def _odd_among_numbers(table: NumericColumns, column: int) -> set[int]:
    """The rows with a word. In a column that numbers the rows, also those with a gap."""
    cells, rows = table.cells[column], table.rows_without_number(column)
    if counts_upward(without_nan(table.values[column])):
        return set(rows)
    return {row for row in rows if not is_missing_number(cells[row]) and not is_censored(cells[row])}


def _odd_among_labels(labels: list[Cell]) -> set[int]:
    empty = len(labels) - filled(labels)
    if 2 * empty > len(labels):
        are_all_at_the_foot = "" not in labels[empty:]
        return set(range(empty, len(labels))) if are_all_at_the_foot else set()
    usual = _usual_labels(labels)
    return {row for row, label in enumerate(labels) if label not in usual}


def _usual_labels(labels: list[Cell]) -> set[Cell]:
    """Those that follow the first of three patterns to cover most rows. If none does, all but the empty one."""
    counts = Counter(labels)
    if len(counts) < _MOST_LABELS:
        for pattern in (_labels_in_one_run(labels, counts), _labels_of_groups(counts), _labels_numbered_alike(counts)):
            usual = pattern - {""}
            if 2 * sum(counts[label] for label in usual) > len(labels):
                return usual
    return set(counts) - {""}


def _labels_in_one_run(labels: list[Cell], counts: Counter[Cell]) -> set[Cell]:
    runs = Counter(label for label, _ in groupby(labels))
    return {label for label, count in counts.items() if count > 1 and runs[label] == 1}


def _labels_of_groups(counts: Counter[Cell]) -> set[Cell]:
    """Those that are repeated, if most rows are in groups of three or more."""
    are_groups = 2 * sum(count for count in counts.values() if count > 2) > counts.total()
    return {label for label, count in counts.items() if count > 1} if are_groups else set()


def _labels_numbered_alike(counts: Counter[Cell]) -> set[Cell]:
    """Such as p1, p2, p3, if most rows have that shape."""
    shapes = {label: shape_of(label) for label in counts}
    rows_of_shape = Counter(shapes[label] for label in counts.elements())
    return {label for label, shape in shapes.items() if "0" in shape and 2 * rows_of_shape[shape] > counts.total()}


def shape_of(label: Cell) -> str:
    """p1 and p12 have one shape."""
    return "0-0-0" if is_date(str(label)) else re.sub(r"\d+", "0", str(label))


def _groupings(label_columns: list[Sequence[Cell]], numbers: Sequence[int]) -> list[list[range]]:
    """The ways in which the rows fall into blocks: by empty rows, and by the runs of a label."""
    groupings = []
    for starts in [_rows_after_empty_rows(numbers), *map(_rows_with_new_label, label_columns[:3])]:
        blocks = [range(start, stop) for start, stop in pairwise([0, *starts, len(numbers)])]
        if 1 < len(blocks) <= len(numbers) / 2:
            groupings.append(blocks)
    return groupings


def _rows_with_new_label(cells: Sequence[Cell]) -> list[int]:
    return [row for row, (above, cell) in enumerate(pairwise(cells), 1) if cell not in (above, "")]


# All of it together


class Evidence:
    """What is known of a table's rows. `numbers` are their numbers in the file, and the user vouches for `keep`.

    A row is marked if it has one of the `labels`, or is `odd`. `groupings` are the ways to cut the rows into blocks.
    """

    def __init__(self, table: NumericColumns, numbers: Sequence[int], keep: Collection[int]) -> None:
        self.table, self.size = table, len(numbers)
        self.start_of_foot = max(len(numbers) - FOOT, 2)
        self.kept = {row for row, number in enumerate(numbers) if number in keep} if keep else set()
        self.labels = {row: label for row, label in _labelled_rows(table).items() if row not in self.kept}
        self.odd = _odd_rows(table, numbers) - self.kept
        self._marked = sorted(self.labels.keys() | self.odd)
        self._label_columns = [cells for index, cells in enumerate(table.cells) if index not in table.indices]
        self.groupings = _groupings(self._label_columns, numbers)

    def best_fit(self, row: int) -> Fit:
        """The best fit of a marked row, to any rows that it might summarise and any statistic that its label allows."""
        label = self.labels.get(row)
        statistics = label.statistics if label else TOTALS
        fits = [self.table.fit(row, span, statistics, loosely=label is not None) for span in self._spans(row)]
        return min(fits, key=lambda fit: (not fit.holds, fit.chance, -fit.proportion))

    def best_fits(self, rows: list[int]) -> dict[int, Fit]:
        """In a long list of rows that mostly do not fit, only the first and the last are tried."""
        fits = {row: self.best_fit(row) for row in rows[:TRIES]}
        is_hopeless = len(rows) > TRIES and 2 * sum(fit.holds for fit in fits.values()) < TRIES
        return fits | {row: self.best_fit(row) for row in (rows[-3:] if is_hopeless else rows[TRIES:])}

    def _spans(self, row: int) -> Iterator[Span]:
        """What a marked row might summarise: the run or block above it, the run below it, or everything."""
        above = self._run_above(row)
        yield above
        yield self._run_below(row)
        if above.stop > 0:
            for blocks in self.groupings:
                block = blocks[bisect_right(blocks, above.stop - 1, key=lambda block: block.start) - 1]
                yield slice(block.start, above.stop)
        if row == 0 or row >= self.start_of_foot:
            others = range(1, self.size) if row == 0 else range(row)
            totals = [other for other, label in self.labels.items() if label.kind != "spread"]
            for left_out in (self._marked, self.labels, totals, ()):
                yield rows_without(others, left_out)

    def _run_above(self, row: int) -> slice:
        """The nearest unmarked rows above, passing over any marked ones that stand on top of this."""
        marked, end = self._marked, row
        place = bisect_right(marked, row) - 1
        while place >= 0 and marked[place] >= end - 1 and row - end < FOOT:
            place, end = place - 1, marked[place]
        return slice(marked[place] + 1 if place >= 0 else 0, end)

    def _run_below(self, row: int) -> slice:
        place = bisect_right(self._marked, row)
        return slice(row + 1, self._marked[place] if place < len(self._marked) else self.size)

    def chance_of_block(self, start: int, data: Span, first: Fit) -> float:
        """The chance that the rows from `start` down would all look like summaries, given the `first` one's fit.

        Each later row should be another statistic, the same in every column. One that is not is probably data.
        """
        chance = first.chance
        unused = {name: statistic for name, statistic in EVERYTHING.items() if name != first.statistic}
        for row in range(start + 1, self.size):
            fit = min(self.table.fit(row, data, {name: statistic}) for name, statistic in unused.items())
            if fit.holds and fit.chance < 1:
                # It had as many tries as there were statistics.
                chance *= min(len(unused) * fit.chance, 2)
                if len(unused) > 1:
                    del unused[fit.statistic]
            else:
                chance *= 30
                if chance > 100:
                    break
        return chance

    def is_at_foot(self, row: int) -> bool:
        """Near the end, with only marked rows under it."""
        below = range(row, self.size)
        return row >= self.start_of_foot and all(other in self.labels or other in self.odd for other in below)

    def stands_out(self, row: int) -> bool:
        """By its place, or by breaking the pattern of the labels."""
        return row == 0 or row in self.odd or self.is_at_foot(row)

    def names_group_above(self, row: int) -> bool:
        """As "wood avg" does, under the rows of "wood"."""
        if row not in self.odd:
            return False
        pairs = [(str(cells[row - 1]), str(cells[row])) for cells in self._label_columns]
        return any(above not in ("", text) and f" {above} " in f" {text} " for above, text in pairs)

    def is_in_group(self, row: int) -> bool:
        """Has a labelled row another label, which earlier rows have too?"""
        others = [cells for cells in self._label_columns if cells[row] not in ("", self.labels[row].text)]
        return any(cells[row] in cells[max(row - _NEARBY, 0) : row] for cells in others)

    def has_usual_label(self, row: int) -> bool:
        """One that other rows have, but for its digits."""
        nearby = range(max(row - _NEARBY, 0), self.size)
        others = [other for other in nearby if other != row and other not in self.labels]
        for cells in self._label_columns:
            if cells[row] != "" and shape_of(cells[row]) in {shape_of(cells[other]) for other in others}:
                return True
        return False
