"""The rows to keep, as a user states them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ..core.errors import InputError
from ..core.messages import Remedy
from ..reading import DataTable
from .request import written_call

Where = Mapping[str, Any] | Sequence[str] | str


def rows_where(table: DataTable, where: Where) -> tuple[DataTable, list[str]]:
    """The table with those rows alone, and the lines of code that choose them.

    A row is kept if, in every column that is named, it has one of the values after = and none of those after !=.
    """
    conditions: dict[tuple[str, bool], list[Any]] = {}
    if isinstance(where, Mapping):
        conditions = {(table.name_of(name), False): _listed(given) for name, given in where.items()}
    else:
        for column, excludes, value in (_condition(table, text) for text in _listed(where)):
            conditions.setdefault((column, excludes), []).append(value)
    code = []
    for (name, excludes), values in conditions.items():
        table = table.where(name, *values, exclude=excludes)
        code.append("table = table." + written_call("where", name, *values, exclude=excludes))
    return table, code


def as_conditions(where: Where) -> list[str]:
    """As they are typed, such as "time=post"."""
    if not isinstance(where, Mapping):
        return _listed(where)
    return [f"{column}={value}" for column, given in where.items() for value in _listed(given)]


def _listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, list | tuple | set | range) else [given]


def _condition(table: DataTable, text: str) -> tuple[str, bool, str]:
    """From "time=post" or "time!=pre". The column's name may itself hold an equals sign, and so may the value."""
    signs = list(re.finditer("!=|==?", text := str(text)))
    after_a_name = [sign for sign in signs if text[: sign.start()].strip() in table.layout.columns]
    if not after_a_name and not re.match("[^=<>]*[^=<> ] *=", text):
        cure = " must be a column, = or !=, and a value, such as time=post. Give it once for each value."
        raise InputError(Remedy(where=text) + cure)
    sign = (after_a_name or signs)[0]
    return table.name_of(text[: sign.start()].strip()), sign[0] == "!=", text[sign.end() :].strip()
