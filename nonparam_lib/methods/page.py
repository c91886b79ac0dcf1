"""Page's test for a trend across treatments in blocks."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

import numpy as np

from ..checks import alphabetical_order
from ..core.docstrings import documented
from ..core.options import Alternative, Missing, TwoSided, check_continuity
from ..core.result import Result
from ..core.samples import Data
from ..core.steps import Step, added, figure, number
from ..nulls.approximations import Normal
from ..nulls.friedman import Page
from .rank import rank
from .shared.groups import EXCHANGEABLE, Blocks, trend_hypotheses
from .shared.inference import RESAMPLES, Inference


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
        `statistic` is L, which is large when the later treatments hold the high ranks. Print it to see the working.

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
    data = Blocks(treatments, missing)
    L = np.sum(np.arange(1, data.k + 1) * data.R)

    model = Page(data.ranks)
    normal = Normal(model.mean, model.variance, continuity)
    inference = Inference("L", L, alternative, model, {"normal": normal}, method, resamples, seed, two_sided)
    return inference.result(
        "Page's test",
        data.quantities | {"L": L} | inference.z_quantities(normal),
        [*data.notes, *alphabetical_order(treatments, data.names)],
        hypotheses=trend_hypotheses(alternative, L - model.mean, EXCHANGEABLE, data.names),
        sizes=data.sizes,
        working=lambda: [*data.steps(), *_working(data, model, normal, inference)],
    )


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
