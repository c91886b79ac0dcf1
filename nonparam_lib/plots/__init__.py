"""Ready-made pictures in the workbook's style. Each returns a Picture, which shows itself and can be saved.

All drawing with Matplotlib is in this folder. A picture is made of panels, which the explorers and reports use too.

    canvas         the style, and figures as pictures with alt text
    lettering      fonts for other scripts
    panels         data: dots, bars, points and lines
    circles        data on a circle
    ecdfs          empirical distribution functions
    distributions  a null distribution and its tails
    resampling     permutations, resamples and confidence intervals as they accumulate
    answers        a result's own picture, and the working of particular methods
    method_map     which question leads to which method
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .. import tables
from ..core.angles import CircularSamples
from ..core.errors import InputError
from ..core.options import ALTERNATIVES, Alternative, check_choice
from ..core.result import Result
from ..nulls.distribution import Discrete, Null
from . import answers, circles, ecdfs, panels
from .canvas import Picture, picture
from .distributions import null_panel
from .method_map import method_map
from .resampling import resampling_distribution

__all__ = [
    "Picture",
    "circle",
    "counts",
    "crossings",
    "cumulative",
    "dots",
    "ecdf",
    "fitted_lines",
    "largest_gap",
    "lines",
    "method_map",
    "null",
    "pair_grid",
    "path",
    "profiles",
    "replicates",
    "rings",
    "runs_on_circle",
    "scatter",
    "scatters",
    "shares",
    "signed_bars",
]


def dots(groups: Mapping[str, Any], unit: str = "value", *, mark: float | None = None) -> Picture:
    """A dot plot, with a row for each group.

    Parameters
    ----------
    groups : mapping
        Each group's name, and its values.
    unit : str
        What the values are, for the axis.
    mark : float, optional
        Where to draw a dotted line.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> plots.dots({"control": [4, 5, 7], "treated": [6, 9]}, "weight").alt
    'Dot plot of weight: control from 4 to 7; treated from 6 to 9.'
    """
    return picture(panels.dots(groups, unit, mark=mark), size=(6.6, min(8, 1.3 + 0.55 * len(groups))))


def signed_bars(values: Any, unit: str = "difference", across: str = "pair") -> Picture:
    """A bar up or down for each value, as for paired differences.

    Parameters
    ----------
    values : sequence of numbers
        The heights of the bars, in order.
    unit : str
        What the values are, for the axis.
    across : str
        What each bar stands for.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> plots.signed_bars([3, -1, 4, 0]).alt
    'Bars of difference: 2 above zero and 1 below.'
    """
    return picture(panels.signed_bars(values, unit, across))


def scatter(groups: Mapping[str, tuple[Any, Any]], x: str = "x", y: str = "y") -> Picture:
    """A scatter plot of one or more sets of points, on one pair of axes.

    Parameters
    ----------
    groups : mapping
        Each set's name, and its (x values, y values).
    x, y : str
        The labels of the horizontal and vertical axes.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> plots.scatter({"trees": ([1, 2, 3], [2, 5, 6])}, "age", "height").alt
    'Scatter plot of height against age, 3 points.'
    """
    return picture(panels.scatter(groups, x, y), size=(6.6, 3.8))


def scatters(groups: Mapping[str, tuple[Any, Any]], x: str = "x", y: str = "y") -> Picture:
    """Scatter plots side by side, one for each set of points.

    Parameters
    ----------
    groups : mapping
        Each set's name, and its (x values, y values).
    x, y : str
        The labels of the horizontal and vertical axes.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> plots.scatters({"up": ([1, 2], [1, 2]), "down": ([1, 2], [2, 1])}).alt
    'Scatter plot of y against x, 2 points. Scatter plot of y against x, 2 points.'
    """
    if not groups:
        raise InputError("There are no groups to draw.")
    each = [panels.scatter({name: pair}, x, y, name) for name, pair in groups.items()]
    return picture(*each, size=(8.0, 2.6))


def lines(
    along: Any,
    curves: Mapping[str, Any],
    x: str = "x",
    y: str = "y",
    *,
    level: float | None = None,
    errors: Mapping[str, Any] | None = None,
    steps: bool = False,
) -> Picture:
    """A line plot.

    Parameters
    ----------
    along : sequence of numbers
        The horizontal positions, which all the lines have in common.
    curves : mapping
        Each line's name, and its heights.
    x, y : str
        The labels of the horizontal and vertical axes.
    level : float, optional
        The height of a grey reference line.
    errors : mapping, optional
        Each line's name, and the half-widths of its error bars.
    steps : bool
        Draw step functions.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> plots.lines([0, 1, 2], {"sign test": [0.05, 0.4, 0.9]}, "shift", "power", level=0.05).alt
    'Line plot of power against shift for sign test.'
    """
    return picture(panels.lines(along, curves, x, y, level=level, errors=errors, steps=steps))


def pair_grid(x: Any, y: Any) -> Picture:
    """A square for each pair of an x and a y. The filled ones, where x is larger, add up to the Mann-Whitney U.

    Parameters
    ----------
    x, y : sequence of numbers
        The two samples. A tie is half filled.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> plots.pair_grid([3, 5], [1, 3, 4]).alt
    'Grid of 6 pairs: x wins 4 and ties 1.'
    """
    return picture(panels.pair_grid(x, y), size=(2.9, 2.9))


def null(
    distribution: Null, observed: float | None = None, tail: Alternative = "two-sided", *, curve: Null | None = None
) -> Picture:
    """A null distribution, with the tail that gives the p-value shaded.

    Parameters
    ----------
    distribution : Null
        Such as a result's `null`.
    observed : float, optional
        The observed statistic, from which the tail is shaded.
    tail : {"two-sided", "less", "greater"}
        Which tail to shade. "two-sided" shades the smaller, and as much of the other.
    curve : Null, optional
        An approximation, whose density is drawn over it.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> import nonparam_lib as npl
    >>> result = npl.sign_test([2, 4, 1, -3, 5])
    >>> plots.null(result.null, result.statistic).alt
    'The null distribution of S, with the two tails from 4 shaded.'
    """
    check_choice("tail", tail, ALTERNATIVES)
    return picture(null_panel(distribution, observed, tail, curve=curve))


def counts(statistics: Any, symbol: str, observed: float | None = None, tail: Alternative = "two-sided") -> Picture:
    """A null distribution from your own enumeration.

    Parameters
    ----------
    statistics : iterable of numbers
        The statistic of each equally likely arrangement.
    symbol : str
        The statistic's name.
    observed : float, optional
        The observed statistic, from which the tail is shaded.
    tail : {"two-sided", "less", "greater"}
        Which tail to shade. "two-sided" shades the smaller, and as much of the other.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> plots.counts([0, 1, 1, 2], "S", observed=2, tail="greater").alt
    'The null distribution of S, with the upper tail from 2 shaded.'
    """
    values = np.round(list(statistics), 12)
    panels.require_values(values)
    listed = Discrete(lambda: np.unique(values, return_counts=True))
    listed.symbol = symbol
    return null(listed, None if observed is None else round(observed, 12), tail)


def replicates(values: Any, unit: str = "T*", *, mark: float | None = None) -> Picture:
    """A bootstrap or permutation distribution: a bar for each value, or a histogram if they are many.

    Parameters
    ----------
    values : sequence of numbers
        The statistic of each resample.
    unit : str
        What the values are, for the axis.
    mark : float, optional
        Where to draw a dashed line, such as at the observed statistic.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> plots.replicates([4.5, 5, 5, 6], "median", mark=5).alt
    'The distribution of median over 4 resamples.'
    """
    if not len(draws := panels.finite(values)):
        raise InputError("There are no values to draw. Give the statistic of each resample.")
    return picture(resampling_distribution(None, draws, mark, unit, noun="resamples"))


def ecdf(groups: Mapping[str, Any], unit: str = "value") -> Picture:
    """The empirical distribution function (ECDF) of each group.

    Parameters
    ----------
    groups : mapping
        Each group's name, and its values.
    unit : str
        What the values are, for the axis.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> plots.ecdf({"control": [4, 5, 7], "treated": [6, 9]}, "weight").alt
    'The ECDF of weight for control, treated.'
    """
    return picture(ecdfs.ecdf_panel(groups, unit))


def largest_gap(
    result: Result, names: tuple[str, str] = ("x", "y"), unit: str = "value", *, band: bool = False
) -> Picture:
    """Two distribution functions, with the Kolmogorov-Smirnov distance D marked.

    Parameters
    ----------
    result : Result
        From `kolmogorov_smirnov`.
    names : (str, str)
        What to call x and y.
    unit : str
        What the values are, for the axis.
    band : bool
        Shade the confidence band about the ECDF of x.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> import nonparam_lib as npl
    >>> plots.largest_gap(npl.kolmogorov_smirnov([1, 2, 3, 6], [4, 5, 7, 8])).alt
    'Distribution functions of x and y, with D = 0.75 at 3.'
    """
    return picture(ecdfs.distance_panel(result, names, unit, band))


def path(result: Result, names: tuple[str, str] = ("x", "y")) -> Picture:
    """Two samples as a lattice path, with crosses where the ECDFs would be D or more apart.

    Parameters
    ----------
    result : Result
        From `kolmogorov_smirnov`, for two samples of at most 60 values each.
    names : (str, str)
        What to call x and y.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> import nonparam_lib as npl
    >>> plots.path(npl.kolmogorov_smirnov([1, 2, 3, 6], [4, 5, 7, 8])).alt
    'A path across a grid of 4 by 4 steps, with 6 points crossed out.'
    """
    panel = ecdfs.path_panel(result, getattr(result, "statistic", None), names, "crosses: a distance of D or more")
    return picture(panel, size=(3.8, 3.6))


def circle(groups: Mapping[str, Any], period: float | str = 360) -> Picture:
    """Directions on a compass face, or times on a clock face, stacked where they would overlap.

    Parameters
    ----------
    groups : mapping
        Each group's name, and its angles or times.
    period : float or {"degrees", "radians", "hours"}
        The size of one full turn.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> plots.circle({"control": [350, 10, 20], "shifted": [80, 100]}).alt
    'Dots around a circle for control, shifted.'
    """
    if not groups:
        raise InputError("There are no groups to draw.")
    read = {name: CircularSamples({name: values}, period, "drop") for name, values in groups.items()}
    turn = next(iter(read.values())).period or 360
    return picture(circles.circle({name: angles.pooled for name, angles in read.items()}, turn), size=(4.2, 4.2))


def cumulative(result: Result, names: tuple[str, str] = ("x", "y"), unit: str = "value") -> Picture:
    """The two ECDFs behind Watson's U².

    Parameters
    ----------
    result : Result
        From `watson_u2`.
    names : (str, str)
        What to call x and y.
    unit : str
        What the values are, for the axis.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> import nonparam_lib as npl
    >>> plots.cumulative(npl.watson_u2([350, 10, 20], [80, 100, 130]), unit="bearing").alt
    'Line plot of proportion at or below against bearing for x, y.'
    """
    return picture(ecdfs.cumulative_panel(result, names, unit))


def runs_on_circle(result: Result, names: tuple[str, str] = ("x", "y")) -> Picture:
    """The runs around a circle, as arcs. With ties, the fewest runs are drawn beside the most.

    Parameters
    ----------
    result : Result
        From `circular_runs`.
    names : (str, str)
        What to call x and y.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> import nonparam_lib as npl
    >>> plots.runs_on_circle(npl.circular_runs([350, 10, 20], [80, 100, 130])).alt
    'Dots around a circle for x, y, with an arc for each run.'
    """
    fewest = answers.quantities_of(result, "circular_runs", "runs_min")["runs_min"]
    ends: Sequence[bool] = (False, True) if fewest < result.statistic else (True,)
    return picture(*(answers.runs_panel(result, names, most) for most in ends), size=(4.0 * len(ends), 4.2))


def rings(n1: int, n2: int) -> Picture:
    """Every distinct ring of two kinds of bead, with the number of labellings that it stands for.

    Parameters
    ----------
    n1, n2 : int
        How many beads there are of each kind.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> plots.rings(3, 3).alt
    '4 distinct rings of 6 beads.'
    """
    table = tables.rings(n1, n2)
    panel = circles.rings(table["ring"], [f"× {count}" for count in table["labellings"]])
    return picture(panel, size=(5.6, 2.2 if len(table) <= 3 else 4.0))


def profiles(treatments: Mapping[str, Any], unit: str = "value") -> Picture:
    """Treatments side by side, with a line through the values of each block.

    Parameters
    ----------
    treatments : mapping
        Each treatment's name, and its value in each block. At most 60 blocks are drawn.
    unit : str
        What the values are, for the axis.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> plots.profiles({"before": [5, 7, 6], "after": [6, 9, 6]}, "score").alt
    'A line of score for each of 3 blocks, across before, after.'
    """
    return picture(panels.profiles_panel(treatments, unit), size=(6.6, 3.6))


def crossings(x: Any, y: Any) -> Picture:
    """The points, beside a thread for each from its rank in x to its rank in y. A crossing is a discordant pair.

    Parameters
    ----------
    x, y : sequence of numbers
        The two coordinates of each point.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> "with 1 crossing." in plots.crossings([1, 2, 3], [5, 9, 7]).alt
    True
    """
    threads = answers.crossings_panel(x, y)
    return picture(panels.scatter({"": (x, y)}, "x", "y"), threads, size=(6.6, 2.9))


def fitted_lines(x: Any, y: Any, across: str = "x", up: str = "y") -> Picture:
    """The points, with the Theil-Sen line and the least-squares line.

    Parameters
    ----------
    x, y : sequence of numbers
        The two coordinates of each point.
    across, up : str
        The labels of the horizontal and vertical axes.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> plots.fitted_lines([0, 1, 2, 3, 4], [1, 3, 5, 7, 49]).alt
    'Scatter plot of y against x, 5 points. Theil-Sen has slope 2, and least squares 10.'
    """
    return picture(answers.fits_panel(x, y, across, up), size=(6.6, 3.6))


def shares(table: Mapping[str, Mapping[str, int]]) -> Picture:
    """A bar for each row of a table of counts, divided in proportion to its columns.

    Parameters
    ----------
    table : mapping
        Row → column → count. From the sixth column on, those of a wider table are pooled.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> plots.shares({"drug": {"cured": 3, "ill": 1}, "placebo": {"cured": 1, "ill": 4}}).alt
    'Divided bars of the counts of cured, ill: drug 3, 1; placebo 1, 4.'
    """
    return picture(panels.proportions_panel(table), size=(6.6, min(8, 1.1 + 0.55 * len(table))))
