"""The permutation null of the log-rank test: a sum of scores, with one more approximation."""

from collections.abc import Iterator

from .approximations import DISCRETE, SKEWED, SMALL_SAMPLE, Fit
from .distribution import Null
from .score_sum import ScoreSum

PERMUTATION_NORMAL = "permutation normal"
_VARIANCE = "its variance is not that of the permutations"


class LogRank(ScoreSum):
    """The usual test's variance is not that of the permutations. When the samples differ much, it is far from it."""

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        fit = next(super().fits(method, usual, observed))
        shared = (DISCRETE, SKEWED, SMALL_SAMPLE)
        yield fit._replace(errors={cause if cause in shared else _VARIANCE: size for cause, size in fit.errors.items()})
        yield from super().fits(PERMUTATION_NORMAL, self.normal(), observed)
