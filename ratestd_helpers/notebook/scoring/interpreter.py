"""What judging asks of whatever runs a notebook's code: the sandbox, or a learner's own Python."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from ...formats.notebooks import Json
from ...marking import Kind
from ...marking.plain import Plain


@dataclass
class CellRun:
    """What running one cell gave."""

    outputs: list[Json]
    trouble: str = ""  # a limit that the cell met, to follow the words "The code in ..."
    was_run: bool = True


@dataclass(frozen=True)
class AnswersRead:
    """A question's answers, as they stood at its check."""

    version: object  # as the notebook names it
    values: Mapping[str, Plain]


class Interpreter(Protocol):
    """Whatever reads or runs the cells of a notebook that is being scored."""

    def run(self, code: str, trusted: list[str] | None = None) -> CellRun:
        """Run a cell. For a test, `trusted` lists the names that are the instructor's own."""

    def answers(self, question_id: str, kinds: Mapping[str, Kind]) -> AnswersRead | CellRun:
        """The named answers as plain values, or else the run that failed to get them."""
