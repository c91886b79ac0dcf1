"""From a file or a paste to a report, with no code (lesson 14)."""

import html
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from .. import datasets
from ..analysis import Analysis, accepts
from ..analysis.request import reads_labels, roles_of
from ..analysis.rows import rows_where
from ..catalogue import METHODS, Method, suggest
from ..checks.column_roles import answer_columns, labels_of, pairing_column
from ..core.errors import InputError
from ..core.files import write_new
from ..core.messages import Message, joined, message_of
from ..display.html import blocks_html, paragraph, table_html, with_mathml
from ..display.outline import outline
from ..reading.notes import notes_of
from .chooser import advice, design_menus
from .controls import Mute, menu
from .explorer import Live, button, frame, problem, row
from .workbench_controls import NONE, ColumnMenus, DataSource, OptionControls, folds, in_controls

_ONE_SAMPLE = ("one", "sequence", "censored")
_OTHER_ROLES = ("counts", "counts_of", "out_of", "strata", "status", "event")


class OwnData(Live):
    def __init__(self) -> None:
        self._mute, self._likely_scale = Mute(), "numbers"
        self.analysis: Analysis | None = None
        self._earlier_name, self._earlier_columns = "", list[str]()
        self.source = DataSource(datasets.csv_text("sleep"), self._read)
        self.design, self._menus, self._options = design_menus(), ColumnMenus(), OptionControls()
        test = menu("Test", {NONE: "as suggested"} | {name: method.title for name, method in METHODS.items()})
        self.choices = self._options.controls | {"test": test} | self._menus.controls
        self._voice = in_controls(
            self._options.controls | self.source.options | self._menus.controls,
            details=self._options.controls.keys() - self._options.main.keys(),
        )
        in_view = [test, *self._menus.controls.values(), *self._options.main.values()]
        self.parts = {name: widgets.HTML() for name in ("reading", "preview", "advice", "problem", "answer", "saved")}
        self._working = widgets.HTML()
        self._forms = {name: widgets.Textarea(rows=10, layout={"width": "98%"}) for name in ("Markdown", "LaTeX")}
        working = folds({"The working": self._working, **self._forms})
        self._save = button("Save report", self.save, icon="save", button_style="primary")
        parts = self.parts
        for result in (parts["reading"], parts["preview"], parts["problem"], parts["answer"], working, self._save):
            result.add_class("nonparam-result")
        self.widget = frame(
            *(_heading("1. Upload a file, or paste cells and click outside the box"), self.source.widget),
            *(parts["reading"], parts["preview"]),
            *(_heading("2. Describe the study"), row(self.design.values()), parts["advice"]),
            *(_heading("3. Choose the columns"), row(in_view), self._options.details, parts["problem"]),
            *(_heading("4. Read and save the answer"), parts["answer"], working),
            *(row([self._save, button("Reset", self.reset, icon="undo")]), parts["saved"]),
        )
        for control in {*self.design.values(), *in_view, *self._options.controls.values()}:
            control.observe(self._changed, "value")
        self._read()

    def reset(self) -> None:
        with self._mute:
            self.design["design"].value = "pairs"
            for control in (self.design["scale"], self.design["question"], self.choices["test"]):
                control.index = 0
            self._options.reset()
        self._earlier_name, self._likely_scale = "", "numbers"
        self.source.reset()

    def _read(self) -> None:
        # First, so that however the reading fails, nothing is left of the earlier data.
        self._clear_results()
        try:
            self._whole_table, self._name, self._reading = self.source.read()
            self.table, _ = rows_where(self._whole_table, self.source.where)
        except InputError as error:
            notes = paragraph("text", self._advise(joined(" ", notes_of(error))))
            self.parts["reading"].value = problem(self._advise(message_of(error))) + notes
            return
        except Exception as error:
            # A widget's callback has nowhere to show a traceback but Jupyter's log.
            self.parts["reading"].value = problem(f"The data could not be read: {error!r}. Try them as a CSV file.")
            raise
        table, self._has_data = self.table, True
        notes = self._voice(joined(" ", [f"Read from {self._name}.", *table.notes_on([])]))
        self.parts["preview"].value = table_html(table.table(9), "0") + paragraph("text", notes)
        with self._mute:
            is_new = self._name != self._earlier_name or list(table) != self._earlier_columns
            # A column that has chosen the rows may have no groups left to compare.
            group = self.choices["group"].value
            if is_new or (group in table.chosen_by and len(labels_of(table, [group])) < 2):
                self._start_afresh()
            self._menus.offer_samples(table, keep=True)
            self._menus.offer_events(table, keep=True)
            self._follow_units()
        self._update()

    def _clear_results(self) -> None:
        self.analysis, self._has_data, self._save.disabled = None, False, True
        for part in (*self.parts.values(), self._working, *self._forms.values()):
            part.value = ""

    def _advise(self, message: str) -> str:
        """In the names of the controls. If it names a reading option, that fold is opened."""
        folded = self.source.options.keys() - {"where", "rows"}
        if any(remedy.options.keys() & folded for remedy in Message(message).remedies):
            self.source.more.selected_index = 0
        return self._voice(message)

    def _start_afresh(self) -> None:
        """For new data, the study is described as the table suggests."""
        table = self.table
        self._earlier_name, self._earlier_columns = self._name, list(table)
        self._menus.suit(table, False)
        self._menus.start(table)
        group = self.choices["group"].value
        if group and self.design["design"].value not in ("two", "several", "blocks", "strata"):
            self.design["design"].value = "two" if len(set(table[group]) - {None}) == 2 else "several"

    def _follow_units(self) -> None:
        """When the values turn out to be ratings or times of day, or stop being so, the scale follows."""
        table, answers = self.table, answer_columns(self.table)
        names = [self.choices[name].value for name in self._value_menus()]
        units = {"rating" if name in answers else (table[name].scores or table[name]).unit for name in names}
        scale = _scale_of(units, has_problems=bool(table.problems))
        if scale != self._likely_scale:
            self.design["scale"].value = self._likely_scale = scale
        if scale == "circle":
            self.choices["period"].value = "hours" if "clock" in units else "degrees"

    def _value_menus(self) -> list[str]:
        """The menus that name the columns to be tested."""
        if self.choices["counts_of"].value:
            return ["counts_of"]
        if self.choices["group"].value:
            return ["values"]
        return ["x"] if self.design["design"].value in _ONE_SAMPLE else ["x", "y"]

    def _changed(self, change: Any) -> None:
        if self._mute or not self._has_data:
            return
        with self._mute:
            self._menus.follow(self.table, change.owner)
            self._follow_layout(change.owner)
            may_change_columns = change.owner in (*self._menus.controls.values(), self.design["design"])
            if may_change_columns and self.design["scale"].value not in ("labels", "censored"):
                self._follow_units()
        self._update()

    def _follow_layout(self, control: Any) -> None:
        """Naming a column of pairs, groups or counted values says what kind of study it is."""
        design, pair_by = self.design["design"], self.choices["pair_by"]
        if control is pair_by and control.value:
            design.value = "blocks" if design.value in ("several", "blocks") else "pairs"
        elif self.design["scale"].value == "labels":
            return
        elif control is self.choices["counts_of"] and control.value and design.value in ("pairs", "sequence"):
            design.value = {1: "one", 2: "two"}.get(len(self.choices["several"].value), "several")
        elif control is self.choices["group"] and control.value and design.value == "pairs":
            could_pair = pairing_column(self.table, control.value, self.choices["values"].value)
            design.value = "pairs" if could_pair else "two" if len(self.choices["several"].value) == 2 else "several"

    def _update(self) -> None:
        self.parts["saved"].value = ""
        try:
            self.analysis = analysis = self._analyse()
        except InputError as error:
            stale = " The answer below is for the last choices that worked." if self.analysis else ""
            self.parts["problem"].value, self._save.disabled = (
                problem(f"{self._advise(message_of(error))}{stale}"),
                True,
            )
            return
        self._analysed_reading, on_the_file = self._reading, set(map(self._voice, self.table.notes_on([])))
        self.parts["problem"].value, self._save.disabled = "", False
        self.parts["answer"].value = "".join(
            [
                self.source.attribution(self._name),
                f'<div class="nonparam-tested">{blocks_html(analysis.opening())}</div>',
                f'<div class="nonparam-headline">{paragraph("conclusion", analysis.sentence)}</div>',
                *(paragraph("note", note) for note in analysis.spoken.notes),
                *(paragraph("text", note) for note in analysis.remarks if note not in on_the_file),
                analysis.plot().to_html(),
                paragraph("text", f"The same in code, after import nonparam_lib as npl{self.source.proviso}:"),
                f'<pre style="white-space:pre-wrap">{html.escape(analysis.code(self._reading))}</pre>',
            ]
        )
        self._working.value = paragraph("text", analysis.key) + blocks_html(outline(analysis.spoken), with_mathml)
        for form, box in self._forms.items():
            box.value = analysis.written(form.lower())

    def _analyse(self) -> Analysis:
        design, test = self.design["design"].value, self.choices["test"].value
        self.parts["advice"].value = ""
        method = METHODS[test] if test else suggest(design, self.design["question"].value, self.design["scale"].value)
        lead = "Your choice" if test else "Suggested"
        self.parts["advice"].value = paragraph("summary", f"{lead}: {method.title}") + advice(method)
        with self._mute:
            self._menus.suit(self.table, reads_labels(method))
            if method.takes == "censored":
                self._menus.drop_guessed_group(self.table)
            samples = _sample_menus(method, design, is_long=bool(self.choices["group"].value))
            self._options.offer(method, hidden={"cdf"} if samples == ["x", "y"] else set())
            roles = self._show_menus(method, samples)
        is_paired = design == "pairs" and accepts(method.name, "paired")
        analysis = self._run(method, samples, roles, self._options.chosen | ({"paired": True} if is_paired else {}))
        if reads_labels(method) and not (self._menus.are_chosen or roles["group"]):
            with self._mute:
                self.choices["several"].value = tuple(analysis.columns)
        return analysis

    def _show_menus(self, method: Method, samples: list[str]) -> dict[str, Any]:
        """Show the menus that this method needs, and give the parts that they assign."""
        menus, design = self._menus.controls, self.design["design"].value
        is_long = bool(menus["group"].value)
        is_paired = method.takes in ("one or pairs", "pairs", "blocks") or "paired" in method.traits
        is_paired = samples != ["x"] and (is_paired or (design == "pairs" and accepts(method.name, "paired")))
        has_success = method.takes == "trials" or "yes or no" in method.traits
        roles = ["group", *["pair_by"] * (is_long and is_paired), *["success"] * has_success]
        roles += [role for role in roles_of(method) if role in _OTHER_ROLES]
        shown = {"as_is", *roles, *samples, *["values"] * is_long}
        for name, control in menus.items():
            control.layout.display = None if name in shown else "none"
        return {role: menus[role].value or None for role in roles}

    def _run(self, method: Method, samples: list[str], roles: dict[str, Any], options: dict[str, Any]) -> Analysis:
        chosen = {name: control.value for name, control in self._menus.controls.items()}
        is_long, are_chosen = bool(roles["group"]), self._menus.are_chosen
        if samples == ["in_order"]:
            names, are_chosen = self._menus.order, True
        else:
            names = list(chosen["several"]) if samples == ["several"] else [chosen[name] for name in samples]
            if not names:
                raise InputError("Choose the groups or columns; hold Ctrl or ⌘ to pick several.")
        return Analysis(
            self._whole_table,
            method.name,
            [chosen["values"]] if is_long else names,
            levels=names if is_long else (),
            options=options,
            where=self.source.where,
            as_is=chosen["as_is"],
            are_guessed=not (are_chosen or is_long),
            voice=self._voice,
            **roles,
        )

    def save(self) -> None:
        """Write report.html beside the notebook, or report-2.html and so on if that is taken."""
        assert self.analysis is not None
        page = self.analysis.report(self._analysed_reading)
        try:
            path = write_new(Path("report.html"), page.encode())
        except InputError as error:
            self.parts["saved"].value = problem(str(error))
        else:
            self.parts["saved"].value = paragraph("text", f"Saved as {path.resolve()}. Open it in any browser.")

    def still(self) -> str:
        return "".join(self.parts[name].value for name in ("preview", "advice", "answer"))


def _heading(text: str) -> Any:
    return widgets.HTML(paragraph("heading", text))


def _scale_of(units: set[str], has_problems: bool) -> str:
    if units <= {"clock", "compass"}:
        return "circle"
    if units == {"rating"}:
        return "order"
    return "labels" if units == {"text"} and not has_problems else "numbers"


def _sample_menus(method: Method, design: str, is_long: bool) -> list[str]:
    if "ordered" in method.traits:
        return ["in_order"]
    if method.takes_groups or method.takes_counts:
        return ["several"]
    is_single = method.takes in _ONE_SAMPLE or (design in _ONE_SAMPLE and "one" in method.takes)
    lacks_groups = method.takes == "two censored" and not is_long
    return ["x"] if is_single or lacks_groups else ["x", "y"]


def own_data() -> OwnData:
    """Open the workbench, which leads from a file or a paste to a test and its report (lesson 14).

    Returns
    -------
    OwnData
        Its `analysis` is the one on show, or None.

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> workbench = explore.own_data()
    >>> workbench.source.paste.value = "before,after\\n5,1\\n7,2\\n9,3"
    >>> workbench.analysis.answer.summary
    'W = 6, p = 0.2500 (exact, two-sided)'
    """
    return OwnData()
