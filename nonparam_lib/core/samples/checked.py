"""The samples of one test, checked together and put on one scale: numbers, ordered categories or times."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from typing import Any, Literal

import numpy as np

from ..durations import duration_words
from ..errors import InputError
from ..messages import Caveat, Remedy
from ..options import is_number
from ..steps import number
from .values import (
    Array,
    Data,
    Origin,
    column,
    counted,
    is_frame,
    is_missing,
    listed,
    missing_notes,
    named_groups,
    numbers,
    ordered_categories,
    present,
    single_number,
    spoken,
)

# What a method uses of the values: only their order, also the order of their differences, or their arithmetic.
Uses = Literal["order", "differences", "arithmetic"]

_FINE_UNITS = {"ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}
_LONG_UNITS = {"day": 86400, "hour": 3600, "minute": 60}
_EVEN_STEPS = Caveat(
    "This method uses the distances between values, so the categories were taken as equally far apart. "
    "sign_test, mann_whitney and siegel_tukey need only their order.",
    "this takes the categories as equally far apart",
)


@dataclass(frozen=True)
class Samples:
    """`dropped` counts the missing values, or the incomplete pairs, that were left out.

    `origins`, `is_matched` and `is_from_frame` say how the samples were given, for checks/ to judge.
    """

    arrays: list[Array]
    dropped: int
    scale: "Scale"
    notes: list[str]
    names: list[str]
    # For pairs that measure different things, the scale of each.
    scales: tuple["Scale", ...] = ()
    origins: tuple[Origin, ...] = ()
    is_matched: bool = False
    is_from_frame: bool = False

    @property
    def pooled(self) -> Array:
        return np.concatenate(self.arrays)

    @property
    def spoken_names(self) -> list[str]:
        return [spoken(name, "treatment" if self.is_matched else "group") for name in self.names]

    @classmethod
    def separate(cls, named: Mapping[str, Any], missing: str, uses: Uses = "order") -> "Samples":
        """Independent samples by name, such as {"x": x, "y": y}. `uses` says what the method does with the values."""
        given = {name: column(data, name) for name, data in named.items()}
        scale, full, notes = _read(given, uses)
        kept = {name: _kept(values, present(values != values, name, missing)) for name, values in full.items()}
        dropped = sum(map(len, full.values())) - sum(map(len, kept.values()))
        notes = missing_notes(dropped) + notes
        return cls(list(kept.values()), dropped, scale, notes, list(named), origins=_origins(given))

    @classmethod
    def in_pairs(cls, x: Data, y: Data, missing: str, uses: Uses = "order", *, one_scale: bool = True) -> "Samples":
        """Two columns matched by position. Without `one_scale` they may measure different things."""
        given = {"x": column(x, "x"), "y": column(y, "y")}
        parts = [_read(given, uses)] if one_scale else [_read({name: given[name]}, uses) for name in given]
        first, second = (values for _, full, _ in parts for values in full.values())
        if len(first) != len(second):
            raise InputError(
                f"x has {counted(len(first), 'value')} and y has {len(second)}, so they are not pairs. "
                "Give one y for each x, or use a test for independent samples such as mann_whitney."
            )
        keep = present(first != first, "x", missing) & present(second != second, "y", missing)
        if not keep.any():
            raise InputError("Every pair of x and y has a missing value. Give at least one complete pair.")
        kept, scales = [_kept(first, keep), _kept(second, keep)], tuple(part[0] for part in parts)
        dropped = len(first) - len(kept[0])
        notes = missing_notes(dropped, "incomplete pair") + list(dict.fromkeys(n for *_, own in parts for n in own))
        return cls(kept, dropped, scales[0], notes, list(given), scales, _origins(given), is_matched=True)

    @classmethod
    def in_groups(cls, groups: tuple[Any, ...], missing: str) -> "Samples":
        """Several samples, or one mapping, frame, groupby or list that holds them."""
        names, given = _titled(groups)
        return replace(cls.separate(given, missing), names=names, is_from_frame=is_frame(groups[0]))

    @classmethod
    def in_blocks(cls, treatments: tuple[Any, ...], missing: str) -> "Samples":
        """Treatments held as groups are, and matched by position. An incomplete block is left out whole."""
        names, given = _titled(treatments, "treatment")
        given = {title: column(data, title) for title, data in given.items()}
        scale, full, notes = _read(given, "order")
        if len(sizes := {len(values) for values in full.values()}) > 1:
            raise InputError(
                f"treatments have from {min(sizes):,} to {max(sizes):,} values, so they cannot be matched in blocks. "
                "Give each a value for every block, with None for a gap. For separate groups, use kruskal_wallis."
            )
        keep = np.logical_and.reduce([present(values != values, title, missing) for title, values in full.items()])
        if not keep.any():
            raise InputError("Every block has a missing value. Give at least one complete block.")
        kept, dropped = [_kept(values, keep) for values in full.values()], int((~keep).sum())
        notes = missing_notes(dropped, "incomplete block") + notes
        samples = cls(kept, dropped, scale, notes, names, origins=_origins(given))
        return replace(samples, is_matched=True, is_from_frame=is_frame(treatments[0]))


def _origins(given: Mapping[str, Any]) -> tuple[Origin, ...]:
    return tuple(Origin.of(title, data) for title, data in given.items())


def _titled(groups: tuple[Any, ...], noun: str = "group") -> tuple[list[str], dict[str, Any]]:
    """The names for the working, and the data under the titles that an error would use."""
    names, data = named_groups(groups)
    if len(data) < 2:
        raise InputError(
            f"{noun}s: got {len(data)}, and a comparison needs at least two. "
            "Pass each as its own argument, or one dictionary of name to values."
        )
    titles = [f"{noun} {name!r}" for name in names or range(1, len(data) + 1)]
    if len(set(titles)) < len(titles):
        raise InputError(f"{noun}s: two of them have the same name. Rename one.")
    return names or titles, dict(zip(titles, data, strict=True))


def _read(given: Mapping[str, Any], uses: Uses) -> tuple["Scale", dict[str, Array], list[str]]:
    scale = scale_of({name: getattr(data, "scores", None) or data for name, data in given.items()})
    # The scale has done its work on these, and a result must not hold on to the caller's own lists.
    columns, scale.columns = scale.columns, {}
    full = {name: numbers(items, name, infinite=uses != "arithmetic") for name, items in columns.items()}
    notes = [scale.note] if scale.note else []
    if isinstance(scale, Categories) and uses != "order":
        notes.append(_EVEN_STEPS)
    for name, values in full.items():
        if infinite := np.count_nonzero(np.isinf(values) if values.dtype != object else abs(values) == np.inf):
            notes.append(f"{name} has {counted(infinite, 'infinite value')}, ranked beyond all the finite ones.")
    return scale, full, notes


def _kept(values: Array, keep: Array) -> Array:
    return values if keep.all() else values[keep]


def independent(named: Mapping[str, Any], missing: str) -> tuple[list[Array], int]:
    """Separate samples of finite values, and how many missing values were dropped from them."""
    samples = Samples.separate(named, missing, "arithmetic")
    return samples.arrays, samples.dropped


def paired(x: Data, y: Data, missing: str) -> tuple[Array, Array, int]:
    """Two finite columns matched by position, and how many incomplete pairs were dropped."""
    samples = Samples.in_pairs(x, y, missing, "arithmetic")
    return samples.arrays[0], samples.arrays[1], samples.dropped


def grouped(groups: tuple[Any, ...], missing: str) -> tuple[list[str], list[Array], int]:
    """Names, samples and the count dropped."""
    samples = Samples.in_groups(groups, missing)
    return samples.names, samples.arrays, samples.dropped


class Scale:
    """Plain numbers. `unit` follows a difference of two values, and `origin` then follows a single value."""

    unit = origin = note = ""

    def __init__(self, columns: dict[str, Any]) -> None:
        self.columns = columns

    @property
    def is_coded(self) -> bool:
        """Do the numbers only stand for the values, as they do for dates and categories?"""
        return bool(self.origin)

    def value(self, given: Any, name: str) -> Any:
        """A value that the caller gave as an option, such as the test median."""
        return single_number(given, name)

    def difference(self, given: Any, name: str) -> Any:
        return single_number(given, name)

    def shown(self, value: Any) -> str:
        """A value on this scale, such as a median, as the caller would write it."""
        if value != value:
            return "undefined"
        return {math.inf: "infinity", -math.inf: "minus infinity"}.get(value) or number(value)

    def shown_difference(self, value: Any) -> str:
        return Scale.shown(self, value) + (self.unit.removesuffix("s") if abs(value) == 1 else self.unit)


class AsWritten(Scale):
    """Columns of a file, which know how their values were written. They are of one kind."""

    def __init__(self, columns: dict[str, Any], given: list[Any]) -> None:
        super().__init__(columns)
        self._like = given[0].like(())
        self._like.words = {score: word for column in given for score, word in column.words.items()}

    @property
    def is_coded(self) -> bool:
        return bool(self._like.words) or self._like.unit in ("clock", "date")

    def shown(self, value: Any) -> str:
        text = str(self._like.write(value))
        return f"“{text}”" if self._like.words else text

    def shown_difference(self, value: Any) -> str:
        unit = {"clock": "hour", "date": "day", "rating": "step"}.get(self._like.unit)
        return f"{number(value)} {unit}{'' if abs(value) == 1 else 's'}" if unit else self.shown(value)


class Categories(Scale):
    unit = " steps"

    def __init__(self, columns: dict[str, Any], order: list[Any]) -> None:
        self.order, self.places = order, {category: place for place, category in enumerate(order, 1)}
        shown = " < ".join(map(str, order if len(order) <= 12 else [*order[:6], "…", *order[-3:]]))
        self.note = f"The categories are taken in their order, and numbered from 1: {shown}."
        self.origin = f" along the scale, where {order[0]} is 1"
        super().__init__({name: [self._place(item, name) for item in items] for name, items in columns.items()})

    def _place(self, item: Any, name: str) -> int | None:
        if not is_missing(item) and item not in self.places:
            raise InputError(
                f"{name} has {item!r}, which is not one of the ordered categories. Give all the same ones."
            )
        return None if is_missing(item) else self.places[item]

    def shown(self, value: Any) -> str:
        below, above = (str(self.order[place - 1]) for place in (math.floor(value), math.ceil(value)))
        return f"“{below}”" if below == above else f"“{below}”/“{above}”"

    def value(self, given: Any, name: str) -> Any:
        if isinstance(given, str | int | float | np.generic) and given in self.places:
            return self.places[given]
        if is_number(given) and all(map(is_number, self.order)) and self.order == sorted(self.order, reverse=True):
            last = len(self.order)
            return float(np.interp(given, self.order[::-1], range(last, 0, -1), left=last + 1, right=0))
        raise InputError(
            Remedy(**{name: given})
            + " is not one of the ordered categories. Name the one to test, such as "
            + Remedy(**{name: self.order[len(self.order) // 2]})
            + "."
        )


class Times(Scale):
    """Durations in seconds. Dates in days, or in seconds if any has a time, from the first day's midnight."""

    def __init__(self, columns: dict[str, Array]) -> None:
        known = np.concatenate([items[~np.isnat(items)] for items in columns.values()])
        self.are_dates = known.dtype.kind == "M"
        if not self.are_dates and np.datetime_data(known.dtype)[0] in ("Y", "M", "generic"):
            raise InputError("The durations have no fixed length, as months and years have none. Give days or less.")
        self._zero = known.min().astype("M8[D]") if self.are_dates else np.timedelta64(0, "s")
        self._code, unit = _time_unit(known - self._zero, self.are_dates)
        self.unit, self.origin = f" {unit}", f" from {self._zero}" if self.are_dates else ""
        self.note = f"The {'dates' if self.are_dates else 'durations'} are taken in{self.unit}{self.origin}."
        super().__init__({name: self._counted(items - self._zero) for name, items in columns.items()})

    def _counted(self, spans: Array) -> Any:
        if self._code in _FINE_UNITS:
            whole = spans.astype(f"m8[{self._code}]").astype(np.int64)
            return np.ma.masked_array(whole, np.isnat(spans))
        return spans / np.timedelta64(1, self._code)

    def shown(self, value: Any) -> str:
        if not self.are_dates:
            return self.shown_difference(value)
        span = np.timedelta64(1, self._code) / np.timedelta64(1, "ms") * float(value)
        moment = self._zero + np.timedelta64(round(span), "ms")
        return str(moment).removesuffix(".000").removesuffix("T00:00:00").replace("T", " ")

    def shown_difference(self, value: Any) -> str:
        """Seconds are given in the longest unit that needs at most one decimal."""
        for unit, seconds in _LONG_UNITS.items() if self._code == "s" else ():
            if seconds <= abs(value) < 120 * seconds and 10 * value % seconds == 0:
                return f"{number(value / seconds)} {unit}{'' if abs(value) == seconds else 's'}"
        return duration_words(value, "seconds") if self._code == "s" else super().shown_difference(value)

    def value(self, given: Any, name: str) -> Any:
        if not self.are_dates:
            return self.difference(given, name)
        if not isinstance(given, date | np.datetime64) or is_missing(given):
            raise InputError(
                Remedy(**{name: given}) + " must be a date, as the data are, such as datetime.date(2024, 3, 1)."
            )
        return self.difference(_as_numpy(given) - self._zero, name)

    def difference(self, given: Any, name: str) -> Any:
        if isinstance(given, timedelta | np.timedelta64) and not is_missing(given):
            return float(_as_numpy(given) / np.timedelta64(1, self._code))
        if not (is_number(given) and given == 0):
            raise InputError(
                Remedy(**{name: given}) + " has no unit. Give a duration, such as datetime.timedelta(minutes=5)."
            )
        return 0


def _time_unit(spans: Array, are_dates: bool) -> tuple[Any, str]:
    """Seconds, unless all are whole days, or their decimals would be too long to survive the rounding rule."""
    if are_dates and (spans.astype("m8[D]") == spans).all():
        return "D", "days"
    for code in ("s", *_FINE_UNITS):
        if ((whole := spans.astype(f"m8[{code}]")) == spans).all():
            is_short = code == "s" or np.abs(whole.astype(np.int64)).max() < 1e13
            return ("s", "seconds") if is_short else (code, _FINE_UNITS[code])
    return "s", "seconds"


def _as_numpy(time: Any) -> Any:
    if hasattr(time, "to_numpy"):
        return time.to_numpy()
    if isinstance(time, datetime) and time.tzinfo:
        time = time.astimezone(UTC).replace(tzinfo=None)
    return np.timedelta64(time) if isinstance(time, timedelta | np.timedelta64) else np.datetime64(time)


def _kind_of(item: Any) -> str:
    if isinstance(item, timedelta | np.timedelta64):
        return "durations"
    if isinstance(item, date | np.datetime64):
        return "dates with a time zone" if getattr(item, "tzinfo", None) else "dates"
    return "other values"


def _times(columns: dict[str, Any], first: str, kind: str) -> Times:
    arrays = {}
    for name, items in columns.items():
        if getattr(items, "dtype", np.dtype(object)).kind not in "mM":
            if others := {_kind_of(item) for item in items if not is_missing(item)} - {kind}:
                raise InputError(_unlike(first, kind, name, others.pop()))
            gap = np.timedelta64("NaT", "s") if kind == "durations" else np.datetime64("NaT", "D")
            items = np.array([gap if is_missing(item) else _as_numpy(item) for item in items], dtype=gap.dtype.char)
        elif (own := "durations" if items.dtype.kind == "m" else "dates") != kind:
            raise InputError(_unlike(first, kind, name, own))
        arrays[name] = items
    return Times(arrays)


def _unlike(first: str, kind: str, name: str, other: str) -> str:
    return f"{first} has {kind}, which cannot be ranked with the {other} in {name}. Give values of one kind."


def _common_order(orders: dict[str, list[Any]]) -> list[Any]:
    """A sample may lack categories that another has, so long as only one order fits them all."""
    waiting, merged = [order[::-1] for order in orders.values() if order], []
    while waiting:
        later = {category for order in waiting for category in order[:-1]}
        firsts = {order[-1] for order in waiting} - later
        if len(firsts) != 1:
            raise InputError(
                f"{' and '.join(orders)} have ordered categories that do not make one order. "
                "Give them the same categories, in the same order."
            )
        merged.append(firsts.pop())
        for order in waiting:
            if order[-1] == merged[-1]:
                order.pop()
        waiting = [order for order in waiting if order]
    return merged


def scale_of(named: Mapping[str, Any]) -> Scale:
    columns = {name: listed(data, name) for name, data in named.items()}
    orders = {name: order for name, data in named.items() if (order := ordered_categories(data))}
    # Numbers, durations and dates that stand in their natural order are simply themselves.
    if not all(map(_is_natural, orders.values())):
        return Categories(columns, _common_order(orders))
    for name, items in columns.items():
        first = next((item for item in items if not is_missing(item)), None)
        if (kind := _kind_of(first)) != "other values":
            return _times(columns, name, kind)
    kinds = {(data.unit, data.scale) if hasattr(data, "like") else None for data in named.values()}
    return AsWritten(columns, list(named.values())) if len(kinds) == 1 and None not in kinds else Scale(columns)


def _is_natural(order: list[Any]) -> bool:
    return all(isinstance(category, int | float | date | timedelta) for category in order) and order == sorted(order)
