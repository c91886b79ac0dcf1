"""The bootstrap, against SciPy, a formula, and its own promise of coverage."""

import pickle
import tracemalloc

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib import datasets

HOURS = [3, 5, 7, 18, 43, 85, 91, 98, 100, 130, 230, 487]


def test_the_standard_error_of_a_mean_has_a_formula():
    answer = npl.bootstrap(HOURS, statistic="mean", interval="percentile", resamples=200_000, seed=1)
    assert np.std(HOURS) / np.sqrt(12) == approx(37.6526, abs=1e-4)
    assert answer.standard_error == answer.quantities["standard_error"] == approx(37.6526, rel=0.01)
    # R's boot package prints these from 999 resamples.
    assert (answer.low, answer.high) == approx((46.8, 195.0), rel=0.04)


def correlation(x, y):
    return np.corrcoef(x, y)[0, 1]


@pytest.mark.parametrize("interval", ["bca", "percentile", "basic"])
@pytest.mark.parametrize(
    ("statistic", "theirs", "samples", "paired"),
    [
        ("mean", np.mean, 1, False),
        ("median", np.median, 1, False),
        ("sd", lambda x: np.std(x, ddof=1), 1, False),
        (np.var, np.var, 1, False),
        ("mean", lambda x, y: np.mean(x) - np.mean(y), 2, False),
        ("median", lambda x, y: np.median(x - y), 2, True),
        (correlation, correlation, 2, True),
        (lambda x, y: x.mean() / y.mean(), lambda x, y: x.mean() / y.mean(), 2, False),
    ],
)
def test_scipy_makes_the_same_interval_from_our_replicates(statistic, theirs, samples, paired, interval, rng):
    data = [rng.lognormal(size=size) for size in (25, 25 if paired else 16)][:samples]
    ours = npl.bootstrap(*data, statistic=statistic, paired=paired, interval=interval, resamples=1999, seed=2)
    options = {"paired": paired, "method": interval, "vectorized": False}
    own = stats.bootstrap(data, theirs, n_resamples=1999, rng=1, **options)
    assert (ours.estimate, ours.standard_error) == (approx(theirs(*data)), approx(own.standard_error, rel=0.12))
    own.bootstrap_distribution = ours.quantities["replicates"]
    again = stats.bootstrap(data, theirs, n_resamples=0, bootstrap_result=own, **options)
    assert (ours.low, ours.high) == approx(tuple(again.confidence_interval))


def test_the_acceleration_of_a_long_sample_is_its_skew(rng):
    x = rng.exponential(size=5003)
    found = npl.bootstrap(x, statistic="mean", resamples=50, seed=1).quantities["acceleration"]
    assert found == approx(stats.skew(x) / (6 * np.sqrt(5003)), abs=0.0015)


def test_a_seed_gives_one_answer_in_any_order_and_unit(rng):
    x, y, order = rng.normal(size=30), rng.normal(size=30), rng.permutation(30)
    for options in ({}, {"paired": True}, {"paired": True, "statistic": correlation, "resamples": 200}):
        assert (
            npl.bootstrap(x, y, seed=4, **options).summary
            == npl.bootstrap(x[order], y[order], seed=4, **options).summary
        )
    first, scaled = npl.bootstrap(x, seed=4), npl.bootstrap(1000 * x + 7, seed=4)
    assert (scaled.low, scaled.high) == approx((1000 * first.low + 7, 1000 * first.high + 7))
    unseeded = npl.bootstrap(x)
    assert npl.bootstrap(x, seed=unseeded.quantities["seed"]).summary == pickle.loads(pickle.dumps(unseeded)).summary


@pytest.mark.parametrize(
    ("statistic", "draw", "true", "least"),
    [
        ("median", "normal", 0, 0.91),
        pytest.param("mean", "normal", 0, 0.91, marks=pytest.mark.slow),
        pytest.param("mean", "exponential", 1, 0.89, marks=pytest.mark.slow),
    ],
)
def test_coverage_at_forty_values(statistic, draw, true, least, rng):
    answers = [npl.bootstrap(row, None, statistic, resamples=499, seed=1) for row in getattr(rng, draw)(size=(500, 40))]
    assert least < np.mean([answer.low <= true <= answer.high for answer in answers]) < 0.975
    # The mean of skewed data falls short of its level, and most of its sentences say so.
    doubted = np.mean(["however" in answer.sentence() for answer in answers])
    assert doubted > 0.5 if draw == "exponential" else doubted < 0.1


@pytest.mark.parametrize(
    ("x", "statistic", "doubt"),
    [
        (np.arange(40) * 7 % 40, max, "no resample can go above"),
        (np.arange(40) * 7 % 40, np.min, "no resample can go below"),
        ([3, 9, 4, 1, 7, 12, 5], "median", "sample of only 7"),
        ([3, 2, 4, 3, 4, 2, 1, 5, 4, 4] * 4, "median", "different values"),
        ([3] * 50 + [1, 5], "median", "every resample gave the same"),
        ([*np.arange(40) * 17 % 40, 5000], "mean", "one value accounts"),
        (datasets.load("nile")["flow"], "mean", "neighbouring values"),
    ],
)
def test_it_says_where_it_cannot_be_trusted(x, statistic, doubt):
    answer = npl.bootstrap(x, statistic=statistic, resamples=1999, seed=1)
    assert doubt in answer.sentence() and answer.low <= answer.high and "nan" not in str(answer) and answer.plot().png


def test_undefined_resamples_are_left_out_or_refused():
    answer = npl.bootstrap([1, 1, 1, 2, 3, 1], [2, 4, 3, 5, 9, 1], correlation, True, resamples=500, seed=1)
    assert "undefined for" in answer.notes[0] and -1 <= answer.low <= answer.high <= 1
    with pytest.raises(npl.InputError, match="over a fifth"):
        npl.bootstrap([1, 1, 1, 2], [2, 4, 3, 5], correlation, True, resamples=500, seed=1)
    with pytest.raises(npl.InputError, match="pass paired=True"):
        npl.bootstrap([1, 5, 3, 2], [2, 4, 3, 5], correlation)


def test_memory_is_bounded_and_too_much_is_refused_at_once(rng):
    x = rng.normal(size=20_000)
    tracemalloc.start()
    npl.bootstrap(x, statistic="mean", resamples=1000, seed=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6
    with pytest.raises(npl.LimitError, match="fewer resamples"):
        npl.bootstrap(x, resamples=10**7)


@pytest.mark.parametrize("size", [500, 501, 502])
def test_medians_of_long_samples_are_numpys(size, rng):
    x = rng.normal(size=size).round(2)
    ours, numpys = (npl.bootstrap(x, statistic=s, resamples=50, seed=1) for s in ("median", np.median))
    assert ours.quantities["replicates"] == approx(numpys.quantities["replicates"])


@pytest.mark.parametrize("design", ["one", "two", "pairs"])
def test_the_bootstrap_t_against_plain_resampling(design, rng):
    x, y = np.array(HOURS), rng.normal(0, 60, 12)
    samples = {"one": [x], "two": [x, y], "pairs": [x - y]}[design]

    def mean_and_error(arrays):
        means = [sample.mean(axis=-1) for sample in arrays]
        return means[0] - sum(means[1:]), np.sqrt(sum(stats.sem(sample, axis=-1) ** 2 for sample in arrays))

    (T, s), (again, errors) = map(mean_and_error, (samples, [rng.choice(v, (40_000, 12)) for v in samples]))
    expected = T - np.quantile((again - T) / errors, [0.975, 0.025]) * s
    ours = npl.bootstrap(x, None if design == "one" else y, "mean", design == "pairs", "t", resamples=40_000, seed=1)
    assert (ours.low, ours.high) == approx(tuple(expected), abs=0.15 * s)


def test_the_bootstrap_t_without_a_formula(rng):
    x = rng.normal(size=40)
    # The same mean, in a form that has no formula: the inner resamples must find nearly the same errors.
    by_formula, nested = (npl.bootstrap(x, None, f, interval="t", resamples=200, seed=1) for f in ("mean", np.sum))
    assert nested.quantities["replicates"] == approx(40 * by_formula.quantities["replicates"])
    ratios = nested.quantities["t_replicates"] / by_formula.quantities["t_replicates"]
    assert np.median(ratios) == approx(1, abs=0.08) and nested.plot().png
    assert "for a median" in npl.bootstrap(x, interval="t", resamples=200, seed=1).sentence()
    with pytest.raises(npl.InputError, match="no end"):
        npl.bootstrap([0] * 18 + [1, 1], statistic="mean", interval="t", seed=1)


@pytest.mark.slow
def test_the_bootstrap_t_covers_the_mean_of_skewed_data(rng):
    rows = enumerate(rng.exponential(size=(700, 12)))
    answers = [npl.bootstrap(row, None, "mean", interval="t", resamples=399, seed=seed) for seed, row in rows]
    assert 0.92 < np.mean([answer.low <= 1 <= answer.high for answer in answers]) < 0.97


@pytest.mark.parametrize("function", [np.std, np.var, np.mean, lambda x: np.std(x, ddof=1)])
def test_a_function_keeps_the_caveat_of_its_word(function, rng):
    x = rng.permutation(stats.expon.ppf(np.arange(1, 31) / 31) ** 1.5)
    assert "for such a statistic" in npl.bootstrap(x, statistic=function, resamples=200, seed=1).sentence()


@pytest.mark.parametrize("statistic", ["mean", "median", lambda x: x[x > x.min()].mean()])
def test_bca_limits_do_not_depend_on_the_origin_or_the_unit(statistic, rng):
    x = rng.exponential(size=30)
    plain = npl.bootstrap(x, statistic=statistic, resamples=500, seed=1)
    for unit, origin in [(1e-3, 1.7e9), (1, 1.7e9), (1e-200, 0), (1e200, 0)]:
        moved = npl.bootstrap(unit * x + origin, statistic=statistic, resamples=500, seed=1)
        found = (moved.low - origin) / unit, (moved.high - origin) / unit, moved.standard_error / unit
        assert found == approx((plain.low, plain.high, plain.standard_error), abs=0.01)


def test_an_interval_that_means_nothing_gets_no_other_caveat():
    assert npl.bootstrap([3] * 8, statistic="mean", seed=1).sentence().endswith("so the interval means nothing.")
