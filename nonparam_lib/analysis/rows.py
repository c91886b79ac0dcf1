"""The rows to keep, as a user states them."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..core.errors import InputError
from ..core.messages import Remedy
from ..reading import DataTable

Where = Mapping[str, Any] | Sequence[str] | str


def rows_where(table: DataTable, where: Where) -> tuple[DataTable, list[str]]:
    """The table with those rows alone, and the lines of code that choose them.

    A row is kept if, in every column that is named, it has one of the values that are given.
    """
    if isinstance(where, Mapping):
        conditions = [(table.name_of(name), value) for name, given in where.items() for value in _listed(given)]
    else:
        conditions = [_condition(table, text) for text in _listed(where)]
    code = []
    for name in dict(conditions):
        values = [value for column, value in conditions if column == name]
        table = table.where(name, *values)
        code.append(f"table = table.where({', '.join(map(repr, [name, *values]))})")
    return table, code


def _listed(given: Any) -> list[Any]:
    if not isinstance(given, list | tuple | set | range):
        return [given]
    return list(given)


def _condition(table: DataTable, text: str) -> tuple[str, str]:
    """From "time=post". The column's name may itself hold an equals sign, and so may the value."""
    pieces = str(text).split("=")
    splits = [("=".join(pieces[:cut]).strip(), "=".join(pieces[cut:]).strip()) for cut in range(1, len(pieces))]
    if named := [split for split in splits if split[0] in table.layout.columns]:
        splits = named
    elif not splits or splits[0][0][-1:] in ("", "!", "<", ">"):
        cure = " must be a column, an equals sign and a value, such as time=post. Give it once for each value to keep."
        raise InputError(Remedy(where=text) + cure)
    name, value = splits[0]
    return table.name_of(name), value
