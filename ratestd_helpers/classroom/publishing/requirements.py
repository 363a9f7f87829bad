"""The libraries that only publishing needs."""

from importlib.util import find_spec

from ...errors import RatestdError


def require(library: str) -> None:
    """Refuse to go on without a library of the `site` extra."""
    if not find_spec(library):
        raise RatestdError(
            f"This needs {library}, which is not installed. In the course's download, begin the "
            'command with `python start.py`, which fetches it, or run `pip install ".[site]"`.'
        )
