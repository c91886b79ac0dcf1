"""A sentence speaks in the data's own terms, and claims nothing that its own figures contradict."""

from functools import partial

import pandas as pd
import pytest

import nonparam_lib as npl

ARM = pd.Series([1] * 10 + [0] * 10, name="arm")
CURED = pd.Series([1] * 9 + [0] * 9 + [1] * 2, name="cured")
CROSSED = pd.crosstab(ARM, CURED)
PAIN = pd.Categorical(["none", "mild", "mild", "bad"] * 4, ["none", "mild", "bad"], ordered=True)
DAYS = pd.date_range("2024-01-01", periods=9)
NUMBERED = {1: [1, 2, 3, 4, 5], 2: [6, 7, 8, 9, 10], 3: [11, 12, 13, 14, 15]}
MONTHS = ["Dec"] * 6 + ["Jan"] * 7 + ["Feb"] * 3 + ["Jul"]
STONES = [[[81, 6], [234, 36]], [[192, 71], [55, 25]]]
CLINICS = [([5, 6, 7, 8, 9, 10], [1, 2]), ([30, 31], [20, 21, 22, 23, 24, 25])]
CONSTANT, WIDE = [50] * 5, range(1, 21)

CASES = [
    (lambda: npl.fisher_exact(CROSSED), "with cured = 0 is higher for arm = 0"),
    (lambda: npl.chi_squared(ARM, CURED), "with cured = 1 is higher for arm = 1"),
    (lambda: npl.fisher_exact(pd.crosstab(ARM.values, CURED.values)), "with y = 0"),
    (lambda: npl.mantel_haenszel([CROSSED, CROSSED]), "with cured = 0"),
    (lambda: npl.mcnemar(ARM.rename("before"), CURED.rename("after")), "(before minus after)"),
    (lambda: npl.fligner(CONSTANT, WIDE), "evidence that x and y differ in distribution"),
    (lambda: npl.fligner(CONSTANT, WIDE, alternative="greater"), "lean the other way"),
    (lambda: npl.fligner(CONSTANT, WIDE, alternative="less"), "on the side that was not tested"),
    (lambda: npl.permutation_test([1] * 8 + [0] * 2, [1] * 2 + [0] * 8), "most or all of the values"),
    (lambda: npl.quantile_interval(PAIN), "of x is “mild”, with"),
    (lambda: npl.hodges_lehmann(DAYS), "of x is 2024-01-05, with"),
    (lambda: npl.kuiper(MONTHS), "0.21 months before “January” (95% confidence interval 0.30 months after “December”"),
    (lambda: npl.dunn(NUMBERED), "group 1 below group 3"),
    (lambda: npl.friedman_pairs(NUMBERED), "treatment 1 below treatment 3"),
    (lambda: npl.kruskal_wallis(NUMBERED), "3 for group 1"),
    (lambda: npl.median_test(NUMBERED), "for group 1"),
    (lambda: npl.jonckheere(NUMBERED), "order group 1, group 2"),
    (lambda: npl.mantel_haenszel(STONES), "(crude figures, which ignore the 2 strata)"),
    (lambda: npl.van_elteren(CLINICS), "(crude figures, which ignore the 2 strata)"),
    (lambda: npl.mann_whitney([1], [2]), "no outcome could have been significant."),
    (lambda: npl.quantile_test(DAYS, pd.Timestamp("2024-01-02")), "differs from 2024-01-02, with"),
    (lambda: npl.runs_test([1, 5, 3, 3, 2, 6, 3]), "leaving out 3 equal to it"),
    (lambda: npl.brunner_munzel([1, 2, 3], [4, 5, 6]), "do not overlap (so t is really infinite"),
]


@pytest.mark.parametrize(("call", "words"), CASES)
def test_the_sentence_says(call, words):
    assert words in call().sentence()


@pytest.mark.parametrize("alternative", ["two-sided", "greater"])
@pytest.mark.parametrize("test", [npl.fligner, npl.siegel_tukey, partial(npl.linear_rank, scores="mood")])
def test_a_shift_is_not_reported_as_the_greater_spread(test, alternative):
    result = test(range(1, 9), range(101, 131), alternative=alternative)
    assert result.rejects(0.05) and "more spread out" not in result.sentence()
