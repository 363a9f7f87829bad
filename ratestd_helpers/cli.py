"""The `ratestd` command: each runs its part of the package, and prints what came of it."""

import argparse
import gc
import io
import os
import shlex
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

from . import arguments
from .errors import RatestdError, listed, printable
from .materials import CONFIG, HANDOUT, INSTRUCTORS_GUIDE, SELDOM, handed_out

if TYPE_CHECKING:
    from .grading.course import Course
    from .lab import Lab
    from .publishing.offer import Offer


def main(typed: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a folder's name may not fit the code page
            stream.reconfigure(errors="replace", line_buffering=True)
    # jsonschema would spend half of nbgrader's import on a grammar that no notebook needs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    parser = arguments.parser()
    given = parser.parse_args(typed)
    if not given.command:
        parser.print_help()
        return 0
    try:
        COMMANDS[given.command](given)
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


def _learn(given: argparse.Namespace) -> None:
    from . import lab
    from .study import progress
    from .study.workspace import Workspace

    port, workspace = lab.free_port(given.port), Workspace(given.folder)
    fresh = workspace.prepare()
    print(f"Your work is kept in {given.folder}")
    if 0 < len(fresh) < len(handed_out()):
        print(f"Brought in from the course: {listed(fresh)}.")
    notebook = progress.where_to_go_on(workspace)
    for unit in workspace.outdated():
        print(f"Your {unit} differs from the course's present one.")
        if given.update or _agrees("Carry your answers into the new one? The old file is kept."):
            from .study.updating import carry_over

            carried, kept = carry_over(workspace, unit)
            print(f"  Carried over {carried} of your cells. The old file is {kept.name}.")
        else:
            print("  It stays as it is. To carry your answers into the new one, add --update.")
    stop = "press Ctrl+C here. Your work is saved as you go."
    _serve(lab.Lab.on(given.folder, notebook, port), notebook.stem, stop, given)


def _agrees(question: str) -> bool:
    with suppress(EOFError):
        return sys.stdin.isatty() and input(f"  {question} [y/N] ").strip().lower() in ("y", "yes")
    return False


def _score(given: argparse.Namespace) -> None:
    from .study import confined, progress, summary

    with confined.open_sandbox() as sandbox:
        standings = progress.of_path(given.path, sandbox)
    text = summary.as_json(standings) if given.json else summary.as_text(standings)
    print(text or "There is nothing to mark yet. Answer a question, and save the notebook.")


def _key(given: argparse.Namespace) -> None:
    from .classroom import key

    print(key.as_text(given.unit, given.version, given.standard, Path.cwd()))
    if Path(CONFIG).is_file():
        _remark(key.doubts(Path.cwd(), given.unit, given.version))


def _serve(server: "Lab", what: str, to_stop: str, given: argparse.Namespace) -> None:
    print(f"Opening {what}. If no browser opens in a few seconds, paste this address into one:\n")
    print(f"    {server.address}\n")
    print(f"Keep this window open while you work. To stop, {to_stop}")
    server.run(browser=not given.no_browser)


def _adjust(given: argparse.Namespace) -> None:
    from .analysis import adjust, report

    inputs = [given.file, arguments.path_from(given.standard)]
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
    _remark(remarks)


def _remark(remarks: Iterable[str]) -> None:
    for remark in dict.fromkeys(remarks):
        print(printable(remark), file=sys.stderr)


def _course() -> "Course":
    from .classroom.course_folder import refuse_the_download
    from .grading.course import Course

    refuse_the_download(Path.cwd())
    return Course.at(Path.cwd())


def _init(given: argparse.Namespace) -> None:
    from .classroom import course_folder

    released = course_folder.create(given.folder)
    asked = {"self_marking": given.self_marking, "login_versions": given.login_versions}
    rules = course_folder.set_rules(
        given.folder, **{k: v for k, v in asked.items() if v is not None}
    )
    ratestd = f"{_quoted(sys.executable, command=True)} -m ratestd_helpers"
    print(f"The course is ready in {given.folder} ({len(released)} units newly released).")
    print(
        f"In the tests, students {'may' if rules.self_marking else 'cannot'} mark themselves, and",
        "must use their own numbers."
        if rules.login_versions
        else "need not use their own numbers.",
    )
    print(f"Post {HANDOUT} and a notebook from release/. When the work is in, download the")
    print("submissions and the gradebook from your platform, and run:\n")
    print(f"    cd {_quoted(str(given.folder))}")
    print(f"    {ratestd} collect 02 submissions.zip --roster gradebook.csv")
    print(f"    {ratestd} grade 02")
    print(f"    {ratestd} mark 02")
    print(f"    {ratestd} export 02 --into gradebook.csv -o upload.csv")
    print(f"\nThe rest is in course/{INSTRUCTORS_GUIDE}.")


def _release(given: argparse.Namespace) -> None:
    from .classroom import release

    print("\n".join(release.release(_course(), given.unit)))


def _site(given: argparse.Namespace) -> None:
    from .publishing import site

    offer, folder = _offer(given.units), _quoted(str(given.folder))
    print(f"Building the site, with {listed(offer.units, most=4)}.")
    site.build(given.folder, offer, given.pyodide)
    print(f"It is in {given.folder}\n\nTo look at it, run this and open http://127.0.0.1:8000\n")
    python = _quoted(sys.executable, command=True)
    print(f"    {python} -m http.server --bind 127.0.0.1 --directory {folder}\n")
    print("To publish it, copy the folder to any web host, and give out its address. Keep that")
    print("address when you build it again, since each learner's work is kept under it.")
    if not given.pyodide:
        print(
            "Browsers fetch Python from Pyodide's own host. To serve it yourself, give --pyodide."
        )


def _zip(given: argparse.Namespace) -> None:
    from .publishing import download

    offer = _offer(given.units)
    download.write(given.file, offer)
    print(f"Post {given.file}\nIt holds {listed(offer.units, most=4)}, and no master.")


def _offer(units: list[str]) -> "Offer":
    from .classroom.course_folder import refuse_the_download
    from .publishing.offer import Offer

    refuse_the_download(Path.cwd())
    offer = Offer.of(Path.cwd().resolve(), units)
    _remark(offer.remarks)
    return offer


def _collect(given: argparse.Namespace) -> None:
    from .classroom import collect, summary

    done = collect.collect(
        _course(), given.unit, given.download, given.roster, given.due, dict(given.assign)
    )
    _remark(done.remarks)
    print(summary.of_collecting(done))


def _grade(given: argparse.Namespace) -> None:
    from .grading.first_look import FirstLook
    from .grading.readers import Readers
    from .sandbox.sessions import open_fork_server

    readers = Readers(Path.cwd(), given.unit, given.jobs or 0)
    gc.set_threshold(*SELDOM)
    with open_fork_server(not given.real_kernels and not given.no_fork) as fork_server:
        # What is likely to be needed loads while the grader does.
        look = FirstLook.at(Path.cwd(), given.unit, given.force)
        readers.start(0 if given.real_kernels else look.to_read)
        if fork_server and look.holds_code and not given.typed_only:
            fork_server.launch()
        from .classroom import grade, pages, summary
        from .grading.setting_up import Options

        gc.freeze()
        options = Options(
            jobs=given.jobs or 0,
            timeout=given.timeout,
            memory=int(given.memory),
            force=given.force,
            sandbox=not given.no_sandbox,
            allow_read=given.allow_read,
            reading=not given.real_kernels,
            typed_only=given.typed_only,
        )
        outcome = grade.grade(
            _course(), given.unit, options, fork_server, _progress, _may_run, readers
        )
    written = [] if given.no_feedback else pages.write(outcome, given.solutions)
    _remark(outcome.remarks)
    print(summary.as_json(outcome) if given.json else summary.of_grading(outcome))
    for line in written:
        print(line, file=sys.stderr if given.json else sys.stdout)


def _may_run(students: list[str]) -> bool:
    """With nobody at the keyboard to ask, the code is run."""
    _remark(
        [
            f"The work of {listed(students, most=200)} holds Python code. This computer cannot "
            "fence code in, so it would run with your own access to files and the network. With "
            "--typed-only it is left unrun, and only their typed answers earn points."
        ]
    )
    if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        return _agrees("Run their code?")
    _remark(["Running it now."])
    return True


def _progress(done: int, total: int) -> None:
    live = sys.stderr.isatty() and done < total
    if live or done == total or done % max(total // 5, 1) == 0:
        print(f"Graded {done} of {total}", end="\r" if live else "\n", file=sys.stderr, flush=True)


def _mark(given: argparse.Namespace) -> None:
    from . import lab
    from .classroom import formgrader, pages, standing

    course, port = _course(), lab.free_port(given.port)
    found = standing.outcomes(course, given.unit)
    outcome = next((each for each in found if each.to_mark), found[-1])
    print(f"{outcome.assignment} has {outcome.to_mark} answers to mark.")
    print(
        "Type the points, press Tab for a comment, and Ctrl+. for the next student. Each is saved."
    )
    _serve(formgrader.server(outcome, port, given.whole), "formgrader", "press Ctrl+C here.", given)
    for outcome in standing.outcomes(course, None):
        pages.renew(outcome)
    print("The feedback and the class report now have your points.")


def _export(given: argparse.Namespace) -> None:
    from .classroom import export

    said = export.export(_course(), given.unit, given.output, given.into, given.column)
    print("\n".join(map(printable, said)))


def _demo(given: argparse.Namespace) -> None:
    import webbrowser

    from .sandbox.sessions import open_fork_server

    with open_fork_server() as fork_server:
        from .classroom import collect, demo, export, grade, pages, summary
        from .grading.setting_up import Options

        print(f"Making a course with {given.students} simulated students in {given.folder}")
        course, download, roster = demo.prepare(given.folder, given.students)
        print("\n> ratestd collect 02 downloads/submissions.zip --roster downloads/gradebook.csv")
        print(summary.of_collecting(collect.collect(course, demo.UNIT, download, roster)))
        print("\n> ratestd grade 02")
        outcome = grade.grade(course, demo.UNIT, Options(), fork_server, _progress)
    _remark(outcome.remarks)
    print(summary.of_grading(outcome), *pages.write(outcome, solutions=False), sep="\n")
    print("\n> ratestd export 02 --into downloads/gradebook.csv -o upload.csv")
    print(*export.export(course, demo.UNIT, course.root / "upload.csv", roster, None), sep="\n")
    report = pages.report.path_of(outcome).as_uri()
    print(f"\nThe class report: {report}")
    # With no desktop, a browser would be one for the terminal, and would wait for a key.
    desktop = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & set(os.environ)
    if desktop and not given.no_browser:
        webbrowser.open(report)


def _quoted(path: str, command: bool = False) -> str:
    if os.name != "nt":
        return shlex.quote(path)
    if " " not in path:
        return path
    # PowerShell, the default on Windows, runs a quoted program only after an ampersand.
    return f'{"& " if command else ""}"{path}"'


COMMANDS = {
    run.__name__[1:]: run
    for run in (
        _learn,
        _score,
        _init,
        _release,
        _site,
        _zip,
        _collect,
        _grade,
        _mark,
        _export,
        _key,
        _demo,
        _adjust,
    )
}
