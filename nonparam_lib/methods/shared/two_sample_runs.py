"""Runs in two pooled samples, with bounds when values tie between the samples."""

from collections.abc import Iterator
from typing import Any

from ...core.messages import Caveat
from ...core.result import Hypotheses, Result, Values
from ...core.steps import Step, Table, p_equals, probability
from ...nulls.approximations import Normal
from ...nulls.runs import LineRuns
from ...nulls.tie_orders import extreme_order
from .inference import Inference
from .runs_working import LONGEST_SHOWN, marked, runs_z_step

_DIFFERENT = "{x} and {y} come from different distributions"
ANY_DIFFERENCE = Hypotheses("{x} and {y} come from the same distribution", _DIFFERENT, _DIFFERENT)


class TwoSampleRuns:
    """Only too few runs count against H₀, so the cautious statistic is the most runs that ties allow."""

    def __init__(
        self,
        v: Values,
        model: LineRuns,
        circular: bool,
        continuity: float,
        method: str,
        resamples: int,
        seed: int | None,
    ) -> None:
        self.ranking, self.model, self.circular = v.ranking, model, circular
        self.from_x, self.from_y, self.fewest, self.most = v.from_x, v.from_y, v.fewest, v.R
        self.normal = Normal(*model.moments(), continuity)
        self.inference = Inference("R", self.most, "less", model, {"normal": self.normal}, method, resamples, seed)
        self.p_min = self.inference.null.at_most(self.fewest)

    def result(self, title: str, quantities: dict[str, Any], notes: list[str], write: Any) -> Result:
        """`write` shows one of the values."""
        if self.fewest < self.most:
            bounds = (
                f"allow from {self.fewest} runs ({p_equals(self.p_min)}) to "
                f"{self.most} ({p_equals(self.inference.pvalue)})"
            )
            note = f"Ties between the samples {bounds}. The result is the cautious end."
            notes = [*notes, Caveat(note, f"ties between the samples {bounds}, and the verdict uses the cautious end")]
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
                "This order is the kindest to H₀. If even it rejects, the ties do not matter.",
                worked=rf"R = R_{{\max}} = {self.most}",
                arrangement=self._arrangement(True),
            )
