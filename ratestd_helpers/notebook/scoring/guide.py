"""A master's marking guide: its paper on any version, with what an instructor added in code."""

import ast
import contextlib
import io
import re
import threading
import traceback
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from ...authoring import PUBLISHED, additions
from ...authoring.additions import Additions
from ...errors import RatestdError
from ...formats import notebooks
from ...formats.notebooks import Json
from ...marking import Paper, Question
from ...marking.hidden import Unjudged, describe
from ...materials import UNITS, VERSION
from . import own_test_cells
from .paper import Contents, find_paper
from .running import execute, statements

_BEGIN = re.compile(r"""^rs\.begin\( *["']([^"'\n]+)["']""", re.MULTILINE)
_ADDS = ("add_unit", "add_table", "add_case", "add_question", "add_hidden_question", "add_test")
_CHECKS = ("check", "award")
_MASTER = "<master>"
ONE_AT_A_TIME = threading.Lock()  # the working folder and stdout belong to the whole process


def unit_begun(code: str) -> str | None:
    """The unit that this code names in its call of rs.begin."""
    return found[1] if (found := _BEGIN.search(code)) else None


def adds_anything(code: str) -> bool:
    """Whether this code adds an instructor's own unit, table or question."""
    return bool(re.search(rf"\b({'|'.join(_ADDS)})\b", code))


def only_scores(source: str) -> bool:
    """Whether this is the cell at the end of a unit, which shows the learner's score."""
    return bool(re.fullmatch(r"rs\.score\([\w= ]*\)( *#.*)?", source.strip()))


def _calls(statement: ast.stmt, names: Sequence[str]) -> bool:
    """Whether the statement is a call of one of these functions, or is decorated by one."""
    value = getattr(statement, "value", None) or getattr(statement, "test", None)
    called = [value.func] if isinstance(value, ast.Call) else []
    called += getattr(statement, "decorator_list", [])
    return any(getattr(each, "attr", getattr(each, "id", "")) in names for each in called)


def _is_import(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Import | ast.ImportFrom)


@lru_cache(maxsize=1024)
def does_more_than_check(source: str) -> bool:
    """Whether an instructor has put lines of their own, such as an assert, into a check's cell."""
    try:
        return not all(_is_import(s) or _calls(s, _ADDS + _CHECKS) for s in statements(source))
    except SyntaxError:
        return True


class MarkingGuide:
    """The paper of one master, on any version, from its cells and never from a student's answers.

    `edit` is applied to each cell's code first. `accepted` holds the answers that an instructor
    accepts too. Given `stored` additions, the guide runs none of the cells' code.
    """

    def __init__(
        self,
        cells: Sequence[Json],
        folder: Path,
        edit: Callable[[str], str] = str,
        *,
        accepted: Mapping[str, Sequence[str]] | None = None,
        contents: Contents | None = None,
        stored: Additions | None = None,
    ) -> None:
        code = [cell for cell in cells if cell["cell_type"] == "code"]
        self._given = [edit(cell["source"]) for cell in code if not notebooks.is_answer(cell)]
        self._folder = folder
        self._accepted = accepted or {}
        self._stored = stored if any(map(adds_anything, self._given)) else Additions()
        self.unit = unit_begun("\n".join(self._given))
        self.has_versions = VERSION in map(notebooks.grade_id, code)
        self.contents = contents or Contents.of(cells)
        self._added_on = lru_cache(maxsize=64)(self._run_additions)
        self._paper_on = lru_cache(maxsize=16)(self._find_paper)

    def paper(self, version: str = PUBLISHED) -> Paper:
        """The master's paper. A question whose guide fails on this version cannot be judged."""
        return self._paper_on(version if self.has_versions else PUBLISHED)

    def as_printed(self, version: str, printed: Collection[str]) -> Paper:
        """The paper of a retake that `printed` these questions, before any was reworded."""
        words = {name: each for name, each in self.contents.words.items() if name not in printed}
        if len(words) == len(self.contents.words) or not self.has_versions:
            return self.paper(version)
        return self._find_paper(version, replace(self.contents, words=words))

    def question(self, question_id: str, version: str = PUBLISHED) -> Question | None:
        """The question with this id, if it is one that is judged automatically."""
        found = self.paper(version).find(question_id) if question_id else None
        return found if isinstance(found, Question) else None

    def additions(self, version: str = PUBLISHED) -> Additions:
        """What the master adds on this version. Raises RatestdError if any of it fails."""
        added, failure = self._added_on(version)
        if failure:
            raise RatestdError(failure)
        return added

    def _find_paper(self, version: str, contents: Contents | None = None) -> Paper:
        added, failure = self._added_on(version)
        why = f"its guide gives no question on version {version!r}. {failure}".strip(" .")
        made = _with_keys(added)
        published = _with_keys(self.additions())
        lacking = [_unjudged(each, why) for name, each in published.items() if name not in made]
        added = replace(added, questions=[*added.questions, *lacking])
        unit = self.unit if self.unit in UNITS else None
        paper = find_paper(unit, version, added, contents or self.contents)
        return replace(paper, accepted=self._accepted)

    def _run_additions(self, version: str) -> tuple[Additions, str]:
        """Run the imports and the calls that add something. Give the first failure too."""
        if self._stored is not None:
            test = own_test_cells.test_in(self._given)
            return (replace(self._stored, test=test) if test else self._stored), ""
        names: dict[str, object] = {"__name__": "__main__", VERSION: version}
        with ONE_AT_A_TIME, contextlib.chdir(self._folder), additions.collecting() as added:
            failures = [failure for source in self._given for failure in _add(source, names)]
        return added, failures[0] if failures else ""


def _with_keys(added: Additions) -> dict[str, Question]:
    questions = (each for each in added.questions if isinstance(each, Question))
    return {each.id: each for each in questions if not each.is_hidden}


def _unjudged(question: Question, why: str) -> Question:
    kinds = {name: Unjudged(describe(kind), why) for name, kind in question.answers.items()}
    return replace(question, asks=kinds, solution="")


def _add(source: str, names: dict[str, object]) -> list[str]:
    """Run what one cell adds, and none of its other code. Return what failed."""
    try:
        body = statements(source)
    except SyntaxError as problem:
        line = (problem.text or "").strip()
        unreadable = f"Python cannot read the line `{line}`: {problem.msg}."
        return [unreadable] if adds_anything(source) else []
    failures = []
    for statement in body:
        if _is_import(statement):
            with contextlib.suppress(Exception):  # it may be for another cell, and another Python
                execute([statement], names, _MASTER)
        elif _calls(statement, _ADDS):
            try:
                with contextlib.redirect_stdout(io.StringIO()):
                    execute([statement], names, _MASTER)
            except Exception as problem:
                failures.append(_failure(problem, source))
    return failures


def _failure(problem: Exception, source: str) -> str:
    steps = [s for s in traceback.extract_tb(problem.__traceback__) if s.filename == _MASTER]
    lines = source.split("\n")
    line = lines[min(steps[-1].lineno or 1, len(lines)) - 1].strip()
    said = f"{type(problem).__name__}: {problem}."
    if isinstance(problem, NameError):
        said += (
            " A guide or a table may use only what is imported. To give a guide a table, add it "
            "with authoring.add_table, and name it in the guide's brackets."
        )
    return f"The line `{line}` fails. {problem if isinstance(problem, RatestdError) else said}"
