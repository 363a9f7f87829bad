"""`ratestd paper`."""

import argparse


def paper(given: argparse.Namespace) -> None:
    raise NotImplementedError
