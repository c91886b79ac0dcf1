"""What the tests on an ECDF share: the largest gap, its confidence interval, and the confidence band."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from ...core.messages import Caveat
from ...core.ranks import MidRanks
from ...core.result import Hypotheses, Interval
from ...core.samples import Array
from ...core.steps import Step, figure, number
from ...nulls.kolmogorov_smirnov import band_half_width

_DIFFERENT = "{x} and {y} come from different distributions"
ANY_DIFFERENCE = Hypotheses("{x} and {y} come from the same distribution", _DIFFERENT, _DIFFERENT)


def gap_step(above: float, below: float, at: Any, alternative: str = "two-sided") -> Step:
    which, formula, worked = {
        "two-sided": (
            "either way",
            r"\max |F - G|",
            rf"\max({figure(above)},\ {figure(below)}) = {figure(max(above, below))}",
        ),
        "less": ("with F above G, as it is when x runs lower", r"\max (F - G)", figure(above)),
        "greater": ("with F below G, as it is when x runs higher", r"\max (G - F)", figure(below)),
    }[alternative]
    why = f"D is the largest vertical gap {which}. Here it is at {number(at)}."
    return Step("Find the largest gap", why, f"D = {formula}", f"D = {worked}")


def band_quantities(ecdf: Array, n: int, confidence: float) -> dict[str, Any]:
    width = band_half_width(n, confidence)
    low, high = ecdf - width, ecdf + width
    return {
        "confidence": confidence,
        "band": width,
        "band_low": low.clip(0, out=low),
        "band_high": high.clip(max=1, out=high),
    }


def band_step(n: int, quantities: dict[str, Any]) -> Step:
    return Step(
        "Put a confidence band around x's ECDF",
        f"With {n:,} values, the population's distribution function lies within this band everywhere at once, in at "
        f"least {figure(100 * quantities['confidence'])}% of samples.",
        worked=rf"F \pm {figure(quantities['band'])}",
    )


def distance_margin(sizes: Sequence[int], confidence: float) -> float:
    """How far the largest gap between ECDFs can be from that between the populations' distribution functions."""
    if len(sizes) == 1:
        return band_half_width(sizes[0], confidence)
    return math.sqrt(math.log(2 / (1 - confidence)) / 2 * sum(1 / size for size in sizes))


def distance_interval(d: float, sizes: Sequence[int], confidence: float) -> Interval:
    margin = distance_margin(sizes, confidence)
    return confidence, max(0.0, d - margin), min(1.0, d + margin)


def distance_step(d: float, sizes: Sequence[int], confidence: float) -> Step:
    (_, low, high), w = distance_interval(d, sizes, confidence), figure(distance_margin(sizes, confidence))
    why, formula, worked = "is the half-width of the band.", "", ""
    if len(sizes) == 2:
        why = "bounds the error of F − G everywhere at once, in large samples."
        formula = r"w = \sqrt{\frac{\ln(2/\alpha)}{2} \left(\frac{1}{m} + \frac{1}{n}\right)}, \quad "
        half_log = figure(math.log(2 / (1 - confidence)) / 2)
        worked = rf"w = \sqrt{{{half_log} \times (1/{sizes[0]} + 1/{sizes[1]})}} = {w}, \quad "
    return Step(
        "Find the confidence interval for D",
        f"D estimates the same gap between the distribution functions themselves. Its margin of error w {why} The "
        "interval is conservative, and D tends to overstate a small gap.",
        rf"{formula}D \pm w",
        rf"{worked}\max(0,\ {figure(d)} - {w}) = {figure(low)}, \quad \min(1,\ {figure(d)} + {w}) = {figure(high)}",
    )


def tie_caveats(ranking: MidRanks, d: float) -> Iterator[str]:
    """Against a continuous distribution, a tie group of t values forces a gap of t/2n by itself."""
    if not ranking.has_ties:
        return
    largest = ranking.tie_sizes.max()
    forced = largest / (2 * len(ranking.values))
    note = (
        "The data have ties, which a continuous distribution cannot give. If they come from rounding, they widen the "
        f"gap: the largest tie alone forces D to at least {figure(forced)}."
    )
    can_decide = forced > d / 3 and largest > 2
    yield Caveat(note, "rounding may account for much of the gap") if can_decide else note
