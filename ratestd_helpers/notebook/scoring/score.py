"""Scoring a notebook: going through its cells in order, and judging each question at its check."""

from collections import defaultdict
from dataclasses import replace

from ...authoring import PUBLISHED, version_named
from ...errors import RatestdError, listed
from ...formats.notebooks import error_output
from ...marking import Function, MarkedQuestion, Question
from ...materials import POINTS_KEY, TESTS, VERSION
from .findings import Finding, version_of
from .guide import does_more_than_check, only_scores
from .interpreter import AnswersRead, CellRun, Interpreter
from .master import Master, MasterCell
from .printed import mismatch, printed_in
from .private_names import reaches_for_the_keys
from .repair.rebuild import Rebuilt
from .results import Result


def score_notebook(built: Rebuilt, master: Master, interpreter: Interpreter) -> Result:
    """Score a notebook that has been rebuilt on its master. Every score comes from here.

    The interpreter reads or runs the cells, and hands back the answers as plain values. They are
    judged here, on the master's paper, where no student's code can reach.
    """
    printed = printed_in(built.cells)
    scoring = _Scoring(master, interpreter, list(built.notes), list(built.flags), printed)
    for position, cell in enumerate(built.cells):
        if cell["cell_type"] == "code" and position not in built.unrun and cell["source"].strip():
            scoring.take(position, cell["source"], built.original_at.get(position))
    versions = {finding.version for finding in scoring.findings.values()}
    is_our_test = master.guide.unit in TESTS  # only those print other questions in a retake
    if len(versions) > 1:
        named = listed(map(repr, sorted(versions)))
        scoring.flags.append(f"The version changes along the way: {named}.")
    elif is_our_test and any(versions) and (wrong := mismatch(built.cells, *versions)):
        scoring.flags.append(wrong)
    return scoring.result()


class _Scoring:
    """What has been found so far in one notebook."""

    def __init__(
        self,
        master: Master,
        interpreter: Interpreter,
        notes: list[str],
        flags: list[str],
        printed: set[str],
    ) -> None:
        self.master = master
        self.interpreter = interpreter
        self.notes = notes
        self.flags = flags
        self.printed = printed  # the questions that it shows in a retake's own words
        self.findings: dict[str, Finding] = {}
        self.runs: dict[int, CellRun] = {}
        self.marked: dict[int, MarkedQuestion] = {}
        self.troubles: dict[tuple[str, bool], list[str]] = defaultdict(list)  # with their cells

    def take(self, position: int, source: str, original: MasterCell | None) -> None:
        """Run or judge the next cell."""
        label = original.label if original and original.grade_id else f"cell {position + 1}"
        if only_scores(source):
            run = CellRun([])  # running it would be to score the notebook inside its own scoring
        elif not original or not original.is_test:
            run = self._run_students_cell(source, label)
        elif question := self.master.guide.question(original.question_id):
            run = self._check(position, original, question)
        else:
            run = self.interpreter.run(source, self.master.trusted)
        self.runs[position] = run
        if run.trouble:
            self.troubles[run.trouble, run.was_run].append(label)

    def result(self) -> Result:
        for (trouble, was_run), labels in self.troubles.items():
            said = self.notes if was_run else self.flags
            said.append(f"The code in {listed(labels, most=4)} {trouble}.")
        return Result(
            self.master.guide.as_printed(version_of(self.findings) or PUBLISHED, self.printed),
            self.findings,
            self.notes,
            self.flags,
            status="repaired" if self.notes or self.flags else "graded",
            runs=self.runs,
            marked=self.marked,
        )

    def _run_students_cell(self, source: str, label: str) -> CellRun:
        run = self.interpreter.run(source)
        if reaches_for_the_keys(source, self.master.lines):
            self.flags.append(f"The code in {label} reaches into the course's marking.")
        if label == VERSION and any("ename" in output for output in run.outputs):
            self.flags.append(f"The version could not be read from {source[:60]!r}.")
        return run

    def _check(self, position: int, cell: MasterCell, question: Question) -> CellRun:
        """Judge one question, on the version that the notebook has named by then."""
        read = self._read(cell, question)
        if isinstance(read, CellRun):
            return read
        try:
            version = version_named(read.version)
        except RatestdError:
            return self._unread(cell, CellRun([]))
        paper = self.master.guide.as_printed(version, self.printed)
        asked = paper.find(question.id)
        assert isinstance(asked, Question), "a paper has the same questions on every version"
        if asked.wording and self.printed and asked.id not in self.printed:
            self.flags.append(
                f"{paper.label(asked)} does not have this retake's wording, and was marked on that."
            )
        marked = self.marked[position] = paper.mark_values(asked, read.values)
        self.findings[question.id] = Finding.of(paper, marked, read.values)
        self.flags += [f"{name} could not be judged: {why}." for name, why in marked.faults.items()]
        return CellRun([])

    def _read(self, cell: MasterCell, question: Question) -> AnswersRead | CellRun:
        """The answers that the question needs, or else the run that shows why there are none."""
        paper = self.master.guide.paper()
        kinds = {name: paper.kinds[name] for name in paper.needed(question.answers)}
        calls_a_function = any(isinstance(kind, Function) for kind in kinds.values())
        if does_more_than_check(cell.source) and "rs.award" in cell.source:
            run = self.interpreter.run(cell.source, [])
            if not any(POINTS_KEY in output.get("metadata", {}) for output in run.outputs):
                unfinished = error_output("NoPoints", "This check did not finish.")
                return replace(run, outputs=[*run.outputs, unfinished])
        elif "add_question" in cell.source and calls_a_function:
            self.interpreter.run(cell.source, [])  # it holds the tables to try the function on
        read = self.interpreter.answers(question.id, kinds)
        return self._unread(cell, read) if isinstance(read, CellRun) else read

    def _unread(self, cell: MasterCell, run: CellRun) -> CellRun:
        """Answers that did not come back. Unless a limit explains that, it may be our fault."""
        if not run.trouble:
            self.flags.append(f"The answers to {cell.label} could not be read, and score 0.")
        unread = error_output("NoPoints", "The answers could not be read.")
        return replace(run, outputs=run.outputs or [unread])
