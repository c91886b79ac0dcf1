"""Tables of counts, against dealing the labels, SciPy and printed results."""

from collections import Counter
from fractions import Fraction
from itertools import product
from math import factorial, prod

import brute
import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib.core.messages import Finding


@pytest.mark.parametrize(
    "table", [[[2, 1, 0], [0, 2, 3]], [[2, 0], [1, 1], [0, 3], [1, 0]], [[2, 0, 1], [0, 2, 0], [1, 0, 2]]]
)
def test_against_dealing_the_labels(table):
    labels = [j for row in table for j, count in enumerate(row) for _ in range(count)]
    deals = brute.deals(labels, [sum(row) for row in table])
    tables = Counter(tuple(tuple(hand.count(j) for j in range(len(table[0]))) for hand in deal) for deal in deals)
    ours, total = tuple(map(tuple, table)), sum(tables.values())

    def misfit(t):
        return sum(Fraction(c * c, sum(row) * labels.count(j)) for row in t for j, c in enumerate(row))

    for form in (table, np.transpose(table), table[::-1]):
        assert npl.fisher_exact(form).pvalue == approx(sum(w for w in tables.values() if w <= tables[ours]) / total)
        assert npl.chi_squared(form).pvalue == approx(
            sum(w for t, w in tables.items() if misfit(t) >= misfit(ours)) / total
        )
    assert npl.fisher_exact(table).quantities["probability"] == approx(tables[ours] / total)


@pytest.mark.parametrize(
    "table", [[[3, 1], [1, 3]], [[0, 9], [4, 2]], [[794, 150], [860, 170]], [[30, 10**6], [9, 10**6]]]
)
def test_two_by_two_against_scipy(table):
    for alternative in brute.ALTERNATIVES:
        result = npl.fisher_exact(table, alternative=alternative, two_sided="probability")
        assert (result.effect_size, result.pvalue) == approx(tuple(stats.fisher_exact(table, alternative)), rel=1e-7)
    doubled = npl.fisher_exact(table)
    assert doubled.pvalue == approx(min(1, 2 * min(stats.fisher_exact(table, side)[1] for side in ("less", "greater"))))
    assert "p_doubled" in str(doubled) and "by probability" in str(doubled)
    theirs = stats.chi2_contingency(table, correction=False)
    curve = npl.chi_squared(table, method="chi2")
    assert tuple(curve) == approx(theirs[:2]) and curve.quantities["expected"] == approx(theirs.expected_freq)


def test_published_figures():
    assert npl.fisher_exact([[3, 1], [1, 3]], alternative="greater").pvalue == approx(0.2429, abs=5e-5)
    approval = npl.mcnemar([[794, 150], [86, 570]])
    assert (approval.quantities["chi2"], approval.pvalue) == approx((16.818, 3.716e-05), rel=2e-4)


def test_one_row_against_every_sample():
    shares = [Fraction(1, 2), Fraction(1, 3), Fraction(1, 6)]

    def misfit(counts):
        return sum(c * c / share for c, share in zip(counts, shares, strict=True))

    sets = [
        counts for counts in product(range(10), repeat=3) if sum(counts) == 9 and misfit(counts) >= misfit((2, 3, 4))
    ]
    tail = sum(factorial(9) * prod(p**c / factorial(c) for p, c in zip(shares, counts, strict=True)) for counts in sets)
    for expected in ([3, 2, 1], [4.5, 3, 1.5], [1 / 2, 1 / 3, 1 / 6]):
        assert npl.chi_squared([2, 3, 4], expected=expected).pvalue == approx(tail)
    assert npl.chi_squared(list("ccaabbbcc"), expected={"c": 1, "b": 2, "a": 3}).pvalue == approx(tail)
    assert tuple(npl.chi_squared([8, 12, 20, 5], method="chi2")) == approx(tuple(stats.chisquare([8, 12, 20, 5])))


@pytest.mark.parametrize(
    ("rows", "columns"),
    [
        pytest.param([2, 300, 300, 400], [500, 400, 90, 9, 3], marks=pytest.mark.slow),
        ([10] * 6, [12] * 5),
        pytest.param([400] * 3, [300] * 4, marks=pytest.mark.slow),
        ([3] * 30, [60, 20, 10]),
    ],
)
def test_auto_past_counting_against_scipys_random_tables(rows, columns):
    null = stats.random_table(rows, columns, seed=1)
    tables = null.rvs(30_000)
    for test, scores in [
        (npl.chi_squared, (tables**2 / null.mean()).sum(axis=(1, 2))),
        (npl.fisher_exact, -null.logpmf(tables)),
    ]:
        which = np.argsort(-scores)[300]
        true = np.mean(scores >= scores[which] - 1e-9)
        assert test(tables[which]).pvalue == approx(true, rel=0.3)
        drawn = test(tables[which], method="monte-carlo", seed=1)
        assert abs(drawn.pvalue - true) < 5 * drawn.standard_error


@pytest.mark.slow
def test_the_stated_limit(rng):
    table = [[30, 20, 16], [20, 25, 22], [17, 22, 28]]
    assert npl.fisher_exact(table, method="exact").pvalue == approx(npl.fisher_exact(table).pvalue, rel=0.1)
    with pytest.raises(npl.LimitError, match="stated limit"):
        npl.fisher_exact(np.full((5, 5), 20), method="exact")


def test_median_test_against_scipy_and_fisher(rng):
    groups = [rng.integers(9, size=size) + shift for size, shift in [(9, 0), (12, 2), (7, 1)]]
    theirs = stats.median_test(*groups, correction=False)
    ours = npl.median_test(*groups, method="chi2")
    assert (*ours, ours.quantities["median"]) == approx(theirs[:3]) and (
        ours.quantities["table"] == theirs.table.T
    ).all()
    assert npl.median_test(range(6), range(6, 12)).pvalue == approx(2 / 924)
    with pytest.raises(npl.InputError, match="No value is above"):
        npl.median_test([1, 5, 5], [5, 5, 2])


def test_tables_as_people_hold_them():
    frame = pd.DataFrame({"drug": ["new"] * 9 + ["old"] * 9, "cured": [True] * 8 + [False] * 8 + [True] * 2})
    expected = stats.fisher_exact([[1, 8], [7, 2]], "less").pvalue
    for given in [
        (frame.drug, frame.cured),
        (list(frame.drug), pl.Series(frame.cured.to_list())),
        (pd.crosstab(frame.drug, frame.cured),),
        (pl.DataFrame({"drug": ["new", "old"], "False": [1, 7], "True": [8.0, 2.0]}),),
        ({"new": {False: 1, True: 8}, "old": {True: 2, False: 7}},),
    ]:
        # A table keeps its own order, and two columns put True first.
        side, words = ("less", "False is lower") if len(given) == 1 else ("greater", "True is higher")
        outcome = "cured" if isinstance(given[0], pd.Series | pd.DataFrame) else "y"
        result = npl.fisher_exact(*given, alternative=side)
        assert (
            result.pvalue == approx(expected)
            and f"proportion with {outcome} = {words} for new than for old" in result.sentence()
        )
    before, after = ["yes"] * 3 + ["no"] * 9 + [None], ["yes"] * 11 + ["no", "no"]
    changed = npl.mcnemar(before, after, missing="drop")
    assert changed.pvalue == approx(2 / 2**8) and "is evidence that pairs change from no to yes" in changed.sentence()
    assert "hold no counts" in npl.chi_squared([[3, 0, 1], [1, 0, 3]]).notes[0]
    assert "sum of the others" in npl.chi_squared([[3, 1], [1, 5], [4, 6]]).notes[0]


@pytest.mark.parametrize("test", [npl.fisher_exact, npl.chi_squared, npl.mcnemar])
@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (([[0.3, 0.7], [0.6, 0.4]],), "counts themselves"),
        (([[3, -1], [1, 3]],), "-1 at row 1, column 2"),
        (([[3, None], [1, 3]],), "missing value"),
        (([[3, 1], [1]],), "differ in length"),
        ((list("aabb"), list("aba")), "4 labels"),
        ((pd.DataFrame({"a": list("xyxy"), "b": list("uuvv")}),), "two columns of labels"),
        (([[5, 0], [0, 0]],), "at least two|no changes"),
        (([[10**10, 1], [1, 1]],), "limited"),
        ((7,), "single"),
    ],
)
def test_what_is_no_table_of_counts(test, given, cause):
    with pytest.raises(npl.InputError, match=cause):
        test(*given)


@pytest.mark.parametrize("test", [npl.fisher_exact, npl.chi_squared])
@pytest.mark.parametrize(
    "given",
    [([[3, 1, 4], [1, 3, 4], [4, 4, 8]],), ([3, 1], [1, 3]), ([1.2, 3.4, 5.1, 0.7, 2.2, 9], list("aabbab"))],
    ids=["totals", "two rows apart", "measurements"],
)
def test_what_may_be_no_table_of_counts_gets_a_finding_and_no_refusal(test, given):
    result = test(*given)
    assert any(isinstance(note, Finding) for note in result.notes) and "however" not in result.sentence()


def test_mcnemar_refuses_categories_that_do_not_line_up():
    with pytest.raises(npl.InputError, match="Make them agree"):
        npl.mcnemar(pd.DataFrame([[5, 1], [7, 3]], index=["yes", "no"], columns=["no", "yes"]))
    with pytest.raises(npl.InputError, match="must be 2 × 2"):
        npl.mcnemar(list("aabb"), list("ccdd"))
