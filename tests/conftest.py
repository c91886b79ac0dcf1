import os

import numpy as np
import pytest

# Whether a progress bar appears depends on the clock, so it must stay out of compared outputs.
os.environ["TQDM_DISABLE"] = "1"


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the slow tests, the notebooks and the browser")
    parser.addoption("--all", action="store_true", help="also run the slow tests, and those that download packages")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """A file or folder that is named runs whole, unless --quick is given."""
    were_named = config.args_source is pytest.Config.ArgsSource.ARGS
    for item in items:
        if item.path.parent.name == "installs":
            item.add_marker(pytest.mark.slow)

    def is_wanted(item):
        is_slow = item.get_closest_marker("slow") is not None
        if config.getoption("quick"):
            needs_jupyter = item.path.suffix == ".ipynb" or "browser" in getattr(item, "fixturenames", ())
            return not (is_slow or needs_jupyter)
        return not is_slow or were_named or config.getoption("all")

    config.hook.pytest_deselected(items=[item for item in items if not is_wanted(item)])
    items[:] = filter(is_wanted, items)


@pytest.fixture
def rng():
    return np.random.default_rng(20)


@pytest.fixture(scope="module")
def browser():
    from jupyter_lab import chromium, find_browser

    if not find_browser():
        reason = "BROWSER TESTS NOT RUN: no Chromium or Chrome was found. Install one, or set NONPARAM_BROWSER."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with chromium() as started:
        yield started
