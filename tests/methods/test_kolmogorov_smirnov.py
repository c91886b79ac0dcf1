"""Kolmogorov-Smirnov and Lilliefors, against listing, SciPy and simulation."""

from fractions import Fraction
from functools import partial
from itertools import product
from math import comb, floor

import brute
import numpy as np
import pytest
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib.nulls.kolmogorov_smirnov import TwoSampleKS

THEIRS = {"two-sided": "two-sided", "less": "greater", "greater": "less"}


def largest_gap(x, y, alternative):
    gaps = [Fraction(sum(a <= v for a in x), len(x)) - Fraction(sum(b <= v for b in y), len(y)) for v in {*x, *y}]
    return max({"two-sided": map(abs, gaps), "less": gaps, "greater": [-gap for gap in gaps]}[alternative])


@pytest.mark.parametrize("alternative", brute.ALTERNATIVES)
@pytest.mark.parametrize("seed", range(12))
def test_two_samples_against_listing(seed, alternative):
    values, m = [0, 2, *np.random.default_rng(seed).integers(3 + seed, size=8).tolist()], 1 + seed % 9
    listed = [largest_gap(*deal, alternative) for deal in brute.deals(values, [m, 10 - m])]
    result = npl.kolmogorov_smirnov(values[:m], values[m:], alternative=alternative)
    assert tuple(result) == approx((listed[0], brute.pvalue(listed, listed[0], "greater")))
    model = TwoSampleKS(np.unique(values, return_counts=True)[1], m, alternative)
    by_tables = TwoSampleKS(model.ties, m, alternative)
    by_tables.__dict__["_costs"] = (10.0, 1.0)
    for null in (result.null, model._listed(), by_tables.exact()):
        assert (list(null.support), list(null.probabilities)) == tuple(map(approx, brute.distribution(listed)))


@pytest.mark.parametrize("alternative", brute.ALTERNATIVES)
@pytest.mark.parametrize(("m", "n", "shift"), [(1000, 1000, 0.1), (700, 31, 0.5), (60, 90, -2)])
def test_long_untied_samples_against_scipy(m, n, shift, alternative, rng):
    x, y = rng.normal(shift, size=m), rng.normal(size=n)
    result, theirs = npl.kolmogorov_smirnov(x, y, alternative=alternative), stats.ks_2samp(x, y, THEIRS[alternative])
    assert (result.method, *result) == ("exact", approx(theirs.statistic), approx(theirs.pvalue, rel=1e-7, abs=0))


def test_exact_with_ties_at_a_thousand_and_a_thousand():
    # With two values, the gap is set by one hypergeometric count.
    result = npl.kolmogorov_smirnov([0] * 700 + [1] * 300, [0] * 640 + [1] * 360)
    assert (result.method, result.pvalue) == ("exact", approx(2 * stats.hypergeom.sf(699, 2000, 1340, 1000)))
    assert npl.kolmogorov_smirnov(range(300), range(300, 600)).pvalue == approx(2 / comb(600, 300), rel=1e-9, abs=0)
    null = npl.kolmogorov_smirnov(range(0, 400, 2), range(1, 301, 2)).null
    critical = null.critical_values(0.05, "greater").upper
    assert 0.045 < null.at_least(critical) <= 0.05 and null.probabilities.sum() == approx(1)


@pytest.mark.parametrize(
    ("sizes", "levels"),
    [
        pytest.param((8000, 8000), 5, marks=pytest.mark.slow),
        ((8000, 9000), 400),
        pytest.param((12, 60_000), 10**9, marks=pytest.mark.slow),
    ],
)
def test_auto_past_counting_stays_near_the_count(sizes, levels, rng):
    x, y = (
        np.rint(levels * rng.random(size) ** power)
        for size, power in zip(sizes, (1 + 5 / sizes[0] ** 0.5, 1), strict=True)
    )
    auto, exact = (npl.kolmogorov_smirnov(x, y, method=method) for method in ("auto", "exact"))
    assert auto.method != "exact" and exact.pvalue > 1e-4 and 1 / 1.3 < auto.pvalue / exact.pvalue < 1.3


@pytest.mark.parametrize("alternative", brute.ALTERNATIVES)
@pytest.mark.parametrize(("n", "shift"), [(1, 1), (2, 0), (7, 0.2), (20, 0.5), (100, 0), (140, 0.9), (900, 0.05)])
def test_one_sample_against_scipy(n, shift, alternative, rng):
    x = rng.normal(shift, size=n)
    theirs = stats.ks_1samp(x, stats.norm.cdf, alternative=THEIRS[alternative], method="exact")
    # Past 140 values SciPy itself approximates.
    expected = approx((theirs.statistic, theirs.pvalue), rel=1e-7 if n <= 140 else 1e-4)
    assert tuple(npl.kolmogorov_smirnov(x, cdf=stats.norm.cdf, alternative=alternative)) == expected
    assert tuple(npl.kolmogorov_smirnov(x, stats.norm(), alternative=alternative)) == expected
    drawn = npl.kolmogorov_smirnov(
        x, stats.norm(), alternative=alternative, method="monte-carlo", resamples=999, seed=1
    )
    assert abs(drawn.pvalue - theirs.pvalue) < 4 * drawn.standard_error + 0.002


def test_published_figures():
    x = [0.6, 0.8, 1.1, 1.2, 1.4, 1.7, 1.8, 1.9, 2.2, 2.4, 2.5, 2.9, 3.1, 3.4, 3.4, 3.9, 4.4, 4.9, 5.2, 5.9]
    assert tuple(npl.kolmogorov_smirnov(x, cdf=lambda v: min(1, v / 6))) == approx((0.18333, 0.45829), abs=1e-5)
    ages = [11, 13, 14, 22, 29, 30, 41, 41, 52, 55, 56, 59, 65, 65, 66, 74, 74, 75, 77, 81, 82, 82, 82, 82, 83]
    ages += [85, 85, 87, 87, 88]
    assert npl.lilliefors(ages).pvalue == approx(0.0057, rel=0.15)
    known = npl.kolmogorov_smirnov(ages, stats.norm(np.mean(ages), np.std(ages, ddof=1)))
    assert known.pvalue == approx(0.19, abs=0.005) and "fitted to these data" in known.sentence()


@pytest.mark.slow
def test_the_band_is_the_critical_gap_and_covers(rng):
    q = npl.kolmogorov_smirnov(rng.random(25), rng.random(9), confidence=0.9).quantities
    assert q["band"] == approx(stats.kstwo.isf(0.1, 25), rel=1e-3)
    assert q["band_low"].min() == 0 and q["band_high"].max() == 1
    caught = [stats.ks_1samp(row, lambda v: v).statistic <= q["band"] for row in rng.random((600, 25))]
    assert 0.86 < np.mean(caught) < 0.94


def test_a_curve_with_steps_is_met_from_both_sides():
    throws = [1, 2, 3, 4, 5, 6] * 20
    fair = npl.kolmogorov_smirnov(throws, stats.randint(1, 7))
    assert fair.statistic == approx(0, abs=1e-12) and "discrete" in fair.notes[0]
    assert "rounding may account" in npl.kolmogorov_smirnov(throws, stats.uniform(0.5, 6)).sentence()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "lilliefors"),
        ({"y": [1, 2], "cdf": stats.norm.cdf}, "either"),
        ({"y": "norm"}, "not a function"),
        ({"cdf": stats.norm.pdf}, "density"),
        ({"cdf": lambda v: v}, "between 0 and 1"),
        ({"cdf": lambda v: np.nan * v}, "between 0 and 1"),
    ],
)
def test_a_curve_that_cannot_serve(options, cause):
    with pytest.raises(npl.InputError, match=cause):
        npl.kolmogorov_smirnov([0.5, 1, 3], **options)


@pytest.mark.parametrize("n", [8, pytest.param(1500, marks=pytest.mark.slow)])
def test_lilliefors_keeps_its_size(n, rng):
    rows = rng.normal(50, 7, size=(6000, n))
    gaps = stats.ks_1samp(stats.zscore(rows, axis=1, ddof=1), stats.norm.cdf, axis=1, method="asymp").statistic
    for level in (0.5, 0.05):
        row = np.argsort(-gaps)[int(level * 6000)]
        result = npl.lilliefors(rows[row])
        assert tuple(result) == (approx(gaps[row]), approx(level, abs=3.5 * np.sqrt(level * (1 - level) / 6000)))
    assert tuple(npl.lilliefors(3 - 2 * rows[row][::-1])) == approx(tuple(result))


@pytest.mark.parametrize("alternative", brute.ALTERNATIVES)
@pytest.mark.parametrize("x", [[1, 2, 2, 6], [5, 5, 5, 5], [3, 4, 6, 6]])
def test_a_die_against_listing(x, alternative):
    def largest(throws):
        gaps = (np.asarray(throws)[..., None] <= np.arange(7)).mean(axis=-2) - np.arange(7) / 6
        return {"two-sided": np.abs(gaps), "less": gaps, "greater": -gaps}[alternative].max(axis=-1)

    p = np.mean(largest(list(product(range(1, 7), repeat=4))) >= largest(x) - 1e-9)
    for shift, die in [(0, lambda v: min(1, max(0, floor(v) / 6))), (-5, stats.randint(1, 7, loc=-5))]:
        result = npl.kolmogorov_smirnov(np.add(x, shift), cdf=die, alternative=alternative)
        assert (result.method, *result) == ("exact", approx(largest(x)), approx(p))
    drawn = npl.kolmogorov_smirnov(x, stats.randint(1, 7), alternative=alternative, method="monte-carlo", seed=1)
    assert drawn.pvalue == approx(p, abs=0.02)


@pytest.mark.parametrize(("n", "ones"), [(100, 22), (100, 90), (3000, 340), (1_000_000, 100_600)])
def test_two_outcomes_give_the_binomial_tails(n, ones):
    result = npl.kolmogorov_smirnov(np.arange(n) < ones, cdf=stats.bernoulli(0.1))
    p = stats.binom.sf(ones - 1, n, 0.1) + stats.binom.cdf(n // 5 - ones, n, 0.1)
    assert result.pvalue == approx(p, rel=1e-6 if result.method == "exact" else 0.1, abs=0)


def test_a_distribution_with_one_jump_and_a_steep_one_with_none(rng):
    def cdf(v):
        return np.where(v < 0, 0, 0.6 + 0.4 * stats.expon.cdf(v))

    rows = np.sort(rng.exponential(size=(4000, 12)) * (rng.random((4000, 12)) > 0.6))
    gaps = np.maximum(np.arange(1, 13) / 12 - cdf(rows), cdf(rows) * (rows > 0) - np.arange(12) / 12).max(axis=1)
    row = np.argsort(gaps)[3600]
    assert npl.kolmogorov_smirnov(rows[row], cdf).pvalue == approx(np.mean(gaps >= gaps[row] - 1e-9), abs=0.02)
    z = rng.normal(size=20)
    far, near = npl.kolmogorov_smirnov(z + 1.7e9, stats.norm(1.7e9)), npl.kolmogorov_smirnov(z, stats.norm())
    assert (far.pvalue, far.notes) == (approx(near.pvalue, abs=1e-5), near.notes)


def test_rounded_parameters_keep_the_caveat_and_stated_ones_seldom_get_it(rng):
    def is_doubted(x, cdf):
        return "fitted" in "".join(npl.kolmogorov_smirnov(x, cdf=cdf).notes)

    rows = rng.normal(50, 10, (100, 30))
    assert np.mean([is_doubted(x, stats.norm(50, 10)) for x in rows]) < 0.04
    for x in rows[:5]:
        mean, sd, logs = round(x.mean(), 1), round(x.std(ddof=1), 1), np.log(x)
        assert is_doubted(x, stats.norm(mean, sd)) and is_doubted(x, partial(stats.norm.cdf, loc=mean, scale=sd))
        assert is_doubted(x, stats.expon(0, mean)) and is_doubted(x, stats.lognorm(logs.std(), 0, np.exp(logs.mean())))


def test_the_interval_for_d_covers(rng):
    true = 2 * stats.norm.cdf(0.5) - 1
    intervals = [
        npl.kolmogorov_smirnov(x + 1, y, method="asymptotic").interval for x, y in rng.normal(size=(100, 2, 200))
    ]
    assert np.mean([low <= true <= high for _, low, high in intervals]) > 0.95
    assert np.ptp(intervals[0][1:]) == approx(2 * stats.kstwobign.isf(0.05) / 10, rel=1e-3)


def test_lilliefors_does_not_depend_on_the_unit(rng):
    x = rng.normal(size=20)
    results = [npl.lilliefors(unit * x, resamples=199, seed=1) for unit in (1, 1e-200, 1e200)]
    assert [tuple(result) for result in results[1:]] == [approx(tuple(results[0]))] * 2
    assert (
        f"a skewness of {stats.skew(x):.2f} and an excess kurtosis of {stats.kurtosis(x):.2f}" in results[1].sentence()
    )
