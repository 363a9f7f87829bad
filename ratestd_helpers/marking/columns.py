"""Judging a column of numbers, one row at a time."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..errors import listed
from .kinds import Kind
from .numbers import Number
from .plain import Plain
from .verdicts import UNREAD, Reason, Status, UnreadableAnswer, Verdict, status_of


@dataclass(frozen=True)
class Column(Kind):
    """An answer that is a column of numbers, with an equal share of the points for each.

    Parameters
    ----------
    cells : dict
        The `Number` for each row's label.
    labelled : bool, default False
        Whether the labels are part of what is asked for.
    follows : Follow, optional
        How the answer follows from the learner's earlier ones, so that a slip costs points once.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> column = authoring.Column({"young": authoring.Number(18), "old": authoring.Number(40)})
    >>> column.judge([18, 4]).share
    0.5
    """

    cells: Mapping[str, Number]
    labelled: bool = False

    @property
    def wanted(self) -> str:
        return f"a column of {len(self.cells)} numbers, one for each row"

    @property
    def typed(self) -> str:
        return f"{{{', '.join(f'{label!r}: {cell.typed}' for label, cell in self.cells.items())}}}"

    def _has_our_rows(self, answer: dict[str, Plain]) -> bool:
        if self.labelled:
            return answer.keys() == self.cells.keys()
        return len(answer) == len(self.cells)

    def _judge(self, answer: Plain) -> Verdict:
        if isinstance(answer, dict) and not self._has_our_rows(answer):
            wanted = listed(self.cells, most=6)
            raise UnreadableAnswer("other rows", found=listed(answer, most=6), wanted=wanted)
        if not isinstance(answer, dict | list | tuple) or len(answer) != len(self.cells):
            raise UnreadableAnswer("not a column", wanted=self.wanted)
        given = f"a column of {len(answer)} numbers"
        if not isinstance(answer, dict) or answer.keys() != self.cells.keys():
            values = answer.values() if isinstance(answer, dict) else answer
            answer = dict(zip(self.cells, values, strict=True))
        verdicts = {label: cell.judge(answer[label]) for label, cell in self.cells.items()}
        if all(verdict.status in UNREAD for verdict in verdicts.values()):
            raise UnreadableAnswer("not a column", wanted=self.wanted)

        share = sum(verdict.share for verdict in verdicts.values()) / len(verdicts)
        wrong = {label: each for label, each in verdicts.items() if each.status is not Status.RIGHT}
        if not wrong:
            return Verdict(Status.RIGHT, 1.0, given)
        first, *others = wrong.values()
        shared = [
            reason
            for reason in first.reasons
            if reason.message and all(reason in other.reasons for other in others)
        ]
        rows = Reason("wrong rows", facts={"rows": listed(wrong)})
        status = status_of(share, is_explained=bool(shared))
        return Verdict(status, share, given, tuple(shared) or (rows,))
