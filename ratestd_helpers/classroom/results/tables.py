"""The workbook's tables."""

import statistics
from collections.abc import Sequence

from ...errors import listed
from ..sittings import Sitting
from ..standing import Row
from .layout import DOUBT, FAIL, Book, Cell, Column, width_of
from .questions import is_unmarked, wording
from .term import PASS, RESULTS, UNDECIDED, Mark, Student, Term, Unit, doubt_about

TWO_DECIMALS = "0.00"
COUNT = "0"
_MARK = "0.00_R_*"  # leaves room for the signs that some marks have, so that the digits line up


def pass_list(book: Book, term: Term) -> None:
    columns = [
        *_who(term),
        Column("Total (%)", 9, TWO_DECIMALS),
        Column("Result", 13),
        Column("From the pass mark", 10, "+0.00;-0.00;0.00"),
        Column("Borderline", 12),
        Column("Notes", 36),
    ]
    ordered = sorted(term.students, key=lambda s: (RESULTS.index(s.result), -(s.total or 0)))
    rows = [
        [
            *_named(term, student),
            student.total,
            _result(student),
            student.margin,
            Cell("Borderline", colour=DOUBT, is_bold=True) if student.is_borderline else None,
            _notes(student),
        ]
        for student in ordered
    ]
    caption = (
        f"The pass mark is {term.rules.pass_mark:g}%. Totals are rounded down. One within "
        f"{term.rules.borderline:g} of the pass mark is borderline. A result with * is provisional."
    )
    book.table("Pass list", columns, rows, caption, frozen=len(_who(term)))


def _result(student: Student) -> Cell:
    colour = {PASS: "", UNDECIDED: DOUBT}.get(student.result, FAIL)
    return Cell(f"{student.result} *" if student.is_provisional else student.result, colour=colour)


def _notes(student: Student) -> str:
    """What a board should know beside this student's result."""
    units: dict[str, list[str]] = {}
    for mark in student.weighted:
        topics = {
            mark.doubt.capitalize(): mark.doubt,
            "Absent": mark.is_absent,
            "Resit counts": mark.counted and mark.counted[0].is_resit,
            "Late penalty": mark.counted and _penalty(mark.counted[1]),
        }
        for topic in filter(topics.get, topics):
            units.setdefault(topic, []).append(mark.unit.name)
    return " ".join(f"{topic}: {listed(names, most=4)}." for topic, names in units.items())


def marks(book: Book, term: Term) -> None:
    who = _who(term)
    columns = [
        *who,
        *(Column(unit.name.replace("-", " "), _fitting(unit), _MARK) for unit in term.units),
        Column("Total (%)", 9, TWO_DECIMALS),
        Column("Result", 13),
    ]
    gap = [None] * (len(who) - 1)
    under = [
        ["Out of", *gap, *(unit.points for unit in term.units), 100, None],
        ["Weight (%)", *gap, *(unit.weight for unit in term.units), 100, None],
    ]
    rows = [
        [*_named(term, s), *map(_counted, s.marks), Cell(s.total, is_bold=True), _result(s)]
        for s in term.students
    ]
    caption = (
        "The points that count in each unit, after any late penalty. R is a resit's mark, and * a "
        "provisional one. Absent means that nothing was handed in, and adds nothing to the total."
    )
    book.table("Marks", columns, rows, caption, under, frozen=len(who))


def _fitting(unit: Unit) -> int:
    return min(max(9, *(len(word) + 1 for word in unit.name.split("-"))), 20)


def _counted(mark: Mark) -> Cell:
    colour = DOUBT if mark.doubt else ""
    if not mark.counted:
        return Cell(mark.outstanding or "absent", colour=colour)
    resit = '"R"' if mark.counted[0].is_resit else "_R"
    doubt = '"*"' if mark.doubt else "_*"
    return Cell(mark.score, f"{TWO_DECIMALS}{resit}{doubt}", colour)


def resits(book: Book, term: Term) -> None:
    who = _who(term)
    points = [
        "Out of",
        "First mark",
        "Resit earned",
        "Cap",
        "Resit after the cap",
        "Mark that counts",
    ]
    columns = [
        *who,
        Column("Unit", 22),
        Column("Sitting", 14),
        *(Column(heading, 10, TWO_DECIMALS) for heading in points),
        Column("It is from", 15),
        Column("Provisional", 19),
    ]
    rows = [
        [
            *_named(term, student),
            mark.unit.name,
            sitting.name,
            mark.unit.points,
            _score(mark.unit.sittings[0].row(student.person.id)),
            row.tally.uncapped if row.tally else _score(row),
            "none" if sitting.cap is None else sitting.cap,
            row.score,
            Cell(mark.score, is_bold=True),
            mark.counted and mark.counted[0].name,
            mark.doubt,
        ]
        for student in term.students
        for mark in student.marks
        for sitting, row in mark.rows
        if sitting.is_resit
    ]
    caption = "In points. The best mark counts, after any cap, so a resit never lowers a mark."
    book.table(
        "Resits", columns, rows, caption if rows else "Nobody has sat a resit.", (), len(who)
    )


def _score(row: Row | None) -> float | str:
    if row and row.score is not None:
        return row.score
    return "absent" if not row or row.status == "missing" else doubt_about(row)


def _penalty(row: Row) -> float:
    return row.tally.penalty if row.tally else 0


def units(book: Book, term: Term) -> None:
    percentages = ["Mean (%)", "Median (%)", "SD (%)", "Lowest (%)", "Highest (%)"]
    columns = [
        Column("Unit", 26),
        Column("Kind", 8),
        Column("Out of", 7, "General"),
        Column("Weight (%)", 8, TWO_DECIMALS),
        *(Column(heading, 8, COUNT) for heading in ["Graded", "Not graded", "Absent"]),
        *(Column(heading, 9, "0.0") for heading in percentages),
        Column("Questions", 10, COUNT),
        Column("Cronbach's alpha", 11, TWO_DECIMALS),
        Column("Notes", 44),
    ]
    rows = []
    for unit in term.units:
        scores = [row.score for row in unit.first.rows if row.score is not None]
        waiting = len(unit.first.having("ungraded") + unit.first.having("failed"))
        absent = len(term.students) - len(scores) - waiting if unit.has_work else None
        rows.append(
            [
                unit.name,
                "test" if unit.is_test else "lesson",
                unit.points,
                unit.weight,
                len(scores),
                waiting,
                absent,
                *_spread([100 * score / unit.points for score in scores if unit.points]),
                len(unit.figures.questions),
                unit.figures.alpha,
                " ".join(unit.figures.notes) if unit.has_work else "No work has been collected.",
            ]
        )
    book.table("Units", columns, rows, "First sittings only. Absent students are left out.")


def _spread(values: Sequence[float]) -> list[float | None]:
    if not values:
        return [None] * 5
    deviation = statistics.stdev(values) if len(values) > 1 else None
    return [
        statistics.fmean(values),
        statistics.median(values),
        deviation,
        min(values),
        max(values),
    ]


def questions(book: Book, term: Term) -> None:
    columns = [
        Column("Unit", 18),
        Column("Id", 26),
        Column("Question", 15),
        Column("Points", 7, "General"),
        Column("Scripts", 8, COUNT),
        Column("Facility", 8, TWO_DECIMALS),
        Column("Discrimination", 14, TWO_DECIMALS),
        Column("Wording", 66),
        Column("Notes", 30),
    ]
    rows = [
        [
            unit.name,
            each.item.marked.question_id or each.item.marked.grade_id,
            each.item.title,
            each.item.marked.points,
            each.scripts,
            each.facility,
            each.discrimination,
            wording(each.item),
            " ".join(each.notes),
        ]
        for unit in term.units
        if unit.figures.scripts
        for each in unit.figures.questions
    ]
    book.table("Questions", columns, rows, frozen=2)


def by_question(book: Book, term: Term, unit: Unit) -> None:
    """One unit's students by its questions, with a row for each sitting."""
    who = _who(term)
    items = [each.item for each in unit.figures.questions]
    short = [item.title.replace("Question ", "Q") for item in items]
    columns = [
        *who,
        Column("Sitting", 14 if unit.sittings[2:] else 8),
        *(Column(title, 5.5 if len(title) < 6 else 9, TWO_DECIMALS) for title in short),
        Column("Late penalty", 8, TWO_DECIMALS),
        Column("Lost to cap", 7, TWO_DECIMALS),
        Column("Mark", 8, TWO_DECIMALS),
    ]

    def cells(sitting: Sitting, row: Row | None) -> list[object]:
        name = sitting.name.removesuffix(" sitting")
        if not row or not (tally := row.tally):
            return [name, *[None] * (len(items) + 2), _score(row)]
        earned = [
            grade and (Cell("to mark", colour=DOUBT) if is_unmarked(grade) else grade.score)
            for grade in (tally.grades.get(item.key) for item in items)
        ]
        lost = round(tally.uncapped - tally.score, 4)
        return [name, *earned, tally.penalty or None, lost or None, Cell(row.score, is_bold=True)]

    rows = [
        [*_named(term, student), *cells(sitting, row)]
        for student in term.students
        for sitting in unit.sittings
        if (row := sitting.row(student.person.id)) or not sitting.is_resit
    ]
    most = [item.marked.points for item in items]
    under = [["Out of", *[None] * len(who), *most, None, None, unit.points]]
    caption = "The points for each question. The sheet Questions has the wording."
    book.table(unit.name, columns, rows, caption, under, frozen=len(who))


def _who(term: Term) -> list[Column]:
    """The columns that say who a student is."""
    texts = {"Student": [student.label for student in term.students]}
    if term.has_names and any(student.person.name for student in term.students):
        texts["Name"] = [student.person.name for student in term.students]
    return [Column(h, min(max(9, *map(width_of, own)) + 3, 30)) for h, own in texts.items()]


def _named(term: Term, student: Student) -> list[str]:
    has_column = term.has_names and any(each.person.name for each in term.students)
    return [student.label, student.person.name] if has_column else [student.label]
