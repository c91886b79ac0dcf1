"""The hazard ratio of two samples: Cox's estimate, with Efron's rule for ties, and its score interval."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from ...core.result import Interval
from ...core.steps import Step, Table, figure, four_places, percent
from ...nulls.approximations import StudentT
from .censored import RiskSets

_WIDEST_LOG = 40.0


class HazardRatio:
    """If x's hazard is θ times y's, an event among a of x and b of y at risk is in x with probability aθ/(aθ + b).

    Only events with both samples at risk say anything. Tied events leave the risk set a part at a time.
    """

    def __init__(self, x: RiskSets, y: RiskSets, confidence: float) -> None:
        self.confidence, self._df = confidence, 2 * min(x.n, y.n) - 1
        self._critical = StudentT(self._df).quantile((1 - confidence) / 2)
        tied = (x.events + y.events) * ((x.at_risk > 0) & (y.at_risk > 0))
        rows = np.repeat(np.arange(len(tied)), tied)
        gone = (np.arange(len(rows)) - (tied.cumsum() - tied)[rows]) / tied[rows]
        self._odds = (x.at_risk[rows] - gone * x.events[rows]) / (y.at_risk[rows] - gone * y.events[rows])
        self.in_x, self.in_y = (int(sample.events[tied > 0].sum()) for sample in (x, y))

    def _moments(self, ratio: float) -> tuple[float, float]:
        """Observed minus expected events in x, and the variance."""
        odds = self._odds * ratio
        in_y = 1 / (1 + odds)
        # Counted in the sample that expects fewer, so that nothing is lost to rounding.
        excess = self.in_x - odds @ in_y if ratio < 1 else in_y.sum() - self.in_y
        return float(excess), float(odds @ in_y**2)

    def _z(self, ratio: float) -> float:
        excess, variance = self._moments(ratio)
        return excess / math.sqrt(variance)

    @cached_property
    def estimate(self) -> float:
        if not (self.in_x and self.in_y):
            return math.inf if self.in_x else 0.0
        return _first_ratio(lambda ratio: self._z(ratio) <= 0)

    @cached_property
    def interval(self) -> Interval:
        z = self._critical
        low = _first_ratio(lambda ratio: self._z(ratio) <= z) if self.in_x else 0.0
        high = _first_ratio(lambda ratio: self._z(ratio) <= -z) if self.in_y else math.inf
        return self.confidence, low, high

    def step(self, has_ties: bool) -> Step:
        ratios = {"lower limit": self.interval[1], "estimate": self.estimate, "upper limit": self.interval[2]}
        finite = {name: ratio for name, ratio in ratios.items() if 0 < ratio < math.inf}
        rows = [
            (name, ratio, self.in_x, self.in_x - excess, variance, self._z(ratio))
            for name, ratio in finite.items()
            for excess, variance in [self._moments(ratio)]
        ]
        why = (
            "If x's hazard is θ times y's, an event is in x with probability P. Over the events at which both samples "
            "were at risk, the estimate is the θ that makes E equal to O, as in Cox's model. The "
            f"{percent(self.confidence)} confidence interval holds each θ whose z is within "
            f"±{figure(self._critical)}: that is Student's t with {self._df:,} degrees of freedom, twice the smaller "
            "sample less 1, since the normal value is a little too small in small samples. They are found by trial."
        )
        if has_ties:
            why += " Of d tied events, each takes 1/d of their number out of each risk set in turn (Efron's rule)."
        if len(finite) < len(ratios):
            why += f" All those events were in {'x, so θ is infinite' if self.in_x else 'y, so θ is 0'}."
        formats = dict.fromkeys(("E", "V", "z"), four_places) | {"θ": figure}
        return Step(
            "Estimate the hazard ratio",
            why,
            r"P = \frac{r_x \theta}{r_x \theta + r_y}, \quad E = \sum P, \quad V = \sum P(1 - P), \quad "
            r"z = \frac{O - E}{\sqrt{V}}",
            table=Table.from_rows(("", "θ", "O", "E", "V", "z"), rows, formats=formats),
        )


def _first_ratio(holds: Callable[[float], bool]) -> float:
    low, high = -_WIDEST_LOG, _WIDEST_LOG
    for _ in range(44):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(math.exp(middle)) else (middle, high)
    return float(f"{math.exp((low + high) / 2):.10g}")
