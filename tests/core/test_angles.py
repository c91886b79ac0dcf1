"""Any number of samples on a circle."""

import numpy as np
import pandas as pd
import pytest

import nonparam_lib as npl
from nonparam_lib.core.angles import CircularSamples, mean_direction


def test_each_of_several_samples_is_brought_into_one_turn():
    angles = CircularSamples({"a": [370, None, -10], "b": ["NE"], "c": [720, 180]}, "degrees", "drop")
    assert [sample.tolist() for sample in angles.arrays] == [[10, 350], [45], [0, 180]]
    assert [angles.quantities[key] for key in ("n1", "n2", "n3", "period", "n_missing")] == [2, 1, 2, 360, 1]


def test_one_sample_of_clock_times_has_a_turn_of_24_hours():
    angles = CircularSamples({"x": ["23:30", "12:15 am"]}, 360, "raise")
    assert (angles.quantities["x"].tolist(), angles.quantities["n"], angles.turn) == ([23.5, 0.25], 2, 24)


def test_a_line_has_no_turn():
    with pytest.raises(npl.InputError, match="period=None means a line"):
        _ = CircularSamples({"x": [1, 400]}, None, "raise").turn


def test_the_mean_direction_passes_through_zero_and_may_not_exist():
    assert mean_direction(np.array([350.0, 20.0]), 360) == pytest.approx(5)
    assert mean_direction(np.array([23.0, 1.0]), 24) == 0
    assert mean_direction(np.array([10.0, 130.0, 250.0]), 360) is None


@pytest.mark.parametrize(
    ("data", "period", "value", "text"),
    [
        ([1], 360, 359.97, "0.0°"),
        ([1], "radians", 2.6183, "2.62 radians"),
        (["1:00"], 24, 23.701, "23:42"),
        (pd.Categorical(["b"], list("abcd"), ordered=True), 360, 0.2, "0.200, nearest to “d”"),
    ],
)
def test_a_direction_is_written_in_the_units_of_the_data(data, period, value, text):
    assert CircularSamples({"x": data}, period, "raise").write_direction(value) == text


def test_months_and_weekdays_set_their_own_period():
    months = CircularSamples({"x": ["Jan", "sept.", "DECEMBER"]}, 360, "raise")
    assert (months.pooled.tolist(), months.turn) == ([1, 9, 0], 12)
    assert CircularSamples({"x": ["Tues", "Sun"]}, 7, "raise").pooled.tolist() == [2, 0]
    for data, period in ((["Jan", 3], 360), (["Mon"], 24), (["Mon", "May"], 360)):
        with pytest.raises(npl.InputError, match="lie on a circle of"):
            CircularSamples({"x": data}, period, "raise")
