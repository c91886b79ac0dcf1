import pytest
from jupyter_lab import Lab, server


def pytest_itemcollected(item):
    """Each file here starts a server or builds a site, so the default run has only one of them."""
    if item.path.name != "test_one_pass.py":
        item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    with server(tmp_path_factory.mktemp("lab")) as info:
        yield Lab(browser, info)
