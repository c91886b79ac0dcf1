"""Problems on treatments in blocks."""

import math
from collections.abc import Sequence

from ...core.result import Result
from ...core.steps import Table
from ...methods.cochran_q import cochran_q
from ...methods.friedman import friedman
from ...methods.page import page
from ...nulls.approximations import Normal
from ..parts import THREE_PLACES, TWO_PLACES, Earlier, Part, Problem
from .common import (
    RANKED_DOWNWARD,
    TIES_FIRST,
    decision_part,
    draw_alternative_and_alpha,
    is_clear,
    lean_of,
    normal_p_part,
    question_asked,
    ranks_of,
    rows,
    two_df_p_part,
    z_part,
)
from .seeded_draws import Dice

RANKED_TOGETHER = "All the values were ranked together. Rank within each block."
Blocks = Sequence[Sequence[float]]


def draw_blocks(dice: Dice, count: int, lifts: Sequence[int], noise: int) -> list[list[int]]:
    """Blocks that differ much among themselves, with no tie inside any."""
    blocks: list[list[int]] = []
    while len(blocks) < count:
        level = dice.between(25, 70)
        block = [level + lift + dice.between(0, noise) for lift in lifts]
        if len(set(block)) == len(block):
            blocks.append(block)
    return blocks


def treatments_of(blocks: Blocks) -> dict[str, list[float]]:
    return {name: list(values) for name, values in zip("ABCD", zip(*blocks, strict=True), strict=False)}


def _table(blocks: Blocks) -> Table:
    return rows(block=range(1, len(blocks) + 1), **treatments_of(blocks))


def _totals(flat: Sequence[float], k: int) -> list[float]:
    return [sum(flat[j::k]) for j in range(k)]


def _flat(blocks: Blocks) -> list[float]:
    return [value for block in blocks for value in block]


def friedman_problem(dice: Dice) -> Problem | None:
    story = dice.choice(
        [
            "Each taster, a block, scores three teas out of 100, in a random order",
            "Each field, a block, is split among three kinds of oats; yields are in kilograms",
        ]
    )
    b, alpha = dice.between(6, 8), dice.choice([0.05, 0.1])
    blocks = draw_blocks(dice, b, dice.shuffled([0, 2, 5]), 9)
    tied, (first, second) = dice.choice(blocks), dice.sample(range(3), 2)
    tied[first] = tied[second]
    result = friedman(treatments_of(blocks), method="chi2")
    if not is_clear(result, alpha):
        return None
    parts = [*_friedman_parts(result, blocks), two_df_p_part(result, "Q", "Q"), decision_part(result, alpha)]
    setting = f"{story}. Use Friedman's test with the chi-squared approximation, at α = {alpha:g}."
    return Problem(setting, _table(blocks), parts, result, alpha)


def _friedman_parts(result: Result, blocks: Blocks) -> list[Part]:
    b, q = len(blocks), result.statistic
    ranks = _flat([ranks_of(block) for block in blocks])
    sums = _totals(ranks, 3)

    def own_q(earlier: Earlier) -> float:
        within = sum((r - 2) ** 2 for r in earlier.get("ranks", ranks))
        return 2 * sum((total - 2 * b) ** 2 for total in earlier["sums"]) / within

    return [
        Part(
            "ranks",
            "Rank within each block. Give the ranks of A, B and C in block 1, then in block 2, and so on.",
            ranks,
            ("The smallest in a block gets 1, and tied values share their mean rank. Each block adds up to 6.",),
            {
                RANKED_TOGETHER: ranks_of(_flat(blocks)),
                RANKED_DOWNWARD: [4 - r for r in ranks],
                TIES_FIRST: [math.floor(r) for r in ranks],
            },
        ),
        Part(
            "sums",
            "Give the rank sums of A, B and C.",
            sums,
            ("Add each treatment's ranks over the blocks.",),
            {"Those are the sums of the values. Add the ranks.": _totals(_flat(blocks), 3)},
            lambda earlier: _totals(earlier["ranks"], 3),
        ),
        Part(
            "Q",
            "What is Friedman's Q, allowing for the tie? Give two decimals.",
            q,
            (
                "With b blocks, each rank sum R has mean 2b under H₀, and each single rank r has mean 2.",
                "Q = (k − 1) × Σ(R − 2b)²/Σ(r − 2)², for k = 3 treatments.",
            ),
            {"That is the formula for no ties.": q * (2 * b - 0.5) / (2 * b), "Multiply by k − 1.": q / 2},
            own_q,
            TWO_PLACES,
            possible=(0, math.inf),
        ),
        Part(
            "concordance",
            "What is Kendall's W? Give three decimals.",
            result.quantities["W"],
            ("W is Q as a share of the most that it could be, which is b(k − 1).",),
            {"Divide by b(k − 1), not by bk.": q / (3 * b)},
            lambda earlier: earlier["Q"] / (2 * b),
            THREE_PLACES,
            {"Blocks and treatments were swapped: divide by b(k − 1).": q / (3 * (b - 1))},
            possible=(0, 1),
        ),
    ]


def cochran_problem(dice: Dice) -> Problem | None:
    story = dice.choice(
        [
            "Each pupil, a block, tries three puzzles; 1 means solved",
            "Each stain, a block, is cut in three and washed with three soaps; 1 means removed",
        ]
    )
    b, alpha, chances = dice.between(11, 15), dice.choice([0.05, 0.1]), dice.shuffled([3, dice.between(4, 6), 7])
    blocks = [[int(dice.between(1, 10) <= chance) for chance in chances] for _ in range(b)]
    totals, each = _totals(_flat(blocks), 3), [sum(block) for block in blocks]
    within = sum(total * (3 - total) for total in each)
    if not 16 <= within < 2 * b:
        return None
    result = cochran_q(treatments_of(blocks), method="chi2")

    def own_q(earlier: Earlier) -> float:
        centre = sum(earlier["totals"]) / 3
        return 6 * sum((total - centre) ** 2 for total in earlier["totals"]) / earlier.get("within", within)

    parts = [
        Part(
            "totals",
            "Give the total successes of A, of B and of C.",
            totals,
            ("Count each treatment's 1s.",),
            {"Those are the failures.": [b - total for total in totals]},
        ),
        Part(
            "within",
            "With L successes in a block, what is ΣL(3 − L) over the blocks?",
            within,
            ("A block of all 0s or all 1s adds nothing. What does any other add?",),
            {"That is the number of blocks with both outcomes. Each adds 2.": within / 2},
            slips={"That is ΣL².": sum(total**2 for total in each), "Blocks that all agree add nothing.": 2 * b},
            possible=(0, math.inf),
        ),
        Part(
            "Q",
            "What is Cochran's Q? Give two decimals.",
            result.statistic,
            ("Find how far each total is from the mean of the three.", "Q = k(k − 1) × Σ(total − mean)²/ΣL(k − L)."),
            {"Multiply by k(k − 1), which is 6.": result.statistic / 6},
            own_q,
            TWO_PLACES,
            {"Multiply by k as well as by k − 1.": result.statistic / 3},
            possible=(0, math.inf),
        ),
        two_df_p_part(result, "Q", "Q"),
        decision_part(result, alpha),
    ]
    setting = f"{story}. Use Cochran's Q with the chi-squared approximation, at α = {alpha:g}."
    return Problem(setting, _table(blocks), parts, result, alpha) if is_clear(result, alpha) else None


def page_problem(dice: Dice) -> Problem | None:
    story = dice.choice(
        [
            "Each listener, a block, is scored at four levels of noise, rising from A to D, in a random order",
            "Each batch of clay, a block, is fired at four heats, rising from A to D, and its strength is measured",
        ]
    )
    b = dice.between(4, 6)
    alternative, alpha = draw_alternative_and_alpha(dice)
    lean = lean_of(dice, alternative)
    blocks = draw_blocks(dice, b, [lean * 2 * place for place in range(4)], 15)
    result = page(treatments_of(blocks), alternative=alternative, method="normal")
    sums = _totals(_flat([ranks_of(block) for block in blocks]), 4)

    def weighted(totals: Sequence[float]) -> float:
        return sum(place * total for place, total in enumerate(totals, 1))

    parts = [
        Part(
            "sums",
            "Rank within each block. Give the rank sums of A, B, C and D.",
            sums,
            ("The smallest in a block gets 1. The four sums make 10 for each block.",),
            {RANKED_TOGETHER: _totals(ranks_of(_flat(blocks)), 4), RANKED_DOWNWARD: [5 * b - total for total in sums]},
        ),
        Part(
            "L",
            "What is Page's L?",
            result.statistic,
            ("Weight the rank sums of A to D by 1 to 4, and add.",),
            {"The weights run the wrong way: A gets 1, whichever way H₁ points.": weighted(sums[::-1])},
            lambda earlier: weighted(earlier["sums"]),
            slips={"Keep the order A to D. Do not sort the sums.": weighted(sorted(sums))},
            possible=(0, math.inf),
        ),
        z_part(
            result, "L", Normal(25 * b, 25 * b / 3, 0.5), "For four treatments in b blocks, μ = 25b and σ² = 25b/3."
        ),
        normal_p_part(result),
        decision_part(result, alpha),
    ]
    asked = question_asked(alternative, "the values fall from A to D", "the values rise from A to D", alpha)
    setting = f"{story}. Use Page's test with the normal approximation. {asked}"
    return Problem(setting, _table(blocks), parts, result, alpha) if is_clear(result, alpha) else None
