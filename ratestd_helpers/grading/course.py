"""An nbgrader course folder, as its own config describes it."""

import glob
import logging
import os
import sqlite3
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from jupyter_core.paths import jupyter_config_path
from nbgrader.converters import Autograde
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config
from traitlets.config.loader import PyFileConfigLoader

from ..errors import RatestdError
from ..materials import CONFIG, PRIVATE, named

_ANYONE = f"any-{uuid.uuid4().hex}"  # stands for a name in a path, and is in no real one

LOG = logging.getLogger("ratestd.nbgrader")  # nbgrader's chatter would bury the summary
LOG.addHandler(logging.NullHandler())
LOG.propagate = False


@dataclass(frozen=True)
class Course:
    config: Config
    config_files: list[Path]

    @classmethod
    def at(cls, place: Path) -> "Course":
        config, files = Config(), list[Path]()
        for folder in [*reversed(jupyter_config_path()), str(place)]:
            _load(Path(folder, CONFIG), config, files)
        config.CourseDirectory.setdefault("root", str(place))
        _load(Path(CourseDirectory(config=config).root, CONFIG), config, files)
        return cls(config, files)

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
        """SQLite's lock works on every system, and ends with its process."""
        self.private.mkdir(exist_ok=True)
        with closing(sqlite3.connect(self.private / "grading.lock", timeout=0)) as lock:
            try:
                lock.execute("BEGIN EXCLUSIVE")
            except sqlite3.OperationalError:
                raise RatestdError(
                    "This course is being collected or graded already. Wait for that to end."
                ) from None
            yield

    def path(self, step: str, assignment: str, student: str = ".") -> Path:
        """`step` is source, release, submitted, autograded or feedback."""
        folder = getattr(self.directory, f"{step}_directory")
        return Path(os.path.normpath(self.directory.format_path(folder, student, assignment)))

    def _folders(self, pattern: Path) -> list[str]:
        """The names that stand in for _ANYONE in folders that exist."""
        before, _, after = str(pattern).partition(_ANYONE)
        paths = glob.glob(f"{glob.escape(before)}*{glob.escape(after)}")  # noqa: PTH207
        return sorted(p[len(before) : len(p) - len(after)] for p in paths if Path(p).is_dir())

    def assignments(self) -> list[str]:
        return self._folders(self.path("source", _ANYONE))

    def require(self) -> list[str]:
        """The assignments, of which a course has at least one."""
        if not (known := self.assignments()):
            raise RatestdError(
                f"{self.root} is not a course folder: it has no assignments in "
                f"{self.directory.source_directory}/. Go to the folder that `ratestd init` made."
            )
        return known

    def assignment(self, typed: str) -> str:
        return named(typed, self.require(), "assignment")

    def students(self, assignment: str) -> list[str]:
        """Everyone with a folder for this assignment, or a folder of their own."""
        own = self.path("submitted", assignment, _ANYONE)
        names = set(self._folders(own))
        if own.parent.name == _ANYONE:
            names |= set(self._folders(own.parent))
        return sorted(names - {"__MACOSX"})

    def has_been_graded(self, assignment: str) -> bool:
        return bool(self._folders(self.path("autograded", assignment, _ANYONE)))

    def is_excluded(self, student: str) -> bool:
        return student in self.directory.student_id_exclude.split(",")

    def configured(self, steps: list[Any]) -> list[Any]:
        """Preprocessors, from the classes or dotted names that a config lists."""
        from traitlets.utils.importstring import import_item

        kinds = [import_item(step) if isinstance(step, str) else step for step in steps]
        return [k(config=self.config, log=LOG) if isinstance(k, type) else k for k in kinds]

    def resources(self, assignment: str, notebook: str, student: str = ".") -> dict[str, Any]:
        names = {"assignment": assignment, "notebook": notebook, "student": student}
        return {"nbgrader": {**names, "db_url": self.directory.db_url}, "unique_key": notebook}


def _load(path: Path, config: Config, files: list[Path]) -> None:
    if path.is_file() and path.resolve() not in files:
        try:
            config.merge(PyFileConfigLoader(path.name, str(path.parent)).load_config())
        except Exception as problem:
            raise RatestdError(f"{path} could not be read: {problem}. Mend that file.") from None
        files.append(path.resolve())
