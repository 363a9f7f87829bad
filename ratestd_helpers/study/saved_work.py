"""All of a learner's work as one zip, to be opened in another browser or an installed copy."""

import io
import json
import re
import zipfile
from pathlib import Path

from ..clutter import is_clutter
from ..errors import RatestdError, listed
from ..formats import notebooks
from ..formats.notebooks import Json, NotANotebook
from ..materials import MB, VERSION
from ..stored import is_format, remedy_for, write_whole
from . import attempts
from .workspace import Workspace, fingerprint, fingerprints, keep_a_copy, unit_of

FORMAT = 1
LABEL = "saved-work.json"
MOST = 200 * MB
NOT_SAVED_WORK = "That is not your saved work. Choose the file that “Save all my work” made."
SAVE_AGAIN = "Choose “Save all my work” again where you did the work, or open an earlier copy."
CUT_SHORT = f"That file is damaged or cut short. {SAVE_AGAIN}"


def pack(workspace: Workspace) -> bytes:
    """A zip of each file in the workspace that holds the learner's own work."""
    made = io.BytesIO()
    with zipfile.ZipFile(made, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr(LABEL, json.dumps({"format": FORMAT}))
        for path in sorted(workspace.folder.rglob("*")):
            name = path.relative_to(workspace.folder).as_posix()
            if path.is_file() and _is_work(name) and not _is_untouched(path, workspace):
                archive.write(path, name)
    return made.getvalue()


def _is_work(name: str) -> bool:
    """Whether it is a plain path in the workspace, neither hidden nor a page of the course."""
    parts = name.split("/")
    is_plain = all(part and part[0] != "." for part in parts) and not set(name) & set("\\:\0")
    return is_plain and parts[0] not in ("course", LABEL) and not any(map(is_clutter, parts))


def _is_untouched(path: Path, workspace: Workspace) -> bool:
    """Whether it is a notebook that holds only what the course gave."""
    cells = notebooks.read(path)["cells"] if path.suffix == ".ipynb" else []
    return bool(cells) and set(fingerprints(cells)) <= workspace.as_given(path.parent.name)


def unpack(data: bytes, workspace: Workspace) -> list[str]:
    """Bring the saved work in, and say what came of it. Nothing that is here is lost."""
    opened = []
    said = []
    failed = []
    for name, content in _files(data).items():
        path = workspace.folder / name
        try:
            if content is None:
                raise NotANotebook("is damaged")
            said += _take(name, content, workspace)
        except NotANotebook as problem:
            failed.append(f"`{name}` {problem}, and could not be opened. {SAVE_AGAIN}")
        except OSError as problem:
            failed.append(
                f"`{name}` could not be opened: {problem.strerror}. {remedy_for(problem)}"
            )
        except RatestdError as problem:
            failed.append(str(problem))
        else:
            if path.suffix == ".ipynb" and path.parent.name != attempts.FOLDER:
                opened.append(path.stem)
    if opened:
        return [f"Opened your work on {listed(sorted(opened), most=20)}.", *failed, *said]
    return [*(failed or ["That file holds no answers."]), *said]


def _take(name: str, content: bytes, workspace: Workspace) -> list[str]:
    """Put one file in its place. Return what to say of another that was there."""
    path = workspace.folder / name
    if path.suffix == ".ipynb" and path.parent.name == attempts.FOLDER:
        _add_attempt(path, content)
    elif path.suffix == ".ipynb":
        if kept := _take_notebook(path, content, workspace):
            return [f"{path.stem} had other answers here. They are kept in `{kept.name}`."]
    elif not path.exists():
        write_whole(path, content)
    elif path.read_bytes() != content:
        return [f"`{name}` is here already, and was left as it is."]
    return []


def _files(data: bytes) -> dict[str, bytes | None]:
    """Each file's content, or None if it is damaged.

    The oldest comes first, so that the notebook which was saved last still is.
    """
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except Exception:  # zipfile has an error of its own for each kind of damage
        if not data.strip(b"\0"):
            raise RatestdError(
                f"That file is empty, so it is not your saved work. {SAVE_AGAIN}"
            ) from None
        raise RatestdError(CUT_SHORT if data.startswith(b"PK") else NOT_SAVED_WORK) from None
    with archive:
        members = sorted(archive.infolist(), key=lambda each: each.date_time)
        if sum(each.file_size for each in members) > MOST:
            raise RatestdError(f"That file holds more than {MOST // MB} MB. {NOT_SAVED_WORK}")
        top = _top_folder(archive)
        names = {member: member.filename.removeprefix(top) for member in members}
        return {
            name: _content(archive, member)
            for member, name in names.items()
            if member.filename.startswith(top) and _is_work(name)
        }


def _top_folder(archive: zipfile.ZipFile) -> str:
    """Where the label is, once its format is checked. A zip that was made again has a folder."""
    labels = [each for each in archive.infolist() if each.filename.rpartition("/")[2] == LABEL]
    if not labels:
        raise RatestdError(NOT_SAVED_WORK)
    label = min(labels, key=lambda each: len(each.filename))
    try:
        found = json.loads(_content(archive, label) or b"")["format"]
    except (ValueError, TypeError, KeyError, RecursionError):
        found = None
    if not is_format(found, FORMAT, "That file"):
        raise RatestdError(f"The {LABEL} in that file is damaged. {SAVE_AGAIN}")
    return label.filename.removesuffix(LABEL)


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes | None:
    """A member's content, or None if it is damaged."""
    try:
        return archive.read(member)
    except Exception:  # zipfile has an error of its own for each kind of damage
        return None


def _add_attempt(path: Path, content: bytes) -> None:
    """Add an attempt under the next free number, unless it is here.

    Two devices may each have a first attempt.
    """
    here = [notebooks.read(each) for each in path.parent.glob("*.ipynb")]
    book = notebooks.parse(content)[0]
    if _version(book) not in map(_version, here):
        stem = re.sub(r"(?<=-attempt)-.*", "", path.stem)
        number, free = attempts.next_free(path.parent, stem)
        notebooks.mapping(book["metadata"].get(attempts.KEY))["number"] = number
        notebooks.write(free, book)


def _version(book: Json) -> list[str]:
    return [cell["source"] for cell in book["cells"] if notebooks.grade_id(cell) == VERSION]


def _take_notebook(path: Path, content: bytes, workspace: Workspace) -> Path | None:
    """Put a saved notebook in place, and return where any other answers were put.

    Its blanks keep the answers that are here.
    """
    book = notebooks.parse(content)[0]
    here = notebooks.read(path)
    given = workspace.as_given(unit_of(path) or path.parent.name)
    own = {c.get("id"): c for c in here["cells"] if fingerprint(c["source"]) not in given}
    if _version(book) == _version(here):
        for cell in book["cells"]:
            if notebooks.is_answer(cell) and fingerprint(cell["source"]) in given:
                cell["source"] = own.get(cell.get("id"), cell)["source"]
    has_every_answer = set(fingerprints(own.values())) <= set(fingerprints(book["cells"]))
    loses_nothing = here["cells"] and has_every_answer
    kept = keep_a_copy(path) if path.exists() and not loses_nothing else None
    notebooks.write(path, book)
    return kept
