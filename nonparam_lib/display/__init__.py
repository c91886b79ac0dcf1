"""Any answer as text, HTML, Markdown or LaTeX. Nothing here knows a particular method. Pictures are in `plots`."""

from importlib import import_module
from typing import Any

# Each is loaded on first use, because some bring in Matplotlib or a LaTeX parser.
_WRITERS = {
    "text": (".text", "as_text"),
    "html": (".html", "as_html"),
    "markdown": (".markdown", "as_markdown"),
    "latex": (".latex", "as_latex"),
    "source": (".html", "as_source"),
    "picture": ("..plots.answers", "picture_of"),
}


def write(item: Any, form: str) -> Any:
    module, function = _WRITERS[form]
    return getattr(import_module(module, __name__), function)(item)
