"""How often tests reject: size when H₀ is true, power when it is false. All tests here are two-sided."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ..core.console import progress
from ..core.errors import InputError
from ..core.options import check_choice, check_count, check_level, is_number
from ..core.samples import Array
from ..core.steps import Displayed, Table
from ..nulls.chance import Chance
from . import rejections
from .populations import CIRCLE_EFFECTS, POPULATIONS, directions, draw

__all__ = ["CIRCLE_EFFECTS", "POPULATIONS", "Rates", "family_error", "on_circle", "one_sample", "sample", "two_samples"]

MOST_SIZE = 200
MOST_TRIALS = 1_000_000
_BATCH = 2000


@dataclass(frozen=True)
class Rates(Displayed):
    """How often each test rejected. It shows itself as a table.

    Attributes
    ----------
    rate : mapping
        For each test, the proportion of the trials in which it rejected.
    error : mapping
        The Monte Carlo standard error of each rate.
    trials : int
        How many data sets were drawn.

    Examples
    --------
    >>> from nonparam_lib import simulation
    >>> simulation.Rates({"sign": 0.5}, trials=100).error
    {'sign': 0.05}
    """

    rate: Mapping[str, float]
    trials: int

    @property
    def error(self) -> dict[str, float]:
        """The Monte Carlo standard error of each rate."""
        return {name: math.sqrt(rate * (1 - rate) / self.trials) for name, rate in self.rate.items()}

    def table(self) -> Table:
        rows = [(name, f"{rate:.3f}", f"{self.error[name]:.3f}") for name, rate in self.rate.items()]
        return Table.from_rows(("test", "rejects", "SE"), rows, caption=f"Proportion of {self.trials:,} trials.")


def _rates(trial: Callable[[Chance, int], Mapping[str, Array]], alpha: float, trials: int, seed: int) -> Rates:
    check_level("alpha", alpha, 0.05)
    check_count("trials", trials, 1, MOST_TRIALS)
    chance, counts = Chance(seed), Counter[str]()
    for start in progress(range(0, trials, _BATCH), "Simulating", long=trials > 5 * _BATCH):
        for name, rejects in trial(chance, min(_BATCH, trials - start)).items():
            counts[name] += int(rejects.sum())
    return Rates({name: count / trials for name, count in counts.items()}, trials)


def _check(sizes: Mapping[str, int], **ranges: tuple[float, float, float]) -> None:
    for name, size in sizes.items():
        check_count(name, size, 2, MOST_SIZE)
    for name, (low, value, high) in ranges.items():
        if not (is_number(value) and low <= value <= high):
            raise InputError(f"{name}={value!r} must be a number from {low} to {high}.")


def sample(population: str, size: int, *, seed: int = 1) -> Array:
    """Draw values from one of the POPULATIONS, to look at.

    Parameters
    ----------
    population : str
        As in `two_samples`.
    size : int
        How many values.
    seed : int, default 1
        The same seed gives the same values.

    Returns
    -------
    numpy.ndarray

    Examples
    --------
    >>> from nonparam_lib import simulation
    >>> simulation.sample("skewed", 150).shape
    (150,)
    """
    check_choice("population", population, list(POPULATIONS))
    check_count("size", size, 1, MOST_TRIALS)
    return draw(population, Chance(seed), (1, size))[0]


def two_samples(
    population: str = "normal",
    *,
    shift: float = 0,
    m: int = 15,
    n: int = 15,
    spread: float = 1,
    dependence: float = 0,
    alpha: float = 0.05,
    trials: int = 4000,
    seed: int = 1,
) -> Rates:
    """Simulate Mann-Whitney and the two t tests, when x is y stretched and shifted.

    Parameters
    ----------
    population : str, default "normal"
        One of POPULATIONS: "normal", "heavy-tailed", "skewed", "contaminated" or
        "rounded". Each has median 0 and, before any rounding, SD 1.
    shift : float, default 0
        What is added to x. Where H₀ is true a rate is a size, and otherwise a power.
    m, n : int, default 15
        The sizes of x and y, from 2 to 200.
    spread : float, default 1
        How many times as spread out x is.
    dependence : float, default 0
        The correlation of each underlying normal value with the one before it.
    alpha : float, default 0.05
        The significance level.
    trials : int, default 4000
        How many data sets to draw, at most 1,000,000.
    seed : int, default 1
        The same seed gives the same rates.

    Returns
    -------
    Rates
        For "Mann-Whitney", "Student's t" and "Welch's t".

    Notes
    -----
    Mann-Whitney is exact, except for the rounded population, where it uses the
    normal approximation with the tie correction. Lesson 13 uses these rates.

    Examples
    --------
    >>> from nonparam_lib import simulation
    >>> rates = simulation.two_samples(m=4, n=4, trials=20_000)
    >>> round(rates.rate["Mann-Whitney"], 2)  # the true size is 2/70
    0.03
    """
    check_choice("population", population, list(POPULATIONS))
    _check(
        {"m": m, "n": n},
        shift=(-100, shift, 100),
        spread=(0.01, spread, 100),
        dependence=(-0.99, dependence, 0.99),
    )

    def trial(chance: Chance, rows: int) -> dict[str, Array]:
        x = draw(population, chance, (rows, m), shift, spread, dependence)
        y = draw(population, chance, (rows, n), dependence=dependence)
        return {
            "Mann-Whitney": rejections.mann_whitney(x, y, alpha, exact=population != "rounded"),
            "Student's t": rejections.student(x, y, alpha),
            "Welch's t": rejections.welch(x, y, alpha),
        }

    return _rates(trial, alpha, trials, seed)


def one_sample(
    population: str = "normal",
    *,
    shift: float = 0,
    n: int = 15,
    alpha: float = 0.05,
    trials: int = 4000,
    seed: int = 1,
) -> Rates:
    """Simulate the sign, signed-rank and t tests of the centre 0.

    Parameters
    ----------
    population : str, default "normal"
        One of POPULATIONS: "normal", "heavy-tailed", "skewed", "contaminated" or
        "rounded". Each has median 0 and, before any rounding, SD 1.
    shift : float, default 0
        The true median.
    n : int, default 15
        The sample size, from 2 to 200.
    alpha : float, default 0.05
        The significance level.
    trials : int, default 4000
        How many data sets to draw, at most 1,000,000.
    seed : int, default 1
        The same seed gives the same rates.

    Returns
    -------
    Rates
        For "sign", "signed-rank" and "Student's t".

    Notes
    -----
    A skewed population is not symmetric and its mean is not its median, so at
    shift=0 only the sign test's H₀ is true. Lesson 13 uses these rates.

    Examples
    --------
    >>> from nonparam_lib import simulation
    >>> rates = simulation.one_sample(n=10, trials=20_000)
    >>> round(rates.rate["sign"], 2)  # the true size is 22/1024
    0.02
    """
    check_choice("population", population, list(POPULATIONS))
    _check({"n": n}, shift=(-100, shift, 100))

    def trial(chance: Chance, rows: int) -> dict[str, Array]:
        d = draw(population, chance, (rows, n), shift)
        return {
            "sign": rejections.sign_test(d, alpha),
            "signed-rank": rejections.signed_rank(d, alpha, exact=population != "rounded"),
            "Student's t": rejections.one_sample_t(d, alpha),
        }

    return _rates(trial, alpha, trials, seed)


def on_circle(
    kind: str = "turned",
    *,
    effect: float = 0,
    m: int = 12,
    n: int = 12,
    alpha: float = 0.05,
    trials: int = 4000,
    seed: int = 1,
) -> Rates:
    """Simulate Watson's U² and the circular runs test.

    Parameters
    ----------
    kind : str, default "turned"
        How x differs from y: "turned", "wider", "split" or "clumped".
        CIRCLE_EFFECTS describes them.
    effect : float, default 0
        By how much, from 0 to 1.
    m, n : int, default 12
        The sizes of x and y, from 2 to 200.
    alpha : float, default 0.05
        The significance level.
    trials : int, default 4000
        How many data sets to draw, at most 1,000,000.
    seed : int, default 1
        The same seed gives the same rates.

    Returns
    -------
    Rates
        For "U²", "runs" and "topped-up runs", the randomised test of size α.

    Notes
    -----
    U² is exact to N = 40. Lesson 13 uses these rates.

    Examples
    --------
    >>> from nonparam_lib import simulation
    >>> round(simulation.on_circle(trials=20_000).rate["topped-up runs"], 2)
    0.05
    """
    check_choice("kind", kind, list(CIRCLE_EFFECTS))
    _check({"m": m, "n": n}, effect=(0, effect, 1))

    def trial(chance: Chance, rows: int) -> dict[str, Array]:
        x, y = directions(kind, effect, chance, (rows, m)), directions("turned", 0, chance, (rows, n))
        return {
            "U²": rejections.watson_u2(x, y, alpha),
            "runs": rejections.circular_runs(x, y, alpha),
            "topped-up runs": rejections.circular_runs(x, y, alpha, chance.uniform(rows)),
        }

    return _rates(trial, alpha, trials, seed)


def family_error(groups: int = 3, *, n: int = 10, alpha: float = 0.05, trials: int = 4000, seed: int = 1) -> Rates:
    """Simulate the familywise error rate of Dunn's comparisons, when no groups differ.

    Parameters
    ----------
    groups : int, default 3
        How many groups, from 2 to 20.
    n : int, default 10
        The size of each, from 2 to 200.
    alpha : float, default 0.05
        The significance level.
    trials : int, default 4000
        How many data sets to draw, at most 1,000,000.
    seed : int, default 1
        The same seed gives the same rates.

    Returns
    -------
    Rates
        For the adjustments "none", "bonferroni" and "holm".

    Notes
    -----
    Holm's first step is Bonferroni's, so here the two err equally often.
    Lesson 08 uses these rates.

    Examples
    --------
    >>> from nonparam_lib import simulation
    >>> rate = simulation.family_error(5).rate
    >>> rate["bonferroni"] < 0.05 < rate["none"]
    True
    """
    check_count("groups", groups, 2, 20)
    _check({"n": n})
    pairs = math.comb(groups, 2)

    def trial(chance: Chance, rows: int) -> dict[str, Array]:
        values = chance.uniform((rows, groups * n))
        divisors = {"none": 1, "bonferroni": pairs, "holm": pairs}
        return {name: rejections.any_dunn_pair(values, groups, alpha / by) for name, by in divisors.items()}

    return _rates(trial, alpha, trials, seed)
