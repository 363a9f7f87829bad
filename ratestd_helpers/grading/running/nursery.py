"""The process that loads the libraries once, and forks a fresh shell for each notebook.

No student's code or output ever passes through it, so no fork can find any in its memory.
"""

import contextlib
import gc
import json
import os
import signal
import socket
import sys
import tempfile
from importlib import import_module

from . import keeper, shell
from .limits import Enclosure, enter


def _preload(made: shell.Shell, modules: list[str], units: list[str]) -> None:
    for name in modules:
        with contextlib.suppress(Exception):  # the notebook will meet the same error, and show it
            import_module(name)
    if units:
        from ...notebook.warm_up import warm_up

        warm_up(units)
    shell.rehearse(made)
    gc.collect()
    gc.freeze()  # or each fork's first collection would copy every page


def _keep_a_shell(made: shell.Shell, line: int, lifeline: int) -> None:
    os.setsid()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    with socket.socket(fileno=os.dup(lifeline)) as first, first.makefile("rb", 0) as reader:
        enclosure: Enclosure = json.loads(reader.read(int(reader.read(12))))
    keeper.adopt_orphans()
    if pid := os.fork():
        os.close(line)
        keeper.keep(pid, lifeline, enclosure, lambda text: os.write(lifeline, text))
        return
    os.close(lifeline)
    os.setsid()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    enter(enclosure)
    shell.serve(made, socket.socket(fileno=line))


def main() -> None:
    orders = socket.socket(fileno=int(sys.argv[1]))
    sys.argv[1:] = []
    with tempfile.TemporaryDirectory() as profile:
        os.environ["IPYTHONDIR"] = profile
        made = shell.make()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        while True:
            message, handles, _, _ = socket.recv_fds(orders, 65536, 2)
            if not message:
                return
            if not handles:
                _preload(made, *json.loads(message))
                orders.send(b"ready")
                continue
            signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # finished keepers need no waiting for
            if not os.fork():
                try:
                    orders.close()
                    _keep_a_shell(made, *handles)
                finally:
                    os._exit(0)
            for handle in handles:
                os.close(handle)


if __name__ == "__main__":
    main()
