"""The site's HTML pages: one for each lesson, the index, and the search page."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from pygments.formatters import HtmlFormatter

from ..core.console import progress
from ..display.html import PAGE_CSS
from .article import article, headings, questions
from .downloads import ARCHIVE
from .lessons import Lesson, by_part

MARK = '<meta content="nonparam export" name="generator"/>'


def pages(lessons: list[Lesson], homework: list[Lesson], wheel: str, address: str | None) -> dict[str, bytes]:
    """The pages by their paths in the site. Each holds its own styles, so that one saved alone still reads."""
    addresses = {lesson.name: lesson.page for lesson in lessons} | {sheet.name: sheet.download for sheet in homework}
    bodies = [article(lesson, addresses) for lesson in progress(lessons, "Exporting")]
    templates = _templates()
    written = {
        "index.html": templates.get_template("index.html").render(
            parts=by_part(lessons),
            questions=questions(bodies[0]),
            homework=homework,
            archive=ARCHIVE,
            wheel=wheel,
            address=address,
        ),
        "search.html": templates.get_template("search.html").render(),
    }
    neighbours = [None, *lessons, None]
    for before, lesson, after, body in zip(neighbours[:-2], lessons, neighbours[2:], bodies, strict=True):
        written[lesson.page] = templates.get_template("lesson.html").render(
            lesson=lesson, before=before, after=after, headings=headings(body), body=str(body)
        )
    return {name: page.encode() for name, page in written.items()}


def _templates() -> Any:
    loader = PackageLoader("nonparam_lib.course")
    templates = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    colours = "\n".join(HtmlFormatter(style="default").get_token_style_defs(".highlight"))
    templates.globals |= {"mark": MARK, "shared_css": PAGE_CSS + colours, "course": "Nonparametric statistics"}
    return templates
