"""Explorers for looking things up: which test to use, and its table."""

from collections.abc import Callable
from typing import Any

from .. import tables
from ..catalogue import DESIGNS, QUESTIONS, SCALES, Method, questions_for, second_choices, suggest
from ..core.errors import InputError
from ..core.steps import Table
from ..display.html import paragraph
from .controls import data, menu, text_box
from .explorer import Explorer, View

# Name → how to make the table from a level and sizes, how many sizes, and the largest that is instant.
_TABLES: dict[str, tuple[Callable[..., Table], range, int]] = {
    "signed ranks": (lambda level, n: tables.signed_rank(n, up_to=level), range(1, 2), 200),
    "signs": (lambda level, n: tables.sign(n, up_to=level), range(1, 2), 1000),
    "Table H (rank sums)": (lambda level, m, n: tables.rank_sum(m, n, up_to=level), range(2, 3), 200),
    "Kruskal-Wallis H": (
        lambda level, *sizes: tables.kruskal_wallis(*sizes, levels=[level]),
        range(2, 6),
        16,
    ),
    "Table I (Spearman)": (lambda level, n: tables.spearman(n, up_to=level), range(1, 2), 14),
    "runs on a line": (lambda level, m, n: tables.runs(m, n), range(2, 3), 400),
    "runs on a circle": (lambda level, m, n: tables.circular_runs(m, n), range(2, 3), 400),
    "Watson's U²": (lambda level, m, n: tables.watson_u2(m, n, levels=[level]), range(2, 3), 40),
    "interval for the median": (
        lambda level, n: tables.quantile_interval([n], confidence=max(0.01, 1 - 2 * level)),
        range(1, 2),
        1000,
    ),
    "Kolmogorov-Smirnov": (
        lambda level, n: tables.kolmogorov_smirnov([n], levels=[min(0.99, 2 * level)]),
        range(1, 2),
        100,
    ),
    "Friedman (treatments, blocks)": (lambda level, k, b: tables.friedman(k, b, levels=[level]), range(2, 3), 30),
    "Page (treatments, blocks)": (lambda level, k, b: tables.page(k, b, levels=[level]), range(2, 3), 30),
    "Kendall's S": (lambda level, n: tables.kendall(n, up_to=level), range(1, 2), 100),
}


def design_menus(design: str = "pairs") -> dict[str, Any]:
    """The last menu offers only the questions that some method answers, for that design and those values.

    Every kind of value stays on offer, so that someone with directions is told why no test fits.
    """
    first, scale = menu("I have", DESIGNS, design), menu("The values are", SCALES)
    question = menu("I ask", {key: QUESTIONS[key] for key in questions_for(design, scale.value)})

    def follow(change: Any) -> None:
        keys = questions_for(first.value, scale.value) or questions_for(first.value)[:1]
        wanted = question.value if change.owner is scale and question.value in keys else keys[0]
        with question.hold_trait_notifications():
            question.options = [(QUESTIONS[key], key) for key in keys]
        question.index = keys.index(wanted)
        question.value = wanted

    for control in (first, scale):
        control.observe(follow, "value")
    return {"design": first, "scale": scale, "question": question}


def advice(method: Method) -> str:
    call = paragraph("text", _whereabouts(method))
    return paragraph("text", f"Why: {method.reason}") + paragraph("text", f"It assumes: {method.assumptions}") + call


def _whereabouts(method: Method) -> str:
    return f"In code: npl.{method.name}(…). It is taught in lesson {method.lesson.partition('-')[0]}."


def which_test() -> Explorer:
    """Answer three questions about a study, and be shown a test, with the reason (lesson 00).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> explorer = which_test()
    >>> explorer.set(design="two")
    >>> explorer.view.headline
    'Mann-Whitney test'
    """

    def show(design: str, question: str, scale: str) -> View:
        try:
            method = suggest(design, question, scale)
        except InputError as error:
            return View("No test here fits", notes=[str(error)])
        others = second_choices(design, question, scale)
        notes = [f"A second choice: {other.title}. {other.reason} {_whereabouts(other)}" for other in others]
        return View(method.title, html=advice(method), notes=notes)

    return Explorer(design_menus(), show)


def table_lookup() -> Explorer:
    """Compute the table of a null distribution or of critical values, for any sizes.

    Returns
    -------
    Explorer

    Examples
    --------
    >>> explorer = table_lookup()
    >>> explorer.set(sizes="5")
    >>> explorer.view.headline
    'signed ranks'
    """

    def show(name: str, sizes: str, level: float) -> View:
        make, how_many, most = _TABLES[name]
        values = data(sizes, "sizes")
        if len(values) not in how_many or (values % 1).any() or values.min() < 1:
            wanted = {1: "one whole number", 2: "two whole numbers"}.get(how_many[-1], "two to five whole numbers")
            raise InputError(f"For {name}, type {wanted} as the sizes, with spaces between.")
        if values.sum() > most:
            raise InputError(f"Here the sizes for {name} may add up to {most}. For more, use a code cell.")
        return View(name, table=make(level, *map(int, values)))

    controls = {
        "name": menu("table", list(_TABLES)),
        "sizes": text_box("sizes", "10", 180),
        "level": menu("one-sided level", [0.5, 0.1, 0.05, 0.025, 0.01, 0.005, 0.001], 0.05),
    }
    return Explorer(controls, show)
