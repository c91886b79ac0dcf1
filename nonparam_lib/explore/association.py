"""Explorers for the association of two variables: rank correlation, slopes and the 2 × 2 table."""

from functools import partial
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.samples import Array
from ..core.steps import Table, figure, probability
from ..methods.chi_squared import chi_squared
from ..methods.fisher_exact import fisher_exact
from ..methods.kendall import kendall
from ..methods.spearman import spearman
from ..methods.theil_sen import theil_sen
from ..nulls.chance import Chance
from ..plots import panels
from ..plots.answers import crossings_panel, fits_panel, tail_panel
from . import drag
from .controls import data, data_box, menu, slider, typed
from .drag import Marks
from .explorer import Explorer, View, facts

# With more, the threads are a tangle, and counting with ties is too slow for a drag.
MOST_POINTS = 10
MOST_IN_A_CELL = 500
_MOST_LISTED = 9
# Adding this to a table raises its top left count, and leaves every total alone.
_SWAP = np.array([[1, -1], [-1, 1]])
_RULES = {
    "double": "two sides, doubled",
    "probability": "two sides, by probability",
    "greater": "A or more",
    "less": "A or less",
}


def _invented_points(shape: str, bend: float, noise: float, outlier: int, rounding: int) -> dict[str, Array]:
    x = np.arange(1.0, 11)
    level = (x - 1) / 9 if shape == "rising" else 1 - np.abs(x - 5.6) / 4.6
    level = level + noise * Chance(5).normal(10) / 5
    y = 100 * (np.expm1(bend * level) / np.expm1(bend) if bend else level)
    y[0] += outlier
    return {"x": x, "y": (np.rint(y / rounding) * rounding if rounding else y.round(2)) + 0.0}


def correlation() -> Explorer:
    """Bend, jitter or drag ten points, and compare Spearman's correlation with Pearson's r (lesson 09).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.correlation()
    >>> explorer.set(x="1 2 3", y="10 20 90")
    >>> print(explorer.view.facts["ΣD²"])
    0.0
    """

    def show(**values: Any) -> View:
        x, y = data(values["x"], "x", 12), data(values["y"], "y", 12)
        result = spearman(x, y)
        q = result.quantities
        return View(
            result.summary,
            {
                "ordinary r": np.corrcoef(x / np.ptp(x), y / np.ptp(y))[0, 1],
                "ΣD²": q["sum_d2"],
                "shortcut": q["r_shortcut"],
                "z": q["z"],
            },
            [panels.scatter({"": (q["ranks_x"], q["ranks_y"])}, "rank of x", "rank of y", "ranks")],
            Table({"x rank": q["ranks_x"], "y rank": q["ranks_y"], "D²": q["D"] ** 2}),
            ["The number in a dot is the rank of its y."],
            marks=Marks({"x": q["ranks_y"]}),
        )

    def invented() -> dict[str, Array]:
        return _invented_points(**{name: control.value for name, control in makers.items()})

    def rewrite(change: Any) -> None:
        """The sliders and menus write ten new points in the boxes, which alone decide the view."""
        for name, values in invented().items():
            boxes[name].value = typed(values)

    makers = {
        "bend": slider("bend", 0.0, 0, 6, 0.5),
        "noise": slider("noise", 0.0, 0, 2, 0.25),
        "outlier": slider("lift first y", 0, 0, 1000, 20),
        "shape": menu("shape", ["rising", "arch"]),
        "rounding": menu("round y to", {0: "2 decimals", 25: "the nearest 25", 100: "the nearest 100"}),
    }
    boxes = {
        name: data_box(name, values, width)
        for (name, values), width in zip(invented().items(), (272, 548), strict=True)
    }
    for control in makers.values():
        control.observe(rewrite, "value")
    dots = drag.scatter("x", "y", [(0, 11, 0.5), (-20, 120, 5)], meaning="rank of y", most=12)
    return Explorer(boxes | makers, show, size=(2.9, 2.9), dots=dots)


def slopes() -> Explorer:
    """Drag points, and follow Kendall's tau and the Theil-Sen line beside least squares (lesson 20).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.slopes()
    >>> explorer.set(x="1 2 3 4", y="1 3 2 4")
    >>> explorer.view.facts["concordant"], explorer.view.facts["discordant"]
    (5, 1)
    """

    def show(x: str, y: str, level: float) -> View:
        across, up = data(x, "x", MOST_POINTS), data(y, "y", MOST_POINTS)
        result = kendall(across, up)
        if np.ptp(across) < 1e-6 * max(1, np.abs(across).max()):
            raise InputError("The values of x are too close together to draw a line through. Spread them out.")
        line = theil_sen(across, up, level)
        disagree = np.sign(across - across[:, None]) * np.sign(up - up[:, None]) < 0
        return View(
            result.summary,
            facts(result, "concordant", "discordant", "S")
            | {
                "least-squares slope": f"{np.polyfit(across, up, 1)[0]:z.2f}",
                "Theil-Sen slope": f"{line.slope:z.2f}",
                f"its {line.achieved:.1%} interval": f"{figure(round(line.low, 2))} to {figure(round(line.high, 2))}",
            },
            [crossings_panel(across, up), fits_panel(across, up, "x", "y")],
            marks=drag.Marks({"x": disagree.sum(axis=1)}, guide=(line.intercept, line.slope)),
        )

    controls = {
        "x": data_box("x", range(1, 9), 250),
        "y": data_box("y", [10, 22, 18, 36, 48, 44, 62, 70], 290),
        "level": menu("level", {0.95: "95%", 0.9: "90%", 0.8: "80%"}),
    }
    dots = drag.scatter("x", "y", [(0, 9, 0.5), (0, 100, 2)], meaning="discordant pairs", most=MOST_POINTS)
    return Explorer(controls, show, size=(5.0, 2.7), widths=(1, 2.3), dots=dots)


def margins() -> Explorer:
    """Step through the 2 × 2 tables with the same margins, as Fisher's exact test does (lesson 21).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.margins()
    >>> explorer.set(top="3 1", bottom="1 3")
    >>> explorer.view.facts["odds ratio"]
    '9'
    """

    def show(top: str, bottom: str, rule: str) -> View:
        table = _read(top, bottom)
        sides = {"alternative": rule} if rule in ("greater", "less") else {"two_sided": rule}
        result, approximate = fisher_exact(table, **sides), chi_squared(table, method="chi2")  # type: ignore[arg-type]
        return View(
            f"Fisher: {result.summary}",
            {
                "row totals": "{}, {}".format(*table.sum(axis=1)),
                "column totals": "{}, {}".format(*table.sum(axis=0)),
                "odds ratio": f"{result.effect_size:.3g}".replace("inf", "∞"),
                "smallest expected count": f"{approximate.quantities['expected'].min():.2f}",
                "p from the chi-squared curve": probability(approximate.pvalue),
            },
            [tail_panel(result)],
            _neighbours(table, result.null.support, result.null.probabilities),
        )

    def swapped(step: int) -> dict[str, str]:
        try:
            table = _read(controls["top"].value, controls["bottom"].value) + step * _SWAP
        except InputError:
            return {}
        return {} if table.min() < 0 else {"top": _row(table[0]), "bottom": _row(table[1])}

    controls = {
        "top": data_box("top row", [7, 7], 160),
        "bottom": data_box("bottom row", [1, 10], 180),
        "rule": menu("count", _RULES),
    }
    actions = {"A − 1": partial(swapped, -1), "A + 1": partial(swapped, 1)}
    return Explorer(controls, show, actions=actions, size=(4.6, 2.9))


def _read(top: str, bottom: str) -> Array:
    rows = {"the top row": data(top, "the top row"), "the bottom row": data(bottom, "the bottom row")}
    for name, row in rows.items():
        if len(row) != 2 or (row % 1).any() or not 0 <= row.min() <= row.max() <= MOST_IN_A_CELL:
            raise InputError(f"Give {name} two whole counts from 0 to {MOST_IN_A_CELL}, such as 3 1.")
    table = np.array(list(rows.values()), dtype=np.intp)
    if not (table.any(axis=0).all() and table.any(axis=1).all()):
        raise InputError("With an empty row or column there is only one table, and nothing to compare.")
    return table


def _row(counts: Array) -> str:
    return " ".join(map(str, counts))


def _neighbours(table: Array, top_lefts: Array, probabilities: Array) -> Table:
    """The tables with the same margins: all of them, or those nearest to ours."""
    steps = np.rint(top_lefts).astype(np.intp) - table[0, 0]
    rows = []
    for i in np.sort(np.abs(steps).argsort(kind="stable")[:_MOST_LISTED]):
        other = table + steps[i] * _SWAP
        mark = "" if steps[i] else "← ours"
        statistic = chi_squared(other, method="chi2").statistic
        top, bottom = ("{}, {}".format(*row) for row in other)
        rows.append((top, bottom, probability(float(probabilities[i])), f"{statistic:.2f}", mark))
    caption = f"The {_MOST_LISTED} tables nearest to ours." if len(steps) > _MOST_LISTED else ""
    return Table.from_rows(("top row", "bottom row", "chance", "X²", ""), rows, caption=caption)
