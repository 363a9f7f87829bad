"""All of a learner's work as one zip, to be opened in another browser or an installed copy."""

import io
import json
import re
import zipfile
from itertools import chain, count
from pathlib import Path

from ..authoring import PUBLISHED
from ..clutter import is_clutter
from ..errors import RatestdError, listed
from ..formats import notebooks
from ..formats.notebooks import Json, NotANotebook
from ..materials import MB, UNITS, VERSION, editions
from ..notebook.scoring.guide import unit_begun
from ..notebook.scoring.printed import is_reworded
from ..notebook.scoring.typed_cells import read_cell
from ..stored import is_format, remedy_for, write_whole
from . import attempts, merging, review
from .workspace import Workspace, fingerprint, fingerprints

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
    opened = set()
    said = []
    failed = []
    for name, content in _files(data).items():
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
            opened.add(_in_words(name))
    if opened:
        return [f"Opened your work on {listed(sorted(opened), most=20)}.", *failed, *said]
    return [*(failed or ["That file holds no answers."]), *said]


def _in_words(name: str) -> str:
    """What the learner knows a file of their work as."""
    *folders, file = name.split("/")
    if folders[-1:] == [attempts.FOLDER]:
        return folders[0]
    return "your reviews" if name == review.FILE else file.removesuffix(".ipynb")


def _take(name: str, content: bytes, workspace: Workspace) -> list[str]:
    """Put one file in its place. Return what to say of another that was there."""
    if name == review.FILE:
        review.add(workspace.folder, review.tries_in(content))
        return []
    path = workspace.folder / name
    book = notebooks.parse(content)[0] if path.suffix == ".ipynb" else {}
    unit = name.partition("/")[0]
    if book and path.parent.name == attempts.FOLDER:
        return _add_attempt(path, book, unit)
    if book and unit_begun("\n".join(cell["source"] for cell in book["cells"])):
        return _take_notebook(path, book, _given_in(unit, workspace))
    places = chain([path], (path.with_stem(f"{path.stem}-{number}") for number in count(2)))
    place = next(each for each in places if not each.exists() or each.read_bytes() == content)
    if place.exists():
        return []
    write_whole(place, content)
    kept_as = f"Another `{name}` is here already, so this one is kept as `{place.name}`."
    return [] if place == path else [kept_as]


def _given_in(unit: str, workspace: Workspace) -> merging.IsGiven:
    books = map(notebooks.read, editions(unit) if unit in UNITS else ())
    given = workspace.as_given(unit).union(*(fingerprints(book["cells"]) for book in books))
    return lambda source: fingerprint(source) in given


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


def _add_attempt(path: Path, book: Json, unit: str) -> list[str]:
    """Add an attempt under the next free number, unless it is here.

    Two devices may each have a first attempt, and even two on one version.
    """
    here = [notebooks.read(each) for each in path.parent.glob("*.ipynb")]
    on_its_version = [each for each in here if _version(each) == _version(book)]
    if attempts.answers_in(book) in map(attempts.answers_in, on_its_version):
        return []
    number, free = attempts.next_free(path.parent, f"{unit}-attempt")
    notebooks.mapping(book["metadata"].get(attempts.KEY))["number"] = number
    notebooks.write(free, book)
    said = (
        f"{unit} had another attempt on version {_version(book)} here. Both are kept, and the one "
        f"that you opened is attempt {number}."
    )
    return [said] if on_its_version else []


def _version(book: Json) -> str:
    """The version that a notebook names, whatever its spaces and capitals."""
    source = merging.by_key(book).get(VERSION, {}).get("source", "")
    named = read_cell(source, {}).names.get(VERSION, PUBLISHED)
    return "".join(str(named).lower().split())


def _take_notebook(path: Path, book: Json, is_given: merging.IsGiven) -> list[str]:
    """Join a saved notebook with its copy here. Answers on other numbers are never mixed."""
    family = re.sub(r"(?<=-retake)-\d+$", "", path.stem)
    numbered = [
        each
        for each in sorted(path.parent.glob("*.ipynb"))
        if re.fullmatch(rf"{re.escape(family)}(-\d+)?", each.stem)
    ]
    for place in [path, *numbered]:
        if joined := _joined(notebooks.read(place), book, is_given):
            notebooks.write(place, joined)
            return _of_rivals(place, joined)
    here = notebooks.read(path)
    if not path.exists() or (here["cells"] and not _has_work(here, is_given)):
        notebooks.write(path, book)
        return _of_rivals(path, book)
    if here["cells"] and not _has_work(book, is_given):
        return []
    _, free = attempts.next_free(path.parent, family, start=2 if family == path.stem else 1)
    notebooks.write(free, book)
    return [
        f"{path.stem} is on other numbers or questions here, or is damaged, so the two were not "
        f"joined. The one that you opened is kept as {free.stem}, and is listed at the top of that "
        "unit."
    ]


def _joined(here: Json, opened: Json, is_given: merging.IsGiven) -> Json | None:
    """None if they are on other numbers, or each answers questions that the other lacks."""
    if not here["cells"] or _version(here) != _version(opened):
        return None
    ours, theirs = merging.by_key(here), merging.by_key(opened)
    asks_more = any(notebooks.is_answer(cell) for key, cell in theirs.items() if key not in ours)
    if asks_more and merging.answered(here, is_given) <= theirs.keys():
        return merging.merged(opened, here, False, is_given)
    if merging.answered(opened, is_given) <= ours.keys():
        return merging.merged(here, opened, True, is_given)
    return None


def _has_work(book: Json, is_given: merging.IsGiven) -> bool:
    """A test's version and a retake's wording are no work."""
    others = [c for c in book["cells"][1:] if not notebooks.is_answer(c)]
    own = [c for c in others if merging.is_own(c, is_given) and not is_reworded(c["source"])]
    has_rivals = any(map(merging.rivals_in, book["cells"]))
    return bool(own or has_rivals or merging.answered(book, is_given) - {VERSION})


def _of_rivals(path: Path, book: Json) -> list[str]:
    number = sum(len(merging.rivals_in(cell)) for cell in book["cells"])
    what = "one answer differs" if number == 1 else f"{number} answers differ"
    said = (
        f"In {path.stem}, {what} between the two copies. Both answers are kept, and the conflict "
        "is shown beside its question for you to choose."
    )
    return [said] if number else []
