"""How the class did, on one page for each set. It names nobody, so it can be shown in the lecture."""

from collections import defaultdict
from functools import partial
from itertools import product
from statistics import mean, median
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from ...core.samples import counted
from ...plots.canvas import BLUE, GREEN, GREY, ORANGE, SKY, Canvas
from ..assignment import tidy
from ..marking.duplicates import grouped
from ..marking.marked_file import MarkedFile
from ..parts import MarkedAnswer
from ..problems.common import MENDED_IN
from . import page

MOST_MISTAKES = 8
RIGHT, FOLLOWS, GIVEN, WRONG, BLANK = "right", "follows a slip", "given by the teacher", "wrong", "blank or unreadable"
BANDS = {RIGHT: GREEN, FOLLOWS: SKY, GIVEN: BLUE, WRONG: ORANGE, BLANK: GREY}
_BAND_OF = {"right": RIGHT, "follows": FOLLOWS, "wrong": WRONG}


class Mistake(NamedTuple):
    students: int
    parts: str
    diagnosis: str
    lesson: str


class Summary(NamedTuple):
    title: str
    overview: str
    picture: Markup
    mistakes: list[Mistake]
    remainder: str


def summary_page(records: list[MarkedFile]) -> bytes:
    classes = grouped((record for record in records if record.counts), lambda record: record.which_set)
    return page("summary.html", summaries=[_summary(each) for each in sorted(classes, key=len, reverse=True)])


def _summary(records: list[MarkedFile]) -> Summary:
    assert records[0].work
    assignment = records[0].work.assignment
    picture = Canvas(1, (8.0, 3.4)).draw([partial(_bars, records)]).to_html() if assignment.checked else ""
    wrong = [finding for record in records for finding in _wrong_answers(record).values()]
    remainder = f"{sum(not found.diagnoses for found in wrong)} of the {len(wrong)} wrong answers fit no known mistake."
    return Summary(
        assignment.set.title,
        _overview(records, assignment.checked),
        Markup(picture),
        commonest_mistakes(records),
        remainder if wrong else "No answer was wrong.",
    )


def _overview(records: list[MarkedFile], checked: list[str]) -> str:
    first, late = records[0], sum(bool(record.late) for record in records)
    marks = [tidy(sum(_earned(record, label) for label in checked)) for record in records]
    said = [f"{counted(len(records), 'student')}{f', {late} of them late' * bool(late)}."]
    if first.full_marks:
        said.append(f"Everyone has full marks for {', '.join(first.full_marks)}.")
    said.append(f"The checked parts are out of {first.out_of}: {_described(marks)}.")
    if penalised := sum(bool(record.penalty_percent) for record in records):
        said.append(f"The late penalty applies to {counted(penalised, 'student')}.")
    totals = [record.total for record in records if record.total is not None]
    if totals and (penalised or first.total_out_of != first.out_of):
        whose = "The totals" if len(totals) == len(records) else f"The {len(totals)} totals that are complete"
        said.append(f"{whose} are out of {first.total_out_of}: {_described(totals)}.")
    return " ".join(said)


def _described(marks: list[float]) -> str:
    return f"median {median(marks):g}, mean {mean(marks):.1f}, from {min(marks):g} to {max(marks):g}"


def _earned(record: MarkedFile, label: str) -> float:
    """The teacher's own mark, where one has been added."""
    assert record.work
    if label in record.scores:
        return record.scores[label].mark or 0
    return record.work.findings[label].verdict.mark * record.work.assignment.weights[label]


def _bands(record: MarkedFile, label: str) -> dict[str, float]:
    """Where one answer goes in its bar. A part of a mark from the teacher splits it."""
    assert record.work
    verdict, score = record.work.findings[label].verdict, record.scores.get(label)
    if label in record.full_marks:
        return {GIVEN: 1}
    band = _BAND_OF.get(verdict.outcome, BLANK)
    if not (score and score.is_by_hand and score.out_of):
        return {band: 1}
    earned = _earned(record, label) / score.out_of
    return {band if verdict.mark else GIVEN: earned, WRONG: 1 - earned}


def _wrong_answers(record: MarkedFile) -> dict[str, MarkedAnswer]:
    """Those that the teacher has not overruled."""
    assert record.work
    wrong = {label: found for label, found in record.work.findings.items() if found.verdict.outcome == "wrong"}
    return {label: found for label, found in wrong.items() if _bands(record, label).get(WRONG)}


def _bars(records: list[MarkedFile], axes: Any) -> str:
    assert records[0].work
    assignment = records[0].work.assignment
    labels, below = assignment.checked, np.zeros(len(assignment.checked))
    percents = {band: np.zeros(len(labels)) for band in BANDS}
    for record, (position, label) in product(records, enumerate(labels)):
        for band, proportion in _bands(record, label).items():
            percents[band][position] += 100 * proportion / len(records)
    is_roomy = len(labels) <= 12
    names = [label + f"\n{assignment.parts[label].name.replace('2', '²')[:8]}" * is_roomy for label in labels]
    shown = [band for band in BANDS if band != GIVEN or percents[GIVEN].any()]
    for band in shown:
        axes.bar(names, percents[band], bottom=below, color=BANDS[band], label=band, edgecolor="white")
        below += percents[band]
    earned = percents[RIGHT] + percents[FOLLOWS] + percents[GIVEN]
    for position, percent in enumerate(earned if len(labels) <= 24 else []):
        axes.text(position, 101, f"{percent:.0f}", ha="center", va="bottom", fontsize=9)
    axes.tick_params("x", labelsize=9 if len(labels) <= 40 else 6, rotation=90 * (len(labels) > 24))
    axes.set(ylabel="% of students", ylim=(0, 108), xlabel="part; above each bar, the % who earned its mark")
    axes.legend(ncols=len(shown), loc="lower center", bbox_to_anchor=(0.5, 1), columnspacing=1, fontsize=9)
    in_words = ", ".join(f"{label} {percent:.0f}%" for label, percent in zip(labels, earned, strict=True))
    return f"Stacked bars of the students who earned each part's mark: {in_words}."


def commonest_mistakes(records: list[MarkedFile]) -> list[Mistake]:
    """A student who makes one mistake in two parts counts once."""
    students, parts = defaultdict(set), defaultdict(set)
    for student, record in enumerate(records):
        assert record.work
        items = {label: posed.item for posed in record.work.assignment.posed for label in posed.parts}
        for label, finding in _wrong_answers(record).items():
            if diagnosis := " Or: ".join(finding.diagnoses):
                # "Option B is wrong" is another mistake in each of a teacher's questions.
                key = diagnosis, MENDED_IN.get(diagnosis, items[label].lesson), label if items[label].problem else ""
                students[key].add(student)
                parts[key].add(label)
    found = [Mistake(len(who), ", ".join(sorted(parts[key])), *key[:2]) for key, who in students.items()]
    return sorted(found, key=lambda mistake: (-mistake.students, mistake.parts))[:MOST_MISTAKES]
