"""An IPython shell that reports as a kernel does, over a socket, one JSON message a line."""

import base64
import contextlib
import importlib
import io
import json
import os
import socket
import sys
import tempfile
import threading
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from .limits import use_reserve
from .outputs import MOST_MESSAGE, MOST_TEXT


def _as_json(value: object) -> object:
    return base64.b64encode(value).decode("ascii") if isinstance(value, bytes) else str(value)


class _Channel:
    """Sends the shell's messages to the grader.

    Text is held back a little, so that a loop of prints is not a loop of messages.
    """

    def __init__(self) -> None:
        self.socket: socket.socket | None = None
        self.lock = threading.RLock()
        self.name = ""  # of the stream whose text is held
        self.held: list[str] = []
        self.written = 0  # characters, by the current cell

    def write(self, name: str, text: str) -> None:
        with self.lock:
            if self.written <= MOST_TEXT:
                if name != self.name or len(self.held) > 50:
                    self.flush()
                self.name = name
                self.held.append(text[: MOST_TEXT + 1])
                self.written += len(text)

    def flush(self) -> None:
        with self.lock:
            if text := "".join(self.held):
                self.held = []
                self._send("stream", {"name": self.name, "text": text})

    def send(self, kind: str, content: dict[str, Any]) -> None:
        with self.lock:
            self.flush()
            self._send(kind, content)

    def _send(self, kind: str, content: dict[str, Any]) -> None:
        message = json.dumps([kind, content], default=_as_json)
        if len(message) > MOST_MESSAGE:
            small = {"data": {"text/plain": "Output too large."}, "metadata": {}, "evalue": ""}
            message = json.dumps([kind, {**small, "ename": "Error", "traceback": []}])
        if self.socket:
            self.socket.sendall(f"{message}\n".encode("ascii"))


CHANNEL = _Channel()


class _Stream(io.TextIOBase):
    """Stands in for stdout or stderr, and writes to the channel."""

    encoding = "utf-8"

    def __init__(self, name: str, number: int) -> None:
        self.name = name
        self.number = number

    def write(self, text: str) -> int:
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        CHANNEL.write(self.name, text)
        return len(text)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self.number


class _Results(DisplayHook):
    """Sends the value of a cell's last line."""

    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        CHANNEL.send("execute_result", {"data": format_dict, "metadata": md_dict or {}})

    def finish_displayhook(self) -> None:
        self._is_active = False


class _Displays(DisplayPublisher):
    """Sends what a cell displays."""

    def publish(self, data: Any, metadata: Any = None, *_: Any, **options: Any) -> None:
        kind = "update_display_data" if options.get("update") else "display_data"
        content = {"data": data, "metadata": metadata or {}, "transient": options.get("transient")}
        CHANNEL.send(kind, content)

    def clear_output(self, wait: bool = False) -> None:
        CHANNEL.written = 0
        CHANNEL.send("clear_output", {"wait": wait})


class Shell(InteractiveShell):
    """IPython with no screen, which sends its tracebacks to the grader."""

    def showtraceback(self, *arguments: Any, **options: Any) -> None:
        if isinstance(sys.exception(), MemoryError):
            use_reserve()
        super().showtraceback(*arguments, **options)

    def _showtraceback(self, etype: Any, evalue: Any, stb: list[str]) -> None:
        CHANNEL.send("error", {"ename": etype.__name__, "evalue": str(evalue), "traceback": stb})

    def enable_gui(self, gui: Any = None) -> None:
        """Do nothing, so that %matplotlib works without a screen."""

    def ask_exit(self) -> None:
        raise SystemExit


def make() -> Shell:
    """Make the one shell of the fork server, which each fork inherits."""
    config = Config({"HistoryManager": {"enabled": False}})  # its thread would not survive a fork
    shell = Shell.instance(config=config, displayhook_class=_Results, display_pub_class=_Displays)
    shell.set_hook("show_in_pager", lambda *_, **__: None)
    return shell


def fill_caches(shell: Shell) -> None:
    """Fill the caches behind a traceback and a table, which cost more than most notebooks do."""
    cells = ["assert len('a') == 2", "import json; json.loads('')"]
    has_pandas = "pandas" in sys.modules
    if has_pandas:
        cells.append("import pandas; pandas.DataFrame({'a': [1], 'b': [0.5], 'c': ['']})")
    if "matplotlib.pyplot" in sys.modules:  # fonts, and the code that a first chart loads
        plot = "pandas.Series([1, 2], ['a', 'b']).plot.bar" if has_pandas else "plt.plot"
        cells.append(f"import matplotlib.pyplot as plt; {plot}(label='1'); plt.title('a 1.0')")
    for cell in cells:
        shell.run_cell(cell)
    shell.reset(new_session=False)


def serve(shell: Shell, channel: socket.socket) -> None:
    """Run each cell that comes over the channel, in a process that has just been forked."""
    tempfile.tempdir = None
    sys.path.insert(0, "")
    importlib.invalidate_caches()
    if numpy := sys.modules.get("numpy"):
        numpy.random.seed()  # or every student would draw the same numbers
    CHANNEL.socket = channel
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        # What C code and subprocesses write goes round sys.stdout.
        files = {"stdout": out, "stderr": err}
        for number, (name, file) in enumerate(files.items(), 1):
            os.dup2(file.fileno(), number)
            setattr(sys, name, _Stream(name, number))
        pid = os.getpid()
        requests = channel.makefile("rb")
        while True:
            with contextlib.suppress(KeyboardInterrupt):  # one that comes just too late
                request = requests.readline()
                if not request:
                    return
                code, silent = json.loads(request)
                CHANNEL.written = 0
                result = shell.run_cell(code, store_history=not silent, silent=silent)
                if os.getpid() != pid:  # the cell forked, and this is the copy
                    return
                for name, file in files.items():
                    if file.seek(0, os.SEEK_END):
                        file.seek(0)
                        CHANNEL.write(name, file.read(MOST_TEXT + 1).decode("utf-8", "replace"))
                        file.seek(0)
                        file.truncate()
                error = result.error_before_exec or result.error_in_exec
                CHANNEL.send("done", {"error": "" if error is None else type(error).__name__})
