"""Start a kernel as JupyterLab would, and load the library in it. start.py runs this after installing."""

import os
import re
import sys
import warnings

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from .lab import jupyter_settings

FIRST_CELL = "from nonparam_lib import datasets, explore, homework, plots"


def problem() -> str:
    """What went wrong in the kernel, or nothing."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(FIRST_CELL)])
    try:
        with warnings.catch_warnings():
            # On Windows pyzmq warns of this, and then works round it.
            warnings.filterwarnings("ignore", "Proactor event loop does not implement add_reader", RuntimeWarning)
            # A virus scanner can make the first start take minutes.
            NotebookClient(notebook, kernel_name="python3", startup_timeout=600).execute()
    except CellExecutionError as error:
        return re.sub(r"\x1b\[[\d;]*m", "", f"{error.ename}: {error.evalue}")
    return ""


if __name__ == "__main__":
    os.environ |= jupyter_settings()
    sys.exit(problem() or 0)
