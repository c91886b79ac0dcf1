"""The effect sizes of the sign and rank tests, their confidence intervals, and the caveats on both."""

from itertools import combinations, permutations, product

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

import nonparam_lib as npl
from nonparam_lib.methods.shared.superiority import Placements, ScoreInterval
from nonparam_lib.methods.siegel_tukey import outside_in

Z = stats.norm.isf(0.025)
TWO_SAMPLES = [npl.mann_whitney, npl.brunner_munzel, npl.fligner, npl.siegel_tukey, npl.jonckheere]
PAIRS = [npl.sign_test, npl.signed_rank, npl.page]


def wins(x, y):
    return (np.sign(np.subtract.outer(x, y)) + 1) / 2


def solved(estimate, variance, k):
    """The limits, by searching for where the score equation holds."""

    def lower(u):
        def excess(theta):
            return u - theta - Z * np.sqrt(theta * (variance / u + (u - theta) / k))

        on_root_scale = max(0, np.sqrt(u) - Z * np.sqrt(variance / (4 * u))) ** 2
        return min(optimize.brentq(excess, 0, u - 1e-9), on_root_scale)

    return np.array([lower(estimate) if estimate else 0, 1 - lower(1 - estimate) if estimate < 1 else 1])


def solved_for_pairs(table):
    m, n = table.shape
    return solved(table.mean(), table.mean(axis=1).var(ddof=1) / m + table.mean(axis=0).var(ddof=1) / n, min(m, n))


@pytest.fixture(params=[5, 1000], ids=["ratings", "untied"])
def draw(request, rng):
    return lambda *sizes: [rng.integers(request.param, size=size) for size in sizes]


@pytest.mark.parametrize(("successes", "n"), [(0, 10), (10, 10), (10, 20), (48, 100)])
def test_for_a_proportion_the_score_interval_is_wilsons(successes, n):
    p = successes / n
    limits = ScoreInterval(p, np.sqrt(p * (1 - p) / n), n, 0.9).limits
    assert limits == approx((0.9, *stats.binomtest(successes, n).proportion_ci(0.9, "wilson")), abs=1e-3)


def test_two_samples_against_every_pair(draw):
    x, y = draw(9, 14)
    limits = solved_for_pairs(wins(x, y))
    assert npl.mann_whitney(x, y).interval[1:] == approx(2 * limits - 1)
    assert npl.brunner_munzel(x, y, method="t").interval[1:] == approx(limits)
    assert npl.jonckheere(y, x).interval[1:] == approx(limits)
    centre = np.median([*x, *y])
    further, result = wins(abs(x - centre), abs(y - centre)), npl.fligner(x, y)
    assert (result.effect_size, *result.interval[1:]) == approx(
        2 * np.r_[further.mean(), solved_for_pairs(further)] - 1
    )


def test_siegel_tukey_averages_over_every_way_to_break_the_ties():
    x, y = [1, 2, 2, 5], [2, 3, 3, 4, 5]
    pooled, tables = np.array(x + y), []
    groups = [np.flatnonzero(pooled == value) for value in np.unique(pooled)]
    for orders in product(*map(permutations, groups)):
        turns = outside_in(9, "largest")[np.argsort(np.concatenate(orders))]
        tables.append(wins(-turns[:4], -turns[4:]))
    further, result = np.mean(tables, axis=0), npl.siegel_tukey(x, y)
    assert (result.effect_size, *result.interval[1:]) == approx(
        2 * np.r_[further.mean(), solved_for_pairs(further)] - 1
    )


@pytest.mark.parametrize("zeros", ["drop", "rank"])
def test_signed_ranks_against_leaving_each_out(zeros, draw):
    def proportion(d):
        ranks = stats.rankdata(abs(d))
        return ranks[d > 0].sum() / ranks[d != 0].sum()

    given = np.r_[np.subtract(*draw(12, 12)), 0, 0]
    d = given if zeros == "rank" else given[given != 0]
    without = [proportion(np.delete(d, i)) for i in range(len(d))]
    limits = solved(proportion(d), (len(d) - 1) * np.var(without), stats.rankdata(abs(d))[d != 0].sum() / len(d))
    assert npl.signed_rank(given, zeros=zeros).interval[1:] == approx(2 * limits - 1)


def test_jonckheere_against_every_pair(draw):
    groups, pairs = draw(4, 7, 5), list(combinations(range(3), 2))
    scores = [np.zeros(len(group)) for group in groups]
    for i, j in pairs:
        scores[j] += wins(groups[j], groups[i]).sum(axis=1)
        scores[i] += wins(groups[j], groups[i]).sum(axis=0)
    variance = sum(len(own) * own.var(ddof=1) for own in scores) / 83**2
    assert npl.jonckheere(*groups).interval[1:] == approx(solved(sum(map(sum, scores)) / 166, variance, 83 / 12))


def test_groups_of_one_still_add_to_the_width(rng):
    _, low, high = npl.jonckheere(*rng.normal(size=(100, 1)), method="normal").interval
    # Kendall's τ has variance 2(2n + 5)/(9n(n − 1)).
    assert high - low > Z * np.sqrt(410 / (900 * 99))


def test_pages_effect_is_the_mean_spearman_correlation(rng):
    table = rng.normal(size=(11, 4)) + np.arange(4) / 2
    each = np.array([stats.spearmanr(block, range(4)).statistic for block in table])
    result = npl.page(*table.T)
    assert result.effect_size == approx(each.mean()) and "ties" not in result.effect_name
    assert result.interval[1:] == approx(2 * solved((1 + each.mean()) / 2, each.var(ddof=1) / 44, 11) - 1)
    assert "not corrected for ties" in npl.page(*table.round().T).effect_name


def test_the_proportions_have_clopper_pearson_intervals():
    values = [1, 2, 3, 3, 3, 4, 5, 5, 6, 7]
    exact = {count: tuple(stats.binomtest(*count).proportion_ci(0.9)) for count in [(5, 7), (2, 10), (5, 10)]}
    assert npl.sign_test(values, median=3, confidence=0.9).interval == approx((0.9, *exact[5, 7]))
    below, at_or_below = npl.quantile_test(values, 3, confidence=0.9).effects
    assert (below.name, at_or_below.name) == ("proportion below 3", "proportion at or below 3")
    assert (below.estimate, *below.interval) == approx((0.2, 0.9, *exact[2, 10]))
    assert (at_or_below.estimate, *at_or_below.interval) == approx((0.5, 0.9, *exact[5, 10]))


@pytest.mark.parametrize("test", [npl.mann_whitney, npl.brunner_munzel, npl.fligner, npl.siegel_tukey, *PAIRS])
def test_an_interval_holds_its_estimate_mirrors_and_ignores_the_order_of_rows(test, draw):
    for x, y in [draw(7, 7), ([0] * 7, [0] * 6 + [1]), (range(7), range(20, 34, 2))]:
        result = test(x, y)
        (_, low, high), centre = result.interval, result.null_effect
        assert 2 * centre - 1 <= low <= result.effect_size <= high <= 1 and low < high
        assert test(y, x).interval[1:] == approx((2 * centre - high, 2 * centre - low))
        assert test(x[::-1], y[::-1]).interval == approx(result.interval)


@pytest.mark.parametrize("test", TWO_SAMPLES + PAIRS)
def test_the_confidence_level_is_checked_and_used(test, draw):
    x, y = draw(7, 7)
    assert np.ptp(test(x, y, confidence=0.8).interval[1:]) < np.ptp(test(x, y).interval[1:])
    with pytest.raises(npl.InputError, match="confidence"):
        test(x, y, confidence=95)


@pytest.mark.parametrize(("m", "n"), [(10, 10), (10, 40)])
def test_exact_coverage_for_events(m, n):
    """With values of 0 and 1, θ = ½ + (p − q)/2, and every outcome can be listed."""
    samples = [[[1] * count + [0] * (size - count) for count in range(size + 1)] for size in (m, n)]
    limits = np.array([[Placements.of(x, y).interval(0.95).limits for y in samples[1]] for x in samples[0]])
    for p, q in product([0.005, 0.03, 0.12, 0.25, 0.5, 0.8, 0.97], repeat=2):
        chances = np.outer(stats.binom.pmf(range(m + 1), m, p), stats.binom.pmf(range(n + 1), n, q))
        theta = 0.5 + (p - q) / 2
        assert chances[(limits[..., 1] <= theta) & (theta <= limits[..., 2])].sum() > 0.93


def test_a_constant_sample_does_not_make_the_interval_narrow():
    result = npl.brunner_munzel([0] * 10, [0] * 88 + [1] * 12)
    _, low, high = result.interval
    assert result.pvalue > 0.5 and low < 0.5 < high
    assert (result.quantities["low"], result.quantities["high"]) == (low, high)


WIDE, NARROW = stats.norm.ppf(np.arange(1, 11) / 11) * 10, stats.norm.ppf(np.arange(1, 61) / 61)
SKEWED = stats.expon.ppf(np.arange(1, 61) / 61) - np.log(2)
COARSE = np.repeat([1, 3, 4], [30, 21, 49]), np.repeat([2, 3, 4, 5], [5, 46, 19, 30])
CAVEATS = [
    ("only 3 values", lambda: npl.brunner_munzel([5, 9, 14], NARROW[::2])),
    ("the smaller sample, y,", lambda: npl.mann_whitney(NARROW, WIDE + 6.5)),
    ("x looks more spread out", lambda: npl.hodges_lehmann(WIDE, NARROW)),
    ("y looks more spread out", lambda: npl.hodges_lehmann(NARROW, WIDE)),
    ("centre is estimated", lambda: npl.siegel_tukey(WIDE / 100, NARROW)),
    ("centre is estimated", lambda: npl.fligner(NARROW, WIDE / 100)),
    ("combined median could well be 4", lambda: npl.fligner(*COARSE)),
    ("skewed differently", lambda: npl.siegel_tukey(SKEWED, -SKEWED)),
    ("combined median could well be", lambda: npl.fligner(SKEWED, -SKEWED)),
    ("only 2 non-zero differences", lambda: npl.signed_rank([0] * 18 + [1, 2])),
    ("single value", lambda: npl.hodges_lehmann([3] * 20 + [4], [3] * 20)),
    ("single value", lambda: npl.quantile_interval([3] * 20 + [4])),
]


@pytest.mark.parametrize(("words", "call"), CAVEATS)
def test_a_sentence_carries_its_caveat(words, call):
    assert words in call().sentence().partition("however")[2]


@pytest.mark.parametrize("method", [npl.mann_whitney, npl.brunner_munzel, npl.hodges_lehmann])
def test_a_pure_shift_has_no_caveat(method):
    options = {"method": "t"} if method is npl.brunner_munzel else {}
    assert "spread" not in method(WIDE / 10 + 0.55, NARROW, **options).sentence()


@pytest.mark.parametrize("test", [npl.siegel_tukey, npl.fligner])
def test_a_plain_difference_in_spread_has_no_caveat(test):
    result = test(2 * NARROW, NARROW)
    assert result.interval[1] > 0 and "however" not in result.sentence()


def test_no_direction_is_taken_from_a_tail_that_the_estimate_contradicts():
    result = npl.mann_whitney([-1, 1], [0] * 1000 + [-1] * 4 + [1])
    assert result.effect_size > 0 and result.quantities["p_less"] < 0.025
    assert "x tends to be" not in result.sentence()


@pytest.mark.parametrize(
    ("values", "value", "q", "leans"),
    [([3] * 12, 3, 0.5, False), (range(1, 11), 3.1, 0.25, False), (range(1, 11), 3.9, 0.25, True)],
)
def test_a_quantile_leans_only_the_way_that_the_sample_quantile_does(values, value, q, leans):
    assert (np.quantile(values, q) < value) == leans
    assert ("other way" in npl.quantile_test(values, value, q, alternative="greater").sentence()) == leans


def rated(codes):
    return pd.Categorical.from_codes(codes, ["poor", "fair", "go{o}d"], ordered=True)


DAYS = np.datetime64("2024-03-01") + np.arange(9)
DESCRIPTIONS = [
    (lambda: npl.mann_whitney([5, 6, 7], [1, 2]), "medians of 6 for x (n = 3) and 1.5 for y (n = 2) ["),
    (lambda: npl.mann_whitney([0, 0, 1], [0, 0]), "and mean ranks of 3.33 and 2.50"),
    (lambda: npl.sign_test([5, 1, 9], [2, 1, 1]), "median difference of 3 (x higher in 2, lower in 0 and equal in 1)"),
    (lambda: npl.sign_test(rated([2, 2, 1]), rated([0, 1, 0])), "“go{o}d” for x and “poor” for y in 3 pairs (x higher"),
    (lambda: npl.signed_rank([5, 1, 9], median=2), "a sample median of 5 (n = 3: 2 above 2 and 1 below)"),
    (lambda: npl.sign_test([5, 1, 9], median=1.99999999999999), "differs from 1.99999999999999"),
    (lambda: npl.fligner([1, 3, 5, 7, 9], [4, 5, 6]), "5 for x (quartiles 3 and 7, n = 5)"),
    (lambda: npl.siegel_tukey(DAYS[:3], DAYS[6:]), "these (2024-03-02 and 2024-03-08)"),
    (lambda: npl.quantile_test(range(9), 5, 0.99995), "the 0.99995 quantile"),
    (lambda: npl.quantile_test(rated([0, 1, 2]), "go{o}d"), "proportion at or below go{o}d 1.00"),
    (lambda: npl.quantile_interval(DAYS), "interval 2024-03-02 to 2024-03-08, from 9 values"),
]


@pytest.mark.parametrize(("call", "words"), DESCRIPTIONS)
def test_a_sentence_describes_the_data_as_they_were_given(call, words):
    assert words in call().sentence()
