"""What earlier releases offered. Add to the files that list it, but never regenerate them.

first_release/interface.json was written by 969a558. cases/released-names.txt lists the modules of 624a84a, each with
its functions, classes and constants, apart from some inner helpers that are gone.
"""

import inspect
import json
import pickle
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

import nonparam_lib as npl
from nonparam_lib.course.cli import main

RELEASED = json.loads((Path(__file__).parent / "first_release/interface.json").read_text(encoding="utf-8"))
X, Y = [1, 4, 4, 7, 9, 12, 15, 2], [3, 4, 8, 8, 20, 11, 30, 17]


@pytest.mark.parametrize("module", RELEASED["modules"])
def test_names_and_parameters(module):
    """In the file, a parameter that ends with = is keyword-only."""
    for name, parameters in RELEASED["modules"][module].items():
        found = reduce(getattr, name.split("."), import_module(module))
        if parameters is not None:
            positional = [word for word in parameters if word.isidentifier()]
            keywords = [word[:-1] for word in parameters if word.endswith("=")]
            signature = inspect.signature(found)
            assert list(signature.parameters)[: len(positional)] == positional, name
            signature.bind(*positional, **dict.fromkeys(keywords))


@pytest.mark.parametrize("name", RELEASED["defaults"])
def test_defaults(name):
    parameters = inspect.signature(getattr(npl, name)).parameters
    assert {key: repr(parameters[key].default) for key in RELEASED["defaults"][name]} == RELEASED["defaults"][name]


@pytest.mark.parametrize("name", RELEASED["quantities"])
def test_quantities(name):
    samples = [X] if name == "runs_test" else [X, Y]
    for method, keys in RELEASED["quantities"][name].items():
        assert set(keys) <= set(getattr(npl, name)(*samples, method=method).quantities), method


@pytest.mark.parametrize("words", RELEASED["flags"])
def test_flags(words):
    command = reduce(lambda group, word: group.commands[word], words.split(), main)
    assert set(RELEASED["flags"][words]) <= {flag for p in command.params for flag in p.opts + p.secondary_opts}


@pytest.mark.parametrize(
    "code",
    [
        "import nonparam_lib.errors; assert nonparam_lib.errors.InputError is nonparam_lib.InputError",
        "import nonparam_lib as npl; assert npl.result.Result is npl.Result and npl.ranks.rank is npl.rank",
        "import nonparam_lib as npl; assert npl.methods.inference.Inference",
        "import nonparam_lib as npl; assert npl.nulls.pairings.Pairings is npl.nulls.spearman.Spearman",
        "from nonparam_lib.nulls.fallbacks.choice import *; assert SEED == 0",
        "from nonparam_lib.core.errors import Caveat; assert Caveat('note', 'clause').clause == 'clause'",
        "from nonparam_lib import workbook; assert workbook.notebooks()",
        "from nonparam_lib.cli import main; main(['--help'])",
        "from traitlets import import_item; assert callable(import_item('nonparam_lib.stills.before_saving'))",
    ],
)
def test_old_paths_in_a_new_process(code):
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)


def test_every_released_module_imports_with_its_names():
    def public_functions():
        packages = npl, npl.explore, npl.plots, npl.homework, npl.analysis, npl.simulation, npl.catalogue
        return [getattr(package, name) for package in packages for name in package.__all__]

    before = public_functions()
    for line in (Path(__file__).parent / "cases/released-names.txt").read_text(encoding="utf-8").splitlines():
        path, *names = line.split()
        module = import_module(f"nonparam_lib.{path}")
        assert [name for name in names if not hasattr(module, name)] == [], path
    # Python sets an imported module on its package, where it could hide a function of the same name.
    assert public_functions() == before


def test_a_pickle_that_names_an_old_path_opens():
    assert pickle.loads(b"cnonparam_lib.errors\nInputError\n.") is npl.InputError


def test_a_path_that_never_was_is_not_invented():
    with pytest.raises(ModuleNotFoundError):
        import_module("nonparam_lib.methods.errors")
