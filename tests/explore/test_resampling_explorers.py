"""The explorers and pictures of lessons 15 to 18: what they draw, and the answers that the lessons promise."""

import re
from itertools import combinations

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib import datasets, explore, plots
from nonparam_lib.plots import ecdfs
from nonparam_lib.simulation.coverage import TARGETS, bootstrap_coverage
from nonparam_lib.simulation.populations import draw


def drawn(panel):
    axes = Figure().subplots()
    panel(axes)
    return axes


def every_deal(pooled, centre):
    is_x = np.array([np.isin(range(15), xs) for xs in combinations(range(15), 10)])
    rows = np.tile(pooled, (len(is_x), 1))
    return centre(rows[is_x].reshape(-1, 10), axis=1) - centre(rows[~is_x].reshape(-1, 5), axis=1)


@pytest.mark.slow
@pytest.mark.parametrize(("top_term", "top_early"), [(1.91, 1.21), (10, 1.21), (1.91, 10)])
def test_deals_close_in_on_the_listed_chance(top_term, top_early):
    early, term = map(np.sort, datasets.load("membranes").values())
    pooled, explorer = np.array([*term[:-1], top_term, *early[:-1], top_early]), explore.deals()
    for name, values, centre in [
        ("mean", pooled, np.mean),
        ("median", pooled, np.median),
        ("ranks", stats.rankdata(pooled), np.mean),
    ]:
        scores = every_deal(values, centre)
        chance = np.mean(scores >= scores[0] - 1e-9)
        explorer.set(statistic=name, top_term=top_term, top_early=top_early, count=10_000)
        assert explorer.view.headline.endswith(f"exact chance {chance:.4f}")
        assert explorer.view.facts["(b + 1)/(B + 1)"] == approx(chance, abs=4 * np.sqrt(chance * (1 - chance) / 1e4))


def test_the_deal_that_is_drawn_is_the_one_that_is_scored():
    explorer = explore.deals()
    explorer.set(count=7)
    values, heights = np.concatenate([line.get_xydata() for line in drawn(explorer.view.panels[0]).lines]).T
    gap = values[heights > 0.5].mean() - values[heights < 0.5].mean()
    assert float(explorer.view.table["T"][0]) == approx(gap, abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("statistic", "function"), [("mean", np.mean), ("median", np.median), ("maximum", np.max)])
def test_the_resample_that_is_drawn_is_the_one_that_is_scored(statistic, function):
    explorer, hours = explore.resamples(), datasets.load("cooling")["hours"]
    for count in (1, 12, 9000):
        explorer.set(statistic=statistic, count=count)
        resample = hours[drawn(explorer.view.panels[0]).lines[0].get_ydata()]
        assert len(resample) == 12
        assert float(explorer.view.table["T*"][0]) == approx(function(resample), abs=1e-4)


@pytest.mark.parametrize(
    ("q", "level", "n"), [(0.5, 99, 66), (0.9, 95, 66), (0.1, 95, 66), (0.94, 95, 66), (0.5, 95, 6)]
)
def test_quantiles_gives_the_interval_that_scipy_does(q, level, n):
    explorer = explore.quantiles()
    explorer.set(q=q, level=level, n=n)
    theirs = stats.quantile_test(datasets.load("newcomb")["time"][:n], p=q).confidence_interval(level / 100)
    assert list(explorer.view.table["value"]) == list(theirs)
    assert "too few" not in explorer.still()


def test_quantiles_says_when_the_values_are_too_few():
    explorer = explore.quantiles()
    for setting in ({"q": 0.95, "n": 66}, {"q": 0.5, "n": 5}):
        explorer.set(**setting)
        assert "too few" in explorer.still()


@pytest.mark.parametrize(
    "x", [[12, 16, 20, 14, 18, 32, 36, 40], [12, 16, 20, 14, 18, 21, 36, 40], [22, 22, 22, 22, 22, 22, 22, 26], [60]]
)
def test_the_path_lands_on_a_cross_just_when_the_test_rejects(x):
    explorer = explore.gaps()
    explorer.set(x=" ".join(map(str, x)))
    _, _, crosses, path = (line.get_xydata().round(9).tolist() for line in drawn(explorer.view.panels[1]).lines)
    p = float(re.search(r"p = ([\d.]+)", explorer.view.headline)[1])
    assert any(point in crosses for point in path) == (p <= 0.05)


@pytest.mark.parametrize(
    ("x", "other", "alternative", "bar"),
    [
        ([12, 15, 21], [18, 26, 30, 37], "two-sided", [[21, 0.25], [21, 1]]),
        ([1, 2, 9], [3, 4], "greater", [[4, 1], [4, 2 / 3]]),
        ([1, 2, 7], lambda v: v / 10, "two-sided", [[2, 0.2], [2, 2 / 3]]),
        ([8, 9, 9.5], lambda v: v / 10, "two-sided", [[8, 0.8], [8, 0]]),
    ],
)
def test_the_bar_spans_the_gap_found_by_hand(x, other, alternative, bar):
    result = npl.kolmogorov_smirnov(x, other, alternative=alternative)
    assert drawn(ecdfs.distance_panel(result, ("x", "y"), "value")).lines[-1].get_xydata() == approx(np.array(bar))


@pytest.mark.parametrize(("make", "box"), [(explore.gaps, "x"), (explore.resamples, "x")])
def test_bad_and_odd_data_are_answered_in_place(make, box):
    explorer = make()
    first = explorer.view
    for text in ["", "abc", "1 NA 3", "1e400", "1 " * 21]:
        explorer.set(**{box: text})
        assert explorer.message and explorer.view is first, text
    for text in ["0 0 0", "1e-300 2e-300", "-1e14 1e14 3", "7 " * 20]:
        explorer.set(**{box: text} | ({"count": 200} if "count" in explorer.controls else {}))
        assert not explorer.message and "nan" not in f"{explorer.view.headline} {explorer.view.facts}", text


def test_pictures_refuse_what_they_cannot_draw():
    for call in [
        lambda: plots.ecdf({"none": []}),
        lambda: plots.replicates([]),
        lambda: plots.largest_gap(npl.sign_test([1, 2, 3])),
        lambda: plots.path(npl.kolmogorov_smirnov([0.1, 0.5], cdf=lambda v: v)),
        lambda: plots.path(npl.kolmogorov_smirnov(range(61), range(5))),
    ]:
        with pytest.raises(npl.InputError):
            call()


@pytest.mark.parametrize("name", TARGETS)
def test_each_truth_is_that_of_a_huge_sample(name):
    target = TARGETS[name]
    values = draw(target.population, npl.Chance(1), (100_000, 5), dependence=target.dependence)
    function = {"mean": np.mean, "median": np.median, "sd": np.std}[target.statistic]
    assert function(values) == approx(target.truth, abs=0.02)


def test_coverage_of_a_normal_mean_is_what_students_t_predicts():
    """The percentile interval is close to ± 1.96 standard errors, with divisor n."""
    found = bootstrap_coverage(TARGETS["mean, normal"], 6, "percentile", 600, seed=1)
    assert found.share == approx(1 - 2 * stats.t.sf(1.96 * np.sqrt(5 / 6), 5), abs=3 * found.error)
