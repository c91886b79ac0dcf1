"""One sample on a circle: its grouping and its mean direction, with the steps and the notes on each."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from ...checks import screened
from ...core.angles import PERIODS, CircularSamples, mean_direction, mean_vector
from ...core.messages import Caveat, Remedy
from ...core.options import check_count, check_level
from ...core.ranks import MidRanks
from ...core.result import Deferred, Result, literal
from ...core.samples import Array, Data
from ...core.steps import Step, Table, bracket, figure, four_places, p_equals, percent
from .grouping import COARSE, FEWEST_POINTS, MOST_POINTS, found_points, on_points
from .inference import Inference

# With no more distinct values than this, finely recorded data can look coarsely grouped.
_FEW_DISTINCT = 4
# From here on, the unequal lengths of the calendar's months begin to show.
_MANY_BY_MONTH = 1000
# The most that those lengths can add to R or to V.
_CALENDAR = 0.007


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DirectionResult(Result):
    """The outcome of a test of uniformity."""

    @property
    def mean_direction(self) -> float | None:
        """In the units of the data, from 0 up to the period. None if the unit vectors cancel."""
        return self.quantities["mean_direction"]


class Directions:
    """`values` are the distinct ones in ascending order, with their `counts`. `points` is 0 if they are ungrouped."""

    def __init__(self, x: Data, period: float | str, points: int | None, confidence: float, missing: str) -> None:
        check_level("confidence", confidence, 0.95)
        if points is not None and not (type(points) is int and points == 0):
            check_count("points", points, FEWEST_POINTS, MOST_POINTS)
        self.confidence, self.angles = confidence, CircularSamples({"x": x}, period, missing)
        self.period, self.n = self.angles.turn, len(self.angles.pooled)
        self.angles.period = self.period
        screened(self.angles)
        if points is None and self.period == len(self.angles.categories) >= FEWEST_POINTS:
            points = len(self.angles.categories)
        values = self.angles.pooled % self.period
        self.is_stated, self.were_moved = points is not None, False
        self.points = found_points(values / self.period) if points is None else int(points)
        self.all = self._on_their_points(values) if self.points else values
        ranking = MidRanks(self.all, self.angles.noise)
        self.values, self.counts = ranking.levels, ranking.tie_sizes
        self.radians = math.tau * self.values / self.period
        self.C, self.S = mean_vector(self.all, self.period)
        self.R = 1.0 if len(self.values) == 1 else min(1.0, math.hypot(self.C, self.S))
        self.mean = mean_direction(self.all, self.period)

    def _on_their_points(self, values: Array) -> Array:
        places, first = on_points(values / self.period, self.points)
        self.point_counts = np.bincount(places, minlength=self.points)
        meant = (places / self.points + first) * self.period
        moves = np.abs((values - meant + self.period / 2) % self.period - self.period / 2)
        self.were_moved = bool(moves.max() > 1e-10 * self.period)
        return meant % self.period if self.were_moved else values

    @cached_property
    def squared_sines(self) -> float:
        """Σ sin²(θ − θ̄)."""
        return float(self.counts @ np.sin(self.radians - math.atan2(self.S, self.C)) ** 2)

    @property
    def _unseen(self) -> float:
        """Two more values, one point away. Without them a sample that sits on one point would have no error."""
        return 2 * math.sin(math.tau / self.points) ** 2 if self.points else 0.0

    @property
    def _t(self) -> float:
        return float(special.stdtrit(self.n - 1, (1 + self.confidence) / 2))

    @property
    def _sine_of_margin(self) -> float:
        return self._t * math.sqrt((self.squared_sines + self._unseen) / (self.n * (self.n - 1))) / self.R

    @cached_property
    def margin(self) -> float | None:
        """Half the width of the mean direction's confidence interval. None if the data leave it anywhere."""
        is_clear = self.n > 1 and self.n * self.R**2 > -math.log(1 - self.confidence)
        if not (is_clear and 1e-14 < self._sine_of_margin < 1):
            return None
        return math.asin(self._sine_of_margin) * self.period / math.tau

    @property
    def arc(self) -> tuple[float, float, float] | None:
        """The confidence level and the two limits. The interval runs upward from the first, and may pass 0."""
        if self.mean is None or self.margin is None:
            return None
        return self.confidence, (self.mean - self.margin) % self.period, (self.mean + self.margin) % self.period

    @property
    def quantities(self) -> dict[str, Any]:
        sample = {"points": self.points, "values": self.values, "frequencies": self.counts}
        mean = {"mean_direction": self.mean, "mean_direction_interval": Deferred(lambda: self.arc)}
        return self.angles.quantities | sample | {"C": self.C, "S": self.S, "R": self.R} | mean

    @property
    def noun(self) -> str:
        return "time of day" if self.period == 24 else "direction"

    def write(self, value: float) -> str:
        return self.angles.write_direction(value, self.margin)

    def description(self) -> str:
        size = f"n = {self.n:,}" + f", taken as grouped on {self.points:,} points" * (0 < self.points <= COARSE)
        size += f", with a period of {figure(self.period)}" * (self.period not in PERIODS.values())
        if self.mean is None:
            return f"no mean {self.noun}, since the unit vectors cancel ({size})"
        if self.arc is None:
            limits = "too uncertain for a confidence interval"
        else:
            across = ", across 0" * (
                self.arc[1] > self.arc[2] and not (self.angles.is_clock or self.angles.has_named_points)
            )
            ends = " to ".join(self.angles.direction_words(end, self.margin, is_brief=True) for end in self.arc[1:])
            limits = f"{percent(self.confidence)} confidence interval {ends}{across}"
        return literal(
            f"a mean {self.noun} of {self.angles.direction_words(self.mean, self.margin)} ({limits}; {size})"
        )

    def grouping_step(self) -> Iterator[Step]:
        if not self.points:
            return
        source = "That was stated." if self.is_stated else "That was judged from the angles between them."
        moved = " Rounding had left them a little off, so each was moved to its point." * self.were_moved
        yield Step(
            "See how the values are grouped",
            f"They lie on k = {self.points:,} equally spaced points. {source}{moved} Under H₀ each point is equally "
            "likely.",
            worked=rf"\text{{spacing}} = \frac{{{figure(self.period)}}}{{{self.points}}} = "
            f"{figure(self.period / self.points)}",
        )

    def mean_steps(self) -> Iterator[Step]:
        columns = {"value": self.values, "count": self.counts}
        parts = {"cos θ": np.cos(self.radians), "sin θ": np.sin(self.radians)}
        C, S = (figure(part, 6) for part in (self.C, self.S))
        sums = [figure(part * self.n, 6) for part in (self.C, self.S)]
        yield Step(
            "Average the unit vectors",
            f"A full turn is {figure(self.period)}, so each of the n = {self.n:,} values is an angle θ, and an arrow "
            "of length 1. R, the mean resultant length, is 1 if all the arrows agree and 0 if they cancel.",
            r"C = \frac{\sum \cos\theta}{n}, \quad S = \frac{\sum \sin\theta}{n}, \quad R = \sqrt{C^2 + S^2}",
            rf"C = \frac{{{sums[0]}}}{{{self.n}}} = {C}, \quad S = \frac{{{sums[1]}}}{{{self.n}}} = {S}" + "\n"
            rf"R = \sqrt{{{bracket(C)}^2 + {bracket(S)}^2}} = {figure(self.R)}",
            Table(columns | parts, formats=dict.fromkeys(parts, four_places) | {"value": self.angles.write}),
        )
        yield self._direction_step(C, S)

    def _direction_step(self, C: str, S: str) -> Step:
        title = f"Find the mean {self.noun}"
        if self.mean is None:
            return Step(title, "R is 0: the mean vector has no length, and so no direction.")
        why = f"It is the direction of the mean vector (C, S), here {self.write(self.mean)}."
        formula = r"\bar\theta = \text{atan2}(S, C)"
        worked = rf"\bar\theta = \text{{atan2({S}, {C})}} = {figure(self.mean)}"
        if self.margin is None:
            why += f" These data do not confine it to an arc at the {percent(self.confidence)} confidence level."
            return Step(title, why, formula, worked)
        why += (
            " Its confidence interval reaches δ to each side, and comes from the scatter across that direction. "
            f"t is Student's, with {self.n - 1:,} degrees of freedom. Like any t interval it is too short if a small "
            "sample has missed a second mode off to one side."
        )
        unseen = f" + {figure(self._unseen, 6)}" * bool(self.points)
        if self.points:
            why += " The term g is for two more values, one point away, which a small sample may well have missed."
            formula += r", \quad g = 2 \sin^2(\text{spacing})"
        spread = r"\sum \sin^2(\theta - \bar\theta)" + " + g" * bool(self.points)
        return Step(
            title,
            why,
            formula + "\n" + rf"\sin\delta = \frac{{t}}{{R}} \sqrt{{\frac{{{spread}}}{{n(n-1)}}}}",
            worked + "\n" + rf"\sin\delta = \frac{{{figure(self._t)}}}{{{figure(self.R, 6)}}} \times "
            rf"\sqrt{{\frac{{{figure(self.squared_sines, 6)}{unseen}}}{{{self.n} \times {self.n - 1}}}}} = "
            rf"{figure(self._sine_of_margin)}, \quad \delta = {figure(self.margin)}",
        )

    def notes(self, inference: Inference, if_ungrouped: Callable[[], float]) -> Iterator[str]:
        yield from self.angles.notes
        if 0 < self.points <= COARSE and not self.is_stated:
            yield self._grouping_note(inference.pvalue, if_ungrouped)
        elif not self.points and self.counts.max() > 1:
            note = "Some values tie, yet they were taken as ungrouped. If they are grouped, give the number of points, "
            note += "such as " + Remedy(points=16) + "."
            are_alike = len(self.values) == 1
            yield Caveat(note, "all the values are equal, which ungrouped ones cannot be") if are_alike else note
        if self.points == 12 and self.period != 24 and self.n >= _MANY_BY_MONTH:
            yield _months_note(inference)

    def _grouping_note(self, pvalue: float, if_ungrouped: Callable[[], float]) -> str:
        note = (
            f"The values were taken as grouped on {self.points:,} equally spaced points, "
            f"{figure(self.period / self.points)} apart. If they were recorded more finely, give the number of points, "
            "or " + Remedy(points=0) + " for no grouping."
        )
        is_named_in_full = self.angles.is_compass and len(self.values) == self.points
        if len(self.values) > _FEW_DISTINCT or is_named_in_full or not if_ungrouped() <= 0.05 < pvalue:
            return note
        clause = f"this takes the values as grouped on {self.points:,} points, and finer recording would make p "
        if len(self.values) == 1:
            return Caveat(note, clause + "smaller")
        return Caveat(note, clause + f"smaller (with no grouping, {p_equals(if_ungrouped())})")


def _months_note(inference: Inference) -> str:
    note = (
        "If these 12 points are the calendar's months, their unequal lengths count as a departure from uniformity in "
        "a sample this large. chi_squared can take the lengths as its expected proportions."
    )
    if inference.pvalue <= 0.05 < inference.null.at_least(inference.statistic - _CALENDAR):
        return Caveat(note, "if the points are months, their unequal lengths could account for that")
    return note
