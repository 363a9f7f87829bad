"""Turning Markdown that anyone may have written into HTML that can run and fetch nothing."""

import re

import nh3
from mistune import InlineParser, InlineState
from mistune.plugins import import_plugin
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from ..formats.encodings import utf8_safe

_TEXT_TAGS = nh3.ALLOWED_TAGS - {"a", "area", "img", "map"}
_PLUGINS = ("strikethrough", "table", "url")


class _WithoutPictures(IPythonRenderer):
    """Jupyter's renderer, which leaves formulas as they are, with a label for each picture."""

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return f"[{text or 'picture'}]"


def _times(_: InlineParser, found: re.Match[str], state: InlineState) -> int:
    """A star between numbers multiplies. As emphasis, 3*4*5 would read as 345."""
    state.append_token({"type": "inline_html", "raw": found[0]})  # text is searched again
    return found.end()


def as_html(markdown: str, links: bool) -> str:
    """Render the text, then sanitize it. Without `links`, a link leaves only its words.

    HTML in the text is shown as it was typed, so that "a <b and c> d" loses nothing.
    """
    renderer = _WithoutPictures(escape=True, exclude_anchor_links=True)
    parser = MarkdownWithMath(renderer, plugins=map(import_plugin, _PLUGINS))
    parser.inline.register("times", r"(?<=[\d)])\*(?=[\d(])", _times, before="emphasis")
    return nh3.clean(
        parser.render(utf8_safe(markdown)),
        tags=_TEXT_TAGS | {"a"} if links else _TEXT_TAGS,
        attributes={"a": {"href"}, "ol": {"start"}},
        url_schemes={"http", "https", "mailto"},
        # Formgrader later strips "files/" from the start of an address, whatever follows it.
        url_relative="deny",
    )
