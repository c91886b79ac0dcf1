"""Changes for the whole class, as they show in the gradebook, the feedback, the summary and the upload."""

import shutil
from functools import cache
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from classroom import right_answers
from course_platforms import (
    PLATFORMS,
    Blackboard,
    Canvas,
    Student,
    enter,
    grade,
    imported,
    listed_under,
    notebook,
    partly_done,
    rows_of,
    run_grade,
)

from nonparam_lib.homework import Assignment

CASES = Path(__file__).parents[1] / "cases/homework"
RIGHT, SLIPPED, LATE, BARELY = CLASS = [Student(number) for number in range(4)]


@cache
def the_files(platform):
    """They earn 10, 9, 8 and 1 of 10. The last two are late. Only the last has nothing for 2e."""
    answers = right_answers("signs", SLIPPED.id) | {"2e": "accept H0"}
    files = platform.files(RIGHT, "hw.ipynb", notebook(RIGHT))
    files |= platform.files(SLIPPED, "hw.ipynb", notebook(SLIPPED, answers))
    files |= platform.files(LATE, "hw.ipynb", notebook(LATE, partly_done(LATE, 2)), late=True)
    return files | platform.files(BARELY, "hw.ipynb", notebook(BARELY, partly_done(BARELY, 9)), late=True)


def week(folder, *options, platform=Canvas, pages=False):
    """With `pages`, the feedback and the summary are written too."""
    options = [*options, "--feedback", folder / "back"] if pages else options
    return grade(folder, platform, the_files(platform), CLASS, *options, summary=pages, late=CLASS[2:])


def page_of(folder, student):
    (path,) = (path for path in folder.rglob("*.html") if any(key in str(path) for key in handles(student)))
    return " ".join(BeautifulSoup(path.read_bytes(), "html.parser").text.split())


def handles(student):
    return student.username, f"_{student.account}_", f"{student.account}-88123"


def summary_of(path):
    summary = BeautifulSoup(path.read_bytes(), "html.parser")
    return f"{summary.body.text} {summary.img['alt']}"


def column(path, name):
    return [row[name] for row in rows_of(path)]


def test_full_marks_for_a_part(tmp_path):
    assert "has full marks for 2e" in week(tmp_path, "--full-marks", "2E", pages=True).output
    book = tmp_path / "gradebook.csv"
    assert column(book, "mark") == column(book, "total") == ["10", "10", "8", "2"]
    assert all("2e:1" in parts for parts in column(book, "parts"))
    assert set(column(book, "adjustments")) == {"full marks for 2e"}
    assert imported(Canvas, tmp_path / "upload.csv") == {RIGHT: 20, SLIPPED: 20, LATE: 16, BARELY: 4}
    page = page_of(tmp_path / "back", SLIPPED)
    assert "10 of 10 marks" in page and "Everyone has full marks for this part" in page and "✗" not in page
    summary = summary_of(tmp_path / "summary.html")
    assert all(
        words in summary for words in ("full marks for 2e", "median 9, mean 7.5", "2e 100%", "No answer was wrong")
    )


def test_full_marks_for_a_problem_for_prose_and_for_code(tmp_path):
    output = week(tmp_path, "--full-marks", "1, 3b", "--full-marks", "code").output
    assert column(tmp_path / "gradebook.csv", "total") == ["14", "13", "14", "9"]
    assert set(column(tmp_path / "gradebook.csv", "total_out_of")) == {"14"}
    assert "until you give marks" not in output and not (tmp_path / "hand-marks.csv").exists()


def test_full_marks_go_by_weight_and_only_to_the_set_that_was_due(tmp_path):
    shutil.copy(CASES / "saved-format-2.json", tmp_path / "a.ipynb")
    (tmp_path / "b.ipynb").write_bytes(notebook("s2", {}))
    options = ["--set", CASES / "set-format-1.toml", "--marks", CASES / "hand-marks-v1.csv", "--full-marks", "1a,4"]
    assert "with --homework" in run_grade(tmp_path, *options).output
    run_grade(tmp_path, *options, "--homework", "week-3")
    assert column(tmp_path / "gradebook.csv", "total") == ["12", "0"]


@pytest.mark.parametrize("platform", [Canvas, *(pytest.param(p, marks=pytest.mark.slow) for p in PLATFORMS[1:])])
def test_a_late_penalty(platform, tmp_path):
    output = week(tmp_path, "--late-penalty", "15%", platform=platform, pages=True).output
    assert "(2)" in listed_under("Late, with a penalty", output) and "no marks taken off" not in output
    book = tmp_path / "gradebook.csv"
    assert (column(book, "total"), column(book, "penalty")) == (["10", "9", "6.5", "0"], ["", "", "1.5", "1"])
    expected = {RIGHT: 10, SLIPPED: 9, LATE: 6.5, BARELY: 0}
    assert imported(platform, tmp_path / "upload.csv") == {s: m * platform.points / 10 for s, m in expected.items()}
    page = page_of(tmp_path / "back", LATE)
    assert "6.5 of 10 marks" in page and "15% of the marks available: you earned 8, and lost 1.5" in page
    assert "penalty" not in page_of(tmp_path / "back", RIGHT)
    assert "applies to 2 students. The totals are out of 10: median 7.75" in summary_of(tmp_path / "summary.html")


@pytest.mark.parametrize(("due", "mark"), [("05 19:11", 12), ("04 19:11", 10.5), ("04 19:10", 9)])
def test_a_daily_penalty_from_the_deadline(due, mark, tmp_path):
    """The late file came at 19:11 on the 5th."""
    week(tmp_path, "--late-penalty", "10% per day", "--due", f"2027-03-{due}", platform=Blackboard)
    assert imported(Blackboard, tmp_path / "upload.csv")[LATE] == mark


def test_a_penalty_can_be_waived(tmp_path):
    output = week(tmp_path, "--late-penalty", "15%", "--waive", LATE.id).output
    assert column(tmp_path / "gradebook.csv", "total") == ["10", "9", "8", "0"]
    assert "7002" in listed_under("Late, with no marks taken off", output)


def test_the_changes_work_with_hand_marks_and_a_second_run(tmp_path):
    options = ["--full-marks", "2e", "--late-penalty", "25%"]
    week(tmp_path, *options)
    overruled = [
        {"id": LATE.id, "part": "1a", "mark": "0.5", "homework": "signs"},
        {"id": RIGHT.id, "part": "2e", "mark": "0", "comment": "Well spotted.", "homework": "signs"},
    ]
    enter(tmp_path / "hand-marks.csv", lambda rows: [*(row | {"mark": "1"} for row in rows), *overruled])
    for run in (2, 3):
        assert "repeat its option" not in week(tmp_path, *options, pages=run == 3).output
        assert column(tmp_path / f"gradebook-{run}.csv", "total") == ["11", "11", "6.5", "0"]
    assert imported(Canvas, tmp_path / "upload-3.csv") == {RIGHT: 18.33, SLIPPED: 18.33, LATE: 10.83, BARELY: 0}
    assert "Well spotted." in page_of(tmp_path / "back", RIGHT)
    assert "you earned 9.5, and lost 3" in page_of(tmp_path / "back", LATE)
    assert "The totals are out of 12: median 8.75" in summary_of(tmp_path / "summary-3.html")
    assert "gradebook-3.csv had “late penalty of 25%”, and this marking does not" in week(tmp_path, *options[:2]).output


def test_the_summary_follows_an_overruled_mark(tmp_path):
    week(tmp_path, pages=True)
    before = summary_of(tmp_path / "summary.html")
    assert "2e 50%" in before and "mean 7.0" in before and "0 of the 1 wrong answers" in before
    overruled = [
        {"id": SLIPPED.id, "part": "2e", "mark": "1", "homework": "signs"},
        {"id": RIGHT.id, "part": "1a", "mark": "0", "homework": "signs"},
        {"id": BARELY.id, "part": "2a", "mark": "1", "homework": "signs"},
    ]
    enter(tmp_path / "hand-marks.csv", lambda rows: rows + overruled)
    week(tmp_path, pages=True)
    after = summary_of(tmp_path / "summary-2.html")
    assert all(words in after for words in ("1a 25%", "2a 100%", "2e 75%", "from 2 to 10", "No answer was wrong"))


def test_feedback_without_solutions(tmp_path):
    assignment = Assignment("signs", "stat 101", SLIPPED.id)
    solutions = ["The right answer", "worked solution", "Rank the sizes", "A model answer"]
    solutions.append(" ".join(assignment.exercise.model_answer.split()))
    week(tmp_path, pages=True)
    assert all(words in page_of(tmp_path / "back", SLIPPED) for words in solutions)
    week(tmp_path, "--no-solutions", pages=True)
    for student in CLASS:
        assert not any(words in page_of(tmp_path / "back-2", student) for words in solutions)
    assert all(words in page_of(tmp_path / "back-2", SLIPPED) for words in ("9 of 10 marks", "Read as: accept."))
    assert (tmp_path / "upload-2.csv").read_bytes() == (tmp_path / "upload.csv").read_bytes()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--full-marks", "9z"], "has no part '9z'. Give --full-marks a problem's number, or one of: 1a, 1b"),
        (["--full-marks", ""], "has no part ''"),
        (["--full-marks", "cod"], "has no part 'cod'"),
        *((["--late-penalty", text], "with its sign: 10%") for text in ("10", "0.1", "-5%", "0%", "101%", "nan%", "")),
        (["--late-penalty", "5%/week"], "or 10%/day"),
        (["--late-penalty", "5%/day"], "cannot tell how many days late"),
        (["--late-penalty", "5%", "--waive", "nobody"], "no marked notebook has that ID"),
        (["--waive", LATE.id], "goes with --late-penalty"),
    ],
)
def test_a_bad_value_is_refused_before_anything_is_written(options, words, tmp_path):
    outcome = week(tmp_path, *options)
    assert outcome.exit_code == 1 and words in outcome.output and len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(
    ("options", "words"),
    [(["--late-penalty", "5%"], "nothing says who was late"), (["--no-solutions"], "goes with --feedback")],
)
def test_a_change_that_could_have_no_effect_is_refused(options, words, tmp_path):
    (tmp_path / "hw.ipynb").write_bytes(notebook(RIGHT))
    outcome = run_grade(tmp_path, *options)
    assert outcome.exit_code and words in outcome.output and len(list(tmp_path.iterdir())) == 1
