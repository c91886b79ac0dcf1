"""A first look at a file: its columns, and analyses that may suit it. `nonparam show` prints the same."""

import os
from collections.abc import Callable
from typing import IO, Any

import numpy as np

from ..analysis import Analysis, reading_call
from ..checks.column_roles import without
from ..core.errors import InputError
from ..core.messages import Remedy
from ..display.outline import one_line
from ..reading import DataTable, read_table
from .columns import columns_text
from .suggestions import Suggestion, Suggestions

__all__ = ["Preview", "show"]

_MOST_QUESTIONS = 3


class Preview:
    """A table's columns, how it was read, and analyses that may suit it. It shows itself as text.

    Parameters
    ----------
    table : DataTable
        From `read_table` or `parse_table`.
    reading : str, optional
        The call that reads the table, for the code that is suggested.

    Attributes
    ----------
    suggestions : list of (Suggestion, Analysis)
        Up to three. Each has been run, and raised no question.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> from nonparam_lib.preview import Preview
    >>> table = npl.parse_table("site,height\\nsun,12.5\\nsun,14\\nsun,11\\nshade,5\\nshade,7\\nshade,6")
    >>> Preview(table).suggestions[0][0].choices
    {'columns': ['height'], 'group': 'site'}
    """

    def __init__(self, table: DataTable, reading: str = "") -> None:
        self.table, self._reading = table, reading
        # Enormous values may overflow where columns are compared, which then are not alike.
        with np.errstate(all="ignore"):
            search = Suggestions(table)
        self.suggestions, self._obstacles = search.found, [] if search.found else search.doubts[:1]

    def __repr__(self) -> str:
        def code(suggestion: Suggestion, analysis: Analysis) -> str:
            return analysis.code(self._reading)

        return self.written(code)

    def written(self, command: Callable[[Suggestion, Analysis], str], voice: Callable[[str], str] = str) -> str:
        """The text. `command` writes a suggestion as it would be typed, and `voice` does so for a message."""
        notes = self.table.notes_on([])
        # A column with values beyond a limit is a problem only to the methods that need more than their order.
        settled = [self.table.problems.get(name) for _, analysis in self.suggestions for name in analysis.columns]
        questions = without(dict.fromkeys([*self._obstacles, *self.table.questions]), *notes, *settled)
        notes += questions[:_MOST_QUESTIONS]
        if more := len(questions[_MOST_QUESTIONS:]):
            notes.append(f"{more:,} more such questions will be asked only if their columns are used.")
        parts = [columns_text(self.table), "\n".join(f"Note: {one_line(voice(note))}" for note in notes)]
        for suggestion, analysis in self.suggestions:
            about = one_line(f"{analysis.method.title}, on {analysis.subject}, if {suggestion.condition}:")
            parts.append(f"{about}\n{command(suggestion, analysis)}")
        if not self.suggestions:
            parts.append("No analysis is suggested. Settle any question above, or choose a test and name its columns.")
        return "\n\n".join(filter(None, parts))


def show(source: DataTable | str | os.PathLike[str] | IO[Any] | bytes, **options: Any) -> Preview:
    """Look at a file before testing: each column's number, kind, gaps and first values, and code that may suit it.

    A column that cannot be read does not stop it. The suggestions go by the layout alone, and each says what it
    assumes: only you know how the data were collected.

    Parameters
    ----------
    source : path, open file, bytes or DataTable
        The file, or a table that has been read.
    **options
        As for `read_table`.

    Returns
    -------
    Preview

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> table = npl.parse_table("site,height\\nsun,12.5\\nsun,14\\nsun,11\\nshade,5\\nshade,NA\\nshade,6")
    >>> npl.show(table)  # or npl.show("plants.csv")  # doctest: +ELLIPSIS
    6 rows of 2 columns, in rows 2 to 7 of the file.
    <BLANKLINE>
       column  kind      gaps  first values
    1  site    2 labels     0  sun, shade
    2  height  numbers      1  12.5, 14, 11, 5, 6
    ...
    """
    if isinstance(source, DataTable):
        if options:
            raise InputError("The table has been read already. Give " + Remedy(**options) + " to read_table.")
        return Preview(source)
    options.pop("strict", None)
    table = read_table(source, strict=False, **options)
    path = repr(os.fspath(source)) if isinstance(source, str | os.PathLike) else "file"
    return Preview(table, reading_call("read_table", path, options, table))
