"""The permutation test, for any statistic."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from typing import Any, Literal

import numpy as np

from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.messages import Caveat, Remedy
from ..core.options import Alternative, Missing, TwoSided, check_choice, check_level, check_switch
from ..core.result import Hypotheses, Result, Values
from ..core.samples import Array, Data
from ..core.samples.checked import Scale, Times
from ..core.steps import Step, bracket, figure, number
from ..nulls.approximations import Normal
from ..nulls.chance import Chance
from ..nulls.large_permutations import Approximable
from ..nulls.model import Model
from .shared import descriptions
from .shared.inference import Inference
from .shared.location_intervals import MeanInterval, MedianInterval
from .shared.permutation_design import PermutationDesign
from .shared.permuted_pairings import PermutedPairings
from .shared.statistics import OwnFunction, check_statistic, finite, median, standard_deviation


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
    statistic: Literal["mean", "median", "t", "correlation"] | Callable[..., float] = "mean",
    paired: bool = False,
    *,
    permute: Literal["auto", "labels", "pairings"] = "auto",
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    confidence: float = 0.95,
    method: Literal["auto", "exact", "monte-carlo"] = "auto",
    missing: Missing = "raise",
    resamples: int | None = None,
    seed: int | None = None,
) -> Result:
    """Compare a statistic with its values over the permutations of the data.

    For two samples the labels x and y are permuted. For one sample, or for pairs, the signs of the differences are
    flipped. For a correlation, the pairings of x with y are permuted.

    Parameters
    ----------
    x : array_like
        The first sample of numbers, or the only one.
    y : array_like, optional
        The second sample, or with paired=True the second value of each pair.
    statistic : {"mean", "median", "t", "correlation"} or callable, default "mean"
        What to compare. The first three are for x − y, and "t" is Welch's. "correlation" is Pearson's r. A function
        f of one sample, such as np.std, gives f(x) − f(y). A function of x and y is given both.
    permute : {"auto", "labels", "pairings"}, default "auto"
        What H₀ leaves free to change. "labels" moves values between x and y, within each pair if they are paired.
        "pairings" matches each x with another y, to test for association. "auto" does that only for "correlation".
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "greater" means that the statistic is large.

    Returns
    -------
    Result
        `statistic` is T, for the data as they were given. `null` is its permutation distribution. For a mean, a
        median or a correlation, `effect_size` is the estimate, with its `interval`. Print it to see the working.

    Notes
    -----
    H₀: x and y come from the same distribution. For one sample or for pairs, H₀ is that the differences are
    symmetric about 0; for pairings, that x and y are independent. The test assumes that the values, or the pairs, are
    independent, or were assigned at random. A difference in spread alone can reject H₀, above all with unequal sizes.
    "t" lessens that risk.

    The intervals do not come from the permutations. That for means is Welch's, widened for skewness.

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
    >>> npl.permutation_test([9, 10, 11, 7, 6], [5, 33, 26, 28, 13], statistic="correlation").summary
    'r = 0.3327, p = 0.5500 (exact, two-sided)'
    """
    check_statistic(statistic, ("mean", "median", "t", "correlation"))
    check_level("confidence", confidence, 0.95)
    check_switch("paired", paired)
    own = OwnFunction(statistic) if callable(statistic) else None
    # Whoever sets the draws has asked for Monte Carlo.
    may_approximate = method == "auto" and resamples is None and seed is None

    def infer(symbol: str, T: float, model: Model) -> Inference:
        approximations = {"normal": model.normal} if may_approximate and isinstance(model, Approximable) else {}
        return Inference(symbol, T, alternative, model, approximations, method, resamples, seed, two_sided)

    if _permutes_pairings(own or str(statistic), permute):
        return _test_of_association(PermutedPairings(x, y, own, missing, confidence), infer)
    return _test_of_difference(PermutationDesign(x, y, paired, own or str(statistic), missing), infer, confidence)


Infer = Callable[[str, float, Model], Inference]


def _permutes_pairings(statistic: str | OwnFunction, permute: str) -> bool:
    check_choice("permute", permute, ("auto", "labels", "pairings"))
    is_correlation = statistic == "correlation"
    if permute == "labels" and is_correlation:
        raise InputError("A correlation is tested by permuting the pairings. Use " + Remedy(permute="pairings") + ".")
    if permute == "pairings" and not (is_correlation or (isinstance(statistic, OwnFunction) and statistic.takes_two)):
        raise InputError(
            Remedy(permute="pairings")
            + " needs a statistic of x and y together. Use "
            + Remedy(statistic="correlation")
            + ", or a function of both. To compare the two values of each pair, use "
            + Remedy(paired=True)
            + " instead."
        )
    return is_correlation or permute == "pairings"


def _test_of_association(data: PermutedPairings, infer: Infer) -> Result:
    inference = infer(data.symbol, data.T, data.model())
    return inference.result(
        f"Permutation test ({data.measure})",
        data.quantities | {"T": data.T},
        data.notes,
        **data.report(inference.tail, _lean(inference, is_signed=data.is_pearson)),
        working=lambda: [*data.steps(), *_null_steps(inference), *data.interval_steps()],
    )


def _test_of_difference(data: PermutationDesign, infer: Infer, confidence: float) -> Result:
    statistic, least_SE = data.statistic, data.least_standard_error
    v = _calculate(data.x, data.y, statistic, least_SE)
    inference = infer("T", data.tidied(v.T), data.model(lambda x, y: finite(score(x, y, statistic, least_SE))))
    effect, interval = {}, None
    if data.centre:
        estimate = data.tidied_difference(v.difference)
        interval = (MeanInterval if data.centre == "mean" else MedianInterval)(data.samples, estimate, confidence)
        name = data.effect_name + (f" in{data.scale.unit}" if data.scale.unit else "")
        effect = {"effect_size": estimate, "effect_name": name, "interval": interval.limits, "null_effect": 0}
    return inference.result(
        f"Permutation test ({data.measure})",
        data.quantities | {"T": inference.statistic},
        lambda: [
            *data.notes,
            *_notes(v, data),
            *_caveats_on_a_function(data, inference.tail),
            *(interval.notes() if interval else ()),
        ],
        hypotheses=_hypotheses(data, inference),
        sizes=data.sizes,
        description=lambda: _description(v, data),
        **effect,
        working=lambda: [
            *data.steps(),
            _score_step(v, data, inference.statistic),
            *_null_steps(inference),
            *(interval.steps() if interval else ()),
        ],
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
    v = Values(T=T, difference=T, statistic=statistic, samples=samples, centres=centres, least_SE=least_SE)
    if statistic == "t":
        v.variances = [sample.var(axis=-1, ddof=1) for sample in samples]
        v.SE = np.sqrt(sum(s2 / sample.shape[-1] for s2, sample in zip(v.variances, samples, strict=True)))
        v.T = T / np.maximum(v.SE, least_SE)  # samples with no spread would make it infinite
    return v


def _mean(values: Array) -> Array:
    return values.mean(axis=-1)


def _score_step(v: Values, data: PermutationDesign, t: float) -> Step:
    title, article = "Work out the statistic", "" if data.measure.startswith("Welch") else "the "
    why = f"T is {article}{data.measure}. Every other permutation is scored in the same way."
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


def _null_steps(inference: Inference) -> Iterator[Step]:
    if isinstance(normal := inference.null, Normal):
        variance = "1" if normal.variance == 1 else r"\text{the variance over all permutations}"
        yield inference.z_step(
            normal, rf"\mu = 0, \quad \sigma^2 = {variance}", rf"\sigma^2 = {figure(normal.variance, 6)}"
        )
    yield from inference.steps()


def _notes(v: Values, data: PermutationDesign) -> Iterator[str]:
    if data.statistic == "t" and v.least_SE > v.SE:
        yield "The data have no spread, so t is really infinite. It is shown as a value larger than any other can be."
    if data.centre and data.statistic != "t" and data.y is not None and min(len(data.x), len(data.y)) >= 3:
        narrow, wide = sorted((data.x, data.y), key=standard_deviation)
        is_unsafe = data.centre == "median" or len(narrow) > 1.3 * len(wide)
        if is_unsafe and standard_deviation(wide) > 2 * standard_deviation(narrow):
            yield Caveat(
                "One sample is over twice as spread out as the other, which alone can make this test reject. To "
                "compare locations, use brunner_munzel. For means, "
                + Remedy(statistic="t")
                + " lessens the risk, but in small samples does not remove it.",
                "one sample is over twice as spread out as the other, which alone can make this test reject",
            )


def _caveats_on_a_function(data: PermutationDesign, alternative: str) -> Iterator[str]:
    if data.measures_association():
        yield Caveat(
            "This statistic measures how x and y go together, as a correlation does. But "
            + Remedy(paired=True)
            + " only swaps x and y within pairs, so p says nothing about an association. To test for one, use "
            + Remedy(permute="pairings")
            + ".",
            "swapping within pairs does not test for an association, which needs the pairings to be permuted",
        )
    if alternative == "two-sided" and data.has_no_sign():
        yield Caveat(
            "This statistic stays the same when x and y are swapped, as a distance does. If only large values show a "
            "difference, use "
            + Remedy(alternative="greater")
            + ": two sides double its p, and also reject for a very small one.",
            "the statistic has no sign, so two sides double its p and also reject for a very small value",
        )


def _lean(inference: Inference, is_signed: bool) -> float:
    """Which way the data point: by the sign of T if that means something, and otherwise by its smaller tail.

    A skewed null can put T in one tail while its sign points to the other. Two sides then claim no direction.
    """
    lower, upper = inference.null.tails(inference.statistic)
    side = 0 if min(lower, upper) >= 0.5 else lower - upper
    if not is_signed:
        return side
    is_contradicted = inference.tail == "two-sided" and np.sign(side) != np.sign(inference.statistic)
    return 0 if is_contradicted else inference.statistic


def _hypotheses(data: PermutationDesign, inference: Inference) -> Hypotheses:
    """Any departure from H₀ can reject it, so the claim is of a difference, and the statistic only says which way."""
    subject = "{x} − {y}" if data.is_paired else "{x}"
    if data.y is None:
        null, claim = f"{subject} is symmetric about 0", f"{subject} departs from symmetry about 0"
    elif data.is_paired:
        null, claim = "{x} and {y} are interchangeable in each pair", "{x} and {y} differ within the pairs"
    else:
        null, claim = "{x} and {y} come from the same distribution", "{x} and {y} differ"
    if name := data.compared:
        ways = ("smaller", "larger") if data.y is not None else ("negative", "positive")
        whose = " for {x}" if data.y is not None else ""
        less, greater = (f"{claim}, toward a {way} {name}{whose}" for way in ways)
    else:
        less, greater = (f"{claim}, T being {way} than chance would make it" for way in ("lower", "higher"))
    lean = _lean(inference, is_signed=bool(name))
    return Hypotheses.directed(inference.tail, lean, null=null, less=less, greater=greater, either=claim)


def _description(v: Values, data: PermutationDesign) -> str:
    if not data.centre or (data.y is None and not data.is_paired):
        return ""
    centre = _mean if data.centre == "mean" else descriptions.median_of
    groups = {f"{{{name}}}": (centre(values), len(values)) for name, values in zip("xy", data.columns, strict=True)}
    write = data.scale.shown if data.centre == "median" else partial(_shown_mean, data.scale, abs(v.difference))
    return descriptions.summaries(data.centre, groups, write, block="pair" if data.is_paired else "")


def _shown_mean(scale: Scale, difference: float, mean: float) -> str:
    """To four significant digits, or as many more as show two of the difference. A mean of categories is a number."""
    size = min(abs(mean) / 1000 or math.inf, difference / 10 or math.inf)
    rounded = round(float(mean), -math.floor(math.log10(size))) if size < math.inf else 0.0
    rounded = round(float(mean)) if size >= 1 and abs(mean) < 1e15 else rounded
    return scale.shown(rounded) if isinstance(scale, Times) else number(rounded)
