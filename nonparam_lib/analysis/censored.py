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
from .request import Request
from .samples import SampleData, describe

if TYPE_CHECKING:
    from ..plots.canvas import Picture

_MOST_STATUSES = 3
_CODING = "The method is given these recoded as flags: 1 for an event, and 0 for a censored time."


class CensoredData(SampleData):
    """`samples` holds the times. `arguments` holds those, and then their flags."""

    def __init__(self, request: Request) -> None:
        status, event = _status_and_event(request)
        request = replace(request, columns=[time := _time_column(request)])
        request.heed(missing_code(request))
        request = self._start(request.changed("marked", event, status))
        table = request.table
        if group := request.group:
            (times, for_times), (flags, for_flags) = (request.call("groups", name, group) for name in (time, status))
            self.names = chosen_levels(request, times)
            self.setup = [f"times = {for_times}", f"observed = {for_flags}"]
            self.code = ", ".join(f"{variable}[{name!r}]" for variable in ("times", "observed") for name in self.names)
            request.note_unlabelled(group, len(table.row_numbers) - sum(map(len, times.values())))
        else:
            pair, call = request.call("pairs", time, status)
            times, flags = ({time: column} for column in pair)
            self.names, self.setup, self.code = [time], [f"times, observed = {call}"], "times, observed"
        for name in (time, status) if request.missing == "raise" else ():
            table.require_complete(name, where=(group, self.names) if group else None)
        self.samples, self._flags = ({name: columns[name] for name in self.names} for columns in (times, flags))
        self.arguments = [*self.samples.values(), *self._flags.values()]
        self.subject, self.key = describe(request, self.names)
        rows = (row for name in self.names for row in zip(times[name], flags[name], strict=True))
        if incomplete := sum(any(map(is_missing, row)) for row in rows):
            request.note(f"Left out as missing: {counted(incomplete, 'row')} with no time or no status.")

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
        return picture(survival_panel(curves, self.columns[0], "Kaplan-Meier estimate"))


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
