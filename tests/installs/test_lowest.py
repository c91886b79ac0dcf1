"""The lowest version of each dependency that pyproject.toml allows."""

import shutil

import nbformat
import pytest
from environments import DEPENDENCIES, ROOT, call, environment, versions
from jupyter_lab import Lab, server
from packaging.requirements import Requirement
from packaging.version import Version
from untrusted import check_each_formula_is_typeset_once

from nonparam_lib.course import student_copy

FLOORS = {
    requirement.name: bound.version
    for requirement in map(Requirement, DEPENDENCIES)
    for bound in requirement.specifier
    if bound.operator == ">="
}


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    pins = [f"{name}=={floor}" for name, floor in FLOORS.items()]
    # The kernel is Colab's.
    return environment(
        tmp_path_factory.mktemp("lowest"), ROOT, *pins, "ipykernel==6.17.1", "pytest", "nbval", "openpyxl"
    )


def code(path):
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def test_every_dependency_is_at_its_floor(python):
    installed = versions(python)
    assert set(FLOORS) == {Requirement(line).name for line in DEPENDENCIES}
    assert all(Version(installed[name]) == Version(floor) for name, floor in FLOORS.items())


def test_every_lesson_and_homework_runs(python, tmp_path):
    """Outputs are not compared, but the cells that check a source's printed figures fail on a disagreement."""
    # One kernel for all, because starting one takes longer than most lessons do.
    sources = [source for path in student_copy.notebooks() for source in ["%reset -f", *code(path)]]
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "all.ipynb")
    report = call(python, "-m", "pytest", "-qx", "--nbval-lax", "--nbval-current-env", "all.ipynb", cwd=tmp_path)
    assert f"{len(cells)} passed" in report


def test_explorers_and_workbooks(python, tmp_path):
    """Only their quick tests. The lessons draw every explorer once more."""
    tests = shutil.copytree(ROOT / "tests", tmp_path / "tests")
    chosen = [tests / "explore", tests / "reading/test_workbooks.py", "-k", "not the_guide and not only_its_file"]
    assert " passed" in call(python, "-m", "pytest", "-q", "--quick", *chosen, cwd=tmp_path)


def test_an_installed_copy_exports_a_site_with_its_wheel(python, tmp_path):
    (tmp_path / "mine").mkdir()
    shutil.copy(student_copy.source() / "03-signed-ranks.ipynb", tmp_path / "mine")
    call(python, "-m", "nonparam_lib", "export", "--source", "mine", cwd=tmp_path)
    assert "<math" in (tmp_path / "site/03-signed-ranks.html").read_text(encoding="utf-8")
    assert (tmp_path / "site/pagefind/pagefind-ui.js").is_file()
    again = environment(tmp_path / "again", "--no-deps", *tmp_path.glob("site/downloads/*.whl"))
    assert (again.parent.parent / "etc/jupyter/jupyter_server_config.d/nonparam.json").is_file()
    assert len(list(again.parent.parent.rglob("*.ipynb"))) == len(student_copy.notebooks())


def test_the_oldest_jupyterlab_typesets_an_untrusted_working_and_its_old_widgets_are_explained(
    python, browser, tmp_path
):
    with server(tmp_path, python) as info:
        check_each_formula_is_typeset_once(Lab(browser, info))
    assert "upgrade ipywidgets" in (tmp_path / "server.log").read_text(encoding="utf-8")
