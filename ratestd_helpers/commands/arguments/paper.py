"""The options of `ratestd paper`."""

import argparse


def paper(command: argparse.ArgumentParser) -> None:
    """Print a personal paper for each student, with keys and a sheet for the answers."""
