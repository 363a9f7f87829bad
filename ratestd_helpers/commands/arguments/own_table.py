"""The options of the command that opens the page for a table of one's own."""

import argparse

from .common import add_browser


def table(command: argparse.ArgumentParser) -> None:
    """Open a table in your browser, point at what is what, and get a report."""
    add_browser(command)
