"""What %progress says. The saved file is what gets marked, so it is marked here too wherever it can be found."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ..assignment import Assignment
from ..parts import Verdict
from ..problems.seeded_draws import canonical
from .locating import LocatedAnswers, locate_answers
from .submission import Submission, read_submission

AGAIN = "Run all the cells, save, and run this cell again."


def saved_file(names: Mapping[str, Any]) -> Path | None:
    """Jupyter and VS Code tell a kernel which notebook it serves. Colab does not."""
    for told in (names.get("__vsc_ipynb_file__"), os.environ.get("JPY_SESSION_NAME")):
        for path in (Path(told), Path(Path(told).name)) if isinstance(told, str) else ():
            if path.suffix == ".ipynb" and os.path.isfile(path):
                return path
    return None


def progress_verdict(assignment: Assignment, run: LocatedAnswers, path: Path | None, code_works: bool) -> Verdict:
    if path is None:
        return _summed(assignment, run, code_works, "Run all the cells, save the notebook, and hand it in.")
    try:
        saved = _agreeing_sheet(assignment, read_submission(path), run)
    except InputError as error:
        as_run = _summed(assignment, run, code_works, "").comment
        warning = f"The saved file {path.name} is not ready to hand in. {error} {AGAIN}"
        return Verdict("blank", f"{warning} The cells as you ran them earn {as_run}")
    return _summed(assignment, saved, code_works, f"The saved file {path.name} agrees. Hand it in.")


def _agreeing_sheet(assignment: Assignment, submission: Submission, run: LocatedAnswers) -> LocatedAnswers:
    _, course, student = submission.heading
    if (canonical(course), canonical(student)) != (canonical(assignment.course), canonical(assignment.student)):
        whose = f"ID {student} and course {course}" if student else "no ID"
        raise InputError(f"It has {whose}, but the cells were run for ID {assignment.student}.")
    saved = locate_answers(submission, assignment.parts)
    # An answer cell that was turned into Markdown is marked, though it can never be run.
    unrunnable = {section.label for cell in submission.cells if not cell.is_code for section in cell.sections}
    if differ := [k for k in assignment.parts if k not in unrunnable and _differs(k, run, saved, assignment)]:
        marks = assignment.total(assignment.mark(saved.answers))
        raise InputError(
            f"It earns {marks} of {assignment.out_of} marks, and has other answers at {', '.join(differ)}."
        )
    return saved


def _differs(label: str, run: LocatedAnswers, saved: LocatedAnswers, assignment: Assignment) -> bool:
    if assignment.parts[label].kind == "prose":
        # The file may hold more prose, in Markdown cells.
        return run.answers.get(label, "") not in saved.answers.get(label, "")
    return run.answers.get(label) != saved.answers.get(label)


def _summed(assignment: Assignment, sheet: LocatedAnswers, code_works: bool, when_done: str) -> Verdict:
    verdicts = assignment.mark(sheet.answers)
    left = [label for label, verdict in verdicts.items() if verdict.outcome not in ("right", "noted")]
    if not code_works:
        left.append("the code")
    rest = "; your teacher marks " + ("the written answer and the code" if assignment.exercise else "the rest")
    has_rest = len(assignment.checked) < len(assignment.parts)
    said = [f"{assignment.total(verdicts)} of {assignment.out_of} marks so far{rest if has_rest else ''}."]
    if sheet.moved:
        said.append(f"Outside an %%answer cell, but counted: {', '.join(sheet.moved)}.")
    said += [f"Not in an %%answer cell, so not counted: “{stray.text[:40]}”." for stray in sheet.unplaced[:3]]
    said.append(f"Still to do or mend: {', '.join(left)}." if left else when_done)
    return Verdict("blank" if left else "right", " ".join(said).strip())
