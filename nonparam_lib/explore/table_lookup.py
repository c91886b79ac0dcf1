"""Any of the computed tables, for any sizes."""

from collections.abc import Callable

from .. import tables
from ..core.errors import InputError
from ..core.steps import Table
from .controls import data, menu, text_box
from .explorer import Explorer, View

# Name → how to make the table from a level and sizes, how many sizes, and the largest that is instant.
_TABLES: dict[str, tuple[Callable[..., Table], range, int]] = {
    "signed ranks": (lambda level, n: tables.signed_rank(n, up_to=level), range(1, 2), 200),
    "signs": (lambda level, n: tables.sign(n, up_to=level), range(1, 2), 1000),
    "Table H (rank sums)": (lambda level, m, n: tables.rank_sum(m, n, up_to=level), range(2, 3), 200),
    "Kruskal-Wallis H": (
        lambda level, *sizes: tables.kruskal_wallis(*sizes, levels=[level]),
        range(2, 6),
        16,
    ),
    "Table I (Spearman)": (lambda level, n: tables.spearman(n, up_to=level), range(1, 2), 14),
    "runs on a line": (lambda level, m, n: tables.runs(m, n), range(2, 3), 400),
    "runs on a circle": (lambda level, m, n: tables.circular_runs(m, n), range(2, 3), 400),
    "Watson's U²": (lambda level, m, n: tables.watson_u2(m, n, levels=[level]), range(2, 3), 40),
    "interval for the median": (
        lambda level, n: tables.quantile_interval([n], confidence=max(0.01, 1 - 2 * level)),
        range(1, 2),
        1000,
    ),
    "Kolmogorov-Smirnov": (
        lambda level, n: tables.kolmogorov_smirnov([n], levels=[min(0.99, 2 * level)]),
        range(1, 2),
        100,
    ),
    "Friedman (treatments, blocks)": (lambda level, k, b: tables.friedman(k, b, levels=[level]), range(2, 3), 30),
    "Page (treatments, blocks)": (lambda level, k, b: tables.page(k, b, levels=[level]), range(2, 3), 30),
    "Kendall's S": (lambda level, n: tables.kendall(n, up_to=level), range(1, 2), 100),
}


def table_lookup() -> Explorer:
    """Compute the table of a null distribution or of critical values, for any sizes.

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.table_lookup()
    >>> explorer.set(sizes="5")
    >>> explorer.view.headline
    'signed ranks'
    """

    def show(name: str, sizes: str, level: float) -> View:
        make, how_many, most = _TABLES[name]
        values = data(sizes, "sizes")
        if len(values) not in how_many or (values % 1).any() or values.min() < 1:
            wanted = {1: "one whole number", 2: "two whole numbers"}.get(how_many[-1], "two to five whole numbers")
            raise InputError(f"For {name}, type {wanted} as the sizes, with spaces between.")
        if values.sum() > most:
            raise InputError(f"Here the sizes for {name} may add up to {most}. For more, use a code cell.")
        return View(name, table=make(level, *map(int, values)))

    controls = {
        "name": menu("table", list(_TABLES)),
        "sizes": text_box("sizes", "10", 180),
        "level": menu("one-sided level", [0.5, 0.1, 0.05, 0.025, 0.01, 0.005, 0.001], 0.05),
    }
    return Explorer(controls, show)
