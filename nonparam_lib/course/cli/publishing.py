"""The commands that hand the workbook out: as a copy to work in, or as a site."""

import sys
import warnings
from pathlib import Path

import click

from .. import student_copy
from .paths import EXISTING_FOLDER, FOLDER, expanded


@click.command(context_settings={"ignore_unknown_options": True})
@click.option("--copy-only", is_flag=True, help="Copy the workbook, but do not open it.")
@click.option("--show-log", is_flag=True, help="Print JupyterLab's log here instead of keeping it in a file.")
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[FOLDER] [JUPYTER OPTIONS]")
def lab(arguments: tuple[str, ...], copy_only: bool, show_log: bool) -> None:
    """Copy the workbook to FOLDER (default: my-workbook) and open it in JupyterLab.

    Nothing that you wrote is ever overwritten. Options such as --no-browser or --port=8890 go to JupyterLab.
    """
    has_folder = bool(arguments) and not arguments[0].startswith("-")
    folder = Path(expanded(arguments[0]) if has_folder else "my-workbook").expanduser()
    delivery = student_copy.update(folder)
    if delivery.replaced:
        click.echo(f"Notebooks that you had not edited were brought up to date: {len(delivery.replaced)}.")
    for newer in delivery.beside:
        click.echo(f"A newer version of a notebook was put beside yours: {newer}")
    click.echo(f"Your workbook is in {folder.resolve()}")
    if not copy_only:
        sys.exit(student_copy.open_lab(folder, arguments[has_folder:], show_log))


@click.command()
@click.argument("folder", type=FOLDER, default="site")
@click.option("--source", type=EXISTING_FOLDER, help="Export your own edited, executed lessons from this folder.")
@click.option("--url", metavar="ADDRESS", help="Where the site will be. Its notebooks then install the library.")
def export(folder: Path, source: Path | None, url: str | None) -> None:
    """Write a course site to FOLDER (default: site): the lessons as pages, with search and downloads."""
    from .. import site

    with warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always", UserWarning)
        pages = site.export(folder, source, url)
    for remark in remarks:
        click.echo(remark.message, err=True)
    click.echo(f"Wrote {len(pages)} pages. Start at {pages[0]}")


COMMANDS = [lab, export]
