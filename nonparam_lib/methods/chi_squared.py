"""Pearson's chi-squared test: of a table of counts, or of one row of counts against given proportions."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError, LimitError
from ..core.messages import Caveat, Remedy
from ..core.options import Missing, check_choice, check_count, check_level
from ..core.result import Hypotheses, Result, Values
from ..core.samples import MOST_CELLS, Array, Counts, Data, counted, has_row_names, is_one_row, numbers
from ..core.samples.counts import label_texts
from ..core.steps import Step, Table, figure, probability
from ..nulls.approximations import ChiSquared
from ..nulls.contingency import Multinomial, PearsonChiSquared
from .shared.adjusted_residuals import AdjustedResiduals
from .shared.counts import RELATED, cramers_v_step, margins_step, pearson_steps, residuals_step
from .shared.descriptions import MOST_DESCRIBED, series
from .shared.inference import RESAMPLES, Inference
from .shared.proportions import TwoProportions
from .shared.table_words import TableWords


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
    fitted: int = 0,
    confidence: float = 0.95,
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
        default they are equal. A category that a mapping names, but that was never seen, counts 0.
    fitted : int, default 0
        How many parameters were estimated from these counts to find the expected proportions. Each takes away a
        degree of freedom, and p then comes from the chi-squared approximation.
    confidence : float, default 0.95
        The confidence level for a 2 × 2 table's difference and ratio of proportions.

    Returns
    -------
    Result
        `statistic` is X², with no continuity correction. Only a large X² counts against H₀. `effect_size` is
        Cramér's V, or for one row Cohen's w. For 2 × 2, `effects` adds the difference and the ratio of the two rows'
        proportions in the first column, as in `fisher_exact`. `quantities["adjusted_residuals"]` shows which cells
        stand out, and `quantities["adjusted_pvalues"]` tests each exactly, with Bonferroni's correction; a test
        with fitted parameters has neither. Print it to see the working.

    Notes
    -----
    H₀: the rows and the columns are independent, or the categories have the given proportions. The test assumes
    that the cases are independent, that each is counted once, and that `fitted` counts all that was estimated from
    them. It ignores any order in the categories. The chi-squared approximation is poor when expected counts are
    small.

    V and w have no `interval`. The usual one, from the noncentral chi-squared distribution, covers too seldom when
    a category is rare.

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
    >>> hardy_weinberg = [0.58**2, 2 * 0.58 * 0.42, 0.42**2]  # 0.58 is estimated from the counts
    >>> npl.chi_squared([62, 108, 30], expected=hardy_weinberg, fitted=1).summary
    'X² = 2.349, p = 0.1254 (chi-squared approximation)'
    """
    check_count("fitted", fitted, 0)
    check_level("confidence", confidence, 0.95)
    if y is None and is_one_row(table):
        counts = _with_unseen(screened(Counts.in_one_row(table, missing)), expected)
        return _fit(counts, expected, fitted, method, resamples, seed)
    if expected is not None:
        raise InputError("expected is for one row of counts. A table's expected counts come from its margins.")
    if fitted:
        raise InputError(
            Remedy(fitted=fitted) + " is for one row of counts. A table's degrees of freedom allow for its margins."
        )
    counts = screened(Counts.of(table, y, missing)).without_empty()
    v, (r, c) = pearson(counts.table), counts.table.shape
    inference = pearson_inference(v, method, resamples, seed)

    words, cells = TableWords(counts), AdjustedResiduals(counts, v.E)
    hypotheses, proportions = RELATED, None
    if v.df == 1:
        hypotheses = words.hypotheses("two-sided", v.residuals[0, 0])._replace(null=RELATED.null)
        proportions = TwoProportions(v.table, confidence)
    return inference.result(
        "Chi-squared test",
        counts.quantities | {"expected": v.E, "residuals": v.residuals, "X2": v.X2, "df": v.df} | cells.quantities,
        counts.notes,
        has_sides=False,
        hypotheses=hypotheses,
        sizes=f"{counted(v.N, 'case')} in {r} × {c} cells",
        effect_size=v.V,
        effect_name="Cramér's V",
        other_effects=lambda: proportions.effects() if proportions else (),
        description=lambda: words.description() + cells.clause(inference.pvalue),
        working=lambda: [
            margins_step(counts),
            *pearson_steps(v, counts),
            *inference.steps("(rows − 1)(columns − 1) degrees of freedom"),
            cramers_v_step(v),
            *cells.steps(),
            *(proportions.steps(counts.rows) if proportions else ()),
        ],
    )


def pearson(table: Array) -> Values:
    """The figures of the test for a contingency table, with Cramér's V."""
    (X2, E, residuals), N, (r, c) = recipe(table), int(table.sum()), table.shape
    V = min(1.0, math.sqrt(X2 / (N * (min(r, c) - 1))))
    return Values(table=table, N=N, E=E, residuals=residuals, X2=X2, df=(r - 1) * (c - 1), V=V)


def pearson_inference(v: Values, method: str, resamples: int, seed: int | None) -> Inference:
    approximations = {"chi2": ChiSquared(v.df)}
    return Inference("X²", v.X2, "greater", PearsonChiSquared(v.table), approximations, method, resamples, seed)


def _fit(counts: Counts, expected: Any, fitted: int, method: str, resamples: int, seed: int | None) -> Result:
    if len(counts.columns) < 2 or not counts.total:
        raise InputError("counts needs at least two categories, and something counted. Check the data.")
    ratio, notes = _ratio(counts, expected)
    if fitted:
        _check_fitted(fitted, len(ratio), expected, method)
    X2, E, residuals = recipe(counts.table, ratio)
    v = Values(table=counts.table, N=counts.total, X2=X2, E=E, residuals=residuals, proportions=ratio / ratio.sum())
    v.df, v.w = len(ratio) - 1 - fitted, math.sqrt(X2 / v.N)

    model, approximations = Multinomial(v.N, v.proportions), {"chi2": ChiSquared(v.df)}
    inference = Inference("X²", X2, "greater", model, approximations, "chi2" if fitted else method, resamples, seed)
    own = counts.quantities | {"expected": E[0], "residuals": residuals[0], "X2": X2, "df": v.df}
    if fitted:
        # The multinomial null takes the proportions as known. So it can neither check this p nor test a cell.
        cells = None
        fields = inference.fields(own, ())
        fields["notes"] = [*counts.notes, *notes, *_fitted_notes(v, fitted)]
    else:
        cells = AdjustedResiduals(counts, E)
        fields = inference.fields(own | cells.quantities, counts.notes + notes)
    return Result(
        title="Chi-squared test of fit",
        alternative="greater",
        has_sides=False,
        hypotheses=_fit_hypotheses(expected is None, fitted),
        sizes=f"{counted(v.N, 'case')} in {len(ratio)} categories",
        effect_size=v.w,
        effect_name="Cohen's w",
        description=lambda: _fit_description(v, counts) + (cells.clause(inference.pvalue) if cells else ""),
        working=lambda: [*_fit_steps(v, counts, fitted, inference), *(cells.steps() if cells else ())],
        **fields,
    )


def _check_fitted(fitted: int, categories: int, expected: Any, method: str) -> None:
    given = Remedy(fitted=fitted)
    check_choice("method", method, ("auto", "exact", "monte-carlo", "chi2"))
    if expected is None:
        raise InputError(given + " needs the proportions that were fitted. Give them as expected.")
    if fitted > categories - 2:
        raise InputError(given + f" leaves no degrees of freedom with {categories} categories, so there is no test.")
    if method not in ("auto", "chi2"):
        raise InputError(
            Remedy(method=method)
            + " would have to fit the parameters again to every possible sample. With "
            + given
            + ", use "
            + Remedy(method="chi2")
            + "."
        )


def _fitted_notes(v: Values, fitted: int) -> Iterator[str]:
    most = ChiSquared(v.df + fitted).at_least(v.X2)
    yield (
        f"This takes {counted(fitted, 'parameter')} as estimated from these counts, by maximum likelihood. An estimate "
        "from the values before they were grouped makes p too small. The true p is then between this one and "
        f"{probability(most)}, which {v.df + fitted} degrees of freedom give."
    )
    small = int((v.E < 5).sum())
    if v.E.min() < 1 or small > v.E.size / 5:
        clause = (
            f"the expected count is below 5 in {small:,} of the {v.E.size:,} categories, so p is only a rough guide"
        )
        yield Caveat(f"{clause.capitalize()}. Pool the rare categories, and fit again.", clause)


def _fit_hypotheses(are_equal: bool, fitted: int) -> Hypotheses:
    if are_equal:
        null, claim = "are equally likely", "are not equally likely"
    elif fitted:
        null, claim = "follow the fitted model", "depart from the fitted model"
    else:
        null, claim = "have the given proportions", "depart from the given proportions"
    return Hypotheses(*(f"the categories of {{x}} {words}" for words in (null, claim, claim)))


def _fit_description(v: Values, counts: Counts) -> str:
    if len(counts.columns) > MOST_DESCRIBED:
        return f"{counted(v.N, 'case')} in {len(counts.columns):,} categories"
    parts = [
        f"{count:,} ({_expected_text(expected)}) for {name}"
        for name, count, expected in zip(TableWords(counts).columns, v.table[0], v.E[0], strict=True)
    ]
    return f"observed (expected) counts of {series(parts)} among {counted(v.N, 'case')}"


def _expected_text(count: float) -> str:
    return f"{count + 1e-9:,.1f}".removesuffix(".0") if count >= 1 else f"{count:.2g}"


def _fit_steps(v: Values, counts: Counts, fitted: int, inference: Inference) -> Iterator[Step]:
    figures = {"proportion": v.proportions, "E": v.E[0], "residual": v.residuals[0]}
    yield Step(
        "Find the counts that H₀ expects",
        f"Divide the N = {v.N:,} cases in the proportions that H₀ states.",
        r"E = N \times \text{proportion}",
        table=Table({"category": counts.columns, "O": v.table[0]} | figures, formats=dict.fromkeys(figures, figure)),
    )
    yield residuals_step(v, None)
    freedom = "one degree of freedom fewer than there are categories"
    yield from inference.steps(f"{freedom}, less {fitted} for what was fitted" if fitted else freedom)
    yield Step(
        "Measure the effect",
        "Cohen's w is the misfit of the proportions, whatever the number of cases. It is 0 for a perfect fit.",
        r"w = \sqrt{\frac{X^2}{N}}",
        rf"w = \sqrt{{\frac{{{figure(v.X2)}}}{{{v.N}}}}} = {figure(v.w)}",
    )


def _by_name(expected: Any) -> dict[str, Any] | None:
    if not (isinstance(expected, Mapping) or has_row_names(expected)):
        return None
    given = dict(expected.items())
    return dict(zip(label_texts(given), given.values(), strict=True))


def _with_unseen(counts: Counts, expected: Any) -> Counts:
    """A tally leaves out the categories that never came, but H₀ still expects them."""
    named, seen = _by_name(expected), set(counts.columns)
    if named is None or counts.given_as == "list" or not seen < set(named):
        return counts
    if len(named) > MOST_CELLS:
        raise LimitError(f"expected is limited to {MOST_CELLS:,} categories. Pool some.")
    unseen = [name for name in named if name not in seen]
    note = f"Expected but never seen, so counted as 0: {', '.join(unseen[:10])}{', …' * (len(unseen) > 10)}."
    table = np.pad(counts.table, [(0, 0), (0, len(unseen))])
    return replace(counts, table=table, columns=counts.columns + unseen, notes=[*counts.notes, note])


def _ratio(counts: Counts, expected: Any) -> tuple[Array, list[str]]:
    if expected is None:
        return np.ones(len(counts.columns)), []
    if (named := _by_name(expected)) is not None:
        if set(named) != set(counts.columns):
            raise InputError(
                f"expected names {sorted(named)}, but the counts are of {counts.columns}. Name each of those."
            )
        expected = [named[name] for name in counts.columns]
    elif not counts.has_own_order and len(set(numbers(expected, "expected").tolist())) > 1:
        example = ", ".join(f"{name!r}: …" for name in counts.columns[:3])
        raise InputError(
            f"expected must name its categories, with any that were never seen, since these counts have no set order: "
            f"{{{example}}}."
        )
    given = numbers(expected, "expected").astype(float)
    if len(given) != len(counts.columns) or not (given > 0).all():
        unseen = " One that was never seen still counts: give it a count of 0, or name the categories in expected."
        raise InputError(
            f"expected must hold a number above 0 for each of the {len(counts.columns)} categories."
            + unseen * (len(given) > len(counts.columns))
        )
    is_plain = any(math.isclose(given.sum(), total, rel_tol=1e-3) for total in (1, counts.total))
    notes = [] if is_plain else [f"expected adds up to {figure(given.sum())}, and was taken as a ratio."]
    return given, notes
