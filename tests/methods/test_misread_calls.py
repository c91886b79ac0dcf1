"""Calls that would answer the wrong question. What is known stops them, or goes in the sentence itself.

What is only suspected is in tests/checks/.
"""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib.core.messages import Finding

CASES = pd.DataFrame({"arm": [1] * 20 + [2] * 20, "cured": [1] * 15 + [0] * 5 + [1] * 6 + [0] * 14})
LONG = CASES.groupby(["arm", "cured"]).size()
FLOWERS = ["red"] * 25 + ["pink"] * 50 + ["white"] * 24
WIDE = pd.DataFrame(np.random.default_rng(1).normal(50, 5, (8, 3)).round(1), columns=["b", "a", "c"])


def test_named_counts_are_matched_by_name():
    a, b = (pd.Series(["y"] * yes + ["n"] * (40 - yes)).value_counts() for yes in (30, 10))
    assert npl.fisher_exact([a, b]).pvalue == approx(stats.fisher_exact([[30, 10], [10, 30]]).pvalue)
    uneven = npl.chi_squared({"a": {"yes": 10, "no": 5}, "b": {"no": 5, "yes": 10, "maybe": 40}})
    assert uneven.quantities["table"].tolist() == [[10, 5, 0], [10, 5, 40]]


@pytest.mark.parametrize("counts", [FLOWERS, Counter(FLOWERS), pd.Series(FLOWERS).value_counts()])
def test_shares_must_be_named_where_the_order_is_not_the_callers(counts):
    with pytest.raises(npl.InputError, match="must name its categories"):
        npl.chi_squared(counts, expected=[0.25, 0.5, 0.25])
    named = npl.chi_squared(counts, expected={"red": 1, "pink": 2, "white": 1}, method="chi2")
    assert named.pvalue == approx(stats.chisquare([25, 50, 24], [24.75, 49.5, 24.75]).pvalue)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (LONG, "unstack"),
        (LONG.reset_index().replace({"arm": {1: "drug", 2: "placebo"}}), "pivot"),
        (pd.crosstab(CASES.arm, CASES.cured, margins=True).iloc[:2], "'All'"),
        (pd.crosstab(CASES.arm, CASES.cured, margins=True), "'All'"),
    ],
)
def test_what_is_not_a_table_of_counts_is_refused(table, cause):
    with pytest.raises(npl.InputError, match=cause):
        npl.chi_squared(table)


@pytest.mark.parametrize("test", [npl.mcnemar, npl.fisher_exact, npl.chi_squared])
def test_a_table_of_zeros_is_refused(test):
    with pytest.raises(npl.InputError, match="counts"):
        test([[0, 0], [0, 0]])


@pytest.mark.parametrize("coded", [int, bool, lambda value: "Yes" if value else "No"])
def test_greater_is_about_x_for_columns_of_yes_and_no(coded):
    before, after = [1] * 12 + [0] * 2 + [1] * 3, [0] * 12 + [1] * 2 + [1] * 3
    changed = npl.mcnemar(map(coded, before), map(coded, after), alternative="greater")
    assert changed.pvalue == approx(stats.binom.sf(11, 14, 0.5))
    cured = npl.fisher_exact(CASES.arm, CASES.cured.map(coded), alternative="greater")
    assert cured.pvalue == approx(stats.fisher_exact([[15, 5], [6, 14]], "greater").pvalue)


def distance(a, b):
    return abs(a.mean() - b.mean())


APART = [1.13, 2.31, 3.77, 4.29, 5.93], [11.47, 12.21, 13.19, 14.83, 15.39, 17.713]
SKEWED = np.exp(1.5 * stats.norm.ppf((np.random.default_rng(0).permutation(30) + 0.5) / 30))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: npl.permutation_test(*APART, two_sided="probability"), "doubling the tail gives p = 0.0043"),
        (lambda: npl.permutation_test(*APART, statistic=distance), "no sign"),
        (lambda: npl.median_test([1] * 9 + [3] * 11 + [4], [3] * 20 + [4]), "31 of the 42"),
        (lambda: npl.bootstrap(SKEWED, statistic="mean", seed=1), "misses more often"),
    ],
)
def test_the_sentence_carries_the_caveat(call, words):
    assert words in call().sentence().partition("; however,")[2]


@pytest.mark.parametrize(
    ("result", "least"),
    [
        (npl.mann_whitney([1, 2, 5], [4, 3, 6]), 2 / 20),
        (npl.kendall([1, 2, 3, 4], [1, 2, 3, 4]), 2 / 24),
        (npl.friedman([1, 1], [2, 2], [3, 3]), 6 / 36),
        (npl.fisher_exact([[3, 0], [0, 3]]), 2 / 20),
        (npl.mcnemar([[10, 5], [0, 10]]), 2 / 32),
    ],
)
def test_a_test_that_could_never_reject_says_so(result, least):
    words = f"could not have been below {least:.4f}"
    assert words in result.sentence() and words in result.conclusion()
    assert "could not" not in result.sentence(alpha=0.2)


@pytest.mark.parametrize(
    "call",
    [
        lambda: npl.chi_squared(pd.crosstab(CASES.arm, CASES.cured)),
        lambda: npl.chi_squared(pd.DataFrame({"yes": [5, 50, 9], "no": [10, 90, 18]})),
        lambda: npl.friedman(WIDE),
        lambda: npl.page(WIDE.set_axis(["week 1", "week 2", "week 3"], axis=1)),
        lambda: npl.permutation_test(*APART, statistic=lambda a, b: a.mean() - b.mean()),
        lambda: npl.permutation_test(*APART, statistic=distance, alternative="greater"),
        lambda: npl.fisher_exact([[6, 1], [4, 12]], two_sided="probability"),
        lambda: npl.mann_whitney([1, 2, 5, 7], [4, 3, 6, 8]),
    ],
)
def test_ordinary_calls_raise_no_doubt(call):
    assert "however" not in call().sentence()
    assert not [note for note in call().notes if isinstance(note, Finding)]
