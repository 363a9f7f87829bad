"""What is remembered of one assignment's downloads, and of what the platform said about them."""

import re
from dataclasses import dataclass, field, fields
from datetime import datetime
from pathlib import Path
from typing import Any, Literal, NotRequired, TypedDict

from .. import stored
from ..grading.course import Course
from .platforms import MOODLE_REPORT
from .platforms.names import words

FORMAT = 1


class _Download(TypedDict):
    """How the platform named a submission."""

    platform: str
    label: str
    number: str


class _Submission(TypedDict):
    """What is stored of one student's uploads."""

    order: tuple[datetime | Literal[""], int]
    seen: list[str]
    late: bool
    files: NotRequired[list[int]]
    download: NotRequired[_Download]
    group: NotRequired[str]
    spent: NotRequired[str]


class Reported(TypedDict):
    """What Moodle's interactions report says of one student."""

    score: float | None  # a percentage, from the student's own browser
    doubts: list[str]


class _StoredHistory(TypedDict):
    """The shape of an assignment's file in collected/."""

    students: dict[str, _Submission]
    assigned: dict[str, str]
    groups: NotRequired[dict[str, str]]
    extended: NotRequired[dict[str, datetime]]
    statuses: NotRequired[dict[str, str]]
    anonymous: NotRequired[list[str]]
    column: NotRequired[str]
    reported: NotRequired[dict[str, Reported]]
    checked: NotRequired[list[str]]
    returned: NotRequired[datetime | Literal[""]]


@dataclass
class History:
    """One assignment's downloads so far, with its groups and the platform's extensions."""

    path: Path
    students: dict[str, dict[str, Any]] = field(default_factory=dict)
    assigned: dict[str, str] = field(default_factory=dict)  # a file or number, and its logins
    groups: dict[str, str] = field(default_factory=dict)  # by student
    extended: dict[str, str] = field(default_factory=dict)  # by the platform, until this time
    statuses: dict[str, str] = field(default_factory=dict)  # those that the instructor should see
    anonymous: list[str] = field(default_factory=list)  # the class, while its names are hidden
    column: str = ""  # of the platform's gradebook, as the instructor named it
    reported: dict[str, Reported] = field(default_factory=dict)
    checked: list[str] = field(default_factory=list)  # the questions that those scores count
    returned: str = ""  # when the grades were last written for uploading

    @classmethod
    def of(cls, course: Course, assignment: str) -> "History":
        path = cls.path_of(course, assignment)
        holds = f"the extensions, groups and downloads of {assignment}"
        or_else = "delete it and collect the work again, with the --roster and options it had"
        found = stored.load(path, FORMAT, _StoredHistory, holds, or_else) or {}
        names = [each.name for each in fields(cls) if each.name != "path"]
        return cls(path, **{name: found[name] for name in names if found.get(name)})

    @staticmethod
    def path_of(course: Course, assignment: str) -> Path:
        return course.private / "collected" / f"{assignment}.json"

    def save(self) -> None:
        stored.write(self.path, FORMAT, {k: v for k, v in vars(self).items() if k != "path"})

    def download(self, student: str) -> dict[str, str]:
        """The `platform`, `label` and `number` of the file that the student's work came in."""
        return dict(self.students.get(student, {}).get("download", {}))

    def came_in_a_report(self, student: str) -> bool:
        """Whether the student worked in a SCORM package, and not in a notebook of their own."""
        return self.download(student).get("platform") == MOODLE_REPORT

    def moodle_name(self, student: str) -> str:
        """The name on the folder that Moodle gave the student's work in: theirs or a group's."""
        label = self.download(student).get("label", "")
        found = re.match(r"(.*)_\d+_assignsubmission_", label)
        return found[1] if found else ""

    def is_in_a_team(self, student: str) -> bool:
        """Whether Moodle's folder bears the name of the student's group, even a group of one."""
        letters = "".join(words(self.groups.get(student, "")))
        name = self.moodle_name(student)
        spelt = ["".join(words(each)) for each in (name, name.partition(" - ")[0])]
        return bool(letters) and letters in spelt

    def group(self, student: str) -> str:
        """The group whose work is filed for this student, or ""."""
        return str(self.students.get(student, {}).get("group", ""))
