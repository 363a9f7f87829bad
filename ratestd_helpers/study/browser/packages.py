"""Fetching one of Pyodide's packages at the moment that it is first imported."""

import hashlib
import io
import site
import sys
import zipfile
from collections.abc import Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from typing import Any, Protocol

from ...errors import RatestdError

# Libraries try many imports that they can do without. These they need when they ask.
NEEDED_BY_LIBRARIES = ("matplotlib", "scipy", "jinja2", "openpyxl")
SHARED_LIBRARIES = "/usr/lib"


class NotFetched(BaseException):
    """A package could not be downloaded.

    It is no Exception, or a score would take a lost connection for the learner's mistake.
    """


class LeftOut(RatestdError, ModuleNotFoundError):
    """The site does not serve a package.

    Trying again would not help, so it stops only its own cell, and no score.
    """


class Worker(Protocol):
    """What `lesson-view/scripts/python.js` does for Python."""

    def download(self, package: str) -> Any: ...
    def link(self, shared_library: str) -> None: ...
    def tell(self, loading: str) -> None: ...


class Packages:
    """A finder for Python's imports, which fetches the package that holds a missing module."""

    def __init__(
        self, lock: Mapping[str, Any], own: Sequence[str], left_out: Sequence[str], worker: Worker
    ) -> None:
        """`lock` lists Pyodide's packages. The site adds `own`, and does not serve `left_out`."""
        added = {name: {"imports": [name], "depends": []} for name in own}
        self._lock = {**added, **lock}
        self._left_out = left_out
        self._worker = worker
        self._holding = {
            module: name for name, each in self._lock.items() for module in each["imports"]
        }
        self._unpacked: set[str] = set()
        self._folder = site.getsitepackages()[0]

    def load_on_import(self) -> None:
        sys.meta_path.insert(sys.meta_path.index(PathFinder) + 1, self)

    def find_spec(self, module: str, *_: object) -> ModuleSpec | None:
        name = self._holding.get(module)
        if not name or name in self._unpacked:
            return None
        if module not in NEEDED_BY_LIBRARIES and self._a_library_asks():
            return None
        if name in self._left_out:
            raise LeftOut(
                f"This site does not have the library {name}, so this cell cannot run here. "
                "You can go on: the course's questions and your score do not need it. "
                "To run the cell, use an installed copy of the course."
            )
        self._worker.tell(name)
        try:
            self._with_what_it_needs(name)
        finally:
            self._worker.tell("")
        return PathFinder.find_spec(module)

    def _a_library_asks(self) -> bool:
        """Whether the import comes from a library, and not from a cell or from ratestd."""
        frame: Any = sys._getframe(2)
        while "importlib" in frame.f_code.co_filename:
            frame = frame.f_back
        asker = frame.f_globals.get("__name__", "__main__")
        return asker.partition(".")[0] not in ("__main__", "ratestd_helpers")

    def _with_what_it_needs(self, name: str) -> None:
        """Unpack a package, after those that it depends on."""
        if name not in self._unpacked:
            for needed in self._lock[name]["depends"]:
                self._with_what_it_needs(needed.lower().replace("_", "-"))
            self.unpack(name)

    def unpack(self, name: str) -> None:
        """Download a package, check it, and put its files in place.

        Pyodide's own loader would also compile every extension module, used or not.
        """
        listed = self._lock[name]
        found = self._worker.download(name)
        data = found.to_bytes() if found else b""
        digest = hashlib.sha256(data).hexdigest()
        if not data or listed.get("sha256", digest) != digest:
            raise NotFetched(
                f"The library {name} could not be fetched. Check your connection, and try again."
            )
        folder = SHARED_LIBRARIES if listed.get("install_dir") == "dynlib" else self._folder
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            archive.extractall(folder, [n for n in archive.namelist() if not n.endswith(".pyi")])
            if folder == SHARED_LIBRARIES:
                for each in archive.namelist():
                    self._worker.link(f"{folder}/{each}")
        self._unpacked.add(name)
        sys.path_importer_cache.pop(folder, None)  # it holds the folder's old listing
