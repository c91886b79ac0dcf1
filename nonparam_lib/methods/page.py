"""Page's test for a trend across treatments in blocks."""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, Literal

import numpy as np

from ..checks import alphabetical_order
from ..core.docstrings import documented
from ..core.options import Alternative, Missing, TwoSided, check_continuity, check_level
from ..core.result import Result, Values
from ..core.samples import Data
from ..core.steps import Step, Table, added, bracket, figure, number
from ..nulls.approximations import Normal
from ..nulls.friedman import Page
from .rank import rank
from .shared.groups import EXCHANGEABLE, Blocks, described, trend_hypotheses
from .shared.inference import RESAMPLES, Inference
from .shared.superiority import ScoreInterval, sample_variance


def recipe(*treatments: Any) -> float:
    """Rank within each block, and weight each treatment's rank sum by its place in the
    expected order.

    Returns L.
    """
    table = np.column_stack(treatments)  # a row for each block
    ranks = np.array([rank(block).ranks for block in table])
    R = ranks.sum(axis=0)
    return np.sum(np.arange(1, len(R) + 1) * R)


@documented
def page(
    *treatments: Data | Mapping[str, Data],
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    continuity: float = 0.5,
    confidence: float = 0.95,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test for a trend across ordered treatments, when each was tried once in every block.

    Page's test ranks the values within each block, and weights each treatment's rank sum by its place in the order.

    Parameters
    ----------
    *treatments : array_like or mapping
        Each treatment's values, in the order of the blocks: one by one, or as one mapping or data frame. With
        missing="drop" an incomplete block is left out whole. Give the treatments in their expected order.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "greater" means that the values rise along the order
        given, and "less" that they fall.

    Returns
    -------
    Result
        `statistic` is L, which is large when the later treatments hold the high ranks. `effect_size` is the mean over
        the blocks of Spearman's correlation with the order given, not corrected for ties, and `interval` is its
        confidence interval. Print it to see the working.

    Notes
    -----
    H₀: within each block, every order of the treatments is equally likely. It assumes that the blocks are
    independent, and that the values in a block can be ordered. The order of the treatments must be chosen before
    seeing the data.

    One treatment apart from the rest can be enough to reject H₀. So the test shows an overall trend, and not a rise
    at every step. For independent groups, use `jonckheere`.

    Lesson 19 (19-blocks.ipynb) explains it.

    References
    ----------
    .. [1] Page, E. B. (1963). Ordered hypotheses for multiple treatments: a significance test for linear ranks.
       Journal of the American Statistical Association 58, 216-230. As cited in R's help for coin::friedman_test.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> doses = {"none": [1, 12, 23], "low": [4, 15, 26], "high": [7, 18, 29]}
    >>> npl.page(doses, alternative="greater").summary
    'L = 42, p = 0.0046 (exact, one-sided)'
    """
    check_continuity(continuity)
    check_level("confidence", confidence, 0.95)
    data = Blocks(treatments, missing)
    L = np.sum(np.arange(1, data.k + 1) * data.R)

    model = Page(data.ranks)
    normal = Normal(model.mean, model.variance, continuity)
    inference = Inference("L", L, alternative, model, {"normal": normal}, method, resamples, seed, two_sided)
    rho = 12 * (L - model.mean) / (data.b * (data.k**3 - data.k))
    has_ties = bool(12 * model.total_squares < data.b * (data.k**3 - data.k))
    blocks = cache(lambda: _correlations(data, rho, confidence))
    return inference.result(
        "Page's test",
        data.quantities | {"L": L} | inference.z_quantities(normal),
        [*data.notes, *alphabetical_order(treatments, data.names)],
        hypotheses=trend_hypotheses(
            alternative, inference.lean(L - model.mean), EXCHANGEABLE, data.samples.spoken_names
        ),
        sizes=data.sizes,
        effect_size=rho,
        effect_name="mean Spearman correlation with the order" + " (not corrected for ties)" * has_ties,
        interval=lambda: blocks().interval.correlation_limits,
        null_effect=0.0,
        description=lambda: described(data.samples, data.R / data.b),
        working=lambda: [*data.steps(), *_working(data, model, normal, inference), *_effect_steps(data, rho, blocks())],
    )


def _correlations(data: Blocks, rho: float, confidence: float) -> Values:
    """Each block's correlation with the order. Moved to lie from 0 to 1, they are b independent scores."""
    k, middle = data.k, (data.k + 1) / 2
    each = 12 * ((data.ranks - middle) @ (np.arange(1, k + 1) - middle)) / (k**3 - k)
    variance = sample_variance(each)
    interval = ScoreInterval((1 + rho) / 2, math.sqrt(variance / data.b) / 2, data.b, confidence)
    return Values(each=each, variance=variance, interval=interval)


def _effect_steps(data: Blocks, rho: float, blocks: Values) -> Iterator[Step]:
    interval = blocks.interval
    yield Step(
        "Measure the effect, with its standard error",
        "ρ is Spearman's correlation between a block's ranks r and the order j, not corrected for ties. s² is its "
        "sample variance over the blocks. Half of 1 plus its mean estimates θ, which runs from 0 to 1. In the next "
        f"step, k stands for the number of blocks, {data.b:,}.",
        r"\rho = \frac{12}{k^3 - k} \sum \left(j - \frac{k+1}{2}\right) r_j, \quad "
        r"SE = 0.5 \sqrt{\frac{s^2}{b}}",
        rf"\bar{{\rho}} = {figure(rho, 5)}, \quad \frac{{1 + {bracket(figure(rho, 5))}}}{{2}} = "
        rf"{figure(interval.estimate, 5)}, \quad "
        rf"SE = 0.5 \sqrt{{\frac{{{figure(blocks.variance, 6)}}}{{{data.b}}}}} = {figure(interval.standard_error, 5)}",
        Table({"block": range(1, data.b + 1), "ρ": blocks.each}, formats={"ρ": figure}),
    )
    yield interval.step(r"\bar{\rho}")


def _working(data: Blocks, model: Page, normal: Normal, inference: Inference) -> Iterator[Step]:
    terms = added(range(data.k), lambda j: rf"{j + 1} \times {number(data.R[j])}")
    yield Step(
        "Weight the rank sums by the expected order",
        "L is large when the later treatments hold the high ranks.",
        r"L = \sum j R_j",
        f"L = {terms} = {number(inference.statistic)}",
    )
    yield inference.z_step(
        normal,
        r"\mu = \frac{bk(k+1)^2}{4}, \quad \sigma^2 = \frac{k(k+1)}{12} \sum \left(r - \frac{k+1}{2}\right)^2",
        rf"\mu = \frac{{{data.b} \times {data.k} \times {data.k + 1}^2}}{{4}} = {figure(normal.mean)}, \quad "
        rf"\sigma^2 = \frac{{{data.k * (data.k + 1)}}}{{12}} \times {number(model.total_squares)} = "
        rf"{figure(normal.variance)}",
    )
    yield from inference.steps()
