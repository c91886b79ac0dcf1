"""Explorers for one sample or for pairs: ranks, signs, signed ranks and quantiles."""

from typing import Any

import numpy as np

from .. import datasets
from ..core.options import Alternative
from ..core.steps import Table, figure, probability
from ..methods.quantile_interval import quantile_interval
from ..methods.rank import rank
from ..methods.sign_test import sign_test
from ..methods.signed_rank import signed_rank
from ..nulls.chance import Chance
from ..plots import ecdfs, panels
from ..plots.answers import tail_panel
from ..plots.distributions import ends_panel
from ..plots.resampling import resampling_distribution
from . import drag
from .controls import data, data_box, menu, slider, tail_menu, trial_counter
from .drag import Marks
from .explorer import Explorer, View, facts


def ranks() -> Explorer:
    """Move one value among others, and compare its rank with the mean (lesson 01).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.ranks()
    >>> explorer.set(moving=200)
    >>> explorer.view.headline
    'The moving value has rank 7; the mean is 45.00'
    """

    def show(others: str, moving: int) -> View:
        ranking = rank([*data(others, "the other values"), moving])
        values, place = ranking.values, ranking.ranks[-1]
        order = np.argsort(values, kind="stable")
        marker = np.where(order == len(values) - 1, "◀ moving", "")
        return View(
            f"The moving value has rank {figure(place)}; the mean is {values.mean():.2f}",
            {"median": float(np.median(values)), "sum of the ranks": ranking.ranks.sum()},
            [panels.dots({"others": ranking.ranks[:-1], "moving": [place]}, "rank", title="the same, ranked")],
            Table({"value": values[order], "rank": ranking.ranks[order], "": marker}),
            ["The number in a dot is its rank. The dashed line is the mean."],
            marks=Marks({"others": ranking.ranks[:-1], "moving": [place]}, guide=values.mean()),
        )

    controls = {
        "others": data_box("other values", [12, 15, 15, 19, 24, 30]),
        "moving": slider("moving", 20, 0, 200),
    }
    dots = drag.line(["others", "moving"], "value", (0, 50, 1))
    return Explorer(controls, show, size=(5.6, 2.3), dots=dots)


def signs() -> Explorer:
    """Flip n signs at random, and watch the sign test's null distribution build up (lesson 02).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.signs()
    >>> explorer.set(n=5, observed=5)
    >>> explorer.view.headline
    'S ≥ 5 in 0 of 0 trials; exact chance 0.0313'
    """

    def show(n: int, observed: int, trials: int) -> View:
        observed = min(observed, n)
        result = sign_test([1] * observed + [-1] * (n - observed), alternative="greater")
        flips = Chance(2).flips((trials, n))
        draws = flips.sum(axis=1)
        hits = int((draws >= observed).sum())
        last = " ".join("−+"[plus] for plus in flips[-1].tolist()) if trials else "none yet"
        null = result.null
        tally = {
            "S": null.support,
            "trials": np.bincount(draws, minlength=n + 1),
            "exact": null.probabilities,
        }
        return View(
            f"S ≥ {observed} in {hits:,} of {trials:,} trials; exact chance {probability(result.pvalue)}",
            {"share so far": hits / trials if trials else "none", "last trial": last},
            [resampling_distribution(null, draws, observed, "S, the number of plus signs")],
            Table(tally, formats={"exact": probability}, most_rows=None),
        )

    trials, actions = trial_counter("Flip")
    controls = {"n": slider("n", 15, 1, 30), "observed": slider("observed S", 13, 0, 30), "trials": trials}
    return Explorer(controls, show, actions=actions)


def signed_ranks() -> Explorer:
    """Drag paired values, and follow their signed ranks, W and its p-value (lesson 03).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.signed_ranks()
    >>> explorer.set(alternative="greater")
    >>> explorer.view.headline
    'W = 32, p = 0.0273 (exact, one-sided)'
    """

    def show(x: str, y: str, median: float, alternative: Alternative, zeros: Any) -> View:
        second = data(y, "y") if y.strip() else None
        result = signed_rank(data(x, "x"), second, median=round(median, 9), alternative=alternative, zeros=zeros)
        table = result.steps[1].table
        assert table is not None
        d = result.quantities["differences"]
        signed = np.zeros(len(d))
        signed[(d != 0) | (zeros == "rank")] = result.quantities["signed_ranks"]
        return View(
            result.summary,
            {"non-zero": result.quantities["n_nonzero"], "W₋": result.quantities["W_minus"]}
            | facts(result, "mean", "z"),
            [
                panels.signed_bars(table["signed rank"], "signed rank", "smallest |d| first"),
                tail_panel(result),
            ],
            Table({name: table[name] for name in ("d", "rank", "signed rank")}, most_rows=None),
            marks=Marks({"x": signed, "y": signed}, guide=median if second is None else None),
        )

    nag = datasets.load("nag")
    controls = {
        "x": data_box("x", nag["x"]),
        "y": data_box("y", nag["y"]),
        "median": slider("test median", 0.0, -10, 30, 0.5),
        "alternative": tail_menu(),
        "zeros": menu("zeros", ["drop", "rank"]),
    }
    dots = drag.line(["x", "y"], "value; a line joins each pair", (10, 100, 1), paired=True, meaning="signed rank")
    return Explorer(controls, show, size=(6.0, 2.5), widths=(2, 3), dots=dots)


def quantiles() -> Explorer:
    """Choose a quantile, and see which order statistics bound its confidence interval (lesson 16).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.quantiles()
    >>> explorer.set(n=6)
    >>> explorer.view.facts["r"], explorer.view.facts["s"]
    (1, 6)
    """
    times = datasets.load("newcomb")["time"]

    def show(q: float, level: float, n: int) -> View:
        answer = quantile_interval(times[:n], round(q, 9), round(level / 100, 9))
        own = answer.quantities
        ends = [("lower", own["r"], answer.low, own["miss_low"]), ("upper", own["s"], answer.high, own["miss_high"])]
        count = ends_panel(answer.null, own["r"], own["s"] - 1, "B, the number below", "shaded: a miss")
        return View(
            answer.summary,
            {"r": own["r"], "s": own["s"], "each end may miss with chance": (100 - level) / 200},
            [ecdfs.quantile_panel(answer, "time"), count],
            Table.from_rows(("end", "place", "value", "misses"), [(*end[:3], probability(end[3])) for end in ends]),
            answer.notes,
        )

    controls = {
        "q": slider("q", 0.5, 0.01, 0.99, 0.01),
        "level": slider("level, %", 95.0, 50, 99.5, 0.5),
        "n": slider("first n", len(times), 2, len(times)),
    }
    return Explorer(controls, show, size=(6.0, 2.8), widths=(3, 2))
