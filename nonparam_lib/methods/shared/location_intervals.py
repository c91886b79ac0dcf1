"""Confidence intervals for a mean or a median, or for the difference of two, which need not have equal spreads."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy import special

from ...core.messages import Caveat
from ...core.result import Interval, Values
from ...core.samples import Array
from ...core.steps import Step, Table, bracket, figure, number, percent
from ...nulls.approximations import StudentT
from .statistics import median

_MOST_SKEWNESS, _MOST_IF_CLEARLY_SKEWED = 0.35, 0.1
_ENOUGH_TO_SHOW_A_TAIL = 100
_FEW_UNCOMMON = 5


class MeanInterval:
    """Student's interval, or Welch's for two samples, with the end on the side of the longer tail moved out.

    It is moved by the first term of the Cornish-Fisher expansion of t. Nothing is computed until it is read.
    """

    def __init__(self, samples: Sequence[Array], estimate: float, confidence: float) -> None:
        self.samples, self.estimate, self.confidence = samples, estimate, confidence

    @cached_property
    def _v(self) -> Values | None:
        n = np.array([len(sample) for sample in self.samples], dtype=float)
        if n.min() < 2 or not (unit := max(map(np.ptp, self.samples))):
            return None
        # In units of the range, squares and cubes can neither overflow nor vanish.
        centred = [(sample - sample.mean()) / unit for sample in self.samples]
        parts = np.array([each @ each for each in centred]) / (n * (n - 1))
        thirds = np.array([np.sum(each**3) for each in centred]) / (n * (n - 1) * np.maximum(n - 2, 1))
        v = Values(n=n, errors=unit * np.sqrt(parts), SE=unit * math.sqrt(parts.sum()))
        v.signs, v.thirds = np.array([1, -1][: len(n)]), thirds / parts.sum() ** 1.5
        v.df, v.g = parts.sum() ** 2 / np.sum(parts**2 / (n - 1)), round(float(v.signs @ v.thirds), 12)
        v.t_star = StudentT(v.df).quantile((1 - self.confidence) / 2)
        v.extra = abs(v.g) * (2 * v.t_star**2 + 1) / 6
        v.below, v.above = v.t_star + v.extra * (v.g < 0), v.t_star + v.extra * (v.g > 0)
        return v

    def limits(self) -> Interval | None:
        if (v := self._v) is None:
            return None
        return (self.confidence, self.estimate - v.below * v.SE, self.estimate + v.above * v.SE)

    def notes(self) -> Iterator[str]:
        if (v := self._v) is None:
            yield "There is no confidence interval, because the data do not show how much the values vary."
        elif any(map(_is_nearly_constant, self.samples)):
            yield Caveat(
                "Most or all of the values in a sample are equal, so it shows little of how its population varies. "
                "The confidence interval may miss more often than it says.",
                "most or all of the values in a sample are equal, so the confidence interval may be too narrow",
            )
        elif max(abs(v.g), _skewness_if_alike(v)) > _MOST_SKEWNESS or _may_hide_a_tail(v):
            yield Caveat(
                "The data are skewed, and a sample of this size shows too little of the long tail. The confidence "
                "interval may miss more often than it says.",
                "the data are skewed, so at this size the confidence interval may be too narrow",
            )

    def steps(self) -> Iterator[Step]:
        if (v := self._v) is None or (limits := self.limits()) is None:
            return
        is_two = len(self.samples) == 2
        root = " + ".join(f"{bracket(figure(error, 6))}^2" for error in v.errors)
        SE, g, t, estimate = figure(v.SE, 6), figure(abs(v.g)), figure(v.t_star), figure(self.estimate, 6)
        columns = {"n": v.n, "s/√n": v.errors, "Σ(value − mean)³ / (n(n−1)(n−2) SE³)": v.thirds}
        yield Step(
            "Find the confidence interval",
            f"It is {'Welch' if is_two else 'Student'}'s {percent(self.confidence)} t interval, with "
            f"{figure(round(v.df, 2))} degrees of freedom, and it does not come from the permutations. The skewness "
            f"g of the estimate is the last column{', x less y' * is_two}: {figure(v.g)}. The limit on the side of "
            "the longer tail goes a further c standard errors out.",
            r"SE = \sqrt{\sum s^2/n}, \quad c = |g| \frac{2(t^*)^2 + 1}{6}, \quad \text{estimate} \pm t^* SE",
            rf"SE = \sqrt{{{root}}} = {SE}, \quad t^* = {t}, \quad "
            rf"c = {g} \times \frac{{2 \times {t}^2 + 1}}{{6}} = {figure(v.extra)}"
            "\n"
            rf"{estimate} - {figure(v.below, 7)} \times {SE} = {figure(limits[1], 6)}, \quad "
            rf"{estimate} + {figure(v.above, 7)} \times {SE} = {figure(limits[2], 6)}",
            Table(({"sample": "xy"} if is_two else {}) | columns, formats=dict.fromkeys(columns, figure)),
        )


def _is_nearly_constant(sample: Array) -> bool:
    uncommon = len(sample) - np.unique(sample, return_counts=True)[1].max()
    return bool(uncommon < min(_FEW_UNCOMMON, len(sample) / 3))


def _skewness_if_alike(v: Values) -> float:
    """That of the estimate, if a smaller sample has the shape of the larger, which shows its tail better."""
    larger, weights = v.n.argmax(), (v.errors / v.SE) ** 3 / np.sqrt(v.n)
    if v.n.min() == v.n.max() or weights[larger] < 1e-100:
        return 0.0
    return abs(float(v.thirds[larger] / weights[larger] * (v.signs @ weights)))


def _may_hide_a_tail(v: Values) -> bool:
    """The samples that miss are those that understate their skewness, so less of it is enough once it is beyond doubt.

    It cancels in the difference of two samples that have like sizes and spreads.
    """
    weights = (v.errors / v.SE) ** 3 / np.sqrt(v.n)
    if v.n.min() >= _ENOUGH_TO_SHOW_A_TAIL or weights.min() < 1e-100:
        return False
    skewness, standard_error = abs(np.average(v.thirds / weights, weights=v.n)), math.sqrt(6 / v.n.sum())
    return bool(skewness > 2 * standard_error and skewness * abs(v.signs @ weights) > _MOST_IF_CLEARLY_SKEWED)


class MedianInterval:
    """Each median gets the interval of the sign test. For two, the distances to the limits are added in squares."""

    def __init__(self, samples: Sequence[Array], estimate: float, confidence: float) -> None:
        self.samples, self.estimate, self.confidence = samples, estimate, confidence

    @cached_property
    def _v(self) -> Values | None:
        cuts = [_number_to_cut(len(sample), (1 - self.confidence) / 2) for sample in self.samples]
        if min(cuts) < 0:
            return None
        ends = np.array([np.sort(sample)[[k, -1 - k]] for sample, k in zip(self.samples, cuts, strict=True)])
        medians = np.array([median(sample) for sample in self.samples])
        reaches = np.abs(ends - medians[:, None])
        # The lower limit of x − y takes the upper limit of y.
        down, up = np.array([reaches[0], *reaches[1:, ::-1]]).T
        low, high = ends[0] if len(cuts) == 1 else self.estimate + np.array([-math.hypot(*down), math.hypot(*up)])
        return Values(cuts=cuts, ends=ends, medians=medians, down=down, up=up, low=low, high=high)

    def limits(self) -> Interval | None:
        v = self._v
        return (self.confidence, v.low, v.high) if v and v.low < v.high else None

    def notes(self) -> Iterator[str]:
        if self._v is None:
            yield f"There are too few values for a {percent(self.confidence)} confidence interval for a median."
        elif self.limits() is None:
            yield "There is no confidence interval, because ties make its two limits equal."

    def steps(self) -> Iterator[Step]:
        if (v := self._v) is None or self.limits() is None:
            return
        why = (
            "Leave out k values from each end of a sample, where k is the largest count of + signs that the sign test "
            f"rejects at {percent(1 - self.confidence)}. What is left runs from L to U, a confidence interval for its "
            "median."
        )
        columns = {"k": v.cuts, "L": v.ends[:, 0], "median": v.medians, "U": v.ends[:, 1]}
        formula, worked = "", rf"L = {number(v.low)}, \quad U = {number(v.high)}"
        if len(self.samples) == 2:
            why += " For the difference, add the squares of the distances from each median M to its limits."
            columns = {"sample": "xy"} | columns
            formula = r"T - \sqrt{(M_x - L_x)^2 + (U_y - M_y)^2} \text{ to } T + \sqrt{(U_x - M_x)^2 + (M_y - L_y)^2}"
            down, up = (" + ".join(f"{bracket(figure(each, 6))}^2" for each in side) for side in (v.down, v.up))
            T = figure(self.estimate, 6)
            worked = rf"{T} - \sqrt{{{down}}} = {figure(v.low, 6)}, \quad {T} + \sqrt{{{up}}} = {figure(v.high, 6)}"
        yield Step("Find the confidence interval", why, formula, worked, Table(columns))


def _number_to_cut(n: int, tail: float) -> int:
    """The largest k with P(Binomial(n, ½) ≤ k) ≤ tail, or −1 if there is none."""
    return bisect_right(range(n), tail * (1 + 1e-12), key=lambda k: special.bdtr(k, n, 0.5)) - 1
