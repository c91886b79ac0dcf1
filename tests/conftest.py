import gc
import os
import sys
from pathlib import Path

import pytest

# Whether a progress bar appears depends on the clock, so it must stay out of compared outputs.
os.environ["TQDM_DISABLE"] = "1"
# The tests already fill the cores. This must come before NumPy is loaded.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Without saved bytecode, every kernel and subprocess would compile the whole library again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

ROOT = Path(__file__).parent.parent
# These start Jupyter, or draw many pictures.
NOT_QUICK = [
    "notebooks",
    "tests/browser",
    "tests/course",
    "tests/explore",
    "tests/homework",
    "tests/installs",
    "tests/test_docstrings.py",
    "tests/test_notebooks.py",
]


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="only the library's own tests, without the slow ones")
    parser.addoption("--all", action="store_true", help="also the slow tests, and those that download packages")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """A file or folder that is named runs whole, or with --quick, without its slow tests."""
    were_named, is_quick = config.args_source is pytest.Config.ArgsSource.ARGS, config.getoption("quick")
    wants_slow = config.getoption("all") or (were_named and not is_quick)
    left_out = {ROOT / path for path in NOT_QUICK} if is_quick and not were_named else set()
    kept, deselected = [], []
    for item in items:
        if item.path.parent.name == "installs":
            item.add_marker(pytest.mark.slow)
        is_too_slow = item.get_closest_marker("slow") and not wants_slow
        is_left_out = left_out & {item.path, *item.path.parents}
        (deselected if is_too_slow or is_left_out else kept).append(item)
    config.hook.pytest_deselected(items=deselected)
    items[:] = kept
    # The collected tests live to the end, so the garbage collector need not look at them again.
    gc.freeze()


@pytest.fixture
def rng():
    import numpy as np

    return np.random.default_rng(20)


@pytest.fixture(scope="module")
def browser():
    from jupyter_lab import chromium, find_browser

    if not find_browser():
        reason = "BROWSER TESTS NOT RUN: no Chromium or Chrome was found. Install one, or set NONPARAM_BROWSER."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with chromium() as started:
        yield started
