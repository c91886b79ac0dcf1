"""The samples of one test, checked together."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from ..errors import InputError
from ..messages import Caveat
from . import mistakes
from .common_scale import Categories, Scale, scale_of
from .containers import column, is_frame, named_groups
from .values import Array, Data, counted, numbers, present

# What a method uses of the values: only their order, also the order of their differences, or their arithmetic.
Uses = Literal["order", "differences", "arithmetic"]


_EVEN_STEPS = Caveat(
    "This method uses the distances between values, so the categories were taken as equally far apart. "
    "sign_test, mann_whitney and siegel_tukey need only their order.",
    "this takes the categories as equally far apart",
)


@dataclass(frozen=True)
class Samples:
    """`dropped` counts the missing values, or the incomplete pairs, that were left out."""

    arrays: list[Array]
    dropped: int
    scale: Scale
    notes: list[str]
    names: list[str]
    # For pairs that measure different things, the scale of each.
    scales: tuple[Scale, ...] = ()

    @property
    def pooled(self) -> Array:
        return np.concatenate(self.arrays)

    @classmethod
    def separate(cls, named: Mapping[str, Any], missing: str, uses: Uses = "order") -> "Samples":
        given = {name: column(data, name) for name, data in named.items()}
        scale, full, notes = _read(given, uses)
        kept = {name: _kept(values, present(values != values, name, missing)) for name, values in full.items()}
        dropped = sum(map(len, full.values())) - sum(map(len, kept.values()))
        if not scale.note:
            notes += [*mistakes.group_codes(kept, given), *mistakes.counts_as_values(kept, given, paired=False)]
        return cls(list(kept.values()), dropped, scale, missing_notes(dropped) + notes, list(named))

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
        kept, scale = {"x": _kept(first, keep), "y": _kept(second, keep)}, parts[0][0]
        dropped = len(first) - len(kept["x"])
        notes = missing_notes(dropped, "incomplete pair") + list(dict.fromkeys(n for *_, own in parts for n in own))
        notes += mistakes.unmatched_labels(*given.values())
        if one_scale and not scale.note:
            notes += [*mistakes.group_codes(kept, given), *mistakes.counts_as_values(kept, given, paired=True)]
        return cls(list(kept.values()), dropped, scale, notes, list(kept), tuple(part[0] for part in parts))

    @classmethod
    def in_groups(cls, groups: tuple[Any, ...], missing: str) -> "Samples":
        """Several samples, or one mapping, frame, groupby or list that holds them."""
        names, given = _titled(groups)
        samples = cls.separate(given, missing)
        strays = mistakes.strays(dict(zip(given, samples.arrays, strict=True))) if is_frame(groups[0]) else ()
        return replace(samples, names=names, notes=[*samples.notes, *strays])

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
        kept, dropped = {title: _kept(values, keep) for title, values in full.items()}, int((~keep).sum())
        first, *others = given.values()
        notes += [note for other in others for note in mistakes.unmatched_labels(first, other, "Two treatments")][:1]
        notes += [] if scale.note else mistakes.group_codes(kept, given)
        notes += mistakes.strays(kept) if is_frame(treatments[0]) else ()
        return cls(list(kept.values()), dropped, scale, missing_notes(dropped, "incomplete block") + notes, names)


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


def _read(given: Mapping[str, Any], uses: Uses) -> tuple[Scale, dict[str, Array], list[str]]:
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


def missing_notes(dropped: int, noun: str = "missing value") -> list[str]:
    return [f"{counted(dropped, noun)} left out."] if dropped else []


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
