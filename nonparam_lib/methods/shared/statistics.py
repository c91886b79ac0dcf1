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

    def require_no_order(self, samples: Sequence[Array], reordered: Sequence[Array]) -> None:
        """Permuting and resampling both take the values to be interchangeable."""
        given, again = float(self(*samples)), float(self(*reordered))
        if not math.isfinite(given):
            raise InputError(f"statistic gives {given} for the data themselves. It must give a finite number.")
        if not math.isclose(given, again, rel_tol=1e-7, abs_tol=1e-12 * max(np.abs(s).max() for s in samples)):
            raise InputError(
                "statistic depends on the order of the values, which this method does not keep. "
                "If x and y are pairs, pass " + Remedy(paired=True) + "."
            )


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
