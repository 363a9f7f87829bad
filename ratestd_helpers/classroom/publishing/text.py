"""A unit's or a page's Markdown as HTML, with formulas as MathML and links to the site's pages."""

import html
import re
from collections.abc import Callable
from itertools import cycle

import mistune
import nh3
from markupsafe import Markup

from ...formats.notebooks import Json, mapping

# Gives where a link leads on the site, or None if the site lacks what it names.
AddressOf = Callable[[str], str | None]

LONG_ROW = 80  # characters
_ATTRIBUTES = {tag: set(names) for tag, names in nh3.ALLOWED_ATTRIBUTES.items()}
_ATTRIBUTES["*"] = {"id", "style", "title"}
_THOUSANDS = re.compile(r"\d+(\{,\}\d{3})+")
_FORMULA = re.compile(r"\ue000(\d+)\ue001")  # stands for a formula while the rest is sanitized


class _Renderer(mistune.HTMLRenderer):
    def __init__(self, address_of: AddressOf, attachments: Json) -> None:
        super().__init__(escape=False)
        self._address_of = address_of
        self._attachments = attachments
        self.formulas: list[str] = []

    def heading(self, text: str, level: int, **_: object) -> str:
        """A heading has the id that Jupyter gives it, which is what links to a section name."""
        name = html.escape(_words(text).replace(" ", "-"))
        return f'<h{level} id="{name}">{text}</h{level}>\n'

    def link(self, text: str, url: str, title: str | None = None) -> str:
        address = self._address_of(url)
        return text if address is None else super().link(text, address, title)

    def image(self, text: str, url: str, title: str | None = None) -> str:
        name = url.removeprefix("attachment:")
        for kind, content in mapping(self._attachments.get(name)).items():
            source = html.escape(f"data:{kind};base64,{''.join(content)}")
            return f'<img src="{source}" alt="{html.escape(text)}">'
        return super().image(text, url, title)

    def inline_math(self, text: str) -> str:
        return self._in_place_of(_as_mathml(text, "inline"))

    def block_math(self, text: str) -> str:
        # Side by side, formulas would run off a phone.
        each = "".join(_as_mathml(part, "block") for part in text.split(r"\qquad"))
        return self._in_place_of(f'<div class="rs-formulas rs-scrolling">{each}</div>')

    def _in_place_of(self, formula: str) -> str:
        self.formulas.append(formula)
        return f"\ue000{len(self.formulas) - 1}\ue001"


def _as_mathml(latex: str, display: str) -> str:
    from latex2mathml.converter import convert

    # MathML would put a space after each comma of 1{,}000.
    latex = _THOUSANDS.sub(lambda found: rf"\text{{{found[0].replace('{,}', ',')}}}", latex)
    try:
        return convert(latex, display=display)
    except Exception:  # the converter has an error of its own for each slip
        return f"<code>{html.escape(latex)}</code>"


def as_html(markdown: str, address_of: AddressOf, attachments: object = None) -> Markup:
    """Render the text. Any HTML in it is kept as Jupyter would keep it, without scripts."""
    renderer = _Renderer(address_of, mapping(attachments))
    plugins = ["table", "math", "strikethrough", "url"]
    on_own_lines = re.sub(r"(?ms)^\$\$\s*(.+?)\s*\$\$ *$", r"$$\n\1\n$$", markdown)
    rendered = mistune.create_markdown(renderer=renderer, plugins=plugins)(on_own_lines)
    safe = nh3.clean(
        str(rendered),
        attributes=_ATTRIBUTES,
        url_schemes={"http", "https", "mailto", "data"},
        link_rel=None,
    )
    safe = re.sub(r"(?s)<table\b.*?</table>", lambda found: _fitted(found[0]), safe)
    return Markup(_FORMULA.sub(lambda found: renderer.formulas[int(found[1])], safe))


def _fitted(table: str) -> str:
    """A table for a phone too. One of figures scrolls sideways, and one of sentences is stacked."""
    rows = re.findall(r"(?s)<tr\b[^>]*>(.*?)</tr>", table)
    headings = re.findall(r"(?s)<th\b[^>]*>(.*?)</th>", table)
    if not headings or max(map(len, map(_words, rows)), default=0) < LONG_ROW:
        return f'<div class="rs-scrolling">{table}</div>'
    columns = cycle(html.escape(_words(heading)) for heading in headings)
    labelled = re.sub(r"<td\b", lambda _: f'<td data-heading="{next(columns)}"', table)
    return f'<div class="rs-long-rows">{labelled}</div>'


def _words(marked_up: str) -> str:
    return html.unescape(re.sub(r"<[^>]*>", "", _FORMULA.sub("", marked_up)))
