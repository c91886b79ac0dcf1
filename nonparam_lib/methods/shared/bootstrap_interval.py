"""From the bootstrap distribution to a confidence interval: percentile, basic, BCa and bootstrap-t."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from ...core.errors import InputError
from ...core.messages import Remedy
from ...core.result import Values
from ...core.samples import Array
from ...core.steps import Step, Table, bracket, figure
from ...nulls.chance import Chance
from ...nulls.monte_carlo import Statistic, jackknife

INTERVALS = {"bca": "BCa", "percentile": "percentile", "basic": "basic", "t": "studentised"}
INNER_RESAMPLES = 25
# Stands for an infinite t*, from which no percentile could be interpolated.
_HUGE = 1e200


class BootstrapInterval:
    """`cuts` are the quantiles of `spread` at the two `levels`. `low` and `high` follow from them."""

    def __init__(self, v: Values, kind: str, confidence: float) -> None:
        self.v, self.kind, self.tail = v, kind, (1 - confidence) / 2
        self.levels = np.array([self.tail, 1 - self.tail])
        self.quantities: dict[str, Any] = {}
        # Replicates within rounding of the estimate count half.
        self.below = float(np.mean(v.replicates < v.estimate - v.noise))
        self.above = float(np.mean(v.replicates > v.estimate + v.noise))
        if kind == "bca":
            self.levels = self._bca_levels()
        self.spread = self._studentised() if kind == "t" else v.replicates
        self.cuts = tuple(np.quantile(self.spread, self.levels).tolist())
        self.low, self.high = self._limits()
        self.quantities["levels"] = tuple(self.levels.tolist())

    def _studentised(self) -> Array:
        v, distances = self.v, self.v.replicates - self.v.estimate
        without_error = np.sign(distances) * (np.abs(distances) > v.noise) * _HUGE
        t = np.divide(distances, v.errors, out=without_error, where=v.errors > v.noise)
        self.quantities |= {"t_replicates": np.where(np.abs(t) < _HUGE, t, np.copysign(np.inf, t)), "s": v.error}
        return t

    def _limits(self) -> tuple[float, ...]:
        if self.kind == "basic":
            return tuple(2 * self.v.estimate - cut for cut in self.cuts[::-1])
        if self.kind != "t":
            return self.cuts
        if max(map(abs, self.cuts)) > _HUGE**0.5:
            raise InputError(
                "Too many resamples have a standard error of 0, as happens with heavy ties or few values, so the "
                "bootstrap-t interval has no end. Use " + Remedy(interval="bca") + "."
            )
        return tuple(self.v.estimate - cut * self.v.error for cut in self.cuts[::-1])

    @cached_property
    def influences(self) -> Array:
        """How much each value moves the estimate, by the jackknife, as a proportion of the most that any does."""
        parts = []
        for without in jackknife(self.v.samples, self.v.statistic):
            without = without[np.isfinite(without)]
            if len(without) and np.ptp(without) > self.v.noise:
                parts.append((without.mean() - without) * (len(without) - 1) / len(without))
        moves = np.concatenate([np.zeros(1), *parts])
        return moves / (np.abs(moves).max() or 1)

    def _bca_levels(self) -> Array:
        least = 0.5 / len(self.v.replicates)
        z0 = float(special.ndtri(np.clip((1 + self.below - self.above) / 2, least, 1 - least)))
        u = self.influences
        a = float(np.sum(u**3) / (6 * np.sum(u**2) ** 1.5)) if u.any() else 0.0
        self.quantities |= {"z0": z0, "acceleration": a}
        z = z0 + special.ndtri(self.levels)
        return special.ndtr(z0 + z / np.maximum(1 - a * z, 1e-9))

    def steps(self) -> Iterator[Step]:
        return self._studentised_steps() if self.kind == "t" else self._percentile_steps()

    def _percentile_steps(self) -> Iterator[Step]:
        low, high, ends = figure(self.cuts[0], 6), figure(self.cuts[1], 6), self.levels
        if self.kind == "bca":
            yield self._bca_step()
        yield Step(
            "Find the percentiles",
            f"Put the T* in order, and find the values with {figure(100 * ends[0])}% and {figure(100 * ends[1])}% "
            "of them below.",
            worked=rf"T^*_{{\text{{low}}}} = {low}, \quad T^*_{{\text{{high}}}} = {high}",
        )
        if self.kind == "basic":
            t = bracket(figure(self.v.estimate, 6))
            yield Step(
                "Reflect them in the estimate",
                "If T* tends to overshoot T, then T probably overshot the truth, so the interval leans the other way.",
                r"2T - T^*_{\text{high}} \text{ to } 2T - T^*_{\text{low}}",
                rf"2 \times {t} - {bracket(high)} = {figure(self.low, 6)}, \quad "
                rf"2 \times {t} - {bracket(low)} = {figure(self.high, 6)}",
            )

    def _bca_step(self) -> Step:
        z0, a = self.quantities["z0"], self.quantities["acceleration"]
        proportion = (1 + self.below - self.above) / 2
        return Step(
            "Correct the percentiles for bias and skewness",
            f"A proportion {figure(proportion)} of the T* lies below T, ties counting half, and z₀ is the normal value "
            "with that area below it. The acceleration a comes from the jackknife: leave out each value in turn, and "
            "u is how far T then falls short of its mean over all those tries. With z₀ = a = 0 the percentiles would "
            f"be the plain ones, at z = ±{figure(-special.ndtri(self.tail))}.",
            r"a = \frac{\sum u^3}{6 (\sum u^2)^{3/2}}, \quad "
            r"\text{proportion below an end} = \Phi\left(z_0 + \frac{z_0 + z}{1 - a(z_0 + z)}\right)",
            rf"z_0 = {figure(z0)}, \quad a = {figure(round(a, 12))}, \quad "
            rf"\text{{proportions}} = {figure(self.levels[0])} \text{{ and }} {figure(self.levels[1])}",
        )

    def _studentised_steps(self) -> Iterator[Step]:
        v, (low, high) = self.v, (figure(cut, 6) for cut in self.cuts)
        if v.has_formula:
            how = "The standard error s of a mean is the standard deviation over √n. Two of them add in squares."
        else:
            how = (
                "This statistic has no formula for its standard error s. For the data it is the SE above. For a "
                f"resample, s* is the standard deviation of T over {INNER_RESAMPLES} resamples drawn from that one."
            )
        columns = {"T*": v.replicates[:8], "s*": v.errors[:8], "t*": self.quantities["t_replicates"][:8]}
        yield Step(
            "Studentise each resample",
            f"Measure each T* from T, in units of that resample's own standard error s*. {how}",
            r"t^* = \frac{T^* - T}{s^*}",
            f"s = {figure(v.error, 6)}",
            Table(columns, "The first few.", dict.fromkeys(columns, _finite_or_not)),
        )
        T, s, levels = figure(v.estimate, 6), figure(v.error, 6), [figure(100 * level) for level in self.levels]
        yield Step(
            "Use the percentiles of t* in place of Student's t",
            f"Put the t* in order, and find the values with {levels[0]}% and {levels[1]}% of them below. The higher "
            "gives the lower limit.",
            r"T - t^*_{\text{high}} s \text{ to } T - t^*_{\text{low}} s",
            rf"{T} - {bracket(high)} \times {s} = {figure(self.low, 6)}, \quad "
            rf"{T} - {bracket(low)} \times {s} = {figure(self.high, 6)}",
        )


def _finite_or_not(value: float) -> str:
    return figure(value) if np.isfinite(value) else "∞" if value > 0 else "−∞"


def errors_of_means(samples: list[Array]) -> Array:
    """The standard error of a mean, or of the difference of two, for each row."""
    return np.sqrt(sum(sample.var(axis=-1, ddof=1) / sample.shape[-1] for sample in samples))


def errors_by_resampling(resamples: list[Array], statistic: Statistic, chance: Chance) -> Array:
    """The standard error of each row's statistic, by a small bootstrap of that row."""
    rows = np.arange(len(resamples[0]))[:, None]
    inner = [
        statistic(*(x[rows, chance.picks(x.shape[1], x.shape[:2])] for x in resamples)) for _ in range(INNER_RESAMPLES)
    ]
    return np.ma.masked_invalid(inner).std(axis=0, ddof=1).filled(0)
