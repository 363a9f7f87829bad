"""A course folder that is taken through a term in this process, on answers that are typed."""

import contextlib
import csv
import gc
import io
import re
import shutil
import sqlite3
import zipfile
from copy import deepcopy
from unittest import mock

import forking
import nbformat
import pandas as pd
from forking.loading import forking_the_sandbox
from platform_files import as_text, write_zip
from support import cell_named, filled, notebook, save, typed_key

from ratestd_helpers import cli, keys
from ratestd_helpers.materials import notebook_in
from ratestd_helpers.notebook.lesson import given

UNIT = "02-direct-rate"
WRITTEN = "explain_method"
KEY = {name: typed for name, typed in typed_key(UNIT, "published").items() if typed[:1] not in "{"}
AUTOMATIC = sum(question.points for question in keys.paper(UNIT).questions)
DUE = "2026-10-10 23:59"
CANVAS = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
MOODLE = ["Identifier", "Full name", "Email address", "Status", "Grade", "Maximum Grade"]
MOODLE += ["Grade can be changed", "Last modified (submission)", "Last modified (grade)"]
MOODLE += ["Feedback comments"]
NAMES = {"ada": "Ada Quill", "bo": "Bo Marsh", "cy": "Cy Fenn", "di": "Di Orr"}
NUMBERS = {login: 101 + n for n, login in enumerate(NAMES)}


def work(written="My own words.", **answers):
    """Every answer is right, but for those that are given."""
    book = filled(UNIT, KEY | answers)
    if written is not None:
        cell_named(book, WRITTEN).source = written
    return book


def canvas(logins, section="A", columns=("Unit 02 (7)",), grades=("",)):
    rows = [
        [*CANVAS, *columns],
        ["    Points Possible", *[""] * 4, *[AUTOMATIC + 2] * len(columns)],
    ]
    for login in logins:
        name = ", ".join(NAMES[login].split()[::-1])
        rows.append([name, NUMBERS[login], f"S{login}", login, section, *grades])
    return rows


def on_canvas(login, file_id=9000, file=f"{UNIT}.ipynb", late=False):
    name = "".join(NAMES[login].lower().split()[::-1])
    return f"{name}_{'LATE_' * late}{NUMBERS[login]}_{file_id + NUMBERS[login]}_{file}"


def moodle(days, statuses={}, first=101):  # noqa: B006
    """`days` gives the day in October on which each student handed in."""
    rows = [MOODLE]
    for login, day in days.items():
        who = [f"Participant {NUMBERS[login] - 101 + first}", NAMES[login], f"{login}@example.edu"]
        status = statuses.get(login, "Submitted for grading")
        when = f"Monday, {day} October 2026, 8:15 PM" if day else "-"
        rows.append([*who, status, "", f"{AUTOMATIC + 2}.00", "Yes", when, "-", ""])
    return rows


def on_moodle(login):
    return f"{NAMES[login]}_{NUMBERS[login]}_assignsubmission_file/{UNIT}.ipynb"


_FIGURES = {c.source for c in notebook("release", UNIT).cells if c.source.startswith("rs.figures.")}
_drawn = {}


def _drawing_once(source, names, run=given._run):
    """Run a given cell. Each figure is drawn once on the same tables, not by every command."""
    if source not in _FIGURES:
        return run(source, names)
    used = [names[word] for word in re.findall(r"\w+", source) if word in names]
    key = source, *(each.to_csv() for each in used if isinstance(each, pd.DataFrame))
    if key not in _drawn:
        _drawn[key] = run(source, names)
    return deepcopy(_drawn[key])


class Term:
    def __init__(self, template, folder):
        others = lambda top, names: [n for n in names if n[:2].isdigit() and UNIT not in n]  # noqa: E731
        self.root = shutil.copytree(template, folder, ignore=others)

    def attempt(self, *words):
        out, thresholds = io.StringIO(), gc.get_threshold()
        with (
            contextlib.chdir(self.root),
            contextlib.redirect_stdout(out),
            contextlib.redirect_stderr(out),
            mock.patch("gc.freeze"),
            mock.patch.object(given, "_run", _drawing_once),
            forking_the_sandbox(forking.python),
        ):
            code = cli.main([*map(str, words)])
        gc.set_threshold(*thresholds)
        return code, out.getvalue()

    def run(self, *words):
        code, said = self.attempt(*words)
        assert code == 0, said
        return said

    def refused(self, *words):
        code, said = self.attempt(*words)
        assert code == 1, said
        return said

    def table(self, name, rows):
        (self.root / name).write_text(as_text(rows), encoding="utf-8", newline="")
        return name

    def collect(self, files, rows=None, *options):
        texts = {
            n: f if isinstance(f, str | bytes) else nbformat.writes(f) for n, f in files.items()
        }
        write_zip(self.root / "work.zip", texts)
        roster = ["--roster", self.table("roster.csv", rows)] if rows else []
        return self.run("collect", "02", "work.zip", *roster, *options)

    def hand_in(self, **books):
        for login, book in books.items():
            save(book, notebook_in(self.root / "submitted" / login, UNIT))
        return self.run("grade", "02")

    def rows(self):
        self.said = self.run("export", "02", "-o", "all.csv")
        with (self.root / "all.csv").open(encoding="utf-8-sig") as file:
            return {row["student"].partition("@")[0]: row for row in csv.DictReader(file)}

    def scores(self):
        return {s: float(row["score"]) if row["score"] else None for s, row in self.rows().items()}

    def page(self, student):
        (path,) = self.root.glob(f"feedback/{student}*/{UNIT}/*.html")
        return path.read_text(encoding="utf-8")

    def returned(self, *options):
        self.said = self.run("return", "02", "-o", "up", *options)
        text = (self.root / "up" / f"{UNIT}-grades.csv").read_text(encoding="utf-8-sig")
        with zipfile.ZipFile(self.root / "up" / f"{UNIT}-feedback.zip") as archive:
            pages = {name: archive.read(name).decode() for name in archive.namelist()}
        return list(csv.reader(io.StringIO(text))), pages

    def penalize(self):
        config = self.root / "nbgrader_config.py"
        config.write_text(config.read_text("utf-8").replace("# c.", "c."), "utf-8")

    @contextlib.contextmanager
    def editing(self):
        yield (book := notebook("source", UNIT, self.root))
        save(book, notebook_in(self.root / "source", UNIT))

    def _sql(self, statement, *values):
        with contextlib.closing(sqlite3.connect(self.root / "gradebook.db")) as db, db:
            return db.execute(statement, values).fetchall()

    def mark(self, student, points, comment=None, cell=WRITTEN):
        """Store what formgrader would."""
        own = """where cell_id in (select id from base_cell where name = ?) and notebook_id in (
            select n.id from submitted_notebook n join submitted_assignment s
            on s.id = n.assignment_id where s.student_id like ? || '%') returning id"""
        self._sql(f"update comment set manual_comment = ? {own}", comment, cell, student)
        marked = f"update grade set manual_score = ?, needs_manual_grade = 0 {own}"
        return bool(self._sql(marked, points, cell, student))

    def by_hand(self):
        found = self._sql("""select s.student_id, g.manual_score from grade g
            join submitted_notebook n on n.id = g.notebook_id
            join submitted_assignment s on s.id = n.assignment_id where manual_score is not null""")
        return {student.partition("@")[0]: points for student, points in found}
