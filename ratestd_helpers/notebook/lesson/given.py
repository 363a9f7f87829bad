"""A master's own cells, run in this process once for each version, with a kernel's outputs."""

import ast
import builtins
import contextlib
import io
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache, partial
from typing import Any

from ...authoring import additions
from ...formats.html import Html
from ...formats.notebooks import Json
from ...marking import Function
from ...materials import VERSION
from ..kernel import detached, state
from ..scoring.guide import ONE_AT_A_TIME, does_more_than_check, only_scores
from ..scoring.master import Master, MasterCell
from ..scoring.running import execute, statements
from ..scoring.typed_cells import read_cell
from .description import installed_cells


@cache
def _formatter() -> Any:
    from IPython.core.formatters import DisplayFormatter

    return DisplayFormatter()


def output_of(value: object, kind: str = "execute_result") -> Json:
    """A value as the output that a kernel would make of it."""
    if type(value) is Html:  # as the formatter would have it, and much sooner
        data = {"text/plain": value.text, "text/html": value.html}
        return {"output_type": kind, "data": data, "metadata": {}}
    data, metadata = _formatter().format(value)
    return {"output_type": kind, "data": data, "metadata": metadata}


def stream(text: str) -> list[Json]:
    """Printed text as a kernel's outputs."""
    return [{"output_type": "stream", "name": "stdout", "text": text}] if text else []


_statements = cache(statements)  # the same cells are run for each version


@dataclass
class GivenOutputs:
    """What the master's cells come to on one version."""

    names: dict[str, Any]
    outputs: dict[str, list[Json]] = field(default_factory=dict)  # by the cell's text


class GivenCells:
    """The code cells that a master gives, and what they show, for reading notebooks against.

    With `drawing` off, only the blank answer cells are run, and nothing is shown.
    """

    def __init__(self, master: Master, drawing: bool) -> None:
        self.master = master
        self._drawing = drawing
        self.on = lru_cache(maxsize=4)(self._on)
        code = [cell for cell in master.cells if cell.kind == "code" and not cell.skipped]
        self._checks = [cell for cell in code if cell.is_test]
        # A blank answer cell may hold code of the master's own, such as the start of a function.
        self._cells = [
            cell
            for cell in code
            if not cell.is_test and cell.source.strip() and not only_scores(cell.source)
            if not cell.is_answer or not read_cell(cell.source, {}).is_whole
        ]
        self.sources = [cell.source.strip() for cell in self._cells]

    @cached_property
    def names_used(self) -> set[str]:
        """The names that the master's cells read. A student who sets one changes what they show."""
        trees = (statement for source in self._safe for statement in statements(source))
        names = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Name))
        return {VERSION} | {name.id for name in names if isinstance(name.ctx, ast.Load)}

    @cached_property
    def need_no_kernel(self) -> bool:
        """Whether every test is one of our checks, and every other cell can be run here."""
        are_checks = self._checks and all(map(self._is_plain_check, self._checks))
        return bool(are_checks) and set(self.sources) <= self._safe

    def _is_plain_check(self, cell: MasterCell) -> bool:
        if not (question := self.master.guide.question(cell.question_id)):
            return False
        calls_a_function = any(isinstance(kind, Function) for kind in question.answers.values())
        is_added = "add_question" in cell.source
        return not does_more_than_check(cell.source) and not (is_added and calls_a_function)

    @cached_property
    def _safe(self) -> set[str]:
        """The course's own cells, and any others that do no more than call the library."""
        unit = self.master.guide.unit or ""
        own = {cell["source"].strip() for cell in installed_cells(unit, with_answers=True)}
        return {
            source
            for source in self.sources
            if (source in own or _only_calls_the_library(source))
            if ".plot(" not in source or not self._drawing  # pyplot shows through a kernel
        }

    def _on(self, version: object) -> GivenOutputs | None:
        """Run the cells on a version. None if one fails, as the set-up does on a bad name."""
        shown = GivenOutputs({"__name__": "__main__", VERSION: version})
        wanted = [cell for cell in self._cells if self._drawing or cell.is_answer]
        with self._apart(shown.names):
            for source in (cell.source.strip() for cell in wanted):
                if source in self._safe:
                    try:
                        shown.outputs[source] = _run(source, shown.names)
                    except Exception:
                        if self._drawing:
                            return None
        return shown

    @contextlib.contextmanager
    def _apart(self, names: dict[str, Any]) -> Iterator[None]:
        # An instructor's table is named by its path from the master.
        folder = self.master.folder if "add_table" in self.master.code else "."
        with ONE_AT_A_TIME, contextlib.chdir(folder), additions.collecting(), detached(names):
            yield


def _run(source: str, names: dict[str, Any]) -> list[Json]:
    printed = io.StringIO()
    names["__builtins__"] = vars(builtins) | {"print": partial(print, file=printed)}
    state.shown = displayed = list[object]()
    result = execute(_statements(source), names, "<master>")
    outputs = [
        *stream(printed.getvalue()),
        *(output_of(each, "display_data") for each in displayed),
    ]
    return outputs if result is None else [*outputs, output_of(result)]


def _only_calls_the_library(source: str) -> bool:
    def is_ours(node: ast.expr | None) -> bool:
        called = node.func if isinstance(node, ast.Call) else node
        return isinstance(called, ast.Attribute) and (
            ast.unparse(called).startswith(("rs.", "authoring.add_"))
        )

    def is_plain(statement: ast.stmt) -> bool:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            return "ratestd_helpers" in ast.unparse(statement)
        if isinstance(statement, ast.FunctionDef):
            return any(map(is_ours, statement.decorator_list))
        return isinstance(statement, ast.Assign | ast.Expr) and is_ours(statement.value)

    try:
        return all(map(is_plain, ast.parse(source).body))
    except (SyntaxError, ValueError):
        return False
