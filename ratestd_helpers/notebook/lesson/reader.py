"""Going through a notebook of typed answers as a kernel would, while running nothing of it."""

from collections import deque
from collections.abc import Mapping

from ...authoring import PUBLISHED, version_named
from ...errors import RatestdError
from ...formats.notebooks import error_output
from ...marking import Kind
from ...marking.plain import UNSET
from ...materials import VERSION
from .. import cards, remedies
from ..scoring.guide import only_scores
from ..scoring.interpreter import AnswersRead, CellRun
from ..scoring.repair.rebuild import Rebuilt
from ..scoring.typed_cells import CellRead, read_cell
from .given import GivenCells, GivenOutputs, output_of, stream

LEFT_UNRUN = "was left unrun, so only typed answers earned points"


class Reader:
    """An interpreter that reads a student's cells. `is_whole` is false if any holds code."""

    def __init__(self, built: Rebuilt, given: GivenCells) -> None:
        self._given = given
        self._names: dict[str, object] = {}
        self._reads: deque[tuple[str, CellRead]] = deque()
        self._shown: GivenOutputs | None = None
        self.unknown: set[str] = set()  # the names that code which was left unrun may have set
        self._named, self.is_whole = self._look_through(built)
        try:
            self._version = version_named(self._named)
        except RatestdError:
            self._named = self._version = PUBLISHED
            self.is_whole = False

    def _look_through(self, built: Rebuilt) -> tuple[object, bool]:
        """The version that the notebook names, and whether all of it can be read."""
        given = self._given
        version: object = None if given.master.guide.has_versions else PUBLISHED
        names: dict[str, object] = {}
        is_whole = given.need_no_kernel
        passed: list[str] = []  # the given cells so far
        for position, cell in enumerate(built.cells):
            source = cell["source"]
            original = built.original_at.get(position)
            if cell["cell_type"] != "code" or position in built.unrun or not source.strip():
                continue
            if source.strip() in given.sources:
                passed.append(source.strip())
            elif not (original and original.is_test) and not only_scores(source):
                read = read_cell(source, names)
                self._reads.append((source, read))
                names |= read.names
                touched = read.names.keys() & given.names_used
                if original and original.grade_id == VERSION and not passed:
                    version = read.names.get(VERSION)
                    touched -= {VERSION}
                comes_before_rs = not passed and "rs." in source
                if not read.is_whole or touched or comes_before_rs:
                    is_whole = False
        return version, is_whole and passed == given.sources

    def prepare(self) -> bool:
        """Run the master's own cells on this notebook's version. Return whether they all ran."""
        self._shown = self._given.on(self._named)
        return self._shown is not None

    def run(self, code: str, trusted: list[str] | None = None) -> CellRun:
        """Give what running the cell would show, and take the names that it sets."""
        given = self._given
        source = code.strip()
        shown = self._shown or GivenOutputs({})
        if source in shown.outputs:
            return CellRun([dict(output) for output in shown.outputs[source]])
        if source in given.sources and given.need_no_kernel:
            return CellRun([])
        is_next = self.is_whole and self._reads and self._reads[0][0] == code
        read = self._reads.popleft()[1] if is_next else read_cell(code, self._names)
        self._names = {n: v for n, v in self._names.items() if n not in read.unknown} | read.names
        if trusted is not None or not read.is_whole:
            self.unknown |= read.unknown | read.names.keys()  # the code may stop before those
            unrun = error_output("NotRun", "This cell holds code, which was left unrun.")
            return CellRun([unrun], LEFT_UNRUN, was_run=False)
        outputs = stream(read.printed) + ([] if read.result is None else [output_of(read.result)])
        if "," in code and (astray := remedies.comma_in_calculation(code)):
            outputs.append(output_of(cards.notice(remedies.A_COMMA, astray), "display_data"))
        return CellRun(outputs)

    def answers(self, question_id: str, kinds: Mapping[str, Kind]) -> AnswersRead | CellRun:
        """The named answers as plain values."""
        names = (self._shown.names if self._shown else {}) | self._names
        values = {n: kind.reduce(names[n]) if n in names else UNSET for n, kind in kinds.items()}
        return AnswersRead(self._version, values)
