"""The Rayleigh test of uniformity on a circle."""

from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.angles import CircularSamples
from ..core.docstrings import documented
from ..core.options import Missing
from ..core.result import Hypotheses, Result
from ..core.samples import Array, Data, counted
from ..core.steps import Step, figure
from ..nulls.chance import Chance
from ..nulls.model import Model
from .shared.inference import Inference


def recipe(x: Any, period: float = 360) -> Any:
    """Average the directions as unit vectors. R is the length of that mean."""
    angles = 2 * np.pi * np.asarray(x) / period
    return np.hypot(np.cos(angles).mean(axis=-1), np.sin(angles).mean(axis=-1))


class UniformAngles(Model):
    equally_likely = "samples of uniform directions"

    def __init__(self, n: int) -> None:
        self.size = n

    def draw(self, chance: Chance, times: int) -> Array:
        return recipe(chance.uniform((times, self.size)), period=1)


@documented
def rayleigh(
    x: Data,
    *,
    period: float | str = 360,
    method: Literal["auto", "monte-carlo"] = "auto",
    missing: Missing = "raise",
    resamples: int | None = None,
    seed: int | None = None,
) -> Result:
    """Test whether directions gather round one preferred direction.

    Parameters
    ----------
    x : array_like
        The directions, or times of day.

    Returns
    -------
    Result
        `statistic` is R, the mean resultant length.

    Notes
    -----
    H₀: the directions are uniform. It assumes that they are independent. Lesson 11 introduces the circle.

    References
    ----------
    .. [1] The help for rayleigh.test, in R's package circular.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> round(npl.rayleigh([0, 120]).statistic, 4)
    0.5
    """
    angles = screened(CircularSamples({"x": x}, period, missing))
    n, R = len(angles.pooled), recipe(angles.pooled, angles.turn)
    inference = Inference("R", R, "greater", UniformAngles(n), method=method, resamples=resamples, seed=seed)
    step = Step("Average the unit vectors", "R is the length of their mean.", worked=f"R = {figure(R)}")
    preferred = "{x} has a preferred direction"
    return inference.result(
        "Rayleigh test",
        angles.quantities,
        angles.notes,
        hypotheses=Hypotheses("{x} is uniform on the circle", preferred, preferred),
        sizes=counted(n, "direction"),
        has_sides=False,
        working=lambda: [step, *inference.steps()],
    )
