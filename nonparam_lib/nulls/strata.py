"""The null of a sum over strata, with the labels x and y permuted within each: Mantel-Haenszel and van Elteren.

The strata are independent, so the null of the sum is the convolution of theirs.
"""

import math
from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState

from ..core.samples import Array
from .approximations import Fit, Normal
from .chance import Chance
from .contingency import Hypergeometric
from .convolution import MOST_LISTED, MOST_VALUES, VALUE_WORK, Convolved, Weighted, listed_whole
from .distribution import Discrete, Null
from .enumeration import n_assignments
from .linear_rank import LinearRank, central_moments, fits_by_moments
from .model import CALL_WORK, QUICK_WORK, Model, Sampler
from .rank_sum import RankSums
from .ties import TieGroups

_MOST_KINDS = 3000
_MOST_CELLS = MOST_VALUES / 2
# Weights add up to this, and those below its reciprocal are dropped. Their products then stay within a float.
_TOTAL_WEIGHT = 1e150
_WORK_PER_KIND = 4e5
_LOOK_UP_WORK = 100
_LONGEST_LOOK_UP = 2000
_BATCH = 20_000


class StratifiedSum(Model):
    """The sum, over the strata, of x's whole-number scores divided by the stratum's denominator.

    `stratum`, `scores`, `from_x` and `from_y` have an entry for each tie group, in ascending order of stratum and
    then of score. `denominators` has one for each stratum, and so have `sums`, `means` and `variances`.
    """

    equally_likely = "assignments to the two groups within the strata"
    limit = "20 strata of 50 + 50 if they have one size, or 6 of about 10 + 10 if all their sizes differ"
    draws_at_once = 50 * _BATCH
    mean: float

    def __init__(self, stratum: Array, scores: Array, from_x: Array, from_y: Array, denominators: Array) -> None:
        is_held = from_x + from_y > 0
        self._stratum, self._scores, self._counts = stratum[is_held], scores[is_held], (from_x + from_y)[is_held]
        self._denominators, from_x = denominators, from_x[is_held]
        self.m, self.N = self._totals(from_x), self._totals(self._counts)
        self.size = int(self.N.sum())
        self.is_informative = (self.m > 0) & (self.m < self.N) & (self._totals(np.ones(len(from_x))) > 1)

        mean_scores = self._totals(self._counts * 1.0 * self._scores) / np.maximum(self.N, 1)
        self.sums = self._totals(from_x * 1.0 * self._scores) / denominators
        self.means = np.where(self.is_informative, self.m * mean_scores / denominators, self.sums)
        self._moments = self._central_moments((self._scores - mean_scores[self._stratum]) / denominators[self._stratum])
        self.variances = self._moments[0]
        self.observed, self.mean, self.variance = map(math.fsum, (self.sums, self.means, self.variances))

    def _totals(self, values: Array) -> Array:
        return np.bincount(self._stratum, values, len(self._denominators))

    def _central_moments(self, centred: Array) -> list[Array]:
        N = np.maximum(self.N, 2)
        p, q = self.m / N, (N - self.m) / N
        of_labels = [N * (p * q**power + q * (-p) ** power) for power in (2, 3, 4)]
        of_scores = [self._totals(self._counts * centred**power) for power in (2, 3, 4)]
        return [np.where(self.is_informative, moment, 0.0) for moment in central_moments(N, of_labels, of_scores)]

    def normal(self, continuity: float) -> Normal:
        return Normal(self.mean, self.variance, continuity)

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        """The cumulants of independent parts add."""
        second, third, fourth = self._moments
        skewness, kurtosis = third.sum() / self.variance**1.5, (fourth - 3 * second**2).sum() / self.variance**2
        is_within = (np.diff(self._stratum) == 0) & self.is_informative[self._stratum[1:]]
        gaps = np.diff(self._scores) / self._denominators[self._stratum[1:]]
        step = float(gaps[is_within].max())
        return fits_by_moments(self.mean, (self.variance, skewness, kurtosis), step, method, usual, observed)

    @cached_property
    def _kinds(self) -> list[tuple["_Kind", int]]:
        """Each distinct informative stratum, and how often it comes, in an order that the data's does not affect."""
        edges = self._stratum.searchsorted(np.arange(len(self.N) + 1)).tolist()
        scores, counts = self._scores.tolist(), self._counts.tolist()
        kinds = Counter(
            _Kind(int(self._denominators[k]), tuple(scores[start:end]), tuple(counts[start:end]), int(self.m[k]))
            for k, (start, end) in enumerate(pairwise(edges))
            if self.is_informative[k]
        )
        return sorted(kinds.items())

    @cached_property
    def _halves(self) -> tuple["_Part", "_Part"]:
        """Strata with one denominator share a lattice, and are convolved first. Each result joins the smaller half."""
        alike = defaultdict(list)
        for kind, times in self._kinds:
            alike[kind.denominator].append(_repeated(_Single(kind), times))
        first: _Part = _Nothing()
        second: _Part = _Nothing()
        for part in sorted(map(_convolved, alike.values()), key=lambda part: -part.size):
            with_first, with_second = _Sum(first, part), _Sum(second, part)
            if with_first.size + second.size <= first.size + with_second.size:
                first = with_first
            else:
                second = with_second
        return first, second

    @cached_property
    def work(self) -> float:
        if not self.variance:
            return 0.0
        if sum(len(kind.counts) > 2 for kind, _ in self._kinds) > _MOST_KINDS:
            return math.inf
        return sum(half.work + VALUE_WORK * half.size for half in self._halves)

    @property
    def is_quick(self) -> bool:
        """Thousands of distinct strata make draws slow too. If no approximation suits them, it is better to wait."""
        if self.work <= QUICK_WORK:
            return True
        is_affordable = self.work <= QUICK_WORK + _WORK_PER_KIND * len(self._kinds)
        return is_affordable and not any(fit.is_good for fit in self.fits("normal", self.normal(0), self.observed))

    @property
    def _arrangements(self) -> int | None:
        total = 1
        for kind, times in self._kinds:
            total *= (n_assignments(kind.m, sum(kind.counts) - kind.m) or 10**13) ** min(times, 50)
            if total >= 10**13:
                return None
        return total

    def exact(self) -> Discrete:
        fixed = self.sums[~self.is_informative].tolist()
        least = math.fsum([*fixed, *(times * kind.extremes[0] / kind.denominator for kind, times in self._kinds)])
        first, second = self._halves
        whole = _Sum(first, second)
        if whole.size <= MOST_LISTED and whole.own_work <= QUICK_WORK / 3:
            first, second = whole, _Nothing()
        pair = Weighted(least + first.listed.values, first.listed.weights), second.listed
        if second.size == 1:
            return listed_whole(partial(iter, [pair]), self._arrangements)
        return Convolved(partial(iter, [pair]), (least, least + whole.span), self.mean, self.variance)

    def draw(self, chance: Chance, times: int) -> Array:
        return self._drawn(RandomState(int(chance.picks(2**31 - 1, 1)[0])), times)

    def samplers(self, observed: float) -> Iterator[Sampler]:
        def batches(random: RandomState) -> Iterator[Array]:
            while True:
                yield self._drawn(random, _BATCH)

        yield Sampler(sum(sampler.work for sampler in self._stratum_samplers[0]), batches)

    def _drawn(self, random: RandomState, times: int) -> Array:
        samplers, sign = self._stratum_samplers
        deviations = np.zeros(times)
        for sampler in samplers:
            deviations += _first(times, sampler.batches(random))
        return self.mean + sign * deviations

    @cached_property
    def _stratum_samplers(self) -> tuple[list[Sampler], int]:
        """They draw deviations from the mean, to be added with this sign. Swapping x and y changes only the sign."""
        swapped = sorted((kind._replace(m=sum(kind.counts) - kind.m), times) for kind, times in self._kinds)
        is_swapped = swapped < self._kinds or (swapped == self._kinds and self.observed < self.mean)
        return (_samplers_of(swapped), -1) if is_swapped else (_samplers_of(self._kinds), 1)


class _Kind(NamedTuple):
    """A stratum's whole-number scores as tie groups, and how many of them belong to x."""

    denominator: int
    scores: tuple[int, ...]
    counts: tuple[int, ...]
    m: int

    @property
    def extremes(self) -> tuple[int, int]:
        """The least and the greatest sum of m scores."""
        groups = list(zip(self.scores, self.counts, strict=True))
        return _sum_of_first(self.m, groups), _sum_of_first(self.m, reversed(groups))


def _sum_of_first(m: int, groups: Iterable[tuple[int, int]]) -> int:
    total = 0
    for score, count in groups:
        total, m = total + score * min(count, m), m - min(count, m)
    return total


class _Part(ABC):
    """Some strata's sum, less its least value. What it would cost is known before it is listed.

    Its values are multiples of `unit`, up to `span`. At most `size` of them are likely enough to be held in a float.
    """

    unit: Fraction
    span: float
    variance: float
    size: float
    work: float

    @property
    @abstractmethod
    def listed(self) -> Weighted: ...

    def cells(self, unit: Fraction) -> float:
        """How many points of this lattice those values reach across."""
        if not self.span:
            return 1.0
        reach = min(self.span, 76 * math.sqrt(self.variance) + 400 * float(self.unit))
        return reach / max(float(unit), 1e-30) + 1


class _Nothing(_Part):
    unit, span, variance, size, work = Fraction(0), 0.0, 0.0, 1.0, 0.0
    listed = Weighted(np.zeros(1), np.full(1, _TOTAL_WEIGHT))


class _Single(_Part):
    """One stratum. With two tie groups, the number that x takes from the upper is hypergeometric."""

    def __init__(self, kind: _Kind) -> None:
        self.kind, (self.least, greatest) = kind, kind.extremes
        self.unit = Fraction(math.gcd(*(high - low for low, high in pairwise(kind.scores))), kind.denominator)
        self.span = (greatest - self.least) / kind.denominator
        if len(kind.counts) == 2:
            self._model: Hypergeometric | RankSums = Hypergeometric(kind.m, kind.counts[1], sum(kind.counts))
            self.variance = self._model.variance * float(self.unit) ** 2
            self.size = self.cells(self.unit)
            self.work = 50 * (CALL_WORK + self.size)
        else:
            scores, n = np.repeat(np.array(kind.scores, dtype=float), kind.counts), sum(kind.counts) - kind.m
            self._model = RankSums(scores, kind.m, 1)
            self.variance = kind.m * n * float(scores.var()) / (len(scores) - 1) / kind.denominator**2
            self.size = min(self.cells(self.unit), _most_choices(kind))
            self.work = 100 * CALL_WORK + self._model.listing_work

    @cached_property
    def listed(self) -> Weighted:
        m, (lowest, second, *_) = self.kind.m, self.kind.scores
        if isinstance(self._model, Hypergeometric):
            null = self._model.exact()
            sums = m * lowest + (second - lowest) * null.support
        else:
            null = self._model.listed()
            sums = null.support + m * (m + 1) / 2
        return Weighted((sums - self.least) / self.kind.denominator, null.probabilities * _TOTAL_WEIGHT)


def _most_choices(kind: _Kind) -> float:
    """The number taken from the largest tie group is settled by the others."""
    return math.exp(min(100, sum(math.log1p(count) for count in sorted(kind.counts)[:-1])))


class _Sum(_Part):
    """The sum of two independent parts: convolved on the lattice that they share, or if that is too fine, listed."""

    def __init__(self, first: _Part, second: _Part) -> None:
        self.short, self.long = sorted((first, second), key=lambda part: part.size)
        self.unit = _common_unit(first.unit, second.unit)
        self.span, self.variance = first.span + second.span, first.variance + second.variance
        pairs, cells = min(first.size * second.size, 1e30), self.cells(self.unit)
        costs = {"listed": 20 * pairs if pairs <= _MOST_CELLS else math.inf}
        if cells <= min(_MOST_CELLS, 10 * pairs):
            long_cells = self.long.cells(self.unit)
            costs = {
                "convolved": self.short.cells(self.unit) * long_cells + 40 * cells,
                "shifted": self.short.size * (3 * long_cells + CALL_WORK) + 40 * cells,
            }
        self.way = min(costs, key=costs.__getitem__)
        self.size = pairs if self.way == "listed" else min(pairs, cells)
        self.own_work = costs[self.way] + 40 * CALL_WORK
        self.work = self.own_work + first.work + (second.work if second is not first else 0)

    @cached_property
    def listed(self) -> Weighted:
        short, long = self.short.listed, self.long.listed
        values, weights = short.plus(long) if self.way == "listed" else self._on_lattice(short, long)
        is_held = weights > 1
        return Weighted(values[is_held], weights[is_held] / _TOTAL_WEIGHT)

    def _on_lattice(self, short: Weighted, long: Weighted) -> Weighted:
        step = float(self.unit) or 1.0
        shifts, places = (np.rint(part.values / step).astype(np.int64) for part in (short, long))
        start, shifts = shifts.min() + places.min(), shifts - shifts.min()
        spread_out = np.bincount(places - places.min(), long.weights)
        if self.way == "convolved":
            weights = np.convolve(spread_out, np.bincount(shifts, short.weights))
        else:
            weights = np.zeros(len(spread_out) + shifts.max())
            for shift, weight in zip(shifts.tolist(), short.weights.tolist(), strict=True):
                weights[shift : shift + len(spread_out)] += weight * spread_out
        return Weighted((start + np.arange(len(weights))) * step, weights)


def _common_unit(first: Fraction, second: Fraction) -> Fraction:
    return Fraction(math.gcd(first.numerator, second.numerator), math.lcm(first.denominator, second.denominator))


def _repeated(part: _Part, times: int) -> _Part:
    """The sum of so many independent copies, by repeated doubling."""
    if times == 1:
        return part
    half = _repeated(part, times // 2)
    return _Sum(_Sum(half, half), part) if times % 2 else _Sum(half, half)


def _convolved(parts: Sequence[_Part]) -> _Part:
    return parts[0] if len(parts) == 1 else _Sum(_convolved(parts[::2]), _convolved(parts[1::2]))


def _samplers_of(kinds: Sequence[tuple[_Kind, int]]) -> list[Sampler]:
    """Strata whose exact null is quick to list are looked up in it, several at a time. The others are permuted."""
    affordable, permuted = QUICK_WORK / min(len(kinds) + 1, 1000), []
    parts: list[_Part] = [_Nothing()]
    for kind, times in kinds:
        single = _Single(kind)
        together = _repeated(single, times)
        if together.work > affordable * times and len(kind.counts) == 2:
            parts += [single] * times
        elif together.work > affordable * times:
            permuted += [_permuting(kind)] * times
        elif together.size * parts[-1].size <= _LONGEST_LOOK_UP:
            parts[-1] = _Sum(parts[-1], together)
        else:
            parts.append(together)
    return [*(Sampler(_LOOK_UP_WORK, partial(_looked_up, part.listed)) for part in parts), *permuted]


def _permuting(kind: _Kind) -> Sampler:
    labels = TieGroups([0, 1], [sum(kind.counts) - kind.m, kind.m])
    samplers = LinearRank(labels, TieGroups(kind.scores, kind.counts), 1 / kind.denominator).samplers(1)
    return min(samplers, key=lambda sampler: (bool(sampler.shortcut), sampler.work))


def _looked_up(null: Weighted, random: RandomState) -> Iterator[Array]:
    probabilities = null.weights / null.weights.sum()
    deviations, edges = null.values - null.values @ probabilities, probabilities.cumsum()[:-1]
    while True:
        yield deviations[edges.searchsorted(random.random_sample(_BATCH))]


def _first(times: int, batches: Iterator[Array]) -> Array:
    drawn: list[Array] = []
    left = times
    while left > 0:
        drawn.append(next(batches))
        left -= len(drawn[-1])
    return np.concatenate(drawn)[:times]
