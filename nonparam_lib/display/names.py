"""An answer with the samples' own names for x and y: in its hypotheses, its conclusion and its tables.

The formulas keep their symbols, and so do the sentences that explain them.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..core.messages import shortened
from ..core.result import Estimate, Hypotheses, Result, literal
from ..core.steps import Step

_WIDEST_IN_A_TABLE = 24
_SYMBOL = re.compile(r"(?<![^ ])[xy](?![^ ])")


def with_names(answer: Any, names: Sequence[str], in_tables: bool) -> Any:
    """`names` are for x and y. Pass `in_tables` only if the tables' x and y are those samples."""
    words = {"x": "x", "y": "y"} | dict(zip("xy", map(literal, names), strict=False))
    if isinstance(answer, Result):
        hypotheses = Hypotheses(*(_filled(text, words) for text in answer.hypotheses))
        answer = replace(answer, hypotheses=hypotheses)
    elif isinstance(answer, Estimate):
        answer = replace(answer, subject=_filled(answer.subject, words))
    brief = {symbol: shortened(name, _WIDEST_IN_A_TABLE) for symbol, name in zip("xy", names, strict=False)}
    if not in_tables or len(set(brief.values())) < 2:
        return answer
    return replace(answer, working=lambda: [_with_named_table(step, brief) for step in answer.steps])


def _filled(template: str, words: Mapping[str, str]) -> str:
    """It stays a template, whose doubled braces stand for single ones."""
    return re.sub(r"\{\{|\}\}|\{([xy])\}", lambda match: words[match[1]] if match[1] else match[0], template)


def _with_named_table(step: Step, names: Mapping[str, str]) -> Step:
    if (table := step.table) is None:
        return step
    headings = {old: _SYMBOL.sub(lambda match: names[match[0]], old) for old in table.columns}
    if len(set(headings.values())) < len(headings):
        return step
    columns = {headings[old]: _named_cells(cells, names) for old, cells in table.columns.items()}
    formats = {headings[old]: write for old, write in table.formats.items() if old in headings}
    return replace(step, table=replace(table, columns=columns, formats=formats))


def _named_cells(cells: Any, names: Mapping[str, str]) -> Any:
    says_which_sample = len(cells) and isinstance(cells[0], str) and cells[0] in names
    return _Renamed(cells, names) if says_which_sample else cells


@dataclass(frozen=True)
class _Renamed:
    """A column whose cells are renamed as they are read, since few of a long table's are ever shown."""

    cells: Any
    names: Mapping[str, str]

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, row: int) -> Any:
        return self.names.get(self.cells[row], self.cells[row])
