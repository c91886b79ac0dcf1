"""What the two tests of spread share: their hypotheses, and the warning about unequal medians."""

import numpy as np

from ...core.messages import Caveat
from ...core.result import Hypotheses
from ...core.samples import Array
from ...core.steps import number


def spread_hypotheses(alternative: str, lean: float) -> Hypotheses:
    return Hypotheses.directed(
        alternative,
        lean,
        null="{x} and {y} come from the same distribution",
        less="{x} is less spread out than {y}",
        greater="{x} is more spread out than {y}",
        either="{x} and {y} differ in spread",
    )


def median_notes(x: Array, y: Array) -> list[str]:
    """Warn when the medians are further apart than a typical value is from its own sample's median."""
    x, y = x.astype(float), y.astype(float)
    # An infinite median makes these undefined, and then the note is given.
    with np.errstate(invalid="ignore"):
        centre_x, centre_y = np.median(x), np.median(y)
        typical = np.median(np.abs(np.concatenate([x - centre_x, y - centre_y])))
        if centre_x == centre_y or abs(centre_x - centre_y) <= typical * (1 + 1e-9):
            return []
    medians = f"{number(centre_x)} and {number(centre_y)}"
    return [
        Caveat(
            f"The sample medians, {medians}, are further apart than a typical value is from its own median. This "
            "test assumes equal medians: a shift can hide a difference in spread, or imitate one.",
            f"the test assumes equal medians, and the gap between these ({medians}) can hide or imitate a "
            "difference in spread",
        )
    ]
