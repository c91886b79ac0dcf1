"""Pearson's chi-squared test: of a table of counts, or of one row of counts against given proportions."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.options import Missing
from ..core.result import Hypotheses, Result, Values
from ..core.samples import Array, Counts, Data, counted, has_row_names, is_one_row, numbers
from ..core.steps import Step, Table, figure
from ..nulls.approximations import ChiSquared
from ..nulls.contingency import Multinomial, PearsonChiSquared
from .shared.counts import RELATED, margins_step, pearson_steps, residuals_step
from .shared.inference import RESAMPLES, Inference


def recipe(table: Any, expected: Any = None) -> tuple[float, Array, Array]:
    """Compare each count with what H₀ expects.

    For one row of counts, `expected` is a ratio such as [9, 3, 3, 1].
    """
    table = np.atleast_2d(table)
    if expected is None:  # the column totals, or for one row, equal parts
        expected = table.sum(axis=0) if len(table) > 1 else np.ones(table.size)
    proportions = np.divide(expected, np.sum(expected))
    # Each row's total, divided in those proportions.
    E = np.outer(table.sum(axis=1), proportions)
    residuals = (table - E) / np.sqrt(E)
    X2 = np.sum(residuals**2)
    return X2, E, residuals


@documented
def chi_squared(
    table: Any,
    y: Data | None = None,
    *,
    expected: Any = None,
    method: Literal["auto", "exact", "monte-carlo", "chi2"] = "auto",
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether the rows and columns of a table are related, or whether one row of counts fits given proportions.

    Pearson's chi-squared test compares each observed count with the count that H₀ expects.

    Parameters
    ----------
    table : array_like
        The counts, as a list of rows, a mapping or a data frame, with no totals. With y, it is the first column of
        labels. For a test of fit, give one row of counts, or one column of words.
    y : array_like, optional
        The second column of labels, with an entry for each case. 1, True or "yes" is put first.
    expected : array_like or mapping, optional
        The proportions under H₀, for one row of counts. Counts, or a ratio such as [9, 3, 3, 1], will do too. By
        default they are equal.

    Returns
    -------
    Result
        `statistic` is X², with no continuity correction. Only a large X² counts against H₀. For a table,
        `effect_size` is Cramér's V. `quantities["residuals"]` shows which cells stand out. Print it to see the
        working.

    Notes
    -----
    H₀: the rows and the columns are independent, or the categories have the given proportions. The test assumes
    that the cases are independent, that each is counted once, and that `expected` was not fitted to the data. It
    ignores any order in the categories. The chi-squared approximation is poor when expected counts are small.

    Lesson 21 (21-counts.ipynb) explains it.

    References
    ----------
    .. [1] Agresti, A. (2007). An Introduction to Categorical Data Analysis, 2nd edition. Wiley. As cited in R's
       help for chisq.test.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.chi_squared([[20, 10], [10, 20]], method="chi2").summary
    'X² = 6.6667, p = 0.0098 (chi-squared approximation)'
    >>> round(npl.chi_squared([70, 30], expected=[3, 1]).statistic, 3)
    1.333
    """
    if y is None and is_one_row(table):
        return _fit(screened(Counts.in_one_row(table, missing)), expected, method, resamples, seed)
    if expected is not None:
        raise InputError("expected is for one row of counts. A table's expected counts come from its margins.")
    counts = screened(Counts.of(table, y, missing)).without_empty()
    v, (r, c) = _calculate(counts), counts.table.shape

    df, cramers_v = (r - 1) * (c - 1), math.sqrt(v.X2 / (v.N * (min(r, c) - 1)))
    inference = Inference(
        "X²", v.X2, "greater", PearsonChiSquared(v.table), {"chi2": ChiSquared(df)}, method, resamples, seed
    )
    return inference.result(
        "Chi-squared test",
        counts.quantities | {"expected": v.E, "residuals": v.residuals, "X2": v.X2, "df": df},
        counts.notes,
        has_sides=False,
        hypotheses=RELATED,
        sizes=f"{counted(v.N, 'case')} in {r} × {c} cells",
        effect_size=cramers_v,
        effect_name="Cramér's V",
        working=lambda: [margins_step(counts), *pearson_steps(v, counts), *_test_steps(v, cramers_v, inference)],
    )


def _calculate(counts: Counts, ratio: Array | None = None) -> Values:
    X2, E, residuals = recipe(counts.table, ratio)
    return Values(table=counts.table, N=counts.total, X2=X2, E=E, residuals=residuals)


def _test_steps(v: Values, cramers_v: float, inference: Inference) -> Iterator[Step]:
    yield from inference.steps("(rows − 1)(columns − 1) degrees of freedom")
    yield Step(
        "Measure the effect",
        "Cramér's V runs from 0 to 1. k is the number of rows or of columns, whichever is fewer.",
        r"V = \sqrt{\frac{X^2}{N(k - 1)}}",
        rf"V = \sqrt{{\frac{{{figure(v.X2)}}}{{{v.N} \times {min(v.table.shape) - 1}}}}} = {figure(cramers_v)}",
    )


def _fit(counts: Counts, expected: Any, method: str, resamples: int, seed: int | None) -> Result:
    if len(counts.columns) < 2 or not counts.total:
        raise InputError("counts needs at least two categories, and something counted. Check the data.")
    ratio, notes = _ratio(counts, expected)
    v, proportions, df = _calculate(counts, ratio), ratio / ratio.sum(), len(ratio) - 1
    inference = Inference(
        "X²", v.X2, "greater", Multinomial(v.N, proportions), {"chi2": ChiSquared(df)}, method, resamples, seed
    )
    null, claim = (
        ("are equally likely", "are not equally likely")
        if expected is None
        else ("have the given proportions", "do not have the given proportions")
    )
    columns = {
        "category": counts.columns,
        "O": v.table[0],
        "proportion": proportions,
        "E": v.E[0],
        "residual": v.residuals[0],
    }
    table = Table(columns, formats=dict.fromkeys(("proportion", "E", "residual"), figure))
    step = Step(
        "Find the counts that H₀ expects",
        f"Divide the N = {v.N:,} cases in the proportions that H₀ states.",
        r"E = N \times \text{proportion}",
        table=table,
    )
    return inference.result(
        "Chi-squared test of fit",
        counts.quantities | {"expected": v.E[0], "residuals": v.residuals[0], "X2": v.X2, "df": df},
        counts.notes + notes,
        has_sides=False,
        hypotheses=Hypotheses(*(f"the categories of {{x}} {words}" for words in (null, claim, claim))),
        sizes=f"{counted(v.N, 'case')} in {df + 1} categories",
        working=lambda: [step, residuals_step(v, None), *inference.steps(_FIT_FREEDOM)],
    )


_FIT_FREEDOM = "one degree of freedom fewer than there are categories"


def _ratio(counts: Counts, expected: Any) -> tuple[Array, list[str]]:
    if expected is None:
        return np.ones(len(counts.columns)), []
    if isinstance(expected, Mapping) or has_row_names(expected):
        named = {str(name): part for name, part in expected.items()}
        if set(named) != set(counts.columns):
            raise InputError(
                f"expected names {sorted(named)}, but the counts are of {counts.columns}. Name the same ones."
            )
        expected = [named[name] for name in counts.columns]
    elif not counts.has_own_order and len(set(numbers(expected, "expected").tolist())) > 1:
        example = ", ".join(f"{name!r}: …" for name in counts.columns[:3])
        raise InputError(f"expected must name its categories, since these counts have no set order: {{{example}}}.")
    given = numbers(expected, "expected").astype(float)
    if len(given) != len(counts.columns) or not (given > 0).all():
        raise InputError(f"expected must hold a number above 0 for each of the {len(counts.columns)} categories.")
    is_plain = any(math.isclose(given.sum(), total, rel_tol=1e-3) for total in (1, counts.total))
    notes = [] if is_plain else [f"expected adds up to {figure(given.sum())}, and was taken as a ratio."]
    return given, notes
