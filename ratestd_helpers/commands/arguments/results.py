"""The options of `ratestd results`."""

import argparse


def results(command: argparse.ArgumentParser) -> None:
    """Write the term's results as a workbook for an exam board."""
