"""What Windows does differently, imitated. Windows itself is not run."""

import os
import runpy
import sys
import tomllib
import warnings
from pathlib import Path
from pkgutil import resolve_name
from types import SimpleNamespace

import click
import pytest

from nonparam_lib.course import kernel_check
from nonparam_lib.course.cli import paths

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
# start.py uses the second.
STARTS = {
    "nonparam": lambda: resolve_name(PROJECT["scripts"]["nonparam"])(),
    "python -m": lambda: runpy.run_module("nonparam_lib", run_name="__main__"),
}


@pytest.fixture
def windows(monkeypatch, tmp_path):
    monkeypatch.setattr(click.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(paths, "_SHELL_EXPANDS", False)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("start", STARTS)
def test_a_star_is_a_missing_value_and_not_a_wildcard(windows, start, monkeypatch, capsys):
    Path("pairs.csv").write_text("a,b\n5,1\n7,2\n*,4\n9,3\n")
    words = ["run", "sign_test", "pairs.csv", "--missing-values", "*", "--missing", "drop", "--format", "sentence"]
    monkeypatch.setattr(sys, "argv", ["nonparam", *words])
    with pytest.raises(SystemExit) as stop:
        STARTS[start]()
    # Three signs one way: 2/8.
    assert stop.value.code == 0 and "S = 3, p = 0.2500" in capsys.readouterr().out


def test_a_path_is_still_expanded(windows, tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    for name in ("week 1", "week [1]", "week 2"):
        Path(name).mkdir()
    typed = {"~/site": tmp_path / "site", "w*2": "week 2", "week [1]": "week [1]", "week*": "week*"}
    assert [paths.FOLDER(text) for text in typed] == list(map(Path, typed.values()))


def test_the_kernel_check_passes_over_pyzmqs_warning_and_no_other(monkeypatch):
    def warns(text):
        monkeypatch.setattr(kernel_check.NotebookClient, "execute", lambda _: warnings.warn(text, RuntimeWarning, 1))

    with warnings.catch_warnings(action="error"):
        warns("Proactor event loop does not implement add_reader family of methods required for zmq.")
        assert kernel_check.problem() == ""
        warns("Something else")
        with pytest.raises(RuntimeWarning):
            kernel_check.problem()
