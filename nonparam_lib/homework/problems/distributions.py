"""Problems on the Kolmogorov-Smirnov test."""

import math
from dataclasses import replace
from itertools import accumulate

from ...core.result import Result
from ...methods.kolmogorov_smirnov import kolmogorov_smirnov
from ..parts import THREE_PLACES, Earlier, Part, Problem
from .common import decision_for, decision_part, is_clear, p_part, rows, verdict
from .seeded_draws import Dice


def two_samples_problem(dice: Dice) -> Problem | None:
    story = dice.choice(
        [
            "Pebbles from two beaches, x and y, have these lengths in millimetres",
            "Calls to two help lines, x and y, wait this many seconds",
        ]
    )
    n, alpha = dice.between(6, 9), dice.choice([0.05, 0.1])
    x, y = map(sorted, dice.shuffled(dice.dealt(dice.sample(range(11, 99), 2 * n), n, 2 * n)))
    pooled = sorted(x + y)
    path = list(accumulate(1 if value in x else -1 for value in pooled))
    sizes = list(map(abs, path))
    k = max(sizes)
    if 2 * k <= n:
        return None
    result = kolmogorov_smirnov(x, y, method="exact")
    parts = [
        Part(
            "path",
            "Follow the path through all the values, from the smallest. After each step, give its distance from the "
            "diagonal: the number of x so far, less the number of y so far.",
            path,
            ("Write the values in one ordered row, and mark each x or y.", "The path ends at 0."),
            {
                "That is y less x. Count x less y.": [-height for height in path],
                "Those are the steps. Give their running total.": [1 if value in x else -1 for value in pooled],
            },
            slips={"Leave out the 0 from which the path starts.": [0, *path]},
        ),
        Part(
            "at",
            "At which of the data values does the path first get furthest from the diagonal, on either side?",
            pooled[sizes.index(k)],
            ("Find that step in your path, and count as far along the ordered values.",),
            {"That is the number of the step. Give the value there.": sizes.index(k) + 1},
            lambda earlier: pooled[max(range(2 * n), key=lambda i: abs(earlier["path"][i]))],
        ),
        Part(
            "D",
            "What is D, the largest gap between the two cumulative curves? Give three decimals, or a fraction.",
            k / n,
            ("Each step of the path is a step of 1/n in one of the curves, where n is the size of one sample.",),
            {"Divide by the size of one sample, not of both.": k / (2 * n), "That is in steps. Divide by n.": k},
            lambda earlier: max(map(abs, earlier["path"])) / n,
            THREE_PLACES,
            {"D is the size of the gap, and has no sign.": -k / n},
            possible=(0, 1),
        ),
        _two_samples_p_part(result, n),
        decision_part(result, alpha),
    ]
    setting = f"{story}. Use the Kolmogorov-Smirnov test. H₁: the two distributions differ. Use α = {alpha:g}."
    return Problem(setting, rows(x=x, y=y), parts, result, alpha) if is_clear(result, alpha) else None


def _two_samples_p_part(result: Result, n: int) -> Part:
    p = p_part(
        "With k = nD, the share of paths that reach ±k is 2 × C(2n, n − k)/C(2n, n), since k is over n/2. "
        "What is the exact p-value?",
        result,
        ("n is the size of one sample, and k is the greatest distance of your path from the diagonal.",),
        "D",
    )
    return replace(
        p,
        mistakes={"That counts the paths that reach one edge of the band. There are two.": result.pvalue / 2},
        slips={"D already takes in both sides, so do not double again.": 2 * result.pvalue},
        follow=lambda earlier: _reaching(n, round(n * earlier["D"])),
        also_follows=[lambda earlier: _reaching(n, round(max(map(abs, earlier["path"]))))],
    )


def _reaching(n: int, k: int) -> float:
    """The question's formula, for whatever k the student has."""
    return min(1, 2 * math.comb(2 * n, n - max(k, 0)) / math.comb(2 * n, n))


def fit_problem(dice: Dice) -> Problem | None:
    story = dice.choice(
        [
            "Waits for a ferry are claimed to be uniform from 0 to {} minutes",
            "Faults in a cable are claimed to lie uniformly from 0 to {} metres along it",
        ]
    )
    n, top, alpha = dice.between(6, 8), dice.choice([40, 50, 100, 200]), dice.choice([0.05, 0.1])
    reach = top * dice.between(32, 70) // 100
    margin = dice.between(1, top // 8)
    start = dice.choice([margin, top - reach - margin])
    x = sorted(dice.sample(range(start, start + reach), n))
    result = kolmogorov_smirnov(x, cdf=lambda values: (values / top).clip(0, 1), method="exact")
    q = result.quantities
    critical = round(result.null.critical_values(alpha, "greater").upper or 1, 3)
    if abs(result.statistic - critical) < 0.01 or min(q["D_above"], q["D_below"]) < 0.02:
        return None
    rule = "Reject when D, the larger of the two gaps, is at least the critical value."

    def own_decision(earlier: Earlier) -> str:
        return verdict(max(earlier["above"], earlier["below"]) >= critical)

    decision = decision_for(result.rejects(alpha), own_decision, rule, hint=rule)
    setting = (
        f"{story.format(top)}. Use the two-sided Kolmogorov-Smirnov test at α = {alpha:g}. For {n} values, the "
        f"critical value of D is {critical:.3f}."
    )
    return Problem(setting, rows(x=x), [*_gap_parts(result, [value / top for value in x]), decision], result, alpha)


def _gap_parts(result: Result, heights: list[float]) -> list[Part]:
    n, q = len(heights), result.quantities

    def above(curve: list[float], lag: int = 0) -> float:
        return max((i - lag) / n - height for i, height in enumerate(curve, 1))

    def below(curve: list[float], lag: int = 1) -> float:
        return max(height - (i - lag) / n for i, height in enumerate(curve, 1))

    return [
        Part(
            "G",
            "Give G, the height of the claimed cumulative curve, at each value. Give three decimals where needed.",
            heights,
            ("For a uniform distribution from 0 to L, G is the value divided by L.",),
            {"That is the sample's own curve, F.": [i / n for i in range(1, n + 1)]},
            tolerance=THREE_PLACES,
            slips={"Those are the shares above each value. G is the share below.": [1 - g for g in heights]},
        ),
        Part(
            "above",
            "How far does the sample's curve F get above G, at most? Give three decimals.",
            q["D_above"],
            ("F is at its highest just after a step: at the i-th value it is i/n.",),
            {"That uses F just before each step. It is highest just after.": above(heights, 1)},
            lambda earlier: above(earlier["G"]),
            THREE_PLACES,
            {"That is how far F gets below G.": q["D_below"]},
            possible=(-1, 1),
        ),
        Part(
            "below",
            "How far does F get below G, at most? Give three decimals.",
            q["D_below"],
            ("F is at its lowest just before a step: at the i-th value it is still (i − 1)/n.",),
            {"That uses F just after each step. It is lowest just before.": below(heights, 0)},
            lambda earlier: below(earlier["G"]),
            THREE_PLACES,
            {"Give the size of the gap, without a sign.": -q["D_below"]},
            possible=(-1, 1),
        ),
    ]
