"""The manual's Markdown pages, and what becomes of a page's links when it is copied elsewhere."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote, unquote

from . import clutter
from .materials import HANDOUT, INSTRUCTORS_GUIDE, ROOT

DOCS = ROOT / "docs"
_CODE_OR_LINK = re.compile(
    r"^(?P<fence>`{3,}).*?^(?P=fence)|`[^`\n]+`"
    r"|(?P<mark>!?)\[(?P<words>[^\[\]]*)\]\((?P<path>(?!/)[^\s():#]+)(?P<anchor>#[^\s)]*)?\)",
    re.MULTILINE | re.DOTALL,
)


def manual_pages() -> list[Path]:
    """The pages that the manual is built from."""
    others = [ROOT / "course" / name for name in (INSTRUCTORS_GUIDE, HANDOUT, "library.md")]
    docs = clutter.without_copies(clutter.entries(DOCS, "*.md"))
    return [*docs, *others, ROOT / "CONTRIBUTING.md"]


def relinked(page: Path, address_of: Callable[[Path], str | None], unlinked: str) -> str:
    """A page's text, with each relative link led to the address of the file that it names.

    Where a file has no address, the link's words go into the pattern `unlinked`.
    """

    def rewritten(found: re.Match[str]) -> str:
        if not found["path"]:
            return found[0]
        address = address_of(Path(os.path.normpath(page.parent / unquote(found["path"]))))
        if address is None:
            return unlinked.format(found["words"])
        return f"{found['mark']}[{found['words']}]({address}{found['anchor'] or ''})"

    return _CODE_OR_LINK.sub(rewritten, page.read_text(encoding="utf-8-sig", errors="replace"))


def for_a_learner(page: Path) -> str:
    """A page of the course, for a folder that has no manual. Its links to the manual say so."""

    def address_of(target: Path) -> str | None:
        is_in_manual = target.parent.name == DOCS.name or target.name == INSTRUCTORS_GUIDE
        return None if is_in_manual else relative_address(target, page)

    return relinked(page, address_of, "{} (in the manual)")


def relative_address(target: Path, page: Path) -> str:
    """The address by which a page links to a file."""
    return quote(Path(os.path.relpath(target, page.parent)).as_posix())
