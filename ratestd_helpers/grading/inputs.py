"""What an assignment's points are made from, besides the students' work.

A mark is out of date once the master, data, config or decisions have changed. Then `export` warns
and `return` refuses. After an update of ratestd, both only warn.
"""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from .. import clutter
from ..formats import notebooks
from ..notebook.scoring.digests import digest, package_digest
from ..notebook.scoring.master import Master
from .amendments import Amendments
from .course import Course

RATESTD = "ratestd"


def data_files(course: Course, assignment: str) -> dict[str, Path]:
    """The files that go to students with the notebooks, by their names in the assignment."""
    source = course.path("source", assignment)

    def is_left_out(name: str) -> bool:
        return course.ignores(name) or clutter.is_clutter(name)

    paths = []
    for parent, folders, names in os.walk(source):
        folders[:] = [name for name in folders if not is_left_out(name)]
        # A master's backup, such as a.ipynb.bak, holds the solutions too.
        paths += [
            Path(parent, n) for n in names if not is_left_out(n) and ".ipynb" not in n.lower()
        ]
    if copies := clutter.marked_copies(paths):
        books = map(notebooks.read, clutter.entries(source, "*.ipynb"))
        text = "\n".join(cell["source"] for book in books for cell in book["cells"])
        paths = [path for path in paths if path not in copies or path.name in text]
    return {path.relative_to(source).as_posix(): path for path in paths}


def inputs(course: Course, assignment: str, masters: Sequence[Master]) -> dict[str, str]:
    """A digest of each thing that the points depend on, under the name that messages give it."""
    source = course.path("source", assignment)
    decided = Amendments.of(course, assignment)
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
    """The names of the inputs that differ.

    A record from the first release lists no inputs, and differs at least in its ratestd.
    """
    return [name for name in now if then.get(name) != now[name]] if then else [RATESTD]
