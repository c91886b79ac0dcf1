"""A method's options as they are typed, in a terminal or a box, turned into its arguments."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..catalogue import Method, Option, options_of
from ..core.errors import InputError
from ..core.messages import Remedy
from ..core.steps import number
from ..reading import parse_values
from .request import Request


def read_options(method: Method, given: Mapping[str, Any]) -> dict[str, Any]:
    known = options_of(method)
    for name in given:
        if name not in known:
            raise InputError(f"{name} is not an option of {method.name}. Leave it out.")
    for name, option in known.items():
        if option.is_required and name not in given:
            cure = "Set " + Remedy(**{name: option.example}) + " or your own."
            raise InputError(f"{method.title} needs its {option.label}. " + cure)
    return {name: _read(known[name], value) if isinstance(value, str) else value for name, value in given.items()}


def _read(option: Option, text: str) -> Any:
    if option.kind in ("text", "switch"):
        return text
    if option.kind == "whole":
        if not re.fullmatch(r"\s*[-+]?\d{1,100}\s*", text):
            raise InputError(f"{text!r} is not a whole number. Give one for {option.label}.")
        return int(text)
    if (value := typed_number(text)) is not None:
        return value
    if option.kind == "number":
        raise InputError(f"{text!r} is not a number. Give one for {option.label}, such as 1.5.")
    return None if text.lower() == "none" else text


def typed_number(text: str) -> float | None:
    """Also a fraction such as 1/6, or a number as a file might have it."""
    text = text.replace(",", ".") if re.fullmatch(r"\s*[-+]?(0,\d+|\d+,\d\d?)\s*", text) else text
    above, slash, below = text.partition("/")
    try:
        return float(above) / float(below) if slash else float(text)
    except (ValueError, ZeroDivisionError):
        pass
    try:
        values = parse_values(text)
    except InputError:
        return None
    return float(values[0]) if len(values) == 1 and values[0] == values[0] and not values.words else None


def typed_proportions(text: str) -> dict[str, float] | list[float]:
    """A ratio, a list, or proportions by name."""
    if "=" in text:
        terms = [term.rpartition("=") for term in re.split(";" if ";" in text else ",", text)]
        return {name.strip(): _proportion(proportion) for name, _, proportion in terms}
    separator = next((mark for mark in (":", ";", r",\s+", r"\s+(?!%)") if re.search(mark, text.strip())), ",")
    return [_proportion(term) for term in re.split(separator, text.strip())]


def _proportion(text: str) -> float:
    if (proportion := typed_number(text.strip(" %"))) is None:
        raise InputError(
            f"{text.strip()!r} is neither a proportion nor a column. Write them as 3:1, or a=0.75, b=0.25."
        )
    return proportion


class Keywords:
    """The options of a call: their `values`, their code, and the `imports` that it needs."""

    def __init__(self, request: Request, options: Mapping[str, Any]) -> None:
        self.values, self.imports, self._code = dict(options), list[str](), dict[str, str]()
        if isinstance(text := options.get("cdf"), str):
            self.values["cdf"], self._code["cdf"], words = named_distribution(text)
            self.imports.append("from scipy import stats")
            request.note(f"The given distribution is {words}.")

    @property
    def code(self) -> str:
        return "".join(f", {name}={self._code.get(name) or repr(value)}" for name, value in self.values.items())


class Family(NamedTuple):
    """`arguments` goes from our parameters to those of the distribution in scipy.stats."""

    scipy_name: str
    parameters: tuple[str, ...]
    arguments: Callable[..., tuple[float, ...]] = lambda *given: given


FAMILIES = {
    "normal": Family("norm", ("mean", "sd")),
    "uniform": Family("uniform", ("min", "max"), lambda low, high: (low, high - low)),
    "exponential": Family("expon", ("mean",), lambda mean: (0, mean)),
    "lognormal": Family("lognorm", ("meanlog", "sdlog"), lambda mean, sd: (sd, 0, math.exp(mean))),
    "gamma": Family("gamma", ("shape", "scale"), lambda shape, scale: (shape, 0, scale)),
    "weibull": Family("weibull_min", ("shape", "scale"), lambda shape, scale: (shape, 0, scale)),
    "beta": Family("beta", ("a", "b")),
    "logistic": Family("logistic", ("location", "scale")),
    "cauchy": Family("cauchy", ("location", "scale")),
    "t": Family("t", ("df",)),
    "chi2": Family("chi2", ("df",)),
}
_OTHER_NAMES = {"norm": "normal", "gaussian": "normal", "exp": "exponential", "chisq": "chi2", "chisquared": "chi2"}
# Books differ on whether the last parameter of these is a rate or its inverse, so it must be named.
_WITH_RATES = ("exponential", "gamma")
_TERM = re.compile(r"\s*(?:([a-z]+)\s*=)?\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*")


class NamedDistribution(NamedTuple):
    distribution: Any
    code: str
    words: str


def named_distribution(text: str) -> NamedDistribution:
    """From words such as "normal(50, 10)". The text is matched against a list, and never run."""
    from scipy import stats

    head, _, inside = text.lower().replace("−", "-").strip().removesuffix(")").partition("(")
    name = re.sub(r"[\s_-]", "", head)
    name = _OTHER_NAMES.get(name, name)
    if name not in FAMILIES:
        raise InputError(f"{text!r} is not a distribution known here. Give one of {', '.join(map(_form, FAMILIES))}.")
    family, values = FAMILIES[name], _parameters(name, inside)
    try:
        arguments = family.arguments(*values)
    except OverflowError:
        arguments = (math.inf,)
    distribution = getattr(stats, family.scipy_name)(*arguments) if all(map(math.isfinite, arguments)) else None
    if distribution is None or math.isnan(distribution.support()[0]):
        raise InputError(f"There is no distribution {text!r}: a spread or a shape is out of range in {_form(name)}.")
    stated = " and ".join(f"{key} {number(value)}" for key, value in zip(family.parameters, values, strict=True))
    code = f"stats.{family.scipy_name}({', '.join(repr(value).removesuffix('.0') for value in arguments)})"
    return NamedDistribution(distribution, code, f"{name}, with {stated}")


def _form(name: str) -> str:
    return f"{name}({', '.join(FAMILIES[name].parameters)})"


def _parameters(name: str, inside: str) -> list[float]:
    keys, terms = FAMILIES[name].parameters, [_TERM.fullmatch(term) for term in re.split("[,;]", inside)]
    given = {term[1] or key: float(term[2]) for key, term in zip(keys, terms, strict=False) if term}
    if name in _WITH_RATES and len(terms) == len(keys) and terms[-1] and not terms[-1][1]:
        raise InputError(
            f"The last number of {name} could be its {keys[-1]} or its rate. "
            f"Write {keys[-1]}={terms[-1][2]} or rate={terms[-1][2]} in the brackets."
        )
    if name in _WITH_RATES and given.get("rate"):
        given[keys[-1]] = 1 / given.pop("rate")
    if len(terms) != len(keys) or set(given) != set(keys):
        raise InputError(
            f"Write it as {_form(name)}, with decimal points. The numbers must not be worked out from these data."
        )
    return [given[key] for key in keys]
