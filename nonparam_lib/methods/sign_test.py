"""The sign test."""

from collections.abc import Iterator
from functools import cache
from typing import Any, Literal

import numpy as np

from ..core.docstrings import documented
from ..core.options import Alternative, Missing, TwoSided, check_continuity, check_level
from ..core.result import Hypotheses, Interval, Result
from ..core.samples import Data
from ..core.steps import Step, figure
from ..nulls.approximations import Normal
from ..nulls.binomial import Signs
from .shared.differences import Differences
from .shared.inference import RESAMPLES, Inference
from .shared.proportions import clopper_pearson, clopper_pearson_step, proportion_text


def recipe(x: Any, y: Any = None) -> tuple[int, int]:
    """Count the plus signs among the differences.

    y holds the second value of each pair, or is the test median.
    """
    d = np.asarray(x) if y is None else np.asarray(x) - np.asarray(y)
    S = int(np.count_nonzero(d > 0))
    n = S + int(np.count_nonzero(d < 0))  # a zero has no sign
    return S, n


@documented
def sign_test(
    x: Data,
    y: Data | None = None,
    *,
    median: Any = 0,
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    continuity: float = 0.5,
    confidence: float = 0.95,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether x, or the paired difference x − y, lies above a given median as often as below it.

    The sign test uses only the direction of each difference, so it suits ordinal data, skewed data and data with
    outliers.

    Parameters
    ----------
    x : array_like
        One sample, or the first value of each pair.
    y : array_like, optional
        The second value of each pair, in the same order.
    median : float, default 0
        The median under H₀. For pairs it is that of x − y.

    Returns
    -------
    Result
        `statistic` is S, the number of positive differences. `effect_size` is their proportion among the non-zero
        differences, and `interval` its Clopper-Pearson confidence interval. Print it to see the working.

    Notes
    -----
    H₀: a non-zero difference is as likely to be positive as negative. S is then binomial, with probability ½. The
    test assumes that the differences are independent, and nothing about the shape of their distribution.

    Zeros are left out. With zeros, the test compares above with below, and makes no claim about the median: for
    that, see `quantile_test`. If the differences are symmetric, `signed_rank` usually has more power.

    Lesson 02 (02-sign-test.ipynb) explains it.

    References
    ----------
    .. [1] Hollander, M. and Wolfe, D. A. (1999). Nonparametric Statistical Methods, 2nd edition. Wiley. As cited in
       R's help for coin::sign_test.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> x = [82, 69, 73, 43, 58, 56, 76, 65]
    >>> y = [63, 42, 74, 37, 51, 43, 80, 62]
    >>> npl.sign_test(x, y).summary
    'S = 6, p = 0.2891 (exact, two-sided)'
    """
    check_continuity(continuity)
    check_level("confidence", confidence, 0.95)
    differences = Differences(x, y, median, missing, "order")
    differences.require_a_sign()
    S, n = recipe(differences.d)

    normal = Normal(n / 2, n / 4, continuity)
    inference = Inference("S", S, alternative, Signs(n), {"normal": normal}, method, resamples, seed, two_sided)
    interval = cache(lambda: (confidence, *clopper_pearson(S, n, confidence)))
    return inference.result(
        "Sign test",
        differences.quantities | {"n_positive": S, "n_negative": n - S} | inference.z_quantities(normal),
        differences.notes,
        hypotheses=_hypotheses(differences, alternative, S - normal.mean),
        sizes=differences.sizes,
        effect_size=S / n,
        effect_name=_effect_name(differences),
        interval=interval,
        null_effect=0.5,
        description=differences.description,
        working=lambda: [*_working(S, n, differences, normal, inference), *_effect_steps(S, n, interval())],
    )


def _working(S: int, n: int, differences: Differences, normal: Normal, inference: Inference) -> Iterator[Step]:
    yield differences.step("A zero favours neither side, so it is left out.")
    yield Step(
        "Count the signs",
        "Only the direction of each difference is used. n counts the non-zero ones.",
        r"S = \text{number of positive differences}",
        rf"S = {S} \text{{ out of }} n = {n}",
    )
    yield inference.z_step(
        normal,
        r"\mu = \frac{n}{2}, \quad \sigma^2 = \frac{n}{4}",
        rf"\mu = \frac{{{n}}}{{2}} = {figure(normal.mean)}, \quad "
        rf"\sigma^2 = \frac{{{n}}}{{4}} = {figure(normal.variance)}",
    )
    yield from inference.steps()


def _effect_steps(S: int, n: int, interval: Interval) -> Iterator[Step]:
    yield Step(
        "Measure the effect",
        "Call a positive difference a success. Their proportion estimates its probability, which is ½ under H₀.",
        worked=rf"\frac{{S}}{{n}} = \frac{{{S}}}{{{n}}} = {proportion_text(S / n)}",
    )
    yield clopper_pearson_step("S", S, n, interval)


def _effect_name(differences: Differences) -> str:
    return "proportion of positive signs" + " among the non-zero differences" * bool(differences.n_zero)


def _hypotheses(differences: Differences, alternative: str, lean: float) -> Hypotheses:
    """With zeros left out, above can beat below while the median is exactly the value tested."""
    subject, value = differences.wording
    if differences.n_zero:
        either = f"{subject} falls on one side of {value} more often than on the other"
        if differences.compares_columns:
            subject, value, either = "{x}", "{y}", "either {x} or {y} is more often the higher"
        return Hypotheses.directed(
            alternative,
            lean,
            null=f"{subject} is as likely to be above {value} as below it",
            less=f"{subject} is more often below {value} than above it",
            greater=f"{subject} is more often above {value} than below it",
            either=either,
        )
    return Hypotheses.directed(
        alternative,
        lean,
        null=f"the median of {subject} is {value}",
        less=f"the median of {subject} is below {value}",
        greater=f"the median of {subject} is above {value}",
        either=f"the median of {subject} differs from {value}",
    )
