"""The mutation score of methods/: how many small changes to the code make some test fail.

    pip install mutmut
    PYTHONPATH=tests/benchmarks pytest -p mutation --quick tests/methods tests/catalogue/test_recipes.py

The changes are mutmut's: to operators, numbers, keywords, names and conditions. Its own runner skips decorated
functions, which every method is, so this plugin runs them. Each mutant gets a forked process, and the tests that reach
its line. The survivors are printed. MUTATE=kendall.py limits the run to one file.
"""

import gc
import inspect
import linecache
import os
import resource
import signal
import sys
import time
from collections import defaultdict
from importlib import import_module
from pathlib import Path

import libcst as cst
from _pytest.runner import runtestprotocol
from libcst.metadata import MetadataWrapper, ParentNodeProvider, PositionProvider
from mutmut.mutation.mutators import mutation_operators

import nonparam_lib as npl

FOLDER = Path(npl.__file__).parent / "methods"
KINDS = ("operator", "operator.unary", "number", "keyword", "name", "if_expression", "assignment.augmented")
# A mutant that outlasts this much testing is counted as a survivor, and one that takes far longer as caught.
SECONDS = 4


def passes(item):
    return not any(report.failed for report in runtestprotocol(item, log=False))


def lines_reached(item):
    reached = set()

    def trace(frame, event, argument):
        if not frame.f_code.co_filename.startswith(str(FOLDER)):
            return None
        reached.add((frame.f_code.co_filename, frame.f_lineno))
        return trace

    sys.settrace(trace)
    assert passes(item), f"{item.nodeid} fails with nothing changed"
    sys.settrace(None)
    return reached


def mutants(path):
    """For each: the function's name, the line, what was there, what is put there, and a way to get the new source."""
    wrapper = MetadataWrapper(cst.parse_module(path.read_text(encoding="utf-8")))
    module, parents = wrapper.module, wrapper.resolve(ParentNodeProvider)
    for node, span in wrapper.resolve(PositionProvider).items():
        around = [node]
        while around[-1] in parents:
            around.append(parents[around[-1]])
        functions = [outer for outer in around if isinstance(outer, cst.FunctionDef)]
        if not functions or any(isinstance(outer, cst.Annotation | cst.Parameters) for outer in around):
            continue
        for node_type, kind, operator in mutation_operators:
            for changed in operator(node) if kind in KINDS and isinstance(node, node_type) else ():
                texts = (" ".join(module.code_for_node(part).split())[:150] for part in (node, changed))
                yield functions[-1].name.value, span.start.line, *texts, (module, node, changed)


def functions_of(namespace):
    for value in namespace.values():
        if getattr(value, "__module__", None) == namespace["__name__"]:
            members = vars(value).values() if inspect.isclass(value) else [value]
            for member in members:
                inner = next(
                    filter(None, (getattr(member, name, None) for name in ("fget", "func", "__func__"))), member
                )
                if inspect.isfunction(inner := inspect.unwrap(inner)):
                    yield inner


def put_in(path, source):
    """Swap the code of the module's functions, so that every reference to them sees the change."""
    module = import_module(".".join(path.relative_to(FOLDER.parents[1]).with_suffix("").parts))
    linecache.cache[str(path)] = (len(source), None, source.splitlines(keepends=True), str(path))
    fresh = {"__name__": module.__name__, "__package__": module.__package__}
    exec(compile(source, str(path), "exec"), fresh)
    codes = {function.__qualname__: function.__code__ for function in functions_of(fresh)}
    for function in functions_of(vars(module)):
        function.__code__ = codes[function.__qualname__]


def is_caught(path, change, tests):
    if child := os.fork():
        return os.waitpid(child, 0)[1] != 0
    resource.setrlimit(resource.RLIMIT_AS, (4 * 2**30,) * 2)
    signal.setitimer(signal.ITIMER_PROF, 4 * SECONDS)
    module, node, changed = change
    put_in(path, module.deep_replace(node, changed).code)
    os._exit(not all(passes(item) for item in tests if time.process_time() < SECONDS))


def pytest_runtestloop(session):
    session.config.option.tbstyle = "no"
    tests_of, seconds = defaultdict(list), {}
    for item in session.items:
        start = time.process_time()
        for place in lines_reached(item):
            tests_of[place].append(item)
        seconds[item] = time.process_time() - start
    gc.freeze()
    caught = total = 0
    for path in sorted(FOLDER.rglob(os.environ.get("MUTATE", "*.py"))):
        for function, line, before, after, change in mutants(path):
            # A recipe is run from its text, where no trace can follow it.
            pasted = [item for item in session.items if "recipes" in item.nodeid and path.stem in item.name]
            reaching = tests_of[str(path), line] or tests_of[str(path), line - 1]
            tests = sorted(reaching, key=lambda item: ("pinned" not in item.nodeid, seconds[item]))
            total += 1
            if is_caught(path, change, [*tests, *pasted] if tests else pasted):
                caught += 1
            else:
                print(
                    f"{path.relative_to(FOLDER)}:{line} {function} ({len(tests)} tests): {before}  →  {after}",
                    flush=True,
                )
        print(f"# {caught} of {total} caught so far", flush=True)
    return True
