"""The probability of superiority, P(X > Y) with ties counting half, and a score interval for it and its like."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...core.ranks import MidRanks, Tally
from ...core.samples import Array
from ...core.steps import Step, Table, bracket, figure
from ...nulls.approximations import normal_quantile


@dataclass(frozen=True)
class ScoreInterval:
    """Wilson's score interval, extended from a proportion to any mean of comparisons that each score from 0 to 1.

    It holds each θ that is within z* standard errors of the estimate, the standard error being taken at θ. To reach
    θ, the data are mixed with values that lose every comparison, or that win every one. Below the estimate u, that
    gives the variance θ(SE²/u + (u − θ)/k), where one observation can move u by at most 1/k. For k trials that each
    score 0 or 1 this is θ(1 − θ)/k, which is Wilson's. It does not vanish when SE does.

    Like Wilson's, that stops short of 0 when one or two observations make up all of u. So the limit is lowered to the
    one found on the square-root scale, as for a Poisson count, where that is lower. The upper limit mirrors the lower.
    """

    estimate: float
    standard_error: float
    k: float
    confidence: float

    @property
    def z_star(self) -> float:
        return normal_quantile((1 - self.confidence) / 2)

    @property
    def limits(self) -> tuple[float, float, float]:
        """The confidence level and the two limits, as `Result.interval` holds them."""
        return self.confidence, self._lower_limit(self.estimate), 1 - self._lower_limit(1 - self.estimate)

    @property
    def correlation_limits(self) -> tuple[float, float, float]:
        """The same for 2θ − 1, which runs from −1 to 1."""
        confidence, low, high = self.limits
        return confidence, 2 * low - 1, 2 * high - 1

    def _terms(self, u: float) -> tuple[float, float]:
        a = self.z_star * self.standard_error / u
        return a, (a**2 + self.z_star**2 / self.k) / 2

    def _lower_limit(self, u: float) -> float:
        if u <= 0:
            return 0.0
        a, c = self._terms(u)
        return float(u * min(1 / (1 + c + math.hypot(a, c)), max(0, 1 - a / 2) ** 2))

    def step(self, correlation: str = "") -> Step:
        """`correlation` is the symbol of 2θ − 1, if that is the effect size."""
        _, low, high = self.limits
        worked = [*self._worked("L_1", self.estimate), *self._worked("L_2", 1 - self.estimate)]
        worked.append(rf"\theta \text{{ from }} L_1 = {figure(low)} \text{{ to }} 1 - L_2 = {figure(high)}")
        if correlation:
            ends = [rf"2 \times {figure(end, 5)} - 1 = {figure(2 * end - 1)}" for end in (low, high)]
            worked.append(rf"{correlation} \text{{ from }} {ends[0]} \text{{ to }} {ends[1]}")
        return Step(
            "Find the confidence interval",
            f"This score interval extends Wilson's for a proportion. At {figure(100 * self.confidence)}%, z* = "
            f"{figure(self.z_star)}. The term in k allows for extreme values that the data happened to miss, so the "
            "interval tends to be conservative. The second term of the minimum widens it near the ends of the range. "
            "Find L₁ with the estimate of θ as u, and L₂ with 1 minus that.",
            r"a = \frac{z^* SE}{u}, \quad c = \frac{a^2 + (z^*)^2/k}{2}" + "\n"
            r"L = \min\left(\frac{u}{1 + c + \sqrt{a^2 + c^2}},\ u \times \max(0,\ 1 - a/2)^2\right)",
            "\n".join(worked),
        )

    def _worked(self, limit: str, u: float) -> Iterator[str]:
        if u <= 0:
            yield rf"u = 0, \quad {limit} = 0"
            return
        a, c, SE, shown = (f"{value:.5g}" for value in (*self._terms(u), self.standard_error, u))
        z = figure(self.z_star, 5)
        yield (
            rf"a = \frac{{{z} \times {SE}}}{{{shown}}} = {a}, \quad "
            rf"c = \frac{{{bracket(a)}^2 + {z}^2/{figure(self.k)}}}{{2}} = {c}"
        )
        root = rf"\sqrt{{{bracket(a)}^2 + {bracket(c)}^2}}"
        score, square_root = rf"\frac{{{shown}}}{{1 + {c} + {root}}}", rf"{shown} \times \max(0,\ 1 - {a}/2)^2"
        yield rf"{limit} = \min\left({score},\ {square_root}\right) = {figure(self._lower_limit(u))}"


class Placements:
    """P is the proportion of y that each x beats, and Q the proportion of x that each y beats, in ascending order.

    `standard_error` is that of `superiority`, and does not assume H₀.
    """

    def __init__(self, P: Array, Q: Array) -> None:
        self.P, self.Q, self.m, self.n = P, Q, len(P), len(Q)
        self.superiority = float(P.mean())
        self.variance_x, self.variance_y = sample_variance(P), sample_variance(Q)
        self.standard_error = math.sqrt(self.variance_x / self.m + self.variance_y / self.n)

    @classmethod
    def of(cls, x: Array, y: Array) -> "Placements":
        return cls.ranked(Tally(x, y), len(x))

    @classmethod
    def ranked(cls, ranking: MidRanks, m: int) -> "Placements":
        """From a ranking of the two samples together, x's m values first."""
        from_x, from_y = ranking.frequencies(m)
        beaten_by_x = np.repeat(np.cumsum(from_y) - from_y / 2, from_x)
        beaten_by_y = np.repeat(np.cumsum(from_x) - from_x / 2, from_y)
        return cls(beaten_by_x / len(beaten_by_y), beaten_by_y / m)

    def interval(self, confidence: float) -> ScoreInterval:
        return ScoreInterval(self.superiority, self.standard_error, min(self.m, self.n), confidence)

    @property
    def worked_error(self) -> str:
        of_x, of_y = figure(self.variance_x, 6), figure(self.variance_y, 6)
        root = rf"\sqrt{{\frac{{{of_x}}}{{{self.m}}} + \frac{{{of_y}}}{{{self.n}}}}}"
        return f"{root} = {figure(self.standard_error, 6)}"

    def step(self, exceeds: str = "larger") -> Step:
        """`exceeds` says what it is to win a comparison."""
        return Step(
            "Find the standard error of the effect",
            f"The placement P of an x is the proportion of its pairs with a y in which it is {exceeds}, a tie counting "
            f"½. Q is the same for a y. The mean of P estimates θ, the probability that x is {exceeds}. "
            "The sample variances of P and Q give its standard error, without assuming H₀.",
            r"SE = \sqrt{\frac{s_P^2}{m} + \frac{s_Q^2}{n}}, \quad k = \min(m, n)",
            rf"\bar{{P}} = {figure(self.superiority, 5)}, \quad SE = {self.worked_error}, \quad "
            f"k = {min(self.m, self.n)}",
            Table(
                {"sample": np.repeat(["x", "y"], [self.m, self.n]), "placement": np.concatenate([self.P, self.Q])},
                "Each sample is in ascending order.",
                {"placement": figure},
            ),
        )


def beaten(values: Array, rivals: Array) -> Array:
    """How many of the rivals, which are in ascending order, each value is above. A tie counts ½."""
    return (rivals.searchsorted(values, "left") + rivals.searchsorted(values, "right")) / 2


def sample_variance(values: Array) -> float:
    """Exactly 0 for a single value, or for equal ones."""
    return float(values.var(ddof=1)) if values.min() < values.max() else 0.0
