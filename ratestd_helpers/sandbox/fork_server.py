"""The fork server: it loads the libraries once, and forks a fresh shell for each notebook.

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

from ..materials import GC_THRESHOLDS
from . import shell, supervisor
from .given_figures import GivenFigures
from .limits import LENGTH_DIGITS, Confinement, confine


def _preload(ipython: shell.Shell, modules: list[str], units: list[str] | None) -> None:
    """Load and exercise what the notebooks will use, so that every fork starts with it."""
    for name in modules:
        with contextlib.suppress(Exception):  # the notebook will meet the same error, and show it
            import_module(name)
    if units is not None:
        from ..notebook.warm_up import warm_up

        figures = GivenFigures(ipython)
        warm_up(units, figures.add)
        ipython.ast_transformers.append(figures)
    shell.fill_caches(ipython)
    gc.collect()
    gc.freeze()  # or each fork's first collection would copy every page


def _supervise_a_shell(ipython: shell.Shell, channel: int, control: int) -> None:
    """Fork a confined shell for one notebook, and stay as its supervisor."""
    os.setsid()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    with socket.socket(fileno=os.dup(control)) as first:
        length = int(first.recv(LENGTH_DIGITS, socket.MSG_WAITALL))
        confinement: Confinement = json.loads(first.recv(length, socket.MSG_WAITALL))
    supervisor.adopt_orphans()
    pid = os.fork()
    if pid:
        os.close(channel)
        supervisor.supervise(pid, control, confinement, lambda text: os.write(control, text))
        return
    os.close(control)
    os.setsid()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    confine(confinement)
    shell.serve(ipython, socket.socket(fileno=channel))


def main() -> None:
    """Obey the grader: an order with sockets asks for a shell, and one without for a preload."""
    gc.set_threshold(*GC_THRESHOLDS)
    orders = socket.socket(fileno=int(sys.argv[1]))
    sys.argv[1:] = []
    with tempfile.TemporaryDirectory() as profile:
        os.environ["IPYTHONDIR"] = profile
        ipython = shell.make()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        while True:
            message, handles, _, _ = socket.recv_fds(orders, 65536, 2)
            if not message:
                return
            if not handles:
                _preload(ipython, *json.loads(message))
                orders.send(b"ready")
                continue
            # Finished supervisors then need no waiting for.
            signal.signal(signal.SIGCHLD, signal.SIG_IGN)
            if not os.fork():
                try:
                    orders.close()
                    _supervise_a_shell(ipython, *handles)
                finally:
                    os._exit(0)
            for handle in handles:
                os.close(handle)


if __name__ == "__main__":
    main()
