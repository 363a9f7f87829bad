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
    command.epilog = (
        "A test becomes one Moodle question, so each student keeps one version throughout. The "
        "question's name ends in `version NAME`, and `ratestd key 05 NAME` prints its key. A "
        "lesson becomes a question for each section. Hints, predictions and Python are left out, "
        "and only listed mistakes are explained. The capstone's question 3c accepts the answer on "
        "any standard. The mark that Moodle prints beside one answer can be a multiple of its "
        "points, or below 0, but the total is right."
    )
    add = command.add_argument
    add("unit", metavar="UNIT", help="a test or a lesson, such as 05")
    add("--versions", type=_versions_from, default=20, metavar="N",
        help="how many versions of a test to write (default: 20); a lesson has one")  # fmt: skip
    add("--seed", type=label_from, metavar="WORD",
        help="the same word gives the same versions (default: new ones each time)")  # fmt: skip
    add("-o", "--output", type=path_from, metavar="FILE.xml",
        help="the file to import into Moodle (default: UNIT.xml)")  # fmt: skip
