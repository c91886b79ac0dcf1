"""Confidence intervals for one proportion, and for the difference and the ratio of two independent ones."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from scipy import special

from ...core.result import Effect
from ...core.samples import Array
from ...core.steps import Step, Table, bracket, figure, number


def clopper_pearson(successes: int, n: int, confidence: float) -> tuple[float, float]:
    """The probabilities of a success at which this count is in neither tail."""
    tail = (1 - confidence) / 2
    low = special.betaincinv(successes, n - successes + 1, tail) if successes > 0 else 0.0
    high = special.betaincinv(successes + 1, n - successes, 1 - tail) if successes < n else 1.0
    return float(low), float(high)


def clopper_pearson_step(symbol: str, successes: int, n: int, interval: tuple[float, float, float]) -> Step:
    """`symbol` names the count of successes."""
    confidence, low, high = interval
    tail = figure((1 - confidence) / 2)
    lower, upper = r"\text{with no successes it starts at 0}", r"\text{with no failures it ends at 1}"
    if successes > 0:
        lower = rf"P({symbol} \ge {successes}) = {tail} \text{{ at the lower end}}"
    if successes < n:
        upper = rf"P({symbol} \le {successes}) = {tail} \text{{ at the upper end}}"
    return Step(
        "Find the confidence interval",
        f"The {figure(100 * confidence)}% Clopper-Pearson interval runs from the probability at which so many "
        "successes would be rare, to the probability at which so few would be.",
        rf"{lower}, \quad {upper}",
        rf"\text{{lower end}} = {proportion_text(low)}, \quad \text{{upper end}} = {proportion_text(high)}",
    )


def proportion_text(p: float, digits: int = 4) -> str:
    """Like `figure`, with as many more digits as keep a proportion near 1 apart from it."""
    if 0 < 1 - p < 1e-3:
        digits = min(16, digits - 1 - math.floor(math.log10(1 - p)))
        return f"{p:.{digits}f}".rstrip("0")
    return figure(p, digits)


def stated_text(p: float) -> str:
    """A probability that the caller gave: as it was typed, unless it has no end, like 1/6."""
    return number(p) if float(number(p)) == p else proportion_text(p)


class Proportion(NamedTuple):
    """A sample proportion, with its confidence limits."""

    p: float
    low: float
    high: float

    def term(self, limit: float) -> float:
        """What a limit brings to the interval for a ratio: p² less the square of its distance from p."""
        return limit * (2 * self.p - limit)


class TwoProportions:
    """The proportions in the first column of a 2 × 2 table, compared between its rows.

    Each interval combines the two Clopper-Pearson intervals, by the method of variance estimates recovery (MOVER).
    With Wilson's intervals, as Newcombe has it, coverage falls below 90% when a proportion is near 0 or 1.
    """

    def __init__(self, table: Array, confidence: float) -> None:
        self._counts, self._sizes = table[:, 0].tolist(), table.sum(axis=1).tolist()
        self._confidence = confidence

    @cached_property
    def _groups(self) -> list[Proportion]:
        rows = zip(self._counts, self._sizes, strict=True)
        return [Proportion(count / n, *clopper_pearson(count, n, self._confidence)) for count, n in rows]

    @cached_property
    def difference(self) -> tuple[float, float, float]:
        """The estimate and its limits."""
        first, second = self._groups
        estimate = first.p - second.p
        low = estimate - math.hypot(first.p - first.low, second.high - second.p)
        high = estimate + math.hypot(first.high - first.p, second.p - second.low)
        # Without this, coverage dips to 92% when one proportion is near 0 and the other near 1.
        correction = 1 / (2 * sum(self._sizes))
        if estimate > 0:
            high = min(1.0, high + correction)
        elif estimate < 0:
            low = max(-1.0, low - correction)
        return estimate, low, high

    @cached_property
    def ratio(self) -> tuple[float, float, float]:
        """The estimate and its limits."""
        first, second = self._groups
        low = _lower_ratio(first, second)
        if not second.p:
            return math.inf, low, math.inf
        return first.p / second.p, low, 1 / _lower_ratio(second, first)

    def effects(self) -> list[Effect]:
        """The first row's proportion against the second's, which is the order in which a sentence gives them."""
        names = "difference in proportions", "ratio of proportions"
        return [
            Effect(name, estimate, (self._confidence, low, high))
            for name, (estimate, low, high) in zip(names, (self.difference, self.ratio), strict=True)
        ]

    def steps(self, rows: Sequence[str]) -> Iterator[Step]:
        p, low, high = zip(*self._groups, strict=True)
        columns = {"row": rows, "count": self._counts, "n": self._sizes, "p": p, "l": low, "u": high}
        yield Step(
            "Estimate each row's proportion",
            f"p is the proportion in the first column, and l and u are its {figure(100 * self._confidence)}% "
            "Clopper-Pearson limits, as binomial_test gives them.",
            table=Table(columns, formats=dict.fromkeys("plu", _precise)),
        )
        yield self._difference_step()
        yield self._ratio_step(rows)

    def _difference_step(self) -> Step:
        (p1, l1, u1), (p2, l2, u2) = (map(_precise, group) for group in self._groups)
        estimate, low, high = self.difference
        d, correction = _precise(estimate), rf"\frac{{1}}{{{2 * sum(self._sizes)}}}"
        lower = rf"{d} - \sqrt{{({p1} - {l1})^2 + ({u2} - {p2})^2}}"
        upper = rf"{d} + \sqrt{{({u1} - {p1})^2 + ({p2} - {l2})^2}}"
        if estimate > 0:
            upper = rf"\min(1,\ {upper} + {correction})"
        elif estimate < 0:
            lower = rf"\max(-1,\ {lower} - {correction})"
        return Step(
            "Find the difference in proportions, with its confidence interval",
            "Square and add the distances from each p to its limit, as one would add two variances. The limit that "
            "is further from 0 also takes a continuity correction of 1/(2N).",
            r"d - \sqrt{(p_1 - l_1)^2 + (u_2 - p_2)^2} \text{ to } d + \sqrt{(u_1 - p_1)^2 + (p_2 - l_2)^2}",
            f"d = {p1} - {p2} = {d}\n"
            rf"\text{{lower end}} = {lower} = {figure(low)}"
            "\n"
            rf"\text{{upper end}} = {upper} = {figure(high)}",
        )

    def _ratio_step(self, rows: Sequence[str]) -> Step:
        first, second = self._groups
        lows, highs = [g.term(g.low) for g in self._groups], [g.term(g.high) for g in self._groups]
        (L1, L2), (U1, U2) = ([bracket(_precise(term)) for term in terms] for terms in (lows, highs))
        m = bracket(_precise(first.p * second.p))
        estimate, low, high = map(ratio_text, self.ratio)
        lower = rf"\frac{{{L1}}}{{{m} + \sqrt{{{m}^2 - {L1} \times {U2}}}}} = " if first.p else ""
        upper = rf"\frac{{{m} + \sqrt{{{m}^2 - {L2} \times {U1}}}}}{{{L2}}} = " if second.p else ""
        return Step(
            "Find the ratio of proportions, with its confidence interval",
            "This is the relative risk. Its limits are the ratios R at which squaring and adding puts a limit of "
            "p₁ − R p₂ at 0. Neither it nor the difference means much if the cases were chosen by their column, "
            "as in a case-control study.",
            r"m = p_1 p_2, \quad L = l(2p - l), \quad U = u(2p - u)"
            "\n"
            r"\frac{L_1}{m + \sqrt{m^2 - L_1 U_2}} \text{ to } \frac{m + \sqrt{m^2 - L_2 U_1}}{L_2}",
            rf"\frac{{p_1}}{{p_2}} = {estimate}, \quad m = {_precise(first.p)} \times {_precise(second.p)} = {m}"
            "\n"
            rf"\text{{lower end}} = {lower}{low}"
            "\n"
            rf"\text{{upper end}} = {upper}{high}",
            Table({"row": rows, "L": lows, "U": highs}, formats=dict.fromkeys("LU", _precise)),
        )


def _lower_ratio(top: Proportion, bottom: Proportion) -> float:
    if not top.p:
        return 0.0
    term = top.term(top.low)
    # This is m² − L₁U₂, in a form in which no digits cancel.
    square = (bottom.p * (top.p - top.low)) ** 2 + term * (bottom.high - bottom.p) ** 2
    return term / (top.p * bottom.p + math.sqrt(square))


def ratio_text(ratio: float) -> str:
    """In LaTeX."""
    return figure(ratio) if ratio < math.inf else r"\infty"


def _precise(value: float) -> str:
    return proportion_text(value, 6)
