"""The nulls of the Kolmogorov-Smirnov D, for one sample or two, and of Lilliefors's D.

With two samples, going through the pooled values in order traces a lattice path: one step up for an x, one step along
for a y. D is small just when the path stays within a band about the diagonal, at the end of every tie group.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import RandomState
from scipy import special

from ..core.samples import Array
from .approximations import JUDGED_P, SMALL_SAMPLE, Fit
from .chance import Chance
from .distribution import Continuous, CriticalValues, Null, Pruned
from .enumeration import n_assignments
from .model import CALL_WORK, QUICK_WORK, Model, Sampler
from .permutation import TwoSampleModel
from .watson import WatsonLimit

_MOST_EXACT = 10_000
_MOST_SIMULATED = 200
_MOST_LISTED = 120
# By how much a random walk overshoots a distant boundary, in steps (Siegmund's constant).
_OVERSHOOT = 0.5826


def ecdf_distances(heights: Array) -> tuple[Array, Array]:
    """For rows of a distribution function's heights at sorted values: how far the ECDF gets above it, and below."""
    n = heights.shape[-1]
    return (np.arange(1, n + 1) / n - heights).max(axis=-1), (heights - np.arange(n) / n).max(axis=-1)


def band_half_width(n: int, confidence: float) -> float:
    """The ECDF stays this close to the population's distribution function, everywhere, at least this often."""
    if n <= 1000:
        return float(special.smirnovi(n, (1 - confidence) / 2))
    return math.sqrt(math.log(2 / (1 - confidence)) / (2 * n))


class OneSampleKS(Model):
    """Under H₀ a continuous distribution function's heights at the n values are uniform, whatever it is."""

    equally_likely = "samples from the hypothesised distribution"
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
        above, below = ecdf_distances(np.sort(chance.uniform((times, self.size))))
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
    """P(D < d), by Durbin's matrix: the probabilities of moving between heights in the band in one n-th of the way.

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


class Lilliefors(Model):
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


class TwoSampleKS(TwoSampleModel):
    """`side` is the alternative: "greater" measures only where x's ECDF lies below y's."""

    limit = "50,000 + 50,000 values"
    has_sides = False

    def __init__(self, ties: Array, m: int, side: str) -> None:
        super().__init__(ties, m)
        self.side, self.work_per_assignment = side, 60 + 16 * self.chosen
        # Seen from the smaller sample: may its ECDF be ahead, and may it be behind?
        ahead = "less" if self.chosen == m else "greater"
        self._ahead, self._behind = side in (ahead, "two-sided"), side != ahead

    @property
    def work_per_table(self) -> float:
        return 20 * len(self.ties)

    def _distances(self, taken: Array, seen: Array) -> Array:
        """mn × the distance between the ECDFs, when `taken` of the first `seen` values are from the smaller sample."""
        lead = taken * float(self.size) - seen * float(self.chosen)
        return np.maximum(lead * self._ahead, -lead * self._behind)

    def of_counts(self, from_x: Array) -> Array:
        smaller = from_x if self.chosen == self.m else self.ties - from_x
        return self._distances(smaller.cumsum(axis=1), self.ties.cumsum()).max(axis=1) / (self.m * self.n)

    def of_groups(self, groups: Array) -> Array:
        """The smaller sample is furthest ahead just after one of its values, and furthest behind just before."""
        ends, before = self.ties.cumsum() * float(self.chosen), np.arange(self.chosen) * float(self.size)
        ahead = (before + self.size - ends[groups]).max(axis=1)
        behind = ((ends - self.ties * float(self.chosen))[groups] - before).max(axis=1)
        return np.maximum(ahead * self._ahead, behind * self._behind).clip(min=0) / (self.m * self.n)

    @property
    def _path_work(self) -> float:
        return self.size * (4 * CALL_WORK + 5.0 * self.chosen)

    @property
    def work(self) -> float:
        return self._path_work if self._path_work <= QUICK_WORK else min(self._path_work, super().work)

    def exact(self) -> Null:
        return _Paths(self) if self.work == self._path_work else super().exact()

    def leaving(self, limits: Array) -> Array:
        """For each limit, the probability that mn × the distance ever reaches it. Paths are taken out as they do."""
        k, rest, limits = self.chosen, self.size - self.chosen, np.asarray(limits, dtype=float)[:, None]
        chances, left = np.zeros((len(limits), k + 2)), np.zeros(len(limits))
        chances[:, 0], taken = 1, np.arange(k + 1.0)
        is_end = np.isin(np.arange(1, self.size + 1), self.ties.cumsum())
        for seen in range(1, self.size + 1):
            low, high = max(0, seen - 1 - rest), min(seen - 1, k) + 1
            # Only the paths inside the widest band have any probability left.
            middle, reach = (seen - 1) * k / self.size, limits.max() / self.size + self.ties.max() + 1
            low = max(low, math.floor(middle - reach)) if self._behind else low
            high = min(high, math.ceil(middle + reach)) if self._ahead else high
            here = chances[:, low:high]
            rising = here * ((k - taken[low:high]) / (self.size - seen + 1))
            here *= (rest - seen + 1 + taken[low:high]) / (self.size - seen + 1)
            chances[:, low + 1 : high + 1] += rising
            if is_end[seen - 1]:
                here = chances[:, low : min(high, k) + 1]
                outside = here * (self._distances(taken[low : high + 1], np.array(seen)) >= limits)
                left += outside.sum(axis=1)
                here -= outside
        return np.minimum(left, 1)

    def limits(self) -> Array:
        """Every value of mn × D if they are few, or else a spread of them that takes in all but the far tail."""
        if self.size * self.chosen <= 2500:
            seen, taken = self.ties.cumsum()[:, None], np.arange(self.chosen + 1)
            possible = (taken <= seen) & (seen - taken <= self.size - self.chosen)
            return np.unique(self._distances(taken, seen)[possible])
        step, most = math.gcd(self.m, self.n), self.m * self.n * min(1, 2.7 * math.sqrt(1 / self.m + 1 / self.n))
        count = _MOST_LISTED if self._path_work < QUICK_WORK / 10 else 30
        return np.arange(0, most + step, step * math.ceil(most / step / count), dtype=float)

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        """Between the ends of tie groups the path may leave the band unseen, so the limit's p is too large."""
        x = math.sqrt(math.log(2 / JUDGED_P) / 2)
        # The tie groups that matter are those near the middle, where the distance varies most.
        middle = np.linspace(0, 1, 1001)[1:-1]
        proportions = self.ties[self.ties.cumsum().searchsorted(middle * self.size)] / self.size
        shift = _OVERSHOOT * float(np.average(np.sqrt(proportions), weights=np.exp(-8 * x * x * (middle - 0.5) ** 2)))
        few = 1.4 / math.sqrt(self.chosen) + 4 / self.chosen
        yield Fit(method, usual, {"it assumes that there are no ties": 4 * x * shift, SMALL_SAMPLE: few})
        shifted = KolmogorovLimit(self.m * self.n / self.size, self.side == "two-sided", shift)
        yield Fit("shifted", shifted, {"ties": 8 * float(self.ties.max()) / self.size, SMALL_SAMPLE: few})


class _Paths(Pruned):
    """Each tail is one walk along the path. Large samples list their values in bins."""

    def __init__(self, model: TwoSampleKS) -> None:
        self._model, self._scale = model, model.m * model.n
        super().__init__(self._listed, self._walked)
        total = n_assignments(model.m, model.n)
        self.arrangements = total if total and total < 1e12 else None

    def _listed(self) -> tuple[Array, Array]:
        limits = self._model.limits()
        upper = self._model.leaving(limits)
        chances = -np.diff(upper, append=0)
        return limits / self._scale, np.where(chances > 1e-12 * upper, chances, 0)

    def _walked(self, value: float) -> tuple[float, float]:
        whole = value * self._scale
        upper, beyond = self._model.leaving(np.array([math.ceil(whole - 1e-6), math.floor(whole + 1e-6) + 1]))
        return 1 - beyond, upper

    def _critical(self, level: float) -> CriticalValues:
        listed = super()._critical(level)
        if self._model.size * self._model.chosen <= 2500 or listed.upper is None:
            return listed
        low = self.support[self.support < listed.upper].max(initial=0)
        limits = np.unique(np.linspace(low, listed.upper, 200) * self._scale // 1 + 1)
        rare = limits[self._model.leaving(limits) <= level]
        return CriticalValues(listed.lower, float(rare[0] / self._scale) if len(rare) else listed.upper)


class KolmogorovLimit(Continuous):
    """What the Kolmogorov-Smirnov D approaches. `size` is n, or mn/(m + n), and `shift` is added to √size × D."""

    def __init__(self, size: float, two_sided: bool, shift: float = 0) -> None:
        self.size, self.two_sided, self.shift = size, two_sided, shift

    @property
    def span(self) -> tuple[float, float]:
        return 0.0, 2.2 / math.sqrt(self.size)

    def standard(self, value: float) -> float:
        return math.sqrt(self.size) * value + self.shift

    def tails(self, value: float) -> tuple[float, float]:
        if value <= 0:
            return 0.0, 1.0
        if self.two_sided:
            # Watson's limit is the same series, at the square of this over π.
            return WatsonLimit().tails((self.standard(value) / math.pi) ** 2)
        return -math.expm1(-2 * self.standard(value) ** 2), math.exp(-2 * self.standard(value) ** 2)
