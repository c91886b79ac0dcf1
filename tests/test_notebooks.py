"""What nbval does not check: that it can fail, that refreshing is stable, and the prose's code and links."""

import contextlib
import io
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import nonparam_lib
from nonparam_lib import catalogue
from nonparam_lib.course import student_copy
from nonparam_lib.homework import SETS, Assignment

ROOT = Path(__file__).parent.parent
NOTEBOOKS = student_copy.notebooks()
LESSONS = [path for path in NOTEBOOKS if re.match(r"\d\d-", path.name) and path.parent.name != "homework"]


def cells(path, kind):
    return [cell for cell in json.loads(path.read_text(encoding="utf-8"))["cells"] if cell["cell_type"] == kind]


def texts(path, kind):
    return ["".join(cell["source"]) for cell in cells(path, kind)]


@pytest.mark.slow
def test_a_wrong_statistic_fails_nbval_and_cannot_be_refreshed_in(tmp_path):
    library = shutil.copytree(Path(nonparam_lib.__file__).parent, tmp_path / "nonparam_lib")
    recipe = library / "methods/signed_rank.py"
    right = recipe.read_text(encoding="utf-8")
    recipe.write_text(right.replace("ranks[d > 0].sum()", "ranks[d > 0].sum() - 1"), encoding="utf-8")
    assert recipe.read_text(encoding="utf-8") != right
    lesson = Path(shutil.copy(ROOT / "notebooks/03-signed-ranks.ipynb", tmp_path))
    stored = lesson.read_bytes()
    options = {
        "env": os.environ | {"PYTHONPATH": str(tmp_path)},
        "capture_output": True,
        "text": True,
        "errors": "replace",
    }
    nbval = subprocess.run([sys.executable, "-m", "pytest", "-c", "pyproject.toml", lesson], cwd=ROOT, **options)
    assert nbval.returncode == 1 and "Cell outputs differ" in nbval.stdout
    refresh = subprocess.run([sys.executable, ROOT / "tools/refresh.py", lesson], **options)
    assert refresh.returncode == 1 and "NAG g08agc gives 32, but we get 31" in refresh.stderr
    assert lesson.read_bytes() == stored


@pytest.mark.slow
def test_a_refresh_with_nothing_changed_changes_nothing(tmp_path):
    lesson = Path(shutil.copy(ROOT / "notebooks/02-sign-test.ipynb", tmp_path))
    versions = [lesson.read_text(encoding="utf-8")]
    for _ in range(2):
        subprocess.run([sys.executable, ROOT / "tools/refresh.py", lesson], check=True)
        versions.append(lesson.read_text(encoding="utf-8"))
    # The first may differ in its pixels, if it was stored with another Matplotlib.
    assert versions[1] == versions[2]
    assert len({re.sub(r"base64,[\w+/=]+", "", version) for version in versions}) == 1


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_stored_executed_with_stills_and_live_links(path):
    stored = path.read_text(encoding="utf-8")
    assert not re.search("widget-view|widget-state|NBVAL|nbval|stderr|Traceback", stored)
    assert all(cell["execution_count"] for cell in cells(path, "code"))
    assert stored.count("<img ") == len(re.findall(r'<img alt=\\"[^\\]', stored))
    for target in re.findall(r"\]\(([^)]+)\)", "\n".join(texts(path, "markdown"))):
        assert (path.parent / target).is_file(), target


def test_the_map_and_the_chooser_list_what_exists():
    start = "\n".join(texts(LESSONS[0], "markdown"))
    assert all(f"]({path.name})" in start for path in NOTEBOOKS[1:] if path.parent.name != "homework")
    assert {method.lesson for method in catalogue.METHODS.values() if method.lesson} <= {path.stem for path in LESSONS}


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_solutions_print_what_they_say(path):
    """In a solution, `# → a, then b` gives the lines that the code prints."""
    solutions = re.findall(r"```python\n(.*?)```", "\n".join(texts(path, "markdown")), re.DOTALL)
    assert solutions
    names = {}
    for code in texts(path, "code"):
        # Explorers and pictures are the slow part, and define nothing that a solution needs.
        exec(re.sub(r"(?ms)^(explore|plots)\..*", "", code), names)
    for code in solutions:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(code, names)
        claimed = [line for claim in re.findall(r"# → (.*)", code) for line in claim.split(", then ")]
        assert printed.getvalue().splitlines() == claimed


@pytest.mark.parametrize("name", SETS)
def test_homework_notebooks_ask_the_questions_that_are_marked(name):
    path = next(student_copy.source().glob(f"homework/*[0-9]-{name}.ipynb"))
    parts, prose = Assignment(name, "any", "one").parts, "\n".join(texts(path, "markdown")).replace("\\*", "*")
    assert [code.split()[1] for code in texts(path, "code") if code.startswith("%%answer")] == list(parts)
    typeset = {label: re.sub(r"\b[A-Za-z]_[A-Z]\b", r"$\g<0>$", part.question) for label, part in parts.items()}
    assert all(f"**{label}.** {question}" in prose for label, question in typeset.items())
