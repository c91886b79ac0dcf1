"""Directions and times of day: reading them, and bringing them into one turn of the circle."""

import math
import re
from collections.abc import Callable, Mapping
from datetime import date, time, timedelta
from functools import partial
from typing import Any

import numpy as np

from .errors import InputError
from .messages import Remedy
from .options import is_number
from .rounding import NOISE, RESIDUE, is_typed, residues, tidy
from .samples import Array, Categories, Data, Samples, column, exact, listed, ordered_categories
from .steps import number

PERIODS = {"degrees": 360.0, "radians": math.tau, "hours": 24.0}
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
COMPASS = {point: 22.5 * i for i, point in enumerate(_POINTS.split())}
_MONTHS = "January February March April May June July August September October November December"
_WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
_CYCLES = {"months": _MONTHS.split(), "weekdays": _WEEKDAYS.split()}
_TIMES = date | time | timedelta | np.datetime64 | np.timedelta64
_WORDS = {"NORTH": "N", "EAST": "E", "SOUTH": "S", "WEST": "W", "-": "", " ": ""}
_CLOCK = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)


def clock_hours(text: str) -> float | None:
    """The hours since midnight in "23:40" or "11:40 pm"; None if the text is no clock time."""
    match = _CLOCK.fullmatch(text.strip())
    if not match:
        return None
    hour, half = int(match[1]), match[4]
    if half:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (half.lower() == "p")
    seconds = 3600 * hour + 60 * int(match[2]) + float(match[3] or 0)
    return seconds / 3600 if seconds <= 86400 else None


def compass_degrees(text: str) -> float | None:
    """The bearing of "NNE" or "north-west"; None if the text is no compass point."""
    point = text.upper()
    for word, letter in _WORDS.items():
        point = point.replace(word, letter)
    return None if text.strip().startswith("-") else COMPASS.get(point)


def _place_among(names: list[str], text: str) -> int | None:
    """Counting from 1, for a name in full or cut to three letters or more."""
    word = text.strip().rstrip(".").capitalize()
    return next((place for place, name in enumerate(names, 1) if len(word) >= 3 and name.startswith(word)), None)


_READERS: dict[str, Callable[[str], float | None]] = {"clock": clock_hours, "compass": compass_degrees}
_READERS |= {unit: partial(_place_among, names) for unit, names in _CYCLES.items()}


def clock_text(hours: float) -> str:
    minutes, seconds = divmod(round(hours * 3600) % 86400, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def _places(width: float) -> int:
    return max(1, 1 - math.floor(math.log10(width)))


class CircularSamples:
    """Any number of named samples on a circle. With period=None they stay as they are, on a line.

    `samples` holds them as given. `arrays` holds each in [0, period), and `noise` the rounding error that this added.
    """

    def __init__(self, named: Mapping[str, Data], period: float | str | None, missing: str) -> None:
        self.period = _checked_period(period)
        self._units: set[str] = set()
        read = {name: self._read(data, name) for name, data in named.items()}
        self.is_clock = "clock" in self._units
        self.is_compass = self._units == {"compass"}
        self._settle_units()
        samples = Samples.separate(read, missing, "order" if self.period is None else "arithmetic")
        self.samples = samples
        self.names, self.notes, self.dropped = list(named), samples.notes, samples.dropped
        self.pooled, self.noise = samples.pooled, None
        if self.period is not None:
            if isinstance(samples.scale, Categories):
                self.period = max(self.period, float(len(samples.scale.order)))
            self.pooled, self.noise = reduced(self.pooled, self.period)
        ends = np.cumsum([len(sample) for sample in samples.arrays])
        self.arrays = np.split(self.pooled, ends[:-1])

    def _read(self, data: Any, name: str) -> Any:
        data = column(data, name)
        items, unit = listed(data, name), getattr(data, "unit", "")
        kind = items.dtype.kind if isinstance(items, np.ndarray) else "O"
        if (
            kind in "biuf"
            or not any(isinstance(item, str | _TIMES) for item in items)
            or self._is_on_own_scale(data, items)
        ):
            self._units.add(unit if unit in ("clock", "compass") else "number")
            return data if hasattr(data, "dtype") else items
        return [self._read_one(item, name, position) for position, item in enumerate(items, 1)]

    def _is_on_own_scale(self, data: Any, items: Any) -> bool:
        """Ordered words such as months, and on a line durations and dates, are ranked as they are anywhere else."""
        if categories := ordered_categories(data):
            return any(clock_hours(str(word)) is None and compass_degrees(str(word)) is None for word in categories)
        return self.period is None and not any(isinstance(item, str | time) for item in items)

    def _read_one(self, item: Any, name: str, position: int) -> Any:
        if isinstance(item, np.datetime64 | np.timedelta64):
            item = (
                item.item() if np.datetime_data(item.dtype)[0] == "D" else item.astype(f"{item.dtype.kind}8[us]").item()
            )
        if isinstance(item, timedelta):
            self._units.add("clock")
            return item / timedelta(hours=1)
        if type(item) is date:
            raise InputError(
                f"{name} has a date at position {position}. Say which cycle is meant: give the day of the week with "
                + Remedy(period=7)
                + ", or the day of the year with "
                + Remedy(period=365)
                + "."
            )
        if hasattr(item, "minute") and item == item:
            item = item.strftime("%H:%M:%S.%f")
        if not isinstance(item, str):
            self._units.update(["number"] if is_number(item) else [])
            return item
        for unit, read in _READERS.items():
            if (value := read(item)) is not None:
                self._units.add(unit)
                return value
        raise InputError(
            f"{name} has the text {item[:40]!r} at position {position}. "
            'Give numbers, clock times such as "23:40", compass points such as "NE", months or days of the week.'
        )

    def _settle_units(self) -> None:
        for unit in self._units & _CYCLES.keys():
            count = len(_CYCLES[unit])
            if self._units != {unit} or self.period not in (360, count):
                cure = "Name every value, and pass " + Remedy(period=count) + "."
                raise InputError(f"period: the {unit} lie on a circle of {count}. " + cure)
            self.period = float(count)
        if self.is_clock and self.period == 360 and self._units == {"clock"}:
            self.period = 24.0
        if self.is_clock and ("compass" in self._units or self.period not in (24, None)):
            raise InputError(
                "period: clock times lie on a circle of 24 hours. Pass "
                + Remedy(period=24)
                + ", and give any other values in hours too."
            )
        if "compass" in self._units and self.period not in (360, None):
            raise InputError("period: compass points are read as degrees. Pass " + Remedy(period=360) + ".")

    @property
    def turn(self) -> float:
        """The period, for a method that has no form on a line. Ordered words, such as the months, go once around."""
        if self.period is None:
            raise InputError(Remedy(period=None) + " means a line, not a circle. Give the size of one full turn.")
        return float(len(self.categories)) if self.categories and self.period == 360 else self.period

    @property
    def categories(self) -> list[Any]:
        if isinstance(self.samples.scale, Categories):
            return self.samples.scale.order
        return next((names for unit, names in _CYCLES.items() if unit in self._units), [])

    def write(self, value: float) -> str:
        return clock_text(value) if self.is_clock else number(value)

    def write_direction(self, value: float, within: float | None = None, is_brief: bool = False) -> str:
        """A computed direction, with enough digits to tell it from one `within` of it. If brief, it has no words."""
        turn = self.turn
        width = min(within or turn, turn / 50)
        if self.is_clock:
            return clock_text(round(value * 60) / 60 if width > 0.05 else value)
        places = _places(width)
        figures = f"{round(value, places) % turn:.{places}f}"
        if turn == len(self.categories) and not is_brief:
            return f"{figures}, nearest to “{self.categories[round(value) - 1]}”"
        return figures + {360: "°", 24: " h", math.tau: "" if is_brief else " radians"}.get(turn, "")

    @property
    def has_named_points(self) -> bool:
        return self.turn == len(self.categories)

    def direction_words(self, value: float, within: float | None = None, is_brief: bool = False) -> str:
        """As `write_direction`, but for a sentence, where months and the like do not go by their numbers."""
        if not self.has_named_points:
            return self.write_direction(value, within, is_brief)
        places, offset = _places(min(within or self.turn, self.turn / 50)), value - round(value)
        nearest = f"“{self.categories[round(value) - 1]}”"
        if not round(offset, places):
            return nearest
        return f"{abs(offset):.{places}f} {self._steps} {'after' if offset > 0 else 'before'} {nearest}"

    @property
    def _steps(self) -> str:
        for names, unit in zip(_CYCLES.values(), ("months", "days"), strict=True):
            if len(names) == len(self.categories) and all(_place_among(names, str(word)) for word in self.categories):
                return unit
        return "steps"

    @property
    def quantities(self) -> dict[str, Any]:
        samples = dict(zip(self.names, self.arrays, strict=True))
        return samples | self._sizes | {"period": self.period, "n_missing": self.dropped}

    @property
    def _sizes(self) -> dict[str, int]:
        if len(self.arrays) == 1:
            return {"n": len(self.pooled)}
        return {f"n{place}": len(sample) for place, sample in enumerate(self.arrays, 1)}


class Angles(CircularSamples):
    """The two samples x and y, of sizes n1 and n2."""

    def __init__(self, x: Data, y: Data, period: float | str | None, missing: str) -> None:
        super().__init__({"x": x, "y": y}, period, missing)
        self.x, self.y = self.arrays
        self.n1, self.n2 = len(self.x), len(self.y)


def mean_vector(angles: Array, period: float) -> tuple[float, float]:
    """The mean cosine and the mean sine. What is only rounding error is 0."""
    radians = math.tau * np.sort(angles) / period
    C, S = (float(part(radians).mean()) for part in (np.cos, np.sin))
    return (0.0 if abs(C) < 1e-13 else C), (0.0 if abs(S) < 1e-13 else S)


def mean_direction(angles: Array, period: float) -> float | None:
    """That of the mean unit vector, in [0, period). None if the unit vectors cancel."""
    C, S = mean_vector(angles, period)
    return float(f"{math.atan2(S, C) / math.tau % 1 * period:.14g}") % period if C or S else None


def _checked_period(period: Any) -> float | None:
    if period is None:
        return None
    if isinstance(period, str) and period in PERIODS:
        return PERIODS[period]
    if not (is_number(period) and period > 0):
        raise InputError(
            Remedy(period=period) + " must be the size of one full turn: a positive number such as 360 or 24, "
            'or "degrees", "radians" or "hours".'
        )
    return float(period)


def reduced(angles: Array, period: float) -> tuple[Array, Array | None]:
    """The angles in [0, period), and the rounding noise that turning them has added."""
    if angles.dtype == object:
        angles = (exact(angles) % exact(period)[0]).astype(float)
    turned = np.flatnonzero((angles < 0) | (angles >= period * (1 - RESIDUE)))
    if len(turned) == 0:
        return angles, None
    inside, noise = angles.copy(), NOISE * np.abs(angles)
    noise[turned] = NOISE * np.maximum(np.abs(angles[turned]), period)
    inside[turned] = tidy(angles[turned] % period, noise[turned])
    from_origin = np.minimum(inside, period - inside)
    near = np.flatnonzero(from_origin <= RESIDUE * period)
    # Just short of a full turn, the caller's own arithmetic may have left more than `noise`.
    short = (inside[near] > period / 2) & (from_origin[near] <= 100 * NOISE * period) & ~is_typed(angles[near])
    inside[near[(from_origin[near] <= noise[near]) | short]] = 0
    inside[residues(inside, [angles])] = 0
    return inside, np.where(inside == 0, 0, noise)
