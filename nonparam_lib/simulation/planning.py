"""Power against sample size, and the size that reaches a wanted power."""

from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

LADDER = (2, 4, 6, 8, 11, 15, 20, 27, 36, 48, 64, 85, 113, 150, 200)


@dataclass(frozen=True)
class SampleSizes:
    """`curves` holds each test's power at `sizes`. `needed` is None for a test that falls short at the last size."""

    sizes: tuple[int, ...]
    curves: Mapping[str, list[float]]
    needed: Mapping[str, int | None]


def plan(power_at: Callable[[int], Mapping[str, float]], wanted: float) -> SampleSizes:
    """Climb the ladder until every test has the wanted power, then search between the rungs where each got there.

    A needed size has the power and the size below it has not. A discrete test's power rises in a sawtooth, so a
    slightly smaller size may have it too, and a slightly larger one may not.
    """
    power_at = cache(power_at)
    height = next((i for i, n in enumerate(LADDER, 1) if min(power_at(n).values()) >= wanted), len(LADDER))
    sizes = LADDER[:height]

    def needed(test: str) -> int | None:
        rung = next((i for i, n in enumerate(sizes) if power_at(n)[test] >= wanted), None)
        if rung is None:
            return None
        between = range(sizes[rung - 1] + 1 if rung else sizes[0], sizes[rung])
        return between.start + bisect_left(between, True, key=lambda n: power_at(n)[test] >= wanted)

    curves = {test: [power_at(n)[test] for n in sizes] for test in power_at(sizes[0])}
    return SampleSizes(sizes, curves, {test: needed(test) for test in curves})
