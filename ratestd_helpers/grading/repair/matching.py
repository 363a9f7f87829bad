"""Which of a student's cells is which of the master's."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from rapidfuzz import fuzz

from ..master import Slot
from .cells import Cell, essence, names_bound

ALIKE = 80  # per cent, for prose that was edited or comes from an older release


@dataclass
class Matches:
    slot_of: dict[int, int] = field(default_factory=dict)  # by the cell's position
    by_content: set[int] = field(default_factory=set)  # nbgrader's slots that had lost their mark
    guessed: set[int] = field(default_factory=set)  # slots filled by position alone


def match(cells: Sequence[Cell], slots: Sequence[Slot]) -> Matches:
    """From the surest sign to the least: nbgrader's id, Jupyter's id, text, names, position."""
    found = Matches()
    slot_of = found.slot_of
    by_grade_id = {slot.grade_id: n for n, slot in enumerate(slots) if slot.grade_id}
    by_id = {slot.id: n for n, slot in enumerate(slots) if slot.id}
    for position, cell in enumerate(cells):
        if cell.grade_id in by_grade_id:
            slot_of[position] = by_grade_id[cell.grade_id]
    marked = set(slot_of.values())

    def free() -> list[tuple[int, Cell]]:
        return [(n, cell) for n, cell in enumerate(cells) if n not in slot_of]

    def empty() -> list[tuple[int, Slot]]:
        taken = set(slot_of.values())
        return [(n, slot) for n, slot in enumerate(slots) if n not in taken]

    for position, cell in free():
        if cell.id in by_id and by_id[cell.id] not in slot_of.values():
            slot_of[position] = by_id[cell.id]

    def between(number: int) -> list[tuple[int, Cell]]:
        """The free cells that lie where this slot belongs."""
        start = max((p for p, n in slot_of.items() if n < number), default=-1)
        end = min((p for p, n in slot_of.items() if n > number and p > start), default=len(cells))
        return [(p, cell) for p, cell in free() if start < p < end]

    texts = [essence(cell.source) for cell in cells]
    for unique in (True, False):  # untouched stubs are all alike, and go by position
        for number, slot in empty():
            if slot.text and (sum(other.text == slot.text for other in slots) == 1) == unique:
                same = [
                    p for p, _ in (free() if unique else between(number)) if texts[p] == slot.text
                ]
                if same:
                    slot_of[same[0]] = number
    for number, slot in empty():
        if slot.kind == "markdown" and not slot.is_answer:
            for position, cell in between(number):
                if cell.kind != "code" and fuzz.ratio(texts[position], slot.text) >= ALIKE:
                    slot_of[position] = number
                    break
    for number, slot in empty():
        if slot.is_answer and slot.kind == "code":
            for candidates in (between(number), free()):
                code = [(p, names_bound(c.source)) for p, c in candidates if c.kind == "code"]
                if fitting := [
                    (-len(slot.names & names), p) for p, names in code if slot.names & names
                ]:
                    slot_of[min(fitting)[1]] = number
                    break
    for number, slot in empty():
        # Position tells something only between two neighbours that are both known.
        around = {number - 1, number + 1} & set(range(len(slots)))
        if slot.is_answer and slot_of and around <= set(slot_of.values()):
            there = [p for p, cell in between(number) if cell.kind == slot.kind and texts[p]]
            if there := there[-1:] if slot.kind == "code" else there:
                slot_of |= dict.fromkeys(there, number)
                found.guessed |= {number} if len(between(number)) or len(there) > 1 else set()
    found.by_content = {n for n in slot_of.values() if slots[n].grade_id} - marked
    return found
