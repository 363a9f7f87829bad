"""Finding a notebook's questions: those of its unit, and those that an instructor added."""

import ast
import contextlib
import io
import re
import threading
import traceback
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from .. import keys
from ..authoring import PUBLISHED, additions
from ..authoring.additions import Additions
from ..errors import RatestdError, suggest
from ..formats import notebooks
from ..formats.notebooks import Json
from ..marking import Paper, Question, Written
from ..materials import UNITS, VERSION

_BEGIN = re.compile(r"""^rs\.begin\( *["']([^"'\n]+)["']""", re.MULTILINE)
_ADDS = ("add_unit", "add_table", "add_question", "add_hidden_question")
_CHECKS = ("check", "award")
ONE_AT_A_TIME = threading.Lock()  # the working folder and stdout belong to the whole process


def paper_of(unit: str | None, version: str, added: Additions) -> Paper:
    """A unit's questions, then the added ones. An added one replaces any with its id."""
    if unit and unit != added.unit:
        paper = keys.paper(unit, version)
    else:
        personal = version if version != PUBLISHED or added.pass_mark is not None else ""
        paper = Paper(added.unit, [], [], added.pass_mark, personal)
    if not added.questions:
        return paper
    numbered = [replace(each, number=paper.number(each)) for each in paper.questions]
    given: list[Question | Written] = [*numbered, *paper.written, *added.questions]
    everything = {each.id: each for each in given}.values()
    return replace(
        paper,
        questions=[each for each in everything if isinstance(each, Question)],
        written=[each for each in everything if isinstance(each, Written)],
        tables=[*paper.tables, *added.tables.values()],
    )


def find(
    question_id: str, unit: str | None, version: str, added: Additions
) -> tuple[Paper, Question | Written]:
    """Ids are unique over the course, so a question is found even if its unit is not known."""
    own = paper_of(unit, version, added)
    if found := own.find(question_id):
        return own, found
    for other in UNITS:
        if keys.paper(other).find(question_id):
            return find(question_id, other, version, added)
    papers = [own] if own.questions else map(keys.paper, UNITS)
    nearby = [each.id for paper in papers for each in paper.questions]
    raise RatestdError(
        f"There is no question called {question_id!r}. {suggest(question_id, nearby)}"
    )


def unit_begun(code: str) -> str | None:
    return found[1] if (found := _BEGIN.search(code)) else None


def adds_anything(code: str) -> bool:
    return bool(re.search(rf"\b({'|'.join(_ADDS)})\b", code))


def statements(source: str) -> list[ast.stmt]:
    """A cell's statements, with IPython's own lines left out."""
    return ast.parse(re.sub(r"(?m)^( *)[%!].*", r"\1pass", source)).body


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
    """The questions of one master, on any version, from its code and never from a student's."""

    def __init__(self, given: Sequence[str], folder: Path, has_versions: bool) -> None:
        """`given` holds the code of every cell but the answer cells."""
        self.unit = unit_begun("\n".join(given))
        self._has_additions = any(map(adds_anything, given))
        self._given, self._folder, self.has_versions = given, folder, has_versions
        self.additions = lru_cache(maxsize=64)(self._additions)

    @classmethod
    def of_cells(
        cls, cells: Sequence[Json], folder: Path, edit: Callable[[str], str] = str
    ) -> "MarkingGuide":
        """`edit` is applied to each cell's code first."""
        code = [cell for cell in cells if cell["cell_type"] == "code"]
        given = [edit(cell["source"]) for cell in code if not notebooks.is_answer(cell)]
        return cls(given, folder, VERSION in map(notebooks.grade_id, code))

    def paper(self, version: str = PUBLISHED) -> Paper:
        version = version if self.has_versions else PUBLISHED
        return paper_of(self.unit if self.unit in UNITS else None, version, self.additions(version))

    def question(self, question_id: str, version: str = PUBLISHED) -> tuple[Paper, Question] | None:
        if not question_id:
            return None
        version = version if self.has_versions else PUBLISHED
        added = self.additions(version)
        try:
            paper, found = find(
                question_id, self.unit if self.unit in UNITS else None, version, added
            )
        except RatestdError:
            return None
        return (paper, found) if isinstance(found, Question) else None

    def _additions(self, version: str) -> Additions:
        """Run the imports and the calls that add something, and no other code."""
        if not self._has_additions:
            return Additions()
        names: dict[str, object] = {"__name__": "__main__", VERSION: version}
        with ONE_AT_A_TIME, contextlib.chdir(self._folder), additions.collecting() as added:
            for source in self._given:
                _run_additions(source, names)
        return added


def _run_additions(source: str, names: dict[str, object]) -> None:
    try:
        found = statements(source)
    except SyntaxError as problem:
        if adds_anything(source):
            line = (problem.text or "").strip()
            raise RatestdError(f"Python cannot read the line `{line}`: {problem.msg}.") from None
        return
    for statement in found:
        code = compile(ast.Module([statement], []), "<master>", "exec")
        if _is_import(statement):
            with contextlib.suppress(Exception):  # it may be for another cell, and another Python
                exec(code, names)
        elif _calls(statement, _ADDS):
            try:
                with contextlib.redirect_stdout(io.StringIO()):
                    exec(code, names)
            except Exception as problem:
                raise RatestdError(_failure(problem, source)) from None


def _failure(problem: Exception, source: str) -> str:
    steps = [s for s in traceback.extract_tb(problem.__traceback__) if s.filename == "<master>"]
    line = source.split("\n")[(steps[-1].lineno or 1) - 1].strip()
    said = f"{type(problem).__name__}: {problem}."
    if isinstance(problem, NameError):
        said += (
            " A guide or a table may use only what is imported. To give a guide a table, add it "
            "with authoring.add_table, and name it in the guide's brackets."
        )
    return f"The line `{line}` fails. {problem if isinstance(problem, RatestdError) else said}"
