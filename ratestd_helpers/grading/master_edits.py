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
from ..notebook.scoring.renumbering import LEFT_OUT, REFERENCE, numbers_to_keep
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
    """What an instructor should know of edits that are released all the same."""
    checks = (_of_figures, _of_words, _of_dropped, _of_numbers)
    return [doubt for master in masters for check in checks for doubt in check(master)]


def _of_figures(master: Master) -> Iterator[str]:
    def figures(wording: str) -> set[str]:
        return set(_FIGURE.findall(REFERENCE.sub("", re.sub(r"(?m)^#.*", "", wording))))

    for name, _, wording, earlier in _wordings(master):
        if all(figures(each) - figures(wording) for each in earlier):
            yield f"The figures in the wording of {name} were edited. Its key does not follow them."


def _of_words(master: Master) -> Iterator[str]:
    """Reworded questions whose other words may no longer fit."""
    for name, words in master.guide.contents.words.items():
        if words.options and not words.explanations and not words.solution:
            yield (
                f"The options of {name} are reworded, and their explanations are still the "
                f"course's. To reword those, run `ratestd key {master.name} --words {name}`."
            )
        texts = [words.solution, *words.explanations.values(), *words.mistakes.values()]
        if master.guide.has_versions and _FIGURE.search(" ".join(texts)):
            yield f"Your words for {name} have figures, which will not follow personal numbers."


def _of_dropped(master: Master) -> Iterator[str]:
    """What still rests on a question that was taken out."""
    paper = master.guide.paper()
    gone = {name: each.id for each in paper.retired for name in each.answers}
    kept = {name for each in paper.questions for name in each.answers}
    for question in paper.questions:
        needed = [name for kind in question.answers.values() for name in kind.depends_on]
        if lost := dict.fromkeys(gone[name] for name in needed if name in gone.keys() - kept):
            yield (
                f"{paper.label(question)} ({question.id}) follows from {listed(lost)}, which you "
                "took out. See that students can still answer it. A slip in that step now costs "
                "this question's points."
            )
    for cell in master.cells:
        if LEFT_OUT in cell.released:
            yield (
                f"The text that begins {cell.released.strip('# ').splitlines()[0]!r} refers to a "
                f'question that you took out. It says "a question {LEFT_OUT}", until you reword it.'
            )


def _of_numbers(master: Master) -> Iterator[str]:
    kept = numbers_to_keep(master.folder / master.file)
    if master.guide.unit in UNITS and kept and kept.keys() != master.guide.contents.numbers.keys():
        yield "Work has been handed in, so the questions keep the numbers that students have."
