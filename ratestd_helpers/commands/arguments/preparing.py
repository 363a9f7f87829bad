"""The options of the commands that come before the work is in, and between terms."""

import argparse

from .common import (
    UNIT,
    add_pyodide,
    add_units,
    folder_from,
    label_from,
    path_from,
)


def init(command: argparse.ArgumentParser) -> None:
    """Make a course folder, with every unit released."""
    command.epilog = (
        "Run it again on the same folder to change an option, and post the units again. Nothing "
        "else is changed. The folder's path may not hold square brackets."
    )
    add = command.add_argument
    either = argparse.BooleanOptionalAction
    add("folder", metavar="DIR", type=folder_from, help="a new or an empty folder")
    add("--login-versions", action=either, help="require each student's own numbers in the tests")
    add("--self-marking", action=either, help="let students mark and retake the tests themselves")
    add("--written-points", action=either,
        help="without them, written answers carry no points and need no marking")  # fmt: skip


def release(command: argparse.ArgumentParser) -> None:
    """Check a unit that you have edited, and make the students' copy."""
    command.add_argument("unit", metavar="UNIT", help=UNIT)


def site(command: argparse.ArgumentParser) -> None:
    """Write the course as a web site, on which nobody installs anything."""
    command.epilog = (
        "In a course folder it takes your released units and your rules. Run it again to update. "
        "Files that you added at its top, such as CNAME, stay. For --pyodide, unpack "
        "pyodide-0.27.7.tar.bz2 from Pyodide's releases. Without it, browsers fetch Python from "
        "cdn.jsdelivr.net. The site works under any path, and needs no special headers. If it "
        "replaces a JupyterLite site of an earlier release at the same address, each learner's "
        "work is carried over at their next visit, though they may need to reload once."
    )
    command.add_argument(
        "folder", metavar="DIR", type=folder_from, help="new, empty, or an earlier site"
    )
    add_pyodide(command)
    add_units(command)


def scorm(command: argparse.ArgumentParser) -> None:
    """Write each unit as a SCORM package, which sends its own marks."""
    command.epilog = (
        "In a course folder it takes your released units and your rules. Run it again to update. "
        "The packages are SCORM 1.2, which keeps 4,096 characters of a student's work. Answers go "
        "in first, and then the writing and the student's own code. What does not fit stays in "
        "their browser, and they are warned. For --pyodide, unpack pyodide-0.27.7.tar.bz2 from "
        "Pyodide's releases. Without it, browsers fetch Python from cdn.jsdelivr.net."
    )
    command.add_argument("folder", metavar="DIR", type=folder_from, help="the folder for the zips")
    add_pyodide(command)
    add_units(command)


def pack(command: argparse.ArgumentParser) -> None:
    """Write all that an instructor needs, with what to click."""
    command.epilog = (
        "In a course folder it takes your released units and your rules. Run it again to update. "
        "The pack holds the packages, the site, a quiz and papers for each test, the guide, the "
        "handout and the figures. For --pyodide, unpack pyodide-0.27.7.tar.bz2 from Pyodide's "
        "releases. Without it, browsers fetch Python from cdn.jsdelivr.net."
    )
    command.add_argument(
        "folder", metavar="DIR", type=folder_from, help="new, empty, or an earlier pack"
    )
    add_pyodide(command)
    add_units(command)


def manual(command: argparse.ArgumentParser) -> None:
    """Write the manual as web pages, which can be searched without the internet."""
    command.epilog = "The site and the pack hold it too. Any broken link in it is named."
    command.add_argument(
        "folder", metavar="DIR", type=folder_from, help="new, empty, or an earlier manual"
    )


def zip_(command: argparse.ArgumentParser) -> None:
    """Write the course as one zip, for students who install it."""
    command.add_argument(
        "file", metavar="FILE", nargs="?", default="rates-course.zip", type=path_from,
        help="default: rates-course.zip",
    )  # fmt: skip
    add_units(command)


def new_term(command: argparse.ArgumentParser) -> None:
    """Archive this class, and keep your edits for the next."""
    command.epilog = (
        "The work, feedback, decisions and gradebook move into terms/NAME, which is a course "
        "folder too. If the command is interrupted, run it again."
    )
    command.add_argument(
        "name", metavar="NAME", nargs="?", type=label_from,
        help="of the term that has ended, such as 2026-autumn (default: from today's date)",
    )  # fmt: skip


def update(command: argparse.ArgumentParser) -> None:
    """Bring the units up to this release, and keep your edits."""
    command.epilog = (
        "Where you and the release changed the same cell, yours stands. The old master is kept in "
        "replaced/. A unit whose work is in is left alone."
    )
