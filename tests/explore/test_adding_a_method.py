"""A method's function and its catalogue entry are all that the command line, the report and the widgets need."""

import os
import shutil
import subprocess
import sys
from dataclasses import replace
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Literal

import pytest
from bs4 import BeautifulSoup
from click.testing import CliRunner
from scipy import stats

import nonparam_lib as npl
from nonparam_lib import catalogue, explore
from nonparam_lib.analysis import Analysis
from nonparam_lib.course.cli.analysing import run_command

ROOT = Path(__file__).parents[2]

# A toy with options of its own, which need flags and controls.

TEXT = "a,b,c\n10,9,2\n11,12,20\n10,8,30\n"
# From 10 the distances are 0 1 0, 1 2 2 and 8 10 20. The rank sums 6.5, 14.5 and 24 give H = 6.8222 before ties.
H = (12 / 90 * (6.5**2 + 14.5**2 + 24**2) / 3 - 30) / (1 - 18 / 720)


def toy_spread(*groups, centre: float, order: int = 1, side: Literal["both", "above"] = "both", flip: bool = False):
    """Kruskal-Wallis on the distances from a centre. `order` clashes with a reading option.

    Parameters
    ----------
    side : {"both", "above"}, default "both"
        Which distances count. This sentence is not for the flag.
    """
    fold = abs if side == "both" else lambda distance: max(distance, 0)
    distances = {name: [fold(v - centre) ** order * (-1) ** flip for v in values] for name, values in groups[0].items()}
    return replace(npl.kruskal_wallis(distances), title=f"Toy test of order {order}, {side}, {flip}")


@pytest.fixture
def spread_registered(monkeypatch):
    entry = catalogue.Method(
        toy_spread, "Toy test", "several", "07-spread", "It is a toy.", "Nothing.", [("several", "spread")]
    )
    monkeypatch.setitem(catalogue.METHODS, entry.name, entry)


def test_the_command_line_has_its_flags(spread_registered):
    def output(*words):
        return CliRunner().invoke(run_command(), words, input=TEXT)

    shown = " ".join(output("toy_spread", "--help").output.split())
    assert "--side [both|above] Which distances count. The default is both." in shown
    assert "Set --centre 1" in str(output("toy_spread", "-").exception)
    text = output("toy-spread", "-", "--centre", "10", "--test-order", "2", "--flip").output
    assert "Toy test of order 2, both, True" in text and f"H = {H:.4f}" in text


def test_the_report_has_its_reason_picture_and_code(spread_registered):
    analysis = Analysis(npl.parse_table(TEXT), "toy_spread", options={"centre": 10})
    page = BeautifulSoup(analysis.report(f"parse_table({TEXT!r})"), "html.parser")
    assert "It is a toy." in page.get_text() and page.img["alt"].startswith("Dot plot")
    *setup, call = page.pre.get_text().splitlines()
    names = {}
    exec("\n".join(setup), names)
    assert eval(call, names).statistic == pytest.approx(H)


def test_the_chooser_leads_to_it(spread_registered):
    chooser = explore.which_test()
    chooser.set(design="several", question="spread")
    assert chooser.view.headline == "Toy test"


def test_the_workbench_has_its_controls(spread_registered):
    bench = explore.own_data()
    bench.source.paste.value = TEXT
    bench.design["design"].value = "several"
    bench.design["question"].value = "spread"
    assert "Set “centre” to 1" in bench.parts["problem"].value
    bench.choices["centre"].value = "10"
    assert bench.analysis.answer.statistic == pytest.approx(H)
    bench.choices["side"].value = "above"
    assert "Toy test of order 1, above, False" in bench.parts["answer"].value


# The example in the manual.

EXAMPLE = ROOT / "tests/cases/cox_stuart.py"
ENTRY = """\
Method(
    cox_stuart, "Cox-Stuart test", "sequence", "",
    "It asks whether later values beat earlier ones, and can be done by eye.",
    "The values are independent. A rise and then a fall will be missed.",
    also_answers=[("sequence", "drift")],
),
"""
# The middle value has no partner. Five of the six pairs rise, and 7 of the 64 patterns of signs have as many.
LEVELS = [3, 5, 4, 9, 6, 7, 1, 8, 10, 12, 2, 11, 13]
S, P = 5, 2 * 7 / 64
FILE = "level\n" + "".join(f"{level}\n" for level in LEVELS)


@pytest.fixture
def cox_stuart(monkeypatch):
    spec = spec_from_file_location("nonparam_lib.methods.cox_stuart", EXAMPLE)
    module = module_from_spec(spec)
    monkeypatch.setitem(sys.modules, spec.name, module)
    spec.loader.exec_module(module)
    (entry,) = eval(ENTRY, {"Method": catalogue.Method, "cox_stuart": module.cox_stuart})
    monkeypatch.setitem(catalogue.METHODS, entry.name, entry)


def test_the_guide_shows_the_code_that_is_tested():
    guide = (ROOT / "docs/extending.md").read_text(encoding="utf-8")
    assert EXAMPLE.read_text(encoding="utf-8") in guide and ENTRY in guide


def test_the_example_is_exported_with_its_recipe_and_its_report(cox_stuart):
    result = npl.cox_stuart(LEVELS)
    assert tuple(result) == pytest.approx((S, P))
    assert result.interval[1:] == pytest.approx(stats.binomtest(S, 6).proportion_ci())
    assert "that the lake has a trend, with a rise in 5 of 6 (83%) of the untied pairs" in result.sentence("the lake")
    cell = {}
    exec(npl.recipe("cox_stuart"), cell)
    assert cell["recipe"](LEVELS) == (S, 6)


@pytest.mark.parametrize(("text", "flags"), [(FILE, []), (FILE + "NA\n", ["--missing", "drop"])])
def test_the_example_runs_from_the_command_line(cox_stuart, text, flags):
    run = CliRunner().invoke(run_command(), ["cox_stuart", "-", *flags], input=text, catch_exceptions=False)
    assert f"S = {S}, p = {P:.4f}" in run.output and "Cox-Stuart test" in run.output


def test_the_example_has_a_report(cox_stuart):
    analysis = Analysis(npl.parse_table(FILE), "cox_stuart")
    page = BeautifulSoup(analysis.report(f"parse_table({FILE!r})"), "html.parser")
    assert "A rise and then a fall" in page.get_text() and page.img["alt"]
    *setup, call = page.pre.get_text().splitlines()
    names = {}
    exec("\n".join(setup), names)
    assert tuple(eval(call, names)) == pytest.approx((S, P))


def test_the_chooser_names_the_example(cox_stuart):
    assert catalogue.METHODS["cox_stuart"] in catalogue.second_choices("sequence", "drift")


@pytest.mark.slow
def test_with_only_its_file_and_its_entry_it_passes_every_shared_check(tmp_path):
    for folder in ("nonparam_lib", "tests", "notebooks", "docs"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    shutil.copy(EXAMPLE, tmp_path / "nonparam_lib/methods")
    entries = tmp_path / "nonparam_lib/catalogue/entries.py"
    text = entries.read_text(encoding="utf-8").replace("_ALL = [\n", f"_ALL = [\n{ENTRY}")
    text = text.replace("from ..methods.", "from ..methods.cox_stuart import cox_stuart\nfrom ..methods.", 1)
    entries.write_text(text, encoding="utf-8")

    # Any file that has a test for each method must do here without an edit.
    users = [path for path in (tmp_path / "tests").rglob("test_*.py") if _tests_each_method(path)]
    command = [sys.executable, "-m", "pytest", "-v", "-k", "cox_stuart", *map(str, users)]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stdout
    for check in ("the_docstring", "increasing_transforms", "every_display_form", "bad_values"):
        assert f"test_every_method.py::test_{check}[" in run.stdout


def _tests_each_method(path):
    text = path.read_text(encoding="utf-8")
    return path.name != Path(__file__).name and any(word in text for word in ("calls import", "METHODS", "__all__"))
