"""What happens exactly at a threshold or a limit, and in branches that ordinary data do not reach."""

import math
import re
from collections import Counter
from datetime import date
from itertools import combinations, permutations, product
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib.methods.shared import approximation_checks
from nonparam_lib.methods.shared.statistics import median
from nonparam_lib.nulls.auto import ChosenNull
from nonparam_lib.nulls.monte_carlo import MonteCarlo

X, Y = [5, 7, 2, 9, 4], [1, 6, 4, 3, 8]
FEW_DRAWS = {"seed": 1, "resamples": 99}


def dates(days):
    return pd.Timestamp("2020-01-01") + pd.to_timedelta(days, unit="D")


def pasted(name):
    namespace = {}
    exec(npl.recipe(name), namespace)
    return namespace["recipe"]


def step_of(answer, title):
    return next(step for step in answer.steps if step.title.startswith(title))


def says(answer, words):
    return any(words in note for note in answer.notes)


@pytest.mark.parametrize(
    ("method", "option"),
    [
        (lambda **level: npl.binomial_test(3, 9, **level), "p"),
        (lambda **level: npl.binomial_test(3, 9, **level), "confidence"),
        (lambda **level: npl.quantile_test(X, 3, **level), "q"),
        (lambda **level: npl.quantile_interval(X, **level), "q"),
        (lambda **level: npl.quantile_interval(X, **level), "confidence"),
        *[(lambda f=f, **level: f(X, Y, **level), "alpha") for f in (npl.dunn, npl.friedman_pairs)],
        *[
            (lambda f=f, **level: f(X, Y, **level), "confidence")
            for f in (npl.bootstrap, npl.brunner_munzel, npl.hodges_lehmann, npl.kolmogorov_smirnov, npl.theil_sen)
        ],
    ],
)
def test_the_example_in_a_refusal_is_a_level(method, option):
    with pytest.raises(npl.InputError, match=r"\b0\.(5|95|05)\b"):
        method(**{option: -3})


@pytest.mark.parametrize(
    ("method", "limit"),
    [("dunn", "MOST_GROUPS"), ("jonckheere", "MOST_GROUPS"), ("friedman_pairs", "MOST_TREATMENTS")],
)
def test_a_limit_on_groups_is_inclusive(method, limit, monkeypatch):
    monkeypatch.setattr(f"nonparam_lib.methods.{method}.{limit}", 2)
    assert getattr(npl, method)(X, Y).summary
    with pytest.raises(npl.LimitError, match="there are 3, and the limit is 2"):
        getattr(npl, method)(X, Y, X)


@pytest.mark.parametrize("method", [npl.dunn, npl.friedman_pairs])
def test_a_pair_differs_when_its_p_equals_alpha(method):
    groups = [1, 2, 3], [4, 5, 6], [7, 8, 9]
    p = method(*groups).pairs[1].pvalue
    assert method(*groups, alpha=p).pairs[1].significant
    assert not method(*groups, alpha=0.999 * p).pairs[1].significant


def test_only_a_position_on_a_scale_of_dates_has_an_origin():
    x, y = dates(X), dates(Y)
    positions = [npl.bootstrap(x, **FEW_DRAWS), npl.hodges_lehmann(x), npl.quantile_interval(x)]
    assert {answer.unit for answer in positions} == {" days from 2020-01-03"}
    lengths = [npl.bootstrap(x, y, **FEW_DRAWS), npl.bootstrap(x, statistic="sd", **FEW_DRAWS)]
    lengths += [npl.hodges_lehmann(x, y, paired=paired) for paired in (False, True)]
    assert {answer.unit for answer in lengths} == {" days"}
    assert npl.bootstrap(x, statistic=np.var, **FEW_DRAWS).unit == ""


def test_a_correlation_takes_two_kinds_of_scale():
    assert npl.kendall(dates(X), Y).statistic == approx(stats.kendalltau(X, Y).statistic)
    assert npl.spearman(dates(X), Y).statistic == approx(stats.spearmanr(X, Y).statistic)
    assert npl.theil_sen(dates(X), Y).unit == " per day" and npl.theil_sen(X, Y).unit == ""
    answer = npl.bootstrap(dates(X), Y, lambda x, y: x @ y / y.sum() - x.mean(), paired=True, **FEW_DRAWS)
    assert answer.estimate == approx(np.average(X, weights=Y) - np.mean(X))


def test_the_bootstrap_refuses_too_much_work(monkeypatch):
    monkeypatch.setattr("nonparam_lib.methods.bootstrap.MOST_DRAWN", 100)
    assert npl.bootstrap(X, resamples=20).estimate == 5
    with pytest.raises(npl.LimitError):
        npl.bootstrap(X, resamples=21)


def test_the_bootstrap_refuses_a_statistic_that_is_often_undefined():
    # A resample lacks the 2 with probability (4/5)⁵ = 0.33.
    with pytest.raises(npl.InputError, match="over a fifth"):
        npl.bootstrap(X, statistic=lambda x: x.mean() if 2 in x else math.nan, **FEW_DRAWS)


@pytest.mark.parametrize("method", [npl.bootstrap, npl.permutation_test])
def test_a_statistic_may_not_depend_on_the_order(method):
    with pytest.raises(npl.InputError, match="order of the values"):
        method(X, Y, lambda x: x[0])
    with pytest.raises(npl.InputError, match=r"order of the values.*paired=True"):
        method(X, Y, lambda x, y: x @ y)
    assert method(X, Y, lambda x, y: x @ y, paired=True, **FEW_DRAWS).summary


@pytest.mark.parametrize("direction", [1, -1])
def test_sorted_data_are_not_taken_for_a_time_series(direction):
    assert not says(npl.bootstrap(direction * (np.arange(30) // 2), **FEW_DRAWS), "Neighbouring")


def test_one_value_for_every_resample_is_told_from_an_extreme():
    assert says(npl.bootstrap([3] * 5, **FEW_DRAWS), "Every resample gave the same value")


def test_expected_counts_go_by_name():
    labels = list("abbccc")
    for expected in ({"c": 3, "a": 1, "b": 2}, pd.Series({"c": 3, "a": 1, "b": 2})):
        assert npl.chi_squared(labels, expected=expected).statistic == approx(0)
    assert npl.chi_squared(labels, expected=[1, 1, 1]).statistic == approx(1)
    with pytest.raises(npl.InputError, match="must name its categories"):
        npl.chi_squared(labels, expected=[1, 2, 2])


def test_an_odds_ratio_with_nothing_under_it_is_infinite():
    for table in ([[3, 1], [0, 4]], [[3, 0], [1, 4]]):
        answer = npl.fisher_exact(table)
        assert answer.effect_size == math.inf and step_of(answer, "Measure the effect").worked.endswith(r"\infty")


def test_mcnemar_knows_both_outcomes_when_one_time_shows_only_one():
    assert npl.mcnemar(list("aaaa"), list("abbb")).quantities["B"] == 3
    with pytest.raises(npl.InputError, match="Make them agree"):
        npl.mcnemar(pd.DataFrame([[3, 1], [2, 4]], index=["a", "b"], columns=["b", "a"]))


def test_the_grid_of_shifts_can_be_read_by_its_headings():
    def grid(answer):
        return {name: list(column) for name, column in answer.steps[0].table.columns.items()}

    assert grid(npl.hodges_lehmann([2, 6])) == {"d": [2, 6], "2": [2, None], "6": [4, 6]}
    differences = grid(npl.hodges_lehmann([5, 9], [1, 3]))
    assert differences == {"x − y": [5, 9], "1": [4, 8], "3": [2, 6]}


def test_a_cdf_may_stand_in_the_place_of_y():
    for cdf in (stats.norm(5, 2), stats.norm(5, 2).cdf):
        assert npl.kolmogorov_smirnov(X, cdf).statistic == approx(stats.kstest(X, "norm", (5, 2)).statistic)


def test_edgeworths_step_is_the_same_from_either_tail():
    x, y = [1, 2, 4, 5, 8, 9], [3, 6, 7, 10, 11, 12]
    lower, upper = (
        step_of(npl.mann_whitney(*data, method="edgeworth"), "Correct the normal") for data in ((x, y), (y, x))
    )
    z = (8 + 0.5 - 18) / math.sqrt(39)
    assert f"t = {z:.4f}" in lower.why and lower.why == upper.why


def test_edgeworth_says_when_it_leaves_the_range_of_a_probability():
    answer = npl.mann_whitney(range(15), range(15, 30), method="edgeworth")
    assert answer.pvalue == 0 and says(answer, "was cut off")


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("x", "y"), [([1, 2, 3], [2, 3, 7, 8]), ([1, 2], [2, 1])])
def test_the_permutation_recipe_counts_ties_that_rounding_splits(x, y, sign):
    sums = sign * np.array([sum(chosen) for chosen in combinations(x + y, len(x))])
    p = min(1, 2 * min(np.mean(sums <= sums[0]), np.mean(sums >= sums[0])))
    assert pasted("permutation_test")(sign * np.array(x) / 10, sign * np.array(y) / 10, B=len(sums))[1] == approx(p)


def test_lilliefors_keeps_the_last_digits_of_huge_whole_numbers():
    huge = [10**20 + value for value in X]
    assert npl.lilliefors(huge, **FEW_DRAWS).statistic == approx(npl.lilliefors(X, **FEW_DRAWS).statistic)


def test_an_approximation_is_called_poor_by_how_far_it_is_from_the_exact_p():
    """Out by a factor of 1.5, or of 1.2 if that crosses 0.05."""
    kinds = set()
    for n, S in [
        (5, 0),
        (9, 1),
        (10, 2),
        (13, 3),
        (16, 4),
        (20, 6),
        (20, 10),
        (30, 1),
        (40, 15),
        (200, 86),
        (44, 15),
        (50, 18),
    ]:
        answer = npl.binomial_test(S, n, method="normal", continuity=0)
        low, high = sorted((2 * stats.norm.cdf(S, n / 2, math.sqrt(n) / 2), min(1, 2 * stats.binom.cdf(S, n, 0.5))))
        is_far, decides = high > 1.5 * low, high > 1.2 * low and low <= 0.05 < high
        assert says(answer, "is poor") == (is_far or decides), (n, S)
        kinds.add((is_far, decides))
    assert len(kinds) == 4


@pytest.mark.parametrize(
    ("by_probability", "doubled", "is_jagged"),
    [(0.31, 0.1, True), (0.29, 0.1, False), (0.04, 0.6, True), (0.06, 0.6, False), (0.04, 0.4, False)],
)
def test_when_two_sides_by_probability_are_doubted(by_probability, doubled, is_jagged):
    assert bool(list(approximation_checks.jagged_caveats(by_probability, doubled))) == is_jagged


def lag_one(values):
    return values[1:] @ values[:-1] / (values @ values)


def test_neighbours_are_said_to_resemble_each_other_by_their_correlation(rng):
    said = []
    for n in [12, 13, 14, 16, 20] * 12:
        y, time = np.sin(np.arange(n) / 1.9) + 0.2 * rng.normal(size=n), np.arange(n)
        ranks = stats.rankdata(y)
        residuals = ranks - np.polyval(np.polyfit(time, ranks, 1), time)
        said.append(says(npl.kendall(time, y, method="normal"), "neighbouring"))
        assert said[-1] == (lag_one(residuals) > 2.5 / math.sqrt(n))
        drawn = npl.bootstrap(y, interval="percentile", resamples=20, seed=1)
        assert says(drawn, "Neighbouring") == (lag_one(ranks - ranks.mean()) > 3 / math.sqrt(n))
    assert 5 < sum(said) < 55


def test_time_may_repeat_a_value_or_come_in_any_order():
    wave = np.sin(np.arange(30) / 1.9)
    for x in (np.maximum(np.arange(30), 1), np.roll(np.arange(30), 1)):
        assert says(npl.kendall(x, wave, method="normal"), "neighbouring")


def test_one_side_ignores_the_rule_for_two():
    answer = npl.binomial_test(2, 12, 0.4, alternative="less", two_sided="distance")
    assert answer.pvalue == approx(stats.binom.cdf(2, 12, 0.4))


def test_the_monte_carlo_error_of_a_p_by_distance():
    answer = npl.mann_whitney(X, Y, method="monte-carlo", two_sided="distance", **FEW_DRAWS)
    assert answer.standard_error == approx(stats.bernoulli.std(answer.pvalue) / math.sqrt(99))


def test_the_least_seed_and_the_fewest_resamples():
    assert npl.sign_test(X, Y, method="monte-carlo", seed=0, resamples=1).quantities["resamples"] == 1


def test_auto_keeps_whichever_of_resamples_and_seed_is_given():
    assert npl.lilliefors(X, seed=5).quantities["seed"] == 5
    drawn = npl.lilliefors(X, resamples=99).quantities
    assert (drawn["resamples"], drawn["seed"]) == (99, 0)
    assert len({npl.lilliefors(X, method="monte-carlo", resamples=9).quantities["seed"] for _ in range(3)}) > 1


def test_exact_out_of_reach_names_what_to_use_instead():
    with pytest.raises(npl.LimitError, match='Use method="normal" or method="monte-carlo"'):
        npl.spearman(range(99), np.arange(99) * 7 % 99, method="exact")


def test_a_tail_with_nothing_opposite_adds_nothing():
    worked = npl.binomial_test(9, 10, 0.2, two_sided="distance").steps[2].worked
    assert " + 0 = " in worked


@pytest.mark.parametrize(
    ("y", "statistic", "paired"),
    [
        ([1, 6, 3], "median", False),
        ([1, 6, 3, 20], "median", False),
        ([1, 6, 3, 20], lambda x, y: x.max() - y.min(), False),
        ([1, 6, 3, 20], "median", True),
        ([1, 6, 3, 20], np.max, True),
    ],
)
def test_a_permutation_test_by_distance_measures_from_the_mean_of_every_arrangement(y, statistic, paired):
    x, y = np.array([5, 7, 2, 30]), np.array(y)
    answer = npl.permutation_test(x, y, statistic, paired, two_sided="distance")
    centre, pooled = np.median if statistic == "median" else statistic, np.append(x, y)
    if paired:
        every = [centre(signs * (x - y)) for signs in product((1, -1), repeat=4)]
    else:
        splits = [(pooled[list(places)], np.delete(pooled, places)) for places in combinations(range(len(pooled)), 4)]
        every = [centre(a) - centre(b) if statistic == "median" else statistic(a, b) for a, b in splits]
    distances = np.abs(every - np.mean(every))
    assert answer.null_mean == approx(np.mean(every)) and answer.pvalue == approx(np.mean(distances >= distances[0]))


def test_rounding_noise_is_not_shown_as_a_statistic():
    assert npl.permutation_test([0.1, 0.2, 0.4], [0.3, 0.3, 0.1, 0.2, 0.2, 0.3]).statistic == 0
    assert npl.permutation_test([1e-20, 5e-20], [0, 2e-20]).statistic == approx(2e-20, rel=1e-9, abs=0)
    assert npl.permutation_test([1e20, 5e20], [0, 2e20], "t").statistic == approx(2 / math.sqrt(5))


def test_a_statistic_with_no_sign_is_doubted_only_for_two_sides():
    def distance(x, y):
        return abs(x.mean() - y.mean())

    assert says(npl.permutation_test(X, Y, distance), "are swapped")
    assert not says(npl.permutation_test(X, Y, distance, alternative="greater"), "are swapped")
    assert not says(npl.permutation_test(X, Y, distance, paired=True), "are swapped")
    assert not says(npl.permutation_test([0.5, 0.2], [0.1, 0.3], lambda x, y: x.mean() - y.mean()), "are swapped")


@pytest.mark.parametrize(
    ("cdf", "cause"),
    [(lambda v: v / 8, "between 0 and 1"), (lambda v: (v - 3) / 9, "between 0 and 1"), (lambda v: 1 / v, "falls")],
)
def test_a_function_that_is_no_cdf_is_refused(cdf, cause):
    with pytest.raises(npl.InputError, match=cause):
        npl.kolmogorov_smirnov(X, cdf=cdf)


def test_a_cdf_may_reach_0_and_1_and_be_flat():
    assert npl.kolmogorov_smirnov([-2, -1, 2, 3], stats.uniform).statistic == 0.5
    assert npl.kolmogorov_smirnov([2, 3], stats.uniform).statistic == 1


def test_a_discrete_cdf_is_noticed_in_untied_data():
    answer = npl.kolmogorov_smirnov([1, 2, 3, 4, 5, 6], stats.randint(1, 7))
    assert answer.statistic == approx(0) and says(answer, "discrete")


@pytest.mark.parametrize("ddof", [0, 1])
def test_a_fitted_normal_distribution_is_noticed_with_either_standard_deviation(ddof):
    mean, sd = np.mean(X), np.std(X, ddof=ddof)
    assert says(npl.kolmogorov_smirnov(X, stats.norm(mean, sd)), "lilliefors")
    # One standard deviation above the mean of x is at z = 1 here too.
    assert not says(npl.kolmogorov_smirnov(X, stats.norm(mean + np.std(X) / 2, np.std(X) / 2)), "lilliefors")


def test_sizes_that_differ_only_by_rounding_share_a_rank():
    x, y = np.array([[2, 10**6, 50, 7], [1, 10**6 + 1, 30, 7]]) / 7
    assert list(npl.signed_rank(x, y).quantities["ranks"]) == [1.5, 1.5, 3]


def test_a_test_median_is_read_and_shown_on_the_scale_of_the_data():
    x, y = dates(X), dates(Y)
    assert "median of x is 2020-01-04." in npl.sign_test(x, median=date(2020, 1, 4)).preamble[0]
    assert "x − y is 2 days." in npl.sign_test(x, y, median=pd.Timedelta(days=2)).preamble[0]
    assert "x − y is 0." in npl.sign_test(x, y).preamble[0]
    assert "median of x is 2 days." in npl.sign_test(x - y, median=pd.Timedelta(days=2)).preamble[0]
    assert "median of x is 3." in npl.sign_test(X, median=3.0).preamble[0]


def test_three_ordered_categories_are_cut_at_their_median():
    ratings = pd.Categorical(["low", "high", "mid", "high", "low"], ["low", "mid", "high"], ordered=True)
    assert npl.runs_test(ratings).statistic == 3
    with pytest.raises(npl.InputError, match="no value above its median"):
        npl.runs_test([1, 2, 3, 3, 3])


def test_the_picture_of_a_quantile_shades_where_its_interval_misses():
    # P(B ≤ 1) = 11/1024 is within 0.025 and P(B ≤ 2) is not, so the interval holds for B from 2 to 8.
    shown = npl.quantile_interval(range(10)).sketch.arguments
    assert (shown["low"], shown["high"]) == (2, 8)


def gaps_for_ones(sizes, ones, i, j):
    """With data of 0s and 1s, a gap in mean ranks is N/2 times the gap in proportions. Each gap's probability."""
    N, null = sum(sizes), Counter()
    for a, b in product(range(ones + 1), repeat=2):
        if a + b <= ones:
            ways = math.comb(sizes[i], a) * math.comb(sizes[j], b) * math.comb(N - sizes[i] - sizes[j], ones - a - b)
            null[round(N / 2 * (a / sizes[i] - b / sizes[j]), 9)] += ways / math.comb(N, ones)
    return +null


@pytest.mark.parametrize(("adjust", "alpha"), [("none", 0.3), ("none", 0.05), ("bonferroni", 0.15), ("none", 1e-4)])
@pytest.mark.parametrize("ones", [(2, 1, 0), (1, 0, 2), (0, 3, 0)])
@pytest.mark.parametrize("sign", [1, -1])
def test_dunn_with_heavy_ties_against_the_hypergeometric_distribution(sign, ones, adjust, alpha):
    sizes, c = (3, 12, 12), 1 if adjust == "none" else 3
    groups = [[sign] * k + [0] * (n - k) for n, k in zip(sizes, ones, strict=True)]
    answer = npl.dunn(*groups, adjust=adjust, alpha=alpha)
    for pair, (i, j) in zip(answer.pairs, combinations(range(3), 2), strict=True):
        # Turned so that our gap is positive.
        turn = sign * np.sign(pair.difference)
        null = {turn * gap: chance for gap, chance in gaps_for_ones(sizes, sum(ones), i, j).items()}
        p_of = {gap: min(1, 2 * sum(null[other] for other in null if other >= gap)) for gap in null}
        exact, normal = p_of[round(abs(pair.difference), 9)], 2 * stats.norm.sf(abs(pair.z))
        is_spoilt = exact > 1.5 * normal or (exact > 1.1 * normal and normal <= alpha / c < exact)
        assert pair.pvalue == approx(min(1, c * (exact if is_spoilt else normal)))
        assert pair.significant == (abs(pair.difference) > pair.threshold)
        if is_spoilt:
            assert pair.threshold == approx(min((gap for gap in null if p_of[gap] <= alpha / c), default=max(null)))


@pytest.mark.parametrize("n", [501, 502, 503])
def test_the_median_of_long_rows(n, rng):
    rows = rng.normal(size=(20, n))
    assert median(rows) == approx(np.median(rows, axis=1)) and median(rows[0]) == approx(np.median(rows[0]))


def test_what_a_statistic_may_be():
    assert npl.permutation_test(X, statistic=lambda x: np.array([x.sum()])).statistic == sum(X)
    assert npl.permutation_test(X, statistic=max).statistic == 9
    for statistic, cause in [
        ("mode", "Or give a function"),
        (np.sort, "not one number"),
        (lambda x, y, z: 0, "needs 3"),
    ]:
        with pytest.raises(npl.InputError, match=cause):
            npl.permutation_test(X, statistic=statistic)


@pytest.mark.parametrize("size", [1e-15, 1, 1e15])
def test_dependence_on_the_order_is_seen_in_any_unit(size):
    with pytest.raises(npl.InputError, match="order of the values"):
        npl.bootstrap(size * np.array(X), statistic=lambda x: x.mean() + x[0] / 1000)


def test_the_null_distribution_of_spearmans_shortcut():
    x, y = stats.rankdata([1, 1, 2, 3, 4]), stats.rankdata([2, 1, 4, 4, 3])
    shortcuts = np.array([1 - 6 * np.sum((x - order) ** 2) / 120 for order in permutations(y)])
    answer = npl.spearman(x, y, tie_correction=False, alternative="greater")
    assert answer.pvalue == approx(np.mean(shortcuts >= shortcuts[0])) and answer.null.support == approx(
        np.unique(shortcuts)
    )


def test_skewness_is_blamed_only_for_a_small_p_and_zeros_count_for_neither_side():
    skewed = [*range(-11, 0), *range(20, 33)]
    assert says(npl.signed_rank([*skewed, 0, 0]), "13 lie above and 11 below")
    assert not says(npl.signed_rank([-2, -1, 3, 4]), "lie above")


def test_dropping_the_median_cannot_empty_y():
    with pytest.raises(npl.InputError, match="leave y empty"):
        npl.siegel_tukey([1, 3], [2], drop_median=True)


@pytest.mark.parametrize(("total", "tied", "is_many"), [(9, 2, True), (20, 2, False), (21, 2, False), (29, 3, True)])
def test_watsons_approximation_is_doubted_when_over_a_tenth_of_the_values_tie(total, tied, is_many):
    values = 10 * np.maximum(np.arange(total), tied - 1)
    assert says(npl.watson_u2(values[:4], values[4:], method="asymptotic"), "have many") == is_many


def test_the_quantile_interval_recipe_where_a_tail_is_just_allowed():
    # With 5 values, P(B ≤ 1) = 6/32, which is half of 1 − 0.625.
    assert pasted("quantile_interval")(X, confidence=0.625) == (5, 4, 7)
    assert pasted("quantile_interval")(X, confidence=0.63) == (5, 2, 9)


def test_the_runs_test_recipe_cuts_three_values_at_their_median():
    assert pasted("runs_test")([1, 2, 1, 3, 2, 3]) == 2


def test_a_quantile_test_by_distance_takes_the_count_nearest_the_mean():
    # B could be from 0 to 3. Its mean is 0.6, but its likeliest value is 0.
    x = [1, 1, 1, 5, 6, 7]
    assert npl.quantile_test(x, 1, 0.1, two_sided="distance").statistic == 1
    assert npl.quantile_test(x, 1, 0.1, two_sided="probability").statistic == 0


def test_two_sides_by_probability_may_take_away_from_a_tail():
    answer = npl.mann_whitney([1, 1, 2, 2, 2], [1, 1, 1, 1, 3, 3, 4], two_sided="probability")
    assert answer.pvalue < min(answer.quantities["p_less"], answer.quantities["p_greater"])
    assert any(re.search(r"p = [\d.]+ - [\d.]+ = ", step.worked) for step in answer.steps)
    assert says(answer, "jagged") == (answer.pvalue < 0.05)


@pytest.mark.parametrize("unit", [1e-9, 0.1, 1e9])
def test_the_bootstrap_is_the_same_in_any_unit(unit):
    whole, scaled = (npl.bootstrap(k * np.array([*X, *Y]), statistic="mean", **FEW_DRAWS) for k in (1, unit))
    assert scaled.quantities["levels"] == approx(whole.quantities["levels"])


def test_the_limit_for_tied_data_shows_its_shift():
    x, y = np.arange(60_000) % 120, np.arange(60_500) % 121
    answer = npl.kolmogorov_smirnov(x, y)
    (step,) = (step for step in answer.steps if "λ" in step.why)
    shift = re.search(r"That includes ([\d.]+),", step.why)[1]
    assert answer.method == "shifted" and f" + {shift}," in step.formula
    assert stats.kstwobign.sf(answer.statistic * math.sqrt(60_000 * 60_500 / 120_500) + float(shift)) == approx(
        answer.pvalue, rel=0.01
    )


def test_a_constant_sample_is_not_taken_for_one_that_was_fitted():
    assert not says(npl.kolmogorov_smirnov([1, 1, 1], stats.norm), "lilliefors")


@pytest.mark.parametrize(("hits", "words"), [(0, "None of them"), (9, "Only 9 of them"), (10, None)])
def test_few_draws_in_the_tail_are_owned_up_to(hits, words):
    null = MonteCarlo.from_draws(np.arange(100.0), 0, "")
    first, *others = approximation_checks.monte_carlo_notes(
        null, SimpleNamespace(drawn="permutations"), "", 100 - hits, True
    )
    assert first.endswith("100 random permutations, drawn with a fixed seed.")
    assert [note.partition(" went")[0] for note in others] == ([words] if words else [])


@pytest.mark.parametrize(
    ("pvalue", "hits", "draws", "has_exact", "words"),
    [
        # Under 10 draws in the tail show only that p is small. Here they give 0.0005.
        (0.0007, 4, 9999, True, "cannot be trusted this far"),
        (0.0008, 4, 9999, True, "is poor"),
        (0.0002, 9, 99_999, True, "is poor"),
        (0.0001, 10, 99_999, True, None),
        # Without an exact null, p is doubted only beyond 3 √(2 × 0.02/99) = 0.0603 from the 0.02 that was drawn.
        (0.08, 1, 99, False, None),
        (0.081, 1, 99, False, "is poor"),
        (0.08, 1, 99, True, "is poor"),
    ],
)
def test_an_approximation_is_held_against_monte_carlo_only_as_far_as_that_can_show(
    pvalue, hits, draws, has_exact, words, monkeypatch
):
    null = MonteCarlo.from_draws(np.arange(float(draws)), 0, "")
    monkeypatch.setattr(approximation_checks, "safest", lambda *_: ChosenNull("monte-carlo", null))
    model, statistic = SimpleNamespace(has_exact=has_exact, size=20), draws - hits
    notes = approximation_checks.approximation_warnings(
        "normal", pvalue, model, ("normal", None), statistic, lambda null: null.at_least(statistic)
    )
    assert [words in note for note in notes] == ([True] if words else [])


def test_ties_are_mentioned_where_the_approximation_happens_to_be_near():
    x, y = [0] * 22 + [1] * 3, [0] * 23 + [1] * 2
    assert says(npl.mann_whitney(x, y, method="normal", alternative="less"), "this time it is near")
    assert not npl.mann_whitney(np.arange(25) * 7 % 25, np.arange(25) * 7 % 25 + 0.5, method="normal").notes


@pytest.mark.parametrize(("adjust", "c"), [("none", 1), ("bonferroni", 3)])
def test_dunn_mends_a_slightly_small_p_only_where_it_decides(adjust, c):
    sizes, ones, slight = (6, 12, 12), (4, 2, 4), 0
    groups = [[1] * k + [0] * (n - k) for n, k in zip(sizes, ones, strict=True)]
    plain = npl.dunn(*groups, method="normal")
    for place, (i, j) in enumerate(combinations(range(3), 2)):
        pair, null = plain.pairs[place], gaps_for_ones(sizes, sum(ones), i, j)
        exact = 2 * sum(chance for gap, chance in null.items() if gap / pair.difference > 0.999)
        normal = 2 * stats.norm.sf(abs(pair.z))
        if 1.1 * normal < exact < min(1.5 * normal, 0.3):
            slight += 1
            for level, p in [(0.98 * normal, normal), (1.02 * normal, exact), (1.02 * exact, normal)]:
                assert npl.dunn(*groups, adjust=adjust, alpha=c * level).pairs[place].pvalue == approx(c * p)
    assert slight


def test_a_rare_value_in_the_middle_is_not_taken_for_an_extreme_one():
    answer = npl.mann_whitney([2], [1, 3] * 15, two_sided="probability")
    assert answer.pvalue == approx(1 / 31) and says(answer, "jagged")


def test_a_long_sample_is_said_to_meet_a_discrete_cdf_only_if_it_does():
    n = 10_001
    assert not says(npl.kolmogorov_smirnov((np.arange(n) + 0.5) / n, stats.uniform), "discrete")
    assert npl.kolmogorov_smirnov(np.arange(2 * n) // 2, stats.randint(0, n)).statistic == approx(0, abs=1e-9)


def test_kendall_tabulates_up_to_a_thousand_points():
    tables = [npl.kendall(range(n), range(n), method="normal").steps[0].table for n in (1000, 1001)]
    assert len(tables[0]) == 1000 and tables[1] is None
