"""A teacher's own set, from its file to its marks, and the printed quiz."""

import json
import re
import shutil
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from classroom import hand_in, right_answers, run_all
from course_platforms import PLATFORMS, Student, rows_of, run_grade
from pytest import approx
from scipy import stats
from terminal import nonparam

from nonparam_lib.homework import SETS, Assignment
from nonparam_lib.homework.problems import TOPICS
from nonparam_lib.homework.sets import read_set

CASES = Path(__file__).parents[1] / "cases/homework"
SET = CASES / "set-format-1.toml"


def test_from_the_file_to_the_marks(tmp_path):
    own = Path(shutil.copy(SET, tmp_path))
    assert nonparam("homework", own, "--course", "stat 101").exit_code == 0
    path = tmp_path / "week-3.ipynb"
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    assert not re.search("one tail|Pairing removes", path.read_text(encoding="utf-8"))
    other_key = own.with_name("other.toml")
    other_key.write_text(own.read_text().replace('answer = "B"', 'answer = "C"'))
    nonparam("homework", other_key, "--course", "stat 101", "-o", tmp_path / "other.json")
    assert (tmp_path / "other.json").read_bytes() == path.read_bytes()

    parts = Assignment(read_set(own), "stat 101", "s1").parts
    typed = {label: part.written(part.answer) for label, part in parts.items()} | {"1a": "99", "4a": "Less noise."}
    for cell in notebook.cells:
        cell.source += " s1" if cell.source.startswith("%%homework") else typed.get(cell.source[9:11], "")
        cell.update({"execution_count": 1} if cell.cell_type == "code" else {})
    shown = run_all(notebook.cells)
    assert "✓ Read as: B. It is not checked here: your teacher marks it." in shown and "6.5 of 7 marks" in shown[-1]
    (tmp_path / "in").mkdir()
    (tmp_path / "in/s1.ipynb").write_text(json.dumps(notebook))

    def graded(*options):
        return rows_of(Path(run_grade(tmp_path / "in", *options).output.split("Gradebook: ")[1].strip()))[0]

    assert graded()["status"] == "own set: give its file with --set"
    assert [graded("--set", file)["mark"] for file in (own, other_key)] == ["8.5", "6.5"]
    sheet = tmp_path / "in/hand-marks.csv"
    sheet.write_bytes(sheet.read_bytes().replace(b"noise.,,3", b"noise.,2,3"))
    row = graded("--set", own, "--feedback", tmp_path / "back")
    assert (row["out_of"], row["total"], row["total_out_of"], row["status"]) == ("9", "10.5", "12", "ok")
    page = BeautifulSoup((tmp_path / "back/s1_feedback.html").read_bytes(), "html.parser")
    assert "A kit costs $5 or $6 <each>." in page.text and page.select("p math msup")
    own.write_text(own.read_text().replace("Spearman", "Dunn"))
    assert graded("--set", own)["status"].startswith("other version")


def test_the_stored_formats_still_earn_their_marks(tmp_path):
    shutil.copy(CASES / "saved-format-2.json", tmp_path / "saved.ipynb")
    run_grade(tmp_path, "--set", SET, "--marks", CASES / "hand-marks-v1.csv")
    (row,) = rows_of(tmp_path / "gradebook.csv")
    assert (row["mark"], row["total"], row["total_out_of"], row["status"]) == ("9", "11.5", "12", "ok")


def test_an_own_set_keeps_its_name_and_its_draws_when_one_of_ours_takes_that_name(tmp_path):
    own = tmp_path / "own.toml"
    own.write_text('format = 1\nname = "review"\n[[problem]]\ntopic = "sign test"\n')
    assignment = Assignment(read_set(own), "stat 101", "s1")
    assert assignment.problems[0].data["grams"] == [333, 343, 340, 338, 338, 340, 338, 339, 338, 334, 334]
    nonparam("homework", own, "--course", "stat 101", "-o", tmp_path / "theirs.ipynb")
    notebook = nbformat.read(tmp_path / "theirs.ipynb", 4)
    typed = {label: part.written(part.answer) for label, part in assignment.parts.items()}
    for cell in notebook.cells:
        cell.source += " s1" if cell.source.startswith("%%homework") else typed.get(cell.source[9:11], "")
    nbformat.write(notebook, tmp_path / "theirs.ipynb")
    hand_in(tmp_path / "ours.ipynb", "review", "s2", right_answers("review", "s2"))
    assert run_grade(tmp_path, "--set", own, summary=True).exit_code == 0
    marks = {row["id"]: row["mark"] for row in rows_of(tmp_path / "gradebook.csv")}
    assert (marks["s1"], marks["s2"]) == ("4", "21")


def test_a_topic_draws_new_data_in_each_set_and_each_time(tmp_path):
    (tmp_path / "set.toml").write_text('format = 1\nname = "x"\n' + '[[problem]]\ntopic = "Sign-Test"\n' * 2)
    sets = [read_set(tmp_path / "set.toml"), read_set(SET), "signs"]
    problems = [p for each in sets for p in Assignment(each, "c", "s").problems if "use the sign test" in p.setting]
    assert len({str(problem.data) for problem in problems}) == 4


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format = 1", "format = 2", "this release reads format 1"),
        ('"week-3"', '"signs"', "none of ours"),
        ('"week-3"', "“week-3”", "straight quotes"),
        ('"Spearman"', '"Pearson"', "Problem 2: There is no topic 'Pearson'"),
        ("weight = 0.5", "wieght = 0.5", "'wieght' is not known"),
        ("weight = 0.5", "weight = nan", "from 0 to 100"),
        ('answer = "B"', 'answer = "1/16"', "from A to C"),
        ('answer = "B"', 'answer = "A"', "the right one is A"),
        ('"0"]', '"1/16"]', "different options"),
        ("prose =", "question =", "exactly one of topic, choice and prose"),
    ],
)
def test_a_faulty_set_is_refused_with_the_cause(old, new, words, tmp_path):
    (tmp_path / "set.toml").write_text(SET.read_text().replace(old, new), encoding="utf-8")
    outcome = nonparam("homework", tmp_path / "set.toml")
    assert outcome.exit_code == 1 and words in outcome.output and len(list(tmp_path.iterdir())) == 1


def printed(folder, *arguments):
    outcome = nonparam("quiz", *arguments, "-o", folder)
    assert outcome.exit_code == 0, outcome.output
    return [BeautifulSoup((folder / name).read_bytes(), "html.parser") for name in ("papers.html", "key.html")]


def test_the_key_fits_the_data_on_each_paper_and_only_its_secret_prints_them_again(tmp_path):
    papers, key = printed(tmp_path / "first", "correlation", "--versions", 3)
    for paper, answers in zip(papers.select(".sheet"), key.select(".paper"), strict=True):
        x, y = ([int(cell.text) for cell in row("td")] for row in paper.select_one(".data")("tr"))
        assert answers.h2.text in paper.text
        assert float(answers("tr")[3]("td")[2].text.split()[0]) == approx(stats.spearmanr(x, y).statistic, abs=1e-4)
    secret = key.code.text.split()[1]
    assert secret not in str(papers) and len({str(table) for table in papers.select(".data")}) == 6
    assert printed(tmp_path / "again", "correlation", "--versions", 3, "--secret", secret)[0] == papers
    assert printed(tmp_path / "other", "correlation", "--versions", 3)[0] != papers
    nonparam("quiz", "signs", "--versions", 1, "-o", tmp_path / "first")
    assert secret in (tmp_path / "first/key.html").read_text(encoding="utf-8") and (tmp_path / "first-2").is_dir()


def test_a_paper_needs_no_computer(tmp_path):
    topics = "".join(f'[[problem]]\ntopic = "{topic}"\n' for topic in TOPICS)
    (tmp_path / "all.toml").write_text(f'format = 1\nname = "all"\n{topics}')
    papers, _ = printed(tmp_path / "quiz", tmp_path / "all.toml", "--versions", 1)
    assert not re.search(r"tables\.|lesson", papers.text) and not papers("script")
    tables = {aid.b.text: aid for aid in papers.select(".aids > div")}
    assert (
        set(re.findall(r"(?:Use|from) (Table \d+)", papers.text)) == {f"Table {n}" for n in range(1, 6)} < set(tables)
    )
    normal = next(aid for aid in tables.values() if "normal distribution" in aid.text)
    for row in normal.select("tr:has(td)"):
        z, *areas = (float(cell.text) for cell in row("td"))
        assert areas == approx([stats.norm.sf(z + digit / 100) for digit in range(10)], abs=5.1e-5)


@pytest.mark.parametrize("platform", [*PLATFORMS, None])
def test_a_paper_for_each_student_on_a_roster(platform, tmp_path):
    students = [Student(number) for number in range(3)]
    bare = "".join(f"<i>{student.family}\n" for student in students).encode()
    (tmp_path / "roster.csv").write_bytes(platform.gradebook(students, {}) if platform else bare)
    papers, key = printed(tmp_path / "quiz", SET, "--roster", tmp_path / "roster.csv")
    for student, paper in zip(students, papers.select(".sheet"), strict=True):
        assert student.family in paper.b.text and paper.b.text in key.text and "#" not in paper.b.text
    assert "Pairing removes" in key.text and "Pairing removes" not in papers.text and not papers("i")


def test_every_set_has_a_model_answer_and_a_lesson_for_each_problem():
    lessons = {path.stem for path in (Path(__file__).parents[2] / "notebooks").iterdir()}
    for name in SETS:
        assignment = Assignment(name, "c", "s")
        assert {item.lesson for item in assignment.set.items} <= lessons
        assert all(part.model_answer for part in assignment.parts.values() if part.kind == "prose")


def test_a_two_way_table_is_not_turned_on_a_paper_or_in_the_feedback(tmp_path):
    def mcnemars(page):
        table = next(table for table in page("table") if "yes after" in table.text)
        return [[cell.text for cell in row(["th", "td"])] for row in table("tr")]

    def as_drawn(assignment):
        data = assignment.problems[3].data
        rows = zip(("yes before", "no before"), data["yes after"], data["no after"], strict=True)
        return [["", "yes after", "no after"], *(list(map(str, row)) for row in rows)]

    papers, _ = printed(tmp_path / "quiz", "counts", "--versions", 1, "--secret", "x")
    assert mcnemars(papers) == as_drawn(Assignment("counts", "quiz", "A", secret="x"))
    hand_in(tmp_path / "s1.ipynb", "counts", "s1", {})
    run_grade(tmp_path / "s1.ipynb", "--feedback", tmp_path / "back")
    page = BeautifulSoup((tmp_path / "back/s1_feedback.html").read_bytes(), "html.parser")
    assert mcnemars(page) == as_drawn(Assignment("counts", "stat 101", "s1"))
