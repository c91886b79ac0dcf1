"""The test of a quantile, such as the median."""

import math
from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from ..core.docstrings import documented
from ..core.options import (
    ALTERNATIVES,
    REVERSED,
    Alternative,
    Missing,
    TwoSided,
    check_choice,
    check_continuity,
    check_level,
)
from ..core.result import Effect, Hypotheses, Interval, Result, Values, literal
from ..core.samples import Array, Data, counted
from ..core.steps import Step
from ..nulls.approximations import Normal
from ..nulls.binomial import Binomial
from .shared.counts import binomial_normal, binomial_z_step, quantile_name
from .shared.differences import Differences
from .shared.inference import RESAMPLES, Inference
from .shared.order_statistics import sample_quantile
from .shared.proportions import clopper_pearson, clopper_pearson_step, proportion_text, stated_text


def recipe(x: Any, value: float) -> tuple[int, int]:
    """Count the values below the one claimed, without and with any that equal it.

    B lies between the two counts.
    """
    x = np.asarray(x)
    below = int(np.count_nonzero(x < value))
    at_or_below = int(np.count_nonzero(x <= value))
    return below, at_or_below


@documented
def quantile_test(
    x: Data,
    value: Any,
    q: float = 0.5,
    *,
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    continuity: float = 0.5,
    confidence: float = 0.95,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether a stated value is the q quantile of the population.

    The test counts the values below the stated one. Under H₀ that count is binomial, with probability q.

    Parameters
    ----------
    x : array_like
        One sample: numbers, dates or ordered categories.
    value : float
        The quantile under H₀. It is on the same scale as x.
    q : float, default 0.5
        Which quantile: 0.5 is the median, and 0.25 the lower quartile.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "greater" means that the quantile is above the value,
        which makes the count B small.

    Returns
    -------
    Result
        `statistic` is B. It lies between `quantities["n_below"]` and `quantities["n_at_or_below"]`. `effect_size` is
        the proportion below the value, and `interval` its Clopper-Pearson confidence interval. If some values equal
        it, `effects` also has the proportion at or below. Print it to see the working.

    Notes
    -----
    H₀: at most a proportion q of the population lies below the value, and at least q at or below it. The test
    assumes that the values are independent, and nothing about the shape of their distribution.

    Values equal to the stated one are kept, and are counted on the side that gives the larger p, so with ties the
    test is conservative. `sign_test` leaves them out, and so answers another question. `quantile_interval` gives
    the matching confidence interval.

    Lesson 16 (16-quantiles.ipynb) explains it.

    References
    ----------
    .. [1] Conover, W. J. (1999). Practical Nonparametric Statistics, 3rd edition. As cited in
       scipy.stats.quantile_test.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> x = [12, 15, 17, 18, 20, 23, 25, 30]
    >>> npl.quantile_test(x, 13).summary
    'B = 1, p = 0.0703 (exact, two-sided)'
    """
    check_level("q", q, 0.5)
    check_choice("alternative", alternative, ALTERNATIVES)
    check_continuity(continuity)
    check_level("confidence", confidence, 0.95)
    differences = Differences(x, None, value, missing, "order", option="value")
    below, at_or_below = recipe(differences.d, 0)
    v = Values(n=len(differences.d), below=below, at_or_below=at_or_below)

    model = Binomial(v.n, float(q))
    normal, count = binomial_normal(model, continuity), _most_conservative(v, model, alternative, two_sided)
    inference = Inference(
        "B", count, REVERSED[alternative], model, {"normal": normal}, method, resamples, seed, two_sided
    )
    own = {"n": v.n, "n_below": v.below, "n_at_or_below": v.at_or_below, "q": q, "n_missing": differences.dropped}
    return inference.result(
        "Quantile test",
        own | inference.z_quantities(normal),
        differences.notes,
        alternative=alternative,
        hypotheses=_hypotheses(alternative, _lean(v, differences.d, q, inference), q, differences.wording[1]),
        sizes=f"{counted(v.n, 'value')} ({v.below:,} below, {v.at_or_below - v.below:,} equal)",
        effect_size=below / v.n,
        effect_name=f"proportion below {differences.shown_median}",
        interval=lambda: _interval(below, v.n, confidence),
        # With values equal to the one stated, H₀ puts q between two proportions, and fixes neither.
        null_effect=model.p if below == at_or_below else None,
        other_effects=lambda: _other_effects(v, differences.shown_median, confidence),
        description=lambda: _description(differences, q),
        working=lambda: [
            *_working(v, differences.shown_median, model, normal, inference),
            *_effect_steps(v, confidence),
        ],
    )


def _most_conservative(v: Values, model: Binomial, alternative: str, two_sided: str) -> int:
    """Of the counts that the equal values allow, the one with the largest p."""
    if alternative != "two-sided":
        return v.at_or_below if alternative == "greater" else v.below
    null, mean = model.exact(), model.n * model.p
    near = {min(max(count, v.below), v.at_or_below) for count in (math.floor(mean), math.ceil(mean))}
    if two_sided == "distance":
        return min(near, key=lambda count: abs(count - mean))
    if two_sided == "probability":
        return min(max(math.floor(mean + model.p), v.below), v.at_or_below)
    return max(sorted(near), key=null.pvalue)


def _lean(v: Values, d: Array, q: float, inference: Inference) -> float:
    """Positive if both the count and the sample quantile put the quantile above the value, and negative if below."""
    excess = min(max(v.n * q, v.below), v.at_or_below) - v.n * q
    # The sample quantile is interpolated, so within one value of nq it can lie on either side.
    if 0 < abs(excess) < 1 and np.sign(sample_quantile(np.sort(d), q)) != -np.sign(excess):
        return 0.0
    return -inference.lean(excess)


def _working(v: Values, value: str, model: Binomial, normal: Normal, inference: Inference) -> Iterator[Step]:
    name = quantile_name(model.p)
    why = f"If the {name} is {value}, each value falls below it with probability q = {stated_text(model.p)}."
    if v.below < v.at_or_below:
        why += (
            f" The {counted(v.at_or_below - v.below, 'value')} equal to it could be counted either way, so B is the "
            "count in that range which is most favourable to H₀."
        )
    yield Step(
        "Count the values below",
        why,
        r"\text{number below} \le B \le \text{number at or below}",
        rf"{v.below} \le B \le {v.at_or_below}, \quad B = {inference.statistic} \text{{ out of }} n = {v.n}",
    )
    yield binomial_z_step(inference, normal, model, "q")
    yield from inference.steps()


def _interval(count: int, n: int, confidence: float) -> Interval:
    return confidence, *clopper_pearson(count, n, confidence)


def _other_effects(v: Values, value: str, confidence: float) -> Iterator[Effect]:
    if v.at_or_below > v.below:
        name = literal(f"proportion at or below {value}")
        yield Effect(name, v.at_or_below / v.n, _interval(v.at_or_below, v.n, confidence))


def _effect_steps(v: Values, confidence: float) -> Iterator[Step]:
    counts = {"below": v.below} | ({"at or below": v.at_or_below} if v.at_or_below > v.below else {})
    for side, count in counts.items():
        yield Step(
            f"Find the proportion {side} the value",
            f"Call each value {side} it a success, and let S count them.",
            worked=rf"\frac{{S}}{{n}} = \frac{{{count}}}{{{v.n}}} = {proportion_text(count / v.n)}",
        )
        yield clopper_pearson_step("S", count, v.n, _interval(count, v.n, confidence))


def _description(differences: Differences, q: float) -> str:
    return differences.described_by(quantile_name(q), sample_quantile(np.sort(differences.columns[0]), q))


def _hypotheses(alternative: str, lean: float, q: float, value: str) -> Hypotheses:
    subject = f"the {quantile_name(q)} of {{x}}"
    return Hypotheses.directed(
        alternative,
        lean,
        null=f"{subject} is {value}",
        less=f"{subject} is below {value}",
        greater=f"{subject} is above {value}",
        either=f"{subject} differs from {value}",
    )
