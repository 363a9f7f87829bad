"""Running Typst on one of our templates, with its data beside it."""

import json
import tempfile
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from ....errors import RatestdError
from ....formats.notebooks import Json

_ONE_TEXT = b'#set text(font: "DejaVu Sans")\n#sys.inputs.text'


@cache
def _fonts() -> Any:
    """The computer's fonts, and matplotlib's DejaVu Sans, so that pages are alike everywhere."""
    import matplotlib
    import typst

    return typst.Fonts(font_paths=[Path(matplotlib.get_data_path(), "fonts", "ttf")])


def pdf(template: str, data: Json, pictures: Mapping[str, bytes]) -> bytes:
    import typst

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ours = {path.name: path.read_bytes() for path in Path(__file__).parent.glob("*.typ")}
        given = json.dumps(data, ensure_ascii=False).encode("utf-8", "replace")
        for file, content in {**ours, **pictures, "data.json": given}.items():
            (folder / file).write_bytes(content)
        # Tags serve a screen reader, and would double the time that a class's papers take.
        try:
            made = typst.compile(folder / template, font_paths=_fonts(), pdf_tags=False)
        except typst.TypstError as problem:
            raise RatestdError(
                f"The pages could not be laid out: {problem.message}. If you added a picture or a "
                "formula to the unit, correct it, and release the unit again."
            ) from None
    assert isinstance(made, bytes), "a PDF is one file"
    return made


def without_a_font(texts: Iterable[str]) -> set[str]:
    """The texts that have a letter which no font on this computer has."""
    import typst

    doubtful = sorted({text for text in texts if not text.isascii()})
    if not doubtful:
        return set()
    try:  # an archival PDF may not hold an empty box
        inputs = {"text": " ".join(doubtful)}
        typst.compile(_ONE_TEXT, font_paths=_fonts(), sys_inputs=inputs, pdf_standards=["a-2b"])
    except typst.TypstError:
        half = len(doubtful) // 2
        if not half:
            return set(doubtful)
        return without_a_font(doubtful[:half]) | without_a_font(doubtful[half:])
    return set()
