"""How a report names the rows, the columns and the cells of a table of counts. {x} is the rows, and {y} the columns."""

import re
from collections.abc import Sequence

from ...core.result import Hypotheses, literal
from ...core.samples import Counts, counted
from ...core.samples.values import without_midnight
from . import descriptions

_CODE = re.compile(r"[-+]?[\d.]+|true|false|yes|no|[yn+−-]", re.IGNORECASE)


def are_codes(labels: Sequence[str]) -> bool:
    """Labels such as 1 and 0, or yes and no, say nothing without the name of their variable."""
    return all(map(_CODE.fullmatch, labels))


def with_variable(labels: Sequence[str], variable: str) -> list[str]:
    prefix = f"{variable} = " if are_codes(labels) else ""
    return [prefix + literal(without_midnight(label)) for label in labels]


def variable_names(counts: Counts) -> tuple[str, str]:
    """Those of the rows and of the columns: the data's own, where they have them."""
    of_rows, of_columns = map(literal, counts.variables)
    return of_rows or "{x}", of_columns or "{y}"


class TableWords:
    """The rows are the groups, and the first column is the outcome whose proportions are compared."""

    def __init__(self, counts: Counts) -> None:
        self._counts = counts
        of_rows, of_columns = variable_names(counts)
        self.rows = with_variable(counts.rows, of_rows)
        if counts.given_as == "list":
            self.columns = [f"category {label}" for label in counts.columns]
        else:
            self.columns = with_variable(counts.columns, of_columns if len(counts.rows) > 1 else "{x}")

    @property
    def outcome(self) -> str:
        """To follow "the proportion"."""
        if not self._counts.has_column_labels:
            return f"in {self.columns[0]}"
        return f"{'with' if are_codes(self._counts.columns) else 'of'} {self.columns[0]}"

    def cell(self, i: int, j: int) -> str:
        return f"({self.rows[i]}, {self.columns[j]})" if len(self.rows) > 1 else self.columns[j]

    def hypotheses(self, alternative: str, lean: float) -> Hypotheses:
        return two_proportions(alternative, lean, self.outcome, *self.rows)

    def description(self) -> str:
        if len(self.columns) > 2:
            return self._outline()
        counts, sizes = self._counts.table[:, 0], self._counts.table.sum(axis=1)
        groups = dict(zip(self.rows, zip(counts, sizes, strict=True), strict=True))
        if len(groups) == 2:
            # The claim that comes before has named the outcome.
            return descriptions.proportions(groups)
        if self._counts.has_column_labels:
            return descriptions.proportions(groups, self.columns[0])
        return f"{descriptions.proportions(groups)} falling {self.outcome}"

    def _outline(self) -> str:
        counts, (r, c) = self._counts, self._counts.table.shape
        size = f"{counted(counts.total, 'case')} in a {r} × {c} table"
        if max(r, c) > descriptions.MOST_DESCRIBED or not (counts.has_row_labels and counts.has_column_labels):
            return size
        return literal(f"{size} ({descriptions.series(counts.rows)} by {descriptions.series(counts.columns)})")


def two_proportions(alternative: str, lean: float, outcome: str, first: str, second: str) -> Hypotheses:
    proportion = f"the proportion {outcome}"
    return Hypotheses.directed(
        alternative,
        lean,
        null=f"{proportion} is the same for {first} as for {second}",
        less=f"{proportion} is lower for {first} than for {second}",
        greater=f"{proportion} is higher for {first} than for {second}",
        either=f"{proportion} differs between {first} and {second}",
    )
