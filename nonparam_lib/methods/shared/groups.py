"""Several samples, ranked all together or within blocks, and the hypotheses of a trend across them."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...checks import screened
from ...core.errors import InputError
from ...core.ranks import MidRanks, ranks_within, require_variety
from ...core.result import Hypotheses, literal
from ...core.samples import Array, Samples, counted
from ...core.steps import Step, Table, added, figure
from . import descriptions

SAME_DISTRIBUTION = "all the groups come from the same distribution"
EXCHANGEABLE = "within each block, the treatments are interchangeable"
_MOST_SHOWN = 8


class PooledGroups:
    """Independent groups ranked together: the start of the Kruskal-Wallis test and of Dunn's comparisons."""

    def __init__(self, samples: Samples, tie_correction: bool) -> None:
        self.names, self.samples, self.dropped = samples.names, samples.arrays, samples.dropped
        self.ranking = MidRanks(np.concatenate(samples.arrays))
        require_variety(self.ranking, "the values in the groups")
        self.sizes = np.array([len(group) for group in samples.arrays])
        ranks, self.total = self.ranking.ranks, int(self.sizes.sum())
        self.rank_sums = np.array([part.sum() for part in np.split(ranks, self.sizes.cumsum()[:-1])])
        self.mean_ranks = self.rank_sums / self.sizes
        self.is_corrected, self.correction = tie_correction and self.ranking.has_ties, 1.0
        if self.is_corrected:
            # This is 1 − Σ(t³ − t)/(N³ − N), in a form in which no digits cancel.
            self.correction = 12 * np.sum((ranks - (self.total + 1) / 2) ** 2) / (self.total**3 - self.total)

    @property
    def quantities(self) -> dict[str, Any]:
        return {
            "names": tuple(self.names),
            "groups": tuple(self.samples),
            "ranks": self.ranking.ranks,
            "sizes": tuple(self.sizes.tolist()),
            "N": self.total,
            "rank_sums": tuple(self.rank_sums.tolist()),
            "mean_ranks": tuple(self.mean_ranks.tolist()),
            "tie_factor": self.correction,
            "n_missing": self.dropped,
        }

    def steps(self) -> Iterator[Step]:
        ranking, order, total = self.ranking, self.ranking.stable_order(), self.total
        labels = np.repeat(np.array(self.names, dtype=object), self.sizes)
        yield Step(
            "Rank all the groups together",
            f"The smallest of the N = {total:,} values has rank 1. {ranking.describe_ties()}",
            table=Table({"group": labels[order], "value": ranking.values[order], "rank": ranking.ranks[order]}),
        )
        yield Step(
            "Add each group's ranks",
            f"Under H₀ every group's mean rank should be near (N + 1)/2 = {figure((total + 1) / 2)}.",
            r"R_i = \text{sum of the ranks in group } i, \quad \bar{R}_i = \frac{R_i}{n_i}",
            table=Table(
                {
                    "group": self.names,
                    "n": self.sizes,
                    "rank sum": self.rank_sums,
                    "mean rank": self.mean_ranks,
                },
                formats={"mean rank": figure},
            ),
        )
        if self.is_corrected:
            terms = ranking.tie_sizes[ranking.tie_sizes > 1]
            yield Step(
                "Allow for the ties",
                "Ties make the ranks vary less. C is the proportion of their variance that is left, and t is the "
                "size of a tie group.",
                r"C = 1 - \frac{\sum (t^3 - t)}{N^3 - N}",
                rf"C = 1 - \frac{{{added(terms, lambda t: str(int(t) ** 3 - int(t)))}}}{{{total**3 - total}}} = "
                + figure(self.correction, 6),
            )


class Blocks:
    """Treatments tried in the same blocks: the start of Friedman's test and its relatives.

    `table` and `ranks` have a row for each block, and a column for each treatment. R holds the rank sums.
    """

    def __init__(self, treatments: tuple[Any, ...], missing: str) -> None:
        samples = screened(Samples.in_blocks(treatments, missing))
        self.names, self.notes, self.samples = samples.names, samples.notes, samples
        self.table = np.column_stack(samples.arrays)
        self.b, self.k = self.table.shape
        self.sizes = f"{self.k} treatments in {counted(self.b, 'block')}"
        codes = MidRanks(self.table.ravel()).codes.reshape(self.table.shape)
        if (codes == codes[:, :1]).all():
            raise InputError(
                "All the values within each block are equal, so ranks cannot tell them apart. Check the data."
            )
        self.ranks = ranks_within(self.table)
        self.R = self.ranks.sum(axis=0)

    @property
    def within(self) -> float:
        """The sum of squares of the single ranks about their mean."""
        return np.sum((self.ranks - (self.k + 1) / 2) ** 2)

    @property
    def quantities(self) -> dict[str, Any]:
        about = {"names": tuple(self.names), "groups": tuple(self.samples.arrays), "sizes": (self.b,) * self.k}
        sums = {"rank_sums": tuple(self.R.tolist()), "mean_ranks": tuple((self.R / self.b).tolist())}
        return about | {"blocks": self.b, "k": self.k, "n_missing": self.samples.dropped, "ranks": self.ranks} | sums

    def by_block(self, cells: Array) -> Table:
        columns = {"block": range(1, self.b + 1)}
        for name, column in zip(self.names[:_MOST_SHOWN], cells.T, strict=False):
            columns[f"{name} " if name == "block" else name] = column
        return Table(columns, f"The first {_MOST_SHOWN} treatments." if self.k > _MOST_SHOWN else "")

    def steps(self) -> Iterator[Step]:
        tied = int((np.diff(np.sort(self.ranks)) == 0).any(axis=1).sum())
        ties = (
            f"Tied values share the average of their positions, in {counted(tied, 'block')}."
            if tied
            else "There are no ties."
        )
        yield Step(
            "Rank within each block",
            f"Each of the b = {self.b:,} blocks ranks its own k = {self.k} values, from 1 for the smallest, "
            f"so differences between the blocks drop out. {ties}",
            table=self.by_block(self.ranks),
        )
        yield Step(
            "Add each treatment's ranks",
            f"Under H₀ every rank sum should be near b(k + 1)/2 = {figure(self.b * (self.k + 1) / 2)}.",
            r"R_j = \text{sum of the ranks of treatment } j",
            table=Table(
                {"treatment": self.names, "rank sum": self.R, "mean rank": self.R / self.b},
                formats={"mean rank": figure},
            ),
        )


def described(samples: Samples, mean_ranks: Array) -> str:
    """The medians; and the mean ranks too, where the medians do not show which is highest and which lowest."""
    names, block = [literal(name) for name in samples.spoken_names], "block" if samples.is_matched else ""
    words = descriptions.medians(dict(zip(names, samples.arrays, strict=True)), samples.scale, block=block)
    highest, lowest = int(mean_ranks.argmax()), int(mean_ranks.argmin())
    if len(names) > descriptions.MOST_DESCRIBED:
        low, high = (f"{mean_ranks[i]:,.2f} for {names[i]}" for i in (lowest, highest))
        return f"{words}, and mean ranks from {low} to {high}"
    medians = np.array([descriptions.median_of(values) for values in samples.arrays])
    tops, bottoms = mean_ranks == mean_ranks[highest], mean_ranks == mean_ranks[lowest]
    if (tops == (medians == medians.max())).all() and (bottoms == (medians == medians.min())).all():
        return words
    return f"{words}, and mean ranks of {descriptions.series([f'{rank:,.2f}' for rank in mean_ranks])}"


def omnibus_hypotheses(null: str, claim: str, larger: str, names: Sequence[str], mean_ranks: Array) -> Hypotheses:
    """With two samples the claim has a direction, and `larger` is the words that stand between their names."""
    if len(names) > 2 or mean_ranks[0] == mean_ranks[1]:
        return Hypotheses(null, claim, claim)
    high, low = names if mean_ranks[0] > mean_ranks[1] else names[::-1]
    return Hypotheses(null, claim, literal(f"{high} {larger} {low}"))


def trend_hypotheses(alternative: str, lean: float, null: str, names: Sequence[str]) -> Hypotheses:
    """One group apart from the rest is enough to reject H₀, so the claim is of an overall trend, not of every step."""
    listed = names if len(names) <= 6 else [*names[:3], "…", names[-1]]
    along = literal(f"along the order {', '.join(listed)}")
    return Hypotheses.directed(
        alternative,
        lean,
        null=null,
        less=f"values tend on balance to fall {along}",
        greater=f"values tend on balance to rise {along}",
        either=f"values tend on balance to rise or fall {along}",
    )
