"""Problems on the binomial test, and on quantiles."""

from dataclasses import replace
from statistics import mean, median

from ...core.result import Estimate, Result
from ...core.steps import Table, figure, four_places
from ...methods.binomial_test import binomial_test
from ...methods.quantile_interval import quantile_interval
from ...methods.quantile_test import quantile_test
from ...nulls.binomial import Binomial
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
)
from .seeded_draws import Dice

MOST_TERMS = 5
FAIR_COIN = "That is for a chance of ½. Use the chance that H₀ gives."


def _short_tail(dice: Dice, n: int, lean: int) -> int:
    """A count with few terms between it and the end of its tail."""
    steps = dice.between(1, MOST_TERMS - 1)
    return n - steps if lean > 0 else steps


def _binomial_p_part(question: str, result: Result, source: str, n: int, chance: float) -> Part:
    hints = (
        "With chance c in each of n trials, a count of k has probability C(n, k) × cᵏ × (1 − c)ⁿ⁻ᵏ.",
        "Add those from your count out to the end of the tail. Double the sum for two sides.",
    )
    fair, swapped = (Binomial(n, c).exact().pvalue(result.statistic, result.tail) for c in (0.5, 1 - chance))
    slips = {"The chances of the two outcomes were swapped.": swapped} | by_probability_slip(result)
    return p_part(question, result, hints, source, {FAIR_COIN: fair}, slips=slips)


def binomial_problem(dice: Dice) -> Problem | None:
    things, success = dice.choice([("seeds", "sprouts"), ("parcels", "comes next day"), ("penalty kicks", "scores")])
    alternative, alpha = draw_alternative_and_alpha(dice)
    n, chance = dice.between(8, 14), dice.choice([0.25, 0.3, 0.35, 0.4, 0.6, 0.65, 0.7, 0.75])
    lean = lean_of(dice, alternative)
    s = _short_tail(dice, n, lean)
    result = binomial_test(s, n, chance, alternative=alternative)
    if lean * (s - n * chance) < 1 or not is_clear(result, alpha):
        return None

    def term(k: float) -> float:
        return result.null.at_most(k) - result.null.at_most(k - 1)

    p = _binomial_p_part(f"What is the exact p-value? {OUR_RULE}", result, "S", n, chance)
    parts = [
        Part(
            "S",
            "What is S, the number of successes?",
            s,
            ("Count each “yes”.",),
            {"That is the number of failures.": n - s},
            possible=(0, n),
        ),
        Part(
            "chance",
            "Under H₀, what is the chance of exactly that many successes? Give three decimals or more.",
            term(s),
            ("With chance c in each of n trials, it is C(n, S) × c to the power S × (1 − c) to the power n − S.",),
            {"That is the chance of one order. Multiply by C(n, S).": chance**s * (1 - chance) ** (n - s)},
            lambda earlier: term(earlier["S"]),
            THREE_PLACES,
            {"That is the share of successes in your data.": s / n},
            possible=(0, 1),
        ),
        replace(p, also_follows=[p_from_own_chance(result, term(s))]),
        decision_part(result, alpha),
    ]
    setting = (
        f"Each of {n} {things} is claimed to succeed with chance {chance:g}, independently; a success is one that "
        f"{success}. Use the binomial test. "
        f"{question_asked(alternative, 'the chance is lower', 'the chance is higher', alpha)}"
    )
    return Problem(setting, rows(success=dice.shuffled(["yes"] * s + ["no"] * (n - s))), parts, result, alpha)


def quantile_test_problem(dice: Dice) -> Problem | None:
    things = dice.choice(["waits at a clinic", "repair times", "journeys to work"])
    alternative, alpha = draw_alternative_and_alpha(dice, ("less", "greater"))
    n, q, claim = dice.between(9, 14), dice.choice([0.2, 0.25, 0.3, 0.4, 0.6, 0.7, 0.75, 0.8]), dice.between(25, 45)
    # A higher quantile leaves fewer values below the claim.
    lean = -lean_of(dice, alternative)
    below = _short_tail(dice, n, lean)
    values = dice.shuffled(dice.sample(range(5, claim), below) + dice.sample(range(claim + 1, 90), n - below))
    result = quantile_test(values, claim, q, alternative=alternative)
    if lean * (below - n * q) < 1 or not is_clear(result, alpha):
        return None
    parts = [
        Part(
            "expected",
            "Under H₀, how many of the values do you expect to lie below the claimed quantile? Do not round.",
            n * q,
            ("Each value falls below the q quantile with chance q.",),
            {"That is the number expected above it.": n * (1 - q), "That is for the median.": n / 2},
            possible=(0, n),
        ),
        Part(
            "B",
            "What is B, the number that do lie below it?",
            below,
            ("Compare each value with the claimed one.",),
            {"That is the number above it.": n - below},
            possible=(0, n),
        ),
        _binomial_p_part("What is the exact p-value?", result, "B", n, q),
        decision_part(result, alpha),
    ]
    setting = (
        f"The {q:g} quantile of {things} is claimed to be {claim} minutes. You time {n} of them, and use the quantile "
        f"test. {question_asked(alternative, 'the quantile is lower', 'the quantile is higher', alpha)}"
    )
    return Problem(setting, rows(minutes=values), parts, result, alpha)


def quantile_interval_problem(dice: Dice) -> Problem | None:
    things, unit = dice.choice(
        [("light bulbs last", "weeks"), ("phone calls last", "minutes"), ("repairs take", "hours")]
    )
    n, q, confidence = dice.between(10, 16), dice.choice([0.25, 0.4, 0.5, 0.6, 0.75]), dice.choice([0.8, 0.9, 0.95])
    values = dice.shuffled([8 + v + v * v // 30 for v in dice.sample(range(45), n)])
    answer, tail = quantile_interval(values, q, confidence), (1 - confidence) / 2
    lower = [answer.null.at_most(k) for k in range(n)]
    is_reached = lower[0] < tail and 1 - lower[-1] < tail
    if not is_reached or any(abs(min(area, 1 - area) - tail) < 0.0003 for area in lower):
        return None
    estimate = Part(
        "quantile",
        "What is the sample quantile, at place 1 + q(n − 1) among the ordered values? Give two decimals.",
        answer.estimate,
        ("Put the values in order. If the place is 3.25, go a quarter of the way from the third to the fourth.",),
        {"That is the place. Give the value there.": 1 + q * (n - 1)},
        tolerance=TWO_PLACES,
        slips={"That is the mean.": mean(values)} | ({"That is the median.": median(values)} if q != 0.5 else {}),
    )
    setting = (
        f"These {n} {things} {', '.join(map(str, values))} {unit}. Find an interval of at least {confidence:.0%} for "
        f"the q = {q:g} quantile, with each end missing at most {figure(100 * tail)}% of the time. The table gives "
        "the binomial chances for B, the number of values below the true quantile."
    )
    parts = [estimate, *_interval_parts(answer, sorted(values), lower)]
    return Problem(setting, Table({"k": range(n), "P(B ≤ k)": list(map(four_places, lower))}), parts, answer)


def _interval_parts(answer: Estimate, ordered: list[int], lower: list[float]) -> list[Part]:
    r, s = answer.quantities["r"], answer.quantities["s"]

    def indices(earlier: Earlier) -> list[int]:
        first, last = earlier["positions"]
        return [range(1, len(ordered) + 1).index(position) for position in (first, last)]

    def level(earlier: Earlier) -> float:
        first, last = indices(earlier)
        return lower[last] - lower[first]

    return [
        Part(
            "positions",
            "The interval runs from the r-th smallest value to the s-th smallest. Give r and s.",
            [r, s],
            (
                "Take the largest r for which P(B ≤ r − 1) is within what one end may miss.",
                "Take the smallest s for which 1 − P(B ≤ s − 1) is within it too.",
            ),
            {
                "Those are values of k. Each position is k + 1.": [r - 1, s - 1],
                "r is one too small: the r-th value is too high when B ≤ r − 1.": [r - 1, s],
                "s is one too small: the s-th value is too low when B ≥ s.": [r, s - 1],
            },
        ),
        Part(
            "ends",
            "Give the two ends of the interval.",
            [answer.low, answer.high],
            ("Count along the ordered values, both times from the smallest.",),
            {"Those are the positions. Give the values there.": [r, s]},
            lambda earlier: [ordered[i] for i in indices(earlier)],
        ),
        Part(
            "level",
            "What is the interval's true level? Give three decimals.",
            answer.achieved,
            ("It covers the quantile when r ≤ B ≤ s − 1.",),
            {
                "That is the level asked for. The true one is higher.": answer.confidence,
                "That is the chance of a miss.": 1 - answer.achieved,
            },
            level,
            THREE_PLACES,
            possible=(0, 1),
        ),
    ]
