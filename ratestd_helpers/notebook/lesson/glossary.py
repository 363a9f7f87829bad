"""The glossary's terms, for the lesson view to explain where they stand."""

import re

from ...formats.notebooks import Json

_ROW = re.compile(r"(?m)^\| *(\*\*.+?) *\| *(.+?) *\| *(\d*)[^|\n]*\| *\r?$")


def terms_in(page: str) -> list[Json]:
    """Each row of the page's table: its words in bold, their meaning, and the unit's number."""
    return [
        {"names": re.findall(r"\*\*(.+?)\*\*", term), "meaning": _plain(meaning), "unit": unit}
        for term, meaning, unit in _ROW.findall(page)
    ]


def _plain(markdown: str) -> str:
    return re.sub(r"\[(.+?)\]\(.+?\)|\*\*?(\S[^*]*)\*\*?", r"\1\2", markdown)
