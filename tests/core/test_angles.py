"""Any number of samples on a circle."""

import pytest

import nonparam_lib as npl
from nonparam_lib.core.angles import CircularSamples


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
