"""What was tested, as a table and as a picture."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..core.angles import CircularSamples
from ..core.steps import Table
from ..display import circles, panels
from ..display.picture import BLUE, COLOURS, GREY, INK, ORANGE, Panel, Picture, picture
from ..reading import Column
from .request import Request

_FIRST = 5
_MOST_COLUMNS = 10
_MOST_SHOWN = 12
_MOST_BLOCKS = 60


def samples_table(samples: Mapping[str, Column], period: float | None) -> Table:
    """Each sample's name, size, median and first values. `period` is for values on a circle."""
    rows = [(name, f"{len(column):,}", _median(column, period), _first(column)) for name, column in samples.items()]
    caption = "On a circle, the median is counted from the widest gap between the values." if period else ""
    return Table.from_rows(("sample", "n", "median", "first values"), rows, caption=caption, most_rows=None)


def successes_table(samples: Mapping[str, Column]) -> Table:
    rows = [(name, f"{len(c):,}", f"{sum(c):,.0f}", f"{sum(c) / len(c):.2f}") for name, c in samples.items()]
    return Table.from_rows(("sample", "n", "successes", "proportion"), rows, most_rows=None)


def counts_table(rows: Mapping[str, Mapping[str, int]], caption: str) -> Table:
    labels = list(next(iter(rows.values())))
    if len(rows) == 1:
        (counts,) = rows.values()
        return Table({"category": labels, "count": list(counts.values())}, f"{sum(counts.values()):,} in all.", {}, 30)
    columns: dict[str, list[object]] = {"": list(rows)}
    columns |= {label: [row[label] for row in rows.values()] for label in labels[:_MOST_COLUMNS]}
    columns["total " if "total" in columns else "total"] = [sum(row.values()) for row in rows.values()]
    more = f" The first {_MOST_COLUMNS} columns are shown." * (len(labels) > _MOST_COLUMNS)
    return Table(columns, (caption + more).strip(), {}, 30)


def _first(column: Column) -> str:
    return ", ".join(column.write(value)[:30] for value in column[:_FIRST]) + (", …" if len(column) > _FIRST else "")


def _median(column: Column, period: float | None) -> str:
    if column.unit == "text":
        return "none"
    values = np.sort(np.array(column, dtype=float) % period if period else np.array(column, dtype=float))
    if period:
        start = int(np.diff(values, prepend=values[-1] - period).argmax())
        values = np.concatenate([values[start:], values[:start] + period])
    low, high = values[(len(values) - 1) // 2], values[len(values) // 2]
    if column.words and low != high:
        return f"between {column.write(low)} and {column.write(high)}"
    middle = low / 2 + high / 2
    return column.write(float(f"{middle % period if period else middle:.14g}"))


def circle_picture(angles: CircularSamples) -> Picture:
    assert angles.period is not None
    shown = dict(list(zip(angles.names, angles.arrays, strict=True))[: len(COLOURS)])
    return picture(circles.circle(shown, angles.period), size=(3.8, 3.8))


def samples_picture(
    request: Request, samples: Mapping[str, Column], quantities: Mapping[str, Any], variable: str
) -> Picture:
    names, values = list(samples), list(samples.values())
    if request.design.relates:
        return picture(_points(samples, quantities))
    if request.design.is_sequence and "codes" in quantities:
        return picture(panels.beads(quantities["codes"][:200], f"{names[0]}: A is {quantities['names'][0]}"))
    if request.is_yes_or_no:
        return counts_picture({name: {"success": c.count(1), "failure": c.count(0)} for name, c in samples.items()})
    if request.design.is_blocked:
        return picture(_profiles(dict(list(samples.items())[:_MOST_SHOWN]), variable))
    if {"values", "G"} <= set(quantities):
        return picture(_cumulative(names, quantities, variable))
    if request.design.is_paired and len(samples) == 2:
        difference = " − ".join(panels.short(name, 28) for name in names)
        return picture(panels.dots({"pairs": np.subtract(values[0], values[1])}, difference, mark=0), size=(6.6, 1.8))
    return _dot_rows(dict(list(samples.items())[:_MOST_SHOWN]), variable)


def _dot_rows(shown: Mapping[str, Column], variable: str) -> Picture:
    words = {score: word for column in shown.values() for score, word in column.words.items()}
    dots = panels.dots(shown, variable)

    def draw(axes: Any) -> str:
        description = dots(axes)
        if 0 < len(words) <= 7:
            axes.set_xticks(list(words), [panels.short(word, 22).replace(" ", "\n", 1) for word in words.values()])
        return description

    return picture(draw, size=(6.6, 1.3 + 0.5 * len(shown) + 0.2 * bool(words)))


def _points(samples: Mapping[str, Column], quantities: Mapping[str, Any]) -> Panel:
    """With the line, if the answer has one."""
    x, y = map(np.array, samples.values())
    x_name, y_name = samples
    scatter = panels.scatter({"": (x, y)}, x_name, y_name)

    def draw(axes: Any) -> str:
        if not {"slope", "intercept"} <= set(quantities):
            return scatter(axes)
        ends = np.array([x.min(), x.max()])
        axes.plot(ends, quantities["intercept"] + quantities["slope"] * ends, color=ORANGE)
        return f"{scatter(axes)} The fitted line runs through them."

    return draw


def _profiles(samples: Mapping[str, Column], variable: str) -> Panel:
    def draw(axes: Any) -> str:
        blocks = np.array(list(samples.values()), dtype=float).T
        shown, words = panels.thinned(blocks, _MOST_BLOCKS), next(iter(samples.values())).words
        axes.plot(shown.T, "o-", color=GREY, linewidth=1, ms=4)
        axes.plot(np.median(blocks, axis=0), "s-", color=BLUE)
        names = [panels.short(name, 66 // len(samples)) for name in samples]
        axes.set_xticks(range(len(samples)), names)
        if 0 < len(words) <= 7:
            axes.set_yticks(list(words), [panels.short(word) for word in words.values()])
        which = "each block" if len(shown) == len(blocks) else f"each of {len(shown)} blocks"
        panels.label(axes, y=variable, title=f"a grey line for {which}; squares are medians")
        return f"A line for {which}, across {', '.join(names)}."

    return draw


def _cumulative(names: Sequence[str], quantities: Mapping[str, Any], variable: str) -> Panel:
    def draw(axes: Any) -> str:
        # Without F, the values are the sample itself in order.
        curves = {"F": np.linspace(0, 1, len(quantities["values"]) + 1)[1:]} | dict(quantities)
        values, own, other = (panels.thinned(np.asarray(curves[key], float), 2000) for key in ("values", "F", "G"))
        steps = np.r_[values[0], values]
        lines = axes.step(steps, np.r_[0, own], where="post", color=BLUE)
        if len(names) == 2:
            lines += axes.step(steps, np.r_[0, other], "--", where="post", color=ORANGE)
        else:
            lines += axes.plot(values, other, "o--" if len(values) <= 40 else "--", color=ORANGE, ms=4)
        shown = [*names, "H₀, at these values"][:2]
        panels.legend(axes, lines, shown, loc="lower right")
        panels.label(axes, variable, "proportion at or below")
        return f"Distribution functions of {' and '.join(shown)}."

    return draw


def counts_picture(rows: Mapping[str, Mapping[str, int]], expected: Any = None) -> Picture:
    """A bar of proportions for each row; or for a single row, a bar for each count, with its expected value."""
    first = next(iter(rows.values()))
    bars = min(len(rows) if len(rows) > 1 else len(first), _MOST_SHOWN)
    panel = _proportions(dict(list(rows.items())[:bars])) if len(rows) > 1 else _bars(first, bars, expected)
    return picture(panel, size=(6.6, 1.4 + 0.35 * bars))


def _bars(counts: Mapping[str, int], most: int, expected: Any) -> Panel:
    def draw(axes: Any) -> str:
        names, levels = [panels.short(name) for name in counts][:most], -np.arange(most)
        axes.barh(levels, list(counts.values())[:most], 0.6, color=BLUE)
        axes.set_yticks(levels, names)
        titles = [f"the first {most} categories"] * (most < len(counts))
        if expected is not None:
            axes.vlines(expected[:most], levels - 0.42, levels + 0.42, INK, linewidth=2)
            titles.append("black marks: what H₀ expects")
        panels.few_ticks(axes.xaxis, whole=True)
        panels.label(axes, "count", title="; ".join(titles))
        return f"Bars of the counts of {', '.join(names)}."

    return draw


def _proportions(rows: Mapping[str, Mapping[str, int]]) -> Panel:
    def draw(axes: Any) -> str:
        counts, labels = np.array([list(row.values()) for row in rows.values()]), list(next(iter(rows.values())))
        if len(labels) > (most := len(COLOURS)):
            counts = np.column_stack([counts[:, : most - 1], counts[:, most - 1 :].sum(axis=1)])
            labels = [*labels[: most - 1], "all others"]
        totals, levels = counts.sum(axis=1), -np.arange(len(rows))
        proportions = (counts / np.maximum(totals, 1)[:, None]).T
        bars = [
            axes.barh(levels, proportion, 0.7, left=end - proportion, color=colour, edgecolor="white")
            for proportion, end, colour in zip(proportions, proportions.cumsum(axis=0), COLOURS, strict=False)
        ]
        axes.set_yticks(levels, [f"{panels.short(name)} (n = {n:,})" for name, n in zip(rows, totals, strict=True)])
        axes.set_xlim(0, 1)
        panels.legend(axes, bars, labels, **panels.BESIDE)
        panels.label(axes, "proportion")
        outcomes, groups = (", ".join(map(panels.short, names)) for names in (labels, rows))
        return f"Bars of the proportions of {outcomes} in {groups}."

    return draw
