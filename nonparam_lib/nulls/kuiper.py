"""The null of Kuiper's V, when n directions are uniform: continuous, or on k equally spaced points.

Around the circle, the count so far less its expectation makes a closed path, and V is its range. Any origin will do, so
the path is started from its lowest point. It then has only to stay between 0 and a ceiling. The counts arrive as a
Poisson stream, which is afterwards made to hold the right total.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import special

from ..core.samples import Array
from .approximations import SMALL_SAMPLE, TINY_P, Fit
from .distribution import Continuous, CriticalValues, Null, Pruned
from .kolmogorov_smirnov import ecdf_distances
from .model import CALL_WORK, QUICK_WORK
from .uniform_directions import UniformDirections

_MOST_UNGROUPED, _QUICK_UNGROUPED = 100_000, 10_000
_FEWEST_LISTED, _MOST_LISTED = 20, 400
# By how much a random walk overshoots a distant boundary, in steps (Siegmund's constant).
_OVERSHOOT = 0.5826


class Kuiper(UniformDirections):
    """The work for grouped directions grows with the `observed` V."""

    limit = f"{_MOST_UNGROUPED:,} ungrouped directions, or 10,000 on up to 3,600 points"

    def __init__(self, n: int, points: int, observed: float) -> None:
        super().__init__(n, points)
        self.observed = observed

    def of_turns(self, turns: Array) -> Array:
        return np.add(*ecdf_distances(np.sort(turns)))

    def of_counts(self, counts: Array) -> Array:
        path = (self.points * counts - self.size).cumsum(axis=1)
        return (np.ptp(path, axis=1) + self.size) / (self.size * self.points)

    @property
    def work(self) -> float:
        if self.points:
            return 2 * _path_work(self.size, self.points, self.observed)
        return 0.0 if self.size <= _QUICK_UNGROUPED else 1e9 if self.size <= _MOST_UNGROUPED else math.inf

    def exact(self) -> Null:
        return _OnPoints(self.size, self.points) if self.points else _Ungrouped(self.size)

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        is_coarse = 0 < self.points < 8 and usual.at_least(observed) > TINY_P
        errors = {"the directions have too few points for it": float(is_coarse), SMALL_SAMPLE: 20 / self.size}
        yield Fit(method, usual, errors)


def _poisson(counts: Array | int, mean: float) -> Array:
    return np.exp(special.xlogy(counts, mean) - mean - special.gammaln(counts + 1))


class _Ungrouped(Continuous):
    def __init__(self, n: int) -> None:
        self.n = n

    @property
    def span(self) -> tuple[float, float]:
        return 1 / self.n, min(1.0, 2.6 / math.sqrt(self.n))

    def tails(self, value: float) -> tuple[float, float]:
        if value <= 1 / self.n or value >= 1:
            return float(value >= 1), float(value <= 1 / self.n)
        is_far = value >= 0.5 or self.n * value**2 > 5
        upper = _stephens(self.n, value) if is_far and self.n > 3 else 1 - _stays_within(self.n, value)
        if value >= 1 - 1 / self.n:
            upper = self.n * (1 - value) ** (self.n - 1)
        return 1 - upper, upper


def _stephens(n: int, V: float) -> float:
    """Stephens's sum for the upper tail. It is exact from V = 1/2 up, and good to ten digits wherever it is small."""
    t = np.arange(math.ceil(n * (1 - V) - 1e-9))
    y, c = V + t / n, 3 - 2 / n
    cubic = n * y**3 - c * t * y**2 + c * t * (t - 1) * y / n - t * (t - 1) * (t - 2) / n**2
    log_ways = math.lgamma(n + 1) - special.gammaln(t + 1) - special.gammaln(n - t + 1)
    return float(cubic @ np.exp(log_ways + (n - t - 1) * np.log1p(-y) + (t - 3) * np.log(y)))


def _stays_within(n: int, V: float) -> float:
    """P(range ≤ V). Any of the n values may be the lowest point, and the other n − 1 arrive after it.

    In each n-th of the way the ceiling, in whole counts, rises by one part of the way through.
    """
    ceiling, part = divmod(n * V - 1, 1)
    heights = np.arange(int(ceiling) + 2)
    arrivals = heights[None, :] - heights[:-1, None]
    before = _poisson(arrivals[:, :-1].clip(min=0), 1 - part) * (arrivals[:, :-1] >= 0)
    after = _poisson(arrivals.clip(min=0), part) * (arrivals >= 0)
    step = (before @ after)[:, 1:]
    step[step < 1e-60] = 0
    return min(1.0, float(n * np.linalg.matrix_power(step, n - 1)[0, 0] / math.e / _poisson(n - 1, n)))


def _heights(n: int, V: float) -> int:
    """How many counts above its lowest point to follow a path. One that has reached V seldom goes much further."""
    return 2 + min(n, math.ceil(math.hypot(n * V, 4 * math.sqrt(n)) + 12))


def _arrivals(n: int, points: int, heights: int) -> Array:
    """The counts at one point that could keep a path within these heights, and are not too rare for a float."""
    mean = n / points
    return np.arange(max(0, int(mean) - heights), int(mean + min(heights + 2, 170 + 40 * math.sqrt(mean))))


def _path_work(n: int, points: int, V: float) -> float:
    heights = _heights(n, V)
    return points * (15 * CALL_WORK + 0.5 * heights * (200 + len(_arrivals(n, points, heights))))


def _reaching(n: int, points: int, limit: int) -> float:
    """The probability that the range is at least `limit`, in k-ths of a count.

    A path may have several lowest points. Each is weighted by the steps from it to the next, which add up to k.
    """
    if not 0 < limit <= n * (points - 1):
        return float(limit <= 0)
    heights = _heights(n, limit / (n * points))
    arrivals = _arrivals(n, points, heights)
    chances = _poisson(arrivals, n / points)
    # By whether the path has been back to its lowest point, whether it has reached the limit, and its height.
    paths, least = np.zeros((2, 2, heights)), 0
    paths[0, 0, 0] = 1
    for passed in range(1, points + 1):
        # The fewest arrivals that keep the path from going below its start, and the height that they give.
        before, (least, spare) = least, divmod(n * passed + points - 1, points)
        lowest, start = points - 1 - spare, least - before - arrivals[0]
        for row in paths.reshape(4, heights):
            row[:] = np.convolve(row, chances)[start : start + heights]
        first_beyond = max(0, -((lowest - limit) // points))
        paths[:, 1, first_beyond:] += paths[:, 0, first_beyond:]
        paths[:, 0, first_beyond:] = 0
        if lowest == 0:
            paths[1, :, 0] += passed * paths[0, :, 0]
            paths[0, :, 0] = 0
    return min(1.0, float(paths[1, 1, 0] / _poisson(n, n)))


class _OnPoints(Pruned):
    """V is 1/k more than the range. Each tail is one walk around the circle, and many values are listed in bins."""

    def __init__(self, n: int, points: int) -> None:
        self.n, self.points, self._step = n, points, math.gcd(n, points)
        super().__init__(self._listed, self._walked)

    def _value(self, limit: Any) -> Any:
        return (limit + self.n) / (self.n * self.points)

    def _listed(self) -> tuple[Array, Array]:
        affordable = QUICK_WORK / _path_work(self.n, self.points, 2 / math.sqrt(self.n))
        count = int(np.clip(affordable, _FEWEST_LISTED, _MOST_LISTED))
        most = self.n * (self.points - 1)
        if most > count * self._step:
            most = min(most, math.ceil(2.7 * math.sqrt(self.n) * self.points))
        limits = np.arange(0, most + 1, self._step * math.ceil(most / self._step / count))
        upper = np.array([_reaching(self.n, self.points, int(limit)) for limit in limits])
        chances = -np.diff(upper, append=0)
        return self._value(limits), np.where(chances > 1e-11 * upper, chances, 0)

    def _walked(self, value: float) -> tuple[float, float]:
        whole = value * self.n * self.points - self.n
        slack = 1e-6 + 1e-13 * self.n * self.points
        beyond = _reaching(self.n, self.points, math.floor(whole + slack) + 1)
        return 1 - beyond, _reaching(self.n, self.points, math.ceil(whole - slack))

    def _critical(self, level: float) -> CriticalValues:
        lower = super()._critical(level).lower
        tail = _reaching(self.n, self.points, self._first_within(level * (1 + 1e-12)))
        if not tail:
            return CriticalValues(lower, None)
        # Not every range can occur. The one that does is the last with this tail.
        return CriticalValues(lower, float(self._value(self._first_within(tail * (1 - 1e-9)) - 1)))

    def _first_within(self, level: float) -> int:
        """The least limit that is reached with at most this probability."""
        surely = min(self.n * self.points, math.ceil(self.points * math.sqrt(self.n * (8 - math.log(level)))))
        return bisect_left(range(surely), True, key=lambda limit: _reaching(self.n, self.points, limit) <= level)


class KuiperLimit(Continuous):
    """Kuiper's series at √n V + `shift`, which allows for a finite n and for grouping."""

    def __init__(self, n: int, points: int = 0) -> None:
        self.n, self.shift = n, 1 / (3 * math.sqrt(n))
        if points:
            # Grouping adds 1/k to V, and hides what the path does between the points.
            self.shift = min(self.shift, 2 * _OVERSHOOT / math.sqrt(points) - math.sqrt(n) / points + self.shift / 2)

    @property
    def span(self) -> tuple[float, float]:
        return max(0.0, (0.5 - self.shift) / math.sqrt(self.n)), (2.6 - self.shift) / math.sqrt(self.n)

    def standard(self, value: float) -> float:
        return math.sqrt(self.n) * value + self.shift

    def terms(self, value: float) -> Array:
        squares = (np.arange(1, 21) * self.standard(value)) ** 2
        return 2 * (4 * squares - 1) * np.exp(-2 * squares)

    def tails(self, value: float) -> tuple[float, float]:
        upper = min(1.0, float(self.terms(value).sum())) if self.standard(value) > 0.3 else 1.0
        return 1 - upper, upper
