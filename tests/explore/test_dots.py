"""The dots and their boxes, driven by the messages that the script sends. tests/browser drives the script."""

import json

import numpy as np
import pytest
from scipy import stats

from nonparam_lib import explore

# A line, a scatter and a circle.
QUICK = ["ranks", "correlation", "circle_runs"]
OTHERS = ["signed_ranks", "rank_sums", "spread", "groups", "origin"]


def scene(explorer):
    return explorer.dots.widget.scene


def send(explorer, columns, ticket="first"):
    explorer.dots.widget._handle_custom_msg({"columns": columns, "ticket": ticket}, [])
    assert scene(explorer)["ticket"] == ticket


def labels(explorer):
    return [[float(label.replace("−", "-")) for label in row] for row in scene(explorer)["labels"]]


@pytest.mark.parametrize("name", [*QUICK, *(pytest.param(name, marks=pytest.mark.slow) for name in OTHERS)])
def test_a_drag_writes_in_the_box_and_reset_puts_the_dot_back(name):
    explorer = getattr(explore, name)()
    first = scene(explorer)
    assert explorer.still().count("<img") == 2
    columns = json.loads(json.dumps(first, allow_nan=False))["columns"]
    columns[0][0] = columns[0][-1]
    send(explorer, columns)
    assert [float(word) for word in explorer.controls[explorer.dots.keys[0]].value.split()] == columns[0]
    assert not explorer.message and scene(explorer)["columns"] == columns
    explorer.reset()
    assert scene(explorer) == first | {"ticket": "first"}


@pytest.mark.parametrize("name", ["ranks", "rank_sums", "groups", "origin", "circle_runs"])
def test_each_dot_shows_its_rank_among_all(name, rng):
    explorer = getattr(explore, name)()
    columns = [rng.integers(1, 12, len(column)).tolist() for column in scene(explorer)["columns"]]
    send(explorer, columns)
    assert np.concatenate(labels(explorer)).tolist() == stats.rankdata(np.concatenate(columns)).tolist()


@pytest.mark.parametrize(("zeros", "signed"), [("drop", [3, 0, -1.5, 1.5]), ("rank", [4, 0, -2.5, 2.5])])
def test_both_dots_of_a_pair_show_its_signed_rank(zeros, signed):
    explorer = explore.signed_ranks()
    explorer.set(x="19 15 11 14", y="10 15 13 12", zeros=zeros)
    assert labels(explorer) == [signed, signed]


def test_a_drag_leaves_the_dots_where_the_sliders_had_put_them():
    explorer = explore.spread()
    explorer.set(x="48 50 53", stretch=2, shift=10)
    x, y = scene(explorer)["columns"]
    assert x == [56, 60, 66]
    send(explorer, [[55, 60, 66], y])
    assert [explorer.values[key] for key in ("x", "stretch", "shift")] == ["55 60 66", 1, 0]


def test_the_axis_takes_in_what_is_typed_but_holds_still_during_a_drag():
    explorer = explore.rank_sums()
    for x, y in [("12 90", "-5 20"), ("0.001 0.004", "0.002 0.003"), ("7000000 9000000", "8000000")]:
        explorer.set(x=x, y=y)
        (axis,), values = scene(explorer)["axes"], np.concatenate(scene(explorer)["columns"])
        assert axis["low"] <= values.min() < values.max() <= axis["high"] and len(axis["ticks"]) > 2
        assert 15 * axis["step"] <= np.ptp(values) > (axis["high"] - axis["low"]) / 2
    send(explorer, [[7e6, 7.5e6], [8e6]])
    assert scene(explorer)["axes"] == [axis]


def test_data_that_cannot_be_tested_keep_their_dots_but_lose_their_ranks():
    explorer = explore.signed_ranks()
    send(explorer, [[20, 30], [20, 30]])
    assert explorer.message and scene(explorer)["columns"] == [[20, 30], [20, 30]] and labels(explorer) == [[], []]
    explorer.set(x="twenty")
    assert scene(explorer)["columns"] == [[20, 30], [20, 30]]


def test_the_sliders_of_the_scatter_start_again_from_new_points():
    explorer = explore.correlation()
    send(explorer, [[1, 2, 3], [30, 10, 20]])
    assert explorer.view.facts["ΣD²"] == 4 + 1 + 1
    explorer.controls["outlier"].value = 200
    assert explorer.view.facts["ΣD²"] == 81 + 9 and scene(explorer)["columns"][1][0] == 200
