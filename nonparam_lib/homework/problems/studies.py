"""A problem whose test is not named. Its later parts are marked for whichever fitting test the student chose."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import NamedTuple

from ...core.result import Result
from ...core.steps import Table, figure
from ..parts import EXACTLY, THREE_PLACES, TWO_PLACES, Earlier, Part, Problem
from .common import NOT_DOUBLED, ONE_TAIL, decision_by_p, decision_for, is_clear
from .other_forms import Forms, forms_of
from .wrong_test import why_not

P_TOLERANCE = 3 * THREE_PLACES
HALVED = "That is half of the p-value. This test's one tail already takes in every direction."
# R finds its conditional odds ratio only to within this part of itself.
ODDS_RATIO_ERROR = 0.002


class Way(NamedTuple):
    """One way to carry out a test, and the values that may be quoted as its statistic and its p-value, ours first."""

    result: Result
    statistics: list[float]
    pvalues: list[float]

    def tolerance(self, statistic: float) -> float:
        is_odds_ratio = "odds_ratio" in self.result.quantities and statistic % 1 != 0
        return max(TWO_PLACES, ODDS_RATIO_ERROR * statistic) if is_odds_ratio else TWO_PLACES

    def quoted(self, given: Earlier) -> float | None:
        """The form of the statistic that the student gave, if it is one."""
        typed = given.get("statistic", math.nan)
        near = [value for value in self.statistics if abs(value - typed) <= self.tolerance(value)]
        return _closest(near, typed) if near else None

    def tail_mistakes(self, p: float) -> dict[str, float]:
        """What taking the wrong number of tails makes of this p-value."""
        result = self.result
        if result.tail == "two-sided":
            return {ONE_TAIL: p / 2}
        doubled = {NOT_DOUBLED: 2 * p} if 2 * p < 1 else {}
        is_one_sided = result.has_sides and result.alternative != "two-sided"
        return doubled if is_one_sided else doubled | {HALVED: p / 2}

    def gap(self, typed: float, pvalues: Iterable[float]) -> float:
        """How far a p-value is from any of these, or from a mistake made with one. Infinite if it is near none."""
        least = min(abs(value - typed) for p in pvalues for value in (p, *self.tail_mistakes(p).values()))
        return least if least <= P_TOLERANCE else math.inf


Ways = Callable[[], list[Way]]


def ways(*runs: Callable[[], Result], also: Sequence[float] = (), z: float | None = None) -> Ways:
    """Nothing is computed until a student names this test. `also` and `z` are more forms of the first statistic.

    Runs that have one statistic share all their forms, since a program may print z beside an exact p-value.
    """

    @cache
    def found() -> list[Way]:
        results = [run() for run in runs]
        forms = [forms_of(results[0], also, z), *map(forms_of, results[1:])]
        return [_way(result, zip(results, forms, strict=True)) for result in results]

    return found


def _way(own: Result, runs: Iterable[tuple[Result, Forms]]) -> Way:
    shared = [forms for result, forms in runs if result.statistic == own.statistic]
    statistics = [own.statistic, *(value for forms in shared for value in forms.statistics)]
    pvalues = [own.pvalue, *(p for forms in shared for p in forms.pvalues)]
    return Way(own, list(dict.fromkeys(statistics)), list(dict.fromkeys(pvalues)))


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
        """After a classic wrong choice the key stays that of `way`, and the student's own test is followed through."""
        named_ways = self.classic.get(named) or self.fitting.get(named) or next(iter(self.fitting.values()))
        used = _nearest(named_ways(), given)
        p = _p_part(way, used, named_ways(), given)
        rejects = p.answer <= self.alpha * (1 + 1e-12)
        return [_statistic_part(way, used, given), p, decision_for(rejects, decision_by_p(self.alpha))]


def _statistic_part(way: Way, used: Way, given: Earlier) -> Part:
    right, own = _quoted_or_ours(way, given), _quoted_or_ours(used, given)
    return Part(
        "statistic",
        "What is that test's statistic? Give two decimals if it is not whole.",
        right,
        ("Look up the test that you named in the formulas. Take the groups in the order of the table.",),
        follow=lambda earlier: own if "test" in earlier else right,
        tolerance=used.tolerance(own),
    )


def _p_part(way: Way, used: Way, named_ways: list[Way], given: Earlier) -> Part:
    typed = given.get("p", used.result.pvalue)

    def own_p(each: Way, earlier: Earlier) -> float:
        if "statistic" in earlier and used.quoted(earlier) is None:
            return _pvalue(each.result, earlier["statistic"])
        return _closest(used.pvalues, typed)

    # Any accepted p-value can be halved or doubled. What matters is the one that comes nearest to the student's.
    mistaken: dict[str, list[float]] = {}
    for p in used.pvalues:
        for diagnosis, wrong in used.tail_mistakes(p).items():
            mistaken.setdefault(diagnosis, []).append(wrong)
    slips = {
        diagnosis: _closest(values, typed) if "p" in given else values[0] for diagnosis, values in mistaken.items()
    }
    return Part(
        "p",
        "What is its p-value, exact or by the test's usual approximation? Give three decimals or more.",
        _p_aimed_at(way, typed, slips.values()) if "p" in given else way.result.pvalue,
        ("Count, or use a table or an approximation. Check whether H₁ has one side or two.",),
        follow=partial(own_p, used),
        tolerance=P_TOLERANCE,
        slips=slips,
        possible=(0, 1),
        also_right=way.pvalues,
        also_follows=[partial(own_p, each) for each in named_ways if each.result.statistic == used.result.statistic],
    )


def _p_aimed_at(way: Way, typed: float, mistakes: Iterable[float]) -> float:
    """The accepted p-value that the student gave, so that the decision goes by it. For any other answer, ours."""
    nearest = _closest(way.pvalues, typed)
    reach = min([P_TOLERANCE, *(abs(wrong - typed) + EXACTLY for wrong in mistakes)])
    return nearest if abs(nearest - typed) <= reach else way.result.pvalue


def _pvalue(result: Result, statistic: float) -> float:
    if abs(statistic) > 1e6:
        raise ValueError
    return result.null.pvalue(statistic, result.tail)


def _closest(values: Iterable[float], typed: float) -> float:
    return min(values, key=lambda value: abs(value - typed))


def _quoted_or_ours(way: Way, given: Earlier) -> float:
    quoted = way.quoted(given)
    return way.result.statistic if quoted is None else quoted


def _nearest(found: list[Way], given: Earlier) -> Way:
    """The way that the student took, as far as the answers show it, or else the first."""
    p = given.get("p", math.inf)
    return min(found, key=lambda way: (way.quoted(given) is None, way.gap(p, way.pvalues), way.gap(p, way.pvalues[:1])))
