"""The options of the commands that set a test."""

import argparse

from .common import (
    count_from,
    folder_from,
    label_from,
)


def retake(command: argparse.ArgumentParser) -> None:
    """Write a test with other questions for each student named."""
    add = command.add_argument
    add("unit", metavar="UNIT", help="05 or 09")
    add("logins", metavar="LOGIN", nargs="+", type=label_from, help="the students who will sit it")
    add(
        "--number",
        type=count_from,
        default=1,
        metavar="N",
        help="2 for a second retake (default: 1)",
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
        help="as a test's first cell names it (default: published)")  # fmt: skip
    add("--standard", default="esp2013", metavar="NAME", help="in the capstone (default: esp2013)")
