"""Opening nbgrader's database, at any path, and saying truly why it cannot be used."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from nbgrader import api, dbutil
from sqlalchemy import URL, NullPool, create_engine, make_url
from sqlalchemy.exc import SQLAlchemyError

from .. import stored
from ..errors import RatestdError

SQLITE = "sqlite:///"
_HEADER = b"SQLite format 3\0"
_LONGEST_PATH = 500  # bytes. SQLite allows 512, with the ending of its journal.


def url_of(file: Path) -> str:
    """The address of an SQLite file. In an address, ? and % have meanings of their own."""
    for url in (f"{SQLITE}{file}", URL.create("sqlite", database=str(file)).render_as_string()):
        if make_url(url).database == str(file):
            return url
    raise RatestdError(
        f"This SQLAlchemy cannot open {file}, for the ? in its path. Rename the folder without it."
    )


def file_of(url: str) -> Path | None:
    """The file that an address names, or None for a database on a server."""
    name = make_url(url).database if url.startswith(SQLITE) else None
    return Path(name) if name and name != ":memory:" else None


def connect(url: str, course_id: str) -> Any:
    """Open nbgrader's gradebook, unless its file is damaged or misplaced.

    SQLite would take an emptied file for a new one, and say nothing.
    """
    if file := file_of(url):
        refuse_long_path(file)
        if not file.exists():
            refuse_misplaced(file)
            _begin(url)
        elif not _is_whole(file):
            raise _damaged(file)
    return api.Gradebook(url, course_id)


def _begin(url: str) -> None:
    """Note nbgrader's version in a new gradebook, which it would start a slow program to find."""
    from alembic.migration import MigrationContext
    from alembic.script import ScriptDirectory

    with create_engine(url, poolclass=NullPool).begin() as connection:
        MigrationContext.configure(connection).stamp(ScriptDirectory(dbutil.ALEMBIC_DIR), "head")


def refuse_long_path(file: Path) -> None:
    if len(bytes(file)) > _LONGEST_PATH:
        raise RatestdError(
            f"The path of {file} is too long for SQLite. Move the course to a folder with a "
            "shorter path."
        )


def refuse_misplaced(file: Path) -> None:
    """Refuse to begin a new gradebook while the course's own is somewhere else."""
    stored.refuse_if_in_the_cloud(file)
    # A plain address ends at a ?, so an earlier release or nbgrader may have written there.
    stray = file_of(f"{SQLITE}{file}")
    if stray and stray != file and stray.is_file() and stray.read_bytes().startswith(_HEADER):
        raise RatestdError(
            f"This course's gradebook is the file {stray}, because of a ? or % in the folder's "
            f"name. Move it to {file}, and try again."
        )


def _is_whole(file: Path) -> bool:
    """Whether the file ends with a whole page. SQLite itself notices other damage."""
    size = file.stat().st_size
    # Opening the file in any other way would release the locks that this process has on it.
    with suppress(sqlite3.Error), closing(sqlite3.connect(file)) as opened:
        (page_size,) = opened.execute("PRAGMA page_size").fetchone()
        return bool(size > 0 and size % page_size == 0)
    return True


def _damaged(file: Path) -> RatestdError:
    return stored.damaged(
        file,
        "the points, your marks by hand and the due times",
        "delete it, then collect each unit with its --roster and --due, grade it, and mark again",
    )


def explained(problem: SQLAlchemyError, url: str) -> RatestdError:
    """The error to show for a failure of the database."""
    cause = getattr(problem, "orig", None)
    file = file_of(url)
    code = getattr(cause, "sqlite_errorcode", 0) % 256  # without the detail in the upper bits
    if file and code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return _damaged(file)
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        remedy = "Close any program that has it open"
    elif code == sqlite3.SQLITE_ERROR:  # such as a column that it lacks
        remedy = "If it is from an older nbgrader, back it up, run `nbgrader db upgrade`"
    elif file:
        remedy = "Check that you may write to it and its folder, and that the disk has room"
    else:
        remedy = "Check its server, and db_url in nbgrader_config.py"
    return RatestdError(
        f"The gradebook {file or 'on the server'} could not be used: "
        f"{str(cause or problem).splitlines()[0]}. {remedy}, and run this again. What was done so "
        "far is kept."
    )
