"""Times to an event, some of them censored: reading them, counting those at risk, and the Kaplan-Meier curve."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.ranks import MidRanks
from ...core.rounding import median_of
from ...core.samples import Array, Data, column, counted, is_missing, listed, missing_notes, numbers, present
from ...core.samples.checked import Categories, scale_of
from ...core.steps import Table

MOST_TIMES = 5_000_000
MOST_ROWS = 30
RULE = "In the flags given to the method, 1 or True was read as an event, and 0 or False as a censored time."
# The products of a curve that is exactly 1/2 may be out by this much.
ROUNDING = 1e-10


class Censored:
    """Samples of times, each with its flags, under the names of their arguments: {("x", "x_observed"): (…, …)}.

    `times` holds the distinct times of all the samples, and `risk_sets` what happened to each sample at those.
    """

    def __init__(self, given: Mapping[tuple[str, str], tuple[Data, Data]], missing: str) -> None:
        self.scale = scale_of({name: _as_times(times, name) for (name, _), (times, _) in given.items()})
        columns, self.scale.columns = self.scale.columns, {}
        self._refuse_other_scales(next(iter(columns)))
        read = [_complete(columns[names[0]], flags, *names, missing) for names, (_, flags) in given.items()]
        self.arrays, self.flags, dropped = zip(*read, strict=True)
        self.dropped = sum(dropped)
        self.notes = missing_notes(self.dropped, "incomplete observation") + [self.scale.note] * bool(self.scale.note)
        ranking = MidRanks(np.concatenate(self.arrays))
        self.times = ranking.levels.astype(float)
        self.places = np.split(ranking.codes, np.cumsum(list(map(len, self.arrays)))[:-1])
        self.risk_sets = [RiskSets(self.times, *sample) for sample in zip(self.places, self.flags, strict=True)]

    def _refuse_other_scales(self, name: str) -> None:
        if getattr(self.scale, "are_dates", False):
            raise InputError(f"{name} has dates. Subtract the date on which each unit started, to give durations.")
        if isinstance(self.scale, Categories):
            raise InputError(f"{name} has ordered categories. Give the times as numbers or durations.")


def _as_times(data: Any, name: str) -> Any:
    data = column(data, name)
    return getattr(data, "scores", None) or data


def _complete(data: Any, observed: Data, name: str, flag_name: str, missing: str) -> tuple[Array, Array, int]:
    if len(data) > MOST_TIMES:
        raise InputError(f"{name} has {len(data):,} times, and the stated limit is {MOST_TIMES:,}. Take a sample.")
    times, flags = numbers(data, name, infinite=True), _flags(observed, flag_name)
    if len(times) != len(flags):
        raise InputError(
            f"{name} has {counted(len(times), 'value')} and {flag_name} has {len(flags):,}. "
            "Give one flag for each time: 1 if the event was seen, and 0 if the time is censored."
        )
    if (wrong := (times < 0) | (times == math.inf)).any():
        raise InputError(
            f"{name} has {times[wrong.argmax()]:g} at position {wrong.argmax() + 1}, and a time must be finite, "
            "from 0 up. If the event never came, give the time at which follow-up ended, with the flag 0."
        )
    keep = present(times != times, name, missing) & present(flags != flags, flag_name, missing)
    if not keep.any():
        raise InputError(f"Every observation lacks its {name} or its {flag_name}. Give at least one with both.")
    return times[keep], flags[keep] == 1, int((~keep).sum())


def _flags(data: Data, name: str) -> Array:
    """Only 1 and 0 will do, since other codes mean different things in different programs."""
    items = listed(data, name)
    kind = items.dtype.kind if isinstance(items, np.ndarray) else "O"
    if kind in "biuf" or not any(isinstance(item, str | bytes) for item in items):
        flags = numbers(items, name, infinite=True).astype(float)
        if np.isin(flags[flags == flags], (0, 1)).all():
            return flags
    raise InputError(_other_codes(items.tolist() if isinstance(items, np.ndarray) else items, name))


def _other_codes(items: Iterable[Any], name: str) -> str:
    codes = sorted(
        {repr(str(item)[:20]) if isinstance(item, str) else str(item) for item in items if not is_missing(item)}
    )
    shown = ", ".join(codes[:5]) + ", …" * (len(codes) > 5)
    return (
        f"{name} has the codes {shown}, and which means an event is never guessed. Give 1 or True where the event was "
        "seen, and 0 or False where the time is censored: for instance [code == event for code in codes], "
        "where event is your code for an event."
    )


class RiskSets:
    """At each time: how many were at risk just before it, how many had the event, and how many were censored.

    One who is censored at the time of an event was still at risk of it.
    """

    def __init__(self, times: Array, places: Array, flags: Array) -> None:
        self.times, self.n, self.n_events = times, len(places), int(flags.sum())
        self.events, self.censored = (np.bincount(places[kind], minlength=len(times)) for kind in (flags, ~flags))
        self.at_risk = (self.events + self.censored)[::-1].cumsum()[::-1]
        self.last_time = float(times[places.max()])
        self.survival = np.cumprod(1 - self.events / np.maximum(self.at_risk, 1))
        left = self.at_risk - self.events
        # Greenwood's sum. Where none are left the curve is 0, and has no standard error.
        self.greenwood = np.cumsum(self.events / np.maximum(self.at_risk, 1) / np.maximum(left, 1) * (left > 0))
        self.standard_error = self.survival * np.sqrt(self.greenwood)

    def first_time(self, is_reached: Array) -> float:
        return float(self.times[is_reached.argmax()]) if is_reached.any() else math.inf

    @property
    def at_half(self) -> tuple[float, float]:
        """When the curve first comes to 1/2, and when it first goes below. Either is infinite if it never does."""
        return self.first_time(self.survival <= 0.5 + ROUNDING), self.first_time(self.survival < 0.5 - ROUNDING)

    @property
    def median(self) -> float:
        """Halfway along any step that is exactly 1/2, as for an even number of uncensored times."""
        reaches, passes = self.at_half
        return reaches if passes == math.inf else median_of(np.array([reaches, passes]))

    @property
    def counts(self) -> str:
        return f"n = {self.n:,}, with {counted(self.n_events, 'event')} and {self.n - self.n_events:,} censored"

    @property
    def curve(self) -> dict[str, Array]:
        """What the picture needs, up to the sample's own last time."""
        own = self.at_risk > 0
        return {"times": self.times[own], "survival": self.survival[own], "censored": self.censored[own]}


def abridged(table: Table, needed: Iterable[int], whole: str) -> Table:
    """A long table's first rows, those that are `needed`, and others evenly spaced. `whole` ends the caption."""
    if len(table) <= MOST_ROWS:
        return table
    spaced = np.linspace(0, len(table) - 1, 15).round().astype(int)
    rows = sorted({0, 1, 2, 3, *spaced.tolist(), *(row for row in needed if 0 <= row < len(table))})
    columns = {name: np.asarray(values)[rows] for name, values in table.columns.items()}
    caption = f"{len(rows)} of the {len(table):,} rows are shown. {whole}"
    return Table(columns, caption, table.formats, most_rows=None)
