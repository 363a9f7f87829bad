"""A folder that a command fills, and fills again without touching what others have put there."""

import shutil
from pathlib import Path
from typing import TypedDict

from ... import clutter, stored
from ...errors import RatestdError
from ...materials import make_folder
from .publication import Files

FORMAT = 1


class _Listing(TypedDict):
    """The shape of the folder's list of its own files."""

    entries: list[str]


class OutputFolder:
    """The folder of a site, pack or manual, which is its `kind`. Any other is refused at once."""

    def __init__(self, folder: Path, kind: str) -> None:
        self._folder = folder
        self._kind = kind
        # It names what a build wrote, which alone the next one replaces.
        self._listing = folder / f"ratestd-{kind}.json"
        self._earlier = self._written_before()

    def _written_before(self) -> list[str]:
        folder = self._folder
        if folder.is_file():
            raise RatestdError(f"{folder} is a file. Name a folder instead.")
        holds = "the list of what the last build wrote"
        or_else = f"build the {self._kind} in an empty folder"
        if listing := stored.load(self._listing, FORMAT, _Listing, holds, or_else):
            return [name for name in listing["entries"] if _is_a_plain_name(name)]
        others = [path.name for path in clutter.entries(folder) if path.name != "CNAME"]
        if others:
            raise RatestdError(
                f"{folder} already holds other files, such as {others[0]}. Name a new or an empty "
                f"folder, or one that holds an earlier build of the {self._kind}."
            )
        return []

    def replace_with(self, files: Files) -> None:
        """Replace the earlier build with the new one.

        The listing comes first, so that a build which is cut short can be run again.
        """
        folder = self._folder
        entries = sorted({path.partition("/")[0] for path in files})
        make_folder(folder)
        stored.write(self._listing, FORMAT, {"entries": sorted({*entries, *self._earlier})})
        for path in (folder / name for name in {*entries, *self._earlier}):
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            else:
                path.unlink(missing_ok=True)
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        stored.write(self._listing, FORMAT, {"entries": entries})


def _is_a_plain_name(name: str) -> bool:
    """Whether it names something in the folder itself, and so may be removed."""
    return name == Path(name).name and name not in ("", "..")
