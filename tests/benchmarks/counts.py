"""The least coverage of the intervals for counts, by enumeration, and the familywise error rate of the tests of cells.

python tests/benchmarks/counts.py takes about a minute. It also measures two usual methods that the library does not
use: adjusted residuals read against the normal distribution, and the noncentral chi-squared interval for an effect.
"""

from functools import cache
from itertools import product

import numpy as np
from scipy import stats

import nonparam_lib as npl
from nonparam_lib.core.samples import Counts
from nonparam_lib.methods.shared.adjusted_residuals import AdjustedResiduals

RARE = np.array([0.001, 0.003, 0.01, 0.015, 0.02, 0.03, 0.04])
RISKS = np.concatenate([RARE, np.linspace(0.05, 0.95, 37), 1 - RARE])
SAMPLES = 4000
rng = np.random.default_rng(1)


def limits_of(test, *data):
    """A row for each effect. Data that the test refuses give no interval, and so no miss."""
    try:
        return [effect.interval[1:] if effect.interval else (np.nan, np.nan) for effect in test(*data).effects]
    except npl.InputError:
        return [(-np.inf, np.inf)] * 3


def covers(limits, truths):
    return (limits[..., 0] <= truths) & (truths <= limits[..., 1])


def report(design, coverages):
    least, mean = np.min(coverages, axis=0), np.mean(coverages, axis=0)
    print(f"{design:>12}", *(f"{low:6.1%} (mean {average:.1%})" for low, average in zip(least, mean, strict=True)))


def two_groups(m, n):
    outcomes = np.array(list(product(range(m + 1), range(n + 1))))
    limits = np.array([limits_of(npl.fisher_exact, [[a, m - a], [c, n - c]]) for a, c in outcomes])
    first, second = (stats.binom.pmf(outcomes[:, i], size, RISKS[:, None]) for i, size in enumerate((m, n)))
    coverages = [
        (first[i] * second[j]) @ covers(limits, [p * (1 - q) / (q * (1 - p)), p - q, p / q])
        for (i, p), (j, q) in product(enumerate(RISKS), repeat=2)
    ]
    report(f"{m} + {n}", coverages)


def pairs(n):
    outcomes = np.array([(b, c, n - b - c) for b in range(n + 1) for c in range(n + 1 - b)])
    limits = np.array([limits_of(npl.mcnemar, [[same, b], [c, 0]]) for b, c, same in outcomes])
    coverages = [
        stats.multinomial.pmf(outcomes, n, [p, q, 1 - p - q]) @ covers(limits, [p / (p + q), p / q, p - q])
        for p, q in product(RISKS, repeat=2)
        if q <= p < 0.9999 - q
    ]
    report(f"{n} pairs", coverages)


def familywise_error(rows, columns):
    """Under H₀, with the margins fixed."""
    null, shape = stats.random_table(rows, columns, seed=rng), (len(rows), len(columns))
    tests = np.prod([1 if size == 2 else size for size in shape])

    @cache
    def errors(cells):
        found = AdjustedResiduals(Counts(np.reshape(cells, shape), [], [], []), null.mean())
        return found.adjusted_pvalues.min() <= 0.05, np.abs(found.residuals).max() >= stats.norm.isf(0.025 / tests)

    exact, normal = np.mean([errors(tuple(table.ravel())) for table in null.rvs(SAMPLES)], axis=0)
    print(f"{f'{shape[0]} × {shape[1]}, N = {sum(rows)}':>18} {exact:6.1%} {normal:6.1%}")


def noncentral(design, statistics, df, noncentrality):
    """The interval is widened to hold the estimate."""
    area = stats.ncx2.cdf(statistics, df, noncentrality)
    print(f"{design:>60} {np.mean((area <= 0.975) & ((area >= 0.025) | (noncentrality <= statistics))):6.1%}")


def pearson(tables):
    expected = tables.sum(-1, keepdims=True) * tables.sum(-2, keepdims=True) / tables.sum((-1, -2), keepdims=True)
    return ((tables - expected) ** 2 / expected).sum((-1, -2))


def epsilon_squared(samples, scale):
    small, large = rng.normal(2, 4, (samples, 10 * scale)), rng.normal(0, 1, (2, samples, 50 * scale))
    return stats.kruskal(small, *large, axis=1).statistic / (110 * scale - 1)


def kendalls_w(samples, blocks):
    signs = np.where(rng.random((samples, blocks, 1)) < 0.25, -1, 1)
    ranks = stats.rankdata(rng.normal(size=(samples, blocks, 5)) + signs * np.arange(5), axis=-1)
    return ((ranks.mean(axis=1) - 3) ** 2).sum(axis=-1) / 10


def omnibus_effects():
    tables = np.stack([rng.multinomial(20, [0.3, 0.7], SAMPLES), rng.multinomial(400, [0.03, 0.97], SAMPLES)], axis=1)
    noncentral("V: 30% of 20 against 3% of 400", pearson(tables), 1, pearson(np.array([[6, 14], [12, 388]])))
    stated, true = np.array([0.02, 0.49, 0.49]), np.array([0.1, 0.45, 0.45])
    misfits = stats.chisquare(rng.multinomial(300, true, SAMPLES), 300 * stated, axis=1).statistic
    noncentral("w: 10% of 300, where 2% is expected", misfits, 2, 300 * ((true - stated) ** 2 / stated).sum())
    design = "ε²: 10 + 50 + 50, the first with 4 times the spread"
    noncentral(design, 109 * epsilon_squared(SAMPLES, 1), 2, 109 * epsilon_squared(1, 3000)[0])
    design = "W: 5 treatments, reversed in a quarter of 20 blocks"
    noncentral(design, 80 * kendalls_w(SAMPLES, 20), 4, 80 * kendalls_w(1, 200_000)[0])


if __name__ == "__main__":
    print("Least coverage, by enumeration: the odds ratio, the difference and the ratio")
    for sizes in [(10, 10), (10, 13), (20, 20), (50, 50), (10, 200)]:
        two_groups(*sizes)
    print("McNemar: the proportion of the discordant pairs, the odds ratio and the difference")
    for size in (10, 15, 25, 50):
        pairs(size)
    print("Familywise error rate at 5%: exact p-values, and the normal approximation")
    familywise_error([200] * 3, [200] * 3)
    familywise_error([10] * 3, [10] * 3)
    familywise_error([10, 90], [70, 20, 4, 2, 1, 1, 1, 1])
    familywise_error([3, 5, 12, 30, 50], [2, 4, 14, 30, 50])
    familywise_error([2] * 3 + [18] * 3, [2] * 3 + [18] * 3)
    print("Coverage of the noncentral chi-squared interval")
    omnibus_effects()
