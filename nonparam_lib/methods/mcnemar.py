"""McNemar's test for paired yes-or-no outcomes."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, Literal

import numpy as np

from ..checks import screened, unlike_outcomes
from ..checks.count_data import distinguishing_words
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.options import Alternative, Missing, TwoSided, check_continuity, check_level
from ..core.result import Effect, Hypotheses, Result, Values, literal
from ..core.samples import Counts, Data, counted
from ..core.steps import Step, bracket, figure
from ..nulls.approximations import Normal, StudentT
from ..nulls.binomial import Binomial
from .shared import descriptions
from .shared.counts import binomial_normal, laid_out
from .shared.inference import RESAMPLES, Inference
from .shared.proportions import clopper_pearson, clopper_pearson_step, proportion_text, ratio_text
from .shared.table_words import are_codes, variable_names


def recipe(table: Any) -> tuple[int, int, float]:
    """The rows are each pair's first outcome, and the columns its second.

    Only the discordant pairs count.
    """
    table = np.asarray(table)
    B = int(table[0, 1])
    C = int(table[1, 0])
    change = (C - B) / int(table.sum())  # in the proportion of the first category
    return B, C, change


_SYNONYMS = dict.fromkeys(("y", "true", "1"), "yes") | dict.fromkeys(("n", "false", "0"), "no")


@documented
def mcnemar(
    table: Any,
    y: Data | None = None,
    *,
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    confidence: float = 0.95,
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    continuity: float = 0.5,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether paired outcomes of yes or no change one way more often than the other.

    McNemar's test is the sign test on the discordant pairs. The pairs that agree play no part.

    Parameters
    ----------
    table : array_like
        The 2 × 2 counts of the pairs. The rows are the first outcome and the columns the second, with the same two
        categories in the same order. With y, it is each pair's first outcome.
    y : array_like, optional
        Each pair's second outcome. 1, True or "yes" is put first.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "greater" means that the top right count is large.

    Returns
    -------
    Result
        `statistic` is B, the top right count. `effect_size` is B as a proportion of the discordant pairs, with
        its Clopper-Pearson `interval`. `effects` adds the conditional odds ratio B/C, and the difference in the
        proportions of the first category, x − y, where x is the rows and y the columns. `quantities["chi2"]` is
        z², which many programs print. Print it to see the working.

    Notes
    -----
    H₀: a discordant pair is as likely to change one way as the other. B is then binomial, with probability ½. The
    test assumes that the pairs are independent. For two separate groups, use `fisher_exact`. For more than two
    outcomes from each unit, use `cochran_q`.

    The difference has Bonett and Price's interval, with t in place of z so that it holds its level from 10 pairs.

    Lesson 21 (21-counts.ipynb) explains it.

    References
    ----------
    .. [1] McNemar, Q. (1947). Note on the sampling error of the difference between correlated proportions or
       percentages. Psychometrika 12, 153-157. As cited in R's help for coin::mh_test.
    .. [2] Bonett, D. G. and Price, R. M. (2012). Adjusted Wald confidence interval for a difference of binomial
       proportions based on paired data. Journal of Educational and Behavioral Statistics 37, 479-488. As cited in
       the help for R's statpsych::ci.prop.ps.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.mcnemar([[20, 9], [1, 10]]).summary
    'B = 9, p = 0.0215 (exact, two-sided)'
    """
    check_continuity(continuity)
    check_level("confidence", confidence, 0.95)
    counts = _checked(screened(Counts.of(table, y, missing, same_labels=True)))
    B, C, change = recipe(counts.table)
    n = B + C
    if not n:
        raise InputError("All the pairs agree, so there are no changes to test. Check the data.")

    model = Binomial(n, 0.5)
    normal = binomial_normal(model, continuity)
    inference = Inference("B", B, alternative, model, {"normal": normal}, method, resamples, seed, two_sided)
    own = {"B": B, "C": C, "n_changed": n, "change": change, "chi2": normal.z(B) ** 2}
    first, second = _categories(counts)
    found = cache(lambda: _intervals(B, C, counts.total, confidence))
    return inference.result(
        "McNemar's test",
        counts.quantities | own | inference.z_quantities(normal),
        [*counts.notes, *unlike_outcomes(counts)],
        hypotheses=_hypotheses(literal(first), literal(second), alternative, B - C),
        sizes=f"{counted(counts.total, 'pair')} ({B:,} and {C:,} changed)",
        effect_size=B / n,
        effect_name=f"proportion of discordant pairs going from {first} to {second}",
        interval=lambda: (confidence, found().low, found().high),
        null_effect=0.5,
        other_effects=lambda: _other_effects(found(), *_occasions(counts)),
        description=lambda: _description(counts, literal(first), literal(second)),
        working=lambda: [*_working(B, C, counts, normal, inference), *_effect_steps(found())],
    )


def _checked(counts: Counts) -> Counts:
    if counts.table.shape != (2, 2):
        found = " × ".join(map(str, counts.table.shape))
        raise InputError(f"table is {found}, and must be 2 × 2: the same two outcomes, first and second time.")
    if not counts.total:
        raise InputError("table holds no pairs: all its counts are 0. Check the data.")
    if _are_crossed(counts):
        raise InputError(
            "table has its two categories in one order down the rows, and the other across. Make them agree."
        )
    return counts


def _meanings(labels: list[str]) -> list[set[str]]:
    """What tells the two labels apart, whatever their capitals, and whichever way they say yes and no."""
    return [{_SYNONYMS.get(word, word) for word in words} for words in distinguishing_words(labels)]


def _are_crossed(counts: Counts) -> bool:
    """Does a row's category head the other column? The pairs that agree are then off the diagonal."""
    if counts.rows == counts.columns or not (counts.has_row_labels and counts.has_column_labels):
        return False
    if counts.rows == counts.columns[::-1]:
        return True
    (top, bottom), (left, right) = _meanings(counts.rows), _meanings(counts.columns)
    return top != left and bottom != right and (top == right or bottom == left)


def _categories(counts: Counts) -> list[str]:
    """Their names in a sentence."""
    return [f"outcome {label}" if label.isdecimal() else label for label in _common_labels(counts)]


def _common_labels(counts: Counts) -> list[str]:
    """From whichever side has labels. "before: yes" and "after: yes" give "yes"."""
    rows, columns, unnamed = counts.rows, counts.columns, ["category 1", "category 2"]
    if not counts.has_row_labels:
        # A frame with no names of its own numbers its columns from 0.
        return columns if counts.has_column_labels and columns != ["0", "1"] else unnamed
    if not counts.has_column_labels or list(map(str.casefold, rows)) == list(map(str.casefold, columns)):
        return rows
    meanings = _meanings(rows)
    are_plain = meanings == _meanings(columns) and all(len(words) == 1 for words in meanings)
    return [min(words) for words in meanings] if are_plain else unnamed


def _intervals(B: int, C: int, N: int, confidence: float) -> Values:
    v = Values(B=B, C=C, N=N, confidence=confidence)
    v.low, v.high = clopper_pearson(B, B + C, confidence)
    v.odds_ratio, v.odds_limits = _odds(B, C), [_odds(limit, 1 - limit) for limit in (v.low, v.high)]

    v.difference, v.centre = (B - C) / N, (B - C) / (N + 2)
    v.SE = math.sqrt(((B + C + 2) / (N + 2) - v.centre**2) / (N + 2))
    v.df = max(1, N - 1)
    v.t = StudentT(v.df).quantile((1 - confidence) / 2)
    v.ends = [v.centre - v.t * v.SE, v.centre + v.t * v.SE]
    v.limits = [max(-1, min(v.ends[0], v.difference)), min(1, max(v.ends[1], v.difference))]
    return v


def _odds(successes: float, failures: float) -> float:
    return successes / failures if failures else math.inf


def _occasions(counts: Counts) -> tuple[str, str]:
    return variable_names(counts) if are_codes(counts.rows) else ("{x}", "{y}")


def _other_effects(v: Values, x: str, y: str) -> list[Effect]:
    return [
        Effect("conditional odds ratio", v.odds_ratio, (v.confidence, *v.odds_limits)),
        Effect(f"difference in proportions ({x} minus {y})", v.difference, (v.confidence, *v.limits)),
    ]


def _description(counts: Counts, first: str, second: str) -> str:
    (both, B), (C, _) = counts.table.tolist()
    x, y = _occasions(counts)
    sides = descriptions.proportions({x: (both + B, counts.total), y: (both + C, counts.total)}, first)
    return f"{sides}, and {counted(B, 'pair')} going from {first} to {second} against {C:,} the other way"


def _effect_steps(v: Values) -> Iterator[Step]:
    B, C = v.B, v.C
    yield Step(
        "Measure the effect",
        "Take the discordant pairs as trials, and the B of them as successes. Under H₀ their proportion is near ½.",
        worked=rf"\frac{{B}}{{n}} = \frac{{{B}}}{{{B + C}}} = {proportion_text(B / (B + C))}",
    )
    yield clopper_pearson_step("B", B, B + C, (v.confidence, v.low, v.high))
    yield Step(
        "Find the conditional odds ratio",
        "It is the odds of that proportion, and each limit is the odds of that limit.",
        worked=rf"\frac{{B}}{{C}} = {ratio_text(v.odds_ratio)}, \quad \text{{lower end}} = {_odds_text(v.low)}, \quad "
        rf"\text{{upper end}} = {_odds_text(v.high)}",
    )
    yield _difference_step(v)


def _odds_text(p: float) -> str:
    shown = proportion_text(p, 6)
    return rf"\frac{{{shown}}}{{1 - {shown}}} = {figure(p / (1 - p))}" if p < 1 else r"\infty"


def _difference_step(v: Values) -> Step:
    B, C, N = v.B, v.C, v.N
    centre, SE, t = figure(v.centre, 6), figure(v.SE, 6), figure(v.t)
    moved = f" The limits must hold d and lie from −1 to 1, so they are {' and '.join(map(figure, v.limits))}."
    return Step(
        "Find the difference in proportions, with its confidence interval",
        f"d is the first row's proportion of all N = {N:,} pairs, minus the first column's. Bonett and Price's "
        f"interval adds one pair to B and one to C, which moves its centre to m. t* has {v.df:,} degrees of freedom."
        + moved
        * (v.ends != v.limits),
        r"d = \frac{B - C}{N}, \quad m = \frac{B - C}{N + 2}, \quad "
        r"SE = \sqrt{\frac{(B + C + 2)/(N + 2) - m^2}{N + 2}}",
        rf"d = \frac{{{B} - {C}}}{{{N}}} = {figure(v.difference)}, \quad m = \frac{{{B} - {C}}}{{{N + 2}}} = {centre}"
        "\n"
        rf"SE = \sqrt{{\frac{{{B + C + 2}/{N + 2} - {bracket(centre)}^2}}{{{N + 2}}}}} = {SE}"
        "\n"
        rf"m - t^* SE = {centre} - {t} \times {SE} = {figure(v.ends[0])}, \quad "
        rf"m + t^* SE = {centre} + {t} \times {SE} = {figure(v.ends[1])}",
    )


def _working(B: int, C: int, counts: Counts, normal: Normal, inference: Inference) -> Iterator[Step]:
    yield Step(
        "Keep the discordant pairs",
        "The pairs on the diagonal agree, like the zeros of the sign test. Under H₀ each of the others is as "
        "likely to be top right (B) as bottom left (C).",
        "n = B + C",
        rf"B = {B}, \quad n = {B} + {C} = {B + C}",
        laid_out(counts, counts.table, totals=True),
    )
    yield inference.z_step(
        normal,
        r"\mu = \frac{n}{2}, \quad \sigma^2 = \frac{n}{4}",
        rf"\mu = {figure(normal.mean)}, \quad \sigma^2 = {figure(normal.variance)}",
    )
    yield from inference.steps()


def _hypotheses(first: str, second: str, alternative: str, lean: float) -> Hypotheses:
    return Hypotheses.directed(
        alternative,
        lean,
        null=f"pairs change from {first} to {second} as often as the reverse",
        less=f"pairs change from {second} to {first} more often than the reverse",
        greater=f"pairs change from {first} to {second} more often than the reverse",
        either=f"pairs change one way between {first} and {second} more often than the other",
    )
