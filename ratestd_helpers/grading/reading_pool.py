"""Worker processes that share the reading of a large class's typed answers.

They run no student's code. A submission that holds any comes back as `HoldsCode`.
"""

import multiprocessing
import sys
from collections.abc import Mapping
from concurrent.futures import Future, ProcessPoolExecutor
from pathlib import Path

from . import reading_worker
from .setting_up import cores
from .submission import Graded

SUBMISSIONS_PER_WORKER = 150  # fewer are read before another process has started
MOST_WORKERS = 3  # each holds the libraries, and more would only wait for the gradebook
QUEUED_PER_WORKER = 4
# A fork has the libraries loaded already. Fork is missing on Windows, and unsafe on macOS.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"


class ReadingPool:
    """The workers for one assignment. There are none until `start` finds the class large enough."""

    def __init__(self, root: Path, assignment: str, jobs: int) -> None:
        self._root = root
        self._assignment = assignment
        processes = jobs or min(cores(), 2)  # two fit in 500 MB
        self._most_workers = min(processes - 1, MOST_WORKERS)
        self._executor: ProcessPoolExecutor | None = None
        self._started: list[Future[bool]] = []

    def start(self, submissions: int) -> None:
        """Start as many workers as this number of submissions is worth."""
        workers = min(self._most_workers, submissions // SUBMISSIONS_PER_WORKER)
        if workers > 0:
            self._executor = ProcessPoolExecutor(
                workers,
                mp_context=multiprocessing.get_context(START_METHOD),
                initializer=reading_worker.start,
                initargs=(self._root, self._assignment),
            )
            self._started = [
                self._executor.submit(reading_worker.has_started) for _ in range(workers)
            ]

    @property
    def capacity(self) -> int:
        """How many submissions may be with the workers at once: none until one has started."""
        if any(each.done() and not each.exception() and each.result() for each in self._started):
            return QUEUED_PER_WORKER * len(self._started)
        return 0

    def submit(self, student: str, files: Mapping[str, Path], scratch: Path) -> Future[Graded]:
        assert self._executor
        return self._executor.submit(reading_worker.read, student, files, scratch)

    def give_up(self) -> None:
        """Take no more submissions, because a worker has died."""
        self._started = []

    def close(self) -> None:
        if self._executor:
            self._executor.shutdown(cancel_futures=True)
