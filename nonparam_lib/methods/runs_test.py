"""The runs test for randomness of one sequence."""

from typing import Any, Literal, NamedTuple

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.options import Alternative, Missing, TwoSided, check_continuity
from ..core.ranks import MidRanks
from ..core.result import Hypotheses, Result, Values, literal
from ..core.rounding import median_of
from ..core.samples import (
    Array,
    Data,
    Samples,
    column,
    counted,
    is_missing,
    listed,
    missing_notes,
    ordered_categories,
    present,
)
from ..core.steps import Step, number
from ..nulls.approximations import Normal
from ..nulls.runs import LineRuns
from .shared.inference import RESAMPLES, Inference
from .shared.runs import RUNS_RATIO, marked, runs_ratio_step, runs_z_step


def recipe(sequence: Any) -> int:
    """Count the runs in a sequence of two symbols, or of numbers. Returns R."""
    symbols = np.array(list(sequence))
    if len(set(symbols)) > 2:
        # Numbers are cut at their median, and any that equal it are left out.
        median = np.median(symbols)
        symbols = symbols[symbols != median] > median
    changes = np.sum(symbols[1:] != symbols[:-1])  # each symbol against the one before
    return changes + 1


class Symbols(NamedTuple):
    """A sequence as 0s and 1s, what each stands for, and what was left out on the way."""

    codes: Array
    names: tuple[str, str]
    n_missing: int
    median: float | None = None
    n_at_median: int = 0


@documented
def runs_test(
    sequence: Data,
    *,
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    continuity: float = 0.5,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether a sequence is in random order, by its number of runs.

    A run is an unbroken stretch of one symbol. Too few runs show clustering or a trend, and too many show
    alternation.

    Parameters
    ----------
    sequence : str or array_like
        Two symbols, such as "HHTHT", or numbers, in the order in which they happened. Numbers with more than two
        distinct values are cut at their median, and any that equal it are left out.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "less" looks for too few runs, and "greater" for too
        many.

    Returns
    -------
    Result
        `statistic` is R, the number of runs. `quantities["n1"]` and `quantities["n2"]` count the two symbols.
        `effect_size` is R divided by its mean under H₀, and has no confidence interval. Print it to see the working.

    Notes
    -----
    H₀: every order of the symbols is equally likely. The test takes the two counts as given, so it says nothing
    about whether a coin is fair. It assumes that the data have not been sorted or regrouped. For a steady drift,
    `kendall` against time has more power. For two samples, see `wald_wolfowitz`.

    Lesson 10 (10-runs-on-a-line.ipynb) explains it.

    References
    ----------
    .. [1] Swed, F. S. and Eisenhart, C. (1943). Tables for testing randomness of grouping in a sequence of
       alternatives. Annals of Mathematical Statistics 14, 66-87. As cited by Asano (1965).

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.runs_test("AAABBBB", alternative="less").summary
    'R = 2, p = 0.0571 (exact, one-sided)'
    """
    check_continuity(continuity)
    symbols, notes = _symbols(sequence, missing)
    v = _calculate(symbols.codes)

    model = LineRuns(v.n1, v.n2)
    normal = Normal(*model.moments(), continuity)
    model.mean = normal.mean
    inference = Inference("R", v.R, alternative, model, {"normal": normal}, method, resamples, seed, two_sided)
    return inference.result(
        "Runs test",
        symbols._asdict() | {"runs": v.R, "n1": v.n1, "n2": v.n2} | inference.z_quantities(normal),
        notes + missing_notes(symbols.n_at_median, "median value"),
        hypotheses=_hypotheses(alternative, v.R - normal.mean),
        sizes=counted(v.n1 + v.n2, "value"),
        description=_description(v, symbols),
        effect_size=v.R / normal.mean,
        effect_name=RUNS_RATIO,
        working=lambda: [
            _marking_step(v, symbols),
            runs_z_step(inference, normal, model),
            *inference.steps(),
            runs_ratio_step(v.R, normal.mean),
        ],
    )


def _calculate(symbols: Array) -> Values:
    """Counts the runs in a row of 0s and 1s."""
    n2, changes = int(np.count_nonzero(symbols)), int(np.count_nonzero(symbols[1:] != symbols[:-1]))
    return Values(symbols=symbols, n1=len(symbols) - n2, n2=n2, changes=changes, R=changes + 1)


def _symbols(sequence: Any, missing: str) -> tuple[Symbols, list[str]]:
    sequence = column(sequence, "sequence")
    items = list("".join(sequence.split())) if isinstance(sequence, str) else listed(sequence, "sequence")
    is_numeric = isinstance(items, np.ndarray) and items.dtype.kind in "biuf"
    is_rated = len(ordered_categories(sequence) or ()) > 2
    if not (is_numeric or is_rated) and any(isinstance(item, str) for item in items):
        keep = present(np.array([is_missing(item) for item in items]), "sequence", missing)
        names, codes = np.unique(np.array([str(item) for item in items])[keep], return_inverse=True)
        if len(names) != 2:
            raise InputError(
                f"sequence has {counted(len(names), 'different symbol')} ({', '.join(names[:5])}). "
                "Give exactly two symbols, or numbers, or ordered categories."
            )
        dropped = int((~keep).sum())
        return Symbols(codes, (str(names[0]), str(names[1])), dropped), missing_notes(dropped)

    samples = screened(Samples.separate({"sequence": sequence if hasattr(sequence, "dtype") else items}, missing))
    return _cut(samples.arrays[0], samples.dropped), samples.notes


def _cut(values: Array, dropped: int) -> Symbols:
    ranking = MidRanks(values)
    if len(ranking.tie_sizes) == 1:
        raise InputError("All the values of sequence are equal, so there is only one run. Check the data.")
    if len(ranking.tie_sizes) == 2:
        codes = (ranking.ranks > ranking.ranks.min()).astype(np.intp)
        return Symbols(codes, (number(values.min()), number(values.max())), dropped)
    middle, centre = median_of(ranking.ranks), median_of(values)
    codes = (ranking.ranks[ranking.ranks != middle] > middle).astype(np.intp)
    if codes.min() == codes.max():
        raise InputError(
            f"sequence has no value {'below' if codes[0] else 'above'} its median, {number(centre)}. "
            "Cut it yourself at another value, and pass the two symbols."
        )
    return Symbols(codes, ("below", "above"), dropped, float(centre), len(values) - len(codes))


def _marking_step(v: Values, symbols: Symbols) -> Step:
    first, second = symbols.names
    letters = first + second if len(first) == len(second) == 1 else "AB"
    key = "" if letters == first + second else f"A stands for {first} and B for {second}. "
    if symbols.median is not None:
        letters, key = "−+", f"Values below the median, {number(symbols.median)}, are − and those above are +. "
    return Step(
        "Mark the runs",
        f"{key}A run is an unbroken stretch of one symbol. n₁ counts {letters[0]} and n₂ counts {letters[1]}.",
        r"R = \text{changes of symbol} + 1",
        rf"R = {v.changes} + 1 = {v.R}, \quad n_1 = {v.n1}, \quad n_2 = {v.n2}, \quad N = {v.n1 + v.n2}",
        arrangement=marked(v.symbols, letters),
    )


def _description(v: Values, symbols: Symbols) -> str:
    if symbols.median is not None:
        left_out = f", leaving out {symbols.n_at_median:,} equal to it" if symbols.n_at_median else ""
        return f"{counted(v.n1, 'value')} below the median and {v.n2:,} above it{left_out}"
    first, second = map(literal, symbols.names)
    return f"{v.n1:,} of “{first}” and {v.n2:,} of “{second}”"


def _hypotheses(alternative: str, lean: float) -> Hypotheses:
    return Hypotheses.directed(
        alternative,
        lean,
        null="{x} is in random order",
        less="like values cluster in {x}, making too few runs",
        greater="the values in {x} alternate, making too many runs",
        either="{x} is not in random order",
    )
