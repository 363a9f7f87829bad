"""The sandbox for `ratestd score`, which may be given a notebook that somebody else wrote."""

import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path

from ..errors import RatestdError
from ..formats import notebooks
from ..materials import PACKAGE, ROOT, UNITS
from ..notebook.scoring.interpreter import Interpreter
from .saved_scores import Sandbox


@contextmanager
def open_sandbox() -> Iterator[Sandbox]:
    """Give the sandbox, or None without psutil. Nothing starts until a notebook has to be run."""
    try:
        if not find_spec("psutil"):
            raise ImportError
    except (ImportError, ValueError):
        yield None
        return
    from ..sandbox import landlock
    from ..sandbox.limits import Limits
    from ..sandbox.runner import OURS, Runner, StartFailed
    from ..sandbox.sessions import THIS_PYTHON, KernelSession, open_fork_server

    with ExitStack() as stack:
        started = cache(lambda: stack.enter_context(open_fork_server()))

        @contextmanager
        def interpreter(unit: str, notebook: Path) -> Iterator[Interpreter]:
            if fork_server := started():
                fork_server.preload([], [unit] if unit in UNITS else [])
            start = (
                fork_server.start if fork_server else partial(KernelSession, command=THIS_PYTHON)
            )
            allowed = landlock.without([*landlock.usual_paths(), PACKAGE], [ROOT])
            with tempfile.TemporaryDirectory(prefix="ratestd-", ignore_cleanup_errors=True) as top:
                files = Path(top, "files")
                _copy_data_files(notebook, files)
                limits = Limits()
                home = limits.at(Path(top, "home"), allowed if landlock.version() else (None, []))
                made = Runner(start, home, files, limits, True, threading.Event(), OURS)
                with closing(made) as runner:
                    yield runner

        try:
            yield interpreter
        except StartFailed:
            raise RatestdError(
                "The grader could not start Python. Close other programs, and try again."
            ) from None


def _copy_data_files(notebook: Path, folder: Path) -> None:
    """Copy the files beside the notebook that it names. The rest may be anyone's downloads."""
    folder.mkdir()
    code = "\n".join(cell["source"] for cell in notebooks.read(notebook)["cells"])
    for path in notebook.parent.iterdir():
        is_named = f'"{path.name}"' in code or f"'{path.name}'" in code
        if is_named and not path.name.startswith(".") and path.is_file():
            shutil.copyfile(path, folder / path.name)
