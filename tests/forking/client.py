"""Stands for a fork: gives it its own arguments, files and signals, and ends as the fork does."""

import marshal
import os
import signal
import socket
import sys


def main(address, *arguments):
    # pathlib would double the time that this takes to start.
    listed = os.listdir("/proc/self/fd")  # noqa: PTH208
    files = [int(each) for each in listed if os.access(f"/proc/self/fd/{each}", os.F_OK)]
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as server:
        server.connect(address)
        order = marshal.dumps((arguments, os.getcwd(), dict(os.environ), files))  # noqa: PTH109
        socket.send_fds(server, [order], files)
        for each in (signal.SIGINT, signal.SIGTERM):
            signal.signal(each, lambda number, _: server.send(bytes([number])))
        return int(server.recv(16))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
