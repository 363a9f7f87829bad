"""Grading a class: which submissions need it, several at a time, each stored as it finishes."""

import math
import shutil
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ..errors import RatestdError, listed
from ..grading.course import Course
from ..grading.gradebook import AssignmentGradebook, open_gradebook
from ..grading.readers import Readers
from ..grading.records import Record, Records
from ..grading.setting_up import Options, grader_for
from ..grading.submission import Code, Graded, Grader, HoldsCode, submitted_files
from ..judging.digests import digest, package_digest
from ..judging.repair.candidates import UnreadableSubmission, files_in
from ..sandbox.runner import StartFailed
from ..sandbox.sessions import ForkServer
from .standing import Outcome, class_of, standing

WANTED = "this assignment's saved .ipynb file"
UNRUN = "unrun"  # in place of the limits, in the record of work whose code was left unrun
PATIENCE = 10  # a cell may take this many times as long as the master's slowest did

Progress = Callable[[int, int], None]
# Is given the students whose code would run with the instructor's own access, and says if it may.
Consent = Callable[[list[str]], bool]


def grade(
    course: Course,
    typed: str,
    options: Options,
    fork_server: ForkServer | None,
    progress: Progress,
    consent: Consent = lambda _: True,
    readers: Readers | None = None,
) -> Outcome:
    assignment = course.assignment(typed)
    remarks: list[str] = []
    grader = grader_for(course, assignment, options, fork_server, remarks)
    readers = readers or Readers(course.root, assignment, options.jobs)
    try:
        with course.alone(), open_gradebook(course, assignment, grader.masters) as book:
            run = _Run(grader, book, options, remarks, progress, consent, readers)
            return run.everyone()
    except StartFailed:
        raise RatestdError(
            "The assignment's kernel did not start. Check that its master runs in JupyterLab. "
            "If it does, give its folder to --allow-read, or try --real-kernels."
        ) from None
    finally:
        readers.close()


def _remove(folder: Path) -> None:
    """Graded files are read-only, which stops a plain removal on Windows."""
    for path in files_in(folder):
        with suppress(OSError):
            path.chmod(0o600)
    shutil.rmtree(folder, ignore_errors=True)


@dataclass
class _Run:
    grader: Grader
    book: AssignmentGradebook
    options: Options
    remarks: list[str]
    progress: Progress
    consent: Consent
    readers: Readers

    def __post_init__(self) -> None:
        self.course, self.assignment = self.grader.course, self.grader.assignment
        self.records = Records(self.course.private, self.assignment)
        self.access = (self.options.sandbox, list(self.options.allow_read))
        self.limits = repr((self.grader.limits, *self.access))
        self.done: dict[str, Record] = {}
        self.code = Code.RUN
        self.finished = 0
        self.files: dict[str, dict[str, Path]] = {}

    def everyone(self) -> Outcome:
        waiting = dict(self._waiting(class_of(self.book), set(self.book.students())))
        if waiting:
            with tempfile.TemporaryDirectory(prefix="ratestd-", ignore_cleanup_errors=True) as top:
                self._grade_all(waiting, Path(top))
        outcome = standing(self.book, self.grader.masters, self.done)
        outcome.fresh = [r.student for r in outcome.rows if r.student in waiting and r.tally]
        outcome.remarks += self.remarks
        return outcome

    def _terms(self) -> str:
        source = self.course.path("source", self.assignment)
        files = {master.file: source / master.file for master in self.grader.masters}
        files |= self.grader.data | {f"/{n}": p for n, p in enumerate(self.course.config_files)}
        uses_us = "ratestd_helpers" in "".join(master.code for master in self.grader.masters)
        return digest(files, self.book.due, *self.access, *[package_digest()] * uses_us)

    def _waiting(self, students: list[str], enrolled: set[str]) -> Iterator[tuple[str, Record]]:
        """Settle those who need no grading, and yield a new record for each of the others."""
        terms, stored = self._terms(), self.book.extensions()
        for student in students:
            try:
                files = submitted_files(self.course, self.assignment, student)
                new = Record(student, "failed", work=digest(files))
            except OSError as problem:
                self.done[student] = Record(
                    student, "failed", [f"A file cannot be read: {problem}."]
                )
                continue
            new.terms = digest({}, terms, stored.get(student))
            old = self.records.read(student)
            if not files:
                self.done[student] = Record(student, "missing", ["Nothing was handed in."])
            elif student not in enrolled and not self.course.autograde.create_student:
                said = (
                    "This student is not in the gradebook. Add them with `nbgrader db student add`."
                )
                self.done[student] = Record(student, "failed", [said])
            elif old and not self.options.force and student in stored and self._stands(old, new):
                self.done[student] = old.compact()
            else:
                self.files[student] = files
                yield student, new

    def _stands(self, old: Record, new: Record) -> bool:
        there = self.course.path("autograded", self.assignment, old.student).is_dir()
        limits = ["", self.limits, *[UNRUN] * self.options.typed_only]
        same = (old.work, old.terms) == (new.work, new.terms) and old.limits in limits
        return there and same and old.status != "failed"

    def _grade_all(self, waiting: dict[str, Record], top: Path) -> None:
        """Typed answers come first, so that the instructor knows whose code is left."""
        self.code = Code.PUT_OFF
        for student in waiting:
            self._hook("pre_convert_hook", student)
        with_code = self._read_all(waiting, top) if self.grader.can_read else [*waiting]
        is_exposed = self.grader.readable[0] is None and self.options.sandbox
        if not with_code:
            with suppress(HoldsCode):
                self._check_solutions(top / "master")
            return
        may_run = not self.options.typed_only and (not is_exposed or self.consent(with_code))
        self.code = Code.RUN if may_run else Code.LEAVE
        if may_run:
            self._time_the_solutions(top / "master")
        self._side_by_side(waiting, with_code, top)

    def _read_all(self, waiting: dict[str, Record], top: Path) -> list[str]:
        """Grade the submissions that hold only typed answers, and return the others."""
        with_code, sent = [], dict[Future[Graded], tuple[str, Path]]()

        def finish(student: str, scratch: Path, get: Callable[[], Graded]) -> None:
            try:
                self._finish(waiting, student, get)
            except HoldsCode:
                with_code.append(student)
            _remove(scratch)

        def collect(futures: list[Future[Graded]]) -> None:
            for future in futures:
                student, scratch = sent.pop(future)
                if isinstance(future.exception(), BrokenExecutor):
                    self.readers.give_up()
                    _remove(scratch)
                    finish(student, scratch, partial(self._work, student, scratch))
                else:
                    finish(student, scratch, future.result)

        self.readers.start(len(waiting))
        for number, student in enumerate(waiting):
            collect([future for future in sent if future.done()])
            scratch = top / f"r{number}"
            if len(sent) < self.readers.room:
                with suppress(BrokenExecutor):
                    future = self.readers.submit(student, self.files[student], scratch)
                    sent[future] = student, scratch
                    continue
            finish(student, scratch, partial(self._work, student, scratch))
        collect(list(sent))
        self.readers.close()
        return sorted(with_code)

    def _work(self, student: str, scratch: Path) -> Graded:
        scratch.mkdir()
        return self.grader.grade(student, self.files[student], scratch, self.code)

    def _finish(self, waiting: dict[str, Record], student: str, get: Callable[[], Graded]) -> None:
        self._store(record := waiting[student], get)
        self.done[student] = waiting[student] = record.compact()
        self.finished += 1
        self.progress(self.finished, len(waiting))

    def _time_the_solutions(self, scratch: Path) -> None:
        """On a slow machine every cell is slow, which must cost no student a point."""
        usual = self.grader.limits
        self.grader.limits = replace(usual, timeout=max(PATIENCE * usual.timeout, 300))
        solved = self._check_solutions(scratch)
        needed = math.floor(PATIENCE * solved.slowest)
        self.grader.limits = replace(usual, timeout=max(usual.timeout, needed))
        if needed > usual.timeout:
            self.remarks.append(
                f"A cell of the master took {solved.slowest:.1f} s here, so students' cells were "
                f"allowed {needed} s."
            )

    def _side_by_side(self, waiting: dict[str, Record], students: list[str], top: Path) -> None:
        queue, running = iter(enumerate(students)), dict[Future[Graded], tuple[str, Path]]()
        with ThreadPoolExecutor(self.options.at_once) as pool:
            try:
                while True:
                    # Only a few are in hand at once, so that memory does not grow with the class.
                    while len(running) < 2 * self.options.at_once and (item := next(queue, None)):
                        scratch = top / str(item[0])
                        running[pool.submit(self._work, item[1], scratch)] = item[1], scratch
                    if not running:
                        return
                    for future in wait(running, 0.5, FIRST_COMPLETED).done:
                        student, scratch = running.pop(future)
                        self._finish(waiting, student, future.result)
                        _remove(scratch)
            finally:
                self.grader.stop.set()
                pool.shutdown(cancel_futures=True)

    def _check_solutions(self, scratch: Path) -> Graded:
        scratch.mkdir()
        graded = self.grader.solutions(scratch, self.code)
        short = [
            original.label
            for master in self.grader.masters
            for original in master.cells
            if original.is_test
            and graded.notebooks[master.name].scores[original.grade_id] != original.points
        ]
        if short:
            self.remarks.append(
                f"The master's own solutions lose points on {listed(short)}, so right answers may "
                "too. If the assignment reads files outside its folder, give --allow-read. If it "
                "needs the network or shared memory, give --no-sandbox."
            )
        return graded

    def _store(self, record: Record, get: Callable[[], Graded]) -> None:
        """The record comes last, so a run that is killed before it does this submission again."""
        student, old = record.student, self.records.read(record.student)
        try:
            graded = get()
        except (StartFailed, HoldsCode):
            raise
        except Exception as problem:
            if isinstance(problem, UnreadableSubmission):
                record.notes = [f"{problem} Ask the student for {WANTED}."]
                record.for_student = [f"{problem} Hand in {WANTED}."]
            else:
                record.notes = [f"It could not be graded: {problem!r}."]
            record.work = old.work if old else ""  # what any points by hand were given for
            self.records.write(record)
            return
        if old:
            old.terms = ""
            self.records.write(old)
        home = self.course.path("autograded", self.assignment, student)
        _remove(home)
        shutil.copytree(graded.folder, home, dirs_exist_ok=True, copy_function=shutil.copyfile)
        self.course.autograde.set_permissions(self.assignment, student)
        changed = old is not None and old.work != record.work
        record.flags = graded.flags + self.book.record(
            student, graded.when, graded.notebooks, changed
        )
        record.status = "repaired" if graded.notes or graded.flags else "graded"
        record.findings = graded.findings
        limits = UNRUN if self.code is Code.LEAVE else self.limits
        record.notes, record.limits = graded.notes, limits * graded.met_a_limit
        self.records.write(record)
        self._hook("post_convert_hook", student)

    def _hook(self, name: str, student: str) -> None:
        if hook := getattr(self.course.autograde, name):
            notebooks = [str(p) for p in self.files[student].values() if p.suffix == ".ipynb"]
            try:
                hook(assignment=self.assignment, student=student, notebooks=notebooks)
            except Exception as problem:
                self.remarks.append(f"Your {name} failed for {student}: {problem!r}.")
