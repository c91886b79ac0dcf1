"""Random choices that depend on nothing but a few words, on every machine and in every release."""

import hashlib
import json
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")


def canonical(text: str) -> str:
    """Capitals and stray spaces do not make another student."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


class Dice:
    """Roll k is SHA-256 of the words and k. Students' problems rest on this: it must never change."""

    def __init__(self, *words: str) -> None:
        self._seed, self._rolls = json.dumps([canonical(word) for word in words]), 0

    def between(self, low: int, high: int) -> int:
        """A whole number from low to high, both included."""
        self._rolls += 1
        digest = hashlib.sha256(f"{self._seed}{self._rolls}".encode()).digest()
        return low + int.from_bytes(digest[:8], "big") % (high - low + 1)

    def choice(self, items: Sequence[T]) -> T:
        return items[self.between(0, len(items) - 1)]

    def sample(self, items: Iterable[T], count: int) -> list[T]:
        left = list(items)
        return [left.pop(self.between(0, len(left) - 1)) for _ in range(count)]

    def shuffled(self, items: Sequence[T]) -> list[T]:
        return self.sample(items, len(items))

    def dealt(self, values: Sequence[int], m: int, blur: int) -> tuple[list[int], list[int]]:
        """Two samples, of which the first tends to hold the m largest; `blur` positions of noise mix them."""
        ordered = sorted(values)
        keys = [10 * position + self.between(0, 10 * blur) for position in range(len(ordered))]
        dealt = [value for _, value in sorted(zip(keys, ordered, strict=True), reverse=True)]
        return self.shuffled(dealt[:m]), self.shuffled(dealt[m:])
