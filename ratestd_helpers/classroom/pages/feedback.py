"""One page for each student: every answer, its points, and what to do about each lost one."""

import builtins
import re
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from ... import keys
from ...formats import notebooks
from ...grading.amendments import Amendments
from ...grading.outline import Item, outline
from ...grading.outputs import FULL_MARKS
from ...grading.submission import FOR_THE_EXCHANGE, files_besides
from ...grading.tallies import CellGrade, Tally
from ...marking import Number, Question, Written
from ...marking.wording import GENERAL, INVITE
from ...notebook.lesson.labels import Labels
from ...notebook.scoring.findings import version_of
from ...notebook.scoring.master import Master
from ...notebook.scoring.paper import Contents
from ...notebook.scoring.printed import printed_in
from .. import pictures
from ..exams.exhibits import Printout
from ..history import History
from ..scripts import Scripts
from ..standing import Outcome, Row
from . import asked, tables
from .layout import filled, write_page

MOST_SHOWN = 4000  # characters of one output
WITHHELD = "[Left out, because it shows part of a hidden test.]"
_COLOURS = re.compile(r"\x1b\[[\d;]*[A-Za-z]")
_OUR_ERRORS = ("CellStopped", "NotRun", "NoPoints", "NoMarks")  # the last is in older files


@dataclass
class Shown:
    """One question on one student's page."""

    item: Item
    grade: CellGrade
    asked: Item | Question  # the latter on a retake
    prompt: str
    answers: list[tuple[str, str]] = field(default_factory=list)  # code, prose, output or picture
    said: list[str] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    solution: list[tuple[str, str]] = field(default_factory=list)
    guide: str = ""
    rests_on: list[tuple[str, tables.Shown]] = field(default_factory=list)  # each with its id
    above: list[tuple[str, tables.Shown]] = field(default_factory=list)  # those that it links to

    @property
    def lost_points(self) -> bool:
        return self.state in ("wrong", "partly")

    @property
    def state(self) -> str:
        """How the question is styled: pending, unmarked, right, partly or wrong."""
        if self.grade.pending and not self.grade.by_hand:
            return "pending"
        if not self.item.marked.points:
            return "unmarked"
        if self.grade.score >= self.item.marked.points:
            return "right"
        return "partly" if self.grade.score else "wrong"


def page_of(outcome: Outcome, student: str) -> Path:
    """Where a student's page goes. It is named like a notebook, which nbgrader's exchange needs."""
    folder = outcome.course.path("feedback", outcome.assignment, student)
    return folder / f"{outcome.masters[0].name}.html"


def sat_on_paper(outcome: Outcome) -> set[str]:
    """The students whose work was typed in from a paper script."""
    course, unit = outcome.course, outcome.assignment
    return set(Scripts.of(course, unit).current(History.of(course, unit)))


class FeedbackPages:
    """Makes the feedback pages of one assignment."""

    def __init__(self, outcome: Outcome, solutions: bool) -> None:
        self._outcome = outcome
        self._solutions = solutions
        self._items = outline(outcome.masters)
        self._hidden = _hidden_lines(outcome.masters)
        self._tables = {each.name: tables.Tables(each, self._items) for each in outcome.masters}
        self._guides = {
            item.key: asked.marking_guide(item, outcome.masters) for item in self._items
        }
        self._on_paper = sat_on_paper(outcome)
        self._labels = _labels(self._items)

    def _graded(self, row: Row) -> Path:
        return self._outcome.course.path("autograded", self._outcome.assignment, row.student)

    def page(self, row: Row, for_a_group: bool = False) -> str:
        """One student's page as HTML. For a group it names no member."""
        outcome = self._outcome
        shown = []
        on_paper = row.student in self._on_paper
        if tally := row.tally:
            books = {
                master.name: notebooks.read(self._graded(row) / master.file)["cells"]
                for master in outcome.masters
            }
            cells = {(name, notebooks.grade_id(c)): c for name, own in books.items() for c in own}
            files = partial(files_besides, outcome.course, outcome.assignment, row.student)
            numbered = _as_numbered(self._items, books)
            work = _Work(
                row,
                tally,
                cells,
                self._hidden,
                self._labels if numbered == self._items else _labels(numbered),
                outcome.masters,
                outcome.amendments,
                files,
                on_paper,
                {name for own in books.values() for name in printed_in(own)},
            )
            # A paper has only the questions with points.
            items = [item for item in numbered if item.marked.points or not on_paper]
            shown = [work.shown(i, self._solutions) for i in items if i.key in tally.grades]
            for each in shown:
                each.guide = self._guides[each.item.key] if each.lost_points else ""
            found = (self._tables[name].of(own, work.safe) for name, own in books.items())
            _place(shown, {key: own for each in found for key, own in each.items()})
        return filled(
            "feedback.html",
            outcome=outcome,
            row=row,
            who=(row.group, "") if for_a_group else (row.person.name, row.student),
            shown=shown,
            on_paper=on_paper,
            notes=row.for_student,
            version=version_of(row.findings),
            why_extended="" if for_a_group else outcome.amendments.reason("extend", [row.student]),
        )

    def write(self) -> None:
        """Write each student's page under feedback/."""
        for row in self._outcome.rows:
            path = page_of(self._outcome, row.student)
            if row.status in ("missing", "ungraded"):
                if path.is_file():  # it is about work that is no longer the student's latest
                    path.chmod(0o644)
                    path.unlink()
                continue
            write_page(path, self.page(row))
            for name in FOR_THE_EXCHANGE:
                if (self._graded(row) / name).is_file():
                    shutil.copyfile(self._graded(row) / name, path.parent / name)


def _labels(items: Sequence[Item]) -> Labels:
    return Labels(
        (item.title, item.question, item.answers[0].released)
        for item in items
        if item.question and len(item.answers) == 1
    )


def _as_numbered(items: Sequence[Item], books: Mapping[str, Sequence[Any]]) -> list[Item]:
    """The questions under the student's own numbers, which may be those of an earlier release."""
    numbers = {name: Contents.of(cells).numbers for name, cells in books.items()}
    found = []
    for item in items:
        own = numbers[item.notebook].get(item.marked.question_id)
        title = re.sub(r"(?<=Question )\w+", own, item.title, count=1) if own else item.title
        found.append(item if title == item.title else replace(item, title=title))
    return found


def _hidden_lines(masters: Sequence[Master]) -> set[str]:
    """The lines of the masters that students were not given, and that feedback must not quote."""
    originals = [original for master in masters for original in master.cells]
    seen = "\n".join(original.released for original in originals)
    lines = {line.strip() for original in originals for line in original.source.splitlines()}
    return {line for line in lines if len(line) > 7 and line not in seen}


def _place(questions: Sequence[Shown], rests_on: dict[tuple[str, str], list[tables.Shown]]) -> None:
    """Put the tables beside the questions that lost points, and link to one that is further up.

    A calculation has its tables again, to be read with its feedback. A question that lost nothing
    is folded, and holds only the tables that have not come yet.
    """
    ids: dict[tables.Shown, str] = {}
    folded = set()
    for number, each in enumerate(questions):
        kinds = each.item.question.answers.values() if each.item.question else ()
        is_calculated = any(isinstance(kind, Number) for kind in kinds)
        for place, table in enumerate(rests_on[each.item.key]):
            is_chart = isinstance(table, tables.Chart)
            name = f"table-{number}-{place}"
            if not each.lost_points:
                if not is_chart and table not in ids and table not in folded:
                    folded.add(table)
                    each.rests_on.append((name, table))
            elif table in ids and (is_chart or not is_calculated):
                if not isinstance(table, Printout):  # which has no name to link by
                    each.above.append((ids[table], table))
            else:
                ids[table] = name
                each.rests_on.append((name, table))


def _for_paper(line: str) -> str:
    """A verdict's words, for someone who wrote their answer with a pen."""
    return re.sub(r"\bType\b", "Write", line.replace(INVITE, "").strip())


@dataclass
class _Work:
    """One student's graded work, from which each question of their page is made."""

    row: Row
    tally: Tally
    cells: dict[tuple[str, str], Any]
    hidden: set[str]
    labels: Labels
    masters: Sequence[Master]
    amendments: Amendments
    files: Callable[[], dict[str, Path]]  # those that were handed in beside the notebook
    on_paper: bool
    printed: set[str]  # the questions that it shows in a retake's own words

    def shown(self, item: Item, solutions: bool) -> Shown:
        """One question with the student's answer, the comments and what grading said."""
        retaken = asked.asked_instead(item, self.row, self.masters, self.printed)
        prompt = asked.prompt(item, retaken, self.on_paper)
        shown = Shown(item, self.tally.grades[item.key], retaken or item, prompt)
        from_a_form = None
        for original in item.answers:
            cell = self.cells.get((item.notebook, original.grade_id), {})
            if (text := cell.get("source", "").strip()) and text != original.released.strip():
                if item.question and (typed := self.labels.as_typed(text, item.question)):
                    shown.answers.append(("prose", typed))
                    from_a_form = item.question
                    continue
                reminders = set(re.findall("  # .*", original.released))
                for reminder in sorted(reminders, key=len, reverse=True):
                    text = text.replace(reminder, "")  # the stub's reminders crowd a phone
                if original.kind == "code":
                    shown.answers.append(("code", text))
                else:
                    files = self.files() if "![" in text or "<img" in text else {}
                    shown.answers += pictures.pieces(cell | {"source": text}, files)
                shown.answers += self._outputs(cell["outputs"]) if "outputs" in cell else []
        for name in dict.fromkeys(original.grade_id for original in [*item.answers, item.marked]):
            if comment := self.tally.comments.get((item.notebook, name)):
                shown.comments.append(comment)
        if finding := self.row.findings.get(item.marked.grade_id):
            # What a check says of a blank answer is advice for someone at the keyboard.
            if not finding.is_blank:
                shown.said = [] if finding.is_flawless else list(finding.said)
                if from_a_form:
                    shown.said = [self.labels.worded(line, from_a_form) for line in shown.said]
                if self.on_paper:
                    shown.said = list(map(_for_paper, shown.said))
            elif shown.answers and not self.on_paper:
                shown.said = ["When the notebook was run, this cell gave the answer no value."]
        elif item.marked.is_test and shown.state in ("wrong", "partly"):
            shown.said = self._failure(item)
        shown.said += self._decisions(item, " ".join(shown.said))
        if solutions:
            shown.solution = self._solution(item)
        return shown

    def _decisions(self, item: Item, said: str) -> list[str]:
        """What to say of the instructor's decisions on this question.

        An accepted answer is told only to those who gave it, since it is part of the key.
        """
        if item.key in self.amendments.full_marks():
            return [f"{FULL_MARKS} {self.amendments.reason('full marks', item.key[1:])}".strip()]
        if item.question and GENERAL["accepted"] in said:
            reason = self.amendments.reason("accept", list(item.question.answers))
            return [reason] if reason else []
        return []

    def safe(self, text: str) -> str:
        """An output as plain text of limited length, unless it quotes a hidden test.

        A traceback or IPython's history can carry a test into a later cell's output.
        """
        text = _COLOURS.sub("", text).strip()
        if any(line in text or repr(line)[1:-1] in text for line in self.hidden):
            return WITHHELD
        return text if len(text) <= MOST_SHOWN else f"{text[:MOST_SHOWN]}\n[The rest was cut.]"

    def _outputs(self, outputs: list[Any]) -> Iterator[tuple[str, str]]:
        """A cell's outputs, as pictures and plain text."""
        for output in outputs[:20]:
            forms = output.get("data", {}).items()
            data = {kind: "".join(value) for kind, value in forms if not kind.endswith("json")}
            if picture := pictures.in_bundle(data):
                yield "picture", picture
                continue
            text = "".join(output.get("text", "")) or data.get("text/plain", "")
            if re.fullmatch(r"<[\w.]+ object.*>", text):
                text = next((value for kind, value in data.items() if kind != "text/plain"), text)
            if output["output_type"] == "error":
                lines = output["traceback"]  # a single line is the course's remedy for a slip
                is_remedy = len(lines) == 1 and "\n" not in lines[0]
                text = lines[0] if is_remedy else f"{output['ename']}: {output['evalue']}"
            if text := self.safe(text):
                yield "output", text

    def _failure(self, item: Item) -> list[str]:
        """What to say of a plain nbgrader test that failed.

        Never a traceback, and a message only if the student could read the whole test.
        """
        original = item.marked
        outputs = self.cells.get(item.key, {}).get("outputs", [])
        error = next((output for output in outputs if output["output_type"] == "error"), None)
        if error and error["ename"] in _OUR_ERRORS:
            return [self.safe(error["evalue"])]
        name = error["ename"] if error and hasattr(builtins, error["ename"]) else ""
        visible = [f"`{line}`" for line in original.released.splitlines() if line.strip()][:15]
        said = ["\n".join(["The test, as you had it:", *visible])] if visible else []
        if original.released != original.source:
            kind = f" It stopped with `{name}`." if name else ""
            return [*said, f"The test has a hidden part too, and did not pass in full.{kind}"]
        message = self.safe(f"{error['ename']}: {error['evalue']}".rstrip(": ")) if error else ""
        return [*said, f"It stopped with `{message}`." if error else "It did not pass in full."]

    def _solution(self, item: Item) -> list[tuple[str, str]]:
        """The worked solution on the student's own numbers, or else the master's answer."""
        version = version_of(self.row.findings) or keys.PUBLISHED
        name = item.marked.question_id or item.marked.grade_id
        guide = asked.guide_of(item, self.masters)
        if found := guide.paper(version).find(name):
            text = found.model if isinstance(found, Written) else found.solution
            if text:
                return [("said", text)]
        return [
            ("code" if original.kind == "code" else "prose", original.model_answer)
            for original in item.answers
        ]
