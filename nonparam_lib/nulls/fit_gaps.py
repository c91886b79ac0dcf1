"""The nulls of the largest gap between one sample's cumulative curve and a smooth one, given or fitted."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import RandomState
from scipy import special

from ..core.samples import Array
from .chance import Chance
from .distribution import Continuous, Null
from .fallbacks.fallback import Fallback, Fit, Sampler
from .model import Model

_MOST_EXACT = 10_000
_MOST_SIMULATED = 200


def gaps(heights: Array) -> tuple[Array, Array]:
    """For rows of a curve's heights at sorted values: how far the sample's steps get above it, and below it."""
    n = heights.shape[-1]
    return (np.arange(1, n + 1) / n - heights).max(axis=-1), (heights - np.arange(n) / n).max(axis=-1)


def band_half_width(n: int, confidence: float) -> float:
    """A sample's curve stays this close to its population's, everywhere, at least this often."""
    if n <= 1000:
        return float(special.smirnovi(n, (1 - confidence) / 2))
    return math.sqrt(math.log(2 / (1 - confidence)) / (2 * n))


class GivenCurve(Model, Fallback):
    """Under H₀ the curve's heights at the n values are uniform, whatever the curve."""

    equally_likely = "samples from the curve"
    drawn = "samples"
    limit = f"{_MOST_EXACT:,} values"
    has_sides = False

    def __init__(self, n: int, two_sided: bool) -> None:
        self.size, self.two_sided = n, two_sided

    @property
    def work(self) -> float:
        return 0.0 if self.size <= 1000 else 1e9 if self.size <= _MOST_EXACT else math.inf

    def exact(self) -> Null:
        return _StaysInBand(self.size, self.two_sided)

    def draw(self, chance: Chance, times: int) -> Array:
        above, below = gaps(np.sort(chance.uniform((times, self.size))))
        return np.maximum(above, below) if self.two_sided else above

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        yield Fit(method, usual, {"the sample is too small for it": 1.4 / math.sqrt(self.size) + 4 / self.size})


class _StaysInBand(Continuous):
    def __init__(self, n: int, two_sided: bool) -> None:
        self.n, self.two_sided = n, two_sided

    @property
    def span(self) -> tuple[float, float]:
        return 0.0, min(1.0, 2.2 / math.sqrt(self.n))

    def tails(self, value: float) -> tuple[float, float]:
        if not 0 < value < 1:
            return float(value >= 1), float(value <= 0)
        upper = float(special.smirnov(self.n, value))
        if self.two_sided:
            # A path that leaves the band on both sides is then too rare to change the tenth digit, or is impossible.
            upper = 2 * upper if upper < 3e-4 or value >= 0.5 else 1 - _stays_within(self.n, value)
        return 1 - upper, upper


def _stays_within(n: int, d: float) -> float:
    """P(D < d), by Durbin's matrix: the chances of moving between heights in the band in one n-th of the way.

    The values arrive as a Poisson stream, which is then made to hold exactly n.
    """
    k = math.floor(n * d) + 1
    size, spare = 2 * k - 1, k - n * d
    arrivals = np.subtract.outer(np.arange(size), np.arange(size)) + 1
    # At the band's edges, only those arrivals count that come early or late enough.
    cut = spare ** np.arange(1.0, size + 1)
    step = (arrivals >= 0).astype(float)
    step[:, 0] -= cut
    step[-1] -= cut[::-1]
    step[-1, 0] += max(0, 2 * spare - 1) ** size
    step *= np.exp(-1 - special.gammaln(arrivals.clip(min=0) + 1))
    step[step < 1e-60] = 0
    exactly_n = math.exp(n * math.log(n) - n - math.lgamma(n + 1))
    return min(1.0, float(np.linalg.matrix_power(step, n)[k - 1, k - 1]) / exactly_n)


class FittedNormal(Model, Fallback):
    """D does not depend on the normal population's mean or spread, so standard normal samples stand for them all."""

    equally_likely = "normal samples of the same size"
    has_sides = False

    def __init__(self, n: int, statistic: Callable[[Array], Array]) -> None:
        self.size, self.statistic = n, statistic

    def draw(self, chance: Chance, times: int) -> Array:
        return self.statistic(chance.normal((times, self.size)))

    def samplers(self, observed: float) -> Iterator[Sampler]:
        """Past 200 values, √n D + 1/(6√n) has all but the same null at every size, so samples of 200 serve."""
        n, drawn = self.size, min(self.size, _MOST_SIMULATED)

        def batches(random: RandomState) -> Iterator[Array]:
            while True:
                d = self.statistic(random.standard_normal((1 + 200_000 // drawn, drawn)))
                yield d if n == drawn else (d + 1 / (6 * drawn)) * math.sqrt(drawn / n) - 1 / (6 * n)

        note = "" if n == drawn else f"from samples of {drawn} that were rescaled for speed"
        yield Sampler(80 * drawn, batches, shortcut=note)
