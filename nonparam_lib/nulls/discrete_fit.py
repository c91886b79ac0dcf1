"""The null of the one-sample Kolmogorov-Smirnov D, when the given distribution function G has jumps.

A sample from G can be made from uniform values, and D is then the largest gap between their ECDF and the diagonal, but
only at the heights that G takes. It cannot be seen inside a jump.
"""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.random import RandomState
from scipy import special

from ..core.samples import Array
from .approximations import Fit
from .chance import Chance
from .distribution import Null, Pruned
from .kolmogorov_smirnov import OneSampleKS
from .model import CALL_WORK, Sampler

# Two gaps this close are equal, but for rounding.
_SLACK = 1e-11
# With no more probability than this outside its jumps, a distribution is drawn from as if it had none.
_LITTLE = 0.01
_MOST_JUMPS = 2000
_BINS, _QUICK_TO_PICTURE = 60, 2e7


class DiscreteKS(OneSampleKS):
    """`feet` and `tops` are the heights at each end of the jumps. `side` is the alternative."""

    limit = "10,000 values, and millions if the distribution has few possible values"

    def __init__(self, n: int, side: str, feet: Array, tops: Array) -> None:
        super().__init__(n, side == "two-sided")
        # A jump of no height at 0 leaves no height without a jump below it.
        self.feet, self.tops = np.append(0.0, feet), np.append(0.0, tops)
        self._above, self._below = side != "greater", side != "less"
        self._continuous = max(0.0, 1 - float(np.sum(tops - feet)))

    def _around(self, heights: Array) -> tuple[Array, Array]:
        """The nearest heights that G takes, at or below these and at or above them."""
        jump = (self.feet.searchsorted(heights) - 1).clip(min=0)
        is_inside = (heights > 0) & (heights < self.tops[jump])
        return np.where(is_inside, self.feet[jump], heights), np.where(is_inside, self.tops[jump], heights)

    @property
    def work(self) -> float:
        n = self.size
        stages = min(2 * n, len(self.feet) + 2 * n * self._continuous)
        return float(stages * (30 * CALL_WORK + 4 * math.sqrt(n) * (200 + 80 * math.sqrt(n / stages))))

    def exact(self) -> Null:
        return Pruned(self._binned, lambda d: (1 - self.reaching(d + _SLACK), self.reaching(d - _SLACK)))

    def under_null(self, arrangements: int | None) -> str:
        return "Under H₀ the counts at the possible values are multinomial, which gives each sample its probability."

    def _binned(self) -> tuple[Array, Array]:
        """D has too many possible values to list. If each bin would be slow, random draws fill them."""
        n, most = self.size, min(1.0, 2.7 / math.sqrt(self.size))
        width = math.ceil(n * most / _BINS) / n if n * most > _BINS else 1 / (n * (_BINS // (n * most)))
        edges = np.arange(0, most + width, width)
        if self.work <= _QUICK_TO_PICTURE:
            upper = np.array([self.reaching(edge - _SLACK) for edge in edges])
        else:
            batches = next(self.samplers(0)).batches(RandomState(0))
            first = next(batches)
            draws = np.concatenate([first, *islice(batches, 4000 // len(first))])
            upper = np.mean(draws >= edges[:, None] - _SLACK, axis=1)
        chances = -np.diff(upper, append=0)
        return edges, np.where(chances > 1e-9 * upper, chances, 0)

    def draw(self, chance: Chance, times: int) -> Array:
        feet, tops = self._around(np.sort(chance.uniform((times, self.size))))
        places = np.arange(self.size + 1) / self.size
        above, below = (places[1:] - tops).max(axis=1), (feet - places[:-1]).max(axis=1)
        return np.maximum(above * self._above, below * self._below).clip(min=0)

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        """The limit is conservative. It still beats the few draws that a large, partly continuous sample gets."""
        is_best = self._continuous > _LITTLE or len(self.feet) > _MOST_JUMPS
        yield Fit(method, usual, {"it assumes a continuous distribution": 0.0 if is_best else math.inf})

    def samplers(self, observed: float) -> Iterator[Sampler]:
        """The counts between the heights that G takes are multinomial."""
        heights = np.unique(np.concatenate([self.feet, self.tops, [1.0]]))

        def batches(random: RandomState) -> Iterator[Array]:
            while True:
                counts = random.multinomial(self.size, np.diff(heights), 1 + 100_000 // len(heights))
                gaps = counts.cumsum(axis=1) / self.size - heights[1:]
                yield np.maximum(gaps.max(axis=1) * self._above, -gaps.min(axis=1) * self._below)

        yield from super().samplers(observed) if self._continuous > _LITTLE else [Sampler(150 * len(heights), batches)]

    def reaching(self, d: float) -> float:
        """P(D ≥ d). The uniform values arrive as a Poisson stream, and paths are taken out as they leave the band."""
        n = self.size
        if d <= 0 or n * d * d > 350:
            # The second is below 1e-300, by the Dvoretzky-Kiefer-Wolfowitz inequality.
            return float(d <= 0)
        chances, first, height, left = np.ones(1), 0, 0.0, 0.0
        for following in self._stages(d).tolist():
            least, arrivals = _poisson_near_its_mean(n * (following - height), n)
            chances, first, height = np.convolve(chances, arrivals), first + least, following
            counts = first + np.arange(len(chances))
            gaps = counts / n - height
            is_out = (self._above & (gaps >= d)) | (self._below & (-gaps >= d))
            is_possible = counts <= n
            ends = is_out & is_possible
            left += chances[ends] @ _poisson(n - counts[ends], n * (1 - height))
            kept = np.flatnonzero(~is_out & is_possible & (chances > 0))
            if not len(kept):
                break
            chances, first = chances[kept[0] : kept[-1] + 1], first + int(kept[0])
        return min(1.0, float(left / _poisson(np.array(n), n)))

    def _stages(self, d: float) -> Array:
        """A path that leaves the band at all is outside it at one of these heights."""
        places, inward = np.arange(self.size + 1) / self.size, 1e-13
        above = self._around(places - d - inward)[0] if self._above else places[:0]
        below = self._around(places + d + inward)[1] if self._below else places[:0]
        heights = np.unique(np.concatenate([above, below]))
        return heights[(heights > 0) & (heights < 1)]


def _poisson(counts: Array, mean: float) -> Array:
    return np.exp(special.xlogy(counts, mean) - mean - special.gammaln(counts + 1))


def _poisson_near_its_mean(mean: float, most: int) -> tuple[int, Array]:
    """The least count that a float can give any probability, and the probabilities from there on."""
    reach = 38 * math.sqrt(mean)
    least = max(0, int(mean - reach))
    return least, _poisson(np.arange(least, min(most, int(mean + reach) + 200) + 1), mean)
