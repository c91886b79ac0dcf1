"""What the reader tells and asks its user.

Advice that names an option is a `Remedy`, which the terminal and the workbench put into their own words.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Literal, NamedTuple

from ..core.errors import InputError
from ..core.messages import Message
from .cells import Cell, as_text, not_empty


class SampleNote(Message):
    """A note on what was left out of the samples or assumed about their values, which is shown with them."""


class Doubt(NamedTuple):
    """Two readings that give different answers, and the options that choose between them.

    It matters `when` any of its columns is used; when several are compared; or when they were used by default.
    """

    question: str
    columns: Collection[str]
    when: Literal["used", "compared", "unchosen"] = "used"


@contextmanager
def telling(notes: Sequence[str]) -> Iterator[None]:
    """An error carries the notes so far, since a wrong assumption is often its cause."""
    try:
        yield
    except InputError as error:
        for note in notes:
            if note != str(error):
                error.add_note(note)
        raise


def notes_of(error: InputError) -> list[str]:
    return list(getattr(error, "__notes__", ()))


def quoted(row: Iterable[Cell]) -> str:
    """The start of a row, for the user to know it by."""
    return repr(" ".join(map(as_text, not_empty(row)))[:60])


def listing(items: Iterable[object], most: int = 12) -> str:
    texts = list(map(repr, items))
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def rows_named(numbers: Collection[int]) -> str:
    return f"Row{'' if len(numbers) == 1 else 's'} {listing(numbers)}"
