"""The permutation test of association, which permutes the pairings of x with y."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...checks import screened
from ...core.errors import InputError
from ...core.messages import Caveat
from ...core.ranks import MidRanks
from ...core.result import Hypotheses
from ...core.rounding import subtract
from ...core.samples import Array, Data, Samples, counted
from ...core.steps import Step, Table, figure
from ...nulls.correlation import Pairings, Pearson
from ...nulls.large_permutations import LargePearson, is_slow_to_draw
from ...nulls.ties import TieGroups
from .association import series_caveats
from .correlation_interval import CorrelationInterval
from .jackknifed_correlations import pearson_without_each
from .statistics import WORK_PER_CALL, OwnFunction, as_floats, finite

_MOST_KURTOSIS = 5
_ENOUGH_FOR_ANY_SHAPE = 1000
_WAYS = "lower", "higher"


class PermutedPairings:
    """The data, statistic and report for the caller's function of x and y, or for Pearson's r if `own` is None."""

    def __init__(self, x: Data, y: Data | None, own: OwnFunction | None, missing: str, confidence: float) -> None:
        if y is None:
            raise InputError("Permuting the pairings needs y, the second value of each pair. Pass y.")
        self.samples = screened(Samples.in_pairs(x, y, missing, "arithmetic", one_scale=False))
        self.own, self.n = own, len(self.samples.arrays[0])
        self.rankings = MidRanks(self.samples.arrays[0]), MidRanks(self.samples.arrays[1])
        for name, ranking in zip("xy", self.rankings, strict=True):
            if len(ranking.starts) == 1:
                raise InputError(f"All the values of {name} are equal, so every pairing is the same. Check the data.")
        self.a, self.b = map(_standardised, self.samples.arrays)
        self.r = float(np.clip(self.a @ self.b, -1, 1)) if abs(self.a @ self.b) > 1e-14 else 0.0
        self.T, self.symbol = (self._own_value(own), "T") if own else (self.r, "r")
        self.is_pearson = not own or abs(self.T - self.r) < 1e-9 < abs(self.r) < 1 - 1e-9
        without_each = partial(pearson_without_each, self.a, self.b)
        self._interval = CorrelationInterval("r", self.r, self.rankings, without_each, self._variance, confidence)

    def _own_value(self, own: OwnFunction) -> float:
        x, y = map(as_floats, self.samples.arrays)
        if not own.keeps_value([x, y], [np.roll(x, 1), np.roll(y, 1)]):
            raise InputError("statistic depends on the order of the pairs, which this method does not keep.")
        return float(own(x, y))

    def _variance(self) -> tuple[float, str]:
        return 1 / (self.n - 3), rf"v = \frac{{1}}{{n-3}} = \frac{{1}}{{{self.n - 3}}}"

    def model(self) -> Pairings:
        columns = map(as_floats, self.samples.arrays) if self.own else (self.a, self.b)
        x, y = (
            TieGroups(np.minimum.reduceat(values[ranking.order], ranking.starts), ranking.tie_sizes)
            for values, ranking in zip(columns, self.rankings, strict=True)
        )
        if (own := self.own) is None:
            plain = Pearson(x, y)
            return LargePearson(plain) if is_slow_to_draw(plain) else plain
        return Pairings(x, y, lambda x, y: finite(own(x, y)), WORK_PER_CALL + 30 * self.n)

    @property
    def measure(self) -> str:
        return self.own.title if self.own else "Pearson's correlation"

    @property
    def quantities(self) -> dict[str, Any]:
        x, y = self.samples.arrays
        return {"x": x, "y": y, "n": self.n, "n_missing": self.samples.dropped}

    def report(self, alternative: str, lean: float) -> dict[str, Any]:
        """The parts of the Result."""
        if self.is_pearson:
            less, greater = (f"{{x}} and {{y}} are {sign} correlated" for sign in ("negatively", "positively"))
            effect = {"effect_size": self.T, "effect_name": "r", "interval": self._interval.limits, "null_effect": 0}
        else:
            effect = {}
            less, greater = (
                f"{{x}} and {{y}} are associated, T being {way} than chance would make it" for way in _WAYS
            )
        claims = {"less": less, "greater": greater, "either": "{x} and {y} are associated"}
        hypotheses = Hypotheses.directed(alternative, lean, null="{x} and {y} are independent", **claims)
        return {"hypotheses": hypotheses, "sizes": counted(self.n, "pair")} | effect

    def notes(self) -> Iterator[str]:
        yield from self.samples.notes
        yield from series_caveats(*self.rankings, self.samples.scales)
        if self.is_pearson and self._interval.limits():
            yield from list(self._interval.caveats()) or self._shape_caveats()

    def _shape_caveats(self) -> Iterator[str]:
        """A pair can be extreme in x, in y, or only in its distance from the line."""
        a, b = self.a, self.b
        if self.n >= _ENOUGH_FOR_ANY_SHAPE:
            return
        if max(map(_kurtosis, (a, b, _residuals(a, b), _residuals(b, a)))) > _MOST_KURTOSIS:
            yield Caveat(
                "A few extreme values weigh heavily on Pearson's r, so its confidence interval may miss more often "
                "than it says. spearman is not swayed by them.",
                "a few extreme values weigh heavily on r, so its confidence interval may be too narrow",
            )
        elif max(_curvature(a, b), _curvature(b, a)) > max(0.3, 2.5 / math.sqrt(self.n)):
            yield Caveat(
                "The relation seems curved, and Pearson's r measures only its straight part. The confidence interval "
                "may then miss more often than it says. Plot the data.",
                "the relation seems curved, so the confidence interval for r may be too narrow",
            )

    def steps(self) -> Iterator[Step]:
        x, y = self.samples.arrays
        yield Step(
            "Set the pairings free",
            "Under H₀ any y could as well have gone with any x. So keep the two columns, and permute one of them.",
            table=Table({"x": x, "y": y}) if self.own else None,
        )
        why = (
            f"{self.symbol} is {'the ' * bool(self.own)}{self.measure}. Every other pairing is scored in the same way."
        )
        if self.own:
            yield Step("Work out the statistic", why, r"T = f(x, y)", f"T = {figure(self.T)}")
            return
        columns = {"a": self.a, "b": self.b, "ab": self.a * self.b}
        yield Step(
            "Work out the statistic",
            why,
            r"a = \frac{x - \bar{x}}{\sqrt{\sum (x - \bar{x})^2}}, \quad "
            r"b = \frac{y - \bar{y}}{\sqrt{\sum (y - \bar{y})^2}}, \quad r = \sum a_i b_i",
            f"r = {figure(self.r)}",
            Table({"x": x, "y": y} | columns, formats=dict.fromkeys(columns, figure)),
        )

    def interval_steps(self) -> Iterator[Step]:
        return self._interval.steps() if self.is_pearson else iter(())


def _residuals(values: Array, predictor: Array) -> Array:
    """About the least-squares line, and standardised as the predictor is. All 0 if the line fits but for rounding."""
    residuals = values - values.mean() - (values @ predictor) * predictor
    length = math.sqrt(residuals @ residuals)
    return residuals / length if length > 1e-9 else np.zeros(len(values))


def _kurtosis(standardised: Array) -> float:
    return len(standardised) * float(np.sum(standardised**4))


def _curvature(a: Array, b: Array) -> float:
    """The size of the partial correlation of b with a², given a."""
    return abs(float(_residuals(b, a) @ _residuals(a**2, a)))


def _standardised(values: Array) -> Array:
    """With a sum of 0, and a sum of squares of 1."""
    moved = as_floats(subtract(values, values.min())[0])
    centred = moved / moved.max() - np.mean(moved / moved.max())
    return centred / np.sqrt(centred @ centred)
