"""A class with only the course's address: the site on loopback, and a new environment with Colab's versions."""

import json
import shutil
from pathlib import Path

import pytest
from classroom import right_answers
from environments import call, environment, versions
from jupyter_lab import DIRECT
from web import served

from nonparam_lib.course import site as course_site
from nonparam_lib.course import student_copy
from nonparam_lib.homework.marking.gradebook import mark_folder

LESSON, HOMEWORK = "03-signed-ranks.ipynb", "homework/1-signs.ipynb"


def run_all(python, path):
    """Returns the cells, with their new outputs."""
    call(python, "-m", "nbconvert", "--execute", "--inplace", "--allow-errors", path, cwd=path.parent)
    return json.loads(path.read_bytes())["cells"]


def errors(cells):
    return [output["evalue"] for cell in cells for output in cell.get("outputs", []) if "evalue" in output]


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder, source = tmp_path_factory.mktemp("www"), tmp_path_factory.mktemp("source")
    (source / "homework").mkdir()
    for name in (LESSON, HOMEWORK):
        shutil.copy(student_copy.source() / name, source / name)
    with served(folder) as root:
        course_site.export(folder / "stat 210", source, url=f"{root}/stat 210")
        yield f"{root}/stat%20210/"


def download(address, name, folder):
    folder.mkdir(exist_ok=True)
    (folder / Path(name).name).write_bytes(DIRECT.open(f"{address}downloads/{name}").read())
    return folder / Path(name).name


def first_cell(path):
    return "".join(json.loads(path.read_bytes())["cells"][0]["source"])


def test_on_a_hub_a_first_install_into_the_users_own_folder_needs_no_restart(address, tmp_path, monkeypatch):
    python = environment(tmp_path / "hub", "pip", options=["--system-site-packages"])
    for name, value in {"PYTHONUSERBASE": str(tmp_path / "student"), "PIP_USER": "1", "PIP_NO_DEPS": "1"}.items():
        monkeypatch.setenv(name, value)
    code = first_cell(download(address, LESSON, tmp_path)) + "\nprint(importlib.util.find_spec('nonparam_lib').origin)"
    assert str(tmp_path / "student") in call(python, "-c", code, cwd=tmp_path)


def test_a_lesson_installs_the_library_and_a_homework_is_done_and_marked(address, tmp_path):
    python = environment(tmp_path / "colab", "pip", "-r", Path(__file__).with_name("colab.txt"))
    colabs_own = versions(python)
    lesson = download(address, LESSON, tmp_path / "content")

    with pytest.raises(AssertionError, match=r"(?s)RuntimeError: The library could not be installed.*404"):
        call(python, "-c", first_cell(lesson).replace("/downloads/", "/elsewhere/"), cwd=tmp_path)

    cells = run_all(python, lesson)
    assert errors(cells) == [] and "Installed." in str(cells[0]["outputs"])
    assert all(sign in str(cells) for sign in ("W = 32, p = 0.0547", "<math", "widget-view"))
    assert colabs_own.items() < versions(python).items()

    homework = download(address, HOMEWORK, tmp_path / "handed in")
    notebook, answers = json.loads(homework.read_bytes()), right_answers("signs", "s1", "demo")
    for cell in notebook["cells"]:
        text = "".join(cell["source"])
        if text.startswith(("%%homework", "%%answer")):
            cell["source"] = text + (" s1" if text.startswith("%%homework") else answers[text.split()[1]])
    homework.write_text(json.dumps(notebook))
    cells = run_all(python, homework)
    assert errors(cells) == [] and cells[0]["outputs"] == [] and "Right." in str(cells)
    record = mark_folder(homework.parent)[0]
    assert (record.id, record.mark, record.status) == ("s1", 10, "ok")
