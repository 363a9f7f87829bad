"""Making the gradebook's cells agree with the masters, even after points have been given."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypedDict

from nbgrader import api, utils

from .. import stored
from ..notebook.scoring.master import Master
from .course import Course

FORMAT = 1
_KEPT = {
    "grades": ("manual_score", "extra_credit", "auto_score", "needs_manual_grade"),
    "comments": ("manual_comment",),
}


class _RemovedCell(TypedDict):
    """A removed cell's points, and what each student was given for it by hand."""

    points: float
    students: dict[str, dict[str, float | str | None]]


class _SetAside(TypedDict):
    """The shape of an assignment's file in set-aside/."""

    cells: dict[str, _RemovedCell]


@dataclass
class GradebookCells:
    """The gradebook's copy of an assignment's cells.

    What was given by hand for a cell that is removed is set aside, and returns with the cell.
    """

    course: Course
    assignment: str
    gradebook: Any
    remarks: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.db = self.gradebook.db
        self._path = self.course.private / "set-aside" / f"{self.assignment}.json"
        holds = "points for questions that you removed"
        found = stored.load(self._path, FORMAT, _SetAside, holds, or_else="delete it")
        self._aside: dict[str, Any] = (found or {}).get("cells", {})

    def bring_in_line(self, masters: Sequence[Master]) -> None:
        """Add, change and remove notebooks and cells until they are the masters'."""
        assignment = self.db.query(api.Assignment).filter_by(name=self.assignment).one_or_none()
        if assignment is None:
            assignment = api.Assignment(name=self.assignment, course_id=self.gradebook.course_id)
            self.db.add(assignment)
        notebooks = {notebook.name: notebook for notebook in assignment.notebooks}
        for master in masters:
            notebook = notebooks.pop(master.name, None)
            if notebook is None:
                notebook = api.Notebook(name=master.name, assignment=assignment)
                self.db.add(notebook)
            notebook.kernelspec = json.dumps(master.metadata.get("kernelspec", {}))
            self._store(notebook, _wanted(master))
        for notebook in notebooks.values():
            self._store(notebook, {})
            for row in [*notebook.submissions, notebook]:
                self.db.delete(row)
        self.db.commit()

    def _store(self, notebook: Any, wanted: dict[tuple[type, str], dict[str, Any]]) -> None:
        """Give one notebook the wanted cells. Marks by hand are flagged where the points change."""
        rows = [*notebook.grade_cells, *notebook.task_cells, *notebook.solution_cells]
        there = {(type(row), row.name): row for row in [*rows, *notebook.source_cells]}
        for row in [row for key, row in there.items() if key not in wanted]:
            self._remove(notebook, row)
        for (kind, name), values in wanted.items():
            if (row := there.get((kind, name))) is None:
                row = kind(name=name, notebook=notebook, **values)
                self.db.add(row)
                self._restore(notebook, row)
                continue
            if values.get("max_score") != getattr(row, "max_score", None):
                for grade in row.grades:
                    grade.needs_manual_grade |= grade.manual_score is not None
            for column, value in values.items():
                setattr(row, column, value)

    def _remove(self, notebook: Any, row: Any) -> None:
        """Delete a cell, and set aside what was given for it by hand."""
        for sort, columns in _sorts(row):
            entries = list(getattr(row, sort))
            by_hand = {
                entry.notebook.student.id: {column: getattr(entry, column) for column in columns}
                for entry in entries
                if any(getattr(entry, column) not in (None, "") for column in columns[:2])
            }
            key = f"{notebook.name}/{row.name}/{sort}"
            if by_hand or key in self._aside:
                self._aside[key] = {"points": getattr(row, "max_score", 0), "students": by_hand}
                stored.write(self._path, FORMAT, {"cells": self._aside})
            if by_hand:
                self.remarks.append(
                    f"{row.name} is no longer in {notebook.name}.ipynb. What you gave it by hand "
                    "no longer counts, and comes back if you put the cell back."
                )
            for entry in entries:
                self.db.delete(entry)
        self.db.delete(row)
        self.db.flush()

    def _restore(self, notebook: Any, row: Any) -> None:
        """Give a cell that has come back what was set aside for it."""
        for sort, _ in _sorts(row):
            aside = self._aside.get(f"{notebook.name}/{row.name}/{sort}", {"students": {}})
            for student, values in aside["students"].items():
                if own := self._submitted(notebook, student):
                    kind = api.Grade if sort == "grades" else api.Comment
                    entry = kind(notebook_id=own.id, cell_id=row.id, **values)
                    self.db.add(entry)
                    if sort == "grades" and aside["points"] != row.max_score:
                        entry.needs_manual_grade = True

    def _submitted(self, notebook: Any, student: str) -> Any:
        """The student's row for this notebook, or None if they have no submission."""
        self.db.flush()
        whole = self.db.query(api.SubmittedAssignment).filter_by(
            assignment_id=notebook.assignment_id, student_id=student
        )
        if not (submission := whole.one_or_none()):
            return None
        key = {"assignment_id": submission.id, "notebook_id": notebook.id}
        if not (own := self.db.query(api.SubmittedNotebook).filter_by(**key).one_or_none()):
            own = api.SubmittedNotebook(id=api.new_uuid(), **key)
            self.db.add(own)
        return own


def _sorts(row: Any) -> list[tuple[str, tuple[str, ...]]]:
    """Whether a cell takes grades, comments or both, with the columns to keep of each."""
    has = {
        "grades": isinstance(row, api.GradeCell | api.TaskCell),
        "comments": isinstance(row, api.SolutionCell | api.TaskCell),
    }
    return [(sort, columns) for sort, columns in _KEPT.items() if has[sort]]


def _wanted(master: Master) -> dict[tuple[type, str], dict[str, Any]]:
    """The rows that nbgrader's release step would store for a master, by kind and name."""
    wanted: dict[tuple[type, str], dict[str, Any]] = {}
    for original in master.cells:
        cell = original.cell
        name = original.grade_id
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
    return wanted
