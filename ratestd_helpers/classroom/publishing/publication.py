"""Which units and pages students are given, and the package without what they are not."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ... import clutter
from ...errors import RatestdError
from ...formats import copies, notebooks
from ...formats.notebooks import Json
from ...manual_pages import for_a_learner
from ...materials import (
    CONFIG,
    EXTENSION,
    HANDOUT,
    INSTRUCTORS_GUIDE,
    OF_THE_CLASS,
    PACKAGE,
    ROOT,
    UNITS,
    editions,
    named,
    notebook_in,
    pages,
)
from ...notebook.lesson.glossary import terms_in
from ...notebook.rules import Rules, rules_of
from ...notebook.scoring.repair.candidates import files_in
from .. import given

Files = dict[str, bytes]  # by the path, with forward slashes
_SOLVED = re.compile(r"(?m)^\s*(#+|=+) *BEGIN (SOLUTION|HIDDEN TESTS|MARK SCHEME)")


@dataclass(frozen=True)
class Publication:
    """What goes to students: the released units and the pages around them."""

    units: dict[str, Path]  # each one's released folder
    pages: list[Path]
    for_the_instructor: list[Path]  # the guide and the handout
    remarks: list[str]

    @classmethod
    def of(cls, place: Path, chosen: Sequence[str]) -> "Publication":
        """The chosen units, from a course folder's releases, or elsewhere as the course comes."""
        folders = {unit: ROOT / "release" / unit for unit in UNITS}
        every = pages(leave_out=[])
        sources = {}
        if (place / CONFIG).is_file() and place != ROOT:
            from ...grading.course import Course

            course = Course.at(place)
            names = sorted(course.require(), key=lambda name: name not in UNITS)
            folders = {name: course.path("release", name) for name in names}
            sources = {name: course.path("source", name) for name in names}
            edited = {page: given.place_of(page.name, place) for page in every}
            every = [edited[page] if edited[page].is_file() else page for page in every]
        wanted = {named(typed, list(folders)) for typed in chosen}
        units = {}
        remarks = []
        for name, folder in folders.items():
            if chosen and name not in wanted:
                continue
            release = f"Run `ratestd release {name}`"
            if not (books := copies.notebooks_in(folder)):
                if chosen:
                    raise RatestdError(f"{name} has not been released. {release} first.")
                remarks.append(f"{name} is left out, since it has not been released.")
                continue
            for book in books:
                if fault := notebooks.fault(book):
                    raise RatestdError(f"{book} {fault}. {release} to make it again.")
                if any(_SOLVED.search(cell["source"]) for cell in notebooks.read(book)["cells"]):
                    raise RatestdError(f"{book} holds solutions. {release} to take them out.")
            if name in sources and _last_saved(sources[name]) > _last_saved(folder) + 2:
                remarks.append(f"{name} was edited after its release. {release}, then this again.")
            units[name] = folder
        if not units:
            raise RatestdError("No unit has been released. Run `ratestd release UNIT` first.")
        guides = [page for page in every if page.name in (INSTRUCTORS_GUIDE, HANDOUT)]
        return cls(units, [page for page in every if page not in guides], guides, remarks)

    def rules(self) -> Rules:
        """What students may do in the tests. Outside a class, they may mark and retake them."""
        tests = [notebook_in(self.units[unit].parent, unit) for unit in self.units]
        return next(filter(None, map(rules_of, tests)), Rules(self_marking=True))

    def index(self) -> Json:
        """The lesson view's list of units."""
        index: Json = json.loads((EXTENSION / "units" / "index.json").read_bytes())
        ours = {each["unit"]: each for each in index["units"]}
        for page in (each for each in self.pages if each.stem == "glossary"):
            index["glossary"] = terms_in(page.read_text(encoding="utf-8-sig", errors="replace"))
        return index | {"units": [ours.get(name) or self._own(name) for name in self.units]}

    def _own(self, name: str) -> Json:
        """The index's entry for an instructor's own unit."""
        book = min(
            copies.notebooks_in(self.units[name]), key=lambda path: (path.stem != name, path)
        )
        text = "\n".join(c["source"] for c in notebooks.read(book)["cells"][:1])
        title = re.match(r"#+ +(.+)", text)
        minutes = re.search(r"about (\d+) minutes", text)
        return {
            "unit": name,
            "title": title[1] if title else name,
            "minutes": int(minutes[1]) if minutes else 0,
            "notebook": f"{name}/{book.name}",
        }

    def work(self) -> Files:
        """What a learner's folder holds at the start."""
        found = {f"course/{page.name}": for_a_learner(page).encode() for page in self.pages}
        for name, folder in self.units.items():
            files = dict(read(folder))
            strays = {copy.name for copy in copies.copies_in(folder)}
            found |= under(name, {file: files[file] for file in files if file not in strays})
        return found

    def materials(self) -> Files:
        """The notebooks that the library reads, of these units alone."""
        ours = [path for name in self.units if name in UNITS for path in editions(name)]
        found = {path.relative_to(ROOT).as_posix(): path.read_bytes() for path in ours}
        return found | under(OF_THE_CLASS, self.work())

    def extension(self) -> Files:
        """The lesson view's files, with the descriptions of these units alone."""
        others = {f"units/{unit}.json" for unit in UNITS if unit not in self.units}
        found = {name: content for name, content in read(EXTENSION) if name not in others}
        return found | {"units/index.json": json.dumps(self.index()).encode()}


def library() -> Files:
    """The package's code and tables."""
    apart = ("bundled/", "labextensions/")
    return {name: content for name, content in read(PACKAGE) if not name.startswith(apart)}


def read(folder: Path) -> Iterator[tuple[str, bytes]]:
    """Each file under a folder, by its path there, but for hidden ones and sync conflicts."""
    paths = list(files_in(folder))
    marked = clutter.marked_copies(paths)
    for path in paths:
        parts = path.relative_to(folder).parts
        is_conflict = path in marked and clutter.is_sync_conflict(path, marked[path])
        if not is_conflict and not any(part.startswith(".") for part in parts):
            yield "/".join(parts), path.read_bytes()


def under(folder: str, files: Files) -> Files:
    """The same files, in a folder."""
    return {f"{folder}/{name}": content for name, content in files.items()}


def _last_saved(folder: Path) -> float:
    return max((path.stat().st_mtime for path in copies.notebooks_in(folder)), default=0)
