"""Finding the part that a stray answer belongs to, or saying that it cannot be found."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..parts import Part
from .submission import INVITATION, LABEL, Cell, Submission

_OUR_HEADING = re.compile(r"# |## (?:Problem \d|Coding\b|Before you hand in|Practice\b)")
_QUESTION = re.compile(r"\*\*(\d+[a-z])\.\*\*(.*)", re.DOTALL)


class Stray(NamedTuple):
    """Text outside any answer cell. `near` is the part that it stands by, or empty."""

    near: str
    text: str
    is_code: bool = False


class LocatedAnswers(NamedTuple):
    """Every answer that counts. `moved` lists those that were known only by their place."""

    answers: dict[str, str]
    moved: list[str]
    unplaced: list[Stray]


def locate_answers(submission: Submission, parts: Mapping[str, Part]) -> LocatedAnswers:
    """A checked answer must be in a code cell, where the notebook can check it too. Prose may be anywhere near."""
    labels = list(parts)
    lost = dict(_lost_labels(submission.cells, labels))
    found = {label: submission.cells[i].opening_or_answer for i, label in lost.items()}
    answers = {label: text for label, text in found.items() if text} | submission.answers
    moved, left = [label for label in labels if found.get(label)], []
    for stray in _strays(submission.cells, parts, lost):
        is_prose = stray.near in parts and parts[stray.near].kind == "prose"
        if is_prose and not (stray.is_code and stray.near in answers):
            if stray.near not in answers:
                moved.append(stray.near)
            answers[stray.near] = f"{answers.get(stray.near, '')}\n{stray.text}".strip()
        else:
            left.append(stray)
    blank = [label for label in labels if label not in answers]
    return LocatedAnswers(answers, moved, [stray for stray in left if _may_answer(stray, blank, labels)])


def _may_answer(stray: Stray, blank: list[str], labels: list[str]) -> bool:
    """Notes and scratch work on a finished sheet are nobody's concern."""
    if stray.is_code and stray.near in labels:
        return bool(set(labels[labels.index(stray.near) :][:2]) & set(blank))
    return bool(blank)


def _lost_labels(cells: Sequence[Cell], labels: list[str]) -> Iterator[tuple[int, str]]:
    """The cells whose %%answer line is gone, known by the gap that they leave among the other answer cells."""
    present = {section.label for cell in cells for section in cell.sections}
    after, loose = 0, list[int]()
    for position, cell in enumerate([*cells, None]):
        named = [section.label for section in cell.sections if section.label in labels] if cell else []
        if cell and not named:
            if cell.is_loose or cell.lacks_label:
                loose.append(position)
            continue
        end = labels.index(named[0]) if named else len(labels)
        missing = [label for label in labels[after:end] if label not in present]
        invited = [i for i in loose if INVITATION in cells[i].text]
        fitting = invited if len(invited) == len(missing) else loose
        if len(fitting) == len(missing):
            yield from zip(fitting, missing, strict=True)
        after, loose = labels.index(named[-1]) + 1 if named else 0, []


def _strays(cells: Sequence[Cell], parts: Mapping[str, Part], lost: Mapping[int, str]) -> Iterator[Stray]:
    near, asked = "", set[str]()
    for position, cell in enumerate(cells):
        question = None if cell.is_code else _QUESTION.match(cell.text)
        if position in lost:
            near = lost[position]
        elif cell.sections:
            yield from _unread(cell, near)
            near = cell.sections[-1].label if cell.sections[-1].label in parts else near
        elif question and question[1] in parts and question[1] not in asked:
            near = question[1]
            asked.add(near)
            if added := _after(parts[near], question[2]):
                yield Stray(near, added)
        elif _is_our_heading(cell, is_before_questions=not asked):
            near = ""
        elif text := _free_text(cell):
            label = _label_in(text, parts) or near
            if label or asked:
                yield Stray(label, text, cell.is_code)


def _is_our_heading(cell: Cell, is_before_questions: bool) -> bool:
    """Our only title is at the top, so a later one is the student's."""
    if cell.is_code or not _OUR_HEADING.match(cell.text):
        return False
    return cell.text.startswith("##") or is_before_questions


def _unread(cell: Cell, near: str) -> Iterator[Stray]:
    """In an answer cell: text above the magic, an answer with no label, or a comment in place of an answer."""
    sections = [section for section in cell.sections if section.magic == "answer"]
    if sections and cell.opening:
        yield Stray(sections[0].label or near, cell.opening, is_code=True)
    for section in sections:
        if not (section.label and section.answer) and (text := section.answer or section.comment):
            yield Stray(section.label or near, text, is_code=True)


def _free_text(cell: Cell) -> str:
    if cell.is_code:
        return cell.opening if cell.is_loose else ""
    return cell.text.replace(INVITATION, "").strip()


def _label_in(text: str, parts: Mapping[str, Part]) -> str:
    match = LABEL.match(re.sub(r"(?i)^[\W_]*(?:(?:my|answer|to|for|part|question|q)\W*)*", "", text[:60]))
    label = f"{match[1]}{match[2].lower()}" if match else ""
    return label if label in parts else ""


def _after(part: Part, text: str) -> str:
    """What was typed into the question's own cell, below the question."""
    pattern = r"[\W_]*".join(map(re.escape, re.findall(r"[^\W_]", part.question)))
    if part.question and (match := re.match(rf"[\W_]*{pattern}[^\w\s]*", text)):
        return text[match.end() :].strip()
    # The notebook is older than this wording of the question. Ours take one line; a teacher's may not.
    return "" if part.kind == "prose" else text.strip().partition("\n")[2].strip()
