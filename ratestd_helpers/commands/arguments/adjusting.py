"""The options of `ratestd adjust`."""

import argparse
from typing import Any

from .common import (
    above_zero,
    label_from,
    number_from,
    path_from,
)

_LABEL: dict[str, Any] = {"type": label_from, "metavar": "COL"}
_TEXTS: dict[str, Any] = {"type": label_from, "action": "append", "default": []}


def adjust(command: argparse.ArgumentParser) -> None:
    """Standardize the rates in a table, as an agency published it."""
    command.epilog = (
        "How the file was understood is said on standard error. A table that could give two "
        "different rates is refused, with exit status 1. Example: ratestd adjust deaths.csv "
        "--standard esp2013 --by region"
    )
    add = command.add_argument
    add(
        "file",
        metavar="FILE",
        type=path_from,
        help="a text file, a workbook, or a Stata, SPSS, Parquet or PC-Axis file, which may be in "
        "a zip or gzip; SPSS and Parquet need the extra called formats, which start.py "
        "fetches",
    )
    add_table_options(
        command, "give SMRs on the rates in this file, in place of --standard; or pooled"
    )
    add(
        "--ci",
        default="gamma",
        help="the kind of interval: gamma (the default), tiwari, dobson or normal; for SMRs, byar",
    )
    add(
        "--level",
        type=float,
        default=0.95,
        metavar="P",
        help="the confidence level (default: 0.95)",
    )
    add(
        "--against",
        type=label_from,
        metavar="GROUP",
        help="add ratios to and differences from this group",
    )
    add("--cdc-rounding", action="store_true", help="round the specific rates first, as CDC does")

    add = command.add_argument_group("output").add_argument
    add(
        "--format",
        choices=["table", "csv", "json"],
        help="the form of the rates (default: table, or as -o's ending says)",
    )
    add(
        "-o",
        "--output",
        type=path_from,
        metavar="FILE",
        help="a report as .html or .xlsx, or the rates as .csv, .json or .txt",
    )
    add("--title", type=label_from, metavar="TEXT", help="the report's title")
    add(
        "--worksheet",
        action="store_true",
        help="show the working, stratum by stratum; in CSV and JSON it replaces the rates",
    )
    add(
        "--figure",
        type=path_from,
        metavar="FILE",
        help="save a .png, .svg or .pdf of the rates of up to 60 groups",
    )
    add_reading_options(command)


def add_table_options(command: argparse.ArgumentParser, reference: str) -> None:
    """Add the options that choose the rows, the groups and the standard.

    `reference` is the help for --reference.
    """
    add = command.add_argument
    add(
        "--standard", metavar="NAME_OR_FILE",
        help="the standard population: us2000, us1940, who2000, segi1960, esp1976, esp2013, "
        "canada1991, pooled, precision, or a file of strata with their counts or weights, which "
        "may be the table itself",
    )  # fmt: skip
    add("--reference", metavar="FILE", help=reference)
    add("--population", type=path_from, metavar="FILE", help="the people, if in a second file")
    add(
        "--reference-population",
        type=path_from,
        metavar="FILE",
        help="the reference's people, if in a second file",
    )
    several: dict[str, Any] = {**_LABEL, "action": "append", "default": []}
    add("--by", help="give a rate for each value of this column; may be repeated", **several)
    add(
        "--strata",
        help="adjust for this column (default: age); may be repeated, and with age and sex a "
        "built-in standard gives each sex an equal share",
        **several,
    )
    add("--where", metavar="COL=VALUE", **_TEXTS,
        help="keep these rows, as in sex!=Total or age=0-74; may be repeated")  # fmt: skip
    add(
        "--per",
        type=number_from,
        default=100_000,
        metavar="N",
        help="give rates per N people (default: 100000)",
    )


def add_reading_options(command: argparse.ArgumentParser) -> None:
    """Add the options that say what a file does not show."""
    add = command.add_argument_group(
        "what the file does not show (COL is a heading, or a number from 1)"
    ).add_argument
    add(
        "--layout",
        type=path_from,
        metavar="FILE",
        help="a JSON file that says what each row and column is; other options amend it",
    )
    add(
        "--save-layout",
        type=path_from,
        metavar="FILE",
        help="write the layout, to keep or correct; an existing file is never replaced",
    )
    add("--age", help="the column of age bands", **_LABEL)
    add("--events", help="the column of deaths or cases", **_LABEL)
    add("--at-risk", help="the column of people or person-years", **_LABEL)
    add("--rate", help="the column of rates, where there are no counts", **_LABEL)
    add("--rate-per", type=number_from, metavar="N", help="the base of those rates (default: 1)")
    add(
        "--ages",
        metavar="0,5,...,85+",
        help="the bands that the age codes stand for, in order; a code after the last band is an "
        "unknown age",
    )
    add("--years", type=above_zero, metavar="N", help="the events cover N years of one population")
    add("--nil", metavar="TEXT", **_TEXTS, help="this text means 0, not a withheld count")
    add(
        "--sheet",
        type=label_from,
        action="append",
        metavar="NAME",
        help="read this sheet, or this table of a zip; may be repeated",
    )
    add(
        "--encoding",
        metavar="NAME",
        help="the text's encoding, such as cp1251 or shift_jis; Unicode and Windows-1252 are "
        "recognised without it",
    )
    add("--decimal", choices=[".", ","], metavar="MARK", help='the decimal mark, "." or ","')
