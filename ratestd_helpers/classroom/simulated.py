"""A simulated class: made-up students, the mistakes that each is given, and their files."""

import json
import random
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..formats import notebooks
from ..marking import Choice, Column, Function, Kind, Number, Paper
from .platforms.names import words

_GIVEN = "Amara Bao Chloé Dmitri Elif Farah Gustavo Hana Ines José Kofi Lena Mei Noor Oskar Priya"
_FAMILY = "Adeyemi Björk Chen Dubois Eze García-López Haddad Ito Kowalski Müller Nguyen O'Neill"
IN_CODE = "..."  # stands for the master's own code
_WRITTEN = [
    "You give both states the same people, use each state's own rates on them, and add up the "
    "deaths. Any gap that is left cannot come from age.",
    "Multiply each age group's rate by the standard's count, add up, and divide by its size.",
    "It takes age out of the rate so that the comparison is fair.",
]


@dataclass
class Student:
    """A made-up student, with their answers and what goes wrong with their file."""

    login: str
    name: str
    number: int
    mishap: str = ""
    answers: dict[str, str] = field(default_factory=dict)  # as typed
    mistakes: set[tuple[str, str]] = field(default_factory=set)  # the question, and the name
    written: str = ""


MISHAPS = [
    "late",
    "cut short",
    "missing",
    "duplicated cell",
    "resubmitted",
    "two answers",
    "lost metadata",
    "late",
    "a PDF",
    "missing",
]


def make_class(paper: Paper, size: int) -> list[Student]:
    """A class of this size, which is the same every time."""
    students = []
    for n in range(size):
        chance = random.Random(n)
        given = chance.choice(_GIVEN.split())
        family = chance.choice(_FAMILY.split())
        login = f"{words(given)[0][0]}{words(family)[0]}{n + 1}"
        trio, place = divmod(n, 3)  # one student in three has a mishap, until each has occurred
        mishap = MISHAPS[trio] if place == 1 and trio < len(MISHAPS) else ""
        student = Student(login, f"{family}, {given}", 1001 + n, mishap)
        _sit(student, paper, chance)
        students.append(student)
    return students


def _sit(student: Student, paper: Paper, chance: random.Random) -> None:
    """Fill in a student's answers.

    A misconception, once held, shows wherever it can. Other slips are a matter of chance.
    """
    shaky = chance.betavariate(1.2, 5)
    held = {name for name in ("own counts", "crude rate") if chance.random() < 1.4 * shaky}
    for question in paper.questions:
        if chance.random() < shaky / 6:
            continue
        for name, kind in question.answers.items():
            earlier = kind.follows.names if kind.follows else []
            own = [student.answers.get(each) for each in earlier]
            if kind.follows and all(own) and own != [paper.kinds[each].typed for each in earlier]:
                # A step done rightly on an earlier slip is no new mistake.
                student.answers[name] = f"{kind.follows.step(*map(float, own)):.2f}"  # type: ignore[arg-type]
                continue
            wrong = dict(_wrong_answers(kind))
            picked = sorted(held & wrong.keys())[:1]
            if not picked and wrong and question.points and chance.random() < shaky * 0.7:
                picked = chance.choices(list(wrong), [1 / n for n in range(1, len(wrong) + 1)])
            student.answers[name] = wrong[picked[0]] if picked else _right(kind)
            student.mistakes |= {(question.id, each) for each in picked}
    student.written = chance.choice(_WRITTEN) if chance.random() > shaky / 2 else ""


def _right(kind: Kind) -> str:
    return IN_CODE if isinstance(kind, Column | Function) else kind.typed


def _wrong_answers(kind: Kind) -> Iterator[tuple[str, str]]:
    """Each mistake that no other could be taken for, and what it leads a student to type."""
    if isinstance(kind, Choice):
        for letter, option in zip(kind.letters, kind.options, strict=True):
            if not option.right:
                yield option.text, f'"{letter}"'
    elif isinstance(kind, Number):
        for mistake in kind.mistakes:
            value = mistake.values[0]
            others = [v for each in kind.mistakes if each is not mistake for v in each.values]
            others += [kind.key * 10**power for power in range(-6, 7)]
            if value and all(abs(value - other) > 0.02 * abs(value) for other in others):
                yield mistake.name, f"{value:.6g}" if value < 1e5 else f"{value:.0f}"


def notebook_of(student: Student, released: bytes, solutions: Mapping[str, str]) -> bytes:
    """The file that this student hands in. `solutions` are the master's cells, by grade id."""
    book = notebooks.parse(released)[0]
    answered = []
    for cell in filter(notebooks.is_answer, book["cells"]):
        grade_id = notebooks.grade_id(cell)
        source = cell["source"]
        if cell["cell_type"] == "markdown":
            cell["source"] = student.written or source
        elif student.answers.get(grade_id.removesuffix("_answer")) == IN_CODE:
            cell["source"] = re.sub(r"(?m)^.*= \.\.\..*\n", "", solutions[grade_id])
        else:
            cell["source"] = re.sub(
                r"(?m)^(\w+) = \.\.\.",
                lambda m: f"{m[1]} = {student.answers.get(m[1], '...')}",
                source,
            )
            if cell["source"] != source:
                answered.append(cell)
    _damage(book, answered, student.mishap)
    data = json.dumps(book, indent=1).encode()
    return {"cut short": data[: len(data) // 2], "a PDF": b"%PDF-1.7\n"}.get(student.mishap, data)


def _damage(book: dict[str, Any], answered: list[dict[str, Any]], mishap: str) -> None:
    """Do to the notebook's cells what the student's mishap calls for."""
    cells = book["cells"]
    if mishap == "lost metadata":
        for cell in cells:
            cell["metadata"] = {}
    elif mishap in ("duplicated cell", "two answers") and answered:
        copy = answered[-1] | {"id": "a-copy"}
        if mishap == "two answers":
            copy["source"] = re.sub(r"= [^#\n]+", "= 0  ", copy["source"])
        cells.insert(cells.index(answered[-1]), copy)
