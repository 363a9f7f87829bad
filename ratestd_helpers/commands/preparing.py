"""The instructor's commands before the work is in, and between terms."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import RatestdError, listed
from ..materials import HANDOUT, INSTRUCTORS_GUIDE
from .terminal import quoted, remark, say

if TYPE_CHECKING:
    from ..classroom.publishing.publication import Publication
    from ..grading.course import Course


def open_course(is_whole: bool = True) -> "Course":
    """The course in the present folder.

    Unless `is_whole` is off, a half archived one is refused.
    """
    from ..classroom.course_folder import refuse_the_download
    from ..classroom.new_term import refuse_unfinished
    from ..grading.course import Course

    refuse_the_download(Path.cwd())
    course = Course.at(Path.cwd())
    if is_whole:
        refuse_unfinished(course)
    return course


def init(given: argparse.Namespace) -> None:
    """Make a course folder, or add what one lacks, and say what to do next."""
    from ..classroom import course_folder

    released = course_folder.create(given.folder, given.written_points)
    asked = {"self_marking": given.self_marking, "login_versions": given.login_versions}
    changes = {rule: value for rule, value in asked.items() if value is not None}
    rules = course_folder.set_rules(given.folder, **changes)
    ratestd = f"{quoted(sys.executable, command=True)} -m ratestd_helpers"
    say([line for remarks in released.values() for line in remarks])
    print(f"The course is ready in {given.folder} ({len(released)} units newly released).")
    print(
        f"In the tests, students {'may' if rules.self_marking else 'cannot'} mark themselves, and",
        "must use their own numbers."
        if rules.login_versions
        else "need not use their own numbers.",
    )
    if given.written_points is not None:
        carry = "carry their points" if given.written_points else "carry no points"
        print(f"Written answers {carry}. Post any unit again that students already have.")
    print("\nTo put it into Moodle, make your pack, and open pack/index.html for what to click:\n")
    print(f"    cd {quoted(str(given.folder))}")
    print(f"    {ratestd} pack pack")
    print("\nThe marks then arrive by themselves. To check them, mark the writing and see what to")
    print("reteach, download the activity's interactions report, and run:\n")
    print(f"    {ratestd} collect 02 report.txt")
    print(f"    {ratestd} grade 02")
    print(f"    {ratestd} mark 02")
    print(f"    {ratestd} return 02 -o upload")
    print(f"\nOr post {HANDOUT} and a notebook from release/, and collect what is handed in:\n")
    print(f"    {ratestd} collect 02 submissions.zip --roster gradebook.csv")
    print(f"\nThe rest is in course/{INSTRUCTORS_GUIDE}.")


def release(given: argparse.Namespace) -> None:
    """Check an edited unit, and make the students' copy."""
    from ..classroom import release

    say(release.release(open_course(), given.unit))


def site(given: argparse.Namespace) -> None:
    """Build the course as a web site."""
    from ..classroom.publishing import site

    publication = _publication(given.units)
    folder = quoted(str(given.folder))
    print(f"Building the site, with {listed(publication.units, most=4)}.")
    site.build(given.folder, publication, given.pyodide)
    print(f"It is in {given.folder}\n\nTo look at it, run this and open http://127.0.0.1:8000\n")
    python = quoted(sys.executable, command=True)
    print(f"    {python} -m http.server --bind 127.0.0.1 --directory {folder}\n")
    print("To publish it, copy the folder to any web host, and give out its address. Keep that")
    print("address when you build it again, since each learner's work is kept under it.")
    if not given.pyodide:
        print(
            "Browsers fetch Python from Pyodide's own host. To serve it yourself, give --pyodide."
        )


def scorm(given: argparse.Namespace) -> None:
    """Write each unit as a SCORM package."""
    from ..classroom.publishing import scorm

    for line in scorm.write(given.folder, _publication(given.units), given.pyodide):
        say([line])
    print(f"The packages are in {given.folder}\n")
    print("In Moodle, turn on Edit mode, drop one on your course page, and choose Add a SCORM")
    print("package. To update a unit, replace the file in that activity's settings. The students'")
    print("work stays.")
    if not given.pyodide:
        print("Browsers fetch Python from Pyodide's own host. To include it, give --pyodide.")


def pack(given: argparse.Namespace) -> None:
    """Write all that an instructor with no Python needs."""
    from ..classroom.publishing import pack

    publication = _publication(given.units)
    print(f"Building the pack, with {listed(publication.units, most=4)}.")
    remark(pack.build(given.folder, publication, given.pyodide))
    print(f"Open {given.folder / 'index.html'}\nIt says what to click.")


def manual(given: argparse.Namespace) -> None:
    """Write the manual alone."""
    from ..classroom.publishing import manual

    faults = manual.write(given.folder)
    print(f"Open {given.folder / 'index.html'}")
    if faults:
        remedy = "Mend these pages, or their list in docs/contents.toml, and run this again."
        raise RatestdError("\n".join([*faults, remedy]))


def zip_(given: argparse.Namespace) -> None:
    """Write the course as one zip for students."""
    from ..classroom.publishing import download

    publication = _publication(given.units)
    download.write(given.file, publication)
    print(f"Post {given.file}\nIt holds {listed(publication.units, most=4)}, and no master.")


def _publication(units: list[str]) -> "Publication":
    """What is to be published from the present folder. Any remarks on it are printed."""
    from ..classroom.course_folder import refuse_the_download
    from ..classroom.publishing.publication import Publication

    refuse_the_download(Path.cwd())
    publication = Publication.of(Path.cwd().resolve(), units)
    remark(publication.remarks)
    return publication


def new_term(given: argparse.Namespace) -> None:
    """Archive the class."""
    from ..classroom.new_term import begin

    say(begin(open_course(is_whole=False), given.name))


def update(_: argparse.Namespace) -> None:
    """Bring the course folder up to the installed release."""
    from ..classroom.update import update

    say(update(open_course()))
