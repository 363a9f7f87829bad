"""The options of the commands that set a test."""

import argparse

from ...materials import RETAKES
from .common import (
    above_zero,
    count_from,
    folder_from,
    label_from,
    path_from,
)


def retake(command: argparse.ArgumentParser) -> None:
    """Write a test with other questions for each student who resits."""
    command.epilog = (
        "Collect the work with `ratestd collect --resit`. All sittings share one master. Further "
        "answers that you accepted in the first sitting are accepted in a resit too, but full "
        "marks that you gave are not carried over. A second resit has no cap until you give it "
        "one."
    )
    add = command.add_argument
    add("unit", metavar="UNIT", help="a test, such as 05 or 09")
    add("logins", metavar="LOGIN", nargs="*", type=label_from, help="the students who will sit it")
    add("--roster", type=path_from, metavar="FILE", help="set it for everyone in this class list")
    add("--failed", action="store_true",
        help="set it for all who missed the pass mark, on any --roster given")  # fmt: skip
    add("--absent", action="store_true", help="set it for all who have handed nothing in")
    add("--pass-mark", type=above_zero, metavar="POINTS",
        help="the pass mark for --failed (default: the test's own)")  # fmt: skip
    add(
        "--number",
        type=count_from,
        default=1,
        metavar="N",
        help="the lowest retake to give (default: each student's next)",
    )
    add(
        "-o",
        "--output",
        type=folder_from,
        default=RETAKES,
        metavar="DIR",
        help=f"the folder for the tests (default: {RETAKES})",
    )


def key(command: argparse.ArgumentParser) -> None:
    """Print a unit's answers, on any student's numbers."""
    add = command.add_argument
    add("unit", metavar="UNIT", help="a test or a lesson, such as 05")
    add("version", metavar="VERSION", nargs="?", default="published", type=label_from,
        help="a student's login, or a version's name (default: published)")  # fmt: skip
    add("--sitting", type=count_from, metavar="N",
        help="with a login: 1 is the first sitting (default: their latest)")  # fmt: skip
    add("--standard", default="esp2013", metavar="NAME",
        help="the standard that was chosen in the capstone (default: esp2013)")  # fmt: skip
    add("--words", metavar="QUESTION",
        help="print one question's cell with its explanations, to reword it")  # fmt: skip
