"""Explorers for runs, and for data on a circle (lessons 10 to 12)."""

from typing import Any

import ipywidgets as widgets
import numpy as np

from .. import datasets, tables
from ..core.options import Alternative
from ..core.steps import Table, figure, p_equals, probability
from ..methods.circular_runs import MODELS, circular_runs
from ..methods.mann_whitney import mann_whitney
from ..methods.rank import rank
from ..methods.runs_test import runs_test
from ..methods.watson_u2 import watson_u2
from ..plots import circles, panels
from ..plots.answers import runs_panel, tail_panel
from ..plots.ecdfs import cumulative_panel
from . import drag
from .controls import data, data_box, menu, slider, tail_menu
from .drag import Marks
from .explorer import Explorer, View, facts


def _bead(is_b: bool, position: int) -> Any:
    bead = widgets.ToggleButton(is_b, tooltip=f"bead {position}", layout={"width": "34px", "padding": "0"})

    def relabel(change: Any = None) -> None:
        bead.description, bead.button_style = ("B", "warning") if bead.value else ("A", "primary")

    relabel()
    bead.observe(relabel, "value")
    return bead


def runs() -> Explorer:
    """Change a row of beads, and follow the number of runs and its p-value (lesson 10).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.runs()
    >>> explorer.set(bead_1=True)
    >>> explorer.view.headline
    'R = 5, p = 0.1725 (exact, two-sided)'
    """

    def show(alternative: Alternative, **beads: bool) -> View:
        result = runs_test("".join("AB"[is_b] for is_b in beads.values()), alternative=alternative)
        q, null = result.quantities, result.null.table()
        return View(
            result.summary,
            {"n₁": q["n1"], "n₂": q["n2"]} | facts(result, "mean", "variance", "z"),
            [panels.beads(q["codes"], "a grey band for each run"), tail_panel(result)],
            Table(
                {name: null[name] for name in ("R", "ways", "this or less")},
                formats={"this or less": probability},
            ),
        )

    beads = {f"bead_{i}": _bead(letter == "B", i) for i, letter in enumerate("AAAABBBAAABBBB", 1)}
    return Explorer(beads | {"alternative": tail_menu()}, show)


def origin() -> Explorer:
    """Move a circle's origin: Mann-Whitney's U changes, and Watson's U² does not (lesson 11).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.origin()
    >>> explorer.set(origin=240)
    >>> print(explorer.view.facts["U_X"])
    77.5
    """

    def show(x: str, y: str, origin: int) -> View:
        given = {"x": data(x, "x", 16), "y": data(y, "y", 16)}
        turned = [((angles - origin) % 360).round(9) for angles in given.values()]
        watson, rank_sum = watson_u2(*turned), mann_whitney(*turned)
        q = watson.quantities
        return View(
            f"Watson {p_equals(watson.pvalue)}; Mann-Whitney {p_equals(rank_sum.pvalue)}",
            {"U²": watson.statistic, "Σtd": q["sum_td"], "Σtd²": q["sum_td2"], "U_X": rank_sum.statistic},
            [cumulative_panel(watson, unit="degrees from the origin")],
            Table({"angle": q["values"], "t": q["t"], "d": q["d"]}, formats={"d": lambda d: f"{d:z.3f}"}),
            ["The dashed line is the origin. The number in a dot is its rank, clockwise from there."],
            marks=Marks({name: rank_sum.quantities[f"ranks_{name}"] for name in "xy"}, guide=origin),
        )

    pigeons = datasets.load("pigeons")
    controls = {
        "x": data_box("x", pigeons["control"]),
        "y": data_box("y", pigeons["experimental"]),
        "origin": slider("origin", 0, 0, 355, 5),
    }
    return Explorer(controls, show, size=(3.0, 2.9), dots=drag.circle(["x", "y"], most=16))


def circle_runs() -> Explorer:
    """Drag two samples round a circle, and follow the number of runs and its p-value (lesson 12).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.circle_runs()
    >>> explorer.set(y="150 160 180 210 240 280")
    >>> print(explorer.view.facts["most runs"])
    2
    """

    def show(x: str, y: str, model: Any) -> View:
        first, second = data(x, "x", 14), data(y, "y", 14)
        result = circular_runs(first, second, model=model)
        q = result.quantities
        places = rank((np.concatenate([first, second]) % 360).round(9)).ranks
        return View(
            result.summary,
            {"n₁": q["n1"], "n₂": q["n2"], "fewest runs": q["runs_min"], "most runs": q["runs_max"]},
            [runs_panel(result), tail_panel(result)],
            notes=["The number in a dot is its rank, clockwise from north."],
            marks=Marks({"x": places[: len(first)], "y": places[len(first) :]}),
        )

    controls = {
        "x": data_box("x", [20, 45, 70, 110, 320, 345]),
        "y": data_box("y", [90, 150, 180, 210, 240, 280]),
        "model": menu("model", list(MODELS)),
    }
    return Explorer(controls, show, size=(4.8, 2.7), dots=drag.circle(["x", "y"], most=14))


def ties() -> Explorer:
    """Break the ties in the pigeons' bearings each way, and follow the number of runs (lesson 12).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.ties()
    >>> explorer.set(at_290=1)
    >>> explorer.view.headline.split(",")[0]
    'R = 4'
    """
    control, experimental = datasets.load("pigeons").values()
    apart = [bearing + nudge for bearing, nudge in zip(experimental, [0] * 11 + [-1, 0, 1], strict=True)]

    def show(at_290: float, first_300: float, second_300: float, model: Any) -> View:
        nudged = [control[0], 290 + at_290, 300 + first_300, 300 + second_300, *control[4:]]
        result = circular_runs(nudged, apart, model=model)
        bounds = circular_runs(control, experimental, model=model).quantities
        tail = result.null.table()
        return View(
            result.summary,
            {"fewest possible": bounds["runs_min"], "most possible": bounds["runs_max"]},
            [runs_panel(result), tail_panel(result)],
            Table({"R": tail["R"], "this or less": tail["this or less"]}, formats={"this or less": probability}),
            [f"x is the control group. Clockwise from north: {result.steps[1].arrangement}"],
        )

    places = {-1.5: "before all three", -0.5: "after one", 0.5: "after two", 1.5: "after all three"}
    controls = {
        "at_290": menu("x's 290", {-1: "before y's", 1: "after y's"}),
        "first_300": menu("x's first 300", places),
        "second_300": menu("x's second 300", places),
        "model": menu("model", list(MODELS)),
    }
    return Explorer(controls, show, size=(6.2, 3.2), widths=(3, 2))


def rings() -> Explorer:
    """List the distinct rings of two kinds of bead, and the labellings that each stands for (lesson 12).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.rings()
    >>> explorer.set(n2=3)
    >>> explorer.view.headline
    '2 rings stand for 10 labellings'
    """

    def show(n1: int, n2: int) -> View:
        listed, tails = tables.rings(n1, n2), tables.circular_runs(n1, n2)
        weights = listed["labellings"]
        captions = [f"×{weight}" for weight in weights]
        return View(
            f"{len(listed)} rings stand for {sum(weights)} labellings",
            {"symmetric rings": sum(weight < n1 + n2 for weight in weights)}
            | {f"P(2 runs), {model}": figure(tails[model][0]) for model in MODELS},
            [circles.rings(listed["ring"], captions)],
            Table(tails.columns, "P(R ≤ runs)", tails.formats),
        )

    return Explorer({"n1": slider("x beads", 2, 1, 5), "n2": slider("y beads", 2, 1, 5)}, show, size=(5.4, 3.6))
