"""Lecturing in real JupyterLab."""

from jupyter_lab import control
from playwright.sync_api import expect

from nonparam_lib.course.record import DeliveryRecord


def test_a_lesson_that_was_run_and_saved_reopens_with_its_still(lab):
    lab.open("01-ranks.ipynb")
    lab.run_all()
    expect(lab.cell("explore.ranks").locator(".nonparam-live")).to_be_visible()
    lab.command("docmanager:save")
    lab.open("01-ranks.ipynb")
    expect(lab.cell("explore.ranks")).to_contain_text("A still picture")
    # An update must know it for a lesson that was never edited.
    saved, record = (lab.folder / "01-ranks.ipynb").read_bytes(), DeliveryRecord(lab.folder)
    assert record.is_unedited(saved) and not record.was_given(saved)


def test_reveal_and_users_text_under_mathjax(lab):
    lab.run_new(
        "lecture.ipynb",
        "import nonparam_lib as npl\nnpl.explore.reveal(npl.sign_test([1, 2, 3, -4, 5]))",
        r"npl.dunn({'$x_1$': [1, 2], r'\(y\)': [3, 4], '=1+1': [5, 6]}).steps[-1]",
    )
    cell = lab.cell("import")
    cell.get_by_role("button", name="Next").click()
    expect(cell).to_contain_text("1. Take the differences")
    cell.get_by_role("button", name="Back").click()
    expect(cell).to_contain_text("1 of 8")
    cell = lab.cell("npl.dunn")
    expect(cell.locator("math").first).to_be_visible()
    # MathJax has been through the output once it has typeset the hidden LaTeX.
    expect(cell.locator("mjx-container").first).to_be_attached()
    expect(cell.locator("td").first).to_have_text(r"$x_1$ − \(y\)")


def test_dragging_builds_no_backlog(lab):
    # Each redraw is made slow, so that a queue would form if moves were not merged.
    lab.run_new(
        "drag.ipynb",
        "import time\nfrom nonparam_lib import explore\ne, seen = explore.ranks(), []\n"
        "e.controls['moving'].observe(lambda change: (seen.append(1), time.sleep(1)), 'value')\ne",
        "len(seen)",
    )
    cell = lab.cell("import")
    expect(cell.locator(".nonparam-headline")).to_be_visible()
    control(cell, "moving").locator(".noUi-handle").evaluate(
        """async handle => {
            const slider = handle.closest('.noUi-target').noUiSlider;
            for (let value = 101; value <= 200; value++) {
                slider.set(value);
                await new Promise(next => setTimeout(next, 10));
            }
        }"""
    )
    expect(cell).to_contain_text("the mean is 45.00")
    lab.cell("len(seen)")
    lab.command("notebook:run-cell")
    expect(lab.cell("len(seen)").locator(".jp-OutputArea-output")).not_to_have_text("0")
    assert 1 < int(lab.cell("len(seen)").locator(".jp-OutputArea-output").inner_text()) < 50
