"""A column of numbers that only codes the groups. Ratings too are few and whole, so more evidence is needed."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from ..core.messages import CodeRemedy, Finding, Remedy
from ..core.samples import Array, Samples
from ..reading import DataTable
from ..reading.identifiers import are_serial
from ..reading.words import has_word, is_word
from .column_roles import MOST_GROUPS, ColumnRoles, are_counts, is_sorted, observed, without

_MOST_COLUMNS = 30


def in_call(samples: Samples) -> Iterator[Finding]:
    arrays, origins = samples.arrays, samples.origins
    if len(arrays) > _MOST_COLUMNS or len(set(map(len, arrays))) > 1 or any(a.dtype == object for a in arrays):
        return
    headings = [origin.heading for origin in origins]
    for i, (values, origin) in enumerate(zip(arrays, origins, strict=True)):
        if _are_codes(values, arrays[:i] + arrays[i + 1 :], headings[i], headings[:i] + headings[i + 1 :]):
            has_own_heading = origin.heading and origin.heading not in origin.title
            title = f"{origin.title} ({origin.heading!r})" if has_own_heading else origin.title
            split = CodeRemedy(f"values[codes == {values.min():g}]")
            cure = "If so, split the values by those codes, as in " + split + ", and compare the parts."
            yield Finding(_evidence(title, values) + cure, "group codes")
            return


def in_table(roles: ColumnRoles) -> Iterator[Finding]:
    if roles.group:
        yield from _swapped(roles, roles.numeric[0], roles.group)
    if not roles.is_wide or roles.design.relates or len(roles.numeric) > _MOST_COLUMNS:
        return
    table = roles.table
    for name in roles.numeric:
        others = without(roles.numeric, name)
        others = [other for other in others if not are_serial(table.arrays[other])] or others
        if holds_codes(table, name, others):
            long_form = roles.long_form(others[-1], name)
            first = "Set " if long_form else "Choose a test for separate groups, and set "
            cure = first + (long_form or Remedy(columns=others[-1:], group=name)) + " to compare the groups."
            yield roles.suspect(_evidence(f"Column {name!r}", observed(table.arrays[name])) + cure, "group codes")
            return


def _swapped(roles: ColumnRoles, values: str, group: str) -> Iterator[Finding]:
    table = roles.table
    is_varied = group in table.arrays and len(set(table.labels(group))) > len(table.row_numbers) / 2
    if is_varied and holds_codes(table, values, [group]):
        text = f"Most values of {group!r} are different, while {values!r} looks like group codes. "
        swap = Remedy(columns=[group], group=values)
        yield roles.suspect(text + "Set " + swap + " if they were swapped.", "group codes")


def _evidence(title: str, codes: Array) -> str:
    shown = ", ".join(f"{code:g}" for code in np.unique(codes))
    return f"{title} holds only {shown}, so it looks like group codes and not like a sample. "


def holds_codes(table: DataTable, name: str, others: Sequence[str]) -> bool:
    """`others` are the columns that it would be compared with."""
    rest = [observed(table.arrays[other]) for other in others]
    if table[name].unit != "number" or not (rest and all(map(len, rest))):
        return False
    return _are_codes(observed(table.arrays[name]), rest, name, others)


def _are_codes(values: Array, others: list[Array], heading: str, other_headings: Sequence[str]) -> bool:
    most = min(len(values) / 2, MOST_GROUPS)
    if len(set(values[:25].tolist())) > most or len(values) < 0.9 * max(map(len, others)):
        return False
    is_headed = bool(heading) and has_word(heading, "group") and not all(has_word(h, "group") for h in other_headings)
    if not (is_headed or _deserves_a_look(values, others)):
        return False
    column = _Candidate(values, others)
    if not 1 < column.groups <= most:
        return False
    # "Control group" may head a sample.
    if is_headed and (is_word(heading, "group") or (column.is_numbered and column.groups == 2)):
        return True
    if column.sizes.min() < 2 or len(values) > min(map(len, others)) / 0.8:
        return False
    return column.is_balanced_design() or column.is_in_blocks_or_turns() or column.is_numbering()


def _deserves_a_look(values: Array, others: list[Array]) -> bool:
    """This clears most ratings quickly. Codes lie in a pattern, or take fewer values than the columns they sort."""
    first = values[:100].tolist()
    groups = len(set(first))
    is_patterned = first[groups:] == first[:-groups] or len(list(groupby(first))) == groups
    return is_patterned or all(len(set(other[:100].tolist())) > groups for other in others)


class _Candidate:
    def __init__(self, values: Array, others: list[Array]) -> None:
        self.values, self.others = values, others
        self.levels, self.sizes = np.unique(values, return_counts=True)
        self.groups = len(self.levels)
        self.is_numbered = bool(self.levels[0] in (0, 1) and (np.diff(self.levels) == 1).all())
        self.is_balanced = bool(self.sizes.min() >= 0.7 * self.sizes.max())
        # The fewest distinct values in another column, and the least proportion of its values outside our range.
        self.variety = min(len(set(other[:10_000].tolist())) for other in others)
        self.beyond = min(((other < self.levels[0]) | (other > self.levels[-1])).mean() for other in others)

    def is_balanced_design(self) -> bool:
        """A few values, about equally often, beside a column that hardly ever repeats."""
        is_varied = self.variety >= max(0.8 * min(len(self.values), 50), 3 * self.groups)
        return self.is_balanced and self.sizes.min() >= 3 and is_varied

    def is_in_blocks_or_turns(self) -> bool:
        """1, 1, 1, 2, 2, 2 or 1, 2, 1, 2, 1, 2; unless every column was sorted."""
        values, k = self.values, self.groups
        is_in_blocks = np.count_nonzero(np.diff(values)) == k - 1
        is_in_turns = (values[k:] == values[:-k]).all()
        if not (is_in_blocks or is_in_turns) or all(map(is_sorted, self.others)):
            return False
        if self.variety <= k and not self.is_numbered:
            return False
        # The probability that a permutation of these values falls into such a pattern.
        chance = math.exp(math.lgamma(k + 1) - math.lgamma(len(values) + 1) + sum(map(math.lgamma, self.sizes + 1)))
        is_designed = self.sizes.min() == self.sizes.max() and self.variety > 2 * k and chance < 0.11
        is_unlike = self.is_numbered and self.variety > k and self.beyond >= 0.3 and chance < 0.4
        return bool(chance < 0.002 or is_designed or is_unlike)

    def is_numbering(self) -> bool:
        """0, 1 or 1, 2, 3 in any order, beside a more varied column that mostly lies elsewhere."""
        if not self.is_numbered or self.variety < self.groups + 2 or self.groups > 6:
            return False
        if self.sizes.min() < len(self.values) / (4 * self.groups):
            return False
        if not all(map(are_counts, self.others)):
            return bool(self.beyond >= 0.7)
        # Beside whole numbers it may be one more sample: of ratings at their floor, or of counts that fall away from 0.
        largest = max(other.max() for other in self.others)
        if not self.is_balanced and all(map(is_sorted, [self.values, *self.others])):
            return False
        if largest <= 10:
            are_rare_events = self.levels[0] == 0 and any(other.min() == 0 for other in self.others)
            is_unlikely_by_chance = self.is_balanced or len(self.values) >= 20
            return bool(self.groups == 2 and self.beyond >= 0.4 and is_unlikely_by_chance and not are_rare_events)
        if self.levels[0] == 1:
            return bool(self.beyond >= 0.7)
        is_among_counts = len(self.others) > 1 and largest < 20
        return bool(self.beyond >= 0.7 and (self.groups == 2 or self.is_balanced) and not is_among_counts)
