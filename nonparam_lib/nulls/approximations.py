"""The approximations that several statistics share, and estimates of how far out they are."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from ..core.rounding import NOISE
from .distribution import Continuous, Null

# Approximations are judged at p = 0.001, where they may be out by a factor of 1.5. The errors are estimates, so they
# are held to less than that. Each is the logarithm of a factor.
JUDGED_P = 0.001
TOLERANCE = 0.25
# Further out an approximation may understate p tenfold, or by more once p is tiny beyond all doubt.
FAR_TOLERANCE = math.log(10)
TINY_P = 1e-30

# The causes of an error, in words that can follow "because".
DISCRETE = "ties make the null distribution too discrete"
SKEWED = "ties and unequal sizes make the null distribution skewed"
SMALL_SAMPLE = "a sample is too small for it"
_UNCORRECTED = "it does not allow for the ties"


class Normal(Continuous):
    """`continuity` widens each tail by that much, to take in the whole bar at the observed value."""

    def __init__(self, mean: float, variance: float, continuity: float = 0) -> None:
        self.mean, self.variance, self.continuity = float(mean), max(float(variance), 0.0), continuity
        self.sd = math.sqrt(self.variance)

    @property
    def span(self) -> tuple[float, float]:
        reach = 4.5 * self.sd or 1
        return self.mean - reach, self.mean + reach

    def correction(self, value: float, tail: str) -> float:
        """What is added to the statistic. A two-sided correction moves toward the mean, never past it."""
        if tail == "two-sided":
            return -math.copysign(min(self.continuity, abs(value - self.mean)), value - self.mean)
        return self.continuity if tail == "less" else -self.continuity

    def z(self, value: float, tail: str = "two-sided") -> float:
        deviation = value - self.mean + self.correction(value, tail)
        return float(deviation / self.sd) if self.sd and abs(deviation) > NOISE * abs(self.mean) else 0.0

    def lower_area(self, z: float) -> float:
        return float(special.ndtr(z))

    def tails(self, value: float) -> tuple[float, float]:
        if not self.sd:
            return float(value >= self.mean - 1e-12), float(value <= self.mean + 1e-12)
        return self.lower_area(self.z(value, "less")), self.lower_area(-self.z(value, "greater"))

    def area_below(self, value: float) -> float:
        return self.at_most(value - self.continuity) if self.sd else self.at_most(value)


class ChiSquared(Continuous):
    def __init__(self, df: int) -> None:
        self.df = df

    @property
    def span(self) -> tuple[float, float]:
        return 0.0, float(special.chdtri(self.df, 1e-4))

    def tails(self, value: float) -> tuple[float, float]:
        value = max(value, 0)
        return float(special.chdtr(self.df, value)), float(special.chdtrc(self.df, value))


class Gamma(Continuous):
    """A gamma distribution, moved and stretched to a given mean, variance and skewness (Pearson's type III)."""

    def __init__(self, mean: float, variance: float, skewness: float) -> None:
        self.mean, self.sd, self.skewness, self.shape = mean, math.sqrt(variance), skewness, 4 / skewness**2

    @property
    def span(self) -> tuple[float, float]:
        return self.mean - 4.5 * self.sd, self.mean + 4.5 * self.sd

    def standard(self, value: float) -> float:
        """The matching value of a gamma variable with scale 1, which runs backwards if the skewness is negative."""
        return max(0.0, self.shape + 2 * (value - self.mean) / (self.sd * self.skewness))

    def tails(self, value: float) -> tuple[float, float]:
        point = self.standard(value)
        below, above = float(special.gammainc(self.shape, point)), float(special.gammaincc(self.shape, point))
        return (below, above) if self.skewness > 0 else (above, below)


class Beta(Continuous):
    """A beta distribution from 0 to `most`, with a given mean and variance."""

    def __init__(self, mean: float, variance: float, most: float) -> None:
        self.mean, self.variance, self.most = mean, variance, most
        total = max(mean * (most - mean) / variance - 1, 1e-9)
        self.a, self.b = total * mean / most, total * (1 - mean / most)

    @property
    def span(self) -> tuple[float, float]:
        reach = 4.5 * math.sqrt(self.variance)
        return max(0.0, self.mean - reach), min(self.most, self.mean + reach)

    def tails(self, value: float) -> tuple[float, float]:
        proportion = min(1.0, max(0.0, value / self.most))
        return float(special.betainc(self.a, self.b, proportion)), float(special.betaincc(self.a, self.b, proportion))


class StudentT(Continuous):
    def __init__(self, df: float) -> None:
        self.df = df

    @property
    def span(self) -> tuple[float, float]:
        reach = min(12.0, self.quantile(1e-4))
        return -reach, reach

    def quantile(self, upper_tail: float) -> float:
        return float(-special.stdtrit(self.df, upper_tail))

    def tails(self, value: float) -> tuple[float, float]:
        return float(special.stdtr(self.df, value)), float(special.stdtr(self.df, -value))


def normal_quantile(upper_tail: float) -> float:
    """The z with this much area above it."""
    return float(-special.ndtri(upper_tail))


class Fit(NamedTuple):
    """An approximation, with its estimated error at p = 0.001 by cause, and how far it may understate our p."""

    method: str
    null: Null
    errors: dict[str, float]
    understates: float = 0

    @property
    def is_good(self) -> bool:
        return sum(self.errors.values()) <= TOLERANCE and self.understates <= FAR_TOLERANCE

    @property
    def is_conservative(self) -> bool:
        """Small samples alone make the true tails lighter than these, so the small p-values are too large."""
        other_errors = sum(self.errors.values()) - self.errors.get(SMALL_SAMPLE, 0)
        return other_errors <= TOLERANCE and self.understates <= FAR_TOLERANCE

    @property
    def cause(self) -> str:
        if sum(self.errors.values()) <= TOLERANCE:
            return "it understates p this far into the tail"
        return max(self.errors, key=self.errors.__getitem__)


def normal_errors(used: Null, true: Normal, skewness: float, kurtosis: float, step: float) -> dict[str, float]:
    """Edgeworth's terms, and half the lattice's span, each as a proportion of the normal tail at p = 0.001."""
    z = normal_quantile(JUDGED_P / 2)
    hazard = z + 1 / z
    tails = used.at_most(true.mean - z * true.sd), used.at_least(true.mean + z * true.sd)
    errors = {
        SKEWED: abs(skewness) * hazard * (z**2 - 1) / 6,
        DISCRETE: hazard * step / (2 * true.sd),
        _UNCORRECTED: max(abs(math.log(max(tail, 1e-300) / (JUDGED_P / 2))) for tail in tails),
        SMALL_SAMPLE: 0.0,
    }
    errors[SMALL_SAMPLE if kurtosis < 0 else DISCRETE] += abs(kurtosis) * hazard * (z**3 - 3 * z) / 24
    return errors


def judged_quantile(df: int) -> tuple[float, float]:
    """The value with a tail of 0.001, and how fast the logarithm of the tail falls there."""
    point = float(special.chdtri(df, JUDGED_P))
    return point, float(1 - special.chdtrc(df, point + 0.01) / JUDGED_P) / 0.01


def discreteness_error(df: int, squared_span: float) -> float:
    """`squared_span` is the squared lattice span of the coarsest sum, over that sum's variance."""
    point, hazard = judged_quantile(df)
    return hazard * (math.sqrt(squared_span * point) if df == 1 else squared_span)


def chi_squared_errors(df: int, excess: float, skews: tuple[float, float], squared_span: float) -> dict[str, float]:
    """`excess` is the statistic's variance less 2 df, and `skews` are the two squared lengths of the sums' skewness.

    Edgeworth's series for a sum of squares mixes in chi-squared distributions with 2, 4 and 6 more degrees of freedom.
    """
    tails = special.chdtrc(df + 2 * np.arange(4), judged_quantile(df)[0]) / JUDGED_P
    return {
        SMALL_SAMPLE if excess < 0 else SKEWED: abs(excess * np.diff(tails, 2)[0]) / 8,
        DISCRETE: discreteness_error(df, squared_span) + abs((skews[0] / 8 + skews[1] / 12) * np.diff(tails, 3)[0]),
    }


def far_tail_error(df: int, observed: float, skewness: float, kurtosis: float) -> float:
    """Far out, the statistic is large mostly through its most skewed sum. By how much does that raise log p?"""
    point = judged_quantile(df)[0]
    if observed <= point or special.chdtrc(df, observed) < TINY_P:
        return 0
    z = math.sqrt(observed - point) + math.sqrt(judged_quantile(1)[0])
    return abs(skewness) * z**3 / 6 + max(0, kurtosis) * z**4 / 24
