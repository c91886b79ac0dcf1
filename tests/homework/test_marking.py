"""Judging answers, and a whole class from problem to gradebook."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from classroom import filled_in, hand_in, right_answers
from click.testing import CliRunner
from course_platforms import run_grade
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from pytest import approx

import nonparam_lib as npl
from nonparam_lib.course.cli import main
from nonparam_lib.homework import SETS, Assignment, answers, practice
from nonparam_lib.homework.problems import RESERVED_NAMES
from nonparam_lib.homework.problems.coding import EXERCISES


def graded(folder, *options, summary=False):
    outcome = run_grade(folder, *options, summary=summary)
    assert outcome.exit_code == 0, outcome.output
    with Path(outcome.output.split("Gradebook: ")[1].strip()).open(encoding="utf-8-sig", newline="") as file:
        return {row["file"]: row for row in csv.DictReader(file)}


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        ("number", "W = 12,5", 12.5),
        ("number", "2 × 7/256  # doubled", 14 / 256),
        ("number", "5.47%", 0.0547),
        ("number", "−4(5)/2 mm", -10),
        ("number", "(20 - 0.5)/√4", 9.75),
        ("number", "exp(-2^0)", 0.36787944),
        ("numbers", "[1, 2.5, 2.5]", (1, 2.5, 2.5)),
        ("numbers", "1,5 1,5 3", (1.5, 1.5, 3)),
        ("numbers", "3,1,2", (3, 1, 2)),
        ("numbers", "A=42.5, B = 50.5\nC: 27", (42.5, 50.5, 27)),
        ("numbers", "x: 4 1; y: 2 3", (4, 1, 2, 3)),
        ("numbers", "−3 to 1/2", (-3, 0.5)),
        ("decision", "Fail to reject H0", "do not reject"),
        ("decision", "we can't reject", "do not reject"),
        ("decision", "Reject; p is not above alpha", "reject"),
        ("letter", "(b) because", "B"),
    ],
)
def test_ways_of_typing_an_answer(kind, text, value):
    assert answers.read(kind, text) == approx(value)


@pytest.mark.parametrize(
    "text", ["w", "1/0", "9**9**9**9", "__import__('os').getcwd()", "(" * 400, "1e999", "3 4", "sqrt(-1)"]
)
def test_what_is_no_number_is_refused_and_never_run(text):
    with pytest.raises(npl.InputError, match="Give one number"):
        answers.read("number", text)


def signed_rank_data():
    assignment = Assignment("signs", "stat 101", "s1")
    data = assignment.problems[1].data
    return assignment, [a - b for a, b in zip(data["x"], data["y"], strict=True) if a != b]


def test_work_that_is_right_after_a_slip_earns_its_marks():
    assignment, d = signed_rank_data()
    order = sorted(range(8), key=lambda i: abs(d[i]))
    ranks = [order.index(i) + 1 for i in range(8)]
    untied = npl.signed_rank(
        [r if v > 0 else -r for r, v in zip(ranks, d, strict=True)],
        alternative=assignment.problems[1].solution.alternative,
    )
    typed = {"2b": " ".join(map(str, ranks)), "2c": str(untied.statistic), "2d": str(untied.pvalue)}
    verdicts = assignment.mark(typed)
    assert "Ties were not averaged" in verdicts["2b"].comment
    assert [verdicts[label].outcome for label in typed] == ["wrong", "follows", "follows"]
    assert assignment.mark({"2c": typed["2c"]})["2c"].mark == 0


@pytest.mark.parametrize("name", SETS)
def test_wild_answers_are_only_wrong(name):
    assignment = Assignment(name, "c", "s")
    for text in ["0", "-1", "1e300", "0.5", "0 0", "1e300 " * 9, "0 " * 8, "3 " * 15, "1 " * 10, "reject"]:
        verdicts = assignment.mark(dict.fromkeys(assignment.parts, text))
        assert sum(verdict.outcome == "right" for verdict in verdicts.values()) <= 3


@pytest.mark.parametrize(("names", "least"), [(["signs"], 10), pytest.param(SETS, 150, marks=pytest.mark.slow)])
def test_a_class_from_problem_to_gradebook(names, least, tmp_path):
    expected = {}
    for name in names:
        hand_in(tmp_path / f"{name}.ipynb", name, "ace", right_answers(name, "ace"))
        student = 0
        for label, part in Assignment(name, "stat 101", "probe").parts.items():
            # test_later_problems.py has every mistake of the later sets.
            for position in range(len(part.mistakes) if name in RESERVED_NAMES or label in ("1a", "1b") else 0):
                student += 1
                own = Assignment(name, "stat 101", f"s{student}").parts[label]
                diagnosis, wrong = list(own.mistakes.items())[position % len(own.mistakes)]
                typed = right_answers(name, f"s{student}") | {label: own.written(wrong)}
                hand_in(tmp_path / f"{name}-{student}.ipynb", name, f"s{student}", typed)
                expected[f"{name}-{student}.ipynb"] = label, diagnosis
    book = graded(tmp_path, "--course", "STAT 101", summary=True)
    assert len(expected) > least and {row["status"] for row in book.values()} == {"ok"}
    for name in names:
        row = book[f"{name}.ipynb"]
        assert (row["mark"], row["feedback"], row["prose"]) == (row["out_of"], "All right.", "Because.")
        assert f"def {EXERCISES[name].name}" in row["code"]
    for file, (label, diagnosis) in expected.items():
        assert int(book[file]["mark"]) == int(book[file]["out_of"]) - 1
        assert book[file]["feedback"].startswith(label) and diagnosis in book[file]["feedback"]


def test_bad_submissions_are_reported_and_marking_goes_on(tmp_path):
    right = right_answers("signs", "a")
    hand_in(tmp_path / "first.ipynb", "signs", "a", right)
    hand_in(tmp_path / "again.ipynb", "signs", " A", {"1a": right["1a"]})
    hand_in(tmp_path / "blank.ipynb", "signs", "b", {})
    hand_in(tmp_path / "no-id.ipynb", "signs", "", {"1a": "7"})
    hand_in(tmp_path / "unrun.ipynb", "signs", "c", right_answers("signs", "c"), run=False)
    hand_in(tmp_path / "key.ipynb", "signs", "d", right_answers("signs", "d", "demo"), course="demo")
    hand_in(tmp_path / "=1+1.ipynb", "signs", "007", {"3b": "@SUM(A1)", "1a": "open('ran', 'w')"})
    forged = filled_in("signs", "e", {"1a": "99"})
    forged["metadata"]["mark"] = 10
    forged["cells"].append({"cell_type": "code", "source": f"open({str(tmp_path / 'ran')!r}, 'w')"})
    whole = (tmp_path / "first.ipynb").read_text(encoding="utf-8")
    damaged = {"cut": whole[:500], "empty": "", "list": "[]", "odd": '{"cells": [3]}', "deep": "[" * 10**5}
    damaged |= {"future": whole.replace("format: 1", "format: 2"), "other": '{"cells": []}'}
    for stem, text in (damaged | {"forged": json.dumps(forged)}).items():
        (tmp_path / f"{stem}.ipynb").write_text(text, encoding="utf-8")
    (tmp_path / "scan.pdf").write_bytes(b"%PDF")
    (tmp_path / ".ipynb_checkpoints").mkdir()
    shutil.copy(tmp_path / "unrun.ipynb", tmp_path / ".ipynb_checkpoints")
    (tmp_path / "gradebook.csv").write_text("my own marks")

    book = graded(tmp_path, "--course", "stat 101", summary=True)
    summary = {file.partition(".")[0]: (row["mark"], row["status"].split(":")[0]) for file, row in book.items()}
    assert summary == dict.fromkeys(damaged, ("", "damaged")) | {
        "first": ("10", "duplicate"),
        "again": ("1", "duplicate"),
        "blank": ("0", "blank"),
        "no-id": ("", "no ID"),
        "unrun": ("10", "unrun, but marked"),
        "key": ("10", "other course key"),
        "'=1+1": ("0", "unreadable answers"),
        "forged": ("0", "ok"),
        "scan": ("", "not a notebook"),
    }
    assert (book["'=1+1.ipynb"]["id"], book["'=1+1.ipynb"]["prose"]) == ("'007", "'@SUM(A1)")
    assert not (tmp_path / "ran").exists() and (tmp_path / "gradebook.csv").read_text() == "my own marks"


@pytest.mark.slow
def test_five_hundred_students(tmp_path):
    for number in range(500):
        hand_in(tmp_path / f"{number}.ipynb", "signs", f"s{number}", right_answers("signs", f"s{number}"))
    assert [(row["mark"], row["status"]) for row in graded(tmp_path).values()] == [("10", "ok")] * 500


def test_a_notebook_saved_in_format_1_still_earns_its_marks(tmp_path):
    shutil.copy(Path(__file__).parents[1] / "cases/homework/saved-format-1.json", tmp_path / "saved.ipynb")
    row = graded(tmp_path)["saved.ipynb"]
    assert (row["mark"], row["status"]) == ("10", "ok")


def test_the_key():
    output = CliRunner().invoke(main, ["key", "s1", "--course", "stat 101", "--homework", "signs"]).output
    assert all(f"\n    {answer}\n" in output for answer in list(right_answers("signs", "s1").values())[:-1])
    assert "Rank the sizes" in output
    assert CliRunner().invoke(main, ["key", "s1"]).output.count("KEY for") == len(SETS)


def test_the_commands_in_a_notebook():
    shell = InteractiveShell.instance()

    def run(cell):
        with capture_output() as captured:
            assert shell.run_cell(cell).success
        return "".join(output.data["text/plain"] for output in captured.outputs)

    run("%load_ext nonparam_lib.homework")
    assert "Run the %%homework cell" in run("%%answer 1a\n3")
    run("%%homework signs\nformat: 1\ncourse: stat 101\nid:")
    assert "only a sample" in run("%%answer 1a\n3")
    run("%%homework signs\nformat: 1\ncourse: stat 101\nid: s1")
    assert run("%%answer 1a 9\n# comment").startswith("✓ Read as: 9.")
    assert [run(f"%%answer {label}\n{text}")[0] for label, text in right_answers("signs", "s1").items()] == ["✓"] * 11
    assert "mend: the code" in run("%progress")
    run("def positive_rank_sum(d): return sum(i for i, v in enumerate(sorted(d, key=abs), 1) if v > 0)")
    assert "With a tie" in run("%check_code")
    run("import nonparam_lib as npl\ndef positive_rank_sum(d): return npl.signed_rank(d).statistic")
    assert run("%progress").startswith("✓ 10 of 10")


def test_the_coding_exercises_expect_what_a_hand_calculation_gives():
    by_hand = {
        "signs": [9, 7.5, 5, 0],
        "rank-sums": [3, 4, 0],
        "spread": [9, 15, 9],
        "groups": [26 / 7, 26 / 21, 4.875],
        "correlation": [0.8, -1, 6**-0.5 * 4 / 3],
        "runs": [4, 3, 4],
        "circle": [4, 2, 4],
        "permutations": [2 / 10, 4 / 6, 3 / 10],
        "distributions": [2 / 3, 3 / 4, 1 / 3],
        "blocks": [14 / 3, 6, 26 / 7],
        "trends": [5, -3.5, 2.5],
        "counts": [10, 40 / 3, 4.2],
        "review": [0.5, 0.4, 1],
    }
    for name, exercise in EXERCISES.items():
        assert [exercise.reference(*case[1:]) for case in exercise.cases] == approx(by_hand[name]), name
        assert "raised ZeroDivisionError" in exercise.check(lambda *arguments: 1 / 0).comment


@pytest.mark.parametrize("topics", [slice(2), pytest.param(slice(2, None), marks=pytest.mark.slow)])
def test_practice(topics):
    board = practice()
    for topic in board.topic.options[topics]:
        board.topic.value = topic
        before = board.still()
        board.next()
        assert board.still() != before and not board.solution.value
        part = board.problem.parts[0]
        board.boxes[0].value = part.written(part.answer)
        assert "Right." in board.verdicts[0].value and "Hint 1" in board.verdicts[1].value
        board.solve()
        assert "<math" in board.solution.value
