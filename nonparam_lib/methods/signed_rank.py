"""Wilcoxon's signed-rank test."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..core.messages import Caveat
from ..core.options import check_choice, check_continuity, check_switch
from ..core.ranks import MidRanks
from ..core.result import Hypotheses, Result, Values
from ..core.samples import Array, Data
from ..core.steps import Step, Table, added, figure, number
from ..nulls.approximations import Normal
from ..nulls.signs import SignedRanks
from .shared.differences import Differences
from .shared.inference import RESAMPLES, Inference


def recipe(d: Array, noise: Array | None = None) -> Values:
    """Rank the sizes of the differences d, and add the ranks of the positive ones."""
    ranking = MidRanks(np.abs(d), noise)  # a gap within the rounding noise is still a tie
    ranks = ranking.ranks
    signed_ranks = ranks * np.sign(d).astype(float)
    W = ranks[d > 0].sum()
    W_minus = ranks[d < 0].sum()
    r = (W - W_minus) / (W + W_minus)  # the rank-biserial correlation
    return Values(**locals())


ZERO_RULES = {
    "drop": "Zeros are dropped before ranking.",
    "rank": "Zeros take the lowest ranks, and then count for neither side.",
}


def signed_rank(
    x: Data,
    y: Data | None = None,
    *,
    median: Any = 0,
    zeros: str = "drop",
    alternative: str = "two-sided",
    two_sided: str = "double",
    method: str = "auto",
    continuity: float = 0.5,
    tie_correction: bool = True,
    missing: str = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether x, or the paired difference x − y, is symmetric about the given median.

    H₀: the differences are independent and symmetric about 0. The statistic W is the sum of the positive
    ranks. Zeros are dropped before ranking (zeros="drop", Wilcoxon's rule) or after it (zeros="rank",
    Pratt's). Approximate method: "normal". Source: NAG Library document g08agc, section 3.
    """
    check_choice("zeros", zeros, tuple(ZERO_RULES))
    check_continuity(continuity)
    check_switch("tie_correction", tie_correction)
    differences = Differences(x, y, median, missing, "differences")
    differences.require_a_sign()
    v = recipe(*differences.to_rank(drop_zeros=zeros == "drop"))

    model = SignedRanks(v.ranking.ordered_ranks[-differences.n_nonzero :])
    normal = _normal(model.ranks, len(v.d), continuity, tie_correction)
    inference = Inference("W", v.W, alternative, model, {"normal": normal}, method, resamples, seed, two_sided)
    own = {"ranks": v.ranks, "signed_ranks": v.signed_ranks, "W": v.W, "W_minus": v.W_minus}
    return inference.result(
        "Wilcoxon signed-rank test",
        differences.quantities | own | inference.z_quantities(normal),
        differences.notes + _lopsided(differences, v.r, inference.pvalue),
        hypotheses=_hypotheses(differences, alternative, v.r),
        sizes=differences.sizes,
        effect_size=v.r,
        effect_name="rank-biserial correlation",
        working=lambda: [differences.step(ZERO_RULES[zeros]), *_working(v, normal, inference, tie_correction)],
    )


def _normal(ranks: Array, last_position: int, continuity: float, tie_correction: bool) -> Normal:
    """Under H₀ each non-zero rank joins W with probability ½."""
    spread = ranks if tie_correction else np.arange(last_position - len(ranks) + 1.0, last_position + 1)
    return Normal(ranks.sum() / 2, float(spread @ spread) / 4, continuity)


def _working(v: Values, normal: Normal, inference: Inference, tie_correction: bool) -> Iterator[Step]:
    order, plus, minus, total = v.ranking.stable_order(), number(v.W), number(v.W_minus), number(v.W + v.W_minus)
    columns = {"d": v.d, "|d|": v.ranking.values, "rank": v.ranks, "signed rank": v.signed_ranks}
    yield Step(
        "Rank the sizes, then put the signs back",
        f"The difference nearest to zero has rank 1, whatever its sign. {v.ranking.describe_ties()}",
        r"r_i = \text{rank of } |d_i|",
        table=Table({name: column[order] for name, column in columns.items()}),
    )
    yield Step(
        "Add the positive ranks",
        "W is large when the positive differences are many or big. The negative ranks give a check: "
        "the two sums make up all the non-zero ranks.",
        r"W = \text{sum of the ranks of the positive } d_i",
        f"W = {added(np.sort(v.ranks[v.d > 0]))} = {plus}\nW + W_{{-}} = {plus} + {minus} = {total}",
    )
    squares = r"\sum r_i^2" if tie_correction else r"\sum (\text{position})^2"
    yield inference.z_step(
        normal,
        rf"\mu = \frac{{\sum r_i}}{{2}}, \quad \sigma^2 = \frac{{{squares}}}{{4}} "
        r"\quad \text{(over the non-zero differences)}",
        rf"\mu = \frac{{{total}}}{{2}} = {figure(normal.mean)}, \quad "
        rf"\sigma^2 = \frac{{{figure(4 * normal.variance)}}}{{4}} = {figure(normal.variance)}",
    )
    yield from inference.steps()
    yield Step(
        "Measure the effect",
        "The rank-biserial correlation runs from −1 (every difference negative) to +1 (every one positive).",
        r"r = \frac{W - W_{-}}{W + W_{-}}",
        rf"r = \frac{{{plus} - {minus}}}{{{plus} + {minus}}} = {figure(v.r)}",
    )


def _hypotheses(differences: Differences, alternative: str, lean: float) -> Hypotheses:
    """Skew alone can reject H₀, so the claim is about the balance of the two sides, and never about the median."""
    subject, value = differences.wording
    return Hypotheses.directed(
        alternative,
        lean,
        null=f"{subject} is symmetric about {value}",
        less=f"values of {subject} below {value} outweigh those above it",
        greater=f"values of {subject} above {value} outweigh those below it",
        either=f"values of {subject} on one side of {value} outweigh those on the other",
    )


def _lopsided(differences: Differences, effect: float, pvalue: float) -> list[str]:
    above = int((differences.d > 0).sum())
    below = differences.n_nonzero - above
    if pvalue > 0.1 or (above - below) * np.sign(effect) > np.sqrt(differences.n_nonzero) / 2:
        return []
    split = f"{above:,} lie above and {below:,} below"
    return [
        Caveat(
            f"The result comes from the sizes of the differences, not from their number: {split}. The data may be "
            "skewed, and then this is no test of the median. The sign test is.",
            f"any imbalance is in size rather than number ({split})",
        )
    ]
