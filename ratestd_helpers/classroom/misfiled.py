"""Uploads that are another assignment's notebooks. Platforms give every download the same name."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from ..errors import RatestdError
from ..formats import copies
from ..grading.course import Course
from .platforms.uploads import Upload


def find(course: Course, assignment: str, uploads: Sequence[Upload]) -> dict[str, str]:
    """Each upload that is another assignment's, with that assignment.

    A download that is mostly such files is refused.
    """
    known = {name: _ids_in_masters(course, name) for name in [assignment, *course.assignments()]}
    notebooks = [upload for upload in uploads if ".ipynb" in upload.file.lower()]
    found = {}
    for upload in notebooks:
        with suppress(Exception):  # a file that cannot be read is reported when it is filed
            own = set() if upload.entry.fault else _ids(upload.entry.read())
            likeliest = max(known, key=lambda name: len(own & known[name]))
            if len(own & known[likeliest]) > max(2, 3 * len(own & known[assignment])):
                found[upload.entry.path] = likeliest
    if len(found) > len(notebooks) * 2 / 3 and len(found) > 1:
        other = Counter(found.values()).most_common(1)[0][0]
        raise RatestdError(
            f"These notebooks are {other}, not {assignment}, so nothing was filed. Check the "
            f"download, or collect it as {other}."
        )
    return found


def _ids_in_masters(course: Course, assignment: str) -> set[bytes]:
    # A question in plain text gets its ids only in the release.
    folders = [course.path(step, assignment) for step in ("source", "release")]
    paths = [path for folder in folders for path in copies.notebooks_in(folder)]
    return {each for path in paths for each in _ids(path.read_bytes())}


def _ids(notebook: bytes) -> set[bytes]:
    """The grade ids in a notebook's file, found without parsing it."""
    return set(re.findall(rb'"grade_id": *"([^"]+)"', notebook))
