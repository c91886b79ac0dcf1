"""A test's result whose picture is of the data, and not of the null distribution."""

from dataclasses import dataclass

from ...core.result import Result, Sketch


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Illustrated(Result):
    drawing: Sketch

    @property
    def sketch(self) -> Sketch:
        return self.drawing
