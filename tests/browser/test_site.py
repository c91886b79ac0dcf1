"""The course site in Chromium, served from a subfolder as a course's would be."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from web import served

from nonparam_lib.course import site as course_site


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return course_site.export(tmp_path_factory.mktemp("www") / "stat210")[0].parent


@pytest.fixture(scope="module")
def address(folder):
    with served(folder.parent) as root:
        yield f"{root}/{folder.name}/"


def serious_faults(page):
    # Unless told otherwise, axe-core spends most of its time on describing what passed.
    found = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    return {fault["id"]: fault["nodes"][0]["html"] for fault in found if fault["impact"] in ("serious", "critical")}


def test_axe_finds_no_serious_fault_and_nothing_overflows_a_phone(browser, folder, address):
    page = browser.new_page(viewport={"width": 390, "height": 800})
    page.set_content('<p style="color:#ccc">Faint</p>')
    assert "color-contrast" in serious_faults(page)
    for path in sorted(folder.glob("*.html")):
        page.goto(address + path.name)
        page.evaluate("document.querySelectorAll('details').forEach(solution => solution.open = true)")
        # axe is slow, and the lessons share their parts: so it reads a spread of them.
        if not path.name[0].isdigit() or path.name[:2] in ("00", "03", "14", "21"):
            assert serious_faults(page) == {}, path.name
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, path.name


def test_search_leads_to_the_section_and_asks_no_other_server(browser, address):
    page, asked = browser.new_page(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(address + "01-ranks.html")
    page.get_by_role("searchbox").fill("Siegel")
    page.get_by_role("button", name="Search").click()
    section = page.locator("#search a[href*='07-spread.html#']").first
    expect(section).to_be_visible()
    assert serious_faults(page) == {}
    section.click()
    expect(page.locator("main :target")).to_be_in_viewport()
    assert all(url.startswith((address, "data:", "blob:")) for url in asked)


def test_reading_from_a_folder_without_scripts(browser, folder):
    page = browser.new_page(java_script_enabled=False)
    page.goto((folder / "index.html").as_uri())
    page.get_by_role("link", name="03 · Signed ranks", exact=True).click()
    expect(page.locator(".output_area math").first).to_be_visible()
    page.get_by_role("navigation", name="On this page").get_by_role("link", name="Exercises").click()
    expect(page.get_by_role("heading", name="Exercises")).to_be_in_viewport()
    page.get_by_role("button", name="Search").click()
    expect(page.get_by_text("Searching needs scripts")).to_be_visible()
