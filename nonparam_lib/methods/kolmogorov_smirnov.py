"""The Kolmogorov-Smirnov test, of one sample against a given distribution or of two samples."""

from collections.abc import Callable, Iterator
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.messages import Caveat
from ..core.options import ALTERNATIVES, Alternative, Missing, TwoSided, check_choice, check_level
from ..core.ranks import Tally, require_variety
from ..core.result import Hypotheses, Result, Values
from ..core.samples import Array, Data, Samples, counted
from ..core.steps import Step, Table, figure, four_places
from ..nulls.discrete_fit import DiscreteKS
from ..nulls.distribution import RULES
from ..nulls.kolmogorov_smirnov import KolmogorovLimit, OneSampleKS, TwoSampleKS
from .shared.descriptions import medians
from .shared.ecdf import (
    ANY_DIFFERENCE,
    band_quantities,
    band_step,
    distance_interval,
    distance_step,
    gap_step,
    tie_caveats,
)
from .shared.given_cdf import GivenCdf, checked_cdf
from .shared.inference import RESAMPLES, Inference


def recipe(x: Any, y: Any = None, cdf: Any = None) -> tuple[float, float, float]:
    """Find how far x's ECDF gets above and below the other distribution function."""
    x = np.asarray(x)
    values = np.unique(x if y is None else np.concatenate([x, y]))
    F = np.array([np.mean(x <= value) for value in values])  # the ECDF of x
    if cdf is None:
        G = np.array([np.mean(np.asarray(y) <= value) for value in values])
        above, below = F - G, G - F
    else:  # a continuous distribution function
        G = np.array([cdf(value) for value in values])
        F_before = np.array([np.mean(x < value) for value in values])
        # F is at its highest just after a step, and its lowest just before.
        above, below = F - G, G - F_before
    D = max(above.max(), below.max())
    return D, above.max(), below.max()


@documented
def kolmogorov_smirnov(
    x: Data,
    y: Data | None = None,
    cdf: Callable[[Array], Any] | None = None,
    *,
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    confidence: float = 0.95,
    method: Literal["auto", "exact", "monte-carlo", "asymptotic"] = "auto",
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether x and y come from one distribution, or whether x comes from a given one.

    The Kolmogorov-Smirnov test finds the largest gap between the ECDF of x and the other distribution function. It
    reacts to location, spread and shape.

    Parameters
    ----------
    x : array_like
        The first sample, or the only one.
    y : array_like, optional
        A second, independent sample. Give either y or cdf.
    cdf : callable or distribution, optional
        The distribution under H₀. Give its distribution function, or an object with a `cdf`, such as
        scipy.stats.norm(50, 10).
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "greater" means that x tends to be larger, so that its
        ECDF is the lower: the reverse of SciPy and R.
    two_sided : {"double", "distance", "probability"}, default "double"
        How a two-sided p-value is found. D takes in both sides by itself, so here this changes nothing.
    confidence : float, default 0.95
        The confidence level of the interval for D, and of the band around the ECDF of x.

    Returns
    -------
    Result
        `statistic` and `effect_size` are D, with a conservative `interval`. `quantities` holds where it lies, "at",
        and the confidence band, "band_low" and "band_high". Print it to see the working.

    Notes
    -----
    H₀: x comes from the same distribution as y, or from the given one. The test assumes independent values. A given
    distribution must not be fitted to x (see `lilliefors`). The exact p-value allows for a discrete one, and for ties
    between two samples.

    Lesson 17 (17-whole-distributions.ipynb) explains it.

    References
    ----------
    .. [1] Conover, W. J. (1971). Practical Nonparametric Statistics, pp. 295-301 and 309-314. Wiley. As cited in
       R's help for ks.test.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.kolmogorov_smirnov([1, 2, 3], [4, 5, 6, 7]).summary
    'D = 1, p = 0.0571 (exact, two-sided)'
    >>> npl.kolmogorov_smirnov([0.1, 0.2, 0.3], cdf=lambda value: value).summary
    'D = 0.7, p = 0.0540 (exact, two-sided)'
    """
    check_choice("alternative", alternative, ALTERNATIVES)
    check_choice("two_sided", two_sided, RULES)
    check_level("confidence", confidence, 0.95)
    samples, given = _checked(x, y, cdf, missing)
    v = _calculate(samples.arrays[0], None if given else samples.arrays[1], given)
    m, n, both = len(v.x), 0 if given else len(v.y), alternative == "two-sided"
    if not given:
        require_variety(v.ranking, "the values of x and y")

    d = {"less": v.D_above, "greater": v.D_below, "two-sided": v.D}[alternative]
    model = _one_sample_model(v, given, alternative) if given else TwoSampleKS(v.ranking.tie_sizes, m, alternative)
    limit = KolmogorovLimit(m if given else m * n / (m + n), both)
    inference = Inference("D", d, "greater", model, {"asymptotic": limit}, method, resamples, seed)
    own = _quantities(v, alternative) | {"n_missing": samples.dropped} | band_quantities(v.F, m, confidence)
    sizes, named = [len(sample) for sample in samples.arrays], dict(zip(("{x}", "{y}"), samples.arrays, strict=False))
    return inference.result(
        "Kolmogorov-Smirnov test",
        own,
        lambda: [*samples.notes, *(_cdf_notes(v, given, inference.method) if given else ())],
        alternative=alternative,
        hypotheses=_hypotheses(alternative, has_y=given is None),
        sizes=counted(m, "value") if given else f"{m:,} and {n:,} values",
        description=lambda: medians(named, samples.scale),
        effect_size=d,
        effect_name="D",
        interval=lambda: distance_interval(d, sizes, confidence),
        null_effect=0,
        working=lambda: [
            *_working(v, own, inference, alternative),
            band_step(m, own),
            distance_step(d, sizes, confidence),
        ],
    )


def _calculate(x: Array, y: Array | None, cdf: GivenCdf | None) -> Values:
    """Finds the ECDFs from how many of each sample lie at each distinct value."""
    ranking = Tally(x) if y is None else Tally(x, y)
    from_x, from_y = ranking.frequencies(len(x))
    F = np.cumsum(from_x) / len(x)
    if cdf is None:
        G = np.cumsum(from_y) / from_y.sum()
        below = G - F
    else:
        G = cdf(ranking.levels)
        below = cdf.just_before(ranking, G) - (F - from_x / len(x))
    v = Values(x=x, y=y, cdf=cdf, ranking=ranking, from_x=from_x, from_y=from_y, F=F, G=G, above=F - G, below=below)
    v.D_above, v.D_below = max(0.0, v.above.max()), max(0.0, below.max())
    v.D = max(v.D_above, v.D_below)
    return v


def _one_sample_model(v: Values, given: GivenCdf, alternative: str) -> OneSampleKS:
    if not given.has_steps:
        return OneSampleKS(len(v.x), alternative == "two-sided")
    return DiscreteKS(len(v.x), alternative, *given.jumps(float(v.x.min()), float(v.x.max())))


def _checked(x: Data, y: Any, cdf: Any, missing: str) -> tuple[Samples, GivenCdf | None]:
    if cdf is None and (callable(y) or hasattr(y, "cdf") or isinstance(y, str)):
        y, cdf = None, y
    if (y is None) == (cdf is None):
        raise InputError(
            "Give either a second sample y, or a cdf to hold x against. To test for a normal distribution that is "
            "fitted to x, use lilliefors."
        )
    if y is not None:
        return screened(Samples.separate({"x": x, "y": y}, missing)), None
    samples = screened(Samples.separate({"x": x}, missing, "arithmetic"))
    return samples, checked_cdf(cdf, samples)


def _quantities(v: Values, alternative: str) -> dict[str, Any]:
    is_above = alternative == "less" or (alternative == "two-sided" and v.D_above >= v.D_below - 1e-15)
    values = v.ranking.levels
    at = values[(v.above if is_above else v.below).argmax()]
    data = {"x": v.x, "n": len(v.x)} if v.y is None else {"x": v.x, "y": v.y, "m": len(v.x), "n": len(v.y)}
    return data | {"values": values, "F": v.F, "G": v.G, "D_above": v.D_above, "D_below": v.D_below, "at": at}


def _working(v: Values, own: dict[str, Any], inference: Inference, alternative: str) -> Iterator[Step]:
    if v.cdf:
        columns = {"value": own["values"], "F": v.F, "G": v.G, "above": v.above, "below": v.below}
        why = (
            "The ECDF F is the proportion of x at or below each value, and G is the given distribution function. F "
            "rises in steps, so it is furthest above G just after a step, and furthest below just before one."
        )
    else:
        columns = {"value": own["values"], "from x": v.from_x, "F": v.F, "from y": v.from_y, "G": v.G, "F − G": v.above}
        why = "At each distinct value, the ECDF F is the proportion of x at or below it, and G that of y."
    formats = dict.fromkeys(("F", "G", "above", "below", "F − G"), four_places)
    yield Step("Follow the two distribution functions", why, table=Table(columns, formats=formats))
    yield gap_step(v.D_above, v.D_below, own["at"], alternative)
    yield from inference.steps()
    if v.cdf and inference.method == "exact" and not v.cdf.has_steps:
        why = (
            "Under H₀ the heights G at our values are uniform between 0 and 1, whatever the distribution. So the "
            "probability that F leaves a band of this width about G depends only on n, and is found exactly."
        )
        yield inference.tail_step("Find the probability of leaving the band", why, "")
    elif isinstance(inference.null, KolmogorovLimit):
        yield _limit_step(inference, inference.null, "n" if v.cdf else r"\frac{mn}{m+n}")


def _limit_step(inference: Inference, limit: KolmogorovLimit, size: str) -> Step:
    x = limit.standard(inference.statistic)
    why = f"In large samples the tail depends only on λ = {figure(x)}."
    if limit.shift:
        why += f" That includes {figure(limit.shift)}, for what the path may do unseen inside a tie group."
    series = r"2 \sum_{k \ge 1} (-1)^{k-1} \exp(-2k^2\lambda^2)" if limit.two_sided else r"\exp(-2\lambda^2)"
    formula = (
        rf"\lambda = D \sqrt{{{size}}}{' + ' + figure(limit.shift) if limit.shift else ''}, \quad p \approx {series}"
    )
    return inference.tail_step("Read the p-value from the limiting distribution", why, "", formula)


def _cdf_notes(v: Values, given: GivenCdf, method: str) -> Iterator[str]:
    if given.is_fitted_to(v.x):
        yield Caveat(
            "The given distribution matches x's own mean or standard deviation more closely than chance would allow. "
            "If it was fitted to x, this p is far too large. For a normal distribution, use lilliefors.",
            "the distribution seems to have been fitted to these data, which would make p far too large",
        )
    if not given.has_steps:
        yield from tie_caveats(v.ranking, v.D)
    elif method == "asymptotic":
        yield "The given distribution is discrete, and the limiting distribution assumes not. So p is conservative."
    else:
        yield "The given distribution is discrete, and the p-value allows for that."


def _hypotheses(alternative: str, has_y: bool) -> Hypotheses:
    """A one-sided test finds a gap somewhere. The distribution functions may still cross elsewhere."""
    if has_y:
        other, null, claim = "{y}", ANY_DIFFERENCE.null, ANY_DIFFERENCE.alternative
    else:
        other = "the given distribution"
        null, claim = f"{{x}} comes from {other}", f"{{x}} does not come from {other}"
    if alternative != "two-sided":
        side = "higher" if alternative == "greater" else "lower"
        claim = f"{{x}} runs {side} than {other}, over at least part of the range"
    return Hypotheses(null, claim, claim)
