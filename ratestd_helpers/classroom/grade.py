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
from ..formats import notebooks
from ..grading import master_edits, releases
from ..grading.course import Course
from ..grading.gradebook import AssignmentGradebook, open_gradebook
from ..grading.inputs import inputs
from ..grading.reading_pool import ReadingPool
from ..grading.records import Record, Records, work_digest
from ..grading.setting_up import Options, grader_for
from ..grading.submission import Code, Graded, Grader, HoldsCode, submitted_files
from ..grading.tallies import fingerprint
from ..notebook.scoring.digests import digest
from ..notebook.scoring.repair.candidates import UnreadableSubmission, files_in
from ..sandbox.runner import StartFailed
from ..sandbox.sessions import ForkServer
from . import enrolment, scripts
from .standing import Outcome, damaged_notebook, standing

WANTED = "this assignment's saved .ipynb file"
UNRUN = "unrun"  # in place of the limits, in the record of work whose code was left unrun
SLOWDOWN_ALLOWED = 10  # a cell may take this many times as long as the master's slowest did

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
) -> Outcome:
    """Grade each submission that is new or changed, and give the class's standing."""
    assignment = course.assignment(typed)
    remarks: list[str] = []
    grader = grader_for(course, assignment, options, fork_server, remarks)
    master_edits.refuse_unheeded(assignment, grader.masters)
    pool = ReadingPool(course.root, assignment, options.jobs)
    try:
        with course.alone(), open_gradebook(course, assignment, grader.masters) as book:
            releases.note(course, assignment)
            remarks += book.remarks
            run = _Run(grader, book, options, remarks, progress, consent, pool)
            return run.everyone()
    except StartFailed:
        raise RatestdError(
            "The assignment's kernel did not start. Check that its master runs in JupyterLab. "
            "If it does, give its folder to --allow-read, or try --real-kernels."
        ) from None
    finally:
        pool.close()


def _remove(folder: Path) -> None:
    """Delete a folder. Graded files are read-only, which stops a plain removal on Windows."""
    for path in files_in(folder):
        with suppress(OSError):
            path.chmod(0o600)
    shutil.rmtree(folder, ignore_errors=True)


@dataclass
class _Run:
    """One run of `ratestd grade` over a class."""

    grader: Grader
    book: AssignmentGradebook
    options: Options
    remarks: list[str]
    progress: Progress
    consent: Consent
    reading_pool: ReadingPool

    def __post_init__(self) -> None:
        self.course = self.grader.course
        self.assignment = self.grader.assignment
        self.records = Records(self.course.private, self.assignment)
        self.access = (self.options.sandbox, list(self.options.allow_read))
        self.limits = repr((self.grader.limits, *self.access))
        self.done: dict[str, Record] = {}  # those who were settled without being graded
        self.code = Code.RUN
        self.fresh: list[str] = []
        self.files: dict[str, dict[str, Path]] = {}

    def everyone(self) -> Outcome:
        """Grade whoever needs it, and give the class's standing."""
        students = enrolment.class_of(self.book)
        chosen = [enrolment.named(typed, students) for typed in self.options.students]
        waiting = dict(self._waiting(chosen or students, set(self.book.students())))
        if waiting:
            with tempfile.TemporaryDirectory(prefix="ratestd-", ignore_cleanup_errors=True) as top:
                self._grade_all(waiting, Path(top))
            is_unrun = self.options.typed_only or self.code is Code.LEAVE
            replace(self.options, typed_only=is_unrun).save(self.course, self.assignment)
        self.remarks += scripts.give_marks(self.book)
        outcome = standing(self.book, self.grader.masters, self.done)
        outcome.fresh = [r.student for r in outcome.rows if r.student in waiting and r.tally]
        outcome.remarks += self.remarks
        return outcome

    def _waiting(self, students: list[str], enrolled: set[str]) -> Iterator[tuple[str, Record]]:
        """Settle those who need no grading, and yield a new record for each of the others."""
        made_from = inputs(self.course, self.assignment, self.grader.masters)
        terms = digest({}, made_from, *self.access)
        again = self.options.force or self.options.students
        points = {student: tally.fingerprint for student, tally in self.book.tallies().items()}
        for student in students:
            try:
                files = submitted_files(self.course, self.assignment, student)
                work = work_digest(files)
            except OSError as problem:
                self.done[student] = Record(
                    student, "failed", [f"A file cannot be read: {problem}."]
                )
                continue
            new = Record(student, "failed", work=work, terms=terms, inputs=made_from)
            old = self.records.read(student)
            if not files:
                self.done[student] = Record(student, "missing", ["Nothing was handed in."])
            elif student not in enrolled and not self.course.autograde.create_student:
                said = (
                    "This student is not in the gradebook. Add them with `nbgrader db student add`."
                )
                self.done[student] = Record(student, "failed", [said])
            elif old and not again and old.points == points.get(student) and self._stands(old, new):
                continue
            else:
                self.files[student] = files
                yield student, new

    def _stands(self, old: Record, new: Record) -> bool:
        """Whether the earlier grading still holds, so that the submission can be passed over."""
        home = self.course.path("autograded", self.assignment, old.student)
        there = home.is_dir() and not damaged_notebook(home, self.grader.masters)
        limits = ["", self.limits, UNRUN] if self.options.typed_only else ["", self.limits]
        same = (old.work, old.terms) == (new.work, new.terms) and old.limits in limits
        return there and same and old.status != "failed"

    def _grade_all(self, waiting: dict[str, Record], top: Path) -> None:
        """Grade the waiting submissions.

        Typed answers come first, so that the instructor knows whose code is left.
        """
        self.code = Code.PUT_OFF
        is_timed = False
        try:
            if self.grader.can_read:
                self._check_solutions(top / "typed", Code.PUT_OFF)
        except HoldsCode:
            is_timed = any(map(master_edits.has_edited_solutions, self.grader.masters))
            if is_timed:
                self._time_the_solutions(top / "master")
        for student in waiting:
            self._hook("pre_convert_hook", student)
        with_code = self._read_all(waiting, top) if self.grader.can_read else list(waiting)
        if not with_code:
            return
        is_exposed = self.grader.readable[0] is None and self.options.sandbox
        may_run = not self.options.typed_only and (not is_exposed or self.consent(with_code))
        self.code = Code.RUN if may_run else Code.LEAVE
        if may_run and not is_timed:
            self._time_the_solutions(top / "master")
        self._side_by_side(waiting, with_code, top)

    def _read_all(self, waiting: dict[str, Record], top: Path) -> list[str]:
        """Grade the submissions that hold only typed answers, and return the others."""
        with_code = []
        sent: dict[Future[Graded], tuple[str, Path]] = {}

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
                    self.reading_pool.give_up()
                    _remove(scratch)
                    finish(student, scratch, partial(self._work, student, scratch))
                else:
                    finish(student, scratch, future.result)

        self.reading_pool.start(len(waiting))
        for number, student in enumerate(waiting):
            collect([future for future in sent if future.done()])
            scratch = top / f"r{number}"
            if len(sent) < self.reading_pool.capacity:
                with suppress(BrokenExecutor):
                    future = self.reading_pool.submit(student, self.files[student], scratch)
                    sent[future] = student, scratch
                    continue
            finish(student, scratch, partial(self._work, student, scratch))
        collect(list(sent))
        self.reading_pool.close()
        return sorted(with_code)

    def _work(self, student: str, scratch: Path) -> Graded:
        scratch.mkdir()
        return self.grader.grade(student, self.files[student], scratch, self.code)

    def _finish(self, waiting: dict[str, Record], student: str, get: Callable[[], Graded]) -> None:
        """Store one student's result, and show the progress."""
        self._store(replace(waiting[student]), get)
        self.fresh.append(student)
        self.progress(len(self.fresh), len(waiting))

    def _time_the_solutions(self, scratch: Path) -> None:
        """Run the master, and lengthen the time limit if it needs that.

        On a slow machine every cell is slow, which must cost no student a point.
        """
        usual = self.grader.limits
        self.grader.limits = replace(usual, timeout=max(SLOWDOWN_ALLOWED * usual.timeout, 300))
        solved = self._check_solutions(scratch, Code.RUN)
        needed = math.floor(SLOWDOWN_ALLOWED * solved.slowest)
        self.grader.limits = replace(usual, timeout=max(usual.timeout, needed))
        if needed > usual.timeout:
            self.remarks.append(
                f"A cell of the master took {solved.slowest:.1f} s here, so students' cells were "
                f"allowed {needed} s."
            )

    def _side_by_side(self, waiting: dict[str, Record], students: list[str], top: Path) -> None:
        """Run these students' notebooks, several at a time, and store each result."""
        queue = iter(enumerate(students))
        running: dict[Future[Graded], tuple[str, Path]] = {}
        with ThreadPoolExecutor(self.options.at_once) as pool:
            try:
                while True:
                    # Only a few are in hand at once, so that memory does not grow with the class.
                    while len(running) < 2 * self.options.at_once and (item := next(queue, None)):
                        number, student = item
                        scratch = top / str(number)
                        running[pool.submit(self._work, student, scratch)] = student, scratch
                    if not running:
                        return
                    for future in wait(running, 0.5, FIRST_COMPLETED).done:
                        student, scratch = running.pop(future)
                        self._finish(waiting, student, future.result)
                        _remove(scratch)
            finally:
                self.grader.stop.set()
                pool.shutdown(cancel_futures=True)

    def _check_solutions(self, scratch: Path, code: Code) -> Graded:
        """Grade the master's own solutions, and remark on any that lose points."""
        scratch.mkdir()
        graded = self.grader.solutions(scratch, code)
        master_edits.refuse(self.assignment, graded.unheeded, self.grader.masters)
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
        """Write one submission's graded notebook, points and record.

        The record comes last, so a run that is killed before it does this submission again.
        """
        student = record.student
        old = self.records.read(record.student)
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
            # These are what any points by hand were given for.
            record.work, record.answers = (old.work, old.answers) if old else ("", {})
            self.records.write(record)
            return
        if old:
            old.terms = ""
            self.records.write(old)
        home = self.course.path("autograded", self.assignment, student)
        is_record_lost = not old and self.records.path(student).exists()
        reworded = self._reworded(home, graded.folder) if is_record_lost else set()
        _remove(home)
        shutil.copytree(graded.folder, home, dirs_exist_ok=True, copy_function=shutil.copyfile)
        self.course.autograde.set_permissions(self.assignment, student)
        answers = {"/".join(key): answer for key, answer in graded.answers.items()}
        before = old.answers if old else answers
        # A record from the first release tells only whether anything in the work has changed.
        is_new = not before and old is not None and old.work != record.work
        differing = {name for name in before | answers if before.get(name) != answers.get(name)}
        changed = [
            key
            for key in self.book.points
            if is_new or key in reworded or (before and "/".join(key) in differing)
        ]
        self.book.record(student, graded.when, graded.notebooks, changed)
        record.answers = before | answers
        record.flags = graded.flags
        record.signs = graded.signs
        record.points = fingerprint(
            {(n, c): s or 0 for n, own in graded.notebooks.items() for c, s in own.scores.items()}
        )
        record.status = "repaired" if graded.notes or graded.flags else "graded"
        record.findings = graded.findings
        limits = UNRUN if self.code is Code.LEAVE else self.limits
        record.notes = graded.notes
        record.limits = limits if graded.met_a_limit else ""
        self.records.write(record)
        self._hook("post_convert_hook", student)

    def _reworded(self, before: Path, after: Path) -> set[tuple[str, str]]:
        """The cells whose text differs between two graded copies of a submission."""

        def sources(path: Path) -> dict[str, str]:
            return {notebooks.grade_id(c): c["source"] for c in notebooks.read(path)["cells"]}

        found = set()
        for master in self.grader.masters:
            old = sources(before / master.file)
            new = sources(after / master.file)
            found |= {(master.name, name) for name in new if old.get(name) != new[name]}
        return found

    def _hook(self, name: str, student: str) -> None:
        """Call one of the hooks that nbgrader's config can set. A failure becomes a remark."""
        if hook := getattr(self.course.autograde, name):
            paths = [str(p) for p in self.files[student].values() if p.suffix == ".ipynb"]
            try:
                hook(assignment=self.assignment, student=student, notebooks=paths)
            except Exception as problem:
                self.remarks.append(f"Your {name} failed for {student}: {problem!r}.")
