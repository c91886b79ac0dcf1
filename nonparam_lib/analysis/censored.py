"""The data for a method that takes censored times: a row for each unit, with its time, its status and any group."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..checks.column_roles import labels_of, without
from ..checks.units_and_labels import capitals, missing_code
from ..core.errors import InputError
from ..core.messages import Remedy, joined
from ..core.samples import counted, is_missing
from ..core.steps import Table
from ..methods.shared.censored import Censored
from ..reading.notes import listing
from .columns import chosen_levels, matching_outcome
from .request import Request, told

if TYPE_CHECKING:
    from ..plots.canvas import Picture

_MOST_STATUSES = 3
_CODING = "The method is given these recoded as flags: 1 for an event, and 0 for a censored time."


class CensoredData:
    """`samples` holds the times. `arguments` holds those, and then their flags."""

    def __init__(self, request: Request) -> None:
        status, event = _status_and_event(request)
        self._time = time = _time_column(request)
        self._request = request = replace(request, columns=[time])
        self.options, self.columns, self.used = dict(request.options), [time], [time]
        request.notes.extend(
            told([request.table.caveats[time]] if time in request.table.caveats else [], request.as_is)
        )
        request.table.settle([time])
        request.heed(missing_code(request))

        table, source = request.table.marked(event, status), f"table.marked({event!r}, {status!r})"
        if request.counts:
            table = table.repeated(request.counts, missing=request.missing)
            source += f".repeated({request.counts!r}{request.dropping})"
            request.note(f"Each row counts as many times as column {request.counts!r} says.")
        self.setup = [f"coded = {source}"]
        if group := request.group:
            times, flags = (table.groups(name, group, missing=request.missing) for name in (time, status))
            self.names = chosen_levels(request, times)
            for variable, name in (("times", time), ("observed", status)):
                self.setup.append(f"{variable} = coded.groups({name!r}, {group!r}{request.dropping})")
            self.code = ", ".join(f"{variable}[{name!r}]" for variable in ("times", "observed") for name in self.names)
            if unlabelled := len(table.row_numbers) - sum(map(len, times.values())):
                request.note(f"{counted(unlabelled, 'row')} with no label in column {group!r} left out.")
        else:
            times, flags = ({time: column} for column in table.pairs(time, status))
            self.names, self.code = [time], "times, observed"
            self.setup.append(f"times, observed = coded.pairs({time!r}, {status!r})")
        for name in (time, status) if request.missing == "raise" else ():
            table.require_complete(name, where=(group, self.names) if group else None)
        self.samples, self._flags = ({name: columns[name] for name in self.names} for columns in (times, flags))
        self.arguments = [*self.samples.values(), *self._flags.values()]
        rows = (row for name in self.names for row in zip(times[name], flags[name], strict=True))
        if incomplete := sum(any(map(is_missing, row)) for row in rows):
            request.note(f"Left out as missing: {counted(incomplete, 'row')} with no time or no status.")

    @property
    def subject(self) -> str:
        groups = f", for {' and '.join(self.names)}" if self._request.group else ""
        return f"{self._request.table.in_full(self._time)}{groups}"

    @property
    def key(self) -> str:
        roles = " and ".join(f"{letter} is {name}" for letter, name in zip("xy", self.samples, strict=False))
        return f"In the working, {roles}."

    def _risk_sets(self) -> dict[str, Any]:
        given = {(name, "status"): (self.samples[name], self._flags[name]) for name in self.names}
        return dict(zip(self.names, Censored(given, "drop").risk_sets, strict=True))

    def overview(self) -> Table:
        rows = [(name, s.n, s.n_events, s.n - s.n_events, s.last_time) for name, s in self._risk_sets().items()]
        return Table.from_rows(("sample", "n", "events", "censored", "last time"), rows)

    def picture(self, quantities: Mapping[str, Any]) -> "Picture":
        from ..plots.canvas import picture
        from ..plots.survival import survival_panel

        curves = {name: sets.curve for name, sets in self._risk_sets().items()}
        return picture(survival_panel(curves, self._time, "Kaplan-Meier estimate"))


def _status_and_event(request: Request) -> tuple[str, str]:
    """Which value means an event differs from file to file, so it is always asked."""
    table, status = request.table, request.status
    if request.counts_of:
        raise InputError("A table of counts does not say which times are censored. Give a column of statuses.")
    if not status:
        likely = [name for name in request.spare if len(labels_of(table, [name])) <= _MOST_STATUSES]
        cure = "Name it, such as " + Remedy(status=likely[-1]) + "." if likely else "Add one, and write 6+ as 6."
        raise InputError(f"{request.method.title} needs a column that says whether each event was seen. " + cure)
    if not (labels := labels_of(table, [status])):
        raise InputError(f"Column {status!r} is empty. Choose the one that says whether each event was seen.")
    if request.event is None:
        cure = "Set " + joined(" or ", [Remedy(event=label) for label in labels[:3]]) + ". Any other is censored."
        raise InputError(f"Which value of {status!r} means that the event was seen? It has {listing(labels)}. " + cure)
    request.heed(capitals(request, [status]))
    event = matching_outcome(str(request.event), labels)
    others = f"{listing(rest)} a censored time" if (rest := without(labels, event)) else "no time is censored"
    request.note(f"In column {status!r}, {event!r} means that the event was seen, and {others}. " + _CODING)
    return status, event


def _time_column(request: Request) -> str:
    table = request.table
    if request.method.takes == "two censored" and not request.group:
        likely = [name for name in request.spare if len(labels_of(table, [name])) == 2] or ["group"]
        cure = "Name the column of groups, such as " + Remedy(group=likely[0]) + "."
        raise InputError(f"{request.method.title} takes a row for each unit, with its time, status and group. " + cure)
    names = list(request.columns) or [name for name in table.measurements if name in request.free]
    # A status with many values may be the times themselves, given in the wrong role.
    is_settled = request.columns or len(labels_of(table, [str(request.status)])) <= _MOST_STATUSES
    if len(names) != 1 or not is_settled:
        found = f", not {listing(names)}" if names[1:] else ", beside the status"
        cure = "Name it, such as " + Remedy(columns=(names or request.free or ["time"])[:1]) + "."
        raise InputError(f"{request.method.title} takes one column of times{found}. " + cure)
    if table.numbers(names[0]).unit == "date":
        raise InputError(f"Column {names[0]!r} holds dates. Give a column of the time from each unit's start.")
    return names[0]
