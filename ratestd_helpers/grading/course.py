"""An nbgrader course folder, as its own config describes it."""

import glob
import logging
import os
import re
import sqlite3
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from copy import deepcopy
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cached_property
from itertools import permutations
from pathlib import Path
from typing import Any

from jupyter_core.paths import jupyter_config_path
from nbgrader.converters import Autograde
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config
from traitlets.config.loader import PyFileConfigLoader

from .. import clutter, stored
from ..errors import RatestdError
from ..materials import CONFIG, PRIVATE, RESITS, ROOT, named
from . import database

_ANYONE = f"any-{uuid.uuid4().hex}"  # stands for a name in a path, and is in no real one
_SHARED = ("source", "release")  # between the sittings
_SITTING = re.compile(r"sitting-([2-9]|[1-9][0-9])")  # the name of a resit's folder

LOG = logging.getLogger("ratestd.nbgrader")  # nbgrader's chatter would bury the summary
LOG.addHandler(logging.NullHandler())
LOG.propagate = False


@dataclass(frozen=True)
class Course:
    """A course folder: its config, its assignments and students, and where their files are."""

    config: Config
    config_files: list[Path]
    home: "Course | None" = None  # of a resit: the course whose masters and settings it has
    sitting: int = 1

    @classmethod
    def at(cls, place: Path) -> "Course":
        """The course in this folder, with the configs that nbgrader would load there."""
        if number := _resit_in(place):
            return cls.at(place.parents[2]).at_sitting(place.parent.name, number)
        config = Config()
        files: list[Path] = []
        for folder in [*reversed(jupyter_config_path()), str(place)]:
            _load(Path(folder, CONFIG), config, files)
        config.CourseDirectory.setdefault("root", str(place))
        _load(Path(CourseDirectory(config=config).root, CONFIG), config, files)
        directory = CourseDirectory(config=config)
        # nbgrader puts the folder's path into the address as it is, and so may a config.
        if directory.db_url.startswith(f"{database.SQLITE}{directory.root}"):
            file = Path(directory.db_url.removeprefix(database.SQLITE))
            if file.is_relative_to(directory.root) and set(directory.root) & set("?%"):
                config.CourseDirectory.db_url = database.url_of(file)
        return cls(config, files)

    @property
    def first(self) -> "Course":
        """The course itself, which holds every first sitting."""
        return self.home or self

    def at_sitting(self, assignment: str, number: int) -> "Course":
        """One sitting of an assignment. A resit has its own work, gradebook and feedback."""
        home = self.first
        if number == 1:
            return home
        root = home.root / RESITS / assignment / f"sitting-{number}"
        config = deepcopy(home.config)
        own = config.CourseDirectory
        own.root = str(root)
        own.db_url = database.url_of(root / "gradebook.db")
        own.pop("directory_structure", None)
        for step in ("submitted", "autograded", "feedback"):
            own.pop(f"{step}_directory", None)
        for step in _SHARED:
            own[f"{step}_directory"] = str(home.path(step, assignment).parent)
        return Course(config, home.config_files, home, number)

    def sittings(self, assignment: str) -> list["Course"]:
        """The first sitting, and each resit that has been collected, in order."""
        folders = clutter.entries(self.first.root / RESITS / assignment)
        numbers = sorted(filter(None, map(_resit_in, folders)))
        return [self.at_sitting(assignment, number) for number in [1, *numbers]]

    @property
    def sitting_name(self) -> str:
        return name_of_sitting(self.sitting)

    def title(self, assignment: str) -> str:
        """The assignment's name, which says so if this is a resit."""
        return f"{assignment} ({self.sitting_name})" if self.home else assignment

    def as_typed(self, assignment: str) -> str:
        """What a command is given to act on this sitting. Unless told, it takes the latest."""
        is_latest = self.sitting >= self.sittings(assignment)[-1].sitting
        return assignment if is_latest else f"{assignment} --sitting {self.sitting}"

    @cached_property
    def directory(self) -> Any:
        return CourseDirectory(config=self.config, log=LOG)

    @cached_property
    def autograde(self) -> Any:
        return Autograde(coursedir=self.directory, config=self.config, log=LOG)

    @property
    def root(self) -> Path:
        return Path(self.directory.root)

    @property
    def private(self) -> Path:
        return self.root / PRIVATE

    @contextmanager
    def alone(self) -> Iterator[None]:
        """Keep any other command from changing the course meanwhile.

        SQLite's lock works on every system, and ends with its process.
        """
        self.first.private.mkdir(exist_ok=True)
        path = self.first.private / "grading.lock"
        database.refuse_long_path(path)
        if path.exists() and path.stat().st_size:  # only damage puts anything in it
            path.write_bytes(b"")
        with ExitStack() as stack:
            try:
                lock = stack.enter_context(closing(sqlite3.connect(path, timeout=0)))
                lock.execute("BEGIN EXCLUSIVE")
            except sqlite3.Error as problem:
                if problem.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                    said = "This course is being collected or graded already. Wait for that to end."
                else:
                    said = f"{path} could not be used: {problem}. Check that you may write there."
                raise RatestdError(said) from None
            yield

    def path(self, step: str, assignment: str, student: str = ".") -> Path:
        """An assignment's folder in source, release, submitted, autograded or feedback."""
        if self.home and step in _SHARED:
            return self.home.path(step, assignment, student)
        folder = getattr(self.directory, f"{step}_directory")
        return Path(os.path.normpath(self.directory.format_path(folder, student, assignment)))

    def _folders(self, pattern: Path) -> list[str]:
        """The names that stand in for _ANYONE in folders that exist."""
        before, _, after = str(pattern).partition(_ANYONE)
        paths = glob.glob(f"{glob.escape(before)}*{glob.escape(after)}")  # noqa: PTH207
        names = (p[len(before) : len(p) - len(after)] for p in paths if Path(p).is_dir())
        return sorted(name for name in names if not clutter.is_clutter(name))

    def assignments(self) -> list[str]:
        copies = self.copied_assignments()
        return [name for name in self._folders(self.path("source", _ANYONE)) if name not in copies]

    def copied_assignments(self) -> dict[str, str]:
        """The folders in source/ that are only copies of another, each with the original."""
        if self.home:
            return self.home.copied_assignments()
        names = self._folders(self.path("source", _ANYONE))
        return {
            name: other
            for name, other in permutations(names, 2)
            if other in name and self._is_a_copy(name, other)
        }

    def _is_a_copy(self, name: str, other: str) -> bool:
        """Whether one folder in source/ is only a copy of another.

        A copy that has been put to use is an assignment of its own.
        """
        copy = self.path("source", name)
        original = self.path("source", other)
        if not clutter.is_named_after(copy, original) or self.has_been_graded(name):
            return False
        # "Lab 2" may be meant, but then it would not hold Lab.ipynb.
        if clutter.is_marked_copy(copy, original, numbered=(copy / f"{other}.ipynb").exists()):
            return True
        is_in_use = self.path("release", name).exists() or self._folders(
            self.path("submitted", name, _ANYONE)
        )
        own, its = ({p.name for p in clutter.entries(f, "*.ipynb")} for f in (copy, original))
        return bool(own & its) and not is_in_use

    def require(self) -> list[str]:
        """The assignments, of which a course has at least one."""
        if not (known := self.assignments()):
            raise RatestdError(
                f"{self.root} is not a course folder: it has no assignments in "
                f"{self.directory.source_directory}/. Go to the folder that `ratestd init` made."
            )
        return known

    def assignment(self, typed: str) -> str:
        """The assignment that is meant by what was typed."""
        if Path(typed).name in self.copied_assignments():  # by its whole name, it is meant
            return Path(typed).name
        return named(typed, self.require(), "assignment")

    def students(self, assignment: str) -> list[str]:
        """Everyone with a folder for this assignment, or a folder of their own."""
        folders = self._students_folders(assignment)
        copies = clutter.marked_copies(folders, numbered=True)
        return sorted(name for folder, name in folders.items() if folder not in copies)

    def _students_folders(self, assignment: str) -> dict[Path, str]:
        """The folder that bears each student's name, with that name."""
        own = self.path("submitted", assignment, _ANYONE)
        if own.parent.name == _ANYONE:
            own = own.parent
        return {Path(str(own).replace(_ANYONE, name)): name for name in self._folders(own)}

    def copied_submissions(self, assignment: str) -> dict[Path, Path]:
        """The copies of a student's folder, or of their work on this, each with its original."""
        folders = self._students_folders(assignment)
        copies = {
            copy: original
            for copy, original in clutter.marked_copies(folders, numbered=True).items()
            if not self.path("autograded", assignment, folders[copy]).exists()
        }
        known = self.assignments()
        for folder, student in folders.items():
            own = self.path("submitted", assignment, student)
            if own.parent == folder and own.is_dir():
                copies |= {copy: own for copy in clutter.copies_of(own) if copy.name not in known}
        return copies

    def has_work(self, assignment: str) -> bool:
        filed = self._folders(self.path("submitted", assignment, _ANYONE))
        return bool(filed) or self.has_been_graded(assignment)

    def has_been_graded(self, assignment: str) -> bool:
        return bool(self._folders(self.path("autograded", assignment, _ANYONE)))

    def ignores(self, name: str) -> bool:
        """Whether the config says to ignore a file or folder of this name.

        nbgrader's own test globs a whole path, and so fails under a folder such as [2026].
        """
        return any(fnmatch(name, pattern) for pattern in self.directory.ignore)

    def is_excluded(self, student: str) -> bool:
        return student in self.directory.student_id_exclude.split(",")

    def configured(self, steps: list[Any]) -> list[Any]:
        """Preprocessors, from the classes or dotted names that a config lists."""
        from traitlets.utils.importstring import import_item

        kinds = [import_item(step) if isinstance(step, str) else step for step in steps]
        return [k(config=self.config, log=LOG) if isinstance(k, type) else k for k in kinds]

    def resources(self, assignment: str, notebook: str, student: str = ".") -> dict[str, Any]:
        """What nbgrader's preprocessors are told of a notebook."""
        names = {"assignment": assignment, "notebook": notebook, "student": student}
        return {"nbgrader": {**names, "db_url": self.directory.db_url}, "unique_key": notebook}


def name_of_sitting(number: int) -> str:
    names = {1: "first sitting", 2: "resit", 3: "second resit", 4: "third resit"}
    return names.get(number, f"resit number {number - 1}")


def _resit_in(folder: Path) -> int | None:
    """The number of the sitting, if this is the folder of a resit."""
    found = _SITTING.fullmatch(folder.name)
    return int(found[1]) if found and folder.parent.parent.name == RESITS else None


def _load(path: Path, config: Config, files: list[Path]) -> None:
    """Merge one config file into `config`, if it exists and is not among `files` yet."""
    stored.refuse_if_in_the_cloud(path)
    if path.is_file() and path.resolve() not in files:
        # An empty config is valid, but `ratestd init` never leaves one.
        if not path.stat().st_size and (path.parent / PRIVATE / "given.json").exists():
            raise stored.damaged(
                path,
                "the course's settings, such as a late penalty",
                f"copy {ROOT / CONFIG} over it",
            )
        try:
            config.merge(PyFileConfigLoader(path.name, str(path.parent)).load_config())
        except Exception as problem:
            raise RatestdError(f"{path} could not be read: {problem}. Mend that file.") from None
        files.append(path.resolve())
