"""Reading what a student typed. Nothing is run as code, and no reader is told the right answer."""

import re
from collections.abc import Sequence
from typing import Any

from ...core.errors import InputError
from .choices import read_letter, read_method
from .decisions import ACCEPT, KEEP, REJECT, read_decision
from .lists import read_list
from .numbers import read_number

__all__ = ["ACCEPT", "KEEP", "LONGEST", "REJECT", "read", "without_comments"]

LONGEST = 1000
_PROMPT = re.compile(
    r"(?m)^\s*(?:>>>|>(?= )|(?:In|Out) ?\[\d*\]:|```\w*|\(?\d{1,2}[a-h][.):]+(?!\d)|\d{1,2}[a-f](?= ))"
)
_EMPHASIS = re.compile(r"(?<![\w)*])(\*{1,3}|__)(?=[^\s*])(.+?)(?<=[^\s*])\1(?![\w(*])")


def without_comments(text: str) -> str:
    return "\n".join(line for line in text.splitlines() if not line.lstrip().startswith("#")).strip()


def read(kind: str, text: str, name: str = "", *, length: int = 0, options: Sequence[str] = ()) -> Any:
    """The value of an answer of this kind, or an InputError that says how to write one.

    The rest is what the question tells the student: the quantity's name, a list's length, and a choice's options.
    For a test's name, the options are the names that are too vague to be an answer.
    """
    if len(text) > LONGEST:
        raise InputError("That is too long for this answer. Give the answer alone.")
    text = _bare(text)
    if kind == "number":
        return read_number(text, name)
    if kind == "numbers":
        return read_list(text, length)
    if kind == "method":
        return read_method(text, too_vague=options)
    return read_letter(text, options) if kind == "letter" else read_decision(text)


def _bare(text: str) -> str:
    """Without comments, prompts, the part's own label and Markdown's decoration."""
    text = "\n".join(line.partition("#")[0] for line in text.splitlines())
    text = _EMPHASIS.sub(r"\2", _PROMPT.sub("", text))
    return re.sub(r"[^\S\n]+", " ", re.sub("[`$\u200b\ufeff]", "", text)).strip()
