"""The comparison of every two groups, as `dunn` and `friedman_pairs` return it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .result import Lazy, Quantities, Sketch, Working
from .samples import counted
from .samples.values import spoken
from .steps import Table, data_frame, p_equals, probability

# How many pairs a sentence names, and how many pairs a picture shows.
MOST_NAMED = 20
MOST_PAIRS = 28


@dataclass(frozen=True)
class Pair:
    """The comparison of two groups, as one of `Comparisons.pairs`.

    Attributes
    ----------
    first, second : str
        The groups' names.
    difference, standard_error : float
        The first group's mean rank minus the second's, and its standard error.
    z, z_star : float
        The standardised difference, and its critical value.
    threshold : float
        The critical value, in mean ranks.
    pvalue : float
        Two-sided, and adjusted for the number of comparisons.
    significant : bool
        Whether the adjusted p-value is at most α.
    method : str
        How the p-value and the threshold were found.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> pair = npl.dunn({"a": [1, 2, 3], "b": [4, 5, 6], "c": [7, 8, 9]}).pairs[1]
    >>> pair.name, float(pair.difference)  # mean ranks 2 and 8
    ('a − c', -6.0)
    """

    first: str
    second: str
    difference: float
    standard_error: float
    z: float
    z_star: float
    threshold: float
    pvalue: float
    significant: bool
    method: str = "normal"

    @property
    def name(self) -> str:
        return f"{self.first} − {self.second}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparisons(Working):
    """The comparison of every two groups. It is frozen, and shows its working.

    Attributes
    ----------
    pairs : tuple of Pair
        In the order 1-2, 1-3, …, 2-3, ….
    alpha : float
        The significance level: familywise, unless `adjust` is "none".
    adjust : str
        How the p-values allow for the number of comparisons.
    quantities, steps, notes, summary
        As in `Result`.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> comparisons = npl.dunn({"a": [1, 2, 3], "b": [4, 5, 6], "c": [7, 8, 9]})
    >>> comparisons.summary
    'a difference in 1 of 3 pairs (α = 0.05, Bonferroni)'
    >>> comparisons.table()["differ?"]
    ['no', 'yes', 'no']
    """

    pairs: tuple[Pair, ...]
    alpha: float
    adjust: str
    quantities: Quantities
    # The groups in a phrase that follows "with", such as their medians and sizes.
    description: Any = Lazy("", str)
    # What a sentence puts before a name that is a bare number.
    noun: str = "group"

    @property
    def summary(self) -> str:
        found = sum(pair.significant for pair in self.pairs)
        rule = {"none": "no adjustment", "range": "by the range"}.get(self.adjust, self.adjust.capitalize())
        return f"a difference in {found} of {counted(len(self.pairs), 'pair')} (α = {self.alpha:g}, {rule})"

    def conclusion(self) -> str:
        return f"{self.sentence()} A pair that is not named may still differ."

    def sentence(self) -> str:
        """Write one sentence for a report."""
        verdicts = "; ".join(self._verdicts())
        groups = f"With {self.description.format()}, " if self.description else ""
        return self._with_caveats(f"{groups}{self.title} of mean ranks find {self.summary}: {verdicts}")

    def _verdicts(self) -> list[str]:
        """The pairs that differ, and the smallest p-value among the rest."""
        adjusted = "" if self.adjust == "none" else "adjusted "
        found = [
            f"{spoken(pair.first, self.noun)} {'above' if pair.difference > 0 else 'below'} "
            f"{spoken(pair.second, self.noun)} ({adjusted}{p_equals(pair.pvalue)})"
            for pair in self.pairs
            if pair.significant
        ]
        parts = found[:MOST_NAMED] + ["…"] * (len(found) > MOST_NAMED)
        others = [pair.pvalue for pair in self.pairs if not pair.significant]
        if not others:
            return parts
        if len(others) == 1:
            which = "the other pair" if found else "the one pair"
        else:
            which = "the closest of the others" if found else "the closest"
        return [*parts, f"{which} has {adjusted}{p_equals(min(others))}"]

    def table(self) -> Table:
        """Tabulate the pairs, one to a row."""
        return pair_table(self.pairs)

    def to_frame(self) -> Any:
        """Give a pandas DataFrame with a row for each pair, and a column for each attribute of `Pair`."""
        return data_frame([vars(pair) for pair in self.pairs])

    @property
    def sketch(self) -> Sketch:
        pairs, title = self.pairs, "filled: the pair differs"
        if len(pairs) > MOST_PAIRS:
            pairs = tuple(sorted(pairs, key=lambda pair: -abs(pair.z))[:MOST_PAIRS])
            title = f"the {MOST_PAIRS} pairs with the largest |z|; {title}"
        bars = {
            "names": [f"{_short(pair.first)} − {_short(pair.second)}" for pair in pairs],
            "centres": [pair.difference for pair in pairs],
            "half_widths": np.array([pair.threshold for pair in pairs]),
            "filled": [pair.significant for pair in pairs],
        }
        about = {"unit": "difference in mean ranks ± threshold", "mark": 0, "title": title}
        return Sketch("intervals", bars | about, (6.6, 1.3 + 0.3 * len(pairs)))


def pair_table(pairs: tuple[Pair, ...]) -> Table:
    rows = [
        (
            pair.name,
            *(pair.difference, pair.standard_error, pair.z, pair.z_star, pair.threshold, pair.pvalue),
            "yes" if pair.significant else "no",
        )
        for pair in pairs
    ]
    headers = ("pair", "difference", "SE", "z", "z*", "threshold", "adjusted p", "differ?")
    formats = dict.fromkeys(headers, "{:.3f}".format) | {"adjusted p": probability}
    return Table.from_rows(headers, rows, formats=formats)


def _short(name: str) -> str:
    return name if len(name) <= 13 else name[:12] + "…"
