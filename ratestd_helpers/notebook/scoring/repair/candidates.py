"""Which of a student's files is each notebook of the assignment."""

import io
import os
import re
import zipfile
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from .... import clutter
from ....errors import listed
from ....formats.notebooks import NotANotebook
from ....materials import MB
from ..master import Master
from . import cells
from .rebuild import Rebuilt, rebuild

MOST_NOTEBOOK = 100 * MB
MOST_CANDIDATES = 50
CHECKPOINTS = clutter.CHECKPOINTS


class UnreadableSubmission(Exception):
    """The submission cannot be graded. The message says why."""


@dataclass(frozen=True)
class Candidate:
    """A notebook among the files that a student handed in."""

    name: str  # within the submission
    work: cells.StudentNotebook


def files_in(folder: Path) -> Iterator[Path]:
    """The files under a folder, without clutter, but with Jupyter's autosaved notebooks.

    A link is left out, since it could point at the solutions.
    """
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if _is_looked_into(name))
        is_autosaved = Path(parent).name == CHECKPOINTS
        for name in sorted(names):
            path = Path(parent, name)
            if clutter.is_clutter(name) or (is_autosaved and path.suffix != ".ipynb"):
                continue
            if not path.is_symlink() and path.is_file():
                yield path


def _is_looked_into(name: str) -> bool:
    return name == CHECKPOINTS or not clutter.is_clutter(name)


def may_be_a_notebook(name: str) -> bool:
    """Whether a file of this name is worth opening, in the search for a notebook."""
    path = PurePosixPath(name.lower())
    return ".ipynb" in path.name or path.suffix in ("", ".json", ".txt", ".zip")


def holds_a_notebook(name: str, path: Path) -> bool:
    """Whether a zip, or a file under another ending, is or has one."""
    if not may_be_a_notebook(name):
        return False
    return any(b'"cells"' in (data or b"") for _, data in _contents(name, path))


def _contents(name: str, path: Path) -> Iterator[tuple[str, bytes | None]]:
    """A file, or the notebooks in a zip. None stands for one that is too large."""
    if path.stat().st_size > MOST_NOTEBOOK:
        yield name, None
        return
    data = path.read_bytes()
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [m for m in archive.infolist() if m.filename.lower().endswith(".ipynb")]
            members = [m for m in members if all(map(_is_looked_into, m.filename.split("/")))]
            members = members[:MOST_CANDIDATES]
            small = sum(member.file_size for member in members) <= MOST_NOTEBOOK
            inner = [(f"{name}/{m.filename}", archive.read(m) if small else None) for m in members]
    except Exception:  # zipfile has an error of its own for each kind of damage
        inner = []
    yield from inner or [(name, data)]


def find(
    files: dict[str, Path], masters: Sequence[Master], data: Collection[str]
) -> dict[str, Rebuilt]:
    """Rebuild each notebook that was handed in. `files` are by their names in the submission."""
    candidates = []
    broken = {}
    likely = sorted(filter(may_be_a_notebook, files), key=lambda name: ".ipynb" not in name.lower())
    for outer in likely[:MOST_CANDIDATES]:
        for name, content in _contents(outer, files[outer]):
            try:
                if content is None:
                    raise NotANotebook(f"is larger than {MOST_NOTEBOOK // MB} MB")
                candidates.append(Candidate(name, cells.read(content)))
            except NotANotebook as problem:
                if ".ipynb" in name.lower() and CHECKPOINTS not in name:
                    broken[name] = f"{name} {problem}"
    options: dict[str, list[tuple[Candidate, Rebuilt]]] = {master.name: [] for master in masters}
    for candidate in candidates:
        tried = [(rebuild(candidate.work, master, data), master) for master in masters]
        built, master = max(tried, key=lambda pair: _fit(candidate.name, *pair))
        if built.likeness:
            options[master.name].append((candidate, built))
        elif candidate.name == master.file or len(candidates) == 1:
            broken[candidate.name] = _another_notebook(candidate)
    found = {m.name: _chosen(options[m.name], m) for m in masters if options[m.name]}
    if not found or (broken and len(found) < len(masters)):
        held = listed([name for name in files if name != "timestamp.txt"], most=5) or "nothing"
        cause = "; ".join(broken.values()) or f"No notebook of this assignment is among: {held}"
        raise UnreadableSubmission(f"{cause}.")
    for fault in broken.values():
        next(iter(found.values())).flags.append(f"{fault}. Another file was graded.")
    return found


def _another_notebook(candidate: Candidate) -> str:
    prose = "\n".join(cell.source for cell in candidate.work.cells if cell.kind == "markdown")
    title = re.match(r"# +(.{1,80})", prose.strip())
    what = f'The notebook, headed "{title[1]}",' if title else candidate.name
    return f"{what} holds none of this assignment's questions"


def _fit(name: str, built: Rebuilt, master: Master) -> tuple[bool, bool, float]:
    named = PurePosixPath(name).name.lower() == master.file.lower()
    return built.likeness > 0, named and built.likeness > 0.5, built.likeness


def _chosen(options: list[tuple[Candidate, Rebuilt]], master: Master) -> Rebuilt:
    """The file to grade: most answers win, then the expected name, then the highest copy number."""
    saved = [option for option in options if CHECKPOINTS not in option[0].name]

    def merit(option: tuple[Candidate, Rebuilt]) -> tuple[int, bool, list[int], str]:
        name = option[0].name
        numbers = [int(digits) for digits in re.findall(r"\d{1,18}", name)]
        return len(option[1].answers), name == master.file, numbers, name

    candidate, built = max(saved or options, key=merit)
    built.notes[:0] = [f"{candidate.name} {said}." for said in candidate.work.notes]
    if candidate.name != master.file:
        built.notes.insert(0, f"{candidate.name} was graded as {master.file}.")
    if not saved:
        built.flags.append("Only an autosaved copy could be read, and it may be out of date.")
    if rivals := [other.name for other, its in saved if its.answers != built.answers]:
        built.flags.append(
            f"{listed(rivals)} has other answers. {candidate.name} was graded: the most answers "
            "count first, then the expected name, then the highest copy number."
        )
    return built
