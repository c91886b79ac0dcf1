"""The three questions that lead to a method."""

from collections.abc import Sequence

from ..core.errors import InputError
from ..core.options import check_choice
from .entries import METHODS, Method

DESIGNS = {
    "one": "one sample",
    "pairs": "pairs: two values on each unit",
    "blocks": "repeated measures, or blocks: three or more values on each",
    "two": "two separate groups",
    "strata": "two groups, compared within each of several strata",
    "several": "three or more separate groups",
    "sequence": "one sequence, in time order",
}
QUESTIONS = {
    "centre": "are values higher or lower?",
    "unequal": "higher or lower, though the spreads differ?",
    "mean": "is the mean higher or lower?",
    "size": "by how much?",
    "spread": "is one group more spread out?",
    "any": "do the groups differ in any way?",
    "which": "which groups differ?",
    "trend": "do they rise or fall, along an order fixed beforehand?",
    "chance": "does the proportion of one outcome differ from a stated one?",
    "share": "do the proportions of the outcomes differ?",
    "together": "do the two values move together?",
    "related": "are the two answers related?",
    "slope": "how steep is the line?",
    "quantile": "where is the median, or another quantile?",
    "claim": "does a quantile differ from a stated value?",
    "precision": "how precise is a mean, a median or an SD?",
    "fit": "do they depart from a stated distribution?",
    "normal": "do they depart from every normal distribution?",
    "uniform": "is some direction or time preferred?",
    "random": "is the order random?",
    "drift": "does it rise or fall over time?",
}
SCALES = {
    "numbers": "measurements",
    "order": "ratings, or order only",
    "labels": "categories, such as yes or no",
    "circle": "directions or times of day",
    "censored": "times to an event, some censored",
}


def _is_among(answers: Sequence[tuple[str, ...]], design: str, question: str, scale: str) -> bool:
    return (design, question, scale) in answers or ((design, question) in answers and scale in ("numbers", "order"))


def _first_choice(design: str, question: str, scale: str) -> Method | None:
    return next((method for method in METHODS.values() if _is_among(method.answers, design, question, scale)), None)


def questions_for(design: str, scale: str | None = None) -> list[str]:
    """List the questions that some method answers for a design.

    Parameters
    ----------
    design : str
        A key of DESIGNS.
    scale : str, optional
        A key of SCALES. Without it, any scale will do.

    Returns
    -------
    list of str
        Keys of QUESTIONS.

    Examples
    --------
    >>> from nonparam_lib import catalogue
    >>> catalogue.questions_for("blocks", "labels")
    ['share']
    """
    scales = [scale] if scale else SCALES
    return [question for question in QUESTIONS if any(_first_choice(design, question, each) for each in scales)]


def suggest(design: str, question: str, scale: str = "numbers") -> Method:
    """Choose a method from the answers to three questions.

    Parameters
    ----------
    design : str
        How the data were collected: a key of DESIGNS, such as "pairs".
    question : str
        What is asked: a key of QUESTIONS. `questions_for` lists those on offer.
    scale : {"numbers", "order", "labels", "circle"}, default "numbers"
        Measurements, ordinal values, nominal values, or directions and times.

    Returns
    -------
    Method
        The catalogue's entry. Its `function` is the method itself.

    Raises
    ------
    InputError
        If no method fits. The message says why.

    Examples
    --------
    >>> from nonparam_lib import catalogue
    >>> catalogue.suggest("pairs", "centre", "order").name
    'sign_test'
    """
    check_choice("design", design, list(DESIGNS))
    check_choice("question", question, questions_for(design))
    check_choice("scale", scale, list(SCALES))
    if method := _first_choice(design, question, scale):
        return method
    raise InputError(_why_none(design, question, scale))


def second_choices(design: str, question: str, scale: str = "numbers") -> list[Method]:
    """List the methods that also fit, beside the one that `suggest` gives.

    Parameters
    ----------
    design, question, scale : str
        As in `suggest`.

    Returns
    -------
    list of Method

    Examples
    --------
    >>> from nonparam_lib import catalogue
    >>> [method.name for method in catalogue.second_choices("pairs", "together")]
    ['kendall']
    """
    return [method for method in METHODS.values() if _is_among(method.also_answers, design, question, scale)]


def for_repeated_measures(method: Method) -> Method:
    """Find the method that asks the same question of the same units measured again.

    Parameters
    ----------
    method : Method
        One for separate groups.

    Returns
    -------
    Method
        Friedman's test, if no other asks that question.

    Examples
    --------
    >>> from nonparam_lib import catalogue
    >>> catalogue.for_repeated_measures(catalogue.METHODS["jonckheere"]).name
    'page'
    """
    found = (_first_choice("blocks", question, "numbers") for _, question, *_ in method.answers)
    return next(filter(None, found), suggest("blocks", "centre"))


def _why_none(design: str, question: str, scale: str) -> str:
    if scale == "circle":
        designs = " or for ".join(words for key, words in DESIGNS.items() if questions_for(key, "circle"))
        return (
            f"On a circle, this workbook has no test for that. It has some for {designs}. "
            "Do not use a test for a line instead: its answer would depend on where you put zero."
        )
    if scale == "censored":
        return (
            "For censored times, this workbook has methods for one sample or for two separate groups. "
            "Do not use a test for measurements instead: it would take each censored time for an event."
        )
    if (question, scale) == ("size", "order"):
        return (
            "Ordinal values have no unit in which to say how much. Ask whether values are higher or lower: "
            "the sign test also gives the proportion that are higher."
        )
    fitting = " or for ".join(SCALES[other] for other in SCALES if _first_choice(design, question, other))
    return f"That question is for {fitting}. Change the question, or the kind of values."
