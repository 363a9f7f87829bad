"""More processes to read a large class's typed answers. Like the grader's own, they run none."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Mapping
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ..materials import SELDOM

if TYPE_CHECKING:
    from .submission import Graded, Grader

WORTH_A_PROCESS = 150  # submissions. Fewer are read before another process has started.
MOST = 3  # each holds the libraries, and more would only wait for the gradebook
IN_HAND = 4

_grader: "Grader"


def _start(root: Path, typed: str) -> None:
    global _grader
    gc.set_threshold(*SELDOM)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_grader, daemon=True).start()
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]  # as in cli
    from .course import Course
    from .setting_up import Options, grader_for

    with suppress(Exception):  # the grader's own process meets the same fault, and reports it
        course = Course.at(root)
        _grader = grader_for(course, course.assignment(typed), Options(sandbox=False), None, [])
    gc.freeze()


def _is_ready() -> bool:
    return "_grader" in globals()


def _end_with_the_grader() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _read(student: str, files: Mapping[str, Path], scratch: Path) -> "Graded":
    from .submission import Code

    scratch.mkdir()
    return _grader.grade(student, files, scratch, Code.PUT_OFF)


class Readers:
    def __init__(self, root: Path, assignment: str, jobs: int) -> None:
        """Unless `jobs` asks for more, there is one, so that all fit in 500 MB."""
        self._for, self._most = (root, assignment), min((jobs or min(cores(), 2)) - 1, MOST)
        self._pool: ProcessPoolExecutor | None = None
        self._started: list[Future[bool]] = []

    def start(self, submissions: int) -> None:
        """Start as many as this class is worth, unless that has been done."""
        if not self._pool and (count := min(self._most, submissions // WORTH_A_PROCESS)) > 0:
            spawning = multiprocessing.get_context("spawn")
            self._pool = ProcessPoolExecutor(count, spawning, _start, self._for)
            self._started = [self._pool.submit(_is_ready) for _ in range(count)]

    @property
    def room(self) -> int:
        """How many submissions they may have in hand: none until one has started."""
        ready = any(
            each.done() and not each.exception() and each.result() for each in self._started
        )
        return IN_HAND * len(self._started) * ready

    def submit(self, student: str, files: Mapping[str, Path], scratch: Path) -> "Future[Graded]":
        assert self._pool
        return self._pool.submit(_read, student, files, scratch)

    def give_up(self) -> None:
        self._started = []

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)


def cores() -> int:
    return (len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()) or 1
