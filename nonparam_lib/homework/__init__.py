"""Homework: a problem of one's own for each ID, checked a step at a time, and marked from the saved notebook."""

from typing import Any

from .assignment import SETS, Assignment
from .notebook.practice import practice

__all__ = ["SETS", "Assignment", "practice"]


def load_ipython_extension(shell: Any) -> None:
    from .notebook.magics import HomeworkMagics

    shell.register_magics(HomeworkMagics)
