"""A student's writing that is not in an answer cell."""

import ast
import re
from collections.abc import Collection
from dataclasses import replace

from ..master import Master
from ..printed import is_reworded
from .cells import Cell
from .matching import distinct

ELSEWHERE = "(This cell was blank. What follows was found elsewhere in the notebook.)"
FEWEST_WORDS = 4  # fewer are a label or a note to oneself
_WORD = re.compile(r"[^\W\d_]{2,}|[\u3040-\u9fff]")
_CODE = re.compile(r"(?m)^\s*([%!]|[\w.\[\], ]+=|(import|from|def|for|print)\b.*[.:(])")


def gather(
    master: Master,
    copies: dict[int, list[Cell]],
    added: dict[int, list[Cell]],
    found: dict[str, list[str]],
) -> dict[int, list[Cell]]:
    """The parts of each written answer that is not wholly in its cell. They leave `added`."""

    def own(number: int) -> list[Cell]:
        return distinct(copies[number], master.cells[number], master)

    def writing(cells: list[Cell]) -> list[Cell]:
        texts = (writing_in(cell, master.given_lines) for cell in cells if not cell.grade_id)
        return [text for text in texts if text]

    def take(before: int) -> list[Cell]:
        taken = writing(added[before])
        added[before] = [cell for cell in added[before] if not writing([cell])]
        return taken

    def typed_into(number: int) -> list[Cell]:
        original = master.cells[number]
        is_prose = original.kind == "markdown" and not original.is_answer
        cells = [replace(cell, grade_id="") for cell in own(number)] if is_prose else []
        return [cell for cell in writing(cells) if _is_substantial(cell)]

    answers = {}
    written = [each for each in master.cells if each.is_written]
    for original in written:
        number = original.number
        above = [*(typed_into(number - 1) if number else []), *take(number)]
        if (below := take(number + 1)) or above:
            answers[number] = [*above, *own(number), *below]
            found["continued" if own(number) else "by position"].append(original.label)
    for original in written:
        if original.number not in answers and not own(original.number):
            others = writing([cell for cells in added.values() for cell in cells])
            elsewhere = [cell for cell in others if _is_substantial(cell)]
            elsewhere += [c for n in list(copies) if n + 1 not in answers for c in typed_into(n)]
            if elsewhere:
                answers[original.number] = [Cell("markdown", ELSEWHERE), *elsewhere]
                found["elsewhere"].append(original.label)
    return answers


def writing_in(cell: Cell, released: Collection[str]) -> Cell | None:
    """What the student wrote in a cell, as a text cell. `released` holds the course's own lines."""
    if is_reworded(cell.source):
        return None
    lines = [line for line in cell.source.splitlines() if line.strip() not in released]
    text = "\n".join(lines).strip()
    if cell.kind == "code":
        if _is_code(cell.source):
            return None
        text = re.sub(r"(?m)^\s*#+ ?", "", text).strip("\"' \n")
        if len(_WORD.findall(text)) < FEWEST_WORDS:
            return None
    return replace(cell, kind="markdown", source=text) if text else None


def _is_substantial(cell: Cell) -> bool:
    return bool(cell.attachments) or len(_WORD.findall(cell.source)) >= FEWEST_WORDS


def _is_code(source: str) -> bool:
    try:
        body = ast.parse(source).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return bool(_CODE.search(source))
    return not all(isinstance(s, ast.Expr) and isinstance(s.value, ast.Constant) for s in body)
