"""Panels for data, and the labels that all panels use. Lessons, explorers and reports all draw with these."""

import textwrap
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ..core.errors import InputError
from ..core.samples import Array
from ..core.steps import figure
from ..display.outline import one_line
from .canvas import BLUE, COLOURS, DASHES, GREY, INK, MARKERS, ORANGE, Panel
from .lettering import drawable

MOST_DOTS = 400
_MOST_BLOCKS = 60
_MOST_NAMED_SCORES = 7
BESIDE: dict[str, Any] = {"loc": "center left", "bbox_to_anchor": (1, 0.5)}


def short(name: Any, most: int = 22) -> str:
    text = one_line(str(name))
    return drawable(text if len(text) <= most else text[: most - 1] + "…")


def finite(values: Any) -> Array:
    array = np.asarray(values, dtype=float)
    return array[np.isfinite(array)]


def require_values(*samples: Any) -> None:
    """At least one sample, and a finite value in each."""
    if not samples or not all(len(finite(sample)) for sample in samples):
        raise InputError("There are no values to draw. Each sample needs at least one.")


def thinned(values: Array, most: int = MOST_DOTS) -> Array:
    """Evenly spaced rows, both ends included."""
    return values if len(values) <= most else values[np.linspace(0, len(values) - 1, most).astype(int)]


def stack_heights(positions: Array, width: float) -> Array:
    """For ascending positions: 0 for the first dot in each bin of this width, 1 for the second, and so on."""
    bins = np.floor((positions - positions[0]) / width + 0.5)
    return np.arange(len(bins)) - bins.searchsorted(bins)


def _stacked(values: Array, span: float, is_crowded: bool) -> tuple[Array, Array]:
    """Places and heights for ascending values: in bins if crowded, else raised only where dots would overlap."""
    if is_crowded:
        width = span / 60
        return values[0] + width * np.floor((values - values[0]) / width + 0.5), stack_heights(values, width)
    heights: list[int] = []
    for i, value in enumerate(values):
        taken = {height for height, other in zip(heights, values[:i], strict=True) if value - other < span / 65}
        heights.append(min(set(range(i + 1)) - taken))
    return values, np.array(heights)


def label(axes: Any, x: str = "", y: str = "", title: str = "") -> None:
    axes.set_xlabel(short(x, 60))
    axes.set_ylabel(textwrap.fill(short(y, 52), 27))
    # A fixed height spares Matplotlib from measuring everything else to find one.
    axes.set_title(short(title, 70), y=1.0)


def few_ticks(axis: Any, whole: bool = False) -> None:
    axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=whole))


def legend(axes: Any, handles: Sequence[Any], names: Sequence[Any], **options: Any) -> None:
    # A leading space stops Matplotlib from hiding a name that starts with an underscore.
    axes.legend(handles, [" " + short(name, 28) for name in names], handletextpad=0.2, **options)


def _name_scores(axis: Any, words: Mapping[float, str] | None, two_lines: bool = False) -> None:
    """Ticks in the words of an ordinal scale, if they are few."""
    if words and len(words) <= _MOST_NAMED_SCORES:
        names = [short(word) for word in words.values()]
        axis.set_ticks(list(words), [name.replace(" ", "\n", 1) for name in names] if two_lines else names)


def dots(
    groups: Mapping[str, Any],
    unit: str,
    *,
    mark: float | None = None,
    title: str = "",
    words: Mapping[float, str] | None = None,
) -> Panel:
    """A row of dots for each group, stacked where they would overlap. `words` name the scores of an ordinal scale."""
    if not groups:
        raise InputError("There are no groups to draw.")

    def draw(axes: Any) -> str:
        rows = [np.sort(finite(values)) for values in groups.values()]
        everything = np.concatenate([row[[0, -1]] for row in rows if len(row)] or [np.zeros(1)])
        low, high, most = everything.min(), everything.max(), max(map(len, rows))
        for level, (row, colour, marker) in enumerate(zip(rows, cycle(COLOURS), cycle(MARKERS))):
            if len(row):
                shown, heights = _stacked(thinned(row), (high - low) or 1, most > 30)
                lift = heights * min(0.05 + 0.03 * len(rows), 0.6 / max(heights.max(), 1))
                size = 7 if most <= 30 else 5 if most <= 130 else 3
                axes.plot(shown, lift - level, marker, color=colour, ms=size, mec="white", mew=size / 12)
        if mark is not None:
            axes.axvline(mark, color=INK, linestyle=":", linewidth=1.2)
        axes.set_yticks(-np.arange(len(rows)), [short(name) for name in groups])
        axes.set_ylim(0.55 - len(rows), 0.75)
        few_ticks(axes.xaxis)
        _name_scores(axes.xaxis, words, two_lines=True)
        thin = f" ({MOST_DOTS} quantiles a group)" if most > MOST_DOTS else ""
        label(axes, unit + thin, title=title)
        ranges = [
            f"{short(name)} from {figure(row[0])} to {figure(row[-1])}"
            for name, row in list(zip(groups, rows, strict=True))[:8]
            if len(row)
        ]
        return f"Dot plot of {unit}: {'; '.join(ranges)}."

    return draw


def signed_bars(values: Any, unit: str, across: str = "pair", title: str = "") -> Panel:
    """A bar up or down for each value."""
    require_values(values)

    def draw(axes: Any) -> str:
        heights = finite(values)
        places = np.arange(1, len(heights) + 1)
        width = min(12, 130 / len(heights))
        axes.vlines(places, 0, heights, np.where(heights > 0, BLUE, ORANGE), linewidth=width)
        axes.plot(places[heights == 0], heights[heights == 0], "o", color=INK, mfc="white")
        axes.axhline(0, color=INK, linewidth=1)
        axes.set_xlim(0.3, len(heights) + 0.7)
        few_ticks(axes.xaxis, whole=True)
        few_ticks(axes.yaxis)
        label(axes, across, unit, title)
        return f"Bars of {unit}: {(heights > 0).sum()} above zero and {(heights < 0).sum()} below."

    return draw


def scatter(
    groups: Mapping[str, tuple[Any, Any]], x: str, y: str, title: str = "", line: tuple[float, float] | None = None
) -> Panel:
    """Named sets of points. `line` is the intercept and slope of a line to draw across them."""
    if not groups:
        raise InputError("There are no groups to draw.")
    if any(len(across) != len(up) for across, up in groups.values()):
        raise InputError("Each point needs an x and a y, so the two must have the same length.")

    def draw(axes: Any) -> str:
        handles, count = [], 0
        for pair, colour, marker in zip(groups.values(), cycle(COLOURS), cycle(MARKERS)):
            points = np.asarray(pair, dtype=float).T
            count += len(points)
            size = 7 if len(points) <= 40 else 4.5
            shown = thinned(points, 2000).T
            handles += axes.plot(*shown, marker, color=colour, ms=size, mec="white", mew=0.5)
        if line is not None:
            ends = axes.dataLim.intervalx.copy()
            axes.plot(ends, line[0] + line[1] * ends, color=ORANGE)
        if len(groups) > 1:
            legend(axes, handles, list(groups), **BESIDE)
        few_ticks(axes.xaxis)
        few_ticks(axes.yaxis)
        label(axes, x, y, title or ("2,000 of the points" if count > 2000 * len(groups) else ""))
        return f"Scatter plot of {y} against {x}, {count:,} points{'' if line is None else ', with the fitted line'}."

    return draw


def lines(
    along: Any,
    curves: Mapping[str, Any],
    x: str,
    y: str,
    *,
    level: float | None = None,
    errors: Mapping[str, Any] | None = None,
    steps: bool = False,
    key: str = "beside",
    title: str = "",
) -> Panel:
    """Curves told apart by dashes as well as colour. `level` is a grey line; `errors` are bar half-widths."""
    if any(len(heights) != len(along) for heights in curves.values()):
        raise InputError(f"Each line needs a height for each of the {len(along)} positions.")

    def draw(axes: Any) -> str:
        places, handles = thinned(np.asarray(along, dtype=float), 2000), []
        looks = zip(cycle(COLOURS), cycle(DASHES), cycle(MARKERS))
        for (name, values), (colour, dashes, marker) in zip(curves.items(), looks, strict=False):
            heights = thinned(np.asarray(values, dtype=float), 2000)
            style = {"drawstyle": "steps-post"} if steps else {"marker": marker if len(places) <= 15 else ""}
            handles += axes.plot(places, heights, color=colour, linestyle=dashes, ms=5, **style)
            if errors:
                axes.vlines(places, heights - errors[name], heights + errors[name], colour, linewidth=1.5)
        if level is not None:
            axes.axhline(level, color=GREY, linewidth=1.5, zorder=1)
        if len(curves) > 1:
            legend(axes, handles, list(curves), **(BESIDE if key == "beside" else {"loc": key}))
        few_ticks(axes.xaxis)
        few_ticks(axes.yaxis)
        label(axes, x, y, title)
        return f"Line plot of {y} against {x} for {', '.join(map(short, curves))}."

    return draw


def intervals(
    names: Sequence[str],
    centres: Any,
    half_widths: Any,
    unit: str,
    mark: float,
    filled: Any = True,
    title: str = "",
    reach: float = 0,
) -> Panel:
    """A point with a bar on either side for each name, and a dotted line at `mark`. The axis takes in 0 to `reach`."""

    def draw(axes: Any) -> str:
        middle, levels = np.asarray(centres, dtype=float), -np.arange(len(names))
        strong = np.broadcast_to(filled, middle.shape)
        axes.hlines(levels, middle - half_widths, middle + half_widths, np.where(strong, BLUE, GREY), lw=3)
        axes.plot(middle[strong], levels[strong], "o", color=BLUE, ms=8)
        axes.plot(middle[~strong], levels[~strong], "o", color=INK, mfc="white", ms=7)
        axes.axvline(mark, color=INK, linestyle=":", linewidth=1.2)
        axes.set_yticks(levels, [short(name, 30) for name in names])
        axes.set_ylim(0.4 - len(names), 0.6)
        axes.update_datalim([(0, 0), (reach, 0)])
        axes.autoscale(axis="x")
        few_ticks(axes.xaxis)
        label(axes, unit, title=title)
        return f"Points with bars for {unit}: {', '.join(short(name, 30) for name in names[:8])}."

    return draw


def pair_grid(x: Any, y: Any) -> Panel:
    """One square for each (x, y) pair, marked by who wins it."""
    require_values(x, y)

    def draw(axes: Any) -> str:
        wins = np.sign(np.subtract.outer(np.sort(y), np.sort(x)))
        size = min(20, 105 / max(wins.shape))
        for outcome, colour, fill in ((-1, BLUE, "full"), (0, BLUE, "left"), (1, GREY, "none")):
            rows, columns = np.nonzero(wins == outcome)
            axes.plot(columns + 1, rows + 1, "s", color=colour, fillstyle=fill, ms=size)
        axes.set(xlim=(0.4, len(x) + 0.6), ylim=(0.4, len(y) + 0.6))
        for axis, values, most in ((axes.xaxis, x, 6), (axes.yaxis, y, 12)):
            places = thinned(np.arange(len(values)), most)
            axis.set_ticks(places + 1, [f"{value:.4g}" for value in np.sort(values)[places]], size=9)
        label(axes, "x", "y", "filled: x wins")
        return f"Grid of {wins.size} pairs: x wins {(wins < 0).sum()} and ties {(wins == 0).sum()}."

    return draw


def beads(codes: Any, title: str = "") -> Panel:
    """A row of two kinds of bead, with a line through each run."""

    def draw(axes: Any) -> str:
        kinds = np.asarray(codes)
        places, size = np.arange(1, len(kinds) + 1), min(13, 0.45 * axes.bbox.width / len(kinds))
        starts = np.flatnonzero(np.diff(kinds, prepend=-1))
        ends = np.append(starts[1:], len(kinds))
        axes.hlines(kinds[starts], starts + 0.6, ends + 0.4, GREY, linewidth=size + 7)
        for kind in (0, 1):
            axes.plot(places[kinds == kind], kinds[kinds == kind], MARKERS[kind], color=COLOURS[kind], ms=size)
        axes.set_ylim(1.9, -0.9)
        axes.set_yticks([0, 1], ["A", "B"])
        few_ticks(axes.xaxis, whole=True)
        label(axes, "position", title=title)
        return f"{len(kinds)} beads in {len(starts)} runs."

    return draw


def profiles_panel(
    treatments: Mapping[str, Any],
    unit: str,
    title: str = "",
    *,
    medians: bool = False,
    words: Mapping[float, str] | None = None,
) -> Panel:
    """A column of dots for each treatment, and a line through the dots of each block. A black line joins `medians`."""
    require_values(*treatments.values())
    if len(set(map(len, treatments.values()))) > 1:
        raise InputError("Each treatment needs one value for each block, so all must have the same length.")

    def draw(axes: Any) -> str:
        blocks, places = np.array(list(treatments.values()), dtype=float).T, np.arange(len(treatments))
        shown = thinned(blocks, _MOST_BLOCKS)
        axes.plot(places, shown.T, color=GREY, linewidth=1.3)
        for place, column, colour, marker in zip(places, shown.T, cycle(COLOURS), cycle(MARKERS)):
            axes.plot(np.full(len(column), place), column, marker, color=colour, ms=7, mec="white", mew=0.5)
        if medians:
            axes.plot(places, np.median(blocks, axis=0), color=INK, linewidth=2.5)
        names = [short(name, min(22, 66 // len(treatments))) for name in treatments]
        axes.set_xticks(places, names)
        axes.set_xlim(-0.3, len(places) - 0.7)
        few_ticks(axes.yaxis)
        _name_scores(axes.yaxis, words)
        keys = [f"{len(shown)} of the blocks"] * (len(shown) < len(blocks)) + ["black line: the medians"] * medians
        label(axes, "treatment", unit, title or "; ".join(keys))
        return f"A line of {unit} for each of {len(shown)} blocks, across {', '.join(names)}."

    return draw


def count_bars(counts: Mapping[str, int], most: int, expected: Any = None) -> Panel:
    """A bar for each of the first `most` counts, with a mark at what H₀ expects."""

    def draw(axes: Any) -> str:
        names = [short(name) for name in counts][:most]
        levels = -np.arange(len(names))
        axes.barh(levels, list(counts.values())[:most], 0.6, color=BLUE)
        axes.set_yticks(levels, names)
        keys = [f"the first {most} categories"] * (most < len(counts))
        if expected is not None:
            axes.vlines(expected[:most], levels - 0.42, levels + 0.42, INK, linewidth=2)
            keys.append("black marks: what H₀ expects")
        few_ticks(axes.xaxis, whole=True)
        label(axes, "count", title="; ".join(keys))
        return f"Bars of the counts of {', '.join(names)}."

    return draw


def proportions_panel(table: Mapping[str, Mapping[str, int]]) -> Panel:
    """A bar for each row of a table of counts, divided among its columns. A count is written where it fits."""
    names = list(dict.fromkeys(name for row in table.values() for name in row))
    counts = np.array([[row.get(name, 0) for name in names] for row in table.values()])
    require_values(*counts)
    if len(names) > (most := len(COLOURS)):
        counts = np.column_stack([counts[:, : most - 1], counts[:, most - 1 :].sum(axis=1)])
        names = [*names[: most - 1], "all others"]

    def draw(axes: Any) -> str:
        totals, levels, handles = counts.sum(axis=1), -np.arange(len(counts)), []
        proportions = counts / np.where(totals > 0, totals, 1)[:, None]
        starts = proportions.cumsum(axis=1) - proportions
        for column, widths, lefts, colour in zip(counts.T, proportions.T, starts.T, COLOURS, strict=False):
            handles.append(axes.barh(levels, widths, 0.7, lefts, color=colour, edgecolor="white"))
            written = [str(n) if width >= 0.035 * len(str(n)) else "" for n, width in zip(column, widths, strict=True)]
            axes.bar_label(handles[-1], written, label_type="center", color="white", fontweight="bold")
        axes.set_yticks(levels, [f"{short(name)} (n = {n:,})" for name, n in zip(table, totals, strict=True)])
        axes.set_xlim(0, 1)
        legend(axes, handles, names, **BESIDE)
        label(axes, "proportion of the row")
        rows = [f"{short(name)} {', '.join(map(str, row))}" for name, row in zip(table, counts, strict=True)]
        return f"Divided bars of the counts of {', '.join(map(short, names))}: {'; '.join(rows)}."

    return draw
