"""The permutation test and Brunner-Munzel, against listing in exact fractions, SciPy and simulation."""

import statistics
from fractions import Fraction
from itertools import product
from math import comb

import brute
import numpy as np
import pytest
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib import datasets
from nonparam_lib.nulls.brunner_munzel import BrunnerMunzel
from nonparam_lib.nulls.large_permutations import LargeMedians, LargeWelch
from nonparam_lib.nulls.permutation import Permutations
from nonparam_lib.nulls.ties import TieGroups


def signed_square_of_t(x, y=None):
    """It has t's order, and is a fraction."""
    samples = [x] if y is None else [x, y]
    gap = statistics.mean(x) - (0 if y is None else statistics.mean(y))
    variance = sum(statistics.variance(sample) / len(sample) for sample in samples)
    return gap * abs(gap) / (variance or Fraction(1, 10**30))


def as_difference(centre):
    return lambda x, y=None: centre(x) - (0 if y is None else centre(y))


LISTED = {
    "mean": as_difference(statistics.mean),
    "median": as_difference(statistics.median),
    "t": signed_square_of_t,
    np.ptp: as_difference(lambda values: max(values) - min(values)),
}


def decimals(seed, size):
    """Tied tenths, thirds, or tenths far from zero: as fractions, and as the floats that stand for them."""
    whole = np.random.default_rng(seed).integers(-3, 5, size).tolist()
    exact = [Fraction(value, (10, 3, 10)[seed % 3]) + (0, 0, 10**6)[seed % 3] for value in [4, -3, *whole[2:]]]
    return exact, [float(value) for value in exact]


@pytest.mark.parametrize("statistic", LISTED)
@pytest.mark.parametrize("seed", range(9))
def test_two_samples_against_listing(seed, statistic):
    (exact, floats), m = decimals(seed, 10), 3 + seed % 5
    if callable(statistic) and seed % 3 == 2:
        exact, floats = decimals(seed + 1, 10)
    listed = [LISTED[statistic](*deal) for deal in brute.deals(exact, [m, 10 - m])]
    for alternative in brute.ALTERNATIVES:
        result = npl.permutation_test(floats[:m], floats[m:], statistic, alternative=alternative)
        assert (result.method, result.pvalue) == ("exact", approx(brute.pvalue(listed, listed[0], alternative)))
    assert len(result.null.support) == len(set(listed)) and result.null.arrangements == comb(10, m)


@pytest.mark.parametrize("statistic", LISTED)
@pytest.mark.parametrize("seed", [0, 1, 3, 4, 6])
def test_signs_against_listing(seed, statistic):
    exact, floats = decimals(seed, 8)
    listed = [LISTED[statistic](list(signed)) for signed in product(*[(d, -d) for d in exact])]
    for alternative in brute.ALTERNATIVES:
        expected = approx(brute.pvalue(listed, listed[0], alternative))
        assert npl.permutation_test(floats, statistic=statistic, alternative=alternative).pvalue == expected
        pairs = np.add(floats, np.arange(8)), np.arange(8)
        assert npl.permutation_test(*pairs, statistic, paired=True, alternative=alternative).pvalue == expected


def test_a_function_of_both_samples_and_of_swapped_pairs():
    x, y = [3, 8, 8, 1, 12, 5], [2, 4, 4, 1, 6, 7]

    def ratio(a, b):
        return np.sum(np.square(a)) / np.sum(np.square(b))

    for paired, kind in [(False, "independent"), (True, "samples")]:
        expected = stats.permutation_test((x, y), ratio, permutation_type=kind, vectorized=False)
        assert tuple(npl.permutation_test(x, y, ratio, paired)) == approx((expected.statistic, expected.pvalue))


def test_published_figures():
    early, term = datasets.load("membranes").values()
    assert npl.permutation_test(early, term, two_sided="distance").pvalue == approx(0.1318681, abs=1e-7)
    x, y = [1, 2, 1, 1, 1, 1, 1, 1, 1, 1, 2, 4, 1, 1], [3, 3, 4, 3, 1, 2, 3, 1, 1, 5, 4]
    assert tuple(npl.brunner_munzel(x, y, method="t")) == approx((-3.1375, 0.005786), rel=1e-4)


def test_means_of_decimals_are_counted_far_past_listing(rng):
    x, y = rng.integers(0, 40, 60), rng.integers(5, 45, 50)
    ways = np.zeros((61, 5000))
    ways[0, 0] = 1
    for value in [*x, *y]:
        ways[1:, value:] += ways[:-1, : 5000 - value].copy()
    result = npl.permutation_test(x / 10 + 1013, y / 10 + 1013, alternative="less")
    assert (result.method, result.pvalue) == ("exact", approx(ways[60, : x.sum() + 1].sum() / ways[60].sum()))
    signs = np.ones(1)
    for size in np.abs(x - 22):
        signs = np.convolve(signs, np.bincount([0, size]) / 2)
    flipped = npl.permutation_test(x / 100 - 0.22, alternative="less")
    assert (flipped.method, flipped.pvalue) == ("exact", approx(signs[: (x - 22).clip(0).sum() + 1].sum()))


@pytest.mark.parametrize("statistic", ["mean", "median", "t"])
@pytest.mark.parametrize("design", [(7, 9), (9, 7), (8, 8), (14,)])
def test_monte_carlo_is_within_its_error_of_the_count(design, statistic, rng):
    samples = [rng.exponential(size=size) - 0.6 * (i + 1) for i, size in enumerate(design)]
    exact = npl.permutation_test(*samples, statistic=statistic, alternative="greater").pvalue
    drawn = npl.permutation_test(*samples, statistic=statistic, alternative="greater", method="monte-carlo", seed=1)
    assert abs(drawn.pvalue - exact) < 4 * drawn.standard_error + 1e-3


@pytest.mark.parametrize("statistic", ["mean", "median", "t"])
def test_auto_draws_the_same_for_the_same_data_and_heeds_a_seed(statistic, rng):
    x, y = rng.normal(0.5, size=30), rng.normal(size=30)
    forms = [(x, y), (y, x), (x[::-1], rng.permutation(y))]
    pvalues = [npl.permutation_test(*pair, statistic).pvalue for pair in forms]
    pvalues_of_signs = [npl.permutation_test(d, statistic=statistic).pvalue for d in (x, -x, x[::-1])]
    assert len(set(pvalues)) == len(set(pvalues_of_signs)) == 1
    seeded = npl.permutation_test(x, y, statistic, resamples=4999, seed=7)
    assert (seeded.quantities["seed"], seeded.quantities["resamples"]) == (7, 4999)
    assert abs(seeded.pvalue - pvalues[0]) < 4 * seeded.standard_error


@pytest.mark.slow
def test_unequal_spreads_break_the_mean_and_not_t_or_brunner_munzel(rng):
    rejections = np.zeros(4)
    for row in rng.normal(size=(400, 40)):
        x, y = 4 * row[:10], row[10:]
        results = [npl.permutation_test(x, y, statistic, resamples=199, seed=1) for statistic in ("mean", "t")]
        results += [npl.brunner_munzel(x, y, method=m, resamples=199, seed=1) for m in ("t", "monte-carlo")]
        rejections += [result.rejects() for result in results]
    assert rejections[0] > 0.15 * 400 and (rejections[1:] < 0.085 * 400).all()
    assert "spread out" in results[0].sentence() and "however" not in results[1].sentence()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"statistic": "mode"}, "Or give a function"),
        ({"statistic": stats.ttest_ind}, "not one number"),
        ({"statistic": lambda x, y: x[0] - y[0]}, "depends on the order"),
        ({"statistic": lambda x: np.log(x.min() - 1.5)}, "finite"),
        ({"statistic": lambda x, y: 1 / (x.max() - 5)}, "for some permutations"),
        ({"statistic": lambda x, y, z: 0}, "3 arguments"),
        ({"statistic": lambda x, y: 0, "y": None}, "there is no y"),
        ({"statistic": "t", "y": [4]}, "at least two"),
        ({"paired": True, "y": None}, "needs y"),
    ],
)
def test_a_statistic_that_cannot_serve(options, cause):
    with pytest.raises(npl.InputError, match=cause):
        npl.permutation_test(**{"x": [9, 2, 4], "y": [1, 5, 3]} | options)


def signed_square_of_bm(x, y):
    beats = [[Fraction(sum(2 * (a > b) + (a == b) for b in v), 2 * len(v)) for a in u] for u, v in [(x, y), (y, x)]]
    gap = statistics.mean(beats[0]) - Fraction(1, 2)
    return gap * abs(gap) / (sum(statistics.variance(p) / len(p) for p in beats) or Fraction(1, 10**30))


@pytest.mark.parametrize("seed", range(12))
def test_brunner_munzel_against_listing_and_scipy(seed):
    values, m = [0, 5, *np.random.default_rng(seed).integers(3 + 2 * seed, size=8).tolist()], 2 + seed % 7
    listed = [signed_square_of_bm(*deal) for deal in brute.deals(values, [m, 10 - m])]
    for alternative in brute.ALTERNATIVES:
        result = npl.brunner_munzel(values[:m], values[m:], alternative=alternative)
        assert result.pvalue == approx(brute.pvalue(listed, listed[0], alternative))
        theirs = stats.brunnermunzel(values[:m], values[m:], alternative)
        curve = npl.brunner_munzel(values[:m], values[m:], alternative=alternative, method="t")
        assert tuple(curve) == approx((-theirs.statistic, theirs.pvalue))
    model = BrunnerMunzel(np.unique(values, return_counts=True)[1], m)
    model.__dict__["_costs"] = (10.0, 1.0)
    assert model.exact().pvalue(result.statistic) == approx(brute.pvalue(listed, listed[0], "two-sided"))


@pytest.mark.parametrize("method", [pytest.param("auto", marks=pytest.mark.slow), "t"])
def test_samples_that_do_not_overlap(method):
    result = npl.brunner_munzel([6, 7, 8, 9], [1, 2, 3, 4, 5], method=method)
    assert result.pvalue == approx(2 / comb(9, 4)) and "do not overlap" in result.notes[0]
    assert (result.quantities["low"], result.quantities["high"]) == approx(
        stats.binomtest(4, 4).proportion_ci(method="wilson")
    )
    assert npl.brunner_munzel(range(300), range(300, 600), method=method).pvalue > 2 / comb(600, 300)
    assert "inf" not in str(result) and result.plot().png


@pytest.mark.parametrize(
    ("m", "n", "shift", "spread"), [(10, 10, 0, 1), (10, 30, 1, 3), pytest.param(25, 12, 2, 1, marks=pytest.mark.slow)]
)
def test_the_interval_for_the_superiority_covers(m, n, shift, spread, rng):
    true, caught = stats.norm.cdf(shift / np.hypot(1, spread)), 0
    for _ in range(600):
        q = npl.brunner_munzel(rng.normal(shift, spread, m), rng.normal(size=n), method="t").quantities
        assert 0 <= q["low"] <= q["superiority"] <= q["high"] <= 1
        caught += q["low"] <= true <= q["high"]
    assert 0.925 < caught / 600 < 0.995


def test_no_direction_is_taken_from_a_tail_that_the_estimate_contradicts():
    x, y = [40, 45, 50], [*range(1, 21)] * 10 + [10000]
    assert (
        "evidence that x and y differ, with means of 45 for x (n = 3) and 60.2 for y"
        in npl.permutation_test(x, y).sentence()
    )
    assert "larger mean" not in npl.permutation_test(x, y, alternative="greater").sentence()
    assert "smaller mean for x (the data lean" in npl.permutation_test([5, 6], [1, 2], alternative="less").sentence()


def test_the_interval_for_means_is_welchs_with_the_long_side_moved_out():
    x, y, skewed = [1, 3, 4, 5, 7], [2, 10, 11, 12, 13, 21], [1, 1, 2, 2, 3, 3, 4, 16]
    welch = stats.ttest_ind(x, y, equal_var=False).confidence_interval(0.9)
    for statistic in ("mean", "t", np.mean):
        result = npl.permutation_test(x, y, statistic, confidence=0.9)
        assert (result.effect_size, *result.interval) == approx((-7.5, 0.9, *welch))
    student, t = stats.ttest_1samp(skewed, 0).confidence_interval(), stats.t.isf(0.025, 7)
    extra = stats.skew(skewed, bias=False) / np.sqrt(8) * (2 * t**2 + 1) / 6 * stats.sem(skewed)
    result = npl.permutation_test(skewed)
    assert result.interval[1:] == approx((student.low, student.high + extra)) and "skewed" in result.sentence()
    assert "in a sample are equal" in npl.permutation_test([0] * 10, [0] * 88 + [1] * 12).sentence()
    assert npl.permutation_test([1, 1, 1], [2, 2, 2]).interval is None


def test_a_mean_that_misses_for_skewness_mostly_says_so(rng):
    def compared(draws):
        return [npl.permutation_test(3 * x, y, method="monte-carlo", resamples=1, seed=1) for x, y in draws]

    skewed = compared(rng.lognormal(size=(200, 2, 20)))
    missed = [result for result in skewed if not result.interval[1] <= 2 * np.exp(0.5) <= result.interval[2]]
    assert np.mean(["skewed" in result.sentence() for result in missed]) > 0.3
    assert sum("skewed" in result.sentence() for result in compared(rng.normal(size=(40, 2, 20)))) <= 4


def test_the_interval_for_medians_comes_from_the_sign_test():
    # With 10 values, the 95% interval runs from the second to the ninth.
    x, y = [1, 2, 3, 4, 5, 7, 8, 9, 14, 30], [0, 1, 2, 2, 3, 3, 4, 5, 6, 9]
    assert npl.permutation_test(x, statistic="median").interval == (0.95, 2, 14)
    assert npl.permutation_test(x, y, "median").interval[1:] == approx((3 - np.hypot(4, 3), 3 + np.hypot(8, 2)))
    assert npl.permutation_test(x[:5], y, "median").interval is None


@pytest.mark.parametrize("statistic", ["mean", "median"])
def test_intervals_mirror_and_follow_the_unit(statistic, rng):
    x, y = rng.exponential(size=9), rng.exponential(size=7)
    _, low, high = npl.permutation_test(x, y, statistic).interval
    for unit in (1e-200, 1, 1e200):
        swapped = npl.permutation_test(unit * y, unit * x, statistic)
        assert np.divide(swapped.interval[1:], unit) == approx((-high, -low)) and swapped.sentence()


def test_a_numpy_function_keeps_the_caveat_of_its_word():
    x, y = [-30, 2, 41], [1, 2, 3, 4, 5, 6, 8]
    for function in (np.mean, np.median):
        assert "twice as spread out" in npl.permutation_test(x, y, function).sentence()


def test_t_for_large_samples_is_approximated(rng):
    x, y = stats.zscore(rng.normal(size=(2, 20_000)), axis=1)
    for samples, theirs in [((x + 0.0322, y), stats.ttest_ind), ((x + 0.023, 0), stats.ttest_1samp)]:
        result = npl.permutation_test(samples[0], y if theirs is stats.ttest_ind else None, "t")
        assert (result.method, result.pvalue) == ("normal", approx(theirs(*samples).pvalue, rel=0.01))
    assert npl.permutation_test(x[:1500], y[:1500], "t", resamples=20).method == "monte-carlo"


@pytest.mark.parametrize("m", [3, 4, 5, 7])
@pytest.mark.parametrize("statistic", ["median", "t"])
def test_the_quick_draws_for_large_samples_have_the_enumerated_null(statistic, m):
    values = [0, 1, 1, 3, 4, 7, 11, 12, 20, 45][: 10 - (m == 3)]
    exact = npl.permutation_test(values[:m], values[m:], statistic).null
    plain = Permutations(TieGroups.of(np.array(values)), m, None, 1, 0)
    model = LargeMedians(plain) if statistic == "median" else LargeWelch(plain, 1e-6)
    for sampler in model.samplers(1):
        draws = np.sort(next(sampler.batches(np.random.RandomState(1))))
        below = draws.searchsorted(exact.support + 1e-9) / len(draws)
        assert below == approx(exact.probabilities.cumsum(), abs=2 / np.sqrt(len(draws)))


@pytest.mark.slow
def test_t_for_large_skewed_samples_of_unequal_size_stays_near_plain_permuting(rng):
    pooled, m = rng.exponential(size=3000), 600
    rows = np.array([rng.choice(pooled, m, replace=False) for _ in range(12_000)])
    total, squares = rows.sum(axis=1), np.square(rows).sum(axis=1)
    rest, rest_squares = pooled.sum() - total, pooled @ pooled - squares
    variance = (squares - total**2 / m) / (m * (m - 1)) + (rest_squares - rest**2 / 2400) / (2400 * 2399)
    x = rows[np.argsort((total / m - rest / 2400) / np.sqrt(variance))[119]]
    result = npl.permutation_test(x, np.setdiff1d(pooled, x), "t", alternative="less")
    assert (result.method, result.pvalue) == ("gamma", approx(0.01, abs=3.5 * np.sqrt(0.01 / 12_000)))
