"""What differs between front ends: the widgets that need anywidget's scripts, and how Colab is told to draw them.

The scripts, in the folder `scripts`, need no build step and no network.
"""

import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets
from IPython.display import display

_NO_ANYWIDGET = (
    "Dragging dots and some keys need anywidget: run <code>pip install anywidget</code> in the environment of "
    "the Jupyter server, or ask its administrator to, and reload this page."
)
# Only anywidget's front end can undo these rules, so they hold exactly where it is missing. The delay gives it time.
_CSS_WITHOUT_ANYWIDGET = """
@keyframes nonparam-wait {from, to {visibility:hidden;position:absolute}}
.nonparam-no-anywidget {animation:nonparam-wait 2s;font-style:italic}
.nonparam-live .jupyter-widgets-error-widget {display:none}
"""
_CSS_WITH_ANYWIDGET = """
body .nonparam-live .nonparam-no-anywidget {display:none}
body .nonparam-live .jupyter-widgets-error-widget {display:flex}
"""


def script(name: str) -> str:
    return (Path(__file__).parent / "scripts" / name).read_text(encoding="utf-8")


class _Unseen(anywidget.AnyWidget):
    """Shows nothing, and acts on the frame that it stands in. Its one pixel tells the script when it is on a page."""

    def __init__(self, **traits: Any) -> None:
        super().__init__(layout={"height": "1px", "margin": "0"}, **traits)


class Names(_Unseen):
    _esm = script("names.js")
    _css = _CSS_WITH_ANYWIDGET


class Lectern(_Unseen):
    _esm = script("lectern.js")


class UploadWatch(anywidget.AnyWidget):
    """Hides the frame's results from the moment that a file is picked until `readings` changes.

    A file that is lost on the way sends the kernel nothing, so only the browser can know of it.
    """

    _esm = script("upload_watch.js")
    _css = ".nonparam-awaiting-upload .nonparam-result {display:none}"
    upload_id = traitlets.Unicode().tag(sync=True)
    message = traitlets.Unicode().tag(sync=True)
    readings = traitlets.Int().tag(sync=True)


def on_colab() -> bool:
    return "google.colab.output" in sys.modules


def scripts_for(frame: Any) -> list[Any]:
    """The widgets that give a frame's controls accessible names, or else say that anywidget is missing.

    On Colab, anywidget needs the custom widget manager, which loses accordions and uploads (googlecolab/colabtools,
    report 3571). A frame with either goes without.
    """
    if on_colab() and _holds(frame, (widgets.Accordion, widgets.FileUpload)):
        return []
    advice = widgets.HTML(f"<style>{_CSS_WITHOUT_ANYWIDGET}</style>{_NO_ANYWIDGET}")
    advice.add_class("nonparam-no-anywidget")
    return [advice, Names()]


def display_on_colab(frame: Any, bundle: Mapping[str, Any]) -> None:
    """Colab names its custom widget manager in each display_data message that is sent while that manager is on."""
    output = sys.modules["google.colab.output"]
    switch = {True: output.enable_custom_widget_manager, False: output.disable_custom_widget_manager}
    # There is no public way to ask. anywidget reads the same attribute.
    was_on = bool(output._widgets._installed_url)
    switch[_holds(frame, anywidget.AnyWidget)]()
    try:
        display(bundle, raw=True)
    finally:
        switch[was_on]()


def _holds(frame: Any, kinds: type | tuple[type, ...]) -> bool:
    return any(isinstance(widget, kinds) for widget in _descendants(frame))


def _descendants(widget: Any) -> Iterator[Any]:
    for child in getattr(widget, "children", ()):
        yield child
        yield from _descendants(child)
