"""The options of the commands from the download to the upload."""

import argparse
from typing import Any

from .common import (
    UNIT,
    above_zero,
    add_browser,
    count_from,
    folder_from,
    label_from,
    pair_of,
    path_from,
    share_from,
)

_CAP = "the most that a resit can earn: points, a percentage such as 40%%, or pass"


def _add_sitting(command: argparse.ArgumentParser, default: str = "the latest") -> None:
    command.add_argument("--sitting", type=count_from, metavar="N",
        help=f"1 is the first sitting, and 2 the resit (default: {default})")  # fmt: skip


def collect(command: argparse.ArgumentParser) -> None:
    """File a platform's zip of notebooks, or Moodle's SCORM report."""
    command.epilog = (
        "An older download never replaces newer work, and the same download never replaces a file "
        "that you mended. The roster is remembered for later units, and --assign and --groups for "
        "this one. Example: ratestd collect 02 submissions.zip --roster gradebook.csv"
    )
    add = command.add_argument
    add("unit", metavar="UNIT", help=UNIT)
    add("download", metavar="FILE", type=path_from,
        help="the zip of submissions, Moodle's interactions report, or any folder")  # fmt: skip
    add("--roster", type=path_from, metavar="FILE",
        help="the platform's gradebook export, or a CSV with login and name")  # fmt: skip
    add("--due", metavar="TIME", help='the due time on the platform\'s clock, such as '
        '"2026-10-10 23:59"; a date alone means the end of that day')  # fmt: skip
    add("--assign", type=pair_of("FILE=LOGIN", str.rpartition), action="append", default=[],
        metavar="FILE=LOGIN", help="say whose a file or a platform's number is; for a group, "
        "LOGIN,LOGIN; may be repeated")  # fmt: skip
    add("--groups", type=path_from, metavar="FILE",
        help="the platform's export of groups, or a CSV with login and group")  # fmt: skip
    add("--same-class", action="store_true", help="a much changed roster is not a new term's")
    add("--resit", action="store_true", help="file it as a further sitting; the first marks stay")
    add("--cap", type=label_from, default="", metavar="MARK", help=_CAP)
    add("--late", action="store_true", help="it is late work, though it looks like a new sitting")
    _add_sitting(command, "1, or with --resit the one that the work fits")


def grade(command: argparse.ArgumentParser) -> None:
    """Grade the collected work, and write feedback and the class report."""
    command.epilog = (
        "A notebook may take 20 times as long as a cell, and at least 120 seconds. Its code may "
        "start 64 processes, and write 100 MB to one file and 500 MB in all. A score includes "
        "points given by hand and late penalties. A test cell of your own scores as under "
        "nbgrader, except that text on stderr costs nothing unless the test mentions "
        "stderr or unittest, and an object that equals anything fails."
    )
    add = command.add_argument
    add("unit", metavar="UNIT", help=UNIT)
    add("--jobs", type=count_from, metavar="N", help="submissions at a time (default: one a core)")
    add("--timeout", type=above_zero, metavar="SECONDS",
        help="the longest that one cell may run (default: 30)")  # fmt: skip
    add("--memory", type=above_zero, default=2000, metavar="MB",
        help="the most that one notebook may use (default: 2000)")  # fmt: skip
    add("--student", type=label_from, action="append", default=[], metavar="LOGIN",
        help="grade only this student, changed or not; may be repeated")  # fmt: skip
    add("--force", action="store_true", help="grade unchanged work too; your own points are kept")
    add("--no-feedback", action="store_true", help="write no feedback pages")
    add("--solutions", action="store_true", help="put worked solutions in the feedback")
    add("--json", action="store_true", help="print each student's status, score and notes")
    add("--real-kernels", action="store_true", help="run every notebook in a kernel; slow")
    add("--no-fork", action="store_true", help="run code in kernels, as Windows and macOS do")
    add("--typed-only", action="store_true", help="run no student's code; mark typed answers only")
    add("--allow-read", type=folder_from, action="append", default=[], metavar="PATH",
        help="let students' code read this too; may be repeated")  # fmt: skip
    add("--no-sandbox", action="store_true", help="give students' code your files and the network")
    _add_sitting(command)


def mark(command: argparse.ArgumentParser) -> None:
    """Mark the written answers in your browser."""
    command.epilog = (
        "Points may be typed as 1.5, 1,5 or 1 1/2. Empty the box to take a mark back. If the "
        "server stops, the browser keeps what you typed, and saves it when you run this again on "
        "the same port."
    )
    add = command.add_argument
    add("unit", metavar="UNIT", nargs="?", help="default: the first with any to mark")
    add("--whole", action="store_true", help="show whole notebooks, tests included")
    add(
        "--share",
        type=share_from,
        default=(1, 1),
        metavar="1/2",
        help="mark only your share of the class; 1/2 is the first of two shares",
    )
    add(
        "--merge",
        type=folder_from,
        metavar="DIR",
        help="take the marks from this copy of the course",
    )
    _add_sitting(command)
    add_browser(command)


def return_(command: argparse.ArgumentParser) -> None:
    """Write the grades and the feedback, ready to upload."""
    command.epilog = (
        "It writes UNIT-grades.csv and UNIT-feedback.zip, with the scores scaled to the platform's "
        "points. Nothing is written while a mark is out of date. Example: ratestd return 02 -o "
        "upload"
    )
    add = command.add_argument
    add("unit", metavar="UNIT", help=UNIT)
    add("-o", "--output", type=path_from, default="upload", metavar="DIR",
        help="the folder for the two files (default: upload)")  # fmt: skip
    add("--roster", type=path_from, metavar="FILE", help="default: the one given to collect")
    add("--column", type=label_from, metavar="HEADING",
        help="the gradebook's column for this unit, if no heading names the unit")  # fmt: skip
    _add_sitting(command)


def amend(command: argparse.ArgumentParser) -> None:
    """Give an extension, accept another answer, or give everyone points."""
    command.epilog = (
        "With no option it lists the decisions. Each option may be repeated. A date alone means "
        "the end of that day. An accepted number is matched at the decimals that the question asks "
        "for, and on every version of a test."
    )
    add = command.add_argument
    several: dict[str, Any] = {"action": "append", "default": []}
    add("unit", metavar="UNIT", nargs="?", help=UNIT)
    add("--term", action="store_true", help="in place of UNIT: an extension holds in every unit")
    add("--extend", type=pair_of("LOGIN=DATE"), metavar="LOGIN=DATE",
        help="give a student a later due time, or extra days, as in kim=3d", **several)  # fmt: skip
    add("--accept", type=pair_of("ID=ANSWER"), metavar="ID=ANSWER",
        help="accept this answer too; a question's number will do for ID", **several)  # fmt: skip
    add("--full-marks", type=label_from, metavar="ID", help="give everyone its points", **several)
    add("--cap", type=label_from, default="", metavar="MARK", help=_CAP)
    _add_sitting(command)
    add("--undo", type=count_from, metavar="NUMBER", help="undo a decision in the list", **several)
    add(
        "--reason", type=label_from, default="", metavar="TEXT", help="say why, in the feedback too"
    )


def export(command: argparse.ArgumentParser) -> None:
    """Write the grades as CSV, or into the platform's gradebook."""
    command.epilog = (
        "Without --into, there is a row for each student and unit, and the score is empty for "
        "missing, failed or ungraded work. With --into, scores are scaled to the column's points, "
        "and a student with no score, or marked EX for excused, keeps what their cell held. The "
        'column is the one whose heading has the unit\'s name or "Unit 02", and a plain class list '
        "gains one. Example: ratestd export 02 --into gradebook.csv -o upload.csv"
    )
    add = command.add_argument
    add("unit", metavar="UNIT", nargs="?", help="default: every unit that has been graded")
    add("-o", "--output", type=path_from, required=True, metavar="FILE", help="the file to write")
    add("--into", type=path_from, metavar="GRADEBOOK", help="fill one column of a copy of this")
    add("--column", type=label_from, metavar="HEADING",
        help="the gradebook's column for this unit, if no heading names the unit")  # fmt: skip
    _add_sitting(command)


def demo(command: argparse.ArgumentParser) -> None:
    """See how a simulated class is graded."""
    add = command.add_argument
    add("folder", metavar="DIR", type=folder_from, help="a new or an empty folder")
    add("--students", type=count_from, default=30, metavar="N", help="how many (default: 30)")
    add("--no-browser", action="store_true", help="only print where the report is")
