"""A file's bytes, within the size limits, and what kind of file they are."""

from pathlib import Path

from ...errors import RatestdError
from ...materials import MB

MOST_BYTES = 1000 * MB
MOST_UNPACKED = 300 * MB
MOST_ROWS = 20_000_000
MOST_CELLS = 200_000_000
MOST_COLUMNS = 1_000

SPLIT_IT = "Split it by group, or leave out the columns that you do not need."
SAVE_AS = "Open it in a spreadsheet and save it as CSV or xlsx."

Cell = str | float
Record = tuple[Cell, ...]

_OTHER_KINDS = {
    b"%PDF": "a PDF. Copy its table into a spreadsheet, and save that as CSV or xlsx.",
    b"\x1f\x8b": "compressed with gzip. Unpack it first.",
}


def content(path: Path, first: int | None = None) -> bytes:
    """The whole file, or only its `first` bytes."""
    if path.is_dir():
        raise RatestdError(f"{path} is a folder. Name a CSV file or a workbook in it.")
    try:
        with path.open("rb") as file:
            # A pipe has no size, so the read is limited too.
            too_large = path.stat().st_size > MOST_BYTES
            data = b"" if too_large else file.read(first or MOST_BYTES + 1)
    except FileNotFoundError:
        raise RatestdError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as problem:
        raise RatestdError(
            f"{path} could not be opened: {problem.strerror}. Close any program that has it "
            "open, and check that you may read it."
        ) from None
    if too_large or len(data) > MOST_BYTES:
        raise too_big(path.name, f"{MOST_BYTES // MB:,} MB")
    for mark, kind in _OTHER_KINDS.items():
        if data.startswith(mark):
            raise RatestdError(f"{path.name} is {kind}")
    return data


def too_big(name: str, limit: str) -> RatestdError:
    return RatestdError(f"{name} is too large: the limit is {limit}. {SPLIT_IT}")


def refuse_many(name: str, rows: int, cells: int) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS:
        raise too_big(name, f"{MOST_ROWS:,} rows and {MOST_CELLS:,} cells")
