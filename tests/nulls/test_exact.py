"""Every exact null against a listing of all arrangements, on small samples with ties and zeros."""

from fractions import Fraction
from functools import cache
from itertools import product
from statistics import median

import brute
import numpy as np
import pytest
from pytest import approx

import nonparam_lib as npl
from nonparam_lib.nulls.kruskal_wallis import KruskalWallis
from nonparam_lib.nulls.rank_sum import RankSums


def samples(seed, *sizes):
    rng = np.random.default_rng(seed)
    top = [3, 5, 9, 1000][seed % 4]
    while True:
        drawn = [rng.integers(-top // 2, top, rng.integers(1, size + 1)).tolist() for size in sizes]
        if len({abs(value) for sample in drawn for value in sample}) > 2:
            return drawn


def assert_same_null(result, statistics):
    support, probabilities = brute.distribution(statistics)
    assert result.null.support == approx(support, abs=1e-12)
    assert result.null.probabilities == approx(probabilities, rel=1e-12)


def assert_all_tails(run, statistics, observed, flip=False):
    for alternative in brute.ALTERNATIVES:
        result = run(alternative=alternative)
        tail = {"less": "greater", "greater": "less"}.get(alternative, alternative) if flip else alternative
        assert result.method == "exact"
        assert result.statistic == approx(float(observed), abs=1e-12)
        assert result.pvalue == approx(brute.pvalue(statistics, observed, tail), rel=1e-12)
    assert_same_null(result, statistics)


@pytest.mark.parametrize("seed", range(24))
def test_sign_test(seed):
    (d,) = samples(seed, 11)
    signs = brute.signed_sums([1 for value in d if value])
    assert_all_tails(lambda **o: npl.sign_test(d, **o), signs, sum(value > 0 for value in d))


@pytest.mark.parametrize("zeros", ["drop", "rank"])
@pytest.mark.parametrize("seed", range(24))
def test_signed_rank(seed, zeros):
    (d,) = samples(seed, 10)
    kept = [value for value in d if value or zeros == "rank"]
    ranked = list(zip(kept, brute.midranks([abs(value) for value in kept]), strict=True))
    sums = brute.signed_sums([rank for value, rank in ranked if value])
    observed = sum(rank for value, rank in ranked if value > 0)
    assert_all_tails(lambda **o: npl.signed_rank(d, zeros=zeros, **o), sums, observed)
    quantities = npl.signed_rank(d, zeros=zeros).quantities
    assert quantities["mean"] == approx(np.mean(np.array(sums, dtype=float)))
    assert quantities["variance"] == approx(np.var(np.array(sums, dtype=float)))


@pytest.fixture(params=["table", "list", "tie groups"])
def engine(request, monkeypatch):
    """Each way to enumerate, whichever the estimate of work would have picked."""
    monkeypatch.setattr(KruskalWallis, "_costs", (1.0, 2.0) if request.param == "table" else (2.0, 1.0))
    if request.param == "tie groups":
        monkeypatch.setattr(KruskalWallis, "work", 0.0)

    def costs(model):
        in_pairs = request.param == "tie groups" and len(set(model.scores)) >= 3
        return {"paired" if in_pairs else "table" if request.param == "table" else "listed": 1.0}

    monkeypatch.setattr(RankSums, "_costs", property(costs))


@pytest.mark.parametrize("seed", range(24))
def test_mann_whitney(seed, engine):
    x, y = samples(seed, 7, 8) if seed % 3 else samples(seed, 13, 3)
    wins = sum((a > b) + Fraction(a == b, 2) for a, b in product(x, y))
    values = brute.u_values(brute.midranks(x + y), len(x))
    assert_all_tails(lambda **o: npl.mann_whitney(x, y, **o), values, wins)
    assert npl.mann_whitney(x, y).quantities["variance"] == approx(np.var(np.array(values, dtype=float)))


@pytest.mark.parametrize("start", ["largest", "smallest"])
@pytest.mark.parametrize("seed", range(16))
def test_siegel_tukey(seed, start, engine):
    x, y = samples(seed, 6, 9)
    values = brute.u_values(brute.siegel_tukey_ranks(x + y, start), len(x))
    assert_all_tails(lambda **o: npl.siegel_tukey(x, y, start=start, **o), values, values[0], flip=True)
    variance = npl.siegel_tukey(x, y, start=start).quantities["variance"]
    assert variance == approx(np.var(np.array(values, dtype=float)))


def test_siegel_tukey_with_thirds_fifths_and_sevenths(engine):
    x, y = [1, 1, 2, 3, 3], [1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4]
    ranks = brute.siegel_tukey_ranks(x + y, "largest")
    assert {rank.denominator for rank in ranks} >= {3, 5, 7}
    values = brute.u_values(ranks, len(x))
    assert_all_tails(lambda **o: npl.siegel_tukey(x, y, **o), values, values[0], flip=True)


@pytest.mark.parametrize("seed", range(16))
def test_fligner(seed):
    x, y = samples(seed, 6, 7)
    values = brute.u_values(brute.midranks([abs(v - median(x + y)) for v in x + y]), len(x))
    assert_all_tails(lambda **o: npl.fligner(x, y, **o), values, values[0])


@cache
def groups_and_every_h(seed):
    groups = samples(seed, *[(5, 5), (3, 3, 3), (2, 2, 2, 2), (2, 2, 1, 1, 2), (4, 2, 3)][seed % 5])
    ranks = brute.midranks([value for group in groups for value in group])
    total = len(ranks)
    centre = Fraction(total * (total + 1) ** 2, 4)
    scale = (total - 1) / (sum(rank**2 for rank in ranks) - centre)
    values = [scale * (brute.between_groups(d) - centre) for d in brute.deals(ranks, list(map(len, groups)))]
    return groups, values


@pytest.mark.parametrize("seed", range(20))
def test_kruskal_wallis(seed, engine):
    groups, values = groups_and_every_h(seed)
    result = npl.kruskal_wallis(*groups)
    assert result.statistic == approx(float(values[0]), abs=1e-12)
    assert result.pvalue == approx(brute.pvalue(values, values[0], "greater"), rel=1e-12)
    assert npl.kruskal_wallis(*groups, tie_correction=False).pvalue == approx(result.pvalue, rel=1e-12)
    assert_same_null(result, values)


@pytest.mark.parametrize("seed", range(24))
def test_spearman(seed):
    (x,) = samples(seed, 7)
    y = np.random.default_rng(seed + 99).permutation(np.arange(len(x)) % (2 + seed % 6)).tolist()
    sums = brute.products(brute.midranks(x), brute.midranks(y))
    for alternative, corrected in product(brute.ALTERNATIVES, (True, False)):
        result = npl.spearman(x, y, alternative=alternative, tie_correction=corrected)
        assert result.pvalue == approx(brute.pvalue(sums, sums[0], alternative), rel=1e-12)
    assert result.null.probabilities == approx(brute.distribution(sums)[1], rel=1e-12)


SIZES = [(n1, n2) for n1 in range(1, 9) for n2 in range(n1, 9)]


@pytest.mark.parametrize(("n1", "n2"), SIZES)
def test_runs_on_a_line_and_both_circular_models(n1, n2):
    rows = brute.labellings(n1, n2)
    row = rows[len(rows) // 3]
    x, y = ([i for i, is_x in enumerate(row) if is_x == wanted] for wanted in (True, False))
    on_line = [brute.runs(r) for r in rows]
    assert_all_tails(lambda **o: npl.runs_test(row, **o), on_line, brute.runs(row))
    for result, values, circular in [
        (npl.wald_wolfowitz(x, y), on_line, False),
        (npl.circular_runs(x, y), [brute.runs(r, True) for r in rows], True),
        (npl.circular_runs(x, y, model="asano"), [brute.runs(r, True) for r in brute.rings(n1, n2)], True),
    ]:
        assert result.statistic == brute.runs(row, circular)
        assert result.pvalue == approx(brute.pvalue(values, result.statistic, "less"), rel=1e-12)
        assert result.null.arrangements == len(values)
        assert result.quantities["mean"] == approx(np.mean(values))
        assert result.quantities["variance"] == approx(np.var(values), abs=1e-12)
        assert_same_null(result, values)


def tie_patterns(total):
    """Every pair of samples of this total size, up to the order of their values."""
    if total == 0:
        yield [], []
    for size in range(1, total + 1):
        for x, y in tie_patterns(total - size):
            for from_x in range(size + 1):
                yield x + [total] * from_x, y + [total] * (size - from_x)


@pytest.mark.parametrize("total", [2, 3, 4, 5, pytest.param(6, marks=pytest.mark.slow)])
def test_bounds_on_runs_for_every_pattern_of_ties(total):
    for x, y in tie_patterns(total):
        for test, circular in [(npl.wald_wolfowitz, False), (npl.circular_runs, True)] if x and y else []:
            orders = brute.tie_orders(x, y)
            counts = [brute.runs(order, circular) for order in orders]
            result = test(x, y)
            assert (result.quantities["runs_min"], result.statistic) == (min(counts), max(counts)), (x, y)
            shown = [tuple(c for c in s.arrangement if c in "XY") for s in result.steps if s.arrangement]
            assert set(shown) <= set(orders)
            assert [brute.runs(order, circular) for order in shown] == sorted({min(counts), max(counts)})


def test_a_tie_group_across_the_origin():
    x, y = [0, 360, 90], [-360, 720, 359.99999999999994, 180]
    counts = [brute.runs(order, True) for order in brute.tie_orders([0, 0, 90], [0, 0, 0, 180])]
    quantities = npl.circular_runs(x, y).quantities
    assert (quantities["runs_min"], quantities["runs_max"]) == (min(counts), max(counts)) == (2, 6)


@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize(("n1", "n2"), [size for size in SIZES if 2 < sum(size) <= 11])
def test_watson(n1, n2, tied, rng):
    pooled = rng.permutation([0, 1, *rng.integers(0, 5, n1 + n2 - 2)] if tied else n1 + n2).tolist()
    values = [brute.watson(*deal) for deal in brute.deals(pooled, [n1, n2])]
    result = npl.watson_u2(pooled[:n1], pooled[n1:])
    assert result.statistic == approx(float(values[0]), abs=1e-14)
    assert result.pvalue == approx(brute.pvalue(values, values[0], "greater"), rel=1e-12)
    assert_same_null(result, values)
    if not tied:
        assert result.quantities["mean"] == approx(np.mean(np.array(values, dtype=float)))
        assert result.quantities["variance"] == approx(np.var(np.array(values, dtype=float)), abs=1e-14)


def test_critical_values_are_the_last_within_alpha():
    sums = brute.signed_sums(range(1, 11))
    rare = [w for w in range(56) if brute.pvalue(sums, w, "two-sided") <= 0.05]
    null = npl.signed_rank(range(1, 11)).null
    assert null.critical_values(0.05) == (max(w for w in rare if w < 27), min(w for w in rare if w > 27))
    assert null.critical_values(0.0001) == (None, None)
    assert null.critical_values(1 / 1024, "less") == (0, None)
