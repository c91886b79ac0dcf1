"""Which columns only name the rows. A name is never enough: case and control are both samples."""

import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ..core.samples import Array
from .cells import without_nan
from .words import has_word, is_word

# Such as id, plot_id, plotID, # and the "Unnamed: 0" of pandas.
_SAYS_ID = re.compile(r"(?i:(.*[ _.-])?id|id[ _].*|#|unnamed: 0)|.*[a-z](ID|Id)")
_ENDS_IN_NUMBER = re.compile(r"(?i).+[ _.-](no|nr|num|number|#)\.?")


def id_columns(
    arrays: Mapping[str, Array], candidates: Sequence[str], known: Collection[str], unnamed: str | None
) -> list[str]:
    """The columns that are `known` to be IDs, and those of the `candidates` that are.

    `arrays` holds every column of numbers. `unnamed` is the first column, if it stands under a blank corner.
    """
    found = list(known)
    for name in candidates:
        if name not in found and (name == unnamed or has_id_name(name)):
            others = [without_nan(values) for other, values in arrays.items() if other not in (name, *found)]
            if is_id(name, arrays[name], others, is_unnamed=name == unnamed):
                found.append(name)
    return found


def has_id_name(name: str) -> bool:
    if _SAYS_ID.fullmatch(name) or is_word(name, "id"):
        return True
    # "Plot no" is an ID, and "Egg number" is a count.
    first_word = re.split(r"[ _.-]", name)[0]
    return _ENDS_IN_NUMBER.fullmatch(name) is not None and has_word(first_word, "id")


def is_id(name: str, values: Array, others: list[Array], is_unnamed: bool) -> bool:
    """`others` are the table's other columns of numbers. `is_unnamed` is for a first column under a blank corner."""
    are_whole_numbers = not np.isnan(values).any() and not (values % 1).any()
    if not are_whole_numbers or not (is_unnamed or has_id_name(name)):
        return False
    if are_serial(values) or _SAYS_ID.fullmatch(name):
        return True
    if len(np.unique(values)) < len(values):
        return False
    is_unlike_others = not any(are_alike(values, other) for other in others)
    is_rising = bool((np.diff(values) > 0).all())
    if is_unnamed:
        return is_unlike_others or (is_rising and len(values) > 3)
    # Beside a single other column it may be the second sample, however far off it lies.
    if len(others) < 2:
        return False
    numbers_pairs = is_rising and len(values) > 5 and len(others) == 2
    return is_unlike_others or numbers_pairs


def are_id_codes(name: str, labels: Sequence[str | None], rows: int) -> bool:
    """Such as 1, 2, 3a, 3b: one for each of the rows, and each with a digit."""
    if not has_id_name(name) or len(set(labels)) != rows:
        return False
    return all(label and label.isalnum() and not label.isalpha() for label in labels)


def counts_upward(values: Array) -> bool:
    """Three or more values, each 1 more than the last."""
    spans_its_length = len(values) > 2 and values[-1] - values[0] == len(values) - 1
    return spans_its_length and bool((np.diff(values) == 1).all())


def are_serial(values: Array) -> bool:
    """Numbers as they are handed out: from 0, 1, 101 or so, upward, with few gaps, perhaps starting afresh."""
    if len(values) < 2 or (values % 1).any():
        return False
    if len(values) > 5 and counts_upward(values):
        return True
    lowest = values.min()
    if not (lowest in (0, 1) or lowest % 100 == 1):
        return False
    steps, (_, times) = np.diff(values), np.unique(values, return_counts=True)
    if times.max() == 1:
        # Rising numbers may skip up to half of their range. Shuffled ones may skip none.
        return bool(np.ptp(values) < len(values) * (2 if steps.min() > 0 else 1))
    are_in_cycles = ((steps == 1) | (values[1:] == lowest)).all() and (steps == 1).sum() > 2
    are_in_equal_runs = np.isin(steps, (0, 1)).all() and len(times) > 2 and np.ptp(times) == 0
    return bool(are_in_cycles or are_in_equal_runs)


def are_alike(first: Array, second: Array) -> bool:
    """Could the two be one quantity? Their ranges overlap, or lie near each other and have similar widths."""
    if not len(first) or not len(second):
        return False
    gap = max(first.min() - second.max(), second.min() - first.max())
    narrow, wide = sorted((np.ptp(first), np.ptp(second)))
    do_overlap = gap <= 0
    are_near, have_similar_widths = gap <= 2 * wide, wide <= 6 * narrow
    return bool(do_overlap or (are_near and have_similar_widths))
