"""The `nonparam` command."""

import io
import sys
from typing import Any

import click

from ...core.errors import InputError
from . import analysing, marking, publishing


class Commands(click.Group):
    def main(self, *args: Any, **kwargs: Any) -> Any:
        # On Windows click would expand even a quoted "*", as in --missing-values "*". paths.py expands the paths.
        kwargs.setdefault("windows_expand_args", False)
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        # The working has Greek letters, which a redirected Windows console would otherwise refuse.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="replace")
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(str(error)) from None
        except (PermissionError, NotADirectoryError) as error:
            raise click.ClickException(f"{error.filename}: {error.strerror}. Choose another place.") from None


@click.group(cls=Commands, commands=[*publishing.COMMANDS, *analysing.COMMANDS, *marking.COMMANDS])
def main() -> None:
    """Nonparametric statistics, step by step."""
