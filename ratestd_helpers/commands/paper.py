"""`ratestd paper`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import RatestdError
from ..materials import CONFIG, ROOT
from .arguments.paper import SPARES
from .terminal import quoted, remark, say

if TYPE_CHECKING:
    from ..classroom.platforms.roster import Person
    from ..grading.course import Course


def paper(given: argparse.Namespace) -> None:
    """Write a sitting's papers, their keys, and the sheet for their answers."""
    from ..classroom.course_folder import refuse_the_download
    from ..classroom.enrolment import named
    from ..classroom.exams import sitting_on_paper
    from ..classroom.exams.printing.documents import KEYS, PAPERS, Layout
    from ..classroom.platforms.roster import whole_number
    from ..classroom.publishing.publication import Publication
    from ..grading.course import Course

    if not given.roster and (not given.spares or given.only or given.large_print):
        raise RatestdError("Give the class as --roster FILE, or --spares N for unnamed papers.")
    here = Path.cwd().resolve()
    refuse_the_download(here)
    publication = Publication.of(here, [given.unit])
    remark(publication.remarks)
    (unit,) = publication.units
    course = Course.at(here) if (here / CONFIG).is_file() and here != ROOT else None
    people = _people(given.roster, course, unit) if given.roster else []
    logins = [person.id for person in people]
    large = [named(whole_number(typed), logins) for typed in given.large_print]
    chosen = {named(whole_number(typed), logins) for typed in given.only}
    by_marks = bool(given.failed or given.absent or given.pass_mark)
    is_resit = given.resit or by_marks
    if by_marks:
        chosen |= _by_their_marks(given, course, unit)
        if not chosen:
            say(["Nobody on the roster needs a resit, so nothing was written."])
            return
    people = [person for person in people if person.id in chosen or not chosen]
    spares = SPARES if given.spares is None else given.spares
    order = sitting_on_paper.Order(people, spares, large, given.number)
    layout = Layout(given.size, given.title, given.date, given.note, is_resit)
    folder = given.output
    print(f"Laying out {unit}: {len(people)} named, and {spares} spare.", flush=True)
    remark(sitting_on_paper.write(publication, unit, order, layout, folder, course))
    sheet = quoted(str(folder / sitting_on_paper.SHEET))
    collect = f"ratestd collect {unit} {sheet}{' --resit' if is_resit else ''}"
    where = "" if course else " in a course folder, which `ratestd init` makes"
    say(
        [
            f"Print {folder / PAPERS} on both sides. Each paper begins on a fresh sheet.",
            f"Keep {folder / KEYS} from the students.",
            f"After the exam, type the answers into {sitting_on_paper.SHEET}, and run this{where}:",
            f"    {collect}",
        ]
    )


def _by_their_marks(given: argparse.Namespace, course: "Course | None", unit: str) -> set[str]:
    """Those on the roster who failed or were absent, as `ratestd retake` would choose them."""
    from ..classroom.retakes import Candidates

    if not course or not given.roster:
        raise RatestdError("To choose by marks, run this in your course folder, with --roster.")
    wanted = Candidates((), given.roster, given.failed, given.absent, given.pass_mark)
    logins, remarks = wanted.chosen(course, unit)
    remark(remarks)
    return set(logins)


def _people(file: Path, course: "Course | None", unit: str) -> list["Person"]:
    """The roster's people, under the ids that the course knows them by."""
    from ..classroom.enrolment import enrolled, under_known_ids
    from ..classroom.platforms.roster import read_roster
    from ..grading.gradebook import open_gradebook

    known = []
    if course:
        with open_gradebook(course, unit) as book:
            known = enrolled(book)
    roster, _ = read_roster(file, [person.last for person in known])
    remark(roster.remarks)
    return under_known_ids(roster, known).people
