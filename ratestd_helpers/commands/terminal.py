"""Talking to whoever typed the command."""

import argparse
import os
import shlex
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Protocol

from ..errors import printable


class Server(Protocol):
    """A server on this computer."""

    @property
    def address(self) -> str:
        """The page that it opens on."""

    def run(self, browser: bool) -> None:
        """Serve until it is stopped."""


def say(lines: Iterable[str]) -> None:
    """Print a command's result."""
    for line in lines:
        print("\n".join(map(printable, line.split("\n"))))


def remark(remarks: Iterable[str]) -> None:
    """Print warnings to stderr, each once."""
    for line in dict.fromkeys(remarks):
        print(printable(line), file=sys.stderr)


def agrees(question: str) -> bool:
    """Ask a question that takes yes or no. With nobody at the keyboard, the answer is no."""
    with suppress(EOFError):
        return sys.stdin.isatty() and input(f"  {question} [y/N] ").strip().lower() in ("y", "yes")
    return False


def serve(server: Server, what: str, to_stop: str, given: argparse.Namespace) -> None:
    """Print a server's address, and run it until it is stopped."""
    print(f"Opening {what}. If no browser opens in a few seconds, paste this address into one:\n")
    print(f"    {server.address}\n")
    print(f"Keep this window open while you work. To stop, {to_stop}")
    server.run(browser=not given.no_browser)


def quoted(path: str, command: bool = False) -> str:
    """A path as this system's shell needs it. `command` says that it is the program to run."""
    if os.name != "nt":
        return shlex.quote(path)
    if path and not set(path) & set(" ,;&|<>^()'"):
        return path
    # PowerShell, the default on Windows, runs a quoted program only after an ampersand.
    return f'{"& " if command else ""}"{path}"'
