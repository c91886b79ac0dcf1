"""Problems on runs, on a line and on a circle, and on Watson's U²."""

import math
from itertools import groupby, pairwise

from ...methods.circular_runs import circular_runs
from ...methods.runs_test import runs_test
from ...methods.wald_wolfowitz import wald_wolfowitz
from ...methods.watson_u2 import watson_u2
from ...nulls.runs import LineRuns
from ..parts import THREE_PLACES, Part, Problem
from .common import (
    beside_the_middle,
    decision_for,
    decision_part,
    draw_alternative_and_alpha,
    is_clear,
    p_part,
    question_asked,
    rows,
    verdict,
)
from .seeded_draws import Dice

CHANGES = "That is the number of changes. There is one more run than that."
BEARINGS = [
    "Beetles are released under a clear sky (x) or under cloud (y), and walk off on these bearings",
    "Young turtles from a dark beach (x) and from a lit one (y) crawl off on these bearings",
]


def _in_runs(dice: Dice, n1: int, n2: int, runs: int) -> list[bool]:
    """n₁ of True and n₂ of False, in this many runs, starting with True."""
    lengths = []
    for size, count in ((n1, (runs + 1) // 2), (n2, runs // 2)):
        cuts = [0, *sorted(dice.sample(range(1, size), count - 1)), size]
        lengths.append([end - start for start, end in pairwise(cuts)])
    return [run % 2 == 0 for run in range(runs) for _ in range(lengths[run % 2][run // 2])]


def _split(values: list[int], is_x: list[bool]) -> tuple[list[int], list[int]]:
    labelled = list(zip(sorted(values), is_x, strict=True))
    return [value for value, mine in labelled if mine], [value for value, mine in labelled if not mine]


def runs_problem(dice: Dice) -> Problem | None:
    story, centre = dice.choice(
        [
            ("A lathe turns 13 pins; their lengths in tenths of a millimetre", 300),
            ("A well is read on 13 days; its levels in centimetres", 140),
        ]
    )
    alternative, alpha = draw_alternative_and_alpha(dice, ("less", "two-sided"))
    lean, pattern = dice.choice([-1, 1]), _in_runs(dice, 6, 6, dice.between(3, 5))
    values = [centre + (lean if first else -lean) * dice.between(1, 12) for first in pattern]
    values.insert(dice.between(1, 11), centre)
    result = runs_test(values, alternative=alternative)
    r = result.statistic
    kept_as = [len(list(groupby(v > centre - up for v in values))) for up in (0, 1)]
    parts = [
        Part(
            "median",
            "What is the median?",
            centre,
            ("It is the 7th of the 13 values in order of size.",),
            slips=beside_the_middle(values),
        ),
        Part(
            "R",
            "Leave out the value equal to the median. How many runs above and below it are there?",
            r,
            ("Write + or − for each value, in time order, and draw a bar at each change.",),
            {CHANGES: r - 1, "The median value was kept. Leave it out, and close the gap.": max(kept_as)},
            lambda earlier: len(list(groupby(v > earlier["median"] for v in values if v != earlier["median"]))),
            possible=(2, 13),
        ),
        p_part("What is the exact p-value? Use tables.runs(6, 6).", result, ("Clustering makes few runs.",), "R"),
        decision_part(result, alpha),
    ]
    asked = question_asked(alternative, "like values cluster", "they alternate", alpha)
    table = rows(time=range(1, 14), value=values)
    return (
        Problem(f"{story} are below, in time order. {asked}", table, parts, result, alpha)
        if is_clear(result, alpha)
        else None
    )


def wald_wolfowitz_problem(dice: Dice) -> Problem | None:
    story = dice.choice(
        [
            "Two makes of bulb, x and y, last this many weeks",
            "Two strains of seed, x and y, sprout after this many hours",
        ]
    )
    alpha = dice.choice([0.05, 0.1])
    x, y = _split(dice.sample(range(20, 80), 13), _in_runs(dice, 6, 7, dice.between(2, 4)))
    y[dice.between(0, 6)] = dice.choice(x)
    result = wald_wolfowitz(x, y)
    fewest, most = result.quantities["runs_min"], result.statistic
    if fewest == most or not is_clear(result, alpha):
        return None
    hints = (
        "Put all 13 values in order, and write X or Y under each.",
        "Try the tied pair as XY, and then as YX.",
    )
    parts = [
        Part(
            "fewest",
            "What is the fewest runs that the tie allows?",
            fewest,
            hints,
            {CHANGES: fewest - 1},
            possible=(1, 13),
        ),
        Part(
            "R", "What is the most?", most, hints, {CHANGES: most - 1, "That is the fewest.": fewest}, possible=(1, 13)
        ),
        p_part(
            "What is the cautious p-value? Use tables.runs(6, 7).",
            result,
            ("Only few runs count against H₀.", "The cautious end is the one that is kinder to H₀."),
            "R",
            {"That is for the fewest runs. The cautious end has the most.": result.quantities["p_min"]},
        ),
        decision_part(result, alpha),
    ]
    setting = f"{story}. Use the Wald-Wolfowitz test at α = {alpha:g}."
    return Problem(setting, rows(x=dice.shuffled(x), y=dice.shuffled(y)), parts, result, alpha)


def circular_runs_problem(dice: Dice) -> Problem | None:
    story, alpha, (n1, n2) = (
        dice.choice(BEARINGS),
        dice.choice([0.05, 0.1]),
        dice.choice([(5, 5), (6, 6), (7, 7), (4, 8), (6, 8)]),
    )
    x, y = _split(dice.sample(range(5, 360, 5), n1 + n2), _in_runs(dice, n1, n2, dice.choice([3, 5, 5])))
    result = circular_runs(x, y)
    r = result.statistic
    parts = [
        Part(
            "R",
            "How many runs are there around the circle?",
            r,
            (
                "Mark the bearings on a circle, X or Y.",
                "Look at the first and last letters: they are neighbours.",
            ),
            {"The runs were not joined around the circle. The first and the last are one run.": r + 1},
            possible=(2, n1 + n2),
        ),
        p_part(
            "What is the exact p-value, with labellings equally likely? Use the formula in lesson 12.",
            result,
            (
                "Only few runs count against H₀.",
                "P(2k runs) = (N/k) C(n₁ − 1, k − 1) C(n₂ − 1, k − 1)/C(N, n₁).",
            ),
            "R",
            {"That is from the table for a line.": LineRuns(n1, n2).exact().at_most(r)},
        ),
        decision_part(result, alpha),
    ]
    setting = f"{story}, in degrees. Use the circular runs test at α = {alpha:g}."
    table = rows(x=dice.shuffled(x), y=dice.shuffled(y))
    return Problem(setting, table, parts, result, alpha) if is_clear(result, alpha) else None


def watson_problem(dice: Dice) -> Problem | None:
    story, alpha = dice.choice(BEARINGS), dice.choice([0.05, 0.1])
    x, y = _split(dice.sample(range(5, 360, 5), 10), _in_runs(dice, 5, 5, dice.between(3, 5)))
    result = watson_u2(x, y)
    q, critical = result.quantities, result.null.critical_values(alpha, "greater").upper
    assert critical is not None
    d, sums = q["d"].tolist(), [q["sum_td"], q["sum_td2"]]
    parts = [
        Part(
            "d",
            "Going clockwise from north, give the ten gaps d: share of x so far, minus share of y so far.",
            d,
            ("Sort all ten bearings. Each x adds 0.2 to d, and each y takes 0.2 away.", "The last d is 0."),
            {
                "That is y minus x.": [-gap for gap in d],
                "Those are counts. Divide by 5.": [5 * gap for gap in d],
            },
        ),
        Part(
            "sums",
            "Give Σd and Σd².",
            sums,
            ("There are no ties, so every t is 1. Keep the signs in Σd.",),
            {"Σd² means square first, then add.": [sums[0], sums[0] ** 2]},
            lambda earlier: [sum(earlier["d"]), sum(gap * gap for gap in earlier["d"])],
        ),
        Part(
            "U2",
            "What is U²? Give three decimals.",
            result.statistic,
            ("U² = n₁n₂/N² × (Σd² − (Σd)²/N).",),
            {"(Σd)²/N was not subtracted, so this would depend on the origin.": sums[1] / 4},
            lambda earlier: (earlier["sums"][1] - earlier["sums"][0] ** 2 / 10) / 4,
            THREE_PLACES,
            possible=(0, math.inf),
        ),
        decision_for(
            result.rejects(alpha),
            lambda earlier: verdict(earlier["U2"] >= critical - 1e-9),
            "Reject when U² is at least the critical value, or equal to it; otherwise do not.",
            "tables.watson_u2(5, 5) has the critical values. Reject if U² is at least that.",
        ),
    ]
    setting = (
        f"{story}, in degrees. Use Watson's U² at α = {alpha:g}, with the critical value from tables.watson_u2(5, 5)."
    )
    return Problem(setting, rows(x=dice.shuffled(x), y=dice.shuffled(y)), parts, result, alpha)
