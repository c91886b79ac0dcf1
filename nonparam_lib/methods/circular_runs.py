"""The runs test for two samples on a circle."""

import math
from functools import partial
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.angles import Angles
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.messages import Remedy
from ..core.options import Missing, check_choice, check_continuity
from ..core.ranks import MidRanks
from ..core.result import Result
from ..core.samples import Data
from ..nulls.runs import CircleRuns, RingRuns
from .shared.descriptions import mean_directions
from .shared.inference import RESAMPLES
from .shared.runs import TwoSampleRuns, run_patterns


def recipe(x: Any, y: Any, period: float = 360) -> tuple[int, int]:
    """Go once around the circle, and count the changes of sample.

    The test uses the most that the ties allow.
    """
    x, y = np.mod(x, period), np.mod(y, period)
    # In order around the circle: is this one from x?
    is_x = np.argsort(np.concatenate([x, y])) < len(x)
    most = fewest = int(np.sum(is_x != np.roll(is_x, 1)))  # the last is beside the first
    if set(x) & set(y):  # ties between the samples can stand in any order
        patterns = run_patterns(x, y)
        runs = [len(pattern) - (pattern[0] == pattern[-1]) for pattern in patterns]
        most, fewest = max(runs), min(runs)
    return most, fewest


MODELS = {"permutation": CircleRuns, "asano": RingRuns}


@documented
def circular_runs(
    x: Data,
    y: Data,
    *,
    period: float | str = 360,
    model: Literal["permutation", "asano"] = "permutation",
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    continuity: float = 0.5,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether two independent samples of directions or times of day differ, by their runs around the circle.

    This is the Wald-Wolfowitz test with the two ends of the line joined, so the number of runs is even.

    Parameters
    ----------
    x, y : array_like
        Two independent samples of angles, of clock times such as "23:40", or of compass points such as "NE".
    model : {"permutation", "asano"}, default "permutation"
        What is equally likely under H₀. "permutation" takes every labelling of the places, as H₀ implies. "asano"
        counts each distinct ring once, as Asano's table does. They agree when the sample sizes are coprime.
    continuity : float, default 0.5
        The continuity correction of the normal approximation, in steps; 0 for none. Runs on a circle come in twos,
        so half a step is one run.

    Returns
    -------
    Result
        `statistic` is R, the number of runs. Only a small R counts against H₀. `quantities` holds the bounds that
        ties allow: "runs_min", "runs_max", "p_min" and "p_max". `effect_size` is R divided by its mean under H₀, and
        has no confidence interval. Print it to see the working.

    Notes
    -----
    H₀: x and y come from the same distribution. The test assumes independent values, with few ties between the
    samples. Such ties give bounds on R, and the statistic and the p-value are then the conservative end.
    `watson_u2` usually has more power.

    Lesson 12 (12-runs-on-a-circle.ipynb) explains it.

    References
    ----------
    .. [1] Asano, C. (1965). Runs test for a circular distribution and a table of probabilities. Section 2.
       docs/sources.md lists where we differ from it.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> x, y = [350, 10, 20, 30], [150, 170, 200, 220]
    >>> npl.circular_runs(x, y).summary
    'R = 2, p = 0.1143 (exact)'
    """
    check_choice("model", model, tuple(MODELS))
    check_continuity(continuity)
    if period is None:
        raise InputError(Remedy(period=None) + " means a line, not a circle. Use wald_wolfowitz, or give the period.")
    angles = screened(Angles(x, y, period, missing))
    ranking = MidRanks(angles.pooled, angles.noise)

    runs = TwoSampleRuns(ranking, MODELS[model](angles.n1, angles.n2), True, 2 * continuity, method, resamples, seed)
    notes = list(angles.notes)
    if model == "asano" and math.gcd(angles.n1, angles.n2) > 1:
        notes.append(
            "Asano's model counts a symmetric ring as much as any other, though it stands for fewer "
            "labellings. " + Remedy(model="permutation") + " gives the p-value that H₀ implies."
        )
    title = "Circular runs test" + (" (Asano's model)" if model == "asano" else "")
    return runs.result(
        title, angles.quantities | {"model": model}, notes, angles.write, partial(mean_directions, angles)
    )
