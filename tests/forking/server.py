"""Loads the libraries once, and forks for each client."""

import atexit
import gc
import marshal
import os
import runpy
import select
import signal
import socket
import sys
import tempfile
import threading
import types
from contextlib import suppress

from . import loading

status = 1


def next_order(listener):
    """Serve until the tests end. Only a fork returns, with its client's order and files."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        client, _ = listener.accept()
        if os.fork():
            client.close()
            continue
        listener.close()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        order, files, _, _ = socket.recv_fds(client, 1 << 20, 16)
        if not (fork := os.fork()):
            client.close()
            return *marshal.loads(order), files
        for file in files:
            os.close(file)
        watch(fork, client)
        os._exit(0)
    sys.exit()


def watch(fork, client):
    """Wait for the fork, and tell the client how it ended."""
    threading.Thread(target=pass_signals_on, args=(fork, client), daemon=True).start()
    _, how = os.waitpid(fork, 0)
    with suppress(ConnectionError):
        client.send(b"%d" % os.waitstatus_to_exitcode(how))


def pass_signals_on(fork, client):
    """Give the fork the client's signals, and kill it if the client goes."""
    with suppress(ProcessLookupError):
        with suppress(ConnectionError):
            while number := client.recv(1):
                os.kill(fork, number[0])
        os.kill(fork, signal.SIGKILL)


def take_the_clients_place(folder, environment, numbers, files):
    import fcntl

    os.setsid()
    out_of_the_way = [fcntl.fcntl(file, fcntl.F_DUPFD, max(numbers) + 1) for file in files]
    for file in files:
        os.close(file)
    for number, file in zip(numbers, out_of_the_way, strict=True):
        os.dup2(file, number)
        os.close(file)
    for number, name in enumerate(["stdin", "stdout", "stderr"]):
        errors = "backslashreplace" if name == "stderr" else "strict"
        stream = os.fdopen(number, "w" if number else "r", 1, "utf-8", errors, closefd=False)
        setattr(sys, name, stream)
        setattr(sys, f"__{name}__", stream)
    os.chdir(folder)
    del sys.path[0]
    if (path := environment.get("PYTHONPATH")) != os.environ.get("PYTHONPATH"):
        sys.path[:0] = path.split(os.pathsep) if path else []
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None


def run(option, program, *arguments):
    global status
    sys.argv[:] = [option, *arguments]
    sys.modules["__main__"] = main = types.ModuleType("__main__")
    try:
        if option == "-m":
            runpy.run_module(program, run_name="__main__", alter_sys=True)
        else:
            exec(program, vars(main))
        status = 0
    except SystemExit as stop:
        status = stop.code if isinstance(stop.code, int) else int(stop.code is not None)
        raise


def leave():
    """End without taking the libraries apart, which is slow. Every other handler has run."""
    with suppress(OSError, ValueError):
        sys.stdout.flush()
        sys.stderr.flush()
    os._exit(status)


def main(address):
    atexit.register(leave)
    loading.load(address)
    gc.collect()
    gc.freeze()  # or each fork's first collection would copy every page
    listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    listener.bind(address)
    listener.listen()
    print("ready", flush=True)
    arguments, folder, environment, numbers, files = next_order(listener)
    take_the_clients_place(folder, environment, numbers, files)
    if arguments[0] == "-P":
        arguments = arguments[1:]
    else:
        sys.path.insert(0, folder)
    loading.forget_ours_if_another_copy_comes_first()
    run(*arguments)


if __name__ == "__main__":
    main(sys.argv[1])
