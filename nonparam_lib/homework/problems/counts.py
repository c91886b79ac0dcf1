"""Problems on tables of counts."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

from ...core.result import Result
from ...core.steps import Table
from ...methods.chi_squared import chi_squared
from ...methods.fisher_exact import fisher_exact
from ...methods.mcnemar import mcnemar
from ...methods.median_test import median_test
from ...nulls.binomial import Signs
from ...nulls.distribution import Null
from ..parts import THREE_PLACES, TWO_PLACES, Earlier, Part, Problem
from .common import (
    OUR_RULE,
    by_probability_slip,
    decision_part,
    draw_alternative_and_alpha,
    is_clear,
    lean_of,
    p_from_own_chance,
    p_part,
    question_asked,
    rows,
    two_df_p_part,
)
from .seeded_draws import Dice

Counted = Mapping[str, Mapping[str, int]]
LEAST_EXPECTED = 5


def labelled(names: Sequence[str], outcomes: Sequence[str], cells: Sequence[Sequence[int]]) -> Counted:
    return {name: dict(zip(outcomes, row, strict=True)) for name, row in zip(names, cells, strict=True)}


def table_of(counts: Counted) -> Table:
    outcomes = next(iter(counts.values()))
    return Table({"": list(counts)} | {outcome: [row[outcome] for row in counts.values()] for outcome in outcomes})


def fisher_problem(dice: Dice) -> Problem | None:
    story = dice.choice(
        [
            "Cuttings are allotted at random to two composts, A and B; “yes” means that one took root",
            "Patients are allotted at random to two dressings, A and B; “yes” means healed in a week",
        ]
    )
    alternative, alpha = draw_alternative_and_alpha(dice)
    lean, first, second = lean_of(dice, alternative), dice.between(5, 10), dice.between(5, 10)
    few, others = dice.between(1, 2), dice.between(1, 3)
    a, c = (first - few, others) if lean > 0 else (few, second - others)
    counts = labelled("AB", ("yes", "no"), [[a, first - a], [c, second - c]])
    result, yes, total = fisher_exact(counts, alternative=alternative), a + c, first + second
    q = result.quantities
    if lean * (a - q["expected"]) <= 0 or not is_clear(result, alpha):
        return None
    hints = (
        "Keep all four totals. List the tables from yours out to the end of the tail: there are at most three.",
        "Add their chances. For two sides, double the sum.",
    )
    p = p_part(f"What is the exact p-value? {OUR_RULE}", result, hints, "A", slips=by_probability_slip(result))
    parts = [
        Part(
            "expected",
            "Under H₀, how many “yes” do you expect in group A? Give two decimals.",
            q["expected"],
            ("Multiply the size of A by the share of “yes” in both groups together.",),
            {"That is the count that was seen.": a},
            tolerance=TWO_PLACES,
            slips={"That is half of group A.": first / 2, "The groups differ in size, so do not halve.": yes / 2},
            possible=(0, total),
        ),
        Part(
            "chance",
            "With all the totals fixed, what is the chance of exactly this table? Give four decimals.",
            q["probability"],
            (
                "Count the ways to choose who in A says “yes”, and multiply by the ways for B.",
                "Divide by the ways to choose that many “yes” from everyone.",
            ),
            {"The ways to choose within B were left out.": math.comb(first, a) / math.comb(total, yes)},
            tolerance=THREE_PLACES / 10,
            slips={"That is the share of “yes” in A.": a / first},
            possible=(0, 1),
        ),
        replace(p, follow=p_from_own_chance(result, q["probability"])),
        decision_part(result, alpha),
    ]
    asked = question_asked(alternative, "“yes” is rarer in A", "“yes” is commoner in A", alpha)
    return Problem(f"{story}. Use Fisher's exact test. {asked}", table_of(counts), parts, result, alpha)


def _x2(observed: Sequence[float], expected: Sequence[float]) -> float:
    return sum((o - e) ** 2 / e for o, e in zip(observed, expected, strict=True))


def _x2_part(result: Result, more: Mapping[str, float]) -> Part:
    observed, expected = (result.quantities[name].ravel().tolist() for name in ("table", "expected"))
    undivided = sum((o - e) ** 2 for o, e in zip(observed, expected, strict=True))
    return Part(
        "X2",
        "What is X²? Give two decimals.",
        result.statistic,
        ("For each of the six cells, work out (O − E)²/E from its observed and expected counts. Add them.",),
        {"Divide each square by the expected count, not the observed one.": _x2(expected, observed), **more},
        # Expected counts that were rounded to two decimals move X² by up to 0.02.
        tolerance=2 * TWO_PLACES,
        slips={"Divide each square by its expected count.": undivided},
        possible=(0, math.inf),
    )


def _x2_p_part(result: Result) -> Part:
    return replace(two_df_p_part(result, "X2", "X²", 5), tolerance=3 * THREE_PLACES)


def chi_squared_problem(dice: Dice) -> Problem | None:
    story, outcomes = dice.choice(
        [
            ("People drawn at random in two towns, A and B, say how they get to work", ("foot", "bus", "car")),
            ("Trees drawn at random in two woods, A and B, are graded for health", ("poor", "fair", "good")),
        ]
    )
    alpha, cells = dice.choice([0.05, 0.1]), [[dice.between(5, 28) for _ in outcomes] for _ in "AB"]
    counts, observed = labelled("AB", outcomes, cells), cells[0] + cells[1]
    result, total = chi_squared(counts, method="chi2"), sum(observed)
    expected, x2 = result.quantities["expected"].ravel().tolist(), result.statistic
    if min(expected) < LEAST_EXPECTED or not is_clear(result, alpha):
        return None
    one_group = {"That is group A alone. Add all six cells.": _x2(observed[:3], expected[:3])}
    parts = [
        Part(
            "expected",
            "Give the six expected counts, to two decimals: A's three in the order of the table, and then B's.",
            expected,
            ("Each is its group's total × its outcome's total, divided by the grand total.",),
            {
                "The outcomes need not be equally common. Use their totals.": [sum(r) / 3 for r in cells for _ in r],
                "The groups differ in size. Use their totals.": [(a + b) / 2 for a, b in zip(*cells, strict=True)] * 2,
            },
            tolerance=TWO_PLACES,
            slips={"Expected counts need not be whole. Keep two decimals.": [round(e) for e in expected]},
        ),
        replace(_x2_part(result, one_group), follow=lambda earlier: _x2(observed, earlier["expected"])),
        Part(
            "V",
            "What is Cramér's V? Give two decimals.",
            math.sqrt(x2 / total),
            ("V = √(X²/(N(k − 1))), where k is the number of groups or of outcomes, whichever is fewer.",),
            {"Take the square root.": x2 / total, "k is the smaller of 2 and 3.": math.sqrt(x2 / (2 * total))},
            lambda earlier: math.sqrt(earlier["X2"] / total),
            TWO_PLACES,
            possible=(0, 1),
        ),
        _x2_p_part(result),
        decision_part(result, alpha),
    ]
    setting = f"{story}. Use the chi-squared test, at α = {alpha:g}."
    return Problem(setting, table_of(counts), parts, result, alpha)


def median_problem(dice: Dice) -> Problem | None:
    story = dice.choice(["Eggs from three farms weigh this many grams", "Pupils of three schools score these marks"])
    alpha, size, base = dice.choice([0.05, 0.1]), 11, dice.between(35, 55)
    groups = {
        name: sorted(base + lift + dice.between(0, 24) for _ in range(size))
        for name, lift in zip("ABC", dice.shuffled([0, 3, 8]), strict=True)
    }
    pooled = [value for group in groups.values() for value in group]
    centre = median(pooled)

    def above(cut: float) -> list[int]:
        return [sum(value > cut for value in group) for group in groups.values()]

    def own_x2(earlier: Earlier) -> float:
        counts, each = earlier["above"], sum(earlier["above"]) / 3
        return _x2(counts, [each] * 3) + _x2([size - count for count in counts], [size - each] * 3)

    counts = above(centre)
    if sum(counts) < 3 * LEAST_EXPECTED or min(counts) == 0 or max(counts) == size:
        return None
    result = median_test(groups, method="chi2")
    half = {"That is the cells above the median alone. Add the others.": _x2(counts, [sum(counts) / 3] * 3)}
    parts = [
        Part(
            "M",
            "What is the median of all 33 values?",
            centre,
            ("Each group is in order. Cross off the smallest value left until you reach the 17th.",),
            {"That is the median of the three medians.": median(map(median, groups.values()))},
        ),
        Part(
            "above",
            "How many values are above it in A, in B and in C? A value equal to it is not above.",
            counts,
            ("Use the one combined median for all three groups.",),
            {
                "Values equal to the median were counted as above.": above(centre - 0.5),
                "Those are the values that are not above.": [size - count for count in counts],
            },
            lambda earlier: above(earlier["M"]),
        ),
        replace(_x2_part(result, half), follow=own_x2),
        _x2_p_part(result),
        decision_part(result, alpha),
    ]
    setting = f"{story}. Use the median test with the chi-squared approximation, at α = {alpha:g}."
    return Problem(setting, rows(**groups), parts, result, alpha) if is_clear(result, alpha) else None


def paired_counts(stayed: tuple[int, int], lost: int, gained: int) -> tuple[Counted, Table]:
    """As the library takes them, and labelled for a student."""
    cells, answers = [[stayed[0], lost], [gained, stayed[1]]], ("yes", "no")
    shown = labelled(("yes before", "no before"), ("yes after", "no after"), cells)
    return labelled(answers, answers, cells), table_of(shown)


def mcnemar_problem(dice: Dice) -> Problem | None:
    story = dice.choice(
        [
            "The same voters are asked if they back a new bridge, before and after a debate",
            "The same patients are asked if they sleep well, before and after a course of exercise",
        ]
    )
    alternative, alpha = draw_alternative_and_alpha(dice)
    n, few, stayed = dice.between(7, 14), dice.between(1, 4), (dice.between(8, 40), dice.between(8, 40))
    lost, gained = (n - few, few) if lean_of(dice, alternative) > 0 else (few, n - few)
    (counts, table), total = paired_counts(stayed, lost, gained), n + sum(stayed)
    result = mcnemar(counts, alternative=alternative)
    if 2 * few >= n or not is_clear(result, alpha):
        return None

    def own_null(earlier: Earlier) -> Null:
        if earlier["changed"] not in range(1, 200):
            raise ValueError
        return Signs(int(earlier["changed"])).exact()

    hints = (
        "This is the sign test on those who changed.",
        "Add C(n, k) from B to the end of the tail; divide by 2ⁿ. Double it for two sides.",
    )
    parts = [
        Part(
            "change",
            "By how much did the share of “yes” change, after minus before? Give three decimals.",
            (gained - lost) / total,
            ("Find the share of all the people who said “yes” each time.",),
            {
                "That is before minus after.": (lost - gained) / total,
                "Divide by everyone, not only by those who changed.": (gained - lost) / n,
            },
            tolerance=THREE_PLACES,
            possible=(-1, 1),
        ),
        Part(
            "changed",
            "How many people does the test use?",
            n,
            ("Who tells you anything about the direction of change?",),
            {
                "Those who gave the same answer twice say nothing about direction. Leave them out.": total,
                "Those are the ones who did not change.": sum(stayed),
            },
            possible=(1, total),
        ),
        Part(
            "B",
            "What is B, the number who went from “yes” to “no”?",
            lost,
            ("Find “yes before” and “no after”.",),
            {"That is the number who went from “no” to “yes”.": gained},
            possible=(0, total),
        ),
        p_part("What is the exact p-value?", result, hints, "B", own_null=own_null),
        decision_part(result, alpha),
    ]
    asked = question_asked(alternative, "“yes” becomes commoner", "“yes” becomes rarer", alpha)
    return Problem(f"{story}. Use McNemar's test. {asked}", table, parts, result, alpha)
