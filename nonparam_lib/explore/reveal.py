"""Any answer, one step at a time and in large type, for a lecture."""

from collections.abc import Iterator, Sequence

import ipywidgets as widgets

from ..core.errors import InputError
from ..core.result import Working
from ..core.steps import Step, Table
from ..display.html import blocks_html, with_mathml
from ..display.outline import Block, ending, step_blocks, stretches
from .explorer import Live, button, frame, row
from .front_ends import Lectern

MOST_ROWS = 11


def _step_pages(step: Step, prefix: str) -> Iterator[list[Block]]:
    """A long table goes on over several pages, each with its header. The arithmetic waits for the last."""
    blocks = list(step_blocks(step, prefix))
    if step.table is None or len(rows := step.table.cells()) <= MOST_ROWS:
        yield blocks
        return
    at = [block.kind for block in blocks].index("table")
    parts = stretches(rows, MOST_ROWS)
    for part in parts:
        is_last = part is parts[-1]
        table = Table.from_rows(step.table.columns, part, caption=step.table.legend if is_last else "Continues.")
        yield [*blocks[:at], Block("table", table), *(blocks[at + 1 :] if is_last else [])]


def _page_html(blocks: Sequence[Block]) -> str:
    """A screen is wide, so a table stands beside the words."""
    words = blocks_html([block for block in blocks if block.kind != "table"], with_mathml)
    tables = [block for block in blocks if block.kind == "table"]
    return (
        '<div style="font-size:var(--type,22px);display:flex;flex-wrap:wrap;align-items:flex-start">'
        f'<div style="flex:1 1 15em;min-width:0">{words}</div>{blocks_html(tables) if tables else ""}</div>'
    )


class Reveal(Live):
    """The question first, then each step, and the answer only at the end."""

    def __init__(self, answer: Working) -> None:
        opening = [Block("title", answer.title), *(Block("text", line) for line in answer.preamble)]
        steps = [page for i, step in enumerate(answer.steps, 1) for page in _step_pages(step, f"{i}. ")]
        self._pages = [opening, *steps, [Block("summary", answer.summary), *ending(answer)]]
        self.position = 0
        self.back = button("Back", lambda: self.go(self.position - 1), icon="arrow-left")
        self.next = button("Next", lambda: self.go(self.position + 1), icon="arrow-right")
        self._counter = widgets.Label()
        self.page = widgets.HTML(layout={"height": "510px", "overflow": "auto"})
        for name in ("back", "next", "page"):
            getattr(self, name).add_class(f"nonparam-{name}")
        self.widget = frame(row([self.back, self.next, self._counter]), self.page, Lectern())
        self.go(0)

    def go(self, position: int) -> None:
        self.position = min(max(position, 0), len(self._pages) - 1)
        self.back.disabled, self.next.disabled = self.position == 0, self.position == len(self._pages) - 1
        self._counter.value = f"{self.position + 1} of {len(self._pages)}"
        self.page.value = _page_html(self._pages[self.position])

    def still(self) -> str:
        return blocks_html(self._pages[self.position])


def reveal(answer: Working) -> Reveal:
    """Show any answer a step at a time, in large type, with the result last.

    Parameters
    ----------
    answer : Result, Estimate or Comparisons
        What a method returned.

    Returns
    -------
    Reveal
        Next and Back, the arrows, and Page Up and Down turn its pages.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> slides = npl.explore.reveal(npl.sign_test([1, 2, 3, -4, 5]))
    >>> slides.go(1)
    >>> "Take the differences" in slides.still()
    True
    """
    if not isinstance(answer, Working):
        raise InputError("answer must be what a test returns, such as reveal(npl.sign_test([1, 2, -3])).")
    return Reveal(answer)
