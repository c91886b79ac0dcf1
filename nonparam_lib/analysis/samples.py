"""The data for a method that takes samples of values, with the code that would take them from the table again."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import checks
from ..catalogue import options_of
from ..checks.column_roles import labels_of, pairing_column, without
from ..checks.layout import suggestion
from ..checks.units_and_labels import tick_boxes
from ..core.angles import CircularSamples
from ..core.errors import InputError
from ..core.messages import Remedy
from ..core.samples import counted, is_missing
from ..core.steps import Table
from ..reading import Column
from ..reading.notes import listing
from ..reading.scores import first_limit
from .columns import check_count, chosen_levels, default_columns, default_outcome_columns, in_order, success_among
from .overview import circle_picture, samples_picture, samples_table, successes_table
from .request import Request, told

if TYPE_CHECKING:
    from ..plots.canvas import Picture

# The samples by name, and the code for them as the method's arguments.
Taken = tuple[dict[str, Column], str]


class SampleData:
    """`arguments` go to the method, and `code` writes them, after the lines in `setup`. Its sentence uses `names`."""

    arguments: Sequence[Any]

    def __init__(self, request: Request) -> None:
        request = _as_successes(request) if request.is_yes_or_no else _with_columns(request)
        if not request.group:
            request = replace(request, columns=in_order(request, list(request.columns), request.are_named))
        request = self._start(request)
        self.samples, self.code = _take(request, self.setup)
        if request.uses_sizes and any(sample.words for sample in self.samples.values()):
            request.note("A test that uses the sizes of differences takes these scores at face value.")
        if "cdf" in options_of(request.method) and len(self.samples) == 1 and "cdf" not in request.options:
            cure = "Set " + Remedy(cdf="normal(50, 10)") + " or your own."
            raise InputError("One sample needs a distribution to be tested against. " + cure)
        self.arguments = [self.samples] if request.method.takes_groups else list(self.samples.values())
        self.names = [] if request.method.takes_groups else list(self.samples)
        self._tested = _without_missing(request, self.samples)
        self.subject, self.key = describe(request, list(self.samples))

    def _start(self, request: Request) -> Request:
        """Once the columns are settled: tell what was assumed of their values, and give each unit its own row."""
        caveats = [request.table.caveats[name] for name in request.values if name in request.table.caveats]
        request.notes.extend(told(caveats, request.as_is))
        if counts := request.counts:
            request = request.changed("repeated", counts)
            request.note_counts(counts)
        self._request, self.options, self.setup = request, dict(request.options), list[str]()
        self.columns = self.used = list(request.columns)
        return request

    def overview(self) -> Table:
        if self._request.is_yes_or_no:
            return successes_table(self._tested)
        return samples_table(self._tested, self._on_circle().period if self._request.design.is_circular else None)

    def picture(self, quantities: Mapping[str, Any]) -> "Picture":
        if self._request.design.is_circular:
            return circle_picture(self._on_circle())
        beyond = sum(column.count(end) for column in self._tested.values() for end in (-np.inf, np.inf))
        unseen = f" (not drawn: {counted(beyond, 'value')} beyond a limit)" if beyond else ""
        variable = "value" if self._request.is_wide else self._request.values[0]
        return samples_picture(self._request, self._tested, quantities, variable + unseen)

    def _on_circle(self) -> CircularSamples:
        period = self.options.get("period", options_of(self._request.method)["period"].default)
        return CircularSamples(self._tested, period, "drop")


def describe(request: Request, samples: list[str]) -> tuple[str, str]:
    """What is tested, in a phrase; and which sample the working calls x and which y."""
    if request.method.takes_groups:
        key = f"The {'treatments' if request.design.is_blocked else 'groups'} are {', '.join(samples)}."
    else:
        key = f"In the working, x is {' and y is '.join(samples)}."
    names = samples if request.group else list(map(request.table.in_full, samples))
    if "predicts" in request.method.traits:
        return f"{names[1]} (y) against {names[0]} (x)", key
    names = [", ".join(names[:-1]), names[-1]] if names[1:] else names
    values = "" if request.is_wide else f"{request.table.in_full(request.values[0])}, for "
    pairs = f", in {request.unit_of_pairing}s" if request.design.is_paired and names[1:] else ""
    return f"{values}{' and '.join(names)}{pairs}", key


def _with_columns(request: Request) -> Request:
    """With the columns settled and checked."""
    were_given = bool(request.columns)
    request = request if were_given else replace(request, columns=default_columns(request))
    for name in request.columns:
        request.table.settle([name])
    request = _tied_at_limits(request)
    request.settle_defaults(request.numeric)
    request.heed(checks.about_samples(request))
    if "predicts" in request.method.traits and len(request.columns) == 2 and not (were_given or request.as_is):
        x, y = request.columns
        forward = Remedy(columns=[x, y]) + f" for how {y!r} changes with {x!r}"
        backward = Remedy(columns=[y, x]) + " for the reverse."
        raise InputError("Say which column is x, by giving it first. Set " + forward + ", or " + backward)
    return request


def _tied_at_limits(request: Request) -> Request:
    """Leaving out values such as <5 would bias the result. A method that uses only their order can rank them."""
    table, values, options = request.table, request.values, request.options
    limits = {name: limit for name in values if name in table.problems and (limit := first_limit(table.labels(name)))}
    if not limits:
        return request
    is_one_sample = len(request.levels or "xy" if request.group else request.columns) == 1
    reference = options.get("median", options.get("value", 0 if request.design.tests_median else None))
    is_ranked = (reference is not None or request.design.is_sequence) if is_one_sample else not reference
    if not is_ranked or request.design.is_circular or {"differences", "arithmetic"} & set(request.method.traits):
        name, limit = next(iter(limits.items()))
        raise InputError(
            f"{table.layout.place(name, limit)} is only a limit, and {request.method.title} needs the value itself. "
            "Leaving such values out would bias the result. Choose a test that uses only their order, such as "
            "sign_test or mann_whitney."
        )
    for names in [[name] for name in limits] if request.design.relates else [values]:
        request = request.changed("tied_at_limits", *names, reference=reference if is_one_sample else None)
    example = min(limits.values())
    request.note(f"Values such as {example} in {listing(limits)} are tied as extremes, and shown as infinite.")
    return request


def _as_successes(request: Request) -> Request:
    """With 1 for a success and 0 for a failure, in place of the outcomes."""
    request.heed(tick_boxes(request, request.columns or request.free))
    request = request if request.are_named else replace(request, columns=default_outcome_columns(request))
    labels = labels_of(request.table, request.columns)
    if not labels:
        raise InputError("Those columns are empty. Choose others.")
    request.heed(checks.about_outcomes(request))
    return request.changed("marked", success_among(request, labels), *request.columns)


def _take(request: Request, setup: list[str]) -> Taken:
    if request.counts_of:
        return _from_frequencies(request, setup)
    return _from_long_table(request, setup, request.group) if request.group else _from_wide_table(request, setup)


def _picked(request: Request, setup: list[str], groups: Taken, names: Sequence[str]) -> Taken:
    samples, call = groups
    if request.method.takes_groups and list(names) == list(samples):
        return groups
    setup.append(f"groups = {call}")
    return {name: samples[name] for name in names}, _as_arguments(request, {n: f"groups[{n!r}]" for n in names})


def _as_arguments(request: Request, code_of: Mapping[str, str]) -> str:
    if request.method.takes_groups:
        return "{" + ", ".join(f"{name!r}: {code}" for name, code in code_of.items()) + "}"
    return ", ".join(code_of.values())


def _stays_text(request: Request, name: str) -> bool:
    """Symbols and compass points are read by the method."""
    column = request.table[name]
    if column.unit != "text" or name in request.table.problems:
        return False
    if request.design.is_sequence:
        return not column.scores or len(set(column) - {None}) <= 2
    return request.design.is_circular and not column.scores


def _from_wide_table(request: Request, setup: list[str]) -> Taken:
    table, design, columns = request.table, request.design, list(request.columns)
    samples = {name: table[name] if _stays_text(request, name) else table.numbers(name) for name in columns}
    check_count(request, columns, "column")
    if not design.relates:
        table.settle(columns)
    if design.is_blocked:
        samples, code = request.call("blocks", *columns)
    elif design.is_paired and len(columns) == 2:
        pairs, call = request.call("pairs", *columns)
        samples, code = dict(zip(columns, pairs, strict=True)), "x, y"
        setup.append(f"x, y = {call}")
    else:
        scored = {name: f"table.numbers({name!r})" for name in columns if samples[name] is table[name].scores}
        code = _as_arguments(request, {name: scored.get(name, f"table[{name!r}]") for name in columns})
    if request.missing == "raise":
        for name, column in samples.items():
            table.require_complete(name, len(column))
    return samples, code


def _from_frequencies(request: Request, setup: list[str]) -> Taken:
    values, columns = request.counts_of, list(request.columns)
    check_count(request, columns, "column")
    if request.design.is_paired and len(columns) > 1:
        cure = "Choose a test for separate groups, or one column such as " + Remedy(columns=columns[:1]) + " alone."
        raise InputError("Counts of each value do not say which values belong together. " + cure)
    groups = request.call("counts_of", values, *columns)
    request.note(f"Each value of {values!r} counts as many times as {listing(columns)} say{'s' * (len(columns) == 1)}.")
    return _picked(request, setup, groups, columns)


def _from_long_table(request: Request, setup: list[str], group: str) -> Taken:
    table, columns = request.table, request.columns
    if len(columns) != 1:
        found = f", not {listing(columns)}" if columns else ""
        raise InputError(f"With a group column, choose one column of values{found}. " + suggestion(request, columns))
    values = columns[0]
    _refuse_unpaired(request, values, group)
    groups, call = request.call("groups", values, group)
    chosen = in_order(request, chosen_levels(request, groups), bool(request.levels))
    if request.missing == "raise":
        table.require_complete(values, where=(group, chosen))
    _note_labels(request, group, groups)
    if unit := request.pair_by:
        groups, call = request.call("matched", values, group, unit)
        if unmatched := without(chosen, *groups):
            raise InputError(f"No row of {listing(unmatched)} has a label in column {unit!r}. Fill them in.")
        check_partners(request, unit, {name: groups[name] for name in chosen})
        request.note(f"Values were {'matched' if request.design.is_blocked else 'paired'} by column {unit!r}.")
    return _picked(request, setup, (groups, call), chosen)


def _refuse_unpaired(request: Request, values: str, group: str) -> None:
    design = request.design
    is_one_sample = len(request.levels) == 1 == design.samples_wanted[0]
    if request.pair_by or is_one_sample or not (design.is_paired or design.is_sequence):
        return
    if design.is_paired and (unit := pairing_column(request.table, group, values)):
        cure: str = "Set " + Remedy(pair_by=unit) + f" if that column names the {request.unit_of_pairing}s."
    elif design.is_blocked:
        cure = "Name the column of units to pair by, or put each block on one row."
    else:
        cure = "Put each pair on one row, in two columns; a sequence goes in one column."
    raise InputError("A group column does not say which rows belong together, or in what order. " + cure)


def check_partners(request: Request, pair_by: str, groups: dict[str, Column]) -> None:
    assert request.group
    pairs = zip(request.table.labels(pair_by), request.table.labels(request.group), strict=True)
    units = list(dict.fromkeys(unit for unit, level in pairs if unit and level))
    if len(groups) < 2 or all(any(map(is_missing, values)) for values in zip(*groups.values(), strict=True)):
        where = "every group" if len(groups) > 2 else "two groups"
        raise InputError(f"No label in column {pair_by!r} has a value in {where}. Pair by another column.")
    for name, column in groups.items() if request.missing == "raise" else ():
        for unit, value in zip(units, column, strict=True):
            if is_missing(value):
                cure = "Fill it in, or set " + Remedy(missing="drop") + " to leave it out."
                raise InputError(f"{pair_by} {unit!r} has no value for {name!r}. " + cure)


def _note_labels(request: Request, group: str, groups: dict[str, Column]) -> None:
    request.note_unlabelled(group, len(request.table.row_numbers) - sum(map(len, groups.values())))
    if len({name.casefold() for name in groups}) < len(groups):
        request.note(f"Some labels in column {group!r} differ only in capitals; they were kept apart.")
    if respelled := request.table.respelled(group):
        request.note(f"Labels that differ only in their spaces were taken as one: {listing(respelled)}.")


def _without_missing(request: Request, samples: dict[str, Column]) -> dict[str, Column]:
    """The values that the method will use. Any others are noted."""
    present = {name: np.array(list(map(bool, c))) if c.unit == "text" else ~np.isnan(c) for name, c in samples.items()}
    if all(has.all() for has in present.values()):
        return samples
    if request.unit_of_pairing and len(samples) > 1:
        complete = np.all(list(present.values()), axis=0)
        present = dict.fromkeys(samples, np.asarray(complete))
        gaps = counted(int((~complete).sum()), f"incomplete {request.unit_of_pairing}")
    else:
        gaps = ", ".join(f"{(~has).sum():,} from {name!r}" for name, has in present.items() if not has.all())
    request.note(f"Left out as missing: {gaps}.")
    return {name: column.like(compress(column, present[name].tolist())) for name, column in samples.items()}
