"""The null of a sum of scores: every choice of which m of N real numbers belong to x is equally likely."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..core.rounding import NOISE
from ..core.samples import Array
from .approximations import Normal
from .chance import Chance
from .convolution import MOST_LISTED, MOST_VALUES, VALUE_WORK, Convolved, Weighted, listed_whole
from .distribution import SLACK, Discrete, Pruned
from .enumeration import binomial_weights, n_assignments
from .linear_rank import LinearRank, LinearRankModel
from .model import CALL_WORK, QUICK_WORK, Sampler
from .rank_sum import RankSums
from .ties import TieGroups

_MOST_GROUPS = 5000
_LARGEST_DENOMINATOR = 10**6
_LARGEST_WHOLE_SUM = 1e11


class ScoreSum(LinearRankModel):
    """The sum of the first m of these scores. Sums that differ only by rounding count as equal.

    >>> from nonparam_lib.nulls.score_sum import ScoreSum
    >>> model = ScoreSum([0.1, 0.2, 0.3, 0.0], m=2)
    >>> round(model.exact().at_least(model.observed), 4)  # 4 of the 6 pairs reach 0.1 + 0.2
    0.6667
    """

    equally_likely = "assignments of the scores to x and y"
    limit = "24 + 24 values; ties, unequal sizes and whole-number scores allow more"
    mean: float

    def __init__(self, scores: Array, m: int) -> None:
        scores = np.asarray(scores, dtype=float)
        self.observed, self.scores = _sum_of(scores[:m], 5 * NOISE), np.sort(scores)
        self.size, self.m, self.n = len(scores), m, len(scores) - m
        self.groups = TieGroups.of(self.scores)
        self.mean = m * _sum_of(self.scores, SLACK) / self.size
        # Σ (a − ā)², over all the scores.
        self.squares = self.groups.powers(2)[0] if len(self.groups.counts) > 1 else 0.0
        self.variance = m * self.n * self.squares / (self.size * (self.size - 1))

    def normal(self, continuity: float = 0) -> Normal:
        return Normal(self.mean, self.variance, continuity)

    @cached_property
    def linear(self) -> LinearRank:
        return LinearRank(TieGroups([0, 1], [self.n, self.m]), self.groups, intercept=self.mean)

    @cached_property
    def _denominator(self) -> int | None:
        return _common_denominator(self.groups.levels, self.size)

    @cached_property
    def _whole_sums(self) -> RankSums:
        return RankSums(np.rint(self.scores * self._denominator), self.m, 1)

    @cached_property
    def _subsets(self) -> "SubsetSums":
        return SubsetSums(self.groups, self.m)

    @cached_property
    def _costs(self) -> dict[str, float]:
        """The work of each way to enumerate that could serve. A quick one that lists the whole null is preferred."""
        whole = self._whole_sums.work if self._denominator else math.inf
        if whole <= QUICK_WORK:
            return {"whole": whole}
        if self._subsets.work <= QUICK_WORK:
            return {"halves": self._subsets.work}
        return {"whole": whole, "halves": self._subsets.work, "tables": self.linear.table_work}

    @property
    def work(self) -> float:
        return min(self._costs.values()) if self.variance else 0.0

    def exact(self) -> Discrete:
        arrangements = n_assignments(self.m, self.n)
        if not self.variance:
            return Discrete(lambda: (np.array([self.observed]), np.ones(1)), arrangements)
        way = min(self._costs, key=self._costs.__getitem__)
        if way == "whole":
            return self._from_whole_sums()
        if way == "tables":
            return self.linear.over_tables()
        if self._subsets.outcomes <= MOST_LISTED:
            return listed_whole(self._subsets.halves, arrangements)
        span = math.fsum(self.scores[: self.m]), math.fsum(self.scores[self.n :])
        return Convolved(self._subsets.halves, span, self.mean, self.variance)

    def _from_whole_sums(self) -> Discrete:
        """`RankSums` enumerates the sum of the whole scores, less m(m + 1)/2."""
        known, denominator, least = self._whole_sums.exact(), self._denominator or 1, self.m * (self.m + 1) / 2

        def tails(value: float) -> tuple[float, float]:
            whole = value * denominator
            is_whole = math.isclose(whole, round(whole), rel_tol=1e-13, abs_tol=1e-6)
            return known.tails((round(whole) if is_whole else whole) - least)

        return Pruned(lambda: ((known.support + least) / denominator, known.probabilities), tails, known.arrangements)

    def draw(self, chance: Chance, times: int) -> Array:
        return chance.shuffles(self.scores, times)[:, : self.m].sum(axis=1)

    def samplers(self, observed: float) -> Iterator[Sampler]:
        # Pooling neighbours into bands suits ranks. It would lose the long tail of skewed scores.
        return (sampler for sampler in super().samplers(observed) if not sampler.shortcut)


def _sum_of(scores: Array, noise: float) -> float:
    """Scores that cancel add up to 0, and not to what rounding leaves."""
    total = math.fsum(scores.tolist())
    return total if abs(total) > noise * np.abs(scores).sum() else 0.0


def _common_denominator(levels: Array, size: int) -> int | None:
    """The least number that makes every score whole, if there is a small one."""
    denominator, largest = 1, float(np.abs(levels).max())
    while denominator <= _LARGEST_DENOMINATOR and denominator * largest * size <= _LARGEST_WHOLE_SUM:
        scaled = levels * denominator
        broken = np.flatnonzero(np.abs(scaled - np.rint(scaled)) > 1e-14 * largest * denominator)
        if not len(broken):
            return denominator
        factor = Fraction(scaled[broken[0]]).limit_denominator(10_000).denominator
        if factor == 1:
            return None
        denominator *= factor
    return None


class _Choices(NamedTuple):
    """The ways to choose from some tie groups, in ascending order of the number taken."""

    taken: Array
    sums: Array
    weights: Array

    def joined(self, other: "_Choices", total: int) -> Weighted:
        """Each of these choices with each of the other's that brings the number taken to this total."""
        starts, ends = (other.taken.searchsorted(total - self.taken, side) for side in ("left", "right"))
        lengths = ends - starts
        partners = np.arange(lengths.sum()) + np.repeat(ends - lengths.cumsum(), lengths)
        sums = np.repeat(self.sums, lengths) + other.sums[partners]
        return Weighted(sums, np.repeat(self.weights, lengths) * other.weights[partners])


class SubsetSums:
    """Cuts the tie groups into two halves, and lists the sums within each: 2 × 2²⁰ sums serve for 20 + 20 values.

    The smaller sample is the one chosen. If that is y, x's sum is the total less y's. The weights are binomial, as
    in `TiedSums`.
    """

    def __init__(self, groups: TieGroups, m: int) -> None:
        self.size, self.chosen = groups.size, min(m, groups.size - m)
        self.levels = groups.levels if self.chosen == m else -groups.levels
        self.origin = 0.0 if self.chosen == m else math.fsum(groups.levels.repeat(groups.counts))
        self.counts = groups.counts
        # Taking turns, from the largest group down, keeps the halves about equal.
        order = np.argsort(-self.counts, kind="stable")
        self.first, self.second = order[::2], order[1::2]

    def _possible(self, groups: Array) -> range:
        """How many can be taken from these groups."""
        size = int(self.counts[groups].sum())
        return range(max(0, self.chosen - (self.size - size)), min(size, self.chosen) + 1)

    def _n_choices(self, groups: Array) -> Array:
        """How many different choices from these groups there are, for each number that can be taken."""
        ways = np.zeros(self.chosen + 1)
        ways[0] = 1
        for tied in self.counts[groups].tolist():
            running = ways.cumsum()
            ways = running - np.concatenate([np.zeros(tied + 1), running])[: len(running)]
            if ways.max() > MOST_VALUES:
                return np.array([math.inf])
        return ways[self._possible(groups)]

    @cached_property
    def _sizes(self) -> tuple[Array, Array]:
        return self._n_choices(self.first), self._n_choices(self.second)

    @property
    def outcomes(self) -> float:
        return float(self._sizes[0] @ self._sizes[1][::-1])

    @cached_property
    def work(self) -> float:
        if len(self.counts) > _MOST_GROUPS:
            return math.inf
        values = sum(sizes.sum() for sizes in self._sizes)
        calls = 60 * len(self.counts) + 80 * len(self._possible(self.first))
        return VALUE_WORK * values + CALL_WORK * calls if values <= MOST_VALUES else math.inf

    def _choices(self, groups: Array) -> _Choices:
        possible = self._possible(groups)
        if len(groups) <= 1:
            taken = np.array(possible)
            binomial = binomial_weights(int(self.counts[groups].sum()), self.chosen / self.size, self.chosen)
            return _Choices(taken, taken * self.levels[groups].sum(), binomial[taken])
        larger, smaller = self._choices(groups[::2]), self._choices(groups[1::2])
        sums, weights = zip(*(smaller.joined(larger, total) for total in possible), strict=True)
        return _Choices(np.repeat(possible, [*map(len, sums)]), np.concatenate(sums), np.concatenate(weights))

    def halves(self) -> Iterator[tuple[Weighted, Weighted]]:
        """The sums in each half, for each way to divide the chosen between them. One pair is held at a time."""
        a, b, c, d = (self._choices(half[start::2]) for half in (self.first, self.second) for start in (1, 0))
        for taken in self._possible(self.first):
            first = a.joined(b, taken)
            yield Weighted(first.values + self.origin, first.weights), c.joined(d, self.chosen - taken)
