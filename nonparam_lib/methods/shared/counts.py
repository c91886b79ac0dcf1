"""Count data: showing a contingency table, Pearson's statistic, and the normal approximation to the binomial."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ...core.result import Hypotheses, Values
from ...core.samples import Array, Counts
from ...core.steps import Step, Table, added, bracket, figure, number
from ...nulls.approximations import Normal
from ...nulls.binomial import Binomial
from .inference import Inference
from .proportions import stated_text

_MOST_COLUMNS = 10
_RELATED = "{x} and {y} are related"
RELATED = Hypotheses("{x} (the rows) and {y} (the columns) are independent", _RELATED, _RELATED)


def laid_out(counts: Counts, cells: Array, write: Callable[[Any], str] = number, totals: bool = False) -> Table:
    """Cells of the table's shape, under its labels."""
    rows, names = list(counts.rows), list(counts.columns[:_MOST_COLUMNS])
    shown = cells[:, :_MOST_COLUMNS]
    if totals:
        shown = np.column_stack([shown, cells.sum(axis=1)])
        shown, rows, names = np.vstack([shown, shown.sum(axis=0)]), [*rows, "total"], [*names, "total"]
    columns: dict[str, Any] = {"": rows}
    for name, column in zip(names, shown.T, strict=True):
        while name in columns:
            name += " "
        columns[name] = column
    caption = f"The first {_MOST_COLUMNS} columns." if cells.shape[1] > _MOST_COLUMNS else ""
    return Table(columns, caption, dict.fromkeys(list(columns)[1:], write))


def margins_step(counts: Counts) -> Step:
    why = "Under H₀ the column labels were assigned to the rows at random. Permuting them changes no total."
    return Step("Fix the margins", why, table=laid_out(counts, counts.table, totals=True))


def cramers_v_step(v: Values) -> Step:
    return Step(
        "Measure the effect",
        "Cramér's V runs from 0 to 1. X² is Pearson's statistic, and k is the number of rows or of columns, whichever "
        "is fewer.",
        r"V = \sqrt{\frac{X^2}{N(k - 1)}}",
        rf"V = \sqrt{{\frac{{{figure(v.X2)}}}{{{v.N} \times {min(v.table.shape) - 1}}}}} = {figure(v.V)}",
    )


def pearson_steps(v: Values, counts: Counts) -> Iterator[Step]:
    yield Step(
        "Find the counts that H₀ expects",
        "If the rows are alike, each has the same proportions as the whole table.",
        r"E = \frac{\text{row total} \times \text{column total}}{N}",
        table=laid_out(counts, v.E, figure),
    )
    yield residuals_step(v, laid_out(counts, v.residuals, "{:z.2f}".format))


def residuals_step(v: Values, residuals: Table | None) -> Step:
    observed, expected = v.table.ravel(), v.E.ravel()

    def term(i: int) -> str:
        return rf"\frac{{({observed[i]} - {bracket(figure(expected[i]))})^2}}{{{figure(expected[i])}}}"

    return Step(
        "Add up the squared residuals",
        "O is an observed count. Each residual (O − E)/√E shows where the fit is poor, and X² is the sum of "
        "their squares.",
        r"X^2 = \sum \frac{(O - E)^2}{E}",
        f"X^2 = {added(range(len(observed)), term, most=5)} = {figure(v.X2)}",
        residuals,
    )


def binomial_normal(model: Binomial, continuity: float) -> Normal:
    return Normal(model.n * model.p, model.n * model.p * (1 - model.p), continuity)


def binomial_z_step(inference: Inference, normal: Normal, model: Binomial, letter: str) -> Step:
    """`letter` stands for the probability of a success."""
    n, p = model.n, stated_text(model.p)
    return inference.z_step(
        normal,
        rf"\mu = n{letter}, \quad \sigma^2 = n{letter}(1 - {letter})",
        rf"\mu = {n} \times {p} = {figure(normal.mean)}, \quad "
        rf"\sigma^2 = {n} \times {p} \times {figure(1 - model.p)} = {figure(normal.variance)}",
    )


def quantile_name(q: float) -> str:
    return {0.5: "median", 0.25: "lower quartile", 0.75: "upper quartile"}.get(q, f"{stated_text(q)} quantile")
