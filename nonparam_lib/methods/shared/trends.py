"""What the tests of a trend across ordered groups or treatments share."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from ...core.messages import Caveat
from ...core.result import Hypotheses, literal


def trend_hypotheses(alternative: str, lean: float, null: str, names: Sequence[str]) -> Hypotheses:
    """One group apart from the rest is enough to reject H₀, so the claim is of an overall lean, not of every step."""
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


def order_caveats(given: tuple[Any, ...], names: list[str]) -> Iterator[str]:
    """A pivot or a groupby sorts its labels as text, so that "high" comes before "low", and "10 mg" before "5 mg"."""
    is_from_frame = hasattr(given[0], "head") or (isinstance(given[0], tuple) and hasattr(given[0][-1], "head"))
    if not is_from_frame or names != sorted(names) or len(names) < 3:
        return
    stems = {re.sub(r"\d+(\.\d+)?|\b[A-Z]$", "", name) for name in names}
    numbers = [float(found[0]) for name in names if (found := re.search(r"\d+(\.\d+)?", name))]
    if len(stems) > 1 or numbers != sorted(numbers):
        yield Caveat(
            "The labels are in alphabetical order, which a groupby or a pivot gives by itself. If you mean another, "
            "pass the samples one by one in that order.",
            "that order is alphabetical, and may not be the one meant",
        )
