"""Writing to nbgrader's gradebook, one transaction for each submission."""

import secrets
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from datetime import datetime
from functools import cache
from typing import Any

from nbgrader import api
from nbgrader.plugins import LateSubmissionPlugin
from nbgrader.preprocessors import AssignLatePenalties
from sqlalchemy import bindparam, insert, select, update
from sqlalchemy.exc import SQLAlchemyError

from ..errors import RatestdError
from ..notebook.scoring.master import Master
from . import database
from .cells import GradebookCells
from .course import Course
from .tallies import CellGrade, CellKey, Scored, Tally

# Made once, since building a statement takes longer than running it.
_STUDENT = select(api.Student.id).filter_by(id=bindparam("id"))
_SUBMISSION = select(api.SubmittedAssignment.id).filter_by(
    assignment_id=bindparam("assignment_id"), student_id=bindparam("student_id")
)
_INSERTS = {
    kind: insert(kind.__table__)
    for kind in (
        api.Student,
        api.SubmittedAssignment,
        api.SubmittedNotebook,
        api.Grade,
        api.Comment,
    )
}


class AssignmentGradebook:
    """One assignment's points, comments and due time in nbgrader's gradebook."""

    def __init__(self, course: Course, assignment: str, masters: Sequence[Master] = ()) -> None:
        """With `masters`, the gradebook's cells are first made to agree with them."""
        self.course = course
        self.name = assignment
        self.remarks: list[str] = []
        if lost := lost_gradebook(course):
            if not masters:
                raise RatestdError(
                    f"{lost} Put it back from a backup, or run `ratestd grade {assignment}` to "
                    "begin a new one."
                )
            self.remarks.append(f"{lost} A new one has been begun.")
        self.gradebook = database.connect(course.directory.db_url, course.directory.course_id)
        self.db = self.gradebook.db
        steps = course.configured(course.autograde.autograde_preprocessors)
        self._late = next(
            (s for s in steps if isinstance(s, AssignLatePenalties) and s.enabled), None
        )
        if self._late:
            self._late.init_plugin()
        try:
            if masters:
                GradebookCells(course, assignment, self.gradebook, self.remarks).bring_in_line(
                    masters
                )
            self._read_cells()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self.db.rollback()
        self.gradebook.close()

    def _read_cells(self) -> None:
        """Load the assignment's due time, cells and points."""
        assignment = self.db.query(api.Assignment).filter_by(name=self.name).one_or_none()
        if assignment is None:
            raise RatestdError(f"{self.name} has no points yet. Run `ratestd grade {self.name}`.")
        self._id = assignment.id
        self.due = assignment.duedate
        self.max_score = float(assignment.max_score)
        self._cells = {
            notebook.id: (
                notebook.name,
                {cell.id: cell.name for cell in [*notebook.grade_cells, *notebook.task_cells]},
                {cell.id: cell.name for cell in [*notebook.solution_cells, *notebook.task_cells]},
            )
            for notebook in assignment.notebooks
        }
        self.points: dict[CellKey, float] = {
            (notebook.name, cell.name): cell.max_score
            for notebook in assignment.notebooks
            for cell in [*notebook.grade_cells, *notebook.task_cells]
        }

    def students(self) -> list[str]:
        return list(self.db.scalars(select(api.Student.id)))

    @property
    def has_penalty(self) -> bool:
        """Whether the course's config makes lateness cost anything."""
        plugin = self._late.plugin_inst if self._late else None
        if plugin is None:
            return False
        return type(plugin) is not LateSubmissionPlugin or plugin.penalty_method != "none"

    def set_due(self, due: datetime) -> None:
        self.db.get(api.Assignment, self._id).duedate = self.due = due
        self.db.commit()

    def hand_over(self, student: str, to: str) -> None:
        """Give one student's submission, with all its points, to another who has none."""
        row = api.SubmittedAssignment
        own = update(row).where(row.assignment_id == self._id, row.student_id == student)
        self.db.execute(own.values(student_id=to))
        self.db.commit()

    def penalize(self, tallies: Mapping[str, Tally]) -> None:
        """Work every penalty out afresh: a due time, a score or the rule may have changed."""
        if not self._late:
            return
        row = api.SubmittedNotebook
        for student, tally in tallies.items():
            for notebook, old in tally.penalties.items():
                new = None
                if tally.seconds_late > 0:
                    score = sum(g.score for key, g in tally.grades.items() if key[0] == notebook)
                    rule = self._late.plugin_inst.late_submission_penalty
                    if (new := rule(student, score, tally.seconds_late)) is not None:
                        new = min(max(new, 0), score)
                if new != old:
                    tally.penalties[notebook] = new
                    own = update(row).where(row.id == tally.pages[notebook])
                    self.db.execute(own.values(late_submission_penalty=new))
        self.db.commit()

    def tallies(self) -> dict[str, Tally]:
        """Every student's points and comments, in three queries."""
        whole = api.SubmittedAssignment
        part = api.SubmittedNotebook
        tallies: dict[str, Tally] = {}
        places: dict[str, tuple[Tally, str]] = {}
        columns = (whole.student_id, whole.timestamp, whole.extension, part.late_submission_penalty)
        own = select(part.id, part.notebook_id, *columns).join(part.assignment)
        for key, notebook, student, when, extension, penalty in self.db.execute(
            own.where(whole.assignment_id == self._id)
        ):
            tally = tallies.setdefault(student, Tally(when, extension))
            name = self._cells[notebook][0]
            tally.penalties[name] = penalty
            tally.pages[name] = key
            places[key] = tally, notebook

        cells: dict[CellKey, CellKey] = {}

        def rows(kind: Any, *names: str) -> Iterator[Any]:
            found = select(kind.notebook_id, kind.cell_id, *(getattr(kind, n) for n in names))
            found = found.join(kind.notebook).join(part.assignment)
            found = found.where(whole.assignment_id == self._id).execution_options(yield_per=2000)
            for key, cell, *values in self.db.execute(found):
                tally = places[key][0]
                (name, graded, commented) = self._cells[places[key][1]]
                place = name, graded.get(cell) or commented[cell]
                yield tally, cells.setdefault(place, place), values

        shared = cache(CellGrade)  # most of a class's are alike
        stored = ("auto_score", "manual_score", "extra_credit", "needs_manual_grade")
        for tally, cell, (automatic, by_hand, extra, pending) in rows(api.Grade, *stored):
            score = (automatic or 0) if by_hand is None else by_hand
            score = min(score, self.points[cell]) if pending else score  # it may be worth less now
            pending = pending and self.points[cell] > 0
            tally.grades[cell] = shared(
                score + (extra or 0), automatic or 0, bool(pending), by_hand is not None, extra or 0
            )
        for tally, cell, (comment,) in rows(api.Comment, "manual_comment"):
            if comment:
                tally.comments[cell] = comment
        return tallies

    def record(
        self,
        student: str,
        when: datetime | None,
        notebooks: Mapping[str, Scored],
        changed: Collection[CellKey],
    ) -> None:
        """Store a submission's automatic points. `changed` are the cells with a new answer."""
        db = self.db
        key = {"assignment_id": self._id, "student_id": student}
        if (submission_id := db.connection().scalar(_SUBMISSION, key)) is None:
            self._add(student, when, notebooks)
            return
        db.query(api.SubmittedAssignment).filter_by(id=submission_id).update({"timestamp": when})
        for notebook_id, (name, graded, commented) in self._cells.items():
            key = {"assignment_id": submission_id, "notebook_id": notebook_id}
            if (own := db.scalar(select(api.SubmittedNotebook.id).filter_by(**key))) is None:
                own = api.new_uuid()
                db.add(api.SubmittedNotebook(id=own, **key))
            scored = notebooks.get(name)
            for grade in self._entries(api.Grade, own, graded):
                cell = graded[grade.cell_id]
                # A task has no score, since only the instructor marks it.
                score = scored.scores.get(cell) if scored else 0
                if grade.manual_score is None:
                    grade.needs_manual_grade = score is None
                elif (name, cell) in changed or _differ(score, grade.auto_score):
                    grade.needs_manual_grade = True
                grade.auto_score = score
            for comment in self._entries(api.Comment, own, commented):
                blank = scored and commented[comment.cell_id] in scored.unanswered
                comment.auto_comment = "No response." if blank else None
        db.commit()
        db.expunge_all()

    def _add(self, student: str, when: datetime | None, notebooks: Mapping[str, Scored]) -> None:
        """Store a student's first submission.

        A first submission has nothing by hand to keep, so its rows go in without the ORM.
        """
        connection = self.db.connection()
        whole = api.new_uuid()
        rows: dict[Any, list[dict[str, Any]]] = {kind: [] for kind in _INSERTS}
        if connection.scalar(_STUDENT, {"id": student}) is None:
            rows[api.Student].append({"id": student})
        rows[api.SubmittedAssignment].append(
            {"id": whole, "assignment_id": self._id, "student_id": student, "timestamp": when}
        )
        for notebook_id, (name, graded, commented) in self._cells.items():
            own = api.new_uuid()
            scored = notebooks.get(name)
            rows[api.SubmittedNotebook].append(
                {"id": own, "assignment_id": whole, "notebook_id": notebook_id}
            )
            for cell, grade_id in graded.items():
                score = scored.scores.get(grade_id) if scored else 0
                marks = {"auto_score": score, "needs_manual_grade": score is None}
                rows[api.Grade].append(_entry(own, cell) | marks)
            for cell, grade_id in commented.items():
                said = "No response." if scored and grade_id in scored.unanswered else None
                rows[api.Comment].append(_entry(own, cell) | {"auto_comment": said})
        for kind, statement in _INSERTS.items():
            if rows[kind]:
                connection.execute(statement, rows[kind])
        self.db.commit()
        self.db.expunge_all()

    def _entries(self, kind: Any, notebook: str, cells: Mapping[str, str]) -> list[Any]:
        """A submitted notebook's grades or comments, with a new one for each cell that lacks it."""
        rows = self.db.query(kind).filter_by(notebook_id=notebook).all()
        lacking = sorted(set(cells) - {row.cell_id for row in rows})
        new = [kind(id=api.new_uuid(), cell_id=cell, notebook_id=notebook) for cell in lacking]
        self.db.add_all(new)
        return [*rows, *new]


@contextmanager
def open_gradebook(
    course: Course, assignment: str, masters: Sequence[Master] = ()
) -> Iterator[AssignmentGradebook]:
    """Open an assignment's gradebook. A failure of the database becomes a clear message."""
    try:
        with closing(AssignmentGradebook(course, assignment, masters)) as book:
            yield book
    except SQLAlchemyError as problem:
        raise database.explained(problem, course.directory.db_url) from None


def lost_gradebook(course: Course) -> str:
    """What to say if work has been collected or graded, and the gradebook's file has gone."""
    file = database.file_of(course.directory.db_url)
    if not file or file.exists():
        return ""
    database.refuse_misplaced(file)
    if not any((course.private / part).exists() for part in ("collected", "grading")):
        return ""
    return f"{file} is missing, and with it the due times and your marks by hand."


def _differ(one: float | None, other: float | None) -> bool:
    return one is not None and other is not None and one != other


def _entry(notebook: str, cell: str) -> dict[str, Any]:
    return {"id": secrets.token_hex(16), "notebook_id": notebook, "cell_id": cell}
