"""Friedman's test and its relatives, against listing every order within the blocks, SciPy and printed results."""

from fractions import Fraction
from itertools import combinations, permutations, product
from math import factorial

import brute
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import nonparam_lib as npl


def all_rank_sums(table):
    orders = [permutations(brute.midranks(block)) for block in table.tolist()]
    return [[sum(column) for column in zip(*blocks, strict=True)] for blocks in product(*orders)]


@pytest.mark.parametrize("seed", range(12))
def test_against_listing(seed):
    blocks, k = [(4, 3), (2, 4), (7, 2), (3, 3)][seed % 4]
    table = np.random.default_rng(seed).integers(2 + seed // 2, size=(blocks, k))
    table[0, :2] = 0, 1
    sums = all_rank_sums(table)
    squares = [sum(r * r for r in each) for each in sums]
    assert npl.friedman(*table.T).pvalue == approx(brute.pvalue(squares, squares[0], "greater"))
    if table.max() == 1:
        assert tuple(npl.cochran_q(*table.T)) == approx(tuple(npl.friedman(*table.T)))
    weighted = [sum(j * r for j, r in enumerate(each, 1)) for each in sums]
    for alternative in brute.ALTERNATIVES:
        result = npl.page(*table.T, alternative=alternative)
        assert tuple(result) == approx((weighted[0], brute.pvalue(weighted, weighted[0], alternative)))
    assert result.quantities["variance"] == approx(np.var(np.array(weighted, dtype=float)))
    ranges, pairs = [max(each) - min(each) for each in sums], npl.friedman_pairs(*table.T, alpha=0.4).pairs
    expected = [brute.pvalue(ranges, abs(a - b), "greater") for a, b in combinations(sums[0], 2)]
    assert [pair.pvalue for pair in pairs] == approx(expected)
    assert all(pair.significant == (abs(pair.difference) > pair.threshold) for pair in pairs)


@pytest.mark.parametrize(("k", "blocks"), [(3, 30), (4, 12), (5, 5)])
def test_auto_is_exact_at_the_promised_sizes(k, blocks, rng):
    table = rng.integers(2 * k, size=(k, blocks))
    for test in (npl.friedman, npl.page):
        assert test(*table).method == "exact"
    assert npl.friedman(*table).null.mean == approx(k - 1) and npl.friedman_pairs(*table).pairs[0].method == "exact"
    agreed = npl.friedman(*np.add.outer(np.arange(k), np.arange(blocks)))
    assert (agreed.effect_size, agreed.pvalue) == approx(
        (1, Fraction(1, factorial(k) ** (blocks - 1))), rel=1e-9, abs=0
    )


def test_published_figures():
    cotton = [[7.46, 7.17, 7.76, 8.14, 7.63], [7.68, 7.57, 7.73, 8.15, 8.00], [7.21, 7.80, 7.74, 7.87, 7.93]]
    curve = npl.page(*np.transpose(cotton), alternative="greater", method="normal", continuity=0)
    assert (*curve, curve.quantities["z"]) == approx((158, 0.003956, 2.6558), rel=2e-4)
    assert npl.page(*np.transpose(cotton), alternative="greater").pvalue == approx(0.00249248, abs=1e-8)
    cultures = np.repeat([[1, 1, 1, 1], [1, 1, 0, 1], [0, 1, 1, 1], [0, 1, 0, 1], [0] * 4], [4, 2, 3, 1, 59], axis=0).T
    assert tuple(npl.cochran_q(*cultures, method="chi2")) == approx((8.0526, 0.04494), rel=1e-4)
    assert npl.cochran_q(*cultures.astype(bool)).pvalue == approx(0.052734, abs=1e-6)


def test_the_curves_against_scipy(rng):
    table = rng.integers(6, size=(5, 14)) + np.arange(5)[:, None] // 2
    assert tuple(npl.friedman(*table, method="chi2")) == approx(tuple(stats.friedmanchisquare(*table)))
    for pair in npl.friedman_pairs(*table, method="normal").pairs:
        assert pair.pvalue == approx(stats.studentized_range.sf(abs(pair.z) * np.sqrt(2), 5, np.inf), rel=1e-6)


@pytest.mark.parametrize(("k", "blocks", "events"), [(8, 4, 0), (30, 3, 0), (6, 60, 0), (3, 900, 0), (12, 150, 0.02)])
def test_auto_past_counting_against_plain_shuffling(k, blocks, events, rng):
    table = rng.random((blocks, k))
    table = stats.rankdata(table < events if events else table.round(1), axis=1)
    deals = rng.permuted(
        np.broadcast_to(table.astype(np.float32), (min(20_000, 10**7 // table.size), blocks, k)), axis=2
    )
    sums = deals.sum(axis=1, dtype=float)
    for run, scores, sides in [
        (lambda t: npl.friedman(*t).pvalue, sums.var(axis=1), 1),
        (lambda t: npl.page(*t).pvalue, sums @ np.arange(k), 2),
        (lambda t: min(pair.pvalue for pair in npl.friedman_pairs(*t).pairs), np.ptp(sums, axis=1), 1),
    ]:
        which = np.argsort(-scores)[len(scores) // 40]
        assert run(deals[which].T) == approx(sides * np.mean(scores >= scores[which] - 1e-9), rel=0.3)


def test_block_effects_order_and_units_change_nothing(rng):
    table = rng.normal(size=(4, 9)).round(1)
    moved = np.exp(table + 5 * rng.normal(size=9))[:, rng.permutation(9)]
    assert tuple(npl.friedman(*moved[::-1])) == approx(tuple(npl.friedman(*table)))
    assert npl.page(*moved[::-1], alternative="less").pvalue == approx(npl.page(*table, alternative="greater").pvalue)


def test_an_incomplete_block_is_never_misaligned():
    frame = pd.DataFrame({"a": [1, None, 3, 4, 2], "b": [2, 9, 5, 6, 1], "c": [3, 1, 7, None, 8]})
    with pytest.raises(npl.InputError, match="treatment 'a' has 1 missing value"):
        npl.friedman(frame)
    result = npl.friedman(frame, missing="drop")
    assert tuple(result) == tuple(npl.friedman(frame.dropna())) and result.notes == ("2 incomplete blocks left out.",)
    with pytest.raises(npl.InputError, match="cannot be matched in blocks"):
        npl.friedman([1, 2, 3], [1, 2], [3, 4, 5])
    assert "different order" in npl.friedman(frame.b, frame.b[::-1], frame.b + 1).notes[0]
    with pytest.raises(npl.InputError, match="Use friedman"):
        npl.cochran_q([0, 1, 2], [1, 1, 0])


def test_sentences():
    table = {"low": [1, 2, 1, 3, 2, 1], "{mid}": [2, 3, 3, 4, 3, 2], "high": [4, 5, 4, 6, 5, 3]}
    assert "evidence that values tend on balance to rise along the order low, {mid}, high" in npl.page(table).sentence()
    sentence = npl.friedman_pairs(table).sentence()
    assert "4.5 for high in 6 blocks" in sentence and "low below high (adjusted p = 0.000129)" in sentence
