"""A class of invented students, and each platform's download, export and importer.

An importer here changes `live`, which maps a student's number and a column to a grade. Canvas's and Moodle's follow the
rules in their source. For Blackboard and Brightspace we assume the worst: every cell in the file is written.
"""

import csv
import io
import json
import re
import zipfile
from contextlib import nullcontext
from functools import cache
from typing import NamedTuple
from unittest.mock import patch

from classroom import filled_in, right_answers
from terminal import nonparam

COURSE = "stat 101"


class Student(NamedTuple):
    number: int

    @property
    def id(self):
        return f"00{4100 + self.number}"

    @property
    def family(self):
        return f"N{self.number:03}é"

    @property
    def username(self):
        return f"st_{self.number:03}"

    @property
    def account(self):
        return 7000 + self.number


def notebook(student, answers=None, name="signs"):
    student = getattr(student, "id", student)
    return _all_right(student, name) if answers is None else json.dumps(filled_in(name, student, answers)).encode()


@cache
def _all_right(student, name):
    return notebook(student, right_answers(name, student), name)


def partly_done(student, blanks):
    return dict(list(right_answers("signs", student.id).items())[blanks:])


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name, (2027, 3, 6, 9, 0, 0)), data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def _read(content, encoding="utf-8-sig", **dialect):
    return list(csv.reader(io.StringIO(content.decode(encoding), newline=""), **dialect))


def _write(live, student, column, text):
    """A blank erases."""
    live.pop((student, column), None)
    if text:
        live[student, column] = text


class Canvas:
    column, points = "Homework 1 (81)", 20
    options = ("--column", "Homework 1")

    @staticmethod
    def files(student, name, content, attempt=1, late=False):
        upload = 900_000 + 10 * student.number + attempt
        return {f"{student.family.lower()}student_{'LATE_' * late}{student.account}_{upload}_{name}": content}

    @classmethod
    def gradebook(cls, students, cells, late=()):
        person = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
        rows = [
            [*person, "Notes", "Homework 10 (88)", cls.column, "Midterm (90)", "Final Score"],
            ["", "", "", "", "", "", "", "Manual Posting", "", ""],
            ["    Points Possible", "", "", "", "", "", "5.00", "20.00", "50.00", "(read only)"],
        ]
        for s in students:
            person = [f"{s.family}, Student", s.account, s.id, s.username, "A"]
            rows.append([*person, "", "4.50", cells.get(s, ""), "", "90.00"])
        rows.append(["Student, Test", 7999, "", "f" * 40, "A", "", "", "", "", ""])
        return _csv(rows, lineterminator="\n").encode()

    @staticmethod
    def take(content, live):
        header, *rows = _read(content)
        assert header[:5] == ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"], "Invalid header row"
        for row in (row for row in rows if row[1]):
            for column, text in zip(header[5:], row[5:], strict=True):
                if column != "Final Score":
                    _write(live, int(row[1]) - 7000, column, text)


class Moodle:
    """The headers end with the grade, its maximum, whether it can be changed, two times and the feedback."""

    points, options, decimal_mark = 100, (), "."
    headers = (
        *("Identifier", "Full name", "Email address", "Status", "Grade", "Maximum grade", "Grade can be changed"),
        *("Last modified (submission)", "Last modified (grade)", "Feedback comments"),
    )
    column, participant, yes, time = "Grade", "Participant ", "Yes", "Friday, 5 March 2027, 3:10 PM"
    absent, submitted = "No submission - Assignment is overdue by: 16 hours", "Submitted for grading"
    draft, lateness = "Draft (not submitted)", "2 hours 5 mins late"

    @staticmethod
    def files(student, name, content, attempt=1, late=False):
        name = name.replace(".", f" ({attempt - 1}).") if attempt > 1 else name
        return {f"Student {student.family}_{student.account}_assignsubmission_file/{name}": content}

    @classmethod
    def gradebook(cls, students, cells, late=(), statuses=None):
        """Student 0 of a large class sends nothing."""
        rows = [cls.headers]
        for s in students:
            usual = cls.absent if s.number == 0 and len(students) >= 30 else cls.submitted
            status = (statuses or {}).get(s, usual + f" - {cls.lateness}" * (s in late))
            person = [f"{cls.participant}{s.account}", f"Student {s.family}", f"{s.username}@example.org"]
            times = ["-" if status == cls.absent else cls.time, "-"]
            grade = [cells.get(s, ""), f"100{cls.decimal_mark}00", cls.yes]
            rows.append([*person, f"{status} -  - ", *grade, *times, 'Said "well",\nthen left'])
        return _csv(rows).encode("utf-8-sig")

    @classmethod
    def take(cls, content, live, changed_since=(), is_ticked=False):
        header, *rows = _read(content)
        assert {cls.headers[0], cls.column, cls.headers[8]} <= set(header), "Moodle could not read the worksheet"
        for row in (dict(zip(header, row, strict=True)) for row in rows):
            student = int(row[cls.headers[0]][len(cls.participant) :]) - 7000
            if student in changed_since and not is_ticked:
                continue
            if row[cls.column]:
                live[student, cls.column] = row[cls.column].replace(cls.decimal_mark, ".")
            if cls.headers[9] in row:
                _write(live, student, cls.headers[9], row[cls.headers[9]])


class GermanMoodle(Moodle):
    headers = (
        *("ID", "Vollständiger Name", "E-Mail-Adresse", "Status", "Bewertung", "Bestwertung"),
        *("Bewertung kann geändert werden", "Zuletzt geändert (Abgabe)", "Zuletzt geändert (Bewertung)"),
        "Feedback als Kommentar",
    )
    column, participant, yes, time = "Bewertung", "Teilnehmer/in", "Ja", "Freitag, 5. März 2027, 15:10"
    absent, submitted, decimal_mark = "Keine Abgabe", "Zur Bewertung abgegeben", ","
    draft, lateness = "Entwurf (nicht abgegeben)", "2 Stunden 5 Minuten zu spät"


class Blackboard:
    column, points = "Homework 1 [Total Pts: 15 Score] |501", 15
    options = ("--column", "Homework 1", "--due", "2027-03-05 17:00")

    @staticmethod
    def files(student, name, content, attempt=1, late=False):
        stem = f"Homework_1_{student.username}_attempt_2027-03-05-{15 + 4 * late}-{10 + attempt}-00"
        receipt = f"Name: Student {student.family} ({student.username})\nAssignment: Homework_1\n\nFiles:\n\t{name}\n"
        return {f"{stem}.txt": receipt.encode(), f"{stem}_{name}": content}

    @classmethod
    def gradebook(cls, students, cells, late=()):
        total, midterm = "Total [Total Pts: up to 15 Score] |500", "Midterm [Total Pts: 50 Score] |502"
        person = ["Last Name", "First Name", "Username", "Student ID", "Availability"]
        rows = [[*person, total, cls.column, "Feedback to Learner", midterm]]
        rows += [[s.family, "Student", s.username, s.id, "Yes", "0.00", cells.get(s, ""), "", ""] for s in students]
        rows.append(["Teacher_PreviewUser", "A", "teacher_previewuser", "", "Yes", "", "", "", ""])
        return _csv(rows, delimiter="\t", quoting=csv.QUOTE_ALL).encode("utf-16")

    @staticmethod
    def take(content, live):
        header, *rows = _read(content, "utf-16", delimiter="\t")
        for row in (dict(zip(header, row, strict=True)) for row in rows):
            for column in (name for name in header if re.search(r"\|\d+$|Feedback", name)):
                _write(live, int(row["Username"][3:]) if row["Student ID"] else 999, column, row[column])


class Brightspace:
    column, points = "Homework 1 Points Grade <Numeric MaxPoints:10 Weight:10>", 10
    options = Blackboard.options

    @staticmethod
    def files(student, name, content, attempt=1, late=False):
        # In order of name, 1210 PM comes before 950 AM.
        time = "710 PM" if late else "950 AM" if attempt == 1 else "1210 PM"
        folder = f"{student.account}-88123 - Student {student.family} - Mar 5, 2027 {time}"
        return {f"{folder}/{name}": content, "index.html": b"<html>"}

    @classmethod
    def gradebook(cls, students, cells, late=()):
        grades = [cls.column.replace("1 P", "10 P"), cls.column, cls.column.replace("Points G", "Weighted G")]
        rows = [["OrgDefinedId", "Username", "Last Name", "First Name", "Email", *grades, "End-of-Line Indicator"]]
        for s in students:
            person = [f"#{s.id}", f"#{s.username}", s.family, "Student", f"{s.username}@example.org"]
            rows.append([*person, "4.5", cells.get(s, ""), "", "#"])
        return _csv(rows).encode()

    @staticmethod
    def take(content, live):
        header, *rows = _read(content)
        assert header[:2] == ["OrgDefinedId", "Username"] and header[-1] == "End-of-Line Indicator"
        for row in rows:
            assert row[-1] == "#"
            for column, text in zip(header[2:-1], row[2:-1], strict=True):
                _write(live, int(row[0][1:]) - 4100, column, text)


PLATFORMS = [Canvas, Moodle, GermanMoodle, Blackboard, Brightspace]


def run_grade(*arguments, summary=False):
    """The summary's picture takes longer than all the rest of a small class, so it is drawn only when asked for."""
    with nullcontext() if summary else patch("nonparam_lib.homework.marking.gradebook.summary_page", return_value=b""):
        return nonparam("grade", *arguments)


def grade(folder, platform, files, students, *options, summary=False, **layout):
    (folder / "download.zip").write_bytes(zipped(files))
    (folder / "export.csv").write_bytes(platform.gradebook(students, {}, **layout))
    roster = ["--roster", folder / "export.csv", *platform.options]
    return run_grade(folder / "download.zip", "--course", COURSE, *roster, *options, summary=summary)


def imported(platform, path):
    """The marks that an upload gives, by student. It must write nothing else."""
    live = {}
    platform.take(path.read_bytes(), live)
    assert {column for _, column in live} == {platform.column}
    return {Student(number): float(text) for (number, _), text in live.items()}


def listed_under(title, output):
    return output.partition(f"\n{title}")[2].partition("\n\n")[0]


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def enter(path, change, encoding="utf-8-sig", delimiter=","):
    """Edit a sheet, and save it as a spreadsheet would."""
    rows = change(rows_of(path))
    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter=delimiter)
        writer.writeheader()
        writer.writerows(rows)
