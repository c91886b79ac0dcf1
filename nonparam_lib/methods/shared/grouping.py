"""How finely directions were recorded: as stated, or as the coarsest equally spaced points that hold them all.

Only the angles between the values are used, so the answer does not depend on the origin or the sense of rotation.
"""

import math
from fractions import Fraction

import numpy as np

from ...core.errors import InputError
from ...core.messages import Remedy
from ...core.samples import Array

FEWEST_POINTS, MOST_POINTS = 3, 100_000
# Up to this many points, grouping is more than the ordinary rounding of a measurement.
COARSE = 72
# Points that are often written down rounded: 23° for NNE, 0.79 radians for NE, or the middle day of a month.
_CUSTOMARY = (4, 7, 8, 12, 16, 24, 32, 36, 72, 360)
_ROUNDING = 1e-11


def found_points(turns: Array) -> int:
    """The number of points, or 0 for none that are coarse enough to matter."""
    distinct = np.unique(turns)
    if len(turns) == len(distinct) <= 2:
        # Any two values lie on some points.
        return 0
    apart = distinct - distinct[0]
    points = _common_denominator(apart, min(MOST_POINTS, max(5000, 100 * math.isqrt(len(turns)))))
    if 0 < points < FEWEST_POINTS:
        # One value, or two opposite ones, fit any grouping. Four points are the fewest in use, but a dozen values on
        # those would keep to one axis less than once in 2,000 times.
        return 4 if len(turns) < 12 else 8
    if 0 < points <= COARSE:
        return points
    has_ties = len(distinct) < len(turns)
    return next((k for k in _CUSTOMARY if has_ties and _are_rounded_points(apart, k)), points)


def _common_denominator(fractions: Array, most: int) -> int:
    denominator = 1
    while len(broken := fractions[np.abs(_off_whole(fractions * denominator)) > _ROUNDING * denominator]):
        factor = Fraction(broken[0] * denominator).limit_denominator(most // denominator).denominator
        if factor == 1:
            return 0
        denominator *= factor
    return denominator


def _off_whole(values: Array) -> Array:
    return values - np.rint(values)


def _are_rounded_points(apart: Array, points: int) -> bool:
    """Do the distinct values lie one to a point, and nearer to the points than chance would put them?"""
    if len(apart) > points + 1:
        return False
    spread = np.ptp(_off_whole(apart * points))
    occupied = len(np.unique(np.rint(apart * points) % points))
    # A full turn, once rounded, may stand beside 0 as a value of its own.
    return bool(occupied >= len(apart) - 1 and spread < 0.15 and occupied * spread ** (occupied - 1) < 0.002)


def on_points(turns: Array, points: int) -> tuple[Array, float]:
    """The number of each value's point, and where point 0 lies, as a fraction of a turn."""
    first = float(np.angle(np.exp(1j * math.tau * points * np.unique(turns)).sum())) / math.tau
    steps = points * turns - first
    if np.abs(_off_whole(steps)).max() > 0.2:
        raise InputError(
            Remedy(points=points) + f" does not fit: the values do not lie on {points:,} equally spaced points. "
            "Check the period, or give the number of directions that could have been recorded."
        )
    return np.rint(steps).astype(np.intp) % points, first / points
