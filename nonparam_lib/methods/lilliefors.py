"""Lilliefors's test of normality: Kolmogorov-Smirnov against a normal distribution fitted to the data."""

import math
from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
from scipy import special

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.options import Missing, check_choice
from ..core.ranks import MidRanks, require_variety
from ..core.result import Hypotheses, Result, Values
from ..core.rounding import subtract
from ..core.samples import Array, Data, Samples, counted
from ..core.steps import Step, Table, figure, four_places
from ..nulls.kolmogorov_smirnov import Lilliefors
from .shared.ecdf import gap_step, tie_caveats
from .shared.inference import Inference


def recipe(x: Any) -> float:
    """Fit a normal distribution, and find its largest gap from the ECDF. Returns D."""
    n = len(x)
    z = (np.sort(x) - np.mean(x)) / np.std(x, ddof=1)
    G = special.ndtr(z)  # the normal area to the left of z
    above = np.arange(1, n + 1) / n - G  # just after each step of the ECDF
    below = G - np.arange(n) / n  # just before it
    return max(above.max(), below.max())


_NOT_NORMAL = "{x} does not come from a normal distribution"


@documented
def lilliefors(
    x: Data,
    *,
    method: Literal["auto", "monte-carlo"] = "auto",
    missing: Missing = "raise",
    resamples: int | None = None,
    seed: int | None = None,
) -> Result:
    """Test whether x comes from some normal distribution, whose mean and standard deviation are not known.

    Lilliefors's test is the Kolmogorov-Smirnov test against the normal distribution fitted to x. It allows for that
    fitting, by simulating normal samples and fitting each in the same way.

    Parameters
    ----------
    x : array_like
        One sample, of at least four numbers.
    method : {"auto", "monte-carlo"}, default "auto"
        How the p-value is found. Both simulate the null distribution.

    Returns
    -------
    Result
        `statistic` and `effect_size` are D, the largest gap between the ECDF and the fitted distribution function.
        `standard_error` is the Monte Carlo error of the p-value. Print it to see the working.

    Notes
    -----
    H₀: x comes from a normal distribution. The test assumes independent values that are not coarsely rounded. A
    large p-value does not show that the population is normal: a small sample has little power. A very large one
    detects departures too slight to matter.

    Lesson 17 (17-whole-distributions.ipynb) explains it.

    References
    ----------
    .. [1] Lilliefors, H. W. (1967). On the Kolmogorov-Smirnov test for normality with mean and variance unknown.
       Journal of the American Statistical Association 62, 399-402. As cited in scipy.stats.goodness_of_fit.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> result = npl.lilliefors([1, 2, 3, 4, 100], resamples=999, seed=1)
    >>> round(result.statistic, 2), result.rejects()
    (0.46, True)
    """
    check_choice("method", method, ("auto", "monte-carlo"))
    samples = screened(Samples.separate({"x": x}, missing, "arithmetic"))
    ranking = MidRanks(values := samples.arrays[0])
    require_variety(ranking, "the values of x")
    if len(values) < 4:
        raise InputError(f"x has only {counted(len(values), 'value')}. Fitting uses up two, so give at least four.")
    floats = (subtract(values, values.min())[0] if values.dtype == object else values).astype(float)
    # Dividing by a power of 2 loses no digit, and keeps the squares within what a float can hold.
    unit = 2.0 ** (math.frexp(np.abs(floats).max())[1] - 1)
    v = _calculate(floats / unit)
    v.mean, v.sd = v.mean * unit, v.sd * unit

    model = Lilliefors(v.n, lambda rows: _calculate(rows).D)
    inference = Inference("D", float(v.D), "greater", model, {}, method, resamples, seed)
    ordered = values[ranking.order]
    own = {"x": values, "n": v.n, "n_missing": samples.dropped, "mean": v.mean[0], "sd": v.sd[0], "values": ordered}
    own |= {"G": v.G, "D_above": v.above.max(), "D_below": v.below.max()}
    own["at"] = ordered[np.maximum(v.above, v.below).argmax()]
    return inference.result(
        "Lilliefors test",
        own,
        [*samples.notes, *tie_caveats(ranking, v.D)],
        has_sides=False,
        hypotheses=Hypotheses("{x} comes from a normal distribution", _NOT_NORMAL, _NOT_NORMAL),
        sizes=counted(v.n, "value"),
        description=lambda: _description(v),
        effect_size=float(v.D),
        effect_name="D",
        working=lambda: _working(v, own, inference),
    )


def _calculate(x: Array) -> Values:
    """Given a row for each simulated sample, this does them all."""
    n = x.shape[-1]
    mean, sd = x.mean(axis=-1, keepdims=True), x.std(axis=-1, ddof=1, keepdims=True)
    z = (np.sort(x) - mean) / sd
    G = special.ndtr(z)
    above, below = np.arange(1, n + 1) / n - G, G - np.arange(n) / n
    return Values(n=n, mean=mean, sd=sd, z=z, G=G, above=above, below=below, D=np.maximum(above, below).max(axis=-1))


def _description(v: Values) -> str:
    """The shape, which says how the data depart from a normal distribution."""
    second, third, fourth = (np.mean(v.z**power) for power in (2, 3, 4))
    skewness, kurtosis = third / second**1.5, fourth / second**2 - 3
    return f"a skewness of {skewness:z.2f} and an excess kurtosis of {kurtosis:z.2f} (n = {v.n:,})"


def _working(v: Values, own: dict[str, Any], inference: Inference) -> Iterator[Step]:
    columns = {"z": v.z, "F": np.arange(1, v.n + 1) / v.n, "G": v.G, "above": v.above, "below": v.below}
    yield Step(
        "Fit a normal distribution, and follow it beside the ECDF",
        "The ECDF F is the proportion of x so far, and G the normal area to the left of z. F rises in steps, so it "
        "is furthest above G just after a step, and furthest below just before one.",
        rf"z = \frac{{x - \bar{{x}}}}{{s}}, \quad \bar{{x}} = {figure(v.mean[0], 6)}, \quad s = {figure(v.sd[0], 6)}",
        table=Table({"value": own["values"]} | columns, formats=dict.fromkeys(columns, four_places)),
    )
    yield gap_step(own["D_above"], own["D_below"], own["at"])
    yield from inference.steps()
