"""What runs in each worker process of the reading pool.

A spawned worker imports this module first, so the grader is imported only after the settings that
shorten its loading.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ..materials import GC_THRESHOLDS

if TYPE_CHECKING:
    from .submission import Graded, Grader

_grader: "Grader | None" = None


def start(root: Path, assignment: str) -> None:
    """Make this process's grader. If that fails, the worker is given no submission."""
    global _grader
    gc.set_threshold(*GC_THRESHOLDS)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]  # as in cli
    from .course import Course
    from .setting_up import Options, grader_for

    with suppress(Exception):  # the parent has a grader, and reads the whole class itself
        _grader = grader_for(Course.at(root), assignment, Options(sandbox=False), None, [])
    gc.freeze()


def has_started() -> bool:
    return _grader is not None


def read(student: str, files: Mapping[str, Path], scratch: Path) -> "Graded":
    """Grade a submission of typed answers, or raise `HoldsCode`."""
    from .submission import Code

    assert _grader
    scratch.mkdir()
    return _grader.grade(student, files, scratch, Code.PUT_OFF)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
