"""`ratestd results`."""

import argparse


def results(given: argparse.Namespace) -> None:
    raise NotImplementedError
