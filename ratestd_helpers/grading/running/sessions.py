"""A running Python to send cells to: a forked shell, or a real kernel."""

import contextlib
import json
import queue
import select
import socket
import subprocess
import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .keeper import INTERRUPT
from .limits import Enclosure, environment
from .outputs import MOST_MESSAGE

Message = tuple[str, dict[str, Any]]
PAUSE = 0.2


class Died(Exception):
    """The student's process is gone."""


class Session(ABC):
    @abstractmethod
    def send(self, code: str, silent: bool) -> None: ...

    @abstractmethod
    def receive(self) -> Message | None:
        """The next message, or None after a short wait. A cell ends with "done"."""

    @abstractmethod
    def interrupt(self) -> None: ...

    @abstractmethod
    def close(self) -> str:
        """End every process of the session. Return the limit that it passed, if any."""


def _helper(module: str, *arguments: str, **options: Any) -> "subprocess.Popen[bytes]":
    # -P keeps the course folder off the path. A session of its own keeps Ctrl+C from it.
    command = [sys.executable, "-P", "-m", f"{__package__}.{module}", *arguments]
    apart = sys.platform != "win32"
    return subprocess.Popen(
        command, env=environment(), stderr=subprocess.DEVNULL, start_new_session=apart, **options
    )


class Nursery:
    """Starts at once, so that it loads IPython while the grader loads nbgrader."""

    def __init__(self) -> None:
        self._orders, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        with theirs:
            quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL}
            handle = theirs.fileno()
            self._process = _helper("nursery", str(handle), pass_fds=[handle], **quiet)
        self._lock, self._loading = threading.Lock(), 0

    def preload(self, modules: list[str], units: list[str]) -> None:
        self._orders.send(json.dumps([modules, units]).encode())
        self._loading += 1

    def start(self, enclosure: Enclosure) -> Session:
        (line, their_line), (lifeline, their_lifeline) = socket.socketpair(), socket.socketpair()
        with their_line, their_lifeline, self._lock:
            while self._loading:
                self._orders.recv(16)
                self._loading -= 1
            told = json.dumps(enclosure).encode()
            lifeline.sendall(b"%12d%s" % (len(told), told))
            socket.send_fds(self._orders, [b"fork"], [their_line.fileno(), their_lifeline.fileno()])
        return Forked(line, lifeline)

    def close(self) -> None:
        self._orders.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(0.05)


@contextlib.contextmanager
def open_nursery(wanted: bool = True) -> Iterator[Nursery | None]:
    """Open it before nbgrader is imported, so that the two load side by side."""
    # Fork is missing on Windows, and unsafe on macOS.
    nursery = Nursery() if sys.platform == "linux" and wanted else None
    try:
        yield nursery
    finally:
        if nursery:
            nursery.close()


class Forked(Session):
    def __init__(self, line: socket.socket, lifeline: socket.socket) -> None:
        self._line, self._lifeline, self._unread = line, lifeline, bytearray()
        line.settimeout(10)

    def send(self, code: str, silent: bool) -> None:
        try:
            self._line.sendall(json.dumps([code, silent]).encode() + b"\n")
        except OSError:
            raise Died from None

    def receive(self) -> Message | None:
        try:
            if (end := self._unread.find(b"\n")) < 0:
                if select.select([self._line], [], [], PAUSE)[0]:
                    self._unread += (more := self._line.recv(1 << 20))
                    if not more or len(self._unread) > 2 * MOST_MESSAGE:
                        raise Died
                return None
            kind, content = json.loads(self._unread[:end])
            del self._unread[: end + 1]
            return str(kind), dict(content)
        except (OSError, ValueError, TypeError, RecursionError):
            raise Died from None

    def interrupt(self) -> None:
        with contextlib.suppress(OSError):
            self._lifeline.send(INTERRUPT)

    def close(self) -> str:
        passed = b""
        with self._line, self._lifeline, contextlib.suppress(OSError):
            self._lifeline.shutdown(socket.SHUT_WR)
            while more := self._lifeline.recv(64):  # the keeper ends once all are dead
                passed += more
        return passed.decode()


class Kernel(Session):
    def __init__(self, enclosure: Enclosure, command: list[str]) -> None:
        from jupyter_client.blocking.client import BlockingKernelClient

        private = Path(enclosure["home"], "tmp")
        self._client = BlockingKernelClient(connection_file=str(private / "kernel.json"))
        # Landlock forbids TCP. A socket's path has to be short, which macOS's are not.
        if sys.platform == "linux" and len(str(private)) < 90:
            self._client.transport, self._client.ip = "ipc", str(private / "k")
        else:
            self._client.ip = "127.0.0.1"
        self._client.write_connection_file()
        command = [
            part.replace("{connection_file}", self._client.connection_file) for part in command
        ]
        self._keeper = _helper("keeper", stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self._tell(json.dumps([enclosure, command]).encode() + b"\n")
        self._client.start_channels(stdin=False, hb=False, control=False)
        self._request = ""
        try:
            self._wait_until_ready()
        except Died:
            self.close()
            raise

    def _wait_until_ready(self) -> None:
        for _ in range(600):
            self._client.kernel_info()
            with contextlib.suppress(queue.Empty):
                self._client.get_iopub_msg(timeout=PAUSE)
                return
            if self._keeper.poll() is not None:
                break
        raise Died

    def _tell(self, text: bytes) -> None:
        with contextlib.suppress(OSError):
            if self._keeper.stdin:
                self._keeper.stdin.write(text)

    def send(self, code: str, silent: bool) -> None:
        self._request = self._client.execute(code, silent, allow_stdin=False, stop_on_error=False)

    def receive(self) -> Message | None:
        try:
            message = self._client.get_iopub_msg(timeout=PAUSE)
            if message["parent_header"].get("msg_id") != self._request:
                return None
            if message["content"].get("execution_state") != "idle":
                return message["msg_type"], message["content"]
            while True:
                reply = self._client.get_shell_msg(timeout=5)
                if reply["parent_header"].get("msg_id") == self._request:
                    failed = reply["content"]["status"] != "ok"
                    return "done", {
                        "error": reply["content"].get("ename", "Error") if failed else ""
                    }
        except queue.Empty:
            if self._keeper.poll() is not None:
                raise Died from None
            return None

    def interrupt(self) -> None:
        self._tell(INTERRUPT)

    def close(self) -> str:
        self._client.stop_channels()
        return self._keeper.communicate()[0].decode()
