"""Analysing a file in real JupyterLab."""

import pytest
from jupyter_lab import choose, enter, upload
from playwright.sync_api import expect

from nonparam_lib.catalogue import DESIGNS, QUESTIONS, SCALES


@pytest.fixture(scope="module")
def lesson(lab):
    lab.open("14-your-own-data.ipynb")
    lab.run_all()


@pytest.fixture
def cell(lab, lesson):
    workbench = lab.cell("explore.own_data")
    workbench.get_by_role("button", name="Reset").click()
    expect(workbench).to_contain_text("This answer is for the example")
    return workbench


def test_a_german_windows_file_gives_the_p_value_of_the_clean_one(lab, cell):
    # NAG's pairs, divided by ten.
    rows = zip(
        ("8,2", "6,9", "7,3", "4,3", "5,8", "5,6", "7,6", "6,5"),
        ("6,3", "4,2", "7,4", "3,7", "5,1", "4,3", "8", "6,2"),
        strict=True,
    )
    content = "<b>Größe</b>;$x_1$\r\n" + "".join(f"{x};{y}\r\n" for x, y in rows)
    # Padding takes the file past the 10 MB at which Jupyter would by default drop the connection.
    content += (" " * 1000 + "\r\n") * 11_000
    upload(cell, "labor.csv", content.encode("cp1252"))
    expect(cell.locator(".nonparam-headline")).to_contain_text("W = 32, p = 0.0547")
    expect(cell.locator(".nonparam-headline")).to_contain_text("(<b>Größe</b> − $x_1$)")
    choose(cell, "alternative", "greater")
    expect(cell.locator(".nonparam-headline")).to_contain_text("p = 0.0273")
    cell.get_by_role("button", name="Save report").click()
    expect(cell).to_contain_text("Saved as")
    report = lab.page.context.browser.new_page()
    report.goto((lab.folder / "report.html").as_uri())
    expect(report.locator("body")).to_contain_text("What was tested: <b>Größe</b> and $x_1$, in pairs.")
    expect(report.locator("body")).to_contain_text("W = 32, p = 0.0273 (exact, one-sided)")
    assert report.locator("math").first.bounding_box()["width"] > 20
    report.close()


def test_the_lessons_survey_export_from_its_question_to_its_answer(lab, cell):
    export = next(text for cell in lab.cells() if (text := "".join(cell["source"])).startswith("export = "))
    cell.locator("textarea").first.fill(export.split('"""')[1])
    cell.locator("textarea").first.blur()
    expect(cell.get_by_role("alert")).to_contain_text('''Set “missing_values” to "Don't know"''')
    enter(cell, "missing_values", '''"Don't know"''')
    expect(cell.get_by_role("alert")).to_contain_text("set “Missing values” to “leave them out”")
    choose(cell, "Missing values", "leave them out")
    # 26/924, counted by hand in the lesson.
    expect(cell.locator(".nonparam-headline")).to_contain_text("UX = 32.5, p = 0.0281")
    tested = cell.locator(".nonparam-tested")
    expect(tested.locator("tbody tr").nth(1)).to_contain_text("Evening6between Disagree and Neutral")
    expect(tested.locator("tbody tr").nth(1).locator("td").last).to_contain_text("Disagree, Neutral")
    expect(tested).to_contain_text("What was tested: Q2 (The labs helped me learn), for Morning and Evening.")
    expect(tested).to_contain_text("'Strongly disagree' (1) < 'Disagree' (2)")
    expect(tested).to_contain_text("Left out as missing: 1 from 'Evening'")
    enter(cell, "order", "Strongly agree < Agree < Neutral < Disagree < Strongly disagree")
    expect(cell.locator(".nonparam-headline")).to_contain_text("UX = 3.5, p = 0.0281")


def test_repeated_measures_and_a_table_of_counts(cell):
    box, headline = cell.locator("textarea").first, cell.locator(".nonparam-headline")
    box.fill("taster,black,green,smoked\nAnn,8,9,7\nBo,3,4,1\nCy,5,7,4\nDi,4,6,2")
    box.blur()
    choose(cell, "I have", DESIGNS["blocks"])
    # All four agree: 1/216, and a third of that for one order or its reverse.
    expect(headline).to_contain_text("Q = 8, p = 0.0046")
    choose(cell, "I ask", QUESTIONS["trend"])
    enter(cell, "In order", "smoked < black < green")
    expect(headline).to_contain_text("L = 56, p = 0.0015")
    box.fill("arm\tcured\tnot cured\ndrug\t3\t1\nplacebo\t1\t3")
    box.blur()
    choose(cell, "I have", DESIGNS["two"])
    choose(cell, "The values are", SCALES["labels"])
    expect(headline).to_contain_text("with 3 of 4 (75%) for drug and 1 of 4 (25%) for placebo")
    expect(headline).to_contain_text("A = 3, p = 0.4857")


def test_an_empty_file_leaves_no_answer_and_a_file_can_be_given_twice(cell):
    upload(cell, "empty.csv", b"")
    expect(cell.get_by_role("alert")).to_be_visible()
    expect(cell.get_by_role("status")).to_have_text("")
    expect(cell.locator(".nonparam-headline")).to_have_count(0)
    for _ in range(2):
        upload(cell, "mine.csv", b"a,b\n5,1\n7,2\n9,3")
        expect(cell.get_by_text("This answer is for mine.csv.")).to_be_visible()
        cell.get_by_role("button", name="Reset").click()
        expect(cell.get_by_role("button", name="Upload (0)")).to_be_visible()
