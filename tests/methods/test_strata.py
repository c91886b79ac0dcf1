"""The Mantel-Haenszel test and van Elteren's: R's figures, what they say, and what they take."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats
from test_working import equalities

import nonparam_lib as npl

# R's UCBAdmissions (Bickel, Hammel and O'Connell, 1975): men and women, admitted and rejected.
BERKELEY = {
    "A": [[512, 313], [89, 19]],
    "B": [[353, 207], [17, 8]],
    "C": [[120, 205], [202, 391]],
    "D": [[138, 279], [131, 244]],
    "E": [[53, 138], [94, 299]],
    "F": [[22, 351], [24, 317]],
}
# x is the larger in each stratum, but most of x is in the lower one.
REVERSING = {"low": ([3, 4, 5, 6, 7, 8, 9], [1, 2]), "high": ([28, 29], [21, 22, 23, 24, 25, 26, 27])}
MIXED = [([2, 1, 4, 3], [0, 3]), ([6, 4, 3, 2, 2], [2, 1, 5]), ([5], [4, 4, 7]), ([], [1]), ([2, 2], [2]), ([], [])]


def test_berkeley_as_in_r():
    result = npl.mantel_haenszel(BERKELEY, method="normal", continuity=0)
    assert (result.quantities["z"] ** 2, result.pvalue) == approx((1.5246, 0.2169), abs=5e-5)
    assert (result.effect_size, *result.interval[1:]) == approx((0.9047, 0.7719, 1.0603), abs=5e-5)
    assert npl.mantel_haenszel(BERKELEY, alternative="less").pvalue == approx(0.1160, abs=5e-5)
    assert result.quantities["pooled_effect"] == approx(1.84, abs=0.005)
    assert "pooling the strata would reverse the direction (odds ratio 1.84)" in result.sentence()
    assert "the strata disagree" in result.sentence()
    assert "0.9047 in common, and 1.8411" in result.plot().alt


def fitted_by_search(cells, odds_ratio):
    signs = np.array([1, -1, -1, 1])
    ends = 1e-6 - cells[1:3].min(), cells[::3].min() - 1e-6
    return cells - signs * optimize.brentq(lambda D: np.log(cells - D * signs) @ signs - math.log(odds_ratio), *ends)


def test_the_test_of_homogeneity():
    result, terms = npl.mantel_haenszel(BERKELEY), []
    for cells in np.reshape(list(BERKELEY.values()), (-1, 4)):
        fitted, N = fitted_by_search(cells, result.effect_size), cells.sum()
        terms.append((cells[0] - fitted[0], N / (N - 1) / (1 / fitted).sum()))
    D, V = np.array(terms).T
    assert result.quantities["p_homogeneity"] == approx(stats.chi2.sf((D**2 / V).sum() - D.sum() ** 2 / V.sum(), 5))


def test_an_infinite_odds_ratio_has_the_exact_limit():
    tables = np.array([[[3, 0], [1, 3]], [[4, 1], [0, 5]], [[0, 0], [2, 2]]])
    result, swapped = npl.mantel_haenszel(tables), npl.mantel_haenszel(tables[:, ::-1])
    _, low, high = result.interval
    chances = [stats.nchypergeom_fisher.pmf(a, a + b + c + d, a + b, a + c, low) for (a, b), (c, d) in tables[:2]]
    assert (result.effect_size, high, np.prod(chances)) == approx((math.inf, math.inf, 0.025))
    assert (swapped.effect_size, *swapped.interval[1:]) == approx((0, 0, 1 / low))


def test_one_stratum_or_pairs_give_the_simpler_tests(rng):
    x, y = rng.integers(0, 6, (2, 14))
    alone, whole = npl.van_elteren([(x, y[:9])]), npl.mann_whitney(x, y[:9])
    assert (alone.pvalue, alone.effect_size) == approx((whole.pvalue, whole.quantities["superiority"]))
    assert 2 * np.array(alone.interval[1:]) - 1 == approx(whole.interval[1:])
    assert npl.van_elteren(np.column_stack([x, y])[:, :, None]).pvalue == approx(npl.sign_test(x, y).pvalue)
    assert npl.mantel_haenszel([[[7, 2], [3, 8]]]).pvalue == approx(npl.fisher_exact([[7, 2], [3, 8]]).pvalue)


def test_van_elteren_ignores_order_and_each_stratums_scale_and_mirrors():
    result = npl.van_elteren(MIXED)
    changed = npl.van_elteren([[np.exp(v[::-1]) - 9 * k for v in pair] for k, pair in enumerate(MIXED[::-1])])
    assert (*changed, *changed.interval) == approx((*result, *result.interval))
    swapped = npl.van_elteren([(y, x) for x, y in MIXED])
    assert (swapped.pvalue, 1 - swapped.effect_size) == approx((result.pvalue, result.effect_size))
    assert swapped.interval[1:] == approx((1 - result.interval[2], 1 - result.interval[1]))
    assert swapped.quantities["p_homogeneity"] == approx(result.quantities["p_homogeneity"])


def test_the_direction_is_that_within_the_strata():
    sentence = npl.van_elteren(REVERSING).sentence("new", "old")
    assert "evidence that new tends to be larger than old after adjusting for the strata" in sentence
    assert "pooling the strata would reverse the direction (probability of superiority 0.40)" in sentence
    assert "disagree" not in sentence
    assert "(the data lean the other way)" in npl.van_elteren(REVERSING, alternative="less").sentence()


def test_opposite_effects_cancel_and_are_reported():
    low, high = range(8), range(8, 16)
    for result in (
        npl.van_elteren([(low, high), (high, low)]),
        npl.mantel_haenszel([[[8, 0], [0, 8]], [[0, 8], [8, 0]]]),
    ):
        assert result.pvalue == 1 and "the strata disagree" in result.sentence()
        assert "reverse" not in result.sentence()


def test_small_strata_that_agree_are_seldom_said_not_to(rng):
    events = rng.binomial(6, [0.6, 0.4], (60, 40, 2))
    tables = np.stack([events, 6 - events], axis=3)
    said = [npl.mantel_haenszel(own, method="normal").quantities["p_homogeneity"] <= 0.05 for own in tables]
    assert np.mean(said) <= 0.1


def test_uninformative_strata_are_ordinary():
    idle = {"G": [[0, 0], [0, 0]], "H": [[4, 0], [9, 0]], "I": [[1, 0], [0, 0]], "J": []}
    result, without = npl.mantel_haenszel(BERKELEY | idle), npl.mantel_haenszel(BERKELEY)
    assert (result.statistic - 5, result.pvalue, *result.interval) == approx((*without, *without.interval))
    assert "4 strata (G, H, I, J)" in result.notes[0]
    for nothing in npl.mantel_haenszel(idle), npl.van_elteren([([1, 2], []), ([], [3])]):
        assert (nothing.pvalue, nothing.effect_size, nothing.interval) == (1, None, None)
        assert "no stratum is informative" in nothing.sentence() and nothing.plot().png
    assert npl.van_elteren([([1, 1], [1]), ([2], [2, 2])]).effect_size == 0.5


def test_labelled_tables_are_matched_by_their_labels():
    rows = [("a", "drug", "cured")] * 2 + [("b", "drug", "cured")] * 5 + [("b", "drug", "ill"), ("b", "none", "cured")]
    rows += [("b", "none", "ill")] * 4 + [("c", "none", "ill"), ("c", "drug", "ill")]
    frame = pd.DataFrame(rows, columns=["site", "arm", "result"])
    tables = {site: pd.crosstab(part.arm, part.result) for site, part in frame.groupby("site")}
    result = npl.mantel_haenszel(tables | {"d": {"none": {"ill": 3, "cured": 1}, "drug": {"cured": 2}}})
    assert result.quantities["tables"].tolist() == [
        [[2, 0], [0, 0]],
        [[5, 1], [1, 4]],
        [[0, 1], [0, 1]],
        [[2, 0], [1, 3]],
    ]
    assert "the proportion of cured is higher for drug than for none" in result.sentence()


def test_categories_and_missing_values():
    def ratings(*words):
        return pd.Categorical(words, ["low", "middle", "high"], ordered=True)

    strata = [(ratings("high", None, "middle"), ratings("low", "low")), (ratings(None), ratings("high"))]
    result = npl.van_elteren(strata, missing="drop")
    assert tuple(result) == tuple(npl.van_elteren([([3, 2], [1, 1]), ([], [3])]))
    assert result.quantities["n_missing"] == 2 and result.notes[0] == "2 missing values left out."
    with pytest.raises(npl.InputError, match="x in stratum 1 has 1 missing value"):
        npl.van_elteren(strata)


@pytest.mark.parametrize(
    ("test", "data", "cause"),
    [
        (npl.van_elteren, [], "empty"),
        (npl.van_elteren, 7, "not a list of strata"),
        (npl.van_elteren, pd.DataFrame({"x": [1], "y": [2]}), "not a list of strata"),
        (npl.van_elteren, ([1, 2, 3], [4, 5, 6]), "Stratum 1 holds 3 items"),
        (npl.van_elteren, [(1, 2)], "x in stratum 1 is a single value"),
        (npl.van_elteren, {"a": ([1], ["2"])}, "y in stratum a has the text"),
        (npl.van_elteren, [([1], []), ([2], [])], "y is empty"),
        (npl.van_elteren, [([1], [2])] * 20_001, "the limit is 20,000"),
        (npl.mantel_haenszel, [[3, 1], [1, 3]], "use fisher_exact"),
        (npl.mantel_haenszel, np.ones((2, 2, 3)), "strata last"),
        (npl.mantel_haenszel, np.ones((3, 2, 3)), "2 × 3"),
        (npl.mantel_haenszel, [[[1, 2]]], "1 × 2"),
        (npl.mantel_haenszel, {"a": [[1, 2], [3, 0.4]]}, "In stratum a, table has 0.4"),
        (npl.mantel_haenszel, [[[1, 2], [3, None]]], "missing"),
        (npl.mantel_haenszel, np.ma.masked_equal([[[1, 2], [3, 4]]], 4), "missing"),
        (npl.mantel_haenszel, [[[1, 2], [3]]], "differ in length"),
        (npl.mantel_haenszel, [[[0, 0], [0, 0]]], "no counts"),
        (npl.mantel_haenszel, [{"a": [1, 2], "b": [3, 4]}, {"a": [1, 2], "c": [3, 4]}], "same two rows"),
        (npl.mantel_haenszel, [[[10**9, 1], [1, 1]]] * 2, "limited to"),
    ],
)
def test_bad_input(test, data, cause):
    with pytest.raises(npl.InputError, match=cause):
        test(data)


def test_exact_is_refused_where_unequal_sizes_make_the_sums_too_many(rng):
    strata = [(rng.normal(size=size), rng.normal(size=size)) for size in range(8, 28)]
    with pytest.raises(npl.LimitError, match="stated limit"):
        npl.van_elteren(strata, method="exact")
    assert npl.van_elteren(strata).method == "normal"


def test_the_working_and_the_recipes_give_the_answer():
    for test, data in (npl.van_elteren, MIXED), (npl.mantel_haenszel, list(BERKELEY.values())):
        result, cell = test(data, method="normal"), {}
        found = [pair for step in result.steps for line in step.worked.splitlines() for pair in equalities(line)]
        assert len(found) > 9 and all(left == approx(right, rel=5e-4, abs=2e-4) for left, right in found)
        exec(npl.recipe(test), cell)
        statistic, *_, effect = cell["recipe"](data)
        assert (statistic, effect) == approx((result.statistic, result.effect_size))
