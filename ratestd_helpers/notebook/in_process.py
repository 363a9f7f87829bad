"""Running a learner's own saved notebook in this Python, so that a score needs no subprocess."""

import ast
import builtins
import contextlib
import io
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from shutil import copyfile
from typing import Any, NoReturn

from ..authoring import additions
from ..formats.notebooks import error_output
from ..marking import Kind
from ..marking.plain import UNSET
from .calls import version_in_use
from .kernel import detached, shell, state
from .scoring.interpreter import AnswersRead, CellRun
from .scoring.running import execute, statements

SECONDS = 30  # for a cell
_CLOCK = "_ratestd_clock"
_MOST_COPIED = 20_000_000  # bytes of one data file beside the notebook


class _TooLong(BaseException):
    """Stops a long cell. It is no Exception, so a learner's `except Exception` lets it pass."""


class _Timed(ast.NodeTransformer):
    """Makes each loop look at the clock. A signal would need the main thread, and POSIX."""

    def _loop(self, node: ast.For | ast.While) -> ast.AST:
        self.generic_visit(node)
        look = ast.Expr(ast.Call(ast.Name(_CLOCK, ast.Load()), [], []))
        node.body.insert(0, ast.fix_missing_locations(ast.copy_location(look, node)))
        return node

    visit_For = visit_While = _loop


def _no_keyboard(*_: object) -> NoReturn:
    raise EOFError("Nobody is at the keyboard while a notebook is scored.")


def _nothing(*_: object, **__: object) -> None:
    pass


class InProcess:
    """An interpreter in this very Python. It is no sandbox, and is for one's own code alone."""

    def __init__(self, stopped: Sequence[str] = ()) -> None:
        """The cells whose code is among `stopped` are not run again."""
        self._stopped_by_hand = stopped
        own = {"input": _no_keyboard, "exit": sys.exit, "quit": sys.exit, "display": _nothing}
        self.names: dict[str, Any] = {
            "__name__": "__main__",
            "__builtins__": vars(builtins) | own | {_CLOCK: self._look_at_the_clock},
        }
        self._deadline = 0.0

    def _look_at_the_clock(self) -> None:
        if time.monotonic() > self._deadline:
            raise _TooLong

    def run(self, code: str, trusted: list[str] | None = None) -> CellRun:
        """Run a cell. Its outputs are only an error, and any points that it reported."""
        if code in self._stopped_by_hand:
            return self._stopped("was stopped by you, and was not run again")
        self._deadline = time.monotonic() + SECONDS
        reported = state.reported = []
        try:
            body = statements(code)
            if body and isinstance(body[-1], ast.Expr) and _only_shows(body[-1]):
                body.pop()
            execute([_Timed().visit(statement) for statement in body], self.names)
        except _TooLong:
            return self._stopped()
        except (Exception, SystemExit) as problem:
            return CellRun([*reported, error_output(type(problem).__name__, str(problem))])
        return CellRun(reported)

    def answers(self, question_id: str, kinds: Mapping[str, Kind]) -> AnswersRead | CellRun:
        """The named answers as plain values."""
        self._deadline = time.monotonic() + SECONDS
        try:
            values = {
                name: kind.reduce(self.names[name]) if name in self.names else UNSET
                for name, kind in kinds.items()
            }
        except _TooLong:
            return self._stopped()
        return AnswersRead(version_in_use(), values)

    @staticmethod
    def _stopped(trouble: str = "") -> CellRun:
        trouble = trouble or f"ran for more than {SECONDS:g} s, and was stopped"
        return CellRun([error_output("CellStopped", f"This cell {trouble}.")], trouble)


def _only_shows(statement: ast.Expr) -> bool:
    """A cell's last line that draws or scores changes no answer, and is most of the time."""
    return ast.unparse(statement).startswith(("rs.figures.", "rs.score(", "rs.practice("))


@contextlib.contextmanager
def in_process(beside: Path) -> Iterator[InProcess]:
    """Give an interpreter that shows nothing, and works in a copy of the folder `beside`."""
    interpreter = InProcess(state.stopped)
    pyplot = sys.modules.get("matplotlib.pyplot")
    drawn = set(pyplot.get_fignums()) if pyplot else set()
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        for path in beside.iterdir():
            if path.is_file() and path.suffix != ".ipynb" and path.stat().st_size < _MOST_COPIED:
                with contextlib.suppress(OSError):
                    copyfile(path, Path(folder, path.name))
        if shell():
            from IPython.utils.capture import capture_output

            stack.enter_context(capture_output())
        stack.enter_context(contextlib.chdir(folder))
        stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
        stack.enter_context(contextlib.redirect_stderr(io.StringIO()))
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        stack.enter_context(additions.collecting())
        stack.enter_context(detached(interpreter.names))
        try:
            yield interpreter
        finally:
            if pyplot := sys.modules.get("matplotlib.pyplot"):
                for number in set(pyplot.get_fignums()) - drawn:
                    pyplot.close(number)
