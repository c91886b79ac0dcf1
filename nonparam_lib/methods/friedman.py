"""Friedman's test for treatments in blocks, with Kendall's W."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

import numpy as np

from ..core.docstrings import documented
from ..core.options import Missing
from ..core.result import Result, Values
from ..core.samples import Data
from ..core.steps import Step, added, bracket, figure, number
from ..nulls.approximations import ChiSquared
from ..nulls.friedman import Friedman
from .rank import rank
from .shared.groups import EXCHANGEABLE, Blocks, described, omnibus_hypotheses
from .shared.inference import RESAMPLES, Inference


def recipe(*treatments: Any) -> tuple[float, float]:
    """Rank within each block, and see how far the rank sums stray from their mean."""
    table = np.column_stack(treatments)  # a row for each block
    b, k = table.shape
    ranks = np.array([rank(block).ranks for block in table])
    R = ranks.sum(axis=0)
    between = np.sum((R - b * (k + 1) / 2) ** 2)
    within = np.sum((ranks - (k + 1) / 2) ** 2)  # without ties, this is bk(k² − 1)/12
    Q = (k - 1) * between / within
    W = Q / (b * (k - 1))  # Kendall's W: how well the blocks agree, from 0 to 1
    return Q, W


_DIFFER = "some treatments tend to give larger values than others in the same block"
_LARGER = "tends to give a larger value, in the same block, than"


@documented
def friedman(
    *treatments: Data | Mapping[str, Data],
    method: Literal["auto", "exact", "monte-carlo", "chi2"] = "auto",
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether several treatments differ, when each was tried once in every block.

    A block is a person, a field or any other unit that got all the treatments. Friedman's test ranks the values
    within each block, so differences between the blocks drop out.

    Parameters
    ----------
    *treatments : array_like or mapping
        Each treatment's values, in the order of the blocks: one by one, or as one mapping or data frame. With
        missing="drop" an incomplete block is left out whole.

    Returns
    -------
    Result
        `statistic` is Q, corrected for ties. Only a large Q counts against H₀. `effect_size` is Kendall's W, which
        is 1 when every block gives the same order. Print it to see the working.

    Notes
    -----
    H₀: within each block, every order of the treatments is equally likely. It assumes that the blocks are
    independent, and that the values in a block can be ordered. The treatments should be given in random order, or
    an effect of time can pass for one of treatment.

    W has no `interval`: the usual ones cover too seldom, near 0 or when some blocks reverse the order of others.

    To find which treatments differ, use `friedman_pairs`. If they have an order, `page` has more power against a
    trend. For outcomes of yes or no, see `cochran_q`.

    Lesson 19 (19-blocks.ipynb) explains it.

    References
    ----------
    .. [1] Hollander, M. and Wolfe, D. A. (1973). Nonparametric Statistical Methods, pp. 139-146. Wiley. As cited in
       R's help for friedman.test.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> doses = {"none": [1, 12, 23], "low": [4, 15, 26], "high": [7, 18, 29]}
    >>> npl.friedman(doses).summary
    'Q = 6, p = 0.0278 (exact)'
    """
    data = Blocks(treatments, missing)
    v = _calculate(data)
    inference = Inference(
        "Q", v.Q, "greater", Friedman(data.ranks), {"chi2": ChiSquared(v.k - 1)}, method, resamples, seed
    )
    return inference.result(
        "Friedman test",
        data.quantities | {"Q": v.Q, "W": v.W, "df": v.k - 1},
        data.notes,
        has_sides=False,
        hypotheses=omnibus_hypotheses(EXCHANGEABLE, _DIFFER, _LARGER, data.samples.spoken_names, data.R),
        sizes=data.sizes,
        effect_size=v.W,
        effect_name="Kendall's W",
        description=lambda: described(data.samples, data.R / data.b),
        working=lambda: [*data.steps(), *_working(v, inference)],
    )


def _calculate(data: Blocks) -> Values:
    b, k, within = data.b, data.k, data.within
    Q = (k - 1) * np.sum((data.R - b * (k + 1) / 2) ** 2) / within
    return Values(b=b, k=k, R=data.R, within=within, Q=Q, W=Q / (b * (k - 1)))


def _working(v: Values, inference: Inference) -> Iterator[Step]:
    squares = added(v.R - v.b * (v.k + 1) / 2, lambda gap: f"{bracket(number(gap))}^2")
    yield Step(
        "Measure how far apart the rank sums are",
        "The denominator is the sum of squares of all the single ranks r about their mean. Without ties it is "
        "bk(k² − 1)/12, and ties make it smaller.",
        r"Q = (k - 1) \frac{\sum \left(R_j - b(k+1)/2\right)^2}{\sum \left(r - (k+1)/2\right)^2}",
        rf"Q = {v.k - 1} \times \frac{{{squares}}}{{{number(v.within)}}} = {figure(v.Q)}",
    )
    yield from inference.steps("one degree of freedom fewer than there are treatments")
    yield Step(
        "Measure the effect",
        "Kendall's W is Q divided by the most that it could be. It is 1 when every block gives the same order.",
        r"W = \frac{Q}{b(k - 1)}",
        rf"W = \frac{{{figure(v.Q)}}}{{{v.b} \times {v.k - 1}}} = {figure(v.W)}",
    )
