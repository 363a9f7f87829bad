"""What is remembered of each graded submission, so that a later run can pass over it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from sys import intern

from .. import clutter, stored
from ..notebook.scoring.digests import digest
from ..notebook.scoring.findings import Finding

FORMAT = 1
STATUSES = ("graded", "repaired", "failed", "missing")
_NONE: dict[str, str] = {}


@dataclass
class Record:
    """What came of grading one submission, and what it was graded from."""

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

    def is_of(self, files: Mapping[str, Path]) -> bool:
        """Whether these are the files that were graded. Earlier releases counted spare ones too."""
        return self.work == work_digest(files) or self.work == digest(files)

    def compact(self) -> "Record":
        """A copy that takes less memory, for holding a whole class's."""
        findings = {intern(name): each.compact() for name, each in self.findings.items()}
        return replace(self, findings=findings, answers=_NONE)


def work_digest(files: Mapping[str, Path]) -> str:
    """A digest of a submission. An autosave or an exact copy beside it is no change of the work."""
    saved = {name: path for name, path in files.items() if clutter.CHECKPOINTS not in name} or files
    kept: dict[str, Path] = {}
    for name in sorted(saved, key=len):
        path = saved[name]
        originals = (each for each in kept.values() if clutter.is_named_after(path, each))
        is_a_copy = ".ipynb" in name and any(o.read_bytes() == path.read_bytes() for o in originals)
        if not is_a_copy:
            kept[name] = path
    return digest(kept)


@dataclass(frozen=True)
class Records:
    """The stored records of one assignment."""

    private: Path
    assignment: str

    def path(self, student: str) -> Path:
        return self.private / "grading" / self.assignment / f"{student}.json"

    def read(self, student: str) -> Record | None:
        """A student's record, or None. A damaged one only costs grading the submission again."""
        found = stored.read(self.path(student), FORMAT, Record)
        if not found or found["status"] not in STATUSES:
            return None
        findings = {name: Finding(**each) for name, each in found.pop("findings", {}).items()}
        return Record(**found, findings=findings)

    def everyone(self) -> list[Record]:
        """Every student's record that can be read."""
        paths = clutter.entries(self.path("").parent, "*.json")
        found = {path.stem: self.read(path.stem) for path in paths}
        # A sync program's copy bears another name than its student's.
        return [record for name, record in found.items() if record and record.student == name]

    def write(self, record: Record) -> None:
        findings = {name: each.as_json() for name, each in record.findings.items()}
        content = vars(record) | {"findings": findings}
        stored.write(self.path(record.student), FORMAT, content, flush=False)

    def hand_over(self, student: str, to: str) -> None:
        """Move a record to another student's id."""
        if record := self.read(student):
            self.write(replace(record, student=to))
            self.path(student).unlink()
