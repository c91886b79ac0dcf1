"""How far enumeration goes, how precise it stays, and what happens past its limits."""

import os
import signal
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from math import comb, factorial
from pathlib import Path

import numpy as np
import pytest
from calls import APPROXIMATIONS, EVERYTHING, TESTS
from pytest import approx
from scipy import stats

import nonparam_lib as npl


def close_to(fraction):
    return approx(float(fraction), rel=1e-9, abs=0)


@pytest.mark.parametrize(
    "digits", [0, pytest.param(1, marks=pytest.mark.slow), pytest.param(2, marks=pytest.mark.slow), 9]
)
@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("signed_rank", [500]),
        ("mann_whitney", [100, 100]),
        ("mann_whitney", [3, 1000]),
        ("mann_whitney", [1000, 3]),
        ("fligner", [100, 100]),
        ("siegel_tukey", [20, 20]),
        ("spearman", [14, 14]),
        ("kruskal_wallis", [8, 8, 8]),
        ("kruskal_wallis", [2, 2, 2, 2, 2, 2]),
        ("watson_u2", [19, 21]),
        ("sign_test", [1000]),
        ("runs_test", [1000]),
        ("circular_runs", [500, 500]),
    ],
)
def test_auto_is_exact_at_the_promised_sizes(name, sizes, digits, rng):
    result = getattr(npl, name)(*(rng.normal(size=size).round(digits) for size in sizes))
    assert result.method == "exact"
    if "variance" in result.quantities and name != "watson_u2":
        assert result.pvalue == approx(result.null.pvalue(result.statistic, result.tail))
        assert result.null.mean == approx(result.quantities["mean"], rel=1e-9)
        assert result.null.variance == approx(result.quantities["variance"], rel=1e-9)


def small_sums(scores, limit):
    """(how many chosen, their sum) → ways, in exact integers, for sums up to the limit."""
    ways = Counter({(0, 0): 1})
    for score in scores:
        for (count, total), number in list(ways.items()) if score <= limit else []:
            if total + score <= limit:
                ways[count + 1, total + score] += number
    return ways


@pytest.mark.parametrize(("n", "negative"), [(60, 0), (500, 12), (1000, 25)])
def test_far_tail_of_signed_ranks(n, negative):
    sizes = np.arange(n) // 2 + 1
    doubled = (2 * stats.rankdata(sizes)).astype(int).tolist()
    ways = sum(small_sums(doubled, sum(doubled[:negative])).values())
    result = npl.signed_rank(sizes * np.where(np.arange(n) < negative, -1, 1), alternative="greater")
    assert result.pvalue == close_to(Fraction(ways, 2**n))


def test_signed_ranks_to_two_thousand():
    # Two sizes only, so W is a sum of two binomials. One more value keeps the ranks from sharing a factor.
    d = [1] * 300 + [-1] * 700 + [2] * 350 + [-2] * 649 + [-3]
    low, high, top = 1001, 3000, 4000
    limit = 300 * low + 350 * high
    up_to = np.cumsum([comb(1000, i) for i in range(1001)], dtype=object)
    rests = [(j, limit - j * high - last) for j in range(1000) for last in (0, top)]
    ways = sum(comb(999, j) * up_to[min(rest // low, 1000)] for j, rest in rests if rest >= 0)
    assert npl.signed_rank(d, alternative="less", method="exact").pvalue == close_to(Fraction(ways, 2**2000))


def test_far_tail_of_the_rank_sum_at_300_and_300():
    values = (np.arange(600) + 1) // 2
    in_x = np.arange(600) < 300
    in_x[[285, 310]] = False, True
    doubled = (2 * stats.rankdata(values)).astype(int)
    # A choice of 300 is the lowest 300 with some swapped for as many higher ones.
    pivot, slack = doubled[299], doubled[in_x].sum() - doubled[:300].sum()
    out, into = small_sums((pivot - doubled[:300]).tolist(), slack), small_sums((doubled[300:] - pivot).tolist(), slack)
    ways = sum(a * b for (i, s), a in out.items() for (j, t), b in into.items() if i == j and s + t <= slack)
    result = npl.mann_whitney(values[in_x], values[~in_x], alternative="less", method="exact")
    assert result.pvalue == close_to(Fraction(ways, comb(600, 300)))


@pytest.mark.slow
def test_far_tails_with_closed_forms():
    swapped = [1, 0, *range(2, 16)]
    assert npl.spearman(range(16), swapped, alternative="greater", method="exact").pvalue == close_to(
        Fraction(16, factorial(16))
    )
    for k, n in [(3, 12), (4, 5), (5, 3), (7, 2)]:
        separate = npl.kruskal_wallis(*np.arange(k * n).reshape(k, n), method="exact")
        assert separate.pvalue == close_to(Fraction(factorial(k) * factorial(n) ** k, factorial(k * n)))
    assert npl.watson_u2(range(25), range(25, 50), method="exact").pvalue == close_to(Fraction(50, comb(50, 25)))
    assert npl.sign_test([1] * 997 + [-1] * 3).pvalue == close_to(
        Fraction(2 * sum(comb(1000, k) for k in range(4)), 2**1000)
    )
    assert npl.wald_wolfowitz(range(500), range(500, 1000)).pvalue == close_to(Fraction(2, comb(1000, 500)))
    assert npl.circular_runs(range(500), range(500, 1000), period=1000).pvalue == close_to(
        Fraction(1000, comb(1000, 500))
    )


@pytest.mark.slow
def test_the_stated_limits_are_reached_and_larger_sizes_refused_under_a_cap_on_memory():
    pytest.importorskip("resource", reason="this system cannot cap a process's memory")
    finished = subprocess.run([sys.executable, Path(__file__).parents[1] / "capped.py"], capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
@pytest.mark.parametrize(
    ("call", "label"),
    [
        ("n.spearman(range(999), range(999), method='monte-carlo', resamples=10**7)", b"Resampling"),
        ("n.signed_rank([1, *range(1, 4300)], method='exact')", b"Enumerating"),
    ],
)
def test_long_work_shows_progress_and_can_be_interrupted(call, label):
    environment = {name: value for name, value in os.environ.items() if name != "TQDM_DISABLE"}
    code = f"import signal, nonparam_lib as n; signal.signal(signal.SIGINT, signal.default_int_handler); {call}"
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE, env=environment) as process:
        first = process.stderr.read(20)
        process.send_signal(signal.SIGINT)
        assert label in first and b"KeyboardInterrupt" in process.stderr.read()


QUICK_WHEN_LARGE = ("signed_rank", "spearman", "kendall", "hodges_lehmann", "runs_test", "friedman")
# The two that resample whole samples take as long on these as the others do on a million values.
LARGE = dict.fromkeys(["mann_whitney", "kruskal_wallis", "signed_rank", "spearman"], 1_000_000)
LARGE |= {"bootstrap": 10_000, "lilliefors": 50_000}


@pytest.mark.parametrize(
    "name", [name if name in QUICK_WHEN_LARGE else pytest.param(name, marks=pytest.mark.slow) for name in EVERYTHING]
)
def test_large_samples_nearly_all_tied_overflow_nothing_and_show_little(name):
    size = LARGE.get(name, 100_000)
    x, y = np.full(size, 5.0), np.full(size, 5.0)
    x[:40], x[40:70], y[20:45], y[-40:] = 9, 1, 8, 2
    y -= name in ("sign_test", "signed_rank")
    x[size // 2 :] -= 2 * (name in ("sign_test", "signed_rank"))
    answer = EVERYTHING[name](x, y)
    peers = {"mann_whitney": stats.mannwhitneyu, "kruskal_wallis": stats.kruskal}
    peers["signed_rank"] = lambda x, y: stats.wilcoxon(x, y, correction=True)
    if name in peers:
        approximate = EVERYTHING[name](x, y, method=APPROXIMATIONS[name][0])
        assert approximate.pvalue == approx(peers[name](x, y).pvalue, rel=1e-4)
    if name == "spearman":
        assert answer.statistic == approx(stats.spearmanr(x, y).statistic)
    if name in TESTS:
        assert 0 <= answer.pvalue <= 1
    assert len(answer.to_html()) < 100_000 and len(str(answer)) < 10_000
