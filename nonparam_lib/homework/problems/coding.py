"""The coding exercises, and their model answers. A student's function runs only in the student's own notebook."""

import copy
import inspect
from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

import nonparam_lib as npl

from ...core.steps import figure
from ...nulls.distribution import Rounded
from ..parts import Verdict


class Exercise(NamedTuple):
    """Each case is what it tries out, then the arguments."""

    name: str
    reference: Callable[..., float]
    cases: Sequence[tuple[Any, ...]]

    @property
    def model_answer(self) -> str:
        """Source for the teacher to compare with, which may use `np` and `npl`."""
        return inspect.getsource(globals()[self.name])

    def check(self, function: Any) -> Verdict:
        if not callable(function):
            return Verdict("blank", f"Run the cell that defines {self.name} first.")
        for position, (about, *arguments) in enumerate(self.cases):
            call, expected = f"{self.name}({', '.join(map(repr, arguments))})", self.reference(*arguments)
            try:
                found = function(*copy.deepcopy(arguments))
            except Exception as error:
                return Verdict("wrong", f"{call} raised {type(error).__name__}: {error}")
            if found is None and position == 0:
                return Verdict("blank", f"{self.name} does not return anything yet.")
            if not (isinstance(found, Real) and abs(float(found) - expected) < 1e-6):
                return Verdict(
                    "wrong",
                    f"With {about}, {call} gave {str(found)[:60]}, and should give {figure(expected, 7)}.",
                )
        return Verdict("right", f"Right on all {len(self.cases)} inputs.")


EXERCISES = {
    "signs": Exercise(
        "positive_rank_sum",
        lambda d: npl.signed_rank(d).statistic,
        [
            ("plain data", [3, -1, 4, 7]),
            ("a tie", [2, -2, 5, 1]),
            ("zeros", [0, 4, -3, 0, 6]),
            ("no plus", [-1, -2]),
        ],
    ),
    "rank-sums": Exercise(
        "pairs_won",
        lambda x, y: npl.mann_whitney(x, y).statistic,
        [("plain data", [3, 8], [1, 5, 9]), ("ties", [2, 4, 4], [4, 1]), ("no wins", [1, 2], [5, 6, 7])],
    ),
    "spread": Exercise(
        "distance_rank_sum",
        lambda x, y: npl.fligner(x, y).quantities["W_X"],
        [
            ("plain data", [1, 20], [7, 9, 12]),
            ("an even total", [1, 4, 15], [6, 9, 10]),
            ("ties", [2, 8], [4, 5, 6]),
        ],
    ),
    "groups": Exercise(
        "plain_h",
        lambda groups: npl.kruskal_wallis(*groups, tie_correction=False).statistic,
        [
            ("equal groups", [[1, 2], [3, 5], [4, 6]]),
            ("unequal groups", [[10, 40, 50], [20], [30, 60]]),
            ("four groups and a tie", [[1, 2], [2, 7], [5], [8, 9]]),
        ],
    ),
    "correlation": Exercise(
        "rank_correlation",
        lambda x, y: npl.spearman(x, y).statistic,
        [
            ("plain data", [1, 5, 9, 20], [2, 9, 4, 90]),
            ("a fall", [1, 2, 3], [90, 8, 7]),
            ("ties", [1, 1, 2, 3], [5, 7, 7, 7]),
        ],
    ),
    "runs": Exercise(
        "count_runs",
        lambda symbols: npl.runs_test(symbols).statistic,
        [("plain data", "AABBBAB"), ("equal ends", "HTTH"), ("a list", [0, 1, 0, 1, 1])],
    ),
    "circle": Exercise(
        "runs_on_circle",
        lambda x, y: npl.circular_runs(x, y).statistic,
        [
            ("plain data", [10, 200], [100, 300]),
            ("a run across north", [350, 20, 10], [100, 200]),
            ("angles outside 0 to 360", [-10, 340, 170], [370, 90, 200]),
        ],
    ),
    "permutations": Exercise(
        "permutation_p",
        lambda x, y: npl.permutation_test(x, y, alternative="greater", method="exact").pvalue,
        [("plain data", [5, 9], [1, 2, 6]), ("equal sums", [2, 3], [1, 4]), ("repeated values", [4, 4, 7], [4, 1])],
    ),
    "distributions": Exercise(
        "largest_gap",
        lambda x, y: npl.kolmogorov_smirnov(x, y).statistic,
        [("plain data", [1, 2, 5], [3, 4, 6]), ("x the larger", [7, 4], [1, 2, 3, 5]), ("ties", [1, 2, 2], [2, 2, 3])],
    ),
    "blocks": Exercise(
        "friedman_q",
        lambda blocks: npl.friedman(*zip(*blocks, strict=True)).statistic,
        [
            ("plain data", [[1, 2, 3], [10, 30, 20], [5, 6, 9]]),
            ("four treatments", [[1, 2, 3, 4], [50, 60, 70, 80]]),
            ("a tie", [[1, 1, 2], [3, 4, 5]]),
        ],
    ),
    "trends": Exercise(
        "median_slope",
        lambda x, y: npl.theil_sen(x, y).slope,
        [
            ("plain data", [1, 2, 3], [2, 4, 12]),
            ("an even number of slopes", [4, 1, 2, 3], [0, 9, 8, 4]),
            ("equal values of x", [1, 1, 3], [0, 2, 6]),
        ],
    ),
    "counts": Exercise(
        "pearson_x2",
        lambda table: npl.chi_squared(table).statistic,
        [
            ("equal totals", [[15, 5], [5, 15]]),
            ("unequal totals", [[10, 0], [10, 20]]),
            ("three columns", [[4, 6, 10], [16, 14, 10]]),
        ],
    ),
    "review": Exercise(
        "two_sided_p",
        lambda observed, null: Rounded(lambda: np.unique(null, return_counts=True)).pvalue(observed),
        [
            ("a high value", 9, [1, 2, 3, 4, 5, 6, 9, 12]),
            ("a low value that repeats", 1, [1, 1, 2, 3, 5, 8, 8, 9, 9, 9]),
            ("a value in the middle", 2, [1, 2, 2, 3]),
        ],
    ),
}


def positive_rank_sum(d: list[float]) -> float:
    kept = np.array([change for change in d if change != 0])
    return npl.rank(abs(kept)).ranks[kept > 0].sum()


def pairs_won(x: list[float], y: list[float]) -> float:
    return sum(1 if a > b else 0.5 if a == b else 0 for a in x for b in y)


def distance_rank_sum(x: list[float], y: list[float]) -> float:
    pooled = np.array(x + y)
    return npl.rank(abs(pooled - np.median(pooled))).ranks[: len(x)].sum()


def plain_h(groups: list[list[float]]) -> float:
    ranks = npl.rank(np.concatenate(groups)).ranks
    each = np.split(ranks, np.cumsum([len(group) for group in groups])[:-1])
    n = len(ranks)
    return 12 / (n * (n + 1)) * sum(r.sum() ** 2 / len(r) for r in each) - 3 * (n + 1)


def rank_correlation(x: list[float], y: list[float]) -> float:
    return np.corrcoef(npl.rank(x).ranks, npl.rank(y).ranks)[0, 1]


def count_runs(symbols: Sequence[object]) -> int:
    return 1 + sum(a != b for a, b in pairwise(symbols))


def runs_on_circle(x: list[float], y: list[float]) -> int:
    ring = sorted([(a % 360, "X") for a in x] + [(b % 360, "Y") for b in y])
    return sum(ring[i][1] != ring[i - 1][1] for i in range(len(ring)))


def permutation_p(x: list[float], y: list[float]) -> float:
    sums = [sum(deal) for deal in combinations(x + y, len(x))]
    return sum(total >= sum(x) for total in sums) / len(sums)


def largest_gap(x: list[float], y: list[float]) -> float:
    return max(abs(sum(a <= cut for a in x) / len(x) - sum(b <= cut for b in y) / len(y)) for cut in x + y)


def friedman_q(blocks: list[list[float]]) -> float:
    ranks = np.array([npl.rank(block).ranks for block in blocks])
    centred = ranks - ranks.mean()
    return (ranks.shape[1] - 1) * (centred.sum(axis=0) ** 2).sum() / (centred**2).sum()


def median_slope(x: list[float], y: list[float]) -> float:
    slopes = [(y[j] - y[i]) / (x[j] - x[i]) for j in range(len(x)) for i in range(j) if x[i] != x[j]]
    return float(np.median(slopes))


def pearson_x2(table: list[list[int]]) -> float:
    observed = np.array(table)
    expected = np.outer(observed.sum(axis=1), observed.sum(axis=0)) / observed.sum()
    return ((observed - expected) ** 2 / expected).sum()


def two_sided_p(observed: float, null: list[float]) -> float:
    lower, upper = sum(value <= observed for value in null), sum(value >= observed for value in null)
    return min(1, 2 * min(lower, upper) / len(null))
