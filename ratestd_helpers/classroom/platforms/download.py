"""The files in a downloaded zip or a folder, within limits. Nothing is unpacked by its own name."""

import stat
import unicodedata
import zipfile
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from ...clutter import is_clutter
from ...errors import RatestdError
from ...formats.encodings import code_page_by_names
from ...materials import MB
from ...notebook.scoring.repair.candidates import files_in

MOST_UNPACKED = 1000 * MB
MOST_ENTRIES = 20_000
MOST_IN_ONE = 100 * MB

# Windows' own zip writes names in the old code page of its language.
_CODE_PAGES = ["cp437", "cp850", "cp852", "cp866", "cp857", "cp737", "cp932", "gbk", "cp949"]
_CODE_PAGES += ["cp950", "cp1252", "cp1250", "cp1251"]
_UTF8_FLAG = 0x800


@dataclass(frozen=True)
class Entry:
    """One file of a download."""

    path: str  # with forward slashes
    read: Callable[[], bytes]
    fault: str = ""  # why it cannot be taken


@contextmanager
def opened(path: Path | None) -> Iterator[Callable[[Collection[str]], list[Entry]]]:
    """Open a download, and give a function that lists its files. None has no files.

    The function takes the students' names, which tell the code page of the files' names.
    """
    if path is None:
        yield lambda _: []
        return
    if path.is_dir() or (path.suffix.lower() == ".ipynb" and path.is_file()):
        top = path if path.is_dir() else path.parent
        files = list(islice(files_in(path), MOST_ENTRIES + 1)) if path.is_dir() else [path]
        sizes = [file.stat().st_size for file in files]
        _refuse_large(path, sizes)
        found = [
            _entry(file.relative_to(top).as_posix(), file.read_bytes, size)
            for file, size in zip(files, sizes, strict=True)
        ]
        yield lambda _: _tidy(found)
        return
    if not path.exists():
        raise RatestdError(f"There is no file or folder {path}. Check its name.")
    _refuse_large(path, [path.stat().st_size])
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise RatestdError(
            f"{path.name} is not a zip, or its download was cut short. Download it again, or "
            "unpack it yourself and name the folder."
        ) from None
    with archive:
        # zipfile never unpacks more than a member declares, so these sizes can be trusted.
        _refuse_large(path, [member.file_size for member in archive.infolist()])
        yield lambda known: _tidy(list(_members(archive, known)))


def _refuse_large(path: Path, sizes: list[int]) -> None:
    if sum(sizes) > MOST_UNPACKED or len(sizes) > MOST_ENTRIES:
        raise RatestdError(
            f"{path.name} is too large: the limit is {MOST_UNPACKED // MB:,} MB unpacked, in "
            f"{MOST_ENTRIES:,} files. Check that it is the right download, or collect it in parts."
        )


def _members(archive: zipfile.ZipFile, known: Collection[str]) -> Iterator[Entry]:
    """A zip's files, with their names decoded."""
    members = archive.infolist()
    unmarked = {m: m.filename.encode("cp437") for m in members if not m.flag_bits & _UTF8_FLAG}
    page = code_page_by_names(b"\n".join(unmarked.values()), _CODE_PAGES, known) or "cp437"
    for member in members:
        name = member.filename
        if member in unmarked:
            try:
                name = unmarked[member].decode("utf-8")  # macOS writes it, and does not say so
            except UnicodeError:
                name = unmarked[member].decode(page)
        link = stat.S_IFMT(member.external_attr >> 16 & 0xFFFF) == stat.S_IFLNK
        yield _entry(name, partial(archive.read, member), member.file_size, link)


def _entry(name: str, read: Callable[[], bytes], size: int, link: bool = False) -> Entry:
    """A file under its plain path, with the reason if it cannot be taken."""
    name = unicodedata.normalize("NFC", name).replace("\\", "/").removeprefix("./")
    fault = ""
    if link or ".." in name.split("/") or name.startswith("/") or name[1:3] == ":/":
        fault = "It points outside the download."
    elif size > MOST_IN_ONE:
        fault = f"It is larger than {MOST_IN_ONE // MB} MB."
    return Entry(name, read, fault)


def _tidy(entries: list[Entry]) -> list[Entry]:
    """The entries, without folders and clutter."""
    return [
        entry
        for entry in entries
        if not entry.path.endswith("/") and not any(map(is_clutter, entry.path.split("/")))
    ]
