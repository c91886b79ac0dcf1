"""The permutation null of the log-rank test: a sum of scores, with one more approximation."""

from collections.abc import Iterator

from .approximations import Fit
from .distribution import Null
from .score_sum import ScoreSum

PERMUTATION_NORMAL = "permutation normal"


class LogRank(ScoreSum):
    """The usual test's variance is not that of the permutations. When the samples differ much, it is far from it."""

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        yield next(super().fits(method, usual, observed))
        yield from super().fits(PERMUTATION_NORMAL, self.normal(), observed)
