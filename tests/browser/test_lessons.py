"""Each lesson in real JupyterLab: as it opens, after running, and after moving a control."""

import pytest
from jupyter_lab import choose, enter, slide
from playwright.sync_api import expect

from nonparam_lib.course import student_copy


def click(name, position=0):
    return lambda cell: cell.get_by_role("button", name=name).nth(position).click()


def press(name):
    return lambda cell: cell.get_by_role("button", name=name, exact=True).click()


def nudge(dot, steps, key="ArrowRight"):
    return lambda cell: [cell.get_by_role("slider", name=dot, exact=True).press(key) for _ in range(steps)]


# Each expected figure was worked out by hand or comes from a source; the comments say how.
MOVES = {
    "00-start-here": [("which_test", lambda c: choose(c, "I have", "two separate groups"), "Mann-Whitney test")],
    # (115 + 200)/7
    "01-ranks": [("ranks", lambda c: slide(c, "moving", 200), "rank 7; the mean is 45.00")],
    # 16/32768
    "02-sign-test": [
        ("signs", lambda c: (click("Flip × 10")(c), slide(c, "observed S", 14)), "10 trials; exact chance 0.000488")
    ],
    # 7/256
    "03-signed-ranks": [("signed_ranks", lambda c: choose(c, "alternative", "greater"), "W = 32, p = 0.0273")],
    # 2/C(13, 6)
    "04-rank-sums": [
        # 2/35
        ("shuffle", click("Deal × 1,000"), "of 1,001 deals; exact chance 0.0571"),
        ("rank_sums", lambda c: slide(c, "add to x", 30), "UX = 42, p = 0.0012"),
    ],
    # R: wilcox.test(conf.int = TRUE, conf.level = 0.99)
    "05-estimating-a-shift": [
        ("shift", lambda c: slide(c, "level, %", 99), "interval 1 to 120"),
        # 1 − 2/20
        ("coverage", lambda c: slide(c, "each sample", 3), "true level = 90.0%"),
    ],
    # U runs from 0 to mn, and 1/C(12, 2) = 0.0152
    "06-approximations": [
        ("approximations", lambda c: slide(c, "m", 2), "values of U = 21 smallest exact tail = 0.0152")
    ],
    # The samples separate, so both rank sums are 68.
    "07-spread": [("spread", lambda c: slide(c, "add to x", 80), "Siegel-Tukey p = 1.0000")],
    # C takes the ranks 21 to 30.
    "08-several-groups": [("groups", lambda c: slide(c, "add to C", 2), "mean rank C = 25.5")],
    # ΣD² = 81 + 9, and 1 − 540/990
    "09-rank-correlation": [("correlation", lambda c: slide(c, "lift first y", 1000), "rS = 0.4545")],
    # 6 + 8 beads in at most 5 runs: 2 × (2 + 12 + 70 + 175)/3003
    "10-runs-on-a-line": [("runs", click("A, bead 1"), "R = 5, p = 0.1725")],
    # U² stays, and x wins 77.5 pairs when counted from 240°.
    "11-watsons-u2": [("origin", lambda c: slide(c, "origin", 240), "UX = 77.5")],
    # C(5, 2)/5 rings; and Asano's lower bound.
    "12-runs-on-a-circle": [
        ("rings", lambda c: slide(c, "y beads", 3), "2 rings stand for 10 labellings"),
        # Six steps of 5° take it past its neighbour, and 12/C(12, 6) = 0.013.
        ("circle_runs", nudge("y 1", 6), "R = 2, p = 0.0130"),
        ("ties", lambda c: choose(c, "x's 290", "after y's"), "R = 4, p = 0.000"),
    ],
    # With 3 + 3 the smallest two-sided p is 0.1; with 4 + 4 on a circle it is 8/70.
    "13-power-and-assumptions": [
        ("power", lambda c: (slide(c, "m", 3), slide(c, "n", 3)), "Mann-Whitney 0.00"),
        ("circle_power", lambda c: slide(c, "each sample", 4), "U² 0.00, runs 0.00"),
        # Five signs one way have p = 2/32, and six have 2/64.
        ("power_curve", lambda c: (choose(c, "design", "pairs"), slide(c, "shift", 2)), "needs about 6 pairs"),
    ],
    # Nine signs one way: 2/512.
    "14-your-own-data": [
        ("own_data", lambda c: choose(c, "The values are", "ratings, or order only"), "S = 0, p = 0.0039")
    ],
    # Half of the two-sided 0.2544 that R's coin prints for the rank sum.
    "15-permutation-tests": [
        (
            "deals",
            lambda c: (press("Deal × 10")(c), choose(c, "compare", "mean ranks")),
            "10 deals; exact chance 0.1272",
        )
    ],
    # The whole range of six values: 1 − 2/64.
    "16-quantiles": [("quantiles", lambda c: slide(c, "first n", 6), "96.9% confidence interval -44 to 34")],
    # The 24 passes the smallest y, so four of the eight x come first.
    "17-whole-distributions": [("gaps", nudge("x 4", 3, "ArrowLeft"), "D = 0.5,")],
    # (85 + 91)/2; and the skewed population's standard deviation is 1.
    "18-the-bootstrap": [
        ("resamples", lambda c: (press("Resample × 10")(c), choose(c, "T is the", "median")), "T = 88; 10 resampled"),
        ("bootstrap_intervals", lambda c: choose(c, "estimate", "standard deviation, skewed"), "truth = 1"),
    ],
    # All six blocks agree: Q = b(k − 1), and p = 6/6⁶.
    "19-blocks": [("blocks", lambda c: slide(c, "treatment step", 10), "Q = 12, p = 0.000129")],
    # From 70 to 60, it passes below the 62, which makes a third discordant pair of 28.
    "20-pairs-that-agree": [("slopes", nudge("point 8", 5, "ArrowDown"), "concordant = 25 discordant = 3")],
    # 2 × C(14, 8)/C(25, 8)
    "21-counts": [("margins", lambda c: c.get_by_role("button", name="A + 1").click(), "A = 8, p = 0.0056")],
    # 1/32
    "tables": [("table_lookup", lambda c: enter(c, "sizes", "5"), "0.0313")],
}


def test_every_lesson_has_a_move():
    assert {path.stem for path in student_copy.source().glob("[0-9]*.ipynb")} <= set(MOVES)


@pytest.mark.parametrize("name", MOVES)
def test_lesson(lab, name):
    lab.open(f"{name}.ipynb")
    for explorer, _, _ in MOVES[name]:
        cell = lab.cell(f"explore.{explorer}(")
        expect(cell).to_contain_text("A still picture")
        if explorer not in ("which_test", "table_lookup"):
            assert cell.locator("img").last.evaluate("image => image.decode().then(() => image.naturalWidth)") > 250
    lab.run_all()
    outputs = [output for cell in lab.cells() for output in cell.get("outputs", [])]
    assert not [output for output in outputs if output["output_type"] == "error" or output.get("name") == "stderr"]
    for explorer, move, expected in MOVES[name]:
        cell = lab.cell(f"explore.{explorer}(")
        live = cell.locator(".nonparam-live")
        expect(live.locator(".nonparam-headline")).to_be_visible()
        expect(live).not_to_contain_text(expected)
        if explorer != "own_data":
            room = lab.page.locator(".jp-NotebookPanel:not(.lm-mod-hidden) .jp-WindowedPanel-outer").bounding_box()
            assert live.bounding_box()["height"] <= room["height"]
        move(cell)
        expect(live).to_contain_text(expected)
        click("Reset")(cell)
        expect(live).not_to_contain_text(expected)
    expect(lab.notebook.locator(".jupyter-widgets-error-widget, mjx-merror")).to_have_count(0)
    expect(lab.notebook).not_to_contain_text("Error displaying widget:")
