"""What is remembered of each graded submission, so that a later run can pass over it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ..errors import RatestdError

FORMAT = 1


@dataclass
class Record:
    student: str
    status: str  # graded, repaired, failed or missing
    notes: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)  # guesses, for the instructor to look at
    work: str = ""  # a digest of the submitted files
    terms: str = ""  # a digest of the master, the keys, the config and the due date
    limits: str = ""  # the limits in force, if the submission met one


def digest(files: Mapping[str, Path], *more: object) -> str:
    total = hashlib.sha256(repr(more).encode("utf-8", "replace"))
    for name in sorted(files):
        with files[name].open("rb") as file:
            total.update(ascii(name).encode() + hashlib.file_digest(file, "sha256").digest())
    return total.hexdigest()


@dataclass(frozen=True)
class Records:
    folder: Path

    def _path(self, student: str) -> Path:
        return self.folder / f"{student}.json"

    def read(self, student: str) -> Record | None:
        """A record that is damaged only costs grading that submission again."""
        try:
            stored = json.loads(self._path(student).read_text(encoding="utf-8"))
            version = stored.pop("format")
            if version == FORMAT:
                return Record(**stored)
        except (OSError, ValueError, TypeError, KeyError, AttributeError):
            return None
        raise RatestdError(f"{self._path(student)} is from a later ratestd. Update ratestd.")

    def write(self, record: Record) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        partial = self._path(record.student).with_suffix(".partial")
        partial.write_text(json.dumps({"format": FORMAT, **asdict(record)}), encoding="utf-8")
        partial.replace(self._path(record.student))
