"""A confidence interval between two order statistics, as in the Hodges-Lehmann and Theil-Sen estimates."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...core.messages import Caveat, Remedy
from ...core.result import Estimate
from ...core.rounding import part_way
from ...core.samples import Array
from ...core.samples.checked import Scale
from ...core.steps import Step, Table, figure, number, probability
from ...nulls.approximations import Normal, normal_quantile
from ...nulls.model import Model
from .inference import use_exact

TIES_NOTE = "The data have ties. The confidence interval, with its ends included, covers at least as often as stated."


def sample_quantile(ordered: Array, q: float) -> Any:
    """The value at place 1 + q(n − 1) among n in ascending order, as in NumPy and R."""
    place = quantile_place(len(ordered), q)
    return part_way(ordered[math.floor(place) - 1], ordered[math.ceil(place) - 1], place % 1)


def quantile_place(n: int, q: float) -> float:
    return round(1 + q * (n - 1), 9)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _CodedEstimate(Estimate):
    """A date or a category. Its figures count from an origin, and its sentence has them as the data were given."""

    shown: tuple[str, ...]

    def _claim(self, x: str = "x", y: str = "y") -> str:
        (estimate, low, high), subject = self.shown, self.subject.format(x=x, y=y)
        level = f"{'' if self.method == 'exact' else 'about '}{100 * self.achieved:.{self._decimals}f}%"
        figures = f"{estimate}, with {level} confidence interval {low} to {high}"
        return f"The {self.name or self.title} of {subject} is {figures}{self.aside}"


def estimate_on(scale: Scale | None, **fields: Any) -> Estimate:
    """The estimate of a point on this scale, or with None, of a difference."""
    if scale is None or not scale.is_coded:
        return Estimate(**fields)
    return _CodedEstimate(shown=tuple(scale.shown(fields[name]) for name in ("estimate", "low", "high")), **fields)


def single_value_caveats(low: Any, high: Any) -> Iterator[str]:
    if low == high:
        yield Caveat(
            "Ties make the confidence interval a single value. That shows how coarse the scale is, or how common one "
            "value is, and not that the estimate is precise.",
            "the interval is a single value only because of ties",
        )


class OrderStatisticInterval:
    """Leaves out k at each end of `count` ordered values.

    `model` is the null distribution of how many of them lie below the truth. It has the given `variance`.
    """

    def __init__(self, model: Model, symbol: str, count: int, variance: float, confidence: float, method: str) -> None:
        self.symbol, self.count, self.variance, self.confidence = symbol, count, variance, confidence
        self.tail, self.is_exact = (1 - confidence) / 2, use_exact(model, method, Remedy(method="normal"))
        self.null = model.exact() if self.is_exact else Normal(count / 2, variance, 0.5)
        self.null.symbol = symbol
        self.z_star = normal_quantile(self.tail)
        self.large_sample_k = count / 2 - 0.5 - self.z_star * math.sqrt(variance)
        wanted = self.null.critical_values(self.tail, "less").lower if self.is_exact else self.large_sample_k
        self.k, self.is_reached = max(0, math.floor((wanted or 0) + 1e-9)), wanted is not None and wanted >= 0
        self.achieved = max(0.0, 1 - 2 * self.null.at_most(self.k))

    @property
    def fields(self) -> dict[str, Any]:
        """The parts of an Estimate that come from here."""
        shared = {name: getattr(self, name) for name in ("k", "achieved", "confidence", "null")}
        return shared | {"method": "exact" if self.is_exact else "normal"}

    @property
    def quantities(self) -> dict[str, Any]:
        return {"M": self.count, "k": self.k, "z_star": self.z_star, "k_large_sample": self.large_sample_k}

    def notes(self, has_ties: bool) -> Iterator[str]:
        if not self.is_reached:
            places = 1 if self.achieved < 0.999 else 4
            yield (
                f"{figure(100 * self.confidence)}% is out of reach with so few values. "
                f"This is the widest interval, and its confidence level is {100 * self.achieved:.{places}f}%."
            )
        if has_ties:
            yield TIES_NOTE

    def median_step(self, ordered: Any, estimate: float) -> Step:
        count, k = self.count, self.k
        marks = {k + 1: "lower end", count - k: "upper end"}
        for middle in {(count + 1) // 2, count // 2 + 1}:
            marks[middle] = ", ".join(filter(None, [marks.get(middle), "middle"]))
        positions = range(1, count + 1) if count <= 40 else sorted({1, max(k, 1), *marks, count})
        return Step(
            "Put them in order, and take the median",
            f"Each of the M = {count:,} is an estimate by itself. We take their median.",
            r"\text{estimate} = \text{median of } \Delta_{(1)} \le \cdots \le \Delta_{(M)}",
            rf"\text{{estimate}} = {number(estimate)}",
            Table.from_rows(
                ("position", "Δ", "role"),
                [(position, ordered[position - 1], marks.get(position)) for position in positions],
                caption="" if count <= 40 else "Only the positions that matter are shown.",
                most_rows=None,
            ),
        )

    def k_step(self, variance_formula: str, about: str = "", ties: str = "without ties") -> Step:
        symbol, k, title = self.symbol, self.k, "Find k, the number to cut from each end"
        if self.is_exact:
            return Step(
                title,
                f"{about}k is the largest value whose lower tail, in the null distribution of {symbol} {ties}, is at "
                f"most half of 1 − {figure(self.confidence)}. If there is none, k is 0.",
                rf"P({symbol} \le k) \le {figure(self.tail)}",
                rf"P({symbol} \le {k}) = {probability(self.null.at_most(k))}, \quad "
                rf"P({symbol} \le {k + 1}) = {probability(self.null.at_most(k + 1))}, \quad k = {k}",
            )
        return Step(
            title,
            f"{about}In large samples {symbol} is close to normal. Rounding k down, to no less than 0, errs on "
            "the side of a wider interval.",
            rf"k = \frac{{M}}{{2}} - 0.5 - z^* \sqrt{{{variance_formula}}}",
            rf"{figure(self.count / 2)} - 0.5 - {figure(self.z_star)} \sqrt{{{figure(self.variance)}}} = "
            rf"{figure(self.large_sample_k)}, \quad k = {k}",
        )

    def interval_step(self, low: float, high: float) -> Step:
        return Step(
            "Read off the confidence interval",
            "k is a whole number, so the true confidence level is seldom exactly the one asked for.",
            rf"\Delta_{{(k+1)}} \text{{ to }} \Delta_{{(M-k)}}, \quad "
            rf"\text{{confidence level}} = 1 - 2P({self.symbol} \le k)",
            rf"\Delta_{{({self.k + 1})}} = {number(low)}, \quad \Delta_{{({self.count - self.k})}} = {number(high)}, "
            rf"\quad \text{{confidence level}} = {probability(self.achieved)}",
        )
