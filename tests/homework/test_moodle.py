"""Moodle's grading worksheet in several languages: its columns, its drafts and its lateness.

The words for the states are those of Moodle's language packs. Only the order of the other columns matters.
"""

import csv
import io
import zipfile

import pytest
from course_platforms import (
    GermanMoodle,
    Moodle,
    Student,
    grade,
    imported,
    listed_under,
    notebook,
    rows_of,
    run_grade,
    zipped,
)

from nonparam_lib.homework.marking.roster import Roster


class FrenchMoodle(GermanMoodle):
    headers = (
        *("Identifiant", "Nom complet", "Adresse de courriel", "Statut", "Note", "Note maximale"),
        *("La note peut être modifiée", "Dernière modification (travail remis)", "Dernière modification (note)"),
        "Feedback par commentaires",
    )
    column, participant, yes, time = "Note", "Participant", "Oui", "vendredi 5 mars 2027, 15:10"
    absent, submitted = "Pas de travail remis", "Remis pour évaluation"
    draft, lateness = "Brouillon (non remis)", "En retard de 2 heures 5 min"


class SpanishMoodle(GermanMoodle):
    headers = (
        *("Identificador", "Nombre completo", "Dirección de correo", "Estado", "Calificación", "Calificación máxima"),
        *("Puede cambiarse", "Última modificación (entrega)", "Última modificación (calificación)", "Comentarios"),
    )
    column, participant, yes, time = "Calificación", "Participante", "Sí", "viernes, 5 de marzo de 2027, 15:10"
    absent, submitted = "Sin entrega", "Enviado para calificar"
    draft, lateness = "Borrador (no enviado)", "2 horas 5 minutos después"


class RussianMoodle(GermanMoodle):
    headers = ("Идентификатор", "Имя", "Почта", "Статус", "Оценка", "Максимум", "Изменяема", "Ответ", "Время", "Отзыв")
    column, participant, yes, time = "Оценка", "Участник", "Да", "пятница, 5 марта 2027, 15:10"
    absent, submitted = "Нет ответа на задание", "Отправлено для оценивания"
    draft, lateness = "Черновик (не отправлен на проверку)", "Срок выполнения закончился 2 час. 5 мин. назад"


class JapaneseMoodle(Moodle):
    headers = (
        "ID",
        "フルネーム",
        "メール",
        "ステータス",
        "評点",
        "最大評点",
        "変更可",
        "提出日時",
        "評定日時",
        "コメント",
    )
    column, participant, yes, time = "評点", "参加者", "Yes", "2027年 03月 5日(金曜日) 15:10"
    absent, submitted = "提出なし", "評定のために提出済み"
    draft, lateness = "下書き (未提出)", "2 時間 5 分 遅く提出"


class UnknownMoodle(Moodle):
    """An invented language."""

    headers = ("αα", "ββ", "γγ", "δδ", "εε", "ζζ", "ηη", "θθ", "ιι", "κκ")
    column, participant, yes, time = "εε", "λλ", "μμ", "5 νν 2027, 15.10"
    absent, submitted, draft, lateness = "ξξ", "οο", "ππ (ρρ)", "2 σσ 5 ττ"


KNOWN = [Moodle, GermanMoodle, FrenchMoodle, SpanishMoodle, RussianMoodle, JapaneseMoodle]
ABSENT, ON_TIME, LATE, DRAFTER, EXTENDED = CLASS = [Student(number) for number in range(5)]
FILES = {name: data for s in CLASS[1:] for name, data in Moodle.files(s, "hw.ipynb", notebook(s)).items()}


def week(folder, site, *options, **others):
    statuses = {ABSENT: site.absent, DRAFTER: site.draft, EXTENDED: f"{site.submitted} - Until: {site.time}"}
    statuses |= {CLASS[int(name[-1])]: status for name, status in others.items()}
    return grade(folder, site, FILES, CLASS, *options, late=[LATE], statuses=statuses)


@pytest.mark.parametrize("site", [*KNOWN, UnknownMoodle])
def test_the_worksheet_is_read_by_its_structure(site, tmp_path):
    output = week(tmp_path, site, "--late-penalty", "12.5%").output
    assert imported(site, tmp_path / "upload.csv") == {ON_TIME: 100, LATE: 87.5, DRAFTER: 100, EXTENDED: 100}
    assert list(rows_of(tmp_path / "upload.csv")[0]) == [site.headers[column] for column in (0, 1, 4, 8)]
    book = rows_of(tmp_path / "gradebook.csv")
    draft = "draft" if site in KNOWN else "perhaps a draft"
    assert [row["status"].split(":")[0] for row in book] == ["ok", "ok", draft, "ok"]
    assert [bool(row["late"]) for row in book] == [False, True, False, False]
    assert {row["submitted"] for row in book} == {site.time}
    for title, student in (("Did not submit", ABSENT), ("Drafts", DRAFTER), ("Late, with a penalty", LATE)):
        assert "(1)" in listed_under(title, output) and student.family in listed_under(title, output)
    assert ("We cannot tell whether one means a draft: “οο” (3)" in output) == (site not in KNOWN)
    assert ("translated worksheet" in output) == (site is not Moodle)


@pytest.mark.parametrize(
    ("site", "lateness", "mark"),
    [
        *((site, site.lateness, 90) for site in KNOWN),
        (Moodle, "1 day late", 80),
        (Moodle, "12 days 3 hours late", 0),
        (GermanMoodle, "2 Tage 10 Stunden zu spät", 70),
        (FrenchMoodle, "En retard de 1 jour 2 heures", 80),
        (SpanishMoodle, "3 días 1 hora después", 60),
    ],
)
def test_a_daily_penalty_counts_each_day_begun(site, lateness, mark, tmp_path):
    week(tmp_path, site, "--late-penalty", "10%/day", student2=f"{site.submitted} - {lateness}")
    assert imported(site, tmp_path / "upload.csv")[LATE] == mark


def test_days_in_an_unknown_language_are_not_guessed(tmp_path):
    outcome = week(tmp_path, UnknownMoodle, "--late-penalty", "10%/day")
    assert outcome.exit_code == 1 and "cannot tell how many days late Student N002é" in outcome.output


def test_drafts_can_be_left_out_and_an_overdue_one_is_late(tmp_path):
    overdue = f"{Moodle.draft} - Assignment is overdue by: 1 day 2 hours"
    output = week(tmp_path, Moodle, "--skip-drafts", "--feedback", tmp_path / "back", student3=overdue).output
    assert set(imported(Moodle, tmp_path / "upload.csv")) == {ON_TIME, LATE, EXTENDED}
    assert "never submitted" in listed_under("Handed in, but left", output) and "it earns 100" in output
    assert [row["late"] for row in rows_of(tmp_path / "gradebook.csv")][1:3] == [
        "late by 2 hours 5 mins",
        "overdue by 1 day 2 hours",
    ]
    handed_back = zipfile.ZipFile(tmp_path / "back-to-hand-back.zip").namelist()
    assert len(handed_back) == 3 and not any(DRAFTER.family in name for name in handed_back)


def test_the_output_names_the_box_that_makes_a_second_import_take_effect(tmp_path):
    output = week(tmp_path, Moodle).output
    assert "before any feedback files" in output
    assert "Allow updating records that have been modified more recently in Moodle than in the spreadsheet" in output
    before = {(s.number, column): "5" for s in CLASS for column in ("Grade", "Feedback comments")}
    live, upload = dict(before), (tmp_path / "upload.csv").read_bytes()
    Moodle.take(upload, live, changed_since=range(5))
    assert live == before
    Moodle.take(upload, live, changed_since=range(5), is_ticked=True)
    assert live == before | {(s.number, "Grade"): "100" for s in CLASS[1:]}


def test_a_submission_that_the_download_lacks_is_not_an_absence(tmp_path):
    output = week(tmp_path, GermanMoodle, student0=GermanMoodle.submitted).output
    assert "Did not submit" not in output and "“Zur Bewertung abgegeben”, but no file matched" in output


def test_only_the_grade_column_can_be_named(tmp_path):
    assert week(tmp_path, GermanMoodle, "--column", "bewertung").exit_code == 0
    assert "grades are in 'Bewertung'. Leave out --column" in week(tmp_path, GermanMoodle, "--column", "HW 1").output


def rearranged(folder, site, change):
    export = site.gradebook(CLASS, dict.fromkeys(CLASS, "50"), [LATE], {ABSENT: site.absent, DRAFTER: site.draft})
    text = io.StringIO()
    rows = csv.reader(io.StringIO(export.decode("utf-8-sig").replace(" -  - ", ""), newline=""))
    csv.writer(text).writerows(change(row, number) for number, row in enumerate(rows))
    (folder / "export.csv").write_bytes(text.getvalue().encode())
    (folder / "download.zip").write_bytes(zipped(FILES))
    return run_grade(folder / "download.zip", "--roster", folder / "export.csv").output


@pytest.mark.parametrize("site", [FrenchMoodle, UnknownMoodle])
@pytest.mark.parametrize("is_anonymous", [False, True])
def test_a_sites_settings_add_and_remove_columns(site, is_anonymous, tmp_path):
    def change(row, number):
        extras = (str(number), "7", site.time, "Team", "Being marked", "-") if number else "abcdef"
        id_number, department, deadline, team, workflow, text = extras
        person = row[:1] if is_anonymous else [*row[:3], id_number, department]
        return [*person, row[3], deadline, team, *row[4:6], workflow, *row[6:8], "" if number else "g", row[8], text]

    output = rearranged(tmp_path, site, change)
    assert imported(site, tmp_path / "upload.csv") == dict.fromkeys(CLASS[1:], 100)
    assert len(rows_of(tmp_path / "upload.csv")[0]) == 4 - is_anonymous
    assert "7003" in listed_under("Drafts", output) and "7002" in listed_under("Late", output)


def test_a_worksheet_that_has_lost_its_times_is_said_to_be_of_no_use(tmp_path):
    assert "Moodle will refuse this" in rearranged(tmp_path, Moodle, lambda row, _: row[:6])


def test_a_worksheet_cut_down_to_a_few_columns_is_still_matched(tmp_path):
    output = rearranged(tmp_path, GermanMoodle, lambda row, _: row[:6])
    assert "4 of 5 cells of 'Bewertung'" in output and "N003é" in listed_under("Drafts", output)


def test_another_assignments_worksheet_is_noticed(tmp_path):
    output = rearranged(tmp_path, GermanMoodle, lambda row, _: [row[0].replace("700", "800"), *row[1:]])
    assert "are from the same assignment" in output and "Drafts" not in output and "Late" not in output


@pytest.mark.parametrize(
    "text",
    [
        "id,name,HW,out of,sent,seen\ns1,A,,10,5 March 2027 15:10,-\ns2,B,,10,-,-\n",
        "id,name,HW 1,HW 2,HW 3,HW 4\nstudent1,A,,10,-,-\nstudent2,B,,10,-,-\n",
        "identifier,HW\ns1,\ns2,\n",
    ],
)
def test_a_teachers_own_list_is_not_taken_for_a_worksheet(text, tmp_path):
    (tmp_path / "list.csv").write_text(text)
    assert Roster(tmp_path / "list.csv").platform == ""
