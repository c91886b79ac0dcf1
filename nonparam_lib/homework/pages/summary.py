"""How the class did, on one page for each set. It names nobody, so it can be shown in the lecture."""

from collections import Counter, defaultdict
from functools import partial
from statistics import mean, median
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from ...core.samples import counted
from ...display.picture import GREEN, GREY, ORANGE, SKY, Canvas
from ..marking.duplicates import grouped
from ..marking.marked_file import MarkedFile, Work
from ..problems.common import MENDED_IN
from . import page

MOST_MISTAKES = 8
BANDS = {
    "right": (("right",), GREEN),
    "follows a slip": (("follows",), SKY),
    "wrong": (("wrong",), ORANGE),
    "blank or unreadable": (("blank", "unreadable"), GREY),
}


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
    works = [record.work for record in records if record.work]
    marks, first = [record.mark or 0 for record in records], works[0].assignment
    late = sum(bool(record.late) for record in records)
    overview = (
        f"{counted(len(records), 'student')}{f', {late} of them late' * bool(late)}. The checked parts are out of "
        f"{first.out_of}: median {median(marks):g}, mean {mean(marks):.1f}, from {min(marks)} to {max(marks)}."
    )
    picture = Canvas(1, (8.0, 3.4)).draw([partial(_bars, works)]).to_html() if first.checked else ""
    wrong = [found for work in works for found in work.findings.values() if found.verdict.outcome == "wrong"]
    remainder = f"{sum(not found.diagnoses for found in wrong)} of the {len(wrong)} wrong answers fit no known mistake."
    return Summary(
        first.set.title,
        overview,
        Markup(picture),
        commonest_mistakes(works),
        remainder if wrong else "No answer was wrong.",
    )


def _bars(works: list[Work], axes: Any) -> str:
    assignment = works[0].assignment
    labels, below = assignment.checked, np.zeros(len(assignment.checked))
    outcomes = [Counter(work.findings[label].verdict.outcome for work in works) for label in labels]
    is_roomy = len(labels) <= 12
    names = [label + f"\n{assignment.parts[label].name.replace('2', '²')[:8]}" * is_roomy for label in labels]
    for band, (kinds, colour) in BANDS.items():
        shares = np.array([100 * sum(counts[kind] for kind in kinds) / len(works) for counts in outcomes])
        axes.bar(names, shares, bottom=below, color=colour, label=band, edgecolor="white")
        below += shares
    earned = [100 * (counts["right"] + counts["follows"]) / len(works) for counts in outcomes]
    for position, share in enumerate(earned if len(labels) <= 24 else []):
        axes.text(position, 101, f"{share:.0f}", ha="center", va="bottom", fontsize=9)
    axes.tick_params("x", labelsize=9 if len(labels) <= 40 else 6, rotation=90 * (len(labels) > 24))
    axes.set(ylabel="% of students", ylim=(0, 108), xlabel="part; above each bar, the % who earned its mark")
    axes.legend(ncols=len(BANDS), loc="lower center", bbox_to_anchor=(0.5, 1))
    shares_in_words = ", ".join(f"{label} {share:.0f}%" for label, share in zip(labels, earned, strict=True))
    return f"Stacked bars of the students who earned each part's mark: {shares_in_words}."


def commonest_mistakes(works: list[Work]) -> list[Mistake]:
    """A student who makes one mistake in two parts counts once."""
    students, parts = defaultdict(set), defaultdict(set)
    for student, work in enumerate(works):
        for posed in work.assignment.posed:
            for label in posed.parts:
                if diagnosis := " Or: ".join(work.findings[label].diagnoses):
                    # "Option B is wrong" is another mistake in each of a teacher's questions.
                    key = diagnosis, MENDED_IN.get(diagnosis, posed.item.lesson), label if posed.item.problem else ""
                    students[key].add(student)
                    parts[key].add(label)
    found = [Mistake(len(who), ", ".join(sorted(parts[key])), *key[:2]) for key, who in students.items()]
    return sorted(found, key=lambda mistake: (-mistake.students, mistake.parts))[:MOST_MISTAKES]
