"""Running one of ratestd's servers, for a script that opens its pages."""

import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from socket import create_connection
from urllib.parse import urlsplit

RATESTD = [sys.executable, "-m", "ratestd_helpers"]


@contextmanager
def serving(folder: Path, *words: str) -> Iterator[str]:
    """Run a command in the folder, and give the address that it prints, once that answers."""
    command = [*RATESTD, *words, "--no-browser"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            address = next(line.strip() for line in server.stdout or () if "http://" in line)
            while server.poll() is None and not _answers(address):
                time.sleep(0.2)
            yield address
        finally:
            server.terminate()


def _answers(address: str) -> bool:
    try:
        with create_connection(("127.0.0.1", urlsplit(address).port or 80)):
            return True
    except OSError:
        return False
