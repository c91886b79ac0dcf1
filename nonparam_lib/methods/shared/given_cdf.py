"""The distribution function that the caller gave: its heights, its jumps, and whether it was fitted to the data."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from ...core.errors import InputError
from ...core.ranks import MidRanks
from ...core.samples import Array, Samples
from .statistics import is_squarable

_HOW = "Give a function such as lambda v: v / 6, or a distribution such as scipy.stats.norm(loc=50, scale=10)."
# Smaller jumps than this are taken as continuous, which can only make p a little larger.
_SMALL_JUMP = 1e-4
# How seldom data must match a distribution by chance, before we say that it was fitted to them.
_MEAN_BY_CHANCE, _BOTH_BY_CHANCE = 0.01, 0.025


class GivenCdf:
    """The caller's cumulative distribution function, checked each time that it is used."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._function, self.has_steps, self._largest_step = function, False, 0.0

    def __call__(self, ascending: Array) -> Array:
        heights = self._heights(ascending.astype(float))
        if heights.shape != ascending.shape or not (-1e-12 <= heights.min() <= heights.max() <= 1 + 1e-12):
            raise InputError(f"cdf must give a probability between 0 and 1 for each value of x, and does not. {_HOW}")
        if (np.diff(heights) < -1e-12).any():
            raise InputError("cdf falls as the value rises, so it is not cumulative. It may be a density, or a tail.")
        return heights.clip(0, 1)

    def _heights(self, values: Array) -> Array:
        try:
            return np.asarray(self._function(values), dtype=float)
        except (TypeError, ValueError):
            # It was written for one value at a time.
            return np.array([self._function(value) for value in values.tolist()], dtype=float)

    def _probed(self, values: Array) -> Array:
        """Away from the data the function may not be defined. NaN says so."""
        try:
            with np.errstate(all="ignore"):
                return self._heights(values).clip(0, 1)
        except (ArithmeticError, LookupError, TypeError, ValueError):
            return np.full(len(values), np.nan)

    def just_before(self, ranking: MidRanks, heights: Array) -> Array:
        """The heights just left of the values, which differ where the distribution is discrete."""
        if len(heights) > 10_000 and not ranking.has_ties:
            return heights
        # Wide enough to outlast the subtraction of a location inside the function.
        values = ranking.levels.astype(float)
        nudge = 1e-12 * np.where(values == 0, np.abs(values).max() or 1, np.abs(values))
        before = self._heights(values - nudge).clip(0, 1)
        rises = heights - before
        if (steps := rises > 1e-9).any():
            # A steep curve rises just as much again on the far side.
            steps &= ~(self._probed(values + nudge) - heights > rises / 1000)
        self.has_steps, self._largest_step = bool(steps.any()), float(rises.max())
        return np.where(steps, before, heights)

    def jumps(self, least: float, most: float) -> tuple[Array, Array]:
        """The heights at the foot and at the top of each jump, whether or not the data show it.

        Starting from a range that holds the data, halve every part in which the function still rises much.
        """
        lows, highs = np.array([self._beyond(least, -1)]), np.array([self._beyond(most, 1)])
        feet, tops = self._probed(lows), self._probed(highs)
        small, finest = max(1e-12, _SMALL_JUMP * (1 - self._largest_step)), 1e-13 * (most - least or 1)
        parts, found = np.array([lows, highs, feet, tops]), [np.empty((2, 0))]
        while parts.size:
            lows, highs, feet, tops = parts
            middles = lows / 2 + highs / 2
            heights = self._probed(middles)
            parts = np.hstack([[lows, middles, feet, heights], [middles, highs, heights, tops]])
            parts = parts[:, parts[3] - parts[2] > small]
            is_narrow = parts[1] - parts[0] <= np.maximum(finest, 1e-15 * np.abs(parts[0]))
            found.append(parts[2:, is_narrow])
            parts = parts[:, ~is_narrow]
        feet, tops = np.sort(np.hstack(found))
        return feet, tops

    def _beyond(self, value: float, side: int) -> float:
        """A point on that side with next to no probability past it, or the furthest where the function is defined."""
        point, stride = value, 1e-12 * (abs(value) or 1)
        for _ in range(100):
            height = self._probed(np.array([value + side * stride]))[0]
            if np.isnan(height):
                break
            point, stride = value + side * stride, 2 * stride
            if (height if side < 0 else 1 - height) < 1e-12:
                break
        return point

    def is_fitted_to(self, x: Array) -> bool:
        """Do its mean and standard deviation match those of x more closely than chance would allow?"""
        x = x.astype(float)
        if len(x) < 3 or not np.ptp(x) or not is_squarable(np.abs(x).max()):
            return False
        if self.has_steps:
            # Counts can match exactly by chance, above all a proportion or a spread.
            return bool(np.ptp(x) > 1) and _match_when_rounded(x, *self._moments(x), sd_counts=False)
        return self._has_standard_scores(x) or _match_when_rounded(x, *self._moments(x), sd_counts=True)

    def _has_standard_scores(self, x: Array) -> bool:
        """A fitted normal or lognormal distribution gives normal scores with mean 0 and standard deviation 1."""
        z = special.ndtri(self._probed(x))
        if not np.isfinite(z).all():
            return False
        # Under H₀ this is about chi-squared with 2 degrees of freedom, so it is this small once in 400 samples.
        return len(x) * (z.mean() ** 2 + 2 * min((z.std(ddof=ddof) - 1) ** 2 for ddof in (0, 1))) < 0.005

    def _moments(self, x: Array) -> tuple[float, float]:
        """As a distribution of SciPy's states them, or else those of the normal one with the same heights near x."""
        distribution: Any = getattr(self._function, "__self__", None)
        if hasattr(distribution, "dist"):
            with np.errstate(all="ignore"):
                return float(distribution.mean()), float(distribution.std())
        below, middle, above = special.ndtri(self._probed(x.mean() + x.std() * np.array([-1.0, 0, 1]))).tolist()
        if not (below < middle < above < math.inf and math.isclose(middle - below, above - middle, rel_tol=1e-6)):
            return math.nan, math.nan
        sd = float(x.std()) / (above - middle)
        return float(x.mean()) - middle * sd, sd


def _match_when_rounded(x: Array, mean: float, sd: float, sd_counts: bool) -> bool:
    """The mean must be x's to the digits given. So may the standard deviation, which makes chance less likely."""
    if not (math.isfinite(mean) and 0 < sd < math.inf):
        return False
    mean_slack, sd_slack = (_half_of_last_digit(value, sd) for value in (mean, sd))
    if abs(x.mean() - mean) > mean_slack:
        return False
    chance = math.erf(mean_slack * math.sqrt(len(x) / 2) / sd)
    if not sd_counts or min(abs(x.std(ddof=ddof) - sd) for ddof in (0, 1)) > sd_slack:
        return chance < _MEAN_BY_CHANCE
    return chance * math.erf(sd_slack * math.sqrt(len(x)) / sd) < _BOTH_BY_CHANCE


def _half_of_last_digit(value: float, sd: float) -> float:
    finest = max(0, 5 - math.floor(math.log10(sd)))
    places = next((k for k in range(finest) if abs(round(value, k) - value) < 1e-7 * sd), finest)
    return 0.5001 * 10.0**-places


def checked_cdf(cdf: Any, samples: Samples) -> GivenCdf:
    function = getattr(cdf, "cdf", cdf)
    if not callable(function):
        raise InputError(f"cdf is {cdf!r:.40}, which is not a function. {_HOW}")
    if samples.scale.unit:
        raise InputError(
            "x holds categories or times, and cdf takes numbers. Give x as numbers in the distribution's own unit."
        )
    return GivenCdf(function)
