"""shuffle, coverage and power_curve, against enumeration, the step-by-step functions and theory."""

import math
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib import explore
from nonparam_lib.simulation.coverage import experiments
from nonparam_lib.simulation.planning import plan


@pytest.mark.parametrize(("x", "y", "side"), [([9, 7, 4], [1, 2, 3, 5], "≥"), ([1, 2, 2, 5], [2, 5, 6, 8, 8], "≤")])
def test_the_pile_of_deals_approaches_the_enumerated_null(x, y, side):
    ranks = stats.rankdata(x + y)
    sums, observed = np.array([sum(chosen) for chosen in combinations(ranks, len(x))]), ranks[: len(x)].sum()
    ways = dict(sorted(Counter(sums).items()))
    explorer = explore.shuffle()
    explorer.set(x=" ".join(map(str, x)), y=" ".join(map(str, y)), trials=5000)
    table, beyond = explorer.view.table, np.greater_equal if side == "≥" else np.less_equal
    assert dict(zip(table["W_X"], table["exact"] * len(sums), strict=True)) == approx(ways)
    assert stats.chisquare(table["deals"], 5000 * table["exact"]).pvalue > 0.001
    hits, exact = table["deals"][beyond(table["W_X"], observed)].sum(), beyond(sums, observed).mean()
    assert explorer.view.headline == f"W_X {side} {observed:g} in {hits:,} of 5,000 deals; exact chance {exact:.4f}"


def test_one_more_deal_adds_its_own_sum_to_the_pile():
    explorer = explore.shuffle()
    for trials in range(2, 6):
        before = explorer.view.table["deals"]
        explorer.set(trials=trials)
        terms, total = explorer.view.facts["latest deal"].split(" = ")
        assert sum(map(int, terms.split(" + "))) == int(total)
        assert (explorer.view.table["deals"] - before).tolist() == [w == int(total) for w in range(6, 19)]


@pytest.mark.parametrize("population", ["heavy-tailed", "rounded"])
def test_each_repeated_interval_is_the_librarys_and_stays_as_more_are_drawn(population):
    few, many = (experiments(population, 1, 7, 0.9, trials, seed=1) for trials in (20, 600))
    assert few.lows.tolist() == many.lows[:20].tolist() and len(many.lows) == 600
    for x, y, low, high in zip(few.x, few.y, few.lows, few.highs, strict=True):
        answer = npl.hodges_lehmann(x, y, confidence=0.9)
        assert (low, high) == approx((answer.low, answer.high))


def test_intervals_catch_the_truth_at_their_true_level():
    explorer = explore.coverage()
    # The widest interval from 3 + 3 misses in 2 of the 20 orders.
    explorer.set(n=3, population="skewed", trials=10_000)
    assert explorer.view.facts["true level"] == "90.0%" and "cannot give 95%" in explorer.view.notes[1]
    assert int(explorer.view.headline.split()[0].replace(",", "")) == approx(9000, abs=3 * math.sqrt(900))


def t_power(n, shift, alpha, groups):
    df, centre = groups * (n - 1), shift * math.sqrt(n / groups)
    cut = stats.t.isf(alpha / 2, df)
    return stats.nct.sf(cut, df, centre) + stats.nct.sf(cut, df, -centre)


@pytest.mark.parametrize(("design", "groups"), [("two groups", 2), ("pairs", 1)])
@pytest.mark.parametrize(("shift", "alpha", "wanted"), [(0.8, 0.05, 0.8), (1.2, 0.01, 0.9)])
def test_the_size_that_the_t_test_needs_is_the_one_from_theory(design, groups, shift, alpha, wanted):
    explorer = explore.power_curve()
    explorer.set(design=design, shift=shift, alpha=alpha, wanted=wanted)
    table = explorer.view.table
    theory = next(n for n in range(2, 200) if t_power(n, shift, alpha, groups) >= wanted)
    assert int(table["needs"][-1]) == approx(theory, abs=1) and table["test"][-1] == "Student's t"
    assert all(float(power) >= wanted for power in table["power"])


def test_the_search_finds_the_first_size_that_is_enough():
    for first in (2, 3, 4, 26, 27, 28, 199, 200):
        found = plan(lambda n, first=first: {"steep": 0.8 * (n >= first), "hopeless": 0.1}, 0.8)
        assert found.needed == {"steep": first, "hopeless": None}
