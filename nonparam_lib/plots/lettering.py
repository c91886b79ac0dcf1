"""Labels in scripts that Matplotlib's own font lacks, such as Chinese and Japanese, which it would draw as boxes."""

from collections.abc import Sequence
from contextvars import ContextVar
from functools import cache
from itertools import groupby

from matplotlib import font_manager

OWN_FONT = "DejaVu Sans"
# What Windows, macOS and Linux distributions bring.
FALLBACKS = (
    *("Microsoft YaHei", "Yu Gothic", "Meiryo", "MS Gothic", "Microsoft JhengHei", "Malgun Gothic"),
    *("PingFang SC", "Hiragino Sans", "Hiragino Sans GB", "Apple SD Gothic Neo", "Arial Unicode MS"),
    *("Noto Sans CJK JP", "Noto Sans CJK SC", "WenQuanYi Micro Hei", "IPAGothic", "Droid Sans Fallback"),
)


@cache
def _has(family: str, character: str) -> bool:
    faces = [font for font in font_manager.fontManager.ttflist if font.name == family]
    plain = min(faces, key=lambda font: (font.style != "normal", font.weight not in (400, "normal")), default=None)
    try:
        return plain is not None and font_manager.get_font(plain.fname).get_char_index(ord(character)) != 0
    except (OSError, RuntimeError):
        # Matplotlib's list of fonts outlives a font that is removed.
        return False


class Lettering:
    """What one picture's labels need: further fonts, and a number in place of each word that no font has."""

    def __init__(self, preferred: Sequence[str] = ()) -> None:
        self._candidates = (OWN_FONT, *preferred, *FALLBACKS)
        self.fonts = [OWN_FONT]
        self._numbers: dict[str, str] = {}

    def drawable(self, text: str) -> str:
        runs = (("".join(run), is_drawn) for is_drawn, run in groupby(text, self._find_font))
        return "".join(run if is_drawn else self._number(run) for run, is_drawn in runs)

    def _find_font(self, character: str) -> bool:
        family = next((family for family in self._candidates if _has(family, character)), None)
        if family and family not in self.fonts:
            self.fonts.append(family)
        return family is not None

    def _number(self, word: str) -> str:
        return self._numbers.setdefault(word, f"[{len(self._numbers) + 1}]")

    @property
    def key(self) -> str:
        return ", ".join(f"{number} {word}" for word, number in self._numbers.items())


# Set while a picture is being drawn.
CURRENT: ContextVar[Lettering | None] = ContextVar("lettering", default=None)


def drawable(text: str) -> str:
    lettering = CURRENT.get()
    return text if lettering is None or text.isascii() else lettering.drawable(text)
