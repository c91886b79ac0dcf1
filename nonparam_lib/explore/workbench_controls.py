"""The workbench's controls: the source of the data, the role of each column, and the method's options."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

import ipywidgets as widgets

from ..analysis import reading_call
from ..analysis.rows import as_conditions
from ..catalogue import Method, Option, every_option, options_of
from ..checks.column_roles import answer_columns, label_columns, labels_of, without
from ..core.errors import InputError
from ..core.messages import Message, Remedy, render, shortened
from ..display.html import paragraph
from ..reading import DataTable, parse_table, read_table
from .controls import Mute, menu, text_box
from .explorer import problem, row
from .front_ends import UploadWatch, on_colab

_LONGEST_QUOTED = 1000
_WITHOUT_UPLOAD = "Put the file beside this notebook, run this cell again, and type the file's name as its path."
_NOT_ARRIVED = f"The file has not arrived yet. If this message stays, it may be too large to upload. {_WITHOUT_UPLOAD}"
_TIMES = {
    "": "detect",
    "h:mm": "18:45 is hours and minutes",
    "mm:ss": "18:45 is minutes and seconds",
    "hhmm": "0910 is 09:10",
    "h.mm": "9.10 is 09:10",
    "number": "0910 is a number",
}
NONE = ""
ROLES = ("group", "pair_by", "counts", "counts_of", "out_of", "strata", "status")
_CHOOSING_ROWS = ("where", "rows")
_LISTS_OF_WORDS = {"missing_values", "text_columns", "fill_down", "tick_boxes"}
_WIDEST_IN_A_MENU = 60
_WORDED = {
    "period": {"degrees": "360 degrees", "hours": "24 hours", "radians": "2π radians"},
    "missing": {"raise": "stop and tell me", "drop": "leave them out"},
}
# The description of the study settles this one.
_FROM_DESIGN = "paired"


class DataSource:
    """Whichever came last of the uploaded file, the pasted text and the path is the data."""

    def __init__(self, example: str, changed: Callable[[], None]) -> None:
        self._example, self._on_change, self._mute = example, changed, Mute()
        # Any file may be picked, so that one from SPSS or Prism is told how to be exported.
        self.upload = widgets.FileUpload(description="Upload")
        self.path = text_box("or a file's path", "", 420, "such as results.csv, if it is beside this notebook")
        self.paste = widgets.Textarea(
            example,
            placeholder="Paste cells here",
            continuous_update=False,
            rows=5,
            layout={"width": "580px"},
        )
        self.options = _reading_options()
        self._latest = self.paste
        for source in (self.upload, self.paste, self.path):
            source.observe(self._new_data, "value")
        self.upload.observe(self._new_data, "error")
        for option in self.options.values():
            option.observe(lambda change: None if self._mute else self._changed(), "value")
        folded = [control for name, control in self.options.items() if name not in _CHOOSING_ROWS]
        self.more = folds({"Reading options": row(folded)})
        # On Colab an upload works only in a frame without scripts.
        self._watches = (
            [] if on_colab() else [UploadWatch(upload_id=self.upload.model_id, message=problem(_NOT_ARRIVED))]
        )
        rows = row(self.options[name] for name in _CHOOSING_ROWS)
        self.widget = widgets.VBox([row([self.upload, self.path]), *self._watches, self.paste, rows, self.more])

    def _changed(self) -> None:
        try:
            self._on_change()
        finally:
            for watch in self._watches:
                watch.readings += 1

    def _new_data(self, change: Any) -> None:
        if change.new and not self._mute:
            self._use(change.owner)
            if change.owner is not self.paste or not _is_edit(change.old, change.new):
                self._clear_options()
            self._changed()

    def _use(self, source: Any) -> None:
        """The other sources are emptied, or to give the same file again would be no change, and go unnoticed."""
        self._latest = source
        with self._mute:
            for box in {self.paste, self.path} - {source}:
                box.value = ""
            if source is not self.upload:
                self.upload.set_trait("value", type(self.upload.value)())
                self.upload.error = ""

    def _clear_options(self) -> None:
        """Row 7 of the last file is not row 7 of this one."""
        with self._mute:
            for control in self.options.values():
                control.value = ""

    def attribution(self, name: str) -> str:
        """Whose data an answer is for, as HTML. It heads every answer, since a lost upload may leave no other sign."""
        if self._latest is not self.paste or self.paste.value != self._example:
            return paragraph("summary", f"This answer is for {name}.")
        advice = f"If you have uploaded a file, it has not arrived. {_WITHOUT_UPLOAD}"
        return paragraph("summary", "This answer is for the example, not for your data.") + paragraph("text", advice)

    @property
    def proviso(self) -> str:
        """What else the code from `read` needs before it will run."""
        if self._latest is self.upload:
            return ", and with the file put beside this notebook"
        is_long = self._latest is self.paste and len(self.paste.value) >= _LONGEST_QUOTED
        return ", and with your cells in a string named pasted_text" if is_long else ""

    @property
    def where(self) -> list[str]:
        """The conditions on the rows, as `Analysis` takes them."""
        conditions = next(csv.reader([self.options["where"].value], delimiter=";", skipinitialspace=True), [])
        return [text for text in conditions if text.strip()]

    def reset(self) -> None:
        with self._mute:
            self._clear_options()
            self.paste.value = self._example
        self._use(self.paste)
        self._changed()

    def _chosen_options(self) -> dict[str, Any]:
        chosen: dict[str, Any] = {
            name: box.value.strip(" ") or box.value for name, box in self.options.items() if box.value
        }
        chosen.pop("where", None)
        for name in _LISTS_OF_WORDS & chosen.keys():
            chosen[name] = next(csv.reader([chosen[name]], delimiter=" ", skipinitialspace=True))
        for name in {"skip_rows", "keep_rows"} & chosen.keys():
            numbers = chosen[name].replace(",", " ").split()
            if not all(number.isdecimal() for number in numbers):
                raise InputError(f"{name} must be row numbers with spaces between, such as 7 8.")
            chosen[name] = list(map(int, numbers))
        if "header" in chosen:
            if not chosen["header"].isdecimal():
                raise InputError("header must be the number of the row with the names, or 0 if there is none.")
            chosen["header"] = int(chosen["header"]) or False
        if "groups_in_rows" in chosen:
            chosen["groups_in_rows"] = chosen["groups_in_rows"] == "True"
        return chosen

    def read(self) -> tuple[DataTable, str, str]:
        """The table, where it came from, and the call that would read it in code."""
        options = self._chosen_options()
        if self._latest is self.paste:
            options = {name: value for name, value in options.items() if name not in ("sheet", "encoding")}
            text = self.paste.value
            table, name = parse_table(text, strict=False, **options), "the pasted text"
            function, source = "parse_table", repr(text) if len(text) < _LONGEST_QUOTED else "pasted_text"
        elif self._latest is self.upload and self.upload.error:
            raise InputError(f"The browser could not read the file. {_WITHOUT_UPLOAD}")
        else:
            file = _uploaded(self.upload.value) if self._latest is self.upload else None
            name = file.name if file else self.path.value.strip().strip('"')
            table = read_table(file or name, strict=False, **options)
            function, source = "read_table", repr(name)
        return table, name, reading_call(function, source, options, table)


def _reading_options() -> dict[str, Any]:
    return {
        "where": text_box("Only rows where", "", 420, "such as time=post; site!=north"),
        "rows": text_box("Only rows", "", 200, "such as 2-6"),
        "sheet": text_box("sheet", "", 150, "detect"),
        "decimal": menu("decimal", {"": "detect", ".": "point", ",": "comma"}),
        "delimiter": menu("delimiter", {"": "detect", ",": "comma", ";": "semicolon", "\t": "tab", " ": "space"}),
        "header": text_box("header", "", 230, "row number, or 0 for none"),
        "missing_values": text_box("missing_values", "", 340, 'such as <5 -999 "Don\'t know"'),
        "skip_rows": text_box("skip_rows", "", 200, "row numbers"),
        "keep_rows": text_box("keep_rows", "", 200, "row numbers"),
        "order": text_box("order", "", 540, "ratings, lowest first, such as poor < fair < good"),
        "groups_in_rows": menu("groups_in_rows", {"": "detect", "True": "yes", "False": "no"}),
        "replicates": menu("replicates", {"": "ask", "pool": "pool", "mean": "mean", "separate": "separate"}),
        "times": menu("times", _TIMES),
        "dates": menu("dates", {"": "detect", "dmy": "day first", "mdy": "month first"}),
        "fill_down": text_box("fill_down", "", 220, "column names"),
        "tick_boxes": text_box("tick_boxes", "", 300, "columns in which empty means no"),
        "text_columns": text_box("text_columns", "", 240, "column names"),
        "encoding": text_box("encoding", "", 180, "detect"),
    }


def _is_edit(old: str, new: str) -> bool:
    """The same table with some cells changed, so that its options still hold."""
    before, after = old.splitlines(), new.splitlines()
    return len(before) == len(after) and 2 * sum(a == b for a, b in zip(before, after, strict=True)) >= len(after)


def folds(parts: Mapping[str, Any]) -> Any:
    """A closed accordion, built in the way that ipywidgets 7 (Colab's) and 8 both take."""
    accordion = widgets.Accordion(list(parts.values()))
    for index, title in enumerate(parts):
        accordion.set_title(index, title)
    accordion.selected_index = None
    return accordion


def _uploaded(value: Any) -> io.BytesIO:
    """With its name, which tells the reader whether it is a .csv. ipywidgets 7 gives a dictionary, and 8 a tuple."""
    name, upload = next(iter(value.items())) if isinstance(value, Mapping) else (value[0]["name"], value[0])
    file = io.BytesIO(upload["content"])
    file.name = name
    return file


class ColumnMenus:
    def __init__(self) -> None:
        self.controls = {
            "group": menu("Group column", [NONE]),
            "values": menu("Values", [NONE]),
            "x": menu("x", [NONE]),
            "y": menu("y", [NONE]),
            "several": widgets.SelectMultiple(description="Groups", rows=4),
            "in_order": text_box("In order", "", 460, "first to last, such as none < low < high"),
            "pair_by": menu("Pair by", [NONE]),
            "counts": menu("Counts", [NONE]),
            "counts_of": menu("Counts of", [NONE]),
            "out_of": menu("Out of", [NONE]),
            "strata": menu("Strata", [NONE]),
            "status": menu("Status", [NONE]),
            "event": menu("The event was seen if it is", [NONE]),
            "success": text_box("A success is", "", 220, "such as yes"),
            "as_is": menu("Doubts about the layout", {False: "ask me", True: "go on as it is"}),
        }
        for control in self.controls.values():
            control.layout.max_width = "96%"
        # Until the user picks columns, those shown are only a guess, and are questioned as one.
        self.are_chosen = self._are_touched = self._for_labels = False

    def suit(self, table: DataTable, for_labels: bool) -> None:
        """A guess that was made for measurements does not hold for categories, nor the reverse."""
        was, self._for_labels = self._for_labels, for_labels
        if was != for_labels and not self._are_touched:
            self.start(table)
        elif was != for_labels and not self.are_chosen:
            reserved = [self.controls[role].value for role in ROLES]
            if fitting := without(label_columns(table) if for_labels else _numeric(table), *reserved):
                self.controls["values"].value = fitting[-1]
        self.controls["several"].description = (
            "Columns" if for_labels and not self.controls["group"].value else "Groups"
        )

    @property
    def order(self) -> list[str]:
        """A label may itself hold < or a comma, so the plainest separator is tried first."""
        text = self.controls["in_order"].value.strip()
        separator = next((mark for mark in (r"\s<\s", ";", ",") if re.search(mark, text)), "<")
        return [name.strip() for name in re.split(separator, text) if name.strip()]

    def start(self, table: DataTable) -> None:
        """For new data: the menus start at a likely choice."""
        answers = answer_columns(table)
        labels = [name for name in label_columns(table) if name not in answers]
        numeric = [name for name in _numeric(table) if name not in labels[:1]]
        is_long = labels and not self._for_labels and (answers or len(numeric) == 1)
        _offer(self.controls["group"], [NONE, *table], labels[0] if is_long else NONE, "none: a sample is a column")
        _offer(self.controls["values"], _numeric_first(table), (answers[:1] or numeric or list(table))[-1])
        for role in ROLES[1:]:
            _offer(self.controls[role], [NONE, *table], NONE, "none")
        self.offer_events(table)
        self.controls["in_order"].value = self.controls["success"].value = ""
        self.controls["as_is"].value = self.are_chosen = self._are_touched = False
        self.offer_samples(table)

    def drop_guessed_group(self, table: DataTable) -> None:
        """For one sample of censored times, where the column of labels is more likely the status."""
        if self.controls["group"].value and not self._are_touched:
            self.controls["group"].value = NONE
            self.offer_samples(table)

    def offer_events(self, table: DataTable, keep: bool = False) -> None:
        """Nothing is chosen for the user: 1 means an event in some files, and a censored time in others."""
        status, event = self.controls["status"].value, self.controls["event"]
        values = labels_of(table, [status])[:20] if status else []
        _offer(event, [NONE, *values], event.value if keep and event.value in values else NONE, "choose")

    def offer_samples(self, table: DataTable, keep: bool = False) -> None:
        group, reserved = self.controls["group"].value, {self.controls[role].value for role in ROLES}
        names = [name for name in _numeric(table) if name not in reserved] or _numeric(table)
        if group:
            names = [label for label in dict.fromkeys(table.labels(group)) if label][:100] or [NONE]
        everything = names + ([] if group else [name for name in table if name not in names])
        for letter, likely in (("x", names[0]), ("y", names[:2][-1])):
            chosen = self.controls[letter].value
            _offer(self.controls[letter], everything, chosen if keep and chosen in everything else likely)
        several, before = self.controls["several"], tuple(self.controls["several"].value)
        if not keep or list(several.options) != everything or not set(before) <= set(everything):
            several.options = everything
            several.value = tuple(names)

    def follow(self, table: DataTable, control: Any) -> None:
        """After the user has changed one control."""
        controls = self.controls
        self.are_chosen |= any(control is controls[name] for name in ("values", "x", "y", "several"))
        self._are_touched |= self.are_chosen or any(control is controls[role] for role in ROLES)
        if control is controls["counts_of"] and control.value:
            controls["group"].value = controls["counts"].value = controls["pair_by"].value = NONE
        elif any(control is controls[role] for role in ROLES) and control.value:
            controls["counts_of"].value = NONE
        if control is controls["status"]:
            self.offer_events(table)
        has_lost_group = any(control is controls[role] for role in ("strata", "status")) and self._regroup(table)
        reserved = {controls[role].value for role in ROLES}
        if controls["values"].value in reserved:
            controls["values"].value = ([n for n in _numeric(table) if n not in reserved] or list(table))[-1]
        picked = {controls["x"].value, controls["y"].value, *controls["several"].value}
        is_displaced = has_lost_group or (not controls["group"].value and reserved & picked)
        if control is controls["group"]:
            controls["in_order"].value = ""
        if control is controls["group"] or control is controls["counts_of"] or is_displaced:
            self.offer_samples(table)

    def _regroup(self, table: DataTable) -> bool:
        """If the group column has just been given another role, the next column of labels takes its place."""
        group, taken = self.controls["group"], [self.controls[role].value for role in ("strata", "status")]
        if not group.value or group.value not in taken:
            return False
        group.value = next(iter(without(label_columns(table), *taken)), NONE)
        return True


def _numeric(table: DataTable) -> list[str]:
    """Numbers, then ratings."""
    answers, numbers = answer_columns(table), table.measurements
    numbers = [name for name in numbers if not (answers and name in (*table.ids, *answers))]
    return [*numbers, *answers] or list(table)


def _numeric_first(table: DataTable) -> list[str]:
    return list(dict.fromkeys([*_numeric(table), *table]))


def _offer(control: Any, names: list[str], chosen: str, blank: str = "") -> None:
    control.options = [(label or blank, name) for label, name in zip(_labels(names), names, strict=True)]
    control.value = chosen


def _labels(names: list[str]) -> list[str]:
    """Short enough for a menu, unless two would then be alike."""
    short = [shortened(name, _WIDEST_IN_A_MENU) for name in names]
    return short if len(set(short)) == len(names) else names


def in_controls(controls: Mapping[str, Any], details: Collection[str] = ()) -> Callable[[str], str]:
    """A function that gives a message with each remedy in the names of the controls: “skip_rows” to 7.

    The `details` of a method are spoken of more often than set, and a message that opens with a remedy is a complaint
    about it. Both read as “method” = “exact”. A remedy that no control can apply stays as Python.
    """

    def write(remedy: Remedy, message: str) -> str:
        if not remedy.options or not remedy.options.keys() <= {*controls, "columns", "levels"}:
            return str(remedy)
        is_opening = isinstance(message, Message) and next(filter(None, message.parts)) is remedy
        link = "=" if is_opening or remedy.options.keys() <= set(details) else "to"
        return " and ".join(
            f"“{controls[name].description}” {link} {_entry(name, controls[name], value)}"
            for name, value in _settings(remedy.options, controls)
        )

    return lambda message: render(message, lambda remedy: write(remedy, message))


def _settings(options: Mapping[str, Any], controls: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Each option's control and its value. Which menus hold `columns` and `levels` depends on the layout."""
    is_long = "group" in options or (bool(controls["group"].value) and "counts_of" not in options)
    for name, value in options.items():
        if name not in ("columns", "levels"):
            yield name, value
        elif name == "columns" and is_long:
            yield "values", value[0]
        elif _is_shown(controls["in_order"]):
            yield "in_order", value
        elif _is_shown(controls["several"]) or len(value) > 2:
            yield "several", value
        else:
            yield from zip("xy", value, strict=False)


def _is_shown(control: Any) -> bool:
    return bool(control.layout.display != "none")


def _entry(name: str, control: Any, value: Any) -> str:
    """What to type into the control, or pick from it."""
    if name == "where":
        return "; ".join(_quoted(text) if ";" in text else text for text in as_conditions(value))
    if isinstance(control, widgets.Text):
        if isinstance(value, list):
            words = map(str, value)
            return " < ".join(words) if name in ("order", "in_order") else " ".join(map(_quoted, words))
        return str(int(value) if isinstance(value, bool) else value)
    if isinstance(value, list):
        return ", ".join(f"“{each}”" for each in value)
    key = {24: "hours", 360: "degrees"}.get(value, value) if name == "period" else value
    labels = {str(option[1]): option[0] for option in control.options if isinstance(option, tuple)}
    return f"“{labels.get(str(key), value)}”"


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if " " in text or '"' in text else text


class OptionControls:
    """`main` are those that say what is asked. The others are folded away in `details`."""

    def __init__(self) -> None:
        self._options = {name: next(iter(uses.values())) for name, uses in every_option().items()}
        del self._options[_FROM_DESIGN]
        self.controls = {name: _control(option) for name, option in self._options.items()}
        main = sorted(
            (name for name, o in self._options.items() if not o.is_detail), key=lambda name: name == "missing"
        )
        self.main = {name: self.controls[name] for name in main}
        self.details = folds({"Details of the method": row(c for n, c in self.controls.items() if n not in main)})
        self._method: Method | None = None
        self.reset()

    def reset(self) -> None:
        for name, option in self._options.items():
            _start(self.controls[name], option)

    def offer(self, method: Method, hidden: set[str]) -> None:
        """Show this method's options. Nothing that is folded away carries over from another method."""
        own = options_of(method)
        for name, control in self.controls.items():
            control.layout.display = None if name in own and name not in hidden else "none"
            if name in own and method != self._method and (own[name].is_detail or own[name] != self._options[name]):
                self._options[name] = own[name]
                _start(control, own[name])
        self._method = method

    @property
    def chosen(self) -> dict[str, Any]:
        """The options that are shown, where they differ from the method's defaults."""
        shown = {name: control.value for name, control in self.controls.items() if _is_shown(control)}
        shown = {name: value.strip() if isinstance(value, str) else value for name, value in shown.items()}
        return {name: value for name, value in shown.items() if value not in ("", _first_value(self._options[name]))}


def _words(option: Option) -> dict[Any, str]:
    if option.kind == "switch":
        return {True: "yes", False: "no"}
    return _WORDED.get(option.name) or {choice: choice for choice in option.choices}


def _first_value(option: Option) -> Any:
    if words := _words(option):
        return option.default if option.default in words else "" if option.is_required else next(iter(words))
    return "" if option.is_required or option.default is None else str(option.default)


def _control(option: Option) -> Any:
    if words := _words(option):
        return menu(option.label, words)
    is_long = option.kind == "text" and not option.is_detail
    return text_box(option.label, "", 340 if is_long else 190, f"such as {option.example}" if is_long else "")


def _start(control: Any, option: Option) -> None:
    if hasattr(control, "options"):
        words = ({"": "choose"} if option.is_required else {}) | _words(option)
        control.options = [(text, value) for value, text in words.items()]
    control.value = _first_value(option)
