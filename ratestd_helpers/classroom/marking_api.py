"""What the marking page asks of its server, which checks each mark before it is stored."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from nbgrader import api
from nbgrader.server_extensions.formgrader import apihandlers
from sqlalchemy import select, update
from sqlalchemy.exc import SQLAlchemyError
from tornado import web

from .. import stored
from ..errors import RatestdError
from ..grading import database
from ..grading.course import Course
from . import by_hand, comment_keys, typed_points


@dataclass
class Marking:
    """One run of `ratestd mark`. Notebooks are named by formgrader's ids."""

    course: Course
    as_typed: str  # the unit, as a command is given it
    order: list[str]  # this marker's notebooks
    everyone: list[str]  # all that need a marker, or have had one
    # The browser that last stored each box, and what it stored.
    last: dict[tuple[str, str], tuple[str, Any]] = field(default_factory=dict)


def install(marking: Marking) -> None:
    """Put these handlers before formgrader's own, in this process alone."""
    own = {"grade": _Grade, "comment": _Comment, "marking": _Page}
    apihandlers.default_handlers[:0] = [
        (rf"/formgrader/api/{name}/([^/]+)", handler, {"marking": marking})
        for name, handler in own.items()
    ]


class _Handler(apihandlers.BaseApiHandler):  # type: ignore[misc]
    def initialize(self, marking: Marking) -> None:
        self.marking = marking

    def refuse(self, status: int, message: str, **more: Any) -> web.Finish:
        self.set_status(status)
        return web.Finish({"message": message, **more})

    def body(self) -> dict[str, Any]:
        if not isinstance(sent := self.get_json_body(), dict):
            raise self.refuse(400, "Send a JSON object.")
        return sent

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Tell the page why the gradebook could not be used, and leave it fit for another try."""
        try:
            yield
        except api.MissingEntry:
            raise self.refuse(404, "This work is no longer in the gradebook.") from None
        except SQLAlchemyError as problem:
            self.gradebook.db.rollback()
            raise self.refuse(503, str(database.explained(problem, self.db_url))) from None


class _Entry(_Handler):
    """A grade or a comment. Formgrader's own requests are taken too, by the same rules."""

    kind: Any

    def find(self, entry_id: str) -> Any:
        if not (entry := self.gradebook.db.get(self.kind, entry_id, populate_existing=True)):
            raise api.MissingEntry(entry_id)
        return entry

    def columns(self, entry: Any, sent: dict[str, Any]) -> dict[str, Any]:
        """What to store for this request."""
        raise NotImplementedError

    @web.authenticated
    def get(self, entry_id: str) -> None:
        with self.explaining():
            self.write(self.find(entry_id).to_dict())

    @web.authenticated
    def put(self, entry_id: str) -> None:
        """Store what was typed. `seen` has what the page showed, and `marker` names the browser."""
        sent = self.body()
        seen = sent["seen"] if isinstance(sent.get("seen"), dict) else {}
        marker = str(sent.get("marker"))
        with self.explaining():
            entry = self.find(entry_id)
            try:
                new = self.columns(entry, sent)
            except RatestdError as problem:
                raise self.refuse(400, str(problem), stored=entry.to_dict()) from None
            old = {name: getattr(entry, name) for name in new}
            clashes = any(
                _text(old[name]) not in (_text(seen[name]), _text(new[name]))
                and self.marking.last.get((entry_id, name)) != (marker, old[name])
                for name in new.keys() & seen.keys()
            )
            if clashes or not self._replace(entry_id, old, new):
                message = "Someone else has just changed this."
                raise self.refuse(409, message, stored=self.find(entry_id).to_dict())
            for name in (name for name in new if new[name] != old[name]):
                self.marking.last[entry_id, name] = marker, new[name]
            self.write(self.find(entry_id).to_dict())

    def _replace(self, entry_id: str, old: dict[str, Any], new: dict[str, Any]) -> bool:
        """Store the new values, unless another marker's server has changed the old ones."""
        table = self.kind.__table__
        same = [table.c[name].is_not_distinct_from(value) for name, value in old.items()]
        change = update(table).where(table.c.id == entry_id, *same).values(new)
        is_done = not new or self.gradebook.db.execute(change).rowcount == 1
        self.gradebook.db.commit()
        return bool(is_done)


def _text(value: Any) -> Any:
    """A value, with an empty box as one thing whether it is None or ""."""
    return "" if value is None else value


class _Grade(_Entry):
    kind = api.Grade

    def columns(self, entry: Any, sent: dict[str, Any]) -> dict[str, Any]:
        new: dict[str, Any] = {
            name: typed_points.read(str(_text(sent[name])), most)
            for name, most in [("manual_score", entry.max_score), ("extra_credit", None)]
            if name in sent
        }
        if "manual_score" in new:
            new["needs_manual_grade"] = new["manual_score"] is None and entry.auto_score is None
        return new


class _Comment(_Entry):
    kind = api.Comment

    def columns(self, entry: Any, sent: dict[str, Any]) -> dict[str, Any]:
        if "manual_comment" not in sent:
            return {}
        if not isinstance(text := _text(sent["manual_comment"]), str):
            raise RatestdError("A comment must be text.")
        # Half of an emoji cannot be stored.
        return {"manual_comment": text.encode("utf-8", "replace").decode() or None}


class _Page(_Handler):
    @web.authenticated
    def get(self, page: str) -> None:
        """What is stored for one notebook, and how far the marking is."""
        self.set_header("Cache-Control", "no-store")
        with self.explaining():
            self.gradebook.db.expire_all()
            notebook = self.gradebook.find_submission_notebook_by_id(page)
            pending = self.gradebook.db.scalars(
                select(api.Grade)
                .join(api.Grade.notebook)
                .join(api.SubmittedNotebook.assignment)
                .where(api.SubmittedAssignment.assignment_id == notebook.assignment.assignment_id)
                .where(api.Grade.needs_manual_grade)
            )
            waiting = Counter(grade.notebook_id for grade in pending if grade.max_score > 0)
            self.write(
                {
                    "grade": [each.to_dict() for each in notebook.grades],
                    "comment": [each.to_dict() for each in notebook.comments],
                    "unit": self.marking.as_typed,
                    "order": self.marking.order,
                    "everyone": len(self.marking.everyone),
                    "answers": sum(waiting[each] for each in self.marking.order),
                    "waiting": [each for each in self.marking.everyone if each in waiting],
                }
            )

    @web.authenticated
    def post(self, page: str) -> None:
        """Give new comments their digits, or `free` one in a `cell`. Answer with what to offer."""
        sent = self.body()
        with self.explaining():
            notebook = self.gradebook.find_submission_notebook_by_id(page)
            unit = notebook.assignment.assignment.name
            given = by_hand.comments_to_others(self.gradebook, notebook)
            offered = {}
            try:
                cells = comment_keys.load(self.marking.course, unit)
                for cell in (each.name for each in notebook.comments):
                    keys = cells.setdefault(f"{notebook.name}/{cell}", comment_keys.Keys())
                    if sent.get("cell") == cell:
                        keys.free(str(sent.get("free")))
                    others = keys.take(given[cell])
                    offered[cell] = [*sorted(keys.digits.items()), *(("", t) for t in others)]
                comment_keys.save(self.marking.course, unit, cells)
            except RatestdError as problem:
                raise self.refuse(503, str(problem)) from None
            except OSError as problem:
                message = f"The comments' digits could not be kept. {stored.remedy_for(problem)}"
                raise self.refuse(503, message) from None
            self.write(offered)
