"""Every kind of file that is not delimited text, told by its content, as sheets of records."""

import io
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import PurePosixPath

from ...errors import RatestdError, listed
from ...materials import MB
from . import archives, data_sets, pc_axis, source, text, workbook
from .source import MOST_UNPACKED, Record

Sheets = dict[str, Iterator[Record]]


def has_sheets(start: bytes) -> bool:
    """Whether a file that starts with these bytes is read by `sheets`, and not as text."""
    return (
        workbook.is_workbook(start)
        or start.startswith(archives.ZIP)
        or data_sets.is_data_set(start)
        or pc_axis.is_pc_axis(start)
    )


def sheets(
    data: bytes,
    name: str,
    encoding: str | None,
    separator: Callable[[str], str],
    remarks: list[str],
) -> Sheets:
    """Each sheet's records. A kind that has only one table gives one sheet, with no title.

    `separator` finds that of a text in a zip.
    """
    archive = _archive(data, name)
    if not archive:
        return _of_one_file(data, name, encoding, remarks)

    def of_text(content: bytes, member: str) -> Iterator[Record]:
        decoded = text.decoded(content, member, encoding, remarks)
        yield from text.records(decoded, separator(decoded), member)

    found: Sheets = {}
    for title, content in _members(archive, name).items():
        member = f"{title} in {name}"
        if not has_sheets(content):
            if not text.is_binary(content):
                found[title] = of_text(content, member)
            continue
        if _archive(content, member):
            raise RatestdError(f"{name} holds further zips. Unpack it, and use one of those.")
        inner = _of_one_file(content, member, encoding, remarks)
        for sheet, records in inner.items():
            found[f"{title}: {sheet}" if len(inner) > 1 else title] = records
    if len(found) > 1:
        remarks.append(
            f"{name} holds several files, which count as its sheets: {listed(map(repr, found))}."
        )
    return found


def _of_one_file(data: bytes, name: str, encoding: str | None, remarks: list[str]) -> Sheets:
    if data_sets.is_data_set(data):
        return {"": data_sets.records(data, name)}
    if pc_axis.is_pc_axis(data):
        return {"": pc_axis.records(data, name, encoding, remarks)}
    return workbook.sheets(data, name)


def _archive(data: bytes, name: str) -> zipfile.ZipFile | None:
    if not data.startswith(archives.ZIP) or not zipfile.is_zipfile(io.BytesIO(data)):
        return None
    with archives.readable(name):
        archive = zipfile.ZipFile(io.BytesIO(data))
    return archive if archives.is_archive(archive) else None


def _members(archive: zipfile.ZipFile, name: str) -> dict[str, bytes]:
    """Each table's bytes, under its name without folder or ending, if that tells it apart."""
    members = archives.tables(archive, name)
    stems = Counter(PurePosixPath(member.filename).stem.casefold() for member in members)
    too_big = source.too_big(name, f"{MOST_UNPACKED // MB} MB once unpacked")
    if sum(member.file_size for member in members) > MOST_UNPACKED:
        raise too_big
    found = {}
    room = MOST_UNPACKED
    with archives.readable(name):
        for member in members:
            stem = PurePosixPath(member.filename).stem
            with archive.open(member) as file:
                content = source.unpacked(file, name).read(room + 1)
            room -= len(content)
            if room < 0:
                raise too_big
            found[stem if stems[stem.casefold()] == 1 else member.filename] = content
    return found
