"""All of a learner's work as one zip, to be opened in another browser or an installed copy."""

import io
import json
import zipfile
from pathlib import Path

from ..errors import RatestdError, listed
from ..formats import notebooks
from ..formats.notebooks import Json, NotANotebook
from ..materials import MB, VERSION
from ..stored import is_format, write_whole
from . import attempts
from .workspace import Workspace, fingerprint, fingerprints, keep_a_copy, unit_of

FORMAT = 1
LABEL = "saved-work.json"
MOST = 200 * MB
NOT_SAVED_WORK = "That is not your saved work. Choose the file that “Save all my work” made."


def pack(workspace: Workspace) -> bytes:
    made = io.BytesIO()
    with zipfile.ZipFile(made, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr(LABEL, json.dumps({"format": FORMAT}))
        for path in sorted(workspace.folder.rglob("*")):
            name = path.relative_to(workspace.folder).as_posix()
            if path.is_file() and _is_work(name) and not _is_untouched(path, workspace):
                archive.write(path, name)
    return made.getvalue()


def _is_work(name: str) -> bool:
    """A plain path inside the workspace, which is neither hidden nor a page of the course."""
    parts = name.split("/")
    is_plain = all(part and part[0] != "." for part in parts) and not set(name) & set("\\:\0")
    return is_plain and parts[0] not in ("course", LABEL) and "__pycache__" not in parts


def _is_untouched(path: Path, workspace: Workspace) -> bool:
    cells = notebooks.read(path)["cells"] if path.suffix == ".ipynb" else []
    return bool(cells) and set(fingerprints(cells)) <= workspace.as_given(path.parent.name)


def unpack(data: bytes, workspace: Workspace) -> list[str]:
    """Bring the saved work in, and say what came of it. Nothing that is here is lost."""
    opened, said = [], []
    for name, content in _files(data).items():
        path = workspace.folder / name
        if path.suffix == ".ipynb" and path.parent.name == attempts.FOLDER:
            _add_attempt(path, content)
        elif path.suffix == ".ipynb":
            if kept := _take_notebook(path, content, workspace):
                said.append(f"{path.stem} had other answers here. They are kept in `{kept.name}`.")
            opened.append(path.stem)
        elif not path.exists():
            write_whole(path, content)
        elif path.read_bytes() != content:
            said.append(f"`{name}` is here already, and was left as it is.")
    if not opened:
        return ["That file holds no answers.", *said]
    return [f"Opened your work on {listed(sorted(opened), most=20)}.", *said]


def _files(data: bytes) -> dict[str, bytes]:
    """Oldest first, so that the notebook which was saved last still is."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = sorted(archive.infolist(), key=lambda each: each.date_time)
            if sum(each.file_size for each in members) > MOST:
                raise RatestdError(f"That file holds more than {MOST // MB} MB. {NOT_SAVED_WORK}")
            if not is_format(json.loads(archive.read(LABEL))["format"], FORMAT, "That file"):
                raise KeyError
            files = {m.filename: archive.read(m) for m in members if _is_work(m.filename)}
    except RatestdError:
        raise
    except Exception:  # zipfile has an error of its own for each kind of damage
        raise RatestdError(NOT_SAVED_WORK) from None
    return files


def _add_attempt(path: Path, content: bytes) -> None:
    """Two devices may each have a first attempt."""
    here = [notebooks.read(each) for each in path.parent.glob("*.ipynb")]
    try:
        book = notebooks.parse(content)[0]
    except NotANotebook:
        return
    if _version(book) not in map(_version, here):
        number, free = attempts.next_free(path.parent, path.stem.rpartition("-")[0])
        notebooks.mapping(book["metadata"].get(attempts.KEY))["number"] = number
        notebooks.write(free, book)


def _version(book: Json) -> list[str]:
    return [cell["source"] for cell in book["cells"] if notebooks.grade_id(cell) == VERSION]


def _take_notebook(path: Path, content: bytes, workspace: Workspace) -> Path | None:
    """Its blanks keep the answers that are here. Return where any other answers were put."""
    try:
        book, here = notebooks.parse(content)[0], notebooks.read(path)
    except NotANotebook:
        return None
    given = workspace.as_given(unit_of(path) or path.parent.name)
    own = {c.get("id"): c for c in here["cells"] if fingerprint(c["source"]) not in given}
    for cell in book["cells"] if _version(book) == _version(here) else []:
        if notebooks.is_answer(cell) and fingerprint(cell["source"]) in given:
            cell["source"] = own.get(cell.get("id"), cell)["source"]
    kept = None
    if path.exists() and not (
        here["cells"] and set(fingerprints(own.values())) <= set(fingerprints(book["cells"]))
    ):
        kept = keep_a_copy(path)
    notebooks.write(path, book)
    return kept
