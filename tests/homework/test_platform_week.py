"""A class from each platform's download to its upload and its feedback."""

import csv
import io
import zipfile
from datetime import datetime

import pytest
from bs4 import BeautifulSoup
from classroom import right_answers
from course_platforms import (
    PLATFORMS,
    Blackboard,
    Brightspace,
    Canvas,
    GermanMoodle,
    Moodle,
    Student,
    grade,
    imported,
    listed_under,
    notebook,
    partly_done,
    rows_of,
    run_grade,
    zipped,
)

from nonparam_lib.course import student_copy
from nonparam_lib.homework import Assignment
from nonparam_lib.homework.marking import download
from nonparam_lib.homework.marking.gradebook import mark_folder
from nonparam_lib.homework.marking.platforms import sender_of

CLASS = [Student(number) for number in range(30)]
HOSTILE = "<script>alert(1)</script><img src=x onerror=alert(2)> $x$ {{ page }}"


def the_class(platform):
    """The download, and the marks out of 10 that each student was built to earn."""
    files, marks = {}, {}
    for student in CLASS[8:]:
        marks[student] = 10 - student.number % 7
        files |= platform.files(student, "1-signs.ipynb", notebook(student, partly_done(student, student.number % 7)))
    _absent, late, again, packer, copier, mistyped, scanner, hostile = CLASS[:8]
    files |= platform.files(late, "hw.ipynb", notebook(late), late=True)
    files |= platform.files(again, "hw.ipynb", notebook(again, partly_done(again, 6)))
    files |= platform.files(again, "hw.ipynb", notebook(again, partly_done(again, 1)), attempt=2)
    own = {f"workbook/{path.name}": path.read_bytes() for path in student_copy.notebooks()[::4]}
    own |= {"workbook/mine.ipynb": notebook(packer), "__MACOSX/._mine.ipynb": b"", "workbook/notes.txt": b"to do"}
    files |= platform.files(packer, "all.zip", zipped(own))
    files |= platform.files(copier, "hw.ipynb", notebook(CLASS[14]))
    files |= platform.files(mistyped, "hw.ipynb", notebook("4105x"))
    files |= platform.files(scanner, "scan.pdf", b"%PDF")
    typed = right_answers("signs", hostile.id) | {"1a": HOSTILE, "3b": f"={HOSTILE}"}
    files |= platform.files(hostile, "<b>hw.ipynb", notebook(hostile, typed))
    return files, marks | {late: 10, again: 9, packer: 10, mistyped: 10, hostile: 9}


def _handle(platform, student):
    return {Blackboard: f"_{student.username}_", Brightspace: f"{student.account}-"}.get(
        platform, f"_{student.account}_"
    )


@pytest.mark.parametrize(
    "platform",
    [GermanMoodle, Brightspace, *(pytest.param(each, marks=pytest.mark.slow) for each in (Canvas, Moodle, Blackboard))],
)
def test_a_class_of_thirty(platform, tmp_path):
    files, marks = the_class(platform)
    outcome = grade(tmp_path, platform, files, CLASS, "--feedback", tmp_path / "back", late=[CLASS[1]])
    assert outcome.exit_code == 0, outcome.output
    is_moodle = issubclass(platform, Moodle)
    if is_moodle:
        # Its worksheet has no IDs, so nothing says which of the two accounts owns the one that they share.
        del marks[CLASS[14]]
    assert imported(platform, tmp_path / "upload.csv") == {s: mark * platform.points / 10 for s, mark in marks.items()}

    book = rows_of(tmp_path / "gradebook.csv")
    statuses = [
        [row["status"].split(":")[0] for row in book if s.family.lower() in row["account"].lower()] for s in CLASS
    ]
    unusual = {1: ["ok"], 2: ["resubmission"] * 2, 4: ["copy"], 14: ["copy"], 6: ["not a notebook"]}
    assert statuses == [({0: [], 7: ["unreadable answers"]} | unusual).get(i, ["ok"]) for i in range(30)]
    assert len(book) == 30 and [row["id"] for row in book if row["late"]] == ["'004101"]
    absent = outcome.output.split("Did not submit")[1].split("\n\n")[0]
    assert "(1)" in absent and "N000é" in absent
    assert ("4105x" in outcome.output.partition("IDs that match nobody")[2]) == (not is_moodle)

    back = tmp_path / "back"
    pages = {path.relative_to(back).as_posix(): path.read_bytes() for path in back.rglob("*.html")}
    assert len(pages) == 29
    held = [name for name in pages if name.startswith("held/")]
    assert len(held) == 1 + is_moodle and any(_handle(platform, CLASS[4]) in name for name in held)
    pages = {name: page for name, page in pages.items() if name not in held}
    for student, mark in marks.items():
        (page,) = (page for name, page in pages.items() if _handle(platform, student) in name)
        page = BeautifulSoup(page, "html.parser")
        text = page.text
        assert f"{mark} of 10 marks" in text and page.find("math")
        assert not page.select("script, img, link, iframe")
        assert not any(other.family.lower() in text.lower() for other in CLASS if other != student)
        assert (f"={HOSTILE}" in text) == (student == CLASS[7])
    if platform is not Blackboard:
        assert sorted(zipfile.ZipFile(tmp_path / "back-to-hand-back.zip").namelist()) == sorted(pages)
    # The first two numbers of a name tell Canvas the student and the file; Moodle reads its second to fourth pieces.
    named = {
        Canvas: "n001éstudent_LATE_7001_900011_",
        Blackboard: "Homework_1_st_001_",
        Brightspace: "7001-88123 - Student N001é - Mar 5, 2027 710 PM/",
    }
    assert f"{named.get(platform, 'Student N001é_7001_assignsubmission_file_')}feedback.html" in pages
    assert "'=<script>" in (tmp_path / "hand-marks.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("platform", PLATFORMS)
def test_no_grade_entered_since_the_export_can_be_touched(platform, tmp_path):
    absent, scanner, done = students = CLASS[:3]
    grade(
        tmp_path,
        platform,
        platform.files(done, "hw.ipynb", notebook(done)) | platform.files(scanner, "a.pdf", b""),
        students,
    )
    export = (tmp_path / "export.csv").read_bytes()
    text = export.decode("utf-16" if platform is Blackboard else "utf-8-sig")
    columns = next(csv.reader(io.StringIO(text), delimiter="\t" if platform is Blackboard else ","))
    since = {(student.number, column): "entered since" for student in students for column in columns}

    live = dict(since)
    platform.take((tmp_path / "upload.csv").read_bytes(), live)
    assert live == since | {(done.number, platform.column): str(platform.points)}

    # The importer does harm when it is given the whole export with that cell filled.
    live = dict(since)
    platform.take(platform.gradebook(students, {done: "1"}), live)
    harmed = {key for key in since if live.get(key) != since[key]} - {(done.number, platform.column)}
    assert harmed and ((absent.number, platform.column) in harmed) == (not issubclass(platform, Moodle))


@pytest.mark.parametrize("platform", PLATFORMS)
def test_nobody_is_called_absent_while_a_file_may_be_theirs(platform, tmp_path):
    done, other = students = CLASS[1:3]
    sent = platform.files(done, "hw.ipynb", notebook(done))
    layout = {"statuses": {other: platform.absent}} if issubclass(platform, Moodle) else {}

    def output(files):
        return grade(tmp_path, platform, sent | files, students, **layout).output

    absent = listed_under("Did not submit", output({}))
    assert "(1)" in absent and other.family in absent
    stranger = Student(50)
    for files in (
        platform.files(stranger, "hw.ipynb", notebook("mistyped")),
        platform.files(stranger, "hw.ipynb", notebook(done)),
        {"by email.ipynb": notebook("mistyped")},
        {"by email.ipynb": b"cut short"},
    ):
        said = output(files)
        assert "Did not submit" not in said and other.family in listed_under("No file matched", said)
    if not issubclass(platform, Moodle):
        said = output(platform.files(done, "hw.ipynb", notebook(other)))
        assert "Did not submit" not in said and "(004102): a notebook with this ID came from" in said
        assert "there is no upload" in said


def test_a_receipt_with_no_file_is_still_a_submission(tmp_path):
    files = Blackboard.files(CLASS[0], "hw.ipynb", notebook(CLASS[0])) | Blackboard.files(CLASS[1], "gone", b"")
    output = grade(tmp_path, Blackboard, {k: v for k, v in files.items() if v}, CLASS[:2]).output
    assert "Did not submit" not in output and "(004101): not a notebook: no file came" in output


def test_copies_are_kept_back_from_the_feedback_even_with_no_roster(tmp_path):
    files = {}
    for student, whose in zip(CLASS, [CLASS[0], CLASS[0], CLASS[2]], strict=False):
        files |= Canvas.files(student, "hw.ipynb", notebook(whose))
    (tmp_path / "download.zip").write_bytes(zipped(files))
    assert "in doubt, 2 more" in run_grade(tmp_path / "download.zip", "--feedback", tmp_path / "back").output
    assert zipfile.ZipFile(tmp_path / "back-to-hand-back.zip").namelist() == ["n002éstudent_7002_900021_feedback.html"]


def test_canvass_test_student_gets_a_mark_for_what_it_hands_in(tmp_path):
    output = grade(tmp_path, Canvas, {"studenttest_7999_900001_hw.ipynb": notebook("me")}, CLASS[:1]).output
    assert imported(Canvas, tmp_path / "upload.csv") == {Student(999): 20} and "1 of 2 cells" in output


@pytest.mark.parametrize(
    ("time", "moment"),
    [
        ("Mar 5, 2027 410 PM", (2027, 3, 5, 16, 10)),
        ("Sep 29, 2027 4:17\N{NARROW NO-BREAK SPACE}PM", (2027, 9, 29, 16, 17)),
        ("Dec 1, 2027 1205 AM", (2027, 12, 1, 0, 5)),
        ("May 1, 2027 12_05 PM", (2027, 5, 1, 12, 5)),
        ("05 March, 2027 1159 p.m.", (2027, 3, 5, 23, 59)),
        ("14 juil. 2027 09 h 05", (2027, 7, 14, 9, 5)),
        ("5 mrt 2027 1610", (2027, 3, 5, 16, 10)),
        ("2027-03-05 1610", (2027, 3, 5, 16, 10)),
        ("5-3-2027 1610", None),
        ("Feb 30, 2027 410 PM", None),
    ],
)
@pytest.mark.parametrize("file", ["/a - b_1_2_hw.ipynb", " - a - b_1_2_hw.ipynb", " - all.zip/hw.ipynb"])
def test_brightspaces_names_and_times(time, moment, file):
    sender = sender_of(f"12000-88123 - Ann-Marie O'Neil - Li - {time}{file}")
    assert (sender.platform, sender.account, sender.name) == ("Brightspace", "12000-88123", "Ann-Marie O'Neil - Li")
    assert sender.submitted == (moment and datetime(*moment))


def test_brightspace_with_dates_that_cannot_be_read_says_so(tmp_path):
    files = {f"1-2 - Student N000é - {day}-3-2027 1610/hw.ipynb": notebook(CLASS[0]) for day in (9, 10)}
    output = grade(tmp_path, Brightspace, files, CLASS[:1]).output
    assert "check which attempt is the last" in output and "--due was not used where the date cannot be" in output


@pytest.mark.parametrize("has_names", [True, False])
def test_brightspace_tells_namesakes_apart_by_their_ids(has_names, tmp_path):
    sent = [("Ann Lee", "01"), ("Ann Lee", "02"), ("Bo Kim", "03"), ("Cy Day", "03")]
    for account, (name, typed) in enumerate(sent):
        (tmp_path / f"{account}-9 - {name} - Mar 5, 2027 410 PM - hw.ipynb").write_bytes(notebook(typed))
    names = ["Last Name,First Name,", "Lee,Ann,", "Lee,Ann,", "Kim,Bo,", "Day,Cy,"] if has_names else [""] * 5
    lines = [f"OrgDefinedId,{names[0]}HW Points Grade <Numeric MaxPoints:4>,End-of-Line Indicator"]
    (tmp_path / "export.csv").write_text("\n".join(lines + [f"#0{i},{names[i]},#" for i in range(1, 5)]))
    output = run_grade(tmp_path, "--roster", tmp_path / "export.csv", "--column", "HW").output
    assert (tmp_path / "upload.csv").read_text().splitlines()[1:] == ["#01,4,#", "#02,4,#", *["#03,4,#"] * has_names]
    assert "Did not submit" not in output


def test_feedback_gives_the_diagnosis_and_the_summary_counts_it(tmp_path):
    for student in CLASS[:5]:
        parts = Assignment("signs", "stat 101", student.id).parts
        typed = right_answers("signs", student.id)
        if student.number < 3:
            typed["2b"] = parts["2b"].written(next(v for k, v in parts["2b"].mistakes.items() if "not averaged" in k))
        if student.number < 2:
            typed["1d"] = typed["2e"] = "accept H0"
        (tmp_path / f"{student.number}.ipynb").write_bytes(notebook(student, typed))
    for _ in range(2):
        assert "5 submissions, 0 flagged" in run_grade(tmp_path, "--feedback", tmp_path / "back", summary=True).output
    page = BeautifulSoup((tmp_path / "back-2/004100_feedback.html").read_bytes(), "html.parser").text
    assert all(text in page for text in ("accept H0", "Read as: accept.", "Ties were not averaged", "Rank the sizes"))
    summary = BeautifulSoup((tmp_path / "summary.html").read_bytes(), "html.parser")
    rows = [[cell.text for cell in row("td")] for row in summary("tr")[1:]]
    assert [(row[0], row[1], row[3]) for row in rows] == [("3", "2b", "01, ranks"), ("2", "1d, 2e", "02, sign test")]
    assert "1c 100%, 1d 60%, 2a 100%, 2b 40%" in summary.img["alt"] and "median 9, mean 8.6" in summary.text


@pytest.mark.parametrize(
    ("name", "account", "late"),
    [
        ("last--first_late_12_345_hw_1_2.ipynb", "12", True),
        ("lastfirst_12_345_1-signs-2.ipynb", "12", False),
        ("last_first_12_345_hw.zip/x_1_2_hw.ipynb", "12", False),
        ("submissions/LATE_anon_aB3dE_345_hw.ipynb", "anon_aB3dE", True),
        ("anon_aB3dE_345_hw.ipynb", "anon_aB3dE", False),
        ("07student_12_345_hw.ipynb", "12", False),
        ("lastfirst_12_text.html", "12", False),
        ("Given Family_12_assignsubmission_file_/a_1_2_hw.ipynb", "12", False),
        ("Participant_12_assignsubmission_file_hw.ipynb", "12", False),
        ("Week 1_a.b_poging_2027-03-05-10-00-00_hw.ipynb", "Week 1_a.b", False),
        ("HW_1_2027_attempt_2027-03-05-10-00-00_hw.ipynb", "HW_1_2027", False),
        ("gradebook_101_2027_HW.zip/HW_a_attempt_2027-03-05-10-00-00_hw.ipynb", "HW_a", False),
        ("stat_101_2027_spring/lastfirst_12_345_hw.ipynb", "12", False),
        ("s123_homework_1.ipynb", None, None),
        ("2027_03_05_signs.ipynb", None, None),
    ],
)
def test_names_that_the_platforms_give(name, account, late):
    sender = sender_of(name)
    assert (sender and sender.account, sender and sender.is_late) == (account, late)


def marked(folder, files):
    (folder / "download.zip").write_bytes(zipped(files))
    return {record.file: record for record in mark_folder(folder / "download.zip")}


def test_names_that_only_look_like_canvas_do_not_merge_students(tmp_path):
    records = marked(tmp_path, {f"homework_2027_03_{s.id}.ipynb": notebook(s) for s in CLASS[:3]})
    assert [(record.counts, record.status) for record in records.values()] == [(True, "ok")] * 3


def test_the_last_attempt_counts_even_if_it_is_worse_but_not_if_it_is_blank_or_damaged(tmp_path):
    later = [notebook(CLASS[0], partly_done(CLASS[0], 4)), notebook(CLASS[1], {}), b"{"]
    files = {}
    for student, content in zip(CLASS, later, strict=False):
        files |= Blackboard.files(student, "z.ipynb", notebook(student))
        files |= Blackboard.files(student, "a.ipynb", content, attempt=2)
    counted = [record for record in marked(tmp_path, files).values() if record.counts]
    assert [record.mark for record in counted] == [6, 10, 10]
    assert all(record.status.startswith("resubmission") for record in counted)


def test_a_file_that_the_teacher_adds_replaces_the_platforms(tmp_path):
    files = Canvas.files(CLASS[0], "hw.ipynb", notebook(CLASS[0], partly_done(CLASS[0], 5)))
    grade(tmp_path, Canvas, files | {"by email.ipynb": notebook(CLASS[0])}, CLASS[:1])
    assert imported(Canvas, tmp_path / "upload.csv") == {CLASS[0]: 20}


def test_one_students_zip_cannot_stop_the_marking(tmp_path, monkeypatch):
    monkeypatch.setattr(download, "MOST_INNER_BYTES", 1_000_000)
    nested = notebook(CLASS[0])
    for depth in range(4):
        nested = zipped({f"{depth}.zip" if depth else "hw.ipynb": nested})
    locked = bytearray(zipped({"hw.ipynb": notebook(CLASS[0])}))
    locked[locked.rindex(b"PK\x01\x02") + 8] |= 1
    zips = {
        "holds too much": zipped({"hw.ipynb": b" " * 2_000_000}),
        "too much": zipped({f"{i}.ipynb": b"{}" for i in range(101)}),
        "deep": nested,
        "as a zip": b"PK\x03\x04 cut short",
        "password": bytes(locked),
        "none is in it": zipped({"a.pdf": b"", "b.pdf": b""}),
        "not a notebook": zipped({}),
        "ok": zipped({"../../escaped.ipynb": notebook(CLASS[7])}),
    }
    files = {}
    for student, content in zip(CLASS, zips.values(), strict=False):
        files |= Canvas.files(student, "work.zip", content)
    statuses = [record.status for record in marked(tmp_path, files).values()]
    assert all(words in status for words, status in zip(zips, statuses, strict=True))
    assert [path.name for path in tmp_path.iterdir()] == ["download.zip"]


def test_a_download_past_the_limit_or_cut_short_is_refused(tmp_path, monkeypatch):
    path = tmp_path / "download.zip"
    path.write_bytes(zipped({"a.ipynb": notebook(CLASS[0])})[:-30])
    assert "Download it again" in run_grade(path).output
    path.write_bytes(zipped({"a.ipynb": b" " * 2000}))
    monkeypatch.setattr(download, "MOST_UNPACKED", 1000)
    assert "a section at a time" in run_grade(path).output
    assert list(tmp_path.iterdir()) == [path]


def test_a_folder_may_hold_several_downloads_and_names_in_any_script(tmp_path):
    for section, student in enumerate(CLASS[:2]):
        content = io.BytesIO(zipped(Moodle.files(student, "hw.ipynb", notebook(student))))
        # Some archivers write UTF-8 names, and leave out the flag that says so.
        unflagged = content.getvalue().replace(b"\x14\x00\x00\x08\x08\x00", b"\x14\x00\x00\x00\x08\x00")
        assert unflagged != content.getvalue()
        (tmp_path / f"section {section}.zip").write_bytes(unflagged)
    assert [(r.account, r.mark) for r in mark_folder(tmp_path)] == [(f"Student N00{i}é (700{i})", 10) for i in (0, 1)]
