"""The Kaplan-Meier estimate and the log-rank test, against R's survival package and brute force."""

import itertools
import math
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from pytest import approx
from scipy import stats
from test_working import equalities

import nonparam_lib as npl
from nonparam_lib.analysis import Analysis
from nonparam_lib.core.messages import Caveat
from nonparam_lib.course.cli.analysing import run_command


def read(text):
    """Times as they are printed, with + for a censored one."""
    words = text.split()
    return [float(word.rstrip("+")) for word in words], [int("+" not in word) for word in words]


def log_rank(x, y, **options):
    return npl.log_rank(x[0], y[0], x[1], y[1], **options)


def caveats(answer):
    return " ".join(note.clause for note in answer.notes if isinstance(note, Caveat))


def exponential(rng, n, hazard=1.0, censoring=0.5, shape=1):
    times, ends = rng.weibull(shape, n) / hazard, rng.exponential(size=n) / censoring
    return np.minimum(times, ends), times <= ends


# R's survival::aml (Miller, 1997) and MASS::gehan (Gehan, 1965). Their figures below are from R 4.2.
MAINTAINED, NOT_MAINTAINED = read("9 13 13+ 18 23 28+ 31 34 45+ 48 161+"), read("5 5 8 8 12 16+ 23 27 30 33 43 45")
DRUG = read("6 6 6 6+ 7 9+ 10 10+ 11+ 13 16 17+ 19+ 20+ 22 23 25+ 32+ 32+ 34+ 35+")
CONTROL = read("1 1 2 2 3 4 4 5 5 8 8 8 8 11 11 12 12 15 17 22 23")


def test_the_published_results():
    assert [npl.kaplan_meier(*sample).estimate for sample in (MAINTAINED, NOT_MAINTAINED)] == [31, 23]
    aml, gehan = log_rank(MAINTAINED, NOT_MAINTAINED, method="normal"), log_rank(DRUG, CONTROL, method="normal")
    assert [aml.quantities[key] for key in ("observed_x", "expected_x", "chi_squared")] == approx(
        [7, 10.69, 3.4], abs=5e-3
    )
    assert gehan.quantities["chi_squared"] == approx(16.793, abs=5e-4)
    # coxph, with its default rule for ties.
    assert (aml.effect_size, gehan.effect_size) == approx((0.4003034, 0.2076035), rel=1e-6)


@pytest.mark.parametrize(
    ("x", "y", "statistic", "survdiff", "enumerated"),
    [
        ("8 10+ 4 8+ 5", "2 2 7 2 4 7+ 3", -2.322222222222222, 0.07554507496831583, 0.09343434343434344),
        ("14 6 14+ 10 7 4 17", "1 1 7 8 4 13", -2.482983682983683, 0.0840756045123925, 0.11305361305361306),
        (
            "117 56 157 100+ 135 146+ 193+",
            "193 103 196 120+ 24 95 8+ 58",
            -0.764471639471639,
            0.6039729076073533,
            0.6054390054390054,
        ),
    ],
)
def test_the_usual_and_the_exact_test(x, y, statistic, survdiff, enumerated):
    assert tuple(log_rank(read(x), read(y), method="normal")) == approx((statistic, survdiff), abs=1e-10)
    assert log_rank(read(x), read(y), method="exact").pvalue == log_rank(read(x), read(y)).pvalue == approx(enumerated)


@pytest.mark.parametrize(
    ("times", "median"),
    [
        ("10 6 12+ 9 5 8+ 10+ 14+ 8 4 4 9", 9),
        ("9 13 13 15 3 6 18+ 9 6 2+ 8+ 3 11", 9),
        ("173 42+ 131 93 37 88 94 25 11 141 125+ 166 19 3", 93),
        ("1 2 3 4 5 6 7+ 10 11 12 13 14", 8),
        ("1 2 3+ 4+", 2),
        ("0 0 0 1+ 2", 0),
    ],
)
def test_medians_are_those_of_survfit(times, median):
    assert npl.kaplan_meier(*read(times)).estimate == median


@pytest.mark.parametrize(
    ("limits", "at_23", "median_limits"),
    [
        ("log-log", (0.2658, 0.8353), (13, math.inf)),
        ("log", (0.3769, 0.9992), (18, math.inf)),
        ("plain", (0.3145, 0.9128), (18, 48)),
    ],
)
def test_limits_are_those_of_survfit(limits, at_23, median_limits):
    curve = npl.kaplan_meier(*MAINTAINED, limits=limits)
    assert curve.at(23)[1:5] == curve.at(27.5)[1:5] == approx((0.6136, *at_23, 0.1526), abs=1e-4)
    assert (curve.at(23).at_risk, curve.at(27.5).at_risk) == (7, 6)
    assert (curve.low, curve.high) == median_limits
    assert ("may cover less often" in caveats(curve)) == (limits != "log-log")


def test_the_curve_agrees_with_scipy_on_tied_times(rng):
    for _ in range(10):
        times, flags = rng.integers(0, 8, 25), rng.random(25) < 0.7
        theirs = stats.ecdf(stats.CensoredData.right_censored(times, ~flags)).sf
        assert npl.kaplan_meier(times, flags).quantities["survival"] == approx(theirs.probabilities)


def test_the_exact_null_matches_brute_force_on_tied_times(rng):
    cell = {}
    exec(npl.recipe("log_rank"), cell)
    for m in (3, 4, 6):
        times, flags = rng.integers(0, 5, 9), rng.random(9) < 0.7
        chosen = [np.isin(range(9), each) for each in itertools.combinations(range(9), m)]
        every = np.array([cell["recipe"](times[x], times[~x], flags[x], flags[~x])[0] for x in chosen])
        result = npl.log_rank(times[:m], times[m:], flags[:m], flags[m:], method="exact", alternative="greater")
        assert tuple(result) == approx((every[0], np.mean(every <= every[0] + 1e-9)))
        assert result.null.at_least(result.statistic) == approx(np.mean(every >= every[0] - 1e-9))


def test_order_swapping_and_increasing_transforms(rng):
    for rates in ((0.5, 0.5), (0.1, 3)):
        x, y = exponential(rng, 8, 2, rates[0]), exponential(rng, 13, 1, rates[1])
        first, swapped = log_rank(x, y, alternative="less"), log_rank(y, x, alternative="greater")
        assert (-swapped.statistic, swapped.pvalue) == approx(tuple(first))
        assert [1 / end for end in swapped.interval[:0:-1]] == approx(first.interval[1:])
        changed = log_rank((x[0][::-1] ** 3, x[1][::-1]), (y[0] ** 3, y[1]), alternative="less")
        assert (*changed, *changed.interval) == approx((*first, *first.interval))
        assert caveats(changed) == caveats(swapped) == caveats(first)


def test_the_interval_reaches_1_when_the_usual_z_reaches_its_critical_value(rng):
    x, y = exponential(rng, 15, 3), exponential(rng, 20)
    z = log_rank(x, y, method="normal").quantities["z"]
    assert log_rank(x, y, method="normal", confidence=1 - 2 * stats.t.sf(z, 29)).interval[1] == approx(1)


def test_a_median_that_is_never_reached():
    curve = npl.kaplan_meier(range(1, 31), [0] * 30, at=10)
    # Five in a row survive a fair coin more often than 1 in 40, and six do not.
    assert (curve.estimate, curve.low, curve.high) == (math.inf, 25, math.inf)
    assert curve.at(10)[1:4] == approx((1, stats.binomtest(21, 21).proportion_ci().low, 1))
    assert "not reached by the last time, 30" in curve.sentence() and "inf" not in str(curve)
    assert curve.at(31).estimate is None and "cannot be estimated" in npl.kaplan_meier([1], [0], at=2).sentence()
    assert "could be later" in caveats(npl.kaplan_meier(*read("1 2 3+ 4+")))


def test_a_curve_that_falls_to_zero():
    curve = npl.kaplan_meier([3] * 40, [True] * 40)
    assert curve.at(99)[1:4] == approx((0, 0, stats.binomtest(0, 40).proportion_ci().high))
    assert (curve.low, curve.high) == (3, 3) and "one value" in caveats(curve)


def test_samples_with_no_events():
    neither = log_rank(read("1+ 2+"), read("2+ 3+"))
    assert (*neither, neither.effect_size) == (0, 1, None) and "no event was seen" in neither.sentence()
    one = log_rank(read("9+ " * 8), read("1 2 3 4 5 6 7 9+"))
    assert one.effect_size == one.interval[1] == 0 and one.interval[2] < 1
    assert "longer for x than for y, with the median not reached for x (0 events in 8)" in one.sentence()


def test_auto_permutes_unless_the_censoring_differs():
    rng = np.random.default_rng(3)
    assert log_rank(exponential(rng, 12), exponential(rng, 12)).method == "exact"
    large = exponential(rng, 30, censoring=0.1), exponential(rng, 300, censoring=4)
    assert log_rank(*large).method == "normal" and "rough" not in caveats(log_rank(*large))
    small = exponential(rng, 4, censoring=0.1), exponential(rng, 30, censoring=4)
    assert log_rank(*small).pvalue == max(log_rank(*small, method=way).pvalue for way in ("exact", "normal"))
    assert "unlike censoring" in caveats(log_rank(*small))


def test_a_large_difference_in_large_samples_gets_a_small_p_value():
    rng = np.random.default_rng(1)
    result = log_rank(exponential(rng, 3000, 3), exponential(rng, 3000))
    assert result.method == "permutation normal" and result.pvalue < 1e-200
    assert max(len(step.table.cells()) for step in result.steps if step.table) <= 30


def test_curves_that_cross_are_reported():
    early, late = read("1 1 2 2 3 3 4 4 5 5 " + "30+ " * 10), read(" ".join(map(str, range(8, 28))))
    assert "curves cross" in caveats(log_rank(early, late, method="normal"))
    assert "cross" not in str(log_rank(DRUG, CONTROL).notes)


def test_a_long_table_keeps_the_rows_that_decide_the_median(rng):
    curve = npl.kaplan_meier(*exponential(rng, 500))
    shown = curve.steps[0].table
    assert {curve.low, curve.estimate, curve.high} <= set(shown["time"]) and len(shown) <= 30 < len(curve.table())


def test_the_working_and_the_recipes():
    curve, result = npl.kaplan_meier(*MAINTAINED), log_rank(MAINTAINED, NOT_MAINTAINED)
    for answer in (curve, result):
        sides = [pair for step in answer.steps for line in step.worked.splitlines() for pair in equalities(line)]
        assert len(sides) >= 3 and all(left == approx(right, rel=5e-4, abs=2e-4) for left, right in sides)
    cell = {}
    exec(npl.recipe("kaplan_meier"), cell)
    times, survival = cell["recipe"](*MAINTAINED)
    assert [curve.at(time).estimate for time in times] == approx(survival)


def test_durations_and_missing_values():
    days = [timedelta(days=time) for time in MAINTAINED[0]]
    curve = npl.kaplan_meier([*days, None, days[0]], [*MAINTAINED[1], 1, None], missing="drop")
    assert curve.summary.startswith("31 days") and curve.quantities["n_missing"] == 2
    assert curve.at(timedelta(days=23)).estimate == approx(0.6136, abs=1e-4)


@pytest.mark.parametrize(
    ("times", "observed", "cause"),
    [
        ([1, 2, 3], [1, 2, 2], "codes 1, 2, and which means an event is never guessed"),
        ([1, 2, 3], pd.Series(["dead", "alive", "dead"]), "codes 'alive', 'dead'"),
        ([1, 2, 3], np.array(["1", "0", "1"]), "codes '0', '1'"),
        ([1, 2, 3], [1, 0], "times has 3 values and observed has 2"),
        ([1, -2, 3], [1, 0, 1], "-2 at position 2"),
        ([1, math.inf], [1, 0], "the time at which follow-up ended"),
        ([date(2024, 1, 1)], [1], "Subtract the date"),
        ([1, 2], [1, None], "observed has 1 missing value"),
        (np.zeros(5_000_001), [1], "stated limit"),
    ],
)
def test_bad_input(times, observed, cause):
    with pytest.raises(npl.InputError, match=cause):
        npl.kaplan_meier(times, observed)


def test_the_rule_for_the_flags_is_always_stated():
    for answer in (npl.kaplan_meier(*DRUG), log_rank(DRUG, CONTROL, method="normal")):
        assert "1 or True was read as an event" in " ".join(answer.notes)


# From a file, in which 2 is an event and 1 a censored time.

TEXT = "arm,weeks,status\n" + "".join(
    f"{arm},{time:g},{flag + 1}\n"
    for arm, sample in (("kept", MAINTAINED), ("stopped", NOT_MAINTAINED))
    for time, flag in zip(*sample, strict=True)
)


def run(words, text=TEXT):
    done = CliRunner().invoke(run_command(), [words.split()[0], "-", *words.split()[1:]], input=text)
    return " ".join(f"{done.output} {done.exception or ''}".split())


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("log_rank --group arm --status status --event 2", "'2' means that the event was seen, and '1' a censored"),
        ("log_rank --group arm --status status --event 2 --method normal", "O − E = -3.6893, p = 0.0653"),
        ("kaplan_meier --group arm --level kept --status status --event 2 --at 23", "beyond 23 is 0.61"),
        (
            "log_rank --group arm --status status",
            "Which value of 'status' means that the event was seen? It has '2', '1'",
        ),
        ("log_rank --group arm --status status --event dead", "They are '2', '1'"),
        ("kaplan_meier --value weeks --status weeks --event 5", "one column of times, beside the status"),
        ("log_rank --group arm", "--status status"),
        ("log_rank --status status --event 2", "--group arm"),
        ("kaplan_meier --group arm --status status --event 2", "--level kept"),
    ],
)
def test_the_command_line(words, said):
    assert said in run(words)


@pytest.mark.parametrize(
    ("test", "roles"), [("log_rank", {"group": "arm"}), ("kaplan_meier", {}), ("kaplan_meier", {"counts": "n"})]
)
def test_the_code_in_a_report_gives_the_same_answer(test, roles):
    text = "arm,weeks,died,n\na,3,yes,2\nb,5,no,1\na,,yes,1\nb,7,yes,3\na,8,,1\nb,2,yes,1\na,9,no,2\n"
    analysis = Analysis(
        npl.parse_table(text), test, ["weeks"], status="died", event="Yes", options={"missing": "drop"}, **roles
    )
    *setup, call = analysis.code(f"parse_table({text!r})").splitlines()
    names = {"npl": npl}
    exec("\n".join(setup), names)
    assert eval(call, names).summary == analysis.answer.summary
    assert sum(analysis.overview["events"]) == (6 if "counts" in roles else 3)
    assert "2 rows with no time or no status" in " ".join(analysis.caveats)
