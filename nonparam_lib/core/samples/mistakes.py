"""Notes on calls that run, but probably do not ask what the caller meant."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..messages import Caveat
from .containers import row_labels
from .values import Array

_MOST_CODES = 8
_MOST_CATEGORIES = 12
_BY_POSITION = "the values were matched by position, though their row labels differ"
_SUBJECT = re.compile(r"(?i)(^|[\W_])(id|no|nr|number)$|subject|participant|patient|student|person|name|block|plot")


def group_codes(samples: Mapping[str, Array], given: Mapping[str, Any]) -> Iterator[str]:
    """Columns of one length, of which one only says which group a row is in."""
    if len({len(values) for values in samples.values()}) > 1 or len(samples) > 20:
        return
    codes = {name: levels for name, values in samples.items() if (levels := _code_levels(values)) is not None}
    for name, levels in codes.items():
        for other, values in samples.items():
            if other != name and _is_measured_beside(values, samples[name], levels):
                shown = ", ".join(f"{level:g}" for level in levels)
                yield Caveat(
                    f"{_titled(name, given)} holds only {shown}, and looks like group codes for "
                    f"{_titled(other, given)}, but it was taken as a sample. If so, split the values by those codes, "
                    f"as in values[codes == {levels[0]:g}], and compare the parts.",
                    "one sample looks like group codes, and not like data",
                )
                return


def _code_levels(values: Array) -> Array | None:
    """A few evenly spaced whole numbers from near 0, each well used."""
    if len(values) < 6 or values.dtype == object or len(set(values[:50].tolist())) > _MOST_CODES:
        return None
    if not (-1 <= values.min() <= 10 and values.max() <= 80):
        return None
    levels, counts = np.unique(values, return_counts=True)
    is_coded = 2 <= len(levels) <= _MOST_CODES and not (levels % 1).any() and len(set(np.diff(levels))) == 1
    is_numbered = is_coded and ((levels[0] in (0, 1) and levels[1] == levels[0] + 1) or _is_laid_out(values, levels))
    return levels if is_numbered and counts.min() >= max(2, counts.max() / 5) else None


def _is_laid_out(codes: Array, levels: Array) -> bool:
    """In blocks, or in rotation, as a design is and as answers are not."""
    changes = np.count_nonzero(codes[1:] != codes[:-1])
    return bool(changes == len(levels) - 1 or (codes[len(levels) :] == codes[: -len(levels)]).all())


def _is_measured_beside(values: Array, codes: Array, levels: Array) -> bool:
    distinct = np.unique(values[:10_000].astype(float))
    if len(distinct) <= len(levels):
        return False
    # Ratings from 1 to 3 may fairly be compared with ratings from 1 to 7 or 10.
    is_foreign = (distinct != np.rint(distinct)).any() or np.mean((distinct < 0) | (distinct > 10)) >= 0.5
    is_sorted = (values[1:] >= values[:-1]).all() or (values[1:] <= values[:-1]).all()
    return bool(is_foreign or (_is_laid_out(codes, levels) and not is_sorted))


def counts_as_values(samples: Mapping[str, Array], given: Mapping[str, Any], paired: bool) -> Iterator[str]:
    """Short columns of whole numbers that are labelled by category, or that share a round total."""
    if not all(2 <= len(values) <= _MOST_CATEGORIES for values in samples.values()):
        return
    is_table = _are_tallies(list(given.values()), paired) or _share_a_round_total(list(samples.values()))
    if is_table and all(value >= 0 and value % 1 == 0 for values in samples.values() for value in values.tolist()):
        yield Caveat(
            "These look like counts from a table, but each count was taken as one value. If they say how many "
            "fell in each category, repeat each category that often, as in np.repeat([1, 2, 3], counts).",
            "these look like counts from a table, and each was taken as one value",
        )


def _are_tallies(given: list[Any], paired: bool) -> bool:
    labels = [row_labels(data) for data in given]
    if any(index is None or not index.is_unique for index in labels):
        return all(hasattr(data, "null_count") and getattr(data, "name", "") in ("count", "len") for data in given)
    if labels[0].name is not None and all(data.name == "count" for data in given):
        return True
    if paired or len(labels) < 2 or _SUBJECT.search(str(labels[0].name)):
        return False
    # Separate samples seldom share labels, unless they are just the row numbers of one frame.
    is_labelled = labels[0].name is not None or labels[0].dtype.kind not in "iu" or given[0].name == "count"
    return bool(is_labelled and labels[0].isin(labels[1]).any())


def _share_a_round_total(samples: list[Array]) -> bool:
    totals = {sum(values.tolist()) for values in samples}
    is_table = len(samples) > 1 and len({len(values) for values in samples}) == 1 and len(samples[0]) >= 3
    return is_table and len(totals) == 1 and (total := totals.pop()) >= 50 and total % 10 == 0


def unmatched_labels(x: Any, y: Any, both: str = "x and y") -> Iterator[str]:
    first, second = row_labels(x), row_labels(y)
    if first is None or second is None or first.equals(second):
        return
    if first.is_unique and first.isin(second).all():
        yield Caveat(
            f"{both} have the same labels in a different order, and were paired by position, not by label. "
            "To pair them by label, pass y.reindex(x.index).",
            _BY_POSITION,
        )
    else:
        note = f"{both} have different labels, and were paired by position. Check that each row really is one pair."
        yield Caveat(note, _BY_POSITION)


def strays(samples: Mapping[str, Array]) -> Iterator[str]:
    """Among the columns of a frame, one that numbers the rows, or adds up the others."""
    columns = list(samples.values())
    if len(columns) < 3 or len({len(values) for values in columns}) > 1 or len(columns[0]) < 4:
        return
    counters = [name for name, values in samples.items() if (np.diff(values[:1000].clip(-1e15, 1e15)) == 1).all()]
    if len(counters) == 1 and (len(columns[0]) > 5 or _SUBJECT.search(counters[0].partition(" ")[2].strip("'"))):
        yield Caveat(
            f"The values of {counters[0]} count up by one, as row numbers or IDs do, but were taken as data. If they "
            "only name the rows, leave them out.",
            "one column looks like row numbers, and was taken as data",
        )
    first = np.array([values[:1000] for values in columns], dtype=float)
    if len(columns) > 3 and np.isfinite(first).all() and np.ptp(first[-1]) > 0:
        sums = first[:-1].sum(axis=0)
        if any(np.allclose(first[-1], total, rtol=1e-9, atol=0) for total in (sums, sums / (len(first) - 1))):
            yield Caveat(
                f"The values of {list(samples)[-1]} are the totals or means of the others. Leave them out.",
                "the last column only sums up the others",
            )


def _titled(name: str, given: Mapping[str, Any]) -> str:
    heading = getattr(given[name], "name", None)
    return f"{name} ({heading!r})" if heading and str(heading) not in name else name
