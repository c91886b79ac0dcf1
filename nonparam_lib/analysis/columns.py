"""What to test where the user did not say: the columns, the groups and their order, and what is a success."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import permutations

from ..checks.column_roles import answer_columns, labels_of, pairing_column, without
from ..checks.derived_columns import derived_column
from ..checks.layout import numbers_in_labels, suggestion
from ..core.errors import InputError
from ..core.messages import Remedy
from ..core.samples import counted
from ..reading import parse_table
from ..reading.cells import is_money, tidied
from ..reading.notes import listing
from ..reading.words import has_word, is_word
from .request import Request


def default_columns(request: Request) -> list[str]:
    """The columns of numbers, or failing those the ratings."""
    table, (least, most) = request.table, request.columns_wanted
    free = without(request.free, *table.ids)
    used = [name for name in free if table[name] and (table[name].unit != "text" or name in table.problems)]
    if len(unpriced := [name for name in used if not is_money(table[name].scale)]) >= max(least, min(most, 2)):
        used = unpriced
    used = used if request.group else without_summaries(request, used)
    only_numbers_rows = len(used) == 1 < len(free) and table.counts_rows(used[0])
    if only_numbers_rows and (request.design.is_sequence or answer_columns(table)):
        free, used = without(free, *used), []
    if len(used) < least and not request.counts_of:
        used = _with_words(request, free, used)
    if len(used) > most and not request.design.relates:
        uncounted = [name for name in used if not table.counts_rows(name)]
        used = uncounted if len(uncounted) == most else used
    return used or without(table.ids, *request.reserved)


def without_summaries(request: Request, names: list[str], are_counts: bool = False) -> list[str]:
    """Less the columns whose heading and arithmetic agree that they sum up the others, and the spreads after them."""
    arrays = request.table.arrays
    if not all(name in arrays for name in names):
        return names
    while (found := derived_column({name: arrays[name] for name in names}, are_counts)) and found.is_headed:
        after = [] if are_counts else names[names.index(found.name) + 1 :]
        summaries = [found.name, *(name for name in after if has_word(name, "spread"))]
        request.note(
            f"Left out as a summary: {listing(summaries)}. {found.name!r} is the {found.formula} of other columns."
        )
        names = without(names, *summaries)
    return names


def _with_words(request: Request, free: list[str], used: list[str]) -> list[str]:
    """With too few columns of numbers: ratings, then dates, then text that the method may read itself."""
    table, least = request.table, request.columns_wanted[0]
    scored = {name: scores.unit for name in free if (scores := table[name].scores)}
    symbols = [name for name in free if request.design.is_sequence and len(set(table[name]) - {None}) == 2]
    ratings = [name for name, unit in scored.items() if unit != "date"] + answer_columns(table)
    dates = list(scored) if request.design.relates or not used else []
    for more in (symbols, ratings, dates, free if not used else []):
        if len(found := [name for name in free if name in used or name in more]) >= least:
            return found
    return [name for name in free if name in used or name in ratings]


def default_outcome_columns(request: Request) -> list[str]:
    """The columns that share the commonest two answers."""
    table = request.table
    free = without(request.free, *table.ids)
    answers = {name: frozenset(map(str.casefold, labels_of(table, [name]))) for name in free}
    pairs = Counter(found for found in answers.values() if len(found) == 2)
    used = [name for name in free if pairs and _are_mostly(answers[name], pairs.most_common(1)[0][0])]
    if len(used) < request.columns_wanted[0]:
        cure = long_outcomes(request) or "Choose the columns."
        raise InputError(f"{request.method.title} needs a column of two outcomes for each treatment. " + cure)
    return used


def _are_mostly(answers: frozenset[str], usual: frozenset[str]) -> bool:
    """A stray third answer must not make a treatment vanish."""
    most_strays = 0 if all(map(str.isdecimal, answers)) else 2
    return bool(answers & usual) and len(answers - usual) <= most_strays


def long_outcomes(request: Request) -> str:
    """Advice for a table that has a row for each answer of each unit."""
    table = request.table
    labels = {name: labels_of(table, [name]) for name in list(table)[:20]}
    few = [name for name in labels if 1 < len(labels[name]) <= 12]
    for values, group in sorted(permutations(few, 2), key=lambda pair: not plain_success(labels[pair[0]])):
        unit = len(labels[values]) == 2 and group not in table.ids and pairing_column(table, group, values)
        if unit and len(labels_of(table, [unit])) >= len(labels[group]):
            return "Set " + Remedy(columns=[values], group=group, pair_by=unit) + " if each row is one answer."
    return ""


def check_count(request: Request, names: Sequence[str], kind: str) -> None:
    """`kind` is "column" or "group"."""
    least, most = request.design.samples_wanted
    if least <= len(names) <= most:
        return
    wanted = counted(most, kind) if least == most else f"from {least} to {most} {kind}s"
    text = f"{request.method.title} takes {wanted}, but has {len(names)}: {listing(names)}."
    if kind == "column":
        text += " " + suggestion(request, names)
    elif len(names) > most:
        text += " Choose those to compare, such as " + Remedy(levels=list(names[:most][:12])) + " with x first."
    raise InputError(text)


def chosen_levels(request: Request, groups: Collection[str]) -> list[str]:
    """The groups that the user named, or else all."""
    unspaced = {name.replace(" ", ""): name for name in groups}
    chosen = []
    for level in request.levels:
        name = level if level in groups else unspaced.get(tidied(str(level)).replace(" ", ""))
        if name is None:
            raise InputError(f"There is no group {level!r}. Column {request.group!r} has {listing(groups, 40)}.")
        chosen.append(name)
    chosen = list(dict.fromkeys(chosen or groups))
    if request.pair_by or not request.method.takes_counts:
        check_count(request, chosen, "group")
    if others := without(groups, *chosen):
        request.note(f"{counted(len(others), 'other group')} in the file not used: {listing(others)}.")
    return chosen


def in_order(request: Request, names: list[str], is_given: bool) -> list[str]:
    """For a test of trend. The order of a file's rows means nothing, so there the labels must show one."""
    if "ordered" not in request.method.traits:
        return names
    if is_given or request.as_is:
        source = "as you gave it" if is_given else "as in the file"
    elif request.group:
        if not (natural := _natural_order(request, names)):
            text = f"A test of trend needs the order of the groups, and the labels in {request.group!r} do not show it."
            cure = " Set " + Remedy(levels=names) + " after putting them in the order that you expected beforehand."
            raise InputError(text + cure)
        names, source = natural, "going by the labels"
    elif (natural := _natural_order(request, names)) in (None, names, names[::-1]):
        source = "that of the columns from left to right"
    else:
        text = f"The columns run {listing(names)}, which is not the order of their names. "
        raise InputError(text + "Set " + Remedy(columns=natural) + " or the order that you expected beforehand.")
    request.note(f"The order, {source}, is {listing(names, 100)}. A rise means from first to last.")
    return names


def _natural_order(request: Request, names: Sequence[str]) -> list[str] | None:
    """By the labels' values, as numbers, dates or ratings; or by the one number in names such as "week 2"."""
    table, column, scores = request.table, request.group or "name", numbers_in_labels(names) or []
    with suppress(InputError):
        if not request.group:
            text = "\n".join([column, *names])
            table = parse_table(text, delimiter="\t", header=True, order=table.settings.order or None)
        score_of = dict(zip(table.labels(column), table.numbers(column), strict=False))
        scores = [score_of.get(name, math.nan) for name in names]
    is_strict = len({score for score in scores if not math.isnan(score)}) == len(names)
    return [name for _, name in sorted(zip(scores, names, strict=True))] if is_strict else None


def plain_success(labels: Sequence[str]) -> str | None:
    """Of yes and no, or 1 and 0, the first; even if it never came."""
    yes, no = ([label for label in labels if is_word(label, kind)] for kind in ("yes", "no"))
    if len(yes) > 1 or len(no) > 1 or len(yes) + len(no) < len(labels):
        return None
    return yes[0] if yes else "1" if no == ["0"] else "yes"


def success_first(labels: list[str], given: str | None = None) -> list[str]:
    success = plain_success(labels) if given is None else matching_outcome(str(given), labels)
    return sorted(labels, key=lambda label: label != success)


def success_among(request: Request, labels: Sequence[str]) -> str:
    success = plain_success(labels) if request.success is None else matching_outcome(str(request.success), labels)
    if success is None:
        cure = "Set " + Remedy(success=labels[0]) + " or whichever counts as a success."
        raise InputError(f"The outcomes are {listing(labels)}. " + cure)
    failures = without(labels, success)
    rest = f", and a failure is {'any of ' * (len(failures) > 1)}{listing(failures, 20)}" if failures else ""
    request.note(f"A success is {success!r}{rest}.")
    return success


def matching_outcome(success: str, labels: Sequence[str]) -> str:
    """In any capitals. Where there is only one outcome, the success may be one that never came."""
    alike = [label for label in labels if label.casefold() == success.strip().casefold()]
    if success not in labels and not alike and len(labels) > 1:
        raise InputError(f"No outcome is {success!r}. They are {listing(labels, 20)}.")
    return success if success in labels or not alike else alike[0]
