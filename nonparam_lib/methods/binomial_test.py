"""The binomial test, with the Clopper-Pearson confidence interval."""

from collections.abc import Iterator
from typing import Literal

from scipy import special

from ..core.docstrings import documented
from ..core.options import Alternative, TwoSided, check_continuity, check_level, whole_number
from ..core.result import Hypotheses, Result, Values
from ..core.samples import counted
from ..core.steps import Step
from ..nulls.approximations import Normal
from ..nulls.binomial import MOST_TRIALS, Binomial
from .shared.counts import binomial_normal, binomial_z_step
from .shared.inference import RESAMPLES, Inference
from .shared.proportions import clopper_pearson, clopper_pearson_step, proportion_text, stated_text


def recipe(S: int, n: int, confidence: float = 0.95) -> tuple[float, float, float]:
    """S successes in n trials.

    The confidence interval holds the probabilities at which S is in neither tail.
    """
    proportion = S / n
    tail = (1 - confidence) / 2
    # betaincinv(S, n − S + 1, area) is the probability p at which P(S or more) = area.
    low = special.betaincinv(S, n - S + 1, tail) if S > 0 else 0.0
    high = special.betaincinv(S + 1, n - S, 1 - tail) if n > S else 1.0
    return proportion, low, high


@documented
def binomial_test(
    successes: int,
    trials: int,
    p: float = 0.5,
    *,
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    confidence: float = 0.95,
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    continuity: float = 0.5,
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether independent trials succeed with probability p.

    The result also has the Clopper-Pearson confidence interval for the probability of a success.

    Parameters
    ----------
    successes : int
        The number of successes.
    trials : int
        The number of trials, failures included.
    p : float, default 0.5
        The probability of a success under H₀, such as 0.25 or 1/6.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "greater" means that the probability of a success is
        above p.

    Returns
    -------
    Result
        `statistic` is S, the number of successes. `effect_size` is their proportion, and `interval` is (confidence
        level, low, high). Print it to see the working.

    Notes
    -----
    H₀: each trial succeeds with probability p. The test assumes that the trials are independent, that all have the
    same probability, and that their number was not chosen by their results.

    The interval is two-sided whatever the alternative, and is conservative. For the two-sided p-value that R and
    SciPy give, pass two_sided="probability".

    Lesson 16 (16-quantiles.ipynb) explains it.

    References
    ----------
    .. [1] Clopper, C. J. and Pearson, E. S. (1934). The use of confidence or fiducial limits illustrated in the
       case of the binomial. Biometrika 26, 404-413. As cited in the proportion_ci of scipy.stats.binomtest.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> result = npl.binomial_test(9, 10)
    >>> result.summary
    'S = 9, p = 0.0215 (exact, two-sided)'
    >>> [round(value, 3) for value in result.interval]
    [0.95, 0.555, 0.997]
    """
    n = whole_number("trials", trials, 1, MOST_TRIALS)
    check_level("p", p, 0.5)
    check_level("confidence", confidence, 0.95)
    check_continuity(continuity)
    S = whole_number("successes", successes, 0, n)
    proportion, (low, high) = S / n, clopper_pearson(S, n, confidence)
    v = Values(S=S, n=n, proportion=proportion, interval=(confidence, low, high))

    model = Binomial(n, float(p))
    normal = binomial_normal(model, continuity)
    inference = Inference("S", v.S, alternative, model, {"normal": normal}, method, resamples, seed, two_sided)
    own = {"successes": v.S, "n": n, "p": p, "share": proportion, "low": low, "high": high, "confidence": confidence}
    return inference.result(
        "Binomial test",
        own | inference.z_quantities(normal),
        [],
        hypotheses=_hypotheses(alternative, v.proportion - p, stated_text(model.p)),
        sizes=counted(n, "trial"),
        effect_size=v.proportion,
        effect_name="proportion of successes",
        interval=v.interval,
        null_effect=model.p,
        description=f"{S:,} {'success' if S == 1 else 'successes'} in {counted(n, 'trial')}",
        working=lambda: _working(v, model, normal, inference),
    )


def _working(v: Values, model: Binomial, normal: Normal, inference: Inference) -> Iterator[Step]:
    yield Step(
        "Count the successes",
        f"Under H₀ each of the n trials succeeds with probability p₀ = {stated_text(model.p)}, whatever the others do.",
        r"S = \text{number of successes}",
        rf"S = {v.S} \text{{ out of }} n = {v.n}, \quad \frac{{S}}{{n}} = {proportion_text(v.proportion)}",
    )
    yield binomial_z_step(inference, normal, model, "p_0")
    yield from inference.steps()
    yield clopper_pearson_step("S", v.S, v.n, v.interval)


def _hypotheses(alternative: str, lean: float, p: str) -> Hypotheses:
    return Hypotheses.directed(
        alternative,
        lean,
        null=f"the probability of a success is {p}",
        less=f"the probability of a success is below {p}",
        greater=f"the probability of a success is above {p}",
        either=f"the probability of a success differs from {p}",
    )
