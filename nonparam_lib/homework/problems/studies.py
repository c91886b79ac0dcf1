"""A problem whose test is not named. Its later parts are marked for whichever fitting test the student chose."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from ...core.result import Result
from ...core.steps import Table, figure
from ..parts import THREE_PLACES, TWO_PLACES, Earlier, Part, Problem
from .common import ONE_TAIL, decision_part, is_clear
from .wrong_test import why_not

P_TOLERANCE = 3 * THREE_PLACES
# Books differ on which of these they call the test's statistic.
_ALSO_QUOTED = ("U_Y", "W_X", "W_Y", "sum_d2", "S", "C", "chi2", "odds_ratio", "z")


class Way(NamedTuple):
    """One way to carry out a test, and the values that may be quoted as its statistic, ours first."""

    result: Result
    statistics: list[float]


Ways = Callable[[], list[Way]]


def ways(*runs: Callable[[], Result], also: Sequence[float] = ()) -> Ways:
    """Nothing is computed until a student names this test."""

    @cache
    def found() -> list[Way]:
        results = [run() for run in runs]
        quoted = ([r.statistic, *also, *(r.quantities[k] for k in _ALSO_QUOTED if k in r.quantities)] for r in results)
        return [Way(result, values) for result, values in zip(results, quoted, strict=True)]

    return found


@dataclass(frozen=True)
class Study:
    """`design` is a key of `wrong_test.DESIGNS`. The first of `fitting` is the key's test.

    `classic` are wrong choices that can be carried out on these data, so that later parts can follow from them.
    """

    design: str
    setting: str
    data: Table
    alpha: float
    units: int
    miscounts: Mapping[str, int]
    fitting: Mapping[str, Ways]
    classic: Mapping[str, Ways]
    remarks: Mapping[str, str] = field(default_factory=dict)

    def posed(self) -> Problem | None:
        first = next(iter(self.fitting.values()))()[0]
        return self.as_answered({}) if is_clear(first.result, self.alpha) else None

    def as_answered(self, given: Earlier) -> Problem:
        named = given.get("test", "")
        test = named if named in self.fitting else next(iter(self.fitting))
        way = _nearest(self.fitting[test](), given)
        parts = [self._units_part(), self._test_part(test, named), *self._working_parts(way, named, given)]
        return Problem(self.setting, self.data, parts, way.result, self.alpha, self)

    def alternatives(self) -> Iterator[str]:
        for test, found in self.fitting.items():
            each = (f"{figure(way.result.statistic)} with p = {way.result.pvalue:.4f}" for way in found())
            yield f"{test}: {', or '.join(dict.fromkeys(each))}"

    def _units_part(self) -> Part:
        return Part(
            "units",
            "How many independent units (people, plants, plots or the like) are in the study?",
            self.units,
            ("Count the things that were sampled or allotted, which need not be the numbers in the table.",),
            self.miscounts,
            possible=(1, math.inf),
        )

    def _test_part(self, test: str, named: str) -> Part:
        wrong = [name for name in (*self.classic, named) if name and name not in self.fitting]
        return Part(
            "test",
            "Which test fits the design and the question? Name one.",
            test,
            (
                "Is each unit measured once, or more than once? Are the data amounts, or counts of categories?",
                "How many conditions are there, and does the question give them an order?",
            ),
            {why_not(self.design, name): name for name in wrong},
            afterword=self.remarks.get(test, ""),
            too_vague=() if "permutation test" in self.fitting else ("permutation test",),
        )

    def _working_parts(self, way: Way, named: str, given: Earlier) -> list[Part]:
        used = _nearest(self.classic[named](), given) if named in self.classic else way
        result = way.result

        def own_p(earlier: Earlier) -> float:
            if _is_quoted(used, earlier) or "statistic" not in earlier:
                return used.result.pvalue
            return _pvalue(used.result, earlier["statistic"])

        statistic = Part(
            "statistic",
            "What is that test's statistic? Give two decimals if it is not whole.",
            _quoted(way, given),
            ("Look up the test that you named in the formulas. Take the groups in the order of the table.",),
            follow=lambda earlier: _quoted(used if earlier.get("test") == named else way, given),
            tolerance=TWO_PLACES,
        )
        p = Part(
            "p",
            "What is its p-value, exact or by the test's usual approximation? Give three decimals or more.",
            result.pvalue,
            ("Count, or use a table or an approximation. Check whether H₁ has one side or two.",),
            follow=own_p,
            tolerance=P_TOLERANCE,
            slips={ONE_TAIL: result.pvalue / 2} if result.tail == "two-sided" else {},
            possible=(0, 1),
        )
        return [statistic, p, decision_part(result, self.alpha)]


def _pvalue(result: Result, statistic: float) -> float:
    if abs(statistic) > 1e6:
        raise ValueError
    return result.null.pvalue(statistic, result.tail)


def _quoted(way: Way, given: Earlier) -> float:
    """The form of the statistic that the student gave, or else ours."""
    typed = given.get("statistic", math.nan)
    return next((value for value in way.statistics if abs(value - typed) <= TWO_PLACES), way.statistics[0])


def _is_quoted(way: Way, given: Earlier) -> bool:
    return bool(abs(_quoted(way, given) - given.get("statistic", math.nan)) <= TWO_PLACES)


def _nearest(found: list[Way], given: Earlier) -> Way:
    """The way that the student took, as far as the answers show it, or else the first."""

    def distance(way: Way) -> tuple[bool, float]:
        gap = abs(way.result.pvalue - given.get("p", math.inf))
        return not _is_quoted(way, given), gap if gap <= P_TOLERANCE else math.inf

    return min(found, key=distance)
