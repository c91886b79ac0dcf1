"""The null of a sum of real scores, against brute force in exact arithmetic."""

import math
import pickle
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from nonparam_lib import LimitError
from nonparam_lib.nulls import score_sum
from nonparam_lib.nulls.distribution import by_probability
from nonparam_lib.nulls.score_sum import ScoreSum


def tied_scores(seed):
    """Fractions with ties and many equal sums. A multiple of π has the same null, but no common denominator."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(2, 12))
    scores = [Fraction(int(rng.integers(-4, 6)), int(rng.choice([1, 3, 10]))) for _ in range(size)]
    return scores, int(rng.integers(1, size))


@pytest.mark.parametrize(("unit", "most_listed"), [(1, 1e6), (math.pi, 1e6), (math.pi * 1e-9, 0)])
def test_every_way_to_enumerate_matches_brute_force(unit, most_listed, monkeypatch):
    monkeypatch.setattr(score_sum, "MOST_LISTED", most_listed)
    for seed in range(40):
        scores, m = tied_scores(seed)
        sums, observed = [sum(chosen) for chosen in combinations(scores, m)], sum(scores[:m])
        model = ScoreSum([unit * float(score) for score in scores], m)
        expected = np.mean([s <= observed for s in sums]), np.mean([s >= observed for s in sums])
        assert model.exact().tails(model.observed) == pytest.approx(expected, rel=1e-12)
        assert model.mean / unit == pytest.approx(np.mean(np.array(sums, dtype=float)), abs=1e-12)
        assert model.variance / unit**2 == pytest.approx(np.var(np.array(sums, dtype=float)), abs=1e-12)


def test_a_null_too_long_to_list_agrees_with_the_same_null_in_whole_numbers():
    ranks = np.random.default_rng(1).permutation(26) + 1.0
    whole, real = ScoreSum(ranks, 14), ScoreSum(ranks * math.pi, 14)
    listed, null = whole.exact(), pickle.loads(pickle.dumps(real.exact()))
    assert null.is_grouped
    assert null.tails(real.observed) == pytest.approx(listed.tails(whole.observed), rel=1e-12)
    assert null.at_most(105 * math.pi) == pytest.approx(1 / math.comb(26, 14), rel=1e-12)
    lower, upper = null.critical_values()
    assert (math.floor(lower / math.pi), math.ceil(upper / math.pi)) == listed.critical_values()
    assert null.support @ null.probabilities == pytest.approx(14 * 13.5 * math.pi, rel=1e-3)
    with pytest.raises(LimitError, match="too many to list"):
        by_probability(null, real.observed)


def test_the_stated_reach():
    assert ScoreSum(np.sqrt(np.arange(40)), 20).is_quick and ScoreSum(np.sqrt(np.arange(48)), 24).is_feasible


def test_two_levels_are_hypergeometric_at_any_size():
    model = ScoreSum(np.repeat([math.e, 0.3, math.e, 0.3], [10_100, 9_900, 9_900, 10_100]), 20_000)
    assert model.is_quick
    # R: phyper(10099, 20000, 20000, 20000, lower.tail = FALSE)
    assert model.exact().at_least(model.observed) == pytest.approx(0.0232947918413, rel=1e-9)
