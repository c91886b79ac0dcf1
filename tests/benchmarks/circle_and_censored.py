"""Sizes and coverage of the circular and the survival methods, by simulation.

    python tests/benchmarks/circle_and_censored.py [grouping] [directions] [medians] [ratios] [censoring]

Each figure is a percentage. Sizes are at α = 0.05, and coverage is at 95%.
"""

import math
import sys
from functools import cache

import numpy as np

import nonparam_lib as npl
from nonparam_lib.core.messages import Caveat
from nonparam_lib.methods.shared import approximation_checks, inference
from nonparam_lib.methods.shared.grouping import found_points
from nonparam_lib.nulls.auto import ChosenNull
from nonparam_lib.nulls.monte_carlo import MonteCarlo

rng = np.random.default_rng(2024)
TESTS = (npl.rayleigh, npl.kuiper)


def show(label, **rates):
    print(f"{label:44}", *(f"{name} {100 * np.mean(rate):5.1f}  " for name, rate in rates.items()), flush=True)


def has_caveat(answer, words=""):
    return any(isinstance(note, Caveat) and words in note.clause for note in answer.notes)


@cache
def critical(test, n, points):
    """From the null that `auto` takes for a sample near the 5% point."""
    lumpy = np.arange(n) * (1 - 1.7 / math.sqrt(n)) / n if n > 3 else np.arange(n) / 9
    null = test(np.floor(lumpy * points) / points if points else lumpy, 1, points=points).null
    return null.critical_values(0.05, "greater").upper or 2


def grouping(times=10_000):
    """Uniform directions on k points, with k left unstated. "tables" is Kuiper's test as if they were ungrouped."""
    for k in (4, 8, 12, 16, 24, 36):
        for n in (5, 10, 30, 300, 10_000):
            counts = rng.multinomial(n, np.full(k, 1 / k), times)
            R = np.abs(counts @ np.exp(2j * np.pi * np.arange(k) / k)) / n
            V = np.ptp((counts / n - 1 / k).cumsum(axis=1), axis=1) + 1 / k
            found = [k if row.all() else found_points(np.repeat(np.arange(k) / k, row)) for row in counts]
            limits = np.array([[critical(test, n, points) - 1e-9 for test in TESTS] for points in found]).T
            show(
                f"k = {k}, n = {n}",
                rayleigh=limits[0] <= R,
                kuiper=limits[1] <= V,
                tables=critical(TESTS[1], n, 0) <= V,
            )


def directions(times=600):
    def mixed(kappa, proportion, others):
        return lambda n: np.where(rng.random(n) < proportion, others(n), 0) + rng.vonmises(1, kappa, n)

    def on_points(kappa, k):
        return lambda n: np.rint(rng.vonmises(1, kappa, n) * k / math.tau) * math.tau / k

    populations = {f"von Mises {kappa}": mixed(kappa, 0, np.zeros) for kappa in (0.2, 0.7, 2, 30)}
    populations["a fifth reversed"] = mixed(20, 0.2, lambda n: np.pi)
    populations["a tenth uniform"] = mixed(50, 0.1, lambda n: rng.uniform(0, math.tau, n))
    populations["a fifth at a right angle"] = mixed(20, 0.2, lambda n: np.pi / 2)
    populations |= {"4 points": on_points(6, 4), "8 points": on_points(2, 8), "8 points, tight": on_points(40, 8)}
    for name, draw in populations.items():
        huge = draw(1_000_000)
        vector, distance = np.exp(1j * huge).mean(), npl.kuiper(huge, "radians", method="asymptotic").effect_size
        for n in (10, 100):
            rows = []
            for _ in range(times):
                x = draw(n)
                length, spread = (test(x, "radians", method="asymptotic") for test in TESTS)
                _, low, high = length.quantities["mean_direction_interval"] or (0, 0, math.tau - 1e-9)
                is_on_arc = (np.angle(vector) - low) % math.tau <= (high - low) % math.tau
                rows.append((is_on_arc, covers(length, abs(vector)), covers(spread, distance)))
            show(f"{name}, n = {n}", **dict(zip(("direction", "length", "distance"), np.transpose(rows), strict=True)))


def covers(result, truth):
    return result.interval is None or result.interval[1] <= truth <= result.interval[2]


def censored(n, hazard=1.0, censoring=0.0, unit=0.0, shape=1):
    """Weibull times with exponential censoring, rounded up to the unit if there is one."""
    times, ends = rng.weibull(shape, n) / hazard, rng.exponential(size=n) / (censoring or 1e-9)
    times, ends = (np.ceil(each / unit) * unit if unit else each for each in (times, ends))
    return np.minimum(times, ends), times <= ends


def medians(times=1500):
    for censoring, unit in ((0, 0), (0.5, 0), (2, 0), (6, 0), (0.5, 0.25)):
        truth = math.ceil(math.log(2) / unit) * unit if unit else math.log(2)
        for n in (10, 20, 100):
            rows = []
            for _ in range(times):
                data = censored(n, 1, censoring, unit)
                curve, by_log = npl.kaplan_meier(*data, at=0.5), npl.kaplan_meier(*data, limits="log")
                reading = curve.at(0.5)
                is_within = reading.low <= math.exp(-0.5) <= reading.high
                medians = (each.low <= truth <= each.high for each in (curve, by_log))
                rows.append((*medians, is_within, is_within or has_caveat(curve, "at that time")))
            names = ("median", "by log", "S(0.5)", "or caveat")
            show(f"censoring {censoring}, unit {unit}, n = {n}", **dict(zip(names, np.transpose(rows), strict=True)))


def log_rank(first, second, **options):
    return npl.log_rank(first[0], second[0], first[1], second[1], **options)


def ratios(times=500):
    designs = [
        (1, 0, 0),
        (3, 0.5, 0),
        (20, 0, 0),
        (0.3, 5, 0),
        (2, 0.3, 0.1),
        (3, 0.3, 0.25),
        (3, 0, 0.5),
        (10, 0, 0.1),
    ]
    for ratio, censoring, unit in designs:
        for m, n in ((10, 10), (10, 100), (200, 200)):
            rows = []
            for _ in range(times):
                samples = censored(m, ratio, censoring, unit), censored(n, 1, censoring, unit)
                result = log_rank(*samples, method="normal")
                ties, crossing = own_caveats(result)
                rows.append((covers(result, ratio), covers(result, ratio) or ties, crossing))
            label = f"ratio {ratio}, censoring {censoring}, unit {unit}, {m} + {n}"
            show(label, **dict(zip(("covers", "or caveat", "said to cross"), np.transpose(rows), strict=True)))
    for n in (20, 50, 200):
        results = (log_rank(censored(n, 1, 0.3, shape=4), censored(n, 1, 0.3), method="normal") for _ in range(200))
        show(f"curves that do cross, {n} + {n}", **{"said to cross": [own_caveats(each)[1] for each in results]})


def own_caveats(result):
    return has_caveat(result, "times tie"), has_caveat(result, "cross")


def censoring(times=1000):
    """Equal survival. The permutation test is by 399 draws, and `auto` is made to use those too, for speed."""
    for m, n in ((10, 10), (30, 30), (5, 25), (3, 60), (10, 100)):
        for rates in ((0.5, 0.5), (0.3, 1), (0.1, 4), (4, 0.1)):
            rows = []
            for seed in range(times):
                FewDraws.seed = seed
                samples = censored(m, 1, rates[0]), censored(n, 1, rates[1])
                auto = log_rank(*samples)
                others = (log_rank(*samples, method=way, resamples=399, seed=seed) for way in ("monte-carlo", "normal"))
                rows.append(
                    (*(each.rejects() for each in others), auto.rejects(), auto.rejects() and not has_caveat(auto))
                )
            names = ("permutation", "usual", "auto", "with no caveat")
            show(f"{m} + {n}, censoring at {rates}", **dict(zip(names, np.transpose(rows), strict=True)))


class FewDraws:
    """Stands in for the choice that `auto` makes among the ways to the permutation p-value."""

    seed = 0

    def __call__(self, model, *_):
        return ChosenNull("monte-carlo", MonteCarlo(model, 399, self.seed))


if __name__ == "__main__":
    for name in sys.argv[1:] or ["grouping", "directions", "medians", "ratios", "censoring"]:
        print(f"\n{name}")
        if name in ("ratios", "censoring"):
            inference.safest = FewDraws()
            approximation_checks.safest = lambda model, method, usual, statistic: ChosenNull(method, usual)
        globals()[name]()
