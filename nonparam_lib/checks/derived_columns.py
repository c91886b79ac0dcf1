"""A column that was worked out from the others, row by row: a total, a mean, a change or a percentage."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..core.samples import Array
from ..reading.words import has_word, is_word
from .column_roles import observed

_MOST_ROWS = 100
# In a wider table, only the first column and the last five are tried, and only against runs of columns.
_MOST_COLUMNS = 12
_MOST_CHANCE = 0.05
_NEVER_ROUNDED = ("sum", "difference", "running total", "maximum", "minimum")
_STATISTICS: dict[str, Callable[..., Any]] = {
    "median": np.median,
    "maximum": np.max,
    "minimum": np.min,
    "standard deviation": partial(np.std, ddof=1),
}


class Derived(NamedTuple):
    """It `is_headed` if its heading says what the arithmetic does."""

    name: str
    formula: str
    is_headed: bool = False


def derived_column(columns: Mapping[str, Array], are_counts: bool = False) -> Derived | None:
    """The likeliest such column. Of two samples, neither is taken for one."""
    if len(columns) < (2 if are_counts else 3):
        return None
    names, table = list(columns), np.array([values[:_MOST_ROWS] for values in columns.values()])
    for place in _likeliest_first(names, table):
        claimed, tries = table[place], 0
        for formula, results in _formulas(table, place, are_counts):
            tries += len(results)
            is_headed = _is_headed_as(names[place], formula)
            step = 0 if formula in _NEVER_ROUNDED else _last_place(observed(claimed))
            if _fits_any(claimed, results, step) and (is_headed or tries * _chance(table, place, step) < _MOST_CHANCE):
                return Derived(names[place], formula, is_headed)
    return None


def _likeliest_first(names: list[str], table: Array) -> list[int]:
    """If a + b = c, any of the three could be the derived one. A heading tells, or lying apart, or standing last."""
    places = list(reversed(range(len(names))))
    places = places if len(places) <= _MOST_COLUMNS else [*places[:5], 0]
    medians = np.array([np.median(values) if len(values) else 0 for values in map(observed, table)])

    def signs(place: int) -> tuple[bool, bool]:
        is_headed = any(_is_headed_as(names[place], formula) for formula in ("mean", "percentage"))
        others = np.delete(medians, place)
        # Between two others, "after" may well lie apart from "before" and "change".
        is_apart = (place != 1 or len(names) > 3) and abs(others - medians[place]).min() > 2 * np.ptp(others)
        return is_headed or has_word(names[place], "change"), is_apart and len(names) > 2

    return sorted(places, key=signs, reverse=True)


def _formulas(table: Array, place: int, are_counts: bool) -> Iterator[tuple[str, Array]]:
    """Each formula's name, and a row of results for each choice of terms. The commonest come first."""
    others = np.delete(table, place, axis=0)
    runs = [others, *(others[start:place] for start in range(place - 1))][:_MOST_COLUMNS]
    sums = np.array([np.nansum(run, axis=0) for run in runs])
    if len(others) > 1:
        yield "sum", sums[:1]
        yield "mean", sums / np.array([(run == run).sum(axis=0) for run in runs])
        yield "sum", sums[1:]
    if len(table) > _MOST_COLUMNS:
        return
    a, b = (others[side] for side in np.nonzero(~np.eye(len(others), dtype=bool)))
    # Counts may take turns with their percentages.
    wholes = np.array([*sums, table[(place + 1) % 2 :: 2].sum(axis=0)])
    of_rows = (others[:, None] / wholes).reshape(-1, table.shape[1])
    proportions = np.concatenate([others / np.nansum(others, axis=1, keepdims=True), of_rows, a / b, a / (a + b)])
    if not are_counts:
        yield "difference", np.concatenate([a - b, abs(a - b)])
        yield from ((name, statistic(others, axis=0)[None]) for name, statistic in _STATISTICS.items())
    yield "sum", a + b
    yield "running total", others.cumsum(axis=1)
    yield "percentage", 100 * np.concatenate([proportions, (a - b) / b])
    yield "ratio", proportions


def _is_headed_as(name: str, formula: str) -> bool:
    if formula in ("sum", "mean", "median"):
        return has_word(name, "total") or has_word(name, "centre") or (formula == "sum" and is_word(name, "trials"))
    return formula == "percentage" and says_percent(name)


def says_percent(label: str) -> bool:
    """As "cured (%)" does, and a dose of "5%" does not."""
    has_sign = "%" in label and not label.partition("%")[0].rstrip()[-1:].isdigit()
    return has_sign or has_word(label, "percent")


def _fits_any(claimed: Array, results: Array, step: float) -> bool:
    """Is it one of the results, rounded to `step`, wherever it has a value? One row shows only a sum."""
    errors = abs(results - claimed)[:, np.isfinite(claimed)]
    are_right = errors <= 0.51 * step + 1e-9 * abs(claimed[np.isfinite(claimed)])
    has_enough = are_right.sum(axis=1) >= max(2 if step else 1, errors.shape[1] / 2)
    return bool((has_enough & (are_right | np.isnan(errors)).all(axis=1)).any())


def _chance(table: Array, place: int, step: float) -> float:
    """Roughly, the probability that data would fit so well. That is no evidence where the columns hardly differ."""
    rows = np.unique(np.nan_to_num(table[:, np.nan_to_num(table[place]) != 0]), axis=1)
    if rows.shape[1] < 2:
        return 1.0
    claimed = rows[place]
    scatter = np.sqrt(((np.delete(rows, place, axis=0) - claimed) ** 2).mean(axis=1)).min()
    # Rounding alone accounts for one step of the scatter.
    scatter = max(min(scatter, np.ptp(claimed)) - step, step) if step else scatter
    return float(min(_last_place(claimed) / scatter, 1) ** len(claimed))


def _last_place(values: Array) -> float:
    return next((10.0**-d for d in range(9) if (abs(values - values.round(d)) <= 1e-12 * abs(values)).all()), 1e-9)
