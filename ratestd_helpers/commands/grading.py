"""The instructor's commands from the download to the upload."""

import argparse
import gc
import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from ..errors import RatestdError, listed
from ..materials import GC_THRESHOLDS
from .preparing import open_course
from .terminal import agrees, remark, say, serve

if TYPE_CHECKING:
    from ..classroom.amend import Decisions
    from ..grading.course import Course


def _sitting(
    course: "Course", typed: str, number: int | None, tell: Callable[[list[str]], None]
) -> "Course":
    """The sitting to act on. If the unit has several, the instructor is told which it is."""
    from ..classroom import sittings

    unit = course.assignment(typed)
    sitting = sittings.chosen(course, unit, number)
    tell(sittings.announced(sitting, unit))
    return sitting


def _named_sitting(given: argparse.Namespace) -> "Course":
    """The sitting of the unit that is named, or the whole course if none is."""
    if given.sitting and not given.unit:
        raise RatestdError("Name the unit that --sitting is of.")
    tell = remark if getattr(given, "json", False) else say
    return _sitting(open_course(), given.unit, given.sitting, tell) if given.unit else open_course()


def collect(given: argparse.Namespace) -> None:
    """File a platform's download under submitted/."""
    from ..classroom import collect, pages, standing, summary
    from ..classroom.which_sitting import Wanted

    assigned: dict[str, str] = {}
    for file, logins in given.assign:
        every = (each.strip() for each in f"{assigned.get(file, '')},{logins}".split(","))
        assigned[file] = ",".join(dict.fromkeys(filter(None, every)))
    course = open_course()
    done = collect.collect(
        course,
        given.unit,
        given.download,
        given.roster,
        given.due,
        assigned,
        given.groups,
        given.same_class,
        Wanted(given.resit, given.sitting, given.late, given.cap),
    )
    remark(done.remarks)
    print(summary.of_collecting(done))
    course = _sitting(course, done.assignment, done.sitting, say)
    if pages.are_written(course, done.assignment):
        pages.renew(standing.outcome_of(course, done.assignment))


def grade(given: argparse.Namespace) -> None:
    """Grade an assignment, and write its feedback and report."""
    from ..sandbox.sessions import open_fork_server

    gc.set_threshold(*GC_THRESHOLDS)
    with open_fork_server(not given.real_kernels and not given.no_fork) as fork_server:
        from ..classroom import grade, pages, summary
        from ..grading.setting_up import Options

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
            students=given.student,
        )
        course = _named_sitting(given)
        outcome = grade.grade(course, given.unit, options, fork_server, _progress, _may_run)
    written = [] if given.no_feedback else pages.write(outcome, given.solutions)
    if (
        given.no_feedback
        and outcome.fresh
        and pages.are_written(outcome.course, outcome.assignment)
    ):
        outcome.remarks.append("The feedback and the class report are from before this run.")
    remark([*outcome.remarks, *outcome.doubts])
    print(summary.as_json(outcome) if given.json else summary.of_grading(outcome))
    if any(row.status != "missing" for row in outcome.rows):  # or there is no feedback to show
        for line in written:
            print(line, file=sys.stderr if given.json else sys.stdout)


def _may_run(students: list[str]) -> bool:
    """Ask whether these students' code may run unconfined.

    With nobody at the keyboard to ask, the code is run.
    """
    remark(
        [
            f"The work of {listed(students, most=200)} holds Python code. This computer cannot "
            "fence code in, so it would run with your own access to files and the network. With "
            "--typed-only it is left unrun, and only their typed answers earn points."
        ]
    )
    if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        return agrees("Run their code?")
    remark(["Running it now."])
    return True


def _progress(done: int, total: int) -> None:
    """Show how many are graded: each one in a terminal, and each fifth of the class in a log."""
    live = sys.stderr.isatty() and done < total
    if live or done == total or done % max(total // 5, 1) == 0:
        print(f"Graded {done} of {total}", end="\r" if live else "\n", file=sys.stderr, flush=True)


def amend(given: argparse.Namespace) -> None:
    """List an assignment's decisions, or record new ones and grade again."""
    from ..classroom import amend, grade, pages, standing
    from ..grading.setting_up import Options
    from ..sandbox.sessions import open_fork_server

    if bool(given.unit) == given.term:
        raise RatestdError("Name a unit, or give --term for the whole term, but not both.")
    course = _named_sitting(given)
    typed = amend.Decisions(
        given.extend, given.accept, given.full_marks, given.undo, given.reason, given.cap
    )
    if given.term:
        return _amend_the_term(course, typed)
    unit = course.assignment(given.unit)
    if not typed:
        return say(amend.listing(course, unit))
    before = standing.outcome_of(course, unit) if course.has_been_graded(unit) else None
    options = Options.last_used(course, unit)  # first, so that a refusal decides nothing
    say(amend.decide(course, unit, typed))
    if not before:
        return say([f"This counts from the first `ratestd grade {course.as_typed(unit)}`."])
    with open_fork_server() as fork_server:
        after = grade.grade(course, unit, options, fork_server, _progress, _may_run)
    pages.renew(after)
    remark([*after.remarks, *after.doubts])
    say(amend.changes(before, after))


def _amend_the_term(course: "Course", typed: "Decisions") -> None:
    """List or record the extensions for the whole term. Lateness needs no grading again."""
    from ..classroom import amend, pages, standing

    if not typed:
        return say(amend.listing(course, None))
    every = [(sitting, unit) for unit in course.require() for sitting in course.sittings(unit)]
    graded = [standing.outcome_of(each, unit) for each, unit in every if each.has_been_graded(unit)]
    say(amend.decide_for_the_term(course, typed))
    for before in graded:
        after = standing.outcome_of(before.course, before.assignment)
        pages.renew(after)
        say(["{}: {}".format(after.title, "\n".join(amend.changes(before, after)))])
    print("This holds in every unit and resit, also in those that are still to come.")


def mark(given: argparse.Namespace) -> None:
    """Open formgrader on the written answers, or merge a second marker's points."""
    from .. import lab
    from ..classroom import by_hand, formgrader, pages, standing

    course = _named_sitting(given)
    found = standing.outcomes(course, given.unit)
    outcome = next((each for each in found if each.to_mark), found[-1])
    if given.merge:
        for each in found:
            copy = given.merge / each.course.root.relative_to(course.first.root)
            if each.course.home and not given.unit and not copy.exists():
                continue  # the copy is older than this resit
            say(by_hand.merge(each.course, each.assignment, copy))
    else:
        port = lab.free_port(given.port)
        order = formgrader.to_mark(outcome, given.whole, given.share)
        remark(outcome.doubts)
        print(f"{outcome.title} has {outcome.to_mark} answers to mark.")
        if given.share[1] > 1:
            print(f"Your share is {len(order)} of the notebooks.")
        print("Type the points, press Tab for a comment, and Ctrl+. for the next. Each is saved.")
        server = formgrader.server(outcome, port, given.whole, order)
        serve(server, "formgrader", "press Ctrl+C here.", given)
    for outcome in standing.outcomes(course, None):
        pages.renew(outcome)
    print("The feedback and the class report now have your points.")


def export(given: argparse.Namespace) -> None:
    """Write the grades as a CSV, or into a platform's gradebook."""
    from ..classroom import export

    say(export.export(_named_sitting(given), given.unit, given.output, given.into, given.column))


def return_(given: argparse.Namespace) -> None:
    """Write the grades and the feedback for uploading."""
    from ..classroom.returning import hand_back

    say(hand_back(_named_sitting(given), given.unit, given.output, given.roster, given.column))


def demo(given: argparse.Namespace) -> None:
    """Take a simulated class from its download to its upload."""
    import webbrowser

    from ..sandbox.sessions import open_fork_server

    with open_fork_server() as fork_server:
        from ..classroom import collect, demo, export, grade, pages, returning, summary
        from ..grading.setting_up import Options

        print(f"Making a course with {given.students} simulated students in {given.folder}")
        course, download, roster = demo.prepare(given.folder, given.students)
        print("\n> ratestd collect 02 downloads/submissions.zip --roster downloads/gradebook.csv")
        print(summary.of_collecting(collect.collect(course, demo.UNIT, download, roster)))
        print("\n> ratestd grade 02")
        outcome = grade.grade(course, demo.UNIT, Options(), fork_server, _progress)
    remark(outcome.remarks)
    print(summary.of_grading(outcome), *pages.write(outcome, solutions=False), sep="\n")
    print("\n> ratestd return 02 -o upload")
    say(returning.hand_back(course, demo.UNIT, course.root / "upload", None, None))
    export.export(course, demo.UNIT, course.root / "upload.csv", roster, None)
    report = pages.report.path_of(outcome).as_uri()
    print(f"\nThe class report: {report}")
    # With no desktop, a browser would be one for the terminal, and would wait for a key.
    desktop = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & set(os.environ)
    if desktop and not given.no_browser:
        webbrowser.open(report)
