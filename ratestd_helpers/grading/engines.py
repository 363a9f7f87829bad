"""How an assignment's notebooks are run: forked or in real kernels, and what they may read."""

import re
import shutil
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from jupyter_client.kernelspec import KernelSpecManager, NoSuchKernel

from ..errors import RatestdError
from ..judging.master import Master
from ..materials import PACKAGE, ROOT, UNITS
from ..sandbox import landlock
from ..sandbox.limits import Confinement
from ..sandbox.runner import OURS
from ..sandbox.sessions import NO_HISTORY, THIS_PYTHON, ForkServer, KernelSession, Session
from .course import Course

# Libraries that start no thread on import, and so are safe to fork.
_FORKABLE = {"numpy", "pandas", "scipy", "matplotlib", "seaborn", "sklearn", "statsmodels", "sympy"}


@dataclass(frozen=True)
class Engine:
    start: Callable[[Confinement], Session]
    python: bool
    paths: list[Path]  # where the kernel is installed
    libraries: Sequence[str] = ()  # to load before any cell is timed


def engine(master: Master, fork_server: ForkServer | None, remarks: list[str]) -> Engine:
    units = [unit for unit in [master.guide.unit] if unit in UNITS]
    has_checks = any(cell.question_id for cell in master.cells)
    command, python, paths = THIS_PYTHON, True, list[Path]()
    language = master.metadata.get("kernelspec", {}).get("language", "python").lower()
    try:
        spec = None if has_checks else KernelSpecManager().get_kernel_spec(master.kernel_name)
    except NoSuchKernel:
        if language != "python":
            raise RatestdError(
                f"{master.file} needs the kernel {master.kernel_name!r}. Install it."
            ) from None
        remarks.append(
            f"The kernel {master.kernel_name!r} is not installed, so this Python is used."
        )
        spec = None
    if spec and (spec.env or not _is_this_python(spec.argv)):
        command = [part.replace("{resource_dir}", spec.resource_dir) for part in spec.argv]
        python = spec.language.lower() == "python" and "ipykernel" in " ".join(command)
        command += [NO_HISTORY] * python
        program = Path(shutil.which(command[0]) or command[0])
        paths = [Path(spec.resource_dir), program.parent.parent, program.resolve().parent.parent]
        if spec.env and sys.platform != "win32":
            command = ["/usr/bin/env", *(f"{k}={v}" for k, v in spec.env.items()), *command]
    elif fork_server:
        fork_server.preload(_libraries(master.code), units if has_checks else None)
        return Engine(fork_server.start, True, [])
    libraries = _libraries(master.code) + list(OURS) * has_checks
    return Engine(lambda limits: KernelSession(limits, command), python, paths, libraries)


def _is_this_python(command: list[str]) -> bool:
    """Jupyter itself reads a bare "python" as the one that it runs in."""
    bare = re.fullmatch(rf"python(3(\.{sys.version_info.minor})?)?", command[0])
    same = Path(command[0]).parent == Path(sys.executable).parent
    return bool(bare or same) and "ipykernel_launcher" in command


def _libraries(code: str) -> list[str]:
    names = re.findall(r"^\s*(?:import|from) +([\w.]+)", code, re.MULTILINE)
    names += ["matplotlib.pyplot"] * bool(re.search(r"\.(plot|hist)\b|pyplot|%matplotlib", code))
    return [name for name in dict.fromkeys(names) if name.partition(".")[0] in _FORKABLE]


def readable_paths(
    course: Course, assignment: str, extra: Sequence[Path], remarks: list[str]
) -> tuple[list[str] | None, list[str]]:
    """What student code may read and list, or None where it cannot be confined."""
    if not (version := landlock.version()):
        return None, []
    if version < landlock.FIRST_WITH_TCP:
        remarks.append("This Linux is older than 6.7, so students' code can reach the network.")
    steps = ("source", "submitted", "autograded", "feedback")
    hidden = [
        course.root,
        *(course.root / getattr(course.directory, f"{s}_directory") for s in steps),
    ]
    hidden += [course.path("source", assignment), ROOT, *course.config_files]
    hidden.append(Path(course.directory.db_url.removeprefix("sqlite:///")))
    return landlock.without([*landlock.usual_paths(), PACKAGE, *extra], hidden)
