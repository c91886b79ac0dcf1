"""Papers to print, with their tables and their key. A secret draws them, so no student can do so in advance."""

import math
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from string import ascii_uppercase
from typing import NamedTuple

from ... import tables
from ...core.console import progress
from ...core.errors import InputError, LimitError
from ...core.steps import Table, four_places
from ...nulls.approximations import Normal
from ..assignment import Assignment, tidy
from ..marking.hand_marks import USUAL_MARKS
from ..marking.roster import Roster
from ..problems import TABLE_CALL, TOPICS, table_calls
from ..problems.seeded_draws import canonical
from ..sets import HomeworkSet
from . import page

MOST_PAPERS = 2000


class Candidate(NamedTuple):
    """`id` decides the draw, and `label` heads the paper."""

    id: str
    label: str
    is_version: bool = False


class Paper(NamedTuple):
    label: str
    is_version: bool
    assignment: Assignment


def versions(count: int) -> list[Candidate]:
    return [Candidate(letter, f"Version {letter}", True) for letter in ascii_uppercase[:count]]


def on_roster(path: Path, id_column: str | None) -> list[Candidate]:
    roster = Roster(path)
    column = roster.column(id_column, "--id-column") if id_column else roster.likely_ids
    rows = [row for row in roster.students if not roster.is_test_student(row)]
    if column is None and len(roster.headers) == 1:
        # A bare list has no header, unless its first line is a word such as "name".
        has_header = roster.headed(r"(student|full)?[ _]?(name|id|number)?s?")
        column, rows = 0, rows if has_header else [roster.header_row, *rows]
    if column is None:
        raise InputError(
            f"Say which column of {path.name} holds the IDs, with --id-column: {', '.join(roster.headers[:40])}."
        )
    if not 0 < len(rows) <= MOST_PAPERS:
        raise LimitError(f"{path.name} lists {len(rows):,} students, and a quiz takes from 1 to {MOST_PAPERS:,}.")
    candidates = [_candidate(roster, row, column) for row in rows]
    repeated, count = Counter(canonical(candidate.id) for candidate in candidates).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} rows of {path.name} have the ID {repeated!r}. Mend that, or choose --id-column.")
    return candidates


def _candidate(roster: Roster, row: int, column: int) -> Candidate:
    name, place = roster.name(row), f"row {row + 1}"
    label = " · ".join(dict.fromkeys(filter(None, (name, roster.shown_id(row, column)))))
    return Candidate(roster.grid.cell(row, column) or name or place, label or place)


def quiz_pages(
    homework: HomeworkSet, candidates: list[Candidate], secret: str, title: str | None = None
) -> tuple[bytes, bytes]:
    """The papers, and the key."""
    papers = [
        Paper(label, is_version, Assignment(homework, "quiz", id_, secret=secret))
        for id_, label, is_version in progress(candidates, "Drawing")
    ]
    aids = aids_for(papers[0].assignment)
    names = [f"Table {number}" if aid.table else "Formula" for number, aid in enumerate(aids, 1)]

    def on_paper(text: str) -> str:
        for aid, name in zip(aids, names, strict=True):
            text = text.replace(aid.call, name if aid.table else "the formula at the end") if aid.call else text
        return text.replace("α = ", "α\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")

    shared = {
        "title": title or re.sub("^Homework ", "Quiz: ", homework.title),
        "papers": papers,
        "worth": _worth,
        "out_of": tidy(sum(_worth(papers[0], label) for label in papers[0].assignment.parts)),
    }
    key = page("key.html", secret=secret, **shared)
    return page("papers.html", aids=aids, names=names, on_paper=on_paper, **shared), key


def _worth(paper: Paper, label: str) -> float:
    assignment = paper.assignment
    return assignment.weights[label] if assignment.set.is_own or label in assignment.checked else USUAL_MARKS


class Aid(NamedTuple):
    """`call` is how a question names it, if one does."""

    table: Table | None
    text: str = ""
    call: str = ""


def _binomial() -> Aid:
    rows = ([n, *(math.comb(n, k) if k <= n else None for k in range(8))] for n in range(3, 15))
    caption = "C(n, k), the ways to choose k of n. For a larger k, use C(n, k) = C(n, n − k)."
    return Aid(Table.from_rows(["n", "k = 0", *map(str, range(1, 8))], rows, caption=caption))


def _normal() -> Aid:
    curve, headers = Normal(0, 1), [f".0{digit}" for digit in range(10)]
    rows = ([f"{row / 10:.1f}", *(curve.at_least(row / 10 + digit / 100) for digit in range(10))] for row in range(31))
    caption = "The standard normal distribution: the area above z. The area below −z is the same."
    formats = dict.fromkeys(headers, four_places)
    return Aid(Table.from_rows(["z", *headers], rows, caption=caption, formats=formats, most_rows=None))


def _circular_runs() -> Aid:
    formula = r"$P(2k \text{ runs}) = \frac{N}{k} \, C(n_1 - 1, k - 1) \, C(n_2 - 1, k - 1) / C(N, n_1)$"
    return Aid(None, f"Runs on a circle, with $N = n_1 + n_2$: {formula}.", "the formula in lesson 12")


def _chi_squared() -> Aid:
    two, one = r"$\exp(-x/2)$ for two degrees of freedom", r"twice the normal area above $\sqrt{x}$ for one"
    return Aid(None, f"The chi-squared tail above $x$ is {two}, and {one}.")


AIDS = {"binomial": _binomial, "normal": _normal, "chi-squared": _chi_squared, "circular runs": _circular_runs}


def aids_for(assignment: Assignment) -> list[Aid]:
    """They depend on the set alone, so every paper has the same."""
    drawn = [posed for posed in assignment.posed if posed.item.kind in TOPICS]
    calls = dict.fromkeys(call for posed in drawn for call in table_calls(posed.problem))
    names = [name for posed in drawn for name in TOPICS[posed.item.kind].aids]
    calls |= dict.fromkeys(filter(TABLE_CALL.fullmatch, names))
    return [*map(_called, calls), *(make() for name, make in AIDS.items() if name in names)]


def _called(call: str) -> Aid:
    (name, sizes), *_ = TABLE_CALL.findall(call)
    table = getattr(tables, name)(*map(int, sizes.split(",")))
    # The paper numbers its own tables.
    caption = table.caption.replace("Table H", "Mann-Whitney's U").replace("Table I", "Spearman's r_S")
    return Aid(replace(table, caption=caption), call=call)
