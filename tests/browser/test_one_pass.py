"""One pass through what a student does, in real JupyterLab. The other files here go further, and are marked slow."""

import urllib.error

import pytest
from classroom import right_answers
from jupyter_lab import DIRECT, choose, upload
from playwright.sync_api import expect

from nonparam_lib.course import student_copy


def test_it_opens_on_the_first_lesson_on_loopback_behind_a_token(lab):
    assert lab.landed_on == student_copy.FIRST_LESSON
    assert lab.info["hostname"] in ("localhost", "127.0.0.1") and lab.info["token"]
    with pytest.raises(urllib.error.HTTPError, match="403"):
        DIRECT.open(lab.info["url"] + "api/contents")


def test_a_lessons_still_comes_alive_and_follows_a_menu_and_a_dot(lab):
    lab.open("03-signed-ranks.ipynb")
    expect(lab.cell("explore.signed_ranks(")).to_contain_text("A still picture")
    lab.run_all()
    cell = lab.cell("explore.signed_ranks(")
    choose(cell, "alternative", "greater")
    # 7/256
    expect(cell).to_contain_text("W = 32, p = 0.0273")
    # From 73 to 75 against 74, the difference of rank 1 changes its sign: 5/256.
    for _ in range(2):
        cell.get_by_role("slider", name="x 3", exact=True).press("ArrowRight")
    expect(cell).to_contain_text("W = 33, p = 0.0195")
    expect(cell.locator(".nonparam-no-anywidget")).to_have_css("display", "none")


def test_an_uploaded_file_is_analysed_and_a_result_is_revealed(lab):
    reveal = "npl.explore.reveal(npl.sign_test([1, 2, 3, -4, 5]))"
    lab.run_new("mine.ipynb", "import nonparam_lib as npl\nnpl.explore.own_data()", reveal)
    cell = lab.cell("import")
    upload(cell, "mine.csv", b"before,after\n5,1\n7,2\n9,3")
    expect(cell.get_by_text("This answer is for mine.csv.")).to_be_visible()
    # Three signs one way: 2/8.
    expect(cell.locator(".nonparam-headline")).to_contain_text("W = 6, p = 0.2500")
    cell = lab.cell(reveal)
    cell.get_by_role("button", name="Next").click()
    expect(cell).to_contain_text("2 of 8")
    lab.page.keyboard.press("PageDown")
    expect(cell).to_contain_text("3 of 8")


def test_a_homework_answer_is_checked(lab):
    lab.open("homework/1-signs.ipynb")
    lab.type_at_end("%%homework", " s1")
    lab.type_at_end("%%answer 1a", right_answers("signs", "s1", "demo")["1a"])
    lab.run_all()
    expect(lab.cell("%%answer 1a").locator(".nonparam-verdict")).to_contain_text("Right.")
