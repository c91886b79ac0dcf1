"""The permutation test, for any statistic."""

import math
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.messages import Caveat, Remedy
from ..core.options import Alternative, Missing, TwoSided
from ..core.ranks import MidRanks
from ..core.result import Hypotheses, Result, Values
from ..core.rounding import as_meant, subtract
from ..core.samples import Array, Data, Samples
from ..core.steps import Step, Table, bracket, figure, number
from ..nulls.chance import Chance
from ..nulls.model import Model
from ..nulls.permutation import MeanPermutations, MeanSignFlips, Permutations, SignFlips
from ..nulls.ties import TieGroups
from .shared.differences import NO_MEDIAN, Differences, check_paired
from .shared.inference import Inference
from .shared.statistics import OwnFunction, as_floats, check_statistic, median


def recipe(x: Any, y: Any, statistic: Any = np.mean, B: int = 9999, seed: int = 0) -> tuple[float, float]:
    """Permute the labels of two samples, and see how often T is as extreme as ours.

    Returns T and the two-sided p.
    """
    pooled = np.concatenate([x, y])
    m, N = len(x), len(pooled)
    if math.comb(N, m) <= B:  # every choice of the places of x
        choices = [list(places) for places in combinations(range(N), m)]
    else:  # too many, so our own choice and B random ones
        choices = [list(range(m)), *Chance(seed).shuffles(np.arange(N), B)[:, :m]]
    T = statistic(x) - statistic(y)
    splits = [(pooled[places], np.delete(pooled, places)) for places in choices]
    permuted = np.array([statistic(new_x) - statistic(new_y) for new_x, new_y in splits])
    slack = 1e-9 * np.abs(permuted).max()  # so that rounding does not split a tie
    lower, upper = np.mean(permuted <= T + slack), np.mean(permuted >= T - slack)
    return T, min(1, 2 * min(lower, upper))


@documented
def permutation_test(
    x: Data,
    y: Data | None = None,
    statistic: Literal["mean", "median", "t"] | Callable[..., float] = "mean",
    paired: bool = False,
    *,
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    method: Literal["auto", "exact", "monte-carlo"] = "auto",
    missing: Missing = "raise",
    resamples: int | None = None,
    seed: int | None = None,
) -> Result:
    """Compare a statistic with its values over the permutations of the data.

    For two samples the labels x and y are permuted. For one sample, or for pairs, the signs of the differences are
    flipped.

    Parameters
    ----------
    x : array_like
        The first sample of numbers, or the only one.
    y : array_like, optional
        The second sample, or with paired=True the second value of each pair.
    statistic : {"mean", "median", "t"} or callable, default "mean"
        What to compare. Each word is for x − y, and "t" is Welch's. A function f of one sample, such as np.std,
        gives f(x) − f(y). A function of x and y is given both. It must not depend on the order of the values.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "greater" means that the statistic is large.

    Returns
    -------
    Result
        `statistic` is T, for the data as they were given. `null` is its permutation distribution. Print it to see
        the working.

    Notes
    -----
    H₀: x and y come from the same distribution. For one sample or for pairs, H₀ is that the differences are
    symmetric about 0. The test assumes that the values, or the pairs, are independent, or were assigned at random.
    A difference in spread alone can reject H₀, above all with unequal sizes. "t" lessens that risk.

    Lesson 15 (15-permutation-tests.ipynb) explains it.

    References
    ----------
    .. [1] Ernst, M. D. (2004). Permutation methods: a basis for exact inference. Statistical Science. As cited in
       scipy.stats.permutation_test.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.permutation_test([12, 30], [3, 6, 15], alternative="greater").summary
    'T = 13, p = 0.2000 (exact, one-sided)'
    """
    check_statistic(statistic, ("mean", "median", "t"))
    chosen = OwnFunction(statistic) if callable(statistic) else statistic
    data = PermutationDesign(x, y, paired, chosen, missing)
    v = _calculate(data.x, data.y, chosen, data.least_standard_error)

    model = data.model(lambda x, y: _finite(score(x, y, chosen, data.least_standard_error)))
    inference = Inference("T", data.tidied(v.T), alternative, model, {}, method, resamples, seed, two_sided)
    return inference.result(
        f"Permutation test ({data.measure})",
        data.quantities | {"T": inference.statistic},
        [*data.notes, *_notes(v, data), *_unsigned_caveats(data, alternative)],
        hypotheses=_hypotheses(data, alternative, 1 if inference.uses_upper_tail else -1),
        sizes=data.sizes,
        working=lambda: [*data.steps(), _score_step(v, data, inference.statistic), *inference.steps()],
    )


def score(x: Array, y: Array | None, statistic: Any = "mean", least_SE: float = 0) -> Array:
    """T for each permutation, given a row of x and a row of y for each."""
    return _calculate(x, y, statistic, least_SE).T


def _calculate(x: Array, y: Array | None, statistic: Any, least_SE: float) -> Values:
    """T is x's centre minus y's. Pairs arrive as their differences, with no y."""
    if callable(statistic) and statistic.takes_two:
        return Values(T=statistic(x, y))
    samples = [x] if y is None else [x, y]
    centre = statistic if callable(statistic) else median if statistic == "median" else _mean
    centres = [centre(sample) for sample in samples]
    T = centres[0] if y is None else centres[0] - centres[1]
    v = Values(T=T, statistic=statistic, samples=samples, centres=centres, least_SE=least_SE)
    if statistic == "t":
        v.variances = [sample.var(axis=-1, ddof=1) for sample in samples]
        v.SE = np.sqrt(sum(s2 / sample.shape[-1] for s2, sample in zip(v.variances, samples, strict=True)))
        v.T = T / np.maximum(v.SE, least_SE)  # samples with no spread would make it infinite
    return v


def _mean(values: Array) -> Array:
    return values.mean(axis=-1)


# Takes x and y, or x and None, with a row for each arrangement.
Score = Callable[[Array, Any], Array]
_WORK_PER_VALUE = {"mean": 30, "median": 40, "t": 50}
_WORK_PER_CALL = 40_000


class PermutationDesign:
    """`x` and `y` are what the statistic is given. For differences, `x` holds them and `y` is None."""

    def __init__(self, x: Data, y: Data | None, paired: bool, statistic: str | OwnFunction, missing: str) -> None:
        check_paired(paired, y)
        self.statistic, self.is_paired, self.origin = statistic, paired, 0.0
        self._own = statistic if isinstance(statistic, OwnFunction) else None
        self.y: Array | None = None
        self._differences = Differences(x, y, NO_MEDIAN, missing) if y is None or paired else None
        if self._differences:
            self._from_differences(self._differences)
        else:
            self._from_two_samples(screened(Samples.separate({"x": x, "y": y}, missing, "arithmetic")))
        given = [self.x] if self.y is None else [self.x, self.y]
        if statistic == "t" and min(map(len, given)) < 2:
            raise InputError(
                Remedy(statistic="t")
                + " needs at least two values in each sample. Use "
                + Remedy(statistic="mean")
                + "."
            )
        if self._own:
            self._own.require_two(y is not None)
            for samples in [given] if self._own.takes_two else [[sample] for sample in given]:
                self._own.require_no_order(samples, [np.roll(s, 1) if paired else np.sort(s) for s in samples])

    def _from_differences(self, differences: Differences) -> None:
        if not differences.n_nonzero:
            raise InputError("All differences are zero, so there are no signs to flip. Check the data.")
        self.notes, self.sizes, self.quantities = differences.notes, differences.sizes, differences.quantities
        self.x, self.unit = as_meant(as_floats(differences.d)), differences.scale.unit
        self._groups = _tie_groups(np.abs(self.x[differences.nonzero]))
        if self._own and self._own.takes_two and self.is_paired:
            self.x, self.y = map(as_floats, differences.columns)

    def _from_two_samples(self, samples: Samples) -> None:
        pooled, (m, n) = samples.pooled, map(len, samples.arrays)
        self.notes, self.sizes, self.unit = samples.notes, f"{m:,} and {n:,} values", samples.scale.unit
        self.quantities = {"x": samples.arrays[0], "y": samples.arrays[1], "m": m, "n": n, "n_missing": samples.dropped}
        # Our statistics do not depend on the origin, and a distant one would cost them their last digits.
        if not self._own and np.abs(pooled).max() > 1000 * (pooled.max() - pooled.min()) > 0:
            self.origin = pooled.min()
            pooled = subtract(pooled, self.origin)[0]
        pooled = as_meant(as_floats(pooled))
        self.x, self.y, self._groups = pooled[:m], pooled[m:], _tie_groups(pooled)
        if len(self._groups.levels) == 1:
            raise InputError("All the values of x and y are equal, so every permutation is the same. Check the data.")

    @property
    def least_standard_error(self) -> float:
        """Less than that of any samples that have some spread."""
        levels = self._groups.levels
        gaps = np.diff(levels, prepend=0) if self._differences else np.diff(levels)
        return float(gaps.min()) / (2 * (len(self.x) + (0 if self.y is None else len(self.y))))

    def has_no_sign(self) -> bool:
        """Is the caller's function the same for y and x as for x and y, even when they lie far apart?"""
        if not (self._own and self._own.takes_two) or self.y is None or self.is_paired:
            return False
        apart = np.split(np.sort(np.concatenate([self.x, self.y])), [len(self.x)])
        try:
            return all(np.isclose(self._own(a, b), self._own(b, a), atol=0) for a, b in ((self.x, self.y), apart))
        except (ValueError, IndexError):
            # It was written for these two sizes.
            return False

    def tidied(self, value: Any) -> float:
        """Without the leftover that subtracting equal means can leave."""
        scale = 1 if self._own or self.statistic == "t" else np.abs(self._groups.levels).max()
        return 0.0 if not self._own and abs(value) < 1e-13 * scale else float(value)

    def model(self, score: Score) -> Model:
        per_value, per_call = (30, _WORK_PER_CALL) if self._own else (_WORK_PER_VALUE[str(self.statistic)], 0)
        if self._differences is None:
            kind = MeanPermutations if self.statistic == "mean" else Permutations
            model = kind(self._groups, len(self.x), score, per_value, per_call)
            model.mirrors = not (self._own and self._own.takes_two)
            model.mean = 0.0 if model.mirrors and len(self.x) * 2 == model.size else model.mean
            return model
        if self.statistic == "mean":
            return MeanSignFlips(self._groups, len(self.x))
        alike, flipped = self._flipping(score)
        flips = SignFlips(alike, flipped, per_call + per_value * len(self.x))
        flips.mean = None if self._own else 0.0
        return flips

    def _flipping(self, score: Score) -> tuple[Array, Callable[[Array], Array]]:
        if self.y is None:
            sizes = self._groups.levels.repeat(self._groups.counts)
            zeros = (0, 0), (0, len(self.x) - len(sizes))
            return self._groups.counts, lambda signs: score(np.pad(signs * sizes, zeros), None)
        pairs = np.sort(np.column_stack([self.x, self.y]))
        distinct, alike = np.unique(pairs[pairs[:, 0] < pairs[:, 1]], axis=0, return_counts=True)
        ordered = np.concatenate([np.repeat(distinct, alike, axis=0), pairs[pairs[:, 0] == pairs[:, 1]]])
        lower, higher = ordered[:, 0], ordered[:, 1]

        def swapped(signs: Array) -> Array:
            x_is_higher = np.pad(signs > 0, ((0, 0), (0, len(pairs) - signs.shape[1])))
            return score(np.where(x_is_higher, higher, lower), np.where(x_is_higher, lower, higher))

        return alike, swapped

    @property
    def _name(self) -> str:
        return self._own.name if self._own else "mean" if self.statistic == "t" else str(self.statistic)

    @property
    def measure(self) -> str:
        if self._own and self._own.takes_two:
            return "function given" if self._name == "statistic" else f"function {self._name}"
        if self.statistic == "t":
            return "one-sample t" if self.y is None else "t of Welch"
        if self._own:
            return f"value of {self._name}" if self.y is None else f"difference in {self._name}"
        if self.is_paired:
            return f"{self._name} difference"
        return self._name if self.y is None else f"difference of {self._name}s"

    @property
    def directions(self) -> tuple[str, str]:
        """How a small T reads, and a large one."""
        if self._own and (self._own.takes_two or self.y is None):
            return f"with a low {self._name}", f"with a high {self._name}"
        if self.y is None:
            return f"in the direction of a negative {self._name}", f"in the direction of a positive {self._name}"
        words = f"in the direction of a %s {self._name} for {{x}}"
        return words % "smaller", words % "larger"

    def steps(self) -> Iterator[Step]:
        if self._differences and self.is_paired:
            yield self._differences.step("A zero stays in the statistic, but has no sign to flip.")
        elif self._differences:
            why = "Under H₀ each value could as well have had the other sign. So keep the sizes, and flip the signs."
            yield Step("Set the signs free", why, table=Table({"x": self.x, "size": np.abs(self.x)}))
        else:
            assert self.y is not None
            pooled, m = np.concatenate([self.x, self.y]), len(self.x)
            order = np.argsort(pooled, kind="stable")
            moved = f" They are measured from {number(self.origin)}, to keep their last digits." if self.origin else ""
            yield Step(
                "Pool the values",
                f"Under H₀ the labels mean nothing, so any {m:,} of the {len(pooled):,} could have been x's.{moved}",
                table=Table({"sample": np.where(order < m, "x", "y"), "value": pooled[order]}),
            )


def _tie_groups(values: Array) -> TieGroups:
    ranking = MidRanks(values)
    return TieGroups(np.minimum.reduceat(values[ranking.order], ranking.starts), ranking.tie_sizes)


def _finite(scores: Array) -> Array:
    if not np.isfinite(scores).all():
        raise InputError(
            "statistic is infinite or undefined for some permutations of the data. It must be finite for all."
        )
    return scores


def _score_step(v: Values, data: PermutationDesign, t: float) -> Step:
    title, why = (
        "Work out the statistic",
        f"T is the {data.measure}. Every other permutation is scored in the same way.",
    )
    if not hasattr(v, "centres"):
        return Step(title, why, r"T = f(x, y)", f"T = {figure(t)}")
    letters = "xy" if len(v.samples) == 2 else "d" if data.is_paired else "x"
    name = "f({})" if callable(v.statistic) else r"\text{{median}}({})" if v.statistic == "median" else r"\bar{{{}}}"
    formula = " - ".join(name.format(letter) for letter in letters)
    worked = " - ".join([figure(v.centres[0], 6), *(bracket(figure(centre, 6)) for centre in v.centres[1:])])
    if v.statistic == "t":
        parts = zip(letters, "mn" if len(letters) == 2 else "n", v.variances, v.samples, strict=True)
        under = [(f"s_{letter}^2/{size}", f"{figure(s2, 6)}/{len(sample)}") for letter, size, s2, sample in parts]
        symbols, numbers = (" + ".join(terms) for terms in zip(*under, strict=True))
        error = rf"\sqrt{{{numbers}}}"
        if v.least_SE > v.SE:
            error = figure(v.least_SE, 6)
            why += " The data have no spread, so a small number stands in for the standard error."
        formula, worked = rf"\frac{{{formula}}}{{\sqrt{{{symbols}}}}}", rf"\frac{{{worked}}}{{{error}}}"
    is_one_number = len(letters) == 1 and v.statistic != "t"
    return Step(title, why, f"T = {formula}", f"T = {figure(t)}" if is_one_number else f"T = {worked} = {figure(t)}")


def _notes(v: Values, data: PermutationDesign) -> Iterator[str]:
    if data.statistic == "t" and v.least_SE > v.SE:
        yield "The data have no spread, so t is really infinite. It is shown as a value larger than any other can be."
    if data.statistic in ("mean", "median") and data.y is not None and min(len(data.x), len(data.y)) >= 3:
        narrow, wide = sorted((data.x, data.y), key=lambda sample: sample.var(ddof=1))
        is_unsafe = data.statistic == "median" or len(narrow) > 1.3 * len(wide)
        if is_unsafe and wide.std(ddof=1) > 2 * narrow.std(ddof=1):
            yield Caveat(
                "One sample is over twice as spread out as the other, which alone can make this test reject. To "
                "compare locations, use brunner_munzel. For means, "
                + Remedy(statistic="t")
                + " lessens the risk, but in small samples does not remove it.",
                "one sample is over twice as spread out as the other, which alone can make this test reject",
            )


def _unsigned_caveats(data: PermutationDesign, alternative: str) -> Iterator[str]:
    if alternative == "two-sided" and data.has_no_sign():
        yield Caveat(
            "This statistic stays the same when x and y are swapped, as a distance does. If only large values show a "
            "difference, use "
            + Remedy(alternative="greater")
            + ": two sides double its p, and also reject for a very small one.",
            "the statistic has no sign, so two sides double its p and also reject for a very small value",
        )


def _hypotheses(data: PermutationDesign, alternative: str, lean: float) -> Hypotheses:
    """Any departure from H₀ can reject it, so the claim is of a difference, and the statistic only says which way."""
    if data.y is not None and not data.is_paired:
        null, claim = "{x} and {y} come from the same distribution", "{x} and {y} differ"
    elif data.y is not None:
        null, claim = "{x} and {y} are interchangeable in each pair", "{x} and {y} differ within the pairs"
    else:
        subject = "{x} − {y}" if data.is_paired else "{x}"
        null, claim = f"{subject} is symmetric about 0", f"{subject} is not symmetric about 0"
    less, greater = (f"{claim}, {direction}" for direction in data.directions)
    return Hypotheses.directed(alternative, lean, null=null, less=less, greater=greater, either=claim)
