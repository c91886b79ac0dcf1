"""The nulls of the Kruskal-Wallis H, and of Dunn's difference of two mean ranks.

Every assignment of the ranks to groups of the given sizes is equally likely.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from itertools import accumulate

import numpy as np
from numpy.random import RandomState

from ..core.console import progress
from ..core.samples import Array
from .approximations import (
    DISCRETE,
    SKEWED,
    TINY_P,
    Beta,
    Fit,
    chi_squared_errors,
    discreteness_error,
    far_tail_error,
    judged_quantile,
)
from .chance import Chance, random_subset_work, random_subsets, random_table_work, random_tables
from .distribution import Discrete, Null
from .enumeration import doubled, lattice, log_assignments, merged, n_assignments, over_tables, table_work
from .linear_rank import LinearRank, LinearRankModel
from .model import CALL_WORK, LOG_LARGEST_COUNT, POOLED, QUICK_WORK, STATE_WORK, Model, Sampler
from .ties import TieGroups

_MOST_CELLS = 6e7
_MOST_LISTED = 4e7
_MANY_GROUPS = 20


class KruskalWallis(Model):
    """H = scale × Σ (R − E[R])² / n over the groups. The ranks come in ascending order."""

    equally_likely = "assignments of the ranks to the groups"
    limit = "3 groups of 12, 4 groups of 5, 5 groups of 3 or 7 groups of 2"
    has_sides = False

    def __init__(self, ranks: Array, sizes: Sequence[int], scale: float) -> None:
        self.ranks, self.sizes, self.scale, self.size = ranks, sorted(sizes), scale, len(ranks)
        self._sizes = np.array(self.sizes)

    @cached_property
    def _whole(self) -> tuple[Array, int, int]:
        return lattice(doubled(self.ranks))

    @cached_property
    def _costs(self) -> tuple[float, float]:
        """The work of filling tables of all rank sums, and of listing only the sums that occur."""
        sizes, k = self.sizes, len(self.sizes)
        if self.size > 1100 or k > 30 or log_assignments(*sizes) > LOG_LARGEST_COUNT:
            return math.inf, math.inf
        prefix = np.concatenate([[0.0], self._whole[0].cumsum()])
        cells = np.empty(self.size)
        for seen in range(1, self.size + 1):
            held = np.arange(min(seen, sizes[-2]) + 1)
            widths = prefix[seen] - prefix[seen - held] - prefix[held] + 1
            by_count = reduce(np.convolve, [widths[: size + 1] for size in sizes[:-1]])
            cells[seen - 1] = by_count[max(0, seen - sizes[-1]) : seen + 1].sum()
        table = 2 * k * (cells.sum() + 2 * CALL_WORK * math.prod(size + 1.0 for size in sizes))
        symmetry = math.prod(map(math.factorial, Counter(sizes).values()))
        states = np.minimum(cells / symmetry, math.exp(log_assignments(*sizes)) / symmetry)
        listed = 2 * STATE_WORK * k * states.sum() + 20 * k * CALL_WORK * self.size
        return (
            table if cells.max() <= _MOST_CELLS else math.inf,
            listed if states.max() * k * k <= _MOST_LISTED else math.inf,
        )

    @cached_property
    def scores(self) -> TieGroups:
        return TieGroups.of(self.ranks)

    @cached_property
    def work(self) -> float:
        direct = min(self._costs)
        if direct <= QUICK_WORK:
            return direct
        return min(direct, table_work(self._sizes, self.scores.counts))

    def exact(self) -> Discrete:
        if self.work < min(self._costs):
            return self.over_tables()
        return Discrete(self._enumerate, n_assignments(*self.sizes))

    def _enumerate(self) -> tuple[Array, Array]:
        scores, least, step = self._whole
        table, listed = self._costs
        count = _tabled_sums if table <= listed else _listed_sums
        sums, ways = count(scores.tolist(), self.sizes, self.work > QUICK_WORK)
        multiple = math.lcm(*self.sizes)
        keys = sum(
            (step * column + size * (least - self.size - 1)) ** 2 * (multiple // size)
            for column, size in zip(sums, self.sizes, strict=True)
        )
        keys, ways = merged(np.asarray(keys), ways)
        return keys * (self.scale / (4 * multiple)), ways

    def draw(self, chance: Chance, times: int) -> Array:
        centred = chance.shuffles(self.ranks - (self.size + 1) / 2, times)
        sums = np.add.reduceat(centred, [0, *accumulate(self.sizes[:-1])], axis=1)
        return self.scale * (sums**2 / self.sizes).sum(axis=1)

    @cached_property
    def _shape(self) -> tuple[float, float, float, float]:
        """The scores' variance, and their standardised third, fourth and sixth moments."""
        second, third, fourth, sixth = (total / self.size for total in self.scores.powers(2, 3, 4, 6))
        return second, third / second**1.5, fourth / second**2, sixth / second**3

    @property
    def variance(self) -> float:
        """The exact variance of H when it is corrected for ties."""
        n, k, fourth = self.size, len(self._sizes), self._shape[2]
        if n < 4:
            return 0.0
        kurtosis = ((n + 1) * fourth - 3 * (n - 1)) * (n - 1) / ((n - 2) * (n - 3))
        unevenness = (1 / self._sizes).sum() - (2 * k - 1) / n - (k * k - 1) * (n - 1) / (n * (n + 1))
        return float(2 * (k - 1) * (n - k) / (n + 1) + kurtosis * unevenness)

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        n, k, (spread, third, _, sixth) = self.size, len(self._sizes), self._shape
        inverse, (point, hazard) = float((1 / self._sizes).sum()), judged_quantile(k - 1)
        skews = third**2 * (inverse - k * k / n), third**2 * (inverse - (3 * k - 2) / n)
        squared_span = self.scores.step**2 / (spread * self._sizes[0] * (1 - self._sizes[0] / n))
        errors = chi_squared_errors(k - 1, self.variance - 2 * (k - 1), skews, squared_span)
        correction = self.scale * spread * n / (n - 1)
        errors["it does not allow for the ties"] = hazard * point * (1 / correction - 1)
        smallest = LinearRank(TieGroups([0, 1], [n - self._sizes[0], self._sizes[0]]), self.scores)
        yield Fit(method, usual, errors, far_tail_error(k - 1, observed, *smallest.moments[1:]))
        if k >= _MANY_GROUPS and self.variance > 0:
            # The beta distribution has the right variance. What small groups add to the skewness is left.
            added = (sixth * (1 / self._sizes**2.0).sum() + 10 * third**2 * inverse) / self.variance**1.5
            beta = Beta(correction * (k - 1), correction**2 * self.variance, correction * (n - 1))
            z_squared = (observed / correction - k) ** 2 / k / 2
            far = 0 if beta.at_least(observed) < TINY_P else added * z_squared**1.5 / 6
            yield Fit("beta", beta, {DISCRETE: discreteness_error(k - 1, squared_span), SKEWED: 5 * added}, far)

    def _of_sums(self, sums: Array, scores: TieGroups) -> Array:
        """`sums` has a row for each draw, and is measured from the commonest score."""
        centred = sums - self._sizes * (scores.from_commonest @ scores.counts / self.size)
        return self.scale * (centred**2 @ (1 / self._sizes))

    def over_tables(self) -> Discrete:
        scores = self.scores
        return over_tables(self._sizes, scores.counts, lambda t: self._of_sums((scores.from_commonest @ t).T, scores))

    def samplers(self, observed: float) -> Iterator[Sampler]:
        # Reversing the scale does not change H, so it must not change the draws.
        scores = min(self.scores, -self.scores, key=lambda side: side.counts.tobytes())
        sizes, k, bands = self._sizes, len(self._sizes), scores.in_bands(6)
        work = random_subset_work(self.size, self.size - sizes[-1], 5) + 30 * k
        yield Sampler(work, lambda random: self._assign_scores(scores, random))
        work = random_subset_work(self.size, scores.n_uncommon, 9) + 15 * k
        yield Sampler(work, lambda random: self._assign_groups(scores, random))
        yield Sampler(random_table_work(sizes, scores.counts), lambda random: self._from_tables(scores, random))
        yield Sampler(random_table_work(sizes, bands.counts), lambda random: self._from_tables(bands, random), POOLED)

    def _assign_scores(self, scores: TieGroups, random: RandomState) -> Iterator[Array]:
        """Scores go to every group but the largest, which gets what is left."""
        values, ends = np.repeat(scores.from_commonest, scores.counts), self._sizes[:-1].cumsum()
        total = values.sum()
        for subset in random_subsets(values, int(ends[-1]), random):
            sums = np.add.reduceat(subset, ends - self._sizes[:-1], axis=1)
            yield self._of_sums(np.column_stack([sums, total - sums.sum(axis=1)]), scores)

    def _assign_groups(self, scores: TieGroups, random: RandomState) -> Iterator[Array]:
        """A group goes to each score outside the largest tie group."""
        k, events = len(self._sizes), scores.uncommon
        for subset in random_subsets(np.repeat(np.arange(k), self._sizes), len(events), random):
            for piece in np.array_split(subset, min(len(subset), 1 + len(subset) * k // 500_000)):
                cells = piece + k * np.arange(len(piece))[:, None]
                sums = np.bincount(cells.ravel(), np.tile(events, len(piece)), k * len(piece))
                yield self._of_sums(sums.reshape(-1, k), scores)

    def _from_tables(self, scores: TieGroups, random: RandomState) -> Iterator[Array]:
        """What varies within the bands, if the scores are in bands, is taken as normal."""
        lost = max(0, self.scores.powers(2)[0] - scores.powers(2)[0]) / (self.size - 1)
        for tables in random_tables(self._sizes, scores.counts, random):
            sums = (scores.from_commonest @ tables).T
            if len(scores.counts) < len(self.scores.counts):
                noise = np.sqrt(lost * self._sizes) * random.standard_normal(sums.shape)
                sums += noise - noise.sum(axis=1, keepdims=True) * self._sizes / self.size
            yield self._of_sums(sums, scores)


def _tabled_sums(scores: list[int], sizes: list[int], long: bool) -> tuple[list[Array], Array]:
    """For each number of ranks assigned to each group, a table with one axis for every group but the last."""
    prefix, axes = [0, *accumulate(scores)], len(sizes) - 1
    tables = {(0,) * len(sizes): np.ones((1,) * axes)}
    for seen, score in enumerate(progress(scores, "Enumerating", long), 1):
        widths = [prefix[seen] - prefix[seen - held] - prefix[held] + 1 for held in range(seen + 1)]
        following: dict[tuple[int, ...], Array] = {}
        while tables:
            counts, ways = tables.popitem()
            unmoved = [slice(width) for width in ways.shape]
            for group, held in enumerate(counts):
                if held == sizes[group]:
                    continue
                more = (*counts[:group], held + 1, *counts[group + 1 :])
                if more not in following:
                    following[more] = np.zeros([widths[count] for count in more[:-1]])
                place = unmoved.copy()
                if group < axes:
                    shift = score - scores[held]
                    place[group] = slice(shift, shift + ways.shape[group])
                target = following[more][tuple(place)]
                target += ways
        tables = following
    ways = tables[tuple(sizes)]
    reached = np.nonzero(ways)
    sums = [offsets.astype(np.int64) + prefix[size] for offsets, size in zip(reached, sizes, strict=False)]
    return [*sums, prefix[-1] - np.sum(sums, axis=0)], ways[reached]


def _listed_sums(scores: list[int], sizes: list[int], long: bool) -> tuple[list[Array], Array]:
    """A list of states, for many small groups. KruskalWallis of one size are alike, so they are kept sorted."""
    base = sum(scores) + 1
    full = np.array(sizes) * base
    states, ways = np.zeros((1, len(sizes)), dtype=np.int32), np.ones(1)
    for score in progress(scores, "Enumerating", long):
        state, group = np.nonzero(states < full)
        states, ways = states[state], ways[state]
        states[np.arange(len(states)), group] += base + score
        for size in set(sizes):
            states[:, sizes.index(size) : sizes.index(size) + sizes.count(size)].sort(axis=1)
        order = np.lexsort(states[:, 1:].T)
        states = states[order]
        firsts = np.flatnonzero(np.concatenate([[True], (states[1:] != states[:-1]).any(axis=1)]))
        states, ways = states[firsts], np.add.reduceat(ways[order], firsts)
    return list((states % base).astype(np.int64).T), ways


class Dunn(LinearRankModel):
    """The mean rank of a group of `first` values, minus that of a group of `second`."""

    equally_likely = "assignments of the ranks to the groups"
    limit = "a few tie groups"

    def __init__(self, ranks: TieGroups, first: int, second: int) -> None:
        self.ranks, self.first, self.second, self.size = ranks, first, second, ranks.size

    @cached_property
    def linear(self) -> LinearRank:
        first, second = self.first, self.second
        sides = {-1 / second: second, 0: self.size - first - second, 1 / first: first}
        sides = {weight: count for weight, count in sides.items() if count}
        return LinearRank(TieGroups(list(sides), list(sides.values())), self.ranks)

    @property
    def moments(self) -> tuple[float, float, float]:
        """The variance, skewness and excess kurtosis."""
        return self.linear.moments

    @property
    def work(self) -> float:
        return self.linear.table_work

    def exact(self) -> Discrete:
        return self.linear.over_tables()

    def draw(self, chance: Chance, times: int) -> Array:
        permuted = chance.shuffles(self.ranks.levels.repeat(self.ranks.counts), times)
        return permuted[:, : self.first].mean(axis=1) - permuted[:, -self.second :].mean(axis=1)

    def understatement(self, difference: float) -> float:
        """An estimate, on the high side, of the logarithm of the true p over the normal one."""
        variance, skewness, kurtosis = self.linear.moments
        z = abs(difference) / math.sqrt(variance)
        step = self.linear.step / math.sqrt(variance)
        return (1 + z) * (abs(skewness) * (1 + z * z) / 6 + max(0, kurtosis) * (1 + z**3) / 24 + step / 2)
