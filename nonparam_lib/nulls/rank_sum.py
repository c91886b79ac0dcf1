"""The null of the Wilcoxon-Mann-Whitney rank sum: every choice of which m scores belong to x is equally likely."""

import math
from functools import cached_property
from itertools import accumulate

import numpy as np

from ..core.console import progress
from ..core.samples import Array
from .approximations import Normal
from .chance import Chance
from .distribution import Discrete, Pruned
from .enumeration import binomial_weights, in_whole_ways, lattice, log_assignments, merged, n_assignments
from .linear_rank import LinearRank, LinearRankModel
from .model import CALL_WORK, LOG_LARGEST_COUNT, QUICK_WORK, STATE_WORK
from .ties import TieGroups

_MOST_CELLS = 1e8
# Past this many chosen, the product formula for untied ranks begins to lose digits.
_FEW_CHOSEN = 25
_MOST_STATES = 1.5e7
_MOST_SUMS = 2e7
# In the listed null of a long enumeration, outcomes this much less likely than the likeliest are left out.
_NEGLIGIBLE = 1e-14


class RankSums(LinearRankModel):
    """U_X = (sum of x's scores) − m(m + 1)/2. Each score times `denominator` is a whole number."""

    equally_likely = "assignments of the ranks to x and y"

    def __init__(self, ascending_scores: Array, m: int, denominator: int = 2) -> None:
        self.scores, self.m, self.denominator = ascending_scores, m, denominator
        self.size = len(ascending_scores)
        self.chosen, self.mean = min(m, self.size - m), m * (self.size - m) / 2
        self.limit = "300 + 300 values, or 1,000 + 1,000 on a five-point scale"
        if denominator > 2:
            self.limit += ", and fewer when ties make ranks into thirds, fifths and so on, as they do here"

    def on_grid(self, total: float) -> float:
        """A sum of scores, without the rounding noise that adding thirds and fifths leaves."""
        return round(total * self.denominator) / self.denominator if self.denominator < 1e11 else total

    @cached_property
    def _whole(self) -> tuple[Array, int, int]:
        """Ascending whole scores, with which denominator × U_X = origin + step × (sum of those chosen).

        The smaller sample is the one chosen. If that is y, its scores count against U_X.
        """
        whole = np.rint(self.scores * self.denominator).astype(np.int64)
        origin = -self.denominator * self.m * (self.m + 1) // 2
        if self.chosen < self.m:
            origin, whole = origin + int(whole.sum()), -whole[::-1]
        scores, least, step = lattice(whole)
        return scores, origin + self.chosen * least, step

    @cached_property
    def _groups(self) -> TieGroups:
        return TieGroups.of(self.scores)

    @cached_property
    def linear(self) -> LinearRank:
        m, n = self.m, self.size - self.m
        return LinearRank(TieGroups([0, 1], [n, m]), self._groups, intercept=m * n / 2)

    @cached_property
    def _tied(self) -> "TiedSums":
        return TiedSums(*np.unique(self._whole[0], return_counts=True), self.chosen)

    @cached_property
    def _costs(self) -> dict[str, float]:
        """The work of each way to enumerate that could serve."""
        k, rest, costs = self.chosen, self.size - self.chosen, {}
        if self.denominator * self.size * k > (1e13 if self.denominator <= 2 else 1e11):
            return {"table": math.inf}
        if log_assignments(k, rest) <= LOG_LARGEST_COUNT:
            scores = self._whole[0]
            cells = float(((scores[rest:] - scores[:k]).cumsum() + 1.0).sum())
            costs["table"] = rest * (cells / 2 + k * CALL_WORK) if cells <= _MOST_CELLS else math.inf
            if costs["table"] <= 1e6:
                return costs
            if costs["table"] > QUICK_WORK and k <= _FEW_CHOSEN and (np.diff(scores) == 1).all():
                costs["untied"] = 5.0 * k * k * rest + 40 * k * rest if k * rest <= _MOST_CELLS / 4 else math.inf
        if len(self._groups.counts) <= 2000:
            costs["listed"] = self._tied.listing_work
            if min(costs.values()) > QUICK_WORK:
                costs["paired"] = self._tied.pairing_work
        return costs or {"table": math.inf}

    @property
    def work(self) -> float:
        return min(self._costs.values())

    def exact(self) -> Discrete:
        return self._enumerated(min(self._costs, key=self._costs.__getitem__))

    @property
    def _listing_way(self) -> str:
        return min((way for way in self._costs if way != "paired"), key=self._costs.__getitem__)

    @property
    def listing_work(self) -> float:
        """Listing the whole table is about three times the work of one tail."""
        return self._costs[self._listing_way] * (3 if self._listing_way == "table" else 1)

    def listed(self) -> Discrete:
        """The exact null, with even its rarest values listed."""
        return self._enumerated(self._listing_way)

    def _enumerated(self, way: str) -> Discrete:
        arrangements = n_assignments(self.m, self.size - self.m)
        if way == "table":
            return Discrete(self._enumerate, arrangements, self._tails if self.size > 12 else None)
        if way == "untied":
            return Discrete(lambda: self._as_u(*_untied_sums(self.chosen, self.size - self.chosen)), arrangements)
        if way == "listed":
            return Discrete(lambda: self._as_u(*in_whole_ways(self._tied.listed(), arrangements)), arrangements)
        return Pruned(lambda: self._as_u(*self._tied.likely()), lambda u: self._tied.tails(*self._bounds(u)))

    def _bounds(self, value: float) -> tuple[int, int]:
        """The whole sums that stand for "at most" and "at least" this U_X."""
        _, origin, step = self._whole
        target = (value * self.denominator - origin) / step
        return math.floor(target + 1e-4), math.ceil(target - 1e-4)

    def _as_u(self, sums: Array, ways: Array) -> tuple[Array, Array]:
        _, origin, step = self._whole
        return (origin + step * sums.astype(np.int64)) / self.denominator, ways

    def _table(self, scores: Array) -> dict[int, tuple[int, Array]]:
        return _sums_by_count(scores.tolist(), self.chosen, self.size - self.chosen, self.work > QUICK_WORK)

    def _enumerate(self) -> tuple[Array, Array]:
        least, ways = self._table(self._whole[0])[self.chosen]
        return self._as_u(least + np.arange(len(ways)), ways)

    @cached_property
    def _halves(self) -> tuple[dict[int, tuple[int, Array]], ...]:
        scores, half = self._whole[0], self.size // 2
        low, high = scores[:half], scores[half:]
        low_table = self._table(low)
        if len(low) == len(high) and np.array_equal(low + high[0], high):
            return low_table, {j: (s + j * int(high[0]), ways) for j, (s, ways) in low_table.items()}
        return low_table, self._table(high)

    def _tails(self, value: float) -> tuple[float, float]:
        """Enumerate each half of the scores alone and join them, which is about a third of the work."""
        at_most, at_least = self._bounds(value)
        low_table, high_table = self._halves
        sums = np.zeros(3)
        for j, (low_least, low) in low_table.items():
            if self.chosen - j in high_table:
                high_least, high = high_table[self.chosen - j]
                sums += _joined_tails(low, high, at_most - low_least - high_least, at_least - low_least - high_least)
        return sums[0] / sums[2], sums[1] / sums[2]

    def draw(self, chance: Chance, times: int) -> Array:
        return chance.shuffles(self.scores, times)[:, : self.m].sum(axis=1) - self.m * (self.m + 1) / 2


def _sums_by_count(scores: list[int], most_in: int, most_out: int, long: bool) -> dict[int, tuple[int, Array]]:
    """For each number j of scores chosen: the least sum, and the ways to reach each sum from there up.

    Choosing j is leaving out the rest, so the rows past half of the scores seen are mirror images, and are
    not computed.
    """
    size = len(scores)
    prefix = [0, *accumulate(scores)]

    def width(j: int, seen: int) -> int:
        return prefix[seen] - prefix[seen - j] - prefix[j] + 1

    rows = [np.zeros(width(j, min(size, j + most_out))) for j in range(min(most_in, size // 2) + 1)]
    rows[0][0] = 1
    for seen in progress(range(size), "Enumerating", long):
        score, top, highest = scores[seen], prefix[seen] + 1, min((seen + 1) // 2, most_in)
        if 2 * highest > seen:
            reach = width(highest, seen)
            rows[highest][:reach] = rows[highest - 1][:reach][::-1]
        for j in range(highest - 1, max(0, seen - most_out) - 1, -1):
            reach, shift = top - prefix[seen - j] - prefix[j], score - scores[j]
            target = rows[j + 1][shift : shift + reach]
            target += rows[j][:reach]
    counts = range(max(0, size - most_out), min(size, most_in) + 1)
    return {j: (prefix[j], rows[j] if j < len(rows) else rows[size - j][::-1]) for j in counts}


def _joined_tails(first: Array, second: Array, at_most: int, at_least: int) -> Array:
    """The sums of first[i] × second[j] over i + j ≤ at_most, over i + j ≥ at_least, and over everything."""
    most, total = len(first) + len(second) - 2, first.sum() * second.sum()
    return np.array(
        [_pairs_up_to(first, second, at_most), _pairs_up_to(first[::-1], second[::-1], most - at_least), total]
    )


def _pairs_up_to(first: Array, second: Array, limit: int) -> float:
    if limit < 0:
        return 0.0
    start, end = max(0, limit - len(second) + 1), min(len(first), limit + 1)
    whole = first[:start].sum() * second.sum() if start else 0.0
    if start >= end:
        return whole
    # Only the stretch of `second` that the limit cuts through needs a running total.
    running = second[limit - end + 1 : limit - start + 1].cumsum() + second[: limit - end + 1].sum()
    return whole + first[start:end] @ running[::-1]


def _untied_sums(chosen: int, rest: int) -> tuple[Array, Array]:
    """The ways are the coefficients of Π (1 − q^(rest + i)) / (1 − q^i). They are symmetric, so half are found."""
    total = chosen * rest
    ways = np.zeros(total // 2 + 1)
    ways[0] = 1
    for i in range(1, chosen + 1):
        ways = np.pad(ways, (0, -len(ways) % i)).reshape(-1, i).cumsum(axis=0).ravel()[: len(ways)]
        ways[rest + i :] -= ways[: max(0, len(ways) - rest - i)].copy()
    ways = np.concatenate([ways, ways[: total + 1 - len(ways)][::-1]])
    return chosen * (chosen - 1) // 2 + np.arange(total + 1, dtype=np.int64), ways


class TiedSums:
    """The sum of some whole-number scores chosen at random, enumerated a tie group at a time.

    `levels` are the distinct scores, from 0 up, and `counts` how many hold each.

    Give every score the same probability of being chosen, and the numbers taken from the tie groups are independent
    binomials. Keeping only the outcomes that take the right number in all makes every choice equally likely. These
    weights stay within a float at any size, where counts of choices would not.
    """

    def __init__(self, levels: Array, counts: Array, chosen: int) -> None:
        # The largest group comes last, where its number is settled by all the others.
        order = np.argsort(counts, kind="stable")
        self.levels, self.counts, self.chosen = levels[order], counts[order].astype(np.int64), chosen
        self.size, self.base = int(counts.sum()), int(levels.max()) * chosen + 1
        self.choices = np.minimum(self.counts, chosen) + 1.0

    @cached_property
    def _states(self) -> Array:
        """At most how many pairs of a number taken and a sum there are before each group."""
        reach = np.maximum.accumulate(self.levels) - np.minimum.accumulate(self.levels)
        taken = np.minimum(self.counts.cumsum(), self.chosen) + 1.0
        bounds = np.minimum(np.log(self.choices).cumsum(), np.log(taken * (taken * reach / 2 + 1)))
        return np.exp(np.concatenate([[0], bounds[:-1]]))

    @cached_property
    def listing_work(self) -> float:
        if self.base * (self.chosen + 1) >= 2**62 or len(self.counts) > 2000:
            return math.inf
        states = (self._states * self.choices)[:-1]
        work = STATE_WORK * states.sum() + 20 * CALL_WORK * len(states)
        return work if states.max(initial=0) <= _MOST_STATES else math.inf

    @cached_property
    def pairing_work(self) -> float:
        """The work if the two largest groups are taken together, and the third is gone through in a loop."""
        if not 3 <= len(self.counts) <= 12 or self.base > _MOST_SUMS:
            return math.inf
        listed, pairs = (self._states * self.choices)[:-3], self.choices[-2] * (self.chosen + 1)
        if max(listed.max(initial=0), pairs) > _MOST_STATES:
            return math.inf
        return STATE_WORK * (listed.sum() + pairs) + 150 * self._states[-3] * self.choices[-3] + 20 * self.base

    def _weights(self, group: int) -> Array:
        return binomial_weights(int(self.counts[group]), self.chosen / self.size, self.chosen)

    def _listed(self, groups: int) -> tuple[Array, Array, Array]:
        """The number taken, the sum and the weight of each distinct outcome in the first so many groups."""
        keys, weights, left = np.zeros(1, dtype=np.int64), np.ones(1), self.size
        for group in range(groups):
            left -= self.counts[group]
            chances = self._weights(group)
            counts = keys[:, None] // self.base + np.arange(len(chances))
            state, take = np.nonzero((counts <= self.chosen) & (counts + left >= self.chosen))
            take = take.astype(np.int64)
            keys, weights = merged(
                keys[state] + take * (self.base + self.levels[group]), weights[state] * chances[take]
            )
        return keys // self.base, keys % self.base, weights

    def listed(self) -> tuple[Array, Array]:
        """Every possible sum, and its weight."""
        taken, sums, weights = self._listed(len(self.counts) - 1)
        rest = self.chosen - taken
        return merged(sums + rest * self.levels[-1], weights * self._weights(-1)[rest])

    @cached_property
    def _pair(self) -> tuple[Array, int, int]:
        """weights[c, j] for c from the two largest groups, j being from the second largest; its score; the other's."""
        second, largest = self._weights(-2), np.append(self._weights(-1), 0)
        rest = np.arange(self.chosen + 1)[:, None] - np.arange(len(second))
        return second * largest[rest.clip(-1, len(largest) - 1)], int(self.levels[-2]), int(self.levels[-1])

    def tails(self, at_most: int, at_least: int) -> tuple[float, float]:
        """Within the pair the sum moves steadily with j, so each tail there is read from a running total."""
        pair, second, largest = self._pair
        rising = np.pad(pair.cumsum(axis=1), ((0, 0), (1, 0))).ravel()
        falling = np.pad(pair[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1))).ravel()
        taken, sums, weights = self._listed(len(self.counts) - 3)
        step, width, totals = second - largest, pair.shape[1], np.zeros(3)
        up_to, from_on = (at_most, at_least) if step > 0 else (at_least, at_most)
        chances = self._weights(-3)
        for third in progress(range(len(chances)), "Enumerating", self.pairing_work > QUICK_WORK):
            fits = slice(taken.searchsorted(self.chosen - third, "right"))
            rest = self.chosen - third - taken[fits]
            start, row = sums[fits] + third * self.levels[-3] + rest * largest, rest * (width + 1)
            first = rising[row + ((up_to - start) // step + 1).clip(0, width)]
            last = falling[row + (-((start - from_on) // step)).clip(0, width)]
            totals += chances[third] * np.array([part @ weights[fits] for part in (first, last, falling[row])])
        lower, upper = totals[:2] / totals[2]
        return (lower, upper) if step > 0 else (upper, lower)

    def likely(self) -> tuple[Array, Array]:
        """The sums and their weights, without the outcomes that are too rare to show in a table or a picture."""
        pair, second, largest = self._pair
        taken, sums, weights = self._listed(len(self.counts) - 3)
        chances, total = self._weights(-3), np.zeros(self.base)
        least = _NEGLIGIBLE * weights.max() * chances.max() * pair.max()
        for rest in progress(np.flatnonzero(pair.max(axis=1) > _NEGLIGIBLE * pair.max()), "Enumerating"):
            third = self.chosen - rest - taken
            fits = np.flatnonzero((third >= 0) & (third < len(chances)))
            so_far = weights[fits] * chances[third[fits]]
            order = np.argsort(-so_far)
            starts, so_far = (sums[fits] + third[fits] * self.levels[-3] + rest * largest)[order], so_far[order]
            for j in np.flatnonzero(pair[rest] > _NEGLIGIBLE * pair.max()):
                kept = len(so_far) - so_far[::-1].searchsorted(least / pair[rest, j])
                np.add.at(total, starts[:kept] + j * (second - largest), so_far[:kept] * pair[rest, j])
        return np.arange(self.base), total


class Edgeworth(Normal):
    """The normal distribution with the first correction for the rank sum's light tails."""

    def __init__(self, m: int, n: int, variance: float, continuity: float) -> None:
        super().__init__(m * n / 2, variance, continuity)
        self.coefficient = (m * m + n * n + m * n + m + n) / (20 * m * n * (m + n + 1))

    def term(self, z: float) -> float:
        return math.exp(-z * z / 2) / math.sqrt(2 * math.pi) * (z**3 - 3 * z) * self.coefficient

    def lower_area(self, z: float) -> float:
        return min(1.0, max(0.0, super().lower_area(z) + self.term(z)))
