"""The parts of a report, on one result whose fields are set by hand."""

import math
import pickle
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

import nonparam_lib as npl
from nonparam_lib.core.result import Deferred, Quantities
from nonparam_lib.core.samples import Samples
from nonparam_lib.methods.shared import descriptions

REJECTS, DOES_NOT = npl.binomial_test(9, 10), npl.binomial_test(6, 10)


def with_effect(size, low, high, name="shift", result=REJECTS, null=0.0):
    return replace(result, effect_name=name, effect_size=size, interval=(0.95, low, high), null_effect=null)


@pytest.mark.parametrize(
    ("figures", "name", "words"),
    [
        ((0.5, 0.1, 0.9), "shift", "shift 0.50, 95% confidence interval 0.10 to 0.90"),
        ((0.9, 0.555, 0.9975), "shift", "shift 0.900, 95% confidence interval 0.555 to 0.998"),
        ((0.7636, 0.0476, 0.99998), "shift", "shift 0.76, 95% confidence interval 0.05 to 1.00"),
        ((0.9991, 0.5, 0.99998), "shift", "shift 0.999, 95% confidence interval 0.500 to 1.000"),
        ((0.3, 0.0004, 0.6), "shift", "0.0004 to 0.6000"),
        ((0.012, 0.011, 0.0135), "shift", "shift 0.0120, 95% confidence interval 0.0110 to 0.0135"),
        ((2e-20, 1e-20, 3.5e-20), "shift", "shift 2e-20, 95% confidence interval 1e-20 to 3.5e-20"),
        ((math.inf, 1.003, math.inf), "odds ratio", "ratio infinite, 95% confidence interval 1.003 to infinity"),
        ((10, 1.25, 1493.2), "odds ratio", "ratio 10.00, 95% confidence interval 1.25 to 1,493"),
        ((0, 0, 0.0312), "odds ratio", "ratio 0, 95% confidence interval 0 to 0.031"),
    ],
)
def test_rounding_hides_nothing(figures, name, words):
    assert words in with_effect(*figures, name, null=float("ratio" in name)).sentence()


def test_an_interval_that_disagrees_with_its_test_is_explained():
    assert "because" not in with_effect(1, 0.5, 2).sentence() + with_effect(1, -1, 2, result=DOES_NOT).sentence()
    assert "includes 0 because the interval and the test use" in with_effect(1, -1, 2).sentence()
    assert "excludes 0 because the interval and the test use" in with_effect(1, 0.5, 2, result=DOES_NOT).sentence()
    assert "excludes 0 because its confidence level is not 99%" in with_effect(1, 0.5, 2).sentence(alpha=0.01)
    one_sided = npl.binomial_test(10, 13, alternative="greater")
    assert "includes 0 because it is two-sided" in with_effect(1, -1, 2, result=one_sided).sentence()


def test_the_sides_or_the_level_are_blamed_only_when_they_decide():
    # p is 0.0107 on one side and 0.0215 on two, so a test that matched a 95% interval would reject as well.
    one_sided = npl.binomial_test(9, 10, alternative="greater")
    assert "use different methods" in with_effect(1, -1, 2, result=one_sided).sentence()
    assert "use different methods" in with_effect(1, -1, 2).sentence(alpha=0.1)
    assert "excludes 0.5 because its confidence level is not 99%" in one_sided.sentence(alpha=0.01)
    assert "excludes 0.5 on the side that was not tested" in npl.binomial_test(9, 10, alternative="less").sentence()
    assert "excludes 0.1667 because" in npl.binomial_test(30, 100, 1 / 6).sentence(alpha=0.001)


def test_a_name_that_ends_in_a_number_is_kept_apart_from_its_estimate():
    words = "proportion below 3 = 0.20, 95% confidence interval 0.01 to 0.72; proportion at or below 3 = 0.60 (0.15 to"
    assert words in npl.quantile_test([2, 3, 3, 4, 5], 3).sentence()


def test_a_one_sided_test_says_when_the_data_lean_the_other_way():
    for successes, does in [(2, True), (5, False), (6, False), (10, False)]:
        result = npl.binomial_test(successes, 10, alternative="greater")
        assert ("the other way" in result.sentence()) == ("the other way" in result.conclusion()) == does


def test_with_no_draw_as_extreme_p_is_a_bound():
    def sentence(successes, resamples):
        return npl.binomial_test(successes, 60, method="monte-carlo", resamples=resamples, seed=1).sentence()

    # Two tails of at most 3/B each.
    assert "p < 0.001 " in sentence(60, 9999) and "none of 9,999 draws" in sentence(60, 9999)
    assert "p < 0.01 " in sentence(60, 999)
    assert "p = 0.0200" in sentence(60, 99) and "none of 99 draws" in sentence(60, 99)
    assert "none of" not in sentence(36, 999)


def test_degrees_of_freedom_are_given_where_they_are_used():
    groups = [1, 2, 5], [3, 4, 8], [6, 7, 9]
    assert "df = 2, p =" in npl.kruskal_wallis(*groups, method="chi2").sentence()
    assert "df" not in npl.kruskal_wallis(*groups, method="exact").sentence()


def test_what_takes_work_is_found_once_when_it_is_read():
    calls = []

    def find():
        calls.append(1)
        return 0.95, np.float64(0), 1

    result = replace(REJECTS, interval=find, quantities=Quantities({"limits": Deferred(find)}))
    assert result.summary and result.rejects() and list(result.quantities) == ["limits"] and not calls
    assert result.interval == result.effects[0].interval == (0.95, 0, 1) and len(calls) == 1
    copy = pickle.loads(pickle.dumps(result))
    assert copy.quantities["limits"] == result.quantities["limits"] == copy.interval and len(calls) == 2


def test_frames():
    frame = pd.concat([REJECTS.to_frame(), npl.runs_test("AAABBBB").to_frame()])
    assert frame.statistic.tolist() == [9, 2] and frame.pvalue.tolist() == pytest.approx([22 / 1024, 4 / 35])
    assert frame.high.iloc[0] == pytest.approx(0.975**0.1) and frame.high.isna().tolist() == [False, True]
    pairs = npl.dunn({"a": [1, 2, 3], "b": [4, 5, 6], "c": [7, 8, 9]}).to_frame()
    assert pairs[["first", "second", "difference"]].values.tolist() == [["a", "b", -3], ["a", "c", -6], ["b", "c", -3]]
    shift = npl.hodges_lehmann([5, 6, 7, 8], [1, 2, 3, 4]).to_frame()
    assert shift[["estimate", "low", "high"]].values.tolist() == [[4, 1, 7]]
    assert npl.Table({"value": range(100)}).to_frame().value.sum() == 4950


def ordinal(*values):
    return pd.Categorical(values, ["low", "{mid}", "high"], ordered=True)


@pytest.mark.parametrize(
    ("values", "median"),
    [
        ([0.1, 0.2], "0.15"),
        ([10**30 + 1, 3, 10**30 + 7], str(10**30 + 1)),
        ([1, 2, np.inf], "2"),
        (ordinal("low", "high", "high"), "“high”"),
        (ordinal("low", "{mid}"), "“low”/“{mid}”"),
        ([date(2020, 1, 1), date(2020, 1, 5)], "2020-01-03"),
        ([timedelta(days=1), timedelta(days=3)], "2 days"),
        ([timedelta(seconds=61)], "61 seconds"),
    ],
)
def test_a_median_is_written_as_the_values_were(values, median):
    samples = Samples.separate({"x": values}, "raise")
    words = descriptions.medians({"{x}": samples.arrays[0]}, samples.scale).format(x="a")
    assert words == f"a median of {median} for a (n = {len(values)})"


def test_a_percentage_is_0_or_100_only_when_it_is():
    cases = [(0, 9), (9, 9), (1, 3), (1, 300), (1, 10**5), (99_999, 10**5)]
    assert [descriptions.percentage(*case) for case in cases] == ["0%", "100%", "33%", "0.33%", "0.0010%", "99.999%"]
