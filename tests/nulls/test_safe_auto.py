"""`auto` against the permutation p, on rare events, heavy ties and unbalanced sizes."""

import pickle
from collections import Counter
from fractions import Fraction
from itertools import islice, product
from math import comb

import brute
import numpy as np
import pytest
from permutation_truth import Design, Truth, design, values
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib import datasets
from nonparam_lib.nulls.enumeration import every_table
from nonparam_lib.nulls.kruskal_wallis import KruskalWallis
from nonparam_lib.nulls.rank_sum import RankSums
from nonparam_lib.nulls.spearman import Spearman
from nonparam_lib.nulls.watson import Watson


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def within(factor, found, true):
    return 1 / factor <= found / true <= factor


@pytest.mark.parametrize("seed", [14, 21, 27, 32, 58, *map(slow, [2, 7, 9, 15, 16, 19, 38, 45, 46, 49, 53])])
def test_a_sample_of_the_sweep(seed):
    truth = Truth(design(seed), 60_000)
    for result, true in truth.trials([0.3, 0.05, 0.005]):
        assert within(1.5, result.pvalue, true), (str(truth.design), result.summary, true)
    assert truth.size(result.null) < 0.056


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_three_events_are_hypergeometric(method):
    ranked = npl.mann_whitney([1] + [0] * 199, [1] * 2 + [0] * 9798, method=method)
    assert (ranked.method, ranked.pvalue) == ("exact", approx(2 * stats.hypergeom.sf(0, 10_000, 3, 200)))
    paired = npl.spearman([1] * 3 + [0] * 197, [1] + [0] * 197 + [1] * 2, method=method)
    assert (paired.method, paired.pvalue) == ("exact", approx(2 * stats.hypergeom.sf(0, 200, 3, 3)))
    assert len(ranked.null.support) == len(paired.null.support) == 4


@pytest.mark.parametrize(("size", "both"), [(2000, 1), (2000, 14), slow(1_000_000, 9)])
def test_two_values_give_fishers_test_in_every_method_at_any_size(size, both):
    m, events = size // 50, 40
    x, y = np.arange(m) < both, np.arange(size - m) < events - both
    tail = stats.hypergeom.sf(both - 1, size, events, m)
    assert npl.mann_whitney(x, y, alternative="greater").pvalue == approx(tail, rel=1e-8, abs=0)
    assert npl.spearman(np.arange(size) < m, [*x, *y], alternative="greater").pvalue == approx(tail, rel=1e-8, abs=0)
    if both > 1:
        assert npl.kruskal_wallis(x, y).pvalue == approx(tail, rel=1e-8, abs=0)
        assert npl.watson_u2(x, y).pvalue == approx(tail, rel=1e-8, abs=0)


@pytest.mark.parametrize("seed", range(6))
def test_enumeration_over_tables_matches_brute_force(seed):
    rng = np.random.default_rng(seed)
    a, b = ([0, 2, *rng.integers(3, size=5).tolist()] for _ in "ab")
    ranks = [np.sort(stats.rankdata(side)) for side in (a, b)]
    sums = np.array(brute.products(brute.midranks(a), brute.midranks(b))) / 4 - 7 * 16
    model = Spearman(*ranks, 1).linear
    null, standard = model.over_tables(), sums / sums.std()
    assert (list(null.support), list(null.probabilities)) == tuple(map(approx, brute.distribution(sums.tolist())))
    assert model.moments == approx((sums.var(), np.mean(standard**3), np.mean(standard**4) - 3), abs=1e-9)

    null = Watson(np.unique(a, return_counts=True)[1], 3).over_tables()
    expected = brute.distribution([brute.watson(*deal) for deal in brute.deals(a, [3, 4])])
    assert (list(null.support), list(null.probabilities)) == tuple(map(approx, expected))

    spreads = [float(brute.between_groups(deal)) for deal in brute.deals(brute.midranks(a), [1, 2, 4])]
    assert KruskalWallis(ranks[0], [1, 2, 4], 1).variance == approx(np.var(spreads) / ranks[0].var(ddof=1) ** 2)


def test_every_table_lists_each_once():
    rows, columns = [3, 1, 4], [2, 5, 1]
    expected = []
    for top in product(range(3), range(6), range(2), repeat=2):
        table = np.vstack([np.reshape(top, (2, 3)), np.subtract(columns, np.reshape(top, (2, 3)).sum(axis=0))])
        expected += [table.ravel().tolist()] * int(table.min() >= 0 and table.sum(axis=1).tolist() == rows)
    assert sorted(every_table(np.array(rows), np.array(columns)).reshape(9, -1).T.tolist()) == sorted(expected)


@pytest.mark.slow
def test_exact_reaches_a_thousand_and_a_thousand_ratings():
    levels = np.arange(1, 6)
    x, y = np.repeat(levels, [240, 210, 200, 190, 160]), np.repeat(levels, [160, 190, 200, 210, 240])
    # Equal tie groups make the ranks evenly spaced, so a table of (values taken, their total) is small.
    table, weights = np.ones((1, 1)), {count: stats.binom.pmf(count, 400, 0.5) for count in range(100, 301)}
    for level in range(4):
        rows, columns = table.shape
        grown = np.zeros((rows + 300, columns + 300 * level))
        for count, weight in weights.items():
            grown[count : count + rows, count * level : count * level + columns] += weight * table
        table = grown
    # The top level takes what is left of the thousand.
    last = [(weight * table[1000 - count], x.sum() - 999 - 4 * count) for count, weight in weights.items()]
    expected = sum(row[:end].sum() for row, end in last) / sum(row.sum() for row, _ in last)
    assert npl.mann_whitney(x, y, method="exact", alternative="less").pvalue == approx(expected, rel=1e-8, abs=0)
    assert within(1.5, npl.mann_whitney(x, y, alternative="less").pvalue, expected)


def test_a_few_untied_values_against_very_many():
    size, x = 30_000, [150.5, 420.5]
    pairs = sum(max(0, min(size, 572 - low) - low + 1) for low in range(300))
    result = npl.mann_whitney(x, range(size), alternative="less")
    assert (result.method, result.pvalue) == ("exact", approx(pairs / comb(size + 2, 2)))
    estimate = npl.hodges_lehmann([0.5], range(10**6))
    assert estimate.achieved == approx(0.95, abs=1e-5) and estimate.k == 24_999


def test_the_product_formula_for_untied_ranks(monkeypatch):
    enumerated = npl.mann_whitney(range(25), range(25, 325)).null.probabilities
    monkeypatch.setattr(RankSums, "_costs", {"untied": 1.0})
    assert npl.mann_whitney(range(25), range(25, 325)).null.probabilities == approx(enumerated, rel=1e-9, abs=0)
    assert npl.mann_whitney([0, 2, 6], [1, 3, 4, 5]).pvalue == approx(stats.mannwhitneyu([0, 2, 6], [1, 3, 4, 5])[1])


@pytest.mark.slow
def test_a_few_changes_among_many_zeros_under_pratts_rule():
    result = npl.signed_rank([0] * 10**6 + [1] * 31 + [-1] * 13 + [2], zeros="rank", alternative="greater")
    assert result.pvalue == approx((stats.binom.sf(30, 44, 0.5) + stats.binom.sf(32, 44, 0.5)) / 2)
    d = np.arange(1, 61) * np.where(np.arange(60) < 18, -1, 1)
    # The ranks are nearly equal and the 18 negative ones are the lowest, so to beat W takes 43 plus signs.
    result = npl.signed_rank([0] * 10**6 + d.tolist(), zeros="rank", alternative="greater")
    assert result.method == "monte-carlo" and within(1.2, result.pvalue, stats.binom.sf(42, 60, 0.5))


def test_spearman_from_sixteen_pairs_far_into_the_tail():
    y = [1, 0, 3, 2, 7, 4, 11, 5, 6, 14, 8, 15, 10, 9, 12, 13]
    exact = npl.spearman(range(16), y, method="exact").pvalue
    assert exact < 3e-4 and within(1.3, npl.spearman(range(16), y).pvalue, exact)


def unbalanced_cases():
    rng = np.random.default_rng(5)
    x, y = (rng.random(size) * (rng.random(size) < proportion) for size, proportion in [(150, 0.035), (4000, 0.02)])
    return x, y, rng.random(40) + np.arange(40) / 60, rng.random(40), rng.integers(8, size=(2, 300)) * 45


@pytest.mark.slow
def test_monte_carlo_gives_the_same_p_for_the_same_data_in_any_form(rng):
    x, y, a, b, (first, second) = unbalanced_cases()
    order, rising = rng.permutation(40), np.arange(40)
    for results in [
        [npl.mann_whitney(*pair) for pair in [(x, y), (y, x), (rng.permutation(x), y[::-1]), (-x, -y), (x**3, y**3)]],
        [npl.mann_whitney(*pair) for pair in [(y[:2000], y[2000:]), (y[2000:], y[:2000])]],
        [npl.spearman(*pair) for pair in [(rising, a), (a, rising), (order, a[order]), (-rising, a)]],
        [npl.kruskal_wallis(*groups) for groups in [(x, y, x[:9]), (x[:9], y[::-1], x), (-y, -x, -x[:9])]],
        [npl.watson_u2(*pair) for pair in [(first, second), (second, first), (first + 135, second[::-1] + 135)]],
        [npl.watson_u2(first[:15] // 2 + turn, (300 * b).round(-1) + turn) for turn in (0, 100, 250)],
    ]:
        assert {result.method for result in results} <= {"monte-carlo", "exact"}
        assert [result.pvalue for result in results] == approx([results[0].pvalue] * len(results), rel=1e-9)


def test_auto_says_which_method_and_why():
    x, y, *_ = unbalanced_cases()
    result = npl.mann_whitney(x, y)
    assert result.method == "monte-carlo" and result.standard_error < result.pvalue / 10
    assert "normal approximation is unsafe, because ties" in result.notes[0] and "fixed seed" in result.notes[0]
    assert pickle.loads(pickle.dumps(result)).notes == result.notes
    assert "suit the normal approximation" in npl.mann_whitney(range(0, 2000, 2), range(1, 2000, 2)).notes[0]
    assert "may be far smaller" in npl.spearman(range(18), range(18)).notes[1]
    chicks = npl.kruskal_wallis(datasets.load("chicks"))
    assert chicks.pvalue == approx(stats.kruskal(*chicks.quantities["groups"]).pvalue)
    assert "conservative" in chicks.notes[0]


def test_a_seeded_monte_carlo_keeps_its_released_values():
    x, y = np.arange(40) % 7, np.arange(40) % 9
    tests = [npl.signed_rank, npl.mann_whitney, npl.siegel_tukey, npl.kruskal_wallis, npl.spearman, npl.watson_u2]
    assert [test(x, y, method="monte-carlo", seed=3).pvalue for test in tests] == approx(
        [0.1258, 0.1464, 0.139, 0.1488, 0.7134, 0.4452]
    )


@pytest.mark.parametrize(
    ("test", "labels", "pattern", "method"),
    [
        ("mann_whitney", [2500, 30_000], [31_000, 300, 300, 300, 300, 300], "gamma"),
        slow("kruskal_wallis", [3] * 400, [1] * 1200, "beta"),
    ],
)
def test_the_fitted_approximations(test, labels, pattern, method):
    spread = [np.repeat(np.arange(len(counts)), counts) for counts in (labels, pattern)]
    truth = Truth(Design(test, "given", spread[0], spread[1] + 0.0), 40_000)
    if method == "beta":
        model = KruskalWallis(np.arange(1.0, 1201), labels, 12 / (1200 * 1201))
        *_, fit = model.fits("chi2", npl.kruskal_wallis(*np.arange(1200).reshape(400, 3)).null, 400)
        assert fit.null.at_least(np.quantile(truth.draws, 0.99)) == approx(0.01, rel=0.15)
    for result, true in truth.trials([0.05, 0.01]):
        assert result.method == method and within(1.2, result.pvalue, true)
        assert f"{method} variable" in str(result)


@pytest.mark.parametrize("pattern", [slow("untied"), "rounded", slow("many zeros")])
@pytest.mark.parametrize("test", ["mann_whitney", "spearman", "kruskal_wallis", "watson_u2"])
def test_every_way_of_drawing_has_the_true_tail(test, pattern):
    """Also the ways that only far larger data would be given."""
    rng = np.random.default_rng(3)
    sizes = {"kruskal_wallis": [4, 90, 106], "spearman": [120] + [4] * 20}.get(test, [60, 140])
    labels, data = np.repeat(np.arange(len(sizes)), sizes), values(pattern, 200, rng)
    data = np.sort(rng.random(200) * (np.arange(200) < 40)) if pattern == "many zeros" else data
    truth, ranks = Truth(Design(test, pattern, labels, data), 40_000), stats.rankdata(data)
    spread = np.sqrt(stats.rankdata(labels).var() * ranks.var()) * 200
    model = {
        "mann_whitney": lambda: RankSums(ranks, 60),
        "spearman": lambda: Spearman(stats.rankdata(labels), ranks, 1 / spread),
        "kruskal_wallis": lambda: KruskalWallis(ranks, sizes, 1 / ranks.var(ddof=1)),
        "watson_u2": lambda: Watson(np.unique(data, return_counts=True)[1], 60),
    }[test]()
    cut = np.quantile(truth.draws, 0.98)
    for sampler in model.samplers(cut):
        if sampler.work < 30_000:
            batches, draws = sampler.batches(np.random.RandomState(1)), []
            while sum(map(len, draws)) < 30_000:
                draws += islice(batches, 1)
            assert np.mean(np.concatenate(draws) >= cut - truth.slack) == approx(truth.tails(cut)[1], rel=0.25)


def test_an_approximation_that_was_asked_for_is_kept_and_warned_of():
    x, y = [1] + [0] * 199, [1] * 2 + [0] * 9798
    pairs = [1] * 3 + [0] * 197, [1] + [0] * 197 + [1] * 2
    for result in [
        npl.mann_whitney(x, y, method="normal"),
        npl.mann_whitney(x, y, method="edgeworth"),
        npl.fligner(x, y, method="normal"),
        npl.kruskal_wallis(x, y, method="chi2"),
        npl.spearman(*pairs, method="t"),
        npl.spearman(*pairs, method="normal"),
        npl.watson_u2(x, y, method="asymptotic"),
        npl.runs_test([1, 1] + [0] * 200, method="normal"),
    ]:
        assert result.method not in ("exact", "monte-carlo") and "is poor for these data" in result.notes[-1]
        assert "that approximation is poor" in result.sentence().partition("however")[2]
    assert not npl.mann_whitney(range(0, 60, 2), range(11, 71, 2), method="normal").notes
    assert not npl.mann_whitney(range(0, 2000, 2), range(301, 2301, 2), method="normal").notes


def test_u2_on_four_compass_points_keeps_its_size():
    truth = Truth(Design("watson_u2", "compass", np.repeat([0, 1], 400), np.repeat(np.arange(4.0), 200)), 100_000)
    ((result, _),) = truth.trials([0.05])
    limit = truth.design.run(truth.design.arrangements(1, 0)[0], method="asymptotic").null
    assert truth.size(result.null) < 0.054 < 0.07 < truth.size(limit)


@pytest.mark.parametrize("events", [2, 4, 7, 12])
def test_dunns_family_error_on_rare_events(events):
    """Summed over every way that the events can fall."""
    sizes, rates = (5, 100, 100), Counter()
    for a, b in product(range(6), range(events + 1)):
        if a + b <= events:
            hits = a, b, events - a - b
            chance = Fraction(int(np.prod(list(map(comb, sizes, hits)), dtype=object)), comb(205, events))
            groups = [np.arange(size) < hit for size, hit in zip(sizes, hits, strict=True)]
            for method in ("auto", "normal"):
                pairs = npl.dunn(groups, method=method).pairs
                rates[method] += chance * any(pair.significant for pair in pairs)
                assert all(pair.significant == (abs(pair.difference) > pair.threshold) for pair in pairs)
    assert rates["auto"] <= 0.05 and (events != 4 or rates["normal"] > 0.09)


def test_dunn_says_when_it_leaves_the_normal_approximation():
    groups = [1, 0, 0, 0, 0], [0] * 99 + [1], [0] * 98 + [1] * 2
    answer = npl.dunn(*groups)
    # The gap is at least ours if the small group has an event and the second has at most one, or it has two or more.
    tail = sum(
        comb(5, a) * comb(100, b) * comb(100, 4 - a - b)
        for a in range(5)
        for b in range(5 - a)
        if Fraction(a, 5) - Fraction(b, 100) >= Fraction(19, 100)
    ) / comb(205, 4)
    assert (answer.pairs[0].method, answer.pairs[0].pvalue) == ("exact", approx(3 * 2 * tail))
    assert "permutation distribution" in answer.notes[0]
    assert "too small" in npl.dunn(*groups, method="normal").sentence()
