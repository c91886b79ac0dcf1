"""A method's options, read from its signature and docstring, for the command line's flags and the workbench."""

import inspect
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args, get_origin

from ..core.docstrings import SHARED, Entry, described_parameters, members
from ..core.options import Missing
from .entries import METHODS, Method

Kind = Literal["switch", "whole", "number", "number or word", "text"]

# How many parameters take the data, where it is not two.
_DATA_PARAMETERS = {
    **dict.fromkeys(["one", "sequence", "several", "blocks", "tables", "strata"], 1),
    "two censored": 4,
}
# Nothing below needs a line for a new option: it is then shown in view, under its own name, with its docstring's help.
_LABELS = {
    "missing": "Missing values",
    "median": "test median",
    "value": "test value",
    "q": "quantile q",
    "p": "probability p",
    "cdf": "distribution",
    "expected": "expected proportions",
    "period": "full turn",
    "fitted": "fitted parameters",
    "points": "points of the compass or clock",
    "at": "survival at time",
}
_DETAILS = {
    *("method", "two_sided", "continuity", "tie_correction", "resamples", "seed"),
    *("zeros", "start", "drop_median", "adjust", "model", "permute", "limits"),
}
# These are typed in other forms than Python takes, so the docstring's words would mislead.
_AS_TYPED: dict[str, dict[str, Any]] = {
    "value": {"example": 10},
    "p": {"about": "The probability of a success under H₀, such as 0.25 or 1/6."},
    "cdf": {"about": 'A distribution, such as "normal(50, 10)".', "example": "normal(50, 10)"},
    "expected": {
        "about": 'The proportions under H₀: 9:3:3:1, "red=3, white=1", or a column.',
        "kind": "text",
        "example": "red=3, white=1",
    },
    "period": {"about": "One full turn: a number, degrees, radians or hours. Clock times set it to 24."},
}


@dataclass(frozen=True)
class Option:
    """One option of one method, as a flag or a control needs it.

    Attributes
    ----------
    name, default
        As in the signature.
    kind : {"switch", "whole", "number", "number or word", "text"}
        How to read what is typed.
    label : str
        The name of its control.
    about : str
        Its help: the first sentence that the docstring has on it, and those that explain its choices.
    choices : sequence of str
        The words of its `Literal` type.
    example : object
        A value to suggest.
    is_detail : bool
        It changes how the answer is worked out, and not what is asked.

    Examples
    --------
    >>> from nonparam_lib import catalogue
    >>> option = catalogue.options_of(catalogue.METHODS["signed_rank"])["zeros"]
    >>> option.default, option.choices
    ('drop', ('drop', 'rank'))
    """

    name: str
    default: Any
    kind: Kind
    label: str
    about: str = ""
    choices: Sequence[str] = ()
    example: Any = 1
    is_detail: bool = False

    @property
    def is_required(self) -> bool:
        return self.default is inspect.Parameter.empty


def options_of(method: Method) -> dict[str, Option]:
    """Describe a method's parameters, after those that take the data.

    Parameters
    ----------
    method : Method
        An entry of METHODS.

    Returns
    -------
    dict
        Each `Option` under its name, in the order of the signature.

    Examples
    --------
    >>> from nonparam_lib import catalogue
    >>> list(catalogue.options_of(catalogue.METHODS["quantile_interval"]))
    ['q', 'confidence', 'missing']
    """
    parameters = inspect.signature(method.function, eval_str=True).parameters.values()
    data = _DATA_PARAMETERS.get(method.takes, 2)
    found = {p.name: p for place, p in enumerate(parameters) if place >= data or p.kind is p.KEYWORD_ONLY}
    if method.takes in ("table", "trials", "tables"):
        # Gaps are met while the labels are tallied, before the method is called.
        missing = inspect.Parameter("missing", inspect.Parameter.KEYWORD_ONLY, default="raise", annotation=Missing)
        found.setdefault("missing", missing)
    described = {name: Entry(name, text) for name, text in SHARED.items()} | described_parameters(method.function)
    return {name: _option(p, method, described.get(name)) for name, p in found.items() if p.kind is not p.VAR_KEYWORD}


def every_option() -> dict[str, dict[str, Option]]:
    """Gather the options of all the methods.

    Returns
    -------
    dict
        For each option's name, the methods that have it, each with its `Option`.

    Examples
    --------
    >>> from nonparam_lib import catalogue
    >>> catalogue.every_option()["statistic"]["bootstrap"].default
    'median'
    """
    found: dict[str, dict[str, Option]] = {}
    for method in METHODS.values():
        for name, option in options_of(method).items():
            found.setdefault(name, {})[method.name] = option
    return found


def _option(parameter: inspect.Parameter, method: Method, entry: Entry | None) -> Option:
    name = parameter.name
    annotation = type(parameter.default) if parameter.annotation is parameter.empty else parameter.annotation
    literals = [value for member in members(annotation) if get_origin(member) is Literal for value in get_args(member)]
    kind = _kind([*members(annotation), *map(type, literals)])
    # Where a number will do too, the words are not the only choices.
    choices = method.choices.get(name) or (tuple(literals) if kind == "text" else ())
    fields: dict[str, Any] = {
        "kind": kind,
        "label": _LABELS.get(name, name),
        "about": _about(entry, choices) if entry else "",
        "choices": choices,
        "is_detail": name in _DETAILS,
    }
    fields |= _AS_TYPED.get(name, {})
    if name == "period" and type(None) in members(annotation):
        fields["about"] += " With none, the values lie on a line."
    return Option(name, parameter.default, **fields)


def _about(entry: Entry, choices: Sequence[str]) -> str:
    """Sentences on what only Python can pass are left out."""
    sentences = re.split(r"(?<=\.) ", " ".join(entry.text.split()))[1:]
    on_choices = [text for text in sentences if any(re.search(f'(?<!=)"{word}"', text) for word in choices)]
    return " ".join([entry.first_sentence, *on_choices]).replace("`", "")


def _kind(types: Sequence[Any]) -> Kind:
    if float in types or Any in types:
        return "number or word" if str in types else "number"
    if bool in types:
        return "switch"
    return "whole" if int in types else "text"
