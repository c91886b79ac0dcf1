"""What the methods on paired x and y share: their hypotheses, and the caveat about serial dependence."""

from collections.abc import Iterator

import numpy as np

from ...core.messages import Caveat
from ...core.ranks import MidRanks
from ...core.result import Hypotheses


def tied_variance(n: str) -> str:
    """The formula for the variance of Kendall's S with ties, with this letter for the number of observations."""
    return (
        rf"\frac{{{n}({n}-1)(2{n}+5) - \sum t(t-1)(2t+5) - \sum u(u-1)(2u+5)}}{{18}}"
        "\n"
        rf"+ \frac{{\sum t(t-1)(t-2) \sum u(u-1)(u-2)}}{{9{n}({n}-1)({n}-2)}} "
        rf"+ \frac{{\sum t(t-1) \sum u(u-1)}}{{2{n}({n}-1)}}"
    )


def association_hypotheses(alternative: str, lean: float) -> Hypotheses:
    return Hypotheses.directed(
        alternative,
        lean,
        null="{x} and {y} are independent",
        less="{y} tends to fall as {x} rises",
        greater="{y} tends to rise with {x}",
        either="{y} tends to rise or fall with {x}",
    )


def series_caveats(by_x: MidRanks, by_y: MidRanks) -> Iterator[str]:
    """Where x rises down the rows, as time does: do the ranks of y show autocorrelation about their trend?"""
    n = len(by_x.order)
    if n < 12 or by_x.has_ties or (np.diff(by_x.order) != 1).any():
        return
    time, y = np.arange(n) - (n - 1) / 2, by_y.ranks - (n + 1) / 2
    residuals = y - time * (time @ y) / (time @ time)
    most_by_chance = max(0.2, 2.5 / np.sqrt(n)) * (residuals @ residuals)
    if residuals[1:] @ residuals[:-1] > most_by_chance > 1e-9:
        yield Caveat(
            "About their trend, neighbouring values of y resemble each other. If x is time, the values may not be "
            "independent, and a trend can then appear by chance far more often than this says.",
            "neighbouring values resemble each other, which in a time series overstates the evidence",
        )
