"""`nonparam run` and `nonparam show`: a test on a file, and a look at the file first."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click

from ...catalogue import every_option
from ...catalogue.names import method_named
from ...core.errors import InputError
from ...core.files import write_new
from ...core.messages import Remedy, message_of, render
from ...reading import DataTable, parse_table, read_table
from ...reading.cells import as_text
from ...reading.decoding import COMPOUND, ZIP, decode, file_contents, refuse_other_programs
from ...reading.notes import notes_of
from ...reading.settings import CHOICES, MOST_BYTES, MOST_ROWS, NAMES, checked
from ...reading.workbook import workbook_rows
from . import help_pages
from .flags import OWN, as_flags, by_name, method_flag, shell_word
from .help_pages import EXAMPLE, example_text
from .paths import NEW_FILE, expanded

READING = ("sheet", "encoding", *(name for name in NAMES if name != "strict"))
ROLES = (
    *("group", "levels", "counts", "counts_of", "pair_by", "out_of", "strata", "status", "event", "success"),
    *("where", "as_is"),
)
_LONGEST_NAME = 30
_LONGEST_QUOTED = 1000


def _flag(*names: str, **details: Any) -> click.Option:
    return click.Option(names, **details)


def _column_flag(*names: str, **details: Any) -> click.Option:
    return click.Option(names, metavar="COLUMN", **details)


_COLUMN_FLAGS = [
    _column_flag("-x", "--x", "x", help="The first column."),
    _column_flag("-y", "--y", "y", help="The second column."),
    _column_flag("-c", "--column", "--value", "columns", multiple=True, help="A column to test; repeat for several."),
    _column_flag("--group", help="The column of group labels, if all the values are in one column."),
    _flag(
        "--level",
        "levels",
        multiple=True,
        metavar="LABEL",
        help="A group to compare; repeat, x first or in the order of a trend.",
    ),
    _column_flag("--pair-by", help="With --group, the column that says which rows are a pair, or a block."),
    _column_flag("--counts", help="The column that says how many units each row stands for."),
    _column_flag("--counts-of", help="The column of values, in a table whose other columns hold counts."),
    _column_flag("--out-of", help="The column of totals, beside a column of successes."),
    _column_flag("--strata", help="The column that says which stratum each row is in."),
    _column_flag("--status", help="The column that says whether each time ended in the event, or was censored."),
    _flag("--event", metavar="VALUE", help="The status which means that the event was seen. It is never guessed."),
    _flag("--success", metavar="VALUE", help="The outcome that counts as a success."),
    _flag("--as-is", is_flag=True, default=None, help="Take the columns as they stand: raise no suspicion."),
]
_ROW_FLAGS = [
    _flag(
        "--where",
        metavar="COLUMN=VALUE",
        multiple=True,
        help="Keep the rows that have this value; with != leave them out. Repeat for another value or column.",
    ),
    _flag("--rows", metavar="FIRST-LAST", help="Keep these rows, such as 2-6, numbered as in the file."),
]
_READING_FLAGS = [
    _flag("--sheet", help="A workbook's sheet, by name or number."),
    _flag("--encoding", help="A text file's encoding, such as utf-8 or cp1250."),
    _flag("--delimiter", help="One character, or tab."),
    _flag("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
    _flag("--header", type=int, help="The row with the column names, or 0 for none."),
    _flag("--skip-rows", type=int, multiple=True, help="A row to leave out; repeat for several."),
    _flag("--keep-rows", type=int, multiple=True, help="A row that is data, though it looks like a summary."),
    _flag("--missing-values", multiple=True, help="A spelling of missing; repeat for several."),
    _column_flag("--text-columns", multiple=True, help="A column to keep as text; repeat for several."),
    _column_flag("--fill-down", multiple=True, help="A column whose labels hold for the empty cells under them."),
    _column_flag("--tick-boxes", multiple=True, help="A column in which an empty cell means no; repeat for several."),
    _flag("--order", multiple=True, help='Ratings, lowest first: "poor,fair,good", or repeat for each.'),
    _flag("--times", type=click.Choice(CHOICES["times"]), help="How to read 18:45, 0910 or 9.10."),
    _flag("--dates", type=click.Choice(CHOICES["dates"]), help="Whether the day or the month comes first."),
    _flag("--groups-in-rows/--groups-in-columns", default=None, help="Which way the samples run."),
    _flag("--replicates", type=click.Choice(CHOICES["replicates"]), help="For several columns under one heading."),
]
_OUTPUT_FLAGS = [
    _flag(
        "--format",
        "form",
        type=click.Choice(["text", "sentence", "markdown", "latex"]),
        default="text",
        help="The default is text. The form sentence leaves out the working.",
    ),
    _flag("--report", type=NEW_FILE, help="Also write a self-contained HTML report."),
]


class _Run(click.Command):
    """It takes every method's flags, so they may stand anywhere. Its help shows those of the test that is named."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not ctx.resilient_parsing:
            ctx.meta["test"] = self.make_parser(ctx).parse_args(args=list(args))[0].get("test")
        return super().parse_args(ctx, args)

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if isinstance(test := ctx.meta.get("test"), str):
            help_pages.describe_test(formatter, ctx, method_named(test), by_name(self))
            help_pages.name_reading_flags(formatter, _READING_FLAGS)
            return
        self.format_usage(ctx, formatter)
        self.format_help_text(ctx, formatter)
        help_pages.list_tests(formatter)


def run_command() -> click.Command:
    """With a flag for each option of each method in the catalogue."""
    ours = [*_COLUMN_FLAGS, *_ROW_FLAGS, *_READING_FLAGS, *_OUTPUT_FLAGS]
    taken = {flag for parameter in ours for flag in parameter.opts} | {"--help"}
    theirs = [method_flag(name, uses, taken) for name, uses in every_option().items()]
    arguments = [click.Argument(["test"]), click.Argument(["file"], type=expanded)]
    return _Run("run", callback=_run, params=[*arguments, *ours, *theirs], help=_run.__doc__)


def _run(test: str, file: str, form: str, report: Path | None, **given: Any) -> None:
    """Run TEST on the table in FILE, and show the working.

    FILE is CSV, text, .xlsx, .ods or .xls, or - for standard input.
    """
    from ...analysis import Analysis, reading_call

    method = method_named(test)
    columns, roles, reading, options = _sorted_out(given)
    with _errors_in_flags():
        table, function, source = _read(file, reading, _piped(file))
        analysis = Analysis(table, method.name, columns, options=options, voice=_in_flags, **roles)
    click.echo(analysis.written(form))
    _tell([*analysis.remarks, *(analysis.spoken.notes if form == "sentence" else ())])
    if report:
        call = reading_call(function, source, reading, table)
        click.echo(f"Report: {write_new(report, analysis.report(call).encode())}", err=True)


def _show(file: str, **given: Any) -> None:
    """Show each column of FILE, with its number, kind, gaps and first values, and commands that may suit it.

    The commands go by the layout alone, and each says what it assumes. In nonparam run, a column may be given by its
    name, its number, or a part of its name that only it has.
    """
    from ...analysis.rows import rows_where
    from ...preview import Preview
    from ...preview.columns import lines_text

    _, roles, reading, _ = _sorted_out(given)
    with _errors_in_flags():
        # A mistake in the options is the command's, and is not to be shown as the file's.
        checked({name: value for name, value in reading.items() if name in NAMES})
    contents = _piped(file)
    with _errors_in_flags():
        try:
            table, _, _ = _read(file, reading, contents)
        except InputError as error:
            if not any(lines := _lines_of(file if contents is None else contents, reading)):
                raise
            click.echo(f"{lines_text(lines)}\n\nIt cannot be read as a table yet. {_in_flags(message_of(error))}")
            return
        table, _ = rows_where(table, roles.get("where", ()))

    def command(suggestion: Any, analysis: Any) -> str:
        options = Remedy(**_brief(suggestion.choices, table), **reading, **roles)
        words = ["nonparam run", suggestion.test, shell_word(file), as_flags(by_name(run), options)]
        return "  " + " ".join(filter(None, words))

    click.echo(Preview(table).written(command, _in_flags))


def _lines_of(source: str | bytes, reading: dict[str, Any]) -> list[str]:
    """Those of a text file, or a sheet's rows; none if it cannot be opened."""
    try:
        data, name = file_contents(source)
        assert isinstance(data, bytes)
        refuse_other_programs(data, name)
        if data.startswith((ZIP, COMPOUND)):
            rows, _ = workbook_rows(data, reading.get("sheet"), [], skipped=range(MOST_ROWS + 1))
            return [" | ".join(map(as_text, row)) for row in rows]
        return re.split(r"\r\n?|\n", decode(data, reading.get("encoding"), []).rstrip())
    except InputError:
        return []


def _brief(choices: dict[str, Any], table: DataTable) -> dict[str, Any]:
    """A column goes by its number if its name is long, or would need other quotes in another shell."""

    def word(name: str) -> str:
        number = str(list(table).index(name) + 1)
        is_awkward = len(name) > _LONGEST_NAME or re.search(r'[$`"!%\\\n]', name)
        return number if is_awkward and table.name_of(number) == name else name

    def brief(role: str, value: Any) -> Any:
        if role == "columns":
            return list(map(word, value))
        return value if role in ("event", "missing") else word(value)

    words = {role: brief(role, value) for role, value in choices.items()}
    pair = dict(zip("xy", words.pop("columns"), strict=True)) if len(words.get("columns", ())) == 2 else {}
    return pair | words


def _in_flags(message: str) -> str:
    """With its remedies as the flags of `nonparam run`."""
    command = click.get_current_context().command
    return render(message, partial(as_flags, by_name(command if isinstance(command, _Run) else run)))


@contextmanager
def _errors_in_flags() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        _tell(map(_in_flags, notes_of(error)))
        raise InputError(_in_flags(message_of(error))) from None


def _piped(file: str) -> bytes | None:
    return sys.stdin.buffer.read(MOST_BYTES + 1) if file == "-" else None


def _read(file: str, reading: dict[str, Any], contents: bytes | None) -> tuple[DataTable, str, str]:
    """The table, the function that reads it in code, and the code for that function's first argument."""
    if file.startswith(EXAMPLE) and not os.path.exists(file):
        text = example_text(file)
        return parse_table(text, strict=False, **reading), "parse_table", repr(text)
    if contents is None:
        return read_table(file, strict=False, **reading), "read_table", repr(file)
    source = repr(contents) if len(contents) < _LONGEST_QUOTED else "path_of_the_file_that_was_piped"
    return read_table(contents, strict=False, **reading), "read_table", source


def _sorted_out(given: dict[str, Any]) -> tuple[list[str], dict[str, Any], dict[str, Any], dict[str, Any]]:
    """The columns, the parts that other columns play, the options for reading, and those for the method."""
    listed: dict[str, Any] = {name: list(value) if isinstance(value, tuple) else value for name, value in given.items()}
    options = {name: value for name, value in listed.items() if value not in (None, [])}
    columns = [options.pop(name) for name in "xy" if name in options] + list(options.pop("columns", ()))
    roles, reading = ({name: options.pop(name) for name in names if name in options} for names in (ROLES, READING))
    reading |= {"header": False} if reading.get("header") == 0 else {}
    reading |= {"delimiter": "\t"} if reading.get("delimiter") in ("tab", "\\t") else {}
    return columns, roles, reading, {name.removeprefix(OWN): value for name, value in options.items()}


def _tell(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo(f"Note: {note}", err=True)


run = run_command()
show = click.Command(
    "show",
    callback=_show,
    params=[click.Argument(["file"], type=expanded), *_ROW_FLAGS, *_READING_FLAGS],
    help=_show.__doc__,
    short_help="Show a file's columns, and commands that may suit it.",
)
COMMANDS = [run, show]
