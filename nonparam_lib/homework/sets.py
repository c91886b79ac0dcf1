"""What a homework set is made of, and how a teacher's own is read from TOML. See docs/homework-format.md."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from string import ascii_uppercase
from typing import Any, NamedTuple

from ..core.errors import InputError
from ..core.options import check_choice
from ..core.steps import Table
from .parts import SEALED, Part, Problem
from .problems import RESERVED_NAMES, SETS, TOPICS
from .problems.judgement import QUESTIONS, WHICH_OPTION

JUDGEMENT = "choosing and interpreting"
MOST_PROBLEMS = 40
MOST_OPTIONS = 8
# A formula in a teacher's text, by Pandoc's rule, under which "$5 or $6" is no formula.
FORMULA = re.compile(r"(?<![\\$])\${1,2}(?=[^\s$])([^$]+)(?<=\S)\${1,2}(?!\d)")


class Item(NamedTuple):
    """One problem: drawn afresh if `kind` is a topic or JUDGEMENT, and otherwise the same `problem` for everyone."""

    kind: str
    weight: float = 1
    lesson: str = ""
    problem: Problem | None = None

    @property
    def title(self) -> str:
        if self.problem is None:
            return self.kind
        return "in your own words" if self.kind == "prose" else "choose one"


class HomeworkSet(NamedTuple):
    name: str
    title: str
    items: Sequence[Item]

    @property
    def is_own(self) -> bool:
        return all(item.kind != JUDGEMENT for item in self.items)

    @property
    def outline(self) -> str:
        """All that a student's notebook knows of an own set. It gives away no answer."""
        return "; ".join(item.kind + (f" * {item.weight:g}" if item.weight != 1 else "") for item in self.items)

    def has_problems_of(self, other: "HomeworkSet") -> bool:
        return [item.kind for item in self.items] == [item.kind for item in other.items]


def built_in(name: str) -> HomeworkSet:
    check_choice("homework", name, list(SETS))
    items = [topic_item(topic) for topic in SETS[name]]
    return HomeworkSet(name, f"Homework {name}", [*items, Item(JUDGEMENT, lesson=QUESTIONS[name].lesson)])


def topic_item(topic: str, weight: float = 1) -> Item:
    return Item(topic, weight, TOPICS[topic].lesson)


def choice_item(
    question: str, options: Sequence[str], answer: str, why: Mapping[str, str], weight: float, lesson: str = ""
) -> Item:
    """`why` maps a wrong letter to what is wrong with it."""
    letters = ascii_uppercase[: len(options)]
    wrong = {
        f"Option {letter} is wrong. {why.get(letter, '')}".strip(): letter for letter in letters if letter != answer
    }
    # A student's notebook lacks the options' words, so the marker must not read them either.
    part = Part("choice", WHICH_OPTION, answer, (), wrong, options=[""] * len(options))
    table = Table({"": list(letters), "option": list(options)})
    return Item(f"choice of {len(options)}", weight, lesson, Problem(question, table, [part]))


def prose_item(question: str, model_answer: str, weight: float, lesson: str = "") -> Item:
    return Item(
        "prose", weight, lesson, Problem("", None, [Part("prose", question, None, (), model_answer=model_answer)])
    )


def from_outline(name: str, outline: str) -> HomeworkSet:
    """The set as a student's notebook has it, with the teacher's own questions sealed."""
    pieces = outline.split(";")
    if name in RESERVED_NAMES or len(pieces) > MOST_PROBLEMS:
        raise _changed(name)
    return HomeworkSet(name, name, [_outlined(piece) for piece in pieces])


def _outlined(piece: str) -> Item:
    kind, _, times = (word.strip() for word in piece.partition("*"))
    if not re.fullmatch(r"(\d{1,3}(\.\d+)?)?", times):
        raise _changed(piece)
    weight = float(times or 1)
    if kind in TOPICS:
        return topic_item(kind, weight)
    if kind == "prose":
        return prose_item("", "", weight)
    if choice := re.fullmatch(rf"choice of ([2-{MOST_OPTIONS}])", kind):
        return choice_item("", [""] * int(choice[1]), SEALED, {}, weight)
    raise _changed(piece)


def _changed(piece: str) -> InputError:
    return InputError(
        f"The %%homework cell has {piece.strip()[:40]!r}, which this release cannot use there. Restore the cell from "
        "your teacher's notebook, or update the workbook."
    )


SET_FORMAT = 1
MOST_BYTES = 1_000_000
PROSE_MARKS = 2
_KEYS = {
    "topic": {"topic", "weight"},
    "choice": {"choice", "options", "answer", "why", "weight", "lesson"},
    "prose": {"prose", "model_answer", "weight", "lesson"},
}


def named_set(name_or_file: str) -> HomeworkSet:
    """One of our sets by its name, or a teacher's by its file."""
    if name_or_file in SETS:
        return built_in(name_or_file)
    if not Path(name_or_file).is_file():
        raise InputError(f"{name_or_file!r} is neither a set's file nor one of these sets: {', '.join(SETS)}.")
    return read_set(Path(name_or_file))


def read_set(path: Path) -> HomeworkSet:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise InputError("It is over 1 MB, which is too large for a set.")
        return _set(tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except UnicodeError:
        raise InputError(f"{path.name}: It is not UTF-8. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        advice = "Text goes in straight quotes, and text with a backslash in 'single quotes'."
        raise InputError(f"{path.name}: It is not valid TOML: {error}. {advice}") from None
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def _set(fields: dict[str, Any]) -> HomeworkSet:
    if fields.get("format") != SET_FORMAT:
        found = f"It has format {fields['format']!r}" if "format" in fields else "It names no format"
        raise InputError(f"{found}, and this release reads format {SET_FORMAT}. Start it with: format = {SET_FORMAT}")
    _check_keys(fields, {"format", "name", "title", "problem"})
    name, problems = _text(fields, "name"), fields.get("problem")
    if not re.fullmatch(r"[\w-]{1,60}", name) or name.casefold() in RESERVED_NAMES:
        taken = ", ".join(RESERVED_NAMES)
        raise InputError(f'The name must be one word, such as "week-3", and none of ours from this list: {taken}.')
    if not (isinstance(problems, list) and 1 <= len(problems) <= MOST_PROBLEMS):
        raise InputError(f"It needs from 1 to {MOST_PROBLEMS} sections headed [[problem]].")
    items = []
    for number, problem in enumerate(problems, 1):
        try:
            items.append(_item(problem))
        except InputError as error:
            raise InputError(f"Problem {number}: {error}") from None
    return HomeworkSet(name, _text(fields, "title", name), items)


def _item(fields: Any) -> Item:
    kinds = [kind for kind in _KEYS if isinstance(fields, dict) and kind in fields]
    if len(kinds) != 1:
        raise InputError("It needs exactly one of topic, choice and prose.")
    _check_keys(fields, _KEYS[kinds[0]])
    weight = fields.get("weight", PROSE_MARKS if kinds == ["prose"] else 1)
    is_number = isinstance(weight, int | float) and not isinstance(weight, bool)
    if not (is_number and (weight == 0 or 0.01 <= weight <= 100)):
        raise InputError(f"The weight is {weight!r}, and must be a number from 0 to 100.")
    if kinds == ["topic"]:
        return topic_item(_topic(_text(fields, "topic")), weight)
    lesson = _text(fields, "lesson", "")
    if kinds == ["prose"]:
        return prose_item(_text(fields, "prose"), _text(fields, "model_answer", ""), weight, lesson)
    return choice_item(_text(fields, "choice"), *_options(fields), weight, lesson)


def _topic(typed: str) -> str:
    for topic in TOPICS:
        if re.sub(r"\W|_", "", topic.casefold()) == re.sub(r"\W|_", "", typed.casefold()):
            return topic
    raise InputError(f"There is no topic {typed!r}. Choose from: {', '.join(TOPICS)}.")


def _options(fields: dict[str, Any]) -> tuple[list[str], str, dict[str, str]]:
    options, why = fields.get("options"), fields.get("why", {})
    if not (isinstance(options, list) and 2 <= len(set(map(str, options))) == len(options) <= MOST_OPTIONS):
        raise InputError(f'It needs from 2 to {MOST_OPTIONS} different options, such as: options = ["Yes", "No"]')
    letters = list(ascii_uppercase[: len(options)])
    answer = _text(fields, "answer").upper()
    if answer not in letters:
        raise InputError(f"The answer must be the right option's letter, from A to {letters[-1]}.")
    if not (isinstance(why, dict) and {letter.upper() for letter in why} <= set(letters) - {answer}):
        raise InputError(f'"why" explains wrong options by their letters, and the right one is {answer}.')
    return list(map(str, options)), answer, {letter.upper(): _text(why, letter) for letter in why}


def _text(fields: dict[str, Any], key: str, default: str | None = None) -> str:
    value = fields.get(key, default)
    if not isinstance(value, str) or (default is None and not value.strip()):
        raise InputError(f'It needs text in quotes for {key}, as in: {key} = "…"')
    return value.strip()


def _check_keys(fields: dict[str, Any], allowed: set[str]) -> None:
    for key in fields:
        if key not in allowed:
            raise InputError(f"{key!r} is not known here. The keys are: {', '.join(sorted(allowed))}.")
