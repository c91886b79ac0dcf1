"""Controls of one look, narrow enough for three to a row on a projector."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np

from ..core.errors import InputError
from ..core.options import ALTERNATIVES
from ..core.samples import Array
from ..core.steps import number
from ..reading import parse_values

MOST_VALUES = 60
LARGEST_VALUE = 1e15
_FULL_LABEL = {"description_width": "initial"}
MOST_TRIALS = 20_000


def slider(label: str, value: float, low: float, high: float, step: float = 1) -> Any:
    is_whole = all(isinstance(bound, int) for bound in (value, low, high, step))
    decimals = 2 if step < 0.1 or step == 0.25 else 1
    kind, digits = (widgets.IntSlider, "d") if is_whole else (widgets.FloatSlider, f".{decimals}f")
    layout = {"width": "272px"}
    return kind(
        value,
        min=low,
        max=high,
        step=step,
        description=label,
        readout_format=digits,
        style=_FULL_LABEL,
        layout=layout,
    )


def menu(label: str, options: Iterable[Any] | Mapping[Any, str], value: Any = None) -> Any:
    """`options` are the values, or a mapping of value to the words shown for it."""
    choices = [(words, key) for key, words in options.items()] if isinstance(options, Mapping) else list(options)
    made = widgets.Dropdown(options=choices, description=label, style=_FULL_LABEL)
    made.layout.width, made.layout.margin = "max-content", "2px 12px 2px 2px"
    if value is not None:
        made.value = value
    return made


def tail_menu() -> Any:
    return menu("alternative", ALTERNATIVES)


def text_box(label: str, value: str = "", width: int = 410, hint: str = "") -> Any:
    layout = {"width": f"{width}px"}
    return widgets.Text(
        value, description=label, placeholder=hint, continuous_update=False, style=_FULL_LABEL, layout=layout
    )


def typed(values: Iterable[float]) -> str:
    return " ".join(map(number, values))


def data_box(label: str, values: Iterable[float], width: int = 410) -> Any:
    return text_box(label, typed(values), width, "numbers with spaces between, then Enter")


def data(text: str, name: str, most: int = MOST_VALUES) -> Array:
    """A data box's numbers, read by the same parser as files."""
    if len(text) > 100 * most:
        raise InputError(f"{name} is too long for an explorer. Call the test in a code cell instead.")
    try:
        values = np.array(parse_values(text), dtype=float)
    except InputError as error:
        # The parser's advice is about options, which a data box does not have.
        cause = str(error).split(". ")[0].rstrip(".").replace("Row", "Value").replace(", column 'column 1'", "")
        raise InputError(f"In {name}: {cause}. Type numbers such as 1.5 with spaces between.") from None
    if len(values) > most:
        raise InputError(f"{name} has {len(values)} values, and this explorer takes {most}. Use a code cell.")
    if not (np.abs(values) < LARGEST_VALUE).all():
        raise InputError(f"{name} has a missing or enormous value. Remove it.")
    return values


def trial_counter(
    verb: str, key: str = "trials", *, start: int = 0, most: int = MOST_TRIALS, steps: Sequence[int] = (1, 10, 1000)
) -> tuple[Any, dict[str, Callable[[], dict[str, int]]]]:
    """A hidden counter, to be an explorer's control named `key`, and an action that adds each of `steps` to it.

    The explorer draws that many trials from a fixed seed, so the earlier ones stay as they were and Reset repeats them.
    """
    count = widgets.BoundedIntText(start, min=0, max=most, description=key, layout={"display": "none"})

    def grown(more: int) -> dict[str, int]:
        return {key: count.value + more}

    labels = [f"{verb} × {more:,}" for more in steps] if len(steps) > 1 else [verb]
    return count, {label: partial(grown, more) for label, more in zip(labels, steps, strict=True)}


class Mute:
    """For moving controls from code: true inside `with mute:`, which may be nested. Observers then do nothing."""

    def __init__(self) -> None:
        self._depth = 0

    def __enter__(self) -> None:
        self._depth += 1

    def __exit__(self, *error: object) -> None:
        self._depth -= 1

    def __bool__(self) -> bool:
        return self._depth > 0
