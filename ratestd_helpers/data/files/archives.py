"""What a zip or gzip file holds."""

import gzip
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO, cast

from ...clutter import is_clutter
from ...errors import RatestdError

ZIP = (b"PK\x03\x04", b"PK\x05\x06")  # the second has no members
GZIP = b"\x1f\x8b"

_OF_A_DOCUMENT = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}
_NO_TABLE = re.compile(
    r"(?i)\.(pdf|docx?|odt|rtf|md|html?|css|js|json|ya?ml|xsd|png|jpe?g|gif|svg|ipynb|py|r|do|sps"
    r"|sas|log|exe|shp|shx|prj)"
)
_ABOUT_THE_TABLES = re.compile(
    r"(?i)(?<![a-z])(read.?me|lisez.?moi|lies.?mich|l[eé]ame|meta.?dat[a-z]*|meta|licen[cs]e"
    r"|copyright|citation|code.?book|dictionary|(foot)?notes|documentation)(?![a-z])"
)


def is_archive(archive: zipfile.ZipFile) -> bool:
    """Whether a zip is a plain archive. A workbook is a zip too."""
    return not _OF_A_DOCUMENT.intersection(archive.namelist())


def tables(archive: zipfile.ZipFile, name: str) -> list[zipfile.ZipInfo]:
    """The members that may be tables. Notes on the others are passed over."""
    members = [member for member in archive.infolist() if _may_be_a_table(member)]
    if not members:
        raise RatestdError(f"{name} is a zip with no table in it. Download the table again.")
    found = [m for m in members if not _ABOUT_THE_TABLES.search(PurePosixPath(m.filename).name)]
    if any(member.flag_bits & 1 for member in found or members):
        raise RatestdError(f"{name} has a password. Unpack it, and use the table that it holds.")
    return found or members


def _may_be_a_table(member: zipfile.ZipInfo) -> bool:
    path = PurePosixPath(member.filename)
    if not member.file_size or any(map(is_clutter, path.parts)):
        return False
    return not path.name.startswith(".") and not _NO_TABLE.fullmatch(path.suffix)


def only_member(file: IO[bytes], name: str) -> IO[bytes] | None:
    """The one table that an archive holds, opened. None for any other file."""
    start = file.read(4)
    file.seek(0)
    if start.startswith(GZIP):
        return cast(IO[bytes], gzip.GzipFile(fileobj=file, mode="rb"))
    if not start.startswith(ZIP) or not zipfile.is_zipfile(file):
        file.seek(0)
        return None
    archive = zipfile.ZipFile(file)
    if is_archive(archive) and len(members := tables(archive, name)) == 1:
        return archive.open(members[0])
    file.seek(0)
    return None


@contextmanager
def readable(name: str) -> Iterator[None]:
    """Turn a failure to unpack into a message for the user."""
    try:
        yield
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError):
        raise RatestdError(f"{name} is damaged or cut short. Download it again.") from None
    except NotImplementedError:
        raise RatestdError(
            f"{name} is packed in a way that cannot be read here. Unpack it, and use the table "
            "that it holds."
        ) from None
