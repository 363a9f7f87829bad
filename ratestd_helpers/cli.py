"""The `ratestd` command: argument parsing and printing."""

import argparse
import io
import os
import re
import shlex
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from .errors import RatestdError
from .materials import INSTRUCTORS_GUIDE, UNITS, at_home


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a folder's name may not fit the code page
            stream.reconfigure(errors="replace", line_buffering=True)
    parser = _parser()
    given = parser.parse_args(arguments)
    if "run" not in given:
        parser.print_help()
        return 0
    try:
        given.run(given)
    except RatestdError as problem:
        print(problem, file=sys.stderr)
        return 1
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as problem:
        print(
            f"Could not use {problem.filename or 'a file'}: {problem.strerror or problem}. "
            "Choose a folder that you can write to, on a disk with room, and try again.",
            file=sys.stderr,
        )
        return 1
    except KeyboardInterrupt:
        print("Stopped. Run the same command to carry on.", file=sys.stderr)
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ratestd", description="A course on comparing rates fairly."
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    about = "for a learner: open your own copy of the course"
    learn = commands.add_parser("learn", help=about, description=about)
    learn.add_argument(
        "folder", metavar="DIR", nargs="?", default="my-work", type=_folder,
        help="where your work is kept (default: my-work)",
    )  # fmt: skip
    learn.add_argument("--no-browser", action="store_true", help="only print the address")
    learn.add_argument("--port", type=int, metavar="N", help="default: the first free from 8888")
    learn.set_defaults(run=_learn)

    about = "for an instructor: make an nbgrader course folder"
    init = commands.add_parser("init", help=about, description=about)
    init.add_argument("folder", metavar="DIR", type=_folder, help="a new or an empty folder")
    init.set_defaults(run=_init)

    about = "for an instructor: grade submitted/, in the course folder"
    _grade_options(commands.add_parser("grade", help=about, description=about))

    about = "for anyone: standardize the rates in a CSV, TSV or xlsx file"
    _adjust_options(commands.add_parser("adjust", help=about, description=about))
    return parser


def _grade_options(grade: argparse.ArgumentParser) -> None:
    grade.set_defaults(run=_grade)
    add = grade.add_argument
    add("unit", metavar="UNIT", help="any nbgrader assignment; the start of its name will do")
    add("--jobs", type=_above_zero, metavar="N", help="submissions at a time (default: one a core)")
    add("--timeout", type=_above_zero, metavar="SECONDS", help="for each cell (default: 30)")
    add("--memory", type=_above_zero, default=2000, metavar="MB", help="each (default: 2000)")
    add("--force", action="store_true", help="grade unchanged work too; your own marks are kept")
    add("--no-feedback", action="store_true", help="write no feedback pages")
    add("--json", action="store_true", help="print each student's status, score and notes")
    add("--real-kernels", action="store_true", help="start a kernel for each notebook; slower")
    add("--allow-read", type=_folder, action="append", default=[], metavar="PATH",
        help="let students' code read this too; may be repeated")  # fmt: skip
    add("--no-sandbox", action="store_true", help="give students' code your files and the network")


def _above_zero(text: str) -> float:
    if not 0 < (number := _number(text)) < float("inf"):
        raise argparse.ArgumentTypeError(f"give a number above 0, not {text!r}")
    return number


def _adjust_options(adjust: argparse.ArgumentParser) -> None:
    adjust.set_defaults(run=_adjust)
    adjust.epilog = "Example: ratestd adjust deaths.csv --standard esp2013 --by region"
    add = adjust.add_argument
    add("file", metavar="FILE", type=_path, help="one row for each group and stratum")
    add(
        "--standard", required=True, metavar="NAME_OR_FILE",
        help="us2000, us1940, who2000, segi1960, esp1976, esp2013, canada1991, pooled, precision, "
        "or a file",
    )  # fmt: skip
    label: dict[str, Any] = {"type": _label, "metavar": "COL"}
    several = {**label, "action": "append", "default": []}
    add("--by", help="give a rate for each value of this column; may be repeated", **several)
    add("--strata", help="adjust for this column (default: age); may be repeated", **several)
    add("--per", type=_number, default=100_000, metavar="N", help="the base (default: 100000)")
    add("--ci", default="gamma", help="gamma (the default), tiwari, dobson or normal")
    add("--level", type=float, default=0.95, metavar="P", help="of confidence (default: 0.95)")
    add("--against", type=_label, metavar="GROUP", help="add each rate's ratio to this group's")
    add("--cdc-rounding", action="store_true", help="round the specific rates first, as CDC does")

    add = adjust.add_argument_group("output").add_argument
    add("--format", choices=["table", "csv", "json"], help="default: table, or by -o's ending")
    add("-o", "--output", type=_path, metavar="FILE", help="write here, not to the screen")
    add("--worksheet", action="store_true", help="show the working, stratum by stratum")
    add("--figure", type=_path, metavar="FILE", help="save a .png, .svg or .pdf of the rates")

    add = adjust.add_argument_group("where the file's layout is not recognised").add_argument
    add("--age", help="the column of age bands", **label)
    add("--events", help="the column of deaths or cases", **label)
    add("--at-risk", help="the column of people or person-years", **label)
    add("--rate", help="the column of rates, where there are no counts", **label)
    add("--rate-per", type=_number, metavar="N", help="the base of those rates (default: 1)")
    add("--sheet", type=_label, metavar="NAME", help="the workbook's sheet")
    add("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    add("--decimal", choices=[".", ","], metavar="MARK", help='the decimal mark, "." or ","')


def _label(text: str) -> str:
    """Under an ASCII locale, an accented argument arrives as undecoded bytes."""
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def _number(text: str) -> float:
    try:
        return float(re.sub(r",(?=\d{3}\b)", "", text))
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a number such as 1000, not {text!r}") from None


def _folder(text: str) -> Path:
    return _path(text).resolve()


def _path(text: str) -> Path:
    return at_home(text).absolute()


def _learn(given: argparse.Namespace) -> None:
    from .study import lab, workspace

    port = lab.free_port(given.port)
    workspace.prepare(given.folder)
    server = lab.Lab(given.folder, workspace.current_notebook(given.folder), port)
    print(f"Your work is kept in {given.folder}")
    print(f"Opening {server.notebook.stem}. If no browser opens, paste this address into one:\n")
    print(f"    {server.address}\n")
    print(
        "Keep this window open while you work. To stop, save your notebook and press Ctrl+C here."
    )
    server.run(browser=not given.no_browser)


def _adjust(given: argparse.Namespace) -> None:
    from .analysis import adjust, report

    inputs = [given.file, _path(given.standard)]
    for path in filter(None, [given.output, given.figure]):
        report.check_destination(path, inputs, figure=path is given.figure)
    options = {field.name: getattr(given, field.name) for field in fields(adjust.Request)}
    adjusted = adjust.adjust(adjust.Request(**options))
    ending = given.output.suffix.lower() if given.output else ""
    form = given.format or {".csv": "csv", ".json": "json"}.get(ending, "table")
    text, remarks = report.as_text(adjusted, form), adjusted.remarks
    if given.figure:
        remarks = [*remarks, *report.save_figure(adjusted, given.figure)]
    if given.output:
        # Excel takes a CSV for UTF-8 only if it starts with the mark.
        given.output.write_text(text, encoding="utf-8-sig" if form == "csv" else "utf-8")
        remarks = [*remarks, f"Saved {given.output}."]
    else:
        if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
            sys.stdout.reconfigure(encoding="utf-8")  # a code page would lose letters
        print(text, end="")
    for remark in remarks:
        print(remark, file=sys.stderr)


def _grade(given: argparse.Namespace) -> None:
    from .grading.running.sessions import Nursery

    # Fork is missing on Windows, and unsafe on macOS.
    nursery = Nursery() if sys.platform == "linux" and not given.real_kernels else None
    # jsonschema would spend half of nbgrader's import on a grammar that no notebook needs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    try:
        from .classroom import feedback, grade, summary
        from .grading.course import Course

        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
        options = summary.Options(
            jobs=max(int(given.jobs or cores or 1), 1),
            timeout=given.timeout,
            memory=int(given.memory),
            force=given.force,
            sandbox=not given.no_sandbox,
            allow_read=given.allow_read,
        )
        outcome = grade.grade(Course.at(Path.cwd()), given.unit, options, nursery, _progress)
    finally:
        if nursery:
            nursery.close()
    remarks = outcome.remarks + ([] if given.no_feedback else feedback.write(outcome))
    for remark in dict.fromkeys(remarks):
        print(remark, file=sys.stderr)
    print(summary.as_json(outcome) if given.json else summary.as_text(outcome))


def _progress(done: int, total: int) -> None:
    live = sys.stderr.isatty() and done < total
    if live or done == total or done % max(total // 10, 1) == 0:
        print(f"Graded {done} of {total}", end="\r" if live else "\n", file=sys.stderr, flush=True)


def _init(given: argparse.Namespace) -> None:
    from .classroom import course_folder

    released = course_folder.create(given.folder)
    python, unit = _quoted(sys.executable, command=True), UNITS[0]
    print(f"The course is ready in {given.folder} ({len(released)} units newly released).")
    print("Give students the notebooks in release/. Put each one that comes back in")
    print(f"submitted/<student>/<unit>/, then run:\n\n    cd {_quoted(str(given.folder))}")
    print(f"    {python} -m ratestd_helpers grade {unit}\n    {python} -m nbgrader export")
    print(f"\nThe rest is in course/{INSTRUCTORS_GUIDE}.")


def _quoted(path: str, command: bool = False) -> str:
    if os.name != "nt":
        return shlex.quote(path)
    if " " not in path:
        return path
    # PowerShell, the default on Windows, runs a quoted program only after an ampersand.
    return f'{"& " if command else ""}"{path}"'
