"""Which question leads to which method: the chooser, as one picture."""

import textwrap
from typing import Any

from .. import catalogue
from ..core.errors import InputError
from .canvas import BLUE, GREY, INK, Picture, picture

_SHORT = {"order": "ordinal", "labels": "nominal"}


def method_map() -> Picture:
    """A tree from each design, through each question, to the methods with their lessons.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> "Wilcoxon" in plots.method_map().alt
    True
    """
    tree = {
        words: [
            (textwrap.wrap(catalogue.QUESTIONS[q], 44), _methods(design, q)) for q in catalogue.questions_for(design)
        ]
        for design, words in catalogue.DESIGNS.items()
    }
    height = sum(max(map(len, twig)) for twigs in tree.values() for twig in twigs) + len(tree)
    return picture(lambda axes: _draw(axes, tree, height), size=(9.0, 0.215 * height))


def _methods(design: str, question: str) -> list[str]:
    found: dict[catalogue.Method, list[str]] = {}
    for scale in catalogue.SCALES:
        try:
            method = catalogue.suggest(design, question, scale)
        except InputError:
            continue
        found.setdefault(method, []).append(scale)
    return [
        f"{_suited_to(scales)}{method.title}" + (f"  ({method.lesson[:2]})" if method.lesson else "")
        for method, scales in found.items()
    ]


def _suited_to(scales: list[str]) -> str:
    return "" if "numbers" in scales else ", ".join(_SHORT.get(scale, scale) for scale in scales) + ": "


def _draw(axes: Any, tree: dict[str, list[tuple[list[str], list[str]]]], height: int) -> str:
    line = 0.0
    for design, twigs in tree.items():
        first = line
        for question, methods in twigs:
            axes.plot([0.2, 0.2, 0.22], [first, line, line], color=GREY, linewidth=1.2)
            axes.text(0.585, line, "→", va="center", size=10, color=INK)
            for left, lines, colour in ((0.225, question, INK), (0.61, methods, BLUE)):
                for below, words in enumerate(lines):
                    axes.text(left, line + below, words, va="center", size=10, color=colour)
            line += max(len(question), len(methods))
        name = textwrap.fill(design, 19)
        axes.text(0.19, first - 0.35, name, ha="right", va="top", size=10, weight="bold", color=INK)
        line += 1
    axes.set(xlim=(0, 1), ylim=(height - 1.2, -0.8))
    axes.set_axis_off()
    branches = (
        f"{design}: " + " ".join(f"{' '.join(question)} {'; '.join(methods)}." for question, methods in twigs)
        for design, twigs in tree.items()
    )
    return "A tree from design to question to method, with lesson numbers. For " + " For ".join(branches)
