"""Noticing that an import needs one of Pyodide's packages, which the page has yet to fetch."""

import sys
from collections.abc import Collection, Mapping
from typing import Any

from ...errors import RatestdError

# Libraries try many imports that they can do without. These they need when they ask.
NEEDED_BY_LIBRARIES = ("matplotlib", "scipy", "jinja2", "openpyxl")
IN_A_CELL = (
    "This site does not have the library {name}, so this cell cannot run here. "
    "You can go on: the course's questions and your score do not need it. "
    "To run the cell, use an installed copy of the course."
)


class NotFetched(BaseException):
    """A package has to be fetched, and the request made again.

    It is no Exception, or a score would take it for the learner's mistake.
    """


class LeftOut(RatestdError, ModuleNotFoundError):
    """The site does not serve a package.

    Trying again would not help, so it stops only its own cell, and no score.
    """


class Packages:
    """The last finder of Python's imports. It finds nothing, but notes which package would."""

    def __init__(
        self, holding: Mapping[str, str], left_out: Collection[str], lacking: str = IN_A_CELL
    ) -> None:
        """`holding` gives each module's package. The site does not serve those in `left_out`,
        and `lacking` says so.
        """
        self._holding = holding
        self._left_out = left_out
        self._lacking = lacking
        self.wanted: list[str] = []  # kept here, since a learner's bare `except` hides the error

    def find_spec(self, module: str, *_: object) -> None:
        name = self._holding.get(module)
        if not name or (module not in NEEDED_BY_LIBRARIES and self._a_library_asks()):
            return
        if name in self._left_out:
            raise LeftOut(self._lacking.format(name=name))
        self.wanted.append(name)
        raise NotFetched(name)

    def _a_library_asks(self) -> bool:
        """Whether the import comes from a library, and not from a cell or from ratestd.

        Python does not tell a finder who imports, so only the callers' frames can say.
        """
        frame: Any = sys._getframe(2)
        while "importlib" in frame.f_code.co_filename:
            frame = frame.f_back
        asker = frame.f_globals.get("__name__", "__main__")
        return asker.partition(".")[0] not in ("__main__", "ratestd_helpers")
