"""The `ratestd` command: argument parsing and printing."""

import argparse
import io
import os
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from .errors import RatestdError
from .materials import INSTRUCTORS_GUIDE, UNITS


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
    return parser


def _folder(text: str) -> Path:
    return Path(text).expanduser().resolve()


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


def _init(given: argparse.Namespace) -> None:
    from .classroom import course_folder

    released = course_folder.create(given.folder)
    nbgrader, unit = f"{_quoted(sys.executable, command=True)} -m nbgrader", UNITS[0]
    print(f"The course is ready in {given.folder} ({len(released)} units newly released).")
    print("Give students the notebooks in release/. Put each one that comes back in")
    print(f"submitted/<student>/<unit>/, then run:\n\n    cd {_quoted(str(given.folder))}")
    for step in (f"autograde {unit}", f"generate_feedback {unit}", "export"):
        print(f"    {nbgrader} {step}")
    print(f"\nThe rest is in course/{INSTRUCTORS_GUIDE}.")


def _quoted(path: str, command: bool = False) -> str:
    if os.name != "nt":
        return shlex.quote(path)
    if " " not in path:
        return path
    # PowerShell, the default on Windows, runs a quoted program only after an ampersand.
    return f'{"& " if command else ""}"{path}"'
