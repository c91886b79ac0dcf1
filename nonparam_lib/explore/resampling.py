"""Explorers in which random trials accumulate: permutations, resamples and repeated confidence intervals."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from .. import datasets, simulation
from ..core.steps import Table, figure, probability
from ..methods.bootstrap import INTERVALS, bootstrap
from ..methods.mann_whitney import mann_whitney
from ..methods.permutation_test import permutation_test, score
from ..methods.rank import rank
from ..nulls.chance import Chance
from ..nulls.distribution import Discrete
from ..plots.resampling import (
    permuted_ranks,
    permuted_values,
    resample_panel,
    resampling_distribution,
    running_proportion,
    stacked_intervals,
)
from ..simulation.coverage import TARGETS, bootstrap_coverage, experiments
from .controls import data, data_box, menu, slider, trial_counter
from .explorer import Explorer, View

PERMUTATIONS_SHOWN = 6
TRUE_SHIFT = 1
MOST_DRAWS = 10_000
FEWEST_FOR_AN_INTERVAL = 100
SAMPLES, SAMPLES_SHOWN = 400, 60
SEED = 1
# Learners go back and forth between a few settings, and each takes a moment.
_coverage = lru_cache(bootstrap_coverage)


def shuffle() -> Explorer:
    """Permute the labels x and y, and watch the rank sum's null distribution build up (lesson 04).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.shuffle()
    >>> explorer.set(trials=0)
    >>> explorer.view.headline
    'W_X ≥ 17 in 0 of 0 deals; exact chance 0.0571'
    """

    def show(x: str, y: str, trials: int) -> View:
        result = mann_whitney(data(x, "x", 12), data(y, "y", 12), method="exact")
        q, null = result.quantities, result.null
        ranks, observed = np.concatenate([q["ranks_x"], q["ranks_y"]]), q["W_X"]
        order = np.argsort(ranks, kind="stable")
        ranks, is_x = ranks[order], order < len(q["ranks_x"])
        permuted = Chance(4).shuffles(is_x, trials)
        sums, support = permuted @ ranks, null.support + observed - result.statistic
        null_of_sum = Discrete(lambda: (support, null.probabilities))
        tail, side, sign = ("greater", "≥", 1) if result.statistic >= q["mean"] else ("less", "≤", -1)
        hits, in_tail = int((sign * (sums - observed) >= 0).sum()), sign * (support - observed) >= 0
        exact = probability(null.probabilities[in_tail].sum())
        latest = {f"deal {i + 1:,}": permuted[i] for i in range(trials)[::-1][:PERMUTATIONS_SHOWN]}
        last = f"{' + '.join(map(figure, ranks[permuted[-1]]))} = {figure(sums[-1])}" if trials else "none yet"
        tally = {"W_X": support, "deals": (sums[:, None] == support).sum(axis=0), "exact": null.probabilities}
        return View(
            f"W_X {side} {figure(observed)} in {hits:,} of {trials:,} deals; exact chance {exact}",
            {"share so far": hits / trials if trials else "none", "latest deal": last},
            [
                permuted_ranks(ranks, {"real": is_x} | latest),
                resampling_distribution(null_of_sum, sums, observed, "rank sum of x", noun="permutations", tail=tail),
            ],
            Table(tally, formats={"exact": probability}, most_rows=None),
            ["Orange deals are at least as far out as the real labels, on the same side."],
        )

    chicks = datasets.load("chicks")
    trials, actions = trial_counter("Deal", start=1)
    controls = {
        "x": data_box("x", chicks["linseed"][:3]),
        "y": data_box("y", chicks["horsebean"][:4]),
        "trials": trials,
    }
    return Explorer(controls, show, actions=actions, size=(6.6, 3.5), widths=(4, 5))


def coverage() -> Explorer:
    """Repeat an experiment, and count the confidence intervals that cover the true shift (lesson 05).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.coverage()
    >>> explorer.set(n=3)
    >>> explorer.view.facts["true level"]
    '90.0%'
    """

    def show(level: float, n: int, population: str, trials: int) -> View:
        run = experiments(population, TRUE_SHIFT, n, round(level / 100, 9), trials, seed=3)
        covers = (run.lows <= TRUE_SHIFT) & (run.highs >= TRUE_SHIFT)
        facts: dict[str, float | str] = {"k": run.k, "true level": f"{run.achieved:.1%}"}
        if trials:
            facts["share so far"] = f"{run.share:.1%}"
            facts["latest"] = f"{run.lows[-1]:z.2f} to {run.highs[-1]:z.2f}".replace("-", "−")
            facts["mean width"] = f"{(run.highs - run.lows).mean():.2f}"
        notes = [f"Each experiment draws x and y from one population, and adds {TRUE_SHIFT} to every x."]
        if run.achieved < level / 100 - 1e-9:
            notes.append(f"Samples of {n} cannot give {figure(level)}%. These are the widest intervals.")
        if population == "rounded":
            notes.append("With ties, an interval that includes its ends catches the truth at least this often.")
        return View(
            f"{run.covered:,} of {trials:,} intervals catch the true shift",
            facts,
            [
                stacked_intervals(run.lows, run.highs, TRUE_SHIFT, "shift"),
                running_proportion(covers, run.achieved, "share that catch it"),
            ],
            notes=notes,
        )

    trials, actions = trial_counter("Repeat", start=1, most=MOST_DRAWS)
    controls = {
        "level": slider("level, %", 95.0, 50, 99.5, 0.5),
        "n": slider("each sample", 10, 2, 30),
        "population": menu("population", list(simulation.POPULATIONS)),
        "trials": trials,
    }
    return Explorer(controls, show, actions=actions, size=(8.0, 3.7))


def _latest(name: str, symbol: str, values: Any) -> Table:
    shown = range(len(values), max(0, len(values) - 8), -1)
    return Table({name: list(shown), symbol: [figure(values[i - 1]) for i in shown]})


def deals() -> Explorer:
    """Permute two groups' labels, and watch a statistic's permutation distribution build up (lesson 15).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.deals()
    >>> explorer.set(statistic="ranks")
    >>> explorer.view.facts["possible deals"]
    3003
    """
    membranes = datasets.load("membranes")
    term, early = np.sort(membranes["term"]), np.sort(membranes["early"])
    m = len(term)

    def show(statistic: Any, top_term: float, top_early: float, count: int) -> View:
        pooled, unit = np.round([*term[:-1], top_term, *early[:-1], top_early], 9), "permeability"
        if statistic == "ranks":
            pooled, statistic, unit = rank(pooled).ranks, "mean", "rank"
        result = permutation_test(pooled[:m], pooled[m:], statistic, alternative="greater")
        orders = Chance(SEED).shuffles(np.arange(len(pooled)), count)
        scores = score(pooled[orders[:, :m]], pooled[orders[:, m:]], statistic)
        hits = int((scores >= result.statistic - 1e-9).sum())
        order, title = (orders[-1], f"deal {count:,}") if count else (np.arange(len(pooled)), "the real labels")
        return View(
            f"T ≥ {figure(result.statistic)} in {hits:,} of {count:,} deals; exact chance {probability(result.pvalue)}",
            {
                "(b + 1)/(B + 1)": (hits + 1) / (count + 1) if count else "none yet",
                "possible deals": math.comb(len(pooled), m),
            },
            [
                permuted_values(pooled, order, m, ("term", "early"), unit, title),
                resampling_distribution(result.null, scores, result.statistic, "T", noun="permutations"),
            ],
            _latest("deal", "T", scores) if count else None,
        )

    count, actions = trial_counter("Deal", "count", most=MOST_DRAWS)
    statistics = {"mean": "means", "median": "medians", "ranks": "mean ranks", "t": "Welch's t"}
    controls = {
        "statistic": menu("compare", statistics),
        "top_term": slider("top term", term[-1], term[-1], 10, 0.01),
        "top_early": slider("top early", early[-1], early[-1], 10, 0.01),
        "count": count,
    }
    return Explorer(controls, show, actions=actions, size=(6.6, 2.9), widths=(2, 3))


def resamples() -> Explorer:
    """Resample with replacement, and watch a statistic's bootstrap distribution build up (lesson 18).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.resamples()
    >>> explorer.set(statistic="median")
    >>> explorer.view.headline
    'T = 88; 0 resampled so far: too few to judge by'
    """

    def show(x: str, statistic: str, count: int) -> View:
        values = np.sort(data(x, "x", 20))
        chosen: Any = np.max if statistic == "maximum" else statistic
        # Until there are enough to judge by, unseen resamples keep the axis still.
        enough = max(count, FEWEST_FOR_AN_INTERVAL)
        answer = bootstrap(values, statistic=chosen, interval="percentile", resamples=enough, seed=SEED)
        drawn = answer.quantities["replicates"]
        so_far, n, span = drawn[:count], len(values), (drawn.min(), drawn.max())
        picks = Chance(SEED).picks(n, (count, n))[-1] if count else range(n)
        title = f"resample {count:,}" if count else "the data"
        spread = f"standard error {figure(answer.standard_error or 0)}" if count == enough else "too few to judge by"
        return View(
            f"T = {figure(answer.estimate)}; {count:,} resampled so far: {spread}",
            {
                "different values of T*": len(np.unique(so_far.round(9))),
                "middle 95%": f"{figure(answer.low)} to {figure(answer.high)}" if count == enough else "not yet",
            },
            [
                resample_panel(values, np.bincount(picks, minlength=n), title),
                resampling_distribution(
                    None, so_far, answer.estimate, "T*", noun="resamples", span=span, title="dashed: T"
                ),
            ],
            _latest("resample", "T*", so_far) if count else None,
        )

    count, actions = trial_counter("Resample", "count", most=MOST_DRAWS)
    controls = {
        "x": data_box("x", datasets.load("cooling")["hours"]),
        "statistic": menu("T is the", {"mean": "mean", "median": "median", "sd": "SD", "maximum": "maximum"}),
        "count": count,
    }
    return Explorer(controls, show, actions=actions, size=(6.2, 2.9), widths=(1, 2))


def bootstrap_intervals() -> Explorer:
    """Simulate the coverage of bootstrap confidence intervals (lesson 18).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.bootstrap_intervals()
    >>> explorer.set(target="standard deviation, skewed")
    >>> print(explorer.view.facts["truth"])
    1
    """

    def show(target: str, n: int, interval: str, batch: int) -> View:
        found = _coverage(TARGETS[target], n, interval, SAMPLES, SEED + batch)
        ends = found.lows[:SAMPLES_SHOWN], found.highs[:SAMPLES_SHOWN]
        return View(
            f"{found.share:.1%} of {SAMPLES} intervals hold the truth, and 95% should",
            {
                "SE of that share": f"{found.error:.1%}",
                "wholly below it": found.too_low,
                "wholly above it": found.too_high,
                "truth": found.truth,
            },
            [stacked_intervals(*ends, found.truth, target.split(",")[0])],
        )

    size = slider("n", 12, 5, 60)
    size.continuous_update = False
    batch, actions = trial_counter("New samples", "batch", steps=[1])
    controls = {"target": menu("estimate", list(TARGETS)), "n": size, "interval": menu("interval", INTERVALS)}
    return Explorer(controls | {"batch": batch}, show, actions=actions, size=(6.6, 3.7))
