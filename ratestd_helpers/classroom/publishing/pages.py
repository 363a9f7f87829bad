"""The site's own pages, which need no Python: the front page, and those around the units."""

import re
from pathlib import Path
from urllib.parse import quote

import jinja2
import mistune
from markupsafe import Markup

from ...formats.notebooks import Json
from ...materials import CORE
from . import download
from .publication import Files, Publication

TITLE = "Comparing rates fairly"
MENU = {"syllabus": "Syllabus", "glossary": "Glossary", "formulas": "Formula sheet"}


class _Page(mistune.HTMLRenderer):
    """Renders a page of the course, with links to the site's pages and formulas as MathML."""

    def link(self, text: str, url: str, title: str | None = None) -> str:
        return super().link(text, re.sub(r"^([\w-]+)\.md\b", r"\1.html", url), title)

    def inline_math(self, text: str, display: str = "inline") -> str:
        from latex2mathml.converter import convert

        return convert(text, display=display)

    def block_math(self, text: str) -> str:
        # Side by side, formulas would run off a phone.
        each = (self.inline_math(part, "block") for part in text.split(r"\qquad"))
        return f'<div class="formulas" tabindex="0">{"".join(each)}</div>'


def files(publication: Publication) -> Files:
    """The front page and the course's pages, as HTML."""
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    units = [_listed(each) for each in publication.index()["units"]]
    templates.globals |= {"course": TITLE, "menu": MENU, "units": units}
    found = {
        "index.html": templates.get_template("front.html").render(
            core=sum(each["minutes"] for each in units if each["unit"] in CORE),
            rest=sum(each["minutes"] for each in units if each["unit"] not in CORE),
            download=f"{download.NAME}.zip",
        )
    }
    render = mistune.create_markdown(renderer=_Page(escape=True), plugins=["table", "math"])
    for page in publication.pages:
        text = page.read_text(encoding="utf-8-sig", errors="replace")
        body = Markup(render(re.sub(r"(?m)^\$\$(.+)\$\$$", r"$$\n\1\n$$", text)))
        title = text.partition("\n")[0].lstrip("# ")
        found[f"{page.stem}.html"] = templates.get_template("page.html").render(
            title=title, body=body
        )
    return {name: text.encode() for name, text in found.items()}


def _listed(unit: Json) -> Json:
    """A unit's entry, with the title and address that the front page shows."""
    name = unit["unit"]
    title = unit["title"] if "notebook" in unit else f"{name[:2]}. {unit['title']}"
    path = unit.get("notebook", f"{name}/{name}.ipynb")
    return unit | {"title": title, "address": f"lab/index.html?path={quote(path)}"}
