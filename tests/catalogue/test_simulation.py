"""The laboratory against the step-by-step tests, SciPy and theory."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib import simulation
from nonparam_lib.simulation import rejections


@pytest.mark.parametrize("rounded", [pytest.param(False, marks=pytest.mark.slow), True])
def test_each_trial_is_decided_as_the_real_test_would(rounded, rng):
    x, y = rng.normal(0.7, 1.5, (120, 9)), rng.normal(size=(120, 7))
    x, y = (x.round(), y.round()) if rounded else (x, y)
    method = "normal" if rounded else "exact"
    checks = [
        (rejections.mann_whitney(x, y, 0.2, not rounded), lambda a, b: npl.mann_whitney(a, b, method=method)),
        (rejections.signed_rank(x, 0.2, not rounded), lambda a, b: npl.signed_rank(a, method=method)),
        (rejections.sign_test(x, 0.2), lambda a, b: npl.sign_test(a)),
        (rejections.student(x, y, 0.2), stats.ttest_ind),
        (rejections.welch(x, y, 0.2), lambda a, b: stats.ttest_ind(a, b, equal_var=False)),
        (rejections.one_sample_t(x, 0.2), lambda a, b: stats.ttest_1samp(a, 0)),
    ]
    if not rounded:
        checks += [
            (rejections.watson_u2(x, y, 0.2), npl.watson_u2),
            (rejections.circular_runs(x, y, 0.2), npl.circular_runs),
        ]
        expected = [any(pair.significant for pair in npl.dunn(*row.reshape(3, 3), alpha=0.6).pairs) for row in x]
        assert rejections.any_dunn_pair(x, 3, 0.2).tolist() == expected
    for decided, test in checks:
        assert decided.tolist() == [test(a, b).pvalue <= 0.2 for a, b in zip(x, y, strict=True)]
        assert 0 < decided.sum() < len(decided)


@pytest.mark.parametrize("population", ["normal", "heavy-tailed", "skewed", "contaminated"])
def test_exact_tests_have_size_at_most_alpha(population):
    rates = simulation.two_samples(population, m=4, n=4, trials=40_000)
    assert rates.rate["Mann-Whitney"] == approx(2 / 70, abs=3.5 * rates.error["Mann-Whitney"])
    rates = simulation.one_sample(population, n=10, trials=40_000)
    assert rates.rate["sign"] == approx(22 / 1024, abs=3.5 * rates.error["sign"])
    if population != "skewed":
        assert rates.rate["signed-rank"] == approx(50 / 1024, abs=3.5 * rates.error["signed-rank"])
    values = simulation.sample(population, 400_000)
    assert (np.median(values), values.std()) == approx((0, 1), abs=0.05)


def test_sizes_on_the_circle():
    rate = simulation.on_circle(m=6, n=7, trials=40_000).rate
    assert rate["runs"] == approx(13 / math.comb(13, 6), abs=0.0015)
    assert rate["topped-up runs"] == approx(0.05, abs=0.004)
    assert 0.02 < rate["U²"] < 0.054


@pytest.mark.slow
def test_the_efficiency_of_ranks_is_near_three_over_pi():
    rate = simulation.two_samples(shift=0.35, m=100, n=100, trials=40_000).rate
    # Power is about Φ(c √n − 1.96), so the squares of these are in the ratio of the sample sizes needed.
    strength = {test: stats.norm.ppf(power) + 1.96 for test, power in rate.items()}
    assert (strength["Mann-Whitney"] / strength["Student's t"]) ** 2 == approx(3 / math.pi, abs=0.02)


@pytest.mark.parametrize(
    "options", [{"population": "flat"}, {"m": 1}, {"trials": 10**8}, {"dependence": 1}, {"alpha": 5}]
)
def test_bad_settings(options):
    with pytest.raises(npl.InputError, match=next(iter(options))):
        simulation.two_samples(**options)
