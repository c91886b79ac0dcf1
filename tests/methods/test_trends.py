"""Kendall, Jonckheere and Theil-Sen, against listing, SciPy and printed results."""

import tracemalloc
from fractions import Fraction
from itertools import combinations, permutations, product
from math import factorial

import brute
import numpy as np
import pytest
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib import datasets
from nonparam_lib.nulls.kendall import Kendall


def s_of(x, y):
    return sum(np.sign(a - b) * np.sign(c - d) for (a, c), (b, d) in combinations(zip(x, y, strict=True), 2))


@pytest.mark.parametrize("seed", range(12))
def test_kendall_against_listing(seed):
    rng = np.random.default_rng(seed)
    x, y = (
        [0, 1, *rng.integers(levels, size=4).tolist()] for levels in [(3, 3), (900, 4), (5, 900), (900, 900)][seed % 4]
    )
    listed = [int(s_of(x, order)) for order in permutations(y)]
    for alternative in brute.ALTERNATIVES:
        result = npl.kendall(x, y, alternative=alternative)
        assert tuple(result) == approx((stats.kendalltau(x, y)[0], brute.pvalue(listed, listed[0], alternative)))
    assert (result.quantities["S"], result.quantities["variance_of_S"]) == approx((listed[0], np.var(listed)))
    model = Kendall(*(np.unique(side, return_counts=True)[1] for side in (x, y)))
    s, ways = model._row_by_row()
    assert (list(s), list(ways)) == tuple(map(approx, brute.distribution(listed)))
    for sampler in list(model.samplers(0))[:2]:
        draws = next(sampler.batches(np.random.RandomState(1)))
        assert set(draws) <= set(listed) and draws.var() == approx(np.var(listed), rel=0.1)


@pytest.mark.parametrize(("n", "levels"), [(2, 99), (17, 4), (200, 10**9), (1000, 30), (33_001, 10**9), (50_000, 7)])
def test_kendall_against_scipy(n, levels, rng):
    x = np.arange(n) % levels
    y = (rng.integers(levels, size=n) + x // 10) if n > 2 else [5, 1]
    method = "exact" if n in (2, 200) else "asymptotic"
    ours = npl.kendall(x, y) if method == "exact" else npl.kendall(x, y, method="normal", continuity=0)
    assert tuple(ours) == approx(tuple(stats.kendalltau(x, y, method=method)), rel=1e-7, abs=1e-300)
    assert (ours.method == "exact") == (method == "exact")


def test_kendall_is_exact_as_promised_and_draws_alike_at_any_size(rng):
    assert npl.kendall([0, 0, *range(1, 9)], [*range(9), 8]).pvalue == approx(2 * 4 / factorial(10))
    for n in (40, 400):
        x, y = rng.integers(20, size=(2, n))
        drawn = npl.kendall(x, y, method="monte-carlo", resamples=600, seed=1)
        assert abs(drawn.pvalue - npl.kendall(x, y, method="normal").pvalue) < 4 * drawn.standard_error + 0.01
    rare = npl.kendall([1] * 3 + [0] * 197, [1] + [0] * 197 + [1] * 2)
    assert (rare.method, rare.pvalue) == ("exact", approx(2 * stats.hypergeom.sf(0, 200, 3, 3)))


@pytest.mark.parametrize(("n", "zeros"), [(25, 0), (120, 0.85), (300, 0)])
def test_kendalls_auto_against_plain_shuffling(n, zeros, rng):
    x, y = np.rint(20 * rng.random((2, n))) * (rng.random((2, n)) > zeros)
    deals = rng.permuted(np.tile(y, (6000, 1)), axis=1).astype(np.int8)
    s = sum(np.sign(deals[:, i + 1 :] - deals[:, i, None]) @ np.sign(x[i + 1 :] - x[i]) for i in range(n - 1))
    which = np.argsort(-s)[150]
    assert npl.kendall(x, deals[which], alternative="greater").pvalue == approx(np.mean(s >= s[which]), rel=0.3)


@pytest.mark.parametrize("seed", range(8))
def test_jonckheere_against_listing(seed):
    values, sizes = [0, 3, *np.random.default_rng(seed).integers(4 + 30 * (seed % 2), size=6).tolist()], [2, 3, 1, 2]

    def j_of(groups):
        return sum((b > a) + Fraction(a == b, 2) for x, y in combinations(groups, 2) for a, b in product(x, y))

    deals = list(brute.deals(values, sizes))
    listed = [j_of(deal) for deal in deals]
    for alternative in brute.ALTERNATIVES:
        result = npl.jonckheere(*deals[0], alternative=alternative)
        assert tuple(result) == approx((listed[0], brute.pvalue(listed, listed[0], alternative)))
    assert result.quantities["variance"] == approx(np.var(np.array(listed, dtype=float)))


def test_published_figures():
    groups = [48], [33, 59, 48, 56], [60, 101, 67], [85, 107]
    assert tuple(npl.jonckheere(*groups, alternative="greater")) == approx((32.5, 0.0011111), abs=1e-7)
    x, y = [44.4, 45.9, 41.9, 53.3, 44.7, 44.1, 50.7, 45.2, 60.1], [2.6, 3.1, 2.5, 5.0, 3.6, 4.0, 5.2, 2.8, 3.8]
    tuna = npl.kendall(x, y, alternative="greater")
    assert (tuna.quantities["concordant"], *tuna) == approx((26, 0.4444, 0.05972), abs=5e-5)
    dates = [89.6, 89.8, 90.1, 90.3, 90.6, 90.8, 91.1, 91.3, 91.6, 91.8, 92.1, 92.6, 93.1, 93.6, 94.1, 94.6, 95.1]
    dates += [95.6, 95.8, 96.1, 96.3, 96.6, 96.8]
    sulfate = [480, 450, 490, 520, 485, 510, 510, 530, 510, 560, 560, 540, 590, 550, 600, 700, 570, 610, 650, 620]
    sulfate += [830, 720, 590]
    assert npl.theil_sen(dates, sulfate).estimate == approx(26.667, abs=5e-4)
    trend = npl.kendall(dates, sulfate).quantities
    assert (trend["S"], trend["z"]) == approx((194, 5.1073), abs=5e-5)


@pytest.mark.parametrize("n", [3, 30, 700, 1500])
@pytest.mark.parametrize("kind", ["smooth", "whole", "ratings", "flat", "line", "far", "wild"])
def test_theil_sen_against_all_the_slopes(kind, n, rng):
    x, noise = rng.random(n), rng.normal(size=n)
    x, y = {
        "smooth": (x, 2 * x + noise),
        "whole": (np.arange(n) // 2, np.rint(np.arange(n) / 30 + 5 * noise)),
        "ratings": (np.arange(n) % 5, np.arange(n) % 5 // 2 + np.rint(noise)),
        "flat": (x, noise > 1.5),
        "line": (np.arange(n) / 10, 0.3 * np.arange(n) + 7),
        "far": (1.7e9 + np.arange(n), noise.round(1) + 1e6),
        "wild": (np.tan(3.14 * (x - 0.5)), np.tan(3 * noise)),
    }[kind]
    i, j = np.triu_indices(n, 1)
    apart, y = x[i] != x[j], y * 1.0
    slopes = np.sort((y[j] - y[i])[apart] / (x[j] - x[i])[apart])
    line = npl.theil_sen(x, y)
    expected = np.median(slopes), slopes[line.k], slopes[-1 - line.k]
    assert (line.estimate, line.low, line.high) == approx(expected, rel=1e-7, abs=1e-12)
    assert (
        line.intercept == approx(np.median(y - line.estimate * x), rel=1e-12, abs=1e-9) and line.slope == line.estimate
    )


@pytest.mark.parametrize("x", [np.arange(8), np.repeat([1, 2, 5], 3)])
@pytest.mark.slow
def test_sens_interval_covers_as_it_says(x, rng):
    lines = [npl.theil_sen(x, 2 * x + noise, 0.8) for noise in rng.standard_cauchy((700, len(x)))]
    level = lines[0].achieved
    assert level >= 0.8 and np.mean([line.low <= 2 <= line.high for line in lines]) == approx(level, abs=0.045)


@pytest.mark.slow
def test_a_hundred_thousand_points_need_little_memory(rng):
    x = rng.random(100_000)
    tracemalloc.start()
    line, tau = npl.theil_sen(x, 3 * x + rng.normal(size=100_000)), npl.kendall(x, x + rng.random(100_000))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 500e6 and line.low < 3 < line.high and tau.statistic == approx(0.5, abs=0.01)


def test_a_dependent_series_gets_a_caveat_and_dates_give_a_unit(rng):
    year, flow = datasets.load("nile").values()
    for method in (npl.kendall, npl.theil_sen):
        assert "neighbouring values" in method(year, flow).sentence()
        assert "however" not in method(year, year + 20 * rng.normal(size=100)).sentence()
    assert npl.theil_sen(np.arange(4).astype("M8[D]"), [1, 3, 5, 7]).summary.startswith("2 per day,")
