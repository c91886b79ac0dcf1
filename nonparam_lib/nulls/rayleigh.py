"""The null of the mean resultant length R, when n directions are uniform: continuous, or on k equally spaced points.

The unit vectors, put end to end, make a random walk in the plane, and nR is its distance from the start.
"""

import math
from collections.abc import Iterator
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from ..core.samples import Array
from .approximations import Fit
from .distribution import Continuous, Null, Rounded
from .model import CALL_WORK, STATE_WORK
from .uniform_directions import UniformDirections

_MOST_STATES = 1e7
# Closer than this to 1, the tail has a simpler form, and the Bessel functions lose their digits.
_ALL_BUT_ONE = 1e-6


class Rayleigh(UniformDirections):
    limit = "any number of ungrouped directions; grouped, 700 on 4 points, 70 on 8, 15 on 16 and 7 on 36"

    def of_turns(self, turns: Array) -> Array:
        return np.abs(np.exp(1j * math.tau * turns).mean(axis=1))

    def of_counts(self, counts: Array) -> Array:
        return np.abs(counts @ _unit_vectors(self.points)) / self.size

    @cached_property
    def work(self) -> float:
        if not self.points:
            return 0.0
        if self.points * _distinct_walks(self.size - 1, self.points) > _MOST_STATES:
            return math.inf
        steps = (self.points * _distinct_walks(taken, self.points) for taken in range(self.size))
        return sum(2 * STATE_WORK * states + 50 * CALL_WORK for states in steps)

    def exact(self) -> Null:
        if not self.points:
            return RandomWalk(self.size)
        return Rounded(lambda: _walks_on_points(self.size, self.points), self.arrangements)

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        """Where the walks are too many to list, their ends lie so densely that the grouping makes no difference."""
        yield Fit(method, usual, {})


def _unit_vectors(points: int) -> Array:
    return np.exp(1j * math.tau * np.arange(points) / points)


def _distinct_walks(steps: int, points: int) -> float:
    """About how many ends there are, but for rotation and reflection. Opposite steps cancel."""
    if steps > 5000:
        return math.inf
    if points % 2:
        return 1 + special.comb(steps + points - 1, steps) / (2 * points)
    axes = np.arange(1, min(steps, points // 2) + 1)
    with np.errstate(over="ignore"):
        within_reach = 2.0**axes * special.comb(points // 2, axes) * special.comb(steps, axes)
    return 1 + float(within_reach.sum()) / (2 * points) * (0.5 if steps > points else 1)


@lru_cache(maxsize=2)
def _walks_on_points(n: int, points: int) -> tuple[Array, Array]:
    """Take one step at a time. Ends that a rotation or a reflection makes alike have one future, and are merged."""
    ends: Array = np.ones(1, dtype=complex)
    chances: Array = np.ones(1)
    sector, scale = math.tau / points, 2.0**30 / n
    for _ in range(n - 1):
        ends = (ends[:, None] + _unit_vectors(points)).ravel()
        ends = ends * np.exp(-1j * sector * np.rint(np.angle(ends) / sector))
        ends.imag = np.abs(ends.imag)
        keys = (np.rint(ends.real * scale).astype(np.int64) << 31) + np.rint(ends.imag * scale).astype(np.int64)
        _, first, where = np.unique(keys, return_index=True, return_inverse=True)
        ends, chances = ends[first], np.bincount(where, np.repeat(chances / points, points))
    return np.minimum(np.abs(ends) / n, 1), chances


class RandomWalk(Continuous):
    """The exact null for ungrouped directions. `least` is a floor for the upper tail, when it stands in for grouped."""

    def __init__(self, n: int, least: float = 0) -> None:
        self.n, self.least = n, least

    @property
    def span(self) -> tuple[float, float]:
        return 0.0, min(1.0, 3.1 / math.sqrt(self.n))

    def tails(self, value: float) -> tuple[float, float]:
        upper = min(1.0, max(self.least, _further_than(self.n, value)))
        return 1 - upper, upper


def _further_than(n: int, R: float) -> float:
    if R <= 1e-9 or R > 1:
        return float(R <= 1)
    if n <= 2:
        return 1.0 if n == 1 else 2 * math.acos(R) / math.pi
    if R > 1 - _ALL_BUT_ONE:
        # The directions' deviations from their mean then lie in a small ball, of n − 1 dimensions.
        half = (n - 1) / 2
        return math.sqrt(n) * math.exp(special.xlogy(half, n * (1 - R) / math.tau) - math.lgamma(half + 1))
    return _kluyver(n, n * R)


def _kluyver(n: int, r: float) -> float:
    """Kluyver's integral, P(nR < r) = r ∫ J₁(rt) J₀(t)ⁿ dt, moved so that it gives the upper tail to full precision.

    That tail is (r/π) ∫ K₁(rz) I₀(z)ⁿ ds along any line z = κ + is. Through the saddle point nothing cancels. With
    few steps the integrand dies away slowly, in waves, so it is tapered.
    """
    kappa = _saddle_point(n, r)
    step = kappa / max(3, math.sqrt(n) * min(kappa, 1.5))
    count = 2000 if n < 10 else 400 if n < 100 else 80
    along = np.arange(count + 1)
    z = kappa + 1j * step * along
    logs = np.log(special.kve(1, r * z)) + n * np.log(special.ive(0, z)) + (n - r) * kappa - 1j * r * z.imag
    terms = np.exp(logs - logs[0].real - (1.5 * along / count) ** 8).real
    return float(r * step / math.pi * (2 * terms.sum() - 1) * math.exp(logs[0].real))


def _saddle_point(n: int, r: float) -> float:
    """The κ at which K₁(rκ) I₀(κ)ⁿ is least."""
    low, high = 1e-6, 1e7
    for _ in range(24):
        kappa = math.sqrt(low * high)
        rise = n * special.i1e(kappa) / special.i0e(kappa)
        fall = r * special.k0e(r * kappa) / special.k1e(r * kappa) + 1 / kappa
        low, high = (low, kappa) if rise > fall else (kappa, high)
    return low


class RayleighLimit(Continuous):
    """In large samples nR² is exponential."""

    def __init__(self, n: int) -> None:
        self.n = n

    @property
    def span(self) -> tuple[float, float]:
        return 0.0, 3.1 / math.sqrt(self.n)

    def tails(self, value: float) -> tuple[float, float]:
        Z = self.n * max(value, 0) ** 2
        return -math.expm1(-Z), math.exp(-Z)
