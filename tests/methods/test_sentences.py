"""Sentences, on data for which the obvious wording is false."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib import catalogue, datasets


def words(answer):
    """What is claimed, without the sample medians that describe the data."""
    sentence = answer.sentence().replace(answer.description.format(x="x", y="y"), "")
    return " ".join([sentence, answer.conclusion(), *answer.preamble])


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
@pytest.mark.parametrize("flip", [1, -1])
def test_with_zeros_the_sign_test_claims_no_median(alternative, flip):
    ratings = flip * np.array([2] * 2 + [3] * 24 + [4] * 14)
    assert np.median(ratings) == 3 * flip
    for result in (
        npl.sign_test(ratings, median=3 * flip, alternative=alternative),
        npl.sign_test(ratings, [3 * flip] * 40, alternative=alternative),
    ):
        assert "median" not in words(result)
    side = "above 3 than below" if flip == 1 else "below -3 than above"
    assert f"is evidence that x is more often {side}" in npl.sign_test(ratings, median=3 * flip).sentence()


def test_without_zeros_it_is_a_test_of_the_median():
    assert "evidence that the median of x is above 0" in npl.sign_test(range(1, 9)).sentence()


def test_signed_ranks_claim_no_median_and_say_when_size_alone_decides():
    lopsided = np.exp(1.5 * stats.norm.ppf((np.arange(100) + 0.5) / 100)) - 1
    result = npl.signed_rank(lopsided)
    assert result.rejects() and "median" not in words(result)
    assert "above 0 outweigh" in result.sentence() and "50 lie above and 50 below" in result.sentence()
    assert "below 0 outweigh" in npl.signed_rank(-lopsided).sentence()
    shoes = datasets.load("shoes")
    assert "however" not in npl.signed_rank(shoes["B"], shoes["A"]).sentence()


@pytest.mark.parametrize("test", [npl.siegel_tukey, npl.fligner])
def test_spread_keeps_the_caveat_about_medians(test):
    light = datasets.load("light")
    sentence = test(light["series 1"], light["series 2"]).sentence()
    assert "equal medians" in sentence and "940 and 845" in sentence
    assert "however" not in test(light["series 2"], light["series 4"]).sentence()


@pytest.mark.parametrize("test", [npl.wald_wolfowitz, npl.circular_runs])
def test_runs_keep_their_bounds(test):
    result = test([1, 2, 2, 3, 3, 3], [3, 3, 3, 7, 8, 9])
    assert f"from 2 runs (p = {result.quantities['p_min']:.4f}) to 8" in result.sentence()
    assert "however" not in test([1, 2, 2], [3, 7, 7]).sentence()


def test_u2_says_when_the_direction_of_the_scale_decides(rng):
    said = 0
    for x, y in (rng.integers(5, size=(60, 2, 10)) + np.array([[2], [0]])) * 45:
        result = npl.watson_u2(x, y)
        if "direction of the scale" in result.sentence():
            said += 1
            assert float(result.sentence().split()[-1][:-1]) == approx(npl.watson_u2(-x, -y).statistic, abs=1e-4)
    assert 0 < said < 20


def test_dunn_gives_sizes_and_p_values():
    answer = npl.dunn(datasets.load("plants"))
    assert answer.sentence().count("n = 10") == 3
    assert "treatment 1 below treatment 2 (adjusted p = 0.0150)" in answer.sentence()
    assert "the closest has p = " in npl.dunn([1, 5], [2, 4], [3, 7], adjust="none").sentence()
    assert "30 groups (N = 120)" in npl.dunn(*np.arange(120).reshape(30, 4)).sentence()


def test_holms_working_shows_the_running_maximum():
    answer = npl.dunn([1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12], adjust="holm")
    (table,) = (step.table for step in answer.steps if "running maximum" in step.why)
    p = 2 * stats.norm.sf(np.array([8, 4, 4]) / np.sqrt(6.5))
    assert list(table["c × p"]) == approx(p * [3, 2, 1]) and list(table["adjusted p"]) == approx(p * [3, 2, 2])


@pytest.mark.parametrize("paired", [False, True])
def test_the_interval_says_so_whenever_it_holds_zero_against_its_test(paired, rng):
    conflicts = 0
    for _ in range(60):
        x, y = rng.integers(2, 6, 15), rng.integers(1, 5, 15)
        estimate, test = npl.hodges_lehmann(x, y, paired=paired), (npl.mann_whitney, npl.signed_rank)[paired](x, y)
        conflict = estimate.low <= 0 <= estimate.high and test.pvalue <= 0.05
        assert ("probability of superiority" in estimate.sentence()) == conflict
        if conflict:
            wins = np.mean(np.sign(x - y if paired else x[:, None] - y) + 1) / 2
            assert f"superiority is {wins:.2f}" in estimate.sentence()
        conflicts += conflict
    assert conflicts > 5


def test_the_chooser_does_not_send_ratings_to_a_runs_test():
    assert catalogue.suggest("two", "any", "order").name == "kolmogorov_smirnov"


BELOW_LIMIT, MEASURED = [-np.inf] * 7 + [6, 7, 9, 12], [5.5, 6.5, 8, 8.5, 10, 11, 13, 14, 15, 17, 20]


@pytest.mark.parametrize(
    "test", [npl.mann_whitney, npl.siegel_tukey, npl.fligner, npl.sign_test, npl.signed_rank, npl.kruskal_wallis]
)
def test_no_statistic_is_given_that_rests_on_a_value_beyond_a_limit(test):
    sentence = test(BELOW_LIMIT, MEASURED).sentence()
    assert not any(word in sentence for word in ("infinit", "undefined", "quartiles", "median difference"))


def test_what_a_limit_leaves_known_is_still_given():
    one_below = [-np.inf, *MEASURED[1:]]
    assert "11 for x (quartiles 8.25 and 14.5, n = 11)" in npl.fligner(one_below, MEASURED).sentence()
    paired = npl.sign_test(one_below, MEASURED[::-1]).sentence()
    assert "medians of 11 for x and 11 for y" in paired and "median difference" not in paired
    assert "median difference" not in npl.sign_test([-np.inf, 7, 9], [-np.inf, 6, 6]).sentence()
    for result in (npl.sign_test(BELOW_LIMIT, median=8), npl.quantile_test(BELOW_LIMIT, 8)):
        assert "with 11 values (2 above 8 and 9 below)" in result.sentence()
    assert "values above that median in" in npl.median_test(BELOW_LIMIT, BELOW_LIMIT[:-1]).sentence()


def test_angles_that_cancel_have_no_mean_direction():
    sentence = npl.watson_u2([0, 90, 180, 270], [10, 20, 30]).sentence()
    assert "with a mean direction of 20.0° for y (n = 3) and no mean direction for x (n = 4) [" in sentence


def test_a_grouping_of_angles_is_given_as_an_assumption():
    assert "n = 3, taken as grouped on 72 points)" in npl.kuiper([10, 95, 200]).sentence()
