"""What is remembered of one assignment's downloads, and of what the platform said about them."""

import re
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from .. import stored
from ..grading.course import Course
from .platforms.names import words

FORMAT = 1


@dataclass
class History:
    path: Path
    # Each entry has `order`, `seen` and `late`, and may have `download`, `group` and `spent`.
    students: dict[str, dict[str, Any]] = field(default_factory=dict)
    assigned: dict[str, str] = field(default_factory=dict)  # a file or number, and its logins
    groups: dict[str, str] = field(default_factory=dict)  # by student
    extended: dict[str, str] = field(default_factory=dict)  # by the platform, until this time
    statuses: dict[str, str] = field(default_factory=dict)  # those that the instructor should see
    anonymous: list[str] = field(default_factory=list)  # the class, while its names are hidden
    column: str = ""  # of the platform's gradebook, as the instructor named it

    @classmethod
    def of(cls, course: Course, assignment: str) -> "History":
        path = course.private / "collected" / f"{assignment}.json"
        found = stored.read(path, FORMAT) or {}
        return cls(path, **{f.name: found[f.name] for f in fields(cls)[1:] if found.get(f.name)})

    def save(self) -> None:
        stored.write(self.path, FORMAT, {k: v for k, v in vars(self).items() if k != "path"})

    def download(self, student: str) -> dict[str, str]:
        """The `platform`, `label` and `number` of the file that the student's work came in."""
        return dict(self.students.get(student, {}).get("download", {}))

    def moodle_name(self, student: str) -> str:
        """The name on the folder that Moodle gave the student's work in: theirs or a group's."""
        label = self.download(student).get("label", "")
        found = re.match(r"(.*)_\d+_assignsubmission_", label)
        return found[1] if found else ""

    def is_in_a_team(self, student: str) -> bool:
        """Whether that folder bears the name of the student's group, even a group of one."""
        letters = "".join(words(self.groups.get(student, "")))
        name = self.moodle_name(student)
        spelt = ["".join(words(each)) for each in (name, name.partition(" - ")[0])]
        return bool(letters) and letters in spelt

    def group(self, student: str) -> str:
        return str(self.students.get(student, {}).get("group", ""))
