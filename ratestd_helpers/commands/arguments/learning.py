"""The options of a learner's commands."""

import argparse

from .common import (
    add_browser,
    folder_from,
)


def learn(command: argparse.ArgumentParser) -> None:
    """Open your own copy of the course."""
    command.epilog = (
        "The units are copied into your folder, and the one that you saved last opens. If "
        "that unit is done, the next one opens, and after a failed test its retake opens."
    )
    command.add_argument(
        "folder", metavar="DIR", nargs="?", default="my-work", type=folder_from,
        help="where your work is kept (default: my-work)",
    )  # fmt: skip
    command.add_argument(
        "--update",
        action="store_true",
        help="carry your answers into every unit that has changed, without asking, and bring back "
        "code cells that you deleted; the old notebook is kept as UNIT-before-update-1.ipynb",
    )
    add_browser(command)


def score(command: argparse.ArgumentParser) -> None:
    """Mark your notebooks, and see what to reread."""
    command.epilog = (
        "Saved notebooks are judged as an instructor's grader judges them, except that "
        "written answers are not counted. Of several copies of a lesson, the last saved "
        "counts. A test is marked as far as it has got, and counts as an attempt once its "
        "last question is answered."
    )
    add = command.add_argument
    add("path", metavar="PATH", nargs="?", default="my-work", type=folder_from,
        help="a notebook, or the folder of your work (default: my-work)")  # fmt: skip
    add(
        "--json",
        action="store_true",
        help="print a JSON list with an entry for each unit begun, which has unit, notebook, "
        "status (graded, repaired, failed or withheld), score, max_score, written_points, "
        "notes, version, done, lost, attempts and retake",
    )
