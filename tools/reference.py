"""Write docs/reference.md from the docstrings. With nothing changed, the file does not change."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nonparam_lib as npl
from nonparam_lib.catalogue import METHODS
from nonparam_lib.core.docstrings import SHARED, Entry, entries, sections

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"
MODULES = ("datasets", "tables", "plots", "explore", "simulation", "homework", "catalogue", "analysis")
LISTS = ("Parameters", "Other Parameters", "Attributes", "Returns", "Raises", "See Also")


def page() -> str:
    others = {name: getattr(npl, name) for name in sorted(npl.__all__, key=str.lower) if name not in METHODS}
    blocks = [
        "# Reference",
        "<!-- Made by tools/reference.py from the docstrings. Edit those, and run `python start.py refresh`. -->",
        "This page is made from the docstrings. [The library](library.md) covers data, results and public names.",
        "## A worked example",
        *_prose(sections(npl.__doc__)["Examples"]),
        "## Methods",
        _index(),
        "## Shared options",
        "\n".join(_item(Entry(name, text)) for name, text in SHARED.items()),
        "## Each method",
        *(block for name, method in METHODS.items() for block in _in_full(name, method.function)),
        "## Other functions and classes",
        *(block for name, item in others.items() for block in _in_full(name, item)),
        "## Modules",
        "Each is an attribute of `npl`. `help` on a name, or Shift-Tab in a notebook, gives its whole docstring.",
        *(block for name in MODULES for block in _in_brief(name)),
    ]
    return "\n\n".join(blocks) + "\n"


def _index() -> str:
    rows = [
        f"| [`{name}`](#{name}) | {method.title} | {_lesson_link(method.lesson)} |" for name, method in METHODS.items()
    ]
    return "\n".join(["| call | method | lesson |", "| --- | --- | --- |", *rows])


def _lesson_link(lesson: str) -> str:
    return f"[{lesson[:2]}](../notebooks/{lesson}.ipynb)" if lesson else ""


def _in_full(name: str, item: Any) -> Iterator[str]:
    yield f"### {name}"
    parts = sections(item.__doc__)
    if inspect.isfunction(item) or "Parameters" in parts:
        yield f"`{_call(name, item)}`"
    for title, text in parts.items():
        if title in LISTS:
            yield f"**{title}**"
            yield "\n".join(_items(entries(text)))
        elif title == "References":
            yield from (f"*Reference:* {_joined(each)}" for each in re.split(r"\.\. \[\w+\]", text) if each.strip())
        else:
            yield from _prose(text)
    if inspect.isclass(item) and (calls := list(_members(item))):
        yield "**Methods**"
        yield "\n".join(calls)


def _items(found: list[Entry]) -> Iterator[str]:
    shared = [entry for entry in found if entry.text == SHARED.get(entry.names[0])]
    yield from (_item(entry) for entry in found if entry not in shared)
    if shared:
        # Only the choice of methods differs from one function to the next.
        names = [f"`{entry.names[0]}` {_choices(entry) if entry.names == ['method'] else ''}" for entry in shared]
        yield f"- [Shared options](#shared-options): {', '.join(name.strip() for name in names)}."


def _choices(entry: Entry) -> str:
    return f"({entry.heading.partition('{')[2].partition('}')[0]})"


def _item(entry: Entry) -> str:
    name, _, kind = (part.strip() for part in entry.heading.partition(":"))
    return f"- `{name}`" + (f" ({kind})" if kind else "") + (f": {_joined(entry.text)}" if entry.text else "")


def _members(kind: type) -> Iterator[str]:
    """Its own public methods that have a docstring."""
    for name, member in vars(kind).items():
        if inspect.isfunction(member) and member.__doc__ and not name.startswith("_"):
            yield f"- `{_call(name, member)}`: {_summary(member)}"


def _in_brief(name: str) -> Iterator[str]:
    module = getattr(npl, name)
    yield f"### npl.{name}"
    yield _summary(module)
    items = {each: getattr(module, each) for each in sorted(module.__all__, key=str.lower)}
    yield "\n".join(f"- `{_call(each, item)}`: {_summary(item)}" for each, item in items.items() if callable(item))
    if constants := [f"`{each}`" for each, item in items.items() if not callable(item)]:
        yield f"Constants: {', '.join(constants)}."


def _call(name: str, item: Any) -> str:
    """The signature without its types, which the docstring gives in words."""
    parameters = [p for p in inspect.signature(item).parameters.values() if p.name != "self"]
    plain = [p.replace(annotation=p.empty) for p in parameters]
    return name + re.sub(r"<(?:class '|function )([\w.<>]+)[^>]*>", r"\1", str(inspect.Signature(plain)))


def _summary(item: Any) -> str:
    return _joined(sections(item.__doc__)[""].partition("\n\n")[0])


def _prose(text: str) -> Iterator[str]:
    for paragraph in filter(None, text.split("\n\n")):
        words, prompt, code = paragraph.partition(">>>")
        if words.strip():
            yield _in_markdown(words.strip("\n"))
        if prompt:
            yield f"```pycon\n{prompt}{code}\n```"


def _joined(text: str) -> str:
    return _in_markdown(" ".join(text.split()))


def _in_markdown(text: str) -> str:
    return re.sub(r" ?\[\d+\]_", "", text).replace("``", "`")


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
