"""The null of Spearman's rank correlation: every pairing of the x ranks with the y ranks is equally likely.

Here are its enumeration, its draws and its t approximation. Its normal approximation has mean 0 and variance 1/(n − 1).
r_S is a linear rank statistic, so `auto` takes its moments, gamma approximation and quicker draws from linear_rank.py.
"""

import math
from functools import cached_property

import numpy as np
from scipy import special

from ..core.console import progress
from ..core.samples import Array
from .chance import Chance
from .distribution import Continuous, Discrete
from .enumeration import doubled, lattice, n_assignments
from .linear_rank import LinearRank, LinearRankModel
from .model import CALL_WORK, QUICK_WORK
from .ties import TieGroups

_MOST_CELLS = 5e7
_MOST_STATES = 2**19


class Spearman(LinearRankModel):
    """r = intercept + slope × Σ (a − ā)(b − b̄) for mid-ranks a and b, each given in ascending order."""

    equally_likely = "pairings of the ranks"
    limit = "16 pairs"

    def __init__(self, a: Array, b: Array, slope: float, intercept: float = 0) -> None:
        self.a, self.b, self.slope, self.intercept, self.size = a, b, slope, intercept, len(a)
        self.mean = intercept

    @cached_property
    def _whole(self) -> list[tuple[Array, int, int]]:
        """The side taken in turn, then the side with fewer subsets, from which partners are drawn."""
        sides = [lattice(doubled(ranks)) for ranks in (self.a, self.b)]
        return sorted(sides, key=lambda side: -np.log1p(np.unique(side[0], return_counts=True)[1]).sum())

    @cached_property
    def _bounds(self) -> list[tuple[int, int]]:
        """The least and greatest sum of products after each number of pairs."""
        (first, _, _), (second, _, _) = self._whole
        n = self.size
        return [(int(first[:k] @ second[:k][::-1]), int(first[:k] @ second[n - k :])) for k in range(n + 1)]

    @cached_property
    def linear(self) -> LinearRank:
        return LinearRank(TieGroups.of(self.a), TieGroups.of(self.b), self.slope, self.intercept)

    @cached_property
    def work(self) -> float:
        direct = self._subset_work
        return direct if direct <= QUICK_WORK or self.size <= 14 else min(direct, self.linear.table_work)

    @cached_property
    def _subset_work(self) -> float:
        """The work of `_enumerate`: each cell of each table is read, shifted and added, once for each tie group."""
        if self.size > 150:
            return math.inf
        ties = np.unique(self._whole[1][0], return_counts=True)[1]
        if np.prod(ties + 1.0) > _MOST_STATES:
            return math.inf
        subsets = np.ones(1)
        for tied in ties:
            subsets = np.convolve(subsets, np.ones(tied + 1))
        cells = subsets * [high - low + 1 for low, high in self._bounds]
        work = len(ties) * (3 * cells.sum() + 5 * CALL_WORK * self.size)
        return work if cells.max() <= _MOST_CELLS else math.inf

    @property
    def is_quick(self) -> bool:
        return self.size <= 14 or super().is_quick

    def exact(self) -> Discrete:
        if self.work < self._subset_work:
            return self.linear.over_tables()
        return Discrete(self._enumerate, n_assignments(*[1] * min(self.size, 20)))

    def _enumerate(self) -> tuple[Array, Array]:
        """A table of (partners used so far, sum of products), built one pair at a time.

        A subset of the partners is one whole number, whose digits say how many of each tie group it holds. `place` is
        the value of each digit's place.
        """
        (first, a_least, a_step), (second, b_least, b_step) = self._whole
        partners, ties = np.unique(second, return_counts=True)
        place = np.concatenate([[1], np.cumprod(ties + 1)])
        subsets, ways = np.zeros(1, dtype=np.int64), np.ones((1, 1))
        for k in progress(range(self.size), "Enumerating", self.work > QUICK_WORK):
            (old_low, _), (low, high) = self._bounds[k : k + 2]
            free = subsets[:, None] // place[:-1] % (ties + 1) < ties
            following = np.unique((subsets[:, None] + place[:-1])[free])
            more = np.zeros((len(following), high - low + 1))
            for group, partner in enumerate(partners):
                rows = np.flatnonzero(free[:, group])
                shift = old_low + first[k] * partner - low
                start, end = max(0, -shift), min(ways.shape[1], more.shape[1] - shift)
                # In blocks, so that the copies which indexing makes stay in the processor's cache.
                for block in np.array_split(rows, 1 + len(rows) * ways.shape[1] // 30_000):
                    targets = following.searchsorted(subsets[block] + place[group])
                    more[targets, start + shift : end + shift] += ways[block, start:end]
            subsets, ways = following, more
        n, products = self.size, self._bounds[-1][0] + np.arange(ways.shape[1])
        # Four times the centred sum of products, still a whole number.
        centred = a_step * b_step * products - n * (n + 1 - a_least) * (n + 1 - b_least)
        return self.intercept + self.slope * (centred / 4), ways[0]

    def draw(self, chance: Chance, times: int) -> Array:
        middle = (self.size + 1) / 2
        return self.intercept + self.slope * (chance.shuffles(self.b - middle, times) @ (self.a - middle))


class CorrelationT(Continuous):
    """The distribution of r for which t = r √(df / (1 − r²)) has Student's distribution."""

    def __init__(self, df: int) -> None:
        self.df = df

    @property
    def span(self) -> tuple[float, float]:
        reach = min(1.0, 4.5 / math.sqrt(self.df + 1))
        return -reach, reach

    def t(self, r: float) -> float:
        return r * math.sqrt(self.df / (1 - r * r)) if abs(r) < 1 else math.copysign(math.inf, r)

    def tails(self, value: float) -> tuple[float, float]:
        t = self.t(value)
        return float(special.stdtr(self.df, t)), float(special.stdtr(self.df, -t))
