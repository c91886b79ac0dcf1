"""The null of Kendall's S, the concordant pairs of observations less the discordant, under random pairing of x with y.

The Jonckheere-Terpstra statistic is S with the groups as one side.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.random import RandomState
from scipy import special

from ..core.console import progress
from ..core.samples import Array
from .approximations import Fit
from .chance import Chance, random_subset_work, random_subsets, random_table_work, random_tables
from .distribution import Discrete, Null
from .enumeration import in_whole_ways, merged, n_assignments, over_tables, table_work
from .linear_rank import LinearRank
from .model import CALL_WORK, QUICK_WORK, STATE_WORK, Model, Sampler
from .rank_sum import RankSums
from .ties import TieGroups, tied_pairs

_MOST_STATES = 1e7
_SHORT = 16


def variance_of_s(a: Array, b: Array) -> float:
    """For tie groups of these sizes on the two sides. Each side's signs split into a part that follows its
    ranks and a rest, and the two parts of S are uncorrelated."""
    n = int(a.sum())
    ranked = [4 * _ranks(side).powers(2)[0] / n for side in (a, b)]
    rests = [max(0.0, math.comb(n, 2) - tied_pairs(side) - part) for side, part in zip((a, b), ranked, strict=True)]
    return ranked[0] * ranked[1] / (n - 1) + (rests[0] * rests[1] / math.comb(n - 1, 2) if n > 2 else 0)


def _ranks(ties: Array) -> TieGroups:
    return TieGroups(ties.cumsum() - (ties - 1) / 2, ties)


class Kendall(Model):
    """intercept + slope × S, where `a` and `b` are the sizes of each side's tie groups, from the smallest value up."""

    equally_likely = "pairings of the values"
    limit = "500 pairs if one side has no ties, and otherwise 16; heavy ties allow more"

    def __init__(self, a: Array, b: Array, slope: float = 1, intercept: float = 0) -> None:
        # `b` is the side with fewer subsets, from which partners are drawn.
        self.a, self.b = sorted((a, b), key=lambda side: (-len(side), side.tobytes()))
        self.slope, self.size = slope, int(a.sum())
        self.mean: float = intercept

    @cached_property
    def _costs(self) -> dict[str, float]:
        n, costs = self.size, {"tables": 1.5 * table_work(self.a, self.b)}
        if len(self.a) == n <= 5000:
            seen, later = self.b.cumsum(dtype=float)[:-1], self.b[1:] * 1.0
            added = seen * later + 1
            rank_sums = np.where(later > 1, seen * np.minimum(seen, later) * (added / 4 + CALL_WORK), CALL_WORK)
            costs["one side untied"] = float(np.sum(rank_sums + added * (added.cumsum() - added) / 2))
        elif n <= 300 and np.log1p(self.b).sum() < 14:
            subsets = np.ones(1)
            for tied in self.b.tolist():
                subsets = np.convolve(subsets, np.ones(tied + 1))
            seen = self.a.cumsum()
            most_subsets = np.maximum.reduceat(subsets[1:], seen - self.a)
            states = most_subsets * np.minimum(seen**2, n * seen / 2) * (self.a > 1)
            states = np.maximum(states, subsets[seen] * seen**2 / 2) * (np.minimum(self.a, self.b.max()) + 1)
            work = len(self.b) * (STATE_WORK * states.sum() + 20 * CALL_WORK * len(self.a))
            costs["row by row"] = work if states.max() <= _MOST_STATES else math.inf
        return costs

    @property
    def work(self) -> float:
        return min(self._costs.values())

    @property
    def is_quick(self) -> bool:
        return self.size <= 10 or super().is_quick

    def exact(self) -> Discrete:
        way, ways = min(self._costs, key=self._costs.__getitem__), self.arrangements
        if way == "tables" and not ways:
            return over_tables(self.a, self.b, self._of_tables)

        def count() -> tuple[Array, Array]:
            s, weights = self._one_side_untied() if "one side untied" in self._costs else self._row_by_row()
            return in_whole_ways((self.mean + self.slope * s, weights), ways)

        return Discrete(count, ways) if len(self._costs) > 1 else over_tables(self.a, self.b, self._of_tables)

    @property
    def arrangements(self) -> int | None:
        return n_assignments(*[1] * self.size) if self.size <= 12 else None

    def _one_side_untied(self) -> tuple[Array, Array]:
        """Each tie group's pairs with those before it make a Mann-Whitney U, and these are independent."""
        chances, seen = np.ones(1), int(self.b[0])
        for tied in progress(self.b[1:].tolist(), "Enumerating", self.work > QUICK_WORK):
            seen += tied
            wins = (
                np.full(seen, 1 / seen) if tied == 1 else RankSums(np.arange(1.0, seen + 1), tied).exact().probabilities
            )
            chances = np.convolve(chances, wins)
            chances[chances < 1e-300] = 0
        return 2.0 * np.arange(len(chances)) - (len(chances) - 1), chances

    def _row_by_row(self) -> tuple[Array, Array]:
        """Assign partners to one tie group of `a` after another. A state is the partners used so far, and S so far."""
        places, span = np.concatenate([[1], np.cumprod(self.b + 1)]).astype(np.int64), self.size**2
        keys, weights, before = np.array([span // 2], dtype=np.int64), np.ones(1), 0
        for row in progress(self.a.tolist(), "Enumerating", self.work > QUICK_WORK):
            for j, tied in enumerate(self.b.tolist()):
                # The keys are in order, so the states that have used the same partners lie side by side.
                subsets = TieGroups.of(keys // span)
                used = subsets.levels.astype(np.int64)[:, None] // places[:-1] % (self.b + 1)
                taken, free = used.sum(axis=1) - before, self.b - used
                lead = used[:, :j].sum(axis=1) - taken - used[:, j + 1 :].sum(axis=1)
                counts, left = np.arange(min(row, tied) + 1), (row - taken)[:, None]
                is_available = (counts <= left) & (counts <= free[:, j, None])
                leaves_enough = left - counts <= free[:, j + 1 :].sum(axis=1)[:, None]
                subset_of = np.arange(len(used)).repeat(subsets.counts)
                state, count = np.nonzero((is_available & leaves_enough)[subset_of])
                subset, ways = subset_of[state], special.binom(free[:, j, None], counts)
                following = keys[state] + count * (span * places[j] + lead[subset])
                keys, weights = merged(following, weights[state] * ways[subset, count])
            before, weights = before + row, weights / weights.sum()
        return keys % span - span // 2, weights

    def _of_tables(self, tables: Array) -> Array:
        earlier = tables.cumsum(axis=0) - tables
        up_to = earlier.cumsum(axis=1)
        return self.mean + self.slope * (tables * (2 * up_to - earlier - up_to[:, -1:])).sum(axis=(0, 1))

    def draw(self, chance: Chance, times: int) -> Array:
        first, partners = self._sides()
        if first.n_uncommon <= 300:
            permuted = chance.shuffles(partners.levels.repeat(partners.counts), times)
            return self._of_partners(first, permuted[:, : first.n_uncommon])
        rows, columns = (np.repeat(np.arange(len(side), dtype=np.int64), side) for side in (self.a, self.b))
        untied, s = math.comb(self.size, 2) - tied_pairs(self.a) - tied_pairs(self.b), []
        for shuffled in chance.shuffles(columns, times):
            cells = np.sort(rows * len(self.b) + shuffled)
            s.append(untied + tied_pairs(TieGroups.of(cells).counts) - 2 * inversions(cells % len(self.b)))
        return self.mean + self.slope * np.array(s)

    def _sides(self) -> list[TieGroups]:
        """As ranks less their mean. The first has the fewer values outside its largest tie group."""
        sides = [TieGroups(_ranks(side).levels - (self.size + 1) / 2, side) for side in (self.a, self.b)]
        return sorted(sides, key=lambda side: side.n_uncommon)

    def _of_partners(self, first: TieGroups, partners: Array) -> Array:
        """Twice a partner's centred rank is its lead over all the rest, so the largest tie group needs none."""
        values, ranks = first.uncommon, np.ascontiguousarray(partners.T, dtype=np.float32)
        sides = np.sign(values)
        s = 2 * (partners @ sides)
        for i in range(len(values) - 1):
            # A pair within the subset has just been counted as if one of it lay in the largest group.
            weights = np.sign(values[i + 1 :] - values[i]) - (sides[i + 1 :] - sides[i])
            if weights.any():
                s += weights.astype(np.float32) @ np.sign(ranks[i + 1 :] - ranks[i])
        return self.mean + self.slope * s

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        """S is mostly 4/n times Spearman's sum of products, whose shape is known."""
        a, b = self._sides()
        scale = math.sqrt(variance_of_s(self.a, self.b) / LinearRank(a, b).moments[0])
        return LinearRank(a, b, self.slope * scale, self.mean).fits(method, usual, observed)

    def samplers(self, observed: float) -> Iterator[Sampler]:
        first, other = self._sides()
        chosen = first.n_uncommon

        def by_partners(random: RandomState) -> Iterator[Array]:
            for partners in random_subsets(other.levels.repeat(other.counts), chosen, random):
                yield self._of_partners(first, partners)

        pairs = 0 if len(first.counts) == 2 else 1.5 * chosen**2
        yield Sampler(random_subset_work(self.size, chosen, 8) + pairs, by_partners)
        work = random_table_work(self.a, self.b) + 30 * len(self.a) * len(self.b)
        yield Sampler(work, lambda random: map(self._of_tables, random_tables(self.a, self.b, random)))
        linear = LinearRank(first, other, 4 * self.slope / self.size, self.mean)
        rest = math.sqrt(max(0, self.slope**2 * variance_of_s(self.a, self.b) - linear.moments[0]))
        quickest = min(linear.samplers(observed), key=lambda sampler: sampler.work)

        def nearly(random: RandomState) -> Iterator[Array]:
            return (batch + rest * random.standard_normal(len(batch)) for batch in quickest.batches(random))

        yield Sampler(quickest.work + 60, nearly, "with the part of S that does not follow the ranks taken as normal")


def inversions(codes: Array) -> int:
    """How many pairs of whole numbers, from 0 to under 2³⁰, have the larger first. This is a merge sort."""
    # Filling up with large values adds none.
    size = max(_SHORT, len(codes))
    keys = np.full(size + -size % _SHORT, 2**30 - 1, dtype=np.int32)
    keys[: len(codes)] = codes
    columns = np.ascontiguousarray(keys.reshape(-1, _SHORT).T)
    total = sum(int(np.count_nonzero(columns[i] > columns[i + 1 :])) for i in range(_SHORT - 1))
    keys, width = 2 * np.sort(keys.reshape(-1, _SHORT)).ravel(), _SHORT
    while width < len(keys):
        whole = len(keys) // (2 * width) * (2 * width)
        total += _merged_in_place(keys[:whole].reshape(-1, 2 * width), width)
        if len(keys) - whole > width:
            total += _merged_in_place(keys[None, whole:], width)
        width *= 2
    return total


def _merged_in_place(rows: Array, width: int) -> int:
    """Each row is two sorted runs. Marking the second in its last bit shows how far forward it moves."""
    rows[:, width:] += 1
    rows.sort(kind="stable")
    marks = rows & 1
    rows -= marks
    places = np.arange(rows.shape[1], dtype=np.int64)
    return len(rows) * int(places[width:].sum()) - int(marks.sum(axis=0, dtype=np.int64) @ places)
