"""More processes to read a large class's typed answers. Like the grader's own, they run none."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ..materials import SELDOM

if TYPE_CHECKING:
    from .submission import Graded, Grader

WORTH_A_PROCESS = 100  # submissions. Fewer are read before another process has started.
MOST = 3  # each holds the libraries, and more would only wait for the gradebook
IN_HAND = 4

_grader: "Grader"


def _start(root: Path, assignment: str) -> None:
    global _grader
    gc.set_threshold(SELDOM)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_grader, daemon=True).start()
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]  # as in cli
    from .course import Course
    from .setting_up import Options, grader_for

    _grader = grader_for(Course.at(root), assignment, Options(sandbox=False), None, [])


def _end_with_the_grader() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _read(student: str, files: Mapping[str, Path], scratch: Path) -> "Graded":
    from .submission import Code

    scratch.mkdir()
    return _grader.grade(student, files, scratch, Code.PUT_OFF)


class Readers:
    def __init__(self, pool: ProcessPoolExecutor | None, count: int) -> None:
        self._pool, self._count = pool, count
        self._started = [pool.submit(int) for _ in range(count)] if pool else []

    @property
    def room(self) -> int:
        """How many submissions they may have in hand: none until one has started."""
        ready = any(each.done() and not each.exception() for each in self._started)
        return IN_HAND * self._count * ready

    def submit(self, student: str, files: Mapping[str, Path], scratch: Path) -> "Future[Graded]":
        assert self._pool
        return self._pool.submit(_read, student, files, scratch)

    def give_up(self) -> None:
        self._started = []


@contextmanager
def readers(root: Path, assignment: str, submissions: int, cores: int) -> Iterator[Readers]:
    count = min(cores - 1, submissions // WORTH_A_PROCESS, MOST)
    if count < 1:
        yield Readers(None, 0)
        return
    spawning = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(count, spawning, _start, (root, assignment))
    try:
        yield Readers(pool, count)
    finally:
        pool.shutdown(cancel_futures=True)
