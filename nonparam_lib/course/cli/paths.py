"""The kinds of path that the commands take."""

import glob
import os
from pathlib import Path
from typing import Any

import click

_SHELL_EXPANDS = os.name != "nt"


def expanded(text: str) -> str:
    """Do for a path what Windows' shells leave undone: ~, %VARIABLES%, and a wildcard that matches one file."""
    if _SHELL_EXPANDS:
        return text
    text = os.path.expandvars(os.path.expanduser(text))
    matches = [] if os.path.exists(text) else glob.glob(text)
    return matches[0] if len(matches) == 1 else text


class ExpandedPath(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return super().convert(expanded(os.fspath(value)), param, ctx)


FOLDER = ExpandedPath(file_okay=False, path_type=Path)
EXISTING_FOLDER = ExpandedPath(exists=True, file_okay=False, path_type=Path)
NEW_FILE = ExpandedPath(dir_okay=False, path_type=Path)
