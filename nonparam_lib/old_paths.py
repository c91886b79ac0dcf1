"""Keeps released import paths working, from the table in old_paths.toml. Importing this module turns it on.

No other file knows of the old paths, so the code can take whatever shape suits it.
"""

import sys
import tomllib
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

_TABLE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_PREFIX = f"{__package__}."

# A module that is gone → the modules that its names went to.
MOVED: dict[str, list[str]] = {
    _PREFIX + old: [_PREFIX + place for place in places] for old, places in _TABLE["modules"].items()
}
# A module → a name that it had → where that is now, and under what name.
NAMES: dict[str, dict[str, str]] = {_PREFIX + module: names for module, names in _TABLE["names"].items()}
_PARENTS = {old.rpartition(".")[0] for old in MOVED}


def attribute_of(module: str, name: str) -> Any:
    """What was released as module.name, and is now elsewhere."""
    if name in NAMES.get(module, {}):
        place, _, new_name = NAMES[module][name].rpartition(".")
        return getattr(import_module(_PREFIX + place), new_name)
    if f"{module}.{name}" in MOVED:
        return import_module(f"{module}.{name}")
    if name == "__path__" and module in _PARENTS:
        # A package that became one file: Python looks for its old submodules only if it has a path.
        return []
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _add_old_names(module: ModuleType) -> None:
    """They are looked up only when asked for, so they cost nothing and make no import cycle."""
    own_lookup = vars(module).get("__getattr__")

    def lookup(name: str) -> Any:
        try:
            return attribute_of(module.__name__, name)
        except AttributeError:
            if own_lookup is None:
                raise
        return own_lookup(name)

    vars(module)["__getattr__"] = lookup


class _WithOldNames(SourceFileLoader):
    """Loads a module that still exists, but has lost names or submodules."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_old_names(module)


class _FromNewPlaces(Loader):
    """Loads a module that is gone."""

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__
        places = [import_module(place) for place in MOVED[old]]
        moved_whole = len(places) == 1 and old not in NAMES and old not in _PARENTS
        if moved_whole:
            sys.modules[old] = places[0]
            return
        for place in reversed(places):
            vars(module).update({name: value for name, value in vars(place).items() if not name.startswith("__")})
        vars(module).update({name: attribute_of(old, name) for name in NAMES.get(old, ())})
        _add_old_names(module)


class OldPaths(MetaPathFinder):
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name in MOVED:
            return ModuleSpec(name, _FromNewPlaces())
        if name not in NAMES and name not in _PARENTS:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _WithOldNames(name, spec.loader.path)
        return spec


sys.meta_path.insert(0, OldPaths())
for _already_loaded in sys.modules.keys() & {*NAMES, *_PARENTS}:
    _add_old_names(sys.modules[_already_loaded])
