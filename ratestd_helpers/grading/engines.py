"""How an assignment's notebooks are run: forked or in real kernels, and what they may read."""

import re
import shutil
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from jupyter_client.kernelspec import KernelSpec, KernelSpecManager, NoSuchKernel

from ..errors import RatestdError
from ..materials import PACKAGE, ROOT, UNITS
from ..notebook.scoring.master import Master
from ..sandbox import landlock
from ..sandbox.limits import Confinement
from ..sandbox.runner import OURS
from ..sandbox.sessions import NO_HISTORY, THIS_PYTHON, ForkServer, KernelSession, Session
from . import database
from .course import Course

# Libraries that start no thread on import, and so are safe to fork.
_FORKABLE = {"numpy", "pandas", "scipy", "matplotlib", "seaborn", "sklearn", "statsmodels", "sympy"}


@dataclass(frozen=True)
class Engine:
    """How to start a session for one master's submissions."""

    start: Callable[[Confinement], Session]
    python: bool  # whether it is IPython, in which tests can be guarded
    paths: list[Path]  # where the kernel is installed
    libraries: Sequence[str] = ()  # to load before any cell is timed


def engine(master: Master, fork_server: ForkServer | None, remarks: list[str]) -> Engine:
    """Choose how to run this master's submissions: in its own kernel, a fork, or this Python."""
    has_checks = any(cell.question_id for cell in master.cells)
    libraries = _libraries(master.code)
    spec = None if has_checks else _kernel_spec(master, remarks)
    if spec and (spec.env or not _is_this_python(spec.argv)):
        return _other_kernel(spec, libraries)
    if fork_server:
        units = [master.guide.unit] if master.guide.unit in UNITS else []
        fork_server.preload(libraries, units if has_checks else None)
        return Engine(fork_server.start, True, [])
    if has_checks:
        libraries += OURS
    return Engine(partial(KernelSession, command=THIS_PYTHON), True, [], libraries)


def _kernel_spec(master: Master, remarks: list[str]) -> KernelSpec | None:
    """The kernel that the master names, or None if this Python has to stand in for it."""
    try:
        return KernelSpecManager().get_kernel_spec(master.kernel_name)
    except NoSuchKernel:
        language = master.metadata.get("kernelspec", {}).get("language", "python")
        if language.lower() != "python":
            raise RatestdError(
                f"{master.file} needs the kernel {master.kernel_name!r}. Install it."
            ) from None
    remarks.append(f"The kernel {master.kernel_name!r} is not installed, so this Python is used.")
    return None


def _other_kernel(spec: KernelSpec, libraries: list[str]) -> Engine:
    """The engine for a kernel with its own program or environment variables."""
    command = [part.replace("{resource_dir}", spec.resource_dir) for part in spec.argv]
    is_ipython = spec.language.lower() == "python" and "ipykernel" in " ".join(command)
    if is_ipython:
        command.append(NO_HISTORY)
    program = Path(shutil.which(command[0]) or command[0])
    paths = [Path(spec.resource_dir), program.parent.parent, program.resolve().parent.parent]
    if spec.env and sys.platform != "win32":
        variables = [f"{name}={value}" for name, value in spec.env.items()]
        command = ["/usr/bin/env", *variables, *command]
    return Engine(partial(KernelSession, command=command), is_ipython, paths, libraries)


def _is_this_python(command: list[str]) -> bool:
    """Whether a kernel's command starts ipykernel in the grader's own Python."""
    # Jupyter itself reads a bare "python" as the one that it runs in.
    bare = re.fullmatch(rf"python(3(\.{sys.version_info.minor})?)?", command[0])
    same = Path(command[0]).parent == Path(sys.executable).parent
    return bool(bare or same) and "ipykernel_launcher" in command


def _libraries(code: str) -> list[str]:
    """The libraries that this code uses, and that are safe to load before a fork."""
    names = re.findall(r"^\s*(?:import|from) +([\w.]+)", code, re.MULTILINE)
    if re.search(r"\.(plot|hist)\b|pyplot|%matplotlib", code):
        names.append("matplotlib.pyplot")
    return [name for name in dict.fromkeys(names) if name.partition(".")[0] in _FORKABLE]


def readable_paths(
    course: Course, assignment: str, extra: Sequence[Path], remarks: list[str]
) -> tuple[list[str] | None, list[str]]:
    """What student code may read and list, or None where it cannot be confined."""
    version = landlock.version()
    if not version:
        return None, []
    if version < landlock.FIRST_WITH_TCP:
        remarks.append("This Linux is older than 6.7, so students' code can reach the network.")
    steps = ("source", "submitted", "autograded", "feedback")
    home = course.first  # which holds the resits too
    hidden = [
        home.root,
        *(home.root / getattr(home.directory, f"{s}_directory") for s in steps),
    ]
    hidden += [course.path("source", assignment), ROOT, *course.config_files]
    if gradebook := database.file_of(home.directory.db_url):
        hidden.append(gradebook)
    return landlock.without([*landlock.usual_paths(), PACKAGE, *extra], hidden)
