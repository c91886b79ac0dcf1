"""HTML: an answer for a notebook, highlighted source, and a report as one page that needs no network.

Styles are inline and take their colours from the page, so they suit untrusted and dark notebooks.
"""

import html
import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from ..core.result import Working
from ..core.steps import Table
from .formulas import mathml, pieces
from .outline import SUBSCRIPTED, Block, outline, stretches

if TYPE_CHECKING:
    from ..plots.canvas import Picture

RULE = "1px solid rgba(128,128,128,0.5)"
MATH_FONTS = "'Latin Modern Math','Cambria Math','STIX Two Math','DejaVu Math TeX Gyre','Noto Sans Math',math"
MATHML_CLASS = "nonparam-mathml"
# In an untrusted notebook Jupyter removes MathML's tags but keeps their text, in which 3/64 reads as 364. So the
# MathML starts hidden and the LaTeX after it shown, for MathJax, and they swap only where the tags have survived.
_PREFER_MATHML = (
    f"<style>.{MATHML_CLASS}:has(math) {{display:inline !important}} "
    f".{MATHML_CLASS}:has(math) + span {{display:none}}</style>"
)
_CALLOUT = "margin:0.6em 0;padding:0.4em 0.8em;background-color:rgba(128,128,128,0.12);border-left:4px solid "
STYLES = {
    "title": "margin:0.3em 0 0;font-size:1.25em;font-weight:bold",
    "summary": "margin:0.2em 0 0.5em;font-size:1.1em",
    "heading": "margin:1em 0 0.2em;font-weight:bold",
    "text": "margin:0.15em 0",
    "note": _CALLOUT + "#e69f00",
    "conclusion": _CALLOUT + "#0072b2",
    "symbols": "margin:0.5em 0 0.5em 1.5em;font-family:monospace;font-size:1.15em",
}
PAGE_CSS = f"""
math {{font-family:{MATH_FONTS}}}
.nonparam-table table {{border-collapse:collapse}}
.nonparam-table th, .nonparam-table td {{padding:0.25em 0.6em;text-align:right}}
.nonparam-table th {{border-bottom:{RULE}}}
.nonparam-table tbody tr:nth-child(even) {{background:rgba(128,128,128,0.12)}}
"""
# Source brings its own paper, so that one set of colours reads well in every theme.
_SOURCE_STYLE = (
    "margin:0;padding:0.7em 1em;overflow:auto;white-space:pre-wrap;line-height:1.35;"
    "color:#111;background-color:#f8f8f8;border-left:4px solid #0072b2"
)
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{font-family:system-ui,sans-serif;max-width:52em;margin:2em auto;padding:0 1em;color:#111;background:#fff}}
h1 {{font-size:1.6em}}
pre {{white-space:pre-wrap;background:#f2f2f2;padding:0.7em}}
{shared}
</style>
</head>
<body>
{body}
</body>
</html>
"""


def escape(text: str) -> str:
    """Text that stays text. MathJax does not match a delimiter that stands in an element of its own."""
    safe = re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(text))
    return SUBSCRIPTED.sub(r"\1<sub>\2</sub>", safe)


def with_mathjax(latex: str) -> str:
    return rf"\(\displaystyle {html.escape(latex)}\)"


def with_mathml(latex: str) -> str:
    return mathml(latex).replace("<math ", f'<math displaystyle="true" style="font-family:{MATH_FONTS}" ', 1)


def with_both(latex: str) -> str:
    """A formula for any front end: MathML, with LaTeX in reserve. blocks_html adds the style that chooses one."""
    try:
        drawn = with_mathml(latex)
    except Exception:
        # A user's own Step may hold LaTeX that only MathJax knows, and the converter's errors share no base class.
        return with_mathjax(latex)
    return f'<span class="{MATHML_CLASS}" hidden style="display:none">{drawn}</span><span>{with_mathjax(latex)}</span>'


def as_html(item: Any) -> str:
    return blocks_html(outline(item))


def blocks_html(blocks: Iterable[Block], math: Callable[[str], str] = with_both) -> str:
    parts = "\n".join(filter(None, (_write(block, math) for block in blocks)))
    style = _PREFER_MATHML if f'class="{MATHML_CLASS}"' in parts else ""
    return f'<div style="max-width:56em;line-height:1.45">{style}\n{parts}\n</div>'


def paragraph(kind: str, text: str) -> str:
    return f'<div style="{STYLES[kind]}">{escape(text)}</div>'


def _write(block: Block, math: Callable[[str], str]) -> str:
    kind, content = block
    if kind == "table":
        return table_html(content)
    if kind == "picture":
        picture = content.plot()
        return f'<div style="margin-top:0.8em">{picture.to_html()}</div>' if picture else ""
    if kind == "math":
        style = "display:inline-block;margin:0.3em 1em 0.3em 0"
        spans = " ".join(f'<span style="{style}">{math(piece)}</span>' for piece in pieces(content))
        return f'<div style="margin-left:1.5em;overflow:auto">{spans}</div>'
    return paragraph(kind, content)


def table_html(table: Table, indent: str = "1.5em") -> str:
    """JupyterLab styles a table itself, and widgets and reports use PAGE_CSS. cellpadding is for a bare page."""
    cells = table.cells()
    is_prose = [any(len(row[i]) > 24 for row in cells) for i in range(len(table.columns))]

    def row(tag: str, texts: Iterable[str], attributes: str = "") -> str:
        starts = [f'<{tag} style="text-align:left">' if prose else f"<{tag}>" for prose in is_prose]
        written = (f"{start}{_cell(text)}</{tag}>" for start, text in zip(starts, texts, strict=True))
        return f"<tr{attributes}>{''.join(written)}</tr>"

    again = "\n" + row("th", table.columns, ' class="nonparam-again"') + "\n"
    body = again.join("\n".join(row("td", texts) for texts in stretch) for stretch in stretches(cells))
    legend = f'<div style="font-size:0.9em">{escape(table.legend)}</div>' if table.legend else ""
    return (
        f'<div class="nonparam-table" style="margin:0.4em 0 0.4em {indent};overflow:auto">{legend}'
        f'<table cellpadding="4" style="margin:0;font-size:1em;line-height:1.1;text-align:right">\n'
        f"<thead>{row('th', table.columns)}</thead>\n<tbody>\n{body}\n</tbody></table></div>"
    )


def _cell(text: str) -> str:
    return "−" + text[1:] if re.fullmatch(r"-[\d.]+(e[+-]\d+)?", text) else escape(text)


def as_source(text: str) -> str:
    from pygments import highlight
    from pygments.formatters import HtmlFormatter
    from pygments.lexers import PythonLexer

    spans = highlight(str(text), PythonLexer(), HtmlFormatter(nowrap=True, noclasses=True, style="xcode"))
    return f'<pre style="{_SOURCE_STYLE}">{spans.rstrip()}</pre>'


def report_page(
    answer: Working,
    sentence: str,
    about: Iterable[str] = (),
    picture: "Picture | None" = None,
    code: str = "",
    tested: Iterable[Block] = (),
    *,
    title: str = "",
    key: str = "",
) -> str:
    """What was tested, the sentence to quote, facts about the data with their picture, the working, and the code.

    `key` says what the symbols of the working stand for.
    """
    title = title or answer.title
    opening = [*tested, Block("conclusion", sentence), *(Block("text", line) for line in about)]
    parts = [f"<h1>{escape(title)}</h1>", blocks_html(opening), picture.to_html() if picture else ""]
    parts += ["<h2>The working</h2>", paragraph("text", key), blocks_html(outline(answer), with_mathml)]
    if code:
        parts += ["<h2>The same in code</h2>", f"<pre>{html.escape(code)}</pre>"]
    return _PAGE.format(title=html.escape(title), shared=PAGE_CSS, body="\n".join(parts))
