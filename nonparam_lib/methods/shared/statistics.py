"""A statistic that the caller chose: one of ours by name, or a function of their own."""

import inspect
import math
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.messages import Remedy, message_of
from ...core.options import check_choice
from ...core.samples import Array

# What one call of the caller's function costs, in the units of nulls/model.py.
WORK_PER_CALL = 40_000


def median(values: Array) -> Array:
    """Of each row. Short rows are quickest to sort, and long ones to split once. Both beat np.median."""
    n = values.shape[-1]
    if n > 500:
        split = np.partition(values, n // 2)
        return split[..., : (n + 1) // 2].max(axis=-1) / 2 + split[..., n // 2] / 2
    ordered = np.sort(values)
    return ordered[..., (n - 1) // 2] / 2 + ordered[..., n // 2] / 2


def as_floats(values: Array) -> Array:
    return values.astype(float, copy=False)


def finite(scores: Array) -> Array:
    if not np.isfinite(scores).all():
        raise InputError(
            "statistic is infinite or undefined for some permutations of the data. It must be finite for all."
        )
    return scores


def is_squarable(size: float) -> bool:
    """Do squares of numbers of this size stay well within what a float can hold?"""
    return not size or 1e-140 < size < 1e140


def require_squarable(size: float, option: Remedy) -> None:
    if not is_squarable(size):
        raise InputError(
            option + f" needs squares of values near {size:.0e}, which a float cannot hold. Change the unit."
        )


def standard_deviation(values: Array) -> float:
    """Of one sample, whatever the size of its values."""
    unit = 1.0 if is_squarable(size := float(np.abs(values).max())) else size
    return unit * float(np.std(values / unit, ddof=1))


def check_statistic(statistic: Any, names: Sequence[str]) -> None:
    if not callable(statistic):
        try:
            check_choice("statistic", statistic, names)
        except InputError as error:
            raise InputError(message_of(error) + " Or give a function.") from None


class OwnFunction:
    """The caller's function, applied to each row. It takes one sample, or x and y."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function, self.takes_two = function, _required_arguments(function) == 2
        name = getattr(function, "__name__", "")
        self.name = name if name.isidentifier() else "statistic"

    @property
    def title(self) -> str:
        return "function given" if self.name == "statistic" else f"function {self.name}"

    def __call__(self, *samples: Array) -> Array:
        if samples[0].ndim == 1:
            return np.float64(self._once(*samples))  # type: ignore[return-value]
        return np.array([self._once(*rows) for rows in zip(*samples, strict=True)])

    def _once(self, *samples: Array) -> float:
        # Copies, in case the function sorts or changes what it is given.
        with np.errstate(all="ignore"):
            value = self.function(*(sample.copy() for sample in samples))
        value = value.item() if isinstance(value, np.ndarray | np.generic) and value.size == 1 else value
        if not isinstance(value, Real):
            raise InputError(
                f"statistic gave a {type(value).__name__}, not one number. "
                "If it is a test's result, return its .statistic."
            )
        return float(value)

    def require_two(self, has_y: bool) -> None:
        if self.takes_two and not has_y:
            raise InputError("statistic takes two samples, but there is no y. Pass y, or a function of one sample.")

    def keeps_value(self, samples: Sequence[Array], changed: Sequence[Array]) -> bool:
        given, again = float(self(*samples)), float(self(*changed))
        if not math.isfinite(given):
            raise InputError(f"statistic gives {given} for the data themselves. It must give a finite number.")
        return math.isclose(given, again, rel_tol=1e-7, abs_tol=1e-12 * max(np.abs(s).max() for s in samples))

    def require_no_order(self, samples: Sequence[Array], are_pairs: bool, if_pairs: str) -> None:
        """Permuting and resampling both take the values, or the pairs, to be interchangeable.

        `if_pairs` is the advice for a function of x and y that were not given as pairs.
        """
        for group in [samples] if self.takes_two else [[sample] for sample in samples]:
            orders = [[np.roll(sample, 1) for sample in group]]
            if not are_pairs:
                # Data that came sorted are changed only by the last of these.
                orders = [[np.sort(sample) for sample in group], [*group[:-1], np.roll(group[-1], 1)]]
            if not all(self.keeps_value(group, reordered) for reordered in orders):
                advice = if_pairs if self.takes_two and not are_pairs else ""
                raise InputError(
                    "statistic depends on the order of the values, which this method does not keep." + advice
                )

    def equivalent(self, sample: Array) -> str:
        """The word for what a function of one sample computes, judged by its values, or "" if it is none of ours.

        "sd" also stands for a variance, and for either divisor.
        """
        if self.takes_two or not np.ptp(sample) or not is_squarable(np.abs(sample).max()):
            return ""
        # The sample and two resamples, since a mean and a median may agree by chance in one.
        ordered = np.sort(sample)
        probes = np.array([ordered, np.append(ordered[1:], ordered[-1]), np.append(ordered[:-1], ordered[0])])
        spreads = [probes.var(axis=1, ddof=ddof) ** power for ddof in (0, 1) for power in (0.5, 1)]
        known = [("mean", probes.mean(axis=1)), ("median", median(probes)), *(("sd", spread) for spread in spreads)]
        found = self(probes)
        return next((word for word, values in known if np.allclose(found, values, rtol=1e-13, atol=0)), "")


def _required_arguments(function: Callable[..., Any]) -> int:
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return 1
    by_position = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
    required = sum(each.kind in by_position and each.default is each.empty for each in parameters)
    if required > 2:
        raise InputError(f"statistic needs {required} arguments. It must take one sample, or x and y.")
    return required
