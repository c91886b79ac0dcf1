"""Effect sizes, intervals and adjusted residuals for counts, against R, SciPy and enumeration."""

import math
from collections import Counter
from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from scipy.stats.contingency import association, odds_ratio
from test_working import equalities

import nonparam_lib as npl
from nonparam_lib.core.messages import Finding
from nonparam_lib.methods.shared.proportions import TwoProportions

SQUARES = [[[3, 1], [1, 3]], [[0, 9], [4, 2]], [[7, 0], [0, 5]], [[18, 12], [9, 31]], [[2, 300], [11, 250]]]
TRIAL = pd.DataFrame([[9, 3], [4, 12]], index=["drug", "placebo"], columns=["cured", "ill"])
# Agresti's table of gender by party, from R's help for chisq.test.
PARTIES = [[762, 327, 468], [484, 239, 477]]


@pytest.mark.parametrize("table", SQUARES)
def test_the_odds_ratios_interval_against_scipy(table):
    for level in (0.5, 0.95):
        theirs = odds_ratio(table).confidence_interval(level)
        assert npl.fisher_exact(table, confidence=level).interval == approx((level, *theirs), rel=1e-6)


def test_the_odds_ratios_interval_against_r():
    """fisher.test finds its limits only to a few digits."""
    assert npl.fisher_exact([[3, 1], [1, 3]]).interval[1:] == approx((0.2117329, 621.9337505), rel=0.01)
    assert npl.fisher_exact([[2, 10], [15, 3]]).interval[1:] == approx((0.003325764, 0.363182271), rel=0.01)


def test_with_huge_counts_the_intervals_are_the_large_sample_ones():
    (a, b), (c, d) = table = [[2_000_000, 3_000_000], [1_000_000, 4_000_000]]
    odds, difference, ratio = (np.array(effect.interval[1:]) for effect in npl.fisher_exact(table).effects)
    z = stats.norm.ppf([0.025, 0.975])
    assert np.log(odds / (8 / 3)) == approx(z * math.sqrt(1 / a + 1 / b + 1 / c + 1 / d), rel=0.002)
    assert difference - 0.2 == approx(z * math.sqrt((0.24 + 0.16) / 5e6), rel=0.002)
    assert np.log(ratio / 2) == approx(z * math.sqrt(0.6 / a + 0.8 / c), rel=0.002)


def test_every_small_table_has_sound_intervals_that_mirror():
    for cells in product((0, 1, 4), repeat=4):
        table = np.reshape(cells, (2, 2))
        if not (table.sum(axis=0).all() and table.sum(axis=1).all()):
            continue
        result, swapped = npl.fisher_exact(table), npl.fisher_exact(table[::-1])
        assert (result.interval[1] <= 1 <= result.interval[2]) == (result.pvalue > 0.05)
        for _, estimate, (_, low, high) in result.effects:
            assert low <= estimate <= high and low < high
        odds, difference, ratio = (np.array(effect.interval[1:]) for effect in result.effects)
        with np.errstate(divide="ignore"):
            mirrored = np.array([1 / odds[::-1], -difference[::-1], 1 / ratio[::-1]])
        assert np.array([effect.interval[1:] for effect in swapped.effects]) == approx(mirrored)
        assert np.abs(difference).max() <= 1


RISKS = [0.002, 0.01, 0.02, 0.03, 0.1, 0.3, 0.5, 0.65, 0.9, 0.97, 0.98, 0.99]


@pytest.mark.parametrize(("m", "n"), [(10, 10), (10, 40)])
def test_coverage_of_the_difference_and_the_ratio_by_enumeration(m, n):
    outcomes = [(a, c) for a in range(m + 1) for c in range(n + 1) if a + c]
    found = [TwoProportions(np.array([[a, m - a], [c, n - c]]), 0.95) for a, c in outcomes]
    differences, ratios = np.array([each.difference for each in found]), np.array([each.ratio for each in found])
    a, c = np.transpose(outcomes)
    for p, q in product(RISKS, repeat=2):
        chances = stats.binom.pmf(a, m, p) * stats.binom.pmf(c, n, q)
        for limits, truth in ((differences, p - q), (ratios, p / q)):
            assert chances[(truth < limits[:, 1]) | (truth > limits[:, 2])].sum() < 0.05


def test_mcnemars_effects():
    result = npl.mcnemar([[20, 9], [1, 10]])
    proportion, odds, difference = result.effects
    limits = np.array(stats.binomtest(9, 10).proportion_ci())
    assert proportion.interval[1:] == approx(limits) and odds.interval[1:] == approx(limits / (1 - limits))
    assert (proportion.estimate, odds.estimate, difference.estimate) == approx((0.9, 9, 29 / 40 - 21 / 40))
    assert result.quantities["change"] == approx(-0.2)
    # The example of R's statpsych::ci.prop.ps has the limits 0.2548067 and 0.6251933, with z in place of t.
    reach = 0.09448809 * stats.t.ppf(0.975, 47)
    assert npl.mcnemar([[6, 26], [4, 12]]).effects[2].interval[1:] == approx((0.44 - reach, 0.44 + reach))


def test_coverage_of_the_paired_difference_by_enumeration():
    outcomes = np.array([(b, c, 10 - b - c) for b in range(11) for c in range(11 - b) if b + c])
    limits = np.array([npl.mcnemar([[same, b], [c, 0]]).effects[2].interval[1:] for b, c, same in outcomes])
    assert np.abs(limits).max() <= 1
    for p, q in product([*RISKS, 0.41, 0.49, 0.58], repeat=2):
        if p + q < 1:
            chances = stats.multinomial.pmf(outcomes, 10, [p, q, 1 - p - q])
            assert chances[(p - q < limits[:, 0]) | (p - q > limits[:, 1])].sum() < 0.07


def test_the_same_table_has_the_same_proportions_in_each_test():
    x, y = [1, 2, 3, 4, 5, 6, 14], [7, 8, 9, 10, 11, 12, 13, 0, 15]
    results = npl.fisher_exact([[1, 6], [7, 2]]), npl.chi_squared([[1, 6], [7, 2]]), npl.median_test(x, y)
    for result in results:
        assert [effect.estimate for effect in result.effects[1:]] == approx([1 / 7 - 7 / 9, 9 / 49])
    assert len({tuple(effect.interval for effect in result.effects[1:]) for result in results}) == 1


def test_the_effect_sizes_of_the_omnibus_tests():
    for test in (npl.fisher_exact, npl.chi_squared):
        assert test([[7, 3, 2, 5], [1, 4, 8, 2]]).effect_size == approx(association([[7, 3, 2, 5], [1, 4, 8, 2]]))
    assert npl.median_test([1, 2], [3, 6], [4, 5]).effect_size == approx(association([[0, 2], [1, 1], [2, 0]]))
    assert npl.chi_squared([60, 40]).effect_size == approx(math.sqrt(2 * 0.1**2 / 0.5))
    # Q is 8 in the first four blocks, which is the most possible, and the fifth block adds nothing.
    assert npl.cochran_q([1] * 4, [0] * 4, [0] * 4).effect_size == approx(1)
    assert npl.cochran_q([1] * 5, [0] * 4 + [1], [0] * 4 + [1]).effect_size == approx(0.8)


@pytest.mark.parametrize("table", [*SQUARES, [[5, 10**6], [1, 10**6]], [[10**5, 3], [10**5, 40]]])
@pytest.mark.parametrize("test", [npl.fisher_exact, npl.mcnemar])
def test_the_intervals_can_be_redone_from_the_printed_figures(test, table):
    if test is npl.mcnemar:
        table = table[::-1]
    steps = test(table).steps
    start = next(i for i, step in enumerate(steps) if step.title == "Measure the effect")
    checked = [pair for step in steps[start + 1 :] for line in step.worked.splitlines() for pair in equalities(line)]
    assert len(checked) >= 4
    for left, right in checked:
        assert left == approx(right, rel=5e-4, abs=1e-4)


def test_adjusted_residuals_against_r():
    stdres = [4.5020535, 0.6994517, -5.3159455]
    assert npl.chi_squared(PARTIES).quantities["adjusted_residuals"] == approx(np.outer([1, -1], stdres))
    fit = npl.chi_squared([20, 15, 25], expected=[2, 1, 1])
    assert fit.quantities["adjusted_residuals"] == approx([-2.581989, 0, 2.981424])


@pytest.mark.parametrize(("table", "tests"), [([[9, 1, 0], [2, 6, 1], [0, 2, 7]], 9), ([[9, 1, 4], [1, 8, 4]], 3)])
def test_each_cell_has_fishers_test_against_the_rest(table, tests):
    table = np.array(table)
    found = npl.chi_squared(table).quantities["adjusted_pvalues"]
    for (i, j), count in np.ndenumerate(table):
        null = stats.hypergeom(table.sum(), table[i].sum(), table[:, j].sum())
        assert found[i, j] == approx(min(1, tests * 2 * min(null.cdf(count), null.sf(count - 1))))
    assert npl.fisher_exact(table.T).quantities["adjusted_pvalues"] == approx(found.T)


def test_a_lone_case_in_a_rare_cell_is_not_singled_out():
    """Its residual is far out for the normal distribution, but one table in 25 has it."""
    result = npl.chi_squared([[1, 1, 0], [0, 12, 12], [0, 12, 12]])
    assert result.quantities["adjusted_residuals"][0, 0] > 4.9
    assert result.quantities["adjusted_pvalues"].min() == approx(9 * 2 / 25)
    assert "than expected" not in result.sentence()


@pytest.mark.parametrize(
    ("counts", "pvalue"), [([61, 115, 24], 0.006982820916870584), ([62, 108, 30], 0.1253632883255)]
)
def test_a_fitted_parameter_takes_a_degree_of_freedom(counts, pvalue):
    """Hardy-Weinberg proportions. The p-values are SciPy's, with ddof=1."""
    p = (counts[0] + counts[1] / 2) / 200
    result = npl.chi_squared(counts, expected=[p * p, 2 * p * (1 - p), (1 - p) ** 2], fitted=1)
    assert (result.quantities["df"], result.pvalue, result.method) == (1, approx(pvalue), "chi2")
    assert "df = 1" in result.sentence() and "however" not in result.sentence()


def test_a_fitted_model_with_small_expected_counts_has_a_caveat():
    result = npl.chi_squared([12, 5, 2, 1], expected=[0.55, 0.33, 0.1, 0.02], fitted=1)
    assert "however, the expected count is below 5 in 2 of the 4 categories" in result.sentence()


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        ([5, 6, 7], {"fitted": 1}, "proportions that were fitted"),
        ([5, 6, 7], {"fitted": 2, "expected": [1, 2, 3]}, "no degrees of freedom"),
        ([5, 6, 7], {"fitted": 1, "expected": [1, 2, 3], "method": "exact"}, "fit the parameters again"),
        ([5, 6, 7], {"fitted": -1}, "whole number"),
        (PARTIES, {"fitted": 1}, "one row of counts"),
        ([5, 6, 7], {"expected": {1: 1, 2: 1, 3: 1, 4: 1}}, "expected names"),
        (list("abC"), {"expected": dict.fromkeys("abcd", 1)}, "expected names"),
        (list("abc"), {"expected": [0.25] * 4}, "never seen still counts"),
    ],
)
def test_a_fit_that_cannot_be_tested(table, options, cause):
    with pytest.raises(npl.InputError, match=cause):
        npl.chi_squared(table, **options)


def test_a_category_that_was_never_seen_counts_zero():
    words, stated = list("abc") * 10, dict.fromkeys("abcd", 0.25)
    for given in (words, Counter(words), pd.Series(words).value_counts()):
        result = npl.chi_squared(given, expected=stated)
        assert (result.statistic, result.pvalue) == approx((10, 0.019), abs=2e-4) and "as 0: d" in result.notes[0]
    assert npl.chi_squared(["a"] * 5, expected={"a": 1, "b": 1}).pvalue == approx(2 / 2**5)
    rolls = pd.Series([1.0, 1.0, 2.0]).value_counts()
    assert npl.chi_squared(rolls, expected={1: 1, 2: 1, 3: 1}).statistic == approx(2)


def test_raw_ratings_get_a_note_whatever_their_index():
    frame = pd.DataFrame({"group": list("ab") * 30, "rating": [1, 2, 3, 4, 5] * 12})
    for ratings in (frame[frame.group == "a"].rating, frame.rating.sort_values(), frame.set_index("group").rating):
        assert any(isinstance(note, Finding) for note in npl.chi_squared(ratings).notes)
    tally = frame.groupby(np.arange(60) // 2).size().rename_axis("week")
    assert not any(isinstance(note, Finding) for note in npl.chi_squared(tally).notes)


@pytest.mark.parametrize(
    ("rows", "columns"),
    [
        (["Yes", "No"], ["no", "yes"]),
        (["yes", "no"], [0, 1]),
        ([1.0, 0.0], [False, True]),
        (["before: yes", "before: no"], ["after: no", "after: yes "]),
        (["cured", "not cured"], ["Not cured", "Cured"]),
        (["approve", "disapprove"], ["disapproves", "Approve"]),
        (["+", "-"], ["-", "+"]),
    ],
)
def test_mcnemar_never_tests_the_pairs_that_agree(rows, columns):
    frame = pd.DataFrame([[1, 9], [8, 12]], index=rows, columns=columns)
    with pytest.raises(npl.InputError, match="Make them agree"):
        npl.mcnemar(frame)
    assert npl.mcnemar(frame.iloc[:, ::-1]).pvalue == approx(2 * 14 / 2**13)


def test_labels_and_stated_probabilities_are_shown_as_given():
    assert "is above 0.99995," in npl.binomial_test(200_000, 200_000, 0.99995).sentence()
    assert "is 0.9999996667" in npl.binomial_test(5, 5, 1 - 1 / 3e6).preamble[0]
    for labels in ([1000001.0, 1000002.0], [0.3, 0.1 + 0.2], [1, "1"]):
        assert len(set(npl.fisher_exact(labels * 4, list("ab") * 4).quantities["rows"])) == 2
    assert npl.fisher_exact([1000001.0, 2.5] * 4, list("ab") * 4).quantities["rows"] == ("2.5", "1000001")


def test_a_table_of_100_by_100_overflows_nothing():
    with np.errstate(over="raise"):
        assert npl.chi_squared(np.full((100, 100), 500)).pvalue == 1


SMOKER, ILL = [1] * 30 + [0] * 40, [1] * 18 + [0] * 12 + [1] * 8 + [0] * 32
TRAVEL = pd.DataFrame([[30, 10, 5], [10, 25, 12], [8, 9, 30]], index=["N", "{M}", "S"], columns=["bus", "car", "bike"])
SENTENCES = [
    (
        lambda: npl.fisher_exact(SMOKER, ILL).sentence("smoking", "illness"),
        "the proportion with illness = 1 is higher for smoking = 1 than for smoking = 0",
        "with 18 of 30 (60%) for smoking = 1 and 8 of 40 (20%) for smoking = 0",
        "difference in proportions 0.40 (",
        "ratio of proportions 3.00",
    ),
    (
        lambda: npl.chi_squared(TRIAL[::-1]).sentence(),
        "the proportion of cured is lower for placebo than for drug",
        "difference in proportions -0.50",
    ),
    (lambda: npl.fisher_exact(TRIAL, alternative="less").sentence(), "lean the other way", "odds ratio 9.00"),
    (
        lambda: npl.chi_squared(TRAVEL).sentence(),
        "more cases than expected for (N, bus), ({M}, car) and (S, bike) but fewer for (N, bike) and (S, bus)",
    ),
    (
        lambda: npl.chi_squared([30, 10], expected=[1, 1]).sentence(),
        "30 (20) for category 1 and 10 (20) for category 2",
    ),
    (
        lambda: npl.mcnemar(pd.DataFrame([[9, 1], [12, 8]], ["Yes", "No"], ["yes", "no"])).sentence("before", "after"),
        "from No to Yes more often",
        "Yes in 10 of 30 (33%) for before and 21 of 30 (70%) for after",
        "(before minus after) -0.37",
    ),
    (
        lambda: npl.median_test({"a": range(10), "b": range(6, 18)}).sentence(),
        "is lower for a than for b",
        "(8) in 1 of 10 (10%) for a and 9 of 12 (75%) for b",
    ),
    (
        lambda: npl.kruskal_wallis({"a": [0] * 20, "b": [0] * 11 + [1] * 9}).sentence(),
        "b tends to have larger values than a",
        "medians of 0 for a (n = 20) and 0 for b (n = 20), and mean ranks of 16.00 and 25.00",
    ),
    (
        lambda: npl.friedman({"a": range(1, 8), "b": range(7)}).sentence(),
        "a tends to give a larger value",
        "medians of 4 for a and 3 for b in 7 blocks [",
    ),
    (
        lambda: npl.cochran_q({"a": [0] * 8, "b": [1] * 6 + [0] * 2}).sentence(),
        "b succeeds more often than a",
        "0 of 8 (0%) for a and 6 of 8 (75%) for b, and both outcomes in 6 of the 8 blocks",
    ),
]


@pytest.mark.parametrize("case", SENTENCES, ids=lambda case: case[1][:30])
def test_a_sentence_names_the_groups_and_the_direction(case):
    write, *phrases = case
    sentence = write()
    assert [phrase for phrase in phrases if phrase not in sentence] == []
