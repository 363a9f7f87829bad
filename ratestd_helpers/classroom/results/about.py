"""The workbook's first sheet: the outcome, what is provisional, and what everything means.

Flags, warnings and reasons are free text, which may name anyone. So a workbook without names has
none of them, and only says that they exist.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from ...errors import listed
from ...grading.amendments import TERM, Amendment, Amendments
from ..enrolment import Rosters
from ..pages.report import SIMULATED
from ..standing import Outcome, Row
from .layout import Book
from .questions import FEW, FEWEST
from .rules import REST, Rules
from .term import RESULTS, SLACK, Term, outstanding

Entry = tuple[str, str]  # a topic, and what is said of it

_OUTSTANDING = {
    "not graded": "The work has not been graded, and adds nothing so far",
    "grading failed": "Grading failed, and the work adds nothing so far",
    "writing not marked": "Written answers are not marked yet, and count as 0 so far",
    "out of date": "The mark is out of date, and the work must be graded again",
}
_LISTED_TWICE = (
    "A student seems to be listed twice, with this unit's work under their other id. If the two "
    "rows are one student, add up their totals."
)
_MEANINGS = [
    ("The sheets", "Pass list has each result, and Marks each student's points in each unit. "
     "Resits has every resit beside the first mark. Units and Questions have the statistics. Each "
     "unit then has a sheet of students by questions. Nothing is a formula, so changing one cell "
     "changes no other."),
    ("Total", "Each unit's mark is divided by its full points and multiplied by its weight, and "
     "these are added up. The total is rounded down to two decimals, so one that is shown at the "
     f"pass mark has reached it. A shortfall under {SLACK:g} is disregarded, since thirds of a "
     "point are not stored exactly."),
    ("Absent", "Nothing was handed in. That is not a mark of 0, and it is left out of every "
     "statistic. It adds nothing to the total, and the unit's weight does not go to the others. A "
     "student who is absent from all that counts has no total, and the result Absent."),
    ("Undecided", "The total is under the pass mark so far, but some of the work is still to be "
     "collected, graded, marked or matched to its student."),
    ("Provisional (*)", "Some of the work is undecided in that way, or is flagged for the "
     "instructor to look at. A flag costs no points, and is not a finding against the student."),
    ("Resits", "The best of a student's marks in a unit counts, after any cap on the resit."),
    ("Facility", "The mean share of a question's points that was earned, from 0 (nobody earned "
     "any) to 1 (everyone earned all). A blank answer earns 0."),
    ("Discrimination", "Pearson's correlation of a question's points with the points on the rest "
     "of the paper, from -1 to 1. Under about 0.2, the question does little to tell stronger "
     "students from weaker. Under 0, look at its key and wording. It is left blank if everyone "
     f"earned the same on the question or on the rest, or with fewer than {FEWEST} scripts. With "
     f"fewer than {FEW} it is a rough guide."),
    ("Cronbach's alpha", "How consistently a paper's questions rank the students. It is 1 at most, "
     "and 0.7 or more is usually asked of a test. It tends to be higher for a longer paper, and "
     "where one answer is used in the next. Lessons give hints and solutions at once, so their "
     "statistics say little of ability."),
    ("Scripts", "The statistics of questions use each graded first sitting, before late penalties "
     "and extra credit. A group's work counts once. Writing that is not marked in every script is "
     "left out of alpha, and out of the rest of the paper."),
    ("Versions", "Students may have had their own numbers, and their own variant of a choice "
     "question. All are pooled under the question's id, so the figures describe that place in the "
     "paper, and no single variant. The wording shown is the published one."),
]  # fmt: skip


def write(book: Book, term: Term, made: str) -> None:
    doubts = list(provisional(term))
    status = "Provisional, for the reasons below." if doubts else "No mark is waiting or flagged."
    is_simulated = (term.course.private / SIMULATED).exists()
    sections = {
        "In brief": [("Status", status), *summary(term)],
        "What is provisional": doubts,
        "What it all means": _MEANINGS,
        "Decisions": list(_decisions(term)) or [("None", "No mark was changed by a decision.")],
        "Extensions": list(_extensions(term)) or [("None", "Nobody had an extension.")],
        "Late work": list(_late(term)) or [("None", "No work is known to be late.")],
    }
    caption = f"{made}. The students are simulated." if is_simulated else f"{made}."
    book.sections("About", caption, [pair for pair in sections.items() if pair[1]])


def summary(term: Term) -> Iterator[Entry]:
    """The outcome, and the rules that gave it."""
    rules = term.rules
    counts = ", ".join(f"{result} {len(term.having(result))}" for result in RESULTS)
    yield "Students", f"{len(term.students)} in all. {counts}."
    usual = " (the default)" if rules.pass_mark == Rules().pass_mark else ""
    yield (
        "Pass mark",
        f"{rules.pass_mark:g}% of the total{usual}. Only the total decides.",
    )
    near = _labels(term, [each.person.id for each in term.students if each.is_borderline])
    yield "Borderline", f"Within {rules.borderline:g} of the pass mark: {near or 'nobody'}."
    yield "Weights", _weights(term)
    if left := _labels(term, Rosters.of(term.course).left):
        yield "Off the roster", f"Listed because they handed in some work: {left}."


def _weights(term: Term) -> str:
    given = term.rules.weights
    shares = [f"{unit.name} {round(unit.weight, 2):g}%" for unit in term.units if unit.weight]
    said = [f"{listed(shares, most=len(shares))}."]
    if given.keys() == {REST}:
        said.append("By default, each unit that has work counts in proportion to its points.")
    elif given.get(REST):
        said.append("Units with no weight of their own share one, in proportion to their points.")
    if (whole := round(sum(given.values()), 2)) != 100:
        said.append(f"The weights as given add up to {whole:g}, and are scaled to 100.")
    if others := [unit.name for unit in term.units if not unit.weight]:
        said.append(f"Not counted: {listed(others, most=len(others))}.")
    return " ".join(said)


def provisional(term: Term) -> Iterator[Entry]:
    """Every reason why a mark may yet change."""
    for unit in term.units:
        if not unit.has_work:
            yield unit.name, "No work has been collected, so the unit adds nothing so far."
    for number, unit in enumerate(term.units):
        if twice := [s.person.id for s in term.students if s.marks[number].is_under_another_id]:
            yield unit.name, f"{_LISTED_TWICE} This concerns {_labels(term, twice)}."
    for outcome in term.outcomes:
        whose = defaultdict(list)
        for row in outcome.rows:
            if waiting := outstanding(row):
                whose[_OUTSTANDING[waiting]].append(row.student)
            if row.person.is_anonymous:
                whose["Marked anonymously, and not joined to a student"].append(row.student)
            flags = ["See the class report"] if row.flags and not term.has_names else row.flags
            for flag in (each for each in flags if not row.stale or row.stale not in each):
                whose[f"Flagged. {flag.removesuffix('.')}"].append(row.student)
        for why, students in whose.items():
            yield outcome.title, f"{why}. This concerns {_labels(term, students)}."
        if term.has_names:
            yield from ((outcome.title, doubt.replace("`", "")) for doubt in outcome.doubts)
        elif outcome.doubts:
            yield outcome.title, "The class report has warnings about these marks."


def _decisions(term: Term) -> Iterator[Entry]:
    for outcome in term.outcomes:
        decided = outcome.amendments
        for each in [*decided.standing("accept"), *decided.standing("full marks")]:
            yield outcome.title, _with_reason(term, str(each), each.reason)
        for each in decided.standing("cap")[-1:]:
            yield outcome.title, _with_reason(term, str(each), each.reason)


def _extensions(term: Term) -> Iterator[Entry]:
    always = Amendments([], Amendments.of(term.course, TERM).standing("extend"))
    for student in term.students:
        if given := always.for_the_term(student.person.id):
            said = str(Amendment("extend", student.label, given.value))
            yield "The whole term", _with_reason(term, said, given.reason)
    for outcome, row in _rows(term):
        if row.extended:
            said = f"{_labels(term, [row.student])} had until {row.extended:%Y-%m-%d %H:%M}."
            reason = outcome.amendments.reason("extend", [row.student])
            yield outcome.title, _with_reason(term, said, reason)


def _late(term: Term) -> Iterator[Entry]:
    for outcome, row in _rows(term):
        if row.tally and (row.late or row.tally.penalty):
            lost = round(row.tally.penalty, 2)
            cost = f"Points taken off: {lost:g}." if lost else "No points were taken off."
            yield outcome.title, f"{_labels(term, [row.student])}: {row.late} {cost}"


def _rows(term: Term) -> Iterator[tuple[Outcome, Row]]:
    return ((outcome, row) for outcome in term.outcomes for row in outcome.rows)


def _with_reason(term: Term, said: str, reason: str) -> str:
    return f"{said} Reason: {reason}" if reason and term.has_names else said


def _labels(term: Term, students: Iterable[str]) -> str:
    chosen = set(students)
    labels = [each.label for each in term.students if each.person.id in chosen]
    if len(labels) == len(term.students) > 1:
        return "every student"
    return listed(labels, most=len(labels))
