"""Explorers for three or more samples, independent or in blocks."""

from functools import cache
from typing import Any

import numpy as np

from .. import datasets, simulation
from ..core.steps import Table, number, probability
from ..methods.dunn import ADJUSTMENTS, dunn
from ..methods.friedman import friedman
from ..methods.kruskal_wallis import kruskal_wallis
from ..plots.answers import pairs_panel, tail_panel
from ..plots.panels import profiles_panel
from . import drag
from .controls import data, data_box, menu, slider
from .drag import Marks
from .explorer import Explorer, View

# Invented. No two values share their decimals, so steps of 1 never make a tie.
_NOISE = np.array(
    [
        [50.15, 48.62, 51.31],
        [48.44, 51.73, 49.86],
        [51.57, 50.28, 47.93],
        [49.06, 50.81, 52.19],
        [52.35, 48.98, 50.52],
        [49.67, 50.49, 49.24],
    ]
)
_BLOCK_LEVELS = np.array([-2, 3, 0, -3, 1, 2])


def groups() -> Explorer:
    """Drag three groups, and follow the Kruskal-Wallis test and Dunn's comparisons (lesson 08).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.groups()
    >>> explorer.set(shift=2)
    >>> print(explorer.view.facts["mean rank C"])
    25.5
    """
    plants = dict(zip("ABC", datasets.load("plants").values(), strict=True))
    familywise_error = cache(lambda alpha: simulation.family_error(3, n=10, alpha=alpha, trials=10_000))

    def show(shift: float, adjust: Any, alpha: float, **boxes: str) -> View:
        samples = {name: data(text, name, 20) for name, text in boxes.items()}
        samples["C"] = (samples["C"] + shift).round(9)
        result = kruskal_wallis(samples, method="chi2")
        comparisons, rates = dunn(samples, adjust=adjust, alpha=alpha), familywise_error(alpha)
        ranks = np.split(result.quantities["ranks"], np.cumsum(result.quantities["sizes"])[:-1])
        rows = [
            (f"{pair.first} − {pair.second}", f"{pair.threshold:.2f}", probability(pair.pvalue))
            for pair in comparisons.pairs
        ]
        return View(
            result.summary,
            {f"mean rank {name}": mean for name, mean in zip(samples, result.quantities["mean_ranks"], strict=True)}
            | {"z*": comparisons.quantities["z_star"]},
            [tail_panel(result), pairs_panel(comparisons)],
            Table.from_rows(("pair", "threshold", "p"), rows),
            [
                f"With three like groups of 10, this rule raises a false alarm in {rates.rate[adjust]:.1%} "
                f"of experiments (simulated, standard error {rates.error[adjust]:.1%})."
            ],
            marks=Marks(dict(zip(samples, ranks, strict=True)), {"C": samples["C"]}),
        )

    controls = {name: data_box(name, weights, 272) for name, weights in plants.items()} | {
        "shift": slider("add to C", 0.0, -2, 2, 0.05),
        "adjust": menu("adjustment", list(ADJUSTMENTS)),
        "alpha": menu("α", [0.05, 0.1, 0.01]),
    }
    dots = drag.line(list(plants), "dried weight", (3.4, 6.6, 0.05), most=20, absorbs={"shift": 0})
    return Explorer(controls, show, size=(6.0, 2.1), dots=dots)


def blocks() -> Explorer:
    """Add block and treatment effects, and compare Friedman's test with Kruskal-Wallis (lesson 19).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.blocks()
    >>> explorer.set(treatment=10)
    >>> explorer.view.facts["rank sums"]
    '6, 12, 18'
    """

    def show(treatment: int, block: int, wild: int) -> View:
        table = _NOISE + treatment * np.arange(3) + block * _BLOCK_LEVELS[:, None]
        table[0, 0] += wild
        columns = dict(zip("ABC", table.round(2).T, strict=True))
        result, unblocked = friedman(columns), kruskal_wallis(columns, method="exact")
        sums, ranks = result.quantities["rank_sums"], result.quantities["ranks"]
        return View(
            f"Friedman: {result.summary}",
            {
                "rank sums": ", ".join(map(number, sums)),
                "W": f"{result.effect_size:.2f}",
                "ignoring the blocks, Kruskal-Wallis H": f"{unblocked.statistic:.2f}",
                "its p": probability(unblocked.pvalue),
            },
            [profiles_panel(columns, "value", "a line for each block"), tail_panel(result)],
            Table({"block": range(1, len(table) + 1)} | dict(zip("ABC", ranks.T, strict=True)), "Ranks in each block."),
        )

    controls = {
        "block": slider("block effect", 0, 0, 10),
        "treatment": slider("treatment step", 2, 0, 10),
        "wild": slider("lift A in block 1", 0, 0, 100, 5),
    }
    return Explorer(controls, show)
