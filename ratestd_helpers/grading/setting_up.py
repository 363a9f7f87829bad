"""The options of `ratestd grade`, and making an assignment's grader from them."""

import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NotRequired, TypedDict

from nbgrader.preprocessors import Execute

from .. import stored
from ..errors import RatestdError
from ..materials import MB
from ..sandbox.limits import Limits
from ..sandbox.sessions import ForkServer
from . import engines
from .course import Course
from .masters import masters
from .submission import Grader

FORMAT = 1
_SAVED = ("timeout", "memory", "sandbox", "typed_only")  # for the regrading after a decision
_NO_TIMEOUT = 3600  # seconds for a cell, where nbgrader's setting puts no limit on it


class _SavedOptions(TypedDict):
    """The shape of an assignment's file in options/."""

    timeout: float | None
    memory: int
    sandbox: bool
    typed_only: NotRequired[bool]
    allow_read: list[str]


@dataclass(frozen=True)
class Options:
    """How an assignment is to be graded."""

    jobs: int = 0  # 0 is one for each core
    timeout: float | None = None  # None is nbgrader's own setting
    memory: int = Limits.memory // MB
    force: bool = False
    sandbox: bool = True
    allow_read: Sequence[Path] = ()
    reading: bool = True  # typed answers, in place of running them
    typed_only: bool = False  # leave all code unrun
    students: Sequence[str] = ()  # grade only these, changed or not

    @classmethod
    def last_used(cls, course: Course, assignment: str) -> "Options":
        """The options that this assignment was last graded with."""
        holds = f"the options that {assignment} was graded with"
        or_else = f"run `ratestd grade {assignment} --force` with those options"
        path = _path(course, assignment)
        found = stored.load(path, FORMAT, _SavedOptions, holds, or_else) or {}
        kept = {name: found[name] for name in _SAVED if name in found}
        return cls(**kept, allow_read=[Path(folder) for folder in found.get("allow_read", [])])

    def save(self, course: Course, assignment: str) -> None:
        """Remember the options, for grading again after a decision."""
        kept = {name: getattr(self, name) for name in _SAVED}
        kept["allow_read"] = [str(path) for path in self.allow_read]
        stored.write(_path(course, assignment), FORMAT, kept)

    @property
    def at_once(self) -> int:
        """How many notebooks are run at the same time."""
        return self.jobs or cores()


def cores() -> int:
    """The number of cores that this process may use."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _path(course: Course, assignment: str) -> Path:
    return course.private / "options" / f"{assignment}.json"


def _configured_timeout(course: Course) -> float:
    """nbgrader's limit on a cell, in seconds."""
    timeout: float | None = Execute(config=course.config).timeout
    return timeout if timeout and timeout > 0 else _NO_TIMEOUT


def grader_for(
    course: Course,
    assignment: str,
    options: Options,
    fork_server: ForkServer | None,
    remarks: list[str],
) -> Grader:
    """Make the assignment's grader, and add to `remarks` what the instructor should know."""
    notebooks = masters(course, assignment)
    if options.typed_only and not any(c.question_id for m in notebooks for c in m.cells):
        raise RatestdError(
            f"Every test in {assignment} is code, so --typed-only would mark nothing. Leave it out."
        )
    chosen = {master.name: engines.engine(master, fork_server, remarks) for master in notebooks}
    readable = [*options.allow_read, *(path for each in chosen.values() for path in each.paths)]
    if options.sandbox:
        allowed = engines.readable_paths(course, assignment, readable, remarks)
    else:
        allowed = (None, [])
    limits = Limits(options.timeout or _configured_timeout(course), options.memory * MB)
    return Grader(course, assignment, notebooks, chosen, limits, allowed, options.reading)
