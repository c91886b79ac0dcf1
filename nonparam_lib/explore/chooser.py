"""Three questions that lead to a test (lesson 00)."""

from typing import Any

from ..catalogue import DESIGNS, QUESTIONS, SCALES, Method, questions_for, second_choices, suggest
from ..core.errors import InputError
from ..display.html import paragraph
from .controls import menu
from .explorer import Explorer, View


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
    taught = f" It is taught in lesson {method.lesson.partition('-')[0]}." if method.lesson else ""
    return f"In code: npl.{method.name}(…).{taught}"


def which_test() -> Explorer:
    """Answer three questions about a study, and be shown a test, with the reason (lesson 00).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.which_test()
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
