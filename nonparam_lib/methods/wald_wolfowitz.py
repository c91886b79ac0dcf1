"""The Wald-Wolfowitz runs test for two samples on a line."""

from functools import partial
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.options import Missing, check_continuity
from ..core.ranks import MidRanks
from ..core.result import Result
from ..core.samples import Data, Samples
from ..core.steps import number
from ..nulls.runs import LineRuns
from .shared.descriptions import medians
from .shared.inference import RESAMPLES
from .shared.runs import TwoSampleRuns, run_patterns


def recipe(x: Any, y: Any) -> tuple[int, int]:
    """Sort both samples together, and count the runs of x and of y.

    The test uses the most that the ties allow.
    """
    # From the smallest value up: is this one from x?
    is_x = np.argsort(np.concatenate([x, y])) < len(x)
    changes = int(np.sum(is_x[1:] != is_x[:-1]))
    most = fewest = changes + 1
    if set(x) & set(y):  # ties between the samples can stand in any order
        runs = [len(pattern) for pattern in run_patterns(x, y)]
        most, fewest = max(runs), min(runs)
    return most, fewest


@documented
def wald_wolfowitz(
    x: Data,
    y: Data,
    *,
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    continuity: float = 0.5,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether two independent samples differ in any way, by the runs in their pooled order.

    The Wald-Wolfowitz test sorts both samples together, and counts the unbroken stretches from one sample. Samples
    that differ in location, spread or shape make few runs.

    Parameters
    ----------
    x, y : array_like
        Two independent samples, of any sizes. They may be numbers, dates or ordered categories.

    Returns
    -------
    Result
        `statistic` is R, the number of runs. Only a small R counts against H₀. `quantities` holds the bounds that
        ties allow: "runs_min", "runs_max", "p_min" and "p_max". `effect_size` is R divided by its mean under H₀, and
        has no confidence interval. Print it to see the working.

    Notes
    -----
    H₀: x and y come from the same distribution. The test assumes independent values, with few ties between the
    samples. Such ties could stand in any order, so they give bounds on R. The statistic and the p-value are then
    the conservative end.

    It has less power than a test made for one kind of difference, such as `mann_whitney`, and usually less than
    `kolmogorov_smirnov`. On a circle, use `circular_runs`.

    Lesson 10 (10-runs-on-a-line.ipynb) explains it.

    References
    ----------
    .. [1] Wald, A. and Wolfowitz, J. (1940). On a test whether two samples are from the same population. Annals of
       Mathematical Statistics 11, 147-162. As cited by Asano (1965).

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.wald_wolfowitz([1, 2, 3], [4, 5, 6, 7]).summary
    'R = 2, p = 0.0571 (exact)'
    """
    check_continuity(continuity)
    samples = screened(Samples.separate({"x": x, "y": y}, missing))
    x, y = samples.arrays
    ranking = MidRanks(np.concatenate([x, y]))
    runs = TwoSampleRuns(ranking, LineRuns(len(x), len(y)), False, continuity, method, resamples, seed)
    quantities = {"x": x, "y": y, "n_missing": samples.dropped}
    description = partial(medians, {"{x}": x, "{y}": y}, samples.scale)
    return runs.result("Wald-Wolfowitz runs test", quantities, samples.notes, number, description)
