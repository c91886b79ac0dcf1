"""Run by test_reach.py, in a process of its own with 2 GB of address space."""

import os
import resource
import sys

os.environ["OPENBLAS_NUM_THREADS"] = "1"
if sys.platform == "linux":
    resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))

import numpy as np
import pytest

import nonparam_lib as npl

rng = np.random.default_rng(1)


def one_tie(*sizes):
    """The hardest case for enumeration: a single tie doubles every rank, and merges almost nothing."""
    values = np.arange(sum(sizes), dtype=float)
    values[1] = 0
    return np.split(rng.permutation(values), np.cumsum(sizes)[:-1])


def blocks(treatments, count):
    table = rng.normal(size=(treatments, count))
    table[0, 0] = table[1, 0]
    return table


def even_table(side, total):
    return np.bincount(np.arange(total) % side**2).reshape(side, side)


for test, samples in [
    (npl.mann_whitney, one_tie(300, 300)),
    (npl.signed_rank, [(one_tie(2000)[0] + 1) * rng.choice([-1, 1], 2000)]),
    (npl.spearman, one_tie(16) + one_tie(16)),
    (npl.kruskal_wallis, one_tie(12, 12, 12)),
    (npl.kruskal_wallis, one_tie(5, 5, 5, 5)),
    (npl.kruskal_wallis, one_tie(3, 3, 3, 3, 3)),
    (npl.kruskal_wallis, one_tie(*[2] * 7)),
    (npl.watson_u2, one_tie(23, 27)),
    *((npl.friedman, blocks(*shape)) for shape in [(3, 200), (4, 25), (5, 7), (6, 3)]),
    *((npl.page, blocks(*shape)) for shape in [(5, 2000), (10, 200)]),
    (npl.kendall, [rng.permutation(500), *one_tie(500)]),
    (npl.kendall, one_tie(16) + one_tie(16)),
    (npl.brunner_munzel, one_tie(12, 12)),
    (npl.permutation_test, rng.normal(size=(2, 12))),
    (npl.permutation_test, rng.normal(size=(1, 22))),
    (npl.van_elteren, [[one_tie(50, 50) for _ in range(20)]]),
    (npl.fisher_exact, [even_table(3, 200)]),
    (npl.chi_squared, [even_table(4, 32)]),
    (npl.chi_squared, [[70, 80, 75, 75]]),
]:
    result = test(*samples, method="exact")
    assert abs(result.null.probabilities.sum() - 1) < 1e-9 and 0 < result.pvalue <= 1

for test, samples in [
    (npl.mann_whitney, one_tie(700, 700)),
    (npl.mann_whitney, one_tie(10**6, 10**6)),
    (npl.fligner, one_tie(20, 10**5)),
    (npl.siegel_tukey, [rng.normal(size=300).round(1) for _ in "xy"]),
    (npl.hodges_lehmann, one_tie(2000, 2000)),
    (npl.signed_rank, one_tie(10**4)),
    (npl.spearman, one_tie(22) + one_tie(22)),
    (npl.spearman, one_tie(10**5) + one_tie(10**5)),
    (npl.kruskal_wallis, one_tie(40, 40, 40)),
    (npl.kruskal_wallis, one_tie(*[4] * 8)),
    (npl.kruskal_wallis, one_tie(*[2] * 500)),
    (npl.watson_u2, one_tie(49, 51)),
    (npl.friedman, blocks(8, 30)),
    (npl.page, blocks(30, 30)),
    (npl.kendall, one_tie(10**4) + one_tie(10**4)),
    (npl.brunner_munzel, one_tie(30, 30)),
    (npl.permutation_test, rng.normal(size=(2, 30))),
    (npl.linear_rank, one_tie(10**5, 10**5)),
    (npl.fisher_exact, [even_table(6, 1000)]),
]:
    with pytest.raises(npl.LimitError, match=r"limit is .* Use method="):
        test(*samples, method="exact")
