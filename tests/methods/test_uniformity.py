"""The Rayleigh and Kuiper tests, against brute force, closed forms and simulation."""

import itertools
import math
import re

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from pytest import approx
from scipy import integrate, stats
from scipy.special import i0e
from test_working import equalities

import nonparam_lib as npl
from nonparam_lib import explore
from nonparam_lib.analysis import Analysis
from nonparam_lib.core.messages import Caveat
from nonparam_lib.course.cli.analysing import run_command

BOTH = pytest.mark.parametrize("test", [npl.rayleigh, npl.kuiper])
TWENTY = [6.41, 336.93, 321.79, 327.93, 152.39, 357.75, 320.97, 197.46, 136.09, 18.42, 356.66, 108.47, 6.88, 192.01]
TWENTY += [62.79, 351.04, 37.07, 218.89, 277.94, 330.07]
# R and V by their definitions, each with its p-value from 2,000,000 uniform samples.
SIMULATED = [
    ([192.57, 135.77, 134.69, 139.6], (0.9134693435668558, 0.0204055), (0.8392222222222223, 0.0167435)),
    (
        [28.56, 59.3, 163.18, 126.4, 119.07, 0.68, 127.17, 96.58],
        (0.6401843810903209, 0.0319415),
        (0.5486111111111112, 0.070582),
    ),
    (TWENTY, (0.34680270775624833, 0.088659), (0.3904166666666667, 0.029888)),
]


def caveats(result):
    return " ".join(note.clause for note in result.notes if isinstance(note, Caveat))


def by_definition(test, turns):
    if test is npl.rayleigh:
        return np.abs(np.exp(2j * np.pi * turns).mean(axis=-1))
    n, ordered = turns.shape[-1], np.sort(turns)
    return (np.arange(1, n + 1) / n - ordered).max(axis=-1) + (ordered - np.arange(n) / n).max(axis=-1)


@pytest.mark.parametrize(("x", "rayleigh", "kuiper"), SIMULATED)
def test_small_samples_agree_with_simulation(x, rayleigh, kuiper):
    for test, (statistic, p) in ((npl.rayleigh, rayleigh), (npl.kuiper, kuiper)):
        result = test(x)
        assert (result.statistic, result.method) == (approx(statistic, abs=1e-12), "exact")
        assert result.pvalue == approx(p, abs=4 * math.sqrt(p / 2e6))


@BOTH
@pytest.mark.parametrize(("n", "points"), [(7, 3), (6, 4), (5, 7), (5, 8), (4, 12), (3, 36)])
def test_grouped_nulls_match_brute_force(test, n, points):
    every = np.array(list(itertools.product(range(points), repeat=n))) / points
    values = by_definition(test, every)
    for row in every[np.random.default_rng(n).integers(len(every), size=6)]:
        result, own = test(row * 360 + 7.3, points=points), by_definition(test, row)
        assert result.statistic == approx(own, abs=1e-12)
        assert result.null.tails(result.statistic) == approx(
            (np.mean(values <= own + 1e-9), np.mean(values >= own - 1e-9))
        )
    assert result.null.support @ result.null.probabilities == approx(values.mean())
    rare = [value for value in np.unique(values.round(9)) if np.mean(values >= value - 1e-8) <= 0.05]
    assert result.null.critical_values(0.05, "greater").upper == approx(rare[0])


def test_three_unit_steps_by_geometry():
    def beyond(r):
        def third_step(half_turn):
            two = 2 * math.cos(half_turn)
            return math.acos(np.clip((r * r - two * two - 1) / (2 * two), -1, 1)) / math.pi

        corners = [math.acos(min(1, abs(r + side) / 2)) for side in (-1, 1)]
        return integrate.quad(third_step, 0, math.pi / 2, points=corners, epsabs=1e-14)[0] * 2 / math.pi

    null = npl.rayleigh([1.234, 50.1, 200.7]).null
    for r in (0.3, 1.5, 2.9, 2.9999, 2.999999):
        assert null.at_least(r / 3) == approx(beyond(r), rel=1e-5)


@pytest.mark.parametrize("n", [4, 9, 10, 99, 100, 5000])
def test_a_walk_ends_within_one_step_of_its_start_with_probability_one_in_n_plus_one(n):
    assert npl.rayleigh(np.sqrt(np.arange(n))).null.at_most(1 / n) == approx(1 / (n + 1), rel=1e-3)


@pytest.mark.parametrize(("n", "kappa"), [(12, 30), (60, 3), (150, 1.2)])
def test_far_tails_agree_with_importance_sampling(n, kappa):
    """Against uniform samples, von Mises ones about a uniform mean have the weight I₀(κ)ⁿ / I₀(κnR)."""
    turns = np.random.default_rng(n).vonmises(0, kappa, (2000, n)) / math.tau % 1
    R = by_definition(npl.rayleigh, turns)
    weights = np.exp(n * (math.log(i0e(kappa)) + kappa) - np.log(i0e(kappa * n * R)) - kappa * n * R)
    result = npl.rayleigh(turns[np.argsort(R)[1000]], 1)
    assert result.pvalue < 1e-8
    assert result.pvalue == approx(np.mean(weights * (result.statistic <= R)), rel=0.2, abs=0)


def test_kuipers_far_tail():
    close = 3 * np.sqrt(np.arange(30))
    assert npl.kuiper(close / 2).pvalue == approx(30 * (close[-1] / 720) ** 29, rel=1e-9, abs=0)
    # One point has all 100, or all but one of them.
    assert npl.kuiper([0] * 99 + [45]).pvalue == approx(8 * (1 + 100 * 7) / 8.0**100, rel=1e-9, abs=0)
    null = npl.kuiper(np.sqrt(np.arange(200))).null
    assert null.at_least(math.sqrt(5 / 200) - 1e-9) == approx(null.at_least(math.sqrt(5 / 200) + 1e-9), rel=1e-5)


@BOTH
@pytest.mark.parametrize(("n", "points"), [(12, 4), (300, 4), (40, 8), (20, 16), (10, 36), (2000, 24), (300_000, 12)])
def test_grouping_does_not_inflate_the_size(test, n, points):
    counts = np.random.default_rng(n).multinomial(n, np.full(points, 1 / points), 20_000)
    if test is npl.rayleigh:
        values = np.abs(counts @ np.exp(2j * np.pi * np.arange(points) / points)) / n
    else:
        values = np.ptp((counts / n - 1 / points).cumsum(axis=1), axis=1) + 1 / points
    middling = np.argsort(values)[19_000]
    result = test(np.repeat(np.arange(points), counts[middling]), points)
    assert result.quantities["points"] == points
    assert result.pvalue == approx(np.mean(values >= values[middling] - 1e-12), rel=0.12)


@BOTH
@pytest.mark.parametrize("x", [TWENTY, [0, 45, 45, 90, 315, 0], [10, 10, 10], [0, 23, 23, 45, 68, 338, 0], [3, 3, 183]])
def test_origin_sense_and_unit_do_not_matter(test, x):
    first, x = test(x), np.array(x)
    for turn, sense, period in ((123.456, 1, 360), (-x[1], -1, math.tau), (400, -1, 24), (-x[0], 1, 365.25)):
        other = test((sense * (x + turn) * period / 360)[::-1], period)
        assert (*other, *other.interval) == approx((*first, *first.interval))
        apart = other.mean_direction * 360 / period - sense * (first.mean_direction + turn)
        assert (apart + 180) % 360 == approx(180)
        assert caveats(other) == caveats(first)


@pytest.mark.parametrize(
    ("x", "period", "points"),
    [
        (["N", "NNE", "E", "E"], 360, 16),
        ([22.5, 67.5, 67.5, 202.5, 292.5], 360, 8),
        ([0, 23, 45, 68, 68, 293], 360, 16),
        ([0, 0.79, 1.57, 1.57, 3.14, 5.5, 6.28], "radians", 8),
        (["1:00", "2:00", "23:00"], 360, 24),
        ([10, 10, 11, 12, 12, 12, 13], 360, 360),
        ([0, 0, 91, 91], 360, 360),
        ([350, 20], 360, 0),
        (TWENTY, 360, 0),
        (pd.Categorical(["c", "f", "c"], list("abcdefghijkl"), ordered=True), 360, 12),
    ],
)
def test_the_grouping_that_is_understood(x, period, points):
    result = npl.kuiper(x, period)
    assert result.quantities["points"] == points
    assert (f"k = {points} equally spaced points" in result.steps[0].why) == bool(points)


@BOTH
def test_concentrated_values_are_not_explained_away_by_grouping(test):
    for x in ([10] * 5, [10] * 9 + [100], [90, 90, 91, 90]):
        assert test(x).pvalue < 0.01
    assert "finer recording would make p smaller" in caveats(test([10] * 3))
    stated = test([10] * 3, points=36)
    assert stated.pvalue == approx(1 / 36**2) and not caveats(stated)
    assert "all the values are equal" in caveats(test([10] * 3, points=0))


def test_two_opposite_modes():
    blind, seeing = npl.rayleigh([0, 180] * 10), npl.kuiper([0, 180] * 10)
    assert (blind.statistic, blind.pvalue, blind.mean_direction) == (0, 1, None)
    assert "no mean direction" in blind.sentence() and "two opposite modes" in caveats(blind)
    assert seeing.pvalue < 0.01
    assert not caveats(npl.rayleigh(range(0, 360, 10))) and "opposite" in str(npl.rayleigh(range(0, 360, 10)).notes)


@BOTH
def test_the_lengths_of_the_months_are_not_passed_off_as_a_season(test):
    days = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
    result = test(np.repeat(np.arange(12), 600 * days), 12, method="asymptotic")
    assert result.rejects() and "unequal lengths" in caveats(result)
    assert not caveats(test(np.repeat(np.arange(12), 10 * days + 20 * np.arange(12)), 12))


def test_uneven_rounding_gets_a_caveat():
    heaped = [*range(0, 360, 45)] * 40 + [*range(1, 360, 9)]
    assert npl.kuiper(heaped).rejects() and "rounding" in caveats(npl.kuiper(heaped))
    assert not npl.rayleigh(heaped).rejects()


@BOTH
def test_the_mean_direction_and_its_interval(test):
    result = test(["23:00", "23:30", "0:10", "0:40", "1:10", "23:50", "0:05", "22:55"])
    hours = result.quantities["x"]
    assert result.mean_direction == approx(stats.circmean(hours, 24))
    level, low, high = result.quantities["mean_direction_interval"]
    # So concentrated a sample is all but on a line.
    on_a_line = stats.ttest_1samp((hours + 12) % 24, 0).confidence_interval(level)
    assert (low - 12, high + 12) == approx(on_a_line, abs=0.01)
    assert re.search(r"time of day of 23:55 \(95% confidence interval 23:1[56] to 00:3[45]; n = 8\)", result.sentence())


@BOTH
def test_the_working_and_the_recipe(test):
    cell = {}
    exec(npl.recipe(test), cell)
    for x in (TWENTY, [0, 45, 45, 90, 315, 0, 0, 45]):
        result = test(x)
        sides = [pair for step in result.steps for line in step.worked.splitlines() for pair in equalities(line)]
        assert len(sides) >= 6 and all(left == approx(right, rel=5e-4, abs=2e-4) for left, right in sides)
        assert np.ravel(cell["recipe"](x))[0] == approx(result.statistic)


@BOTH
def test_bad_grouping_and_limits(test):
    for points in (2, -8, 7.5, "eight", True, 10**6):
        with pytest.raises(npl.InputError, match=r"^points=.* must be a whole number"):
            test([0, 90], points=points)
    with pytest.raises(npl.InputError, match="do not lie on 8 equally spaced points"):
        test(TWENTY, points=8)
    with pytest.raises(npl.LimitError, match="stated limit"):
        test(np.arange(200_000) % 30, 120, points=120, method="exact")


# Two uniform angles lie within θ of each other with probability θ/180°, and have R = cos(θ/2). Here θ is 30°.
R, P = math.cos(math.radians(15)), 30 / 180
BEARINGS, TIMES = "bearing\n350\n20\n", "day,woke\nMon,23:30\nTue,01:30\n"


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (BEARINGS, []),
        (TIMES, []),
        ("day\n12\n1\n", ["--period", "12"]),
        ("month\nDec\nJan\n", []),
        ("to\n350\nNA\n20\n", ["--missing", "drop", "--points", "36"]),
    ],
)
def test_the_command_line(text, flags):
    run = CliRunner().invoke(run_command(), ["rayleigh", "-", *flags], input=text, catch_exceptions=False)
    assert f"R = {R:.4f}" in run.output and "Rayleigh test" in run.output


@pytest.mark.parametrize("text", [BEARINGS, TIMES])
def test_the_code_in_a_report_gives_the_same_answer(text):
    *setup, call = Analysis(npl.parse_table(text), "kuiper").code(f"parse_table({text!r})").splitlines()
    names = {"npl": npl}
    exec("\n".join(setup), names)
    assert tuple(eval(call, names)) == approx((11 / 12, P))


@pytest.mark.slow
def test_the_chooser_and_the_workbench():
    chooser = explore.which_test()
    chooser.set(design="one", scale="circle")
    assert chooser.view.headline == "Rayleigh test"
    with pytest.raises(npl.InputError, match="for one sample or for two separate groups"):
        npl.catalogue.suggest("pairs", "centre", "circle")
    bench = explore.own_data()
    bench.source.paste.value = TIMES
    bench.design["design"].value = "one"
    assert not bench.parts["problem"].value and "Rayleigh test" in bench.parts["answer"].value
    assert tuple(bench.analysis.answer) == approx((R, P))
    assert "circle" in bench.analysis.plot().alt
