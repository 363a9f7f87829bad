"""One submission, from its files to its graded notebooks. Several run at once."""

import json
import os
import re
import shutil
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum
from functools import cached_property
from pathlib import Path
from typing import Any

import nbformat
from nbgrader import preprocessors as stock
from nbgrader import utils

from ..clutter import is_marked_copy
from ..errors import listed
from ..materials import MB
from ..notebook.lesson.given import GivenCells
from ..notebook.lesson.reader import Reader
from ..notebook.scoring.digests import digest
from ..notebook.scoring.findings import Finding
from ..notebook.scoring.master import Master
from ..notebook.scoring.repair import candidates
from ..notebook.scoring.repair.rebuild import Rebuilt, with_solutions
from ..notebook.scoring.results import Result
from ..notebook.scoring.score import score_notebook
from ..sandbox.limits import Limits
from ..sandbox.runner import Runner
from . import master_edits, outputs
from .amendments import Amendments
from .course import Course
from .engines import Engine
from .inputs import data_files
from .outline import outline
from .reported_marks import ReportedMarks
from .tallies import CellKey, Scored

TIMESTAMP = "timestamp.txt"
FOR_THE_EXCHANGE = (TIMESTAMP, "submission_secret.txt")
# The rebuilding, the running and the gradebook take the place of these.
_REPLACED = (
    *(stock.ClearOutput, stock.DeduplicateIds, stock.OverwriteKernelspec, stock.OverwriteCells),
    *(stock.CheckCellMetadata, stock.SaveAutoGrades, stock.AssignLatePenalties),
)


class Code(Enum):
    """What to do with a notebook that holds more than typed answers."""

    RUN = "run"
    LEAVE = "leave it unrun"
    PUT_OFF = "raise HoldsCode"


class HoldsCode(Exception):
    """The submission cannot be graded by reading alone."""


@dataclass
class Graded:
    """All that grading one submission found, before any of it is stored."""

    folder: Path  # as it should stand under autograded/
    when: datetime | None = None
    notebooks: dict[str, Scored] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    findings: dict[str, Finding] = field(default_factory=dict)
    answers: dict[CellKey, str] = field(default_factory=dict)  # a digest for each marked cell
    signs: list[str] = field(default_factory=list)
    unheeded: list[str] = field(default_factory=list)  # edits of the master's solutions
    met_a_limit: bool = False
    slowest: float = 0  # the seconds that its slowest cell took


def submitted_files(course: Course, assignment: str, student: str) -> dict[str, Path]:
    """The assignment's folder. If that has no notebook, also what lies astray beside it."""
    own = course.path("submitted", assignment, student)
    files = {path.relative_to(own).as_posix(): path for path in candidates.files_in(own)}
    if own.parent.name == student and not any(".ipynb" in name.lower() for name in files):
        others = set(course.assignments())
        stems = {
            p.stem for name in others - {assignment} for p in course.path("source", name).iterdir()
        }
        for path in candidates.files_in(own.parent):
            parts = path.relative_to(own.parent).parts
            foreign = (
                path.stem in stems and not (course.path("source", assignment) / path.name).exists()
            )
            if parts[0] not in others and not foreign:
                files[f"../{'/'.join(parts)}"] = path
    return {
        name: path
        for name, path in files.items()
        if not any(is_marked_copy(path, own / ours, numbered=True) for ours in FOR_THE_EXCHANGE)
    }


def files_besides(course: Course, assignment: str, student: str) -> dict[str, Path]:
    """What a student handed in that is neither a notebook nor the assignment's own."""
    ours = {
        name.rpartition("/")[2] for name in [*data_files(course, assignment), *FOR_THE_EXCHANGE]
    }
    files = submitted_files(course, assignment, student).items()
    return {n: p for n, p in files if ".ipynb" not in n.lower() and p.name not in ours}


@dataclass
class Grader:
    """Grades one assignment's submissions against its masters."""

    course: Course
    assignment: str
    masters: Sequence[Master]
    engines: Mapping[str, Engine]
    limits: Limits
    readable: tuple[list[str] | None, list[str]]
    reading: bool = True  # typed answers, in place of running them
    stop: threading.Event = field(default_factory=threading.Event)

    def __post_init__(self) -> None:
        autograde = self.course.autograde
        self._lock = threading.Lock()
        steps = [*autograde.sanitize_preprocessors, *autograde.autograde_preprocessors]
        steps = [step for step in self.course.configured(steps) if type(step) not in _REPLACED]
        for step in steps:
            if isinstance(step, ReportedMarks):
                step.flags_faults = False
        at = next((n for n, step in enumerate(steps) if isinstance(step, stock.Execute)), 0)
        self._before = steps[:at]
        self._after = [step for step in steps[at:] if not isinstance(step, stock.Execute)]
        self.data = data_files(self.course, self.assignment)
        self._full_marks = Amendments.of(self.course, self.assignment).full_marks()
        self._items = {master.name: outline([master]) for master in self.masters}
        self._given = {master.name: GivenCells(master, drawing=True) for master in self.masters}
        self._students_own = set(autograde.exclude_overwriting.get(self.assignment, []))

    @cached_property
    def can_read(self) -> bool:
        """Whether the assignment is one that typed answers alone could be handed in for."""
        return self.reading and all(given.need_no_kernel for given in self._given.values())

    def grade(self, student: str, files: Mapping[str, Path], scratch: Path, code: Code) -> Graded:
        """Rebuild and score each of a student's notebooks, into a folder under `scratch`."""
        graded = Graded(scratch / "files")
        own = self._students_files(files, graded)
        found = candidates.find(dict(files), self.masters, [*own, *self.data])
        supplied = {n: path for n, path in self.data.items() if n not in self._students_own}
        _copy(own | supplied, graded.folder)
        if TIMESTAMP in own:
            graded.when = _timestamp(own[TIMESTAMP], graded)
        besides = {n: p for n, p in own.items() if n not in (*self.data, *FOR_THE_EXCHANGE)}
        besides = {n: p for n, p in besides.items() if not candidates.holds_a_notebook(n, p)}
        for master in self.masters:
            if built := found.get(master.name):
                built.point_to(list(besides))
                self._note_answers(built, master, digest(besides), graded)
                self._notebook(built, master, student, graded, code)
            else:
                graded.flags.append(f"{master.file} was not handed in, and scores 0.")
        return graded

    def solutions(self, scratch: Path, code: Code) -> Graded:
        """The master's own solutions, run as a student's would be."""
        graded = Graded(scratch / "files")
        _copy(self.data, graded.folder)
        for master in self.masters:
            result = self._notebook(with_solutions(master), master, ".", graded, code)
            graded.unheeded += master_edits.against_the_key(master, result)
        return graded

    def _students_files(self, files: Mapping[str, Path], graded: Graded) -> dict[str, Path]:
        """What the student handed in besides notebooks, placed as if beside the notebook."""
        notebooks = [name for name in files if ".ipynb" in name.lower()]
        notebooks = [name for name in notebooks if candidates.CHECKPOINTS not in name] or [""]
        folder = min((name.rpartition("/")[0] for name in notebooks), key=len)
        own = {}
        for name, path in files.items():
            place = name.removeprefix(f"{folder}/")
            ignored = any(map(self.course.ignores, name.split("/")))
            if ignored or ".ipynb" in name.lower() or place.startswith("../"):
                continue
            if place != name and place in FOR_THE_EXCHANGE and place in files:
                continue  # a student's copy could forge the time
            if path.stat().st_size > self.limits.file_size:
                graded.flags.append(
                    f"{name} is over {self.limits.file_size // MB} MB, and was left out."
                )
            else:
                own[place] = path
        return own

    def _note_answers(self, built: Rebuilt, master: Master, files: str, graded: Graded) -> None:
        """What a person's points rest on. A task is about the whole notebook."""
        for item in self._items[master.name]:
            own = [built.answers.get(each.grade_id) for each in item.answers]
            if item.marked.is_task:
                own = [cell["source"] for p, cell in enumerate(built.cells) if built.is_own(p)]
            beside = files if item.marked.is_by_hand else ""
            graded.answers[item.key] = digest({}, own, beside)[:12]

    def _notebook(
        self, built: Rebuilt, master: Master, student: str, graded: Graded, code: Code
    ) -> Result:
        """Score one notebook, write it with its outputs, and add what was found to `graded`."""
        resources = self.course.resources(self.assignment, master.name, student)
        if self._before:
            built.cells = self._through(self._before, built, master, resources).cells
        result = self._score(built, master, graded, code)
        flags = [*result.flags, *outputs.fill_in(built, result)]
        free = {name for notebook, name in self._full_marks if notebook == master.name}
        outputs.give_full_marks(built, free)
        graded.met_a_limit |= result.met_a_limit
        book = self._through(self._after, built, master, resources)
        graded.notebooks[master.name] = scored = Scored.of(book)
        scored.scores.update(
            {c.grade_id: c.points for c in master.cells if c.grade_id in free and c.is_by_hand}
        )
        outputs.sum_up(book, master, scored)
        # Indenting would take json's slow encoder. Jupyter indents the file when it next saves it.
        text = json.dumps(book, ensure_ascii=False, sort_keys=True) + "\n"
        (graded.folder / master.file).write_text(text, encoding="utf-8", errors="replace")
        for position, marked in result.marked.items():
            name = built.original_at[position].grade_id
            graded.findings[name] = result.findings[marked.question.id]
        prefix = f"{master.file}: " if len(self.masters) > 1 else ""
        graded.notes += [prefix + note for note in result.notes]
        graded.flags += [prefix + flag for flag in flags]
        graded.signs += [prefix + sign for sign in built.signs]
        if unseen := [name for name in built.never_given if name not in free]:
            graded.flags.append(
                f"{prefix}The notebook was released without {listed(unseen)}, which scores 0. To "
                f"give everyone the points, run `ratestd amend {self.assignment} --full-marks ID`."
            )
        return result

    def _score(self, built: Rebuilt, master: Master, graded: Graded, code: Code) -> Result:
        """Read the notebook if that is enough, or if its code is to be left. Otherwise run it."""
        if code is Code.LEAVE or self.can_read:
            reader = Reader(built, self._given[master.name])
            if code is Code.LEAVE:
                reader.prepare()
            if code is Code.LEAVE or (reader.is_whole and reader.prepare()):
                return score_notebook(built, master, reader)
        if code is Code.PUT_OFF:
            raise HoldsCode
        return self._run(built, master, graded)

    def _run(self, built: Rebuilt, master: Master, graded: Graded) -> Result:
        engine = self.engines[master.name]
        home = graded.folder.with_name("home")
        confinement = self.limits.at(home, self.readable)
        runner = Runner(
            engine.start, confinement, graded.folder, self.limits, engine.python, self.stop,
            engine.libraries,
        )  # fmt: skip
        try:
            result = score_notebook(built, master, runner)
        finally:
            runner.close()
        graded.slowest = max(graded.slowest, runner.slowest)
        _copy(_made_in(home / "work"), graded.folder, move=True)
        return result

    def _through(self, steps: list[Any], built: Rebuilt, master: Master, resources: Any) -> Any:
        whole = {
            "cells": built.cells,
            "metadata": master.metadata,
            "nbformat": 4,
            "nbformat_minor": 5,
        }
        book = nbformat.from_dict(whole)
        with self._lock:  # preprocessors keep state on themselves
            for step in steps:
                book, resources = step(book, resources)
        return book


def _made_in(work: Path) -> dict[str, Path]:
    """The files that a run leaves. A stray notebook would stop nbgrader's feedback."""
    paths = [] if work.is_symlink() else candidates.files_in(work)
    made = {path.relative_to(work).as_posix(): path for path in paths}
    return {
        n: p
        for n, p in made.items()
        if n not in FOR_THE_EXCHANGE and p.suffix not in (".ipynb", ".pyc")
    }


def _copy(files: Mapping[str, Path], folder: Path, move: bool = False) -> None:
    folder.mkdir(exist_ok=True)
    for name, path in files.items():
        try:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            if move:
                path.replace(folder / name)
            else:
                shutil.copyfile(path, folder / name)
                if os.access(path, os.X_OK):
                    (folder / name).chmod(0o755)
        except OSError:
            if not move:  # what the student's code made is kept only as a courtesy
                raise


def _timestamp(path: Path, graded: Graded) -> datetime | None:
    text = path.read_text(encoding="utf-8-sig", errors="replace").strip()
    remedy = "Collect the work again, or write its time in that file, as 2026-10-10 23:59:00 UTC."
    try:
        when: datetime | None = utils.parse_utc(text) if text else None
    except (ValueError, OverflowError):
        when = None
    if when is None:
        graded.flags.append(
            f"{TIMESTAMP} could not be read, so no late penalty was applied. {remedy}"
        )
        (graded.folder / TIMESTAMP).unlink()  # nbgrader's own commands would stop at it
    elif not re.search(r"\d:\d\d", text):
        graded.flags.append(f"{TIMESTAMP} may be cut short, and was read as {when}. {remedy}")
    return when
