"""The confidence interval for a correlation: Fisher's z, widened wherever the jackknife finds that it must be."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from ...core.messages import Caveat
from ...core.ranks import MidRanks
from ...core.result import Interval, Values
from ...core.samples import Array, counted
from ...core.steps import Step, Table, bracket, figure, percent
from ...nulls.approximations import StudentT, normal_quantile

FEWEST_PAIRS = 5
_FEW_UNCOMMON, _FEW_UNCOMMON_IN_BOTH = 5, 3
_SIZES_AT_RISK_FROM_OUTLIERS = range(25, 200)
# As a proportion of the jackknife's variance.
_MOST_FROM_THREE_PAIRS = 0.7


class CorrelationInterval:
    """Nothing is computed until it is read.

    `without_each` gives the correlation with each pair left out. `usual_variance` gives the textbook variance of its
    Fisher's z, and a line of LaTeX that works it out as v. `symbol` is LaTeX too.
    """

    def __init__(
        self,
        symbol: str,
        r: float,
        rankings: tuple[MidRanks, MidRanks],
        without_each: Callable[[], Array],
        usual_variance: Callable[[], tuple[float, str]],
        confidence: float,
    ) -> None:
        self.symbol, self.r, self.rankings, self.confidence = symbol, r, rankings, confidence
        self._without_each, self._usual_variance = without_each, usual_variance
        self.n, self.tail = len(rankings[0].order), (1 - confidence) / 2

    @cached_property
    def _v(self) -> Values:
        """The limits are those of |r|: `inner` is toward 0, and `outer` away from it."""
        n, size, without = self.n, abs(self.r), self._without_each()
        v = Values(without=without, SE=math.sqrt((n - 1) * without.var()), is_perfect=size > 1 - 1e-12)
        v.shortfall = max(0.0, (n - 1) * (self.r - without.mean()) * np.sign(self.r))
        v.z_star, v.t_star = normal_quantile(self.tail), StudentT(n - 2).quantile(self.tail)
        v.low = v.high = size
        if not v.is_perfect:
            v.variance, v.variance_line = self._usual_variance()
            v.margin = max(v.z_star * math.sqrt(v.variance), v.t_star * v.SE / (1 - size**2))
            v.low, v.high = (math.tanh(math.atanh(size) + side * v.margin) for side in (-1, 1))
        v.m = min(map(_n_uncommon, self.rankings))
        v.unseen = 1 - self.tail ** (1 / v.m)
        v.inner = max(-1.0, size - math.hypot(size - v.low, v.unseen * size))
        v.outer = min(1.0, v.high + v.shortfall)
        return v

    def limits(self) -> Interval | None:
        if self.n < FEWEST_PAIRS:
            return None
        inner, outer = self._v.inner, self._v.outer
        return (self.confidence, inner, outer) if self.r >= 0 else (self.confidence, -outer, -inner)

    def caveats(self) -> Iterator[str]:
        """Rare events: the correlation then rests on a few pairs, and the jackknife on fewer still."""
        if self.n < FEWEST_PAIRS:
            return
        fewer, more = sorted(map(_n_uncommon, self.rankings))
        if fewer < min(_FEW_UNCOMMON, self.n / 3):
            few = f"all but {fewer} of one variable's values are equal"
        elif more < self.n / 3 and (both := _n_uncommon_in_both(*self.rankings)) < _FEW_UNCOMMON_IN_BOTH:
            pairs = f"only {counted(both, 'pair')}" if both else "no pair"
            few = f"{pairs} differed from the mode in both variables"
        else:
            return
        yield Caveat(
            f"Here {few}, so the confidence interval may miss more often than it says. The p-value allows for that.",
            f"{few}, so the confidence interval may be too narrow",
        )

    def rank_caveats(self) -> list[str]:
        """Those for a rank correlation: on rare events, or else on outliers."""
        return list(self.caveats()) or list(self._outlier_caveats())

    def _outlier_caveats(self) -> Iterator[str]:
        """With fewer pairs the allowance for unseen ones is wide enough. With more, the outliers are well counted."""
        if self.n not in _SIZES_AT_RISK_FROM_OUTLIERS or self._v.is_perfect:
            return
        squares = np.sort((self._v.without - self._v.without.mean()) ** 2)
        if squares[-3:].sum() > _MOST_FROM_THREE_PAIRS * squares.sum():
            yield Caveat(
                "A few pairs lie far from the trend of the rest, and the correlation depends on how common such pairs "
                "are. So the confidence interval may miss more often than it says. The p-value is not affected.",
                "a few pairs lie far from the trend, so the confidence interval may be too narrow",
            )

    def steps(self) -> Iterator[Step]:
        if self.n >= FEWEST_PAIRS:
            yield from () if self._v.is_perfect else (self._jackknife_step(), self._fisher_step())
            yield self._widening_step()

    def _jackknife_step(self) -> Step:
        v, r, n = self._v, self.symbol, self.n
        x, y = (ranking.values for ranking in self.rankings)
        mean, squares = figure(v.without.mean(), 6), figure(n * v.without.var(), 6)
        return Step(
            "Find the standard error by the jackknife",
            "Leave out each pair in turn, and work out the correlation of the rest. Q is the sum of the squared "
            "distances of those values from their mean, M. This standard error does not assume H₀.",
            r"SE = \sqrt{\frac{n-1}{n} Q}, \quad " + rf"\text{{bias}} = (n-1)(M - {r})",
            rf"M = {mean}, \quad SE = \sqrt{{\frac{{{n - 1}}}{{{n}}} \times {squares}}} = {figure(v.SE, 5)}, \quad "
            rf"\text{{bias}} = {figure(round((n - 1) * (v.without.mean() - self.r), 8))}",
            Table({"x": x, "y": y, "without this pair": v.without}, formats={"without this pair": figure}),
        )

    def _fisher_step(self) -> Step:
        v, r, size = self._v, self.symbol, figure(abs(self.r), 6)
        usual = rf"{figure(v.z_star)} \sqrt{{{figure(v.variance, 5)}}}"
        jackknifed = rf"\frac{{{figure(v.t_star)} \times {figure(v.SE, 5)}}}{{{figure(1 - self.r**2, 6)}}}"
        z, h = figure(math.atanh(abs(self.r))), figure(v.margin)
        return Step(
            "Find limits on the scale of Fisher's z",
            f"Fisher's z is nearer to normal than the correlation is. Its margin of error h at "
            f"{percent(self.confidence)} is the larger of two: one from its usual variance v, and one from the "
            f"jackknife, with Student's t on {self.n - 2:,} degrees of freedom.",
            rf"z = \tanh^{{-1}} |{r}|, \quad h = \max\left(z^* \sqrt{{v}},\ \frac{{t^* SE}}{{1 - {r}^2}}\right), "
            r"\quad L = \tanh(z - h), \quad U = \tanh(z + h)",
            f"{v.variance_line} = {figure(v.variance, 5)}\n"
            rf"z = \tanh^{{-1}}({size}) = {z}, \quad h = \max({usual},\ {jackknifed}) = {h}"
            "\n"
            rf"L = \tanh({z} - {h}) = {figure(v.low)}, \quad U = \tanh({z} + {h}) = {figure(v.high)}",
        )

    def _widening_step(self) -> Step:
        v, r, size = self._v, f"|{self.symbol}|", figure(abs(self.r))
        why = "A perfect correlation has no Fisher's z, so start from L = U = 1. " if v.is_perfect else ""
        why += (
            f"A proportion e of the population could be missing from m = {v.m:,} draws, where m counts the values "
            "outside the largest tie group. If x and y are unrelated there, the correlation is weaker, so we lower L. "
            "If the jackknife finds a bias toward 0, we raise U by its size, b. The limits stop at ±1."
        )
        why += " Our correlation is negative, so change both signs." if self.r < 0 else ""
        e = figure(v.unseen)
        root = rf"\sqrt{{({size} - {bracket(figure(v.low))})^2 + ({e} \times {size})^2}}"
        return Step(
            "Widen them into the confidence interval",
            why,
            rf"e = 1 - (\alpha/2)^{{1/m}}, \quad {r} - \sqrt{{({r} - L)^2 + (e {r})^2}} \text{{ to }} U + b",
            rf"e = 1 - {figure(self.tail)}^{{1/{v.m}}} = {e}"
            "\n"
            rf"\max(-1,\ {size} - {root}) = {figure(v.inner)}, \quad "
            rf"\min(1,\ {figure(v.high)} + {figure(round(v.shortfall, 8))}) = {figure(v.outer)}",
        )


def _n_uncommon(ranking: MidRanks) -> int:
    return len(ranking.order) - int(ranking.tie_sizes.max())


def _n_uncommon_in_both(by_x: MidRanks, by_y: MidRanks) -> int:
    x, y = (ranking.codes != ranking.tie_sizes.argmax() for ranking in (by_x, by_y))
    return int(np.count_nonzero(x & y))
