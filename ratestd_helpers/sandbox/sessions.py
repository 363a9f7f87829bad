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

from .limits import LENGTH_DIGITS, Confinement, environment
from .outputs import MOST_MESSAGE
from .supervisor import INTERRUPT

Message = tuple[str, dict[str, Any]]  # its kind, and its content
PAUSE = 0.2  # seconds to wait for a message
_START_TRIES = 4500  # a quarter of an hour of pauses
NO_HISTORY = "--HistoryManager.hist_file=:memory:"
THIS_PYTHON = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", NO_HISTORY]


class SessionEnded(Exception):
    """The student's process is gone."""


class Session(ABC):
    """A confined process that runs cells and sends back their messages."""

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


def _start_module(module: str, *arguments: str, **options: Any) -> "subprocess.Popen[bytes]":
    """Run a module of the sandbox as a program."""
    # -P keeps the course folder off the path. A session of its own keeps Ctrl+C from it.
    command = [sys.executable, "-P", "-m", f"{__package__}.{module}", *arguments]
    apart = sys.platform != "win32"
    return subprocess.Popen(
        command, env=environment(), stderr=subprocess.DEVNULL, start_new_session=apart, **options
    )


class ForkServer:
    """The grader's handle on the fork server, whose process starts with the first session."""

    def __init__(self) -> None:
        self._orders, self._theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._preloads: list[bytes] = []
        self._preloads_done = 0

    def preload(self, modules: list[str], units: list[str] | None) -> None:
        """Have these modules loaded before the next fork.

        With `units`, even none, the library is loaded too.
        """
        order = json.dumps([modules, units]).encode()
        if order not in self._preloads:
            self._preloads.append(order)

    def start(self, confinement: Confinement) -> Session:
        """Fork a fresh shell under these limits."""
        channel, their_channel = socket.socketpair()
        control, their_control = socket.socketpair()
        with their_channel, their_control, self._lock:
            if not self._process:
                self._launch()
            for order in self._preloads[self._preloads_done :]:
                self._orders.send(order)
                self._orders.recv(16)
                self._preloads_done += 1
            socket.send_fds(
                self._orders, [b"fork"], [their_channel.fileno(), their_control.fileno()]
            )
        # Before the fork nobody reads this socket, and a long list of paths would fill it.
        limits = json.dumps(confinement).encode()
        control.sendall(b"%*d%s" % (LENGTH_DIGITS, len(limits), limits))
        return ForkedSession(channel, control)

    def _launch(self) -> None:
        quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL}
        handle = self._theirs.fileno()
        self._process = _start_module("fork_server", str(handle), pass_fds=[handle], **quiet)
        self._theirs.close()

    def close(self) -> None:
        self._orders.close()
        self._theirs.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            if self._process:
                self._process.wait(0.05)


@contextlib.contextmanager
def open_fork_server(wanted: bool = True) -> Iterator[ForkServer | None]:
    """Yield a fork server, or None where it is not wanted or cannot be had."""
    # Fork is missing on Windows, and unsafe on macOS.
    fork_server = ForkServer() if sys.platform == "linux" and wanted else None
    try:
        yield fork_server
    finally:
        if fork_server:
            fork_server.close()


class ForkedSession(Session):
    """A forked shell. `channel` leads to the shell, and `control` to its supervisor."""

    def __init__(self, channel: socket.socket, control: socket.socket) -> None:
        self._channel = channel
        self._control = control
        self._unread = bytearray()
        channel.settimeout(10)

    def send(self, code: str, silent: bool) -> None:
        try:
            self._channel.sendall(json.dumps([code, silent]).encode() + b"\n")
        except OSError:
            raise SessionEnded from None

    def receive(self) -> Message | None:
        try:
            end = self._unread.find(b"\n")
            if end < 0:
                readable, _, _ = select.select([self._channel], [], [], PAUSE)
                if readable:
                    more = self._channel.recv(1 << 20)
                    self._unread += more
                    if not more or len(self._unread) > 2 * MOST_MESSAGE:
                        raise SessionEnded
                return None
            kind, content = json.loads(self._unread[:end])
            del self._unread[: end + 1]
            return str(kind), dict(content)
        except (OSError, ValueError, TypeError, RecursionError):
            raise SessionEnded from None

    def interrupt(self) -> None:
        with contextlib.suppress(OSError):
            self._control.send(INTERRUPT)

    def close(self) -> str:
        passed = b""
        with self._channel, self._control, contextlib.suppress(OSError):
            self._control.shutdown(socket.SHUT_WR)
            while more := self._control.recv(64):  # the supervisor ends once all are dead
                passed += more
        return passed.decode()


class KernelSession(Session):
    """A real Jupyter kernel, started by `command` under a supervisor."""

    def __init__(self, confinement: Confinement, command: list[str]) -> None:
        from jupyter_client.blocking.client import BlockingKernelClient

        private = Path(confinement["home"], "tmp")
        self._client = BlockingKernelClient(connection_file=str(private / "kernel.json"))
        # Landlock forbids TCP. A socket's path has to be short, which macOS's are not.
        if sys.platform == "linux" and len(str(private)) < 90:
            self._client.transport = "ipc"
            self._client.ip = str(private / "k")
        else:
            self._client.ip = "127.0.0.1"
        self._client.write_connection_file()
        command = [
            part.replace("{connection_file}", self._client.connection_file) for part in command
        ]
        self._supervisor = _start_module(
            "supervisor", stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
        )
        self._tell_supervisor(json.dumps([confinement, command]).encode() + b"\n")
        self._client.start_channels(stdin=False, hb=False, control=False)
        self._request = ""
        try:
            self._wait_until_ready()
        except SessionEnded:
            self.close()
            raise

    def _wait_until_ready(self) -> None:
        for _ in range(_START_TRIES):
            self._client.kernel_info()
            with contextlib.suppress(queue.Empty):
                self._client.get_iopub_msg(timeout=PAUSE)
                return
            if self._supervisor.poll() is not None:
                break
        raise SessionEnded

    def _tell_supervisor(self, text: bytes) -> None:
        with contextlib.suppress(OSError):
            if self._supervisor.stdin:
                self._supervisor.stdin.write(text)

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
                reply = self._client.get_shell_msg(timeout=120)
                if reply["parent_header"].get("msg_id") == self._request:
                    if reply["content"]["status"] == "ok":
                        return "done", {"error": ""}
                    return "done", {"error": reply["content"].get("ename", "Error")}
        except queue.Empty:
            if self._supervisor.poll() is not None:
                raise SessionEnded from None
            return None

    def interrupt(self) -> None:
        self._tell_supervisor(INTERRUPT)

    def close(self) -> str:
        self._client.stop_channels()
        passed, _ = self._supervisor.communicate()
        return passed.decode()
