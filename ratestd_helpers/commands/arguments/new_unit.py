"""The options of `ratestd new-unit`."""

import argparse
from typing import Any

from .adjusting import add_reading_options, add_table_options
from .common import label_from, path_from


def new_unit(command: argparse.ArgumentParser) -> None:
    """Write a whole case study from a table of your own."""
    command.epilog = (
        "An existing unit is never replaced. Merging ages changes an adjusted rate, so the lesson "
        "also gives the full table's figures. Each group needs people, some events and no withheld "
        "count. "
        "Example: ratestd new-unit boards --table deaths.csv --standard esp2013 --by board"
    )
    add = command.add_argument
    add("name", metavar="NAME", type=label_from, help="the name of the unit's folder in source/")
    add("--table", dest="file", metavar="FILE", type=path_from, required=True,
        help="a text file or a workbook, as for adjust")  # fmt: skip
    add_table_options(
        command, "for the SMR: a group, pooled, or a file (default: the second group)"
    )
    add("--test", action="store_true", help="make a test, on each student's own numbers")
    add("--pass-mark", type=_points_from, metavar="N",
        help="the points that pass the test, out of 100 (default: 90)")  # fmt: skip

    add = command.add_argument_group("the lesson").add_argument
    two: dict[str, Any] = {"nargs": 2, "type": label_from, "default": [], "metavar": ("A", "B")}
    words: dict[str, Any] = {"type": label_from, "default": "", "metavar": "TEXT"}
    add("--groups", **two,
        help="compare these; A is on top in the ratio, and has the SMR (default: the clearest "
        "reversal, or else the pair that adjusting changes most)")  # fmt: skip
    add("--names", **two, help="what the lesson calls the two groups")
    add("--bands", type=_ages_from, default=[], metavar="0,45,65,75",
        help="the age at which each band starts (default: the five that fit best)")  # fmt: skip
    add("--title", **words, help="the lesson's heading")
    add("--events-are", **words, help="a plural, such as deaths or admissions")
    add("--at-risk-are", **words, help="a plural, such as people, person-years or births")
    add("--standard-name", **words, help="what the lesson calls the standard")
    add("--source", **words, help="where the table is from, for the lesson's last line")
    add_reading_options(command)


def _points_from(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) <= 100:
        raise argparse.ArgumentTypeError(f"give a whole number from 1 to 100, not {text!r}")
    return int(text)


def _ages_from(text: str) -> list[int]:
    """The first age of each band, from 0,45,65 or from 0-44,45-64,65+."""
    firsts = [band.partition("-")[0].strip(" +") for band in text.split(",")]
    if not all(first.isdecimal() for first in firsts):
        raise argparse.ArgumentTypeError(f"give ages such as 0,45,65,75, not {text!r}")
    return [int(first) for first in firsts]
