"""The options that methods share: their types, and checks on their values."""

import math
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any, Literal, get_args

import numpy as np

from .errors import InputError
from .messages import Remedy

Alternative = Literal["two-sided", "less", "greater"]
TwoSided = Literal["double", "distance", "probability"]
Missing = Literal["raise", "drop"]

ALTERNATIVES: tuple[str, ...] = get_args(Alternative)
# For a statistic that is small when the alternative is "greater".
REVERSED = {"greater": "less", "less": "greater", "two-sided": "two-sided"}


def check_choice(name: str, value: Any, choices: Sequence[str]) -> None:
    if not (isinstance(value, str) and value in choices):
        allowed = ", ".join(f'"{choice}"' for choice in choices)
        raise InputError(Remedy(**{name: value}) + f" is not an option here. Choose one of {allowed}.")


def check_switch(name: str, value: Any) -> None:
    if not isinstance(value, bool | np.bool_):
        raise InputError(Remedy(**{name: value}) + " is not an option here. Choose True or False, without quotes.")


def is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def check_level(name: str, value: Any, example: float) -> None:
    if not (is_number(value) and 0 < value < 1):
        raise InputError(Remedy(**{name: value}) + f" must be a number between 0 and 1, such as {example}.")


def check_count(name: str, value: Any, least: int, most: float = math.inf) -> None:
    if not (isinstance(value, Integral) and not isinstance(value, bool) and least <= int(value) <= most):
        span = f"from {least} to {most:,}" if most < math.inf else f"of at least {least}"
        raise InputError(Remedy(**{name: value}) + f" must be a whole number {span}.")


def whole_number(name: str, value: Any, least: int, most: float = math.inf) -> int:
    """A count that is data, which may arrive as 12.0 from a table or a sum."""
    is_whole = is_number(value) and value == int(value)
    check_count(name, int(value) if is_whole else value, least, most)
    return int(value)


def check_continuity(value: Any) -> None:
    if not (is_number(value) and value >= 0):
        raise InputError(
            Remedy(continuity=value) + " must be the size of the correction, a number from 0 up: "
            "0.5 is usual, and 0 turns it off."
        )
