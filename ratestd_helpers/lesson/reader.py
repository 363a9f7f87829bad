"""Going through a notebook of typed answers as a kernel would, while running nothing of it."""

from collections import deque
from collections.abc import Mapping

from ..authoring import PUBLISHED, version_named
from ..errors import RatestdError
from ..formats.notebooks import error_output
from ..judging.interpreter import AnswersRead, CellRun
from ..judging.repair.rebuild import Rebuilt
from ..judging.typed_cells import CellRead, read_cell
from ..marking import Kind
from ..marking.plain import UNSET
from ..materials import VERSION
from ..notebook import cards, remedies
from .given import GivenCells, GivenOutputs, output_of, stream

LEFT_UNRUN = "was left unrun, so only typed answers earned points"


class Reader:
    """An interpreter that reads a student's cells. `is_whole` is false if any holds code."""

    def __init__(self, built: Rebuilt, given: GivenCells) -> None:
        self._given, self._names = given, dict[str, object]()
        self._reads = deque[tuple[str, CellRead]]()
        self._named, self.is_whole = self._look_through(built)
        try:
            self._version = version_named(self._named)
        except RatestdError:
            self._named, self._version, self.is_whole = PUBLISHED, PUBLISHED, False
        self._shown: GivenOutputs | None = None
        self._astray: set[str] = set()  # the names of a cell in which a comma split a number

    def _look_through(self, built: Rebuilt) -> tuple[object, bool]:
        """The version that the notebook names, and whether all of it can be read."""
        given = self._given
        version: object = None if given.master.guide.has_versions else PUBLISHED
        names: dict[str, object] = {}
        is_whole, passed = given.need_no_kernel, []
        for position, cell in enumerate(built.cells):
            source, original = cell["source"], built.original_at.get(position)
            if cell["cell_type"] != "code" or position in built.unrun or not source.strip():
                continue
            if source.strip() in given.sources:
                passed.append(source.strip())
            elif not original or not original.is_test:
                read = read_cell(source, names)
                self._reads.append((source, read))
                names |= read.names
                touched = read.names.keys() & given.names_used
                if original and original.grade_id == VERSION and not passed:
                    version, touched = read.names.get(VERSION), touched - {VERSION}
                # Before the set-up cell, `rs` is not defined.
                is_whole &= read.is_whole and not touched and (bool(passed) or "rs." not in source)
        return version, is_whole and passed == given.sources

    def prepare(self) -> bool:
        """Run the master's own cells on this notebook's version. Return whether they all ran."""
        self._shown = self._given.on(self._named)
        return self._shown is not None

    def run(self, code: str, trusted: list[str] | None = None) -> CellRun:
        given, source, shown = self._given, code.strip(), self._shown or GivenOutputs({})
        if source in given.scoring and self._shown:
            sound = {n: v for n, v in self._names.items() if n not in self._astray}
            return CellRun(given.score(source, shown, sound, self._version))
        if source in shown.outputs:
            return CellRun([dict(output) for output in shown.outputs[source]])
        if source in given.sources and given.need_no_kernel:
            return CellRun([])
        is_next = self.is_whole and self._reads and self._reads[0][0] == code
        read = self._reads.popleft()[1] if is_next else read_cell(code, self._names)
        self._names = {n: v for n, v in self._names.items() if n not in read.unknown} | read.names
        if trusted is not None or not read.is_whole:
            unrun = error_output("NotRun", "This cell holds code, which was left unrun.")
            return CellRun([unrun], LEFT_UNRUN, was_run=False)
        outputs = stream(read.printed) + ([] if read.result is None else [output_of(read.result)])
        self._astray -= read.names.keys()
        if "," in code and (astray := remedies.comma_in_calculation(code)):
            self._astray |= read.names.keys()
            outputs.append(output_of(cards.notice(remedies.A_COMMA, astray), "display_data"))
        return CellRun(outputs)

    def answers(self, question_id: str, kinds: Mapping[str, Kind]) -> AnswersRead | CellRun:
        names = (self._shown.names if self._shown else {}) | self._names
        values = {n: kind.reduce(names[n]) if n in names else UNSET for n, kind in kinds.items()}
        return AnswersRead(self._version, values)
