"""What the tests on an ECDF share: the given distribution function, the largest gap, and the confidence band."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import special

from ...core.errors import InputError
from ...core.messages import Caveat
from ...core.ranks import MidRanks
from ...core.result import Hypotheses
from ...core.samples import Array, Samples
from ...core.steps import Step, figure, number
from ...nulls.kolmogorov_smirnov import band_half_width

_DIFFERENT = "{x} and {y} come from different distributions"
ANY_DIFFERENCE = Hypotheses("{x} and {y} come from the same distribution", _DIFFERENT, _DIFFERENT)
_HOW = "Give a function such as lambda v: v / 6, or a distribution such as scipy.stats.norm(loc=50, scale=10)."


class GivenCdf:
    """The caller's cumulative distribution function, checked each time that it is used."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._function, self.has_steps = function, False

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

    def just_before(self, ranking: MidRanks, heights: Array) -> Array:
        """The heights just left of the values, which differ where the distribution is discrete."""
        if len(heights) > 10_000 and not ranking.has_ties:
            return heights
        before = self._heights(np.nextafter(ranking.levels.astype(float), -np.inf))
        steps = heights - before > 1e-9
        self.has_steps = bool(steps.any())
        return np.where(steps, before.clip(0, 1), heights)

    def is_normal_fitted_to(self, x: Array) -> bool:
        if len(x) < 3 or not (sd := x.astype(float).std()):
            return False
        try:
            z = special.ndtri(self._heights(float(x.mean()) + sd * np.array([0.0, 1.0])))
        except (ArithmeticError, TypeError, ValueError):
            return False
        return bool(abs(z[0]) < 1e-4 and min(abs(z[1] - 1), abs(z[1] - np.sqrt(1 - 1 / len(x)))) < 1e-4)


def checked_cdf(cdf: Any, samples: Samples) -> GivenCdf:
    function = getattr(cdf, "cdf", cdf)
    if not callable(function):
        raise InputError(f"cdf is {cdf!r:.40}, which is not a function. {_HOW}")
    if samples.scale.unit:
        raise InputError(
            "x holds categories or times, and cdf takes numbers. Give x as numbers in the distribution's own unit."
        )
    return GivenCdf(function)


def gap_step(above: float, below: float, at: Any, alternative: str = "two-sided") -> Step:
    which, formula, worked = {
        "two-sided": (
            "either way",
            r"\max |F - G|",
            rf"\max({figure(above)},\ {figure(below)}) = {figure(max(above, below))}",
        ),
        "less": ("with F above G, as it is when x runs lower", r"\max (F - G)", figure(above)),
        "greater": ("with F below G, as it is when x runs higher", r"\max (G - F)", figure(below)),
    }[alternative]
    why = f"D is the largest vertical gap {which}. Here it is at {number(at)}."
    return Step("Find the largest gap", why, f"D = {formula}", f"D = {worked}")


def band_quantities(ecdf: Array, n: int, confidence: float) -> dict[str, Any]:
    width = band_half_width(n, confidence)
    low, high = ecdf - width, ecdf + width
    return {
        "confidence": confidence,
        "band": width,
        "band_low": low.clip(0, out=low),
        "band_high": high.clip(max=1, out=high),
    }


def band_step(n: int, quantities: dict[str, Any]) -> Step:
    return Step(
        "Put a confidence band around x's ECDF",
        f"With {n:,} values, the population's distribution function lies within this band everywhere at once, in at "
        f"least {figure(100 * quantities['confidence'])}% of samples.",
        worked=rf"F \pm {figure(quantities['band'])}",
    )


def tie_caveats(ranking: MidRanks, d: float) -> Iterator[str]:
    """Against a continuous distribution, a tie group of t values forces a gap of t/2n by itself."""
    if not ranking.has_ties:
        return
    largest = ranking.tie_sizes.max()
    forced = largest / (2 * len(ranking.values))
    note = (
        "The data have ties, which a continuous distribution cannot give. If they come from rounding, they widen the "
        f"gap: the largest tie alone forces D to at least {figure(forced)}."
    )
    can_decide = forced > d / 3 and largest > 2
    yield Caveat(note, "rounding may account for much of the gap") if can_decide else note
