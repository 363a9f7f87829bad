"""The command that makes a unit from a lecturer's own table."""

import argparse
from dataclasses import fields, replace
from typing import TYPE_CHECKING

from ..errors import NeedsOptions, RatestdError, printable
from .preparing import open_course
from .terminal import quoted, remark, say

if TYPE_CHECKING:
    from ..classroom.new_unit.preparing import Prepared
    from ..formats.notebooks import Json
    from .analysis.request import Request


def new_unit(given: argparse.Namespace) -> None:
    """Write the master of a case study, and say what was chosen."""
    from ..classroom.new_unit import folder, lesson, own_test, summary
    from ..classroom.new_unit.preparing import as_label

    if given.pass_mark and not given.test:
        raise RatestdError("Only a test has a pass mark. Add --test, or leave out --pass-mark.")
    if given.test and given.reference:
        raise RatestdError("A test's SMR is against its second group. Leave out --reference.")
    course = open_course()
    place = folder.free_place(course, given.name)
    prepared = _prepared(given)
    if given.test:
        book = own_test.master(prepared.case, given.name, as_label(given.title), given.pass_mark)
    else:
        book = lesson.master(prepared, given.name)
        _state_minutes(book)
    path = folder.write(place, book)
    say(summary.choices_made(prepared, given.test))
    say([f"Wrote {path}. Read it, and edit its text as you like. Then make the students' copy:"])
    say([f"    ratestd release {quoted(given.name)}"])


def _prepared(given: argparse.Namespace) -> "Prepared":
    from .analysis import advice, case_study, layouts
    from .analysis.request import Request

    options = {each.name for each in fields(Request)} & set(vars(given))
    request = Request(**{name: getattr(given, name) for name in options})
    request = layouts.completed(request)
    try:
        prepared, remarks = case_study.prepared_from(request, given)
    except NeedsOptions as problem:
        better, reasons = advice.settled(request.having({"reference": None}), problem)
        lines = [
            str(problem),
            *layouts.after_refusal(request, problem, given.save_layout),
            *reasons,
        ]
        if better:
            changed = {
                name: value
                for name, value in vars(better).items()
                if value and value != getattr(request, name)
            }
            words = Request(request.file, **changed).as_words()[1:]
            lines.append("The file can be read with these options. Check that they are true of it:")
            lines.append(f"    {' '.join(map(quoted, words))}")
        raise RatestdError("\n".join(map(printable, dict.fromkeys(lines)))) from None
    except RatestdError as problem:
        # Of a table that is read well, a lesson may still ask too much.
        is_the_file = given.save_layout or not _can_be_adjusted(request)
        way = layouts.after_refusal(request, problem, given.save_layout) if is_the_file else []
        raise RatestdError("\n".join([str(problem), *way])) from None
    remark(remarks)
    if given.save_layout:
        remark([layouts.saved(layouts.best(request), given.save_layout)])
    return prepared


def _can_be_adjusted(request: "Request") -> bool:
    from .analysis.adjust import ANY_AGES, adjust

    try:
        adjust(replace(request, standard=ANY_AGES, reference=None))
    except RatestdError:
        return False
    return True


def _state_minutes(book: "Json") -> None:
    """Count the minutes as for the course's own units, from what the cells show."""
    from pathlib import Path

    from ..authoring import PUBLISHED
    from ..notebook.lesson import description
    from ..notebook.scoring.guide import MarkingGuide
    from .build import minutes

    given = description.given_cells(book["cells"])
    drawn = {cell["source"] for cell in given if description.role(cell) == "shown"}
    failures: list[tuple[str, Exception]] = []
    shown = description.shown_by(given, PUBLISHED, Path.cwd(), drawn, failures)
    if failures:
        raise RatestdError(
            f"A figure cannot be drawn. Try other --groups, --names or --bands. {failures[0][1]}"
        )
    paper = MarkingGuide(book["cells"], Path.cwd()).paper()
    minutes.restate(book["cells"], paper, {source: each or [] for source, each in shown.items()})
