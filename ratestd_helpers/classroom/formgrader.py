"""Starting formgrader on the answers that one person is to mark."""

from urllib.parse import quote

from sqlalchemy import event
from sqlalchemy.orm import ORMExecuteState, Session

from ..grading import database
from ..grading.outline import outline
from ..lab import Lab
from . import marking_api
from .marking_page import ForMarking
from .standing import Outcome, Row


def to_mark(outcome: Outcome, whole: bool, share: tuple[int, int] = (1, 1)) -> list[str]:
    """Formgrader's id of each notebook, in order. `share` is this person's, as in 1 of 2."""
    waiting = _waiting(outcome, whole)
    # Those that are marked count in the sharing, so the shares stay as they are throughout.
    number, shares = share
    own = sorted(waiting)[number - 1 :: shares]
    unmarked = [page for page in own if waiting[page]]
    return own if whole or not unmarked else unmarked


def _waiting(outcome: Outcome, whole: bool) -> dict[str, bool]:
    """Each notebook that is a marker's concern, and whether it still awaits points."""
    waiting: dict[str, bool] = {}
    for row in _one_of_each_group(outcome.rows):
        if not row.tally:
            continue
        for (notebook, _), grade in row.tally.grades.items():
            if whole or grade.pending or grade.by_hand:
                page = row.tally.pages[notebook]
                waiting[page] = waiting.get(page, False) or grade.pending
    return waiting


def _one_of_each_group(rows: list[Row]) -> list[Row]:
    """The first member of each group, and any other who has marks of their own."""
    first = {row.same_work or row.student: row for row in reversed(rows)}
    return [row for row in rows if first[row.same_work or row.student] is row or row.has_own_marks]


def _read_afresh(query: ORMExecuteState) -> None:
    """Make a query fetch its rows again.

    Formgrader keeps what it has read, and would not see what a second marker has stored.
    """
    if query.is_select and not query.is_relationship_load:
        query.update_execution_options(populate_existing=True)


def server(outcome: Outcome, port: int, whole: bool, order: list[str]) -> Lab:
    """Formgrader, set to open on the first of the notebooks in `order`."""
    event.listen(Session, "do_orm_execute", _read_afresh)
    everyone = sorted({*_waiting(outcome, whole), *order})
    marking_api.install(marking_api.Marking(outcome.course, outcome.as_typed, order, everyone))
    if order:
        page = f"/formgrader/submissions/{order[0]}/"
    else:
        page = f"/formgrader/gradebook/{quote(outcome.assignment)}/{quote(outcome.masters[0].name)}"
    by_hand = {item.key for item in outline(outcome.masters) if item.marked.is_by_hand}
    # A test that was once marked by hand can need another look, and must then be in sight.
    tallies = [row.tally for row in outcome.rows if row.tally]
    whole |= any(m.pending and k not in by_hand for t in tallies for k, m in t.grades.items())
    url = outcome.course.directory.db_url
    options: dict[str, object] = {
        "HTMLExporter.preprocessors": f"{ForMarking.__module__}.ForMarking",
        "ForMarking.whole": whole,
        "ForMarking.order": f"[{' '.join(order)}]",
    }
    if "db_url" in outcome.course.config.CourseDirectory and database.file_of(url):
        options["CourseDirectory.db_url"] = url  # with any ? or % in the path escaped
    # Formgrader's own pages take the token but set no cookie, and then could save no mark.
    return Lab(outcome.course.root, f"/login?next={quote(page)}", port, options)
