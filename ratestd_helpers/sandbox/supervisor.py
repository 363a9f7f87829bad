"""The parent of a student's process: it enforces the limits, interrupts cells, and cleans up.

The grader holds one end of a channel to it. When that closes, even because the grader was killed,
the supervisor kills every process beneath it. Run as a program, it supervises a real kernel.
"""

import contextlib
import ctypes
import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path

import psutil

from .limits import MOST_FILES, MOST_PROCESSES, Confinement, confine, own_folders

INTERRUPT = b"i"
_ADOPT_ORPHANS = 36
_PAUSE = 0.2


def adopt_orphans() -> None:
    """Become the parent of any descendant that detaches itself, so that it is still found."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_ADOPT_ORPHANS, 1, 0, 0, 0)


def supervise(
    pid: int, channel: int, confinement: Confinement, say: Callable[[bytes], object]
) -> None:
    """Watch until the channel closes or a limit is passed. `say` is told which limit."""
    done = threading.Event()
    watched = psutil.Process(pid)
    allowed = _folder_size(confinement["home"]) + MOST_FILES * confinement["file_size"]

    def listen() -> None:
        with contextlib.suppress(OSError):
            while os.read(channel, 1) == INTERRUPT and sys.platform != "win32":
                os.kill(pid, signal.SIGINT)
        done.set()

    threading.Thread(target=listen, daemon=True).start()
    seen: set[psutil.Process] = {watched}
    try:
        while not done.wait(_PAUSE) and _living(watched):
            family = _descendants()
            seen = {each for each in seen if each.is_running()} | set(family)
            if passed := _limit_passed(family, confinement, allowed):
                say(passed.encode())
                break
    finally:
        _kill_all(pid, seen)


def _descendants() -> list[psutil.Process]:
    """Every process beneath this one."""
    try:
        waiting = _children(os.getpid())
    except OSError:  # only Linux lists them, and psutil goes through every process there is
        return list(psutil.Process().children(recursive=True))
    found = []
    while waiting:
        pid = waiting.pop()
        with contextlib.suppress(OSError, psutil.Error):
            found.append(psutil.Process(pid))
            waiting += _children(pid)
    return found


def _children(pid: int) -> list[int]:
    threads = Path(f"/proc/{pid}/task").iterdir()
    return [int(child) for each in threads for child in (each / "children").read_bytes().split()]


def _living(process: psutil.Process) -> bool:
    try:
        return bool(process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


def _limit_passed(family: list[psutil.Process], confinement: Confinement, folder_size: int) -> str:
    """The name of a limit that these processes have passed, or ""."""
    if len(family) > MOST_PROCESSES:
        return "processes"
    used = 0
    for process in family:
        with contextlib.suppress(psutil.Error):
            used += process.memory_info().rss
    # The margin is for the libraries, and lets Linux raise a plain MemoryError first.
    if used > confinement["memory"] * 1.25 + 200_000_000:
        return "memory"
    return "disk space" if _folder_size(confinement["home"]) > folder_size else ""


def _folder_size(folder: str) -> int:
    size = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with contextlib.suppress(OSError):
                size += 4096 + Path(parent, name).lstat().st_size
    return size


def _kill_all(pid: int, seen: set[psutil.Process]) -> None:
    """End the student's process and all that it started, even while they start more."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.killpg(pid, signal.SIGKILL)
    family = list(seen)
    while family:
        for process in family:
            with contextlib.suppress(psutil.Error):
                process.kill()
        for process in family:
            with contextlib.suppress(psutil.Error, OSError):
                if sys.platform == "win32":
                    process.wait(5)
                else:  # this returns at once, where psutil's own wait would poll
                    os.waitpid(process.pid, 0)
        family = _descendants()


def main() -> None:
    """Start the kernel that the first line of stdin describes, and supervise it."""
    confinement, command = json.loads(sys.stdin.buffer.readline())
    adopt_orphans()
    posix = sys.platform != "win32"
    home = Path(confinement["home"])
    kernel = subprocess.Popen(
        command,
        cwd=home / "work",
        env=os.environ | own_folders(confinement),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        start_new_session=posix,
        preexec_fn=(lambda: confine(confinement)) if posix else None,
    )
    supervise(kernel.pid, sys.stdin.fileno(), confinement, lambda text: os.write(1, text))
    os._exit(0)


if __name__ == "__main__":
    main()
