"""Ranks."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.docstrings import documented
from ..core.options import Missing
from ..core.ranks import MidRanks
from ..core.result import Working
from ..core.samples import Array, Data, Samples
from ..core.steps import Step, Table, added, number


def recipe(x: Any) -> Array:
    """The mid-ranks: tied values share the average of their positions."""
    x = np.asarray(x)
    below = np.array([np.sum(x < value) for value in x])
    # 1 for a value that ties with nothing.
    t = np.array([np.sum(x == value) for value in x])
    return below + (t + 1) / 2


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Ranking(Working):
    """`ranks` follows the order of the input. `tie_sizes` goes from the smallest value up."""

    values: Array
    ranks: Array
    tie_sizes: Array

    @property
    def summary(self) -> str:
        shown = ", ".join(map(number, self.ranks[:20]))
        return shown + (", …" if len(self.ranks) > 20 else "")


@documented
def rank(x: Data, *, missing: Missing = "raise") -> Ranking:
    """Rank the values, from 1 for the smallest.

    Tied values get their mid-rank: the average of the positions that they fill. So the ranks of n values always add
    up to n(n + 1)/2.

    Parameters
    ----------
    x : array_like
        The values: numbers, dates or ordered categories.

    Returns
    -------
    Ranking
        `ranks` follows the order of x, and `tie_sizes` goes from the smallest value up. Print it to see the
        working.

    Notes
    -----
    Ranking assumes only that the values can be ordered. Any increasing transformation, such as a logarithm, leaves
    the ranks as they are, and an outlier can do no more than take the first or the last rank.

    Values that differ only by rounding noise are tied, as 0.3 − 0.1 and 0.2 are. docs/conventions.md states the
    rule.

    Lesson 01 (01-ranks.ipynb) explains it.

    References
    ----------
    .. [1] NAG Library, nag_wilcoxon_test (g08agc), Mark 26, section 3, on the average ranks of ties.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.rank([30, 10, 20, 20]).ranks.tolist()
    [4.0, 1.0, 2.5, 2.5]
    """
    samples = Samples.separate({"x": x}, missing)
    ranking = MidRanks(samples.arrays[0])
    return Ranking(
        title="Ranks",
        values=ranking.values,
        ranks=ranking.ranks,
        tie_sizes=ranking.tie_sizes,
        working=lambda: _working(ranking),
        notes=tuple(samples.notes),
    )


def _working(ranking: MidRanks) -> Iterator[Step]:
    x, ranks, order, n = ranking.values, ranking.ranks, ranking.stable_order(), len(ranking.values)
    yield Step(
        "Sort, and number the positions",
        f"The smallest value has position 1. {ranking.describe_ties()}",
        r"\text{mid-rank} = \frac{\text{first position} + \text{last position}}{2}",
        table=Table({"value": x[order], "position": range(1, n + 1), "rank": ranks[order]}),
    )
    yield Step(
        "Put the ranks back in the order of the data",
        "Each value keeps its rank wherever it stands.",
        table=Table({"value": x, "rank": ranks}),
    )
    yield Step(
        "Check the total",
        "Averaging never changes a total, so the ranks add up to 1 + 2 + … + n, ties or not.",
        r"\sum r_i = \frac{n(n+1)}{2}",
        rf"{added(ranks)} = {number(ranks.sum())} = \frac{{{n} \times {n + 1}}}{{2}}",
    )
