"""The mutation score of methods/: how many small changes to the code make some test fail.

    pip install mutmut
    PYTHONPATH=tests/benchmarks pytest -p mutation -s --quick tests/methods tests/catalogue/test_recipes.py > log

The changes are mutmut's: to operators, numbers, keywords, names and conditions. Its own runner skips decorated
functions, which every method is, so this plugin runs them. Each mutant gets a forked process, and the tests that reach
its line. Those that no test fails on are printed. `--mutate kendall.py` limits the run to one file, `--again log` to
the survivors of an earlier run, and `--seconds` sets how long a mutant is tested before it counts as a survivor.
"""

import gc
import inspect
import linecache
import os
import resource
import signal
import sys
import time
import traceback
import warnings
from collections import Counter, defaultdict
from functools import cache
from importlib import import_module
from multiprocessing import RawValue
from pathlib import Path
from typing import NamedTuple

import libcst as cst
import pytest
from libcst.metadata import MetadataWrapper, ParentNodeProvider, PositionProvider, WhitespaceInclusivePositionProvider
from mutmut.mutation.mutators import mutation_operators

import nonparam_lib as npl

FOLDER = Path(npl.__file__).parent / "methods"
KINDS = ("operator", "operator.unary", "number", "keyword", "name", "if_expression", "assignment.augmented")
# These draw pictures, which is slow.
LEFT_OUT = ("test_every_display_form", "test_the_smallest_samples_can_be_drawn")
# How the forked process ends. Anything else is a fault of this plugin, and stops the run.
SURVIVED, FAILED, HUNG = 70, 71, -signal.SIGPROF


def pytest_addoption(parser):
    parser.addoption("--mutate", default="*.py")
    parser.addoption("--again", type=Path)
    parser.addoption("--seconds", type=float, default=0.5)


class Mutant(NamedTuple):
    """`change` says what was done without a line number, so that `--again` finds it after an edit."""

    function: str
    lines: range
    statement: range
    change: str
    source: str


def mutants(path):
    text = path.read_text(encoding="utf-8")
    wrapper, lines = MetadataWrapper(cst.parse_module(text)), text.splitlines(keepends=True)
    parents, spans = wrapper.resolve(ParentNodeProvider), wrapper.resolve(PositionProvider)
    for node, span in wrapper.resolve(WhitespaceInclusivePositionProvider).items():
        operators = [make for type_, kind, make in mutation_operators if kind in KINDS and isinstance(node, type_)]
        around = [node]
        while operators and around[-1] in parents:
            around.append(parents[around[-1]])
        functions = [outer.name.value for outer in around if isinstance(outer, cst.FunctionDef)]
        if not functions or any(isinstance(outer, cst.Annotation | cst.Parameters) for outer in around):
            continue
        statement = spans[next(outer for outer in around if isinstance(outer, cst.BaseStatement))]
        start, end = (sum(map(len, lines[: place.line - 1])) + place.column for place in (span.start, span.end))
        for changed in (changed for make in operators for changed in make(node)):
            new = wrapper.module.code_for_node(changed)
            before, after = text[:start].rpartition("\n")[2][-40:], text[end:].partition("\n")[0][:25]
            change = " ".join(f"{functions[-1]}: {before}⟦{text[start:end]} → {new}⟧{after}".split())
            reach = (range(part.start.line, part.end.line + 1) for part in (spans[node], statement))
            yield Mutant(functions[-1], *reach, change, text[:start] + new + text[end:])


def functions_of(module):
    for value in vars(module).values():
        if getattr(value, "__module__", None) == module.__name__:
            for member in vars(value).values() if inspect.isclass(value) else [value]:
                holders = (getattr(member, name, None) for name in ("fget", "func", "__func__"))
                inner = inspect.unwrap(next(filter(None, holders), member))
                if inspect.isfunction(inner) and inner.__code__.co_filename == module.__file__:
                    yield inner


def codes_in(code):
    yield code.co_qualname, code
    for constant in filter(inspect.iscode, code.co_consts):
        yield from codes_in(constant)


def put_in(path, source):
    """Swap the code of the module's functions, so that every reference to them sees the change."""
    module = import_module(".".join(path.relative_to(FOLDER.parents[1]).with_suffix("").parts))
    linecache.cache[str(path)] = (len(source), None, source.splitlines(keepends=True), str(path))
    codes = dict(codes_in(compile(source, str(path), "exec")))
    for function in functions_of(module):
        function.__code__ = codes[function.__code__.co_qualname]


def passes(item):
    """Without pytest's reports, which cost more than most of the tests."""
    item._initrequest()
    item.session._setupstate.setup(item)
    try:
        item.runtest()
    except (Exception, pytest.fail.Exception):
        return False
    finally:
        item.session._setupstate.teardown_exact(None)
    return True


def lines_reached(item):
    reached, folder = defaultdict(set), str(FOLDER)

    def in_methods(frame, event, argument):
        reached[frame.f_code.co_filename].add(frame.f_lineno)
        return in_methods

    sys.settrace(lambda frame, *_: in_methods if frame.f_code.co_filename.startswith(folder) else None)
    has_passed = passes(item)
    sys.settrace(None)
    assert has_passed, f"{item.nodeid} fails with nothing changed"
    return reached


class Tests:
    """What each test reaches, what it costs, and what it has caught."""

    def __init__(self, items, seconds):
        self.limit, self.reached, self.cost, self.catches = seconds, {}, {}, Counter()
        for item in items:
            start = time.process_time()
            self.reached[item] = lines_reached(item)
            self.cost[item] = time.process_time() - start
        # A cache in a test's module would keep what the unchanged code gave, such as a pasted recipe.
        for module in {item.module for item in items}:
            for value in vars(module).values():
                getattr(value, "cache_clear", lambda: None)()
        self.in_file, self.check_unchanged = cache(self._in_file), cache(self._check_unchanged)

    def _in_file(self, path):
        """The cheap tests first, and those that only repeat another's route through the file later."""
        repeats, delay = Counter(), {}
        for item in sorted(self.cost, key=self.cost.get):
            if lines := frozenset(self.reached[item].get(str(path), ())):
                repeats[item.originalname, lines] += 1
                delay[item] = self.cost[item] * repeats[item.originalname, lines] / (1 + 4 * ("pinned" in item.nodeid))
        return sorted(delay, key=delay.get)

    def likeliest(self, path, mutant):
        def reaching(lines):
            return [item for item in self.in_file(path) if self.reached[item][str(path)].intersection(lines)]

        tests = reaching(mutant.lines) or reaching(mutant.statement)
        if mutant.function == "recipe" or not tests:
            # A recipe is run from its text, where no trace can follow it.
            name = path.stem.removesuffix("_test")
            tests = [item for item in self.cost if "recipe" in item.nodeid and name in item.name] + tests
        return sorted(tests, key=lambda item: -self.catches[path, mutant.function, item])

    def run(self, path, source, tests):
        """How a forked process with that source ended, and at which test."""
        place = RawValue("i", 0)
        if child := os.fork():
            ending = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            assert ending in (SURVIVED, FAILED, HUNG), f"The process for {path.name} ended with {ending}."
            return ending, tests[place.value] if tests else None
        try:
            resource.setrlimit(resource.RLIMIT_AS, (4 * 2**30,) * 2)
            put_in(path, source)
            for place.value, item in enumerate(tests):
                signal.setitimer(signal.ITIMER_PROF, 2 + 10 * self.cost[item])
                if not passes(item):
                    os._exit(FAILED)
                if time.process_time() > self.limit:
                    break
            os._exit(SURVIVED)
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(1)

    def _check_unchanged(self, path, item):
        ending, _ = self.run(path, path.read_text(encoding="utf-8"), [item])
        assert ending == SURVIVED, f"{item.nodeid} catches {path.name} with nothing changed"

    def verdict(self, path, mutant):
        if not (tests := self.likeliest(path, mutant)):
            return "unreached"
        ending, last = self.run(path, mutant.source, tests)
        if ending == SURVIVED:
            return "survived"
        self.check_unchanged(path, last)
        self.catches[path, mutant.function, last] += 1
        return "caught" if ending == FAILED else "hung"


def pytest_runtestloop(session):
    option, verdicts = session.config.option, Counter()
    earlier = option.again.read_text(encoding="utf-8") if option.again else None
    warnings.simplefilter("error", RuntimeWarning)
    # `tmp_path` cannot be taken down without pytest's reports.
    items = [
        item for item in session.items if item.originalname not in LEFT_OUT and "tmp_path" not in item.fixturenames
    ]
    tests = Tests(items, option.seconds)
    print(f"# traced {len(tests.cost)} tests in {sum(tests.cost.values()):.0f} s", flush=True)
    for path in sorted(FOLDER.rglob(option.mutate)):
        name = path.relative_to(FOLDER)
        chosen = [mutant for mutant in mutants(path) if earlier is None or f"{name} {mutant.change}\n" in earlier]
        gc.freeze()
        for mutant in chosen:
            verdict = tests.verdict(path, mutant)
            verdicts[verdict] += 1
            if verdict != "caught":
                print(f"{verdict} {mutant.lines[0]} {name} {mutant.change}", flush=True)
        print(f"# so far: {dict(verdicts)}", flush=True)
    return True
