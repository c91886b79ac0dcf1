"""`nonparam run`: a test on a file."""

import re
import shlex
import sys
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import click

from ...catalogue import METHODS, Option, every_option
from ...core.errors import InputError
from ...core.files import write_new
from ...core.messages import Remedy, message_of, render
from ...reading import read_table
from ...reading.notes import notes_of
from ...reading.settings import CHOICES, NAMES
from .paths import NEW_FILE, expanded

READING = ("sheet", "encoding", *(name for name in NAMES if name != "strict"))
ROLES = ("group", "levels", "counts", "counts_of", "pair_by", "out_of", "strata", "status", "event", "success", "as_is")
# Keeps a method's option apart from one of ours with the same name.
_OWN = "method_option_"
_METAVARS = {"whole": "INTEGER", "number": "NUMBER"}


@click.command("run")
@click.argument("test")
@click.argument("file", type=expanded)
@click.option("-x", "--x", "x", help="The first sample's column.")
@click.option("-y", "--y", "y", help="The second sample's column.")
@click.option("-c", "--column", "--value", "columns", multiple=True, help="A column; repeat for several.")
@click.option("--group", help="The column of group labels, in a long table.")
@click.option(
    "--level", "levels", multiple=True, help="A group to compare; repeat, x first or in the order of a trend."
)
@click.option("--pair-by", help="The column that says which rows of a long table are a pair, or a block.")
@click.option("--counts", help="The column that says how many units each row stands for.")
@click.option("--counts-of", help="The column of values, in a table whose other columns hold counts.")
@click.option("--out-of", help="The column of totals, beside a column of successes.")
@click.option("--strata", help="The column that says which stratum each row is in.")
@click.option("--status", help="The column that says whether each time ended in the event, or was censored.")
@click.option("--event", help="The value in the status column which means that the event was seen.")
@click.option("--success", help="The outcome that counts as a success.")
@click.option("--as-is", is_flag=True, default=None, help="Take the columns as they stand: raise no suspicion.")
@click.option("--sheet", help="A workbook's sheet, by name or number.")
@click.option("--encoding")
@click.option("--delimiter", help="One character, or tab.")
@click.option("--decimal", type=click.Choice([".", ","]))
@click.option("--header", type=int, help="The row with the column names, or 0 for none.")
@click.option("--skip-rows", type=int, multiple=True, help="A row to leave out; repeat for several.")
@click.option("--keep-rows", type=int, multiple=True, help="A row that is data, though it looks like a summary.")
@click.option("--missing-values", multiple=True, help="A spelling of missing; repeat for several.")
@click.option("--text-columns", multiple=True, help="A column to keep as text; repeat for several.")
@click.option("--fill-down", multiple=True, help="A column whose labels hold for the empty cells under them.")
@click.option("--order", multiple=True, help='Ratings, lowest first: "poor,fair,good", or repeat for each.')
@click.option("--times", type=click.Choice(CHOICES["times"]), help="How to read 18:45, 0910 or 9.10.")
@click.option("--dates", type=click.Choice(CHOICES["dates"]), help="Whether the day or the month comes first.")
@click.option("--groups-in-rows/--groups-in-columns", default=None, help="Which way the samples run.")
@click.option("--replicates", type=click.Choice(CHOICES["replicates"]), help="For several columns under one heading.")
@click.option("--format", "form", type=click.Choice(["text", "sentence", "markdown", "latex"]), default="text")
@click.option("--report", type=NEW_FILE, help="Also write a self-contained HTML report.")
def _run(test: str, file: str, form: str, report: Path | None, **given: Any) -> None:
    """Run TEST on the table in FILE (CSV, text, .xlsx, .ods or .xls; - for standard input), and show the working."""
    from ...analysis import Analysis, reading_call

    flags = _by_name(click.get_current_context().command)
    in_flags = partial(render, write=partial(_as_flags, flags))
    columns, roles, reading, options = _sorted_out(given)
    try:
        table = read_table(sys.stdin.buffer if file == "-" else file, strict=False, **reading)
        analysis = Analysis(table, test.replace("-", "_"), columns, options=options, voice=in_flags, **roles)
    except InputError as error:
        _tell(map(in_flags, notes_of(error)))
        raise InputError(in_flags(message_of(error))) from None
    click.echo(analysis.written(form))
    _tell([*analysis.remarks, *(analysis.spoken.notes if form == "sentence" else ())])
    if report:
        call = reading_call("read_table", repr(file), reading, table)
        click.echo(f"Report: {write_new(report, analysis.report(call).encode())}", err=True)


def run_command() -> click.Command:
    """With a flag for each option of each method in the catalogue."""
    taken = {flag for parameter in _run.params for flag in parameter.opts} | {"--help"}
    flags = [_flag(name, uses, taken) for name, uses in every_option().items()]
    place = [parameter.name for parameter in _run.params].index(READING[0])
    parameters = [*_run.params[:place], *flags, *_run.params[place:]]
    epilog = f"TEST is one of: {', '.join(METHODS)}."
    return click.Command("run", callback=_run.callback, params=parameters, help=_run.help, epilog=epilog)


def _flag(name: str, uses: Mapping[str, Option], taken: set[str]) -> click.Option:
    """`uses` has the option in each method that takes it. Where its flag is taken, it is --test-flag."""
    option, word = next(iter(uses.values())), name.replace("_", "-")
    word = f"test-{word}" if f"--{word}" in taken else word
    about = f"{option.about} For {', '.join(uses)}." if len(uses) <= 5 else option.about
    if option.kind == "switch":
        flag = f"--{word}/--no-{word}" if any(use.default for use in uses.values()) else f"--{word}"
        return click.Option([flag, _OWN + name], is_flag=True, default=None, help=about)
    choices = "|".join(dict.fromkeys(choice for use in uses.values() for choice in use.choices))
    metavar = f"[{choices}]" if choices else _METAVARS.get(option.kind)
    return click.Option([f"--{word}", _OWN + name], metavar=metavar, help=about)


def _by_name(command: click.Command) -> dict[str, click.Option]:
    options = [option for option in command.params if isinstance(option, click.Option)]
    return {str(option.name).removeprefix(_OWN): option for option in options}


def _sorted_out(given: dict[str, Any]) -> tuple[list[str], dict[str, Any], dict[str, Any], dict[str, Any]]:
    """The columns, the parts that other columns play, the options for reading, and those for the method."""
    options = {name: value for name, value in given.items() if value not in (None, ())}
    columns = [options.pop(name) for name in "xy" if name in options] + list(options.pop("columns", ()))
    roles, reading = ({name: options.pop(name) for name in names if name in options} for names in (ROLES, READING))
    reading |= {"header": False} if reading.get("header") == 0 else {}
    reading |= {"delimiter": "\t"} if reading.get("delimiter") in ("tab", "\\t") else {}
    return columns, roles, reading, {name.removeprefix(_OWN): value for name, value in options.items()}


def _tell(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo(f"Note: {note}", err=True)


def _as_flags(options: Mapping[str, click.Option], remedy: Remedy) -> str:
    """The remedy as it would be typed. One that has no flags is for Python alone, and stays as it is."""
    if not remedy.options or not remedy.options.keys() <= options.keys():
        return str(remedy)
    words: list[str] = []
    is_long = "group" in remedy.options or "counts" in remedy.options
    for name, value in remedy.options.items():
        option = options[name]
        if getattr(option, "is_flag", False):
            words += option.opts[-1:] if value else option.secondary_opts or [f"no {option.opts[-1]}"]
            continue
        flag = ("--value" if is_long else "--column") if name == "columns" else option.opts[-1]
        values = value if isinstance(value, list) else [value]
        if name == "order" and not re.search("[,;|<]", "".join(values)):
            values = [",".join(values)]
        words += [f"{flag} {_shell_word(each)}" for each in values]
    return " ".join(words)


def _shell_word(value: Any) -> str:
    """In double quotes where they will do, since Windows takes no others."""
    if value is None or value == "\t":
        return "none" if value is None else "tab"
    text = str(int(value) if isinstance(value, bool) else value)
    if re.fullmatch(r"[\w+-][\w.:/+-]*", text):
        return text
    return shlex.quote(text) if re.search(r'[$`"\\!]', text) else f'"{text}"'


run = run_command()
COMMANDS = [run]
