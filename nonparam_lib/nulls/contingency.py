"""The nulls of Fisher's exact test and Pearson's X²: tables with fixed margins, and multinomial counts."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.random import RandomState
from scipy import special

from ..core.samples import Array
from .approximations import DISCRETE, SKEWED, SMALL_SAMPLE, Fit, chi_squared_errors, far_tail_error
from .chance import Chance, random_subset_work, random_subsets, random_table_work, random_tables
from .distribution import Discrete, Null, Rounded
from .enumeration import (
    every_table,
    from_ratios,
    in_whole_ways,
    n_assignments,
    over_tables,
    table_work,
    work_of_listing,
)
from .model import Model, Sampler

_SMALL_COUNTS = "the counts are too small for it"


def _by_small_counts(errors: dict[str, float]) -> dict[str, float]:
    return {SMALL_SAMPLE: errors.get(SMALL_SAMPLE, 0), _SMALL_COUNTS: errors.get(DISCRETE, 0) + errors.get(SKEWED, 0)}


class Hypergeometric(Model):
    """The top left count of a 2 × 2 table: hypergeometric, and exact at any size."""

    equally_likely = "assignments of the column labels to the rows"
    limit = "any size"
    work = 0.0

    def __init__(self, row: int, column: int, total: int) -> None:
        self.row, self.column, self.total = row, column, total
        # A draw is one look-up in the exact null.
        self.size = 1
        self.mean: float = row * column / total
        self.variance = self.mean * (total - row) * (total - column) / (total * (total - 1))

    def exact(self) -> Discrete:
        ways = n_assignments(self.column, self.total - self.column)
        return Discrete(lambda: in_whole_ways(self._likely(), ways), ways)

    def _likely(self) -> tuple[Array, Array]:
        reach = 40 * math.sqrt(self.variance) + 400
        least = max(0, self.row + self.column - self.total, math.floor(self.mean - reach))
        a = np.arange(least, min(self.row, self.column, math.ceil(self.mean + reach)) + 1.0)
        rest = self.total - self.row - self.column
        return a, from_ratios((self.row - a[:-1]) * (self.column - a[:-1]) / (a[1:] * (rest + a[1:])))

    def draw(self, chance: Chance, times: int) -> Array:
        values, weights = self._likely()
        return values[(weights.cumsum() / weights.sum())[:-1].searchsorted(chance.uniform(times))]


class FixedMargins(Model):
    """For a statistic that does not depend on the order of the rows or the columns, or on which are which."""

    equally_likely = "assignments of the column labels to the rows"
    limit = "60 million cells in all the tables with these margins, such as 3 × 3 with 200 counts or 4 × 4 with 32"
    drawn = "tables"
    has_sides = False

    def __init__(self, table: Array) -> None:
        margins = [np.sort(table.sum(axis=axis)) for axis in (0, 1)]
        self.rows, self.columns = sorted(margins, key=lambda margin: (len(margin), margin.tolist()))
        self.size = int(table.sum())
        self.expected = np.outer(self.rows, self.columns / self.size)[:, :, None]

    @abstractmethod
    def of_tables(self, tables: Array) -> Array: ...

    @cached_property
    def work(self) -> float:
        if math.prod(2 * total + 2 for total in self.rows[:-1].tolist()) > 3e5 or len(self.columns) > 60:
            return table_work(self.rows, self.columns)
        return work_of_listing(self.expected.size * _count_tables(self.rows, self.columns))

    def exact(self) -> Null:
        return over_tables(self.rows, self.columns, self.of_tables)

    def _tallied(self, rows: Array, columns: Array) -> Array:
        """Tables from each value's row, for all the values outside the last column."""
        cells = (rows * len(self.columns) + columns) * len(rows) + np.arange(len(rows))[:, None]
        counts = np.bincount(cells.ravel(), minlength=self.expected.size * len(rows))
        tables = counts.reshape(len(self.rows), len(self.columns), -1)
        tables[:, -1] = self.rows[:, None] - tables.sum(axis=1)
        return tables.astype(float)

    def _labels(self) -> tuple[Array, Array]:
        rows = np.repeat(np.arange(len(self.rows)), self.rows)
        return rows, np.repeat(np.arange(len(self.columns) - 1), self.columns[:-1])

    def draw(self, chance: Chance, times: int) -> Array:
        if self.size > 2000:
            random = np.random.RandomState(int(chance.picks(2**31 - 1, 1)[0]))
            return self.of_tables(next(random_tables(self.rows, self.columns, random, times)))
        rows, columns = self._labels()
        return self.of_tables(self._tallied(chance.shuffles(rows, times)[:, : len(columns)], columns))

    def samplers(self, observed: float) -> Iterator[Sampler]:
        def from_subsets(random: RandomState) -> Iterator[Array]:
            rows, columns = self._labels()
            for subset in random_subsets(rows, len(columns), random):
                for piece in np.array_split(subset, min(len(subset), 1 + len(subset) * self.expected.size // 500_000)):
                    yield self.of_tables(self._tallied(piece, columns))

        scoring = 40 * self.expected.size
        yield Sampler(random_subset_work(self.size, self.size - int(self.columns[-1]), 12) + scoring, from_subsets)
        work = random_table_work(self.rows, self.columns) + scoring
        yield Sampler(work, lambda random: map(self.of_tables, random_tables(self.rows, self.columns, random)))


def _count_tables(rows: Array, columns: Array) -> float:
    """Each column gives all rows but the last any counts within its total. Then the rows must come out right."""
    shape, axes = tuple(rows[:-1] + 1), tuple(range(len(rows) - 1))
    sums, padded = np.indices(shape).sum(axis=0), [2 * size for size in shape]
    ways = 1.0 * (sums <= columns[0])
    for total in columns[1:]:
        spectrum = np.fft.rfftn(ways, padded, axes) * np.fft.rfftn(sums <= total, padded, axes)
        ways = np.fft.irfftn(spectrum, padded, axes)[tuple(map(slice, shape))]
    return max(float(ways.flat[-1]), 1e-12 * float(ways.max()), 1)


class FreemanHalton(FixedMargins):
    """−ln of a table's own probability, by which Fisher's test orders tables larger than 2 × 2."""

    def of_tables(self, tables: Array) -> Array:
        margins = special.gammaln(self.rows + 1).sum() + special.gammaln(self.columns + 1).sum()
        return special.gammaln(tables + 1).sum(axis=(0, 1)) - margins + math.lgamma(self.size + 1)


class PearsonChiSquared(FixedMargins):
    def of_tables(self, tables: Array) -> Array:
        return ((tables - self.expected) ** 2 / self.expected).sum(axis=(0, 1))

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        n, df = self.size, (len(self.rows) - 1) * (len(self.columns) - 1)
        shapes = np.prod([_shape(margin / n) for margin in (self.rows, self.columns)], axis=0) / n
        p, q = self.rows[0] / n, self.columns[0] / n
        variance = n * p * q * (1 - p) * (1 - q)
        # The statistic's mean is df × N/(N − 1), which counts too when there are many cells.
        errors = chi_squared_errors(df, shapes[0] - 2 * df * df / n, (shapes[1], shapes[2]), 1 / variance)
        errors[DISCRETE] += 3 * math.sqrt(df) / n
        skewness = (1 - 2 * p) * (1 - 2 * q) / math.sqrt(variance)
        yield Fit(method, usual, _by_small_counts(errors), far_tail_error(df, observed, skewness, 0))


def _shape(probabilities: Array) -> tuple[float, float, float]:
    """The kurtosis and the two squared skewnesses of one draw from categories with these probabilities."""
    k, inverse = len(probabilities), float((1 / probabilities).sum())
    return inverse - k * k - 2 * k + 2, inverse - k * k, inverse - 3 * k + 2


class Multinomial(Model):
    """Pearson's statistic for n independent draws from categories with given probabilities."""

    equally_likely = "sets of counts"
    limit = "4 categories with 300 counts, 6 with 50, or 10 with 16"
    drawn = "samples"
    has_sides = False

    def __init__(self, n: int, probabilities: Array) -> None:
        self.n, self.probabilities, self.size = n, np.sort(probabilities), len(probabilities)

    def under_null(self, arrangements: int | None) -> str:
        return f"Under H₀ each set of counts that adds up to {self.n:,} has a known multinomial probability."

    def _of_counts(self, counts: Array) -> Array:
        return (counts - self.n * self.probabilities) ** 2 @ (1 / (self.n * self.probabilities))

    @property
    def work(self) -> float:
        sets = math.lgamma(self.n + self.size) - math.lgamma(self.n + 1) - math.lgamma(self.size)
        return work_of_listing(2 * self.size * math.exp(min(sets, 100))) if self.n * self.size < 2**31 else math.inf

    def exact(self) -> Null:
        def count() -> tuple[Array, Array]:
            counts = every_table(np.array([self.n, self.n * (self.size - 1)]), np.full(self.size, self.n))[0].T
            logs = counts @ np.log(self.probabilities) - special.gammaln(np.arange(self.n + 1) + 1)[counts].sum(axis=1)
            return self._of_counts(counts), np.exp(logs - logs.max())

        return Rounded(count)

    def draw(self, chance: Chance, times: int) -> Array:
        random = np.random.RandomState(int(chance.picks(2**31 - 1, 1)[0]))
        return self._of_counts(random.multinomial(self.n, self.probabilities, times))

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        (excess, *skews), p = np.array(_shape(self.probabilities)) / self.n, self.probabilities[0]
        variance = self.n * p * (1 - p)
        errors = chi_squared_errors(self.size - 1, excess, (skews[0], skews[1]), 1 / variance)
        beyond = far_tail_error(self.size - 1, observed, (1 - 2 * p) / math.sqrt(variance), 0)
        yield Fit(method, usual, _by_small_counts(errors), beyond)

    def samplers(self, observed: float) -> Iterator[Sampler]:
        def batches(random: RandomState) -> Iterator[Array]:
            while True:
                yield self._of_counts(random.multinomial(self.n, self.probabilities, 1 + 50_000 // self.size))

        yield Sampler(250 * self.size, batches)
