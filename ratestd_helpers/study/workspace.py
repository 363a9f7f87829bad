"""A learner's own copy of the course, and which of its files hold their work."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import count, permutations
from pathlib import Path
from typing import Any, TypedDict

from .. import clutter, stored
from ..errors import RatestdError
from ..formats import notebooks
from ..manual_pages import for_a_learner
from ..materials import (
    CONFIG,
    HANDED_OUT,
    HANDOUT,
    INSTRUCTORS_GUIDE,
    TESTS,
    UNITS,
    VERSION,
    WORKSPACE_FILE,
    copy_if_missing,
    handed_out,
    make_folder,
    notebook_in,
    pages,
)
from ..notebook.rules import rules_of
from ..notebook.scoring.master import questions_in
from ..notebook.scoring.printed import is_reworded
from ..notebook.scoring.repair.candidates import files_in

FORMAT = 1
BEFORE_UPDATE = "before-update"


class _Copied(TypedDict):
    """The shape of workspace.json."""

    copied: dict[str, list[str]]


def fingerprint(text: str) -> str:
    return hashlib.sha256(text.strip().encode("utf-8", "replace")).hexdigest()[:12]


def fingerprints(cells: Iterable[Mapping[str, Any]]) -> list[str]:
    return [fingerprint(cell["source"]) for cell in cells if cell["source"].strip()]


def keep_a_copy(notebook: Path) -> Path:
    """Copy a notebook that is about to be replaced, under a name that nothing scores."""
    names = (notebook.with_stem(f"{notebook.stem}-{BEFORE_UPDATE}-{n}") for n in count(1))
    kept = next(name for name in names if not name.exists())
    stored.write_whole(kept, notebook.read_bytes(), flush=True)
    return kept


def blank(unit: str) -> Path:
    """A unit's notebook as it is handed out."""
    return notebook_in(HANDED_OUT, unit)


@cache
def released(unit: str) -> list[str]:
    """The fingerprints of a unit's cells as they are handed out."""
    return fingerprints(notebooks.read(blank(unit))["cells"])


def unit_of(notebook: Path) -> str | None:
    """The unit that a notebook is of, by what it holds, or by its name if it cannot be read."""
    cells = notebooks.read(notebook)["cells"]
    begun = re.findall(r'rs\.begin\("([\w-]+)"\)', "\n".join(cell["source"] for cell in cells))
    if begun and any(re.search(rf'add_(unit|test)\(\s*"{begun[0]}"', c["source"]) for c in cells):
        return str(begun[0])
    own = set(fingerprints(cells))
    alike = [unit for unit in UNITS if len(own & set(released(unit))) > len(released(unit)) / 4]
    named = [unit for unit in UNITS if notebook.stem.startswith(unit)]
    return next((unit for unit in [*begun, *alike, *named] if unit in UNITS), None)


@dataclass(frozen=True)
class Workspace:
    """A learner's folder, with a notebook for each unit."""

    folder: Path

    @classmethod
    def around(cls, path: Path) -> "Workspace | None":
        """The workspace that holds this path, if any."""
        found = (f for f in [path, *path.parents] if (f / WORKSPACE_FILE).is_file())
        return next(map(cls, found), None)

    @cached_property
    def copied(self) -> dict[str, list[str]]:
        """For each unit or page, the fingerprints of its text when it was copied in."""
        found = stored.read(self.folder / WORKSPACE_FILE, FORMAT, _Copied)
        return dict(found["copied"]) if found else {}  # then all that differs counts as work

    def note(self, copied: Mapping[str, list[str]]) -> None:
        self.copied.update(copied)
        stored.write(self.folder / WORKSPACE_FILE, FORMAT, {"copied": self.copied})

    def as_given(self, unit: str) -> set[str]:
        """The cells of a unit that are not the learner's own writing."""
        return {*self.copied.get(unit, []), *released(unit)}

    def has_work(self, notebook: Path, unit: str) -> bool:
        """Whether a notebook holds anything of the learner's. A damaged one may."""
        cells = notebooks.read(notebook)["cells"]
        # A retake has its own title, version and questions from the start.
        own = [cell for cell in cells[1:] if not is_reworded(cell["source"])]
        answers = [cell for cell in own if notebooks.grade_id(cell) != VERSION]
        return not cells or not set(fingerprints(answers)) <= self.as_given(unit)

    def notebooks(self, unit: str) -> list[Path]:
        """The notebooks in a unit's folder, copies and retakes too. The last saved comes last."""
        paths = [p for p in clutter.entries(self.folder / unit, "*.ipynb") if p.is_file()]
        passed_over = self._stray_copies(unit)
        paths = [path for path in paths if path not in passed_over]
        own = [p for p in paths if BEFORE_UPDATE not in p.stem and unit_of(p) == unit]
        return sorted(own, key=lambda path: (path.stat().st_mtime_ns, path.name))

    def _stray_copies(self, unit: str) -> dict[Path, Path]:
        """The copies that are not scored, each with its original, which is whole.

        They are those that are damaged, and a sync program's copies of a notebook that is begun.
        """
        paths = clutter.entries(self.folder / unit, "*.ipynb")
        strays = {}
        for copy, original in permutations(paths, 2):
            if not clutter.is_named_after(copy, original) or notebooks.fault(original):
                continue
            is_damaged = clutter.is_marked_copy(copy, original, True) and notebooks.fault(copy)
            is_conflict = clutter.is_sync_conflict(copy, original) and self.has_work(original, unit)
            if is_damaged or is_conflict:
                strays[copy] = original
        return strays

    def warnings(self) -> list[str]:
        """What the learner should hear about damaged files, and copies that are passed over."""
        said = []
        own = self.folder / WORKSPACE_FILE
        if own.exists() and not stored.read(own, FORMAT, _Copied):
            said.append(f"{own} was damaged, and is made again. It held none of your answers.")
        for unit in handed_out():
            path = notebook_in(self.folder, unit)
            if path.exists() and (fault := notebooks.fault(path)):
                autosaved = path.parent / clutter.CHECKPOINTS / f"{unit}-checkpoint.ipynb"
                backup = "a backup" if notebooks.fault(autosaved) else autosaved
                said.append(
                    f"{path} {fault}. Put it back from {backup}, or delete it and start again to "
                    "get a blank one."
                )
            for copy, original in self._stray_copies(unit).items():
                if fault := notebooks.fault(copy):
                    said.append(f"{copy.name} {fault}. It is only a copy, and is not scored.")
                else:
                    said.append(
                        f"{copy.name} is a sync program's copy, and is not scored. If it has your "
                        f"latest answers, rename it to {original.name}."
                    )
        return said

    def begun(self, unit: str) -> list[Path]:
        return [path for path in self.notebooks(unit) if self.has_work(path, unit)]

    def prepare(self) -> list[str]:
        """Bring in each unit and page that is missing, or outdated and untouched."""
        if (self.folder / CONFIG).exists():
            raise RatestdError(
                f"{self.folder} holds the course's own files, answers included. "
                "Name a separate folder for your work, such as my-work."
            )
        make_folder(self.folder)
        fresh: dict[str, list[str]] = {}
        for unit in handed_out():
            own = notebook_in(self.folder, unit)
            stored.refuse_if_in_the_cloud(own)
            is_due = not own.exists() or (self._is_outdated(unit) and self._is_untouched(unit))
            if is_due and blank(unit).exists():
                stored.write_whole(own, blank(unit).read_bytes())
                fresh[unit] = released(unit)
            for path in clutter.without_copies(files_in(HANDED_OUT / unit)):
                copy_if_missing(path, self.folder / path.relative_to(HANDED_OUT))
        for page in pages(leave_out=[INSTRUCTORS_GUIDE, HANDOUT]):
            own = self.folder / "course" / page.name
            text = for_a_learner(page)
            prints = [fingerprint(text)]
            if not own.exists() or _page(own) in (self.copied.get(page.name), prints):
                stored.write_whole(own, text.encode())
                fresh[page.name] = prints
        self.note(fresh)
        return [unit for unit in handed_out() if unit in fresh]

    def _is_untouched(self, unit: str) -> bool:
        cells = notebooks.read(notebook_in(self.folder, unit))["cells"]
        return fingerprints(cells) == self.copied.get(unit)

    def outdated(self) -> list[str]:
        """The units that the course has changed since, or that have lost a cell of its code."""
        return [unit for unit in handed_out() if self._is_outdated(unit)]

    def _is_outdated(self, unit: str) -> bool:
        """Whether the learner's notebook should be offered the unit's present edition."""
        own = notebook_in(self.folder, unit)
        cells = notebooks.read(own)["cells"]
        if not cells or (rules_of(own) and not rules_of(blank(unit))):  # an instructor posted it
            return False
        if unit in TESTS and not self._is_untouched(unit) and _asks_what_has_gone(own, unit):
            return False  # its answers fit no other questions
        present = set(fingerprints(cells))
        wanted = [c for c in notebooks.read(blank(unit))["cells"] if not notebooks.is_answer(c)]
        if set(fingerprints(wanted)) <= present and self.copied.get(unit) in (None, released(unit)):
            return False
        ids = {str(cell.get("id")) for cell in cells}
        lost = [c for c in wanted if c["id"] not in ids and fingerprint(c["source"]) not in present]
        return self.copied.get(unit) != released(unit) or any(
            c["cell_type"] == "code" for c in lost
        )


def _asks_what_has_gone(notebook: Path, unit: str) -> bool:
    return bool(questions_in(notebooks.read(notebook)) - questions_in(notebooks.read(blank(unit))))


def _page(path: Path) -> list[str]:
    return [fingerprint(path.read_text(encoding="utf-8", errors="replace"))]
