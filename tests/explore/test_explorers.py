"""The explorers, driven from Python. tests/browser drives them in JupyterLab."""

import gc
import re
import sys
from itertools import product

import ipywidgets as widgets
import pytest
from matplotlib.figure import Figure

import nonparam_lib as npl
from nonparam_lib import explore

NAMES = sorted(set(explore.__all__) - {"Explorer", "View", "own_data", "reveal"})
WITH_BOXES = [
    "ranks",
    "signed_ranks",
    "rank_sums",
    "shuffle",
    "shift",
    "spread",
    "groups",
    "correlation",
    "origin",
    "circle_runs",
    "table_lookup",
]
BAD_TEXTS = ["", "abc", "1 2 <5", "1,234", "1 NA 3", "1e400", "1e300 -1e300", "1 " * 61, "9" * 10_000, "<b>$x</b>"]
ODD_TEXTS = ["5", "0 0 0", "7 7 7 7 7 7 7 7", "1e-300 2e-300", "-1e14 1e14 3", " ".join(map(str, range(14)))]


def slow_but(names, *quick):
    return [pytest.param(name, marks=() if name in quick else pytest.mark.slow) for name in names]


def extremes(control):
    if isinstance(control, widgets.Dropdown):
        return [option[1] if isinstance(option, tuple) else option for option in control.options]
    if isinstance(control, widgets.ToggleButton):
        return [False, True]
    return [] if isinstance(control, widgets.Text) else [control.min, control.max]


@pytest.mark.parametrize("name", slow_but(NAMES, "margins", "shuffle", "which_test"))
def test_every_control_at_its_extremes(name):
    explorer = getattr(explore, name)()
    first = explorer.still()
    ranges = {key: extremes(control) for key, control in explorer.controls.items()}
    settings = [{key: value} for key, values in ranges.items() for value in values]
    sliders = {key: ranges[key] for key, control in explorer.controls.items() if hasattr(control, "max")}
    settings += [dict(zip(sliders, corner, strict=True)) for corner in product(*sliders.values())]
    settings += [
        {key: values[end] for key, values in ranges.items() if values and key != "question"} for end in (0, -1)
    ]
    views = {first}
    # The chooser's second menu follows its first.
    start = {key: value for key, value in explorer._first.items() if key != "question"}
    for setting in map(dict, dict.fromkeys(tuple((start | setting).items()) for setting in settings)):
        explorer.set(**setting)
        assert not explorer.message or name in ("runs", "table_lookup"), setting
        assert "nan" not in f"{explorer.view.headline} {explorer.view.facts} {explorer.view.table}"
        views.add(explorer.still())
    explorer.reset()
    # Margins keep the most room that any labels needed, so the pixels may differ.
    assert len({re.sub(r"base64,[^\"]+", "", still) for still in (first, explorer.still())}) == 1 < len(views)


@pytest.mark.parametrize("name", slow_but(WITH_BOXES, "ranks", "table_lookup"))
def test_data_boxes_answer_bad_input_in_place_and_keep_the_last_view(name):
    explorer = getattr(explore, name)()
    boxes = [key for key, control in explorer.controls.items() if isinstance(control, widgets.Text)]
    first = explorer._page.value
    for text in BAD_TEXTS:
        explorer.controls[boxes[0]].value = text
        assert explorer.message and explorer._page.value == first, text
        assert "<b>" not in explorer._message.value
    for text in ODD_TEXTS:
        explorer.set(**dict.fromkeys(boxes, text))
        explorer.set(**explorer._first | {boxes[0]: text})
        assert "nan" not in f"{explorer.view.headline} {explorer.view.facts}"
    explorer.reset()
    assert not explorer.message


def test_data_boxes_use_the_file_parser():
    explorer = explore.signed_ranks()
    explorer.set(x="1,5; −2,5; 4; 6", y="")
    assert explorer.view.headline == "W = 8, p = 0.3750 (exact, two-sided)"


@pytest.mark.slow
def test_dragging_leaks_no_figures_artists_or_widgets():
    def census():
        gc.collect()
        objects = gc.get_objects()
        kinds = [sum(issubclass(type(item), kind) for item in objects) for kind in (Figure, widgets.Widget)]
        return kinds, [len(axes.get_children()) for axes in explorer._canvas.axes]

    explorer = explore.rank_sums()
    before = census()
    for shift in [*range(-20, 20), 0]:
        explorer.controls["shift"].value = shift
    assert census() == before
    assert "matplotlib.pyplot" not in sys.modules or not sys.modules["matplotlib.pyplot"].get_fignums()


@pytest.mark.slow
def test_the_largest_tables_of_the_look_up():
    explorer = explore.table_lookup()
    for name, sizes in [("Kruskal-Wallis H", "3 3 3 3 4"), ("Table I (Spearman)", "14"), ("Watson's U²", "19 21")]:
        explorer.set(name=name, sizes=sizes)
        assert (explorer.view.headline, explorer.message) == (name, "")


def test_reveal_spreads_a_long_table_over_pages_and_the_arithmetic_comes_after_it():
    result = npl.sign_test(range(101, 126))
    slides, pages = explore.reveal(result), []
    for position in (1, 2, 3):
        slides.go(position)
        pages.append(slides.page.value)
    assert all(result.steps[0].title in page and "<th>" in page and page.count("<tr>") <= 12 for page in pages)
    assert all(f"<td>{value}</td>" in "".join(pages) for value in range(101, 126))
    assert pages[0].count("<math") == pages[1].count("<math") < pages[2].count("<math")


def test_reveal_keeps_the_answer_for_the_last_page():
    result = npl.sign_test([1, 2, 3, -4, 5])
    slides = explore.reveal(result)
    assert slides.back.disabled and "0.375" not in slides.page.value
    for step in result.steps:
        slides.next.click()
        assert step.title in slides.page.value
    slides.next.click()
    assert slides.next.disabled and "p = 0.3750" in slides.page.value
    slides.back.click()
    assert result.steps[-1].title in slides.page.value
