"""Which cells differ from what H₀ expects: adjusted residuals, with Bonferroni's correction."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ...core.result import Deferred
from ...core.samples import Array, Counts, counted
from ...core.steps import Step, Table, figure, probability
from ...nulls.binomial import Binomial
from ...nulls.contingency import Hypergeometric
from .counts import laid_out
from .descriptions import series
from .table_words import TableWords

FAMILYWISE_ALPHA = 0.05
_MOST_NAMED = 6
_MOST_LISTED = 20


class AdjustedResiduals:
    """For a contingency table, or for one row of counts against given proportions.

    Each cell's p-value is exact. Read against the normal distribution, the residuals of a sparse table would give
    several times the stated familywise error rate.
    """

    def __init__(self, counts: Counts, expected: Array) -> None:
        self._counts, self._expected = counts, expected
        self._is_one_row = len(expected) == 1

    @cached_property
    def residuals(self) -> Array:
        table, E, N = self._counts.table, self._expected, self._counts.total
        rest_of_rows = 1 if self._is_one_row else 1 - table.sum(axis=1, keepdims=True) / N
        columns = E.sum(axis=0)
        rest_of_columns = np.maximum(1 - columns / N, np.finfo(float).eps)
        return (table - E) / np.sqrt(E * rest_of_rows * rest_of_columns)

    @property
    def _tested(self) -> tuple[int, int]:
        """Of two rows, or two columns, the second mirrors the first and is no further test."""
        r, c = (1 if size == 2 else size for size in self._expected.shape)
        return r, c

    @cached_property
    def _pvalues(self) -> Array:
        table, N = self._counts.table, self._counts.total
        rows, columns = table.sum(axis=1).tolist(), table.sum(axis=0).tolist()
        pvalues = np.empty(self._tested)
        for i, j in np.ndindex(self._tested):
            if self._is_one_row:
                null = Binomial(N, float(self._expected[i, j] / N)).exact()
            else:
                null = Hypergeometric(rows[i], columns[j], N).exact()
            pvalues[i, j] = null.pvalue(int(table[i, j]))
        return pvalues

    @cached_property
    def adjusted_pvalues(self) -> Array:
        """In the shape of the table."""
        adjusted = np.minimum(1, self._pvalues * self._pvalues.size)
        return np.broadcast_to(adjusted, self._expected.shape).copy()

    def _differs(self, cell: tuple[int, ...]) -> bool:
        return bool(self.adjusted_pvalues[cell] <= FAMILYWISE_ALPHA * (1 + 1e-12))

    @property
    def quantities(self) -> dict[str, Deferred]:
        row = 0 if self._is_one_row else slice(None)
        return {
            "adjusted_residuals": Deferred(lambda: self.residuals[row]),
            "adjusted_pvalues": Deferred(lambda: self.adjusted_pvalues[row]),
        }

    def clause(self, pvalue: float) -> str:
        """The cells that differ, in words that can end a description. They follow up a test that gave `pvalue`."""
        if pvalue > FAMILYWISE_ALPHA or self._tested == (1, 1):
            return ""
        cells = [cell for cell in np.ndindex(self._tested) if self._differs(cell)]
        rule = f"(adjusted residuals, Bonferroni-adjusted p ≤ {FAMILYWISE_ALPHA})"
        if len(cells) > _MOST_NAMED:
            return f", and {len(cells):,} counts that differ from those expected {rule}"
        words = TableWords(self._counts)
        more = [words.cell(*cell) for cell in cells if self.residuals[cell] > 0]
        fewer = [words.cell(*cell) for cell in cells if self.residuals[cell] < 0]
        if more and fewer:
            return f", and more cases than expected for {series(more)} but fewer for {series(fewer)} {rule}"
        if cells:
            return f", and {'more' if more else 'fewer'} cases than expected for {series(more or fewer)} {rule}"
        return ""

    def steps(self) -> Iterator[Step]:
        yield self._residuals_step()
        if self._pvalues.size > 1:
            yield self._pvalues_step()

    def _residuals_step(self) -> Step:
        table, N, E = self._counts.table, self._counts.total, figure(self._expected[0, 0], 6)
        if self._is_one_row:
            formula, factors = r"z = \frac{O - E}{\sqrt{E (1 - E/N)}}", f"(1 - {E}/{N})"
        else:
            formula = r"z = \frac{O - E}{\sqrt{E (1 - \text{row total}/N) (1 - \text{column total}/N)}}"
            factors = f"(1 - {table[0].sum()}/{N}) (1 - {table[:, 0].sum()}/{N})"
        return Step(
            "Find the adjusted residuals",
            "Each is O − E over its standard error under H₀, so in large samples it is close to standard normal. "
            "The first is worked out here.",
            formula,
            rf"z = \frac{{{table[0, 0]} - {E}}}{{\sqrt{{{E} {factors}}}}} = {figure(self.residuals[0, 0])}",
            laid_out(self._counts, self.residuals, "{:z.2f}".format),
        )

    def _pvalues_step(self) -> Step:
        c = self._pvalues.size
        cells = sorted(np.ndindex(self._tested), key=lambda cell: self._pvalues[cell])
        test = "the binomial test" if self._is_one_row else "Fisher's test of its row and its column against the rest"
        mirror = " Of two rows or two columns, only the first is tested: the second mirrors it."
        headers = ["row", "column", "O", "E", "z", "p", "adjusted p", "differs?"]
        rows = [self._row(i, j) for i, j in cells[:_MOST_LISTED]]
        if self._is_one_row:
            headers, rows = ["category", *headers[2:]], [row[1:] for row in rows]
        formats = {"E": figure, "z": "{:z.2f}".format, "p": probability, "adjusted p": probability}
        caption = f"The {_MOST_LISTED} smallest p-values." if c > _MOST_LISTED else ""
        return Step(
            "Say which cells differ",
            f"With small counts z is far from normal, so each cell's two-sided p is exact, from {test}. Bonferroni's "
            f"correction multiplies it by c, for {counted(c, 'test')}.{mirror * (c < self._expected.size)} If H₀ is "
            f"true, the probability that any adjusted p is {FAMILYWISE_ALPHA} or less is at most {FAMILYWISE_ALPHA}. "
            "A cell that is not marked may still differ.",
            r"\text{adjusted } p = \min(1,\ c \times p)",
            table=Table.from_rows(headers, rows, caption=caption, formats=formats),
        )

    def _row(self, i: int, j: int) -> tuple[object, ...]:
        figures = (self._counts.table, self._expected, self.residuals, self._pvalues, self.adjusted_pvalues)
        verdict = "yes" if self._differs((i, j)) else "no"
        return self._counts.rows[i], self._counts.columns[j], *(values[i, j] for values in figures), verdict
