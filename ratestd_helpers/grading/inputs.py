"""What an assignment's points are made from, besides the students' work."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from nbgrader import utils

from ..judging.digests import digest, package_digest
from ..judging.master import Master
from .amendments import Amendments
from .course import Course

RATESTD = "ratestd"


def data_files(course: Course, assignment: str) -> dict[str, Path]:
    source = course.path("source", assignment)
    paths = map(Path, utils.find_all_files(str(source), [*course.directory.ignore, "*.ipynb"]))
    return {path.relative_to(source).as_posix(): path for path in paths}


def inputs(course: Course, assignment: str, masters: Sequence[Master]) -> dict[str, str]:
    """A digest of each, under the name that messages give it."""
    source, decided = course.path("source", assignment), Amendments.of(course, assignment)
    uses_us = any("ratestd_helpers" in master.code for master in masters)
    found = {
        "the master": digest({master.file: source / master.file for master in masters}),
        "the assignment's data": digest(data_files(course, assignment)),
        "the config": digest({str(n): path for n, path in enumerate(course.config_files)}),
        "your decisions": digest({}, decided.accepted(), sorted(decided.full_marks())),
        RATESTD: package_digest() if uses_us else "",
    }
    return {name: value[:16] for name, value in found.items()}


def changed(then: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    """A record from the first release lists no inputs, and differs at least in its ratestd."""
    return [name for name in now if then.get(name) != now[name]] if then else [RATESTD]
