"""What the panels put on their axes, and what the public pictures refuse."""

import subprocess
import sys

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib import plots
from nonparam_lib.plots import ecdfs, panels
from nonparam_lib.plots.answers import tail_panel
from nonparam_lib.plots.canvas import ORANGE
from nonparam_lib.plots.resampling import resampling_distribution, stacked_intervals


def axes_of(panel):
    axes = Figure().subplots()
    panel(axes)
    return axes


def is_orange(lines):
    return [to_hex(colour) == ORANGE for colour in lines.get_colors()]


@pytest.mark.parametrize(("tail", "orange"), [("greater", [3, 4]), ("less", [0, 1, 2, 3])])
def test_draws_of_a_few_values_are_bars_under_the_exact_probabilities(tail, orange):
    null = npl.sign_test([1] * 4).null
    axes = axes_of(resampling_distribution(null, np.array([2, 2, 3, 0, 2]), 3, "S", tail=tail))
    bars, rings = axes.collections[0], axes.lines[0]
    assert [top for _, (_, top) in bars.get_segments()] == approx([0.2, 0, 0.6, 0.2, 0])
    assert rings.get_ydata() == approx(np.array([1, 4, 6, 4, 1]) / 16)
    assert np.flatnonzero(is_orange(bars)).tolist() == orange


@pytest.mark.parametrize(("tail", "proportion"), [("greater", 0.4), ("less", 0.8)])
def test_the_orange_part_of_a_histogram_is_the_tail_with_the_observed_value(tail, proportion):
    null = npl.sign_test([1] * 100).null
    axes = axes_of(resampling_distribution(null, np.array([41, 50, 54, 55, 56]), 55, "S", tail=tail))
    blue, orange, outline = (patch.get_data().values for patch in axes.patches)
    assert (orange.sum(), blue.sum()) == approx((proportion, 1 - proportion))
    assert outline.sum() == approx(1)


def test_intervals_that_miss_are_orange_and_an_end_on_the_truth_is_a_hit():
    axes = axes_of(stacked_intervals(np.array([0, 1, 1.5, -3]), np.array([2, 4, 2, 0.5]), 1, "shift"))
    assert is_orange(axes.collections[0]) == [False, False, True, True]


def test_a_wide_table_pools_its_last_columns_and_an_empty_row_has_no_bar():
    axes = axes_of(panels.proportions_panel({"a": dict.fromkeys("pqrstuvw", 1), "b": {"q": 3}, "c": {"p": 0}}))
    widths = np.array([[bar.get_width() for bar in bars] for bars in axes.containers]).T
    assert widths == approx(np.array([[1 / 8] * 5 + [3 / 8], [0, 1, 0, 0, 0, 0], [0] * 6]))


def test_the_medians_are_of_all_the_blocks_though_few_are_drawn():
    axes = axes_of(panels.profiles_panel({"a": np.arange(201) ** 2, "b": np.ones(201)}, "score", medians=True))
    assert list(axes.lines[-1].get_ydata()) == [10_000, 1] and "60 of the blocks" in axes.get_title()


def test_an_ecdf_is_compared_with_the_fitted_normal_distribution():
    x = np.array([9.0, 1, 4, 4, 7, 12])
    own, fitted = axes_of(ecdfs.comparison_panel(npl.lilliefors(x).quantities, ["x", "H₀"], "value")).lines
    assert own.get_ydata() == approx(np.array([0, 1, 3, 4, 5, 6, 6]) / 6)
    assert fitted.get_ydata() == approx(stats.norm.cdf(np.sort(x), x.mean(), x.std(ddof=1)))


WRONG_RESULT = npl.sign_test([1, 2, 3])


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        *((name, [{}]) for name in ("dots", "scatter", "scatters", "ecdf", "circle", "profiles", "shares")),
        *((name, [WRONG_RESULT]) for name in ("largest_gap", "path", "cumulative", "runs_on_circle")),
        *((name, [[], []]) for name in ("pair_grid", "crossings", "fitted_lines")),
        ("signed_bars", [[]]),
        ("signed_bars", [[np.nan]]),
        ("replicates", [[]]),
        ("counts", [[], "T"]),
        ("counts", [[1, 2], "T", 1, "upper"]),
        ("lines", [[1, 2], {"a": [1, 2, 3]}]),
        ("scatter", [{"a": ([1, 2], [1])}]),
        ("profiles", [{"a": [1, 2], "b": [1]}]),
    ],
)
def test_bad_input_gets_a_clear_error(name, arguments):
    with pytest.raises(npl.InputError):
        getattr(plots, name)(*arguments)


@pytest.mark.slow
def test_matplotlib_is_loaded_only_for_a_picture():
    code = """
import sys, nonparam_lib as npl
result = npl.sign_test([1, 2, -3])
str(result), result.to_markdown(), result.to_latex(), result.steps[0].to_html()
assert "matplotlib" not in sys.modules
assert result.plot().png.startswith(b"\\x89PNG") and "<img" in result._repr_mimebundle_()["text/html"]
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("result", "shaded", "title"),
    [
        (npl.binomial_test(5, 6), [0, 1, 5, 6], "two tails"),
        # P(S = 0) = 0.118, P(S ≥ 4) = 0.070 and P(S ≥ 3) = 0.256.
        (npl.binomial_test(0, 6, 0.3), [0, 4, 5, 6], "p is twice the lower tail"),
        (npl.binomial_test(5, 6, alternative="greater"), [5, 6], "upper tail"),
    ],
)
def test_a_two_sided_test_shades_both_tails(result, shaded, title):
    axes = axes_of(tail_panel(result))
    corners = axes.collections[1].get_paths()[0].vertices[:, 0]
    assert sorted(set(np.round(corners))) == shaded and axes.get_title().endswith(title)
