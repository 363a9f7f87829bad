"""The options of a learner's commands."""

import argparse

from .common import (
    add_browser,
    folder_from,
)


def learn(command: argparse.ArgumentParser) -> None:
    """Open your own copy of the course."""
    command.add_argument(
        "folder", metavar="DIR", nargs="?", default="my-work", type=folder_from,
        help="where your work is kept (default: my-work)",
    )  # fmt: skip
    command.add_argument(
        "--update", action="store_true", help="carry your answers into units that have changed"
    )
    add_browser(command)


def score(command: argparse.ArgumentParser) -> None:
    """Mark your notebooks, and see what to reread."""
    add = command.add_argument
    add("path", metavar="PATH", nargs="?", default="my-work", type=folder_from,
        help="a notebook, or the folder of your work (default: my-work)")  # fmt: skip
    add("--json", action="store_true", help="print a list, with one entry for each unit begun")
