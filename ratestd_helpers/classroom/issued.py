"""Which version of a test each student was given, on paper or as a file, and which they sat."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from itertools import count
from pathlib import Path
from typing import Literal, TypedDict

from .. import clutter, stored
from ..authoring.versions import Retake, version_named
from ..errors import RatestdError
from ..formats import notebooks
from ..grading.course import Course
from ..grading.records import Records
from ..grading.submission import submitted_files
from ..materials import PRIVATE, TERMS, VERSION
from ..notebook.scoring.findings import version_of
from . import sittings
from .filing import EARLIER

FORMAT = 1
How = Literal["paper", "retake", "handed in"]
_NAMED = re.compile(rf"""(?m)^{VERSION} *= *["']?([^"'#\n]+)""")


@dataclass(frozen=True)
class Issue:
    """One student's version at one sitting, and how that is known."""

    student: str
    version: str
    sitting: int  # 1 is the first
    how: How


class _Issued(TypedDict):
    """The shape of a unit's file in issued/."""

    issued: list[Issue]


def versions(
    course: Course, unit: str, logins: Iterable[str], resit: bool, least: int = 1
) -> dict[str, Retake]:
    """Each student's version for the first sitting, or for the resit that is to come.

    It is none that they had for another sitting, and it is the same when asked for again. Its
    number is `least`, or the first above that which the student cannot have seen.
    """
    sitting = _sitting(course, unit, resit)
    others = [each for each in given(course, unit) if each.sitting != sitting]
    others += [each for each in _ever_sat(course, unit) if each.sitting != sitting]
    taken = {each.version for each in others}
    for archive in clutter.entries(course.first.root / TERMS):  # a student may repeat the course
        taken |= {each.version for each in _read(archive / PRIVATE, unit)}
    # A learner's own retakes count upwards, so those below the one handed in were seen too.
    # That is not so of a paper, and the number after its own would give a secret one away.
    printed = {each.version for each in others if each.how == "paper"} if least > 1 else set()
    highest: dict[str, int] = {}
    for each in others:
        if each.version in printed:
            continue
        if each.sitting < sitting and (retake := Retake.named(each.version)):
            highest[retake.series] = max(retake.number, highest.get(retake.series, 0))

    def free(login: str) -> Retake:
        start = max(least, highest.get(Retake.of_student(login, 1).series, 0) + 1)
        own = (Retake.of_student(login, number) for number in count(start))
        return next(each for each in own if each.version not in taken)

    return {login: free(login) for login in logins}


def record(course: Course, unit: str, issued: Mapping[str, str], resit: bool, how: How) -> None:
    """Remember each login's version, once the papers or files have been written."""
    sitting = _sitting(course, unit, resit)
    new = [Issue(login, version, sitting, how) for login, version in issued.items()]
    every = [*(each for each in given(course, unit) if each not in new), *new]
    stored.write(_path(course.first.private, unit), FORMAT, {"issued": list(map(asdict, every))})


def given(course: Course, unit: str) -> list[Issue]:
    """All that `paper` and `retake` have issued, the latest last."""
    return _read(course.first.private, unit)


def handed_in(course: Course, unit: str) -> Iterator[Issue]:
    """The version of each piece of work that is filed, in every sitting."""
    for sitting in course.sittings(unit):
        for student in sitting.students(unit):
            if version := filed_version(sitting, unit, student):
                yield Issue(student, version, sitting.sitting, "handed in")


def filed_version(sitting: Course, unit: str, student: str) -> str:
    """The version that a student's work in this sitting is on, or "" if it names none."""
    files = submitted_files(sitting, unit, student)
    graded = Records(sitting.private, unit).read(student)
    if graded and graded.findings and graded.is_of(files):
        return version_of(graded.findings)
    books = (path.read_bytes() for name, path in files.items() if ".ipynb" in name.lower())
    return next(filter(None, map(version_in, books)), "")


def version_in(notebook: bytes) -> str:
    """The version that a notebook's file names, or "". Grading reports a file that is damaged."""
    with suppress(notebooks.NotANotebook, RatestdError):
        for cell in notebooks.parse(notebook)[0]["cells"]:
            if cell["cell_type"] == "code" and (found := _NAMED.search(cell["source"])):
                return version_named(found[1])
    return ""


def _ever_sat(course: Course, unit: str) -> Iterator[Issue]:
    """What is filed, and also the work that later work has replaced."""
    yield from handed_in(course, unit)
    for sitting in course.sittings(unit):
        for student in clutter.entries(sitting.root / EARLIER):
            for path in (student / unit).glob("*/*.ipynb"):
                yield Issue(
                    student.name, version_in(path.read_bytes()), sitting.sitting, "handed in"
                )


def _sitting(course: Course, unit: str, resit: bool) -> int:
    return sittings.upcoming(course, unit) if resit else 1


def _read(private: Path, unit: str) -> list[Issue]:
    holds = f"the version of {unit} that each student was given"
    or_else = "delete it. A version that was never handed in may then be given again"
    found = stored.load(_path(private, unit), FORMAT, _Issued, holds, or_else) or {"issued": []}
    return [Issue(**each) for each in found["issued"]]


def _path(private: Path, unit: str) -> Path:
    return private / "issued" / f"{unit}.json"
