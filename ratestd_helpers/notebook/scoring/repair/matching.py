"""Which of a student's cells is which of the master's."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from rapidfuzz import fuzz

from ..master import Master, MasterCell
from .cells import Cell, essence, names_bound

ALIKE = 80  # per cent, for prose that was edited or comes from an older release


@dataclass
class Matches:
    """For each of a student's cells that was recognised, the master's cell that it is."""

    original_of: dict[int, int] = field(default_factory=dict)  # by the cell's position
    by_content: set[int] = field(default_factory=set)  # originals that had lost their metadata
    guessed: set[int] = field(default_factory=set)  # originals filled by position alone


def match(cells: Sequence[Cell], originals: Sequence[MasterCell]) -> Matches:
    """Pair a student's cells with the master's.

    The signs are tried from the surest to the least: nbgrader's id, Jupyter's id, the text, the
    names that a cell sets, and its position.
    """
    found = Matches()
    original_of = found.original_of
    by_grade_id = {
        original.grade_id: n for n, original in enumerate(originals) if original.grade_id
    }
    by_id = {original.id: n for n, original in enumerate(originals) if original.id}
    for position, cell in enumerate(cells):
        if cell.grade_id in by_grade_id:
            original_of[position] = by_grade_id[cell.grade_id]
    with_id = set(original_of.values())

    def free() -> list[tuple[int, Cell]]:
        return [(n, cell) for n, cell in enumerate(cells) if n not in original_of]

    def empty() -> list[tuple[int, MasterCell]]:
        taken = set(original_of.values())
        return [(n, original) for n, original in enumerate(originals) if n not in taken]

    for position, cell in free():
        if cell.id in by_id and by_id[cell.id] not in original_of.values():
            original_of[position] = by_id[cell.id]

    def between(number: int) -> list[tuple[int, Cell]]:
        """The free cells that lie where this master cell belongs."""
        start = max((p for p, n in original_of.items() if n < number), default=-1)
        end = min(
            (p for p, n in original_of.items() if n > number and p > start), default=len(cells)
        )
        return [(p, cell) for p, cell in free() if start < p < end]

    texts = [essence(cell.source) for cell in cells]
    for unique in (True, False):  # untouched stubs are all alike, and go by position
        for number, original in empty():
            if (
                original.text
                and (sum(other.text == original.text for other in originals) == 1) == unique
            ):
                same = [
                    p
                    for p, _ in (free() if unique else between(number))
                    if texts[p] == original.text
                ]
                if same:
                    original_of[same[0]] = number
    for number, original in empty():
        if original.kind == "markdown" and not original.is_answer:
            for position, cell in between(number):
                if cell.kind != "code" and fuzz.ratio(texts[position], original.text) >= ALIKE:
                    original_of[position] = number
                    break
    for number, original in empty():
        if original.is_answer and original.kind == "code":
            for candidates in (between(number), free()):
                code = [(p, names_bound(c.source)) for p, c in candidates if c.kind == "code"]
                if fitting := [
                    (-len(original.names & names), p) for p, names in code if original.names & names
                ]:
                    original_of[min(fitting)[1]] = number
                    break
    for number, original in empty():
        # Position tells something only between two neighbours that are both known.
        around = {number - 1, number + 1} & set(range(len(originals)))
        if original.is_answer and original_of and around <= set(original_of.values()):
            there = [p for p, cell in between(number) if cell.kind == original.kind and texts[p]]
            if there := there[-1:] if original.kind == "code" else there:
                original_of |= dict.fromkeys(there, number)
                found.guessed |= {number} if len(between(number)) or len(there) > 1 else set()
    found.by_content = {n for n in original_of.values() if originals[n].grade_id} - with_id
    return found


def distinct(copies: Sequence[Cell], original: MasterCell, master: Master) -> list[Cell]:
    """The copies that differ from the released cell and from one another, in order."""
    last = {essence(cell.source): cell for cell in copies}
    untouched = [original.text, essence(original.cell["source"])]
    if len(copies) > 1:  # an emptied copy beside another is no answer
        untouched.append("")
    return [
        cell
        for cell in copies
        if last[text := essence(cell.source)] is cell
        if cell.attachments.keys() - original.cell.get("attachments", {}).keys()
        or (text not in untouched and (original.key, text) not in master.texts)
    ]
