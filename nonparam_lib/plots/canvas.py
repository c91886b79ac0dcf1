"""The one plot style, and figures as pictures with alt text."""

import base64
import html
import io
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

from . import lettering

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, PINK, SKY, AMBER = COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#e69f00",
)
GREY, INK = "#b4b4b4", "#222222"
MARKERS = "os^Dvp"
DASHES = ("-", "--", "-.", ":")
# The line at an observed or a true value.
DASHED: dict[str, Any] = {"color": INK, "linestyle": "--", "linewidth": 1.2}

# The paper is white in every theme, so that one picture suits all of them.
STYLE: dict[Any, Any] = {
    "font.size": 11,
    "text.hinting": "no_hinting",
    "axes.titlesize": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 7),
    "legend.frameon": False,
    "legend.fontsize": 10,
    "lines.linewidth": 2,
    "figure.facecolor": "white",
    "axes.facecolor": "white",
    # Labels hold users' text, in which a dollar sign is only a dollar sign.
    "text.parse_math": False,
}

# Draws on one pair of axes, and says in words what it drew.
Panel = Callable[[Any], str]


@dataclass(frozen=True, repr=False)
class Picture:
    """A finished picture. It shows itself in a notebook, and `save(path)` writes it as a PNG file.

    Parameters
    ----------
    png : bytes
        The image.
    alt : str
        What it shows, in words.
    key : str
        The words for which no font was found, by the numbers that stand for them in the picture.

    Examples
    --------
    >>> from nonparam_lib import plots
    >>> plots.signed_bars([3, -1]).png[1:4]
    b'PNG'
    """

    png: bytes
    alt: str
    key: str = ""

    def to_html(self, attributes: str = "") -> str:
        source = "data:image/png;base64," + base64.b64encode(self.png).decode()
        image = f'<img alt="{html.escape(self.alt)}" {attributes} style="max-width:100%;height:auto" src="{source}">'
        return image + (f"<div>{html.escape(self.key)}</div>" if self.key else "")

    def save(self, path: str | Path) -> None:
        Path(path).write_bytes(self.png)

    def __repr__(self) -> str:
        return f"<Picture: {self.alt}>"

    def _repr_html_(self) -> str:
        return self.to_html()


@contextmanager
def _styled() -> Iterator[lettering.Lettering]:
    """Our style on Matplotlib's defaults. The user's own font is kept only for letters that ours lacks."""
    letters = lettering.Lettering([*matplotlib.rcParams["font.family"], *matplotlib.rcParams["font.sans-serif"][:1]])
    token = lettering.CURRENT.set(letters)
    try:
        with matplotlib.rc_context(), warnings.catch_warnings():
            matplotlib.rcdefaults()
            matplotlib.rcParams.update(STYLE)
            warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
            yield letters
    finally:
        lettering.CURRENT.reset(token)


class Canvas:
    """One figure that can be drawn again and again. It is unknown to pyplot, so nothing keeps it alive."""

    def __init__(self, panels: int, size: tuple[float, float], widths: Sequence[float] | None = None) -> None:
        with _styled():
            self.figure = Figure(size, dpi=100, layout="constrained")
            self._agg = FigureCanvasAgg(self.figure)
            self.axes = self.figure.subplots(1, panels, squeeze=False, width_ratios=widths)[0]
        self._room = [-1] * panels

    def draw(self, panels: Sequence[Panel]) -> Picture:
        with _styled() as letters:
            for axes in self.axes:
                _wipe(axes)
            alt = " ".join(panel(axes) for panel, axes in zip(panels, self.axes, strict=True))
            if len(letters.fonts) > 1:
                for text in self.figure.findobj(Text):
                    text.set_fontfamily(letters.fonts)
            # Laying out takes as long as drawing, so it is redone only when the labels need more room.
            room = [_label_room(axes) for axes in self.axes]
            grew = any(new > old for new, old in zip(room, self._room, strict=True))
            self.figure.set_layout_engine("constrained" if grew else "none")
            self._room = room if grew else self._room
            self._agg.draw()
        pixels = Image.frombuffer("RGBA", self._agg.get_width_height(), self._agg.buffer_rgba())
        file = io.BytesIO()
        pixels.convert("RGB").save(file, "png", compress_level=2)
        return Picture(file.getvalue(), f"{alt} {letters.key}".strip(), letters.key)


def _wipe(axes: Any) -> None:
    """Remove what was drawn but keep the ticks, which are what makes Axes.clear slow."""
    for artist in [*axes.lines, *axes.collections, *axes.patches, *axes.texts, *axes.images]:
        artist.remove()
    axes.containers.clear()
    axes.legend_ = None
    axes.ignore_existing_data_limits = True
    axes.set_autoscale_on(True)


def _label_room(axes: Any) -> int:
    labels = axes.yaxis.get_major_formatter().format_ticks(axes.yaxis.get_majorticklocs())
    return max(map(len, labels), default=0)


def picture(*panels: Panel, size: tuple[float, float] | None = None) -> Picture:
    return Canvas(len(panels), size or ((6.6, 3.0) if len(panels) == 1 else (8.0, 3.2))).draw(panels)
