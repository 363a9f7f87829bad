"""The master notebook, with a student's answers and added cells in it."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from ....errors import listed
from ....materials import VERSION
from ..master import Edition, Master, MasterCell
from ..paper import HEADING
from . import leftovers, strays
from .cells import Cell, StudentNotebook, essence
from .matching import distinct, match

_SAID = {
    "duplicated": "Duplicated cells were made one: {}.",
    "restored": "Deleted cells were put back: {}.",
    "no answer": "Deleted answer cells were put back, blank: {}.",
    "changed": "Locked cells differed from the master, and were restored: {}.",
    "retyped": "Cells of the wrong type were changed back: {}.",
    "no metadata": "Cells had lost their nbgrader metadata, and were found by their content: {}.",
    "obsolete": "Cells are not in the present master, and earn nothing: {}.",
    "continued": "Writing beside the answer cell was added to the answer: {}.",
    "moved": "Cells had been moved, and were run in the master's order: {}.",
}
_GUESSED = {
    "two answers": "Copies of {} differ. All were kept, and in code the last counts.",
    "by position": "The answer was taken from where it stands: {}.",
    "elsewhere": "The answer cell is blank, so other writing was put in it, to be marked: {}.",
}
FROM_A_MASTER = "The notebook holds a master's solution markers or hidden tests."
_MARKERS = re.compile(r"(?m)^\W*BEGIN (SOLUTION|HIDDEN TESTS)")


@dataclass
class Rebuilt:
    """The cells that are scored and stored, and what had to be repaired to get them."""

    cells: list[dict[str, Any]] = field(default_factory=list)
    unrun: set[int] = field(default_factory=set)
    original_at: dict[int, MasterCell] = field(default_factory=dict)
    answers: dict[str, str] = field(default_factory=dict)  # those that were filled in
    likeness: float = 0  # the share of the master's cells that the file had
    notes: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    signs: list[str] = field(default_factory=list)  # that the work may not be the student's own
    never_given: list[str] = field(default_factory=list)  # marked cells that came after its release

    def is_own(self, position: int) -> bool:
        """Whether the student wrote this cell."""
        original = self.original_at.get(position)
        return not original or original.is_answer

    def point_to(self, files: Sequence[str]) -> None:
        """A written answer may be on a photo or in a PDF, so a blank one must not get 0 unseen."""
        for position, original in self.original_at.items() if files else ():
            if original.is_written and original.grade_id not in self.answers:
                said = f"Handed in beside the notebook: {listed(files)}."
                self.cells[position]["source"] = f"(This cell was blank. {said})"
                self.flags.append(f"{original.label} is blank, and left for you to mark. {said}")


def with_solutions(master: Master) -> Rebuilt:
    """The master as a student would hand it in who had typed its solutions."""
    cells = [Cell(each.kind, each.solution, each.id, each.grade_id) for each in master.cells]
    return rebuild(StudentNotebook(cells, "", []), master, [])


def rebuild(work: StudentNotebook, master: Master, files: Collection[str]) -> Rebuilt:
    """Put a student's work into a fresh copy of the master. `files` are those beside it."""
    cells = work.cells
    originals = master.cells
    built = Rebuilt()
    matches = match(cells, originals)
    found: dict[str, list[str]] = defaultdict(list)
    copies: dict[int, list[Cell]] = defaultdict(list)
    added: dict[int, list[Cell]] = defaultdict(list)  # by the master's cell that they come before
    present = set(matches.original_of.values())
    latest = -1
    for position, cell in enumerate(cells):
        if (number := matches.original_of.get(position)) is not None:
            if number < latest and number not in copies:
                found["moved"].append(originals[number].label)
            latest = number
            copies[number].append(cell)
            continue
        if cell.grade_id:
            found["obsolete"].append(cell.grade_id)
        if not cell.was_test and not (cell.kind != "code" and _is_given(cell, master)):
            # An added cell runs after any restored set-up, and before the next test.
            later = range(latest + 1, len(originals))
            added[
                next((n for n in later if n in present or originals[n].is_test), len(originals))
            ].append(cell)

    if found["moved"] and any(_in_order(cells, each) for each in _editions_of(cells, master)):
        found["moved"] = []  # it is the master whose order has changed
    as_released = _editions_of(cells, master) if len(present) < len(originals) else []
    writing = strays.gather(master, copies, added, found) if master.has_writing else {}

    def put(cell: dict[str, Any], original: MasterCell | None = None, run: bool = True) -> None:
        if cell["cell_type"] == "code" and not (original and original.is_locked):
            cell["source"], notes = leftovers.cleaned(cell["source"], master.lines, files)
            built.notes += notes
        if not run:
            built.unrun.add(len(built.cells))
        if original:
            built.original_at[len(built.cells)] = original
        built.cells.append(cell)

    def put_own(cell: Cell) -> None:
        put(_plain(cell, f"added-{len(built.cells)}"), run=not cell.skipped)

    for number, original in enumerate(originals):
        for cell in added[number]:
            put_own(cell)
        if not copies[number] and number not in writing:
            # The student may have answered elsewhere, and a blank must not undo that.
            needed = not original.is_answer or original.grade_id == VERSION
            put(original.copy(), original, run=needed and not original.skipped)
            if not original.text and not original.grade_id:
                continue  # a blank cell is no loss, and without an id it cannot be recognised
            if not any(original.key not in edition for edition in as_released):
                found["no answer" if original.is_answer else "restored"].append(original.label)
            elif original.points:
                built.never_given.append(original.label)
            continue
        if number in matches.by_content and not any(
            c.grade_id in master.keys for c in copies[number]
        ):
            found["no metadata"].append(original.label)
        if number in matches.guessed:
            found["by position"].append(original.label)
        own = distinct(copies[number], original, master)
        if len(copies[number]) > 1 and number not in matches.guessed:
            found["two answers" if original.is_answer and len(own) > 1 else "duplicated"].append(
                original.label
            )
        if any(cell.kind != original.kind for cell in copies[number]):
            found["retyped"].append(original.label)
        if original.is_locked:
            if own and len(own) == len(copies[number]):
                found["changed"].append(original.label)
            else:  # a copy of a locked cell that was then used for work of the student's own
                for cell in own:
                    put_own(cell)
            put(original.copy(), original, run=not original.skipped)
            continue
        own = writing.get(number, own)
        if original.kind == "code":
            for cell in own[:-1]:
                put_own(Cell("code", cell.source))
            own = own[-1:]
        if own and original.is_answer:
            pictures = [str(each.attachments) for each in own if each.attachments]
            texts = [essence(each.source) for each in own]
            built.answers[original.grade_id] = "\n".join([*texts, *pictures])
        filled = _filled(original, own)
        if original.kind == "markdown" and not original.is_answer and not own and copies[number]:
            filled["source"] = _numbered_like(copies[number][0], filled["source"])
        put(filled, original, run=not original.skipped)
    for cell in added[len(originals)]:
        put_own(cell)

    known = [n for n in present if originals[n].is_test or originals[n].grade_id in built.answers]
    strange = len(found["obsolete"]) > max(2, 3 * sum(bool(originals[n].grade_id) for n in present))
    built.likeness = (
        len(present) / len(originals) if (known or not master.graded) and not strange else 0
    )
    # A cell that the master has lost since is no fault of the student's.
    found["obsolete"] = [name for name in found["obsolete"] if name not in master.keys]
    marked = [cell for cell in cells if "BEGIN " in cell.source and _MARKERS.search(cell.source)]
    if not all(_is_given(cell, master) for cell in marked):
        built.signs.append(FROM_A_MASTER)
    built.notes = list(dict.fromkeys(built.notes))
    built.notes += [text.format(listed(found[k], most=4)) for k, text in _SAID.items() if found[k]]
    built.flags += [text.format(listed(found[k])) for k, text in _GUESSED.items() if found[k]]
    if work.kernel and work.kernel != master.kernel_name:
        built.notes.append(f"The kernel {work.kernel[:40]!r} was replaced by the master's.")
    return built


def _numbered_like(given: Cell, source: str) -> str:
    """A question's present text, under the number that this student's edition gave it."""
    theirs = HEADING.search(given.source)
    ours = HEADING.search(source)
    if not theirs or not ours:
        return source
    return source[: ours.start(1)] + theirs[1] + source[ours.end(1) :]


def _is_given(cell: Cell, master: Master) -> bool:
    return all(line.strip() in master.given_lines for line in essence(cell.source).splitlines())


def _editions_of(cells: Sequence[Cell], master: Master) -> list[Edition]:
    """The editions that this notebook fits best."""
    own = {(cell.grade_id or cell.id, essence(cell.source)) for cell in cells}
    keys = {key for key, _ in own}
    gaps = [(len(each.keys() - keys), -len(each.items() & own)) for each in master.editions]
    return [each for each, gap in zip(master.editions, gaps, strict=True) if gap == min(gaps)]


def _in_order(cells: Sequence[Cell], edition: Edition) -> bool:
    keys = dict.fromkeys(cell.grade_id or cell.id for cell in cells)
    return [key for key in keys if key in edition] == [key for key in edition if key in keys]


def _filled(original: MasterCell, own: Sequence[Cell]) -> dict[str, Any]:
    cell = original.copy()
    if own:
        cell["source"] = "\n\n".join(each.source for each in own)
        pictures = {name: bundle for each in own for name, bundle in each.attachments.items()}
        if pictures and original.kind == "markdown":
            cell["attachments"] = pictures
    return cell


def _plain(cell: Cell, name: str) -> dict[str, Any]:
    made: dict[str, Any] = {
        "cell_type": cell.kind,
        "id": name,
        "metadata": {},
        "source": cell.source,
    }
    if cell.kind == "code":
        made |= {"outputs": [], "execution_count": None}
    elif cell.attachments:
        made["attachments"] = cell.attachments
    return made
