"""The options of `ratestd results`."""

import argparse
import re

from .common import label_from, pair_of, path_from

_FIGURE = re.compile(r"([0-9]{1,6}(?:[.,][0-9]{1,2})?) *%?")


def results(command: argparse.ArgumentParser) -> None:
    """Write the term's results as a workbook for an exam board."""
    command.epilog = (
        "The weights, pass mark, borderline and title are remembered for the next run. "
        "A login that is all digits is shown without its leading zeros. "
        "Example: ratestd results -o results.xlsx --weights 05=50 09=30 rest=20 --pass-mark 40"
    )
    add = command.add_argument
    add("-o", "--output", type=path_from, required=True, metavar="FILE", help="the .xlsx to write")
    add("--weights", type=_weight_from, nargs="+", action="extend", metavar="UNIT=WEIGHT",
        help="each unit's share, scaled to 100; `rest` is divided among the other units by their "
        "points (at first: rest=100)")  # fmt: skip
    add("--pass-mark", type=_percentage_from, metavar="PERCENT",
        help="the total that passes, whatever a test's own pass mark (at first: 50)")  # fmt: skip
    add("--borderline", type=_percentage_from, metavar="PERCENT",
        help="how near to the pass mark a total is pointed out (at first: 2)")  # fmt: skip
    add("--title", type=label_from, metavar="TEXT",
        help="the heading of every page (at first: the course folder's name)")  # fmt: skip
    add("--no-names", action="store_true",
        help="number the students, and list their names in a separate file")  # fmt: skip


def _figure_from(text: str) -> float:
    if not (found := _FIGURE.fullmatch(text.strip(" ,"))):
        raise argparse.ArgumentTypeError(
            f"give a number such as 40 or 42.5, with two decimals at most, not {text!r}"
        )
    return float(found[1].replace(",", "."))


def _weight_from(text: str) -> tuple[str, float]:
    unit, weight = pair_of("UNIT=WEIGHT, such as 05=60", str.rpartition)(text)
    return unit, _figure_from(weight)


def _percentage_from(text: str) -> float:
    if (number := _figure_from(text)) > 100:
        raise argparse.ArgumentTypeError(f"give a percentage from 0 to 100, not {text!r}")
    return number
