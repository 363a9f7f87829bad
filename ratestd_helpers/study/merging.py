"""Joining a notebook from another device with the one that is here, box by box.

An answer is taken over a blank. Where both have their own answer, the one that loses is kept in
its cell's metadata as a rival, which the lesson view shows. The site has no Python at hand for
this, so `lesson-view/src/work/merging.ts` follows the same rules, and one table tests both.
"""

import re
from collections.abc import Callable

from ..formats import notebooks
from ..formats.notebooks import Json, mapping
from ..notebook.scoring.typed_cells import read_cell

NOTES = "ratestd_answer"
FORMAT = 1
_IMPORT = "import ratestd_helpers as rs"
_WRITING_STUB = re.compile(r"\s*(\*Double-click here[^\n]*\*|YOUR ANSWER HERE)\s*")

# Whether a text is the course's or an instructor's, and so no work of the learner's.
IsGiven = Callable[[str], bool]


def by_key(book: Json) -> dict[str, Json]:
    """The cells by what they are known as in any copy: their grade id, or else their own id."""
    found: dict[str, Json] = {}
    for place, cell in enumerate(book["cells"]):
        names = [notebooks.grade_id(cell), cell.get("id"), f"cell {place}"]
        found[next(name for name in names if name and name not in found)] = cell
    return found


def is_own(cell: Json, is_given: IsGiven) -> bool:
    """Whether the learner wrote the cell's text. A grader puts back a cell of nbgrader's own."""
    is_locked = bool(notebooks.grade_id(cell)) and not notebooks.is_answer(cell)
    return not is_locked and bool(cell["source"].strip()) and not is_given(cell["source"])


def answered(book: Json, is_given: IsGiven) -> set[str]:
    """The keys of the answer cells that the learner has filled in."""
    cells = by_key(book).items()
    return {key for key, c in cells if notebooks.is_answer(c) and not _is_empty(c, is_given)}


def merged(into: Json, other: Json, other_wins: bool, is_given: IsGiven) -> Json:
    """The cells and metadata of `into`, with the other copy's answers and added cells."""
    cells = {key: dict(cell) for key, cell in by_key(into).items()}
    order = list(cells)
    texts = [cell["source"] for cell in other["cells"]]
    place = 0
    for key, cell in by_key(other).items():
        is_a_copy = texts.count(cell["source"]) > 1 and not notebooks.grade_id(cell)
        if key in cells:
            pair = (cell, cells[key]) if other_wins else (cells[key], cell)
            cells[key] = _merged_cell(cells[key], *pair, is_given)
            place = order.index(key) + 1
        elif is_own(cell, is_given) or (is_a_copy and cell["source"].strip()):
            cells[key] = cell
            order.insert(place, key)
            place += 1
    return into | {"cells": [cells[key] for key in order]}


def rivals_in(cell: Json) -> list[Json]:
    """The answers that lost to this cell's. Each has its `text`, and a box's has its `name`."""
    listed = _notes(cell).get("rivals")
    rivals = map(mapping, listed if isinstance(listed, list) else [])
    return [rival for rival in rivals if isinstance(rival.get("text"), str)]


def _notes(cell: Json) -> Json:
    notes = mapping(cell["metadata"].get(NOTES))
    return notes if notes.get("format") == FORMAT else {}


def _merged_cell(original: Json, first: Json, second: Json, is_given: IsGiven) -> Json:
    """`first` wins a conflict."""
    source, new = _merged_text(first, second, is_given)
    if not is_own(first, is_given) and not is_own(second, is_given):
        source = original["source"]  # each edition keeps its own words
    rivals: list[Json] = []
    for rival in [*rivals_in(first), *rivals_in(second), *new]:
        if rival not in rivals and not _is_in_use(rival, source):
            rivals.append(rival)
    verdicts = [_notes(each).get("verdict") for each in (first, second) if each["source"] == source]
    notes = {"verdict": verdict} if (verdict := next(filter(None, verdicts), None)) else {}
    metadata = {name: value for name, value in original["metadata"].items() if name != NOTES}
    if notes or rivals:
        metadata[NOTES] = {"format": FORMAT, **notes, "rivals": rivals}
    cell = original | {"source": source, "metadata": metadata}
    if pictures := mapping(second.get("attachments")) | mapping(first.get("attachments")):
        cell["attachments"] = pictures
    return cell


def _is_in_use(rival: Json, source: str) -> bool:
    if not isinstance(name := rival.get("name"), str):
        return bool(rival["text"] == source)
    own = (_boxes(source) or {}).get(name, "")
    return bool(own) and _value(own) == _value(rival["text"])


def _is_empty(cell: Json, is_given: IsGiven) -> bool:
    if not is_own(cell, is_given):
        return True
    if cell["cell_type"] != "code":
        return bool(_WRITING_STUB.fullmatch(cell["source"]))
    boxes = _boxes(cell["source"])
    return boxes is not None and not any(map(_value, boxes.values()))


def _merged_text(first: Json, second: Json, is_given: IsGiven) -> tuple[str, list[Json]]:
    one: str = first["source"]
    other: str = second["source"]
    if one == other or (_is_empty(second, is_given) and is_own(first, is_given)):
        return one, []
    if _is_empty(first, is_given):
        return other, []
    if notebooks.is_answer(first) and first["cell_type"] != "code":
        return _joined_writing(one, other)
    ours, theirs = _boxes(one), _boxes(other)
    if not notebooks.is_answer(first) or ours is None or theirs is None:
        return one, [{"text": other}]
    rivals = []
    for name, line in theirs.items():
        own = _value(ours.get(name, ""))
        if _value(line) and not own:
            one = one.replace(ours[name], line, 1) if name in ours else f"{one.rstrip()}\n{line}"
        elif _value(line) and _value(line) != own:
            rivals.append({"name": name, "text": line})
    return (f"{_IMPORT}\n{one}" if "rs.typed(" in one and _IMPORT not in one else one), rivals


def _joined_writing(one: str, other: str) -> tuple[str, list[Json]]:
    """Neither piece of writing is thrown away. The learner is asked to read the two together."""
    if one in other or other in one:
        return max(one, other, key=len), []
    added = [each for each in other.split("\n\n") if each not in one.split("\n\n")]
    return "\n\n".join([one, *added]), [{"text": ""}] if added else []


def _boxes(source: str) -> dict[str, str] | None:
    """Each answer's line, by its name. None if the cell holds code, whose lines are not apart."""
    boxes: dict[str, str] = {}
    for line in map(str.rstrip, source.split("\n")):
        if line and line != _IMPORT and not line.lstrip().startswith("#"):
            read = read_cell(line, {})
            if not read.is_whole or len(read.names) != 1 or read.names.keys() & boxes.keys():
                return None
            boxes |= dict.fromkeys(read.names, line)
    return boxes


def _value(line: str) -> str:
    """What a box's line gives, without its comment. It is empty for a blank."""
    given = [value for value in read_cell(line, {}).names.values() if value is not ...]
    return "".join(getattr(value, "text", None) or repr(value) for value in given)
