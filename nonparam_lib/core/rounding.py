"""The rounding rule: when two floats are the same number, and when one is zero.

The rule is stated, with examples, in docs/conventions.md.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from .errors import InputError
from .samples import LARGEST_EXACT, Array, exact
from .steps import TYPED_DIGITS

# What a few operations can leave behind, as a proportion of the numbers that went into them.
NOISE = 2e-15
# What the caller's own subtraction can leave behind. Its operands are unknown, so this is far larger.
RESIDUE = 1e-9

_PIECE = 16_384
_POWERS_OF_TEN = np.array([float(f"1e{k}") for k in range(-300, 301)])


def is_typed(values: Array) -> Array:
    """Which values are short decimals, as a person or an instrument would write them."""
    distinct, where = np.unique(values, return_inverse=True)
    return np.array([float(f"{v:.{TYPED_DIGITS}g}") == v for v in distinct.tolist()], dtype=bool)[where]


def as_meant(values: Array) -> Array:
    """Short decimals restored, if the caller's own subtraction has blurred them, so that equal sums tie."""
    size = np.maximum(np.abs(values), 1e-280)
    scale = 10.0 ** (5 - np.floor(np.log10(size)))
    short = np.rint(values * scale) / scale
    blur = np.abs(short - values)
    if (blur <= RESIDUE * np.minimum(size, np.ptp(values))).all() and not is_typed(values[blur > 0]).any():
        return short
    return values


def _is_whole(values: Any) -> Array:
    return (values == np.rint(values)) & (np.abs(values) <= LARGEST_EXACT)


def tidy(values: Array, noise: Array) -> Array:
    """Replace each value by the short decimal within its noise, if there is one."""
    digits_before_point = np.floor(np.log10(np.maximum(noise / NOISE, 1e-280))).astype(np.intp) + 1
    scale = _POWERS_OF_TEN[300 + TYPED_DIGITS - digits_before_point]
    short = np.rint(values * scale) / scale
    return np.where(np.abs(short - values) <= noise, short, values) + 0.0


def subtract(first: Array, *others: Any) -> tuple[Array, Array | None]:
    """first minus each of the others, with true zeros restored, and the noise in each difference."""
    operands = [first, *map(np.asarray, others)]
    if any(_has_infinity(operand) for operand in operands):
        return _subtract_with_infinity(operands)
    if any(map(_needs_exact_types, operands)):
        result = exact(first) - sum(map(exact, others))
        return (result.astype(float) if np.abs(result).max() <= LARGEST_EXACT else result), None
    result, clean, noise = (np.empty(len(first)) for _ in range(3))
    # A piece at a time, so that the many passes over it stay in the processor's cache.
    for start in range(0, len(first), _PIECE):
        piece = slice(start, start + _PIECE)
        result[piece], clean[piece], noise[piece] = _subtracted([o[piece] if o.ndim else o for o in operands])
    leftovers = residues(result, operands)
    clean[leftovers] = noise[leftovers] = 0
    return clean, noise


def _has_infinity(values: Array) -> bool:
    return bool(values.max() == np.inf or values.min() == -np.inf)


def _subtract_with_infinity(operands: list[Array]) -> tuple[Array, Array | None]:
    """Two values at the same infinity are tied, so their difference is 0."""
    columns = np.broadcast_arrays(*operands)
    ends = [(column == np.inf).astype(int) - (column == -np.inf) for column in columns]
    finite, side = ~np.logical_or.reduce(ends), ends[0] - sum(ends[1:])
    parts = (np.where(finite, column, 0) for column in columns)
    result, noise = subtract(*parts)
    result[~finite] = np.array([0, np.inf, -np.inf])[np.sign(side[~finite])]
    return result, noise


def _subtracted(operands: list[Array]) -> tuple[Array, Array, Array]:
    """The differences as computed, the same tidied, and their noise."""
    result, size = operands[0], np.abs(operands[0])
    with np.errstate(over="ignore"):
        for operand in operands[1:]:
            if operand.ndim or operand:
                result, size = result - operand, np.maximum(size, np.abs(operand))
    if not np.isfinite(result).all():
        raise InputError("The data are too large to subtract (near 1e308). Use a larger unit.")
    noise = NOISE * size
    clean = tidy(result, noise)
    if size.max() >= 10.0 ** (TYPED_DIGITS - 1):
        whole = np.logical_and.reduce(np.broadcast_arrays(*map(_is_whole, operands)))
        clean = np.where(whole, result + 0.0, clean)
    return result, clean, noise * (clean != 0)


def _needs_exact_types(operand: Array) -> bool:
    return operand.dtype == object or (operand.dtype.kind in "iu" and abs(operand).max() > LARGEST_EXACT)


def residues(values: Array, operands: list[Array]) -> Array:
    """The positions of leftovers such as 0.3 − 0.1 − 0.2 = −2.8e-17, which stand for zero."""
    size = np.abs(values)
    tiny = np.flatnonzero((size < RESIDUE * size.max()) & (size > 0))
    if len(tiny) == 0:
        return tiny
    # Cancelling the leading digits leaves a float whose last binary digits are all zero.
    tiny = tiny[np.frexp(size[tiny])[0] * 2**24 % 1 == 0]
    typed = [is_typed(np.broadcast_to(operand, values.shape)[tiny]) for operand in operands]
    tiny = tiny[~np.logical_and.reduce(typed)]
    others = np.delete(size, tiny)
    return tiny if len(tiny) and size[tiny].max() < RESIDUE * others[others > 0].min() else tiny[:0]


def real_gaps(ordered: Array, order: Array, noise: Array | None = None) -> Array:
    """For values in ascending order: is each really smaller than the next? `noise[order]` is their noise."""
    differs = ordered[1:] != ordered[:-1]
    if ordered.dtype == object:
        return differs
    if ordered[0] == -np.inf or ordered[-1] == np.inf:
        start, end = ordered.searchsorted(-np.inf, "right"), ordered.searchsorted(np.inf)
        if start < end:
            differs[start : end - 1] = real_gaps(ordered[start:end], order[start:end], noise)
        return differs
    reach = RESIDUE * max(-ordered[0], ordered[-1]) + (0 if noise is None else 2 * noise.max())
    with np.errstate(over="ignore"):
        gaps = ordered[1:] - ordered[:-1]
    close = np.flatnonzero(differs & (gaps <= reach))
    if len(close) == 0:
        return differs

    low, high = ordered[close], ordered[close + 1]
    if noise is None:
        leftovers = ordered[residues(ordered, [ordered])]
        low, high = (np.where(np.isin(side, leftovers), 0, side) for side in (low, high))
    gap, size = high - low, np.maximum(np.abs(low), np.abs(high))
    tied = gap <= (NOISE * size if noise is None else 2 * noise.max())
    if noise is not None and tied.any():
        tied = gap <= _noise_beside(close, differs, noise, order)
    doubtful = ~tied & (gap <= RESIDUE * size)
    if doubtful.any():
        is_clear = differs.copy()
        is_clear[close[tied | doubtful]] = False
        clear = gaps[is_clear]
        doubtful &= gap <= RESIDUE * (np.median(clear[:: len(clear) // 1000 + 1]) if len(clear) else 0)
    tied[doubtful] = ~(is_typed(low[doubtful]) & is_typed(high[doubtful]))
    differs[close[tied & ~(_is_whole(low) & _is_whole(high) & (gap > 0))]] = False
    return differs


def _noise_beside(close: Array, differs: Array, noise: Array, order: Array) -> Array:
    """The noise on the two sides of each close gap, added. Among equal values the largest noise counts."""
    starts = np.flatnonzero(np.concatenate([[True], differs]))
    carried, below = np.maximum.reduceat(noise[order], starts), starts.searchsorted(close, "right") - 1
    return carried[below] + carried[below + 1]


def median_of(values: Array) -> Any:
    middle = [(len(values) - 1) // 2, len(values) // 2]
    low, high = np.partition(values, middle)[middle]
    if np.inf in (abs(low), abs(high)):
        return float(low) + float(high)
    if values.dtype == object or (abs(high) > LARGEST_EXACT / 2 and _is_whole(np.array([low, high])).all()):
        return Fraction(exact([low, high]).sum(), 2)
    halfway, size = low / 2 + high / 2, max(abs(low), abs(high))
    if low == high or size >= 10.0 ** (TYPED_DIGITS - 1):
        return float(halfway)
    return float(tidy(np.array([halfway]), np.array([NOISE * size]))[0])


def part_way(low: Any, high: Any, proportion: float) -> Any:
    """The value that lies this proportion of the way from low to high."""
    if not proportion or low == high:
        return low
    if np.inf in (abs(low), abs(high)):
        return low if abs(low) == np.inf else high
    if proportion == 0.5 or not isinstance(low, float):
        return median_of(np.array([low, high])) if proportion == 0.5 else low + Fraction(proportion) * (high - low)
    value = low * (1 - round(proportion, 9)) + high * round(proportion, 9)
    return float(tidy(np.array([value]), np.array([NOISE * max(abs(low), abs(high))]))[0])
