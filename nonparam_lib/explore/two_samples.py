"""Explorers for two independent samples: location, spread and the whole distribution."""

from typing import Any

import numpy as np

from .. import datasets, tables
from ..core.options import Alternative
from ..core.steps import Table, figure, p_equals, probability
from ..methods.fligner import fligner
from ..methods.hodges_lehmann import hodges_lehmann
from ..methods.kolmogorov_smirnov import kolmogorov_smirnov
from ..methods.mann_whitney import mann_whitney
from ..methods.siegel_tukey import siegel_tukey
from ..plots import ecdfs, panels
from ..plots.answers import tail_panel
from . import drag
from .controls import data, data_box, menu, slider, tail_menu
from .drag import Marks
from .explorer import Explorer, View, facts


def rank_sums() -> Explorer:
    """Drag two samples, and follow their ranks, Mann-Whitney's U and its p-value (lesson 04).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.rank_sums()
    >>> explorer.set(shift=30)
    >>> explorer.view.headline
    'U_X = 42, p = 0.0012 (exact, two-sided)'
    """

    def show(x: str, y: str, shift: int, alternative: Alternative) -> View:
        moved, fixed = data(x, "x") + shift, data(y, "y")
        result = mann_whitney(moved, fixed, alternative=alternative)
        return View(
            result.summary,
            facts(result, "W_X", "W_Y", "U_X", "U_Y", "z", "superiority"),
            [panels.pair_grid(moved, fixed), tail_panel(result)],
            result.steps[0].table,
            marks=Marks({name: result.quantities[f"ranks_{name}"] for name in "xy"}, {"x": moved}),
        )

    controls = {
        "x": data_box("x", [12, 17, 21, 24, 30, 33]),
        "y": data_box("y", [8, 11, 14, 19, 22, 26, 28]),
        "shift": slider("add to x", 0, -30, 30),
        "alternative": tail_menu(),
    }
    dots = drag.line(["x", "y"], "value", (0, 45, 1), absorbs={"shift": 0})
    return Explorer(controls, show, size=(6.0, 2.5), widths=(2, 3), dots=dots)


def shift() -> Explorer:
    """See which differences x − y bound the Hodges-Lehmann confidence interval (lesson 05).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.shift()
    >>> explorer.set(level=99)
    >>> explorer.view.facts["M"]
    120
    """

    def show(x: str, y: str, level: float, method: Any) -> View:
        first, second = data(x, "x", 30), data(y, "y", 30)
        answer = hodges_lehmann(first, second, confidence=round(level / 100, 9), method=method)
        ordered, k = np.sort(np.subtract.outer(first, second).ravel()).round(9), answer.k
        kept = np.arange(len(ordered))[k : len(ordered) - k]
        rows = {"kept": ordered[kept], "cut": np.delete(ordered, kept)}
        return View(
            answer.summary,
            {"M": len(ordered), "k": k, "asked for": f"{figure(level)}%", "true level": answer.achieved},
            [panels.dots(rows, "differences x − y", mark=answer.estimate, title="dotted line: the estimate")],
            Table(answer.steps[1].table.columns, most_rows=None) if answer.steps[1].table else None,
            answer.notes,
        )

    chicks = datasets.load("chicks")
    controls = {
        "x": data_box("x", chicks["linseed"]),
        "y": data_box("y", chicks["horsebean"]),
        "level": slider("level, %", 95.0, 50, 99.5, 0.5),
        "method": menu("k from", {"exact": "the exact null", "normal": "the large-sample formula"}),
    }
    return Explorer(controls, show, size=(5.6, 2.9))


def approximations() -> Explorer:
    """Compare approximations to the null distribution of U with its exact tails (lesson 06).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.approximations()
    >>> explorer.set(m=2)
    >>> explorer.view.facts["values of U"]
    21
    """

    def show(m: int, n: int, tie_size: int) -> View:
        table = tables.approximations(m, n, tie_size=min(tie_size, m + n - 1))
        errors = {name: table[name] - table["exact"] for name in list(table.columns)[2:]}
        worst = {name: float(np.abs(error).max()) for name, error in errors.items()}
        best = min(worst, key=lambda name: round(worst[name], 12))
        return View(
            f"Closest here: {best}, with worst error {worst[best]:.4f}",
            {"values of U": len(table), "smallest exact tail": table["exact"][0]},
            [panels.lines(table["u"], errors, "u", "approximate − exact tail", level=0)],
            Table({"method": list(worst), "worst error": [f"{error:.4f}" for error in worst.values()]}),
        )

    controls = {
        "m": slider("m", 8, 1, 30),
        "n": slider("n", 10, 1, 30),
        "tie_size": slider("tie size", 1, 1, 10),
    }
    return Explorer(controls, show)


def spread() -> Explorer:
    """Stretch and shift a sample, and compare the Siegel-Tukey and Fligner tests (lesson 07).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.spread()
    >>> explorer.set(shift=80)
    >>> print(explorer.view.facts["Siegel-Tukey U_X"])
    32.0
    """

    def show(x: str, y: str, stretch: float, shift: int) -> View:
        first, second = data(x, "x", 15), data(y, "y", 15)
        first = (np.median(first) + stretch * (first - np.median(first)) + shift).round(9)
        outside_in, by_distance = siegel_tukey(first, second), fligner(first, second)
        ranks = {
            name: np.concatenate([result.quantities["ranks_x"], result.quantities["ranks_y"]])
            for name, result in (("S-T", outside_in), ("Fligner", by_distance))
        }
        pooled = np.concatenate([first, second])
        order = np.argsort(pooled, kind="stable")
        columns = {"": np.where(order < len(first), "x", "y"), "value": pooled[order]}
        centre = by_distance.quantities["median"]
        return View(
            f"Siegel-Tukey {p_equals(outside_in.pvalue)}; Fligner {p_equals(by_distance.pvalue)}",
            {
                "Siegel-Tukey U_X": outside_in.statistic,
                "Fligner U_X": by_distance.statistic,
                "mean under H₀": by_distance.quantities["mean"],
                "combined median": centre,
            },
            [tail_panel(outside_in, "Siegel-Tukey"), tail_panel(by_distance, "Fligner")],
            Table(columns | {name: column[order] for name, column in ranks.items()}),
            by_distance.notes,
            marks=Marks({name: outside_in.quantities[f"ranks_{name}"] for name in "xy"}, {"x": first}, centre),
        )

    controls = {
        "x": data_box("x", [41, 44.5, 47, 49.5, 50.5, 53.5, 56, 58.5]),
        "y": data_box("y", [42, 45, 46, 49, 51, 52, 55, 57]),
        "stretch": slider("stretch x", 1.0, 0.25, 8, 0.25),
        "shift": slider("add to x", 0, -80, 80, 2),
    }
    unit, resting = "value; in the dots, Siegel-Tukey ranks; dashed, the combined median", {"stretch": 1, "shift": 0}
    dots = drag.line(["x", "y"], unit, (25, 75, 0.5), meaning="Siegel-Tukey rank", most=15, absorbs=resting)
    return Explorer(controls, show, size=(5.6, 2.2), dots=dots)


def gaps() -> Explorer:
    """Drag two samples, and follow their ECDFs and the Kolmogorov-Smirnov statistic (lesson 17).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.gaps()
    >>> explorer.set(x="1 2 3", y="4 5 6")
    >>> explorer.view.headline
    'D = 1, p = 0.1000 (exact, two-sided)'
    """

    def show(x: str, y: str, alternative: Alternative) -> View:
        first, second = data(x, "x", 20), data(y, "y", 20)
        result = kolmogorov_smirnov(first, second, alternative=alternative)
        own, wall = result.quantities, result.null.critical_values(0.05, "greater").upper
        curves = {"value": own["values"], "F": own["F"], "G": own["G"], "F − G": own["F"] - own["G"]}
        return View(
            result.summary,
            {
                "largest gap at": own["at"],
                "D that rejects at 5%": "none can" if wall is None else wall,
                "Mann-Whitney's p": probability(mann_whitney(first, second, alternative=alternative).pvalue),
            },
            [
                ecdfs.distance_panel(result, ("x", "y"), "value"),
                ecdfs.path_panel(result, wall, ("x", "y"), "crosses: reject at 5%"),
            ],
            Table(curves, formats=dict.fromkeys(list(curves)[1:], "{:z.3f}".format), most_rows=None),
        )

    controls = {
        "x": data_box("x", [12, 16, 20, 24, 28, 32, 36, 40], 270),
        "y": data_box("y", [22, 26, 30, 34, 38, 42, 46, 50], 270),
        "alternative": tail_menu(),
    }
    return Explorer(controls, show, size=(6.0, 2.4), widths=(4, 3), dots=drag.line(["x", "y"], "value", (0, 60, 1)))
