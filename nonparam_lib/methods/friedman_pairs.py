"""After Friedman's test: which pairs of treatments differ?"""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

import numpy as np

from ..core.comparisons import Comparisons, Pair, pair_table
from ..core.docstrings import documented
from ..core.errors import LimitError
from ..core.options import Missing, check_level
from ..core.result import Quantities, Values
from ..core.samples import Array, Data
from ..core.steps import Step, figure
from ..nulls.distribution import Discrete, Null
from ..nulls.friedman import Nemenyi, NormalRange
from .rank import rank
from .shared.groups import Blocks, described
from .shared.inference import RESAMPLES, Inference


def recipe(*treatments: Any) -> tuple[Array, float]:
    """Rank within each block, and find the gap between every two mean ranks."""
    table = np.column_stack(treatments)  # a row for each block
    b, k = table.shape
    ranks = np.array([rank(block).ranks for block in table])
    R = ranks.sum(axis=0)
    i, j = np.triu_indices(k, 1)  # every pair, with i before j
    gaps = (R[i] - R[j]) / b
    within = np.sum((ranks - (k + 1) / 2) ** 2)
    SE = np.sqrt(2 * within / (k - 1)) / b  # without ties, √(k(k + 1)/(6b))
    return gaps, SE


MOST_TREATMENTS = 100


@documented
def friedman_pairs(
    *treatments: Data | Mapping[str, Data],
    alpha: float = 0.05,
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Comparisons:
    """Compare every two treatments by their mean ranks within blocks, with control of the familywise error rate.

    Nemenyi's comparisons follow Friedman's test. Each gap between two mean ranks is judged against the null
    distribution of the largest gap.

    Parameters
    ----------
    *treatments : array_like or mapping
        Each treatment's values, in the order of the blocks: one by one, or as one mapping or data frame. With
        missing="drop" an incomplete block is left out whole.

    Returns
    -------
    Comparisons
        `pairs` holds each difference of mean ranks, with its threshold, its adjusted two-sided `pvalue`, and
        whether it is `significant`. `table()` lays them out.

    Notes
    -----
    H₀: within each block, every order of the treatments is equally likely. It assumes that the blocks are
    independent, and that the values in a block can be ordered. A pair's p-value is the probability under H₀ that
    the largest of all the gaps is as large as this one. So it needs no further adjustment.

    "normal" uses the studentised range with infinite degrees of freedom. A pair's result depends on the other
    treatments too, through the ranks. A pair that is not significant may still differ.

    Lesson 19 (19-blocks.ipynb) explains it.

    References
    ----------
    .. [1] Hollander, M. and Wolfe, D. A. (1999). Nonparametric Statistical Methods, 2nd edition, p. 295. Wiley. As
       cited in R's help for coin::friedman_test.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> doses = {"none": [1, 12, 23], "low": [4, 15, 26], "high": [7, 18, 29]}
    >>> [(pair.name, round(pair.pvalue, 4)) for pair in npl.friedman_pairs(doses).pairs if pair.significant]
    [('none − high', 0.0278)]
    """
    check_level("alpha", alpha, 0.05)
    data = Blocks(treatments, missing)
    if data.k > MOST_TREATMENTS:
        raise LimitError(f"treatments: there are {data.k:,}, and the limit is {MOST_TREATMENTS}. Compare fewer.")
    v = _calculate(data)

    approximations = {"normal": NormalRange(v.k, v.SE)}
    inference = Inference("G", v.largest, "greater", Nemenyi(data.ranks), approximations, method, resamples, seed)
    threshold, fields = _threshold(inference.null, alpha, v.k), inference.fields(data.quantities, data.notes)
    pairs = tuple(_pairs(v, data.names, inference, threshold, alpha))
    return Comparisons(
        title="Nemenyi's comparisons",
        pairs=pairs,
        noun="treatment",
        alpha=alpha,
        adjust="range",
        quantities=Quantities({**fields["quantities"], "z_star": threshold / v.SE, "threshold": threshold}),
        description=lambda: described(data.samples, data.R / data.b),
        working=lambda: [*data.steps(), *_working(v, inference, pairs, alpha)],
        notes=fields["notes"],
    )


def _calculate(data: Blocks) -> Values:
    i, j = np.triu_indices(data.k, 1)
    gaps = (data.R[i] - data.R[j]) / data.b
    SE = np.sqrt(2 * data.within / (data.k - 1)) / data.b
    return Values(k=data.k, i=i, j=j, gaps=gaps, SE=SE, largest=np.abs(gaps).max())


def _threshold(null: Null, alpha: float, k: int) -> float:
    """A pair differs if its gap is larger than this. No gap can be larger than k − 1."""
    critical = null.critical_values(alpha, "greater").upper
    return (k - 1) * (1 + 1e-9) if critical is None else critical * (1 - 1e-9 * isinstance(null, Discrete))


def _pairs(v: Values, names: list[str], inference: Inference, threshold: float, alpha: float) -> Iterator[Pair]:
    error = float(v.SE)
    for i, j, gap in zip(v.i, v.j, v.gaps.tolist(), strict=True):
        p = inference.null.at_least(abs(gap))
        differs = p <= alpha * (1 + 1e-12)
        yield Pair(
            names[i], names[j], gap, error, gap / error, threshold / error, threshold, p, differs, inference.method
        )


def _working(v: Values, inference: Inference, pairs: tuple[Pair, ...], alpha: float) -> Iterator[Step]:
    yield Step(
        "Find the largest gap between two mean ranks",
        "Judging every gap against the null distribution of the largest, G, holds the familywise error rate to α.",
        r"G = \max \bar{R}_j - \min \bar{R}_j, \quad SE = \frac{1}{b} \sqrt{\frac{2 \sum (r - (k+1)/2)^2}{k - 1}}",
        rf"G = {figure(v.largest)}, \quad SE = {figure(v.SE)}",
    )
    yield from inference.steps()
    if inference.method == "normal":
        why = f"In large samples √2 G/SE is close to the range of k = {v.k} standard normal values."
        yield inference.tail_step("Read the p-value from the studentised range", why, "")
    yield Step(
        "Judge every gap in the same way",
        f"Each adjusted p is the probability that G is at least as large as that pair's gap. It is {figure(alpha)} or "
        "less from the threshold on.",
        table=pair_table(pairs),
    )
