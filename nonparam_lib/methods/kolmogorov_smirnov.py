"""The Kolmogorov-Smirnov test, of one sample against a given curve or of two samples."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.messages import Caveat
from ..core.options import ALTERNATIVES, check_choice, check_level
from ..core.ranks import Tally, require_variety
from ..core.result import Hypotheses, Result, Values
from ..core.samples import Array, Data, Samples, counted
from ..core.steps import Step, Table, figure, four_places
from ..nulls.approximations import KolmogorovLimit
from ..nulls.fit_gaps import GivenCurve
from ..nulls.largest_gaps import LargestGaps
from ..nulls.two_sides import RULES
from .shared.curves import Curve, band_quantities, band_step, checked_curve, gap_step, tie_caveats
from .shared.inference import RESAMPLES, Inference


def recipe(x: Array, y: Array | None = None, cdf: Curve | None = None) -> Values:
    """Find how far x's cumulative curve gets above the other curve, and how far below."""
    ranking = Tally(x) if y is None else Tally(x, y)  # the distinct values, in order
    from_x, from_y = ranking.frequencies(len(x))  # how many of each sample at each value
    F = np.cumsum(from_x) / len(x)  # the share of x at or below each value
    if cdf is None:
        G = np.cumsum(from_y) / from_y.sum()
        above, below = F - G, G - F
    else:
        G = cdf(ranking.levels)
        above = F - G  # x's curve is at its highest just after a step,
        F_before = F - from_x / len(x)  # and at its lowest just before
        below = cdf.just_before(ranking, G) - F_before  # that is G again, unless the given curve has steps
    D_above, D_below = max(0.0, above.max()), max(0.0, below.max())
    D = max(D_above, D_below)
    return Values(**locals())


def kolmogorov_smirnov(
    x: Data,
    y: Data | None = None,
    cdf: Callable[[Array], Any] | None = None,
    *,
    alternative: str = "two-sided",
    two_sided: str = "double",
    confidence: float = 0.95,
    method: str = "auto",
    missing: str = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether x and y come from one distribution, or whether x comes from the one with the given cdf.

    cdf is a function, or a distribution that has one, and must not be fitted to x: for that, see lilliefors.
    D is the largest gap between the cumulative curves. "greater" means that x tends to be larger, so that its curve
    is the lower: the reverse of SciPy and R. D takes in both sides by itself, so `two_sided` changes nothing.
    Approximate method: "asymptotic".
    """
    check_choice("alternative", alternative, ALTERNATIVES)
    check_choice("two_sided", two_sided, RULES)
    check_level("confidence", confidence, 0.95)
    samples, curve = _checked(x, y, cdf, missing)
    v = recipe(samples.arrays[0], None if curve else samples.arrays[1], curve)
    m, n, both = len(v.x), 0 if curve else len(v.y), alternative == "two-sided"
    if not curve:
        require_variety(v.ranking, "the values of x and y")

    d = {"less": v.D_above, "greater": v.D_below, "two-sided": v.D}[alternative]
    model = GivenCurve(m, both) if curve else LargestGaps(v.ranking.tie_sizes, m, alternative)
    limit = KolmogorovLimit(m if curve else m * n / (m + n), both)
    inference = Inference("D", d, "greater", model, {"asymptotic": limit}, method, resamples, seed)
    own = _quantities(v, alternative) | {"n_missing": samples.dropped} | band_quantities(v.F, m, confidence)
    return inference.result(
        "Kolmogorov-Smirnov test",
        own,
        lambda: [*samples.notes, *(_curve_notes(v, curve) if curve else ())],
        alternative=alternative,
        hypotheses=_hypotheses(alternative, "the given distribution" if curve else "{y}"),
        sizes=counted(m, "value") if curve else f"{m:,} and {n:,} values",
        working=lambda: [*_working(v, own, inference, alternative), band_step(m, own)],
    )


def _checked(x: Data, y: Any, cdf: Any, missing: str) -> tuple[Samples, Curve | None]:
    if cdf is None and (callable(y) or hasattr(y, "cdf") or isinstance(y, str)):
        y, cdf = None, y
    if (y is None) == (cdf is None):
        raise InputError(
            "Give either a second sample y, or a cdf to hold x against. To test for a normal curve that is fitted "
            "to x, use lilliefors."
        )
    if y is not None:
        return Samples.separate({"x": x, "y": y}, missing), None
    samples = Samples.separate({"x": x}, missing, "arithmetic")
    return samples, checked_curve(cdf, samples)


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
            "F is the share of x at or below each value, and G is the given curve. F rises in steps, so it is furthest "
            "above G just after a step, and furthest below just before one."
        )
    else:
        columns = {"value": own["values"], "from x": v.from_x, "F": v.F, "from y": v.from_y, "G": v.G, "F − G": v.above}
        why = "At each distinct value, F is the share of x at or below it, and G the share of y."
    formats = dict.fromkeys(("F", "G", "above", "below", "F − G"), four_places)
    yield Step("Follow the two cumulative curves", why, table=Table(columns, formats=formats))
    yield gap_step(v.D_above, v.D_below, own["at"], alternative)
    yield from inference.steps()
    if v.cdf and inference.method == "exact":
        why = (
            "Under H₀ the heights G at our values are uniform between 0 and 1, whatever the curve. So the chance that "
            "F leaves a band of this width about G depends only on n, and is found exactly."
        )
        yield inference.tail_step("Find the chance of leaving the band", why, "")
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
    return inference.tail_step("Read the p-value from the limiting curve", why, "", formula)


def _curve_notes(v: Values, curve: Curve) -> Iterator[str]:
    if curve.is_normal_fitted_to(v.x):
        yield Caveat(
            "This curve is the normal one with x's own mean and standard deviation. A fitted curve hugs the data, so "
            "this p is far too large. Use lilliefors.",
            "the curve was fitted to these data, which makes p far too large",
        )
    elif curve.has_steps:
        yield "The given curve has steps, and the null assumes a smooth one. So p errs on the side of caution."
    else:
        yield from tie_caveats(v.ranking, v.D)


def _hypotheses(alternative: str, other: str) -> Hypotheses:
    """A one-sided test finds a gap somewhere. The curves may still cross elsewhere."""
    null = "{x} and {y} come from the same distribution" if other == "{y}" else f"{{x}} comes from {other}"
    claim = {
        "two-sided": "{x} and {y} come from different distributions"
        if other == "{y}"
        else f"{{x}} does not come from {other}",
        "greater": f"{{x}} runs higher than {other}, over at least part of the range",
        "less": f"{{x}} runs lower than {other}, over at least part of the range",
    }[alternative]
    return Hypotheses(null, claim, claim)
