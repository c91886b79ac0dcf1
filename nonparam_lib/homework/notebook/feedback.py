"""Problems and verdicts as a student sees them."""

from collections.abc import Sequence
from typing import NamedTuple

from ...display.html import STYLES, escape, paragraph, table_html
from ..parts import Problem, Verdict

# A sign as well as a colour, for readers who cannot tell the colours apart.
LOOKS = {
    "right": ("✓", "#009e73"),
    "follows": ("✓", "#56b4e9"),
    "noted": ("✓", "#56b4e9"),
    "wrong": ("✗", "#d55e00"),
    "unreadable": ("?", "#e69f00"),
    "blank": ("○", "#999999"),
}


class Message(NamedTuple):
    html: str
    text: str


def verdict_message(verdict: Verdict, hints: Sequence[str] = ()) -> Message:
    """Each hint is folded inside the one before it."""
    sign, colour = LOOKS[verdict.outcome]
    folded = ""
    numbered = [] if verdict.mark else list(enumerate(hints, 1))
    for number, hint in reversed(numbered):
        folded = f'<details><summary style="cursor:pointer">Hint {number}</summary>{escape(hint)}{folded}</details>'
    style = f"{STYLES['note']};border-left-color:{colour};margin:0.2em 0"
    text = f"{sign} {verdict.comment}"
    return Message(f'<div class="nonparam-verdict" style="{style}">{escape(text)}{folded}</div>', text)


def problem_message(problem: Problem, warning: str = "", whose: str = "") -> Message:
    """`whose` names the ID, so that data left over from another one can be told apart."""
    parts = [paragraph("note", warning)] if warning else []
    parts.append(paragraph("text", problem.setting))
    if problem.data is not None:
        parts.append(table_html(problem.data))
    if whose:
        parts.append(f'<div style="font-size:0.9em;font-style:italic">{escape(whose)}</div>')
    return Message("".join(parts), f"{warning}\n{problem.setting}\n{problem.data}\n{whose}".strip())
