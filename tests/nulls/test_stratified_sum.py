"""The null of a sum over strata, against brute force in exact arithmetic."""

import math
import pickle
from collections import Counter
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib.nulls import strata as null_of_strata


def tied_strata(seed):
    """Of unequal sizes. Some are empty, lack a sample or are all tied."""
    rng = np.random.default_rng(seed)
    strata = [[rng.integers(0, rng.integers(1, 6), rng.integers(0, 5)) for _ in "xy"] for _ in range(rng.integers(4))]
    return [*strata, [rng.integers(0, 4, 2), rng.integers(0, 4, 3)]]


def by_brute_force(strata):
    """The observed T, and the number of assignments that give each T."""
    observed, ways = Fraction(0), Counter({Fraction(0): 1})
    for x, y in strata:
        scores = [Fraction(r) / (len(x) + len(y) + 1) for r in stats.rankdata(np.concatenate([x, y]))]
        observed += sum(scores[: len(x)])
        own, before, ways = Counter(map(sum, combinations(scores, len(x)))), ways, Counter()
        for total, count in before.items():
            for more, times in own.items():
                ways[total + more] += count * times
    return observed, ways


def tails(observed, ways):
    lower, upper = (sum(count for t, count in ways.items() if side * t <= side * observed) for side in (1, -1))
    return lower / ways.total(), upper / ways.total()


@pytest.mark.parametrize("most_listed", [1e6, 0])
def test_van_elteren_listed_whole_or_in_halves(most_listed, monkeypatch):
    monkeypatch.setattr(null_of_strata, "MOST_LISTED", most_listed)
    for seed in range(30):
        observed, ways = by_brute_force(tied_strata(seed))
        result = pickle.loads(pickle.dumps(npl.van_elteren(tied_strata(seed)).null))
        assert result.tails(float(observed)) == approx(tails(observed, ways), rel=1e-12)
        if not result.is_grouped:
            assert result.support == approx([float(t) for t in sorted(ways)])


def test_mantel_haenszel_by_brute_force():
    for seed in range(30):
        tables = np.random.default_rng(seed).integers(0, 4, (3, 2, 2))
        ways = np.ones(1, dtype=int)
        for (a, b), (c, d) in tables:
            ways = np.convolve(ways, np.bincount([*map(sum, combinations([1] * (a + c) + [0] * (b + d), a + b))]))
        result = npl.mantel_haenszel(tables)
        assert result.statistic == tables[:, 0, 0].sum()
        assert result.null.tails(result.statistic) == approx(tails(result.statistic, Counter(dict(enumerate(ways)))))


def test_the_moments_and_the_draws_are_those_of_the_exact_null():
    strata = [([1, 1, 5], [1] * 9 + [2, 3]), ([4], [1, 2, 3, 3, 3]), ([1, 2], [2, 2, 2]), ([4], [1, 2, 3, 3, 3])]
    _, ways = by_brute_force(strata)
    everything = np.repeat([float(t) for t in ways], list(ways.values()))
    groups = [np.unique(2 * stats.rankdata(x + y), return_inverse=True) for x, y in strata]
    columns = [
        (
            np.full(len(levels), k),
            levels.astype(int),
            *(np.bincount(part, minlength=len(levels)) for part in np.split(at, [len(x)])),
        )
        for k, ((levels, at), (x, _)) in enumerate(zip(groups, strata, strict=True))
    ]
    model = null_of_strata.StratifiedSum(*map(np.concatenate, zip(*columns, strict=True)), np.array([30, 14, 12, 14]))
    _, gamma = model.fits("normal", model.normal(0), model.observed)
    assert (model.mean, model.variance) == approx((everything.mean(), everything.var()))
    assert gamma.null.skewness == approx(stats.skew(everything))
    assert stats.ks_2samp(model.draw(npl.Chance(1), 20_000).round(9), everything.round(9)).statistic < 0.012


def test_strata_too_large_to_list_are_drawn(rng):
    strata = [(rng.normal(0.15, size=m), rng.normal(size=n)) for m, n in [(150, 200), (220, 170)]]
    drawn = npl.van_elteren(strata, method="monte-carlo", resamples=20_000, seed=1)
    assert (drawn.null.mean, drawn.null.variance) == approx((185, drawn.quantities["variance"]), rel=0.03)
    assert drawn.pvalue == approx(npl.van_elteren(strata, method="normal").pvalue, abs=0.015)


def test_far_tails_keep_their_digits():
    separated = [(range(10, 20), range(10))] * 20
    assert npl.van_elteren(separated, alternative="greater").pvalue == approx(
        math.comb(20, 10) ** -20.0, rel=1e-9, abs=0
    )
    pairs = [[[1, 0], [0, 1]]] * 1900 + [[[0, 1], [1, 0]]] * 1100
    assert npl.mantel_haenszel(pairs).pvalue == approx(stats.binomtest(1900, 3000).pvalue, rel=1e-9, abs=0)


def test_auto_draws_alike_whatever_the_order_of_the_strata_or_the_samples(monkeypatch):
    monkeypatch.setattr(null_of_strata.StratifiedSum, "is_quick", False)
    for strata in (tied_strata(3), [([1, 2, 6], [3, 4, 5]), ([1, 2], [2, 4])]):
        result, swapped = npl.van_elteren(strata), npl.van_elteren([(y, x) for x, y in strata[::-1]])
        assert result.method == "monte-carlo" and swapped.pvalue == result.pvalue
        assert result.null.tails(result.statistic) == approx(tails(*by_brute_force(strata)), abs=0.015)
