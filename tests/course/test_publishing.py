"""The course site's files. browser/test_site.py looks at it, and installs/test_colab.py uses it."""

import hashlib
import json
import re
import zipfile
from urllib.parse import unquote

import nbformat
import pytest
from bs4 import BeautifulSoup
from classroom import hand_in
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from terminal import nonparam

import nonparam_lib as npl
from nonparam_lib.course import site as course_site
from nonparam_lib.course import student_copy
from nonparam_lib.course.downloads import site_address
from nonparam_lib.course.pages import MARK
from nonparam_lib.course.site_folder import publish

ADDRESS = "https://example.edu/stat%20210/"


def read_pages(folder):
    return {path.name: BeautifulSoup(path.read_bytes(), "html.parser") for path in folder.glob("*.html")}


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def check_links(folder, pages):
    for name, page in pages.items():
        for link in page.select("a[href]"):
            target, _, anchor = map(unquote, link["href"].partition("#"))
            assert (folder / (target or name)).is_file(), (name, target)
            assert not anchor or len(pages[target or name].find_all(id=anchor)) == 1, (name, anchor)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    assert nonparam("export", folder, "--url", "https://example.edu/stat 210").exit_code == 0
    return folder


@pytest.fixture(scope="module")
def pages(site):
    return read_pages(site)


@pytest.mark.slow
def test_pages_need_no_scripts_and_every_link_leads_somewhere(site, pages):
    assert len(pages) == len(list(student_copy.source().glob("*.ipynb"))) + 2
    check_links(site, pages)
    for name, page in pages.items():
        assert name == "search.html" or not page.select("script, link[rel=stylesheet]")
        prose = [text for text in page.main.find_all(string=True) if not text.find_parent(["pre", "code"])]
        assert not any(re.search(r"\$|\\[a-z(]", text) for text in prose), name
    lesson = pages["03-signed-ranks.html"]
    assert len(lesson.select("details")) > 3 and lesson.select("details math") and lesson.select("details pre")
    assert lesson.select_one(".nonparam-headline").find_next("img")["src"].startswith("data:image/png")


@pytest.mark.slow
def test_contents_within_a_page_and_an_index_by_part(pages):
    lesson, index = pages["03-signed-ranks.html"], pages["index.html"]
    listed = [link.get_text() for link in lesson.select(".contents li a")]
    assert listed == [heading.get_text() for heading in lesson.select("main h2, main h3")] and "Exercises" in listed
    part = index.find("h2", string="Runs and circles").find_next("ul")
    assert [link["href"][:2] for link in part.select("a:not([download])")] == ["10", "11", "12"]
    assert "Is this order random?" in part.li.get_text()
    parts = [heading.get_text() for heading in index.select("main h2")]
    assert parts[5:9] == ["The counting idea set free", "Blocks, trends and counts", "Projects", "Reference"]
    sheets = index.find("h2", string="Homework").find_next("ul")("a")
    assert [int(link.get_text().split()[1]) for link in sheets] == list(range(1, 14))
    assert {link["href"] for link in index.select(".listing a")} >= set(pages) - {"index.html", "search.html"}


@pytest.mark.slow
def test_every_notebook_is_offered_whole_behind_one_installing_cell(site, pages):
    offered = {link["href"] for link in pages["index.html"].select("a[download]")}
    wheel = next(site.glob("downloads/*.whl")).name
    with zipfile.ZipFile(site / "downloads/workbook.zip") as archive:
        for original in student_copy.notebooks():
            name = original.relative_to(student_copy.source()).as_posix()
            download = nbformat.read(site / "downloads" / name, 4)
            nbformat.validate(download)
            assert f"downloads/{name}" in offered and download.cells[1:] == nbformat.read(original, 4).cells
            assert f"{ADDRESS}downloads/{wheel}" in download.cells[0].source
            assert archive.read(f"workbook/{name}") == (site / "downloads" / name).read_bytes()
    assert {f"downloads/{wheel}", "downloads/workbook.zip"} <= offered


@pytest.mark.slow
def test_the_cell_does_nothing_where_the_library_is_present(site, monkeypatch, capsys):
    monkeypatch.delattr("subprocess.run")
    exec(nbformat.read(site / "downloads/01-ranks.ipynb", 4).cells[0].source, {})
    assert capsys.readouterr().out == ""


@pytest.mark.slow
def test_the_wheel_holds_the_lessons_and_jupyters_setting(site):
    with zipfile.ZipFile(next(site.glob("downloads/*.whl"))) as wheel:
        names = wheel.namelist()
        setting = next(
            name for name in names if name.endswith("/data/etc/jupyter/jupyter_server_config.d/nonparam.json")
        )
        assert json.loads(wheel.read(setting)) == {"ServerApp": {"jpserver_extensions": {"nonparam_lib.stills": True}}}
    assert sum(name.endswith(".ipynb") for name in names) == len(student_copy.notebooks())


def test_a_teachers_own_folder(tmp_path):
    source, site = tmp_path / "mine", tmp_path / "site"
    (source / "homework").mkdir(parents=True)
    hand_in(source / "homework/key.ipynb", "signs", "s1", {"1a": "12345"})
    (source / "._index.ipynb").write_bytes(b"\0")
    step = npl.Step("Title", "Why.", formula="a = b")
    cells = [
        new_markdown_cell("# <i>Ours</i> & more\n## Same\n## Same\n## $x^2$ [key](homework/key.ipynb)\n$\\left($"),
        new_markdown_cell("[on](week%20%231.ipynb) [away](https://example.edu/a.ipynb)"),
        new_code_cell("step", outputs=[new_output("display_data", {"text/html": step.to_html()})]),
        new_code_cell("older", outputs=[new_output("display_data", {"text/html": r"<div>\(c = d\)</div>"})]),
    ]
    nbformat.write(new_notebook(cells=cells), source / "index.ipynb")
    nbformat.write(new_notebook(), source / "week #1.ipynb")
    assert "key.ipynb has answers" in nonparam("export", site, "--source", source).output
    pages = read_pages(site)
    page = pages["index-notebook.html"]
    assert page.find("a", string="away").extract()["href"] == "https://example.edu/a.ipynb"
    check_links(site, pages)
    assert page.title.string.startswith("<i>Ours</i> & more") and not list(site.rglob("key*"))
    assert [formula.get_text() for formula in page.select(".output_area math")] == ["a=b", "c=d"]
    assert nbformat.read(site / "downloads/index.ipynb", 4).cells == cells

    (source / "week #1.ipynb").unlink()
    (source / "homework/key.ipynb").unlink()
    assert course_site.export(site, source) == [site / "index.html", site / "index-notebook.html"]
    assert not list(site.rglob("week*"))


@pytest.mark.parametrize(
    ("files", "options", "words"),
    [
        ({}, [], "no notebooks"),
        ({"a.ipynb": "{"}, [], "a.ipynb' is damaged"),
        *(({}, ["--url", url], "not the address") for url in ["", "example.edu", "ftp://a/", "http://a?b", "http://["]),
        ({}, ["--url", "https://me:secret@example.edu"], "password"),
    ],
)
def test_bad_input_writes_nothing(tmp_path, files, options, words):
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    outcome = nonparam("export", tmp_path / "site", "--source", tmp_path, *options)
    assert outcome.exit_code == 1 and words in outcome.output and not (tmp_path / "site").exists()


@pytest.mark.parametrize("typed", [ADDRESS, f"{ADDRESS}index.html", " https://example.edu/stat 210 "])
def test_addresses_as_they_are_pasted(typed):
    assert site_address(typed) == ADDRESS


@pytest.mark.parametrize("name", ["index.html", "downloads/a.ipynb", "pagefind"])
def test_a_file_that_is_not_ours_stops_the_export_before_anything_is_written(tmp_path, name):
    publish({"index.html": b"1", "downloads/a.ipynb": b"1"}, tmp_path)
    (tmp_path / name).write_text("the teacher's")
    before = contents(tmp_path)
    with pytest.raises(npl.InputError, match="not made by this command"):
        publish(dict.fromkeys(["new.html", "index.html", "downloads/a.ipynb", "pagefind/a.js"], b"2"), tmp_path)
    assert contents(tmp_path) == before


def test_exporting_again_and_the_format_of_the_list(tmp_path):
    # The first release kept no list, and marked its pages instead.
    (tmp_path / "index.html").write_text(MARK)
    (tmp_path / "syllabus.pdf").write_text("mine")
    publish(dict.fromkeys(["index.html", "dropped.html", "edited.html", "old.whl"], b"1"), tmp_path)
    (tmp_path / "edited.html").write_text("mine")
    publish({"index.html": b"2"}, tmp_path)
    one, two = (hashlib.sha256(content).hexdigest() for content in (b"1", b"2"))
    assert contents(tmp_path) == {
        ".exported": f"nonparam export, format 1\n{two} index.html\n{one} old.whl\n".encode(),
        **{"index.html": b"2", "old.whl": b"1", "syllabus.pdf": b"mine", "edited.html": b"mine"},
    }
    (tmp_path / ".exported").write_text("nonparam export, format 2\n")
    with pytest.raises(npl.InputError, match="later release"):
        publish({}, tmp_path)
