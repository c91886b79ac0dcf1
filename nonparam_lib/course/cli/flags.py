"""Options as flags: those of the methods, and any remedy as it would be typed."""

import re
import shlex
from collections.abc import Mapping
from typing import Any

import click

from ...catalogue import Option
from ...core.messages import Remedy

# Keeps a method's option apart from one of ours with the same name.
OWN = "method_option_"


def method_flag(name: str, uses: Mapping[str, Option], taken: set[str]) -> click.Option:
    """`uses` has the option in each method that takes it. Where its flag is taken, it is --test-flag."""
    word = name.replace("_", "-")
    word = f"test-{word}" if f"--{word}" in taken else word
    if any(use.kind == "switch" for use in uses.values()):
        flag = f"--{word}/--no-{word}" if any(use.default for use in uses.values()) else f"--{word}"
        return click.Option([flag, OWN + name], is_flag=True, default=None)
    return click.Option([f"--{word}", OWN + name])


def by_name(command: click.Command) -> dict[str, click.Option]:
    options = [option for option in command.params if isinstance(option, click.Option)]
    return {str(option.name).removeprefix(OWN): option for option in options}


def as_flags(options: Mapping[str, click.Option], remedy: Remedy) -> str:
    """The remedy as it would be typed. One that has no flags is for Python alone, and stays as it is."""
    if not remedy.options or not remedy.options.keys() <= options.keys():
        return str(remedy)
    words: list[str] = []
    is_long = not {"group", "counts", "status"}.isdisjoint(remedy.options)
    for name, value in remedy.options.items():
        option = options[name]
        if getattr(option, "is_flag", False):
            words += option.opts[-1:] if value else option.secondary_opts or [f"no {option.opts[-1]}"]
            continue
        values = _values(name, value)
        flag = ("--value" if is_long and len(values) == 1 else "--column") if name == "columns" else option.opts[-1]
        words += [f"{flag} {shell_word(each)}" for each in values]
    return " ".join(words)


def _values(name: str, value: Any) -> list[Any]:
    """One for each time that the flag is given."""
    if name == "where":
        from ...analysis.rows import as_conditions

        return as_conditions(value)
    values = value if isinstance(value, list) else [value]
    if name == "order" and not re.search("[,;|<]", "".join(values)):
        return [",".join(values)]
    return values


def shell_word(value: Any) -> str:
    """In double quotes where they will do, since Windows takes no others."""
    if value is None or value == "\t":
        return "none" if value is None else "tab"
    text = str(int(value) if isinstance(value, bool) else value)
    if re.fullmatch(r"[\w+/-][\w.:/+-]*", text):
        return text
    return shlex.quote(text) if re.search(r'[$`"]|!(?!=)|\\(\\|$)', text) else f'"{text}"'
