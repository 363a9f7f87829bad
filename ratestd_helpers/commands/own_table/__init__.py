"""The page "Your own table": its command, its server, and the Python that answers it."""

import argparse

from ..terminal import serve


def table(given: argparse.Namespace) -> None:
    """Serve the page on this computer."""
    from ...lab import free_port
    from .server import TableServer

    serve(TableServer(free_port(given.port)), "Your own table", "press Ctrl+C here.", given)
