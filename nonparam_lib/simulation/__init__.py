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
    """For each test, the share of the trials in which it rejected."""

    rate: Mapping[str, float]
    trials: int

    @property
    def error(self) -> dict[str, float]:
        """The Monte Carlo standard error of each rate."""
        return {name: math.sqrt(rate * (1 - rate) / self.trials) for name, rate in self.rate.items()}

    def table(self) -> Table:
        rows = [(name, f"{rate:.3f}", f"{self.error[name]:.3f}") for name, rate in self.rate.items()]
        return Table.from_rows(("test", "rejects", "SE"), rows, caption=f"Share of {self.trials:,} trials.")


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
    """Values from one of the POPULATIONS, to look at."""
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
    """Mann-Whitney and the two t tests, when x is y stretched by `spread` and moved by `shift`.

    Mann-Whitney is exact, except for the rounded population, where it is the tie-corrected normal form.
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
    """The sign, signed-rank and t tests of the centre 0, when the true median is `shift`."""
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
    """Watson's U² and circular runs; CIRCLE_EFFECTS describes the kinds. U² is exact to N = 40."""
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
    """How often Dunn's comparisons find any difference among groups of n from one population.

    Holm's first hurdle is Bonferroni's, so here the two rules err equally often.
    """
    check_count("groups", groups, 2, 20)
    _check({"n": n})
    pairs = math.comb(groups, 2)

    def trial(chance: Chance, rows: int) -> dict[str, Array]:
        values = chance.uniform((rows, groups * n))
        shares = {"none": 1, "bonferroni": pairs, "holm": pairs}
        return {name: rejections.any_dunn_pair(values, groups, alpha / share) for name, share in shares.items()}

    return _rates(trial, alpha, trials, seed)
