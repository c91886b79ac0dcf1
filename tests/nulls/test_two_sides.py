"""The three rules for two sides, against brute force."""

from collections import Counter
from fractions import Fraction

import brute
import numpy as np
import pytest
from pytest import approx

import nonparam_lib as npl


def by_rule(statistics, observed, rule):
    ways, mean = Counter(statistics), Fraction(sum(statistics), len(statistics))
    if rule == "distance":
        return sum(n for s, n in ways.items() if abs(s - mean) >= abs(observed - mean)) / len(statistics)
    return sum(n for n in ways.values() if n <= ways[observed]) / len(statistics)


@pytest.mark.parametrize("rule", ["distance", "probability"])
@pytest.mark.parametrize("seed", [0, 1, 2, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 10))])
def test_against_listing(seed, rule):
    rng = np.random.default_rng(seed)
    x, y = [0, 4, *rng.geometric(0.6, 5).tolist()], [1, 6, *rng.geometric(0.5, 5).tolist()]
    ranks, turns = brute.midranks(x[:3] + y), brute.siegel_tukey_ranks(x[:3] + y, "largest")
    sizes, symbols = brute.midranks(y), [bool(value % 2) for value in [0, 1, *x]]
    pairings = brute.products(brute.midranks(x), sizes)
    signs = rng.choice([-1, 1], 7)
    for result, statistics, observed in [
        (npl.mann_whitney(x[:3], y, two_sided=rule), brute.u_values(ranks, 3), sum(ranks[:3]) - 6),
        (npl.siegel_tukey(x[:3], y, two_sided=rule), brute.u_values(turns, 3), sum(turns[:3]) - 6),
        (npl.spearman(x, y, two_sided=rule), pairings, pairings[0]),
        (npl.spearman(x, y, two_sided=rule, tie_correction=False), pairings, pairings[0]),
        (npl.signed_rank(signs * y, two_sided=rule), brute.signed_sums(sizes), sum(np.array(sizes)[signs > 0])),
        (npl.sign_test(signs, two_sided=rule), brute.signed_sums([1] * 7), (signs > 0).sum()),
        (
            npl.runs_test(symbols, two_sided=rule),
            [brute.runs(row) for row in brute.labellings(sum(symbols), 9 - sum(symbols))],
            brute.runs(symbols),
        ),
    ]:
        assert result.pvalue == approx(by_rule(statistics, observed, rule)), result.title
        assert f"two-sided by {rule}" in result.sentence() and "doubled" not in str(result)


def test_distance_by_monte_carlo_and_by_an_approximation():
    x, y = [1] + [0] * 19, [1] * 2 + [0] * 198
    exact = npl.mann_whitney(x, y, two_sided="distance")
    drawn = npl.mann_whitney(x, y, two_sided="distance", method="monte-carlo", seed=1)
    assert exact.pvalue == approx(npl.mann_whitney(x, y).pvalue / 2)
    assert abs(drawn.pvalue - exact.pvalue) < 4 * drawn.standard_error
    assert "two tails" in exact.plot().alt
    for rule in ("distance", "probability"):
        for test, method in [(npl.mann_whitney, "normal"), (npl.spearman, "t")]:
            pair = range(9), [3, 1, 4, 1, 5, 9, 2, 6, 11]
            assert test(*pair, method=method, two_sided=rule).pvalue == approx(test(*pair, method=method).pvalue)


def test_one_side_ignores_the_rule_and_probability_needs_the_exact_null():
    x, y = [1, 2, 2, 9], [2, 3, 5, 7, 8]
    assert npl.fligner(x, y, alternative="less", two_sided="probability").summary == (
        npl.fligner(x, y, alternative="less").summary
    )
    for options in ({"method": "monte-carlo"}, {}):
        with pytest.raises(npl.InputError, match='use two_sided="distance"'):
            npl.spearman(range(40), range(40), two_sided="probability", **options)
