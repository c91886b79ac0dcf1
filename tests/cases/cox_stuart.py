"""The Cox-Stuart test of trend."""

from functools import cache
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.options import Alternative, Missing, check_level
from ..core.ranks import MidRanks
from ..core.result import Hypotheses, Result
from ..core.samples import Data, Samples, counted
from ..core.steps import Step
from ..nulls.binomial import Signs
from .shared.descriptions import out_of
from .shared.inference import Inference
from .shared.proportions import clopper_pearson, clopper_pearson_step


def recipe(x: Any) -> tuple[int, int]:
    """Pair each value of the first half with the one half the sequence later.

    Returns how many pairs rise, and how many rise or fall.
    """
    x, half = np.asarray(x), len(x) // 2
    early, late = x[:half], x[len(x) - half :]
    return int(np.sum(late > early)), int(np.sum(late != early))


@documented
def cox_stuart(
    x: Data,
    *,
    alternative: Alternative = "two-sided",
    confidence: float = 0.95,
    method: Literal["auto", "exact", "monte-carlo"] = "auto",
    missing: Missing = "raise",
    resamples: int | None = None,
    seed: int | None = None,
) -> Result:
    """Test whether a sequence rises or falls, by a sign test of its second half against its first.

    Parameters
    ----------
    x : array_like
        The values, in time order.

    Returns
    -------
    Result
        `statistic` is S, the number of pairs that rise.

    Notes
    -----
    H₀: there is no trend. It assumes that the values are independent.

    References
    ----------
    .. [1] The help for cox.stuart.test, in R's package randtests.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.cox_stuart([1, 3, 2, 4, 6, 5]).summary  # 2 of the 8 patterns of signs
    'S = 3, p = 0.2500 (exact, two-sided)'
    """
    check_level("confidence", confidence, 0.95)
    samples = screened(Samples.separate({"x": x}, missing))
    # Ranks apply the library's rule for values that differ only by rounding.
    S, n = recipe(MidRanks(samples.pooled).ranks)
    if not n:
        raise InputError("x has no pair that rises or falls. Give a longer sequence.")
    inference = Inference("S", S, alternative, Signs(n), method=method, resamples=resamples, seed=seed)
    interval = cache(lambda: (confidence, *clopper_pearson(S, n, confidence)))
    step = Step("Pair the two halves", "S counts the pairs that rise.", worked=rf"S = {S}, \quad n = {n}")
    trends = {"less": "{x} tends to fall", "greater": "{x} tends to rise", "either": "{x} has a trend"}
    return inference.result(
        "Cox-Stuart test",
        {"n": n, "n_missing": samples.dropped},
        samples.notes,
        hypotheses=Hypotheses.directed(alternative, S - n / 2, null="{x} has no trend", **trends),
        sizes=counted(n, "pair"),
        description=f"a rise in {out_of(S, n)} of the untied pairs",
        effect_size=S / n,
        effect_name="proportion of rises",
        null_effect=0.5,
        interval=interval,
        working=lambda: [step, *inference.steps(), clopper_pearson_step("S", S, n, interval())],
    )
