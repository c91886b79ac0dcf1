"""Fisher's exact test for a table of counts."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, Literal

import numpy as np
from scipy import special

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.messages import Remedy
from ..core.options import ALTERNATIVES, Alternative, Missing, TwoSided, check_choice, check_level
from ..core.result import Result, Values
from ..core.samples import Counts, Data, counted
from ..core.steps import Step, Table, figure, probability
from ..nulls.contingency import FreemanHalton, Hypergeometric
from ..nulls.distribution import RULES, by_probability
from .chi_squared import pearson
from .shared.adjusted_residuals import AdjustedResiduals
from .shared.counts import RELATED, cramers_v_step, margins_step
from .shared.inference import Inference
from .shared.odds_ratio import exact_limits
from .shared.proportions import TwoProportions, ratio_text
from .shared.table_words import TableWords


def recipe(table: Any) -> tuple[int, float]:
    """With the margins fixed, the top left count A settles a 2 × 2 table.

    Any table has a probability of its own.
    """
    table = np.asarray(table)
    rows, columns, N = table.sum(axis=1), table.sum(axis=0), table.sum()
    A = int(table[0, 0])
    # The probability is Π rows! × Π columns! / (N! × Π cells!). gammaln(n + 1) is ln n!
    above = special.gammaln(rows + 1).sum() + special.gammaln(columns + 1).sum()
    below = special.gammaln(N + 1) + special.gammaln(table + 1).sum()
    S = below - above  # −ln of the probability
    return A, S


@documented
def fisher_exact(
    table: Any,
    y: Data | None = None,
    *,
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    confidence: float = 0.95,
    method: Literal["auto", "exact", "monte-carlo"] = "auto",
    missing: Missing = "raise",
    resamples: int | None = None,
    seed: int | None = None,
) -> Result:
    """Test whether the rows and the columns of a contingency table are related.

    Fisher's exact test enumerates the tables that have the same margins. For a table larger than 2 × 2 it is the
    Freeman-Halton test.

    Parameters
    ----------
    table : array_like
        The counts, as a list of rows, a mapping or a data frame, with no totals. With y, it is the first column of
        labels.
    y : array_like, optional
        The second column of labels, with an entry for each case. 1, True or "yes" is put first.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "greater" means that the top left count is large, so
        that the odds ratio is above 1. A table larger than 2 × 2 has no sides.

    Returns
    -------
    Result
        For 2 × 2, `statistic` is A, the top left count, and `effect_size` is the sample odds ratio, with its
        exact conditional `interval`. `effects` adds the difference and the ratio of the two rows' proportions in
        the first column. For a larger table `statistic` is S, which is −ln of the table's probability, and
        `effect_size` is Cramér's V, with no interval, as in `chi_squared`. Print it to see the working.

    Notes
    -----
    H₀: the rows and the columns are independent. The test assumes that the cases are independent, and that each is
    counted once. It is valid with small counts, though conservative. For paired outcomes, use `mcnemar`.

    For the two-sided p-value that R and SciPy give, pass two_sided="probability". The interval is R's, and
    agrees with the doubled p-value. R's estimate is the conditional maximum likelihood one, a little nearer to 1.

    Lesson 21 (21-counts.ipynb) explains it.

    References
    ----------
    .. [1] Fisher, R. A. (1935). The Design of Experiments. As cited in scipy.stats.fisher_exact.
    .. [2] Newcombe, R. G. (1998). Interval estimation for the difference between independent proportions. Statistics
       in Medicine 17, 873-890. As cited in the help for R's Rariant::nhsCi.
    .. [3] Donner and Zou (2012). Closed-form confidence intervals for functions of the normal mean and standard
       deviation. Statistical Methods in Medical Research 21, 347-359. As cited in R's pairwiseCI::MOVERR.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.fisher_exact([[3, 1], [1, 3]], alternative="greater").summary
    'A = 3, p = 0.2429 (exact, one-sided)'
    >>> [round(value, 2) for value in npl.fisher_exact([[3, 1], [1, 3]]).interval]
    [0.95, 0.21, 626.24]
    """
    check_choice("alternative", alternative, ALTERNATIVES)
    check_choice("two_sided", two_sided, RULES)
    check_level("confidence", confidence, 0.95)
    counts = screened(Counts.of(table, y, missing)).without_empty()
    A, S = recipe(counts.table)
    v = Values(
        A=A, S=S, table=counts.table, N=counts.total, rows=counts.table.sum(axis=1), columns=counts.table.sum(axis=0)
    )
    v.expected = v.rows[0] * (v.columns[0] / v.N)
    own = counts.quantities | {"probability": math.exp(-v.S)}
    if counts.table.shape != (2, 2):
        if alternative != "two-sided":
            raise InputError(Remedy(alternative=alternative) + " needs a 2 × 2 table. A larger one has no sides.")
        return _larger(
            v, counts, own, Inference("S", v.S, "greater", FreemanHalton(v.table), {}, method, resamples, seed)
        )

    model = Hypergeometric(int(v.rows[0]), int(v.columns[0]), int(v.N))
    inference = Inference("A", v.A, alternative, model, {}, method, resamples, seed, two_sided)
    (a, b), (c, d) = v.table.tolist()
    odds_ratio, null = a * d / (b * c) if b * c else math.inf, model.exact()
    both = {"p_double": null.pvalue(v.A), "p_probability": by_probability(null, v.A)}
    interval = cache(lambda: (confidence, *exact_limits(v.table, confidence)))
    words, proportions = TableWords(counts), TwoProportions(v.table, confidence)
    return inference.result(
        "Fisher's exact test",
        own | both | {"expected": v.expected, "odds_ratio": odds_ratio},
        counts.notes,
        hypotheses=words.hypotheses(alternative, a * d - b * c),
        sizes=f"{a:,} of {a + b:,} against {c:,} of {c + d:,}",
        effect_size=odds_ratio,
        effect_name="odds ratio",
        interval=interval,
        null_effect=1,
        other_effects=proportions.effects,
        description=words.description,
        working=lambda: [
            margins_step(counts),
            *_working(v, null, inference, both),
            _odds_step(v, odds_ratio),
            _interval_step(v.A, *interval()),
            *proportions.steps(counts.rows),
        ],
    )


def _working(v: Values, null: Any, inference: Inference, both: dict[str, float]) -> Iterator[Step]:
    listed = null.table()
    yield Step(
        "List every table with those margins",
        f"The top left count A settles the other three, and is hypergeometric. Ours is {v.A:,}, where H₀ expects "
        f"{figure(v.expected)}. r₁ and r₂ are the row totals, and c₁ is the first column's.",
        r"P(A = a) = \frac{C(r_1, a) \, C(r_2, c_1 - a)}{C(N, c_1)}",
        rf"P(A = {v.A}) = {probability(math.exp(-v.S))}",
        Table({"A": listed["T"], "probability": listed["probability"]}, formats={"probability": probability}),
    )
    yield from inference.steps()
    if inference.tail == "two-sided":
        yield Step(
            "Know the two rules for two sides",
            "We double the smaller tail, unless you ask otherwise. R and SciPy add the probabilities of all the tables "
            "that are no likelier than ours, which is "
            + Remedy(two_sided="probability")
            + ". The two agree when the null distribution is symmetric.",
            worked=rf"p_{{\text{{doubled}}}} = {probability(both['p_double'])}, \quad "
            rf"p_{{\text{{by probability}}}} = {probability(both['p_probability'])}",
        )


def _odds_step(v: Values, odds_ratio: float) -> Step:
    (a, b), (c, d) = v.table.tolist()
    value = ratio_text(odds_ratio)
    why = (
        "The odds ratio is the first row's odds of the first column, over the second row's. It is 1 if the rows "
        "are alike."
    )
    return Step(
        "Measure the effect", why, worked=rf"\text{{odds ratio}} = \frac{{{a} \times {d}}}{{{b} \times {c}}} = {value}"
    )


def _interval_step(A: int, confidence: float, low: float, high: float) -> Step:
    tail = figure((1 - confidence) / 2)
    lower, upper = (
        r"\text{A could not be smaller, so the interval starts at 0}",
        r"\text{A could not be larger, so the interval has no upper end}",
    )
    if low > 0:
        lower = rf"P(A \ge {A}) = {tail} \text{{ at the lower end}}"
    if high < math.inf:
        upper = rf"P(A \le {A}) = {tail} \text{{ at the upper end}}"
    return Step(
        "Find the confidence interval for the odds ratio",
        "If the odds ratio is ψ, multiply the probability of each A = a above by ψᵃ, and rescale them to add up to "
        f"1. The exact {figure(100 * confidence)}% interval holds each ψ at which our A is in neither tail.",
        r"P(A = a) = \frac{C(r_1, a) \, C(r_2, c_1 - a) \, \psi^a}{\sum C(r_1, k) \, C(r_2, c_1 - k) \, \psi^k}"
        "\n"
        rf"{lower}, \quad {upper}",
        rf"\text{{lower end}} = {ratio_text(low)}, \quad \text{{upper end}} = {ratio_text(high)}",
    )


def _larger(v: Values, counts: Counts, own: dict[str, Any], inference: Inference) -> Result:
    step = Step(
        "Find the probability of our own table",
        "A larger table has no one count to go by. So the Freeman-Halton test puts the tables in order of their "
        "probabilities, and S is large for an unlikely one.",
        r"P = \frac{\prod \text{row total}! \times \prod \text{column total}!}{N! \times \prod \text{cell}!}, "
        r"\quad S = -\ln P",
        rf"P = {probability(own['probability'])}, \quad S = {figure(v.S)}",
    )
    fit = pearson(v.table)
    cells = AdjustedResiduals(counts, fit.E)
    return inference.result(
        "Fisher's exact test",
        own | cells.quantities,
        counts.notes,
        alternative="two-sided",
        has_sides=False,
        hypotheses=RELATED,
        sizes=f"{counted(v.N, 'case')} in {len(v.rows)} × {len(v.columns)} cells",
        effect_size=fit.V,
        effect_name="Cramér's V",
        description=lambda: TableWords(counts).description() + cells.clause(inference.pvalue),
        working=lambda: [margins_step(counts), step, *inference.steps(), cramers_v_step(fit), *cells.steps()],
    )
