"""A released unit on one version, as a plain sequence of blocks for paper or for a quiz.

exam = Exam(Publication.of(folder, ["05"]), "05-post-test")
for block in exam.on(Retake.of_student("ada", 1).version).blocks: ...
"""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ... import keys
from ...errors import RatestdError, listed
from ...formats import copies, notebooks
from ...formats.notebooks import Json, mapping
from ...marking import Paper, Question, Written
from ...materials import EXTENSION, TESTS, UNITS, VERSION
from ...notebook.lesson import description, forms
from ...notebook.lesson.outputs import Failures
from ...notebook.scoring.guide import ONE_AT_A_TIME, MarkingGuide
from ...notebook.scoring.paper import as_points, question_named
from ...notebook.scoring.source import read_master
from ..publishing.publication import Publication
from . import off_screen
from .blocks import (
    SECTION,
    Asked,
    Block,
    Box,
    Contents,
    Text,
    Writing,
    in_sections,
    with_their_tables,
)
from .exhibits import Exhibit, exhibit

_HEADING = re.compile(r"(?m)^#+ +((?:Question|Writing|In your own words)\b[^(\n]*).*\n?")
_OPTION = re.compile(r"(?m)^[-*] \*\*\([a-z]\)\*\* .*\n?")
_SOLUTION = re.compile(r"(?s)BEGIN SOLUTION[^\n]*\n(.*?)\n[^\n]*END SOLUTION")
_CREDIT = re.compile(r"(?m)^\*[^*\n]+\*$")
_FOR_A_SCREEN = ("Warm-up", "Finishing")  # sections, unless they hold a question with points


class Exam:
    """A released unit, from which its contents on any version are made without a kernel."""

    def __init__(self, publication: Publication, unit: str) -> None:
        self.unit = unit
        self._folder = publication.units[unit]
        book = min(copies.notebooks_in(self._folder), key=lambda path: (path.stem != unit, path))
        self._cells = notebooks.read(book)["cells"]
        # Only the master has the keys of an instructor's hidden questions.
        master = self._folder.parent.parent / "source" / unit / book.name
        self._guide = _guide(self._cells, book, master)
        self._models = _model_answers(master)
        self.has_versions = self._guide.has_versions
        self._given = description.given_cells(self._cells)
        self._shown: dict[str, dict[str, list[Exhibit]]] = {}

    def on(self, version: str = keys.PUBLISHED) -> Contents:
        """The contents on this version. A unit with no versions is the same on all."""
        version = keys.version_named(version) if self.has_versions else keys.PUBLISHED
        self._guide.additions(version)  # raises if an instructor's guide fails on it
        paper = self._guide.paper(version)
        left_out: list[str] = []
        blocks = _without_screen_sections(list(self._blocks(paper, version, left_out)))
        title = self.unit
        if blocks and isinstance(first := blocks[0], Text) and first.markdown.startswith("# "):
            title, _, rest = first.markdown.removeprefix("# ").partition("\n")
            blocks[:1] = [replace(first, markdown=rest.strip())] if rest.strip() else []
        said = f"Only Python can answer {listed(left_out)}, which is left out with its points."
        remarks = [said] if left_out else []
        held = list(self._held(version))
        return Contents(self.unit, title, version, paper, with_their_tables(blocks), remarks, held)

    def _held(self, version: str) -> Iterator[Block]:
        shown = self._exhibits(version)
        follows_points = False
        for cell in self._cells:
            if notebooks.is_graded(cell):
                follows_points = bool(notebooks.nbgrader_metadata(cell).get("points"))
            elif follows_points and "after-trying" in description.tags(cell):
                text = Text(off_screen.worded(cell["source"]), mapping(cell.get("attachments")))
                yield from shown.get(cell["source"].strip(), [text])

    def _blocks(self, paper: Paper, version: str, left_out: list[str]) -> Iterator[Block]:
        shown = self._exhibits(version)
        waiting: list[Block] = []  # since the last question
        answer = None
        for cell in self._cells:
            tags = description.tags(cell)
            name = notebooks.grade_id(cell)
            points = as_points(notebooks.nbgrader_metadata(cell).get("points")) or 0
            is_for_points = notebooks.is_graded(cell) and points
            if "without-view" in tags or ("aside" in tags and not self._has_points(cell)):
                continue
            if notebooks.is_answer(cell) and notebooks.is_graded(cell):
                label, asked = _take_wording(waiting)
                written = paper.find(name)
                guide = written if isinstance(written, Written) else self._models.get(name)
                yield from waiting
                if is_for_points and cell["cell_type"] == "code":
                    left_out.append(label or name)
                elif is_for_points:
                    label = label or "Writing"
                    yield Writing(name, label, asked.markdown, points, guide, asked.attachments)
                waiting = []
            elif notebooks.is_answer(cell):
                answer = cell
            elif cell["cell_type"] == "markdown":
                words = off_screen.worded(cell["source"])
                waiting += [Text(words, mapping(cell.get("attachments")))] if words else []
            elif notebooks.is_graded(cell):
                label, asked = _take_wording(waiting)
                yield from waiting
                question = paper.find(question_named(cell, "check"))
                if isinstance(question, Question) and not question.points:
                    pass
                elif block := _asked(paper, question, asked, answer):
                    yield block
                elif is_for_points:
                    left_out.append(label or name)
                waiting = []
                answer = None
            else:
                waiting += shown.get(cell["source"].strip(), [])
        yield from waiting

    def _has_points(self, cell: Json) -> bool:
        """Whether the first question at or after this cell has points, and is in the same aside."""
        for later in self._cells[self._cells.index(cell) :]:
            if "aside" not in description.tags(later):
                break
            if notebooks.is_graded(later):
                return bool(notebooks.nbgrader_metadata(later).get("points"))
        return False

    def numbers_of(self, version: str) -> str:
        """A text that is the same for versions whose tables and figures are the same."""
        sources = [c["source"] for c in self._given if notebooks.grade_id(c) != VERSION]
        uses = sum(len(re.findall(rf"\b{VERSION}\b", source)) for source in sources)
        if (unit := self._guide.unit) in TESTS and uses == 1:  # in the call of rs.tables
            return repr([each.to_numpy().tolist() for each in keys.tables(unit, version).values()])
        return version

    def _exhibits(self, version: str) -> dict[str, list[Exhibit]]:
        """What each cell shows, by its text."""
        same = self.numbers_of(version)
        if same not in self._shown:
            self._shown[same] = self._drawn(version)
        return self._shown[same]

    def _drawn(self, version: str) -> dict[str, list[Exhibit]]:
        roles = {
            cell["source"].strip(): description.role(cell)
            for cell in self._given
            if "aside" not in description.tags(cell) or self._has_points(cell)
            if notebooks.grade_id(cell) != VERSION and not notebooks.is_graded(cell)
        }
        ours = {cell["source"].strip() for cell in description.installed_cells(self.unit)}
        # An instructor's own Python may show the table or the chart that a question needs.
        own = {source for source, role in roles.items() if role == "python" and source not in ours}
        wanted = own | {source for source, role in roles.items() if role == "shown"}
        if own:
            import matplotlib

            matplotlib.use("svg")  # or pyplot would open a window
        outputs = self._built(wanted) if version == keys.PUBLISHED else None
        if outputs is None:
            failures: Failures = []
            given = [cell for cell in self._given if notebooks.grade_id(cell) != VERSION]
            with ONE_AT_A_TIME:
                outputs = description.shown_by(given, version, self._folder, wanted, failures)
            for source, error in failures:
                awaits_an_answer = source in own and isinstance(error, NameError)
                if source in wanted and not awaits_an_answer:
                    raise RatestdError(
                        f"In {self.unit}, this cell fails on version {version} with {error!r}. "
                        f"Correct it, and release the unit again.\n{source}"
                    )
        return {source: [exhibit(each) for each in outputs[source] or ()] for source in wanted}

    def _built(self, wanted: set[str]) -> Json | None:
        """The outputs that the build stored, if none of the unit's code has been edited."""
        if self.unit not in UNITS:
            return None
        built = json.loads((EXTENSION / "units" / f"{self.unit}.json").read_bytes())["cells"]
        if any(cell["source"].strip() not in built for cell in self._given):
            return None
        return {source: built[source].get("outputs") for source in wanted}


def _guide(cells: Sequence[Json], released: Path, master: Path) -> MarkingGuide:
    """The master's keys, for the questions that were released."""
    as_released = MarkingGuide(cells, released.parent)
    if not master.is_file():
        return as_released
    if fault := notebooks.fault(master):
        raise RatestdError(f"The master {master} {fault}. Put it back from a backup.")
    own = read_master(master)["cells"]
    return MarkingGuide(own, master.parent, contents=as_released.contents)


def _model_answers(master: Path) -> dict[str, Written]:
    """What an instructor wrote between the solution markers of each cell that is marked by hand."""
    cells = read_master(master)["cells"] if master.is_file() else []
    found = ((notebooks.grade_id(cell), _SOLUTION.search(cell["source"])) for cell in cells)
    return {name: Written(name, model[1].strip(), []) for name, model in found if model}


def _take_wording(waiting: list[Block]) -> tuple[str, Text]:
    """Take a question's heading and words from the blocks before it, and leave the rest."""
    texts = [(n, block) for n, block in enumerate(waiting) if isinstance(block, Text)]
    headed = [(n, block) for n, block in texts if _HEADING.search(block.markdown)]
    if not texts:
        return "", Text("")
    place, first = (headed or texts)[-1]
    heading = [None, *_HEADING.finditer(first.markdown)][-1]
    before = first.markdown[: heading.start()].strip() if heading else ""
    words = [first.markdown[heading.end() if heading else 0 :]]
    words += [block.markdown for n, block in texts if n > place]
    attached = {k: v for n, block in texts if n >= place for k, v in block.attachments.items()}
    others = [block for block in waiting[place:] if not isinstance(block, Text)]
    waiting[place:] = [*([replace(first, markdown=before)] if before else []), *others]
    return heading[1].strip() if heading else "", Text("\n\n".join(words).strip(), attached)


def _asked(paper: Paper, question: object, text: Text, answer: Json | None) -> Asked | None:
    """The question as a block, or None if it is not answered in boxes."""
    if not isinstance(question, Question):
        return None
    described, _ = forms.boxes(question, answer["source"] if answer else "")
    boxes = [Box(**box) for box in described]
    if any(box.field == "code" for box in boxes):
        return None
    wording = question.wording or text.markdown
    # An instructor may have reworded the options in the notebook, where students read them.
    options = [line.split("** ", 1)[1].strip() for line in _OPTION.findall(wording)]
    lettered = [box for box in boxes if box.field in ("choice", "choices")]
    if options and len(options) == sum(len(box.options) for box in lettered):
        each = iter(options)
        boxes = [
            replace(box, options=[next(each) for _ in box.options]) if box in lettered else box
            for box in boxes
        ]
    if lettered:
        wording = _OPTION.sub("", wording).strip()
    return Asked(question, paper.label(question), wording, boxes, attachments=text.attachments)


def _without_screen_sections(blocks: Sequence[Block]) -> list[Block]:
    """The blocks without the warm-up and the last steps, but with the credit for the numbers."""
    kept, *sections = in_sections(blocks)
    for section in sections:
        texts = [block.markdown for block in section if isinstance(block, Text)]
        heading = SECTION.findall(texts[0])[0].strip()
        is_bare = len(section) == 1 and "\n" not in texts[0]
        has_points = any(isinstance(block, Asked | Writing) for block in section)
        if has_points or not (heading in _FOR_A_SCREEN or is_bare):
            kept += section
        else:
            kept += [Text(words, is_credit=True) for words in _CREDIT.findall(texts[-1])]
    return kept
