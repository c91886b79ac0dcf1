"""Linear rank tests and strata, by simulation: python tests/benchmarks/scores.py [auto] [coverage]

The method and the current figures are in docs/measurements.md.
"""

import sys
import time
from functools import partial
from itertools import product

import numpy as np
from scipy import stats

import nonparam_lib as npl

BATCH, BATCHES = 10_000, 30
TAILS = (0.025, 0.00055)
SCORES = {
    "normal": lambda i, N: stats.norm.ppf(i / (N + 1)),
    "savage": lambda i, N: np.cumsum(1 / (N + 1 - i)) - 1,
    "mood": lambda i, N: (i - (N + 1) / 2) ** 2,
    "klotz": lambda i, N: stats.norm.ppf(i / (N + 1)) ** 2,
    "pareto": lambda i, N: (N + 1) / (N + 1 - i),
    "van elteren": lambda i, N: i / (N + 1),
    "mantel-haenszel": lambda i, N: 1.0 * i,
}


def tie_groups(rng, N, ties):
    if ties == "untied":
        return np.ones(N, dtype=int)
    if ties == "rare":
        events = int(min(N // 3 + 1, rng.integers(8, 60)))
        return np.append(N - events, np.ones(events, dtype=int))
    chances = {"ratings": [0.1, 0.2, 0.4, 0.2, 0.1], "ceiling": [0.01, 0.02, 0.07, 0.2, 0.7], "events": [0.97, 0.03]}
    return rng.multinomial(N, chances.get(ties, [0.5, 0.5]))


def design(seed):
    """The scores' name, and for each stratum the sizes of its tie groups and of x."""
    rng = np.random.default_rng(seed)
    name = list(SCORES)[seed % 5] if seed % 2 else "mantel-haenszel" if seed % 8 == 0 else "van elteren"
    if seed % 2:
        ties = rng.choice(["untied", "untied", "rare", "ratings", "ceiling"])
        m, n = [(25, 25), (5, 400), (15, 150), (60, 60), (40, 500), (250, 250), (200, 400)][rng.integers(7)]
        m, n = (m, n) if ties == "untied" else (m * 3, n * 3)
        return name, ties, [(tie_groups(rng, m + n, ties), m)]
    ties = rng.choice(["events", "even"] if seed % 8 == 0 else ["untied", "rare", "ratings", "ceiling", "events"])
    count, least, most = [(60, 2, 14), (25, 5, 30), (8, 15, 60), (3, 60, 200), (40, 20, 70)][seed // 2 % 5]
    sizes = rng.integers(least, most, count) * (10 if ties == "events" else 1)
    proportion = rng.choice([0.5, 0.2, 0.05])
    return name, ties, [(tie_groups(rng, N, ties), max(1, round(proportion * N))) for N in sizes]


def assignments(strata, batch):
    """For each stratum, how many of each tie group fall to x in each of a batch of random assignments."""
    rng = np.random.default_rng([1, batch])
    return [rng.multivariate_hypergeometric(t, m, BATCH, "count" if len(t) > 5 else "marginals") for t, m in strata]


def group_scores(name, ties):
    if name == "mantel-haenszel":
        return np.array([0.0, 1.0])
    by_position = SCORES[name](np.arange(1.0, ties.sum() + 1), ties.sum())
    return np.array([part.sum() / max(len(part), 1) for part in np.split(by_position, ties.cumsum()[:-1])])


def tested(name, strata, taken):
    pairs = [(own, ties - own) for (ties, _), own in zip(strata, taken, strict=True)]
    if name == "mantel-haenszel":
        return npl.mantel_haenszel(np.array(pairs)[:, :, ::-1])
    samples = [[np.arange(len(counts)).repeat(counts) for counts in pair] for pair in pairs]
    return npl.van_elteren(samples) if name == "van elteren" else npl.linear_rank(*samples[0], scores=SCORES[name])


def trials(name, strata):
    """At each end, the assignments whose two-sided p is nearest 0.05 and 0.0011: method, factor out, and seconds."""
    scores = [group_scores(name, ties) for ties, _ in strata]
    sums = np.concatenate([sum(map(np.dot, assignments(strata, batch), scores)) for batch in range(BATCHES)])
    order, slack = np.argsort(sums), 1e-11 * np.abs(sums).max()
    for tail, end in product(TAILS, (1, -1)):
        place = order[end * int(tail * len(sums))]
        truth = min(1, 2 * np.mean(sums <= sums[place] + slack), 2 * np.mean(sums >= sums[place] - slack))
        taken = [counts[place % BATCH] for counts in assignments(strata, place // BATCH)]
        start = time.process_time()
        result = tested(name, strata, taken)
        yield result.method, max(result.pvalue / truth, truth / result.pvalue), time.process_time() - start


def auto(seeds=range(70)):
    worst = {}
    for seed in seeds:
        name, ties, strata = design(seed)
        for method, *figures in trials(name, strata):
            key = name if seed % 2 == 0 else "linear rank", method
            worst.setdefault(key, []).append(figures)
            if figures[0] > 1.3 or figures[1] > 1.2:
                print(seed, name, ties, len(strata), strata[0][1], method, np.round(figures, 2), file=sys.stderr)
    print("test, method: p-values, worst factor, most CPU seconds")
    for (test, method), figures in sorted(worst.items()):
        print(f"{test}, {method}: {len(figures)}", *np.max(figures, axis=0).round(2))


def ordinal(*chances):
    return lambda rng, size: rng.choice(len(chances), size, p=chances)


def normal(mean=0.0, sd=1.0):
    return lambda rng, size: rng.normal(mean, sd, size)


def with_zeros(proportion):
    return lambda rng, size: rng.exponential(size=size) * (rng.random(size) > proportion)


RATINGS = ordinal(0.1, 0.2, 0.4, 0.2, 0.1)
POPULATIONS = {
    "alike": (normal(), normal()),
    "shifted": (normal(1), normal()),
    "far apart": (normal(3), normal()),
    "spreads 4 : 1": (normal(0, 4), normal()),
    "spreads 1 : 10": (normal(), normal(0, 10)),
    "shifted, spreads 1 : 3": (normal(1), normal(0, 3)),
    "ratings": (ordinal(0.25, 0.2, 0.1, 0.2, 0.25), RATINGS),
    "shifted ratings": (ordinal(0.05, 0.1, 0.3, 0.35, 0.2), RATINGS),
    "ceiling": (ordinal(0.01, 0.02, 0.02, 0.1, 0.85), ordinal(0.02, 0.05, 0.13, 0.2, 0.6)),
    "zeros": (with_zeros(0.5), with_zeros(0.8)),
    "rare events": (ordinal(0.9, 0.1), ordinal(0.98, 0.02)),
}
LAYOUTS = {
    "2 × (5 + 5)": [(5, 5)] * 2,
    "3 × (15 + 15)": [(15, 15)] * 3,
    "40 × (1 + 1)": [(1, 1)] * 40,
    "20 × (1 + 4)": [(1, 4)] * 20,
    "30 × (3 + 3)": [(3, 3)] * 30,
    "4 × (4 + 40)": [(4, 40)] * 4,
    "mixed": [(60, 50), (3, 9), (1, 2), (12, 4), (0, 3), (20, 25)],
    "40 × (10 + 10)": [(10, 10)] * 40,
}


def superiority(x, y):
    return stats.mannwhitneyu(x, y, method="asymptotic").statistic / (len(x) * len(y))


def further_out(x, y, scores):
    pooled = np.concatenate([x, y])
    _, group, ties = np.unique(pooled, return_inverse=True, return_counts=True)
    given = group_scores(scores, ties)[group]
    return superiority(given[: len(x)], given[len(x) :])


def linear_rank_designs(rng):
    sizes = [(10, 10), (10, 60), (60, 60)]
    for (kind, (first, second)), (m, n), scores in product(POPULATIONS.items(), sizes, ("normal", "mood")):
        large = first(rng, 3000 * m), second(rng, 3000 * n)
        truth = 2 * (superiority(*large) if scores == "normal" else further_out(*large, scores)) - 1
        data = partial(lambda first, second, m, n: (first(rng, m), second(rng, n)), first, second, m, n)
        yield f"linear rank, {scores}", f"{kind}, {m} + {n}", partial(npl.linear_rank, scores=scores), data, truth


def van_elteren_designs(rng):
    def data(first, second, layout):
        return ([(first(rng, m) + place, second(rng, n) + place) for place, (m, n) in enumerate(layout)],)

    for (kind, (first, second)), (name, layout) in product(POPULATIONS.items(), LAYOUTS.items()):
        truth = superiority(first(rng, 200_000), second(rng, 200_000))
        yield "van Elteren", f"{kind}, {name}", npl.van_elteren, partial(data, first, second, layout), truth


def mantel_haenszel_designs(rng):
    def data(ratio, risk, layout):
        sizes, odds = np.array(layout), risk / (1 - risk) * np.geomspace(0.5, 2, len(layout))[:, None] * [ratio, 1]
        events = rng.binomial(sizes, odds / (1 + odds))
        return (np.stack([events, sizes - events], axis=2),)

    for ratio, risk, (name, layout) in product((1, 3, 30), (0.02, 0.3), LAYOUTS.items()):
        kind = f"odds ratio {ratio}, risk {risk}, {name}"
        yield "Mantel-Haenszel", kind, npl.mantel_haenszel, partial(data, ratio, risk, layout), ratio


def results(test, data, times):
    for _ in range(times):
        try:
            yield test(*data(), method="normal")
        except npl.InputError:
            continue


def has_caveat(result):
    return any("beyond the confidence interval" in note for note in result.notes)


def rates(test, data, truth, times):
    """How often the interval covers or has a caveat, and how often the strata, which agree, are said not to."""
    found = [result for result in results(test, data, times) if result.interval]
    covered = [result.interval[1] <= truth <= result.interval[2] or has_caveat(result) for result in found]
    return np.mean(covered), np.mean([(result.quantities.get("p_homogeneity") or 1) <= 0.05 for result in found])


def coverage(times=200):
    """A design that looks poor is measured afresh, with more samples."""
    rng, rows = np.random.default_rng(1), {}
    for designs in (linear_rank_designs, van_elteren_designs, mantel_haenszel_designs):
        for name, kind, test, data, truth in designs(rng):
            covered, disagree = rates(test, data, truth, times)
            if covered < 0.945 or disagree > 0.06:
                covered, disagree = rates(test, data, truth, 8 * times)
            rows.setdefault(name, []).append((covered, disagree))
            if covered < 0.94 or disagree > 0.07:
                print(f"{name}; {kind}: covers {covered:.3f}, said to disagree {disagree:.3f}", file=sys.stderr)
    print("test: designs; least and mean coverage; greatest and mean rate of 'the strata disagree'")
    for name, figures in rows.items():
        covered, disagree = np.array(figures).T
        summary = covered.min(), covered.mean(), disagree.max(), disagree.mean()
        print(f"{name}: {len(figures)}", *np.round(summary, 3))


if __name__ == "__main__":
    parts = {"auto": auto, "coverage": coverage}
    for part in sys.argv[1:] or parts:
        parts[part]()
