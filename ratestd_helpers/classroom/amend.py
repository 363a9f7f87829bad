"""Making, listing and undoing the decisions that change an assignment's marks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from ..errors import RatestdError, listed, suggest
from ..grading.amendments import TERM, Amendment, Amendments
from ..grading.course import Course
from ..grading.gradebook import open_gradebook
from ..grading.masters import masters
from ..grading.outline import Item, outline
from ..marking import Number, Status, wording
from ..marking.accepted import CAN_BE_TYPED, as_answer
from ..marking.verdicts import UNREAD
from ..notebook.scoring.master import Master
from . import enrolment, sittings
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
    cap: str = ""

    def __bool__(self) -> bool:
        return bool(self.extend or self.accept or self.full_marks or self.undo or self.cap)


def listing(course: Course, assignment: str | None) -> list[str]:
    """The decisions on an assignment, or on the whole term, as numbered lines."""
    decided = Amendments.of(course, assignment)
    lines = [_line(number, each) for number, each in enumerate(decided.every, 1)]
    if lines:
        lines.append(f"To undo one, run `{_command(course, assignment)} --undo NUMBER`.")
    else:
        title = course.title(assignment) if assignment else "the whole term"
        lines.append(f"No decision has been made on {title}. `ratestd amend --help` shows how.")
    lines += [f"From the first sitting: {each}" for each in decided.inherited]
    return lines + [f"From `ratestd amend --term`: {each}" for each in decided.of_the_term]


def _command(course: Course, assignment: str | None) -> str:
    return f"ratestd amend {course.as_typed(assignment) if assignment else '--term'}"


def _line(number: int, each: Amendment) -> str:
    when = f"made {each.made}, undone {each.undone}" if each.undone else f"made {each.made}"
    return " ".join(filter(None, [f"{number}. {each}", each.reason, f"({when})"]))


def decide(course: Course, assignment: str, typed: Decisions) -> list[str]:
    """Record all of the decisions or none, and say what was recorded."""
    notebooks = masters(course, assignment)
    said: list[str] = []
    items = outline(notebooks)
    if typed.cap and not course.home:
        raise RatestdError(
            f"Only a resit has a cap, and this is the first sitting of {assignment}."
        )
    with course.alone(), open_gradebook(course, assignment, notebooks) as book:
        students = book.students() if course.home else enrolment.class_of(book)
        new = [_extension(enrolment.named(login, students), until) for login, until in typed.extend]
        for each in new:
            until = each.until(book.due)
            if not book.due or not until:
                title = course.title(assignment)
                said.append(f"{title} has no due time yet. Give --due to `ratestd collect`.")
            elif until <= book.due:
                raise RatestdError(
                    f"{each.value[:16]} is no later than the due time, {book.due:%Y-%m-%d %H:%M}. "
                    "Give the student's new due time."
                )
        new += [_accepted(items, name, answer, said) for name, answer in typed.accept]
        for item in (_item(items, name) for name in typed.full_marks):
            new.append(Amendment("full marks", item.marked.grade_id, item.notebook))
        if typed.cap:
            new.append(cap_from(typed.cap, notebooks))
        said += record(course, assignment, new, typed.undo, typed.reason)
    return [*book.remarks, *said]


def decide_for_the_term(course: Course, typed: Decisions) -> list[str]:
    """Record extensions that hold in every unit and sitting, also those still to come."""
    if typed.accept or typed.full_marks or typed.cap:
        raise RatestdError("Only --extend holds for the whole term. For the rest, name the unit.")
    said = []
    with course.alone():
        filed = {student for unit in course.require() for student in course.students(unit)}
        students = sorted(filed | {person.id for person in enrolment.enrolled_in(course)})
        new = [
            _extension(enrolment.named(login, students) if students else login, until)
            for login, until in typed.extend
        ]
        if new and not students:
            said.append("No class has been collected yet, so the login could not be checked.")
        return [*record(course, TERM, new, typed.undo, typed.reason), *said]


def record(
    course: Course,
    assignment: str | None,
    new: Sequence[Amendment],
    undo: Sequence[int] = (),
    reason: str = "",
) -> list[str]:
    """Undo these numbers, add the decisions that do not stand already, and say so."""
    today = f"{datetime.now():%Y-%m-%d}"
    every = list(Amendments.of(course, assignment).every)
    said = []
    for number in undo:
        if number > len(every) or every[number - 1].undone:
            raise RatestdError(
                f"No decision {number} stands. `{_command(course, assignment)}` lists them."
            )
        every[number - 1] = replace(every[number - 1], undone=today)
        said.append(f"Undone: {every[number - 1]}")
    for each in new:
        standing = [old for old in every if not old.undone and old.subject == each.subject]
        if each.sort in ("extend", "cap"):
            standing = standing[-1:]  # only the latest counts
        if str(each) in map(str, standing):
            said.append(f"This stands already: {each}")
            continue
        every.append(replace(each, reason=reason, made=today))
        said.append(_line(len(every), every[-1]))
    Amendments(every).save(course, assignment)
    return said


def _extension(student: str, typed: str) -> Amendment:
    """An extension by a number of days, or until a time."""
    if found := re.fullmatch(r"(?i)\+?([1-9][0-9]{0,2}) ?(d|days?)", typed):
        return Amendment("extend", student, "1 day" if found[1] == "1" else f"{found[1]} days")
    try:
        return Amendment("extend", student, str(due_time(typed, "--extend")))
    except RatestdError as problem:
        raise RatestdError(f"{problem} For extra days, write 3d.") from None


def cap_from(typed: str, notebooks: Sequence[Master]) -> Amendment:
    """The decision to cap a resit at some points, at a percentage, or at the pass mark."""
    text = typed.replace(" ", "").replace(",", ".").casefold()
    if text == "pass" and (mark := sittings.pass_mark_in(notebooks)):
        text = f"{mark:g}"
    most = sum(item.marked.points for item in outline(notebooks))
    cap = Amendment("cap", "", text)
    if not cap.is_readable or not 0 < (Amendments([cap]).cap(most) or 0) <= most:
        raise RatestdError(
            f"{typed!r} cannot be the cap. Give points up to {most:g}, a percentage such "
            "as 40%, or for a test with a pass mark, the word pass."
        )
    return cap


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
        said.append(
            "A retake or a printed paper asks other choice questions, so this does not apply to "
            "one. For those, use --full-marks, or `ratestd mark --whole`."
        )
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
    advice = f"If you have returned the marks, run `ratestd return {after.as_typed}` again."
    return [f"Marks that change ({len(moved)}), out of {after.max_score:g}:", *moved, advice]
