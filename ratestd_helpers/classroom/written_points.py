"""Taking the points off a course's written answers, so that nothing needs marking by hand."""

import re
from pathlib import Path

from ..formats import copies, notebooks
from ..formats.notebooks import Json, mapping
from ..stored import is_format

KEY = "ratestd_written_points"  # in a cell's metadata: what it had, so that it can be put back
FORMAT = 1
_MARKED = "marked by you or your instructor"
_WITHOUT_POINTS = {
    rf"\([\d.]+ points?, {_MARKED}\)": "(no points)",
    rf"The writing has [\d.]+ more, {_MARKED}\.": "The writing carries no points.",
}


def set_for(source: Path, carry_points: bool) -> list[str]:
    """Change the masters in this folder, and return the units that were changed."""
    changed = []
    for folder in sorted(path for path in source.iterdir() if path.is_dir()):
        for path in copies.notebooks_in(folder):
            book = notebooks.read(path)
            edits = [_put_back(c, path) if carry_points else _take_off(c) for c in book["cells"]]
            if any(edits):
                notebooks.write(path, book)
                changed.append(folder.name)
    return list(dict.fromkeys(changed))


def _take_off(cell: Json) -> bool:
    """Return whether the cell was changed."""
    if cell["cell_type"] != "markdown":
        return False
    grading = notebooks.nbgrader_metadata(cell)
    had: Json = {}
    if notebooks.is_answer(cell) and grading.get("points"):
        had["points"] = grading["points"]
        grading["points"] = 0
    for pattern, instead in _WITHOUT_POINTS.items():
        if found := re.search(pattern, cell["source"]):
            had["words"] = [found[0], instead]
            cell["source"] = cell["source"].replace(found[0], instead, 1)
    if had:
        cell["metadata"][KEY] = {"format": FORMAT, **had}
    return bool(had)


def _put_back(cell: Json, notebook: Path) -> bool:
    """Return whether the cell was changed. What the instructor has edited since stays."""
    had = mapping(cell["metadata"].get(KEY))
    if not is_format(had.get("format"), FORMAT, notebook):
        return False
    del cell["metadata"][KEY]
    grading = notebooks.nbgrader_metadata(cell)
    if "points" in had and not grading.get("points"):
        grading["points"] = had["points"]
    if "words" in had:
        before, instead = had["words"]
        cell["source"] = cell["source"].replace(instead, before, 1)
    return True
