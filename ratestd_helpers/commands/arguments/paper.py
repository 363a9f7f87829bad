"""The options of `ratestd paper`."""

import argparse
from typing import Any

from .common import above_zero, count_from, folder_from, label_from, path_from

SPARES = 3


def _spares_from(text: str) -> int:
    return 0 if text.strip() == "0" else count_from(text)


def paper(command: argparse.ArgumentParser) -> None:
    """Print a personal paper for each student, with keys and a sheet for the answers."""
    add = command.add_argument
    add("unit", metavar="UNIT", help="a test or a lesson, such as 05")
    add("--roster", type=path_from, metavar="FILE",
        help="your platform's gradebook, or a CSV with the headings login and name")  # fmt: skip
    add("-o", "--output", type=folder_from, default="papers", metavar="DIR", help="default: papers")
    add("--spares", type=_spares_from, metavar="N", help=f"papers with no name (default: {SPARES})")
    add("--size", type=str.lower, choices=["a4", "letter"], default="a4", help="default: a4")
    logins: dict[str, Any] = {"nargs": "+", "action": "extend", "default": [], "type": label_from}
    add("--large-print", **logins, metavar="LOGIN", help="these students get 18-point type")
    add("--only", **logins, metavar="LOGIN", help="print for just these students on the roster")
    add("--resit", action="store_true", help="give each student a version that they have not had")
    add("--failed", action="store_true", help="a resit for those who missed the pass mark")
    add("--absent", action="store_true", help="a resit for those who handed nothing in")
    add("--pass-mark", type=above_zero, metavar="POINTS", help="default: the test's own")
    add("--number", type=count_from, default=1, metavar="N",
        help="the versions' number, up to 999; one that you keep secret hides them")  # fmt: skip
    add("--title", type=label_from, default="", metavar="TEXT", help="in place of the unit's")
    add("--date", type=label_from, default="", metavar="TEXT", help="printed under the title")
    add("--note", type=label_from, default="", metavar="TEXT",
        help="your own instructions, such as the time allowed")  # fmt: skip
