"""Filling a column of gradebooks as other programs write them, and the teacher's own marks."""

import csv
import io
import random

import pytest
from classroom import right_answers
from course_platforms import (
    Blackboard,
    Brightspace,
    Canvas,
    Student,
    enter,
    grade,
    imported,
    notebook,
    rows_of,
    run_grade,
)

from nonparam_lib.homework.marking.roster import Grid


@pytest.fixture
def handed_in(tmp_path):
    """ID 007 earns 10 of 10, and ID 7 earns 7."""
    (tmp_path / "a.ipynb").write_bytes(notebook("007"))
    (tmp_path / "b.ipynb").write_bytes(notebook("7", dict(list(right_answers("signs", "7").items())[3:])))
    return tmp_path


def upload(folder, content, *options):
    (folder / "export.csv").write_bytes(content)
    return run_grade(folder, "--roster", folder / "export.csv", *options)


@pytest.mark.parametrize(
    ("export", "encoding", "options", "expected"),
    [
        (
            'Student;ID;SIS User ID;HW (4)\r\n    Points Possible;;;2,50\r\n"É; A";7;007;\r\nB;8;7;\r\n',
            "utf-8-sig",
            [],
            'Student;ID;SIS User ID;HW (4)\r\n    Points Possible;;;2,50\r\n"É; A";7;007;2,5\r\nB;8;7;1,75\r\n',
        ),
        (
            "LastName,FirstName,ID,SIS User ID,SIS Login ID,Integration ID,Section,Notes,Quiz (3),HW (4)\n"
            "Points Possible,,,,,,,,1,5\nA,A,1,007,a,,S,note,1,\nC,C,3,9,c,,S,,,2\nB,B,2,7,b,,S,,,\n",
            "utf-8",
            [],
            "LastName,FirstName,ID,SIS User ID,SIS Login ID,Integration ID,Section,HW (4)\n"
            "Points Possible,,,,,,,5\nA,A,1,007,a,,S,5\nB,B,2,7,b,,S,3.5\n",
        ),
        (
            '"First name",Surname,"ID number","Assignment: HW (Real)","Course total (Real)"\nA,É,007,,-\nB,B,7,,7',
            "cp1252",
            ["--points", "3.33"],
            '"First name",Surname,"ID number","Assignment: HW (Real)"\nA,É,007,3.33\nB,B,7,2.33',
        ),
        (
            "Vorname,Nachname,Matrikelnr.,E-Mail-Adresse,Test: A (Punkte),Aufgabe: HW (Punkte)\n"
            "A,A,007,a@example.org,1,-\nB,B,7,b@example.org,-,-\n",
            "utf-8",
            ["--points", "10"],
            "Vorname,Nachname,Matrikelnr.,E-Mail-Adresse,Aufgabe: HW (Punkte)\n"
            "A,A,007,a@example.org,10\nB,B,7,b@example.org,7\n",
        ),
        (
            'sep=,\rname,"mail",hw\rA,007@example.org,\r\rB,7@example.org,\r',
            "ascii",
            ["--points", "1"],
            'name,"mail",hw\rA,007@example.org,1\rB,7@example.org,0.7\r',
        ),
        (
            '"Usuario"\t"A |8"\t"HW [Pts. totales: 5 Puntuación] |9"\n"007"\t"1"\t""\n"7"\t""\t""\n',
            "utf-16-be",
            [],
            '"Usuario"\t"HW [Pts. totales: 5 Puntuación] |9"\n"007"\t"5"\n"7"\t"3.5"\n',
        ),
        (
            "Code,Nom,HW <Numérique MaxPoints:5>,A <Numérique MaxPoints:5>,Fin de ligne\n#007,A,,1,#\n#7,B,,,#\n",
            "utf-8",
            [],
            "Code,HW <Numérique MaxPoints:5>,Fin de ligne\n#007,5,#\n#7,3.5,#\n",
        ),
        ('n,number,HW\n7,="007",\n8, 7 ,\n9,07,\n', "utf-8", ["--points", "10"], 'number,HW\n="007",10\n 7 ,7\n'),
    ],
)
def test_the_upload_has_the_filled_cells_and_whose_they_are_written_as_in_the_export(
    handed_in, export, encoding, options, expected
):
    outcome = upload(handed_in, export.encode(encoding), "--column", "hw", *options)
    assert outcome.exit_code == 0, outcome.output
    assert (handed_in / "upload.csv").read_bytes() == expected.encode(encoding)


def test_a_grid_agrees_with_pythons_csv_and_keeps_the_other_cells(tmp_path):
    chance = random.Random(11)
    for _ in range(200):
        delimiter, quoting = chance.choice(",;\t"), chance.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
        rows = [["".join(chance.choices('a0é ,;"\n', k=chance.randrange(4))) for _ in range(6)] for _ in range(8)]
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(rows)
        (tmp_path / "grid.csv").write_bytes(text.getvalue().encode())
        grid = Grid(tmp_path / "grid.csv")
        assert grid.rows == rows
        rows[3][5] = rows[7][5] = "1,5"
        changed = io.StringIO(grid.excerpt(range(8), range(6), {(3, 5): "1,5", (7, 5): "1,5"}).decode(), newline="")
        assert list(csv.reader(changed, delimiter=delimiter)) == rows


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (b"id,HW\n007,\n", ["--column", "HW"], "--points"),
        (b"id,HW [Total Pts: 10 Percentage] |1\n007,\n", ["--column", "HW"], "--points"),
        (b"id,Total [Total Pts: up to 10 Score] |1\n007,\n", ["--column", "Total"], "works out the column"),
        (b"id,HW (1),HW (2)\n007,,\n", ["--column", "HW"], "several columns"),
        (b"id,HW 10\n007,\n", ["--column", "HW 1"], "'HW 10'"),
        (b"id,HW\n007,\n", [], "Say which column of export.csv to fill, with --column: 'HW'."),
        (b"OrgDefinedId,HW Weighted Grade <MaxPoints:1>\n#7,\n", ["--column", "HW Weighted Grade"], "works out"),
        (b"id,HW\n0007,\n", ["--column", "HW", "--points", "1"], "leading zeros"),
        (b"id,HW\n007,\n", ["--column", "HW", "--points", "1", "--skip-drafts"], "needs Moodle's grading worksheet"),
        (b"id,HW\n007,\n", ["--column", "id", "--points", "1"], "holds the IDs"),
        (b"who,HW\n007,\n", ["--column", "who", "--points", "1"], "holds the IDs"),
        (
            b"id,HW\nx,\n",
            ["--column", "HW", "--points", "1"],
            "row of export.csv. The notebooks have IDs such as 007, 7.",
        ),
        (b"a,b,HW\n007,7,\n7,007,\n", ["--column", "HW", "--points", "1"], "--id-column"),
        (b"PK\x03\x04", ["--column", "HW"], "as CSV"),
        (b"", ["--column", "HW"], "empty"),
    ],
)
def test_what_is_in_doubt_stops_before_anything_is_written(handed_in, content, options, words):
    outcome = upload(handed_in, content, *options)
    assert outcome.exit_code == 1 and words in outcome.output
    assert len(list(handed_in.iterdir())) == 3


def test_lost_zeros_earlier_marks_excused_students_and_other_sets_are_listed(handed_in):
    for student in "xyz":
        (handed_in / f"{student}.ipynb").write_bytes(notebook(student, name="runs" if student == "z" else "signs"))
    output = upload(handed_in, b"id,HW\n7,3\nx,EX\ny\nz,\nw,5\n", "--column", "HW", "--points", "10").output
    assert (handed_in / "upload.csv").read_bytes() == b"id,HW\n7,7\ny,10\n"
    for words in ("007 (a.ipynb; the roster has 7)", "7: 3 becomes 7", "x: is excused", "z: handed in homework runs"):
        assert words in output
    (handed_in / "y.ipynb").write_bytes(notebook("y", name="runs"))
    assert "--homework" in upload(handed_in, b"id,HW\ny,\n", "--column", "HW", "--points", "9").output
    upload(handed_in, b"id,HW\ny,\n", "--column", "HW", "--points", "9", "--homework", "runs")
    assert (handed_in / "upload-2.csv").read_bytes() == b"id,HW\ny,9\n"


def test_moodles_gradebook_is_matched_by_name_where_the_id_is_wrong(tmp_path):
    for name, typed in (("Given O'One", "s1"), ("Given Two", "oops"), ("Same Name", "oops2")):
        (tmp_path / f"{name.replace(chr(39), '')}_1{len(typed)}_assignsubmission_file_hw.ipynb").write_bytes(
            notebook(typed)
        )
    template = "First name,Last name,ID number,HW\nGiven,O'One,s1,{0}\nGiven,Two,s2,{0}\n"
    export = template.format("") + "Same,Name,s3,\nSame,Name,s4,\n"
    output = upload(tmp_path, export.encode(), "--column", "HW", "--points", "4").output
    assert (tmp_path / "upload.csv").read_text() == template.format(4)
    assert "oops: Given Two (s2)" in output and "oops2 (Same Name" in output
    assert "Did not submit" not in output and "Only its grading worksheet, as --roster, says which" in output


def test_the_teachers_marks_survive_a_spreadsheet_a_new_download_and_a_resubmission(tmp_path):
    students = [Student(number) for number in range(4)]
    files = {}
    for student in students[:3]:
        files |= Blackboard.files(student, "hw.ipynb", notebook(student))
    assert (
        "Not in the totals for signs until you give marks: 3b, code"
        in grade(tmp_path, Blackboard, files, students).output
    )
    sheet = tmp_path / "hand-marks.csv"
    assert [(row["part"], row["answer"]) for row in rows_of(sheet)] == [("3b", "Because.")] * 3
    assert "not enough evidence" in rows_of(sheet)[0]["model_answer"]
    marks = {"id": "4100", "out_of": "5", "comment": "Très <b>bien</b>"}
    enter(sheet, lambda rows: [r | marks | {"mark": "2,5"} for r in rows], "cp1252", ";")
    saved = sheet.read_bytes()

    again = right_answers("signs", students[1].id)
    files |= Blackboard.files(students[1], "hw.ipynb", notebook(students[1], again), attempt=2)
    changed = right_answers("signs", students[2].id) | {"3b": "Something else."}
    files |= Blackboard.files(students[2], "hw.ipynb", notebook(students[2], changed), attempt=2)
    files |= Blackboard.files(
        students[3], "hw.ipynb", notebook(students[3], right_answers("signs", students[3].id) | {"3b": ""})
    )
    output = grade(tmp_path, Blackboard, files, students, "--feedback", tmp_path / "back").output
    assert imported(Blackboard, tmp_path / "upload-2.csv") == {students[0]: 12.5, students[1]: 12.5, students[3]: 10}
    assert "waits for your mark for 3b" in output and sheet.read_bytes() == saved
    assert [(r["answer"], r["out_of"]) for r in rows_of(tmp_path / "hand-marks-2.csv")] == [("Something else.", "5")]
    page = (tmp_path / "back/Homework_1_st_000_feedback.html").read_text(encoding="utf-8")
    assert "Très &lt;b&gt;bien" in page and "12.5 of 15 marks" in page


def test_marks_given_before_brightspaces_names_were_read_still_count(tmp_path):
    """A sheet's keys then had no account, as they have for a file with a plain name."""
    student = Student(0)
    grade(tmp_path, Brightspace, {"hw.ipynb": notebook(student)}, [student])
    enter(tmp_path / "hand-marks.csv", lambda rows: [row | {"mark": "0.5"} for row in rows])
    output = grade(tmp_path, Brightspace, Brightspace.files(student, "hw.ipynb", notebook(student)), [student]).output
    assert imported(Brightspace, tmp_path / "upload-2.csv") == {student: 8.75} and "to read" not in output


def test_code_unreadable_answers_and_any_checked_part_can_be_marked_by_hand(tmp_path):
    student = Student(0)
    typed = right_answers("signs", student.id) | {"1d": "H0 has to go", "3b": ""}
    content = notebook(student, typed).replace(b"return None  # Replace this line.", b"return sum(d)")
    files = Canvas.files(student, "hw.ipynb", content)
    grade(tmp_path, Canvas, files, [student])
    sheet = tmp_path / "hand-marks.csv"
    assert [row["part"] for row in rows_of(sheet)] == ["1d", "code"]
    added = {"id": student.id, "part": "2A", "mark": "0.5", "homework": "signs"}
    enter(sheet, lambda rows: [*(row | {"mark": "1"} for row in rows), added])
    grade(tmp_path, Canvas, files, [student])
    (row,) = rows_of(tmp_path / "gradebook-2.csv")
    assert [row[name] for name in ("mark", "out_of", "total", "total_out_of")] == ["9", "10", "10.5", "12"]
    for mark, words in (("3", "3 out of 1"), ("good", "'good' for mark")):
        enter(sheet, lambda rows, mark=mark: [rows[0] | {"mark": mark}])
        assert (
            f"Row 2 of hand-marks.csv {'gives' if mark == '3' else 'has'} {words}"
            in grade(tmp_path, Canvas, files, [student]).output
        )
