"""Homework: a problem of one's own for each ID, checked a step at a time, and marked from the saved notebook."""

from typing import Any

from .assignment import Assignment
from .notebook.practice import practice
from .problems import SETS

__all__ = ["SETS", "Assignment", "practice"]


def load_ipython_extension(shell: Any) -> None:
    """What `%load_ext nonparam_lib.homework` calls, to add the notebook's commands."""
    from .notebook.magics import HomeworkMagics

    shell.register_magics(HomeworkMagics)
