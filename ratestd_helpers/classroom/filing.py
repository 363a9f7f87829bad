"""Putting one student's uploads under submitted/. No earlier submission is ever lost."""

import hashlib
import re
import shutil
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from .. import stored
from ..grading.course import Course
from ..grading.submission import FOR_THE_EXCHANGE, TIMESTAMP, submitted_files
from .history import History
from .platforms import CANVAS, MOODLE, PLAIN
from .platforms.names import as_file_name
from .platforms.roster import Person
from .platforms.uploads import Upload

EARLIER = "earlier"


@dataclass
class Collected:
    """What came of collecting one download."""

    assignment: str
    platform: str = PLAIN
    filed: dict[str, str] = field(default_factory=dict)  # each student: new, replaced or unchanged
    late: dict[str, str] = field(default_factory=dict)
    extended: dict[str, str] = field(default_factory=dict)  # until this time
    superseded: list[str] = field(default_factory=list)  # files that were uploaded again
    missing: list[Person] = field(default_factory=list)
    unplaced: dict[str, str] = field(default_factory=dict)  # each file, and why
    ungraded: list[str] = field(default_factory=list)  # files that are not notebooks
    older: list[str] = field(default_factory=list)  # students with later work already filed
    remarks: list[str] = field(default_factory=list)
    sitting: int = 1
    carried_over: list[str] = field(default_factory=list)  # whose work is an earlier sitting's


def is_work(name: str) -> bool:
    """Whether a file of this name may be a notebook, or hold one."""
    return ".ipynb" in name.lower() or name.lower().endswith(".zip")


@dataclass
class Filing:
    """Files the uploads of one download, and notes what it did in `done` and `known`."""

    course: Course
    notebooks: list[str]
    known: History
    done: Collected
    foreign: Mapping[str, str]  # the files that are another assignment's

    def file(self, student: str, uploads: Sequence[Upload]) -> None:
        """File a student's latest attempt, unless the same or later work is there."""
        chosen, files, digest = self.attempt(student, uploads)
        if not files:
            return
        assignment = self.done.assignment
        home = self.course.path("submitted", assignment, student)
        timed = [upload for upload in chosen if is_work(upload.file)] or chosen
        old = self.known.students.get(student, {"order": ["", 0], "seen": []})
        when = self._time(student, timed, digest, old)
        order = [when.isoformat() if when else "", max(upload.order for upload in timed)]
        facts = self._facts(timed)
        there = submitted_files(self.course, assignment, student)
        # A file that the instructor has mended by hand stays, when the same download comes again.
        stale = digest in old["seen"] and (order <= old["order"] or digest == old["seen"][-1])
        older = any(order) and order < old["order"] and bool(order[0]) == bool(old["order"][0])
        stale |= older
        if there and older and digest != old["seen"][-1]:
            self.done.older.append(student)
        if any(map(is_work, there)) and not any(map(is_work, files)):
            stale = True
            self._pass_over(chosen, f"{student}'s earlier notebook was kept in place of it.")
        if there and stale:
            self.done.filed[student] = "unchanged"
            if _is_latest(digest, old) and (order >= old["order"] or not any(order)):
                if order > old["order"] or _has_damaged_stamp(home):
                    _stamp(home, when)
                old |= facts | {"order": max(order, old["order"])}
            return
        fresh = self.course.private / "filing"
        shutil.rmtree(fresh, ignore_errors=True)
        for name, content in files.items():
            stored.write_whole(fresh / name, content)
        _stamp(fresh, when)
        self._set_aside(home, student)
        home.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(fresh, home)
        spent = old["order"][0] or old.get("spent", "")
        entry = {"order": order, "seen": [*old["seen"], digest], "spent": spent, "late": False}
        self.known.students[student] = old | entry | facts
        self.known.save()
        self.done.filed[student] = "replaced" if there else "new"

    def attempt(
        self, student: str, uploads: Sequence[Upload]
    ) -> tuple[list[Upload], dict[str, bytes], str]:
        """The uploads of a student's latest attempt, their contents, and a digest of those."""
        chosen = self._latest(self._without_foreign(student, uploads))
        files = self._contents(chosen)
        return chosen, files, hashlib.sha256(b"\0".join(sorted(files.values()))).hexdigest()

    def _time(
        self, student: str, uploads: Sequence[Upload], digest: str, old: Mapping[str, Any]
    ) -> datetime | None:
        """When the work was handed in, if that is known.

        Moodle's time is in its worksheet, which may be older or newer than the work.
        """
        when = max((upload.when for upload in uploads if upload.when), default=None)
        if not when or self.done.platform != MOODLE:
            return when
        is_filed = _is_latest(digest, old)
        before = old["order"][0]
        if is_filed and before and before < when.isoformat():
            self.done.remarks.append(
                f"The worksheet has a later time for {student}, and the download has the same "
                "work as before. If the download is the older of the two, download it again."
            )
        # The time that belongs to work which this download replaces, or has replaced.
        if not is_filed:
            spent = before
        elif before:
            spent = None
        else:
            spent = old.get("spent")
        return None if when.isoformat() == spent and digest not in old["seen"][:-1] else when

    def _facts(self, uploads: Sequence[Upload]) -> dict[str, Any]:
        """What the history keeps of these uploads.

        A file that came by another way leaves the platform's own as the place for feedback.
        """
        last = max(uploads, key=lambda each: each.order)
        platform = self.done.platform
        if platform == PLAIN:
            return {"group": last.group}
        return {
            "group": last.group,
            "late": any(upload.late for upload in uploads),
            "files": [upload.order for upload in uploads],
            "download": {"platform": platform, "label": last.label, "number": last.number},
        }

    def _without_foreign(self, student: str, uploads: Sequence[Upload]) -> Sequence[Upload]:
        """The uploads, less those that are another assignment's notebooks.

        If there is nothing else, they are filed, so that the student is failed and not missing.
        """
        own = [upload for upload in uploads if upload.entry.path not in self.foreign]
        there = submitted_files(self.course, self.done.assignment, student)
        if not any(map(is_work, [*there, *(upload.file for upload in own)])):
            return uploads
        for upload in uploads:
            if other := self.foreign.get(upload.entry.path):
                self._pass_over([upload], f"It is {other}. {student}'s other notebook was kept.")
        return own

    def _pass_over(self, uploads: Sequence[Upload], why: str) -> None:
        """Note that these uploads were not filed, and why."""
        for upload in uploads:
            self.done.unplaced[upload.entry.path] = why
            if upload.entry.path in self.done.ungraded:
                self.done.ungraded.remove(upload.entry.path)

    def _latest(self, uploads: Sequence[Upload]) -> list[Upload]:
        """The last attempt that has a notebook. Other notebooks may come from earlier ones."""
        if self.done.platform == CANVAS:
            old = [u for u in uploads if any(self._replaces(other, u) for other in uploads)]
            self.done.superseded += [upload.entry.path for upload in old]
            return [upload for upload in uploads if upload not in old]
        if not uploads or not all(upload.when for upload in uploads):
            return list(uploads)  # with no order to go by, grading chooses and says so
        timed = sorted(((u.when, u) for u in uploads if u.when), key=lambda pair: pair[0])
        last = max((when for when, u in timed if is_work(u.file)), default=timed[-1][0])
        later = [upload for when, upload in timed if when > last]
        self._pass_over(later, "This attempt has no notebook, so the one before it was taken.")
        chosen = [upload for when, upload in timed if when == last]
        if len(self.notebooks) > 1:
            parts = {u.file: u for _, u in timed if u.file in self.notebooks}
            chosen += [upload for upload in parts.values() if upload not in chosen]
        return chosen

    def _replaces(self, later: Upload, earlier: Upload) -> bool:
        """Whether one upload is a later copy of another.

        Canvas adds -1 to a file that is uploaded again. But part-2 is no copy of part-1.
        """
        first, base = (re.sub(r"-\d{1,2}(?=\.\w+$)", "", each.file) for each in (earlier, later))
        is_a_copy = base == earlier.file or (base == first and base in self.notebooks)
        is_a_copy = later.file == earlier.file or (is_a_copy and later.file not in self.notebooks)
        return later.order > earlier.order and is_a_copy

    def _contents(self, uploads: Sequence[Upload]) -> dict[str, bytes]:
        """Each upload's content, under a name that is safe on any disk and is no other's."""
        files: dict[str, bytes] = {}
        only = sum(upload.file.lower().endswith(".ipynb") for upload in uploads) == 1
        for upload in sorted(uploads, key=lambda each: (each.order, each.entry.path)):
            path = PurePosixPath(*map(as_file_name, upload.file.split("/")[-4:]))
            if only and len(self.notebooks) == 1 and path.suffix.lower() == ".ipynb":
                path = path.with_name(self.notebooks[0])
            elif path.name.lower() in FOR_THE_EXCHANGE:  # a student's copy could forge the time
                path = path.with_name(f"_{path.name}")
            taken = {str(p).lower() for n in files for p in [n, *PurePosixPath(n).parents]}
            if any(str(parent).lower() in map(str.lower, files) for parent in path.parents):
                path = PurePosixPath(path.name)
            try:
                files[_free_name(path, taken)] = upload.entry.read()
            except Exception:  # zipfile has an error of its own for each kind of damage
                self._pass_over([upload], "It is damaged or has a password. Download it again.")
            else:
                if not is_work(upload.file):
                    self.done.ungraded.append(upload.entry.path)
        return files

    def _set_aside(self, home: Path, student: str) -> None:
        """Move work that is about to be replaced into earlier/."""
        if home.exists():
            earlier = self.course.root / EARLIER / student / self.done.assignment
            earlier.mkdir(parents=True, exist_ok=True)
            places = (earlier / str(number) for number in count(1))
            shutil.move(home, next(place for place in places if not place.exists()))


def _free_name(path: PurePosixPath, taken: Collection[str]) -> str:
    """The path, with a number added if it is among those that are `taken`, in lower case."""
    name = str(path)
    number = 1
    while name.lower() in taken:
        number += 1
        name = str(path.with_stem(f"{path.stem} ({number})"))
    return name


def _is_latest(digest: str, entry: Mapping[str, Any]) -> bool:
    """Whether this is the work that was filed last, by a student's entry in the history."""
    return bool(entry["seen"] and entry["seen"][-1] == digest)


def _stamp(folder: Path, when: datetime | None) -> None:
    """Write the submission's time.

    nbgrader keeps all times in UTC. These and the due time are on the platform's one clock.
    """
    if when:
        stored.write_whole(folder / TIMESTAMP, f"{when:%Y-%m-%d %H:%M:%S} UTC".encode())


def _has_damaged_stamp(folder: Path) -> bool:
    """Whether its time has lost the time of day. A whole one may be the instructor's own."""
    stamp = folder / TIMESTAMP
    return stamp.is_file() and not re.search(rb"\d:\d\d", stamp.read_bytes())
