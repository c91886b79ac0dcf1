"""Doing homework in real JupyterLab."""

from pathlib import Path

from classroom import right_answers
from playwright.sync_api import expect
from terminal import nonparam

from nonparam_lib.homework import Assignment
from nonparam_lib.homework.marking.gradebook import mark_folder


def test_homework_is_filled_in_saved_and_marked(lab):
    lab.open("homework/1-signs.ipynb")
    lab.type_at_end("%%homework", " s1")
    typed = right_answers("signs", "s1", "demo")
    typed["1c"] += " * 3"
    for label, text in typed.items():
        lab.type_at_end(f"%%answer {label}", text)
    lab.run_all()
    expect(lab.cell("%%answer 2b").locator(".nonparam-verdict")).to_contain_text("Right.")
    expect(lab.cell("%%answer 1c").locator(".nonparam-verdict")).to_contain_text("Hint 1")
    lab.command("docmanager:save")
    lab.open("homework/1-signs.ipynb")
    lab.restart()
    lab.run_all()
    expect(lab.cell("%progress").locator(".nonparam-verdict")).to_contain_text("9 of 10 marks")
    record = mark_folder(lab.folder / "homework")[0]
    assert (record.id, record.mark, record.status) == ("s1", 9, "ok") and record.feedback.startswith("1c")


def test_a_teachers_own_question_shows_as_it_was_typed(lab):
    nonparam("homework", Path(__file__).parents[1] / "cases/homework/set-format-1.toml", "-o", lab.folder / "own.ipynb")
    lab.open("own.ipynb")
    expect(lab.cell("**4a.**").locator(".jp-RenderedMarkdown")).to_have_text(
        "4a. A kit costs $5 or $6 <each>. Why might you pair the plots?"
    )
    expect(lab.cell("## Problem 3").locator("mjx-container")).to_have_count(2)


def test_a_changed_id_redraws_the_data_and_progress_reads_the_saved_file(lab):
    lab.open("homework/6-runs.ipynb")
    lab.type_at_end("%%homework", " s1")
    lab.type_at_end("%%answer 1a", right_answers("runs", "s1", "demo")["1a"])
    lab.run_all()
    expect(lab.cell("%problem 1")).to_contain_text("For ID s1,")
    expect(lab.cell("%progress")).to_contain_text("is not ready to hand in")
    lab.type_at_end("%%homework", "2")
    lab.command("notebook:run-cell")
    expect(lab.cell("%problem 2")).to_contain_text("For ID s12,")
    expect(lab.cell("%%answer 1a")).to_contain_text("has changed since this was checked")
    lab.command("docmanager:save")
    lab.type_at_end("%%answer 1b", right_answers("runs", "s12", "demo")["1b"])
    lab.run_all()
    expect(lab.cell("%progress")).to_contain_text("has other answers at 1b")


def test_the_review_asks_again_and_marks_for_the_test_that_was_named(lab):
    lab.open("homework/13-review.ipynb")
    lab.type_at_end("%%homework", " s1")
    x, y = ([v for v in values if v] for values in Assignment("review", "demo", "s1").problems[0].data.columns.values())
    lab.type_at_end("%%answer 1b", "I would use a permutation test, not a t test")
    lab.type_at_end("%%answer 1c", f"{sum(x)}/{len(x)} - {sum(y)}/{len(y)}")
    lab.type_at_end("%%answer 2b", "Wilcoxon")
    lab.run_all()
    expect(lab.cell("%%answer 1b")).to_contain_text("Read as: permutation test. Right.")
    expect(lab.cell("%%answer 1c")).to_contain_text("Right.")
    expect(lab.cell("%%answer 2b")).to_contain_text("Wilcoxon has two tests.")
