"""Widgets with a script of their own, from the folder `scripts`. The scripts need no build step and no network."""

from pathlib import Path
from typing import Any

import anywidget


def script(name: str) -> str:
    return (Path(__file__).parent / "scripts" / name).read_text(encoding="utf-8")


class _Unseen(anywidget.AnyWidget):
    """Shows nothing, and acts on the frame that it stands in. Its one pixel tells the script when it is on a page."""

    def __init__(self, **traits: Any) -> None:
        super().__init__(layout={"height": "1px", "margin": "0"}, **traits)


class Names(_Unseen):
    _esm = script("names.js")


class Lectern(_Unseen):
    _esm = script("lectern.js")
