"""The null of Watson's two-sample U²: every choice of which values belong to x is equally likely."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
from numpy.random import RandomState

from ..core.console import progress
from ..core.samples import Array
from .approximations import SMALL_SAMPLE, Fit
from .chance import Chance, random_subset_work, random_subsets, random_table_work, random_tables
from .distribution import Continuous, Discrete, Null
from .enumeration import log_assignments, merged, n_assignments, over_tables, table_work
from .model import CALL_WORK, LOG_LARGEST_COUNT, POOLED, QUICK_WORK, Model, Sampler
from .ties import band_starts

_MOST_CELLS = 8e7

# (i, S) → (least Q, ways for each Q from there up); see Watson._enumerate.
Rows = dict[tuple[int, int], tuple[int, Array]]


class Watson(Model):
    """U² for n₁ values of x among tie groups of the given sizes, in order around the circle."""

    equally_likely = "assignments of the values to x and y"
    limit = "N = 50 values in all"
    has_sides = False

    def __init__(self, tie_sizes: Array, n1: int) -> None:
        self.ties, self.size = tie_sizes.astype(np.int64), int(tie_sizes.sum())
        # U² does not change when the samples swap, and the smaller has fewer states.
        self.n1, self.n2 = sorted((n1, self.size - n1))

    @cached_property
    def work(self) -> float:
        direct = self._walk_work
        if direct <= QUICK_WORK or self.size <= 40:
            return direct
        return min(direct, table_work(np.array([self.n1, self.n2]), self.ties))

    @cached_property
    def _walk_work(self) -> float:
        n1, n2 = self.n1, self.n2
        if self.size > 1000 or log_assignments(n1, n2) > LOG_LARGEST_COUNT:
            return math.inf
        work, paths = 0.0, 1.0
        for tied, seen in zip(self.ties.tolist(), self.ties.cumsum().tolist(), strict=True):
            i = np.arange(max(0, seen - n2), min(seen, n1) + 1)
            sums, choices = i * (seen - i) + 1.0, min(tied, n1) + 1
            paths = min(paths * choices, 1e18)
            rows = min(paths, sums.sum())
            # The width of a row is a fit to measured widths, on the high side.
            cells = rows * (sums @ sums / sums.sum()) * n1 * n2 / (24 * math.gcd(n1, n2))
            if cells > _MOST_CELLS:
                return math.inf
            work += choices * (2 * cells + 2 * CALL_WORK * rows)
        return work

    @property
    def is_quick(self) -> bool:
        return self.size <= 40 or super().is_quick

    @property
    def is_feasible(self) -> bool:
        return self.size <= 50 or super().is_feasible

    def exact(self) -> Discrete:
        if self.work < self._walk_work:
            return self.over_tables()
        return Discrete(self._enumerate, n_assignments(self.n1, self.n2))

    def _enumerate(self) -> tuple[Array, Array]:
        """Walk around the circle. After k values, of which i are x, the scaled ECDFs differ by d = N i − n₁ k.

        Σtd and Σtd² follow from S = Σ t i and Q = Σ t (N i(i − 1)/2 − n₁ i k) / gcd(N, n₁), which are
        whole numbers with few differences between their possible values.
        """
        n, n1, n2, common = self.size, self.n1, self.n2, math.gcd(self.n1, self.n2)
        seen = self.ties.cumsum()
        rows: Rows = {(0, 0): (0, np.ones(1))}
        groups = list(zip(self.ties.tolist(), seen.tolist(), strict=True))
        for t, k in progress(groups, "Enumerating", self.work > QUICK_WORK):
            gain = {i: t * (n * i * (i - 1) // 2 - n1 * i * k) // common for i in range(max(0, k - n2), min(k, n1) + 1)}
            rows = _advance(rows, t, gain)
        k1, k2 = int(self.ties @ seen), int(self.ties @ seen**2)
        keys, weights = [], []
        for (_, s), (least, ways) in rows.items():
            q = np.flatnonzero(ways).astype(np.int64)
            constant = n * (2 * n * common * least + n * n * s + n1 * n1 * k2) - (n * s - n1 * k1) ** 2
            keys.append(constant + 2 * n * n * common * q)
            weights.append(ways[q])
        distinct, ways = merged(np.concatenate(keys), np.concatenate(weights))
        return distinct / (n**3 * n1 * n2), ways

    def draw(self, chance: Chance, times: int) -> Array:
        n, seen = self.size, self.ties.cumsum()
        is_x = chance.shuffles(np.arange(n) < self.n1, times)
        from_x = is_x.cumsum(axis=1, dtype=np.int64)[:, seen.astype(np.intp) - 1]
        d = (n * from_x - self.n1 * seen).astype(float)
        return (d - (d @ self.ties / n)[:, None]) ** 2 @ self.ties / (n * n * float(self.n1 * self.n2))

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        """The constants are fitted, on the high side. G equal tie groups stretch the tail by about π²/3G²."""
        proportions = self.ties / self.size
        stretch = 30 * float(proportions**2 @ proportions)
        errors = {SMALL_SAMPLE: 6.2 / self.n1 + 4 / self.n2, "it assumes that there are no ties": stretch}
        yield Fit(method, usual, errors)

    def over_tables(self) -> Discrete:
        ties = self.ties.astype(np.intp)
        return over_tables(np.array([self.n1, self.n2]), ties, self._of_tables(ties, np.arange(len(ties))))

    def samplers(self, observed: float) -> Iterator[Sampler]:
        # The origin does not change U², so it must not change the draws.
        ties = np.roll(self.ties.astype(np.intp), -_own_start(self.ties))
        sizes = np.array([self.n1, self.n2])
        yield Sampler(random_subset_work(self.size, self.n1, 25), lambda random: self._from_subsets(ties, random))

        def tabled(starts: Array) -> Sampler:
            bands = np.add.reduceat(ties, starts)

            def batches(random: RandomState) -> Iterator[Array]:
                return map(self._of_tables(ties, starts), random_tables(sizes, bands, random))

            return Sampler(random_table_work(sizes, bands), batches, POOLED if len(bands) < len(ties) else "")

        yield tabled(np.arange(len(ties)))
        yield tabled(band_starts(ties, 16))

    def _of_tables(self, ties: Array, starts: Array) -> Callable[[Array], Array]:
        """U² from tables of the samples against bands of tie groups. It is exact if no band pools tie groups.

        Across one that does, the ECDFs' difference is taken as a line, and its variance about that line is added.
        """
        n, proportion = self.size, self.n1 / self.size
        bands = np.add.reduceat(ties, starts)
        band = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(ties)))
        to_come = (bands.cumsum()[band] - ties.cumsum()) / bands[band]
        first, second = np.add.reduceat(ties * to_come, starts), np.add.reduceat(ties * to_come**2, starts)
        within = n * n * proportion * (1 - proportion) * (bands @ (first - second))

        def statistic(tables: Array) -> Array:
            moves = n * tables[0] - float(self.n1) * bands[:, None]
            differences = moves.cumsum(axis=0)
            differences -= (bands @ differences - first @ moves) / n
            squares = bands @ differences**2 - 2 * first @ (differences * moves) + second @ moves**2 + within
            return squares / (n * n * float(self.n1 * self.n2))

        return statistic

    def _from_subsets(self, ties: Array, random: RandomState) -> Iterator[Array]:
        """From the tie groups in which the n₁ values fall, without a pass over the others.

        The difference is N i − n₁ k after k values, i of them x. Each x adds 1 to i from its tie group on, and the
        j-th of them adds 2j − 1 to i².
        """
        n, n1 = float(self.size), float(self.n1)
        seen = ties.cumsum(dtype=float)
        seen -= np.rint(ties @ seen / n)
        weight, weighted = (terms[::-1].cumsum()[::-1] for terms in (ties * 1.0, ties * seen))
        odd, ones, k2 = 2.0 * np.arange(self.n1) + 1, np.ones(self.n1), ties @ seen**2
        for groups in random_subsets(np.repeat(np.arange(len(ties), dtype=np.int32), ties), self.n1, random):
            groups.sort(axis=1)
            onward = weight.take(groups)
            sums = n * (onward @ ones) - n1 * weighted[0]
            squares = n * n * (onward @ odd) - 2 * n * n1 * (weighted.take(groups) @ ones) + n1 * n1 * k2
            yield (squares - sums**2 / n) / (n * n * n1 * self.n2)


def _advance(rows: Rows, t: int, gain: dict[int, int]) -> Rows:
    """Add a tie group of t values, of which any number may be x. Empties `rows` to save memory."""
    sources = defaultdict(list)
    choices = [(c, float(math.comb(t, c))) for c in range(min(t, max(gain)) + 1)]
    while rows:
        (i, s), (least, ways) = rows.popitem()
        for c, orders in choices:
            if i + c in gain:
                sources[i + c, s + t * (i + c)].append((least, ways, orders))
    following: Rows = {}
    while sources:
        (i, s), parts = sources.popitem()
        start = min(least for least, _, _ in parts)
        row = np.zeros(max(least + len(ways) for least, ways, _ in parts) - start)
        for least, ways, orders in parts:
            target = row[least - start : least - start + len(ways)]
            target += ways if orders == 1 else orders * ways
        following[i, s] = start + gain[i], row
    return following


def _own_start(sizes: Array) -> int:
    """The start from which the sizes, read around the circle, come last in dictionary order."""
    order, reach = (sizes.max() - sizes).astype(np.int64), 1
    while reach < len(sizes) and 1 < np.count_nonzero(order == order.min()) < len(sizes):
        order = np.unique(order * (order.max() + 1) + np.roll(order, -reach), return_inverse=True)[1].astype(np.int64)
        reach *= 2
    return int(order.argmin())


class WatsonLimit(Continuous):
    """The distribution that U² approaches as both samples grow."""

    span = (0.0, 0.5)

    @staticmethod
    def terms(value: float) -> list[float]:
        """The terms of the upper tail's series, until they no longer matter."""
        count = math.ceil(math.sqrt(1 + 2 / max(value, 1e-4)))
        return [2 * (-1) ** (k - 1) * math.exp(-2 * (k * math.pi) ** 2 * value) for k in range(1, count + 1)]

    def tails(self, value: float) -> tuple[float, float]:
        if value <= 0:
            return 0.0, 1.0
        if value >= 0.05:
            upper = math.fsum(self.terms(value))
            return 1 - upper, upper
        # Near 0 that series needs ever more terms, which cancel. Jacobi's transformation of it does not.
        lower = math.sqrt(2 / (math.pi * value)) * sum(math.exp(-k * k / (8 * value)) for k in (1, 3, 5))
        return lower, 1 - lower
