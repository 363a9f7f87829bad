"""The options of the command that opens the page for a table of one's own."""

import argparse

from .common import add_browser


def table(command: argparse.ArgumentParser) -> None:
    """Open a table in your browser, point at what is what, and get a report."""
    command.epilog = "The page needs no internet, and your file never leaves this computer."
    add_browser(command)
