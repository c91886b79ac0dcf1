"""Problems on the permutation test, Brunner and Munzel's statistic, and the bootstrap."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from statistics import mean, median, pstdev, pvariance, stdev, variance

from ...core.result import Result, Working
from ...core.steps import Step, Table, figure
from ...methods.brunner_munzel import brunner_munzel
from ...methods.permutation_test import permutation_test
from ..parts import THREE_PLACES, TWO_PLACES, Earlier, Part, Problem
from .common import (
    TAIL_SHORT,
    decision_part,
    draw_alternative_and_alpha,
    is_clear,
    lean_of,
    p_part,
    question_asked,
    ranks_of,
    rows,
    sides_of,
)
from .seeded_draws import Dice

MOST_TO_LIST = 9
RESAMPLES = 5
# With 21 replicates, the 5% and 10% points fall on the second and the third, and need no interpolating.
REPLICATES = 21
_THINGS = ["repair bills, in pounds", "stays in hospital, in days", "downloads, in seconds"]


def permutation_problem(dice: Dice) -> Problem | None:
    story = dice.choice(
        [
            "Seedlings are allotted at random to a new lamp (x) or the old one (y); heights are in millimetres",
            "Loaves are allotted at random to a new yeast (x) or the old one (y); rising times are in minutes",
            "Volunteers are allotted at random to a map (x) or to written directions (y), and timed in minutes",
        ]
    )
    alternative, alpha = draw_alternative_and_alpha(dice)
    m, n = dice.choice([(3, 4), (3, 5), (3, 6), (3, 7), (4, 4), (4, 5), (4, 6)])
    lean = lean_of(dice, alternative)
    dealt = dice.dealt(dice.sample(range(-22, 23), m + n), m, 6)
    x, y = (sorted(45 + lean * value for value in sample) for sample in dealt)
    if not 2 <= _as_extreme(x + y, m, lean) <= MOST_TO_LIST:
        return None
    result = permutation_test(x, y, alternative=alternative, method="exact")
    if not is_clear(result, alpha):
        return None
    parts = [_difference_part(x, y), *_counting_parts(result, x, y, lean), decision_part(result, alpha)]
    asked = question_asked(alternative, "x tends to be lower", "x tends to be higher", alpha)
    setting = f"{story}. Use the permutation test on the difference of means. {asked}"
    return Problem(setting, rows(x=x, y=y), parts, result, alpha)


def _counting_parts(result: Result, x: list[int], y: list[int], lean: int) -> list[Part]:
    m, n = len(x), len(y)
    deals, count = math.comb(m + n, m), _as_extreme(x + y, m, lean)
    hint = "Divide your count by the number of deals. Double it for two sides."

    def own_p(earlier: Earlier) -> float:
        return min(1, sides_of(result) * earlier["count"] / earlier.get("deals", deals))

    return [
        Part(
            "deals",
            "In how many ways can the values be dealt into groups of these sizes?",
            deals,
            ("A deal is settled by which of the values go to x.",),
            {
                "The order within a group does not matter: use C(N, m).": math.perm(m + n, m),
                "That lets the groups take any size. Keep the sizes as they are.": 2 ** (m + n),
            },
            possible=(1, math.inf),
        ),
        Part(
            "count",
            "How many deals give a T at least as far out as yours, in the same direction? Include your own.",
            count,
            (
                "The total is fixed, so T rises with the sum of x. Compare sums.",
                "Start from the most extreme x that could be dealt, and swap one value at a time.",
            ),
            {TAIL_SHORT: count - 1},
            slips={"That is the count for ranks. Use the values.": _as_extreme(ranks_of(x + y), m, lean)},
            possible=(0, deals),
        ),
        replace(p_part("What is the exact p-value?", result, (hint,), "T"), follow=own_p),
    ]


def _as_extreme(pooled: list[int] | list[float], m: int, lean: int) -> int:
    return sum(lean * sum(deal) >= lean * sum(pooled[:m]) for deal in combinations(pooled, m))


def _difference_part(x: list[int], y: list[int]) -> Part:
    return Part(
        "T",
        "What is T, the mean of x minus the mean of y? Give two decimals.",
        mean(x) - mean(y),
        ("Find each group's own mean first.",),
        {"That is y minus x.": mean(y) - mean(x), "That is the difference of the sums.": sum(x) - sum(y)},
        tolerance=TWO_PLACES,
        slips={"That is the difference of the medians.": median(x) - median(y)},
        sample_names={"new": "x", "map": "x", "old": "y", "directions": "y"},
    )


def superiority_problem(dice: Dice) -> Problem | None:
    story = dice.choice(
        [
            "Days to recover are recorded under a new treatment (x) and the usual one (y)",
            "Minutes of delay are recorded for a bus (x) and for a tram (y)",
        ]
    )
    centre = dice.between(20, 32)
    narrow = [centre + dice.between(-5, 5) for _ in range(5)]
    wide = [dice.between(5, 48) for _ in range(5)]
    first, second = dice.shuffled([narrow, [dice.choice(narrow), *wide]])
    m, n = dice.choice([(4, 5), (5, 4), (5, 5)])
    x, y = sorted(first[:m]), sorted(second[:n])
    if not set(x) & set(y) or len(set(x)) < 3 or len(set(y)) < 3:
        return None
    result = brunner_munzel(x, y, method="t")
    q = result.quantities
    if min(len(set(q["P"])), len(set(q["Q"]))) < 2 or abs(q["superiority"] - 0.5) < 0.06:
        return None
    parts = [
        _shares_part("P", "x", "y", x, y),
        _shares_part("Q", "y", "x", y, x),
        Part(
            "superiority",
            "What is the estimated probability of superiority of x over y? Give three decimals.",
            q["superiority"],
            ("It is the mean of the shares P.",),
            {"That is the superiority of y over x.": 1 - q["superiority"]},
            lambda earlier: mean(earlier["P"]),
            THREE_PLACES,
            {"That is U. Divide it by the number of pairs.": m * n * q["superiority"]},
            possible=(0, 1),
        ),
        *_studentising_parts(result),
    ]
    setting = f"{story}. Their spreads may differ, so use Brunner and Munzel's statistic."
    return Problem(setting, rows(x=x, y=y), parts, result)


def _shares_part(name: str, own: str, other: str, values: list[int], rivals: list[int]) -> Part:
    def shares(tie: float) -> list[float]:
        return [sum((value > rival) + tie * (value == rival) for rival in rivals) / len(rivals) for value in values]

    return Part(
        name,
        f"For each {own} in the order of the table, give {name}, the share of the {other} values that it beats.",
        shares(0.5),
        (f"Count the {other} values below it, add ½ for each tie, and divide by the number of {other} values.",),
        {
            "A tie counts ½, not 0.": shares(0),
            "A tie counts ½, not 1.": shares(1),
            "Those are the counts. Divide by the size of the other sample.": [len(rivals) * s for s in shares(0.5)],
        },
        tolerance=TWO_PLACES,
        slips={"Those are the shares that beat it.": [1 - share for share in shares(0.5)]},
    )


def _studentising_parts(result: Result) -> list[Part]:
    q = result.quantities
    both = q["P"].tolist(), q["Q"].tolist()
    standard_error = Part(
        "SE",
        "What is the standard error of the superiority? Give four decimals.",
        q["SE"],
        ("Find the variance of the P, and of the Q, each with divisor size − 1.", "SE = √(var(P)/m + var(Q)/n)."),
        {
            "That is its square.": q["SE"] ** 2,
            "Each variance takes the divisor size − 1.": math.sqrt(sum(pvariance(s) / len(s) for s in both)),
        },
        lambda earlier: math.sqrt(sum(variance(earlier[name]) / len(earlier[name]) for name in "PQ")),
        THREE_PLACES,
        {"Divide each variance by its sample's size.": math.sqrt(sum(map(variance, both)))},
        possible=(0, math.inf),
    )
    t = Part(
        "t",
        "What is t? Give two decimals.",
        result.statistic,
        ("Under H₀ the superiority is ½.", "t = (superiority − ½)/SE."),
        {"Subtract ½, the value under H₀, before you divide.": q["superiority"] / q["SE"]},
        lambda earlier: (earlier["superiority"] - 0.5) / earlier["SE"],
        TWO_PLACES,
        # SciPy takes the superiority of y over x, so its t has the other sign.
        also_right=[-result.statistic],
        also_follows=[lambda earlier: (0.5 - earlier["superiority"]) / earlier["SE"]],
    )
    return [standard_error, t]


def _skewed(dice: Dice, n: int) -> list[int]:
    return sorted(3 + v + v * v // 12 for v in dice.sample(range(28), n))


def _resample(dice: Dice, x: list[int]) -> list[int]:
    return [dice.choice(x) for _ in x]


def standard_error_problem(dice: Dice) -> Problem | None:
    """The resamples are part of the draw, so that there are few enough for paper."""
    things, x = dice.choice(_THINGS), _skewed(dice, dice.choice([5, 7]))
    resamples = {f"resample {i}": _resample(dice, x) for i in range(1, RESAMPLES + 1)}
    medians = [median(each) for each in resamples.values()]
    if len(set(medians)) < 3:
        return None
    n, large = len(x), dice.between(1, 3)
    chance = 1 - (1 - large / n) ** n
    at_least_one = Part(
        "chance",
        "What is the exact chance that a new resample holds at least one large value? Give three decimals.",
        chance,
        ("Find the chance that one draw is not large, and then that none of the n draws is.",),
        {"That is the chance that it holds none.": 1 - chance, "That is the chance for one draw.": large / n},
        tolerance=THREE_PLACES,
        possible=(0, 1),
    )
    setting = (
        f"Here are {n} {things}, and five resamples of them, drawn with replacement. A real bootstrap would draw "
        f"thousands. Call a value large if it is {x[-large]} or more."
    )
    parts = [*_replicate_parts(list(resamples.values()), medians, median(x)), at_least_one]
    working = Working(title="Bootstrap of a median", working=lambda: _median_steps(x, medians, large, chance))
    return Problem(setting, rows(sample=x, **resamples), parts, working)


def _replicate_parts(resamples: list[list[int]], medians: list[float], t: float) -> list[Part]:
    spread = stdev(medians)
    return [
        Part(
            "medians",
            "Give the median T* of each of the five resamples.",
            medians,
            ("Put each resample in order. A value that was drawn twice counts twice.",),
            {"Put each resample in order before you take its middle.": [each[len(each) // 2] for each in resamples]},
            slips={"Repeated values were dropped. Keep them.": [median(set(each)) for each in resamples]},
        ),
        Part(
            "bias",
            "What is the bootstrap's estimate of the median's bias? Give two decimals.",
            mean(medians) - t,
            ("Take the mean of the T*, and subtract the median of the sample itself.",),
            {"The sign is wrong: subtract the sample's median from the mean of the T*.": t - mean(medians)},
            lambda earlier: mean(earlier["medians"]) - t,
            TWO_PLACES,
            {"That is the mean of the T*. Subtract the sample's median.": mean(medians)},
        ),
        Part(
            "SE",
            "What is the bootstrap standard error of the median? Give two decimals.",
            spread,
            ("It is the standard deviation of the B values T*, with divisor B − 1.",),
            {
                "Do not divide by √B: the spread of the T* is itself the standard error.": spread / RESAMPLES**0.5,
                "Use the divisor B − 1.": pstdev(medians),
            },
            lambda earlier: stdev(earlier["medians"]),
            TWO_PLACES,
            {"That is the variance. Take its square root.": spread**2},
            possible=(0, math.inf),
        ),
    ]


def _median_steps(x: list[int], medians: list[float], large: int, chance: float) -> Iterator[Step]:
    n, t, spread = len(x), median(x), stdev(medians)
    table = Table({"resample": range(1, RESAMPLES + 1), "T*": medians})
    yield Step("Take each median", f"The sample's own median is T = {t}.", table=table)
    worked = rf"\text{{bias}} = {figure(mean(medians))} - {t} = {figure(mean(medians) - t)}"
    yield Step("Compare their mean with T", "The resamples stand to T as T stands to the truth.", worked=worked)
    squares = figure(spread**2 * (RESAMPLES - 1))
    worked = rf"SE = \sqrt{{\frac{{{squares}}}{{{RESAMPLES - 1}}}}} = {figure(spread)}"
    yield Step("Measure their spread", "The top line is the sum of squares about their mean.", worked=worked)
    worked = rf"1 - \left(\frac{{{n - large}}}{{{n}}}\right)^{n} = {figure(chance)}"
    yield Step("Count the draws that miss", f"Each of {n} independent draws must be below {x[-large]}.", worked=worked)


def interval_problem(dice: Dice) -> Problem | None:
    things, x, cut = dice.choice(_THINGS), _skewed(dice, 10), dice.between(1, 2)
    means = [sum(_resample(dice, x)) / 10 for _ in range(REPLICATES)]
    ordered, t, level = sorted(means), sum(x) / 10, 100 - 10 * cut
    low, high = ordered[cut], ordered[-1 - cut]
    basic = [round(2 * t - high, 1), round(2 * t - low, 1)]
    parts = [
        Part(
            "T",
            "What is T, the estimate of the population's mean?",
            t,
            ("The estimate comes from the sample itself. The resamples only show how it varies.",),
            {"That is the middle of the T*. Use the sample itself.": median(means)},
            slips={"That is the sample's median.": median(x)},
        ),
        Part(
            "percentile",
            "Give the two ends of the percentile interval. The q quantile of the T* is at place 1 + 20q in order.",
            [low, high],
            ("Share what the level leaves out equally between the two ends, to find the two values of q.",),
            {
                "That cuts off the whole share at each end. Cut half of it.": [ordered[2 * cut], ordered[-1 - 2 * cut]],
                "That is one place too far out at each end.": [ordered[cut - 1], ordered[-cut]],
            },
            slips={"Those are the places. Give the values there.": [1 + cut, REPLICATES - cut]},
        ),
        Part(
            "basic",
            "Give the two ends of the basic interval, the lower first.",
            basic,
            ("Reflect each end of the percentile interval in T.", "The ends are 2T − high and 2T − low."),
            {
                "That is the percentile interval. Reflect it in T.": [low, high],
                "Those are the errors T − T*. Add T to each.": [t - high, t - low],
            },
            lambda earlier: sorted(2 * earlier.get("T", t) - end for end in earlier["percentile"]),
        ),
    ]
    setting = (
        f"Here are ten {things}. The means T* of {REPLICATES} resamples are {', '.join(f'{m:.1f}' for m in means)}. "
        f"A real bootstrap would draw thousands. Find {level}% intervals for the population's mean."
    )
    working = Working(title="Bootstrap intervals for a mean", working=lambda: _interval_steps(x, ordered, cut))
    return Problem(setting, rows(sample=x), parts, working)


def _interval_steps(x: list[int], ordered: list[float], cut: int) -> Iterator[Step]:
    t, low, high = sum(x) / 10, ordered[cut], ordered[-1 - cut]
    yield Step("Estimate from the sample", "T is its mean.", worked=rf"T = \frac{{{sum(x)}}}{{10}} = {figure(t)}")
    why = f"In order, the T* are {', '.join(map(figure, ordered))}. Take places {1 + cut} and {REPLICATES - cut}."
    yield Step("Cut off the ends", why, worked=rf"{figure(low)} \text{{ to }} {figure(high)}")
    ends = (rf"2 \times {figure(t)} - {figure(end)} = {figure(2 * t - end)}" for end in (high, low))
    why = "If T* tends to overshoot T, then T probably overshot the truth."
    yield Step("Reflect them in the estimate", why, worked="\n".join(ends))
