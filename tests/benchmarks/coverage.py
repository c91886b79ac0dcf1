"""The coverage of every 95% confidence interval, by simulation: python tests/benchmarks/coverage.py [METHOD ...]

It uses only the public calls. Each true effect is known from the design, or is computed here from a huge sample.
It prints a line for each design, and then a table. All the methods together take about eight minutes.
The first design of each set stands for ordinary data.
"""

import sys
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import stats

import nonparam_lib as npl
from nonparam_lib.core.messages import Caveat

SAMPLES, SAMPLES_FOR_CAVEATS, HUGE = 1000, 100, 600_000
# No interval depends on how p is found. Caveats are read with FEW_DRAWS, so that none is about an approximation.
FEW_DRAWS = {"method": "monte-carlo", "resamples": 19, "seed": 1}
NORMAL = {"method": "normal"}


class Design(NamedTuple):
    """`draw(rng, k)` gives the arguments of a call, with k times the design's sizes."""

    draw: Callable
    truths: list | None = None


def normal(mean=0, sd=1):
    return lambda rng, n: rng.normal(mean, sd, n)


def exponential(mean=1):
    return lambda rng, n: rng.exponential(mean, n)


def lognormal(shift=0):
    return lambda rng, n: rng.lognormal(shift, 1, n)


def ratings(p, less=0):
    return lambda rng, n: 1.0 + rng.binomial(4, p, n) - less


def zeros(proportion):
    return lambda rng, n: rng.exponential(1, n) * (rng.random(n) > proportion)


def events(risk):
    return lambda rng, n: 1.0 * (rng.random(n) < risk)


def groups(*parts):
    """Each part is a population and a size."""
    return Design(lambda rng, k: [draw(rng, n * k) for draw, n in parts])


def pairs(n, first, second):
    """`second(rng, x)` gives y."""
    return Design(lambda rng, k: [x := first(rng, n * k), second(rng, x)])


def scattered(rng, x, sd=1):
    return x + sd * rng.normal(size=len(x))


def rated(rng, x):
    return np.clip(np.rint(scattered(rng, x, 0.8)), 1, 5)


def with_outliers(rng, x):
    return np.where(rng.random(len(x)) < 0.1, rng.normal(0, 3, len(x)), scattered(rng, x, 0.15))


def line(n, errors, step=None):
    def draw(rng, k):
        x = np.sort(rng.uniform(0, 1, n))
        y = x + errors(rng, x)
        return x, np.round(y / step) * step if step else y

    return Design(draw, [1])


def blocks(b, *populations):
    return groups(*((population, b) for population in populations))


def table(m, p, n, q):
    truths = [p * (1 - q) / (q * (1 - p)), p - q, p / q]
    return Design(lambda rng, k: [np.array([rng.multinomial(m, [p, 1 - p]), rng.multinomial(n, [q, 1 - q])])], truths)


def matched(n, p, q):
    cells = [(1 - p - q) / 2, p, q, (1 - p - q) / 2]
    return Design(lambda rng, k: [rng.multinomial(n, cells).reshape(2, 2)], [p / (p + q), p / q, p - q])


def tables(count, m, n, risk, ratio):
    odds = risk / (1 - risk) * np.geomspace(0.5, 2, count)[:, None] * [ratio, 1]

    def draw(rng, k):
        cases = rng.binomial([m, n], odds / (1 + odds))
        return [np.stack([cases, [m, n] - cases], axis=2)]

    return Design(draw, [ratio])


def directions(n, kappa, strays=0.0, points=None):
    def draw(rng, k):
        angles = np.degrees(rng.vonmises(1, np.where(rng.random(n * k) < strays, 0, kappa)))
        return [(np.rint(angles * points / 360) * 360 / points if points else angles) % 360]

    return Design(draw)


def followed(rng, lives, longest, step):
    """The times and whether each event was seen, when follow-up is uniform up to `longest`."""
    ends = rng.uniform(0, longest, len(lives))
    if step:
        lives, ends = np.ceil(lives / step) * step, np.ceil(ends / step) * step
    return np.minimum(lives, ends), lives <= ends


TIMES = (0.25, 0.75, 1.5)


def survival(n, longest, shape=1, step=None):
    lives = stats.weibull_min(shape)
    median = np.ceil(lives.median() / step) * step if step else lives.median()
    return Design(lambda rng, k: followed(rng, rng.weibull(shape, n), longest, step), [median, *lives.sf(TIMES)])


def hazards(m, n, ratio, longest, step=None):
    def draw(rng, k):
        x, x_observed = followed(rng, rng.exponential(1 / ratio, m), longest, step)
        y, y_observed = followed(rng, rng.exponential(1, n), longest, step)
        return x, y, x_observed, y_observed

    return Design(draw, [ratio])


ONE = {
    "normal, 10": groups((normal(0.5), 10)),
    "strong effect, 10": groups((normal(2), 10)),
    "exponential, 15": groups((lambda rng, n: rng.exponential(1, n) - 0.5, 15)),
    "lognormal, 30": groups((lambda rng, n: rng.lognormal(0, 1, n) - 0.7, 30)),
    "ratings, 10": groups((ratings(0.6, less=3), 10)),
    "ceiling, 20": groups((ratings(0.9, less=4), 20)),
    "zeros, 30": groups((lambda rng, n: rng.normal(0.8, 1, n) * (rng.random(n) > 0.7), 30)),
}
TWO = {
    "normal, 10 + 10": groups((normal(0.5), 10), (normal(), 10)),
    "strong effect, 10 + 10": groups((normal(3), 10), (normal(), 10)),
    "spreads 4 : 1, 10 + 100": groups((normal(2, 4), 10), (normal(), 100)),
    "lognormal, 10 + 100": groups((lognormal(0.5), 10), (lognormal(), 100)),
    "ratings, 10 + 10": groups((ratings(0.7), 10), (ratings(0.5), 10)),
    "ceiling, 10 + 100": groups((ratings(0.95), 10), (ratings(0.85), 100)),
    "zeros, 20 + 20": groups((zeros(0.4), 20), (zeros(0.7), 20)),
    "rare events, 10 + 100": groups((events(0.15), 10), (events(0.03), 100)),
}
SKEWED = {
    "exponential, 10 + 10": groups((exponential(3), 10), (exponential(), 10)),
    "lognormal, 20 + 20": groups((lognormal(1), 20), (lognormal(), 20)),
}
SPREADS = {
    "equal spreads, 10 + 10": groups((normal(), 10), (normal(), 10)),
    "spreads 2 : 1, 30 + 30": groups((normal(0, 2), 30), (normal(), 30)),
    "spreads 1 : 6, 10 + 20": groups((normal(), 10), (normal(0, 6), 20)),
    "spreads 1 : 4, 10 + 100": groups((normal(), 10), (normal(0, 4), 100)),
    "spreads 4 : 1, 10 + 100": groups((normal(0, 4), 10), (normal(), 100)),
    "skewed, 20 + 20": groups((lambda rng, n: 3 * rng.lognormal(0, 1, n) - 2, 20), (lognormal(), 20)),
    "ratings, 20 + 20": groups((lambda rng, n: rng.integers(1, 6, n), 20), (ratings(0.5), 20)),
}
PAIRS = {
    "normal, 10": pairs(10, normal(), scattered),
    "strong effect, 10": pairs(10, normal(), partial(scattered, sd=0.15)),
    "ceiling, 20": pairs(20, ratings(0.88), rated),
    "rare events, 50": pairs(50, events(0.1), lambda rng, x: 1.0 * (rng.random(len(x)) < 0.05 + 0.4 * x)),
    "fanning, 20": pairs(20, exponential(), lambda rng, x: scattered(rng, x, x)),
    "U-shaped, 20": pairs(20, normal(), lambda rng, x: scattered(rng, x**2, 0.5)),
    "10% outliers, 20": pairs(20, normal(), with_outliers),
    "10% outliers, 50": pairs(50, normal(), with_outliers),
}
LINES = {
    "normal, 10": line(10, lambda rng, x: rng.normal(0, 0.3, len(x))),
    "lognormal, 30": line(30, lambda rng, x: rng.lognormal(0, 1, len(x))),
    "rounded, 20": line(20, lambda rng, x: rng.normal(0, 0.5, len(x)), step=1),
    "fanning, 10": line(10, lambda rng, x: rng.normal(0, x)),
    "fanning, 15": line(15, lambda rng, x: rng.normal(0, x**2)),
    "scatter at both ends, 12": line(12, lambda rng, x: rng.normal(0, abs(x - 0.5))),
}
TRENDS = {
    "normal, 3 × 10": blocks(10, normal(), normal(0.5), normal(1)),
    "strong effect, 3 × 10": blocks(10, normal(), normal(2), normal(4)),
    "unequal spreads, 3 × 10": blocks(10, normal(0, 5), normal(1), normal(2)),
    "ceiling, 3 × 10": blocks(10, ratings(0.85), ratings(0.92), ratings(0.97)),
    "zeros, 4 × 15": blocks(15, zeros(0.9), zeros(0.8), zeros(0.7), zeros(0.5)),
    "rare events, 3 × 20": blocks(20, events(0.02), events(0.05), events(0.15)),
}
FITS = {
    "the given distribution, 10": groups((normal(), 10)),
    "shifted, 10": groups((normal(1), 10)),
    "strong effect, 100": groups((normal(3), 100)),
    "skewed, 30": groups((exponential(), 30)),
    "ratings, 30": groups((ratings(0.5, less=3), 30)),
}
RISKS = [(10, 0.5, 10, 0.3), (10, 0.9, 10, 0.1), (10, 0.3, 100, 0.05), (50, 0.06, 50, 0.02), (40, 0.95, 40, 0.8)]
TABLES = {f"{p:.0%} of {m}, {q:.0%} of {n}": table(m, p, n, q) for m, p, n, q in RISKS}
CHANGES = [(10, 0.3, 0.2), (10, 0.8, 0.05), (25, 0.3, 0.1), (50, 0.06, 0.02), (60, 0.4, 0.4)]
MATCHED = {f"{p:.0%} and {q:.0%} of {n} pairs": matched(n, p, q) for n, p, q in CHANGES}
TRIALS = {
    f"{p:.0%} of {n}": Design(lambda rng, k, n=n, p=p: [rng.binomial(n, p), n], [p])
    for n, p in [(10, 0.5), (10, 0.95), (30, 0.2), (100, 0.02), (500, 0.4)]
}
STRATA = {
    "odds ratio 2, 3 × (10 + 10)": tables(3, 10, 10, 0.3, 2),
    "odds ratio 20, 2 × (10 + 10)": tables(2, 10, 10, 0.2, 20),
    "rare events, 4 × (30 + 30)": tables(4, 30, 30, 0.02, 3),
    "odds ratio 3, 2 × (10 + 100)": tables(2, 10, 100, 0.05, 3),
    "odds ratio 3, 20 × (1 + 2)": tables(20, 1, 2, 0.3, 3),
}
CIRCLE = {
    "diffuse, 10": directions(10, 0.7),
    "diffuse, 100": directions(100, 0.5),
    "von Mises, 20": directions(20, 2),
    "concentrated, 10": directions(10, 30),
    "10% strays, 20": directions(20, 30, strays=0.1),
    "8 compass points, 20": directions(20, 4, points=8),
}
LIVES = {
    "little censoring, 10": survival(10, 20),
    "half censored, 20": survival(20, 1.6),
    "a third censored, 100": survival(100, 3),
    "rising hazard, 15": survival(15, 4, shape=2),
    "tied times, 30": survival(30, 4, step=0.25),
}
HAZARDS = {
    "ratio 2, 10 + 10": hazards(10, 10, 2, 4),
    "ratio 10, 10 + 10": hazards(10, 10, 10, 4),
    "ratio 3, 10 + 100": hazards(10, 100, 3, 2),
    "rare events, 50 + 50": hazards(50, 50, 2, 0.1),
    "ratio 3, tied times, 40 + 40": hazards(40, 40, 3, 4, step=0.25),
}


def superiority(x, y):
    return stats.mannwhitneyu(x, y, method="asymptotic").statistic / (len(x) * len(y))


def rank_biserial(x, y):
    return 2 * superiority(x, y) - 1


def walsh_averages(x):
    return (x + np.roll(x, 1)) / 2


def shift(x, y):
    return np.median(np.resize(x, HUGE) - np.resize(y, HUGE))


def further_out(x, y):
    """By the distance of the rank from the middle, with ties in random order."""
    pooled = np.concatenate([x, y])
    ranks = stats.rankdata(pooled + np.random.default_rng(0).normal(0, 1e-9, len(pooled)))
    return rank_biserial(*np.split(abs(ranks - ranks.mean()), [len(x)]))


def higher_mood_score(x, y):
    _, group, ties = np.unique(np.concatenate([x, y]), return_inverse=True, return_counts=True)
    scores = (ties.cumsum() - ties / 2 - ties.sum() / 2) ** 2 + (ties**2 - 1) / 12
    return rank_biserial(*np.split(scores[group], [len(x)]))


def further_from_median(x, y):
    centre = np.median(np.concatenate([x, y]))
    return rank_biserial(abs(x - centre), abs(y - centre))


def later_over_earlier(*equal_groups):
    return np.mean(
        [superiority(later, earlier) for i, later in enumerate(equal_groups) for earlier in equal_groups[:i]]
    )


def correlation_with_order(*treatments):
    order = np.arange(len(treatments)) - (len(treatments) - 1) / 2
    return stats.rankdata(treatments, axis=0).mean(axis=1) @ order / (order @ order)


def above_the_median(x, y):
    """The truth depends on the samples, since the cut is their combined median."""
    populations = np.sort(x), np.sort(y)

    def truths(*samples):
        cut = np.median(np.concatenate(samples))
        p, q = (1 - values.searchsorted(cut, "right") / len(values) for values in populations)
        return [p - q, p / q if q else np.inf]

    return truths


def mean_vector(degrees):
    vector = np.exp(1j * np.radians(degrees)).mean()
    return [abs(vector), np.angle(vector, deg=True)]


def distance_from_uniform(degrees):
    """The most by which an arc holds more of the values than of the circle, or of its 8 compass points."""
    values, counts = np.unique(degrees, return_counts=True)
    if len(values) > 8:
        return np.ptp(counts.cumsum() / len(degrees) - values / 360)
    return np.ptp((np.bincount((degrees // 45).astype(int), minlength=8) / len(degrees) - 1 / 8).cumsum())


def limits(answer):
    if isinstance(answer, npl.Estimate):
        return [(answer.low, answer.high)]
    return [effect.interval and effect.interval[1:] for effect in answer.effects]


def length_and_direction(result):
    """The arc is turned to end just past the designs' mean direction. A direction left open is the whole circle."""
    _, start, end = result.quantities["mean_direction_interval"] or (0, -180, 179.999)
    start, width = (start - 57) % -360 + 57, (end - start) % 360
    return [result.interval[1:], (start, start + width)]


def median_and_curve(curve):
    return [(curve.low, curve.high), *((point.low, point.high) for point in map(curve.at, TIMES))]


def in_two_strata(x, y, **options):
    return npl.van_elteren([(x[::2], y[::2]), (x[1::2] + 1, y[1::2] + 1)], **options)


class Study(NamedTuple):
    """`effects` names what `read` gives, and `truth` gives their true values from a huge sample."""

    method: str
    effects: list
    designs: dict
    truth: Callable | None = None
    quick: dict | None = None
    options: dict | None = None
    read: Callable = limits
    call: Callable | None = None


def of(test, **options):
    return lambda *samples: test(*samples, **options).statistic


def difference(centre):
    return lambda x, y: centre(x) - centre(y)


def resampled(statistic, interval):
    return {"statistic": statistic, "interval": interval, "resamples": 999, "seed": 1}


RB, PS, PROPORTIONS = "rank-biserial correlation", "probability of superiority", ["difference", "ratio"]
CHI2, LIMITING = {"method": "chi2"}, {"method": "asymptotic"}
BY_MEDIAN, GIVEN_CDF = {"statistic": "median"}, {"cdf": stats.norm.cdf}
VECTOR = ["mean resultant length", "mean direction"]
MEANS = {name: design for name, design in TWO.items() if "strong" not in name and "ceiling" not in name} | SKEWED
STUDIES = [
    Study("binomial_test", ["proportion"], TRIALS),
    Study("sign_test", ["proportion"], ONE, lambda x: np.mean(x[x != 0] > 0), NORMAL),
    Study("quantile_test", ["proportion"], ONE, lambda x: np.mean(x < 0), NORMAL, {"value": 0}),
    Study("quantile_interval", ["median"], ONE, np.median),
    Study("signed_rank", [RB], ONE, lambda x: np.sign(walsh_averages(x[x != 0])).mean(), NORMAL),
    Study("hodges_lehmann", ["pseudomedian"], ONE, lambda x: np.median(walsh_averages(x))),
    Study("hodges_lehmann", ["shift"], TWO, shift),
    Study("mann_whitney", [RB], TWO, rank_biserial, NORMAL),
    Study("brunner_munzel", [PS], TWO, superiority, {"method": "t"}),
    Study("linear_rank", [f"{RB}, normal scores"], TWO, rank_biserial, NORMAL),
    Study("linear_rank", [f"{RB}, Mood scores"], SPREADS, higher_mood_score, NORMAL, {"scores": "mood"}),
    Study("siegel_tukey", [RB], SPREADS, further_out, NORMAL),
    Study("fligner", [RB], SPREADS, further_from_median, NORMAL),
    Study("van_elteren", [f"common {PS}"], TWO, superiority, NORMAL, call=in_two_strata),
    Study("jonckheere", [PS], TRENDS, later_over_earlier, NORMAL),
    Study("page", ["mean correlation"], TRENDS, correlation_with_order, NORMAL),
    Study("spearman", ["r_S"], PAIRS, of(stats.spearmanr), NORMAL),
    Study("kendall", ["τ"], PAIRS, of(stats.kendalltau), NORMAL),
    Study("theil_sen", ["slope"], LINES),
    Study("permutation_test", ["Pearson's r"], PAIRS, of(stats.pearsonr), FEW_DRAWS, {"statistic": "correlation"}),
    Study("permutation_test", ["mean"], ONE | {"lognormal, 10": groups((lognormal(), 10))}, np.mean, FEW_DRAWS),
    Study("permutation_test", ["difference of means"], MEANS, difference(np.mean), FEW_DRAWS),
    Study("permutation_test", ["difference of medians"], TWO, difference(np.median), FEW_DRAWS, BY_MEDIAN),
    Study("bootstrap", ["mean, BCa"], ONE, np.mean, options=resampled("mean", "bca")),
    Study("bootstrap", ["mean, bootstrap-t"], ONE, np.mean, options=resampled("mean", "t")),
    Study("bootstrap", ["median, BCa"], ONE, np.median, options=resampled("median", "bca")),
    Study("kolmogorov_smirnov", ["D, one sample"], FITS, of(stats.kstest, cdf="norm"), LIMITING, GIVEN_CDF),
    Study("kolmogorov_smirnov", ["D, two samples"], TWO, of(stats.ks_2samp, method="asymp"), LIMITING),
    Study("fisher_exact", ["odds ratio", *PROPORTIONS], TABLES),
    Study("chi_squared", [None, *PROPORTIONS], TABLES, quick=CHI2),
    Study("median_test", PROPORTIONS, TWO, above_the_median, CHI2, read=lambda result: limits(result)[1:]),
    Study("mcnemar", ["proportion of discordant pairs", "odds ratio", "difference"], MATCHED),
    Study("mantel_haenszel", ["common odds ratio"], STRATA, quick=NORMAL),
    Study("rayleigh", VECTOR, CIRCLE, mean_vector, LIMITING, read=length_and_direction),
    Study("kuiper", ["distance from uniformity"], CIRCLE, distance_from_uniform, LIMITING),
    Study("kaplan_meier", ["median", *(f"S({time})" for time in TIMES)], LIVES, read=median_and_curve),
    Study("log_rank", ["hazard ratio"], HAZARDS, quick=NORMAL),
]  # fmt: skip


def true_effects(study, design, rng):
    """A function of the sample, though it is nearly always constant."""
    size = len(np.hstack(design.draw(rng, 1))) if design.truths is None else None
    truths = design.truths or study.truth(*design.draw(rng, HUGE // size))
    return truths if callable(truths) else lambda *sample: np.atleast_1d(truths)


def misses(study, call, sample, truths):
    """For each effect 1 or 0, or nan if there is no interval."""
    try:
        found = study.read(call(*sample, **study.quick or {}))
    except npl.InputError:
        found = []
    row = np.full(len(study.effects), np.nan)
    for i, (ends, truth) in enumerate(zip(found[: len(row)], truths, strict=False)):
        if ends:
            row[i] = not ends[0] - 1e-9 <= truth <= ends[1] + 1e-9
    return row


def measure(study, design):
    """For each effect: the coverage, the rate of misses with no caveat, of caveats, and of samples with an interval."""
    rng, call = np.random.default_rng(1), partial(study.call or getattr(npl, study.method), **study.options or {})
    truths, seen, rows, caveats = true_effects(study, design, rng), {}, [], []
    for i in range(SAMPLES):
        sample = design.draw(rng, 1)
        key = b"".join(np.asarray(part).tobytes() for part in sample)
        if key not in seen:
            seen[key] = misses(study, call, sample, truths(*sample))
        rows.append(row := seen[key])
        is_read = (row == 1).any() or (i < SAMPLES_FOR_CAVEATS and (row == 0).any())
        notes = call(*sample, **FEW_DRAWS if study.quick else {}).notes if is_read else ()
        caveats.append(any(isinstance(note, Caveat) for note in notes))
    missed, given, caveats = np.array(rows).T == 1, ~np.isnan(rows).T, np.array(caveats)
    first = slice(SAMPLES_FOR_CAVEATS)
    for miss, has in zip(missed, given, strict=True):
        n, n_first = max(1, has.sum()), max(1, has[first].sum())
        yield 1 - miss.sum() / n, (miss & ~caveats).sum() / n, (caveats & has)[first].sum() / n_first, has.mean()


def main(methods):
    results = defaultdict(dict)
    print(f"{'':90} covers, misses with no caveat, has a caveat, has an interval")
    for study in (study for study in STUDIES if study.method in methods or not methods):
        for name, design in study.designs.items():
            for effect, rates in zip(study.effects, measure(study, design), strict=True):
                if effect and rates[-1] >= 0.1:
                    results[study.method, effect][name] = rates
                    print(f"{study.method:19}{effect:42}{name:30}", *(f"{rate:6.1%}" for rate in rates), flush=True)
    headings = "misses with no caveat, at most | caveats on ordinary data"
    print(f"\n| method | effect | lowest | its design | median | {headings} |")
    print("| --- " * 7 + "|")
    for (method, effect), rows in results.items():
        coverage, silent, caveats, _ = np.array(list(rows.values())).T
        lowest = f"{coverage.min():.1%} | {list(rows)[coverage.argmin()]} | {np.median(coverage):.1%}"
        print(f"| `{method}` | {effect} | {lowest} | {silent.max():.1%} | {caveats[0]:.0%} |")


if __name__ == "__main__":
    main(sys.argv[1:])
