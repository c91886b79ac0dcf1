"""Every method as a function of two columns of equal length, found from the catalogue, so that one check fits all."""

from operator import length_hint
from typing import get_type_hints

import numpy as np

import nonparam_lib as npl
from nonparam_lib import catalogue

# What an option that has no default is set to. It is taken to be a value on the scale of the data.
STATED_VALUE = 5


def all_observed(times):
    """Events only. The tests of censoring are in methods/test_censored.py."""
    return [1] * length_hint(times, 1)


class Call:
    """`call(x, y, **options)` hands the method as much of the two columns as it takes."""

    def __init__(self, method):
        self.method, self.name, self.takes = method, method.name, method.takes
        self.options = catalogue.options_of(method)
        self.required = [name for name, option in self.options.items() if option.is_required]
        self.ways = self.options["method"].choices if "method" in self.options else ()
        self.approximations = tuple(way for way in self.ways if way not in ("auto", "exact", "monte-carlo"))
        self.is_test = issubclass(get_type_hints(method.function)["return"], npl.Result)
        self.is_single = method.takes in ("one", "sequence", "trials", "censored")
        self.is_censored = "censored" in method.takes
        self.is_matched = method.takes in ("one or pairs", "pairs", "blocks", "table", "tables")
        # These take counts alone, which the call makes from the columns.
        self.is_tallied = method.takes in ("trials", "tables")
        self.takes_values = not (method.takes_counts or self.has("yes or no"))
        self.always_draws = "seed" in self.options and "exact" not in self.ways

    def has(self, *traits):
        return any(trait in self.method.traits for trait in traits)

    def __call__(self, x, y, **options):
        usual = dict.fromkeys(self.required, STATED_VALUE)
        if self.always_draws:
            usual |= {"seed": 1, "resamples": 199}
        return self.method.function(*self._arguments(x, y), **usual | options)

    def _arguments(self, x, y):
        if self.takes == "trials":
            return sum(x), len(x)
        if self.takes == "tables":
            return ([[[np.sum(np.equal(x, row) & np.equal(y, column)) for column in (1, 0)] for row in (1, 0)]],)
        if self.is_censored:
            samples = (x,) if self.is_single else (x, y)
            return *samples, *map(all_observed, samples)
        if self.takes == "strata":
            return ([(x, y)],)
        return (x,) if self.is_single else (x, y)

    def columns(self, seed, size=9):
        """Data that suit it: tied values, or outcomes of 0 and 1."""
        if self.takes_values:
            return tied_columns(seed, size)
        rng = np.random.default_rng(seed)
        # Every cell of their table has a count.
        return np.append([1, 0, 1, 0], rng.random(size) < 0.7), np.append([1, 1, 0, 0], rng.random(size) < 0.4)


CATALOGUED = {name: Call(method) for name, method in catalogue.METHODS.items()}
RANK = Call(catalogue.Method(npl.rank, "Ranks", "one", "01-ranks", "", ""))

# The methods for values; and among those, the tests that need no more than the two columns.
EVERYTHING = {name: call for name, call in CATALOGUED.items() if call.takes_values} | {"rank": RANK}
TESTS = {name: call for name, call in EVERYTHING.items() if call.is_test and call.takes != "one"}
APPROXIMATIONS = {name: call.approximations for name, call in TESTS.items()}
PAIRED = tuple(name for name, call in TESTS.items() if call.is_matched)
CIRCULAR = tuple(name for name, call in TESTS.items() if call.method.is_circular)
CENSORED = tuple(name for name, call in EVERYTHING.items() if call.is_censored)
NEED_SIZES = [name for name, call in EVERYTHING.items() if call.has("arithmetic") or call.method.is_circular]


def tied_columns(seed, size=9):
    """Whole numbers with ties within and between the columns."""
    rng = np.random.default_rng(seed)
    return rng.integers(1, 14, size).astype(float), rng.integers(3, 18, size).astype(float)


def outcome(answer):
    """The figures that one would report."""
    if isinstance(answer, npl.Comparisons):
        return tuple(figure for pair in answer.pairs for figure in (pair.difference, pair.pvalue))
    if isinstance(answer, npl.Estimate):
        return answer.estimate, answer.low, answer.high
    return answer.statistic, answer.pvalue


def in_any_unit(result):
    """The part of a test's outcome that a change of units must leave. A statistic from arithmetic may have a unit."""
    titles = tuple(call.method.title for call in CATALOGUED.values() if call.has("arithmetic"))
    return (result.pvalue,) if result.title.startswith(titles) else outcome(result)
