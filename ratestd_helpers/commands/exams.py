"""The commands that set a retake, and print a key."""

import argparse
from pathlib import Path

from ..errors import RatestdError
from ..materials import CONFIG
from .preparing import open_course
from .terminal import remark, say


def retake(given: argparse.Namespace) -> None:
    """Write a retake of a test for each student named."""
    from ..classroom import retakes

    course = open_course()
    who = retakes.Candidates(
        given.logins, given.roster, given.failed, given.absent, given.pass_mark
    )
    logins, remarks = who.chosen(course, course.assignment(given.unit))
    remark(remarks)
    say(retakes.write(course, given.unit, logins, given.number, given.output))


def key(given: argparse.Namespace) -> None:
    """Print a unit's answers, on any version."""
    from ..classroom import key

    if given.words:
        print(key.words(given.unit, given.words, Path.cwd()))
        return
    version, remarks = given.version, list[str]()
    if Path(CONFIG).is_file():
        version, remarks = key.meant(Path.cwd(), given.unit, given.version, given.sitting)
    elif given.sitting:
        raise RatestdError("Only the course folder knows the sittings. Run this there.")
    print(key.as_text(given.unit, version, given.standard, Path.cwd()), flush=True)
    remark(remarks)
