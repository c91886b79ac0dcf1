"""From the cells of a whole table to its columns of values, with the questions that they raise."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..core.messages import Finding, Remedy
from .bulk import PlainCells
from .cells import Cell, as_text, is_measurement, tidied
from .columns import COMMA_REMARK, Column, Survey, UnreadableError, likely_code
from .figures import counts_upward
from .layout import Layout
from .notes import Doubt, SampleNote
from .scoring import scorings
from .settings import Settings
from .times import packed_hours
from .words import is_word


class Conversion:
    """`problems` holds, for each column that should be numbers but cannot be read, the reason."""

    def __init__(self, layout: Layout, settings: Settings, delimiter: str) -> None:
        self._layout, self._settings = layout, settings
        self.columns: dict[str, Column] = {}
        self.problems: dict[str, str] = {}
        self.doubts: list[Doubt] = []
        self.notes: list[str] = []
        # Said only of the columns that are used as values.
        self.caveats: dict[str, str] = {}
        cells = {name: cells for name, cells in layout.columns.items() if not isinstance(cells, PlainCells)}
        self._surveys = {name: Survey(column, settings.missing_values) for name, column in cells.items()}
        self._numeric = {name: survey for name, survey in self._surveys.items() if self._is_numeric(name, survey)}
        # Semicolons are what spreadsheets write where the comma is the decimal mark, so they cast doubt.
        likely = sorted({mark for survey in self._numeric.values() for mark in survey.evidence})
        self._likely = likely or ([".", ","] if delimiter == ";" else [])
        for name in layout.columns:
            self._convert(name)
        self._score()
        self._doubt_mixed_times()

    def place(self, name: str, cell: Cell) -> str:
        return place(self._layout, name, cell)

    def _is_numeric(self, name: str, survey: Survey) -> bool:
        order = {word.casefold() for word in self._settings.order}
        texts = {as_text(cell).casefold() for cell in (*survey.numbers, *survey.words)} if order else set()
        # "None, 2, 3, 4, Severe" is on the user's scale, but a column of plain numbers stays as it is.
        has_words = survey.words or not order.isdisjoint(as_text(cell).casefold() for cell in survey.absent)
        is_ordered = order and texts <= order and (has_words or all(word.isdecimal() for word in order))
        has_only_words = not texts and not survey.numbers and not survey.words and "None" in survey.absent
        return not (survey.is_text or is_ordered or has_only_words or name in self._settings.text_columns)

    def _convert(self, name: str) -> None:
        cells, remarks = self._layout.columns[name], list[str]()
        if isinstance(cells, PlainCells):
            column, values = Column(cells.values.tolist(), "number"), cells.values
            remarks += [COMMA_REMARK] if cells.mark == "," and (values % 1 > 0).any() else []
            while column and column[-1] != column[-1]:
                column.pop()
        else:
            column = self._read(name, remarks)
            while column and cells[len(column) - 1] == "" and not isinstance(column[-1], str):
                column.pop()
            values = np.array(column if column.unit == "number" else [], dtype=float)
        if len(column) < len(cells):
            remarks.append(f"it ends after {len(column):,} value{'s' * (len(column) != 1)}")
        if column.unit == "number" and not column.scale:
            column = self._unpack_times(name, column, values, remarks)
        self.notes += [f"Column {name!r}: {'; '.join(remarks)}."] if remarks else []
        if column.unit == "number" and (code := likely_code(values)) is not None:
            self.caveats[name] = Finding(code_advice(name, code, self._settings), "missing_code")
            self.notes.append(self.caveats[name])
        self.columns[name] = column

    def _read(self, name: str, remarks: list[str]) -> Column:
        survey, settings = self._surveys[name], self._settings
        if name in self._numeric:
            try:
                return Column(*survey.values(settings.decimal, self._likely, remarks, settings.times), survey.scale)
            except UnreadableError as error:
                self.problems[name] = (
                    f"{self.place(name, error.cell)} " + error.reason + "." + self._cure(name, error.cell)
                )
        return Column(survey.labels(), "text")

    def _cure(self, name: str, cell: Cell) -> str:
        if cell not in self._surveys[name].strays:
            return ""
        strays = [word for survey in self._numeric.values() for word in survey.strays if len(word) <= 40]
        gaps = list(dict.fromkeys([*self._settings.missing_values, as_text(cell)[:200], *strays[:6]]))
        row = self._layout.row_numbers[self._layout.columns[name].index(cell)]
        is_first = row == self._layout.row_numbers[0] and not any(
            is_measurement(c[0]) for c in self._layout.columns.values()
        )
        names = Remedy(header=row) + " if it holds the names, " if is_first else ""
        return (
            " Correct it; or set "
            + Remedy(missing_values=gaps)
            + " to treat such cells as missing, "
            + Remedy(skip_rows=sorted({*self._settings.skip_rows, row}))
            + " to leave the row out, "
            + names
            + "or "
            + Remedy(text_columns=[*self._settings.text_columns, name])
            + " to keep the column as text."
        )

    def _unpack_times(self, name: str, column: Column, values: np.ndarray, remarks: list[str]) -> Column:
        """Times such as 0910 pass for numbers. Only a leading zero gives them away."""
        form, cells = self._settings.times, self._layout.columns[name][:500]
        padded = [
            cell for cell in cells if isinstance(cell, str) and len(cell) == 4 and cell[0] == "0" and cell.isdigit()
        ]
        if not (form in ("hhmm", "h.mm") or (padded and form is None)):
            return column
        hours = packed_hours(values, form or "hhmm")
        if hours is None or counts_upward(values) or is_word(name, "id") or name.casefold().endswith("id"):
            return column
        if form is None:
            question = (
                f"{self.place(name, padded[0])} looks like a time of day. Set "
                + Remedy(times="hhmm")
                + " to read it as "
                f"{padded[0][:2]}:{padded[0][2:]}, or " + Remedy(times="number") + f" to read it as {int(padded[0])}."
            )
            self.doubts.append(Doubt(question, [name]))
            return column
        if not (
            padded or np.nanmax(values) >= 100 if form == "hhmm" else any(set(as_text(c)) & {".", ","} for c in cells)
        ):
            return column
        remarks.append(f"times written as {form} were read as hours since midnight")
        return Column(hours.tolist(), "clock")

    def _score(self) -> None:
        settings = self._settings
        texts = {n: c for n, c in self.columns.items() if c.unit == "text" and n not in self.problems}
        for name, scoring in scorings(texts, settings).items():
            self.columns[name].scores = scoring.column(texts[name])
            self.caveats[name] = SampleNote(f"Column {name!r}: {scoring.remark}.")
            if scoring.unit == "rating":
                self.notes.append(self.caveats[name])

    def _doubt_mixed_times(self) -> None:
        """Beside 1:02:10, 18:45 could be hours and minutes, or minutes and seconds."""
        if self._settings.times:
            return
        short, long = _first_times(self._numeric, True), _first_times(self._numeric, False)
        for name, cell in short.items():
            for other in [name] if name in long else [other for other in long if other not in short][:20]:
                question = (
                    f"{self.place(name, cell)} has two parts, but {long[other]!r} in column {other!r} has three. "
                    "Set "
                    + Remedy(times="mm:ss")
                    + " if two parts are minutes and seconds, or "
                    + Remedy(times="h:mm")
                    + " for hours and minutes."
                )
                self.doubts.append(Doubt(question, {name, other}, "used" if other == name else "compared"))


def _first_times(surveys: Mapping[str, Survey], is_short: bool) -> dict[str, str]:
    """For each column that has one, its first time of two parts, or of three. One with am or pm is neither."""
    found = {
        name: next(
            (text for text, time in survey.times.items() if time.is_short == is_short and text[-1].isdigit()), ""
        )
        for name, survey in surveys.items()
    }
    return {name: text for name, text in found.items() if text}


def place(layout: Layout, name: str, cell: Cell) -> str:
    cells: Sequence[Cell] = layout.columns[name]
    row = next((i for i, other in enumerate(cells) if other == cell or tidied(as_text(other)) == cell), 0)
    return f"Row {layout.row_numbers[row]}, column {name!r}: {as_text(cell)[:40]!r}"


def code_advice(name: str, code: float, settings: Settings) -> str:
    codes = [*settings.missing_values, f"{code:g}"]
    return (
        f"Column {name!r}: {code:g} is far from the other values. Set "
        + Remedy(missing_values=codes)
        + " if it means missing."
    )
