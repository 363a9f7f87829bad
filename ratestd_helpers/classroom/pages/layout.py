"""Filling a page's template. Everything is escaped unless it is made safe here."""

from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from ... import stored
from ...notebook.cards import marked_up
from .. import markup


@lru_cache(maxsize=512)
def _markdown(text: str, links: bool = False) -> Markup:
    # A unit's own links would lead nowhere in a page that stands alone.
    return Markup(markup.as_html(text, links))


@cache
def _templates() -> jinja2.Environment:
    """The pages' templates, with their filters."""
    made = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    made.filters["markdown"] = _markdown
    made.filters["said"] = lambda text: Markup(marked_up(text))
    made.filters["points"] = lambda number: f"{round(number, 2):g}"
    return made


def filled(template: str, **content: Any) -> str:
    """A template's HTML, with this content."""
    return _templates().get_template(template).render(content)


def write_page(path: Path, text: str) -> None:
    """Write a page, unless the file holds it already."""
    page = text.encode("utf-8", "replace")
    if not path.is_file() or path.read_bytes() != page:
        if path.is_file():
            path.chmod(0o644)  # nbgrader's own pages may be read-only
        stored.write_whole(path, page)
