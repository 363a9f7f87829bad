"""The commands and their options. Nothing heavy is imported, so that --help answers at once.

Each command has a function that adds its options. The function is named after the command, and its
docstring is the command's line in the help. Its namesake, one folder up, runs the command.
"""

import argparse
from collections.abc import Callable

from ... import __version__
from . import (
    adjusting,
    exams,
    grading,
    learning,
    new_unit,
    own_table,
    paper,
    preparing,
    quiz,
    results,
)

AddOptions = Callable[[argparse.ArgumentParser], None]

COMMANDS: dict[str, list[AddOptions]] = {
    "To learn:": [learning.learn, learning.score],
    "To teach in a learning platform:": [preparing.pack, preparing.scorm],
    "To set an exam:": [paper.paper, quiz.quiz, exams.retake, exams.key],
    "To edit and grade (after init, run these in the course folder):": [
        preparing.init,
        new_unit.new_unit,
        preparing.release,
        preparing.site,
        preparing.zip_,
        grading.collect,
        grading.grade,
        grading.mark,
        grading.return_,
        grading.amend,
        grading.export,
        results.results,
        preparing.new_term,
        preparing.update,
        grading.demo,
    ],
    "To standardize your own table:": [own_table.table, adjusting.adjust],
    "To read more:": [preparing.manual],
}


def parser() -> argparse.ArgumentParser:
    """The parser of the `ratestd` command line."""
    listing = [
        "\n".join([title, *(f"  {name_of(each):10}{each.__doc__}" for each in group)])
        for title, group in COMMANDS.items()
    ]
    made = argparse.ArgumentParser(
        prog="ratestd",
        usage="ratestd COMMAND [options]",
        description="\n\n".join(["A course on comparing rates fairly.", *listing]),
        epilog="`ratestd COMMAND --help` lists a command's options.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    made.add_argument("--version", action="version", version=f"ratestd {__version__}")
    commands = made.add_subparsers(
        prog="ratestd", dest="command", metavar="COMMAND", help=argparse.SUPPRESS
    )
    for name, add_options in BY_NAME.items():
        add_options(commands.add_parser(name, description=add_options.__doc__))
    return made


def name_of(add_options: AddOptions) -> str:
    """The command whose options this function adds."""
    return add_options.__name__.rstrip("_").replace("_", "-")


BY_NAME = {name_of(each): each for group in COMMANDS.values() for each in group}
