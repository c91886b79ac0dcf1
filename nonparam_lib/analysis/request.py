"""What the user asked for: a method, its options, and the role of each column."""

import inspect
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ..catalogue import METHODS, Method, for_repeated_measures
from ..checks.column_roles import ColumnRoles, Design, Question
from ..checks.layout import groups_in_rows
from ..core.errors import InputError
from ..core.messages import Finding, Remedy, joined
from ..core.samples import counted
from ..reading.notes import SampleNote

_SAMPLES = {
    **dict.fromkeys(["one", "sequence", "trials", "censored"], (1, 1)),
    **dict.fromkeys(["one or pairs", "one or two"], (1, 2)),
    **dict.fromkeys(["pairs", "two", "table", "tables", "strata", "two censored"], (2, 2)),
    **dict.fromkeys(["several", "blocks"], (2, 100)),
}
_CENSORED = ("censored", "two censored")
_STRATIFIED = ("tables", "strata")
# The roles that only some methods have: the kinds of data that have each, and what it is called in a refusal.
_SPECIAL_ROLES = {
    "out_of": (("table", "trials", "tables"), "column of totals"),
    "strata": (_STRATIFIED, "strata"),
    "status": (_CENSORED, "censored times"),
    "event": (_CENSORED, "censored times"),
}


def accepts(test: str, option: str) -> bool:
    """Say whether a method takes an option.

    Parameters
    ----------
    test : str
        The method's name.
    option : str
        The name of a parameter.

    Returns
    -------
    bool

    Examples
    --------
    >>> from nonparam_lib.analysis import accepts
    >>> accepts("signed_rank", "zeros"), accepts("spearman", "zeros")
    (True, False)
    """
    return option in inspect.signature(METHODS[test].function).parameters


def reads_labels(method: Method) -> bool:
    """Are its data nominal, where others take values that have an order?"""
    return method.takes in ("table", "trials", "tables") or "yes or no" in method.traits


def roles_of(method: Method) -> list[str]:
    """What it is worth offering to say about the columns, under the names that `Analysis` has; and "x" and "y"."""
    design = design_of(method, {})
    compares = design.samples_wanted[1] > 1
    can_pair = design.is_paired or accepts(method.name, "paired")
    is_plain = method.takes not in (*_CENSORED, *_STRATIFIED) and not design.is_sequence
    is_offered = {
        **dict.fromkeys("xy", design.samples_wanted[1] == 2 and method.takes not in _CENSORED),
        "columns": True,
        **dict.fromkeys(["group", "levels"], compares),
        "pair_by": can_pair,
        "counts": not design.is_sequence,
        "counts_of": is_plain and (method.takes_counts or not (design.is_blocked or design.relates)),
        **{role: _has_special_role(method, role) for role in _SPECIAL_ROLES},
        "success": reads_labels(method),
    }
    return [role for role, offered in is_offered.items() if offered]


def _has_special_role(method: Method, role: str) -> bool:
    return method.takes in _SPECIAL_ROLES[role][0] and "paired" not in method.traits


def told(notes: Iterable[str], as_is: bool) -> list[str]:
    """The notes of the reader or the method, less their suspicions if the data are to be taken as they stand."""
    return [note for note in notes if not (as_is and isinstance(note, Finding))]


def written_call(method: str, *arguments: Any, **keywords: Any) -> str:
    """The code for one of a table's methods. Keywords that say nothing are left out."""
    said = {name: value for name, value in keywords.items() if value not in (None, [], "raise") and value is not False}
    return f"{method}({', '.join([*map(repr, arguments), *([str(Remedy(**said))] if said else [])])})"


def design_of(method: Method, options: Mapping[str, Any]) -> Design:
    tests_fit = method.takes == "table" and accepts(method.name, "expected")
    has_given_distribution = options.get("cdf") is not None or options.get("expected") is not None
    relates = method.takes == "pairs" or options.get("statistic") == "correlation"
    is_always_paired = relates or method.takes in ("one or pairs", "blocks") or "paired" in method.traits
    takes = "pairs" if relates else method.takes
    for_blocks = for_repeated_measures(method) if method.takes == "several" else None
    return Design(
        samples_wanted=(1, 1) if has_given_distribution else (1, 2) if tests_fit else _SAMPLES[takes],
        is_paired=is_always_paired or bool(options.get("paired")),
        is_blocked=method.takes == "blocks",
        is_several_groups=method.takes == "several",
        is_sequence=method.takes == "sequence",
        is_circular=method.is_circular and options.get("period", 360) is not None,
        relates=relates,
        tests_median=accepts(method.name, "median"),
        tests_fit=tests_fit,
        paired_test=f"{for_blocks.title} ({for_blocks.name})" if for_blocks else "a test for pairs",
    )


@dataclass(frozen=True, kw_only=True)
class Request(ColumnRoles):
    """Every request made from this one shares the `notes` to be told, and the code for the `changes` to its table."""

    method: Method
    notes: list[str]
    changes: list[str]
    out_of: str | None = None
    strata: str | None = None
    status: str | None = None
    event: str | None = None
    success: str | None = None
    as_is: bool = False

    @property
    def reserved(self) -> list[str]:
        """With any column that chose the rows, and now has only one value."""
        roles = [*super().reserved, *filter(None, (self.out_of, self.strata, self.status))]
        return [*roles, *(name for name in self._constant_columns if name not in (*roles, *self.columns))]

    @cached_property
    def _constant_columns(self) -> list[str]:
        chosen_by = [name for name in dict.fromkeys(self.table.chosen_by) if name in self.table]
        return [name for name in chosen_by if len(set(self.table.categories(name))) == 1]

    def note(self, text: str) -> None:
        """Tell this with the samples."""
        self.notes.append(SampleNote(text))

    def note_counts(self, column: str) -> None:
        self.note(f"Each row counts as many times as column {column!r} says.")

    def note_unlabelled(self, column: str, rows: int) -> None:
        if rows:
            self.note(f"{counted(rows, 'row')} with no label in column {column!r} left out.")

    def call(self, method: str, *arguments: Any, **keywords: Any) -> tuple[Any, str]:
        """One of the table's methods: its result, and its code. Any that takes `missing` is given it."""
        if "missing" in inspect.signature(function := getattr(self.table, method)).parameters:
            keywords["missing"] = self.missing
        return function(*arguments, **keywords), "table." + written_call(method, *arguments, **keywords)

    def changed(self, method: str, *arguments: Any, **keywords: Any) -> "Request":
        """With a new table, from one of the old one's methods."""
        table, code = self.call(method, *arguments, **keywords)
        self.changes.append(f"table = {code}")
        return replace(self, table=table)

    def heed(self, findings: Iterable[Finding]) -> None:
        """Stop at the first question, and note the other findings. With `as_is`, do not even look."""
        for finding in () if self.as_is else findings:
            if isinstance(finding, Question):
                way_round = " Set " + Remedy(as_is=True) + " if the columns are right as they stand."
                raise InputError(Question(finding + way_round, finding.rule))
            self.notes.append(finding)

    def settle_defaults(self, used: Sequence[str]) -> None:
        """Ask the reader's questions that matter only when the user named no columns."""
        for doubt in () if self.are_named or self.as_is else self.table.layout.doubts:
            if doubt.when == "unchosen" and not set(used).isdisjoint(doubt.columns):
                raise InputError(joined(" ", [doubt.question, *groups_in_rows(self)]))

    def check(self) -> None:
        """Refuse roles that contradict each other, or the method."""
        self._check_special_roles()
        self._check_pairing()
        self._check_counts()
        if self.levels and not self.group:
            raise InputError("Levels are labels in a group column, but no group column was chosen. Choose one.")
        if self.success is not None and not reads_labels(self.method):
            raise InputError(f"{self.method.title} does not count successes. Leave the success out.")
        if len(set(self.reserved)) < len(self.reserved):
            raise InputError("One column was given two roles. Choose different columns.")

    def _check_special_roles(self) -> None:
        for role, (_, what) in _SPECIAL_ROLES.items():
            if (given := getattr(self, role)) is not None and not _has_special_role(self.method, role):
                others = ", ".join(name for name, method in METHODS.items() if _has_special_role(method, role))
                cure = "Leave out " + Remedy(**{role: given}) + f", or choose a method that does: {others}."
                raise InputError(f"{self.method.title} takes no {what}. " + cure)

    def _check_pairing(self) -> None:
        if not self.pair_by:
            return
        if not self.group:
            raise InputError("To pair a long table, also choose the group column, which says which value is which.")
        if not self.design.is_paired:
            other = self.design.paired_test
            raise InputError(f"{self.method.title} is not for pairs. Choose {other}, or do not pair the rows.")
        if self.counts or self.counts_of:
            raise InputError("A row that stands for several units cannot be paired by name. Leave out the counts.")

    def _check_counts(self) -> None:
        if self.counts_of and self.is_yes_or_no:
            cure = "Give a row for each block."
            raise InputError("A table of counts does not say which outcomes belong together. " + cure)
        if (self.counts or self.counts_of) and self.design.is_sequence:
            raise InputError("Counts do not say in what order things happened. Give the sequence in one column.")
        if self.out_of and (self.counts or self.counts_of or self.pair_by):
            text = "Successes beside a total are already counted, so they take no other counts and no pairing. "
            raise InputError(text + "Leave out those, or " + Remedy(out_of=self.out_of) + ".")
        if self.counts_of and (self.group or self.counts):
            text = "In a table of counts each other column is a group, so it takes no column of groups or of counts. "
            cure = "For a long table, set " + Remedy(columns=[self.counts_of]) + " and name its column of counts."
            raise InputError(text + cure)

    @property
    def unit_of_pairing(self) -> str:
        return "block" if self.design.is_blocked else "pair" if self.design.is_paired else ""

    @property
    def is_yes_or_no(self) -> bool:
        """Does the method take samples of 0 and 1?"""
        return "yes or no" in self.method.traits and not self.method.takes_counts

    @property
    def uses_sizes(self) -> bool:
        """Might the answer change with the spacing of the scores?"""
        needs_numbers = {answer[2:] for answer in self.method.answers} == {("numbers",)}
        takes_differences = self.design.is_paired and not (self.design.relates or self.design.is_blocked)
        return needs_numbers or takes_differences
