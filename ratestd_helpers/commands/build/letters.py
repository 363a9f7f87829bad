"""Finding edits to a key that would change what a letter means, or what released work earns."""

import json
import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

from ...errors import listed
from ...formats import notebooks
from ...marking import Choice, Choices, Paper, Prediction, Question, TrueFalse
from ...notebook.scoring.stated import in_points
from .cell_text import right_letters

FROZEN = Path("tests", "promises")  # a released notebook holds no right answers, and these do
REPLACE_IT = (
    "Students' notebooks from that release list the options as they were, and are marked by "
    "today's key. Undo that edit. To ask it differently, add a question with a new id and new "
    "answer names, and move this one, with its number, to the paper's `retired`."
)
ALIKE = 0.6  # difflib's own threshold for a close match


def in_solutions(paper: Paper) -> Iterator[str]:
    """Name each worked solution that cites other letters than the right ones."""
    for question in paper.questions:
        cited = re.findall(r"(?<![\w`])\(([a-z](?:, [a-z])*)\)", question.solution)
        named = {letter for letters in cited for letter in letters.split(", ")}
        kinds = _lettered(paper, question)
        right = {letter for kind in kinds for letter in right_letters(kind)}
        if named and kinds and named != right:
            yield (
                f"The key's solution to {question.id} names {_spelled(named)}, and the right "
                f"options are {_spelled(right)}. Name just those by letter, and any other by its "
                "words."
            )


def since_release(paper: Paper, root: Path) -> Iterator[str]:
    """Name each released question that has gone, or whose options or right answer have moved."""
    for path in sorted(root.glob(f"editions/*/{paper.unit}.ipynb")):
        yield from _other_options(paper, path)
    for question_id, then in _released_questions(paper, root):
        yield from _other_answers(paper, question_id, then["answers"])


def other_points(paper: Paper, root: Path) -> Iterator[str]:
    """Name each released question that is now worth other points."""
    for question_id, then in _released_questions(paper, root):
        question = paper.find(question_id)
        if question and question.points != then["points"]:
            yield (
                f"{question_id} was released with {in_points(then['points'])}, and has "
                f"{question.points:g}. That changes what students' notebooks from that release "
                "earn, so tests/promises will fail. To leave their scores alone, ask it under a "
                "new id and new answer names, and move this one to the paper's `retired`."
            )


def _released_questions(paper: Paper, root: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    """The id of each of the unit's questions in each frozen release, with its record."""
    for path in sorted((root / FROZEN).glob("*/questions.json")):
        yield from json.loads(path.read_text(encoding="utf-8")).get(paper.unit, {}).items()


def _other_options(paper: Paper, edition: Path) -> Iterator[str]:
    """Name each question whose options differ from this edition's in number or order."""
    text = ""
    for cell in notebooks.read(edition)["cells"]:
        if cell["cell_type"] == "markdown":
            text = cell["source"]
        elif notebooks.is_graded(cell):
            question = paper.find(notebooks.grade_id(cell))
            if not isinstance(question, Question):
                continue
            then = re.findall(r"(?m)^- \*\*\([a-z]\)\*\* (.*)", text)
            now = [option.text for kind in _lettered(paper, question) for option in kind.options]
            if len(then) != len(now):
                yield (
                    f"{question.id} was released with {len(then)} options, and has {len(now)}. "
                    f"{REPLACE_IT}"
                )
            elif moved := _moved(then, now):
                yield f'{question.id} was released with "{moved[0]}" elsewhere. {REPLACE_IT}'


def _moved(then: Sequence[str], now: Sequence[str]) -> list[str]:
    """The options that are more like another released one than the one in their place."""
    edited = [(old, new) for old, new in zip(then, now, strict=True) if old != new]
    moved = []
    for old, new in edited:
        likeness = {each: SequenceMatcher(None, each, new).ratio() for each, _ in edited}
        best = max(likeness.values())
        if best >= ALIKE and best > likeness[old]:
            moved.append(new)
    return moved


def _other_answers(paper: Paper, question_id: str, then: dict[str, str]) -> Iterator[str]:
    """Say so if a question's answer names or right options are not those released, `then`."""
    question = paper.find(question_id)
    names = list(question.answers) if isinstance(question, Question) else []
    if question is None or names != list(then):
        yield (
            f"{question_id} was released, and the key no longer has it with the same answer names. "
            "Students' notebooks still ask for it, so put it back. If it has been replaced, keep "
            "it in the paper's `retired`."
        )
        return
    for name, typed in then.items():
        kind = paper.kinds[name]
        is_keyed = isinstance(kind, Choice | Choices | TrueFalse)
        if is_keyed and not isinstance(kind, Prediction) and kind.typed != typed:
            yield f"{name} was released with the answer {typed}, and has {kind.typed}. {REPLACE_IT}"


def _lettered(paper: Paper, question: Question) -> list[Choice | Choices]:
    """The question's choices as they are judged: a new question may have taken an old name."""
    kinds = [paper.kinds[name] for name in question.answers]
    return [kind for kind in kinds if isinstance(kind, Choice | Choices)]


def _spelled(letters: set[str]) -> str:
    return listed(f"({letter})" for letter in sorted(letters))
