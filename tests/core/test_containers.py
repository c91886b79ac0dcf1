"""Data as people hold them: categories, times, frames and groupings. And calls that are probably mistakes."""

from datetime import UTC, date, datetime, timedelta, timezone
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pytest
from calls import CENSORED, CIRCULAR, EVERYTHING, NEED_SIZES, TESTS, in_any_unit, outcome
from pytest import approx

import nonparam_lib as npl
from nonparam_lib import datasets

X, Y = [1, 4, 3, 2, 4, 5, 5, 3], [2, 1, 1, 3, 2, 4, 1, 2]
WORDS = ["never", "rarely", "sometimes", "often", "always"]
ON_A_LINE = [name for name in TESTS if name not in CIRCULAR]
HOLDERS = {
    "ordered words": lambda v: pd.Categorical([WORDS[i - 1] for i in v], WORDS, ordered=True),
    "a series of them": lambda v: pd.Series([WORDS[i - 1] for i in v], dtype=pd.CategoricalDtype(WORDS, True)),
    "numbers, best first": lambda v: pd.Categorical([6 - i for i in v], [5, 4, 3, 2, 1], ordered=True),
    "numbers in order": lambda v: pd.Categorical(v, [1, 2, 3, 4, 5], ordered=True),
    "intervals": lambda v: pd.cut(v, range(6)),
    "polars enum": lambda v: pl.Series([WORDS[i - 1] for i in v], dtype=pl.Enum(WORDS)),
    "timedeltas": lambda v: [timedelta(minutes=i) for i in v],
    "pandas durations": lambda v: pd.Series(pd.to_timedelta(v, unit="ms")),
    "numpy durations": lambda v: np.array(v).astype("m8[D]"),
    "polars durations": lambda v: pl.Series([timedelta(hours=i) for i in v]),
    "dates": lambda v: [date(1600, 1, i) for i in v],
    "timestamps": lambda v: pd.Series(pd.to_datetime(v, unit="ns", origin="2024-05-01")),
    "zoned times": lambda v: pd.Series(pd.to_datetime(v, unit="h", utc=True)).dt.tz_convert("Asia/Tokyo"),
    "polars dates": lambda v: pl.Series([date(2024, 1, i) for i in v]),
    "one-column frame": lambda v: pd.DataFrame({"score": v}),
    "polars frame": lambda v: pl.DataFrame({"score": v}),
    "polars series": pl.Series,
    "one-column matrix": lambda v: np.array(v)[:, None],
}
NOT_DURATIONS = {"ordered words", "a series of them", "numbers, best first", "intervals", "polars enum"}
NOT_DURATIONS |= {"dates", "timestamps", "zoned times", "polars dates"}


@pytest.mark.parametrize("name", ON_A_LINE)
@pytest.mark.parametrize("holder", HOLDERS)
def test_every_holder_gives_the_answer_of_the_plain_numbers(holder, name):
    if TESTS[name].is_censored and holder in NOT_DURATIONS:
        with pytest.raises(npl.InputError, match="durations"):
            TESTS[name](HOLDERS[holder](X), HOLDERS[holder](Y))
        return
    result = TESTS[name](HOLDERS[holder](X), HOLDERS[holder](Y))
    assert in_any_unit(result) == approx(in_any_unit(TESTS[name](X, Y)))
    assert result.sentence() and str(result)


def test_categories_keep_their_order_on_a_circle_too():
    words = HOLDERS["ordered words"]
    assert outcome(npl.watson_u2(words(X), words(Y), period=5)) == outcome(npl.watson_u2(X, Y, period=5))
    points = [pd.Categorical(v, ["S", "N", "E", "W"], ordered=True) for v in (["N", "E", "N"], ["S", "W", "E"])]
    assert outcome(npl.watson_u2(*points)) == outcome(npl.watson_u2([0, 90, 0], [180, 270, 90]))


def test_times_on_a_circle_are_local_times_of_day():
    expected = outcome(npl.watson_u2(X, Y, period=24))
    for hold in (
        lambda v: pd.Series(pd.to_datetime([24 * day + i for day, i in enumerate(v)], unit="h")),
        lambda v: pl.Series([datetime(2024, 1, day, i, tzinfo=UTC) for day, i in enumerate(v, 1)]),
        lambda v: pd.to_timedelta(v, unit="h"),
    ):
        result = npl.watson_u2(hold(X), hold(Y))
        assert outcome(result) == expected and list(result.quantities["x"]) == X
    with pytest.raises(npl.InputError, match="which cycle"):
        npl.watson_u2(HOLDERS["dates"](X), HOLDERS["dates"](Y))


def test_a_median_is_given_on_the_datas_own_scale():
    expected = outcome(npl.sign_test(X, median=2))
    for holder, median, shown in [
        ("ordered words", "rarely", "rarely"),
        ("numbers, best first", 4, "4"),
        ("timedeltas", timedelta(minutes=2), "2 minutes"),
        ("dates", date(1600, 1, 2), "1600-01-02"),
    ]:
        result = npl.sign_test(HOLDERS[holder](X), median=median)
        assert outcome(result) == expected and f" {shown} " in result.sentence()
    for holder, cause in [("ordered words", "categories"), ("timedeltas", "no unit"), ("dates", "must be a date")]:
        with pytest.raises(npl.InputError, match=cause):
            npl.sign_test(HOLDERS[holder](X), median=2)


def test_estimates_name_their_unit_and_distances_between_categories_are_owned_up_to():
    shift = np.median(np.subtract.outer(X, Y))
    minutes, days, words = (HOLDERS[name] for name in ("timedeltas", "dates", "ordered words"))
    assert npl.hodges_lehmann(minutes(X), minutes(Y)).summary.startswith(f"{60 * shift:g} seconds")
    assert npl.hodges_lehmann(days(X), days(Y)).summary.startswith(f"{shift:g} days,")
    assert "days from 1600-01-01" in npl.hodges_lehmann(days(X)).summary
    for method in (npl.signed_rank, npl.fligner, npl.hodges_lehmann):
        assert "equally far apart" in method(words(X), words(Y)).sentence()
    assert "equally far apart" not in npl.mann_whitney(words(X), words(Y)).sentence()


def test_scales_that_do_not_fit_together_are_refused():
    low, high = (pd.Categorical(part, part, ordered=True) for part in (WORDS[:3], WORDS[2:]))
    assert npl.mann_whitney(low, high).statistic == npl.mann_whitney(low, WORDS[2:3] * 3).statistic - 1 == 0.5
    naive, zoned = datetime(2024, 1, 1), datetime(2024, 1, 1, tzinfo=timezone(timedelta(hours=2)))
    for x, y, cause in [
        (low, pd.Categorical(WORDS, WORDS[::-1], ordered=True), "do not make one order"),
        (low, pd.Categorical(["often"], WORDS[3:], ordered=True), "do not make one order"),
        (low, [1, 2], "not one of the ordered categories"),
        ([timedelta(1)], [1, 2], "durations, which cannot be ranked"),
        ([1, 2], [naive], "dates, which cannot be ranked"),
        ([naive], [zoned], "time zone"),
        (np.array([1], "m8[M]"), np.array([2], "m8[M]"), "no fixed length"),
    ]:
        with pytest.raises(npl.InputError, match=cause):
            npl.mann_whitney(x, y)
    assert npl.spearman(low, HOLDERS["dates"]([1, 2, 3])).statistic == 1


def test_close_timestamps_in_a_long_span_stay_apart():
    times = np.array([0, 10**17, 10**17 + 1, 10**17 + 2, 2 * 10**17], dtype="M8[ns]")
    assert list(npl.rank(times).ranks) == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("holder", ["ordered words", "pandas durations", "timestamps", "zoned times"])
def test_missing_values_among_them(holder):
    x = pd.Series(HOLDERS[holder](X)).where(np.arange(8) != 2)
    with pytest.raises(npl.InputError, match="position 3"):
        npl.mann_whitney(x, HOLDERS[holder](Y))
    dropped = npl.mann_whitney(x, HOLDERS[holder](Y), missing="drop")
    assert outcome(dropped) == outcome(npl.mann_whitney(X[:2] + X[3:], Y))


@pytest.mark.parametrize("name", sorted(EVERYTHING.keys() - {*NEED_SIZES, *CENSORED}))
def test_infinity_is_just_a_very_large_value(name):
    def answer(big):
        return EVERYTHING[name]([big, 0.1 + 0.2, 0.3, -big, big, 2, 7, 9], [1, 5, 0.2, 4, big, 3, 8, 0.3])

    infinite, finite = answer(np.inf), answer(1e6)
    assert "infinite value" in infinite.notes[0] and "nan" not in str(infinite) and infinite.to_html()
    if name not in ("signed_rank", "fligner", "quantile_interval"):
        assert infinite.summary == finite.summary


@pytest.mark.parametrize("median", [5, 5.0, np.int64(5)])
@pytest.mark.parametrize("test", [npl.sign_test, npl.signed_rank])
def test_infinity_against_a_test_median(test, median):
    assert outcome(test([np.inf, 1, 7, 8, 5], median=median)) == outcome(test([99, 1, 7, 8, 5], median=median))


def test_infinite_distances_tie_with_each_other():
    assert outcome(npl.signed_rank([np.inf, -np.inf, 1, 2])) == outcome(npl.signed_rank([9, -9, 1, 2]))
    assert outcome(npl.fligner([np.inf, -np.inf, 1], [0, -1])) == outcome(npl.fligner([9, -9, 1], [0, -1]))


@pytest.mark.parametrize("name", NEED_SIZES)
def test_infinity_is_refused_where_sizes_matter(name):
    with pytest.raises(npl.InputError, match="x has an infinite value at position 2"):
        EVERYTHING[name]([1, np.inf, 3], [2, 5, 4])


def test_32_bit_floats_are_read_as_they_print_in_every_holder():
    x, y = [1.1, 2.2, 3.3, 4.4, 5.5, 6.9, 7.0], [1.0, 2.3, 3.2, 4.5, 5.1, 6.1, 6.0]
    for hold in (
        lambda v: np.ma.masked_equal(np.array([*v, -1], np.float32), -1),
        lambda v: pd.Series([*v, None], dtype="Float32"),
        lambda v: pl.Series([*v, None], dtype=pl.Float32),
    ):
        assert outcome(npl.signed_rank(hold(x), hold(y), missing="drop")) == (23, 0.1875)


@pytest.mark.parametrize("method", [partial(npl.kruskal_wallis, method="monte-carlo", resamples=99, seed=1), npl.dunn])
def test_groups_in_any_holder(method):
    groups = {name: values.tolist() for name, values in datasets.load("plants").items()}
    long = {"g": [name for name in groups for _ in range(10)], "v": np.concatenate(list(groups.values()))}
    frame, expected = pd.DataFrame(long), method(groups).sentence()
    for held in (
        frame.groupby("g")["v"],
        frame.groupby("g"),
        frame.groupby(["g"])[["v"]],
        frame.groupby("g")["v"].apply(list),
        pl.DataFrame(long).group_by("g", maintain_order=True),
        pl.DataFrame(groups),
    ):
        assert method(held).sentence() == expected
    assert method(*frame.groupby("g")["v"]).sentence() == expected
    for held in (list(groups.values()), (np.array(values) for values in groups.values())):
        assert method(held).sentence() == method(*groups.values()).sentence()
    for held, cause in [
        (np.ones((3, 4)), "each row or in each column"),
        (frame.assign(w=range(30)).groupby("g"), "Pick the one"),
        (frame, "split the values by them"),
    ]:
        with pytest.raises(npl.InputError, match=cause):
            method(held)


def test_two_groups_of_a_groupby_and_unpacking_a_result():
    frame = pd.DataFrame({"g": ["a"] * 8 + ["b"] * 8, "v": X + Y})
    statistic, p = result = npl.mann_whitney(*frame.groupby("g")["v"])
    assert (statistic, p) == (result[0], result[1]) == outcome(npl.mann_whitney(X, Y))


def test_the_error_for_labels_does_not_suggest_numbering_them():
    with pytest.raises(npl.InputError, match="split the values by them") as error:
        npl.mann_whitney(X, ["control", "treated"] * 4)
    assert "numbers" not in str(error.value)


SCORES = [12.1, 15.3, 9.8, 14.0, 18.2, 17.5, 21.0, 16.4]
RATED = pd.DataFrame({"rating": X * 3 + Y * 3, "group": ["a"] * 24 + ["b"] * 24})
TABLE = pd.crosstab(RATED.rating, RATED.group)


@pytest.mark.parametrize(
    ("call", "note"),
    [
        (lambda: npl.mann_whitney(SCORES, [1, 1, 1, 1, 2, 2, 2, 2]), "group codes"),
        (lambda: npl.signed_rank([0, 1, 1, 0, 0, 1, 0, 1], SCORES), "group codes"),
        (lambda: npl.hodges_lehmann(X, [1, 2] * 4), "group codes"),
        (lambda: npl.kruskal_wallis(pd.DataFrame({"v": SCORES, "g": [1, 1, 1, 2, 2, 3, 3, 3]})), "group codes"),
        (lambda: npl.mann_whitney(TABLE["a"], TABLE["b"]), "counts"),
        (lambda: npl.kruskal_wallis(TABLE), "counts"),
        (lambda: npl.mann_whitney(pd.Series(X).value_counts(), pd.Series(Y).value_counts()), "counts"),
        (lambda: npl.mann_whitney([10, 20, 30, 25, 15], [30, 25, 20, 15, 10]), "counts"),
        (lambda: npl.signed_rank(pd.Series(X), pd.Series(Y)[::-1]), "different order"),
        (lambda: npl.spearman(pd.Series(X), pd.Series(Y, index=range(8, 16))), "different labels"),
        (lambda: npl.watson_u2([10, 50, 340], [170, 200], period="radians"), "look like degrees"),
        (lambda: npl.circular_runs([2310, 40, 115], [910, 1200], period=24), '"23:10"'),
        (lambda: npl.watson_u2([2310, 40, 115], [910, 1200]), '"23:10"'),
    ],
)
def test_a_probable_mistake_runs_and_gets_a_note(call, note):
    assert any(note in each for each in call().notes)


def test_ordinary_data_get_no_such_note(rng):
    subjects = pd.DataFrame({"before": X, "after": Y}, index=pd.Index(range(1, 9), name="patient"))
    answers = [npl.signed_rank(subjects.before, subjects.after), npl.spearman(SCORES, [1] * 4 + [2] * 4)]
    answers += [npl.mann_whitney(*RATED.groupby("group").rating), npl.mann_whitney(subjects.before, subjects.after)]
    answers += [npl.watson_u2([-3, 9.1], [4, 6.2], period="radians"), npl.watson_u2([23, 25.5], [2, 7], period=24)]
    for _ in range(30):
        answers += [npl.mann_whitney(rng.integers(1, 4, 12), rng.integers(1, 6, 12))]
        answers += [npl.mann_whitney(rng.poisson(0.5, 15), rng.poisson(3, 15))]
    assert not [answer.notes for answer in answers if answer.notes]
