"""Parts that many problems share."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.options import Alternative
from ...core.result import Result
from ...core.samples import Array
from ...core.steps import Table, figure
from ...methods.rank import rank
from ...nulls.approximations import ChiSquared, Normal
from ...nulls.distribution import Null, by_distance, by_probability
from ..answers import ACCEPT, KEEP, REJECT
from ..parts import THREE_PLACES, TWO_PLACES, Earlier, Part, Problem
from .seeded_draws import Dice

# A sound topic needs only a few throws, so only a faulty one reaches this.
MOST_THROWS = 2000
# Their order is part of every draw.
_ALTERNATIVES: tuple[Alternative, ...] = ("two-sided", "less", "greater")
OTHER_TAIL = {"less": "greater", "greater": "less"}
TIES_NOT_AVERAGED = "Ties were not averaged: equal values must share the mean of their positions."
COUNT_BY_HAND = "What is the exact p-value? The tables are for untied ranks, so count by hand."
UNTIED_TABLE = "That is from the table for untied ranks. Count with your own ranks, ties and all."
NEVER_ACCEPT = "A test never accepts H₀. It rejects, or finds too little evidence to."
RANKED_DOWNWARD = "The ranking runs the wrong way: the smallest gets rank 1."
TIES_FIRST = "Tied values were given the first of their positions, not the mean."
TIES_LAST = "Tied values were given the last of their positions, not the mean."
TIES_CLOSED_UP = "Tied values each take up a position, so the ranks after a tie must skip ahead."
DECISION_RULE = "The rule is: reject when p ≤ α, and otherwise do not."
ONE_TAIL = "That is one tail. A two-sided p-value is twice the smaller tail."
WRONG_TAIL = "That is the wrong tail. Which end would H₁ push the statistic to?"
NOT_DOUBLED = "This test uses one tail only, so p is not doubled."
OUR_RULE = "For two sides, double the smaller tail."
BY_PROBABILITY = "That is the rule of R and SciPy. Here, double the smaller tail."
BY_DISTANCE = (
    "That adds the values as far from the mean on either side, as R's coin does. Here, double the smaller tail."
)
TAIL_SHORT = "The tail must include the observed value itself."
# Mistakes that an earlier lesson mends, whatever the problem's own lesson is.
MENDED_IN = {
    **dict.fromkeys((TIES_NOT_AVERAGED, TIES_FIRST, TIES_LAST, TIES_CLOSED_UP, RANKED_DOWNWARD), "01-ranks"),
    **dict.fromkeys((NEVER_ACCEPT, DECISION_RULE, ONE_TAIL, NOT_DOUBLED, TAIL_SHORT), "02-sign-test"),
}


def first_fair(throw: Callable[[], Problem | None]) -> Problem:
    """Throw until there is a problem in which no mistake gives the right answer."""
    harmless = Counter[tuple[str, str]]()
    for _ in range(MOST_THROWS):
        if (problem := throw()) is None:
            continue
        if problem.is_fair:
            return problem
        harmless.update((part.name, diagnosis) for part in problem.parts for diagnosis in part.harmless_mistakes)
    if not harmless:
        raise InputError(f"No problem was drawn in {MOST_THROWS:,} tries: its function returned None every time.")
    (name, diagnosis), count = harmless.most_common(1)[0]
    raise InputError(
        f"No fair problem was drawn in {MOST_THROWS:,} tries. In {count:,} of them, the mistake “{diagnosis}” gave the "
        f"right answer to the part {name!r}. Mend that mistake, or move it to `slips`."
    )


def beside_the_middle(values: Sequence[float]) -> dict[str, float]:
    """The slips of miscounting to the median of an odd number of values."""
    below, _, above = sorted(values)[len(values) // 2 - 1 :][:3]
    return {"That is one place below the middle.": below, "That is one place above the middle.": above}


def draw_alternative_and_alpha(dice: Dice, among: Sequence[Alternative] = _ALTERNATIVES) -> tuple[Alternative, float]:
    return dice.choice(among), dice.choice([0.05, 0.1])


def leans_up(dice: Dice, alternative: str) -> bool:
    """Whether the data should lean upward: as H₁ says, or by a throw when it has two sides."""
    return alternative == "greater" or (alternative == "two-sided" and bool(dice.between(0, 1)))


def rows(**samples: Sequence[Any]) -> Table:
    """Samples as columns, the shorter ones padded."""
    longest = max(map(len, samples.values()))
    return Table({name: [*values, *[None] * (longest - len(values))] for name, values in samples.items()})


def ranks_of(values: Sequence[float]) -> list[float]:
    return list(rank(values).ranks.tolist())


def ranks_part(question: str, values: Sequence[float], more: Mapping[str, Any] | None = None, **options: Any) -> Part:
    right, ordered = ranks_of(values), sorted(values)
    mistakes = {RANKED_DOWNWARD: [len(values) + 1 - r for r in right]}
    if len(set(values)) < len(values):
        mistakes[TIES_NOT_AVERAGED] = [ordered.index(v) + 1 + list(values[:i]).count(v) for i, v in enumerate(values)]
        mistakes[TIES_FIRST] = [ordered.index(v) + 1 for v in values]
    hints = (
        "Write the values in order and number the positions. Tied values share the mean of their positions.",
        f"Your {len(values)} ranks should add up to {figure(sum(right))}.",
    )
    slips = {"Those are the numbers to be ranked. Now give their ranks.": list(values)}
    if len(set(values)) < len(values):
        slips[TIES_LAST] = [sum(other <= v for other in values) for v in values]
        slips[TIES_CLOSED_UP] = [sorted(set(values)).index(v) + 1 for v in values]
    return Part("ranks", question, right, hints, mistakes | dict(more or {}), slips=slips, **options)


def p_part(
    question: str,
    result: Result,
    hints: Sequence[str],
    source: str,
    more: Mapping[str, float] | None = None,
    own_null: Callable[[Earlier], Null] | None = None,
    slips: Mapping[str, float] | None = None,
) -> Part:
    """The p-value, which follows from the earlier part named `source`: the statistic, or z.

    `own_null` is the null that the student's earlier answers lead to, such as that of their own ranks.
    """
    null: Null = Normal(0, 1) if source == "z" else result.null
    value = result.quantities["z"] if source == "z" else result.statistic
    mistakes, slips = _tail_mistakes(result, null, value), dict(slips or {})
    places = "Give three decimals or more."
    otherwise = "Not yet. Try the hints, and keep several decimals along the way."
    if result.method == "exact":
        own_chance = sides_of(result) * float(null.probabilities[abs(null.support - value).argmin()])
        mistakes[TAIL_SHORT] = result.pvalue - own_chance
        slips["That is the chance of your value alone. Add the rest of the tail."] = own_chance
        if BY_PROBABILITY not in slips:
            slips |= _by_distance_slip(result)
        places = "Give three decimals or more, or a fraction."
        otherwise = "Not yet. Check that you have every arrangement from yours out to the end of the tail."

    def follow(earlier: Earlier) -> float:
        return null_as_answered(null, own_null, earlier).pvalue(earlier[source], result.tail)

    # A z rounded to two decimals moves p by up to 0.002.
    tolerance = 3 * THREE_PLACES if source == "z" else THREE_PLACES
    mistakes |= more or {}
    question = f"{question} {places}"
    return Part("p", question, result.pvalue, hints, mistakes, follow, tolerance, slips, otherwise, possible=(0, 1))


def sides_of(result: Result) -> int:
    return 2 if result.tail == "two-sided" else 1


def null_as_answered(null: Null, own_null: Callable[[Earlier], Null] | None, earlier: Earlier) -> Null:
    """The null that the student's earlier answers lead to, if they lead to any, and otherwise ours."""
    try:
        return own_null(earlier) if own_null else null
    except (KeyError, ValueError):
        return null


def _tail_mistakes(result: Result, null: Null, value: float) -> dict[str, float]:
    if result.tail == "two-sided":
        return {ONE_TAIL: result.pvalue / 2}
    mistakes = {WRONG_TAIL: null.pvalue(value, OTHER_TAIL[result.tail])}
    if 2 * result.pvalue < 1:
        mistakes[NOT_DOUBLED] = 2 * result.pvalue
    return mistakes


def _by_distance_slip(result: Result) -> dict[str, float]:
    """The questions do not state our rule, so the other one is refused only where it is beyond the tolerance."""
    if result.tail != "two-sided":
        return {}
    null = result.null
    other = by_distance(null, result.statistic, float(null.support @ null.probabilities))
    return {BY_DISTANCE: other} if abs(other - result.pvalue) > 2 * THREE_PLACES else {}


def by_probability_slip(result: Result) -> dict[str, float]:
    """The two-sided p-value that R and SciPy print for the binomial test and for Fisher's."""
    return {BY_PROBABILITY: by_probability(result.null, result.statistic)} if result.tail == "two-sided" else {}


def p_from_own_chance(result: Result, chance: float) -> Callable[[Earlier], float]:
    """The p-value whose first term is the student's answer to the part named "chance", in place of `chance`."""
    return lambda earlier: min(1, result.pvalue + sides_of(result) * (earlier["chance"] - chance))


def normal_p_part(result: Result) -> Part:
    return p_part("What is the p-value from z?", result, ("Look z up in a normal table.",), "z")


def own_ranks(earlier: Earlier) -> Array:
    """The student's ranks in ascending order, if they are small enough wholes and halves to count with."""
    ranks = np.abs(earlier["ranks"])
    if len(ranks) > 20 or ranks.max() > 40 or ranks.min() == 0 or (2 * ranks % 1).any():
        raise ValueError
    return np.sort(ranks)


def verdict(rejects: bool) -> str:
    return REJECT if rejects else KEEP


def decision_part(result: Result, alpha: float, follow: Callable[[Earlier], str] | None = None) -> Part:
    return decision_for(result.rejects(alpha), follow or decision_by_p(alpha))


def decision_by_p(alpha: float) -> Callable[[Earlier], str]:
    return lambda earlier: verdict(earlier["p"] <= alpha)


def decision_for(
    rejects: bool, follow: Callable[[Earlier], str], rule: str = DECISION_RULE, hint: str = "Reject H₀ when p ≤ α."
) -> Part:
    """`rule` is what a student who decides the other way is told."""
    question = f"At your level α, what is the decision? Write “{REJECT}” or “{KEEP}”."
    mistakes = {rule: verdict(not rejects), NEVER_ACCEPT: ACCEPT}
    return Part("decision", question, verdict(rejects), (hint,), mistakes, follow)


def is_clear(result: Result, alpha: float) -> bool:
    """Rounding cannot turn the decision, and the p-value is neither dull nor lost in the third decimal."""
    return 0.0051 < result.pvalue < 0.45 and abs(result.pvalue - alpha) > 0.00351


def question_asked(alternative: str, less: str, greater: str, alpha: float) -> str:
    claim = {"less": less, "greater": greater, "two-sided": f"either {less} or {greater} (two-sided)"}
    return f"H₁: {claim[alternative]}. Use α = {alpha:g}."


def lean_of(dice: Dice, alternative: str) -> int:
    return 1 if leans_up(dice, alternative) else -1


def z_part(result: Result, source: str, curve: Normal, formulas: str, symbol: str = "") -> Part:
    """z for the earlier part named `source`, whose null is near `curve`."""
    symbol = symbol or source
    value, z = result.quantities[symbol], result.quantities["z"]
    return Part(
        "z",
        f"What is z, with a continuity correction of {curve.continuity:g}? Give two decimals.",
        z,
        (formulas, f"Move {symbol} by {curve.continuity:g} toward its mean, subtract the mean, and divide by σ."),
        {
            "The continuity correction was left out.": (value - curve.mean) / curve.sd,
            "That is divided by the variance. Divide by its square root.": z / curve.sd,
        },
        lambda earlier: curve.z(earlier[source], result.tail),
        TWO_PLACES,
        {
            "The correction goes toward the mean, not away from it.": 2 * (value - curve.mean) / curve.sd - z,
            "The sign is wrong: subtract the mean from the statistic.": -z,
        },
        # After a slip the statistic may be on the other side of its mean than H₁ says. The hint still holds.
        also_follows=[lambda earlier: curve.z(earlier[source], "two-sided")],
    )


def two_df_p_part(result: Result, source: str, symbol: str, wrong_df: int = 3) -> Part:
    why = f"There are two degrees of freedom here, not {wrong_df}."
    return p_part(
        f"What is the chi-squared p-value? With two degrees of freedom it is exp(−{symbol}/2).",
        result,
        ("Only the upper tail counts.",),
        source,
        {why: ChiSquared(wrong_df).at_least(result.statistic)},
    )
