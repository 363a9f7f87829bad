"""Writing the workbook, without losing anything that was typed into an earlier one."""

import hashlib
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import TypedDict

import pandas as pd

from ... import __version__, stored
from ...data.files import as_csv
from ...errors import RatestdError, listed
from ...grading.course import Course
from . import about, tables
from .layout import Book
from .rules import Rules
from .term import Term

FORMAT = 1
REMEMBERED = 100  # files


class _Written(TypedDict):
    """The digests of the latest workbooks, by which one that nobody has changed is known."""

    digests: list[str]


def save(course: Course, rules: Rules, path: Path, has_names: bool) -> list[str]:
    """Write the workbook, keep the rules, and return what the instructor should know."""
    if path.suffix.lower() != ".xlsx" or path.is_dir():
        raise RatestdError(
            "The results are an Excel workbook. Give -o a file such as results.xlsx."
        )
    if course.home:
        raise RatestdError(f"This is the folder of a resit. Run the command in {course.home.root}.")
    term = Term.of(course, rules, has_names)
    said = [f"{topic}: {text}" for topic, text in about.summary(term)]
    said.append("--weights, --pass-mark and --borderline change these rules, and are remembered.")
    if units := list(dict.fromkeys(unit for unit, _ in about.provisional(term))):
        said.append(f"Warning: marks in {listed(units)} are provisional. The sheet About says why.")
    said += _write(course, path, _workbook(term))
    rules.save(course)
    if not has_names:
        key = path.with_name(f"{path.stem}-names.csv")
        rows = [(each.label, each.person.id, each.person.name) for each in term.students]
        table = pd.DataFrame(rows, columns=["number", "student", "name"])
        said += _write(course, key, as_csv(table).encode("utf-8-sig", "replace"))
        said.append(f"{key.name} says who has which number. Keep it from the board.")
    return [*said, f"Saved {path}."]


def _workbook(term: Term) -> bytes:
    made = f"Made on {datetime.now():%Y-%m-%d at %H:%M} with ratestd {__version__}"
    warning = ". Provisional: see the sheet About" if any(about.provisional(term)) else ""
    book = Book(term.title, made + warning)
    about.write(book, term, made)
    for add in (tables.pass_list, tables.marks, tables.resits, tables.units, tables.questions):
        add(book, term)
    for unit in term.units:
        if unit.has_work:
            tables.by_question(book, term, unit)
    return book.as_bytes()


def _write(course: Course, path: Path, data: bytes) -> list[str]:
    """Replace the file. One that is not just as we wrote it is first copied to another name."""
    log = course.private / "results" / "written.json"
    ours = (stored.read(log, FORMAT, _Written) or {"digests": []})["digests"]
    old = path.read_bytes() if path.exists() else b""
    said = []
    if old and hashlib.sha256(old).hexdigest() not in ours:
        names = (path.with_stem(f"{path.stem}-kept-{number}") for number in count(1))
        kept = next(each for each in names if not each.exists() or each.read_bytes() == old)
        stored.write_whole(kept, old, flush=True)
        said.append(f"{path.name} may have held your own changes, so it is kept as {kept.name}.")
    stored.write_whole(path, data)
    stored.write(log, FORMAT, {"digests": [*ours, hashlib.sha256(data).hexdigest()][-REMEMBERED:]})
    return said
