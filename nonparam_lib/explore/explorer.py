"""The frame of every explorer: controls on top, and below them a view that is redrawn in place."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import ipywidgets as widgets

from ..core.errors import InputError
from ..core.result import Result
from ..core.steps import Table, figure
from ..display.html import PAGE_CSS, escape, paragraph, table_html
from ..display.stills import STILL_CAPTION, WIDGET_VIEW
from ..plots.canvas import Canvas, Panel, Picture
from .controls import Mute
from .drag import Dots, Marks
from .front_ends import display_on_colab, on_colab, scripts_for

_BESIDE = "display:inline-block;vertical-align:top;max-width:100%"
# Colab's dark theme, html[theme=dark], leaves Jupyter's colours at their light values.
STYLE = f"""<style>{PAGE_CSS}
html[theme=dark] .nonparam-live {{--jp-content-font-color1:var(--colab-primary-text-color,#d5d5d5);
  --jp-layout-color0:var(--colab-primary-surface-color,#383838)}}
.nonparam-live .widget-html-content {{line-height:1.35;font-size:14px;color:var(--jp-content-font-color1)}}
.nonparam-live .nonparam-view {{display:flex;align-items:flex-start}}
.nonparam-live .widget-dropdown > select {{appearance:auto;background-image:none}}
.nonparam-live .widget-readout {{min-width:48px;max-width:60px}}
.nonparam-live .nonparam-table th, .nonparam-live .nonparam-table td {{padding:0.25em 0.45em}}
.nonparam-live .nonparam-view .nonparam-table {{overflow:visible !important}}
.nonparam-live .nonparam-view thead th {{position:sticky;top:0;background:var(--jp-layout-color0,Canvas)}}
.nonparam-live .nonparam-view .nonparam-again {{display:none}}
</style>"""


@dataclass(frozen=True)
class View:
    """What one setting of an explorer's controls shows.

    Parameters
    ----------
    headline : str
        The main result, in large type.
    facts : mapping, optional
        Names and values, listed under the headline.
    panels : sequence of callables, optional
        Each draws on one Matplotlib axes. Every view of an explorer has the same number.
    table : Table, optional
        Shown beside the panels.
    notes : sequence of str, optional
        Paragraphs at the foot.
    html : str, optional
        Shown above the table. It alone is not escaped.
    marks : drag.Marks, optional
        Labels and a guide line for the draggable dots.

    Examples
    --------
    >>> from nonparam_lib.explore import View
    >>> View("S = 13", {"n": 15}).facts
    {'n': 15}
    """

    headline: str
    facts: Mapping[str, float | str] = field(default_factory=dict)
    panels: Sequence[Panel] = ()
    table: Table | None = None
    notes: Sequence[str] = ()
    html: str = ""
    marks: Marks = field(default_factory=Marks)


def facts(result: Result, *names: str) -> dict[str, float | str]:
    return {name: result.quantities[name] for name in names}


class Live:
    """A widget that also carries a still of itself, which is what shows where no kernel is running."""

    widget: Any

    def still(self) -> str:
        raise NotImplementedError

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        view = {"version_major": 2, "version_minor": 0, "model_id": self.widget.model_id}
        return {WIDGET_VIEW: view, "text/html": STILL_CAPTION + self.still(), "text/plain": f"<{type(self).__name__}>"}

    def _ipython_display_(self) -> None:
        if not on_colab():
            # This is how IPython is told to use _repr_mimebundle_.
            raise NotImplementedError
        display_on_colab(self.widget, self._repr_mimebundle_())


def frame(*children: Any) -> Any:
    box = widgets.VBox(children)
    box.children = [*children, *scripts_for(box), widgets.HTML(STYLE, layout={"display": "none"})]
    box.add_class("nonparam-live")
    return box


def row(children: Iterable[Any]) -> Any:
    return widgets.HBox(list(children), layout={"flex_flow": "row wrap", "overflow": "visible"})


def button(label: str, action: Callable[[], Any], **options: Any) -> Any:
    made = widgets.Button(description=label, layout={"width": "auto"}, **options)
    made.on_click(lambda _: action())
    return made


def problem(text: str) -> str:
    return f'<div role="alert" class="nonparam-problem">{paragraph("note", text)}</div>' if text else ""


class Explorer(Live):
    """Controls, and a view that follows them. As the last line of a cell, it is displayed.

    Parameters
    ----------
    controls : mapping of str to widget
        Each value is passed to `show` under its key.
    show : callable
        Returns a View. If it raises InputError, the last good view stays, under the error's sentence.
    actions : mapping of str to callable, optional
        Buttons, by label. Each returns new values for some controls.
    size : (float, float), optional
        The picture's width and height, in inches.
    widths : sequence of float, optional
        The relative widths of the panels.
    dots : drag.Dots, optional
        Dots that can be dragged, and that write in the data boxes.

    Attributes
    ----------
    view : View
        What is on show.
    message : str
        What is wrong with the controls' values, if anything.

    Examples
    --------
    >>> from nonparam_lib.explore import Explorer, View
    >>> from nonparam_lib.explore.controls import slider
    >>> explorer = Explorer({"n": slider("n", 3, 1, 10)}, lambda n: View(f"{2**n} patterns of signs"))
    >>> explorer.set(n=5)
    >>> explorer.view.headline
    '32 patterns of signs'
    """

    def __init__(
        self,
        controls: Mapping[str, Any],
        show: Callable[..., View],
        *,
        actions: Mapping[str, Callable[[], Mapping[str, Any]]] | None = None,
        size: tuple[float, float] = (6.0, 2.9),
        widths: Sequence[float] | None = None,
        dots: Dots | None = None,
    ) -> None:
        self.controls, self.dots, self._show, self._mute = controls, dots, show, Mute()
        self._first = self._shown = self.values
        self.view, self.message = show(**self._first), ""
        self._canvas = Canvas(len(self.view.panels), size, widths) if self.view.panels else None
        self.picture: Picture | None = None
        self._width = round(100 * size[0])
        self._height = round(100 * size[1]) if self._canvas else 400
        # One widget holds the whole view, so a move is one message and its parts never show different states.
        self._page, self._message = widgets.HTML(), widgets.HTML()
        self._draw()
        buttons = [button(label, self._doing(action)) for label, action in (actions or {}).items()]
        top = row([*controls.values(), *buttons, button("Reset", self.reset, icon="undo")])
        if dots:
            dots.attach(controls, self.set)
            dots.show(self.view.marks)
        self.widget = frame(top, *self._body())
        for control in controls.values():
            control.observe(self._update, "value")

    def _body(self) -> list[Any]:
        """With dots the message goes under them: above, it would push them from under the pointer."""
        if not self.dots:
            return [self._message, self._page]
        if self.dots.kind == "line":
            return [self.dots.widget, self._message, self._page]
        beside = widgets.VBox([self._message, self._page], layout={"flex": "1 1 460px", "margin": "0 0 0 8px"})
        return [row([self.dots.widget, beside])]

    @property
    def values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def set(self, **values: Any) -> None:
        """Move several controls, and redraw once."""
        with self._mute:
            for name, value in values.items():
                self.controls[name].value = value
        self._update()

    def reset(self) -> None:
        self.set(**self._first)

    def _doing(self, action: Callable[[], Mapping[str, Any]]) -> Callable[[], None]:
        return lambda: self.set(**action())

    def _update(self, change: Any = None) -> None:
        # One move may set off several controls.
        if self._mute or (change and self.values == self._shown):
            return
        self._shown = self.values
        try:
            self.view, self.message = self._show(**self.values), ""
        except InputError as error:
            self.message = f"{error} The view below is the last one that worked."
        else:
            self._draw()
        self._message.value = problem(self.message)
        if self.dots:
            self.dots.show(Marks() if self.message else self.view.marks)

    def _draw(self) -> None:
        view, image = self.view, ""
        if self._canvas:
            self.picture = self._canvas.draw(view.panels)
            size = f'width="{self._width}" height="{self._height}" decoding="sync"'
            image = f'<div style="{_BESIDE}">{self.picture.to_html(size)}</div>'
        listed = " ".join(
            f'<span style="margin-right:1.2em;white-space:nowrap">{escape(name)} = '
            f"{escape(value if isinstance(value, str) else figure(value))}</span>"
            for name, value in view.facts.items()
        )
        table = view.html + ("" if view.table is None else table_html(view.table, "0.5em"))
        # Focus lets the keyboard scroll it.
        scrolls = ' tabindex="0" role="group" aria-label="Details"' if table else ""
        self._page.value = (
            f'<div class="nonparam-headline" style="font-size:1.3em;font-weight:bold">{escape(view.headline)}</div>'
            f'<div>{listed}</div><div class="nonparam-view">{image}'
            f'<div{scrolls} style="{_BESIDE};max-height:{self._height}px;overflow:auto">{table}</div></div>'
            + "".join(paragraph("text", note) for note in view.notes)
        )

    def still(self) -> str:
        if not self.dots:
            return str(self._page.value)
        caption = paragraph("text", "When the cell is run, these dots can be dragged, and show their numbers.")
        return self.dots.still().to_html() + caption + str(self._page.value)
