"""What the library tells its user: text in which each remedy is still data.

    "The first row may be a title. If so, pass " + Remedy(skip_rows=[1]) + "."

is a `Message`. As a string it reads as Python, skip_rows=[1]. The terminal and the workbench call `render` with their
own way of writing a remedy, so nothing has to parse a finished sentence. An f-string would lose the data: use +.
"""

from collections.abc import Callable, Iterable
from typing import Any, Self


class Remedy:
    """Options that the user can set, with their values."""

    def __init__(self, /, **options: Any) -> None:
        self.options = options

    def __str__(self) -> str:
        return ", ".join(f"{name}={_as_python(value)}" for name, value in self.options.items())

    def __repr__(self) -> str:
        return f"Remedy({self})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Remedy) and vars(other) == vars(self)

    def __add__(self, after: str) -> "Message":
        return Message(self, after)

    def __radd__(self, before: str) -> "Message":
        return Message(before, self)


class CodeRemedy(Remedy):
    """A remedy that in Python is a line of code, and elsewhere is these options."""

    def __init__(self, code: str, /, **options: Any) -> None:
        super().__init__(**options)
        self.code = code

    def __str__(self) -> str:
        return self.code


Writer = Callable[[Remedy], str]


class Message(str):
    """Text and remedies, in order."""

    parts: tuple[str | Remedy, ...]

    def __new__(cls, *parts: str | Remedy) -> Self:
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = tuple(piece for part in parts for piece in _parts_of(part))
        return message

    @property
    def remedies(self) -> list[Remedy]:
        return [part for part in self.parts if isinstance(part, Remedy)]

    def __add__(self, after: str | Remedy) -> "Message":
        return Message(self, after)

    def __radd__(self, before: str) -> "Message":
        return Message(before, self)


class Caveat(Message):
    """A note that follows from the data and the method, and can decide the case.

    A sentence for a report carries it too, as `clause`.
    """

    clause: str

    def __new__(cls, note: str, clause: str = "") -> Self:
        caveat = super().__new__(cls, note)
        caveat.clause = clause
        return caveat


class Finding(Message):
    """A suspicion about what the user meant, raised by the `rule` of that name in checks/.

    It is only ever a note: it never enters a report sentence, and never makes a library call refuse.
    """

    rule: str

    def __new__(cls, note: str, rule: str = "") -> Self:
        finding = super().__new__(cls, note)
        finding.rule = rule
        return finding


def joined(separator: str, pieces: Iterable[str | Remedy]) -> Message:
    """Like str.join, which would lose the remedies."""
    parts = [part for piece in pieces for part in (separator, piece)]
    return Message(*parts[1:])


def shortened(text: str, most: int) -> str:
    """A user's words without their middle, since a survey's questions often differ only at the end."""
    end = most // 2
    return text if len(text) <= most else f"{text[: most - end - 1]}…{text[-end:]}"


def message_of(error: Exception) -> str:
    """Like str(error), which would lose the remedies."""
    return error.args[0] if error.args and isinstance(error.args[0], Message) else str(error)


def render(message: str, write: Writer) -> str:
    """The message with each remedy as `write` puts it: a flag in the terminal, a control in the workbench."""
    return "".join(write(part) if isinstance(part, Remedy) else part for part in _parts_of(message))


def _parts_of(text: str | Remedy) -> tuple[str | Remedy, ...]:
    return text.parts if isinstance(text, Message) else (text,)


def _as_python(value: Any) -> str:
    is_plain_word = isinstance(value, str) and repr(value)[1:-1] == value and '"' not in value
    return f'"{value}"' if is_plain_word else repr(value)
