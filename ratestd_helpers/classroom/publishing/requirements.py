"""The libraries that only publishing needs."""

from importlib.util import find_spec

from ...errors import RatestdError

SITE_EXTRA = ("filelock", "furo", "latex2mathml", "myst_parser", "platformdirs", "sphinx", "typst")


def require(*libraries: str) -> None:
    """Refuse to go on without these libraries. The remedy installs all of the extra at once."""
    if not all(map(find_spec, libraries)):
        missing = [each for each in SITE_EXTRA if not find_spec(each)]
        raise RatestdError(
            f"This needs libraries that are not installed. Run `pip install {' '.join(missing)}` "
            "with the pip of the Python that has ratestd. Or, in the course's download, begin the "
            "command with `python start.py`, which fetches them."
        )
