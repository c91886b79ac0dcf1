"""One method applied to the columns of a table: what lesson 14 and `nonparam run` both do."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..catalogue import options_of
from ..catalogue.names import method_named
from ..checks import JUDGED_ON_THE_TABLE
from ..core.errors import InputError
from ..core.messages import Finding, shortened
from ..core.options import check_choice, check_switch
from ..core.steps import Table
from ..display import latex, markdown
from ..display.html import report_page
from ..display.names import with_names
from ..display.outline import Block, one_line
from ..reading import DataTable
from ..reading.notes import SampleNote, telling
from .censored import CensoredData
from .count_data import CountData
from .options import Keywords, read_options
from .overview import not_used
from .request import Request, accepts, design_of, told
from .rows import Where, rows_where
from .samples import SampleData
from .strata import StratifiedSamples, StratifiedTables

if TYPE_CHECKING:
    from ..plots.canvas import Picture

__all__ = ["Analysis", "accepts", "reading_call"]

# The class that gathers each kind of data. Every other kind is samples of values.
_GATHERERS: dict[str, Callable[[Request], Any]] = {
    "table": CountData,
    "trials": CountData,
    "tables": StratifiedTables,
    "strata": StratifiedSamples,
    "censored": CensoredData,
    "two censored": CensoredData,
}
_LONGEST_TITLE = 160
# For each form: how it escapes text, how it makes a line stand out, and the method that writes a table or an answer.
_FORMS = {
    "text": (one_line, "%s", "__str__"),
    "markdown": (markdown.escape, "**%s**", "to_markdown"),
    "latex": (latex.escape, r"\textbf{%s}", "to_latex"),
}


def reading_call(function: str, source: str, options: Mapping[str, Any], table: DataTable) -> str:
    """Write the code that reads a table again.

    Parameters
    ----------
    function : str
        "read_table" or "parse_table".
    source : str
        The code for its first argument.
    options : mapping
        The reading options that were used.
    table : DataTable
        What was read. If it left questions open, the code does not stop for them either.

    Returns
    -------
    str

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> from nonparam_lib.analysis import reading_call
    >>> reading_call("read_table", "'pots.csv'", {"header": 1}, npl.parse_table("sun\\n12\\n14"))
    "read_table('pots.csv', header=1)"
    """
    is_strict = not table.problems and all(doubt.when == "unchosen" for doubt in table.doubts)
    return f"{function}({source}{_keywords({**options, **({} if is_strict else {'strict': False})})})"


def _keywords(options: Mapping[str, Any]) -> str:
    return "".join(f", {name}={value!r}" for name, value in options.items())


class Analysis:
    """Apply one method to the columns of a table, and write it up.

    Where something was not stated and two readings would give different results, an `InputError` asks, and names the
    option that settles it. A suspicion about columns that were named is only a note.

    Parameters
    ----------
    table : DataTable
        From `read_table` or `parse_table`.
    test : str
        The method's name, such as "mann_whitney".
    columns : sequence of str, optional
        The samples, x first; or, with `group`, one column of values. By default, the columns of numbers.
        Any column may be given by its number, in any capitals, or by a part of its name that only it has.
    group : str, optional
        The column of group labels, in a long table.
    levels : sequence of str, optional
        The groups to compare, in order. By default, all.
    options : mapping, optional
        The method's options. They may be text as it would be typed, such as ``{"cdf": "normal(50, 10)"}``.
    counts : str, optional
        The column that says how many units each row stands for.
    counts_of : str, optional
        The column of values in a frequency table, whose `columns` hold the counts.
    pair_by : str, optional
        The column that says which rows of a long table are a pair, or a block.
    out_of : str, optional
        The column of totals, beside a column of successes.
    strata : str, optional
        The column that says which stratum each row is in.
    status : str, optional
        The column that says whether each time ended in the event, or was censored.
    event : str, optional
        The value of `status` which means that the event was seen. It is never guessed.
    success : str, optional
        The outcome that counts as a success.
    where : mapping, optional
        The rows to keep, such as ``{"time": "post", "site": ["north", "east"]}``, or as text such as "time=post".
        For a range of rows, give `rows` to `read_table`.
    as_is : bool, default False
        Take the columns as they stand, with no suspicion raised.
    are_guessed : bool, default False
        Treat `columns` as a guess, and not as the user's choice.
    voice : callable, optional
        Turns a message into text, with its remedies in the caller's terms. By default they read as Python.

    Attributes
    ----------
    answer : Result, Estimate or Comparisons
        What the method returned.
    samples : dict
        The data that it was given, by name.
    unused : list of str
        The columns that played no part. Every form of output names them.
    sentence : str
        One sentence for a report. `written`, `report` and `code` give the rest.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> from nonparam_lib.analysis import Analysis
    >>> table = npl.parse_table("site,height\\nsun,12\\nsun,14\\nsun,11\\nshade,5\\nshade,7\\nshade,6")
    >>> analysis = Analysis(table, "mann_whitney", ["height"], group="site")
    >>> analysis.key
    'In the working, x is sun and y is shade.'
    >>> round(analysis.answer.pvalue, 4)
    0.1
    """

    def __init__(
        self,
        table: DataTable,
        test: str,
        columns: Sequence[str] = (),
        group: str | None = None,
        levels: Sequence[str] = (),
        options: Mapping[str, Any] | None = None,
        *,
        counts: str | None = None,
        counts_of: str | None = None,
        pair_by: str | None = None,
        out_of: str | None = None,
        strata: str | None = None,
        status: str | None = None,
        event: str | float | None = None,
        success: str | None = None,
        where: Where | None = None,
        as_is: bool = False,
        are_guessed: bool = False,
        voice: Callable[[str], str] = str,
    ) -> None:
        check_switch("as_is", as_is)
        self.method, self._voice = method_named(test), voice
        self.table, changes = rows_where(table, where or {})
        self.options = read_options(self.method, options or {})
        if pair_by and accepts(self.method.name, "paired"):
            self.options["paired"] = True
        self.notes = told(self.table.notes_on([]), as_is)
        with telling(self.notes):
            roles = {"group": group, "counts": counts, "counts_of": counts_of, "pair_by": pair_by}
            roles |= {"out_of": out_of, "strata": strata, "status": status}
            named: dict[str, Any] = {role: self.table.name_of(name) for role, name in roles.items() if name}
            request = Request(
                table=self.table,
                method=self.method,
                design=design_of(self.method, self.options),
                options=self.options,
                levels=levels,
                event=None if event is None else str(event),
                success=success,
                as_is=as_is,
                notes=self.notes,
                changes=changes,
                **named,
            )
            request.check()
            chosen = _chosen(request, [columns] if isinstance(columns, str | int) else columns)
            self._request = replace(request, columns=chosen, are_named=bool(chosen) and not are_guessed)
            self._tell_of([*chosen, *named.values()])
            self._run()

    def _tell_of(self, names: Sequence[str]) -> None:
        """How these columns were read. What is assumed about values is told with the samples, and only of those."""
        assumed = [self.table.caveats[name] for name in names if name in self.table.caveats]
        notes = told(self.table.notes_on(names), self._request.as_is)
        self.notes += [note for note in notes if note not in (*self.notes, *assumed)]

    def _run(self) -> None:
        # Enormous values may overflow in the search for evidence, which then finds none.
        with np.errstate(all="ignore"):
            data = _GATHERERS.get(self.method.takes, SampleData)(self._request)
        self._data, self._keywords = data, Keywords(self._request, data.options)
        self.columns, self.samples, self.is_paired = data.columns, data.samples, self._request.design.is_paired
        used = {*data.used, *self._request.reserved, *self.table.chosen_by}
        self.unused = [name for name in self.table if name not in used]
        self._tell_of([name for name in self.table if name in used])
        self.answer = self.method.function(*data.arguments, **self._keywords.values)
        # Draws that "auto" makes are always the same. The code can repeat others only with their seed.
        known, seed = options_of(self.method), self.answer.quantities.get("seed")
        is_auto = "method" in known and self.options.get("method", "auto") == "auto"
        if seed is not None and "seed" in known and not is_auto:
            self._keywords.values["seed"] = int(seed)

    @cached_property
    def spoken(self) -> Any:
        """The answer, with the samples' own names, and with the advice in its notes in the caller's terms."""
        notes = [note for note in self.answer.notes if getattr(note, "rule", "") not in JUDGED_ON_THE_TABLE]
        answer = replace(self.answer, notes=tuple(map(self._voice, told(notes, self._request.as_is))))
        return with_names(answer, self._data.names, in_tables=not self.method.takes_counts)

    @property
    def sentence(self) -> str:
        return str(self.answer.sentence(*self._data.names))

    @property
    def subject(self) -> str:
        """What was tested, in a phrase."""
        return str(self._data.subject)

    @property
    def key(self) -> str:
        """Which sample the working calls x and which y."""
        return str(self._data.key)

    @property
    def overview(self) -> Table:
        """Each sample's name, size, median, quartiles and first values; or the counts."""
        return self._data.overview()

    @property
    def caveats(self) -> list[str]:
        """What was left out, what was assumed about the values, and what is suspected."""
        return [self._voice(note) for note in self.notes if isinstance(note, SampleNote | Finding)]

    @property
    def remarks(self) -> list[str]:
        """The other notes, on how the file was read."""
        return [self._voice(note) for note in self.notes if not isinstance(note, SampleNote | Finding)]

    def opening(self) -> list[Block]:
        """What was tested, and what was not. Every form of output starts with it."""
        return [
            Block("text", f"What was tested: {self.subject}."),
            *([Block("note", not_used(self.unused))] if self.unused else []),
            Block("table", self.overview),
            *(Block("text", n) for n in self.caveats or ["No rows were left out."]),
        ]

    def written(self, form: str) -> str:
        """What was tested, the key, the working and the sentence, as "text", "markdown" or "latex".

        The form "sentence" has no working.
        """
        check_choice("form", form, ["sentence", *_FORMS])
        escape, bold, write = _FORMS["text" if form == "sentence" else form]
        parts = []
        for kind, item in self.opening():
            text = getattr(item, write)().rstrip() if kind == "table" else escape(item)
            parts.append(bold % text if kind == "note" else text)
        if form != "sentence":
            parts += [escape(self.key), getattr(self.spoken, write)().rstrip()]
        return "\n\n".join([*parts, escape(self.sentence)])

    def code(self, reading: str) -> str:
        """The few lines that give the same answer. `reading` is the call that makes the table, if one is needed."""
        call = f"npl.{self.method.name}({self._data.code}{self._keywords.code})"
        read = [f"table = npl.{reading}"] if reading else []
        return "\n".join([*self._keywords.imports, *read, *self._request.changes, *self._data.setup, call])

    def plot(self) -> "Picture":
        return self._data.picture(self.answer.quantities)

    def report(self, reading: str = "") -> str:
        """One self-contained HTML page."""
        about = [f"Why this method: {self.method.reason}", f"It assumes: {self.method.assumptions}"]
        about.append("How the data were read: " + " ".join(self.remarks))
        code = f"import nonparam_lib as npl\n\n{self.code(reading)}" if reading else ""
        title = shortened(f"{self.method.title}: {self.subject}", _LONGEST_TITLE)
        return report_page(
            self.spoken, self.sentence, about, self.plot(), code, self.opening(), title=title, key=self.key
        )


def _chosen(request: Request, columns: Sequence[str]) -> list[str]:
    """A column that was also given another role has that role, so that advice may be added to a command."""
    names = [request.table.name_of(name) for name in columns]
    request = replace(request, columns=names)
    if len(set(names)) < len(names) and not request.reserved:
        raise InputError("The same column was chosen twice. Choose different columns.")
    return [name for name in dict.fromkeys(names) if name not in request.reserved]
