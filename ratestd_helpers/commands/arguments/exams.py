"""The options of the commands that set a test."""

import argparse

from .common import (
    above_zero,
    count_from,
    folder_from,
    label_from,
    path_from,
)


def retake(command: argparse.ArgumentParser) -> None:
    """Write a test with other questions for each student who resits."""
    add = command.add_argument
    add("unit", metavar="UNIT", help="05 or 09")
    add("logins", metavar="LOGIN", nargs="*", type=label_from, help="the students who will sit it")
    add("--roster", type=path_from, metavar="FILE", help="or everyone in this class list")
    add("--failed", action="store_true",
        help="or all who missed the pass mark; with --roster, only those on it")  # fmt: skip
    add("--absent", action="store_true", help="and all who have handed nothing in")
    add("--pass-mark", type=above_zero, metavar="POINTS", help="default: the test's own")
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
        default="retakes",
        metavar="DIR",
        help="default: retakes",
    )


def key(command: argparse.ArgumentParser) -> None:
    """Print a unit's answers, on any student's numbers."""
    add = command.add_argument
    add("unit", metavar="UNIT", help="such as 05")
    add("version", metavar="VERSION", nargs="?", default="published", type=label_from,
        help="a student's login, or a version's name (default: published)")  # fmt: skip
    add("--sitting", type=count_from, metavar="N",
        help="with a login: 1 is the first sitting (default: their latest)")  # fmt: skip
    add("--standard", default="esp2013", metavar="NAME", help="in the capstone (default: esp2013)")
    add("--words", metavar="QUESTION",
        help="print one question's cell with its explanations, to reword it")  # fmt: skip
