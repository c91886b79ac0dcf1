"""The reference page is what the docstrings make, and the shared options are written into those."""

import doctest
import inspect
import re
import runpy
import subprocess
import sys
from pathlib import Path
from typing import Literal

import pytest

import nonparam_lib as npl
from nonparam_lib.core.docstrings import SHARED, described_parameters, documented, sections
from nonparam_lib.core.options import Missing

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/reference.md").read_text(encoding="utf-8")


def test_the_page_is_in_step_with_the_docstrings():
    is_in_step = runpy.run_path(str(ROOT / "tools/reference.py"))["page"]() == PAGE
    assert is_in_step, "run python start.py refresh"


def test_the_worked_example_at_its_head_runs():
    code = "\n".join(re.findall(r"```pycon\n(.*?)```", PAGE.partition("## Methods")[0], re.DOTALL))
    example = doctest.DocTestParser().get_doctest(code, {}, "reference.md", None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried >= 5 and not failed


def test_it_has_every_public_name_and_each_shared_option_once():
    assert [name for name in npl.__all__ if f"\n### {name}\n" not in PAGE] == []
    assert [name for name, text in SHARED.items() if PAGE.count(" ".join(text.split()).replace("``", "`")) != 1] == []


def test_shared_options_are_added_in_the_order_of_the_signature():
    def toy(x, y, *rest, method: Literal["auto", "t"] = "auto", own=1, seed: int | None = None, missing: Missing):
        """Do it.

        Parameters
        ----------
        x, y : array_like
            The data.
        seed : int
            Its own words.
        *rest : array_like
            More data.
        own : int
            One sentence, with 0.5
            in it. Another.

        Returns
        -------
        Nothing
        """

    signature = inspect.signature(toy)
    assert documented(toy) is toy and inspect.signature(toy) == signature
    described = described_parameters(toy)
    assert list(described) == ["x", "y", "rest", "method", "own", "seed", "missing"]
    assert described["method"] == ('method : {"auto", "t"}, default "auto"', SHARED["method"])
    assert described["missing"].heading == 'missing : {"raise", "drop"}'
    assert described["seed"].text == "Its own words."
    assert described["own"].first_sentence == "One sentence, with 0.5 in it."
    assert list(sections(toy.__doc__)) == ["", "Parameters", "Returns"]
    once = toy.__doc__
    assert documented(toy).__doc__ == once


def test_a_docstring_without_parameters_gains_the_section():
    def toy(paired=False):
        """Do it."""

    assert documented(toy).__doc__.startswith("Do it.\n\nParameters\n----------\npaired : default False\n    Whether")


@pytest.mark.slow
def test_the_library_and_its_options_work_without_docstrings():
    code = "import nonparam_lib as n; n.catalogue.every_option(); print(n.sign_test([1, 2, 3]).pvalue)"
    assert subprocess.run([sys.executable, "-OO", "-c", code], capture_output=True, text=True).stdout == "0.25\n"
