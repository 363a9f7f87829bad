"""Writing to nbgrader's gradebook, one transaction for each submission."""

import json
import secrets
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache
from typing import Any

from nbgrader import api, utils
from nbgrader.plugins import LateSubmissionPlugin
from nbgrader.preprocessors import AssignLatePenalties
from sqlalchemy import bindparam, insert, select
from sqlalchemy.exc import SQLAlchemyError

from ..errors import RatestdError, listed
from ..judging.master import Master
from .course import Course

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


@dataclass(frozen=True)
class Scored:
    """What nbgrader's SaveAutoGrades would take from one notebook."""

    scores: dict[str, float | None]  # None is for the instructor to mark
    unanswered: set[str]

    @classmethod
    def of(cls, book: Any) -> "Scored":
        scores, unanswered = {}, set()
        for cell in book.cells:
            told = cell.metadata.get("nbgrader", {})
            if utils.is_grade(cell):
                scores[told["grade_id"]] = utils.determine_grade(cell)[0]
            if utils.is_solution(cell) and told.get("checksum") == utils.compute_checksum(cell):
                unanswered.add(told["grade_id"])
        return cls(scores, unanswered)


@dataclass(frozen=True)
class CellGrade:
    score: float
    automatic: float
    pending: bool  # the instructor has still to mark it, or to look at it again
    by_hand: bool


@dataclass
class Tally:
    """One submission in the gradebook. A cell is known by its notebook's name and its own."""

    seconds_late: float
    penalty: float = 0
    grades: dict[tuple[str, str], CellGrade] = field(default_factory=dict)
    comments: dict[tuple[str, str], str] = field(default_factory=dict)
    pages: dict[str, str] = field(default_factory=dict)  # formgrader's id for each notebook

    @property
    def score(self) -> float:
        return round(max(0.0, sum(each.score for each in self.grades.values()) - self.penalty), 4)

    @property
    def automatic(self) -> float:
        return round(sum(each.automatic for each in self.grades.values()), 4)

    @property
    def to_mark(self) -> int:
        return sum(each.pending for each in self.grades.values())


class AssignmentGradebook:
    def __init__(self, course: Course, assignment: str, masters: Sequence[Master] = ()) -> None:
        """With `masters`, the gradebook's cells are first made to agree with them."""
        self.course, self.name = course, assignment
        self.gradebook = api.Gradebook(course.directory.db_url, course.directory.course_id)
        self.db = self.gradebook.db
        steps = course.configured(course.autograde.autograde_preprocessors)
        self._late = next(
            (s for s in steps if isinstance(s, AssignLatePenalties) and s.enabled), None
        )
        if self._late:
            self._late.init_plugin()
        try:
            if masters:
                self._bring_in_line(masters)
            self._read_cells()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self.db.rollback()
        self.gradebook.close()

    def _bring_in_line(self, masters: Sequence[Master]) -> None:
        """Unlike generate_assignment, this can add a question after points have been given."""
        assignment = self.db.query(api.Assignment).filter_by(name=self.name).one_or_none()
        if assignment is None:
            assignment = api.Assignment(name=self.name, course_id=self.gradebook.course_id)
            self.db.add(assignment)
        notebooks = {notebook.name: notebook for notebook in assignment.notebooks}
        for master in masters:
            notebook = notebooks.pop(master.name, None)
            if notebook is None:
                self.db.add(notebook := api.Notebook(name=master.name, assignment=assignment))
            notebook.kernelspec = json.dumps(master.metadata.get("kernelspec", {}))
            self._store_cells(notebook, master)
        for notebook in notebooks.values():
            self._store_cells(notebook, Master(notebook.name, {}, []))
            for row in [*notebook.submissions, notebook]:
                self.db.delete(row)
        self.db.commit()

    def _read_cells(self) -> None:
        assignment = self.db.query(api.Assignment).filter_by(name=self.name).one_or_none()
        if assignment is None:
            raise RatestdError(f"{self.name} has no points yet. Run `ratestd grade {self.name}`.")
        self._id, self.due = assignment.id, assignment.duedate
        self.max_score = float(assignment.max_score)
        self._cells = {
            notebook.id: (
                notebook.name,
                {cell.id: cell.name for cell in [*notebook.grade_cells, *notebook.task_cells]},
                {cell.id: cell.name for cell in [*notebook.solution_cells, *notebook.task_cells]},
            )
            for notebook in assignment.notebooks
        }

    def _store_cells(self, notebook: Any, master: Master) -> None:
        wanted: dict[tuple[type, str], dict[str, Any]] = {}
        for original in master.cells:
            cell, name = original.cell, original.grade_id
            for kind, test in [(api.GradeCell, utils.is_grade), (api.TaskCell, utils.is_task)]:
                if test(cell):
                    wanted[kind, name] = {"max_score": original.points, "cell_type": original.kind}
            if original.is_answer:
                wanted[api.SolutionCell, name] = {}
            if original.is_answer or original.is_locked or utils.is_task(cell):
                wanted[api.SourceCell, name] = {
                    "cell_type": original.kind,
                    "locked": original.is_locked,
                    "source": original.source,
                    "checksum": cell["metadata"]["nbgrader"].get("checksum"),
                }
        rows = [*notebook.grade_cells, *notebook.task_cells, *notebook.solution_cells]
        stored = {(type(row), row.name): row for row in [*rows, *notebook.source_cells]}
        for (kind, name), values in wanted.items():
            if (row := stored.pop((kind, name), None)) is None:
                self.db.add(kind(name=name, notebook=notebook, **values))
            for column, value in values.items() if row is not None else []:
                setattr(row, column, value)
        for row in stored.values():
            entries = [*getattr(row, "grades", []), *getattr(row, "comments", [])]
            if any(map(_is_by_hand, entries)):
                raise RatestdError(
                    f"{row.name} is no longer in {notebook.name}.ipynb, and has points or comments "
                    "that you gave by hand. Put the cell back, or clear those in formgrader."
                )
            for each in [*entries, row]:
                self.db.delete(each)

    def students(self) -> list[str]:
        return list(self.db.scalars(select(api.Student.id)))

    def extensions(self) -> dict[str, Any]:
        """Each submission that is in the gradebook, with any extension of its due date."""
        row = api.SubmittedAssignment
        found = self.db.execute(
            select(row.student_id, row.extension).filter_by(assignment_id=self._id)
        )
        return {student: extension for student, extension in found}

    @property
    def has_penalty(self) -> bool:
        plugin = self._late.plugin_inst if self._late else None
        stock = type(plugin) is LateSubmissionPlugin and plugin.penalty_method == "none"  # type: ignore[union-attr]
        return plugin is not None and not stock

    def set_due(self, due: datetime) -> None:
        self.db.get(api.Assignment, self._id).duedate = self.due = due
        self.db.commit()

    def renew_penalties(self) -> None:
        """A penalty may be a share of the score, which points by hand have since changed."""
        if self.has_penalty and self.due:
            row = api.SubmittedAssignment
            late = select(row.student_id, row.id).where(
                row.assignment_id == self._id, row.timestamp > self.due
            )
            for student, submission_id in self.db.execute(late).all():
                self._penalize(student, submission_id)
            self.db.commit()

    def tallies(self) -> dict[str, Tally]:
        """Every student's points and comments, in three queries."""
        whole, part = api.SubmittedAssignment, api.SubmittedNotebook
        tallies: dict[str, Tally] = {}
        places: dict[str, tuple[Tally, str]] = {}
        columns = (whole.student_id, whole.timestamp, whole.extension, part.late_submission_penalty)
        own = select(part.id, part.notebook_id, *columns).join(part.assignment)
        for key, notebook, student, when, more, penalty in self.db.execute(
            own.where(whole.assignment_id == self._id)
        ):
            late = (when - self.due - (more or timedelta())) if when and self.due else timedelta()
            tally = tallies.setdefault(student, Tally(max(late.total_seconds(), 0)))
            tally.penalty += penalty or 0
            tally.pages[self._cells[notebook][0]] = key
            places[key] = tally, notebook

        cells: dict[tuple[str, str], tuple[str, str]] = {}

        def rows(kind: Any, *names: str) -> Iterator[Any]:
            found = select(kind.notebook_id, kind.cell_id, *(getattr(kind, n) for n in names))
            found = found.join(kind.notebook).join(part.assignment)
            found = found.where(whole.assignment_id == self._id).execution_options(yield_per=2000)
            for key, cell, *values in self.db.execute(found):
                tally, (name, graded, commented) = places[key][0], self._cells[places[key][1]]
                place = name, graded.get(cell) or commented[cell]
                yield tally, cells.setdefault(place, place), values

        shared = cache(CellGrade)  # most of a class's are alike
        stored = ("auto_score", "manual_score", "extra_credit", "needs_manual_grade")
        for tally, cell, (automatic, by_hand, extra, pending) in rows(api.Grade, *stored):
            score = (automatic or 0 if by_hand is None else by_hand) + (extra or 0)
            tally.grades[cell] = shared(score, automatic or 0, bool(pending), by_hand is not None)
        for tally, cell, (comment,) in rows(api.Comment, "manual_comment"):
            if comment:
                tally.comments[cell] = comment
        return tallies

    def record(
        self, student: str, when: datetime | None, notebooks: Mapping[str, Scored], new_work: bool
    ) -> list[str]:
        """Store a submission's automatic points. Return what the instructor should look at."""
        db, recheck = self.db, []
        key = {"assignment_id": self._id, "student_id": student}
        if (submission_id := db.connection().scalar(_SUBMISSION, key)) is None:
            self._add(student, when, notebooks)
            return []
        if when:
            db.query(api.SubmittedAssignment).filter_by(id=submission_id).update(
                {"timestamp": when}
            )
        for notebook_id, (name, graded, commented) in self._cells.items():
            key = {"assignment_id": submission_id, "notebook_id": notebook_id}
            if (own := db.scalar(select(api.SubmittedNotebook.id).filter_by(**key))) is None:
                db.add(api.SubmittedNotebook(id=(own := api.new_uuid()), **key))
            scored = notebooks.get(name)
            for grade in self._entries(api.Grade, own, graded):
                cell = graded[grade.cell_id]
                if scored and cell not in scored.scores:  # a task, which only the instructor marks
                    grade.needs_manual_grade = grade.manual_score is None
                    continue
                score, by_hand = (
                    scored.scores[cell] if scored else 0,
                    grade.manual_score is not None,
                )
                if by_hand and (new_work or score != grade.auto_score):
                    recheck.append(cell)
                    grade.needs_manual_grade = True
                elif not by_hand:
                    grade.needs_manual_grade = score is None
                grade.auto_score = score
            for comment in self._entries(api.Comment, own, commented):
                blank = scored and commented[comment.cell_id] in scored.unanswered
                comment.auto_comment = "No response." if blank else None
        if self._late:
            self._penalize(student, submission_id)
        db.commit()
        db.expunge_all()
        said = (
            f"The work has changed since you marked {listed(recheck)} by hand. Your points stand."
        )
        return [said] if recheck else []

    def _add(self, student: str, when: datetime | None, notebooks: Mapping[str, Scored]) -> None:
        """A first submission has nothing by hand to keep, so its rows go in without the ORM."""
        connection, whole = self.db.connection(), api.new_uuid()
        rows: dict[Any, list[dict[str, Any]]] = {kind: [] for kind in _INSERTS}
        if connection.scalar(_STUDENT, {"id": student}) is None:
            rows[api.Student].append({"id": student})
        rows[api.SubmittedAssignment].append(
            {"id": whole, "assignment_id": self._id, "student_id": student, "timestamp": when}
        )
        for notebook_id, (name, graded, commented) in self._cells.items():
            own, scored = api.new_uuid(), notebooks.get(name)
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
        if self._late and self.due:
            self._penalize(student, whole)
        self.db.commit()
        self.db.expunge_all()

    def _entries(self, kind: Any, notebook: str, cells: Mapping[str, str]) -> list[Any]:
        rows = self.db.query(kind).filter_by(notebook_id=notebook).all()
        lacking = sorted(set(cells) - {row.cell_id for row in rows})
        new = [kind(id=api.new_uuid(), cell_id=cell, notebook_id=notebook) for cell in lacking]
        self.db.add_all(new)
        return [*rows, *new]

    def _penalize(self, student: str, submission_id: str) -> None:
        self.db.flush()
        self.db.expire_all()
        submission = self.db.get(api.SubmittedAssignment, submission_id)
        late = submission.total_seconds_late
        for notebook in submission.notebooks:
            penalty = None
            if late > 0 and self._late:
                plugin = self._late.plugin_inst
                penalty = plugin.late_submission_penalty(student, notebook.score, late)
            limited = None if penalty is None else min(max(penalty, 0), notebook.score)
            notebook.late_submission_penalty = limited


@contextmanager
def open_gradebook(
    course: Course, assignment: str, masters: Sequence[Master] = ()
) -> Iterator[AssignmentGradebook]:
    try:
        with closing(AssignmentGradebook(course, assignment, masters)) as book:
            yield book
    except SQLAlchemyError as problem:
        raise RatestdError(
            f"The gradebook could not be used: {str(problem).splitlines()[0]}. Close any program "
            "that has it open, and run this again. What was done so far is kept."
        ) from None


def _is_by_hand(entry: Any) -> bool:
    names = ("manual_score", "extra_credit", "manual_comment")
    return any(getattr(entry, name, None) not in (None, "") for name in names)


def _entry(notebook: str, cell: str) -> dict[str, Any]:
    return {"id": secrets.token_hex(16), "notebook_id": notebook, "cell_id": cell}
