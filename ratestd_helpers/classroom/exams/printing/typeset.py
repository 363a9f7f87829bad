"""Running Typst on one of our templates, with its data beside it."""

import atexit
import json
import re
import shutil
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from ....errors import RatestdError
from ....formats.notebooks import Json

_ONE_TEXT = b'#set text(font: "DejaVu Sans")\n#sys.inputs.text'
_DEVANAGARI = re.compile("[\u0900-\u097f]")


@cache
def _fonts(with_boxes: bool = False) -> Any:
    """The computer's fonts, and matplotlib's DejaVu Sans, so that pages are alike everywhere.

    matplotlib also has a font that draws any letter as a box, and so keeps it as text in a PDF.
    """
    import matplotlib
    import typst

    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for font in Path(matplotlib.get_data_path(), "fonts", "ttf").iterdir():
        is_of_boxes = font.name.startswith("LastResort")
        if font.name.startswith(("DejaVuSans.", "DejaVuSans-")) or (with_boxes and is_of_boxes):
            shutil.copyfile(font, folder / font.name)
    return typst.Fonts(font_paths=[folder])


def pdf(template: str, data: Json, pictures: Mapping[str, bytes], names: Sequence[str]) -> bytes:
    """Lay out the data, which holds these students' names."""
    import typst

    # The font of boxes is left out if it would be taken for a name that another font can show.
    lacking = without_a_font(names)
    fonts = _fonts(bool(lacking) and _can_show(" ".join({*names} - lacking), with_boxes=True))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ours = {path.name: path.read_bytes() for path in Path(__file__).parent.glob("*.typ")}
        given = json.dumps(data, ensure_ascii=False).encode("utf-8", "replace")
        for file, content in {**ours, **pictures, "data.json": given}.items():
            (folder / file).write_bytes(content)
        # Tags serve a screen reader, and would double the time that a class's papers take.
        try:
            made = typst.compile(folder / template, font_paths=fonts, pdf_tags=False)
        except typst.TypstError as problem:
            raise RatestdError(
                f"The pages could not be laid out: {problem.message}. If you added a picture or a "
                "formula to the unit, correct it, and release the unit again."
            ) from None
    assert isinstance(made, bytes), "a PDF is one file"
    return made


def without_a_font(texts: Iterable[str]) -> set[str]:
    """The texts that have a letter which no font on this computer has."""
    doubtful = sorted({text for text in texts if not text.isascii()})
    if not doubtful or _can_show(" ".join(doubtful)):
        return set()
    if not (half := len(doubtful) // 2):
        return set(doubtful)
    return without_a_font(doubtful[:half]) | without_a_font(doubtful[half:])


@cache
def _can_show(text: str, with_boxes: bool = False) -> bool:
    import typst

    try:  # an archival PDF may not hold an empty box
        made = typst.compile(
            _ONE_TEXT,
            font_paths=_fonts(with_boxes),
            sys_inputs={"text": text},
            pdf_standards=["a-2b"],
        )
    except typst.TypstError:
        return False
    if b"NewCMMath" in made and _DEVANAGARI.search(text):
        return False  # Typst's font for formulas has these letters, but does not join them
    return b"LastResort" not in made  # macOS has such a font too
