"""Problems on rank correlation."""

import math
from dataclasses import replace
from statistics import correlation

import numpy as np

from ...core.options import Alternative
from ...core.result import Result
from ...methods.spearman import spearman
from ..parts import THREE_PLACES, TWO_PLACES, Earlier, Part, Problem
from .common import (
    decision_part,
    draw_alternative_and_alpha,
    is_clear,
    leans_up,
    normal_p_part,
    p_part,
    question_asked,
    ranks_of,
    ranks_part,
    rows,
)
from .seeded_draws import Dice

RANK_Y = "x is already in order. Give the ranks of y, in the order of the table."


def _draw(dice: Dice, n: int, levels: list[int]) -> tuple[list[int], list[int], Alternative, float]:
    alternative, alpha = draw_alternative_and_alpha(dice)
    rising = leans_up(dice, alternative)
    keys = [10 * position + dice.between(0, 2 * n * n) for position in range(n)]
    y = [value for _, value in sorted(zip(keys, sorted(levels), strict=True), reverse=not rising)]
    return sorted(dice.sample(range(2, 40), n)), y, alternative, alpha


def _asked(alternative: str, alpha: float) -> str:
    return question_asked(alternative, "y falls as x rises", "y rises with x", alpha)


def _squares_part(result: Result) -> Part:
    return Part(
        "D2",
        "What is ΣD²?",
        result.quantities["sum_d2"],
        ("D is the rank of x minus the rank of y. Square each, then add.",),
        {"The differences were not squared.": float(abs(result.quantities["D"]).sum())},
        lambda earlier: sum((i - rank) ** 2 for i, rank in enumerate(earlier["ranks"], 1)),
        possible=(0, 112),
    )


def spearman_problem(dice: Dice) -> Problem | None:
    story = dice.choice(
        [
            "Seven ponds have their depth in decimetres (x) and their count of snails (y)",
            "Seven trees have their age in years (x) and their count of galls (y)",
        ]
    )
    x, y, alternative, alpha = _draw(dice, 7, dice.sample(range(5, 95), 7))
    result = spearman(x, y, alternative=alternative)
    r = result.statistic
    mistakes = {
        "That is the part to subtract from 1.": 1 - r,
        "That is the correlation of the values.": correlation(x, y),
    }
    # r_S moves in steps of 1/28, so a rounded answer is read at the nearest row of the table.
    p = p_part("What is the exact p-value? Use tables.spearman(7).", result, ("Find r_S in the table.",), "r")
    parts = [
        ranks_part(RANK_Y, y),
        _squares_part(result),
        Part(
            "r",
            "What is r_S? Give three decimals.",
            r,
            ("r_S = 1 − 6ΣD²/(n(n² − 1)).",),
            mistakes,
            lambda earlier: 1 - earlier["D2"] / 56,
            THREE_PLACES,
            possible=(-1, 1),
        ),
        replace(p, follow=lambda earlier: result.null.pvalue(round(28 * earlier["r"]) / 28, alternative)),
        decision_part(result, alpha),
    ]
    setting = f"{story} recorded. {_asked(alternative, alpha)}"
    return Problem(setting, rows(x=x, y=y), parts, result, alpha) if is_clear(result, alpha) else None


def _correlation_by_hint(earlier: Earlier) -> float:
    """The hint centres the ten ranks on 5.5, which after a slip is not their mean."""
    a, b = np.arange(1, 11) - 5.5, np.array(earlier["ranks"]) - 5.5
    return float(a @ b) / math.sqrt((a @ a) * (b @ b))


def tied_spearman_problem(dice: Dice) -> Problem | None:
    story = dice.choice(
        [
            "Ten cheeses have an age in months (x) and a judge's grade (y)",
            "Ten hotels have an age in years (x) and a star rating (y)",
        ]
    )
    x, y, alternative, alpha = _draw(dice, 10, [dice.between(2, 5) for _ in range(10)])
    if len(set(y)) < 3:
        return None
    result = spearman(x, y, alternative=alternative, method="normal")
    r = result.statistic
    parts = [
        ranks_part(RANK_Y, y),
        Part(
            "r",
            "What is r_S, the correlation of the ranks? Give three decimals.",
            r,
            ("Subtract the mean rank, 5.5, from every rank to get a and b.", "r_S = Σab/√(Σa² × Σb²)."),
            {"The ties were ignored: that is the shortcut, which assumes none.": result.quantities["r_shortcut"]},
            lambda earlier: correlation(ranks_of(x), earlier["ranks"]),
            THREE_PLACES,
            possible=(-1, 1),
            also_follows=[_correlation_by_hint],
        ),
        Part(
            "z",
            "What is z? Give two decimals.",
            result.quantities["z"],
            ("z = r_S √(n − 1).",),
            {"Use √(n − 1), not √n.": r * math.sqrt(10)},
            lambda earlier: 3 * earlier["r"],
            TWO_PLACES,
        ),
        normal_p_part(result),
        decision_part(result, alpha),
    ]
    setting = f"{story}. {_asked(alternative, alpha)}"
    return Problem(setting, rows(x=x, y=y), parts, result, alpha) if is_clear(result, alpha) else None
