"""One column, in whatever holds it, as a checked array of numbers.

The columns, frames and groupings of pandas and polars are known by their shape, and are not imported.
"""

import math
import re
from collections.abc import Iterable, Mapping, Set
from datetime import date, time, timedelta
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..messages import Remedy
from ..options import check_choice

Array = NDArray[Any]
Data = Iterable[Any]

# Floats hold every integer up to here. A sample with a larger one is kept in Python's exact types.
LARGEST_EXACT = 2**53


class Origin(NamedTuple):
    """What a column says about itself, if it came from pandas or polars. `title` is what an error calls it."""

    title: str
    heading: str
    row_labels: Any

    @classmethod
    def of(cls, title: str, data: Any) -> "Origin":
        heading = getattr(data, "name", None)
        return cls(title, "" if heading is None else str(heading), row_labels(data))


def is_missing(value: Any) -> bool:
    if value is None or value is np.ma.masked or type(value).__name__ in ("NAType", "NaTType"):
        return True
    if isinstance(value, np.datetime64 | np.timedelta64):
        return bool(np.isnat(value))
    return isinstance(value, float | np.floating | Decimal) and math.isnan(value)


def is_frame(data: Any) -> bool:
    return hasattr(type(data), "columns") and hasattr(type(data), "shape")


def _is_grouping(data: Any) -> bool:
    return type(data).__name__.endswith("GroupBy")


def _is_named_group(data: Any) -> bool:
    """One item of a groupby: a label, and its rows."""
    return isinstance(data, tuple) and len(data) == 2 and hasattr(data[1], "head") and not hasattr(data[0], "head")


def column(data: Any, name: str) -> Any:
    """The one column inside a frame, a matrix or an item of a groupby. Anything else is left as it is."""
    if isinstance(data, list):
        return data
    if _is_named_group(data):
        data = _group_values(*data)
    if type(data).__name__ == "LazyFrame":
        raise InputError(f"{name} is a lazy frame. Call .collect() on it first.")
    if _is_grouping(data):
        raise InputError(f"{name} is a groupby, which holds several samples. Put * before it to pass them one by one.")
    if is_frame(data):
        if len(data.columns) != 1:
            raise InputError(
                f"{name} is two-dimensional, with the columns {_named(data.columns)}. Pick one by its name."
            )
        return data[data.columns[0]]
    return data[:, 0] if type(data) in (np.ndarray, np.ma.MaskedArray) and data.shape[1:] == (1,) else data


def listed(data: Any, name: str) -> Any:
    """The data as a list or a one-dimensional array."""
    data = column(data, name)
    if isinstance(data, str | bytes):
        raise InputError(f"{name} is text. Give a list of numbers, such as [1.5, 2, 3].")
    if isinstance(data, Mapping | Set):
        raise InputError(
            f"{name} is a {type(data).__name__}, not a list of values. Give a list, or pick one column by its name."
        )
    if np.ma.isMaskedArray(data):
        # Floats keep their width, on which the rounding rule depends, and times their unit.
        gap = {"f": "NaN", "m": "NaT", "M": "NaT"}.get(data.dtype.kind)
        data = np.where(np.ma.getmaskarray(data), np.array(gap, data.dtype), data.data) if gap else data.tolist()
    elif _loses_in_an_array(data):
        return data.to_list()
    if hasattr(data, "__array__"):
        data = np.asarray(data)
        if data.ndim > 1:
            raise InputError(f"{name} is two-dimensional or more (shape {data.shape}). Give one column.")
        if data.ndim == 1:
            return data
        data = data.item()
    if not isinstance(data, Iterable):
        raise InputError(f"{name} is a single value ({data!r}). Give a list, such as [1.5, 2, 3].")
    return list(data)


def _loses_in_an_array(data: Any) -> bool:
    """A polars column loses its time zone there, and with nulls its integers become floats."""
    if not hasattr(data, "null_count") or not hasattr(data, "to_list"):
        return False
    return bool(getattr(data.dtype, "time_zone", None) or (data.dtype.is_integer() and data.null_count()))


def ordered_categories(data: Any) -> list[Any] | None:
    """The categories, lowest first, of an ordered pandas Categorical or a polars Enum."""
    dtype = getattr(data, "dtype", None)
    is_ordered = getattr(dtype, "ordered", False) or type(dtype).__name__ == "Enum"
    return dtype.categories.to_list() if dtype is not None and is_ordered and hasattr(dtype, "categories") else None


def row_labels(data: Any) -> Any:
    """The index of a pandas column, or None."""
    return data.index if hasattr(data, "iloc") else None


def has_row_names(data: Any) -> bool:
    """Has a pandas column or frame an index of its own, and not just row numbers?"""
    return type(row_labels(data)).__name__ not in ("NoneType", "RangeIndex")


def named_groups(groups: tuple[Any, ...]) -> tuple[list[str] | None, list[Any]]:
    """The names, if they have any, and the samples: from several arguments, or from one that holds them all."""
    if len(groups) == 1:
        only = groups[0]
        if is_frame(only):
            if len(set(only.columns)) < len(only.columns):
                raise InputError("groups: two of them have the same name. Rename one.")
            return [str(name) for name in only.columns], [only[name] for name in only.columns]
        if isinstance(only, Mapping) or (hasattr(only, "iloc") and _holds_samples(only.to_list())):
            return [_label(name) for name, _ in only.items()], [data for _, data in only.items()]
        if isinstance(only, np.ndarray) and only.ndim == 2:
            raise InputError(
                f"groups: a matrix of shape {only.shape} could hold a group in each row or in each column. "
                "Pass *matrix for rows, or *matrix.T for columns."
            )
        if _is_grouping(only):
            groups = tuple(iter(only))
        elif isinstance(only, Iterable) and not isinstance(only, str) and getattr(only, "dtype", object) == object:  # noqa: E721
            items = list(only)
            groups = tuple(items) if _holds_samples(items) else groups
    if groups and all(map(_is_named_group, groups)):
        return [_label(label) for label, _ in groups], [_group_values(*group) for group in groups]
    return None, list(groups)


def _holds_samples(items: list[Any]) -> bool:
    return bool(items) and all(isinstance(item, Iterable) and not isinstance(item, str | bytes) for item in items)


def _label(key: Any) -> str:
    return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)


def _group_values(key: Any, rows: Any) -> Any:
    """A group's values. A grouped frame may still have the columns that it was grouped by."""
    if not is_frame(rows):
        return rows
    names = list(rows.columns)
    for part in key if isinstance(key, tuple) else (key,):
        holders = [name for name in names if all(value == part for value in rows[name].unique())]
        if holders and len(names) > 1:
            names.remove(holders[0])
    if len(names) != 1:
        raise InputError(
            f"groups: each has the columns {_named(names)}. Pick the one to test, as in "
            'frame.groupby("group")["value"], or frame.select("group", "value").group_by("group").'
        )
    return rows[names[0]]


def _named(names: Iterable[Any]) -> str:
    shown = [repr(name) for name in names]
    return ", ".join(shown[:8]) + (", …" if len(shown) > 8 else "")


def _number(value: Any, name: str, position: int) -> int | float:
    if is_missing(value):
        return math.nan
    if isinstance(value, np.timedelta64 | timedelta | np.datetime64 | date):
        raise InputError(f"{name} has a date or a duration among numbers, at position {position}. Give one kind.")
    if isinstance(value, time):
        raise InputError(
            f"{name} has a time of day at position {position}. Those lie on a circle: use watson_u2, or give durations."
        )
    if isinstance(value, Integral | np.bool_):
        return int(value)
    if isinstance(value, np.floating):
        return float(str(value))
    if isinstance(value, Real | Decimal):
        return float(value)
    if isinstance(value, str | bytes):
        raise InputError(f"{name} has the text {str(value)[:40]!r} at position {position}. {_about_text(value)}")
    if isinstance(value, Iterable):
        raise InputError(f"{name} is two-dimensional: position {position} holds a list. Give one flat list.")
    raise InputError(f"{name} has {value!r} at position {position}, which is not a real number. Convert it.")


def _about_text(text: str | bytes) -> str:
    if any(character.isdigit() for character in str(text).lstrip("<>+-−$€£ .")[:1]):
        return "Give numbers without quotes, or read a file with read_table."
    return (
        "If such words name groups, they are not a sample: split the values by them, as "
        'frame.groupby("group")["value"] does. If they are ratings, give their order, as in '
        'pd.Categorical(words, ["low", "middle", "high"], ordered=True).'
    )


def numbers(data: Any, name: str, infinite: bool = False) -> Array:
    """The data as an array, with NaN for each missing value. `infinite` allows infinite ones."""
    items = listed(data, name)
    if len(items) == 0:
        raise InputError(f"{name} is empty. Give at least one value.")
    values = _plain_floats(items)
    if values is None:
        each = [_number(item, name, position) for position, item in enumerate(items, 1)]
        huge = any(isinstance(value, int) and abs(value) > LARGEST_EXACT for value in each)
        values = np.array(each, dtype=object if huge else float)
    if not infinite and (beyond := (values == math.inf) | (values == -math.inf)).any():
        raise InputError(
            f"{name} has an infinite value at position {beyond.argmax() + 1}, and this method needs finite ones. "
            "Look for a division by zero, or use a test that needs only the order of the values."
        )
    return values


def _plain_floats(items: Any) -> Array | None:
    """The quick way, for data that floats hold without loss."""
    is_list = isinstance(items, list)
    if is_list and not set(map(type, items)) <= {int, float, np.float64, np.int64}:
        return None
    array = np.asarray(items)
    if array.dtype.kind == "f" and array.itemsize < 8:
        # Through the shortest text, so that a 32-bit 1.1 becomes 1.1 and not 1.100000023.
        return array.astype(str).astype(float)
    if array.dtype.kind not in "biuf":
        return None
    values = array.astype(float)
    may_be_integers = is_list or array.dtype.kind != "f"
    return None if may_be_integers and (np.abs(values) >= LARGEST_EXACT).any() else values


def exact(values: Any) -> Array:
    """The values as Python integers and fractions, whose arithmetic never rounds."""
    items = np.atleast_1d(np.asarray(values, dtype=object)).tolist()
    return np.array([int(v) if v == int(v) else Fraction(v) for v in items], dtype=object)


def single_number(value: Any, name: str) -> Any:
    usable = isinstance(value, Real | Decimal) and not isinstance(value, bool)
    if not (usable and math.isfinite(value)):
        raise InputError(Remedy(**{name: value}) + " must be one finite number, such as 0 or 2.5.")
    return _number(value, name, 1)


def present(absent: Array, name: str, missing: str) -> Array:
    """Which values to keep, under the caller's rule for missing ones."""
    check_choice("missing", missing, ("raise", "drop"))
    if absent.any():
        if missing == "raise":
            raise InputError(
                f"{name} has {counted(absent.sum(), 'missing value')}, the first at position "
                f"{absent.argmax() + 1}. Fill the gaps, or pass " + Remedy(missing="drop") + " to leave them out."
            )
        if absent.all():
            raise InputError(f"{name} has only missing values. Give at least one real value.")
    return ~absent


def counted(count: Any, noun: str) -> str:
    return f"{int(count):,} {noun}{'' if count == 1 else 's'}"


def without_midnight(text: str) -> str:
    return re.sub(r"(?<=\d{4}-\d\d-\d\d)[ T]00:00(:00(\.0+)?)?$", "", text)


def spoken(name: str, noun: str) -> str:
    """A group's name in a sentence, where a bare number would be taken for a figure."""
    return f"{noun} {name}" if re.fullmatch(r"[-+−]?\d*\.?\d+(e[-+]?\d+)?", name) else without_midnight(name)


def missing_notes(dropped: int, noun: str = "missing value") -> list[str]:
    return [f"{counted(dropped, noun)} left out."] if dropped else []
