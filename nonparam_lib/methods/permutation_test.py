"""The permutation test, for any statistic."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.messages import Caveat
from ..core.result import Hypotheses, Result, Values
from ..core.samples import Array, Data
from ..core.steps import Step, bracket, figure
from .shared.inference import Inference
from .shared.shuffling import Shuffling
from .shared.statistics import OwnFunction, check_statistic, median


def recipe(x: Array, y: Array | None, statistic: Any = "mean", least_SE: float = 0) -> Values:
    """T is x's centre minus y's. Pairs arrive as their differences, with no y.

    Given a row for each way to deal the samples, this scores all the rows in the same way.
    """
    if callable(statistic) and statistic.takes_two:  # your own function of both samples
        return Values(T=statistic(x, y))
    samples = [x] if y is None else [x, y]
    named = {"mean": mean, "median": median, "t": mean}
    centre = statistic if callable(statistic) else named[statistic]
    centres = [centre(sample) for sample in samples]
    T = centres[0] if y is None else centres[0] - centres[1]
    if statistic == "t":
        variances = [sample.var(axis=-1, ddof=1) for sample in samples]
        SE = np.sqrt(sum(s2 / sample.shape[-1] for s2, sample in zip(variances, samples, strict=True)))
        T = T / np.maximum(SE, least_SE)  # samples with no spread would make it infinite
    return Values(**locals())


def mean(values: Array) -> Array:
    return values.mean(axis=-1)


def permutation_test(
    x: Data,
    y: Data | None = None,
    statistic: str | Callable[..., float] = "mean",
    paired: bool = False,
    *,
    alternative: str = "two-sided",
    two_sided: str = "double",
    method: str = "auto",
    missing: str = "raise",
    resamples: int | None = None,
    seed: int | None = None,
) -> Result:
    """Compare a statistic with its values over every way to deal the data between x and y.

    H₀: x and y come from the same distribution. For one sample or for pairs, H₀ is that the differences are
    symmetric about 0, and their signs are flipped. statistic is "mean", "median" or "t" (Welch's), each for x − y.
    It may also be a function of one sample, such as np.std, which then gives f(x) − f(y), or a function
    of x and y. Where counting is slow, `auto` draws with a fixed seed, or as `resamples` and `seed` say.
    """
    check_statistic(statistic, ("mean", "median", "t"))
    chosen = OwnFunction(statistic) if callable(statistic) else statistic
    data = Shuffling(x, y, paired, chosen, missing)
    v = recipe(data.x, data.y, chosen, data.least_standard_error)

    model = data.model(lambda x, y: _finite(recipe(x, y, chosen, data.least_standard_error).T))
    inference = Inference("T", data.tidied(v.T), alternative, model, {}, method, resamples, seed, two_sided)
    return inference.result(
        f"Permutation test ({data.measure})",
        data.quantities | {"T": inference.statistic},
        [*data.notes, *_notes(v, data), *_unsigned_caveats(data, alternative)],
        hypotheses=_hypotheses(data, alternative, 1 if inference.uses_upper_tail else -1),
        sizes=data.sizes,
        working=lambda: [*data.steps(), _score_step(v, data, inference.statistic), *inference.steps()],
    )


def _finite(scores: Array) -> Array:
    if not np.isfinite(scores).all():
        raise InputError(
            "statistic is infinite or undefined for some ways to deal the data. It must be finite for all."
        )
    return scores


def _score_step(v: Values, data: Shuffling, t: float) -> Step:
    title, why = (
        "Work out the statistic",
        f"T is the {data.measure}. Every other arrangement is scored in the same way.",
    )
    if not hasattr(v, "centres"):
        return Step(title, why, r"T = f(x, y)", f"T = {figure(t)}")
    letters = "xy" if len(v.samples) == 2 else "d" if data.is_paired else "x"
    name = "f({})" if callable(v.statistic) else r"\text{{median}}({})" if v.statistic == "median" else r"\bar{{{}}}"
    formula = " - ".join(name.format(letter) for letter in letters)
    worked = " - ".join([figure(v.centres[0], 6), *(bracket(figure(centre, 6)) for centre in v.centres[1:])])
    if v.statistic == "t":
        shares = zip(letters, "mn" if len(letters) == 2 else "n", v.variances, v.samples, strict=True)
        under = [(f"s_{letter}^2/{size}", f"{figure(s2, 6)}/{len(sample)}") for letter, size, s2, sample in shares]
        symbols, numbers = (" + ".join(terms) for terms in zip(*under, strict=True))
        formula, worked = rf"\frac{{{formula}}}{{\sqrt{{{symbols}}}}}", rf"\frac{{{worked}}}{{\sqrt{{{numbers}}}}}"
    is_one_number = len(letters) == 1 and v.statistic != "t"
    return Step(title, why, f"T = {formula}", f"T = {figure(t)}" if is_one_number else f"T = {worked} = {figure(t)}")


def _notes(v: Values, data: Shuffling) -> Iterator[str]:
    if data.statistic == "t" and v.least_SE > v.SE:
        yield "The data have no spread, so t is really infinite. It is shown as a value larger than any other can be."
    if data.statistic in ("mean", "median") and data.y is not None and min(len(data.x), len(data.y)) >= 3:
        narrow, wide = sorted((data.x, data.y), key=lambda sample: sample.var(ddof=1))
        is_unsafe = data.statistic == "median" or len(narrow) > 1.3 * len(wide)
        if is_unsafe and wide.std(ddof=1) > 2 * narrow.std(ddof=1):
            yield Caveat(
                "One sample is over twice as spread out as the other, which alone can make this test reject. To "
                'compare positions, use brunner_munzel. For means, statistic="t" lessens the risk, but in small '
                "samples does not remove it.",
                "one sample is over twice as spread out as the other, which alone can make this test reject",
            )


def _unsigned_caveats(data: Shuffling, alternative: str) -> Iterator[str]:
    if alternative == "two-sided" and data.has_no_sign():
        yield Caveat(
            "This statistic stays the same when x and y are swapped, as a distance does. If only large values show a "
            'difference, use alternative="greater": two sides double its p, and also reject for a very small one.',
            'for a statistic with no sign, alternative="greater" is the proper test',
        )


def _hypotheses(data: Shuffling, alternative: str, lean: float) -> Hypotheses:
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
