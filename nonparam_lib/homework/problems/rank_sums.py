"""Problems on rank sums: Mann-Whitney, its normal approximation, the shift, and the two tests of spread."""

import math
from dataclasses import replace
from statistics import median

from ...core.options import Alternative
from ...core.result import Estimate, Result
from ...methods.fligner import fligner
from ...methods.hodges_lehmann import hodges_lehmann
from ...methods.mann_whitney import mann_whitney
from ...methods.siegel_tukey import siegel_tukey
from ...nulls.approximations import Normal
from ...nulls.distribution import Null
from ...nulls.rank_sum import RankSums
from ..parts import TWO_PLACES, Earlier, Part, Problem
from .common import (
    COUNT_BY_HAND,
    UNTIED_TABLE,
    beside_the_middle,
    decision_part,
    draw_alternative_and_alpha,
    is_clear,
    leans_up,
    normal_p_part,
    own_ranks,
    p_part,
    question_asked,
    ranks_of,
    ranks_part,
    rows,
)
from .seeded_draws import Dice

POOLED = "Give the ranks of x, then those of y, in the order of the table."
COUNTING_HINTS = (
    "There are C(9, 4) = 126 equally likely ways to choose which four of your ranks belong to x.",
    "Start from the four most extreme ranks at your end, and list each set whose sum is as extreme as W_X or "
    "more. Two tied ranks are two different ranks.",
)
STORIES = [
    ("Seedlings grow under a blue lamp (x) or a white one (y). Their heights are in millimetres", 40),
    ("Parcels go by one courier (x) or another (y). Their delivery times are in hours", 20),
    (
        "Mussels are gathered from an exposed shore (x) or a sheltered one (y). Their lengths are in millimetres",
        30,
    ),
]
SAMPLE_NAMES = {"blue": "x", "exposed": "x", "white": "y", "sheltered": "y"}
SPREAD_STORIES = [
    ("Two machines, x and y, fill bags of rice. The weights are in grams", 500),
    ("Two ovens, x and y, are set to the same heat. The readings are in degrees", 180),
    ("Two pipettes, x and y, deliver the same dose. The volumes are in microlitres", 250),
]


def sum_parts(result: Result) -> list[Part]:
    q = result.quantities
    m, n = q["m"], q["n"]
    w_mistakes = {
        "That is W_Y, the other sample's sum.": q["W_Y"],
        "That is U_X, which comes next.": q["U_X"],
    }
    u_mistakes = {
        "That is W_X. Subtract m(m + 1)/2 to get U_X.": q["W_X"],
        "That is U_Y, the other sample's U.": q["U_Y"],
        "You subtracted n(n + 1)/2. Use the size of x.": q["W_X"] - n * (n + 1) / 2,
    }
    return [
        Part(
            "W",
            "What is W_X?",
            q["W_X"],
            ("Add the ranks of x.",),
            w_mistakes,
            lambda earlier: sum(earlier["ranks"][:m]),
            possible=(m, (m + n) * (m + n + 1) / 2),
        ),
        Part(
            "U",
            "What is U_X?",
            q["U_X"],
            ("U_X = W_X − m(m + 1)/2, where m is the size of x.",),
            u_mistakes,
            lambda earlier: earlier["W"] - m * (m + 1) / 2,
            possible=(0, m * n),
        ),
    ]


def counted_p_part(result: Result) -> Part:
    """The exact p-value for 4 + 5 values with a tie."""

    def own_null(earlier: Earlier) -> Null:
        if len(earlier["ranks"]) != 9:
            raise ValueError
        return RankSums(own_ranks(earlier), 4).exact()

    untied = mann_whitney(range(4), range(4, 9)).null.pvalue(result.statistic, result.tail)
    return p_part(COUNT_BY_HAND, result, COUNTING_HINTS, "U", own_null=own_null, slips={UNTIED_TABLE: untied})


def _leaning(dice: Dice, values: list[int], m: int, blur: int, alternative: str) -> tuple[list[int], list[int]]:
    if leans_up(dice, alternative):
        return dice.dealt(values, m, blur)
    y, x = dice.dealt(values, len(values) - m, blur)
    return x, y


def _asked(alternative: str, alpha: float) -> str:
    return question_asked(alternative, "x tends to be smaller", "x tends to be larger", alpha)


def mann_whitney_problem(dice: Dice) -> Problem | None:
    story, least = dice.choice(STORIES)
    alternative, alpha = draw_alternative_and_alpha(dice)
    values = sorted(dice.sample(range(least, least + 30), 8))
    x, y = _leaning(dice, [*values, values[dice.between(2, 5)]], 4, 8, alternative)
    if not set(x) & set(y):
        return None
    result = mann_whitney(x, y, alternative=alternative)
    if not (is_clear(result, alpha) and min(result.statistic, 20 - result.statistic) <= 4):
        return None
    apart = {"The samples were ranked separately. Rank all the values together.": ranks_of(x) + ranks_of(y)}
    parts = [
        ranks_part(POOLED, x + y, apart),
        *sum_parts(result),
        counted_p_part(result),
        decision_part(result, alpha),
    ]
    return Problem(
        f"{story}. Use the Mann-Whitney test. {_asked(alternative, alpha)}",
        rows(x=x, y=y),
        parts,
        result,
        alpha,
    )


def approximation_problem(dice: Dice) -> Problem | None:
    story = dice.choice(
        ["Diners rate a new menu (x) or the old one (y)", "Patients rate one clinic (x) or another (y)"]
    )
    alternative, alpha = draw_alternative_and_alpha(dice)
    x, y = map(sorted, _leaning(dice, [dice.choice([2, 3, 3, 4, 4, 5]) for _ in range(15)], 7, 20, alternative))
    if len({*x, *y}) < 3:
        return None
    result = mann_whitney(x, y, method="normal", alternative=alternative)
    if not is_clear(result, alpha):
        return None
    exact = mann_whitney(x, y, alternative=alternative).pvalue
    caution = f"With samples this small and this tied, a real analysis would count: the exact p is {exact:.3f}."
    parts = [
        ranks_part(POOLED, x + y),
        *sum_parts(result),
        *_standardising_parts(result),
        normal_p_part(result),
        replace(decision_part(result, alpha), afterword=caution),
    ]
    setting = f"{story} from 1 to 5. For practice, use Mann-Whitney with the normal approximation. "
    return Problem(setting + _asked(alternative, alpha), rows(x=x, y=y), parts, result, alpha)


def _standardising_parts(result: Result) -> list[Part]:
    """The variance and z, for 7 + 8 values with ties."""
    q, mean, untied_variance = result.quantities, 28, 7 * 8 * 16 / 12
    sd = math.sqrt(q["variance"])
    correction = q["z"] * sd - (q["U_X"] - mean)
    no_ties = "The tie correction was left out."

    def own_z(earlier: Earlier) -> float:
        return (earlier["U"] - mean + correction) / math.sqrt(earlier["variance"])

    def z_in_own_tail(earlier: Earlier) -> float:
        own_correction = Normal(mean, 1, 0.5).correction(earlier["U"], "two-sided")
        return (earlier["U"] - mean + own_correction) / math.sqrt(earlier["variance"])

    variance = Part(
        "variance",
        "What is the variance of U_X under H₀, allowing for ties? Give two decimals.",
        q["variance"],
        ("Add up the squares of all 15 ranks.", "σ² = mn/(N(N − 1)) × (Σr² − N(N + 1)²/4)."),
        {no_ties: untied_variance, "That is the standard deviation. Square it.": sd},
        lambda earlier: 56 / 210 * (sum(r * r for r in earlier["ranks"]) - 960),
        2 * TWO_PLACES,
        possible=(0, math.inf),
    )
    z = Part(
        "z",
        "What is z, with a continuity correction of 0.5? Give two decimals.",
        q["z"],
        ("z = (U_X − mn/2 ± 0.5)/σ.", "Subtract 0.5 for an upper tail, and add it for a lower tail."),
        {
            "The continuity correction was left out.": (q["U_X"] - mean) / sd,
            "The continuity correction goes the other way.": (q["U_X"] - mean - correction) / sd,
            no_ties: q["z"] * sd / math.sqrt(untied_variance),
            "That is z for U_Y.": -q["z"],
        },
        own_z,
        TWO_PLACES,
        also_follows=[z_in_own_tail],
    )
    return [variance, z]


def shift_problem(dice: Dice) -> Problem | None:
    story, least = dice.choice(STORIES)
    level = dice.choice([0.8, 0.9, 0.95])
    x, y = map(sorted, dice.dealt(dice.sample(range(least, least + 40), 9), 4, 12))
    answer = hodges_lehmann(x, y, confidence=level)
    ordered = sorted(a - b for a in x for b in y)
    estimate = Part(
        "estimate",
        "What is the estimate of the shift x − y?",
        answer.estimate,
        ("Make a grid of all 20 differences x − y.", "The median of 20 is halfway between the 10th and 11th."),
        {
            "That is the difference of the medians. Take the median of the differences.": median(x) - median(y),
            "That is the difference of the means.": sum(ordered) / 20,
            "That is y − x.": -answer.estimate,
        },
        sample_names=SAMPLE_NAMES,
    )
    setting = f"{story}. Estimate the shift, with an interval whose level is at least {level:.0%}."
    return Problem(setting, rows(x=x, y=y), [estimate, *_shift_interval_parts(answer, ordered, level)], answer)


def _shift_interval_parts(answer: Estimate, ordered: list[int], level: float) -> list[Part]:
    k, one_tailed_k = answer.k or 0, answer.null.critical_values(1 - level, "less").lower
    return [
        Part(
            "k",
            "What is k, the number of differences cut from each end? Use tables.rank_sum(4, 5).",
            k,
            ("Each tail may hold at most half of 1 − level.", "k is the last left U whose P is no more than that."),
            {
                "All of 1 − level went into one tail. Halve it first.": one_tailed_k,
                "That is the position of the lower end, which is k + 1.": k + 1,
            },
            possible=(0, 9),
        ),
        Part(
            "interval",
            "Give the two ends of the interval.",
            [answer.low, answer.high],
            ("Cut k differences from each end of the ordered list. The ends of what is left are the interval.",),
            {"One too few was cut. The lower end is at position k + 1.": [ordered[k - 1], ordered[-k]]},
            lambda earlier: [ordered[int(earlier["k"])], ordered[-1 - int(earlier["k"])]],
            sample_names=SAMPLE_NAMES,
        ),
        Part(
            "level",
            "What is the interval's true level? Give three decimals.",
            answer.achieved,
            ("The interval misses with chance P(U ≤ k) at each end.",),
            {"That is the level asked for.": level, "Both ends can miss.": (1 + answer.achieved) / 2},
            lambda earlier: 1 - 2 * answer.null.at_most(earlier["k"]),
            TWO_PLACES / 10,
            possible=(0, 1),
        ),
    ]


def _draw_spreads(dice: Dice, tied: bool) -> tuple[str, list[int], list[int], Alternative, float]:
    story, centre = dice.choice(SPREAD_STORIES)
    alternative, alpha = draw_alternative_and_alpha(dice)
    above, below = dice.sample(range(1, 20), 4), dice.sample(range(1, 20), 4)
    below[0] = above[0] if tied else below[0]
    offsets = [0, *above, *(-offset for offset in below)]
    keys = [abs(offset) + dice.between(0, 12) for offset in offsets]
    x_is_wider = leans_up(dice, alternative)
    values = [centre + offset for _, offset in sorted(zip(keys, offsets, strict=True), reverse=x_is_wider)]
    asked = question_asked(alternative, "x is less spread out", "x is more spread out", alpha)
    return (
        f"{story}. Use %s. {asked}",
        dice.shuffled(values[:4]),
        dice.shuffled(values[4:]),
        alternative,
        alpha,
    )


def _pooled_ranks(result: Result) -> list[float]:
    return [*result.quantities["ranks_x"].tolist(), *result.quantities["ranks_y"].tolist()]


def _is_workable(result: Result, alpha: float) -> bool:
    return is_clear(result, alpha) and not result.notes and min(result.statistic, 20 - result.statistic) <= 5


def siegel_tukey_problem(dice: Dice) -> Problem | None:
    setting, x, y, alternative, alpha = _draw_spreads(dice, tied=False)
    result = siegel_tukey(x, y, alternative=alternative)
    if not _is_workable(result, alpha):
        return None
    mistakes = {
        "Those are ordinary ranks. Rank from the outside in.": ranks_of(x + y),
        "You started at the smallest value. Here rank 1 goes to the largest.": _pooled_ranks(
            siegel_tukey(x, y, start="smallest")
        ),
    }
    hints = ("Rank 1 goes to the largest, 2 and 3 to the two smallest, 4 and 5 to the next two largest, and so on.",)
    p_hints = (
        "There are no ties, so Table H applies.",
        "The more spread-out sample has the low ranks.",
    )
    parts = [
        Part("ranks", POOLED, _pooled_ranks(result), hints, mistakes),
        *sum_parts(result),
        p_part("What is the exact p-value? Use tables.rank_sum(4, 5).", result, p_hints, "U"),
        decision_part(result, alpha),
    ]
    test = "the Siegel-Tukey test, starting at the largest value and keeping the median"
    return Problem(setting % test, rows(x=x, y=y), parts, result, alpha)


def fligner_problem(dice: Dice) -> Problem | None:
    setting, x, y, alternative, alpha = _draw_spreads(dice, tied=True)
    result = fligner(x, y, alternative=alternative)
    if not _is_workable(result, alpha):
        return None
    pooled, centre = x + y, result.quantities["median"]
    parts = [
        Part(
            "M",
            "What is M, the combined median?",
            centre,
            ("Put all nine values in one order.",),
            {"That is the average of the two medians. Pool the samples first.": (median(x) + median(y)) / 2},
            slips=beside_the_middle(pooled),
        ),
        ranks_part(
            f"Rank the distances from M; a distance of zero stays in. {POOLED}",
            [abs(value - centre) for value in pooled],
            {"The signed differences were ranked. Rank the distances, ignoring the signs.": ranks_of(pooled)},
            follow=lambda earlier: ranks_of([abs(value - earlier["M"]) for value in pooled]),
        ),
        *sum_parts(result),
        counted_p_part(result),
        decision_part(result, alpha),
    ]
    return Problem(setting % "Fligner's test", rows(x=x, y=y), parts, result, alpha)
