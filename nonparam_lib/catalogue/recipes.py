"""Each method's recipe, as text that runs when it is pasted into an empty cell.

The text is made from the function `recipe` in the method's own file, with the imports and the helpers that it uses.
"""

import ast
import inspect
import sys
from collections.abc import Callable, Iterator
from types import FunctionType, ModuleType
from typing import Any

from ..core.errors import InputError
from ..core.options import check_choice
from ..core.steps import Displayed
from ..methods.rank import rank
from .entries import METHODS

_PACKAGE = __name__.partition(".")[0]
_IS_RUN = "# npl.{} runs these very lines, once it has checked the data."
_IS_PLAIN = "# The plain version. npl.{} does the same with tuned code."


class Source(str):
    """Python source that is highlighted in a notebook, and is plain text everywhere else."""

    def __repr__(self) -> str:
        return str(self)

    def to_html(self) -> str:
        return Displayed.writer(self, "source")

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        return {"text/html": self.to_html(), "text/plain": str(self)}


def recipe(name: str | Callable[..., Any]) -> Source:
    """Give the few lines of NumPy that compute a method's statistic, ready to paste into an empty cell.

    The text holds its imports and a function, `recipe`, which takes the data as plain lists or arrays and checks
    nothing. Its first line says whether the library runs these very lines, or a tuned version of them. The plain
    version is for small samples: Kendall's, for one, compares every two observations.

    Parameters
    ----------
    name : str or function
        A method, such as "signed_rank" or `npl.signed_rank`.

    Returns
    -------
    Source
        A string, which a notebook shows highlighted.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> cell = {}
    >>> exec(npl.recipe("sign_test"), cell)
    >>> cell["recipe"]([5, 7, 2, 9], [3, 4, 6, 9])
    (2, 3)
    """
    functions = {"rank": rank} | {method.name: method.function for method in METHODS.values()}
    key = name.__name__ if callable(name) else name
    check_choice("name", key, list(functions))
    module = sys.modules[functions[key].__module__]
    if not hasattr(module, "recipe"):
        raise InputError(f"{key} has no recipe. Its file needs a function called recipe.")

    imports: set[str] = set()
    definitions: dict[str, str] = {}
    _gather(module.recipe, imports, definitions)
    heading = (_IS_RUN if "recipe" in _names_read(_tree_of(module)) else _IS_PLAIN).format(key)
    in_order = sorted(imports, key=lambda line: (_PACKAGE in line, line.startswith("from"), line))
    return Source("\n\n\n".join(["\n".join([heading, *in_order]), *definitions.values()]) + "\n")


def _gather(function: FunctionType, imports: set[str], definitions: dict[str, str]) -> None:
    """Add a function's text, and whatever it needs: an import of what is public, and the text of any other helper."""
    definitions[function.__name__] = text = _without_annotations(function)
    module = sys.modules[function.__module__]
    outside, package = dict(_absolute_imports(module)), sys.modules[_PACKAGE]
    local = {*function.__code__.co_varnames, *function.__code__.co_cellvars}
    for name in sorted(_names_read(ast.parse(text)) & vars(module).keys() - local - definitions.keys()):
        value = getattr(module, name)
        if name in outside:
            imports.add(outside[name])
        elif name in package.__all__ and getattr(package, name) is value:
            imports.add(f"from {_PACKAGE} import {name}")
        elif inspect.isfunction(value) and value.__name__ == name:
            _gather(value, imports, definitions)
        else:
            imports.add(f"from {module.__name__} import {name}")


def _without_annotations(function: FunctionType) -> str:
    source = inspect.getsource(function)
    definition = ast.parse(source).body[0]
    assert isinstance(definition, ast.FunctionDef)
    for node in ast.walk(definition.args):
        if isinstance(node, ast.arg):
            node.annotation = None
    body = source.splitlines()[definition.body[0].lineno - 1 :]
    return "\n".join([f"def {definition.name}({ast.unparse(definition.args)}):", *body])


def _absolute_imports(module: ModuleType) -> Iterator[tuple[str, str]]:
    """Each name that a module imports by its full path, with a line that imports it alone."""
    for node in _tree_of(module).body:
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield alias.asname or alias.name.partition(".")[0], f"import {ast.unparse(alias)}"
        elif isinstance(node, ast.ImportFrom) and not node.level:
            for alias in node.names:
                yield alias.asname or alias.name, f"from {node.module} import {ast.unparse(alias)}"


def _names_read(tree: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)}


def _tree_of(module: ModuleType) -> ast.Module:
    return ast.parse(inspect.getsource(module))
