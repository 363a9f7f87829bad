"""Run Sphinx on the repository's Markdown. `ratestd manual`, `site` and `pack` call this script.

It takes the folder to fill, and prints each fault, such as a broken link, on a line of its own.
"""

import io
import re
import shutil
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import Any

import references
from sphinx.application import Sphinx
from sphinx.util.console import nocolor

from ratestd_helpers.manual_pages import DOCS, manual_pages, relinked
from ratestd_helpers.materials import ROOT


def written_pages() -> dict[str, str]:
    """The pages by their names, with their links as in one flat folder."""
    pages = manual_pages()

    def address_of(target: Path) -> str | None:
        if target in pages or (target.parent in (DOCS, ROOT / "course") and not target.exists()):
            return target.name
        if target.parent == ROOT / "course":
            return f"course:{target.stem}"
        if target.is_relative_to(DOCS / "pictures") and target.suffix != ".py":
            return target.relative_to(DOCS).as_posix()
        return None

    return {page.stem: relinked(page, address_of, "{}") for page in pages}


def add_navigation(pages: dict[str, str], contents: dict[str, Any]) -> None:
    doors = contents["doors"]
    firsts = [f"{title} <{door['first']}>" for title, door in doors.items()]
    menus = {door["first"]: _menu(door["pages"]) for door in doors.values()}
    menus["index"] = _menu(firsts) + _menu([":caption: Reference", "", *contents["reference"]])
    menus["functions"] = _menu(["rs-figures", "rs-authoring"])
    for name, menu in menus.items():
        pages[name] = pages.get(name, "") + menu  # Sphinx names a page that is missing


def _menu(lines: list[str]) -> str:
    return "\n".join(["\n\n```{toctree}", ":hidden:", *lines, "```\n"])


def build(output: Path, scratch: Path) -> list[str]:
    """Write the manual, and return its faults."""
    contents = tomllib.loads((DOCS / "contents.toml").read_text(encoding="utf-8"))
    pages = written_pages() | references.functions(contents["functions"])
    pages["commands"] = references.commands()
    add_navigation(pages, contents)
    source = scratch / "pages"
    shutil.copytree(DOCS / "pictures", source / "pictures")
    for name, text in pages.items():
        (source / f"{name}.md").write_text(text, encoding="utf-8")

    nocolor()
    warnings = io.StringIO()
    settings = Path(__file__).parent
    Sphinx(source, settings, output, scratch / "trees", "html", {}, None, warnings).build()
    said = re.sub(rf"{re.escape(str(source))}[/\\]", "", warnings.getvalue())
    left_out = references.in_no_task(contents["functions"])
    return [*said.splitlines(), *(f"rs.{name} is not in docs/contents.toml" for name in left_out)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for fault in build(Path(sys.argv[1]), Path(folder).resolve()):
            print(fault)
