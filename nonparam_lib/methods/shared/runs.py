"""What the runs tests share: marking runs, their z, and the bounds when values tie between two samples."""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

import numpy as np

from ...core.messages import Caveat
from ...core.ranks import MidRanks
from ...core.result import Result
from ...core.samples import Array
from ...core.steps import Step, Table, figure, p_equals, probability
from ...nulls.approximations import Normal
from ...nulls.runs import CircleRuns, LineRuns, RingRuns, extreme_order, run_bounds
from .ecdf import ANY_DIFFERENCE
from .inference import Inference

LONGEST_SHOWN = 400
RUNS_RATIO = "ratio of observed to expected runs"


def run_patterns(x: Any, y: Any) -> set[str]:
    """A letter for each run, such as "XYX", for every order in which the tied values
    could stand.
    """
    patterns = {""}
    for value in np.unique(np.concatenate([x, y])):
        a, b = np.sum(np.equal(x, value)), np.sum(np.equal(y, value))
        # Here a values from x tie with b from y. Those from x can make from 1 to a runs,
        # and likewise for y.
        lengths = range(1, a + b + 1)
        ways = [(start * length)[:length] for start in ("XY", "YX") for length in lengths]
        ways = [way for way in ways if min(1, a) <= way.count("X") <= a]
        ways = [way for way in ways if min(1, b) <= way.count("Y") <= b]
        patterns = {old + way.removeprefix(old[-1:]) for old in patterns for way in ways}
    return patterns


def _fewest_and_most(is_x: Array, from_x: Array, from_y: Array, circular: bool) -> tuple[int, int]:
    if np.any((from_x > 0) & (from_y > 0)):
        return run_bounds(from_x, from_y, circular)
    changes = int(np.count_nonzero(is_x[1:] != is_x[:-1]))
    runs = changes + int(is_x[0] != is_x[-1]) if circular else changes + 1
    return runs, runs


class TwoSampleRuns:
    """Only too few runs count against H₀, so the conservative statistic is the most runs that ties allow."""

    def __init__(
        self,
        ranking: MidRanks,
        model: LineRuns,
        circular: bool,
        continuity: float,
        method: str,
        resamples: int,
        seed: int | None,
    ) -> None:
        self.ranking, self.model, self.circular = ranking, model, circular
        self.from_x, self.from_y = ranking.frequencies(model.n1)
        self.fewest, self.most = _fewest_and_most(ranking.order < model.n1, self.from_x, self.from_y, circular)
        self.normal = Normal(*model.moments(), continuity)
        self.inference = Inference("R", self.most, "less", model, {"normal": self.normal}, method, resamples, seed)
        self.p_min = self.inference.null.at_most(self.fewest)

    def result(
        self, title: str, quantities: dict[str, Any], notes: list[str], write: Any, description: Callable[[], str]
    ) -> Result:
        """`write` shows one of the values."""
        if self.fewest < self.most:
            bounds = (
                f"allow from {self.fewest} runs ({p_equals(self.p_min)}) to "
                f"{self.most} ({p_equals(self.inference.pvalue)})"
            )
            note = f"Ties between the samples {bounds}. The result is the conservative end."
            clause = f"ties between the samples {bounds}, and the verdict uses the conservative end"
            notes = [*notes, Caveat(note, clause)]
        quantities = quantities | {
            "n1": self.model.n1,
            "n2": self.model.n2,
            "frequencies_x": self.from_x,
            "frequencies_y": self.from_y,
            "runs_min": self.fewest,
            "runs_max": self.most,
            "p_min": self.p_min,
            "p_max": self.inference.pvalue,
        }
        return self.inference.result(
            title,
            quantities | self.inference.z_quantities(self.normal),
            notes,
            has_sides=False,
            hypotheses=ANY_DIFFERENCE,
            sizes=f"{self.model.n1:,} and {self.model.n2:,} values",
            description=description,
            effect_size=self.most / self.normal.mean,
            effect_name=RUNS_RATIO,
            working=lambda: self.steps(write),
        )

    def _arrangement(self, most: bool) -> str:
        if self.model.size > LONGEST_SHOWN:
            return ""
        order = extreme_order(self.from_x, self.from_y, self.circular, most)
        joined = self.circular and order[0] == order[-1]
        return f"↪ {marked(order)} ↩" if joined else marked(order)

    def steps(self, write: Any) -> Iterator[Step]:
        model, levels = self.model, self.ranking.levels
        yield Step(
            "Put both samples in one order",
            f"Go {'once around the circle from 0' if self.circular else 'from the smallest value up'}, and "
            f"note which sample each value belongs to. There are n₁ = {model.n1:,} from x and "
            f"n₂ = {model.n2:,} from y, N = {model.size:,} in all.",
            table=Table({"value": levels, "from x": self.from_x, "from y": self.from_y}, formats={"value": write}),
        )
        yield from self._marking_steps()
        yield runs_z_step(self.inference, self.normal, model)
        yield from self.inference.steps()
        yield runs_ratio_step(self.most, self.normal.mean)

    def _marking_steps(self) -> Iterator[Step]:
        why = "A run is an unbroken stretch from one sample. Samples that differ bunch together, in few runs."
        if self.circular:
            why += " On a circle the two ends meet, and are one run (↪ ↩) if they hold the same letter."
        formula = r"R = \text{changes of letter}" + ("" if self.circular else " + 1")
        if self.fewest == self.most:
            yield Step("Mark the runs", why, formula, f"R = {self.most}", arrangement=self._arrangement(True))
        else:
            yield Step(
                "Mark the runs, with ties ordered to give the fewest",
                f"{why} Values tied between the samples could stand in any order.",
                formula,
                rf"R_{{\min}} = {self.fewest}, \quad P(R \le {self.fewest}) = {probability(self.p_min)}",
                arrangement=self._arrangement(False),
            )
            yield Step(
                "Order the ties to give the most runs",
                "This order is the most favourable to H₀. If even it rejects, the ties do not matter.",
                worked=rf"R = R_{{\max}} = {self.most}",
                arrangement=self._arrangement(True),
            )


def marked(symbols: Array, letters: str = "XY") -> str:
    """Symbols 0 and 1 as letters, with a bar between runs. A long row is cut in the middle."""
    if len(symbols) > LONGEST_SHOWN:
        return f"{marked(symbols[:60], letters)} … {marked(symbols[-60:], letters)}"
    return " | ".join(letters[symbol] * len(list(run)) for symbol, run in groupby(symbols.tolist()))


def runs_ratio_step(runs: int, mean: float) -> Step:
    return Step(
        "Measure the effect",
        "The number of runs is compared with its mean under H₀. A ratio below 1 shows clustering.",
        r"\text{ratio} = \frac{R}{\mu}",
        rf"\text{{ratio}} = \frac{{{runs}}}{{{figure(mean)}}} = {figure(runs / mean)}",
    )


def runs_z_step(inference: Inference, normal: Normal, model: LineRuns) -> Step:
    n1, n2, total = model.n1, model.n2, model.size
    mean, variance = figure(normal.mean), figure(normal.variance)
    if isinstance(model, RingRuns):
        formula = r"\mu = \sum r \, P(R = r), \quad \sigma^2 = \sum (r - \mu)^2 P(R = r)"
    elif isinstance(model, CircleRuns):
        formula = r"\mu = \frac{2n_1n_2}{N-1}, \quad \sigma^2 = \frac{4n_1n_2(n_1-1)(n_2-1)}{(N-1)^2(N-2)}"
        mean = rf"\frac{{{2 * n1 * n2}}}{{{total - 1}}} = {mean}"
        if total > 2:
            top = rf"{4 * n1 * n2} \times {n1 - 1} \times {n2 - 1}"
            variance = rf"\frac{{{top}}}{{{total - 1}^2 \times {total - 2}}} = {variance}"
    else:
        formula = r"\mu = \frac{2n_1n_2}{N} + 1, \quad \sigma^2 = \frac{2n_1n_2(2n_1n_2 - N)}{N^2(N-1)}"
        mean = rf"\frac{{{2 * n1 * n2}}}{{{total}}} + 1 = {mean}"
        top = rf"{2 * n1 * n2} \times {2 * n1 * n2 - total}"
        variance = rf"\frac{{{top}}}{{{total}^2 \times {total - 1}}} = {variance}"
    return inference.z_step(normal, formula, rf"\mu = {mean}, \quad \sigma^2 = {variance}")
