"""Markdown as a tree of plain data, so that nothing in anyone's text can be taken for Typst."""

import hashlib
import re
from base64 import b64decode
from functools import lru_cache
from html.parser import HTMLParser
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from ....formats.notebooks import Json
from ...publishing import text

Node = str | Json  # text, or an element's "tag" and "children"
_EMPTY = ("br", "hr", "img", "col", "wbr")
_OF_BLOCKS = ("", "ul", "ol", "table", "thead", "tbody", "tr", "blockquote", "div")
_ENDINGS = {b"\x89PNG": "png", b"\xff\xd8": "jpg", b"GIF8": "gif", b"RIFF": "webp"}


class Pictures:
    """The pictures that a document shows, by the names of their files."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self.missing: list[str] = []

    def add(self, content: bytes) -> str:
        ending = next((e for start, e in _ENDINGS.items() if content.startswith(start)), "svg")
        name = f"{hashlib.sha256(content).hexdigest()[:16]}.{ending}"
        self.files[name] = content
        return name

    def at(self, address: str, folder: Path) -> str:
        """The name of an attached picture, or of one beside the notebook. It is "" for others."""
        if address.startswith("data:"):
            return self.add(b64decode(address.partition(",")[2]))
        if (path := folder / unquote(address)).is_file():
            return self.add(path.read_bytes())
        self.missing.append(address)
        return ""


def nodes(markdown: str, attachments: Json, pictures: Pictures, folder: Path) -> list[Node]:
    """The text's paragraphs and other blocks."""
    if "![" not in markdown and "<img" not in markdown:
        return _without_pictures(markdown)
    tree = _Tree(text.as_html(markdown, _nowhere, attachments))
    for picture in tree.pictures:
        picture["file"] = pictures.at(picture.pop("src"), folder)
    return tree.nodes


def line(markdown: str) -> list[Node]:
    """An option's text. What it begins with, such as "1." or ">", starts no list or quotation."""
    first, *_ = _without_pictures("\N{WORD JOINER}" + " ".join(markdown.split()))
    assert isinstance(first, dict), "it is one paragraph"
    opening, *rest = first["children"]
    return [opening.removeprefix("\N{WORD JOINER}"), *rest]


@lru_cache(maxsize=4096)
def _without_pictures(markdown: str) -> list[Node]:
    return _Tree(text.as_html(markdown, _nowhere)).nodes


def _nowhere(_: str) -> None:
    """On paper, a link is just its words."""


class _Tree(HTMLParser):
    """Reads sanitized HTML, in which every element is closed."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.nodes: list[Node] = []
        self.pictures: list[Json] = []
        self._open: list[dict[str, Any]] = [{"tag": "", "children": self.nodes}]
        self.feed(html)
        self.close()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = dict(attrs)
        node: Json = {"tag": tag, "children": []}
        if tag == "img":
            node |= {"src": given.get("src") or "", "alt": given.get("alt") or ""}
            self.pictures.append(node)
        elif tag == "math":
            node["block"] = given.get("display") == "block"
        elif tag == "ol":
            node["start"] = int(start) if (start := given.get("start") or "").isdecimal() else 1
        self._open[-1]["children"].append(node)
        if tag not in _EMPTY:
            self._open.append(node)

    def handle_endtag(self, tag: str) -> None:
        if tag == self._open[-1]["tag"]:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        is_code = any(each["tag"] == "pre" for each in self._open)
        if data.strip() or self._open[-1]["tag"] not in _OF_BLOCKS:
            self._open[-1]["children"].append(data if is_code else re.sub(r"\s*\n\s*", " ", data))
