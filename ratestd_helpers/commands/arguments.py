"""The commands and their options. Nothing heavy is imported, so that --help answers at once."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .. import __version__
from ..formats.numbers import normalized
from ..materials import at_home

_UNIT = "any nbgrader assignment; the start of its name, such as 02, will do"


def parser() -> argparse.ArgumentParser:
    """The parser of the `ratestd` command line."""
    commands: dict[str, list[tuple[str, str, Callable[[argparse.ArgumentParser], None]]]] = {
        "To learn:": [
            ("learn", "open your own copy of the course", _learn),
            ("score", "mark your notebooks, and see what to reread", _score),
        ],
        "To teach in a learning platform:": [
            ("pack", "write all that an instructor needs, with what to click", _pack),
            ("scorm", "write each unit as a SCORM package, which sends its own marks", _scorm),
        ],
        "To edit and grade (after init, run these in the course folder):": [
            ("init", "make a course folder, with every unit released", _init),
            ("release", "check a unit that you have edited, and make the students' copy", _release),
            ("retake", "write a test with other questions for each student named", _retake),
            ("site", "write the course as a web site, on which nobody installs anything", _site),
            ("zip", "write the course as one zip, for students who install it", _zip),
            ("collect", "file a platform's zip of notebooks, or Moodle's SCORM report", _collect),
            ("grade", "grade it, and write feedback and the class report", _grade),
            ("mark", "mark the written answers in your browser", _mark),
            ("return", "write the grades and the feedback, ready to upload", _return),
            ("amend", "give an extension, accept another answer, or give everyone points", _amend),
            ("export", "write the grades as CSV, or into the platform's gradebook", _export),
            ("key", "print a unit's answers, on any student's numbers", _key),
            ("new-term", "archive this class, and keep your edits for the next", _new_term),
            ("update", "bring the units up to this release, and keep your edits", lambda _: None),
            ("demo", "see all of that on a simulated class", _demo),
        ],
        "To standardize your own table:": [
            ("adjust", "standardize the rates in a table, as an agency published it", _adjust),
        ],
    }
    listing = [
        "\n".join([title, *(f"  {name:10}{about}" for name, about, _ in group)])
        for title, group in commands.items()
    ]
    made = argparse.ArgumentParser(
        prog="ratestd",
        usage="ratestd COMMAND [options]",
        description="\n\n".join(["A course on comparing rates fairly.", *listing]),
        epilog="`ratestd COMMAND --help` lists a command's options.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    made.add_argument("--version", action="version", version=f"ratestd {__version__}")
    each = made.add_subparsers(
        prog="ratestd", dest="command", metavar="COMMAND", help=argparse.SUPPRESS
    )
    for group in commands.values():
        for name, about, add_options in group:
            add_options(each.add_parser(name, description=f"{about[0].upper()}{about[1:]}."))
    return made


# Each function that is named after a command adds that command's options to its parser.


def _browser(command: argparse.ArgumentParser) -> None:
    """Add the options of a command that opens a browser."""
    command.add_argument("--no-browser", action="store_true", help="only print the address")
    command.add_argument("--port", type=int, metavar="N", help="default: the first free from 8888")


def _learn(learn: argparse.ArgumentParser) -> None:
    learn.add_argument(
        "folder", metavar="DIR", nargs="?", default="my-work", type=_folder,
        help="where your work is kept (default: my-work)",
    )  # fmt: skip
    learn.add_argument(
        "--update", action="store_true", help="carry your answers into units that have changed"
    )
    _browser(learn)


def _score(score: argparse.ArgumentParser) -> None:
    add = score.add_argument
    add("path", metavar="PATH", nargs="?", default="my-work", type=_folder,
        help="a notebook, or the folder of your work (default: my-work)")  # fmt: skip
    add("--json", action="store_true", help="print a list, with one entry for each unit begun")


def _key(key: argparse.ArgumentParser) -> None:
    add = key.add_argument
    add("unit", metavar="UNIT", help="such as 05")
    add("version", metavar="VERSION", nargs="?", default="published", type=_label,
        help="as a test's first cell names it (default: published)")  # fmt: skip
    add("--standard", default="esp2013", metavar="NAME", help="in the capstone (default: esp2013)")


def _init(init: argparse.ArgumentParser) -> None:
    init.epilog = "Run it again on the same folder to change an option. Nothing else is changed."
    add = init.add_argument
    either = argparse.BooleanOptionalAction
    add("folder", metavar="DIR", type=_folder, help="a new or an empty folder")
    add("--login-versions", action=either, help="require each student's own numbers in the tests")
    add("--self-marking", action=either, help="let students mark and retake the tests themselves")
    add("--written-points", action=either,
        help="without them, written answers carry no points and need no marking")  # fmt: skip


def _release(release: argparse.ArgumentParser) -> None:
    release.add_argument("unit", metavar="UNIT", help=_UNIT)


def _retake(retake: argparse.ArgumentParser) -> None:
    add = retake.add_argument
    add("unit", metavar="UNIT", help="05 or 09")
    add("logins", metavar="LOGIN", nargs="+", type=_label, help="the students who will sit it")
    add("--number", type=_count, default=1, metavar="N", help="2 for a second retake (default: 1)")
    add("-o", "--output", type=_folder, default="retakes", metavar="DIR", help="default: retakes")


def _units(command: argparse.ArgumentParser) -> None:
    """Add the option that chooses which units are published."""
    command.add_argument(
        "--units", nargs="+", default=[], metavar="UNIT", help="such as 00 01 02 (default: all)"
    )


def _site(site: argparse.ArgumentParser) -> None:
    site.epilog = "In a course folder it takes your releases and rules. Run it again to update."
    site.add_argument("folder", metavar="DIR", type=_folder, help="new, empty, or an earlier site")
    _pyodide(site)
    _units(site)


def _pyodide(command: argparse.ArgumentParser) -> None:
    """Add the option that serves Python with the pages."""
    command.add_argument("--pyodide", type=_folder, metavar="DIR",
        help="serve this download of Pyodide, so that no other host is used")  # fmt: skip


def _scorm(scorm: argparse.ArgumentParser) -> None:
    scorm.epilog = "In a course folder it takes your releases and rules. Run it again to update."
    scorm.add_argument("folder", metavar="DIR", type=_folder, help="for one zip a unit")
    _pyodide(scorm)
    _units(scorm)


def _pack(pack: argparse.ArgumentParser) -> None:
    pack.epilog = "In a course folder it takes your releases and rules. Run it again to update."
    pack.add_argument("folder", metavar="DIR", type=_folder, help="new, empty, or an earlier pack")
    _pyodide(pack)
    _units(pack)


def _zip(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "file", metavar="FILE", nargs="?", default="rates-course.zip", type=path_from,
        help="default: rates-course.zip",
    )  # fmt: skip
    _units(command)


def _collect(collect: argparse.ArgumentParser) -> None:
    collect.epilog = "Example: ratestd collect 02 submissions.zip --roster gradebook.csv"
    add = collect.add_argument
    add("unit", metavar="UNIT", help=_UNIT)
    add("download", metavar="FILE", type=path_from,
        help="the zip of submissions, Moodle's interactions report, or any folder")  # fmt: skip
    add("--roster", type=path_from, metavar="FILE",
        help="the platform's gradebook export, or a CSV with login and name")  # fmt: skip
    add("--due", metavar="TIME", help='on the platform\'s clock, such as "2026-10-10 23:59"')
    add("--assign", type=_pair("FILE=LOGIN", str.rpartition), action="append", default=[],
        metavar="FILE=LOGIN", help="say whose a file or a platform's number is; for a group, "
        "LOGIN,LOGIN; may be repeated")  # fmt: skip
    add("--groups", type=path_from, metavar="FILE",
        help="the platform's export of groups, or a CSV with login and group")  # fmt: skip
    add("--same-class", action="store_true", help="a much changed roster is not a new term's")


def _pair(
    form: str, split: Callable[[str, str], tuple[str, str, str]] = str.partition
) -> Callable[[str], tuple[str, str]]:
    """A reader of arguments such as LOGIN=DATE. `form` is how its message spells them."""

    def pair(text: str) -> tuple[str, str]:
        left, _, right = split(_label(text), "=")
        if not left.strip() or not right.strip(" ,"):
            raise argparse.ArgumentTypeError(f"give {form}, not {text!r}")
        return left.strip(), right.strip()

    return pair


def _mark(mark: argparse.ArgumentParser) -> None:
    add = mark.add_argument
    add("unit", metavar="UNIT", nargs="?", help="default: the first with any to mark")
    add("--whole", action="store_true", help="show whole notebooks, tests included")
    add("--share", type=_share, default=(1, 1), metavar="1/2", help="mark the first of two shares")
    add("--merge", type=_folder, metavar="DIR", help="take the marks from this copy of the course")
    _browser(mark)


def _share(text: str) -> tuple[int, int]:
    """Read a share of the marking, such as 1/2, as its number and the number of shares."""
    own, _, of = text.partition("/")
    if not (own.isdecimal() and of.isdecimal() and 0 < int(own) <= int(of)):
        raise argparse.ArgumentTypeError(f"give a share such as 1/2 or 2/2, not {text!r}")
    return int(own), int(of)


def _amend(amend: argparse.ArgumentParser) -> None:
    amend.epilog = "With no option it lists the decisions. Each option may be repeated."
    add = amend.add_argument
    several: dict[str, Any] = {"action": "append", "default": []}
    add("unit", metavar="UNIT", help=_UNIT)
    add("--extend", type=_pair("LOGIN=DATE"), metavar="LOGIN=DATE",
        help="give a student a later due time", **several)  # fmt: skip
    add("--accept", type=_pair("ID=ANSWER"), metavar="ID=ANSWER",
        help="accept this answer too; a question's number will do for ID", **several)  # fmt: skip
    add("--full-marks", type=_label, metavar="ID", help="give everyone its points", **several)
    add("--undo", type=_count, metavar="NUMBER", help="undo a decision in the list", **several)
    add("--reason", type=_label, default="", metavar="TEXT", help="say why, in the feedback too")


def _return(command: argparse.ArgumentParser) -> None:
    command.epilog = "Example: ratestd return 02 -o upload"
    add = command.add_argument
    add("unit", metavar="UNIT", help=_UNIT)
    add("-o", "--output", type=path_from, default="upload", metavar="DIR",
        help="the folder for the two files (default: upload)")  # fmt: skip
    add("--roster", type=path_from, metavar="FILE", help="default: the one given to collect")
    add("--column", type=_label, metavar="HEADING", help="which, if its heading does not tell")


def _new_term(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "name", metavar="NAME", nargs="?", type=_label,
        help="of the term that has ended, such as 2026-autumn (default: from today's date)",
    )  # fmt: skip


def _export(export: argparse.ArgumentParser) -> None:
    export.epilog = "Example: ratestd export 02 --into gradebook.csv -o upload.csv"
    add = export.add_argument
    add("unit", metavar="UNIT", nargs="?", help="default: every unit that has been graded")
    add("-o", "--output", type=path_from, required=True, metavar="FILE", help="the file to write")
    add("--into", type=path_from, metavar="GRADEBOOK", help="fill one column of a copy of this")
    add("--column", type=_label, metavar="HEADING", help="which, if its heading does not tell")


def _demo(demo: argparse.ArgumentParser) -> None:
    add = demo.add_argument
    add("folder", metavar="DIR", type=_folder, help="a new or an empty folder")
    add("--students", type=_count, default=30, metavar="N", help="default: 30")
    add("--no-browser", action="store_true", help="only print where the report is")


def _grade(grade: argparse.ArgumentParser) -> None:
    add = grade.add_argument
    add("unit", metavar="UNIT", help=_UNIT)
    add("--jobs", type=_count, metavar="N", help="submissions at a time (default: one a core)")
    add("--timeout", type=_above_zero, metavar="SECONDS", help="for each cell (default: 30)")
    add("--memory", type=_above_zero, default=2000, metavar="MB", help="each (default: 2000)")
    add("--student", type=_label, action="append", default=[], metavar="LOGIN",
        help="grade only this student, changed or not; may be repeated")  # fmt: skip
    add("--force", action="store_true", help="grade unchanged work too; your own points are kept")
    add("--no-feedback", action="store_true", help="write no feedback pages")
    add("--solutions", action="store_true", help="put worked solutions in the feedback")
    add("--json", action="store_true", help="print each student's status, score and notes")
    add("--real-kernels", action="store_true", help="run every notebook in a kernel; slow")
    add("--no-fork", action="store_true", help="run code in kernels, as Windows and macOS do")
    add("--typed-only", action="store_true", help="run no student's code; mark typed answers only")
    add("--allow-read", type=_folder, action="append", default=[], metavar="PATH",
        help="let students' code read this too; may be repeated")  # fmt: skip
    add("--no-sandbox", action="store_true", help="give students' code your files and the network")


def _above_zero(text: str) -> float:
    number = _number(text)
    if not 0 < number < float("inf"):
        raise argparse.ArgumentTypeError(f"give a number above 0, not {text!r}")
    return number


def _count(text: str) -> int:
    number = _above_zero(text)
    if not number.is_integer():
        raise argparse.ArgumentTypeError(f"give a whole number, not {text!r}")
    return int(number)


def _adjust(adjust: argparse.ArgumentParser) -> None:
    adjust.epilog = "Example: ratestd adjust deaths.csv --standard esp2013 --by region"
    add = adjust.add_argument
    add("file", metavar="FILE", type=path_from, help="a text file or a workbook")
    add(
        "--standard", metavar="NAME_OR_FILE",
        help="us2000, us1940, who2000, segi1960, esp1976, esp2013, canada1991, pooled, precision, "
        "or a file",
    )  # fmt: skip
    add("--reference", metavar="FILE", help="for SMRs, in place of --standard; or pooled")
    add("--population", type=path_from, metavar="FILE", help="the people, if in a second file")
    add(
        "--reference-population", type=path_from, metavar="FILE", help="the same, for the reference"
    )
    label: dict[str, Any] = {"type": _label, "metavar": "COL"}
    several: dict[str, Any] = {**label, "action": "append", "default": []}
    texts: dict[str, Any] = {"type": _label, "action": "append", "default": []}
    add("--by", help="give a rate for each value of this column; may be repeated", **several)
    add("--strata", help="adjust for this column (default: age); may be repeated", **several)
    add("--where", metavar="COL=VALUE", **texts,
        help="keep these rows, as in sex!=Total or age=0-74; may be repeated")  # fmt: skip
    add("--per", type=_number, default=100_000, metavar="N", help="the base (default: 100000)")
    add(
        "--ci",
        default="gamma",
        help="gamma (the default), tiwari, dobson or normal; for SMRs, byar",
    )
    add("--level", type=float, default=0.95, metavar="P", help="of confidence (default: 0.95)")
    add(
        "--against",
        type=_label,
        metavar="GROUP",
        help="add ratios to and differences from this group",
    )
    add("--cdc-rounding", action="store_true", help="round the specific rates first, as CDC does")

    add = adjust.add_argument_group("output").add_argument
    add("--format", choices=["table", "csv", "json"], help="default: table, or by -o's ending")
    add(
        "-o",
        "--output",
        type=path_from,
        metavar="FILE",
        help="a .csv, .json, .txt or .xlsx to write",
    )
    add("--worksheet", action="store_true", help="show the working, stratum by stratum")
    add("--figure", type=path_from, metavar="FILE", help="save a .png, .svg or .pdf of the rates")

    add = adjust.add_argument_group(
        "what the file does not show (COL is a heading, or a number from 1)"
    ).add_argument
    add("--age", help="the column of age bands", **label)
    add("--events", help="the column of deaths or cases", **label)
    add("--at-risk", help="the column of people or person-years", **label)
    add("--rate", help="the column of rates, where there are no counts", **label)
    add("--rate-per", type=_number, metavar="N", help="the base of those rates (default: 1)")
    add("--ages", metavar="0,5,...,85+", help="the bands that the age codes stand for, in order")
    add("--years", type=_above_zero, metavar="N", help="the events cover N years of one population")
    add("--nil", metavar="TEXT", **texts, help="this text means 0, not a withheld count")
    add("--sheet", type=_label, action="append", metavar="NAME", help="repeat it for several")
    add("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    add("--decimal", choices=[".", ","], metavar="MARK", help='the decimal mark, "." or ","')


def _label(text: str) -> str:
    """An argument as proper text.

    Under an ASCII locale, an accented argument arrives as undecoded bytes.
    """
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def _number(text: str) -> float:
    number = normalized(text.strip().replace("_", ""), ".")
    if number is None:
        raise argparse.ArgumentTypeError(f"give a number such as 1000, not {text!r}")
    return float(number)


def _folder(text: str) -> Path:
    return path_from(text).resolve()


def path_from(text: str) -> Path:
    """The absolute path that an argument names, with ~ for the home folder."""
    return at_home(text).absolute()
