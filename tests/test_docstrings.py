"""Shift-Tab teaches: every public function explains its parameters, and every example runs as pasted."""

import doctest
import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

import nonparam_lib as npl

PACKAGE = Path(npl.__file__).parent
WITH_EXAMPLES = [
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(PACKAGE.rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]
PUBLIC_MODULES = (
    "",
    ".analysis",
    ".catalogue",
    ".datasets",
    ".explore",
    ".homework",
    ".plots",
    ".simulation",
    ".tables",
)


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_examples_run_in_an_empty_namespace(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    outcomes = [runner.run(example) for example in doctest.DocTestFinder().find(import_module(name), globs={})]
    assert not sum(outcome.failed for outcome in outcomes)
    assert sum(outcome.attempted for outcome in outcomes)


def section(docstring, title):
    found = re.search(rf"(?ms)^{title}\n-+\n(.*?)(?=^\w[\w ]*\n-+\n|\Z)", docstring)
    return found[1] if found else ""


def gaps_in(function):
    docstring = inspect.getdoc(function) or ""
    entries = re.findall(r"(?m)^(\S[^:\n]*)", section(docstring, "Parameters"))
    described = set(re.findall(r"\w+", " ".join(entries)))
    gaps = [name for name in inspect.signature(function).parameters if name not in described]
    return gaps + [title for title in ("Returns", "Examples") if not section(docstring, title)]


@pytest.mark.parametrize("name", PUBLIC_MODULES)
def test_public_functions_describe_each_parameter_and_show_an_example(name):
    module = import_module(f"nonparam_lib{name}")
    public = [getattr(module, member) for member in module.__all__]
    gaps = {function.__name__: gaps_in(function) for function in filter(inspect.isfunction, public)}
    assert {function: missing for function, missing in gaps.items() if missing} == {}
