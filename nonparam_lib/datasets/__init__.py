"""The bundled data, each set with its credit."""

import tomllib
from functools import cache
from importlib.resources import files

import numpy as np

from ..core.options import check_choice
from ..core.samples import Array
from ..core.steps import Displayed, Table
from ..reading import parse_table

__all__ = ["Dataset", "catalogue", "csv_text", "load"]


class Dataset(Displayed, dict[str, Array]):
    """A bundled data set: a dictionary of NumPy arrays that shows itself as a table.

    Clock times are in hours.

    Parameters
    ----------
    name : str
        One of those that `catalogue` lists.

    Attributes
    ----------
    about, credit : str
        What the data are, and where they come from.

    Examples
    --------
    >>> from nonparam_lib import datasets
    >>> len(datasets.Dataset("membranes")["term"])
    10
    """

    def __init__(self, name: str) -> None:
        self._table = parse_table(csv_text(name), delimiter=",", decimal=".", header=1)
        self.about, self.credit = _credits()[name]["about"], _credits()[name]["credit"]
        super().__init__({column: np.array(values) for column, values in self._table.items()})

    def table(self) -> Table:
        preview = self._table.table(most_rows=20)
        columns = {**preview.columns, next(iter(preview.columns)): range(1, len(preview) + 1)}
        return Table(columns, f"{self.about} {self.credit}", preview.formats, preview.most_rows)


@cache
def _credits() -> dict[str, dict[str, str]]:
    return tomllib.loads((files(__name__) / "credits.toml").read_text(encoding="utf-8"))


def csv_text(name: str) -> str:
    """Give a data set as the text of its CSV file.

    Parameters
    ----------
    name : str
        One of those that `catalogue` lists.

    Returns
    -------
    str

    Examples
    --------
    >>> from nonparam_lib import datasets
    >>> datasets.csv_text("membranes").splitlines()[0]
    'early,term'
    """
    check_choice("name", name, list(_credits()))
    return (files(__name__) / f"{name}.csv").read_text(encoding="utf-8")


def load(name: str) -> Dataset:
    """Load a fresh copy of one data set.

    Parameters
    ----------
    name : str
        One of those that `catalogue` lists.

    Returns
    -------
    Dataset
        Each column's values under its name.

    Examples
    --------
    >>> from nonparam_lib import datasets
    >>> list(datasets.load("membranes"))
    ['early', 'term']
    """
    return Dataset(name)


def catalogue() -> Table:
    """List the data sets.

    Returns
    -------
    Table
        Each one's "name", "what" it holds, and its "credit".

    Examples
    --------
    >>> from nonparam_lib import datasets
    >>> "sleep" in datasets.catalogue()["name"]
    True
    """
    rows = [(name, entry["about"], entry["credit"]) for name, entry in _credits().items()]
    return Table.from_rows(("name", "what", "credit"), rows)
