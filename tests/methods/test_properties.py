"""Properties of particular methods, and of Monte Carlo. Those that all must have are in test_every_method.py."""

import numpy as np
from calls import outcome, tied_columns
from pytest import approx

import nonparam_lib as npl

SEEDS = range(6)


def test_a_linear_scale_is_not_wrapped():
    x, y = [5, 400, 900], [10, 20, 380, 1000]
    assert outcome(npl.watson_u2(x, y, period=None)) == approx(outcome(npl.watson_u2([1, 5, 6], [2, 3, 4, 7])))


def test_reversing_a_sequence_changes_no_runs():
    for x, _ in map(tied_columns, SEEDS):
        assert outcome(npl.runs_test(x[::-1])) == outcome(npl.runs_test(x))


def test_monte_carlo_is_within_its_error_under_asanos_model():
    x, y = [10, 20, 200, 210], [100, 110, 300, 310]
    drawn = npl.circular_runs(x, y, model="asano", method="monte-carlo", seed=1, resamples=40_000)
    exact = npl.circular_runs(x, y, model="asano")
    assert drawn.null.tails(exact.statistic) == approx(exact.null.tails(exact.statistic), abs=0.008)
    assert drawn.standard_error <= 0.005


def test_monte_carlo_is_never_zero_and_records_its_seed():
    result = npl.signed_rank(range(1, 60), method="monte-carlo", resamples=99, alternative="greater")
    assert (result.pvalue, result.standard_error) == approx((1 / 100, (0.01 * 0.99 / 99) ** 0.5))
    first = npl.spearman(*tied_columns(0), method="monte-carlo")
    assert npl.spearman(*tied_columns(0), method="monte-carlo", seed=first.quantities["seed"]).pvalue == first.pvalue


def test_a_seed_gives_the_bits_that_numpy_promises_to_keep():
    # The first values in NumPy's own compatibility file for PCG64 with seed 0.
    raw = np.array([0xA30FEBCFD9C2825F, 0x4510BDF882D9D721], dtype=float)
    assert npl.Chance(0).uniform(2) == approx(raw / 2**64, abs=1e-15)
