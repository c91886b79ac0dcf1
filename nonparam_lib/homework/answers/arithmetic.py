"""Arithmetic as people type it, worked out without running it."""

import ast
import math
import operator
import re
import unicodedata
from collections.abc import Callable, Iterable

NUMBER = r"(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?"
FUNCTION = r"sqrt|exp|comb"
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_SIGNS = str.maketrans("−–‐‑×·⋅∗÷⁄≈≃≅", "----****//===")
_SPELLINGS = [
    (r"\\(?:left|right|displaystyle|[,;! ()\[\]])", ""),
    (r"\\(?:text|mathrm|mathbf|boxed)\{([^{}]*)\}", r"\1"),
    (r"\\sqrt\{([^{}]*)\}", r"sqrt(\1)"),
    (r"\\binom\{(\d+)\}\{(\d+)\}", r"comb(\1;\2)"),
    (r"\^\{([-\d./]*\d)\}", r"^(\1)"),
    (r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))"),
    (r"\\(?:times|cdot)", "*"),
    (r"\\approx|~=|=~|==", "="),
    (r"\\leq?\b|<=|=<", "≤"),
    (r"\\geq?\b|>=", "≥"),
    (r"=>|-+>|[→⇒⟹∴]", "→"),
    (r"\\|\b(?:np|numpy|math)\.", ""),
    (r"\b(?:float|int)\d*\(([^()]*)\)", r"\1"),
    (r"\b(?:C|comb|choose)\((\d+) ?, ?(\d+)\)", r"comb(\1;\2)"),
    (r"\b(\d+)C(\d+)\b", r"comb(\1;\2)"),
    (r"(?i)\b(sqrt|exp)(?= ?\()", lambda match: match[1].lower()),
    (rf"(?:√|\bsqrt) ?({NUMBER})", r"sqrt(\1)"),
    ("√", "sqrt"),
    (r"\*\*", "^"),
    (rf"\be ?\^ ?(-?{NUMBER})", r"exp(\1)"),
    (r"\be ?\^ ?\(", "exp("),
    (r"(?i)(?<=\d) ?(?:(?:per ?cent(?:age)?|%)[- ]?(?:points?|pts?)|pp)\b| ?per ?cent\b", "%"),
    (r"(?i)(?<=\d) (?:times|multiplied by) (?=[\d.(])", "*"),
    (r"(?i)\b(?:twice|double) (?=\.?\d)", "2*"),
    (r"(?i)\bhalf (?:of )?(?=\.?\d)", "0.5*"),
    (r"(?i)(?<=\d) doubled\b", "*2"),
    (r"(?i)(?<=\d) squared\b", "^2"),
    (rf"(?i)\b(?:square root|sqrt|root) of ({NUMBER})", r"sqrt(\1)"),
    (r"(?i)(?<=\d) divided by (?=[\d.(])", "/"),
    (r"(?i)(^|[=:(,] ?|\b(?:is|was|be|of|by|to|from|about|equals|get|got) )(?:minus|negative) (?=[\d.])", r"\1-"),
]


def plain(text: str) -> str:
    """Typeset signs, LaTeX and pasted Python, in one spelling."""
    text = re.sub("(\\d*) ?½", lambda match: f"{match[1] or ' 0'}.5", text)
    text = re.sub("(?<=\\d)[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda match: f"^{match[0].translate(_RAISED)}", text)
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    text = re.sub(r"(?<![\w)] )(?<![\w)])—(?=[\d.])", "-", text)
    for typed, meant in _SPELLINGS:
        text = re.sub(typed, meant, text)  # type: ignore[call-overload]
    return text


def evaluate(text: str) -> float:
    """The value of plain arithmetic, or NaN."""
    text = re.sub(r"(?<![\d.])0+(?=\d)", "", text.strip())
    text = re.sub(rf"({NUMBER}) ?%", r"(\1/100)", text).replace("^", "**").replace(";", ",")
    text = re.sub(rf"(?<=[\d)])\s*(?=\(|{FUNCTION})", "*", text)
    try:
        value = _value(ast.parse(text, mode="eval").body)
    except (SyntaxError, ValueError, KeyError, ArithmeticError, RecursionError, MemoryError):
        return math.nan
    return value if math.isfinite(value) else math.nan


def _value(node: ast.expr) -> float:
    match node:
        case ast.Constant(int(value) | float(value)):
            return float(value)
        case ast.BinOp(left, sign, right):
            return _OPERATORS[type(sign)](_value(left), _value(right))
        case ast.UnaryOp(sign, operand):
            return _OPERATORS[type(sign)](_value(operand))
        case ast.Call(ast.Name("sqrt" | "exp" as name), [argument], []):
            return float(getattr(math, name)(_value(argument)))
        case ast.Call(ast.Name("comb"), [ast.Constant(int(n)), ast.Constant(int(k))], []) if n <= 1000:
            return float(math.comb(n, k))
    raise ValueError


def is_rounding(written: str, value: float) -> bool:
    """Is this text the value, perhaps to fewer decimals?"""
    figure = re.fullmatch(r"[+-]?\d*(?:\.(\d+))?( ?%)?", written.strip())
    places = len(figure[1] or "") + 2 * bool(figure[2]) if figure else 9
    return abs(evaluate(written) - value) <= 0.5000001 * 10.0**-places


def decimals(text: str, values: Iterable[float]) -> int:
    """To how many decimals these values, read from this text, were given. Zeros at the end count."""
    sizes = {round(abs(float(value)), 12) for value in values}
    found = [len(f"{size:.12f}".rstrip("0").partition(".")[2]) for size in sizes]
    for whole, fraction, percent in re.findall(r"(\d*)[.,](\d+)( ?%)?", plain(text)):
        shift = 2 if percent else 0
        if round(float(f"{whole}.{fraction}") / 10**shift, 12) in sizes:
            found.append(len(fraction) + shift)
    return min(max(found), 12)
