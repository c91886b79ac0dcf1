"""Wilcoxon's signed-rank test."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, Literal

import numpy as np

from ..core.docstrings import documented
from ..core.messages import Caveat
from ..core.options import Alternative, Missing, TwoSided, check_choice, check_continuity, check_level, check_switch
from ..core.ranks import MidRanks
from ..core.result import Hypotheses, Result, Values
from ..core.samples import Array, Data, counted
from ..core.steps import Step, Table, added, figure, number
from ..nulls.approximations import Normal
from ..nulls.signed_rank import SignedRanks
from .rank import rank
from .shared.differences import Differences
from .shared.inference import RESAMPLES, Inference
from .shared.superiority import ScoreInterval, beaten, sample_variance


def recipe(x: Any, y: Any = 0) -> tuple[float, float]:
    """Rank the sizes of the differences, and add the ranks of the positive ones.

    y holds the second value of each pair, or is the test median.
    """
    d = np.asarray(x) - np.asarray(y)
    d = d[d != 0]  # a zero has no sign
    ranks = rank(np.abs(d)).ranks
    W = ranks[d > 0].sum()
    W_minus = ranks[d < 0].sum()
    r = (W - W_minus) / (W + W_minus)  # the rank-biserial correlation
    return W, r


_FEWEST = 5
ZERO_RULES = {
    "drop": "Zeros are dropped before ranking.",
    "rank": "Zeros take the lowest ranks, and then count for neither side.",
}


@documented
def signed_rank(
    x: Data,
    y: Data | None = None,
    *,
    median: Any = 0,
    zeros: Literal["drop", "rank"] = "drop",
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    continuity: float = 0.5,
    tie_correction: bool = True,
    confidence: float = 0.95,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether x, or the paired difference x − y, is symmetric about a given median.

    Wilcoxon's signed-rank test ranks the sizes of the differences, and adds the ranks of the positive ones.

    Parameters
    ----------
    x : array_like
        One sample, or the first value of each pair.
    y : array_like, optional
        The second value of each pair, in the same order.
    median : float, default 0
        The median under H₀. For pairs it is that of x − y.
    zeros : {"drop", "rank"}, default "drop"
        What to do with differences of 0. "drop" leaves them out before ranking, which is Wilcoxon's rule. "rank"
        leaves them out after it, which is Pratt's.

    Returns
    -------
    Result
        `statistic` is W, the sum of the positive ranks. `effect_size` is the rank-biserial correlation, from −1
        to 1, and `interval` is its confidence interval. Print it to see the working.

    Notes
    -----
    H₀: the differences are symmetric about 0, so each rank is as likely to have either sign. The test assumes that
    the differences are independent, and that their sizes can be compared. Skewness alone can reject H₀, so this is
    a test of the median only under symmetry. `sign_test` needs none, and `hodges_lehmann` gives the matching
    confidence interval for the centre.

    The rank-biserial correlation is the proportion of the Walsh averages above 0, minus that below. Its interval
    extends Wilson's score interval, with a jackknife standard error. It does not assume symmetry.

    Lesson 03 (03-signed-ranks.ipynb) explains it.

    References
    ----------
    .. [1] NAG Library, nag_wilcoxon_test (g08agc), Mark 26, section 3. The example below is its own.
    .. [2] Wilcoxon, F. (1945). Individual comparisons by ranking methods. Biometrics Bulletin 1, 80-83. As cited in
       scipy.stats.wilcoxon.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> x = [82, 69, 73, 43, 58, 56, 76, 65]
    >>> y = [63, 42, 74, 37, 51, 43, 80, 62]
    >>> npl.signed_rank(x, y).summary
    'W = 32, p = 0.0547 (exact, two-sided)'
    """
    check_choice("zeros", zeros, tuple(ZERO_RULES))
    check_continuity(continuity)
    check_switch("tie_correction", tie_correction)
    check_level("confidence", confidence, 0.95)
    differences = Differences(x, y, median, missing, "differences")
    differences.require_a_sign()
    v = _calculate(*differences.to_rank(drop_zeros=zeros == "drop"))

    model = SignedRanks(v.ranking.ordered_ranks[-differences.n_nonzero :])
    normal = _normal(model.ranks, len(v.d), continuity, tie_correction)
    inference = Inference("W", v.W, alternative, model, {"normal": normal}, method, resamples, seed, two_sided)
    jackknife = cache(lambda: _jackknife(v, confidence))
    own = {"ranks": v.ranks, "signed_ranks": v.signed_ranks, "W": v.W, "W_minus": v.W_minus}
    return inference.result(
        "Wilcoxon signed-rank test",
        differences.quantities | own | inference.z_quantities(normal),
        lambda: [*differences.notes, *_skew_caveats(differences, v.r, inference.pvalue), *_few_caveats(differences)],
        hypotheses=_hypotheses(differences, alternative, v.r),
        sizes=differences.sizes,
        effect_size=v.r,
        effect_name="rank-biserial correlation",
        interval=lambda: jackknife().interval.correlation_limits,
        null_effect=0.0,
        description=differences.description,
        working=lambda: [
            differences.step(ZERO_RULES[zeros]),
            *_working(v, normal, inference, tie_correction),
            *_interval_steps(v, jackknife()),
        ],
    )


def _calculate(d: Array, noise: Array | None) -> Values:
    """A gap between two sizes that is within the rounding noise of the subtraction is still a tie."""
    ranking = MidRanks(np.abs(d), noise)
    ranks = ranking.ranks
    signed_ranks = ranks * np.sign(d).astype(float)
    W, W_minus = ranks[d > 0].sum(), ranks[d < 0].sum()
    r = (W - W_minus) / (W + W_minus)
    return Values(d=d, ranking=ranking, ranks=ranks, signed_ranks=signed_ranks, W=W, W_minus=W_minus, r=r)


def _jackknife(v: Values, confidence: float) -> Values:
    """W counts the Walsh averages above 0, with ½ for one at 0. Leaving out a difference takes away its own averages.

    The average of two zeros is never counted.
    """
    signed, total = np.sort(v.signed_ranks), v.W + v.W_minus
    n, n_zero = len(signed), np.count_nonzero(signed == 0)
    zero_pairs = n_zero * (signed == 0)
    wins, averages = beaten(signed, -signed[::-1]) - zero_pairs / 2, n - zero_pairs
    # With a single non-zero difference, leaving it out leaves nothing.
    without = (v.W - wins) / (total - averages) if total > n else np.full(n, v.W / total)
    error = (n - 1) * math.sqrt(sample_variance(without) / n)
    return Values(signed=signed, without=without, interval=ScoreInterval(v.W / total, error, total / n, confidence))


def _interval_steps(v: Values, jackknife: Values) -> Iterator[Step]:
    interval, n, total = jackknife.interval, len(v.d), number(v.W + v.W_minus)
    variance = figure(sample_variance(jackknife.without), 6)
    yield Step(
        "Find the standard error of the effect",
        "W as a proportion of all the ranks estimates θ = (1 + r)/2. For the jackknife, leave out each of the n ranked "
        "differences in turn, rank the rest, and find that proportion again. s² is the sample variance of the results.",
        r"SE = (n - 1) \sqrt{\frac{s^2}{n}}, \quad k = \frac{W + W_{-}}{n}",
        rf"\frac{{{number(v.W)}}}{{{total}}} = {figure(interval.estimate, 5)}, \quad "
        rf"SE = {n - 1} \sqrt{{\frac{{{variance}}}{{{n}}}}} = {figure(interval.standard_error, 5)}, \quad "
        rf"k = \frac{{{total}}}{{{n}}} = {figure(interval.k)}",
        Table({"signed rank left out": jackknife.signed, "proportion": jackknife.without}, "", {"proportion": figure}),
    )
    yield interval.step("r")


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
    null = f"{subject} is symmetric about {value}"
    if differences.compares_columns:
        return Hypotheses.directed(
            alternative,
            lean,
            null=null,
            less="negative differences ({x} − {y}) outweigh positive ones",
            greater="positive differences ({x} − {y}) outweigh negative ones",
            either="differences ({x} − {y}) of one sign outweigh those of the other",
        )
    return Hypotheses.directed(
        alternative,
        lean,
        null=null,
        less=f"values of {subject} below {value} outweigh those above it",
        greater=f"values of {subject} above {value} outweigh those below it",
        either=f"values of {subject} on one side of {value} outweigh those on the other",
    )


def _skew_caveats(differences: Differences, effect: float, pvalue: float) -> list[str]:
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


def _few_caveats(differences: Differences) -> Iterator[str]:
    if differences.n_nonzero < _FEWEST:
        few = f"rests on only {counted(differences.n_nonzero, 'non-zero difference')}"
        yield Caveat(
            f"The confidence interval {few}, and may cover less often than stated.",
            f"the interval {few} and may be too narrow",
        )
