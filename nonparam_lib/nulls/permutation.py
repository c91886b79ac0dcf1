"""The nulls of a permutation test of any statistic.

For two samples, every assignment of the pooled values to x and y is equally likely. For one, every pattern of signs is.
"""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
from numpy.random import RandomState

from ..core.console import progress
from ..core.rounding import TYPED_DIGITS, subtract
from ..core.samples import Array
from .chance import Chance, random_subset_work, random_subsets, random_table_work, random_tables
from .distribution import Discrete, Null, Rounded
from .enumeration import binomial_weights, n_assignments, over_tables, table_work
from .linear_rank import LinearRank
from .model import QUICK_WORK, Model, Sampler
from .rank_sum import RankSums
from .signed_rank import SignedRanks
from .ties import TieGroups

_MOST_PLACES = 6e7
_VALUES_AT_ONCE = 400_000
_LARGEST_WHOLE = 1e11


class TwoSampleModel(Model):
    """`ties` are the sizes of the tie groups, from the smallest value up, and m of the values belong to x.

    An assignment is written in one of two ways: as the tie groups of the smaller sample's values, in ascending
    order, or as the number of x in each tie group. The second is the shorter when ties are heavy.
    """

    equally_likely = "assignments of the values to x and y"
    # The work of finding the statistic for one assignment.
    work_per_assignment: float
    # Whether swapping the samples only changes the statistic's sign.
    mirrors = False

    def __init__(self, ties: Array, m: int) -> None:
        self.ties, self.size, self.m = ties, int(ties.sum()), m
        self.n = self.size - m
        self.chosen = min(m, self.n)

    @abstractmethod
    def of_counts(self, from_x: Array) -> Array:
        """The statistic for each row of counts."""

    def of_groups(self, groups: Array) -> Array:
        """The statistic for each row of tie groups."""
        width, rows = len(self.ties), 1 + _VALUES_AT_ONCE // self.size
        parts = []
        for piece in np.array_split(groups, 1 + (len(groups) - 1) // rows):
            cells = piece + width * np.arange(len(piece))[:, None]
            counts = np.bincount(cells.ravel(), minlength=width * len(piece)).reshape(-1, width)
            parts.append(self.of_counts(counts if self.chosen == self.m else self.ties - counts))
        return np.concatenate(parts)

    def _of_tables(self, tables: Array) -> Array:
        return self.of_counts(tables[0].T.astype(np.intp))

    @property
    def _groups(self) -> Array:
        return np.repeat(np.arange(len(self.ties)), self.ties)

    @cached_property
    def _distinct(self) -> float:
        """How many assignments differ in more than which of some tied values went where."""
        if self.chosen > 2000 or (len(self.ties) > 60 and self.chosen > 8) or len(self.ties) > 20_000:
            return math.inf
        ways = np.ones(1)
        for tied in self.ties.tolist():
            ways = np.convolve(ways, np.ones(min(tied, self.chosen) + 1))[: self.chosen + 1]
        return float(ways[-1])

    @cached_property
    def _costs(self) -> tuple[float, float]:
        """The work of listing the assignments in each of the two ways."""
        places = self._distinct * self.chosen
        listed = 40 * places + self._distinct * self.work_per_assignment if places <= _MOST_PLACES else math.inf
        tabled = table_work(np.array([self.m, self.n]), self.ties)
        return listed, tabled * (1 + self.work_per_assignment / (100 * len(self.ties)))

    @property
    def work(self) -> float:
        return min(self._costs)

    def exact(self) -> Null:
        listed, tabled = self._costs
        if tabled < listed / 2:
            return over_tables(np.array([self.m, self.n]), self.ties, self._of_tables)
        return self._listed()

    def _listed(self) -> Discrete:
        def count() -> tuple[Array, Array]:
            groups, ways = distinct_choices(self.ties, self.chosen)
            pieces = np.array_split(groups, min(len(groups), 1 + int(self.work // 2e7)))
            return np.concatenate([*map(self.of_groups, progress(pieces, "Enumerating", self.work > QUICK_WORK))]), ways

        return Rounded(count, n_assignments(self.m, self.n))

    def draw(self, chance: Chance, times: int) -> Array:
        return self.of_groups(np.sort(chance.shuffles(self._groups, times)[:, : self.chosen]))

    def samplers(self, observed: float) -> Iterator[Sampler]:
        # With equal sizes, swapping the samples must mirror the draws and not change them.
        sign = -1 if self.mirrors and self.m == self.n and observed < 0 else 1
        smaller_first = np.array([self.chosen, self.size - self.chosen])

        def from_subsets(random: RandomState) -> Iterator[Array]:
            for groups in random_subsets(self._groups, self.chosen, random):
                yield sign * self.of_groups(np.sort(groups))

        def tabled(random: RandomState) -> Iterator[Array]:
            for tables in random_tables(smaller_first, self.ties, random):
                yield sign * self._of_tables(tables if self.chosen == self.m else tables[::-1])

        yield Sampler(random_subset_work(self.size, self.chosen, 12) + self.work_per_assignment, from_subsets)
        yield Sampler(random_table_work(smaller_first, self.ties) + self.work_per_table, tabled)

    @property
    def work_per_table(self) -> float:
        return self.work_per_assignment


def distinct_choices(ties: Array, chosen: int) -> tuple[Array, Array]:
    """Each distinct choice as a row of tie groups, and in how many ways it can be made.

    Tied values are alike, so a choice is made to take the first ones of each group. Each next value is then either
    the one just after the last, or the first of a later group.
    """
    size, starts = int(ties.sum()), np.cumsum(ties) - ties
    groups, taken, ways = np.full((1, 1), -1, dtype=np.int32), np.zeros(1, dtype=np.intp), np.ones(1)
    for left in range(chosen, 0, -1):
        last = groups[:, -1]
        first = last + ((taken == ties[last]) | (last < 0))
        options = starts.searchsorted(size - left, "right") - first
        parent = np.repeat(np.arange(len(last)), options)
        group = (np.arange(len(parent)) + (first + options - options.cumsum())[parent]).astype(np.int32)
        taken = np.where(group == last[parent], taken[parent], 0) + 1
        ways = ways[parent] * (ties[group] - taken + 1) / taken
        # Rescaled only where the ways are far too many to be written out.
        ways /= 1e100 if ways.max() > 1e200 else 1
        groups = np.column_stack([groups[parent], group])
    return groups[:, 1:], ways


def whole_numbers(values: Array) -> tuple[Array, float] | None:
    """Short decimals as whole numbers of one unit, and that unit. Their sums have no rounding error."""
    largest = float(np.abs(values).max())
    for places in range(max(0, -math.floor(math.log10(largest))), 300):
        if largest * 10.0**places * len(values) > _LARGEST_WHOLE:
            return None
        scaled = values * 10.0**places
        if (np.abs(scaled - np.rint(scaled)) <= 10.0**-TYPED_DIGITS * np.abs(scaled)).all():
            return np.rint(scaled), 10.0**-places
    return None


def _stretched(known: Null, slope: float, intercept: float) -> Discrete:
    """The null of intercept + slope × a statistic whose exact null is known."""
    assert isinstance(known, Discrete)
    ways = known.arrangements

    def count() -> tuple[Array, Array]:
        weights = np.rint(known.probabilities * ways) if ways else known.probabilities
        return intercept + slope * known.support, weights

    return Rounded(count, ways)


class Permutations(TwoSampleModel):
    """`statistic` takes x and y with a row for each permutation. `per_value` and `per_call` are what that costs."""

    limit = "12 + 12 values, or 11 + 11 for a function of your own; ties allow more"

    def __init__(
        self, values: TieGroups, m: int, statistic: Callable[[Array, Array], Array], per_value: float, per_call: float
    ) -> None:
        super().__init__(values.counts, m)
        self.values, self.statistic, self.work_per_assignment = values, statistic, per_call + per_value * values.size

    def of_counts(self, from_x: Array) -> Array:
        parts = []
        for counts in np.array_split(from_x, min(len(from_x), 1 + len(from_x) * self.size // _VALUES_AT_ONCE)):
            levels = np.tile(self.values.levels, len(counts))
            x, y = (levels.repeat(taken.ravel()).reshape(len(counts), -1) for taken in (counts, self.ties - counts))
            parts.append(self.statistic(x, y))
        return np.concatenate(parts)


def sum_of_x(values: TieGroups, m: int, slope: float) -> LinearRank:
    """The values are divided by a power of 2, which loses no digit, so that their powers cannot overflow."""
    unit = 2.0 ** (math.frexp(np.abs(values.levels).max())[1] - 1)
    return LinearRank(
        TieGroups([0, 1], [values.size - m, m]), TieGroups(values.levels / unit, values.counts), slope * unit
    )


class MeanPermutations(Permutations):
    """The difference of the means rises in step with the sum of x, which is far quicker to enumerate and to draw."""

    limit = "12 + 12 values, and hundreds if they have few decimals"
    mean, mirrors = 0.0, True

    @property
    def _slope(self) -> float:
        return 1 / self.m + 1 / self.n

    @cached_property
    def _sums(self) -> tuple[RankSums, float] | None:
        whole = whole_numbers(subtract(self.values.levels, self.values.levels[0])[0].repeat(self.ties))
        return None if whole is None else (RankSums(whole[0], self.m, 1), whole[1])

    @property
    def work(self) -> float:
        # The whole null is listed, which is about three times the work of one tail.
        return min(super().work, 3 * self._sums[0].work if self._sums else math.inf)

    def exact(self) -> Null:
        if self._sums is None or self.work == super().work:
            return super().exact()
        sums, unit = self._sums
        centre = sums.scores.mean() * self.m - self.m * (self.m + 1) / 2
        return _stretched(sums.exact(), self._slope * unit, -self._slope * unit * centre)

    def draw(self, chance: Chance, times: int) -> Array:
        """Each of some choices of places is read from each of some permutations. Any two are independent."""
        side = math.isqrt(times - 1) + 1
        centred = (self.values.levels - self.values.mean).repeat(self.ties)
        sums = chance.shuffles(np.arange(self.size) < self.chosen, side) @ chance.shuffles(centred, side).T
        return (self._slope if self.chosen == self.m else -self._slope) * sums.ravel()[:times]

    def samplers(self, observed: float) -> Iterator[Sampler]:
        sums = sum_of_x(self.values, self.m, self._slope)
        return (sampler for sampler in sums.samplers(observed) if not sampler.shortcut)


class SignFlips(Model):
    """`statistic` takes a row of signs, +1 or −1, for each pattern. `alike` are the sizes of the sets of
    differences, side by side, that could swap signs among themselves without any change."""

    equally_likely = "patterns of signs"
    limit = (
        "22 non-zero differences (19 for a function of your own), and hundreds for the mean if they have few decimals"
    )

    def __init__(self, alike: Array, statistic: Callable[[Array], Array], work_per_pattern: float) -> None:
        self.alike, self.statistic, self.work_per_pattern = alike, statistic, work_per_pattern
        self.size = int(alike.sum())

    @cached_property
    def _patterns(self) -> float:
        return math.exp(min(100, np.log1p(self.alike).sum()))

    @property
    def work(self) -> float:
        return self._patterns * (self.work_per_pattern + 20 * self.size) if self._patterns < 2e7 else math.inf

    def exact(self) -> Null:
        return Rounded(self._enumerate, 2 ** min(self.size, 64))

    def _enumerate(self) -> tuple[Array, Array]:
        total, rows = round(self._patterns), 1 + _VALUES_AT_ONCE // self.size
        place = np.arange(self.size) - np.repeat(self.alike.cumsum() - self.alike, self.alike)
        chances = [binomial_weights(tied, 0.5, tied) for tied in self.alike.tolist()]
        values, weights = [], []
        for start in progress(range(0, total, rows), "Enumerating", self.work > QUICK_WORK):
            pluses = np.unravel_index(np.arange(start, min(total, start + rows)), tuple(self.alike + 1))
            values.append(self.statistic(np.where(place < np.repeat(pluses, self.alike, axis=0).T, 1.0, -1.0)))
            weights.append(np.prod([chance[plus] for chance, plus in zip(chances, pluses, strict=True)], axis=0))
        ways = np.concatenate(weights)
        return np.concatenate(values), np.rint(ways * 2**self.size) if self.size <= 40 else ways

    def draw(self, chance: Chance, times: int) -> Array:
        return self.statistic(2.0 * chance.flips((times, self.size)) - 1)

    def samplers(self, observed: float) -> Iterator[Sampler]:
        # Changing every sign must mirror the draws, and not change them.
        sign, rows = -1 if observed < 0 else 1, 1 + int(2e6 // (self.work_per_pattern + self.size))

        def flipped(random: RandomState) -> Iterator[Array]:
            while True:
                eights = random.randint(256, size=(rows, self.size // 8 + 1), dtype=np.uint8)
                yield self.statistic(sign * (2.0 * np.unpackbits(eights, axis=1, count=self.size) - 1))

        yield Sampler(self.work_per_pattern + 6 * self.size, flipped)


class MeanSignFlips(SignFlips):
    """The mean of n differences, of which `sizes` are the non-zero ones without their signs, in ascending order."""

    mean = 0.0

    def __init__(self, sizes: TieGroups, n: int) -> None:
        each = sizes.levels.repeat(sizes.counts)
        super().__init__(sizes.counts, lambda signs: signs @ each / n, 2 * sizes.size)
        whole = whole_numbers(each)
        self._sums = SignedRanks(whole[0]) if whole else None
        self._unit = whole[1] / n if whole else 0.0

    @property
    def work(self) -> float:
        return min(super().work, 2 * self._sums.work if self._sums else math.inf)

    def exact(self) -> Null:
        if self._sums is None or self.work == super().work:
            return super().exact()
        return _stretched(self._sums.exact(), 2 * self._unit, -self._unit * self._sums.ranks.sum())
