"""From the options that were given to a grader for one assignment."""

import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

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
_KEPT = ("timeout", "memory", "sandbox", "typed_only")  # for the regrading after a decision


@dataclass(frozen=True)
class Options:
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
        found = stored.read(_path(course, assignment), FORMAT) or {}
        kept = {name: found[name] for name in _KEPT if name in found}
        return cls(**kept, allow_read=[*map(Path, found.get("allow_read", []))])

    def save(self, course: Course, assignment: str) -> None:
        kept = {name: getattr(self, name) for name in _KEPT}
        stored.write(
            _path(course, assignment), FORMAT, kept | {"allow_read": [*map(str, self.allow_read)]}
        )

    @property
    def at_once(self) -> int:
        return self.jobs or cores()


def cores() -> int:
    """The number of cores that this process may use."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _path(course: Course, assignment: str) -> Path:
    return course.private / "options" / f"{assignment}.json"


def grader_for(
    course: Course,
    assignment: str,
    options: Options,
    fork_server: ForkServer | None,
    remarks: list[str],
) -> Grader:
    notebooks = masters(course, assignment)
    if options.typed_only and not any(c.question_id for m in notebooks for c in m.cells):
        raise RatestdError(
            f"Every test in {assignment} is code, so --typed-only would mark nothing. Leave it out."
        )
    chosen = {master.name: engines.engine(master, fork_server, remarks) for master in notebooks}
    readable = [*options.allow_read, *(path for each in chosen.values() for path in each.paths)]
    allowed = (
        engines.readable_paths(course, assignment, readable, remarks)
        if options.sandbox
        else (None, [])
    )
    timeout = options.timeout or max(Execute(config=course.config).timeout or 0, 0) or 3600
    limits = Limits(timeout, options.memory * MB)
    return Grader(course, assignment, notebooks, chosen, limits, allowed, options.reading)
