"""What the stratified tests share: each stratum beside the common effect, and the caveats that follow from that."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...core.messages import Caveat
from ...core.result import Deferred, Hypotheses, Interval, Sketch
from ...core.samples import Array
from ...core.steps import Step, Table, added, bracket, figure, p_equals, probability
from ...nulls.approximations import ChiSquared, Normal
from ...nulls.strata import StratifiedSum
from .inference import Inference

HOMOGENEITY_LEVEL = 0.05
_MOST_DRAWN = 20
_MOST_NAMED = 8


def counted_strata(count: Any) -> str:
    return f"{int(count):,} {'stratum' if count == 1 else 'strata'}"


def pooled_over(description: str, model: StratifiedSum, is_reversed: bool) -> str:
    count, uninformative = len(model.is_informative), int((~model.is_informative).sum())
    aside = f" ({uninformative:,} of them uninformative)" if 0 < uninformative < count else ""
    if is_reversed:
        return f"{description} (crude figures, which ignore the {counted_strata(count)}{aside})"
    return f"{description}{', pooled over' if count > 1 else ' in'} {counted_strata(count)}{aside}"


def precise(value: Any) -> str:
    """A term that is to be added to others, with digits to spare."""
    return figure(value, 6)


def sum_of(terms: Array) -> str:
    """Such as "1.5 + 2 = 3.5"."""
    total = precise(terms.sum())
    return f"{added(terms, lambda term: bracket(precise(term)), most=6)} = {total}" if len(terms) > 1 else total


def strata_table(names: Sequence[str], columns: dict[str, Any], caption: str = "") -> Table:
    return Table({"stratum": names} | columns, caption, dict.fromkeys(columns, precise))


def adjusted(hypotheses: Hypotheses) -> Hypotheses:
    """The hypotheses of a test without strata, made to allow for them."""
    null, *claims = hypotheses
    return Hypotheses(f"in every stratum {null}", *(f"{claim} after adjusting for the strata" for claim in claims))


def z_step(inference: Inference, normal: Normal, model: StratifiedSum) -> Step:
    return inference.z_step(
        normal,
        r"\mu = \sum E, \quad \sigma^2 = \sum V",
        f"\\mu = {sum_of(model.means)}\n\\sigma^2 = {sum_of(model.variances)}",
    )


def uninformative_notes(names: Sequence[str], model: StratifiedSum, why: str) -> Iterator[str]:
    """`why` ends the words "A stratum is uninformative if"."""
    idle = [name for name, is_informative in zip(names, model.is_informative, strict=True) if not is_informative]
    reason = f"A stratum is uninformative if {why}."
    if len(idle) == len(names):
        yield Caveat(f"No stratum is informative, so p is 1. {reason}", "no stratum is informative")
    elif idle:
        which = ", ".join(idle[:_MOST_NAMED]) + ", …" * (len(idle) > _MOST_NAMED)
        yield f"Uninformative, and so with no effect on p: {counted_strata(len(idle))} ({which}). {reason}"


@dataclass(frozen=True)
class Homogeneity:
    """A chi-squared test that the named strata share one effect. Each has a deviation D from it, of variance V′.

    `why` says what D and V′ are, and which strata are large enough to take part.
    """

    names: Sequence[str]
    deviations: Array
    variances: Array
    why: str

    @property
    def df(self) -> int:
        return len(self.names) - 1

    @property
    def _terms(self) -> Array:
        return self.deviations**2 / self.variances

    @property
    def statistic(self) -> float:
        return max(0.0, float(self._terms.sum() - self.deviations.sum() ** 2 / self.variances.sum()))

    @property
    def pvalue(self) -> float | None:
        """None if fewer than two strata are large enough."""
        return ChiSquared(self.df).at_least(self.statistic) if self.df > 0 else None

    def step(self) -> Step:
        title = "Check that the strata agree"
        if self.pvalue is None:
            return Step(title, "Fewer than two strata have enough data for a test of homogeneity, so none is made.")
        squares, total, variance = (precise(terms.sum()) for terms in (self._terms, self.deviations, self.variances))
        return Step(
            title,
            f"{self.why} If the strata share one effect, Q is close to chi-squared, with one degree of freedom fewer "
            "than there are strata. A large p does not show that they agree.",
            r"Q = \sum \frac{D^2}{V'} - \frac{(\sum D)^2}{\sum V'}",
            rf"Q = {squares} - \frac{{{bracket(total)}^2}}{{{variance}}} = {figure(self.statistic)}"
            "\n"
            rf"P(\chi^2_{{{self.df}}} \ge {figure(self.statistic)}) = {probability(self.pvalue)}",
            strata_table(
                self.names, {"D": self.deviations.round(12), "V′": self.variances, "D²/V′": self._terms.round(12)}
            ),
        )


@dataclass(frozen=True)
class StratumEffects:
    """An effect `name`d in each stratum (NaN where it is undefined), in `common`, and with the strata `pooled`.

    `weights` say which strata matter most. `limits` gives the confidence limits of the stratum at a place, or for None
    those of the pooled data.
    """

    name: str
    null: float
    names: Sequence[str]
    each: Array
    weights: Array
    common: float | None
    pooled: float
    limits: Callable[[int | None], tuple[float, float]]
    find_homogeneity: Callable[[], Homogeneity]

    @cached_property
    def homogeneity(self) -> Homogeneity:
        return self.find_homogeneity()

    @property
    def quantities(self) -> dict[str, Any]:
        return {
            "strata": tuple(self.names),
            "stratum_effects": self.each,
            "pooled_effect": self.pooled,
            "p_homogeneity": Deferred(lambda: self.homogeneity.pvalue),
        }

    @property
    def is_reversed(self) -> bool:
        """Figures that would be reported as the null value have no direction."""
        if self.common is None:
            return False
        low, high = sorted(round(effect, 2) for effect in (self.common, self.pooled))
        return low < self.null < high

    def caveats(self) -> Iterator[Caveat]:
        if self.is_reversed:
            pooled = _written(self.pooled, "{:.2f}".format if self.pooled >= 0.1 else "{:.2g}".format)
            yield Caveat(
                f"Pooling the strata would reverse the direction: the {self.name} is {_written(self.common)} within "
                f"them, but {_written(self.pooled)} if they are ignored. As in Simpson's paradox, it can happen "
                "when the two groups are divided among the strata in different proportions.",
                f"pooling the strata would reverse the direction ({self.name} {pooled})",
            )
        pvalue = self.homogeneity.pvalue
        if pvalue is not None and pvalue <= HOMOGENEITY_LEVEL:
            test = f"test of homogeneity, {p_equals(pvalue)}"
            yield Caveat(
                f"The strata disagree: there is evidence that the {self.name} differs among them ({test}). The common "
                "figure is then only an average, and opposite effects can cancel in it. Report each stratum.",
                f"the strata disagree ({test}), so the common {self.name} is only an average",
            )

    def steps(self) -> Iterator[Step]:
        if self.common is None:
            return
        rows = {"stratum": [*self.names, "common", "pooled"], self.name: [*self.each, self.common, self.pooled]}
        blanks = " A blank is undefined." if np.isnan(self.each).any() else ""
        yield Step(
            "Set each stratum beside the whole",
            "The common figure compares like with like, within the strata. The pooled figure ignores them, so it is "
            "mixed up with any difference between the strata themselves." + blanks,
            table=Table(rows, formats={self.name: _written}),
        )
        yield self.homogeneity.step()

    def forest(self, interval: Interval | None) -> Sketch | None:
        """The strata that weigh the most, in their own order, above the common and the pooled figures."""
        if interval is None:
            return None
        defined = np.flatnonzero(~np.isnan(self.each))
        places = np.sort(defined[np.argsort(-self.weights[defined], kind="stable")[:_MOST_DRAWN]]).tolist()
        confidence, *limits = interval
        title = f"{figure(100 * confidence)}% confidence intervals"
        if len(places) < len(defined):
            title += f"; {len(places)} of {counted_strata(len(self.names))}"
        arguments = {
            "strata": [(self.names[k], self.each[k], *self.limits(k)) for k in places],
            "common": (self.common, *limits),
            "pooled": (self.pooled, *self.limits(None)),
            "unit": self.name,
            "mark": self.null,
            "is_ratio": self.null == 1,
            "title": title,
        }
        return Sketch("forest", arguments, (6.6, 2.0 + 0.28 * len(places)))


def _written(effect: Any, write: Callable[[float], str] = figure) -> str:
    return "infinite" if effect == np.inf else write(effect)
