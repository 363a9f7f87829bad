"""The files that are made whole from the masters: the release, and the lesson descriptions."""

import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from nbgrader.converters import GenerateAssignment
from nbgrader.converters.base import NbGraderException

from ...errors import RatestdError
from ...grading.course import LOG, Course
from ...materials import EXTENSION, ROOT

DESCRIPTIONS = EXTENSION / "units"

Files = dict[Path, bytes]


def release(units: Sequence[str]) -> Files:
    """What `nbgrader generate_assignment --no-db` makes of these units' masters."""
    # nbgrader empties its folder first, and leaves it empty after a failure.
    with TemporaryDirectory() as folder:
        for unit in units:
            course = Course.at(ROOT)
            course.directory.assignment_id = unit
            course.directory.release_directory = folder
            course.config.SaveCells.enabled = False
            generate = GenerateAssignment(coursedir=course.directory, config=course.config, log=LOG)
            generate.no_database = True
            try:
                generate.start()
            except NbGraderException:
                raise RatestdError(
                    f"nbgrader could not release {unit}. To see why, run `nbgrader "
                    f"generate_assignment {unit} --force --no-db`. Mend that, and build again."
                ) from None
        return _made_in(Path(folder), ROOT / "release")


def descriptions(units: Sequence[str]) -> Files:
    """What `python -m ratestd_helpers.lesson` makes of these units' release."""
    # It needs a Python of its own, since this one remembers the release as it was.
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "ratestd_helpers.lesson", folder, "--units", *units]
        if subprocess.run(command, cwd=ROOT).returncode:
            raise RatestdError(
                "The lessons could not be described, for the reason above. Mend that, and build "
                "again."
            )
        return _made_in(Path(folder), DESCRIPTIONS)


def _made_in(folder: Path, home: Path) -> Files:
    """The files in a folder, by their places in `home`."""
    files = {}
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        content = path.read_bytes()
        if path.suffix == ".ipynb":  # on Windows, nbgrader ends each line with CR LF
            content = content.replace(b"\r\n", b"\n")
        files[home / path.relative_to(folder)] = content
    return files


def differs(path: Path, content: bytes) -> bool:
    return not path.exists() or path.read_bytes() != content


def says_otherwise(path: Path, description: bytes) -> bool:
    """Whether a description differs in more than its drawings.

    Another matplotlib draws the same figure with other bytes. Its alt text holds its numbers.
    """

    def without_drawings(text: bytes) -> object:
        return json.loads(text, object_hook=lambda part: part | {"svg": None})

    try:
        return without_drawings(path.read_bytes()) != without_drawings(description)
    except (FileNotFoundError, ValueError):
        return True
