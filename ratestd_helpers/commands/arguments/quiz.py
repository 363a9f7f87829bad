"""The options of `ratestd quiz`."""

import argparse

from .common import count_from, label_from, path_from

MOST_VERSIONS = 500


def _versions_from(text: str) -> int:
    if (versions := count_from(text)) > MOST_VERSIONS:
        raise argparse.ArgumentTypeError(f"give {MOST_VERSIONS} at most, not {text!r}")
    return versions


def quiz(command: argparse.ArgumentParser) -> None:
    """Write a unit's questions as Moodle XML, in many versions."""
    add = command.add_argument
    add("unit", metavar="UNIT", help="such as 05")
    add("--versions", type=_versions_from, default=20, metavar="N",
        help="default: 20; a lesson has one")  # fmt: skip
    add("--seed", type=label_from, metavar="WORD",
        help="the same word gives the same versions (default: new ones each time)")  # fmt: skip
    add("-o", "--output", type=path_from, metavar="FILE.xml", help="default: UNIT.xml")
