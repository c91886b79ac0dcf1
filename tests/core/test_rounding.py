"""Rounding noise splits no tie and hides no zero; real differences survive."""

from decimal import Decimal
from fractions import Fraction

import brute
import numpy as np
import pytest
from calls import CIRCULAR, TESTS, in_any_unit, outcome, tied_columns
from pytest import approx
from scipy import stats

import nonparam_lib as npl


@pytest.mark.parametrize(
    ("values", "ranks"),
    [
        ([0.3 - 0.1, 0.2, 0.5], [1.5, 1.5, 3]),
        ([1013.2 - 1013.1, 2000.2 - 2000.1, 0.1, 0.4], [2, 2, 2, 4]),
        ([0.3 - 0.1 - 0.2, 0.0, -0.0, 1.5, -2], [3, 3, 3, 5, 1]),
        ([1e-20, 2e-20, 0, 1], [2, 3, 1, 4]),
        ([1700000000.002, 1700000000.001, 5], [3, 2, 1]),
        ([1, 1.000000000001, 0], [2, 3, 1]),
        ([2**53 + 1, 2**53, 10**30 + 1, 10**30, 0.5], [3, 2, 5, 4, 1]),
        (np.array([2**63 - 1, 2**63 - 2, -(2**63)]), [3, 2, 1]),
        ([9e15, 9e15 + 1], [1, 2]),
        ([1.7e308, -1.7e308, 5e-324], [3, 1, 2]),
        ([Decimal("0.1"), Fraction(1, 10), np.float32(0.1), True], [2, 2, 2, 4]),
        (2.0 ** -np.arange(70), list(range(70, 0, -1))),
    ],
)
def test_ranks(values, ranks):
    assert npl.rank(values).ranks.tolist() == ranks


@pytest.mark.parametrize("level", [0, 70, 1013, 20_000])
@pytest.mark.parametrize("name", TESTS)
def test_the_users_own_subtraction(name, level, rng):
    for seed in range(4):
        columns = tied_columns(seed)
        before = [np.round(level + rng.uniform(0, 50, 9), 1) for _ in columns]
        noisy = [np.round(b + tenths / 10, 1) - b for b, tenths in zip(before, columns, strict=True)]
        assert in_any_unit(TESTS[name](*noisy)) == approx(in_any_unit(TESTS[name](*columns)))


@pytest.mark.parametrize("zeros", ["drop", "rank"])
def test_differences_match_exact_decimal_arithmetic(zeros, rng):
    for level in (0, 3, 98, 1e6, 1.7e9) * 8:
        x, y = (np.round(level + rng.integers(0, 9, 12) / 1000, 3) for _ in "xy")
        d = [Decimal(f"{a:.3f}") - Decimal(f"{b:.3f}") - Decimal("0.002") for a, b in zip(x, y, strict=True)]
        kept = [value for value in d if value or zeros == "rank"]
        quantities = npl.signed_rank(x, y, median=0.002, zeros=zeros).quantities
        assert quantities["differences"].tolist() == [float(value) for value in d]
        assert quantities["ranks"].tolist() == brute.midranks([abs(value) for value in kept])


@pytest.mark.parametrize("name", sorted(TESTS.keys() - set(CIRCULAR)))
@pytest.mark.parametrize("base", [2**52, 2**62, 10**25])
@pytest.mark.parametrize("form", ["to_markdown", pytest.param("to_html", marks=pytest.mark.slow)])
def test_any_two_integers_differ(name, base, form):
    x, y = tied_columns(5)
    huge = [[base + int(value) for value in column] for column in (x, y)]
    result = TESTS[name](*huge)
    assert outcome(result) == approx(outcome(TESTS[name](x, y)))
    assert getattr(result, form)()


@pytest.mark.parametrize("kind", ["plain", "tied", "close", "signed zeros"])
def test_long_arrays_rank_as_scipy_ranks_them(kind, rng):
    values = {
        "plain": rng.standard_cauchy(300_000),
        "tied": rng.integers(-5, 5, 20_000) / 4,
        "close": rng.choice([-1, 1], 20_000) * (2.0**50 + rng.integers(0, 10**5, 20_000)),
        "signed zeros": rng.choice([-0.0, 0.0, 1e-300, -1e-300, 2.0], 20_000),
    }[kind]
    assert np.array_equal(npl.rank(values).ranks, stats.rankdata(values))


def test_a_small_real_difference_beside_large_ones_is_not_a_zero():
    assert npl.sign_test([1700000000.002, 1.8e9, 1.9e9], [1700000000.001, 1.7e9, 1.7e9]).statistic == 3
    assert npl.sign_test([1e-20, 5, 7]).statistic == 3
    assert npl.sign_test([2**70 + 1, 2**70], median=2**70).quantities["n_zero"] == 1


def test_estimates_are_the_decimals_that_paper_gives():
    answer = npl.hodges_lehmann([0.3, 0.7], [0.1, 0.2])
    assert (answer.low, answer.estimate, answer.high) == (0.1, 0.35, 0.6)
    assert npl.hodges_lehmann([10**25 + 3, 10**25 + 7], [10**25 + 1]).estimate == 4
