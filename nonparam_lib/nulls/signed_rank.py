"""The null of Wilcoxon's signed-rank statistic: every pattern of signs is equally likely."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.random import RandomState

from ..core.console import progress
from ..core.samples import Array
from .approximations import Fit, Normal, normal_errors
from .chance import Chance
from .distribution import Discrete, Null
from .enumeration import binomial_weights, doubled, merged
from .model import CALL_WORK, QUICK_WORK, STATE_WORK, Model, Sampler
from .ties import TieGroups


class SignedRanks(Model):
    """W, the sum of those ranks that get a plus sign. The ranks come in ascending order."""

    equally_likely = "patterns of signs"
    limit = "2,000 non-zero differences"
    _MOST_TOTAL = 4e7
    _MOST_OUTCOMES = 1.5e7

    def __init__(self, ranks: Array) -> None:
        self.ranks, self.size, self.mean = ranks, len(ranks), float(ranks.sum()) / 2

    @cached_property
    def _whole(self) -> tuple[Array, float]:
        """The ranks as whole multiples of one unit, and that unit."""
        whole = doubled(self.ranks)
        divisor = int(np.gcd.reduce(whole))
        return whole // divisor, divisor / 2

    @cached_property
    def work(self) -> float:
        direct = self._table_work
        if direct <= QUICK_WORK:
            return direct
        ties = TieGroups.of(self.ranks).counts
        outcomes = np.prod(ties + 1.0) if len(ties) < 25 else math.inf
        return min(direct, STATE_WORK * outcomes if outcomes <= self._MOST_OUTCOMES else math.inf)

    @cached_property
    def _table_work(self) -> float:
        if self.size > 100_000:
            return math.inf
        totals = self._whole[0].cumsum(dtype=float)
        return math.inf if totals[-1] > self._MOST_TOTAL else totals.sum() + CALL_WORK * self.size

    def exact(self) -> Discrete:
        if self.work < self._table_work:
            return Discrete(self._by_tie_groups)
        return Discrete(self._enumerate, 2 ** min(self.size, 64), self._tails)

    def _by_tie_groups(self) -> tuple[Array, Array]:
        """The number of plus signs in each tie group is binomial."""
        groups, sums, weights = TieGroups.of(self.ranks), np.zeros(1), np.ones(1)
        for rank, tied in zip(groups.levels, groups.counts.tolist(), strict=True):
            sums = np.add.outer(sums, rank * np.arange(tied + 1)).ravel()
            sums, weights = merged(sums, np.outer(weights, binomial_weights(tied, 0.5, tied)).ravel())
        return sums, weights

    @cached_property
    def _lower_half(self) -> Array:
        return _lower_half_of_subset_sums(self._whole[0], self.work > QUICK_WORK)

    def _enumerate(self) -> tuple[Array, Array]:
        scores, unit = self._whole
        half, total = self._lower_half, int(scores.sum())
        return np.arange(total + 1) * unit, np.concatenate([half, half[: total + 1 - len(half)][::-1]])

    def _tails(self, value: float) -> tuple[float, float]:
        scores, unit = self._whole
        half, total = self._lower_half, int(scores.sum())
        everything = half.sum() + half[: total + 1 - len(half)].sum()

        def at_most(k: int) -> float:
            if k < len(half):
                return half[: max(k + 1, 0)].sum() / everything
            return (half.sum() + half[max(total - k, 0) : total + 1 - len(half)].sum()) / everything

        return at_most(math.floor(value / unit)), at_most(total - math.ceil(value / unit))

    def draw(self, chance: Chance, times: int) -> Array:
        return chance.flips((times, self.size)) @ self.ranks

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        squares = self.ranks**2
        true = Normal(self.ranks.sum() / 2, squares.sum() / 4)
        kurtosis = -2 * (squares @ squares) / squares.sum() ** 2
        # At worst all the ranks are alike, and W moves in steps of one of them. Its tails are never heavy.
        yield Fit(method, usual, normal_errors(usual, true, 0, kurtosis, float(self.ranks[-1])))

    def samplers(self, observed: float) -> Iterator[Sampler]:
        groups, total = TieGroups.of(self.ranks), self.ranks.sum()

        def oriented(sums: Array) -> Array:
            # Changing every sign must mirror the draws, and not change them.
            return sums if 2 * observed >= total else total - sums

        def by_rank(random: RandomState) -> Iterator[Array]:
            while True:
                eights = random.randint(256, size=(1 + 200_000 // groups.size, groups.size // 8 + 1), dtype=np.uint8)
                yield oriented(np.unpackbits(eights, axis=1, count=groups.size) @ self.ranks)

        def by_tie_group(random: RandomState) -> Iterator[Array]:
            while True:
                yield oriented(random.binomial(groups.counts, 0.5, (10_000, len(groups.counts))) @ groups.levels)

        yield Sampler(60 + 4 * groups.size, by_rank)
        yield Sampler(60 + 200 * len(groups.counts), by_tie_group)


def _lower_half_of_subset_sums(scores: Array, long: bool) -> Array:
    """Weights in proportion to the number of subsets with each sum, up to half the total.

    Each score is either left out or added: one shifted addition. Swapping all signs turns a sum s into
    total − s, so only the lower half is kept, and mirrored as far as the next score needs.
    """
    room = int(scores.sum()) // 2 + 1
    ways, spare = np.zeros(room), np.zeros(room)
    ways[0], total = 1.0, 0
    for done, score in enumerate(progress(scores.tolist(), "Enumerating", long), 1):
        known, needed = total // 2 + 1, (total + score) // 2 + 1
        mirrored = min(needed, total + 1)
        ways[known:mirrored] = ways[total + 1 - mirrored : total + 1 - known][::-1]
        unshifted = min(score, needed)
        spare[:unshifted] = ways[:unshifted]
        np.add(ways[unshifted:needed], ways[: needed - unshifted], out=spare[unshifted:needed])
        ways, spare, total = spare, ways, total + score
        if done >= 1000 and done % 250 == 0:
            # 2ⁿ outgrows a float. Weights too small to matter are cleared, as subnormal floats are slow.
            ways[:needed] *= 2.0**-250
            ways[:needed][ways[:needed] < 1e-200] = 0
    return ways
