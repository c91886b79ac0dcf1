"""Seeded designs of many sizes, balances and tie patterns, and their permutation nulls by plain simulation.

The ranks are SciPy's, and the arrangements come from SciPy's random tables and NumPy's shuffles. Nothing is shared
with the library but Siegel and Tukey's scores, which test_exact.py checks.
"""

from dataclasses import dataclass

import numpy as np
from scipy import stats

import nonparam_lib as npl

TESTS = ("mann_whitney", "siegel_tukey", "spearman", "kruskal_wallis", "watson_u2", "signed_rank")
PATTERNS = ("untied", "rounded", "ratings", "skewed ratings", "two values", "rare events", "many zeros")
MOST_SHUFFLED = 1200
MOST_CELLS = 64


def values(pattern, size, rng):
    proportion = np.exp(rng.uniform(np.log(3 / size), np.log(0.5)))
    levels = int(rng.integers(3, 9))
    drawn = {
        "untied": lambda: rng.permutation(size),
        "rounded": lambda: np.rint(rng.normal(size=size) * rng.uniform(1, 6)),
        "ratings": lambda: rng.integers(levels, size=size),
        "skewed ratings": lambda: rng.choice(levels, size, p=rng.dirichlet([0.5] * levels)),
        "two values": lambda: rng.random(size) < proportion,
        "rare events": lambda: (rng.random(size) < proportion / 3) * rng.integers(1, 5, size) * rng.choice([1, 1, -1]),
        "many zeros": lambda: (rng.random(size) < proportion) * rng.random(size),
    }[pattern]() + 0.0
    drawn[:2] = drawn.min(), drawn.max() + (np.ptp(drawn) == 0)
    return np.sort(drawn)


@dataclass
class Design:
    """An arrangement pairs the `labels` with the `values`. For signed ranks, the labels are signs."""

    test: str
    pattern: str
    labels: np.ndarray
    values: np.ndarray

    def __str__(self):
        sizes = np.unique(self.labels, return_counts=True)[1]
        shown = sizes.tolist() if len(sizes) <= 6 else f"{len(sizes)} groups of {sizes.min()} to {sizes.max()}"
        return f"{self.test}, {self.pattern} ({len(set(self.values))} levels), N = {len(self.values)}, {shown}"

    @property
    def sides(self):
        return 1 if self.test in ("kruskal_wallis", "watson_u2") else 2

    @property
    def is_table(self):
        return len(set(self.labels)) * len(set(self.values)) <= MOST_CELLS and self.test != "signed_rank"

    def run(self, arrangement, **options):
        labels, values = arrangement, self.values
        if self.is_table:
            cells = np.meshgrid(np.unique(self.labels), np.unique(self.values), indexing="ij")
            labels, values = (np.repeat(cell.ravel(), arrangement.ravel()) for cell in cells)
        if self.test == "spearman":
            return npl.spearman(labels, values, **options)
        if self.test == "signed_rank":
            return npl.signed_rank(np.where(labels, values, -values), zeros="rank", **options)
        options |= {"period": None} if self.test == "watson_u2" else {}
        return getattr(npl, self.test)(*(values[labels == label] for label in np.unique(labels)), **options)

    def arrangements(self, times, seed):
        rng = np.random.default_rng(seed)
        if self.test == "signed_rank":
            signs = np.zeros((times, len(self.values)), dtype=bool)
            signs[:, self.values > 0] = rng.integers(2, size=(times, (self.values > 0).sum()), dtype=bool)
            return signs
        if self.is_table:
            margins = (np.unique(side, return_counts=True)[1] for side in (self.labels, self.values))
            return stats.random_table(*margins, seed=rng).rvs(times, method="patefield")
        return rng.permuted(np.tile(self.labels, (times, 1)), axis=1)

    def statistic(self):
        """A function of many arrangements."""
        total, ranks = len(self.values), stats.rankdata(self.values)
        _, firsts, ties = np.unique(self.values, return_index=True, return_counts=True)
        kinds, sizes = np.unique(self.labels, return_counts=True)
        if self.test == "siegel_tukey":
            ranks = npl.siegel_tukey(self.values[:-1], self.values[-1:], method="normal").quantities["ranks_x"]
            ranks = np.append(ranks, total * (total + 1) / 2 - ranks.sum())
        label_ranks = np.cumsum(sizes) - (sizes - 1) / 2 - (total + 1) / 2

        def sums(batch):
            if self.is_table:
                return batch @ ranks[firsts]
            cells = batch + len(kinds) * np.arange(len(batch))[:, None]
            return np.bincount(cells.ravel(), np.tile(ranks, len(batch))).reshape(len(batch), -1)

        def correlation(batch):
            products = sums(batch) @ label_ranks if self.is_table else label_ranks[batch] @ ranks
            return products / np.sqrt(sizes @ label_ranks**2 * total * ranks.var())

        def u2(batch):
            from_x = batch[:, 0].cumsum(axis=1) if self.is_table else (batch == 0).cumsum(axis=1)[:, ties.cumsum() - 1]
            d = from_x / sizes[0] - (ties.cumsum() - from_x) / sizes[1]
            return sizes.prod() / total**2 * (d**2 @ ties - (d @ ties) ** 2 / total)

        def h(batch):
            return (sums(batch) - sizes * ranks.mean()) ** 2 @ (1 / sizes) / ranks.var(ddof=1)

        def u(batch):
            return (sums(batch)[:, 0] if self.is_table else (batch == 0) @ ranks) - sizes[0] * (sizes[0] + 1) / 2

        named = {"spearman": correlation, "watson_u2": u2, "kruskal_wallis": h, "signed_rank": lambda b: b @ ranks}
        return named.get(self.test, u)


def design(seed):
    rng = np.random.default_rng([10, seed])
    test, pattern = TESTS[seed % len(TESTS)], PATTERNS[seed // len(TESTS) % len(PATTERNS)]
    while True:
        most = MOST_SHUFFLED if pattern in ("untied", "rounded", "many zeros") else 100_000
        least = {"spearman": 15, "kruskal_wallis": 25, "watson_u2": 41, "siegel_tukey": 100}.get(test, 250)
        size = int(np.exp(rng.uniform(np.log(least), np.log(2000 if test == "signed_rank" else most))))
        drawn = Design(test, pattern, _labels(test, size, rng), values(pattern, size, rng))
        if test == "signed_rank":
            drawn.values = np.sort(np.abs(drawn.values))
        if drawn.is_table or size <= MOST_SHUFFLED or test == "signed_rank":
            return drawn


def _labels(test, size, rng):
    if test == "spearman":
        return np.unique(values(rng.choice(PATTERNS), size, rng), return_inverse=True)[1]
    groups = int(rng.choice([3, 3, 4, 6, 10, size // 5, size // 2])) if test == "kruskal_wallis" else 2
    proportions = np.ones(groups) if rng.random() < 0.3 else np.exp(rng.uniform(0, np.log(size), groups))
    cuts = np.rint((size - groups) * proportions.cumsum() / proportions.sum()).astype(int)
    return np.repeat(np.arange(groups), 1 + np.diff(cuts, prepend=0))


class Truth:
    """The statistic of many random arrangements, any of which can be had again."""

    def __init__(self, design, draws):
        self.design, self.batch = design, 20_000 if design.is_table else 1 + 2_000_000 // len(design.values)
        statistic = design.statistic()
        batches = [statistic(design.arrangements(self.batch, seed)) for seed in range(1 + draws // self.batch)]
        self.draws = np.concatenate(batches)
        self.order, self.slack = self.draws.argsort(), 1e-9 * self.draws.std()

    def tails(self, value):
        return (self.draws <= value + self.slack).mean(), (self.draws >= value - self.slack).mean()

    def trials(self, levels):
        """For arrangements near each p-value, in each tail that counts: the library's result, and the true p."""
        seen = set()
        for level in levels:
            place = int(level / self.design.sides * len(self.draws))
            for which in self.order[[-1 - place, place][: self.design.sides]]:
                if (value := self.draws[which]) not in seen:
                    seen.add(value)
                    result = self.design.run(
                        self.design.arrangements(self.batch, which // self.batch)[which % self.batch]
                    )
                    assert abs(result.statistic - value) < 1e3 * self.slack + 1e-9, self.design
                    lower, upper = self.tails(value)
                    yield result, upper if self.design.sides == 1 else min(1, 2 * min(lower, upper))

    def size(self, null, alpha=0.05):
        """How often a test that reads p from this null rejects."""
        lower, upper = null.critical_values(alpha, "greater" if self.design.sides == 1 else "two-sided")
        return (0 if lower is None else self.tails(lower)[0]) + (0 if upper is None else self.tails(upper)[1])
