"""The limits on one submission's time, memory and files, and applying them to a process."""

import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TypedDict

from ..materials import MB

MOST_PROCESSES = 64
MOST_FILES = 5  # a folder may grow by this many files of the largest size
LENGTH_DIGITS = 12  # a confinement is sent to a supervisor after its length, padded to this width
_RESERVE = 100 * MB
_SECRET = re.compile("TOKEN|SECRET|PASSWORD|CREDENTIAL|_KEY$", re.IGNORECASE)


class Confinement(TypedDict):
    """The limits on one student's process. It crosses to another process as JSON."""

    home: str  # the one folder that may be written to
    memory: int
    file_size: int
    readable: list[str] | None  # None leaves files and the network open
    listable: list[str]


@dataclass(frozen=True)
class Limits:
    """What each submission of an assignment may use."""

    timeout: float = 30  # seconds a cell
    memory: int = 2000 * MB
    file_size: int = 100 * MB

    @property
    def notebook_seconds(self) -> float:
        return max(20 * self.timeout, 120)

    def at(self, home: Path, allowed: tuple[list[str] | None, list[str]]) -> Confinement:
        """These limits for a process that works in `home`.

        `allowed` holds what may be read, and what may only be listed.
        """
        readable, listable = allowed
        return Confinement(
            home=str(home),
            readable=readable,
            listable=listable,
            memory=self.memory,
            file_size=self.file_size,
        )


def environment() -> dict[str, str]:
    """The instructor's environment, without what looks secret, for one core's work."""
    kept = {name: value for name, value in os.environ.items() if not _SECRET.search(name)}
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    backend = "module://matplotlib_inline.backend_inline"
    return kept | threads | {"NBGRADER_EXECUTION": "autograde", "MPLBACKEND": backend}


def use_reserve() -> None:
    """Allow this process the memory that was kept back for reporting a MemoryError."""
    if sys.platform == "linux":
        import resource

        _, hard_limit = resource.getrlimit(resource.RLIMIT_DATA)
        resource.setrlimit(resource.RLIMIT_DATA, (hard_limit, hard_limit))


def own_folders(confinement: Confinement) -> dict[str, str]:
    """The variables that give a notebook temporary folders of its own."""
    folder = str(Path(confinement["home"], "tmp"))
    return dict.fromkeys(("TMPDIR", "TEMP", "TMP", "IPYTHONDIR"), folder)


def confine(confinement: Confinement) -> None:
    """Apply the limits to this process. They cannot be lifted."""
    home = Path(confinement["home"])
    os.chdir(home / "work")
    os.environ.update(own_folders(confinement))
    if sys.platform == "win32":
        return
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_FSIZE, (confinement["file_size"], confinement["file_size"]))
    if sys.platform == "linux":  # elsewhere the supervisor's watch on memory stands alone
        *_, data_pages, _ = Path("/proc/self/statm").read_text(encoding="ascii").split()
        most = int(data_pages) * resource.getpagesize() + confinement["memory"]
        resource.setrlimit(resource.RLIMIT_DATA, (most, most + _RESERVE))
    if confinement["readable"] is not None:
        from . import landlock

        landlock.restrict(confinement["readable"], confinement["listable"], str(home))
