"""The nulls of a permutation test: values dealt afresh to two samples, or signs tossed afresh for one."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
from numpy.random import RandomState

from ..core.progress import progress
from ..core.rounding import TYPED_DIGITS, subtract
from ..core.samples import Array
from .chance import Chance
from .counting import binomial_weights
from .distribution import Discrete, Null, Rounded
from .fallbacks.fallback import Fallback, Sampler
from .fallbacks.products import Products
from .model import QUICK_WORK, Model
from .rank_sums import RankSums
from .signs import SignedRanks
from .splits import Splits
from .tie_groups import TieGroups

_VALUES_AT_ONCE = 400_000
_LARGEST_WHOLE = 1e11


def whole_numbers(values: Array) -> tuple[Array, float] | None:
    """Short decimals as whole numbers of one unit, and that unit. Sums of these can be counted without rounding."""
    largest = float(np.abs(values).max())
    for places in range(max(0, -math.floor(math.log10(largest))), 300):
        if largest * 10.0**places * len(values) > _LARGEST_WHOLE:
            return None
        scaled = values * 10.0**places
        if (np.abs(scaled - np.rint(scaled)) <= 10.0**-TYPED_DIGITS * np.abs(scaled)).all():
            return np.rint(scaled), 10.0**-places
    return None


def _stretched(counted: Null, slope: float, intercept: float) -> Discrete:
    """The null of intercept + slope × a counted statistic."""
    assert isinstance(counted, Discrete)
    ways = counted.arrangements

    def count() -> tuple[Array, Array]:
        weights = np.rint(counted.probabilities * ways) if ways else counted.probabilities
        return intercept + slope * counted.support, weights

    return Rounded(count, ways)


class Reallotments(Splits):
    """`statistic` takes x and y with a row for each deal. `per_value` and `per_call` are what that costs."""

    limit = "12 + 12 values, or 11 + 11 for a function of your own; ties allow more"

    def __init__(
        self, values: TieGroups, m: int, statistic: Callable[[Array, Array], Array], per_value: float, per_call: float
    ) -> None:
        super().__init__(values.counts, m)
        self.values, self.statistic, self.work_per_split = values, statistic, per_call + per_value * values.size

    def of_counts(self, from_x: Array) -> Array:
        parts = []
        for counts in np.array_split(from_x, min(len(from_x), 1 + len(from_x) * self.size // _VALUES_AT_ONCE)):
            levels = np.tile(self.values.levels, len(counts))
            x, y = (levels.repeat(taken.ravel()).reshape(len(counts), -1) for taken in (counts, self.ties - counts))
            parts.append(self.statistic(x, y))
        return np.concatenate(parts)


class MeanReallotments(Reallotments):
    """The difference of the means rises in step with the sum of x, which is far quicker to count and to draw."""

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
        """Every one of some choices of places is read from every one of some shuffles. Any two are independent."""
        side = math.isqrt(times - 1) + 1
        centred = (self.values.levels - self.values.mean).repeat(self.ties)
        sums = chance.shuffles(np.arange(self.size) < self.chosen, side) @ chance.shuffles(centred, side).T
        return (self._slope if self.chosen == self.m else -self._slope) * sums.ravel()[:times]

    def samplers(self, observed: float) -> Iterator[Sampler]:
        sums = Products(TieGroups([0, 1], [self.n, self.m]), self.values, self._slope)
        return (sampler for sampler in sums.samplers(observed) if not sampler.shortcut)


class SignFlips(Model, Fallback):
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
        return Rounded(self._count, 2 ** min(self.size, 64))

    def _count(self) -> tuple[Array, Array]:
        total, rows = round(self._patterns), 1 + _VALUES_AT_ONCE // self.size
        place = np.arange(self.size) - np.repeat(self.alike.cumsum() - self.alike, self.alike)
        chances = [binomial_weights(tied, 0.5, tied) for tied in self.alike.tolist()]
        values, weights = [], []
        for start in progress(range(0, total, rows), "Counting", self.work > QUICK_WORK):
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
