"""What a report says of the data, in a phrase that follows "with". The names are {x} and {y}, or made `literal`."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ...core.angles import Angles, mean_direction
from ...core.result import literal
from ...core.rounding import median_of
from ...core.samples import Array, counted
from ...core.samples.checked import Scale
from ...core.steps import half_up

# A sentence describes more groups than this by their range.
MOST_DESCRIBED = 8


def medians(samples: Mapping[str, Array], scale: Scale, *, block: str = "") -> str:
    """Such as "medians of 4.5 for {x} (n = 8) and 9.5 for {y} (n = 8)".

    If the samples are matched, `block` is the word for a row, "pair" or "block", and the size is given once.
    """
    return summaries("median", {name: (median_of(v), len(v)) for name, v in samples.items()}, scale.shown, block=block)


def mean_directions(angles: Angles) -> str:
    """Of two samples on a circle; or their medians, if they are on a line."""
    samples = {"{x}": angles.x, "{y}": angles.y}
    if angles.period is None:
        return medians(samples, angles.samples.scale)
    found = {name: mean_direction(values, angles.turn) for name, values in samples.items()}
    noun = "mean time" if angles.is_clock else "mean direction"
    known = {name: (mean, len(samples[name])) for name, mean in found.items() if mean is not None}
    parts = [summaries(noun, known, angles.direction_words)] if known else []
    parts += [f"no {noun} for {name} (n = {len(samples[name]):,})" for name in samples if name not in known]
    return series(parts)


def are_known(*statistics: Any) -> bool:
    """Values beyond a limit are ranked as infinite, and a statistic that rests on one is not known."""
    return all(abs(statistic) < math.inf for statistic in statistics)


def summaries(noun: str, groups: Mapping[str, tuple[Any, int]], write: Callable[[Any], str], *, block: str = "") -> str:
    """Each group's value of the statistic that `noun` names, with its size."""
    values, sizes = zip(*groups.values(), strict=True)
    if not are_known(*values):
        return counted(sizes[0], block) if block else _sizes(dict(zip(groups, sizes, strict=True)))
    if len(groups) > MOST_DESCRIBED:
        where = f"{len(groups):,} treatments in {counted(sizes[0], block)}" if block else _groups_of(sizes)
        return f"{noun}s from {literal(write(min(values)))} to {literal(write(max(values)))} in {where}"
    parts = [
        f"{literal(write(value))} for {name}" + ("" if block else f" (n = {size:,})")
        for name, (value, size) in groups.items()
    ]
    rows = f" in {counted(sizes[0], block)}" if block else ""
    return f"{f'{noun}s' if len(parts) > 1 else f'a {noun}'} of {series(parts)}{rows}"


def proportions(groups: Mapping[str, tuple[int, int]], outcome: str = "") -> str:
    """Such as "cured in 8 of 10 (80%) for a and 3 of 12 (25%) for b". Each group gives its count and its size."""
    if len(groups) > MOST_DESCRIBED:
        ordered = sorted(groups.values(), key=lambda group: group[0] / group[1])
        sizes = [size for _, size in ordered]
        figures = f"{percentage(*ordered[0])} to {percentage(*ordered[-1])} across {_groups_of(sizes)}"
    else:
        figures = series([f"{out_of(*group)} for {name}" for name, group in groups.items()])
    return f"{outcome} in {figures}" if outcome else figures


def out_of(count: int, size: int) -> str:
    return f"{int(count):,} of {int(size):,} ({percentage(count, size)})"


def percentage(count: float, size: float) -> str:
    """Whole for up to 100, else to one decimal, or as many as keep it from a false 0% or 100%.

    Below 1% it has two significant digits.
    """
    value, places = half_up(100 * count / size), int(size > 100)
    if 0 < value < 1:
        return f"{value:.{1 - math.floor(math.log10(value))}f}%"
    while 0 < count < size and round(value, places) == 100:
        places += 1
    return f"{value:.{places}f}%" if 0 < count < size else f"{value:.0f}%"


def series(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def _sizes(groups: Mapping[str, int]) -> str:
    if len(groups) > MOST_DESCRIBED:
        return _groups_of(list(groups.values()))
    return series([f"{counted(size, 'value')} for {name}" for name, size in groups.items()])


def _groups_of(sizes: Sequence[int]) -> str:
    return f"{len(sizes):,} groups (N = {sum(sizes):,})"
