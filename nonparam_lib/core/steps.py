"""The parts of a piece of working: steps, their tables, and numbers written for a reader."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from numbers import Rational, Real
from typing import Any, ClassVar

from .console import spell_out_on_stdout

SMALLEST_P = 1e-300
TYPED_DIGITS = 13

# Now as well as in __str__, for sentences such as a conclusion, which are plain strings.
spell_out_on_stdout()


def half_up(value: Any) -> float:
    """Nudged so that 1/32 prints as 0.0313, as by hand, whatever its last bit is on this machine."""
    return float(value) * (1 + 1e-13) if abs(value) < 1e6 else float(value)


def number(value: Any) -> str:
    """A datum, rank or count: in full if it is a short decimal, else to six significant digits."""
    if (isinstance(value, Rational) or abs(value) < 1e16) and value == int(value):
        return str(int(value))
    value = float(value)
    short = f"{value:.{TYPED_DIGITS}g}"
    return short if float(short) == value else figure(value, 6)


def figure(value: Any, digits: int = 4) -> str:
    """A computed quantity: four decimals, or four significant digits if it is very small."""
    value = half_up(value)
    if value != 0 and not 1e-3 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    whole_digits = len(str(int(abs(value))))
    decimals = max(4, digits - whole_digits + (abs(value) < 1))
    return f"{value + 0.0:.{decimals}f}".rstrip("0").rstrip(".")


def four_places(value: float) -> str:
    return f"{half_up(value):z.4f}"


def probability(p: float) -> str:
    """Four decimals as in a printed table, with more where that would leave fewer than two digits."""
    if p < SMALLEST_P:
        return "0"
    p = half_up(p)
    return f"{p:.4f}" if p >= 1e-3 else f"{p:.6f}" if p >= 1e-4 else f"{p:.3g}"


def p_equals(p: float) -> str:
    return f"p < {SMALLEST_P:g}" if p < SMALLEST_P else f"p = {probability(p)}"


def percent(level: float) -> str:
    return f"{figure(100 * level)}%"


def data_frame(data: Any) -> Any:
    # pandas takes longer to load than the whole library.
    import pandas as pd

    return pd.DataFrame(data)


def bracket(text: str) -> str:
    """A number ready to stand after an operator or under a power."""
    return f"({text})" if text.startswith("-") or "e" in text else text


def added(terms: Any, write: Callable[[Any], str] = number, most: int = 12) -> str:
    """A sum written out, cut in the middle when it is long."""
    if len(terms) > most:
        return rf"{added(terms[:3], write)} + \cdots + {added(terms[-2:], write)}"
    return " + ".join(map(write, terms)) or "0"


class Displayed:
    """Shows itself in a notebook and under print."""

    # Takes the item and the name of a form. The package puts the display layer here, so the core need not know it.
    writer: ClassVar[Callable[[Any, str], Any]]

    def _written(self, form: str) -> Any:
        return Displayed.writer(self, form)

    def __str__(self) -> str:
        spell_out_on_stdout()
        return self._written("text")

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        return {"text/html": self.to_html(), "text/plain": str(self)}

    def to_html(self) -> str:
        """Write the notebook form. Its formulas are MathML, so they need no script."""
        return self._written("html")

    def to_markdown(self) -> str:
        """Write it as Markdown, with any formulas in LaTeX."""
        return self._written("markdown")

    def to_latex(self) -> str:
        """Write a fragment for a LaTeX document that loads amsmath and amssymb."""
        return self._written("latex")


@dataclass(frozen=True, eq=False, repr=False)
class Table(Displayed):
    """Named columns of equal length. ``table["rank"]`` is a whole column.

    Parameters
    ----------
    columns : mapping
        Each heading, with the values below it.
    caption : str, optional
        Shown with the table.
    formats : mapping, optional
        For a heading, the function that writes its numbers.
    most_rows : int or None, default 30
        A longer table is shown without its middle. None shows every row.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> table = npl.Table({"value": [7, 9, 9], "rank": [1, 2.5, 2.5]})
    >>> table["rank"]
    [1, 2.5, 2.5]
    >>> table.cells()
    [['7', '1'], ['9', '2.5'], ['9', '2.5']]
    """

    columns: Mapping[str, Any]
    caption: str = ""
    formats: Mapping[str, Callable[[Any], str]] = field(default_factory=dict)
    most_rows: int | None = 30

    @classmethod
    def from_rows(cls, headers: Collection[str], rows: Any, **options: Any) -> "Table":
        """Make a table from its headings and a list of rows. `options` are those of `Table`."""
        rows = list(rows)
        return cls({header: [row[i] for row in rows] for i, header in enumerate(headers)}, **options)

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __getitem__(self, header: str) -> Any:
        return self.columns[header]

    def __repr__(self) -> str:
        return f"<Table of {len(self)} rows: {', '.join(self.columns)}>"

    @property
    def hidden_rows(self) -> int:
        return len(self) - 2 * (self.most_rows // 3) if self.most_rows and len(self) > self.most_rows else 0

    def cells(self) -> list[list[str]]:
        """Give the rows as text. In a long table, one row of dots stands for the middle."""
        if not self.hidden_rows:
            return [self._row(i) for i in range(len(self))]
        kept = (len(self) - self.hidden_rows) // 2
        head, tail = range(kept), range(len(self) - kept, len(self))
        return [*map(self._row, head), ["⋮"] * len(self.columns), *map(self._row, tail)]

    def to_frame(self) -> Any:
        """Give every row, unrounded, as a pandas DataFrame."""
        return data_frame({header: list(column) for header, column in self.columns.items()})

    @property
    def legend(self) -> str:
        cut = f"({self.hidden_rows:,} of {len(self):,} rows are not shown.)" if self.hidden_rows else ""
        return f"{self.caption} {cut}".strip()

    def _row(self, i: int) -> list[str]:
        return [self._cell(column[i], self.formats.get(name, number)) for name, column in self.columns.items()]

    @staticmethod
    def _cell(value: Any, write: Callable[[Any], str]) -> str:
        if isinstance(value, Real):
            return write(value) if value == value else ""
        return "" if value is None else str(value)


@dataclass(frozen=True, eq=False)
class Step(Displayed):
    """One step of working. It shows itself in a notebook, and under ``print``.

    Parameters
    ----------
    title : str
        What is done.
    why : str
        The reason, in words.
    formula, worked : str, optional
        The formula, and the same with the numbers put in. They are LaTeX, one
        equation to a line, and must never hold a user's text.
    table : Table, optional
        The values that the step works out.
    arrangement : str, optional
        A row of symbols, for fixed-width type.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> step = npl.Step("Add the ranks", "W is their sum.", "W = R_1 + R_2", "W = 1 + 3 = 4")
    >>> step.equations
    ['W = R_1 + R_2', 'W = 1 + 3 = 4']
    """

    title: str
    why: str
    formula: str = ""
    worked: str = ""
    table: Table | None = None
    arrangement: str = ""

    @property
    def equations(self) -> list[str]:
        return [*self.formula.splitlines(), *self.worked.splitlines()]
