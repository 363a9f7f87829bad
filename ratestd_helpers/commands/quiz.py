"""`ratestd quiz`."""

import argparse


def quiz(given: argparse.Namespace) -> None:
    raise NotImplementedError
