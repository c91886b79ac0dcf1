"""Problems on trends: Kendall's tau, the Theil-Sen line and Jonckheere's test."""

import math
from collections.abc import Sequence
from itertools import combinations
from statistics import linear_regression, mean, median

from ...methods.jonckheere import jonckheere
from ...methods.kendall import kendall
from ...methods.theil_sen import Line, theil_sen
from ...nulls.approximations import Normal
from ..parts import THREE_PLACES, TWO_PLACES, Part, Problem
from .common import (
    decision_part,
    draw_alternative_and_alpha,
    is_clear,
    lean_of,
    normal_p_part,
    question_asked,
    rows,
    z_part,
)
from .seeded_draws import Dice

ONE_PLACE = 10 * TWO_PLACES


def drifting(dice: Dice, n: int, lean: int, blur: int) -> list[int]:
    """Untied values that tend to rise along the list, or to fall."""
    keys = [10 * lean * position + dice.between(0, 10 * blur) for position in range(n)]
    return [value for _, value in sorted(zip(keys, sorted(dice.sample(range(11, 99), n)), strict=True))]


def kendall_problem(dice: Dice) -> Problem | None:
    story = dice.choice(
        [
            "Streams have their width in decimetres (x) and their count of mayflies (y) recorded",
            "Shops have their age in years (x) and their customers in an hour (y) recorded",
        ]
    )
    n = dice.between(8, 10)
    alternative, alpha = draw_alternative_and_alpha(dice)
    x, y = sorted(dice.sample(range(2, 40), n)), drifting(dice, n, lean_of(dice, alternative), n + 2)
    result, pairs = kendall(x, y, alternative=alternative, method="normal"), math.comb(n, 2)
    higher = [sum(later > value for later in y[i:]) for i, value in enumerate(y)]
    s = result.quantities["S"]
    parts = [
        Part(
            "higher",
            "x is in order. For each point, count the later points with a higher y. Give the counts; the last is 0.",
            higher,
            ("Take each y in turn, and look only at those that come after it.",),
            {
                "Those are the later points with a lower y.": [n - 1 - i - count for i, count in enumerate(higher)],
                "Count only the points that come later.": [sum(other > value for other in y) for value in y],
            },
            slips={"Add the 0 for the last point.": higher[:-1]},
        ),
        Part(
            "score",
            "What is S, the concordant pairs less the discordant ones?",
            s,
            ("Your counts add up to the concordant pairs. The rest of the n(n − 1)/2 pairs are discordant.",),
            {"That is the concordant pairs alone.": sum(higher), "That is discordant less concordant.": -s},
            lambda earlier: 2 * sum(earlier["higher"]) - pairs,
            possible=(-pairs, pairs),
        ),
        Part(
            "tau",
            "What is Kendall's τ? Give three decimals.",
            result.statistic,
            ("Divide S by the number of pairs of points.",),
            {"There are n(n − 1)/2 pairs: each is counted once.": result.statistic / 2},
            lambda earlier: earlier["score"] / pairs,
            THREE_PLACES,
            {"That is the share of concordant pairs.": sum(higher) / pairs},
            possible=(-1, 1),
        ),
        z_part(
            result, "score", Normal(0, pairs * (2 * n + 5) / 9, 1), "S has mean 0, and σ² = n(n − 1)(2n + 5)/18.", "S"
        ),
        normal_p_part(result),
        decision_part(result, alpha),
    ]
    asked = question_asked(alternative, "y falls as x rises", "y rises with x", alpha)
    setting = f"{story}. Use Kendall's test with the normal approximation. {asked}"
    return Problem(setting, rows(x=x, y=y), parts, result, alpha) if is_clear(result, alpha) else None


def theil_sen_problem(dice: Dice) -> Problem | None:
    story = dice.choice(
        [
            "A pond's depth in centimetres (y) is read on five days (x)",
            "Five vans have an age (x) and a repair bill (y)",
        ]
    )
    x, rate = sorted(dice.sample(range(1, 13), 5)), dice.choice([-4, -3, -2, 2, 3, 4])
    start, confidence = dice.between(80, 110), dice.choice([0.75, 0.9])
    y = [start + rate * value + dice.between(-4, 4) for value in x]
    y[dice.between(0, 4)] += dice.choice([-1, 1]) * dice.between(15, 25)
    line = theil_sen(x, y, confidence)
    setting = (
        f"{story}; one value of y may be wild. Fit the Theil-Sen line, with an interval of at least {confidence:.0%} "
        "for its slope. Of the 120 orders of five points, 1 has no discordant pair, 5 have at most one, 14 at most "
        "two, and 29 at most three."
    )
    return Problem(setting, rows(x=x, y=y), _line_parts(line, x, y), line)


def _line_parts(line: Line, x: list[int], y: list[int]) -> list[Part]:
    pairs = list(combinations(zip(x, y, strict=True), 2))
    slopes = sorted((y2 - y1) / (x2 - x1) for (x1, y1), (x2, y2) in pairs)

    def intercept(slope: float) -> float:
        return median(b - slope * a for a, b in zip(x, y, strict=True))

    return [
        Part(
            "slopes",
            "Give the ten slopes between every two points, from the lowest to the highest, to two decimals.",
            slopes,
            ("Each is the change in y divided by the change in x. A steep fall is the lowest.",),
            {"Divide each change in y by the change in x.": sorted(y2 - y1 for (_, y1), (_, y2) in pairs)},
            tolerance=TWO_PLACES,
            slips={"Subtract in the same order above and below the line.": sorted(-slope for slope in slopes)},
        ),
        Part(
            "slope",
            "What is the Theil-Sen slope? Give two decimals.",
            line.slope,
            ("It is the median of the ten: halfway between the fifth and the sixth.",),
            {
                "That is the mean of the slopes. Take their median.": mean(slopes),
                "That is the least-squares slope.": linear_regression(x, y).slope,
            },
            lambda earlier: median(earlier["slopes"]),
            TWO_PLACES,
            dict(zip(("That is the fifth slope alone.", "That is the sixth slope alone."), slopes[4:6], strict=True)),
            also_follows=[lambda earlier: mean(earlier["slopes"][4:6])],
        ),
        Part(
            "intercept",
            "What is the intercept, the median of y − slope × x? Give one decimal.",
            line.intercept,
            ("Work out y − slope × x for each of the five points, and take the middle one.",),
            {"That is the mean of y − slope × x. Take the median.": mean(y) - line.slope * mean(x)},
            lambda earlier: intercept(earlier["slope"]),
            ONE_PLACE,
            {"That is median(y) − slope × median(x), another convention.": median(y) - line.slope * median(x)},
        ),
        _slope_interval_part(line, slopes),
    ]


def _slope_interval_part(line: Line, slopes: list[float]) -> Part:
    k = line.k or 0

    def ends(ordered: Sequence[float], cut: int) -> list[float]:
        return [ordered[cut], ordered[-1 - cut]]

    return Part(
        "ends",
        "Give the two ends of the interval for the slope, to two decimals.",
        [line.low, line.high],
        (
            "Find the largest k for which at most k discordant pairs have a chance within half of 1 − the level.",
            "Cut k slopes from each end of your list.",
        ),
        {
            "That cuts one slope too few from each end.": ends(slopes, k - 1),
            "That cuts one slope too many from each end.": ends(slopes, k + 1),
        },
        lambda earlier: ends(sorted(earlier["slopes"]), k),
        TWO_PLACES,
        also_follows=[lambda earlier: ends(earlier["slopes"], k)],
    )


def jonckheere_problem(dice: Dice) -> Problem | None:
    story = dice.choice(
        [
            "Separate plants get a low (A), a middle (B) or a high (C) dose of salt; heights are in centimetres",
            "Separate typists work in a cool (A), a mild (B) or a warm (C) room; speeds are in words a minute",
        ]
    )
    sizes = a, b, c = [dice.between(3, 5) for _ in "ABC"]
    n = a + b + c
    alternative, alpha = draw_alternative_and_alpha(dice)
    values = drifting(dice, n, lean_of(dice, alternative), n + 4)
    groups = {"A": sorted(values[:a]), "B": sorted(values[a : a + b]), "C": sorted(values[a + b :])}
    result = jonckheere(groups, alternative=alternative, method="normal")
    wins, matches = list(result.quantities["U"]), [a * b, a * c, b * c]
    variance = (n * n * (2 * n + 3) - sum(size * size * (2 * size + 3) for size in sizes)) / 72
    formulas = "μ is half of all the matches, and σ² = (N²(2N + 3) − Σn²(2n + 3))/72 for groups of sizes n, N in all."
    parts = [
        Part(
            "wins",
            "Count the matches that the later group wins: B over A, then C over A, then C over B.",
            wins,
            ("Each value of one group plays each value of the other, and the larger wins.",),
            {"Those are the wins of the earlier group.": [m - won for m, won in zip(matches, wins, strict=True)]},
        ),
        Part(
            "J",
            "What is J?",
            result.statistic,
            ("Add the three counts.",),
            {
                "Groups that are not neighbours play too: add C over A.": wins[0] + wins[2],
                "That counts the wins of the earlier groups.": sum(matches) - sum(wins),
            },
            lambda earlier: sum(earlier["wins"]),
            possible=(0, sum(matches)),
        ),
        z_part(result, "J", Normal(sum(matches) / 2, variance, 0.5), formulas),
        normal_p_part(result),
        decision_part(result, alpha),
    ]
    asked = question_asked(alternative, "the values fall from A to C", "the values rise from A to C", alpha)
    setting = f"{story}. Use Jonckheere's test with the normal approximation. {asked}"
    return Problem(setting, rows(**groups), parts, result, alpha) if is_clear(result, alpha) else None
