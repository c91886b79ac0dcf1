"""Linear rank tests: each kind of score against brute force, and the direction of what is said."""

import math
from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from test_working import equalities

import nonparam_lib as npl

SCORES = {
    "wilcoxon": lambda i, N: i,
    "normal": lambda i, N: stats.norm.ppf(i / (N + 1)),
    "median": lambda i, N: float(i > (N + 1) / 2),
    "savage": lambda i, N: sum(1 / (N + 1 - j) for j in range(1, i + 1)) - 1,
    "mood": lambda i, N: (i - (N + 1) / 2) ** 2,
    "ansari-bradley": lambda i, N: min(i, N + 1 - i),
}
LOW, HIGH = [1, 2, 3, 4, 5, 7], [6, 8, 9, 10, 11, 12]
WIDE, NARROW = [1, 2, 3, 10, 11, 12], [4, 5, 6, 7, 8, 9]


@pytest.mark.parametrize("name", SCORES)
def test_named_scores_and_the_same_as_a_function_match_brute_force_with_ties(name):
    for seed in range(8):
        rng, cell = np.random.default_rng(seed), {}
        x, y = rng.integers(0, 5, rng.integers(1, 7)), np.append(rng.integers(1, 6, rng.integers(1, 6)), 6)
        pooled = np.concatenate([x, y])
        by_position = np.array([SCORES[name](i, len(pooled)) for i in range(1, len(pooled) + 1)])
        scores = [by_position[np.sort(pooled) == value].mean() for value in pooled]
        sums = np.array([*map(sum, combinations(scores, len(x)))])
        expected = sums[0], np.mean(sums <= sums[0] + 1e-9), np.mean(sums >= sums[0] - 1e-9), sums.mean(), sums.var()
        for given in (name, SCORES[name]):
            result = npl.linear_rank(x, y, scores=given)
            found = [result.quantities[key] for key in ("p_less", "p_greater", "mean", "variance")]
            assert (result.statistic, *found) == approx(expected)
        exec(npl.recipe("linear_rank"), cell)
        assert cell["recipe"](x, y, SCORES[name]) == approx((sums[0], sums.mean(), sums.var()))
        for line in "\n".join(step.worked for step in result.steps).splitlines():
            assert all(left == approx(right, rel=5e-4, abs=2e-4) for left, right in equalities(line)), line


def test_normal_scores_are_exact_at_twenty_and_twenty():
    # Only the highest 20, and the highest with the two middle values exchanged, have so large a sum.
    result = npl.linear_rank([19, *range(21, 40)], [*range(19), 20], alternative="greater")
    assert result.method == "exact" and result.pvalue == approx(2 / math.comb(40, 20), rel=1e-9, abs=0)
    with pytest.raises(npl.LimitError, match="24 \\+ 24"):
        npl.linear_rank(range(30), range(30, 60), method="exact")


def test_wilcoxon_scores_are_the_mann_whitney_test(rng):
    x, y = rng.integers(0, 9, 40), rng.integers(1, 10, 25)
    result, usual = npl.linear_rank(x, y, scores="wilcoxon"), npl.mann_whitney(x, y)
    assert (result.pvalue, result.effect_size, *result.interval) == approx(
        (usual.pvalue, usual.effect_size, *usual.interval)
    )


@pytest.mark.parametrize(
    ("scores", "x", "y", "claim", "alternative"),
    [
        *((name, HIGH * 2, LOW * 2, "tends to be larger", "greater") for name in ("normal", "median", "savage")),
        ("mood", WIDE, NARROW, "is more spread out", "greater"),
        ("ansari-bradley", WIDE, NARROW, "is more spread out", "greater"),
        ("ansari-bradley", NARROW, WIDE, "is less spread out", "less"),
        (lambda i, N: -(i**2), HIGH, LOW, "tends to be larger", "less"),
        (lambda i, N: np.cumsum(1 / (N + 1 - i)), LOW, HIGH, "tends to be smaller", "less"),
        (SCORES["ansari-bradley"], WIDE, NARROW, "is more spread out", "less"),
        (lambda i, N: stats.norm.ppf(i / (N + 1)) ** 2, WIDE, NARROW, "is more spread out", "greater"),
        (lambda i, N: i % 2, range(1, 13, 2), range(2, 13, 2), "tends to have higher scores", "greater"),
        (lambda i, N: (i - 3.2) ** 2, HIGH, LOW, "tends to have higher scores", "greater"),
    ],
)
def test_the_direction(scores, x, y, claim, alternative):
    both, one = (npl.linear_rank(x, y, scores=scores, alternative=side) for side in ("two-sided", alternative))
    assert all(f"there is evidence that a {claim} than b" in result.sentence("a", "b") for result in (both, one))
    assert one.pvalue == approx(both.pvalue / 2)
    assert (both.effect_size > 0) == (claim.split()[-1] != "smaller" and "less" not in claim)


def test_no_direction_is_claimed_that_the_effect_contradicts():
    x = [*range(14), *range(100, 110)]
    result = npl.linear_rank(x, range(20, 80), scores=lambda i, N: i > N - 10)
    assert result.pvalue < 0.001 and result.effect_size < 0
    assert "evidence that x and y differ in distribution" in result.sentence()
    assert "x has the higher mean score" in result.sentence()


@pytest.mark.parametrize("scores", ["mood", "ansari-bradley", SCORES["mood"], "normal"])
def test_only_scores_of_spread_assume_equal_medians(scores):
    assert ("assumes equal medians" in npl.linear_rank(LOW, HIGH, scores=scores).sentence()) == (scores != "normal")
    assert "assumes equal medians" not in npl.linear_rank(WIDE, NARROW, scores=scores).sentence()


def test_ties_that_leave_one_score_give_p_of_one():
    for method in ("auto", "normal", "monte-carlo"):
        result = npl.linear_rank([1, 1, 1], [2, 2, 2], scores="mood", method=method)
        assert result.pvalue == 1 and "every value has the same score" in result.sentence()


@pytest.mark.parametrize(
    ("scores", "cause"),
    [
        ("klotz", "not an option"),
        ([1, 2, 3], "not an option"),
        (lambda i: i, "function of \\(i, N\\)"),
        (lambda i, N: None, "failed for rank 1"),
        (lambda i, N: math.log(N - i), "failed for rank 12"),
        (lambda i, N: stats.norm.ppf(i / N), "inf for rank 12"),
        (lambda i, N: 1, "the same score"),
        (lambda i, N: 1000.0**i, "lost in rounding"),
    ],
)
def test_bad_scores(scores, cause):
    with pytest.raises(npl.InputError, match=cause):
        npl.linear_rank(LOW, HIGH, scores=scores)
