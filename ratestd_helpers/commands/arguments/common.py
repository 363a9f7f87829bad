"""The options that several commands have, and the readers of their values."""

import argparse
from collections.abc import Callable
from pathlib import Path

from ...formats.numbers import normalized
from ...materials import at_home

UNIT = "any nbgrader assignment; the start of its name, such as 02, will do"


def add_browser(command: argparse.ArgumentParser) -> None:
    """Add the options of a command that opens a browser."""
    command.add_argument("--no-browser", action="store_true", help="only print the address")
    command.add_argument("--port", type=int, metavar="N", help="default: the first free from 8888")


def add_units(command: argparse.ArgumentParser) -> None:
    """Add the option that chooses which units are published."""
    command.add_argument(
        "--units", nargs="+", default=[], metavar="UNIT", help="such as 00 01 02 (default: all)"
    )


def add_pyodide(command: argparse.ArgumentParser) -> None:
    """Add the option that serves Python with the pages."""
    command.add_argument("--pyodide", type=folder_from, metavar="DIR",
        help="serve this download of Pyodide, so that no other host is used; "
             "it adds about 50 MB")  # fmt: skip


def label_from(text: str) -> str:
    """An argument as proper text.

    Under an ASCII locale, an accented argument arrives as undecoded bytes.
    """
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def number_from(text: str) -> float:
    number = normalized(text.strip().replace("_", ""), ".")
    if number is None:
        raise argparse.ArgumentTypeError(f"give a number such as 1000, not {text!r}")
    return float(number)


def above_zero(text: str) -> float:
    number = number_from(text)
    if not 0 < number < float("inf"):
        raise argparse.ArgumentTypeError(f"give a number above 0, not {text!r}")
    return number


def count_from(text: str) -> int:
    number = above_zero(text)
    if not number.is_integer():
        raise argparse.ArgumentTypeError(f"give a whole number, not {text!r}")
    return int(number)


def folder_from(text: str) -> Path:
    return path_from(text).resolve()


def path_from(text: str) -> Path:
    """The absolute path that an argument names, with ~ for the home folder."""
    return at_home(text).absolute()


def pair_of(
    form: str, split: Callable[[str, str], tuple[str, str, str]] = str.partition
) -> Callable[[str], tuple[str, str]]:
    """A reader of arguments such as LOGIN=DATE. `form` is how its message spells them."""

    def pair(text: str) -> tuple[str, str]:
        left, _, right = split(label_from(text), "=")
        if not left.strip() or not right.strip(" ,"):
            raise argparse.ArgumentTypeError(f"give {form}, not {text!r}")
        return left.strip(), right.strip()

    return pair


def share_from(text: str) -> tuple[int, int]:
    """Read a share of the marking, such as 1/2, as its number and the number of shares."""
    own, _, of = text.partition("/")
    if not (own.isdecimal() and of.isdecimal() and 0 < int(own) <= int(of)):
        raise argparse.ArgumentTypeError(f"give a share such as 1/2 or 2/2, not {text!r}")
    return int(own), int(of)
