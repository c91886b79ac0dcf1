"""The bootstrap: a standard error and an interval for any statistic."""

from collections.abc import Callable, Iterator
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError, LimitError
from ..core.messages import Caveat, Remedy
from ..core.options import Missing, check_choice, check_count, check_level
from ..core.ranks import MidRanks
from ..core.result import Estimate, Quantities, Sketch, Values
from ..core.rounding import NOISE, subtract, tidy
from ..core.samples import Array, Data, Samples, counted
from ..core.steps import Step, Table, figure, number
from ..nulls.chance import Chance
from ..nulls.distribution import Rounded
from ..nulls.monte_carlo import MOST_RESAMPLES, batches
from .shared.bootstrap_interval import (
    INNER_RESAMPLES,
    INTERVALS,
    BootstrapInterval,
    errors_by_resampling,
    errors_of_means,
)
from .shared.differences import check_paired
from .shared.inference import RESAMPLES
from .shared.statistics import OwnFunction, as_floats, check_statistic, median, require_squarable, standard_deviation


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
    interval: Literal["bca", "percentile", "basic", "t"] = "bca",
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
    interval : {"bca", "percentile", "basic", "t"}, default "bca"
        How to make the confidence interval. "percentile" cuts the tails off the bootstrap distribution. "bca" moves
        those cuts to allow for bias and skewness. "basic" reflects them about the estimate. "t", the bootstrap-t,
        divides each resample's error by its own standard error, and is the best of these for a mean. For any other
        statistic it bootstraps each resample 25 times, which is slow, and its limits may pass the possible values.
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
    is_studentised = interval == "t"
    if is_studentised or statistic == "sd":
        option = Remedy(interval="t") if is_studentised else Remedy(statistic="sd")
        require_squarable(max(np.abs(sample).max() for sample in data.samples), option)
    most = MOST_DRAWN / (1 + INNER_RESAMPLES if is_studentised and data.word != "mean" else 1)
    if data.size * resamples > most:
        raise LimitError(f"resamples × values is limited to {most:,.0f}. Ask for fewer resamples.")
    v = _calculate(data, resamples, chance, is_studentised)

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


def _calculate(data: "BootstrapDesign", B: int, chance: Chance, is_studentised: bool) -> Values:
    """Resamples a batch at a time, with a row for each resample."""
    samples, statistic, has_formula = data.samples, data.statistic, data.word == "mean"
    # The inner resamples have their own stream, so that a seed gives the same replicates for every kind of interval.
    parts, errors, inner = [], [], Chance(chance.seed + 1)
    for rows in batches(B, data.size):
        resamples = [x[chance.picks(len(x), (rows, len(x)))] for x in samples]
        parts.append(statistic(*resamples))
        if is_studentised:
            errors.append(
                errors_of_means(resamples) if has_formula else errors_by_resampling(resamples, statistic, inner)
            )
    replicates = np.concatenate(parts)
    is_defined = np.isfinite(replicates)  # a correlation of equal values is undefined
    if is_defined.mean() < 0.8:
        raise InputError(
            "statistic is infinite or undefined for over a fifth of the resamples, so it has no bootstrap."
        )
    v = Values(
        samples=samples, statistic=statistic, B=B, estimate=statistic(*samples), replicates=replicates[is_defined]
    )
    v.SE = standard_deviation(v.replicates)
    # What rounding can do to a replicate. It must not grow to matter when the data lie far from 0.
    v.noise = max(NOISE * max(abs(v.estimate), data.distance_from_zero), 1e-9 * v.SE)
    if is_studentised:
        v.errors, v.has_formula = np.concatenate(errors)[is_defined], has_formula
        v.error = float(errors_of_means(samples)) if has_formula else v.SE
    return v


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
        # Which of our statistics it is, even if it was given as a function such as np.std.
        self.word = self.own.equivalent(max(self.samples, key=np.ptp)) if self.own else statistic

    @property
    def distance_from_zero(self) -> float:
        """Of the values that one of our statistics works on. A function of the caller's may be on another scale."""
        return max(abs(sample[len(sample) // 2]) for sample in self.samples) if self.word else 0.0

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
        if self.own:
            given = self._columns(self.given) if self.takes_two else self.given
            self.own.require_no_order(given, self.is_paired, " If x and y are pairs, pass " + Remedy(paired=True) + ".")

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


_FEW_VALUES = 15
_FEW_FOR_T = 10
_FEW_DISTINCT = 12


def _reliability_notes(v: Values, data: BootstrapDesign, ends: BootstrapInterval) -> Iterator[str]:
    if undefined := v.B - len(v.replicates):
        yield f"The statistic was undefined for {counted(undefined, 'resample')}, which were left out."
    yield from _about_the_replicates(v, data, ends)
    if not ends.above and not ends.below:
        return
    if ends.kind == "t" and data.word != "mean":
        yield from _about_studentising(v, data, ends)
    is_studentised_mean = ends.kind == "t" and data.word == "mean"
    if (least := min(map(len, data.samples))) < (_FEW_FOR_T if is_studentised_mean else _FEW_VALUES):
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


def _about_studentising(v: Values, data: BootstrapDesign, ends: BootstrapInterval) -> Iterator[str]:
    least, most = v.replicates.min(), v.replicates.max()
    bounds = (-1, 0, 1) if data.own and not data.word else (0,) * (data.word == "sd" and len(data.samples) == 1)
    if passed := [bound for bound in bounds if ends.low < bound <= least or most <= bound < ends.high]:
        yield Caveat(
            f"A limit passes {passed[0]}, which no resample did. If the statistic cannot, use "
            + Remedy(interval="bca")
            + ", which keeps to its possible values.",
            f"a limit passes {passed[0]}, which may be impossible for this statistic",
        )
    if data.word == "median":
        yield Caveat(
            "A median's standard error is itself a rough figure, so its bootstrap-t interval misses more often than it "
            "says. Use " + Remedy(interval="bca") + ".",
            "for a median the bootstrap-t interval misses more often than it says",
        )


def _about_the_replicates(v: Values, data: BootstrapDesign, ends: BootstrapInterval) -> Iterator[str]:
    middle = np.quantile(v.replicates, [0.005, 0.995])
    distinct = 1 + np.count_nonzero(np.diff(np.sort(v.replicates.clip(*middle))) > v.noise)
    exact = " For a median, quantile_interval is exact." if data.word == "median" else ""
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
    return bool((data.word == "sd" and size < 100) or (data.word == "mean" and is_skewed))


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
    low, high = ends.cuts
    if ends.kind == "t":
        # A few t* may be huge, and would squeeze the rest into one bar.
        shown = ends.spread[np.abs(ends.spread - (low + high) / 2) <= 1.5 * (high - low)]
        spread = Rounded(lambda: np.unique(shown, return_counts=True))
        about = {"unit": "t*, the studentised error of a resample", "title": "shaded: the ends cut off"}
        return Sketch("ends", {"spread": spread, "low": low, "high": high, "mark": 0.0} | about)
    spread = Rounded(lambda: np.unique(v.replicates, return_counts=True))
    about = {"unit": "T*, the statistic of a resample", "title": "dashed: the estimate; shaded: the ends cut off"}
    return Sketch("ends", {"spread": spread, "low": low, "high": high, "mark": float(v.estimate)} | about)
