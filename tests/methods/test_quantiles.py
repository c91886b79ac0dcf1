"""The binomial test and the quantile methods, against SciPy and exact sums."""

from datetime import timedelta
from fractions import Fraction
from math import comb

import numpy as np
import pandas as pd
import pytest
from brute import ALTERNATIVES
from pytest import approx
from scipy import stats

import nonparam_lib as npl


@pytest.mark.parametrize("p", [0.5, 0.3, 0.02, 0.999])
@pytest.mark.parametrize(("successes", "trials"), [(0, 1), (0, 12), (7, 12), (12, 12), (31, 90), (5030, 10_000)])
def test_binomial_against_scipy(successes, trials, p):
    for alternative in ALTERNATIVES:
        ours = npl.binomial_test(successes, trials, p, alternative=alternative, two_sided="probability")
        assert ours.pvalue == approx(stats.binomtest(successes, trials, p, alternative).pvalue, rel=1e-8, abs=1e-290)
    ends = stats.binomtest(successes, trials).proportion_ci(0.9)
    q = npl.binomial_test(successes, trials, p, confidence=0.9).quantities
    assert (q["low"], q["high"]) == approx(tuple(ends), abs=1e-9)


def test_binomial_two_sides_by_hand():
    chances = [comb(10, k) * Fraction(1, 5) ** k * Fraction(4, 5) ** (10 - k) for k in range(11)]
    assert npl.binomial_test(4, 10, 0.2).pvalue == approx(2 * sum(chances[4:]))
    assert npl.binomial_test(4, 10, 0.2, two_sided="distance").pvalue == approx(sum(chances[4:]) + chances[0])
    drawn = npl.binomial_test(4.0, np.int64(10), 0.2, method="monte-carlo", seed=1)
    assert abs(drawn.pvalue - 2 * sum(chances[4:])) < 4 * drawn.standard_error
    assert "equally likely" not in str(npl.binomial_test(4, 10, 0.2))
    assert "0.0030, 95% confidence interval 0.0006 to 0.0087" in npl.binomial_test(3, 1000, 0.01).sentence()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [((11, 10), "successes"), ((0.4, 10), "successes"), ((1, 0), "trials"), ((1, 10**12), "trials"), ((1, 2, 50), "p")],
)
def test_binomial_refuses(arguments, cause):
    with pytest.raises(npl.InputError, match=f"^{cause}="):
        npl.binomial_test(*arguments)


@pytest.mark.parametrize("q", [0.1, 0.5, 0.75])
@pytest.mark.parametrize("seed", range(12))
def test_quantile_test_against_scipy(seed, q):
    x = np.random.default_rng(seed).integers(2 + seed, size=5 + 4 * seed)
    for value in (0, 1, seed / 2):
        for alternative in ALTERNATIVES:
            expected = stats.quantile_test(x, q=value, p=q, alternative=alternative).pvalue
            assert npl.quantile_test(x, value, q, alternative=alternative).pvalue == approx(expected)


def test_it_keeps_the_values_that_the_sign_test_drops():
    ratings = [2] * 2 + [3] * 24 + [4] * 14
    for rule in ("double", "distance", "probability"):
        assert npl.quantile_test(ratings, 3, two_sided=rule).pvalue == approx(1)
    assert "evidence that the median of x is above 2" in npl.quantile_test(ratings, 2).sentence()
    words = pd.Categorical.from_codes(np.subtract(ratings, 2), ["poor", "fair", "good"], ordered=True)
    assert "is evidence that the lower quartile of x is above poor" in npl.quantile_test(words, "poor", 0.25).sentence()


def test_conovers_example_as_scipys_tests_give_it():
    x = [189, 233, 195, 160, 212, 176, 231, 185, 199, 213, 202, 193, 174, 166, 248]
    assert npl.quantile_test(x, 193, 0.75).pvalue == approx(0.0346, abs=5e-5)


@pytest.mark.parametrize("q", [0.2, 0.5, 0.9])
@pytest.mark.parametrize("n", [40, 41, 500])
def test_the_interval_against_scipy(n, q, rng):
    x = rng.exponential(size=n).round(2)
    answer = npl.quantile_interval(x, q)
    assert (answer.low, answer.high) == tuple(stats.quantile_test(x, p=q).confidence_interval())
    assert answer.estimate == approx(np.quantile(x, q)) and answer.achieved >= 0.95


@pytest.mark.parametrize(("n", "q"), [(12, 0.5), (30, 0.25), (15, 0.95)])
def test_it_covers_as_often_as_it_says(n, q, rng):
    answers = [npl.quantile_interval(row, q) for row in rng.random((1500, n))]
    caught, level = np.mean([answer.low <= q <= answer.high for answer in answers]), answers[0].achieved
    assert abs(caught - level) < 3.5 * np.sqrt(level * (1 - level) / 1500)


def test_a_far_quantile_from_few_values_says_what_it_would_take():
    answer = npl.quantile_interval(range(20), 0.95)
    assert answer.high == 19 and answer.achieved < 1 - 0.95**20 and "That takes 72" in answer.notes[0]
    assert "too few to bound it from above" in answer.sentence()
    assert npl.quantile_interval(range(72), 0.95).achieved >= 0.95
    assert npl.quantile_interval([3]).achieved == 0


def test_it_needs_only_order():
    assert npl.quantile_interval([1, 2, 3, 4, 5, 6, np.inf, np.inf]).summary.startswith(
        "4.5, with 99.2% confidence interval 1 to inf"
    )
    assert "150 seconds" in npl.quantile_interval([timedelta(minutes=i) for i in range(6)]).summary
