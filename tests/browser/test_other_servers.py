"""Servers that `nonparam lab` did not set up, such as a hub's: without anywidget, or with a limit on uploads."""

import json
import sys

from jupyter_lab import LAB_OPTIONS, Lab, enter, running, server, slide, upload
from playwright.sync_api import expect

from nonparam_lib.course import student_copy


def test_without_anywidget_one_sentence_says_what_to_install_and_the_controls_work(browser, tmp_path):
    (tmp_path / "JUPYTER_CONFIG_DIR/labconfig").mkdir(parents=True)
    disabled = {"disabledExtensions": {"anywidget": True}}
    (tmp_path / "JUPYTER_CONFIG_DIR/labconfig/page_config.json").write_text(json.dumps(disabled))
    with server(tmp_path) as info:
        lab = Lab(browser, info)
        reveal = "explore.reveal(npl.sign_test([1, 2, 3, -4, 5]))"
        imports = "import nonparam_lib as npl\nfrom nonparam_lib import explore"
        lab.run_new("hub.ipynb", imports, "explore.rank_sums()", reveal, "explore.own_data()")
        cell = lab.cell("explore.rank_sums")
        expect(cell.get_by_text("pip install anywidget")).to_be_in_viewport()
        expect(cell.get_by_text("javascript error").first).to_be_attached()
        assert "javascript error" not in cell.inner_text()
        slide(cell, "add to x", 30)
        # 2/C(13, 6), and 2/C(8, 2)
        expect(cell).to_contain_text("UX = 42, p = 0.0012")
        enter(cell, "y", "1 2")
        expect(cell).to_contain_text("UX = 12, p = 0.0714")
        cell = lab.cell(reveal)
        cell.get_by_role("button", name="Next").click()
        expect(cell).to_contain_text("2 of 8")
        cell = lab.cell("explore.own_data")
        upload(cell, "mine.csv", b"a,b\n5,1\n7,2\n9,3")
        expect(cell.get_by_text("This answer is for mine.csv.")).to_be_visible()


def test_an_upload_that_the_server_drops_takes_the_examples_answer_away(browser, tmp_path):
    student_copy.update(tmp_path)
    first_page = f"--LabApp.default_url=/lab/tree/{student_copy.FIRST_LESSON}"
    with running([sys.executable, "-m", "jupyterlab", "--allow-root", first_page, *LAB_OPTIONS], tmp_path) as info:
        lab = Lab(browser, info)
        lab.run_new("hub.ipynb", "from nonparam_lib import explore\nexplore.own_data()")
        cell = lab.cell("from")
        expect(cell.locator(".nonparam-headline")).to_be_visible()
        # Jupyter's own limit is 10 MiB.
        upload(cell, "large.csv", b"a,b\n" + b"1,2\n" * 2_700_000)
        expect(cell.get_by_role("status")).to_contain_text("The file has not arrived")
        # The count goes back when the dropped connection is made again, so the file is lost and not merely slow.
        expect(cell.get_by_role("button", name="Upload (0)")).to_be_visible()
        expect(cell.locator(".nonparam-headline")).to_be_hidden()
        # The advice works.
        (lab.folder / "small.csv").write_text("a,b\n5,1\n7,2\n9,3")
        lab.run_all()
        expect(cell.get_by_text("This answer is for the example")).to_be_visible()
        enter(cell, "or a file's path", "small.csv")
        expect(cell.get_by_text("This answer is for small.csv.")).to_be_visible()
