"""The options of `ratestd quiz`."""

import argparse


def quiz(command: argparse.ArgumentParser) -> None:
    """Write a unit's questions as Moodle XML, in many versions."""
