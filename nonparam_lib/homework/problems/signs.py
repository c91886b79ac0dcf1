"""Problems on the sign test and the signed-rank test."""

from dataclasses import replace

from ...core.result import Result
from ...methods.sign_test import sign_test
from ...methods.signed_rank import signed_rank
from ...nulls.binomial import Signs
from ...nulls.distribution import Null
from ...nulls.signed_rank import SignedRanks
from ..parts import Earlier, Part, Problem
from .common import (
    COUNT_BY_HAND,
    UNTIED_TABLE,
    decision_part,
    draw_alternative_and_alpha,
    is_clear,
    lean_of,
    null_as_answered,
    own_ranks,
    p_part,
    question_asked,
    ranks_of,
    ranks_part,
    rows,
    sides_of,
)
from .seeded_draws import Dice


def sign_problem(dice: Dice) -> Problem | None:
    things, unit, claim = dice.choice(
        [("jars of honey", "grams", 340), ("bus journeys", "minutes", 35), ("phone batteries", "hours", 48)]
    )
    n = dice.between(9, 11)
    alternative, alpha = draw_alternative_and_alpha(dice)
    lean = lean_of(dice, alternative)
    against, zeros = dice.between(1, 3), dice.between(1, 2)
    signs = [lean] * (n - against) + [-lean] * against + [0] * zeros
    values = [claim + sign * dice.between(1, 9) for sign in dice.shuffled(signs)]
    result = sign_test(values, median=claim, alternative=alternative)
    if not is_clear(result, alpha):
        return None
    setting = (
        f"The median for some {things} is claimed to be {claim} {unit}. You measure {len(values)} of them, and "
        f"use the sign test. {question_asked(alternative, 'the median is lower', 'the median is higher', alpha)}"
    )
    parts = [*_sign_parts(result, values, claim), decision_part(result, alpha)]
    return Problem(setting, rows(**{unit: values}), parts, result, alpha)


def _sign_parts(result: Result, values: list[int], claim: int) -> list[Part]:
    s, zeros = int(result.statistic), values.count(claim)
    n = len(values) - zeros
    with_zeros = Signs(len(values)).exact().pvalue(s, result.tail)
    p_hints = (
        "Under H₀ there are 2ⁿ equally likely patterns of signs, and C(n, k) of them have k plus signs.",
        "Add C(n, k) from your S out to the end of the tail, and divide by 2ⁿ. Double it for two sides.",
    )
    return [
        Part(
            "n",
            "How many non-zero differences are there?",
            n,
            ("Subtract the claimed median from each value.",),
            {"Zeros were kept. A value equal to the median has no sign, and is left out.": len(values)},
            possible=(1, len(values)),
        ),
        Part(
            "S",
            "What is S, the number of positive differences?",
            s,
            ("Count the values above the claimed median.",),
            {
                "That is the number of negative differences.": n - s,
                "Zeros were counted as positive.": s + zeros,
            },
            possible=(0, len(values)),
        ),
        p_part("What is the exact p-value?", result, p_hints, "S", {"Zeros were kept in n.": with_zeros}, _own_signs),
    ]


def _own_signs(earlier: Earlier) -> Null:
    if earlier["n"] not in range(1, 50):
        raise ValueError
    return Signs(int(earlier["n"])).exact()


def signed_rank_problem(dice: Dice) -> Problem | None:
    story, usual = dice.choice(
        [
            ("Nine office workers have their resting pulse taken after (x) and before (y) a month of cycling", 72),
            ("Nine typists are timed in words a minute on a new keyboard (x) and on their own (y)", 58),
            ("Nine plots each grow a new bean (x) beside the usual one (y); yields are in kilograms", 41),
        ]
    )
    alternative, alpha = draw_alternative_and_alpha(dice)
    d = _draw_differences(dice, lean_of(dice, alternative))
    y = [usual + dice.between(-9, 9) for _ in d]
    x = [before + change for before, change in zip(y, d, strict=True)]
    result = signed_rank(x, y, alternative=alternative)
    is_countable = min(result.statistic, 36 - result.statistic) <= 8
    if not (is_clear(result, alpha) and is_countable):
        return None
    parts = [*_signed_rank_parts(result, d), _signed_rank_p_part(result), decision_part(result, alpha)]
    asked = question_asked(alternative, "x tends to be lower", "x tends to be higher", alpha)
    return Problem(f"{story}. Use the signed-rank test. {asked}", rows(x=x, y=y), parts, result, alpha)


def _draw_differences(dice: Dice, lean: int) -> list[int]:
    """Nine differences: a zero, two of one size and opposite signs, and at most one more that goes against `lean`."""
    sizes = sorted(dice.sample(range(1, 15), 7))
    tied = sizes[dice.between(1, 4)]
    turned = dice.sample(sizes[:3], dice.between(0, 1))
    against = [-size for size in (tied, *turned)]
    along = [size for size in sizes if size not in turned]
    return dice.shuffled([0] + [lean * change for change in against + along])


def _signed_rank_parts(result: Result, d: list[int]) -> list[Part]:
    kept = [change for change in d if change]
    magnitudes, w = [abs(change) for change in kept], result.statistic
    zeros_kept = "The zero was ranked too. Drop it before ranking."
    ranking_mistakes = {
        "The signed differences were ranked. Rank their sizes |d|, ignoring the signs.": ranks_of(kept),
        zeros_kept: [r + 1 for r in ranks_of(magnitudes)],
        "The zero was kept. Drop it, and give eight ranks.": ranks_of([abs(change) for change in d]),
        "Those are the signed ranks. Give the ranks without their signs.": result.quantities["signed_ranks"].tolist(),
    }
    return [
        Part(
            "d",
            "Give the nine differences d = x − y, in the order of the table.",
            d,
            ("Subtract y from x in each row, and keep the sign.",),
            {
                "That is y − x.": [-change for change in d],
                "Keep the zero in this list; it is dropped next.": kept,
            },
        ),
        ranks_part(
            "Drop the zero. Give the ranks of the other sizes |d|, in the order of the table.",
            magnitudes,
            ranking_mistakes,
            follow=lambda earlier: ranks_of([abs(change) for change in earlier["d"] if change]),
        ),
        Part(
            "W",
            "What is W, the sum of the ranks of the positive differences?",
            w,
            ("Add the ranks where d is positive. With the others they make 36.",),
            {
                "That is the sum of the negative ranks.": 36 - w,
                "That is the sum of the signed ranks. Add the positive ones only.": 2 * w - 36,
                zeros_kept: w + sum(change > 0 for change in d),
            },
            lambda earlier: _positive_sum(earlier.get("d", d), earlier["ranks"]),
            # With the zero ranked too, the nine ranks make 45.
            possible=(0, 45),
        ),
    ]


def _signed_rank_p_part(result: Result) -> Part:
    hints = (
        "There are 2⁸ = 256 equally likely patterns of signs for your own ranks, ties and all.",
        "Take the smaller of W and 36 − W. List the sets of ranks whose sum is no more than that, including "
        "the empty set. Two tied ranks are two different ranks.",
    )

    def own_null(earlier: Earlier) -> Null:
        return SignedRanks(own_ranks(earlier)).exact()

    def by_hint(earlier: Earlier) -> float:
        smaller = min(earlier["W"], 36 - earlier["W"])
        return min(1, sides_of(result) * null_as_answered(result.null, own_null, earlier).at_most(smaller))

    untied = signed_rank(range(1, 9)).null.pvalue(result.statistic, result.alternative)
    p = p_part(COUNT_BY_HAND, result, hints, "W", own_null=own_null, slips={UNTIED_TABLE: untied})
    return replace(p, also_follows=[by_hint])


def _positive_sum(d: list[float], ranks: list[float]) -> float:
    ranked = d if len(ranks) == len(d) else [change for change in d if change]
    return sum(abs(rank) for change, rank in zip(ranked, ranks, strict=True) if change > 0)
