"""What was tested, as a table and as a picture. Matplotlib is loaded only when a picture is made."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.angles import CircularSamples
from ..core.messages import shortened
from ..core.steps import Table
from ..reading import Column
from .request import Request

if TYPE_CHECKING:
    from ..plots.canvas import Picture

_FIRST = 5
_MOST_COLUMNS = 10
_MOST_SHOWN = 12
_WIDEST_NAME = 40
_LONGEST_LIST = 150


def not_used(names: Sequence[str]) -> str:
    """As many of the columns as fit on two lines."""
    quoted = [repr(shortened(name, _WIDEST_NAME)) for name in names]
    fitting = sum(length <= _LONGEST_LIST for length in accumulate(len(text) + 2 for text in quoted))
    more = f" and {len(names) - fitting:,} more" if fitting < len(names) else ""
    return f"Column{'s' * (len(names) > 1)} not used: {', '.join(quoted[:fitting])}{more}."


def samples_table(samples: Mapping[str, Column], period: float | None) -> Table:
    """Each sample's name, size, median, quartiles and first values. `period` is for values on a circle."""
    rows = [
        (shortened(name, _WIDEST_NAME), f"{len(column):,}", *_median_and_quartiles(column, period), _first(column))
        for name, column in samples.items()
    ]
    caption = "On a circle, the values are put in order from the widest gap between them." if period else ""
    headings = "sample", "n", "median", "quartiles", "first values"
    return Table.from_rows(headings, rows, caption=caption, most_rows=None)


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


def _median_and_quartiles(column: Column, period: float | None) -> tuple[str, str]:
    """The quartiles are interpolated, as in R and NumPy; but those of ratings are answers that were given."""
    if column.unit == "text":
        return "none", "none"

    def written(place: float) -> str:
        low, high = values[math.floor(place)], values[math.ceil(place)]
        if column.words and low != high:
            return f"between {column.write(low)} and {column.write(high)}"
        value = low if low == high else (1 - place % 1) * low + place % 1 * high
        return column.write(float(f"{value % period if period else value:.14g}"))

    values = np.sort(np.array(column, dtype=float) % period if period else np.array(column, dtype=float))
    if period:
        start = int(np.diff(values, prepend=values[-1] - period).argmax())
        values = np.concatenate([values[start:], values[:start] + period])
    last = len(values) - 1
    lower = last // 4 if column.words else last / 4
    return written(last / 2), f"{written(lower)} to {written(last - lower)}"


def circle_picture(angles: CircularSamples) -> "Picture":
    from ..plots import circles
    from ..plots.canvas import COLOURS, picture

    assert angles.period is not None
    shown = dict(list(zip(angles.names, angles.arrays, strict=True))[: len(COLOURS)])
    return picture(circles.circle(shown, angles.period), size=(3.8, 3.8))


def samples_picture(
    request: Request, samples: Mapping[str, Column], quantities: Mapping[str, Any], variable: str
) -> "Picture":
    from ..plots import ecdfs, panels, picture

    names, values = list(samples), list(samples.values())
    shown = dict(list(samples.items())[:_MOST_SHOWN])
    words = {score: word for column in shown.values() for score, word in column.words.items()}
    if request.design.relates:
        line = (quantities["intercept"], quantities["slope"]) if {"slope", "intercept"} <= set(quantities) else None
        return picture(panels.scatter({"": (values[0], values[1])}, names[0], names[1], line=line))
    if request.design.is_sequence and "codes" in quantities:
        return picture(panels.beads(quantities["codes"][:200], f"{names[0]}: A is {quantities['names'][0]}"))
    if request.is_yes_or_no:
        return counts_picture({name: {"success": c.count(1), "failure": c.count(0)} for name, c in samples.items()})
    if request.design.is_blocked:
        return picture(panels.profiles_panel(shown, variable, medians=True, words=words))
    if {"values", "G"} <= set(quantities):
        return picture(ecdfs.comparison_panel(quantities, [*names, "H₀, at these values"][:2], variable))
    if request.design.is_paired and len(samples) == 2:
        difference = " − ".join(panels.short(name, 28) for name in names)
        return picture(panels.dots({"pairs": np.subtract(values[0], values[1])}, difference, mark=0), size=(6.6, 1.8))
    return picture(panels.dots(shown, variable, words=words), size=(6.6, 1.3 + 0.5 * len(shown) + 0.2 * bool(words)))


def counts_picture(rows: Mapping[str, Mapping[str, int]], expected: Any = None) -> "Picture":
    """A bar of proportions for each row; or for a single row, a bar for each count, with its expected value."""
    from ..plots import panels, picture

    first = next(iter(rows.values()))
    bars = min(len(rows) if len(rows) > 1 else len(first), _MOST_SHOWN)
    shown = dict(list(rows.items())[:bars])
    panel = panels.proportions_panel(shown) if len(rows) > 1 else panels.count_bars(first, bars, expected)
    return picture(panel, size=(6.6, 1.4 + 0.35 * bars))
