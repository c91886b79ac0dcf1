"""The options that methods share, described once, and the reading of numpydoc docstrings."""

import inspect
import re
import textwrap
from collections.abc import Callable
from types import UnionType
from typing import Any, Literal, NamedTuple, TypeVar, Union, get_args, get_origin

Function = TypeVar("Function", bound=Callable[..., Any])

# An option's first sentence is also the help for its flag, so it must make sense by itself.
SHARED = {
    "alternative": """\
The direction of H₁, chosen before the data were seen. "less" and
"greater" are about x, or the first sample.""",
    "two_sided": """\
How a two-sided p-value is found. "double" is twice the smaller tail.
"distance" adds the outcomes as far from the null mean on the other side.
"probability" adds all that are no likelier than ours, which Monte Carlo
cannot do. They agree if the null distribution is symmetric with one peak.""",
    "method": """\
How the p-value is found. "exact" enumerates the null distribution, and
"monte-carlo" samples from it. Any other name is an approximation, with a
warning where it is poor. "auto" is exact when that is quick; otherwise it
takes what is accurate for these data, and a note says which.""",
    "continuity": """\
The size of the continuity correction, or 0 for none. It changes z and the
normal approximation, never an exact p-value.""",
    "tie_correction": """\
Whether the formulas allow for ties. False gives those for untied data.
An exact p-value does not depend on it.""",
    "missing": """\
What to do about missing values. "drop" leaves them out, with the rest of
their pair or block, and a note gives the count.""",
    "resamples": """\
How many random draws Monte Carlo makes, at most 10,000,000. A test that
has an approximation ignores it under method="auto". None leaves the
number to the library.""",
    "seed": """\
Makes the random draws repeatable. Without one, a seed is chosen and kept
in ``quantities["seed"]``. A test under method="auto" is repeatable anyway,
and ignores the seed if it has an approximation.""",
    "confidence": "The confidence level of the interval, between 0 and 1.",
    "alpha": "The significance level of the comparisons, between 0 and 1.",
    "paired": "Whether x and y are pairs, matched by position.",
    "points": """\
How many equally spaced values could have been recorded, such as 8 compass
points or 24 hours, or 0 for no grouping. By default it is the fewest that
hold the data, and the result says how many.""",
    "period": """\
One full turn: a number, or "degrees", "radians" or "hours". The values may
also be compass points such as "NNE", or clock times such as "23:40"; if all
are clock times, the default becomes 24.""",
}

_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
_UNINDENTED_LINE = re.compile(r"^(?=\S)", re.MULTILINE)


class Entry(NamedTuple):
    """One item of a section such as Parameters. Its `heading` is "x, y : array_like"."""

    heading: str
    text: str

    @property
    def names(self) -> list[str]:
        return [name.strip().lstrip("\\*") for name in self.heading.partition(":")[0].split(",")]

    @property
    def first_sentence(self) -> str:
        return re.split(r"(?<=\.) ", " ".join(self.text.split()), maxsplit=1)[0]

    def __str__(self) -> str:
        return f"{self.heading}\n{textwrap.indent(self.text, '    ')}"


def documented(function: Function) -> Function:
    """Add to the docstring's Parameters each shared option that the function has and does not describe itself."""
    # Under python -OO there is no docstring.
    if not function.__doc__:
        return function
    parts = sections(function.__doc__)
    parameters = inspect.signature(function).parameters
    found = entries(parts.get("Parameters", ""))
    described = {name for entry in found for name in entry.names}
    found += [shared_entry(p) for name, p in parameters.items() if name in SHARED and name not in described]
    places = {name: place for place, name in enumerate(parameters)}
    found.sort(key=lambda entry: places.get(entry.names[0], len(places)))

    summary = parts.pop("")
    parts.pop("Parameters", None)
    parts = {"Parameters": "\n".join(map(str, found))} | parts
    headed = [f"{title}\n{'-' * len(title)}\n{text}" for title, text in parts.items() if text]
    function.__doc__ = "\n\n".join([summary, *headed]) + "\n"
    return function


def sections(docstring: str | None) -> dict[str, str]:
    """Each section's text under its title. What comes before the first title is under ""."""
    summary, *rest = _HEADING.split(inspect.cleandoc(docstring or ""))
    return {title: text.strip("\n") for title, text in zip(["", *rest[::2]], [summary, *rest[1::2]], strict=True)}


def entries(section: str) -> list[Entry]:
    items = (item.partition("\n") for item in _UNINDENTED_LINE.split(section) if item.strip())
    return [Entry(heading, textwrap.dedent(text).strip()) for heading, _, text in items]


def described_parameters(function: Callable[..., Any]) -> dict[str, Entry]:
    found = entries(sections(function.__doc__).get("Parameters", ""))
    return {name: entry for entry in found for name in entry.names}


def shared_entry(parameter: inspect.Parameter) -> Entry:
    """The words are shared; the type, the choices and the default are those of this signature."""
    kinds = [_type_name(member) for member in members(parameter.annotation) if member is not parameter.empty]
    details = [" or ".join(kinds)] if kinds else []
    if parameter.default is not parameter.empty:
        details.append(f"default {_as_typed(parameter.default)}")
    return Entry(f"{parameter.name} : {', '.join(details)}", SHARED[parameter.name])


def members(annotation: Any) -> tuple[Any, ...]:
    """The types that a union joins, or the one type."""
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


def _type_name(annotation: Any) -> str:
    if get_origin(annotation) is Literal:
        return "{" + ", ".join(map(_as_typed, get_args(annotation))) + "}"
    return "None" if annotation is type(None) else getattr(annotation, "__name__", str(annotation))


def _as_typed(value: Any) -> str:
    return f'"{value}"' if isinstance(value, str) else repr(value)
