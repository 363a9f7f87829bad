"""Edits of a master that grading could not follow. They are refused, never passed over."""

import ast
import re
from collections.abc import Iterator, Mapping, Sequence

from ..errors import RatestdError, listed
from ..formats import notebooks
from ..marking import Choice, Choices, Status
from ..materials import ROOT, UNITS, notebook_in
from ..notebook.lesson.given import GivenCells
from ..notebook.lesson.reader import Reader
from ..notebook.scoring.master import Master, MasterCell
from ..notebook.scoring.repair.cells import essence
from ..notebook.scoring.repair.rebuild import with_solutions
from ..notebook.scoring.results import Result
from ..notebook.scoring.running import statements_or_none
from ..notebook.scoring.score import score_notebook
from .outline import outline

_OPTION = re.compile(r"(?m)^[-*] \*\*\(([a-z])\)\*\* (.*)$")
_FIGURE = re.compile(r"\d[\d,]*(?:\.\d+)?")


def refuse_unheeded(assignment: str, masters: Sequence[Master]) -> None:
    """Refuse any edit of the masters that would change no mark.

    Only solutions that are typed can be judged here. Those in code are judged as they run.
    """
    found = []
    for master in masters:
        found += [*_around_the_award(master), *_reordered_options(master)]
        if has_edited_solutions(master):
            built = with_solutions(master)
            reader = Reader(built, GivenCells(master, drawing=False))
            reader.prepare()
            found += against_the_key(master, score_notebook(built, master, reader))
    refuse(assignment, found, masters)


def refuse(assignment: str, edits: Sequence[str], masters: Sequence[Master]) -> None:
    """Stop, if there are any such edits, and say how to get what they were meant to do."""
    if not edits:
        return
    amend = f"ratestd amend {assignment}"
    remedy = (
        f"Undo them. To accept another answer, run `{amend} --accept ID=ANSWER`. To give "
        f"everyone a question's points, run `{amend} --full-marks ID`."
    )
    own_tests = [
        cell.label
        for master in masters
        for cell in master.cells
        if cell.is_test and not cell.question_id and master.guide.question(cell.grade_id)
    ]
    if own_tests:
        remedy += f" Your edits of {listed(own_tests)} are sound, and count once these are undone."
    found = "\n  ".join([f"These edits of {assignment}'s master would change no mark:", *edits])
    raise RatestdError(f"{found}\n{remedy}")


def has_edited_solutions(master: Master) -> bool:
    """Whether any solution in one of the course's units is not the one that it came with."""
    if master.guide.unit not in UNITS:
        return False
    cells = notebooks.read(notebook_in(ROOT / "source", master.guide.unit))["cells"]
    ours = {notebooks.grade_id(cell): essence(cell["source"]) for cell in cells}
    answers = [cell for cell in master.cells if cell.is_answer and cell.kind == "code"]
    return any(ours.get(c.grade_id) not in (None, essence(c.solution)) for c in answers)


def against_the_key(master: Master, solutions: Result) -> list[str]:
    """The master's solutions that the library's key does not accept.

    An instructor's own key is in the master, where an edit does take effect.
    """
    own = {each.id for each in master.guide.additions().questions}
    return [
        f"{each.question.id}: The solution gives {name} another answer than the key does, and the "
        "key is in ratestd, not in the master."
        for each in solutions.marked.values()
        for name, verdict in each.verdicts.items()
        if each.question.id not in own and each.question.points
        if verdict.status in (Status.WRONG, Status.MISTAKE, Status.PARTLY_RIGHT)
    ]


def _around_the_award(master: Master) -> Iterator[str]:
    for cell in master.cells:
        if cell.question_id and not _ends_with_the_award(cell):
            yield (
                f"{cell.label}: rs.award alone settles the points, so a test round it or after it "
                "is ignored. A further condition goes on a line above it."
            )


def _ends_with_the_award(cell: MasterCell) -> bool:
    body = statements_or_none(cell.source)
    for number, statement in enumerate(body):
        if "rs.award(" in ast.unparse(statement):
            call = getattr(statement, "value", None) or getattr(statement, "test", None)
            is_plain = isinstance(statement, ast.Assert | ast.Expr) and isinstance(call, ast.Call)
            later = (node for each in body[number + 1 :] for node in ast.walk(each))
            return (
                is_plain
                and ast.unparse(call.func) == "rs.award"  # type: ignore[union-attr]
                and not any(isinstance(node, ast.Assert | ast.Raise) for node in later)
            )
    return True


def _wordings(master: Master) -> Iterator[tuple[str, bool, str, list[str]]]:
    """For each reworded question: its id, if it has options, its wording, and the earlier ones."""
    for item in outline([master]):
        if item.question and item.wording:
            key = item.wording.key
            kinds = item.question.answers.values()
            earlier = [edition[key] for edition in master.shipped if key in edition]
            if earlier and item.wording.text not in earlier:
                has_options = any(isinstance(kind, Choice | Choices) for kind in kinds)
                yield item.question.id, has_options, item.wording.text, earlier


def _reordered_options(master: Master) -> Iterator[str]:
    for name, has_options, wording, earlier in _wordings(master):
        now: Mapping[str, str] = {text: letter for letter, text in _OPTION.findall(wording)}
        moved = [
            any(now.get(text, letter) != letter for letter, text in _OPTION.findall(each))
            for each in earlier
        ]
        if has_options and all(moved):
            yield f"{name}: Its options have other letters now, and the key keeps the old ones."


def doubts(masters: Sequence[Master]) -> list[str]:
    """A warning for each question whose figures were edited in its wording alone."""

    def figures(wording: str) -> set[str]:
        return set(_FIGURE.findall(re.sub(r"(?m)^#.*", "", wording)))

    return [
        f"The figures in the wording of {name} were edited. Its key does not follow them."
        for master in masters
        for name, _, wording, earlier in _wordings(master)
        if all(figures(each) - figures(wording) for each in earlier)
    ]
