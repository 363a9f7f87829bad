"""Terms played at random. Each must end as a fresh grading of its final state does."""

import contextlib
import os
import random
import shutil
from itertools import count
from pathlib import Path
from unittest import mock

import pytest
from sqlalchemy.orm import Session
from support import cell_named, grade_id, notebook
from term import UNIT, WRITTEN, Term, moodle, on_moodle, work

from ratestd_helpers.materials import notebook_in

TERMS, STEPS = int(os.environ.get("RATESTD_TERMS", "2")), 16
STUDENTS = ["ada", "bo", "cy"]
ANSWERS = {
    "written": ["One answer.", "Another answer.", None],
    "closest_standard": ['"a"', '"b"'],
    "product_count": ["11", "22"],
}
DECISIONS = [
    *(("--accept", each) for each in ("closest_standard=a", "product_count=11")),
    *(("--full-marks", each) for each in ("closest_standard", WRITTEN)),
    *(("--extend", each) for each in ("ada=2026-10-28", "bo=2026-10-14", "bo=2026-10-28")),
]


@contextlib.contextmanager
def killed_after(writes):
    """Stop the command just before it next commits, or puts a file or a folder in its place."""
    made = count(1)

    def counting(real):
        def write(*given, **named):
            if next(made) == writes:
                raise KeyboardInterrupt
            return real(*given, **named)

        return write

    with contextlib.ExitStack() as patches:
        for owner, name in [
            (Session, "commit"),
            (Path, "replace"),
            (shutil, "move"),
            (shutil, "copytree"),
        ]:
            patches.enter_context(mock.patch.object(owner, name, counting(getattr(owner, name))))
        yield


class Played:
    """A term, and beside it the plain facts of what was handed in, decided and marked."""

    def __init__(self, template, top, chance):
        self.template, self.top, self.chance = template, top, chance
        self.term = Term(template, top / "played")
        self.term.penalize()
        self.work, self.days, self.due = {}, {"ada": 8, "bo": 11, "cy": None}, "2026-10-10"
        self.decided, self.by_hand = [], {}  # a decision that is undone becomes None
        self.resubmit("ada"), self.resubmit("bo")
        self.term.run("grade", "02")
        self.mark("ada")

    def perhaps_killed(self):
        return killed_after(self.chance.choice([None, self.chance.randint(1, 12)]))

    def download(self):
        files = {on_moodle(login): work(**given) for login, given in self.work.items()}
        return files, moodle(self.days), "--due", self.due

    def collect(self):
        with self.perhaps_killed(), contextlib.suppress(AssertionError):
            self.term.collect(*self.download())
        self.term.collect(*self.download())

    def resubmit(self, login=None):
        login = login or self.chance.choice(STUDENTS)
        self.work[login] = {name: self.chance.choice(each) for name, each in ANSWERS.items()}
        self.days[login] = (self.days[login] or 8) + 1
        self.collect()

    def move_the_due_time(self):
        self.due = f"2026-10-{self.chance.choice([8, 11, 13]):02}"
        self.collect()

    def grade(self):
        with self.perhaps_killed():
            assert self.term.attempt("grade", "02")[0] in (0, 130)

    def amend(self):
        code, said = self.term.attempt("amend", "02", *(decision := self.chance.choice(DECISIONS)))
        assert code == 0 or "no question called" in said, said
        self.decided += [decision] * (code == 0 and "stands already" not in said)

    def undo(self):
        if standing := [n for n, each in enumerate(self.decided) if each]:
            self.term.run("amend", "02", "--undo", (number := self.chance.choice(standing)) + 1)
            self.decided[number] = None

    def change_points(self):
        name = self.chance.choice([WRITTEN, "product_count"])
        with self.term.editing() as master:
            for cell in master.cells:
                if grade_id(cell) == name:
                    cell.metadata.nbgrader.points = self.chance.choice([2, 3, 4])

    def remove_or_put_back_the_written_question(self):
        ours = notebook("source", UNIT)
        at = ours.cells.index(cell := cell_named(ours, WRITTEN))
        with self.term.editing() as master:
            if grade_id(master.cells[at]) == WRITTEN:
                del master.cells[at]
            else:
                master.cells.insert(at, cell)

    def mark(self, login=None):
        login, points = login or self.chance.choice(STUDENTS), self.chance.choice([0, 1.5, 2])
        if self.term.mark(login, points):
            self.by_hand[login] = points

    def hand_back(self):
        """What is returned is what grading again would give, or is refused."""
        code, said = self.term.attempt("return", "02", "-o", "up")
        if code:
            assert "ratestd grade" in said
            return
        returned = self.term.returned()[0]
        self.term.run("grade", "02", "--force")
        again = self.term.returned()[0]
        assert all(row in again for row in returned)

    def hold_to_a_fresh_grading(self):
        term, fresh = self.term, Term(self.template, self.top / "fresh")
        master = notebook_in(term.root / "source", UNIT)
        term.run("grade", "02")
        fresh.penalize()
        fresh.collect(*self.download())
        if standing := [word for each in self.decided if each for word in each]:
            fresh.run("amend", "02", *standing)
        shutil.copyfile(master, notebook_in(fresh.root / "source", UNIT))
        fresh.run("grade", "02")
        for login, points in self.by_hand.items():
            fresh.mark(login, points)
        assert term.scores() == fresh.scores()
        assert term.returned()[0] == fresh.returned()[0]

        shutil.copyfile(notebook_in(self.template / "source", UNIT), master)
        term.run("grade", "02")
        assert term.by_hand() == self.by_hand


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(TERMS))
def test_a_term_ends_as_a_fresh_grading_does_and_loses_no_mark(new_course, tmp_path, seed):
    term = Played(new_course, tmp_path, chance := random.Random(seed))
    steps = [term.resubmit, term.grade, term.amend, term.mark] * 2 + [term.hand_back, term.undo]
    steps += [term.move_the_due_time, term.change_points]
    steps += [term.remove_or_put_back_the_written_question]
    for step in chance.choices(steps, k=STEPS):
        print(step.__name__)
        step()
    term.hold_to_a_fresh_grading()
