"""The options of `ratestd paper`."""

import argparse
from typing import Any

from .common import above_zero, count_from, folder_from, label_from, path_from

SPARES = 3


def _spares_from(text: str) -> int:
    return 0 if text.strip() == "0" else count_from(text)


def paper(command: argparse.ArgumentParser) -> None:
    """Print a personal paper for each student, with keys and a sheet for the answers."""
    command.epilog = (
        "In a course folder, the paper is the unit as you released it, and each student's "
        "versions are remembered. Elsewhere, --resit means number 2, unless you give a higher "
        "--number. Asides, questions without points and questions that need Python are left out. "
        "A sheet that someone has typed into is never overwritten. The capstone has charts for "
        "each version, so 200 of its papers take minutes. A slider becomes a table, and large "
        "print does not enlarge a chart's lettering to 18 points."
    )
    add = command.add_argument
    add("unit", metavar="UNIT", help="a test or a lesson, such as 05")
    add("--roster", type=path_from, metavar="FILE",
        help="your platform's gradebook, or a CSV with the headings login and name")  # fmt: skip
    add("-o", "--output", type=folder_from, default="papers", metavar="DIR",
        help="the folder for the papers, keys and answer sheet (default: papers)")  # fmt: skip
    add("--spares", type=_spares_from, metavar="N", help=f"papers with no name (default: {SPARES})")
    add("--size", type=str.lower, choices=["a4", "letter"], default="a4",
        help="the size of the paper (default: a4)")  # fmt: skip
    logins: dict[str, Any] = {"nargs": "+", "action": "extend", "default": [], "type": label_from}
    add("--large-print", **logins, metavar="LOGIN", help="these students get 18-point type")
    add("--only", **logins, metavar="LOGIN", help="print for just these students on the roster")
    add("--resit", action="store_true", help="give each student a version that they have not had")
    add("--failed", action="store_true", help="a resit for those who missed the pass mark")
    add("--absent", action="store_true", help="a resit for those who handed nothing in")
    add("--pass-mark", type=above_zero, metavar="POINTS",
        help="the pass mark for --failed (default: the test's own)")  # fmt: skip
    add("--number", type=count_from, default=1, metavar="N",
        help="chooses the versions, from 1 to 999; keep it secret for an exam")  # fmt: skip
    add("--title", type=label_from, default="", metavar="TEXT", help="replaces the unit's title")
    add("--date", type=label_from, default="", metavar="TEXT", help="printed under the title")
    add("--note", type=label_from, default="", metavar="TEXT",
        help="your own instructions, such as the time allowed")  # fmt: skip
