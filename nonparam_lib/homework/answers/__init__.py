"""Reading what a student typed. Nothing is run as code, and no reader is told the right answer."""

import re
from collections.abc import Mapping, Sequence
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
    r"""Leave out the lines that start with #.

    Parameters
    ----------
    text : str
        A cell's text.

    Returns
    -------
    str
        The other lines, without blank space at either end.

    Examples
    --------
    >>> from nonparam_lib.homework.answers import without_comments
    >>> without_comments("# Type your answer on the next line.\n12.5\n")
    '12.5'
    """
    return "\n".join(line for line in text.splitlines() if not line.lstrip().startswith("#")).strip()


def read(
    kind: str,
    text: str,
    name: str = "",
    *,
    length: int = 0,
    options: Sequence[str] = (),
    sample_names: Mapping[str, str] | None = None,
) -> Any:
    """Read an answer from what the question tells the student, and nothing more.

    Parameters
    ----------
    kind : {"number", "numbers", "decision", "letter", "method"}
        What sort of answer is asked for.
    text : str
        What was typed.
    name : str
        The part's name, which says how its quantity is spoken of and whether it has a sign.
    length : int
        How many numbers a list should have.
    options : sequence of str
        A choice's options. For a test's name, the names that are too vague to be an answer.
    sample_names : mapping, optional
        The story's words for its samples, each mapped to "x" or "y".

    Returns
    -------
    float, tuple of float, or str
        The answer's value.

    Raises
    ------
    InputError
        If the text could mean more than one thing. The message says how to write the answer.

    Examples
    --------
    >>> from nonparam_lib.homework.answers import read
    >>> read("number", "p = 2 x 3/64 (two-sided)", "p")
    0.09375
    >>> read("number", "y is 10.5 mm taller than x", "estimate")
    -10.5
    """
    if len(text) > LONGEST:
        raise InputError("That is too long for this answer. Give the answer alone.")
    text = _bare(text)
    if kind == "number":
        return read_number(text, name, sample_names)
    if kind == "numbers":
        return read_list(text, length, name, sample_names)
    if kind == "method":
        return read_method(text, too_vague=options)
    return read_letter(text, options) if kind == "letter" else read_decision(text)


def _bare(text: str) -> str:
    """Without comments, prompts, the part's own label and Markdown's decoration."""
    text = "\n".join(line.partition("#")[0] for line in text.splitlines())
    text = _EMPHASIS.sub(r"\2", _PROMPT.sub("", text))
    return re.sub(r"[^\S\n]+", " ", re.sub("[`$\u200b\ufeff]", "", text)).strip()
