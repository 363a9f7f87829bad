"""What is remembered of each graded submission, so that a later run can pass over it."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from sys import intern
from typing import Any

from .. import stored
from ..judging.findings import Finding

FORMAT = 1
_NONE: dict[str, str] = {}


@dataclass
class Record:
    student: str
    status: str  # graded, repaired, failed or missing
    notes: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)  # guesses, for the instructor to look at
    work: str = ""  # a digest of the submitted files
    terms: str = ""  # a digest of the inputs, and of what students' code could read
    limits: str = ""  # the limits in force, if the submission met one
    for_student: list[str] | None = None  # in place of the notes, where those are instructions
    findings: dict[str, Finding] = field(default_factory=dict)  # by grade id
    inputs: dict[str, str] = field(default_factory=dict)
    points: str = ""  # a fingerprint of the automatic points
    answers: dict[str, str] = field(default_factory=dict)  # a digest for each marked cell
    signs: list[str] = field(default_factory=list)  # that the work may not be the student's own

    def compact(self) -> "Record":
        findings = {intern(name): each.compact() for name, each in self.findings.items()}
        return replace(self, findings=findings, answers=_NONE)


@dataclass(frozen=True)
class Records:
    private: Path
    assignment: str

    def _path(self, student: str) -> Path:
        return self.private / "grading" / self.assignment / f"{student}.json"

    def read(self, student: str) -> Record | None:
        """A record that is damaged only costs grading that submission again."""
        try:
            record = Record(**stored.read(self._path(student), FORMAT) or {})
            found: dict[str, Any] = dict(record.findings)
            record.findings = {name: Finding(**each) for name, each in found.items()}
        except TypeError:
            return None
        return record

    def everyone(self) -> list[Record]:
        paths = sorted(self._path("").parent.glob("*.json"))
        return [record for path in paths if (record := self.read(path.stem))]

    def write(self, record: Record) -> None:
        findings = {name: each.as_json() for name, each in record.findings.items()}
        stored.write(self._path(record.student), FORMAT, vars(record) | {"findings": findings})

    def hand_over(self, student: str, to: str) -> None:
        if record := self.read(student):
            self.write(replace(record, student=to))
            self._path(student).unlink()
