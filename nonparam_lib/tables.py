"""The tables that textbooks send you to, computed for untied data.

Each function returns a Table, which prints like the printed one; `table["P"]` is a column for use in code.
`compare_printed` checks any of our figures against a source's.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import combinations
from typing import Any, Literal

import numpy as np

from .core.errors import InputError, LimitError
from .core.options import check_choice, check_count, check_level
from .core.ranks import MidRanks
from .core.samples import Array
from .core.steps import Table, figure, four_places, probability
from .methods.circular_runs import MODELS
from .nulls.approximations import ChiSquared, Normal
from .nulls.binomial import Binomial, Signs
from .nulls.distribution import Discrete, Null
from .nulls.friedman import Friedman, Page
from .nulls.kendall import Kendall
from .nulls.kolmogorov_smirnov import OneSampleKS
from .nulls.kruskal_wallis import KruskalWallis
from .nulls.model import Model
from .nulls.rank_sum import Edgeworth, RankSums
from .nulls.runs import LineRuns
from .nulls.signed_rank import SignedRanks
from .nulls.spearman import Spearman
from .nulls.watson import Watson, WatsonLimit

__all__ = ["approximations", "asano", "circular_runs", "friedman", "kendall", "kolmogorov_smirnov", "kruskal_wallis"]
__all__ += ["page", "quantile_interval", "rank_sum", "rings", "runs", "sign", "signed_rank", "signed_rank_critical"]
__all__ += ["spearman", "watson_u2"]

LEVELS = (0.1, 0.05, 0.025, 0.01, 0.005)
MOST_VALUES = 10_000
MOST_BEADS = 16
MOST_ROWS = 400


def _check_sizes(least: int = 1, **sizes: int) -> None:
    for name, size in sizes.items():
        check_count(name, size, least, MOST_VALUES)


def _untied(total: int) -> Array:
    return np.arange(1.0, total + 1)


def _exact(model: Model) -> Any:
    if not model.is_feasible:
        raise LimitError(f"This table is out of reach: the limit is {model.limit}. Use an approximation.")
    return model.exact()


def _table(columns: dict[str, Any], caption: str, **formats: Any) -> Table:
    chances = {name: probability for name in columns if name.startswith("P")}
    return Table(columns, caption, chances | formats, MOST_ROWS)


def _two_ended(null: Discrete, symbol: str, caption: str, up_to: float, **formats: Any) -> Table:
    """A symmetric null: P is the tail at or below the left value, and also at or above the right one."""
    check_level("up_to", up_to, 0.1)
    support, lower = null.support, null.cumulative()[0]
    rows = max(1, min(int((lower < up_to * (1 - 1e-12)).sum()) + 1, (len(support) + 1) // 2))
    columns = {f"left {symbol}": support[:rows], "P": lower[:rows], f"right {symbol}": support[::-1][:rows]}
    return _table(columns, f"{caption} P is one tail: at most the left value, or at least the right.", **formats)


def sign(n: int, *, up_to: float = 0.5) -> Table:
    """Tabulate the null distribution of the sign test's S.

    Parameters
    ----------
    n : int
        The number of non-zero differences.
    up_to : float, default 0.5
        The table ends with the first P that reaches this.

    Returns
    -------
    Table
        "left S", "P" and "right S". P is one tail: at most the left value, or
        at least the right.

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> tables.sign(5).cells()[1]  # (1 + 5)/32
    ['1', '0.1875', '4']
    """
    _check_sizes(n=n)
    return _two_ended(Signs(n).exact(), "S", f"Sign test, n = {n}.", up_to)


def signed_rank(n: int, *, up_to: float = 0.5) -> Table:
    """Tabulate the null distribution of the signed-rank W.

    Parameters
    ----------
    n : int
        The number of non-zero differences.
    up_to : float, default 0.5
        The table ends with the first P that reaches this.

    Returns
    -------
    Table
        "left W", "P" and "right W". P is one tail: at most the left value, or
        at least the right.

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> tables.signed_rank(4).cells()[0]  # 1/16
    ['0', '0.0625', '10']
    """
    _check_sizes(n=n)
    return _two_ended(_exact(SignedRanks(_untied(n))), "W", f"Signed ranks, n = {n}.", up_to)


def rank_sum(m: int, n: int, *, up_to: float = 0.5) -> Table:
    """Tabulate the null distribution of Mann-Whitney's U: Table H.

    Parameters
    ----------
    m, n : int
        The sizes of the two samples.
    up_to : float, default 0.5
        The table ends with the first P that reaches this.

    Returns
    -------
    Table
        "left U", "P" and "right U". P is one tail: at most the left value, or
        at least the right.

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> tables.rank_sum(3, 3).cells()[0]  # 1/20
    ['0', '0.0500', '9']
    """
    _check_sizes(m=m, n=n)
    return _two_ended(_exact(RankSums(_untied(m + n), m)), "U", f"Table H, m = {m} and n = {n}.", up_to)


def approximations(m: int, n: int, *, tie_size: int = 1) -> Table:
    """Set the exact lower tail of U beside four approximations.

    Parameters
    ----------
    m, n : int
        The sizes of the two samples.
    tie_size : int, default 1
        The pooled values tie in groups of this size.

    Returns
    -------
    Table
        For each "u": "exact", the normal approximation with three continuity
        corrections, and "Edgeworth".

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> list(tables.approximations(3, 3).columns)
    ['u', 'exact', 'normal, 0', 'normal, 0.25', 'normal, 0.5', 'Edgeworth']
    """
    _check_sizes(m=m, n=n)
    check_count("tie_size", tie_size, 1, m + n - 1)
    null = _exact(RankSums(MidRanks(np.arange(m + n) // tie_size * 1.0).ordered_ranks, m))
    approximate = {f"normal, {size:g}": Normal(null.mean, null.variance, size) for size in (0, 0.25, 0.5)}
    approximate["Edgeworth"] = Edgeworth(m, n, null.variance, 0.5)
    tails = {"exact": null.cumulative()[0]}
    tails |= {name: np.array([each.at_most(u) for u in null.support]) for name, each in approximate.items()}
    caption = f"P(U ≤ u) for m = {m} and n = {n}. Each normal column names its continuity correction."
    return Table({"u": null.support, **tails}, caption, dict.fromkeys(tails, probability))


def spearman(n: int, *, up_to: float = 0.5) -> Table:
    """Tabulate the null distribution of Spearman's r_S: Table I.

    Parameters
    ----------
    n : int
        The number of observations (x, y).
    up_to : float, default 0.5
        The table ends with the first P that reaches this.

    Returns
    -------
    Table
        "left r_S", "P" and "right r_S". P is one tail: at most the left value,
        or at least the right.

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> tables.spearman(4).cells()[0]  # 1/24
    ['-1.0000', '0.0417', '1.0000']
    """
    _check_sizes(2, n=n)
    null = _exact(Spearman(_untied(n), _untied(n), 12 / (n**3 - n)))
    formats = dict.fromkeys(("left r_S", "right r_S"), four_places)
    return _two_ended(null, "r_S", f"Table I, n = {n}.", up_to, **formats)


def _checked_levels(levels: Iterable[float]) -> list[float]:
    levels = list(levels)
    for level in levels:
        check_level("levels", level, 0.05)
    return levels


def signed_rank_critical(sizes: Iterable[int], *, levels: Sequence[float] = LEVELS) -> Table:
    """Tabulate critical values of the signed-rank W, in the classic layout.

    Parameters
    ----------
    sizes : iterable of int
        The sample sizes, one to a row.
    levels : sequence of float, optional
        One-sided significance levels: 0.1, 0.05, 0.025, 0.01 and 0.005.

    Returns
    -------
    Table
        For each "n", the largest W whose lower tail is at most each level. None
        is out of reach.

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> tables.signed_rank_critical([10], levels=[0.025]).cells()
    [['10', '8']]
    """
    levels, rows = _checked_levels(levels), []
    for n in sizes:
        _check_sizes(sizes=n)
        null = _exact(SignedRanks(_untied(n)))
        rows.append([n, *(null.critical_values(level, "less").lower for level in levels)])
    caption = "Critical values of W by one-sided significance level. Reject if W, or n(n + 1)/2 − W, is at most this."
    return Table.from_rows(["n", *(f"{level:g}" for level in levels)], rows, caption=caption, most_rows=MOST_ROWS)


def _upper_points(null: Discrete, limiting: Null, symbol: str, caption: str, levels: Sequence[float]) -> Table:
    levels = _checked_levels(levels)
    points = [null.critical_values(level, "greater").upper for level in levels]
    columns = {
        "level": levels,
        symbol: points,
        "P": [None if point is None else null.at_least(point) for point in points],
        "large samples": [limiting.critical_values(level, "greater").upper for level in levels],
    }
    caption += f" Reject if {symbol} is at least this; P is its exact tail. A blank level is out of reach."
    return _table(columns, caption, **dict.fromkeys((symbol, "large samples"), four_places))


def kruskal_wallis(*sizes: int, levels: Sequence[float] = LEVELS) -> Table:
    """Tabulate critical values of the Kruskal-Wallis H.

    Parameters
    ----------
    *sizes : int
        The size of each group.
    levels : sequence of float, optional
        Significance levels: 0.1, 0.05, 0.025, 0.01 and 0.005.

    Returns
    -------
    Table
        For each "level": the critical value "H", its exact tail "P", and the
        critical value of chi-squared under "large samples". None is out of
        reach.

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> tables.kruskal_wallis(2, 2, 2, levels=[0.1]).cells()  # P is 6/90
    [['0.1', '4.5714', '0.0667', '4.6052']]
    """
    if len(sizes) < 2:
        raise InputError("sizes: give the size of each of at least two groups, such as 4, 4, 5.")
    for size in sizes:
        _check_sizes(sizes=size)
    total = sum(sizes)
    null = _exact(KruskalWallis(_untied(total), sizes, 12 / (total * (total + 1))))
    caption = f"Kruskal-Wallis, groups of {', '.join(map(str, sizes))}."
    return _upper_points(null, ChiSquared(len(sizes) - 1), "H", caption, levels)


def watson_u2(n1: int, n2: int, *, levels: Sequence[float] = LEVELS) -> Table:
    """Tabulate critical values of Watson's U².

    Parameters
    ----------
    n1, n2 : int
        The sizes of the two samples.
    levels : sequence of float, optional
        Significance levels: 0.1, 0.05, 0.025, 0.01 and 0.005.

    Returns
    -------
    Table
        For each "level": the critical value "U²", its exact tail "P", and the
        critical value of the limiting distribution under "large samples". None
        is out of reach.

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> tables.watson_u2(4, 4, levels=[0.12]).cells()[0][2]  # 8/70
    '0.1143'
    """
    _check_sizes(n1=n1, n2=n2)
    null = _exact(Watson(np.ones(n1 + n2, dtype=np.int64), n1))
    return _upper_points(null, WatsonLimit(), "U²", f"Watson's U², n₁ = {n1} and n₂ = {n2}.", levels)


def _untied_blocks(treatments: int, blocks: int) -> Array:
    check_count("treatments", treatments, 2, 16)
    _check_sizes(blocks=blocks)
    return np.tile(_untied(treatments), (blocks, 1))


def friedman(treatments: int, blocks: int, *, levels: Sequence[float] = LEVELS) -> Table:
    """Tabulate critical values of Friedman's Q.

    Parameters
    ----------
    treatments, blocks : int
        How many of each. There may be up to 16 treatments.
    levels : sequence of float, optional
        Significance levels: 0.1, 0.05, 0.025, 0.01 and 0.005.

    Returns
    -------
    Table
        For each "level": the critical value "Q", its exact tail "P", and the
        critical value of chi-squared under "large samples". None is out of
        reach.

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> tables.friedman(3, 3, levels=[0.05]).cells()  # P is 1/36
    [['0.05', '6.0000', '0.0278', '5.9915']]
    """
    null = _exact(Friedman(_untied_blocks(treatments, blocks)))
    caption = f"Friedman, {treatments} treatments in {blocks} blocks."
    return _upper_points(null, ChiSquared(treatments - 1), "Q", caption, levels)


def page(treatments: int, blocks: int, *, levels: Sequence[float] = LEVELS) -> Table:
    """Tabulate critical values of Page's L, for a rising trend.

    Parameters
    ----------
    treatments, blocks : int
        How many of each. There may be up to 16 treatments.
    levels : sequence of float, optional
        One-sided significance levels: 0.1, 0.05, 0.025, 0.01 and 0.005.

    Returns
    -------
    Table
        For each "level": the critical value "L", its exact tail "P", and the
        critical value of the normal approximation under "large samples". None
        is out of reach.

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> tables.page(3, 2, levels=[0.05]).cells()[0][1:3]  # P is 1/36
    ['28.0000', '0.0278']
    """
    model = Page(_untied_blocks(treatments, blocks))
    caption = f"Page, one-sided, {treatments} treatments in {blocks} blocks."
    return _upper_points(_exact(model), Normal(model.mean, model.variance, 0), "L", caption, levels)


def kendall(n: int, *, up_to: float = 0.5) -> Table:
    """Tabulate the null distribution of Kendall's S, concordant minus discordant.

    Parameters
    ----------
    n : int
        The number of observations (x, y).
    up_to : float, default 0.5
        The table ends with the first P that reaches this.

    Returns
    -------
    Table
        "left S", "P" and "right S". P is one tail: at most the left value, or
        at least the right.

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> tables.kendall(4).cells()[1]  # (1 + 3)/24
    ['-4', '0.1667', '4']
    """
    _check_sizes(2, n=n)
    untied = np.ones(n, dtype=np.int64)
    return _two_ended(_exact(Kendall(untied, untied)), "S", f"Kendall's S, n = {n}.", up_to)


def quantile_interval(sizes: Iterable[int], *, q: float = 0.5, confidence: float = 0.95) -> Table:
    """Tabulate the order statistics that bound a confidence interval for a quantile.

    Parameters
    ----------
    sizes : iterable of int
        The sample sizes, one to a row.
    q : float, default 0.5
        Which quantile: 0.5 is the median.
    confidence : float, default 0.95
        The least confidence level that will do.

    Returns
    -------
    Table
        For each "n": the places "r" and "s" in the ordered sample, and the
        confidence "level" that they achieve. None is out of reach.

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> tables.quantile_interval([6]).cells()  # 1 - 2/64
    [['6', '1', '6', '0.9688']]
    """
    check_level("q", q, 0.5)
    check_level("confidence", confidence, 0.95)
    rows = []
    for n in sizes:
        _check_sizes(sizes=n)
        null = Binomial(n, q).exact()
        few, many = null.critical_values(1 - confidence)
        level = None if few is None or many is None else 1 - null.at_most(few) - null.at_least(many)
        rows.append([n, None if few is None else int(few) + 1, None if many is None else int(many), level])
    caption = f"From the r-th value to the s-th, for q = {q:g} and at least {confidence:.4g}. A blank is out of reach."
    return Table.from_rows(
        ("n", "r", "s", "level"), rows, caption=caption, formats={"level": four_places}, most_rows=MOST_ROWS
    )


def kolmogorov_smirnov(sizes: Iterable[int], *, levels: Sequence[float] = (0.1, 0.05, 0.01)) -> Table:
    """Tabulate critical values of D, for one sample and a stated distribution.

    Parameters
    ----------
    sizes : iterable of int
        The sample sizes, one to a row, up to 1,000.
    levels : sequence of float, optional
        Two-sided significance levels: 0.1, 0.05 and 0.01.

    Returns
    -------
    Table
        For each "n", the critical value at each level. They do not hold for a
        distribution that was fitted to the data.

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> tables.kolmogorov_smirnov([1], levels=[0.05]).cells()  # 1 - 0.05/2
    [['1', '0.9750']]
    """
    levels, rows = _checked_levels(levels), []
    for n in sizes:
        check_count("sizes", n, 1, 1000)
        null = OneSampleKS(n, two_sided=True).exact()
        rows.append([n, *(null.critical_values(level, "greater").upper for level in levels)])
    names = [f"{level:g}" for level in levels]
    caption = "Critical values of D by two-sided significance level. Reject if D is at least this."
    return Table.from_rows(
        ["n", *names], rows, caption=caption, formats=dict.fromkeys(names, four_places), most_rows=MOST_ROWS
    )


def runs(n1: int, n2: int) -> Table:
    """Tabulate the null distribution of the number of runs on a line.

    Parameters
    ----------
    n1, n2 : int
        How many there are of each symbol.

    Returns
    -------
    Table
        "runs", with its lower and its upper tail.

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> tables.runs(3, 3).cells()[0]  # 2/20
    ['2', '0.1000', '1.0000']
    """
    _check_sizes(n1=n1, n2=n2)
    null = LineRuns(n1, n2).exact()
    columns = dict(zip(("runs", "P(R ≤ runs)", "P(R ≥ runs)"), (null.support, *null.cumulative()), strict=True))
    return _table(columns, f"Runs on a line, n₁ = {n1} and n₂ = {n2}.")


def _five_places(value: float) -> str:
    return f"{value:.5f}"


def circular_runs(n1: int, n2: int) -> Table:
    """Tabulate the lower tail of the number of runs on a circle, under both models.

    Parameters
    ----------
    n1, n2 : int
        The sizes of the two samples.

    Returns
    -------
    Table
        "runs", with its lower tail under "permutation" and under "asano".

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> tables.circular_runs(3, 3).cells()[0]  # 6 of 20 labellings, 1 of 4 rings
    ['2', '0.30000', '0.25000']
    """
    _check_sizes(n1=n1, n2=n2)
    counts = range(2, 2 * min(n1, n2) + 1, 2)
    nulls = {name: model(n1, n2).exact() for name, model in MODELS.items()}
    tails = {name: [null.at_most(count) for count in counts] for name, null in nulls.items()}
    caption = f"P(R ≤ runs) on a circle, n₁ = {n1} and n₂ = {n2}."
    return _table({"runs": counts, **tails}, caption, **dict.fromkeys(tails, _five_places))


def asano(
    n2: int | Iterable[int] = range(2, 21),
    *,
    n1: Iterable[int] | None = None,
    model: Literal["permutation", "asano"] = "permutation",
) -> Table:
    """Tabulate runs on a circle in Asano's layout.

    Parameters
    ----------
    n2 : int or iterable of int, default 2 to 20
        The larger sample's size, or several, up to 200.
    n1 : iterable of int, optional
        The smaller sample's sizes. Without it, all from 2 up.
    model : {"permutation", "asano"}, default "permutation"
        What is equally likely: every labelling, or every distinct ring.

    Returns
    -------
    Table
        A row for each N₂ and k, a column for each N₁ ≤ N₂, and P(at most 2k
        runs) inside.

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> tables.asano(3, n1=[3], model="asano").cells()[0]  # 1 of 4 rings
    ['3', '1', '0.25000']
    """
    check_choice("model", model, tuple(MODELS))
    larger = list(n2) if isinstance(n2, Iterable) else [n2]
    smaller = [] if n1 is None else list(n1)
    if not larger:
        raise InputError("n2 is empty. Give a size, or several.")
    for size in larger + smaller:
        check_count("n1 and n2", size, 2, 200)
    smaller = smaller or list(range(2, max(larger) + 1))
    rows = []
    for second in larger:
        nulls = {first: MODELS[model](first, second).exact() for first in smaller if first <= second}
        for k in range(1, max(nulls, default=0) + 1):
            tails = [nulls[first].at_most(2 * k) if k <= first <= second else None for first in smaller]
            rows.append([second, k, *tails])
    headers = [f"N₁ = {first}" for first in smaller]
    caption = f"P(at most 2k runs) on a circle, {model} model."
    formats = dict.fromkeys(headers, _five_places)
    return Table.from_rows(["N₂", "k", *headers], rows, caption=caption, formats=formats, most_rows=MOST_ROWS)


def rings(n1: int, n2: int) -> Table:
    """List every distinct ring of X and Y beads.

    Parameters
    ----------
    n1, n2 : int
        How many beads of each kind; at most 16 in all.

    Returns
    -------
    Table
        Each "ring", its "runs", and how many "labellings" it stands for.

    Examples
    --------
    >>> from nonparam_lib import tables
    >>> tables.rings(2, 2).cells()
    [['XXYY', '2', '4'], ['XYXY', '4', '2']]
    """
    _check_sizes(n1=n1, n2=n2)
    total = n1 + n2
    if total > MOST_BEADS:
        raise LimitError(f"n1 + n2 is {total}, and rings are listed for at most {MOST_BEADS} beads. Use fewer.")
    rows = ("".join("YX"[i in chosen] for i in range(total)) for chosen in combinations(range(total), n1))
    labellings = Counter(min(row[i:] + row[:i] for i in range(total)) for row in rows)
    listed = sorted((2 * (ring + ring[0]).count("XY"), ring, count) for ring, count in labellings.items())
    caption = f"{len(listed)} rings, which stand for {math.comb(total, n1)} labellings."
    ordered = [(ring, runs, count) for runs, ring, count in listed]
    return Table.from_rows(("ring", "runs", "labellings"), ordered, caption=caption)


def compare_printed(source: str, figures: Mapping[str, tuple[str, float]]) -> Table:
    """Set a source's printed figures beside ours, and fail if they disagree.

    A cell that fails cannot be stored, so refreshing a notebook cannot bless a
    wrong answer.

    Parameters
    ----------
    source : str
        Where the figures are printed.
    figures : mapping
        Each figure's name, with (the printed figure, ours). The printed one is
        text, so that its last place is known. With no decimals it must be met
        exactly.

    Returns
    -------
    Table
        One row for each figure.

    Raises
    ------
    AssertionError
        If ours does not round to the printed figure.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> p = npl.sign_test([1, 2, 3, 4, 5]).pvalue
    >>> npl.compare_printed("by hand", {"p": ("0.0625", p)}).cells()
    [['p', '0.0625', '0.0625', '✓']]
    """
    for name, (printed, ours) in figures.items():
        last_place = 10.0 ** int(Decimal(printed).as_tuple().exponent)
        if not abs(ours - float(printed)) <= (1e-9 if last_place >= 1 else 0.500001 * last_place):
            raise AssertionError(f"{name}: {source} gives {printed}, but we get {ours}.")
    rows = [(name, printed, figure(ours, max(6, len(printed) - 1)), "✓") for name, (printed, ours) in figures.items()]
    return Table.from_rows(("", source, "ours", "agree"), rows)
