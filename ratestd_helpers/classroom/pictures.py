"""The pictures in a student's work, as addresses that an <img> shows and cannot run."""

import base64
import io
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from ..formats.notebooks import mapping
from ..materials import MB

Piece = tuple[str, str]  # "prose" and its text, or "picture" and its address

MOST_BYTES = 20 * MB
LONGEST_SIDE = 1600  # pixels. A phone's photo is made smaller.
_SHOWN_AS_IT_IS = {"PNG", "JPEG", "GIF", "WEBP"}
_CONVERTED = ["BMP", "TIFF", "AVIF"]
_IMAGE = re.compile(
    r"!\[(?P<label>[^\[\]]*)\]\( *<?(?P<markdown>(?:[^()<>\"\n]|\([^()\n]*\))*?)>?"
    r"(?: +\"[^\"]*\")? *\)"
    r"|<img\b[^<>]*?\bsrc *= *[\"'](?P<html>[^\"']*)[\"'][^<>]*>"
)


def address(data: bytes) -> str:
    """A picture as a data address, or "" if it is none. Its content decides, and not its name."""
    from PIL import Image, ImageOps

    if len(data) > MOST_BYTES:
        return ""
    if re.match(rb"(?s)(\xef\xbb\xbf)?\s*(<[?!].*?>\s*)*+<svg\b", data[:2000]):
        return _encoded("svg+xml", data)
    with suppress(Exception):  # each format has errors of its own
        image = Image.open(io.BytesIO(data), formats=[*_SHOWN_AS_IT_IS, *_CONVERTED])
        if image.format in _SHOWN_AS_IT_IS and max(image.size) <= LONGEST_SIDE:
            return _encoded(str(image.format).lower(), data)
        upright = ImageOps.exif_transpose(image) or image
        upright.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
        kind = "jpeg" if image.format in ("JPEG", "MPO") else "png"
        out = io.BytesIO()
        upright.convert("RGB" if kind == "jpeg" else "RGBA").save(out, kind)
        return _encoded(kind, out.getvalue())
    return ""


def _encoded(kind: str, data: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"


def in_bundle(bundle: Mapping[str, Any]) -> str:
    """The picture in an attachment, or in an output's data."""
    for kind, value in bundle.items():
        text = "".join(value) if isinstance(value, list) else value
        if kind.startswith(("image/", "application/octet")) and isinstance(text, str):
            with suppress(ValueError):
                raw = text.encode("utf-8", "replace") if "<" in text else base64.b64decode(text)
                if found := address(raw):
                    return found
    return ""


def in_file(path: Path) -> str:
    """The picture in a file, or ""."""
    with suppress(OSError):
        return address(path.read_bytes()) if path.stat().st_size <= MOST_BYTES else ""
    return ""


def pieces(cell: Mapping[str, Any], files: Mapping[str, Path]) -> list[Piece]:
    """A text cell, with its pictures in their places. `files` were handed in beside it."""
    source = str(cell["source"])
    attached = mapping(cell.get("attachments"))
    by_name = {name.rpartition("/")[2]: path for name, path in files.items()}
    found: list[Piece] = []
    used = set()
    start = 0
    for image in _IMAGE.finditer(source):
        target = image["markdown"] or image["html"] or ""
        name = target.removeprefix("attachment:")
        if name not in attached:
            name = unquote(name)
        if target.startswith("data:"):
            name = "pasted in"
            picture = in_bundle({"image/": unquote(target.partition(",")[2])})
        elif name in attached:
            picture = in_bundle(mapping(attached[name]))
        else:
            file = by_name.get(re.split(r"[/\\]", name)[-1])
            picture = in_file(file) if file else ""
        used.add(name)
        found += [("prose", source[start : image.start()]), _or_its_name(picture, name)]
        start = image.end()
    found.append(("prose", source[start:]))
    for name, bundle in attached.items():
        if name not in used:
            found.append(_or_its_name(in_bundle(mapping(bundle)), name))
    return [(kind, text.strip()) for kind, text in found if text.strip()]


def _or_its_name(picture: str, name: str) -> Piece:
    """The picture, or a sentence that names it if it cannot be shown."""
    lost = f"(The picture {name[:200]} is not in the work, or is of a kind that cannot be shown.)"
    return ("picture", picture) if picture else ("prose", lost)
