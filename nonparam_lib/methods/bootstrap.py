"""The bootstrap: a standard error and an interval for any statistic."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, Literal

import numpy as np
from scipy import special

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError, LimitError
from ..core.messages import Caveat, Remedy
from ..core.options import Missing, check_choice, check_count, check_level
from ..core.ranks import MidRanks
from ..core.result import Estimate, Quantities, Sketch, Values
from ..core.rounding import NOISE, subtract, tidy
from ..core.samples import Array, Data, Samples, counted
from ..core.steps import Step, Table, bracket, figure, number
from ..nulls.chance import Chance
from ..nulls.distribution import Rounded
from ..nulls.monte_carlo import MOST_RESAMPLES, Statistic, batches, jackknife
from .shared.differences import check_paired
from .shared.inference import RESAMPLES
from .shared.statistics import OwnFunction, as_floats, check_statistic, median


def recipe(x: Any, statistic: Any = np.median, B: int = 9999, seed: int = 0) -> tuple[float, float, float, float]:
    """Resample B times, with replacement, and see how much the statistic varies."""
    x = np.sort(x)  # so that a seed gives one answer, whatever order the data came in
    n, chance = len(x), Chance(seed)
    estimate = statistic(x)
    replicates = [statistic(x[chance.picks(n, n)]) for _ in range(B)]
    SE = np.std(replicates, ddof=1)
    low, high = np.quantile(replicates, [0.025, 0.975])  # the 95% percentile interval
    return estimate, SE, low, high


MOST_DRAWN = 2e10


@documented
def bootstrap(
    x: Data,
    y: Data | None = None,
    statistic: Literal["median", "mean", "sd"] | Callable[..., float] = "median",
    paired: bool = False,
    interval: Literal["bca", "percentile", "basic"] = "bca",
    confidence: float = 0.95,
    *,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Estimate:
    """Estimate a statistic, with its standard error and an approximate confidence interval, by resampling.

    The bootstrap draws new samples from the data, with replacement, and sees how much the statistic varies.

    Parameters
    ----------
    x : array_like
        The first sample of numbers, or the only one.
    y : array_like, optional
        The second sample, or with paired=True the second value of each pair.
    statistic : {"median", "mean", "sd"} or callable, default "median"
        What to estimate. For two samples a function f of one sample gives f(x) − f(y), and for pairs f(x − y). A
        function of x and y is given both, with pairs resampled together.
    interval : {"bca", "percentile", "basic"}, default "bca"
        How to make the confidence interval. "percentile" cuts the tails off the bootstrap distribution. "bca" moves
        those cuts to allow for bias and skewness. "basic" reflects them about the estimate.
    resamples : int, default 9999
        How many resamples to draw.
    seed : int, optional
        Makes the resamples repeatable. Without it a seed is drawn, and kept in `quantities`.

    Returns
    -------
    Estimate
        It has `estimate`, `standard_error`, `low` and `high`. `quantities["replicates"]` is the bootstrap
        distribution.

    Notes
    -----
    The bootstrap assumes independent values, or pairs, and a sample large enough to stand in for the population. In
    small or skewed samples the interval covers less often than it says. It fails for a minimum or a maximum. For
    one median, `quantile_interval` needs no approximation.

    Lesson 18 (18-the-bootstrap.ipynb) explains it.

    References
    ----------
    .. [1] Efron, B. and Tibshirani, R. J. (1993). An Introduction to the Bootstrap. Chapman & Hall. As cited in
       scipy.stats.bootstrap.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> mean = npl.bootstrap([2, 4, 4, 4, 5, 5, 7, 9], statistic="mean", seed=1)
    >>> mean.estimate, round(mean.standard_error, 1)
    (5.0, 0.7)
    """
    check_choice("interval", interval, tuple(INTERVALS))
    check_level("confidence", confidence, 0.95)
    check_count("resamples", resamples, 20, MOST_RESAMPLES)
    chance, data = Chance(seed), BootstrapDesign(x, y, paired, statistic, missing)
    if data.size * resamples > MOST_DRAWN:
        raise LimitError(f"resamples × values is limited to {MOST_DRAWN:,.0f}. Ask for fewer resamples.")
    v = _calculate(data.samples, data.statistic, resamples, chance)
    if len(v.replicates) < 0.8 * resamples:
        raise InputError(
            "statistic is infinite or undefined for over a fifth of the resamples, so it has no bootstrap."
        )

    ends = BootstrapInterval(v, interval, confidence)
    own = {"replicates": v.replicates, "resamples": resamples, "seed": chance.seed}
    own |= {"standard_error": v.SE, "bias": v.replicates.mean() - v.estimate}
    return Estimate(
        title=f"Bootstrap ({INTERVALS[interval]} interval)",
        name="estimate",
        aside=f" [{INTERVALS[interval]} bootstrap: {data.sizes}, {resamples:,} resamples, SE {figure(v.SE)}]",
        subject=data.subject,
        estimate=data.tidied(v.estimate),
        low=data.tidied(ends.low),
        high=data.tidied(ends.high),
        achieved=confidence,
        confidence=confidence,
        method=interval,
        quantities=Quantities(data.quantities | own | ends.quantities),
        unit=data.unit,
        drawing=_sketch(v, ends),
        working=lambda: [*_working(v, data, chance.seed), *ends.steps()],
        notes=lambda: [*data.notes, *_reliability_notes(v, data, ends)],
    )


def _calculate(samples: list[Array], statistic: Statistic, B: int, chance: Chance) -> Values:
    """Resamples a batch at a time, with a row for each resample."""
    estimate, parts = statistic(*samples), []
    for rows in batches(B, sum(map(len, samples))):
        resamples = [x[chance.picks(len(x), (rows, len(x)))] for x in samples]
        parts.append(statistic(*resamples))
    replicates = np.concatenate(parts)
    replicates = replicates[np.isfinite(replicates)]  # a correlation of equal values is undefined
    SE = replicates.std(ddof=1) if len(replicates) > 1 else np.nan
    return Values(samples=samples, statistic=statistic, B=B, estimate=estimate, replicates=replicates, SE=SE)


STATISTICS: dict[str, tuple[str, Callable[[Array], Array]]] = {
    "median": ("median", median),
    "mean": ("mean", lambda values: values.mean(axis=-1)),
    "sd": ("standard deviation", lambda values: values.std(axis=-1, ddof=1)),
}


class BootstrapDesign:
    """`samples` are sorted, so that a seed gives one answer whatever order the data came in. `given` are not."""

    def __init__(self, x: Data, y: Data | None, paired: bool, statistic: Any, missing: str) -> None:
        check_statistic(statistic, tuple(STATISTICS))
        check_paired(paired, y)
        self.own = OwnFunction(statistic) if callable(statistic) else None
        self.name: str
        self._each: Callable[..., Array]
        self.name, self._each = (self.own.name, self.own) if self.own else STATISTICS[statistic]
        self.takes_two, self.is_paired = bool(self.own and self.own.takes_two), paired
        if self.own:
            self.own.require_two(y is not None)
        checked = self._checked(x, y, missing)
        self.notes, self.given = checked.notes, self._to_resample(checked.arrays)
        self.samples = [np.sort(s) if s.ndim == 1 else s[np.lexsort(s.T)] for s in self.given]
        self.size = sum(map(len, self.samples))
        self.sizes = " and ".join(f"{len(s):,}" for s in self.samples) + (" pairs" if paired else " values")
        self.quantities = dict(zip("xy", checked.arrays, strict=False)) | {"n_missing": checked.dropped}
        is_position = y is None and self.name != "standard deviation"
        self.unit = "" if self.own else checked.scale.unit + (checked.scale.origin if is_position else "")
        self._subject_for(y is not None)
        self._check_size_and_order()

    def _checked(self, x: Data, y: Any, missing: str) -> Samples:
        if self.is_paired:
            return screened(Samples.in_pairs(x, y, missing, "arithmetic", one_scale=not self.takes_two))
        return screened(Samples.separate({"x": x} if y is None else {"x": x, "y": y}, missing, "arithmetic"))

    def _to_resample(self, arrays: list[Array]) -> list[Array]:
        if not self.is_paired:
            return [as_floats(values) for values in arrays]
        return [as_floats(np.column_stack(arrays) if self.takes_two else subtract(*arrays)[0])]

    def _subject_for(self, has_y: bool) -> None:
        self.subject = f"the {self.name} of {{x}}"
        self.how = "Draw as many values as x has, from x, with replacement."
        if self.takes_two:
            self.subject += " and {y}"
        elif has_y:
            self.subject += " − {y}" if self.is_paired else " minus that of {y}"
        if has_y:
            apart = "Draw as many values as each sample has, from that sample, with replacement."
            self.how = (
                "Draw as many pairs as there are, with replacement, keeping each whole." if self.is_paired else apart
            )

    def _check_size_and_order(self) -> None:
        if (least := min(map(len, self.samples))) < 2:
            raise InputError("Every resample of a single value is that value. Give at least two in each sample.")
        if least < 3 and self.name == "standard deviation":
            raise InputError(Remedy(statistic="sd") + " needs at least three values in each sample.")
        if self.own and self.takes_two:
            self.own.require_no_order(self._columns(self.given), self._columns(self.samples))
        elif self.own:
            for given, ordered in zip(self.given, self.samples, strict=True):
                self.own.require_no_order([given], [ordered])

    def _columns(self, samples: Any) -> list[Array]:
        return [samples[0][..., 0], samples[0][..., 1]] if self.is_paired else list(samples)

    def statistic(self, *samples: Array) -> Array:
        """Of the samples themselves, or of each row of their resamples."""
        if self.takes_two:
            return self._each(*self._columns(samples))
        values = [self._each(sample) for sample in samples]
        return values[0] if len(values) == 1 else values[0] - values[1]

    def tidied(self, value: Any) -> float:
        """Without the rounding noise that halving and subtracting leave."""
        size = abs(value) if self.own else max(np.abs(sample).max() for sample in self.samples)
        return float(tidy(np.array([float(value)]), np.array([4 * NOISE * size]))[0])


INTERVALS = {"bca": "BCa", "percentile": "percentile", "basic": "basic"}


class BootstrapInterval:
    """`cuts` are the quantiles of the replicates at the two `levels`. `low` and `high` follow from them."""

    def __init__(self, v: Values, kind: str, confidence: float) -> None:
        self.v, self.kind, self.tail = v, kind, (1 - confidence) / 2
        self.levels = np.array([self.tail, 1 - self.tail])
        self.quantities: dict[str, Any] = {}
        # Replicates within rounding of the estimate count half.
        slack = 1e-12 * max(abs(v.estimate), float(np.abs(v.replicates).max()))
        self.below = float(np.mean(v.replicates < v.estimate - slack))
        self.above = float(np.mean(v.replicates > v.estimate + slack))
        if kind == "bca":
            self.levels = self._bca_levels()
        self.cuts = tuple(np.quantile(v.replicates, self.levels).tolist())
        self.low, self.high = (2 * v.estimate - cut for cut in self.cuts[::-1]) if kind == "basic" else self.cuts
        self.quantities["levels"] = tuple(self.levels.tolist())

    @cached_property
    def influences(self) -> Array:
        """How much each value moves the estimate, by the jackknife."""
        parts = []
        for without in jackknife(self.v.samples, self.v.statistic):
            without = without[np.isfinite(without)]
            if len(without) and np.ptp(without) > 1e-13 * np.abs(without).max():
                parts.append((without.mean() - without) * (len(without) - 1) / len(without))
        return np.concatenate([np.zeros(1), *parts])

    def _bca_levels(self) -> Array:
        least = 0.5 / len(self.v.replicates)
        z0 = float(special.ndtri(np.clip((1 + self.below - self.above) / 2, least, 1 - least)))
        scaled = self.influences / (np.abs(self.influences).max() or 1)
        a = float(np.sum(scaled**3) / (6 * np.sum(scaled**2) ** 1.5)) if scaled.any() else 0.0
        self.quantities |= {"z0": z0, "acceleration": a}
        z = z0 + special.ndtri(self.levels)
        return special.ndtr(z0 + z / np.maximum(1 - a * z, 1e-9))

    def steps(self) -> Iterator[Step]:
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


_FEW_VALUES = 15
_FEW_DISTINCT = 12


def _reliability_notes(v: Values, data: BootstrapDesign, ends: BootstrapInterval) -> Iterator[str]:
    if undefined := v.B - len(v.replicates):
        yield f"The statistic was undefined for {counted(undefined, 'resample')}, which were left out."
    yield from _about_the_replicates(v, data, ends)
    if (least := min(map(len, data.samples))) < _FEW_VALUES:
        yield Caveat(
            f"A sample of {least} stands in poorly for its population, so the interval is likely to be too narrow.",
            f"with a sample of only {least} the interval is likely to be too narrow",
        )
    elif _often_undercovers(data, ends, least):
        yield Caveat(
            "For a standard deviation, or the mean of skewed data, the interval misses more often than it says at this "
            "size: the sample shows too little of the tail.",
            "for such a statistic at this size the interval misses more often than it says",
        )
    if any(map(_is_autocorrelated, data.given)):
        yield Caveat(
            "Neighbouring values resemble each other. If the data are in time order they are not independent, and the "
            "interval is too narrow.",
            "neighbouring values resemble each other, and the interval assumes that they are independent",
        )
    if min(ends.levels[0], 1 - ends.levels[1]) * len(v.replicates) < 10 and v.SE:
        yield "An end of the interval rests on fewer than 10 resamples. Ask for more."


def _about_the_replicates(v: Values, data: BootstrapDesign, ends: BootstrapInterval) -> Iterator[str]:
    middle = np.quantile(v.replicates, [0.005, 0.995])
    distinct = len(np.unique(v.replicates[(middle[0] <= v.replicates) & (v.replicates <= middle[1])]))
    exact = " For a median, quantile_interval is exact." if data.name == "median" else ""
    if not ends.above and not ends.below:
        yield Caveat(
            f"Every resample gave the same value, so the bootstrap can say nothing about the error.{exact}",
            "every resample gave the same value, so the interval means nothing",
        )
    elif not ends.above or not ends.below:
        side = "below" if ends.above else "above"
        yield Caveat(
            f"No resample gave a value {side} the estimate, as happens for a minimum or a maximum. The truth may well "
            f"lie there, so the bootstrap cannot be trusted.{exact}",
            f"no resample can go {side} the estimate, so the interval cannot be trusted",
        )
    elif distinct < _FEW_DISTINCT:
        yield Caveat(
            f"Nearly all the resamples gave one of just {distinct} values, so the interval is coarse, and its "
            f"confidence level cannot be trusted.{exact}",
            f"the resamples gave only about {distinct} different values, so the confidence level cannot be trusted",
        )
    elif (squares := ends.influences**2).max() > 0.6 * squares.sum():
        yield Caveat(
            "One value accounts for most of the standard error. The population may have more such outliers, which "
            "no resample can show. So the interval cannot be trusted.",
            "one value accounts for most of the error, so the interval cannot be trusted",
        )


def _often_undercovers(data: BootstrapDesign, ends: BootstrapInterval, size: int) -> bool:
    u = ends.influences
    is_skewed = abs(np.sum(u**3)) > 0.2 * np.sum(u**2) ** 1.5
    return bool((data.name == "standard deviation" and size < 100) or (data.name == "mean" and is_skewed))


def _is_autocorrelated(sample: Array) -> bool:
    """By the correlation of each rank with the next. Data that were simply sorted say nothing about time."""
    for values in sample.reshape(len(sample), -1).T:
        steps, ranks = np.diff(values), MidRanks(values).ranks - (len(values) + 1) / 2
        if (steps >= 0).all() or (steps <= 0).all():
            return False
        if ranks[1:] @ ranks[:-1] > max(0.2, 3 / np.sqrt(len(values))) * (ranks @ ranks):
            return True
    return False


def _working(v: Values, data: BootstrapDesign, seed: int) -> Iterator[Step]:
    yield Step(
        "Work out the statistic for the data",
        f"T is {data.subject.format(x='x', y='y')}.",
        worked=f"T = {number(data.tidied(v.estimate))}",
    )
    shown = v.replicates[:8]
    yield Step(
        "Let the data stand in for the population",
        f"{data.how} Do that B = {v.B:,} times (seed {seed}), and work out T each time. The standard deviation of "
        "those values T* is the standard error.",
        r"SE = \text{standard deviation of the } T^*",
        f"SE = {figure(v.SE)}",
        Table({"resample": range(1, len(shown) + 1), "T*": shown}, "The first few.", {"T*": figure}),
    )


def _sketch(v: Values, ends: BootstrapInterval) -> Sketch:
    spread = Rounded(lambda: np.unique(v.replicates, return_counts=True))
    low, high = ends.cuts
    about = {"unit": "T*, the statistic of a resample", "title": "dashed: the estimate; shaded: the ends cut off"}
    return Sketch("ends", {"spread": spread, "low": low, "high": high, "mark": float(v.estimate)} | about)
