"""Linear rank tests: one test for two samples, with a choice of scores."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy import special

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.messages import Caveat, Remedy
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
from ..core.ranks import MidRanks, require_variety
from ..core.result import Hypotheses, Result
from ..core.samples import Array, Data, Samples
from ..core.sentence import NO_DIRECTION
from ..core.steps import Step, Table, added, bracket, figure, number
from ..nulls.approximations import Normal
from ..nulls.distribution import SLACK
from ..nulls.score_sum import ScoreSum
from .shared.inference import RESAMPLES, Inference
from .shared.rank_sum import (
    RankBiserial,
    checked_spread_hypotheses,
    location_description,
    location_hypotheses,
    median_notes,
    pooled_table,
    spread_description,
)
from .shared.superiority import Placements

# Past this p-value, it matters to no conclusion that the scores and the effect lean opposite ways.
_NOTABLE_P = 0.2


def recipe(x: Any, y: Any, a: Any = lambda i, N: special.ndtri(i / (N + 1))) -> tuple[float, float, float]:
    """Give position i of N the score a(i, N), here the normal one. Add x's scores."""
    m, n, N = len(x), len(y), len(x) + len(y)
    pooled = np.concatenate([x, y])
    by_position = np.array([a(i, N) for i in range(1, N + 1)], dtype=float)
    ordered = np.sort(pooled)
    # Tied values get the average of their scores.
    scores = np.array([by_position[ordered == value].mean() for value in pooled])
    T = scores[:m].sum()
    mean = m * scores.mean()
    variance = m * n / (N * (N - 1)) * ((scores - scores.mean()) ** 2).sum()
    return T, mean, variance


class _Scores(NamedTuple):
    """`sign` is 1 if they rise with what they measure, and −1 if they fall. `formula` is LaTeX."""

    name: str
    function: Callable[[Any, int], Any]
    measures: Literal["location", "spread", "scores"]
    sign: int
    formula: str
    about: str


def _normal_scores(i: Array, N: int) -> Array:
    """From the nearer end, so that opposite scores cancel exactly."""
    return np.sign(N + 1 - 2 * i) * special.ndtri(np.minimum(i, N + 1 - i) / (N + 1))


_NAMED = {
    "wilcoxon": _Scores(
        "Wilcoxon", lambda i, N: i, "location", 1, "i",
        "Wilcoxon's scores are the ranks themselves, so this is the Mann-Whitney test.",
    ),
    "normal": _Scores(
        "normal", _normal_scores, "location", 1, r"\Phi^{-1} \left( \frac{i}{N + 1} \right)",
        "Normal scores, which are van der Waerden's, space the values as a normal sample would be spaced.",
    ),
    "median": _Scores(
        "median", lambda i, N: 1.0 * (i > (N + 1) / 2), "location", 1,
        r"1 \text{ if } i > \frac{N + 1}{2}, \text{ otherwise } 0",
        "Median scores count the values that lie above the middle.",
    ),
    "savage": _Scores(
        "Savage", lambda i, N: np.cumsum(1 / (N + 1 - i)) - 1, "location", 1,
        r"\frac{1}{N} + \frac{1}{N - 1} + \cdots + \frac{1}{N + 1 - i} - 1",
        "Savage scores space the values as an exponential sample would be spaced, so the largest count the most.",
    ),
    "mood": _Scores(
        "Mood", lambda i, N: (i - (N + 1) / 2) ** 2, "spread", 1, r"\left( i - \frac{N + 1}{2} \right)^2",
        "Mood's scores are highest at the two ends, so a large T means that x is more spread out.",
    ),
    "ansari-bradley": _Scores(
        "Ansari-Bradley", lambda i, N: np.minimum(i, N + 1 - i), "spread", -1, r"\min(i, N + 1 - i)",
        "Ansari-Bradley scores are lowest at the two ends, so a small T means that x is more spread out.",
    ),
}  # fmt: skip
# The name of the effect, and what it is to win a comparison.
_EFFECTS = {
    "location": ("rank-biserial correlation", "larger"),
    "spread": ("rank-biserial correlation for spread", "further out"),
    "scores": ("rank-biserial correlation of the scores", "higher in score"),
}


@documented
def linear_rank(
    x: Data,
    y: Data,
    *,
    scores: Literal["wilcoxon", "normal", "median", "savage", "mood", "ansari-bradley"]
    | Callable[[Any, int], Any] = "normal",
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    continuity: float = 0,
    confidence: float = 0.95,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Compare two independent samples in location or in spread, by scores in place of their ranks.

    A linear rank test adds the scores of x. The choice of scores makes it Wilcoxon's test, van der Waerden's, the
    median test, Savage's, Mood's or Ansari and Bradley's.

    Parameters
    ----------
    x, y : array_like
        Two independent samples, of any sizes. They may be numbers, dates or ordered categories.
    scores : {"wilcoxon", "normal", "median", "savage", "mood", "ansari-bradley"} or callable, default "normal"
        The score for each rank, chosen before seeing the data. For rank i of N they are: i; Φ⁻¹(i/(N + 1)); 1 above
        the middle rank, and otherwise 0; 1/N + … + 1/(N + 1 − i) − 1; (i − (N + 1)/2)²; and min(i, N + 1 − i). The
        last two measure spread. A function of (i, N) gives your own. Tied values get the average of their scores.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "greater" means that x is larger, or for scores of spread
        that it is more spread out, which makes the Ansari-Bradley sum small. With your own function, it means that x
        has the higher scores.

    Returns
    -------
    Result
        `statistic` is T, the sum of x's scores. `effect_size` is the rank-biserial correlation: the proportion of
        the (x, y) pairs in which x is larger, minus that in which y is. For scores of spread it compares which is
        further out, and for scores that measure neither, which has the higher score.

    Notes
    -----
    H₀: x and y come from the same distribution. The test assumes independent values. Scores of spread also assume
    equal medians, and the result has a caveat when the sample medians lie far apart. Your own scores measure location
    if they only rise or only fall, and spread if they do so outward from the middle, alike on both sides.

    The exact p-value allows for ties. Sums that agree to about 12 digits count as equal.

    References
    ----------
    .. [1] SAS/STAT User's Guide, PROC NPAR1WAY: Simple Linear Rank Tests for Two-Sample Data.
    .. [2] The help for normal_trafo and its like, in R's package coin.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.linear_rank([5, 6, 7, 8], [1, 2, 3, 4]).summary
    'T = 2.5558, p = 0.0286 (exact, two-sided)'
    >>> npl.linear_rank([1, 2, 9, 10], [4, 5, 6, 7], scores="mood", alternative="greater").summary
    'T = 37, p = 0.0143 (exact, one-sided)'
    """
    if not callable(scores):
        check_choice("scores", scores, list(_NAMED))
    check_choice("alternative", alternative, ALTERNATIVES)
    check_continuity(continuity)
    check_level("confidence", confidence, 0.95)
    samples = screened(Samples.separate({"x": x, "y": y}, missing))
    x, y = samples.arrays
    ranking, m, N = MidRanks(samples.pooled), len(x), len(x) + len(y)
    require_variety(ranking, "the values of x and y")

    by_position = _own_scores(scores, N) if callable(scores) else _NAMED[scores].function(np.arange(1.0, N + 1), N)
    kind = _kind_of(scores, by_position) if callable(scores) else _NAMED[scores]
    given = _averaged(by_position, ranking)
    model = ScoreSum(given, m)
    normal = model.normal(continuity)
    # `claim` is about what the scores measure, and `tail` about their sum.
    opposite = REVERSED[alternative] if kind.sign < 0 else alternative
    claim, tail = (opposite, alternative) if callable(scores) else (alternative, opposite)
    inference = Inference("T", model.observed, tail, model, {"normal": normal}, method, resamples, seed, two_sided)

    placements = Placements.ranked(ranking if kind.measures == "location" else MidRanks(kind.sign * given), m)
    pairs, (effect_name, exceeds) = m * (N - m), _EFFECTS[kind.measures]
    wins = round(2 * placements.superiority * pairs) / 2
    effect = RankBiserial(wins, pairs - wins, lambda: placements, confidence)
    # No direction is claimed unless the sum of the scores and the effect both lie that way.
    lean = effect.r if effect.r * kind.sign * inference.lean(model.observed - model.mean) > 0 else 0.0

    def notes() -> Iterator[str]:
        yield from samples.notes
        if kind.measures == "spread":
            yield from median_notes(*samples.arrays, write=samples.scale.shown)
            yield from effect.centre_caveats(m, N - m, imbalance=1)
        elif kind.measures == "location":
            yield from effect.unequal_spread_caveats(ranking, inference.pvalue)
        yield from _score_caveats(model, is_contradictory=lean == 0 and inference.pvalue <= _NOTABLE_P)

    def working() -> Iterator[Step]:
        yield _scores_step(kind, ranking, m, by_position, given)
        yield _sum_step(given[:m], model)
        yield _z_step(inference, normal, model)
        yield from inference.steps()
        yield _effect_step(kind, effect)
        yield from effect.interval_steps(exceeds)

    quantities = {"x": x, "y": y, "m": m, "n": N - m, "n_missing": samples.dropped}
    return inference.result(
        f"Linear rank test with {kind.name} scores",
        quantities | {"scores_x": given[:m], "scores_y": given[m:]} | inference.z_quantities(normal),
        notes,
        alternative=alternative,
        hypotheses=_hypotheses(kind, claim, lean, samples),
        sizes=f"{m:,} and {N - m:,} values",
        description=lambda: _description(kind, samples, placements.superiority),
        working=working,
        **effect.parts(effect_name),
    )


def _own_scores(function: Callable[[Any, int], Any], N: int) -> Array:
    """The function is given all the ranks at once, or if it cannot take an array, one at a time."""
    scores = np.zeros(0)
    with np.errstate(all="ignore"):
        with suppress(Exception):
            scores = np.asarray(function(np.arange(1.0, N + 1), N))
        if scores.shape != (N,) or scores.dtype.kind not in "biuf":
            scores = np.array([_own_score(function, i, N) for i in range(1, N + 1)])
    scores = scores.astype(float)
    if (wrong := np.flatnonzero(~np.isfinite(scores))).size:
        raise InputError(
            f"scores gave {scores[wrong[0]]} for rank {wrong[0] + 1} of {N}. Each must be a finite number."
        )
    gaps, largest = np.diff(np.unique(scores)), np.abs(scores).max()
    if not len(gaps):
        raise InputError(f"scores gave all {N} ranks the same score, so it cannot tell x from y.")
    if np.median(gaps) < 1e-10 * largest or not 1e-30 < largest < 1e30:
        raise InputError(
            f"scores gave values as large as {largest:.3g} that typically differ by {np.median(gaps):.3g}, and their "
            "sums would be lost in rounding. Use scores that are nearer to 1, and to one another, in size."
        )
    return scores


def _own_score(function: Callable[[Any, int], Any], i: int, N: int) -> float:
    try:
        return float(function(i, N))
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        raise InputError(
            f"scores failed for rank {i} of {N} ({error}). Give a function of (i, N) that returns one number, or "
            "a name such as " + Remedy(scores="normal") + "."
        ) from error


def _kind_of(function: Callable[[Any, int], Any], scores: Array) -> _Scores:
    """What the user's own scores measure, judged by their shape."""
    noise = 1e-9 * np.ptp(scores)
    steps = np.diff(scores)
    own = _Scores("custom", function, "scores", 1, "", "These scores measure neither location nor spread alone.")
    for sign, verb, ends in ((1, "rise", "highest"), (-1, "fall", "lowest")):
        if (sign * steps >= -noise).all():
            about = f"These scores {verb} with the rank, so they measure location."
            return own._replace(measures="location", sign=sign, about=about)
        if np.abs(scores - scores[::-1]).max() <= noise and (sign * steps[len(steps) // 2 :] >= -noise).all():
            about = f"These scores are {ends} at the two ends, so they measure spread."
            return own._replace(measures="spread", sign=sign, about=about)
    return own


def _averaged(by_position: Array, ranking: MidRanks) -> Array:
    """Each value's score, in the order of the input. Averages that differ only by rounding are made equal."""
    totals, sizes = (np.add.reduceat(terms, ranking.starts) for terms in (by_position, np.abs(by_position)))
    averages = np.where(np.abs(totals) > SLACK * sizes, totals, 0.0) / ranking.tie_sizes
    levels, where = np.unique(averages, return_inverse=True)
    is_new = np.diff(levels, prepend=-np.inf) > SLACK * np.abs(levels)
    return ranking.in_input_order(levels[is_new][is_new.cumsum() - 1][where].repeat(ranking.tie_sizes))


def _score_caveats(model: ScoreSum, is_contradictory: bool) -> Iterator[str]:
    if not model.variance:
        yield Caveat(
            "Every value has the same score here, so these scores cannot tell x from y.",
            "every value has the same score",
        )
    if is_contradictory:
        higher = "{x}" if model.observed > model.mean else "{y}"
        clause = f"{higher} has the higher mean score, but the rank-biserial correlation does not bear that out"
        yield Caveat(f"Here {clause.format(x='x', y='y')}. The distributions may differ in shape: plot them.", clause)


def _hypotheses(kind: _Scores, claim: str, lean: float, samples: Samples) -> Hypotheses:
    null = "{x} and {y} come from the same distribution"
    if kind.measures == "location":
        hypotheses = location_hypotheses(claim, lean, null)
    elif kind.measures == "spread":
        hypotheses = checked_spread_hypotheses(claim, lean, *samples.arrays)
    else:
        hypotheses = Hypotheses.directed(
            claim,
            lean,
            null=null,
            less="{x} tends to have lower scores than {y}",
            greater="{x} tends to have higher scores than {y}",
            either="one of {x} and {y} tends to have higher scores",
        )
    if lean == 0 and claim == "two-sided":
        return hypotheses._replace(seen=NO_DIRECTION)
    return hypotheses


def _description(kind: _Scores, samples: Samples, superiority: float) -> str:
    x, y = samples.arrays
    if kind.measures == "location":
        return location_description(samples, superiority)
    return spread_description(x, y, samples.scale)


def _precise(value: Any) -> str:
    return figure(value, 6)


def _scores_step(kind: _Scores, ranking: MidRanks, m: int, by_position: Array, given: Array) -> Step:
    ordered = pooled_table(ranking, m, {"value": ranking.values, "score": given}).columns
    columns = {"sample": ordered["sample"], "value": ordered["value"], "i": np.arange(1, len(given) + 1)}
    columns |= {"a(i)": by_position + 0.0} if ranking.has_ties else {}
    ties = "Tied values get the average of their scores." if ranking.has_ties else "There are no ties."
    return Step(
        "Score the two samples together",
        f"Put all N = {len(given)} values in order, and give position i the score a(i). {kind.about} {ties}",
        f"a(i) = {kind.formula}" if kind.formula else "",
        table=Table(columns | {"score": ordered["score"]}, formats={"a(i)": _precise, "score": _precise}),
    )


def _sum_step(scores: Array, model: ScoreSum) -> Step:
    return Step(
        "Add the scores of x",
        f"x has m = {model.m} values and y has n = {model.n}. Under H₀, x's scores are any m of the N, drawn without "
        "replacement. So one formula gives the mean and the variance of T, whatever the scores and the ties.",
        r"T = \text{sum of the scores of } x",
        f"T = {added(np.sort(scores), lambda score: bracket(_precise(score)))} = {_precise(model.observed)}",
    )


def _z_step(inference: Inference, normal: Normal, model: ScoreSum) -> Step:
    m, n, N = model.m, model.n, model.size
    return inference.z_step(
        normal,
        r"\bar{a} = \text{mean of all the scores}, \quad \mu = m \bar{a}, \quad "
        r"\sigma^2 = \frac{mn}{N(N-1)} \sum (a - \bar{a})^2",
        rf"\mu = {m} \times {bracket(_precise(model.mean / m))} = {figure(model.mean)}, \quad "
        rf"\sigma^2 = \frac{{{m} \times {n}}}{{{N} \times {N - 1}}} \times {_precise(model.squares)} = "
        f"{_precise(model.variance)}",
    )


def _effect_step(kind: _Scores, effect: RankBiserial) -> Step:
    exceeds = _EFFECTS[kind.measures][1] + (", going by the scores" if kind.measures == "spread" else "")
    wins, losses = number(effect.wins), number(effect.losses)
    return Step(
        "Measure the effect",
        f"U_X counts the (x, y) pairs in which x is {exceeds}, and U_Y those in which y is. A tie counts ½ for each. "
        "The rank-biserial correlation r is the proportion that x wins minus the proportion that it loses.",
        r"r = \frac{U_X - U_Y}{mn}",
        rf"r = \frac{{{wins} - {losses}}}{{{number(effect.wins + effect.losses)}}} = {figure(effect.r)}",
    )
