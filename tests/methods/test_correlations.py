"""Confidence intervals for correlations, permuted pairings, and the caveats on a trend."""

import pickle
from itertools import permutations

import brute
import numpy as np
import pytest
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib.core.messages import Caveat


def pearson(x, y, **options):
    return npl.permutation_test(x, y, "correlation", **{"method": "monte-carlo", "resamples": 1, "seed": 1} | options)


def spearman(x, y, **options):
    return npl.spearman(x, y, method="normal", **options)


def kendall(x, y, **options):
    return npl.kendall(x, y, method="normal", **options)


SCIPYS = {pearson: stats.pearsonr, spearman: stats.spearmanr, kendall: stats.kendalltau}


def correlation(x, y):
    return np.corrcoef(x, y)[0, 1]


def normal_pairs(rng, shape, rho):
    x, noise = rng.normal(size=(2, *shape))
    return x, rho * x + np.sqrt(1 - rho**2) * noise


def clauses(answer):
    return [note.clause for note in answer.notes if isinstance(note, Caveat)]


@pytest.mark.parametrize("method", SCIPYS)
@pytest.mark.parametrize(("n", "levels"), [(9, 3), (16, 6), (37, 10**6)])
def test_the_jackknife_is_scipys_correlation_without_each_pair(method, n, levels, rng):
    x, y = np.arange(n) % levels, rng.permutation(n) % levels + np.arange(n) % 2
    step = next(step for step in method(x, y).steps if "jackknife" in step.title)
    expected = [SCIPYS[method](np.delete(x, i), np.delete(y, i))[0] for i in range(n)]
    assert list(step.table["without this pair"]) == approx(expected)


def test_spearmans_interval_starts_from_that_of_bonett_and_wright():
    # The example of ci.spear, in R's package statpsych, gives 0.5841 to 0.9638.
    y = [21, 4, 9, 12, 35, 18, 10, 22, 24, 1, 6, 8, 13, 16, 19]
    x = [67, 28, 30, 28, 52, 40, 25, 37, 44, 10, 14, 20, 28, 40, 51]
    result = spearman(x, y)
    assert "= 0.5841" in result.steps[-2].worked and "= 0.9638" in result.steps[-2].worked
    unseen = 1 - 0.025 ** (1 / 12)
    assert result.interval[1] == approx(0.86996 - np.hypot(0.86996 - 0.5841, unseen * 0.86996), abs=1e-4)


@pytest.mark.parametrize("method", SCIPYS)
@pytest.mark.parametrize("kind", ["normal", "ratings", "rare", "perfect"])
def test_the_interval_holds_the_estimate_and_mirrors(method, kind, rng):
    x, y = normal_pairs(rng, (14,), 0.6)
    x, y = {"normal": (x, y), "ratings": (x.round(), y.round()), "rare": (x, 1 * (y == y.max())), "perfect": (x, x)}[
        kind
    ]
    result, order = method(x, y), rng.permutation(14)
    level, low, high = result.interval
    assert -1 <= low < result.effect_size <= high <= 1 and level == 0.95
    assert method(y[order], 3 * x[order] + 1).interval == approx(result.interval)
    assert method(x, -y).interval == approx((0.95, -high, -low))
    assert method(x, y, confidence=0.8).interval[1] > low
    assert ("all but 1" in result.sentence()) == (kind == "rare")
    assert pickle.loads(pickle.dumps(result)).interval == result.interval
    assert method([1, 2, 3, 4], [1, 3, 2, 4]).interval is None


POPULATIONS = {
    "strong": lambda rng, shape: normal_pairs(rng, shape, 0.999),
    "ratings": lambda rng, shape: np.rint(normal_pairs(rng, shape, 0.95)),
    "growing scatter": lambda rng, shape: (x := rng.random(shape), x + x * rng.normal(size=shape)),
}


@pytest.mark.slow
@pytest.mark.parametrize("method", SCIPYS)
@pytest.mark.parametrize("population", POPULATIONS)
def test_the_interval_covers(method, population, rng):
    true = SCIPYS[method](*POPULATIONS[population](rng, (100_000,)))[0]
    intervals = [method(x, y).interval for x, y in zip(*POPULATIONS[population](rng, (250, 20)), strict=True)]
    assert np.mean([low <= true <= high for _, low, high in intervals]) > 0.92


@pytest.mark.parametrize(
    ("x", "y", "r", "p"),
    [
        ([9, 10, 11, 7, 6], [5, 33, 26, 28, 13], 0.3326554300909806, 0.55),
        ([1, 10, 2, 11, 2, 0, 8, 10], [38, 10, 3, 31, 12, 16, 23, 33], 0.270555432368805, 0.5059523809523809),
    ],
)
def test_pearsons_r_against_scipys_enumeration(x, y, r, p):
    assert tuple(npl.permutation_test(x, y, statistic="correlation")) == approx((r, p))
    assert tuple(npl.permutation_test(np.add(y, 1.7e9), np.multiply(x, 1e-200), "correlation", True)) == approx((r, p))


@pytest.mark.parametrize(("x", "y"), [([1, 1, 2, 5, 9], [4, 2, 3, 8, 7]), ([3, 1, 2, 5, 9], [4, 4, 3, 8, 8])])
def test_a_function_of_the_pairs_against_listing(x, y):
    def ratio(a, b):
        return np.sum(np.square(a) / b)

    listed = [round(ratio(x, np.array(order)), 9) for order in permutations(y)]
    for alternative in brute.ALTERNATIVES:
        result = npl.permutation_test(x, y, ratio, permute="pairings", alternative=alternative)
        assert result.pvalue == approx(brute.pvalue(listed, listed[0], alternative)) and result.interval is None
    assert npl.permutation_test(x, y, correlation, permute="pairings").interval == approx(pearson(x, y).interval)


def test_pairings_past_listing(rng):
    rare = npl.permutation_test([1] * 3 + [0] * 197, [1] + [0] * 197 + [1] * 2, "correlation")
    assert (rare.method, rare.pvalue) == ("exact", approx(2 * stats.hypergeom.sf(0, 200, 3, 3)))
    for n, way in [(40, "monte-carlo"), (40_000, "normal")]:
        x, y = normal_pairs(rng, (n,), 1 / np.sqrt(n))
        result = npl.permutation_test(x, y, "correlation")
        assert (result.method, result.pvalue) == (way, approx(stats.pearsonr(x, y).pvalue, rel=0.15))


def test_a_correlation_function_is_led_to_the_pairings(rng):
    x, y = rng.normal(size=8), rng.normal(5, size=8)
    for columns in [(x, y), (np.sort(x), np.sort(y))]:
        with pytest.raises(npl.InputError, match='pass permute="pairings"'):
            npl.permutation_test(*columns, correlation)
    assert "does not test for an association" in npl.permutation_test(x, y, correlation, paired=True).sentence()
    for comparison in [lambda a, b: np.median(a - b), lambda a, b: correlation(a + b, a - b)]:
        assert not clauses(npl.permutation_test(x, y, comparison, paired=True))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"statistic": "mean", "permute": "pairings"}, "x and y together"),
        ({"statistic": np.std, "permute": "pairings"}, "x and y together"),
        ({"permute": "labels"}, "permuting the pairings"),
        ({"y": None}, "needs y"),
        ({"y": [2, 2, 2]}, "values of y are equal"),
        ({"y": [2, 3]}, "not pairs"),
        ({"statistic": lambda x, y: x[0] * y[0], "permute": "pairings"}, "order of the pairs"),
    ],
)
def test_pairings_that_cannot_be_permuted(options, cause):
    with pytest.raises(npl.InputError, match=cause):
        npl.permutation_test(**{"x": [9, 2, 4], "y": [1, 5, 3], "statistic": "correlation"} | options)


@pytest.mark.parametrize("method", [*SCIPYS, npl.theil_sen])
def test_the_caveat_on_dependence_survives_any_order_and_a_repeated_date(method, rng):
    time, walk, order = np.arange(80), rng.normal(size=80).cumsum(), rng.permutation(80)
    repeated, irregular = np.maximum(time, 1), np.sort(rng.random(80))
    forms = [(time[::-1], walk[::-1]), (walk[order], time[order]), (repeated, walk), (irregular, walk)]
    for x, y in [*forms, (repeated.astype("M8[D]"), walk)]:
        assert "neighbouring values" in method(x, y).sentence()


def test_independent_values_along_a_curve_are_seldom_called_dependent(rng):
    x, noise = rng.random((2, 60, 100))
    curves = [x + noise, np.exp(5 * x) + 15 * noise, (x - 0.5) ** 2 + noise / 10, x + x**2 * noise]
    called = ["neighbouring" in "".join(spearman(a, b).notes) for y in curves for a, b in zip(x, y, strict=True)]
    assert np.mean(called) < 0.03


def test_a_slope_held_by_ties_says_so(rng):
    counts = [0] * 13 + [1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 2, 0, 1, 0, 3, 1, 2]
    line = npl.theil_sen(range(30), counts)
    assert "ties keep 0 in the interval although Kendall's test gives p = 0.000545" in line.sentence()
    assert "at least as often" not in str(line)
    x = np.arange(30)
    lines = [npl.theil_sen(x, np.rint(x / 40 + noise), method="normal") for noise in rng.normal(0, 0.5, (40, 30))]
    missed = [line for line in lines if not line.low <= 1 / 40 <= line.high]
    assert len(missed) > 8 and all(map(clauses, missed))


def test_changing_scatter_gets_a_caveat_and_even_scatter_seldom_does(rng):
    x = np.arange(1, 41)
    for spread, least, most in [(1, 0, 0.1), (x**2, 0.9, 1), ((x - 20) ** 2, 0.9, 1)]:
        lines = [npl.theil_sen(x, x + spread * noise, method="normal") for noise in rng.normal(size=(30, 40))]
        assert least <= np.mean(["scatter seems to change" in line.sentence() for line in lines]) <= most


def test_few_points_need_less_evidence_of_changing_scatter(rng):
    x = np.arange(1, 16)
    for spread, least, most in [(1, 0, 0.2), (abs(x - 8), 0.5, 1)]:
        lines = [npl.theil_sen(x, x + spread * noise, method="normal") for noise in rng.normal(size=(40, 15))]
        assert least <= np.mean(["scatter seems to change" in line.sentence() for line in lines]) <= most


@pytest.mark.parametrize(
    ("method", "change", "words"),
    [
        (pearson, lambda x: (x - 20) ** 2 / 10 - x, "seems curved"),
        (pearson, lambda x: 15 * (x == 12), "extreme values"),
        (spearman, lambda x: 30 * (x == 5), "far from the trend"),
        (kendall, lambda x: 30 * (x == 5), "far from the trend"),
    ],
)
def test_a_curve_or_a_pair_off_the_line_gets_a_caveat(method, change, words, rng):
    x = np.arange(1.0, 41)
    y = x + rng.normal(0, 1.5, 40)
    assert words in method(x, y + change(x)).sentence() and words in method(-y - change(x), x).sentence()
    assert words not in method(x, 0.1 * x + 3).sentence()
    ordinary = [method(*pair) for pair in zip(*normal_pairs(rng, (30, 40), 0.7), strict=True)]
    assert sum(words in result.sentence() for result in ordinary) <= 4


def test_too_many_points_or_digits_for_a_line_are_refused(monkeypatch):
    with pytest.raises(npl.InputError, match="16th digit"):
        npl.theil_sen([10**20 + i for i in range(5)], range(5))
    monkeypatch.setattr("nonparam_lib.methods.theil_sen.MOST_POINTS", 5)
    with pytest.raises(npl.LimitError, match="limited to 5 points"):
        npl.theil_sen(range(6), range(6))
