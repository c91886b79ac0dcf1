"""The help for `nonparam run`: the list of tests, and a page for each, with an example that runs."""

import textwrap
import tomllib
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from importlib.resources import files
from typing import Any

import click

from ...catalogue import METHODS, Method, Option, options_of
from ...catalogue.names import DATA
from ...core.errors import InputError
from ...core.messages import Remedy
from .flags import as_flags

EXAMPLE = "example:"
_ROWS_SHOWN = 4
_METAVARS = {"whole": "INTEGER", "number": "NUMBER"}


@cache
def _examples() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "examples.toml").read_text(encoding="utf-8"))


def example_text(file: str) -> str:
    """The table that a name such as example:plants stands for."""
    tables, name = _examples()["tables"], file.removeprefix(EXAMPLE)
    if name not in tables:
        raise InputError(f"There is no example {name!r}. Choose one of {', '.join(tables)}.")
    return str(tables[name])


def list_tests(page: click.HelpFormatter) -> None:
    for kind in dict.fromkeys([*DATA.values(), *map(_kind_of, METHODS.values())]):
        _section(page, f"For {kind}", [(m.name, m.title) for m in METHODS.values() if _kind_of(m) == kind])
    next_steps = [
        ("nonparam run TEST --help", "That test's options, and an example."),
        ("nonparam show FILE", "A file's columns, and commands that would suit it."),
    ]
    _section(page, "Next", next_steps)


def _kind_of(method: Method) -> str:
    return "directions, or times of day" if method.is_circular else DATA[method.takes]


def describe_test(
    page: click.HelpFormatter, context: click.Context, method: Method, flags: Mapping[str, click.Option]
) -> None:
    """What the test is for, an example, and the flags that it takes."""
    from ...analysis.request import roles_of

    def described(names: Iterable[str]) -> list[tuple[str, str]]:
        return [record for name in names if (record := flags[name].get_help_record(context))]

    page.write_usage(f"nonparam run {method.name}", "FILE [OPTIONS]")
    page.write_paragraph()
    with page.indentation():
        page.write_text(f"{method.title}, for {DATA[method.takes]}. {method.reason}")
        page.write_paragraph()
        page.write_text(f"It assumes: {method.assumptions}")
    _write_example(page, method, flags)
    own = {name: _described(option, flags[name]) for name, option in options_of(method).items()}
    details = [name for name, option in options_of(method).items() if option.is_detail]
    missing = [own.pop("missing")] if "missing" in own else []
    _section(page, "Columns", described([*roles_of(method), "as_is"]))
    _section(page, "Rows", [*described(["where", "rows"]), *missing])
    _section(page, "The question", [record for name, record in own.items() if name not in details])
    _section(page, "How it is worked out", [own[name] for name in details])
    _section(page, "Output", described(["form", "report"]))


def name_reading_flags(page: click.HelpFormatter, flags: Collection[click.Option]) -> None:
    with page.section("Reading the file"):
        names = ", ".join(flag.opts[-1] for flag in flags)
        text = f"{names}. They are seldom needed, and nonparam show --help describes them."
        # Click would break a flag at its hyphen.
        page.write(textwrap.indent(textwrap.fill(text, page.width - 2, break_on_hyphens=False), "  ") + "\n")


def _write_example(page: click.HelpFormatter, method: Method, flags: Mapping[str, click.Option]) -> None:
    words = _examples()["words"]
    keys = (method.name, f"{method.takes} on a circle" * method.is_circular, method.takes)
    name, _, roles = next(words[key] for key in keys if key in words).partition(" ")
    required = {name: option.example for name, option in options_of(method).items() if option.is_required}
    command = ["nonparam run", method.name, EXAMPLE + name, roles, as_flags(flags, Remedy(**required))]
    rows = example_text(name).splitlines()
    rows = rows if len(rows) <= _ROWS_SHOWN else [*rows[:_ROWS_SHOWN], "..."]
    with page.section("Example"):
        # Never wrapped, so that it can be pasted.
        page.write(f"  {' '.join(filter(None, command))}\n\n")
        page.write_text(f"Put your own file in place of {EXAMPLE}{name}, which is this invented table:")
        page.write("".join(f"    {row}\n" for row in rows))


def _described(option: Option, flag: click.Option) -> tuple[str, str]:
    """With this method's own choices, words and default."""
    if option.kind == "switch":
        return " / ".join([*flag.opts, *flag.secondary_opts]), option.about + " The default is yes." * option.default
    value = f"[{'|'.join(option.choices)}]" if option.choices else _METAVARS.get(option.kind, "TEXT")
    default = "" if option.default is None else f" The default is {option.default}."
    return f"{flag.opts[0]} {value}", option.about + (" Required." if option.is_required else default)


def _section(page: click.HelpFormatter, title: str, records: list[tuple[str, str]]) -> None:
    if records:
        with page.section(title):
            page.write_dl(records, col_max=26)
