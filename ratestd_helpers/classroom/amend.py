"""Making, listing and undoing the decisions that change an assignment's marks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from ..errors import RatestdError, listed, suggest
from ..grading.amendments import Amendment, Amendments
from ..grading.course import Course
from ..grading.gradebook import open_gradebook
from ..grading.masters import masters
from ..grading.outline import Item, outline
from ..marking import Number, Status, wording
from ..marking.accepted import CAN_BE_TYPED, as_answer
from ..marking.verdicts import UNREAD
from . import enrolment
from .platforms.times import due_time
from .standing import Outcome


@dataclass(frozen=True)
class Decisions:
    """The decisions of one `ratestd amend`, as they were typed."""

    extend: Sequence[tuple[str, str]] = ()
    accept: Sequence[tuple[str, str]] = ()
    full_marks: Sequence[str] = ()
    undo: Sequence[int] = ()
    reason: str = ""

    def __bool__(self) -> bool:
        return bool(self.extend or self.accept or self.full_marks or self.undo)


def listing(course: Course, assignment: str) -> list[str]:
    """The assignment's decisions, as numbered lines."""
    if not (every := Amendments.of(course, assignment).every):
        return [f"No decision has been made on {assignment}. `ratestd amend --help` shows how."]
    lines = [_line(number, each) for number, each in enumerate(every, 1)]
    return [*lines, f"To undo one, run `ratestd amend {assignment} --undo NUMBER`."]


def _line(number: int, each: Amendment) -> str:
    when = f"made {each.made}, undone {each.undone}" if each.undone else f"made {each.made}"
    return " ".join(filter(None, [f"{number}. {each}", each.reason, f"({when})"]))


def decide(course: Course, assignment: str, typed: Decisions) -> list[str]:
    """Record all of the decisions or none, and say what was recorded."""
    notebooks = masters(course, assignment)
    said: list[str] = []
    items = outline(notebooks)
    today = f"{datetime.now():%Y-%m-%d}"
    with course.alone(), open_gradebook(course, assignment, notebooks) as book:
        every = list(Amendments.of(course, assignment).every)
        students = enrolment.class_of(book)
        for number in typed.undo:
            if number > len(every) or every[number - 1].undone:
                raise RatestdError(
                    f"No decision {number} stands. `ratestd amend {assignment}` lists them."
                )
            every[number - 1] = replace(every[number - 1], undone=today)
            said.append(f"Undone: {every[number - 1]}")
        new = [
            Amendment("extend", enrolment.named(login, students), str(due_time(until, "--extend")))
            for login, until in typed.extend
        ]
        for each in new:
            if not book.due:
                said.append(f"{assignment} has no due time yet. Give --due to `ratestd collect`.")
            elif datetime.fromisoformat(each.value) <= book.due:
                raise RatestdError(
                    f"{each.value[:16]} is no later than the due time, {book.due:%Y-%m-%d %H:%M}. "
                    "Give the student's new due time."
                )
        new += [_accepted(items, name, answer, said) for name, answer in typed.accept]
        for item in (_item(items, name) for name in typed.full_marks):
            new.append(Amendment("full marks", item.marked.grade_id, item.notebook))
        for each in new:
            standing = [old for old in every if not old.undone and old.subject == each.subject]
            if each.sort == "extend":
                standing = standing[-1:]  # only the latest extension counts
            if str(each) in map(str, standing):
                said.append(f"This stands already: {each}")
                continue
            every.append(replace(each, reason=typed.reason, made=today))
            said.append(_line(len(every), every[-1]))
        Amendments(every).save(course, assignment)
    return [*book.remarks, *said]


def _item(items: Sequence[Item], typed: str) -> Item:
    """The question that is meant by its id, the name of one of its answers, or its number."""

    def names(item: Item) -> set[str]:
        own = {item.marked.grade_id, f"{item.notebook}/{item.marked.grade_id}", item.title}
        if item.title.startswith("Question "):
            own.add(item.title.removeprefix("Question "))
        if item.question:
            own |= {item.question.id, *item.question.answers}
        return {name.casefold() for name in own}

    found = [item for item in items if item.marked.grade_id == typed]
    found = found or [item for item in items if typed.strip().casefold() in names(item)]
    if len(found) == 1:
        return found[0]
    if found:
        choices = listed((f"{i.notebook}/{i.marked.grade_id}" for i in found), last="or")
        raise RatestdError(f"{typed!r} could be {choices}. Name one of those.")
    ids = [item.marked.grade_id for item in items]
    raise RatestdError(f"There is no question called {typed!r}. {suggest(typed, ids)}")


def _accepted(items: Sequence[Item], typed: str, answer: str, said: list[str]) -> Amendment:
    """The decision to accept an answer, which must be readable. Remarks are added to `said`."""
    item = _item(items, typed)
    answer = answer.strip().strip("\"'")
    kinds = item.question.answers if item.question else {}
    if len(kinds) > 1 and typed not in kinds:
        raise RatestdError(
            f"{typed} has several answers. Name one, as in --accept {next(iter(kinds))}={answer}. "
            f"They are {listed(kinds)}."
        )
    name = typed if typed in kinds else next(iter(kinds), "")
    kind = kinds.get(name)
    kind = next(iter(getattr(kind, "branches", {}).values()), kind)
    if not isinstance(kind, CAN_BE_TYPED):
        if item.question or item.marked.is_by_hand:
            how = "Mark it with `ratestd mark --whole`"
        else:
            how = "Edit its test in the master and grade again"
        raise RatestdError(
            f"The answer to {typed} is not one that is typed. {how}, or use --full-marks."
        )
    verdict = kind.judge(as_answer(kind, answer))
    if verdict.status in UNREAD:
        why = " ".join(wording.sentences(verdict)).replace("`", "")
        raise RatestdError(f"{answer!r} cannot be read as an answer to {name}. {why}")
    if verdict.status is Status.RIGHT:
        said.append(f"On the published numbers, {answer} is right already.")
    if item.has_versions and isinstance(kind, Number):
        said.append(f"Students have their own numbers here. {answer} is accepted on every version.")
    elif item.has_versions:
        said.append("A retake asks other choice questions, so this does not apply to one.")
    return Amendment("accept", name, answer)


def changes(before: Outcome, after: Outcome) -> list[str]:
    """Lines that say whose marks a decision has changed."""
    old = {row.student: row.score for row in before.rows}

    def shown(score: float | None) -> str:
        return "no score" if score is None else f"{round(score, 2):g}"

    moved = [
        f"  {row.student}: {shown(old.get(row.student))} to {shown(row.score)}"
        for row in after.rows
        if row.score != old.get(row.student)
    ]
    if not moved:
        return ["No mark changes."]
    advice = f"If you have returned the marks, run `ratestd return {after.assignment}` again."
    return [f"Marks that change ({len(moved)}), out of {after.max_score:g}:", *moved, advice]
