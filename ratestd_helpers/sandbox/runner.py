"""Running a notebook's cells in turn, so that a fatal cell costs only itself."""

import json
import shutil
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from ..formats.notebooks import error_output
from ..marking import Function, Kind, plain
from ..materials import MB
from ..notebook import award
from ..notebook.scoring.interpreter import AnswersRead, CellRun
from .limits import Confinement, Limits
from .outputs import MOST_IN_NOTEBOOK, Outputs
from .sessions import Session, SessionEnded

START_SECONDS = 900  # It is no student's time, so the slowest machine may have all it needs.
# What a kernel needs for the course's checks and figures.
OURS = ("ratestd_helpers.study.cell", "ratestd_helpers.notebook.award", "matplotlib.figure")
GRACE = 2  # seconds for an interrupted cell to stop
GUARD = "__import__('sys').modules['_ratestd'].guard"

Step = tuple[str, bool]  # code, and whether it runs silently


class Cancelled(Exception):
    """The instructor stopped the run."""


class StartFailed(Exception):
    """The kernel did not start, which is no fault of the student's."""


@cache
def _guard_code() -> str:
    """The code that sets up the guard in a kernel."""
    text = Path(__file__).with_name("guard.py").read_text(encoding="utf-8")
    text += "\nguard = Guard()"
    module = "__import__('sys').modules.setdefault('_ratestd', type(__import__('sys'))('_ratestd'))"
    return f"exec(compile({text!r}, '<grader>', 'exec'), vars({module}))"


def _import_code(libraries: Sequence[str]) -> str:
    """The code that imports these libraries. A failure is left for a cell's import to report."""
    return "".join(f"try: __import__({name!r})\nexcept Exception: pass\n" for name in libraries)


@dataclass
class Runner:
    """Runs one notebook's cells in a confined session, as an `Interpreter`.

    After a crash it starts afresh, and repeats the earlier cells without the fatal ones.
    """

    start: Callable[[Confinement], Session]
    confinement: Confinement
    files: Path  # what the working folder holds at the start
    limits: Limits
    python: bool
    stop: threading.Event
    libraries: Sequence[str] = ()

    def __post_init__(self) -> None:
        self._session: Session | None = None
        self._history: list[list[Step]] = []
        self._room = MOST_IN_NOTEBOOK
        self.slowest = 0.0
        self._deadline = time.monotonic() + self.limits.notebook_seconds

    def run(self, code: str, trusted: list[str] | None = None) -> CellRun:
        """Run a cell. For a test, `trusted` lists the names that are the instructor's own."""
        steps = [(code, False)]
        if trusted is not None and self.python:
            before = f"{GUARD}.before_test({trusted!r})"
            after = f"{GUARD}.after_test()"
            steps = [(before, True), *steps, (after, True)]
        return self.steps(steps)

    def answers(self, question_id: str, kinds: Mapping[str, Kind]) -> AnswersRead | CellRun:
        """Read the named answers as plain values, or return the run that failed to.

        What comes back from the student's process is not trusted.
        """
        calls_a_function = any(isinstance(kind, Function) for kind in kinds.values())
        question_to_call = question_id if calls_a_function else ""
        module = f"__import__('importlib').import_module({award.__name__!r})"
        asking = f"{module}.send_answers({list(kinds)!r}, {question_to_call!r})"
        ran = self.steps([("import ratestd_helpers as rs", False), (asking, True)], is_a_cell=False)
        sent = [output.get("data", {}).get(award.ANSWERS) for output in ran.outputs]
        try:
            version, values = json.loads([each for each in sent if each][-1])
            return AnswersRead(version, {name: plain.from_json(values[name]) for name in kinds})
        except Exception:
            stopped = [out for out in ran.outputs if out.get("ename") in ("CellStopped", "NotRun")]
            return replace(ran, outputs=stopped)

    def steps(self, steps: list[Step], is_a_cell: bool = True) -> CellRun:
        """Run some steps. A cell's are run again after a crash, and use the notebook's room."""
        outputs = Outputs(self._room) if is_a_cell else Outputs()
        if time.monotonic() > self._deadline:
            trouble = f"was not run: the notebook had used its {self.limits.notebook_seconds:g} s"
            return CellRun(
                [error_output("NotRun", f"This cell {trouble}.")], trouble, was_run=False
            )
        trouble = self._attempt(steps, outputs)
        if is_a_cell:
            self._room -= outputs.rich
        if trouble:
            return CellRun(
                [error_output("CellStopped", f"This cell {trouble}."), *outputs.items], trouble
            )
        if is_a_cell:
            self._history.append(steps)
        if any(item.get("ename") == "InputNotAvailable" for item in outputs.items):
            trouble = "called input(), which nobody can answer during grading"
        elif outputs.cut:
            trouble = "gave too much output, which was cut"
        return CellRun(outputs.items, trouble)

    def close(self) -> str:
        """End the session. Return the limit that it passed, if any."""
        session = self._session
        self._session = None
        return session.close() if session else ""

    def _attempt(self, steps: list[Step], outputs: Outputs) -> str:
        """Run the steps. Return how they met a limit, or "" if they did not."""
        late = False
        too_long = f"ran for more than {self.limits.timeout:g} s, and was stopped"
        too_large = f"needed more than {self.limits.memory / MB:,.0f} MB of memory"
        session = self._session or self._restarted()
        started = time.monotonic()
        try:
            for code, silent in steps:
                failure = self._run_step(session, code, silent, outputs)
                late |= failure == "late"
                if failure == "MemoryError":
                    self.close()  # the memory may still be held, and later cells would lack it
                    return too_large
        except TimeoutError:
            self.close()
            return too_long
        except SessionEnded:
            passed = self.close()
            if passed == "memory":
                return too_large
            return f"passed the limit on {passed}" if passed else "ended or crashed its kernel"
        self.slowest = max(self.slowest, time.monotonic() - started)
        return too_long if late else ""

    def _restarted(self) -> Session:
        """Start a session in a fresh folder, and repeat the earlier cells in it."""
        while True:
            home = Path(self.confinement["home"])
            shutil.rmtree(home, ignore_errors=True)
            shutil.copytree(self.files, home / "work", dirs_exist_ok=True)
            (home / "tmp").mkdir(exist_ok=True)
            started = time.monotonic()
            try:
                session = self._session = self.start(self.confinement)
                ready = _import_code(self.libraries) + _guard_code()
                if self.python and self._run_step(session, ready, True, Outputs(), START_SECONDS):
                    raise SessionEnded
            except (SessionEnded, OSError) as problem:
                self.close()
                raise StartFailed from problem
            self._deadline += time.monotonic() - started
            for steps in list(self._history):
                try:
                    for code, silent in steps:
                        self._run_step(session, code, silent, Outputs())
                except (SessionEnded, TimeoutError):
                    self._history.remove(steps)
                    self.close()
                    break
            else:
                return session

    def _run_step(
        self, session: Session, code: str, silent: bool, outputs: Outputs, seconds: float = 0
    ) -> str:
        """Run code. Return the name of its error, or "late" if it had to be interrupted."""
        session.send(code, silent)
        deadline = time.monotonic() + (seconds or self.limits.timeout)
        late = False
        while True:
            if self.stop.is_set():
                raise Cancelled
            if time.monotonic() > deadline:
                if late:
                    raise TimeoutError
                session.interrupt()
                deadline = time.monotonic() + GRACE
                late = True
            try:
                message = session.receive()
            except SessionEnded:
                if late:  # on Windows, to interrupt a kernel is to end it
                    raise TimeoutError from None
                raise
            if not message:
                continue
            kind, content = message
            if kind == "done":
                break
            try:
                outputs.add(kind, content)
            except (KeyError, TypeError, ValueError, AttributeError, RecursionError):
                continue
        failure = str(content.get("error", ""))
        # A cell that failed in silence, or whose error was cleared away, has still failed.
        if failure and not any(item["output_type"] == "error" for item in outputs.items):
            outputs.items.append(error_output(failure, "The cell stopped with this error."))
        return "late" if late else failure
