"""A feedback page for each student, by nbgrader's own converter."""

from nbgrader.converters import GenerateFeedback, NbGraderException

from ..errors import listed
from ..grading.course import LOG
from .summary import Outcome


def write(outcome: Outcome) -> list[str]:
    """Write the pages that are out of date or not there. Return any remarks."""
    course, failed = outcome.course, []
    course.directory.assignment_id = outcome.assignment
    for row in outcome.rows:
        there = course.path("feedback", outcome.assignment, row.student).is_dir()
        if row.score is not None and (row.student in outcome.fresh or not there):
            course.directory.student_id = row.student
            try:
                GenerateFeedback(
                    course.directory, config=course.config, log=LOG, force=True
                ).start()
            except NbGraderException:
                failed.append(row.student)
    said = (
        f"No feedback could be written for {listed(failed)}. `nbgrader generate_feedback` says why."
    )
    return [said] if failed else []
