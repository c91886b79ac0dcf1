"""Dragging dots by mouse, touch and keyboard, and turning pages with a clicker, in real JupyterLab."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from jupyter_lab import control, enter
from playwright.sync_api import expect

CELLS = [
    "import time\nimport nonparam_lib as npl\nfrom nonparam_lib import datasets, explore",
    *(f"explore.{name}()" for name in ("rank_sums", "signed_ranks", "correlation", "circle_runs", "runs")),
    # Each redraw is made slow, so that a queue would form if moves were not merged.
    "slow, seen = explore.rank_sums(), []\n"
    "slow.controls['x'].observe(lambda change: (seen.append(1), time.sleep(1)), 'value')\nslow",
    "len(seen)",
    "explore.reveal(npl.signed_rank(*datasets.load('nag').values()))",
]


@pytest.fixture(scope="module", autouse=True)
def notebook(lab):
    lab.run_new("touching.ipynb", *CELLS)


def rank_sums(lab):
    """A test that changes this explorer changes its first y, so that dot tells when Reset is done."""
    cell = lab.cell("explore.rank_sums")
    cell.get_by_role("button", name="Reset").click()
    says(cell, "y 1", "8; rank 1")
    return cell


def dot(cell, name):
    return cell.get_by_role("slider", name=name, exact=True)


def centre(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def tick(cell, text):
    return centre(cell.locator(".nonparam-dots [aria-hidden]").get_by_text(text, exact=True))


def hold(cell, name, to, steps=4):
    mouse = cell.page.mouse
    mouse.move(*centre(dot(cell, name)))
    mouse.down()
    mouse.move(*to, steps=steps)


def says(cell, name, words):
    expect(dot(cell, name)).to_have_attribute("aria-valuetext", words)


def holds(cell, box, text):
    expect(control(cell, box).locator("input")).to_have_value(text)


def test_a_dot_dragged_across_its_neighbour_trades_ranks_with_it(lab):
    cell = rank_sums(lab)
    says(cell, "x 2", "17; rank 5")
    hold(cell, "x 2", tick(cell, "20"))
    lab.page.mouse.up()
    says(cell, "x 2", "20; rank 6")
    expect(dot(cell, "y 4")).to_have_text("5")
    # 253 of the 1,716 sets of six ranks have U ≥ 29.
    expect(cell).to_contain_text("UX = 29, p = 0.2949")
    holds(cell, "x", "12 20 21 24 30 33")
    enter(cell, "y", "1 2 40")
    says(cell, "y 3", "40; rank 9")


def test_a_finger_drags_too(lab):
    cell = rank_sums(lab)
    screen = lab.page.context.new_cdp_session(lab.page)
    (x, y), (goal, _) = centre(dot(cell, "y 1")), tick(cell, "30")
    for kind, at in [("touchStart", x), ("touchMove", (x + goal) / 2), ("touchMove", goal), ("touchEnd", None)]:
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": at, "y": y}] if at else []})
    says(cell, "y 1", "30; rank 11.5")


def test_the_keyboard_moves_adds_and_removes_pairs_and_stops_at_a_tie(lab):
    cell = lab.cell("explore.signed_ranks")
    enter(cell, "x", "82 69 73 43 58 56 73.5 65")
    says(cell, "x 7", "73.5; signed rank −4")
    for expected in ("73.5; signed rank −1", "74; signed rank 0"):
        dot(cell, "x 3").press("ArrowRight")
        says(cell, "x 3", expected)
    lab.page.keyboard.press("Delete")
    holds(cell, "y", "63 42 37 51 43 80 62")
    lab.page.keyboard.press("+")
    holds(cell, "x", "82 69 43 58 56 73.5 65 55")
    holds(cell, "y", "63 42 37 51 43 80 62 55")
    assert len(lab.cells()) == len(CELLS)


def test_a_double_click_adds_a_dot_and_the_button_removes_it(lab):
    cell = rank_sums(lab)
    lab.page.mouse.dblclick(tick(cell, "40")[0], centre(dot(cell, "y 1"))[1])
    says(cell, "y 8", "40; rank 14")
    cell.get_by_role("button", name="Remove").click()
    holds(cell, "y", "8 11 14 19 22 26 28")


def test_a_scatter_and_a_circle(lab):
    cell = lab.cell("explore.correlation")
    hold(cell, "point 1", (centre(dot(cell, "point 1"))[0], tick(cell, "50")[1]))
    lab.page.mouse.up()
    says(cell, "point 1", "1, 50; rank of y 5")
    # 4² + 4 × 1²
    expect(cell).to_contain_text("ΣD² = 20")
    cell = lab.cell("explore.circle_runs")
    hold(cell, "y 1", tick(cell, "W"))
    lab.page.mouse.up()
    says(cell, "y 1", "270; rank 9")
    # 12/C(12, 6)
    expect(cell).to_contain_text("R = 2, p = 0.0130")


def test_a_long_drag_is_followed_at_once_and_builds_no_backlog(lab):
    cell = lab.cell("slow")
    hold(cell, "x 1", tick(cell, "45"), steps=33)
    assert dot(cell, "x 1").get_attribute("aria-valuenow") == "45"
    lab.page.mouse.up()
    holds(cell, "x", "45 17 21 24 30 33")
    count = lab.cell("len(seen)").locator(".jp-OutputArea-output")
    lab.command("notebook:run-cell")
    expect(count).not_to_have_text("0")
    assert 1 < int(count.inner_text()) < 12


@pytest.mark.parametrize("theme", ["Dark", "Light"])
def test_controls_have_names_and_axe_finds_no_serious_fault(lab, theme):
    lab.command("apputils:change-theme", theme=f"JupyterLab {theme}")
    expect(lab.page.locator("body")).to_have_attribute("data-jp-theme-name", f"JupyterLab {theme}")
    expect(lab.page.locator("#jupyterlab-splash")).to_have_count(0)
    expect(lab.cell("explore.runs").get_by_role("button", name="B, bead 5", pressed=True)).to_be_visible()
    expect(lab.cell("explore.rank_sums").get_by_role("slider", name="add to x")).to_be_visible()
    found = Axe().run(lab.page, "[data-wanted] .nonparam-live", {"resultTypes": ["violations"]}).response["violations"]
    assert {f["id"]: f["nodes"][0]["html"] for f in found if f["impact"] in ("serious", "critical")} == {}


def test_a_clicker_turns_the_pages_and_every_page_fits(lab):
    # The focus is left on the last button that the lecturer pressed.
    rank_sums(lab)
    cell = lab.cell("explore.reveal")
    page = cell.locator(".nonparam-page")
    page.scroll_into_view_if_needed()
    expect(page).to_be_in_viewport(ratio=0.7)
    for number, key in enumerate(["PageDown", "ArrowRight"] * 4 + ["PageDown"], 2):
        lab.page.keyboard.press(key)
        expect(cell).to_contain_text(f"{number} of 10")
        lab.page.wait_for_function("page => page.scrollHeight <= page.clientHeight + 4", arg=page.element_handle())
    expect(page).to_contain_text("W = 32, p = 0.0547")
    cell.get_by_role("button", name="Back").click()
    for number, key in [(9, "ArrowDown"), (10, "PageUp"), (9, "ArrowUp"), (8, "ArrowLeft")]:
        expect(cell).to_contain_text(f"{number} of 10")
        lab.page.keyboard.press(key)
    expect(cell).to_contain_text("7 of 10")
