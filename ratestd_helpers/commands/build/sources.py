"""The files that are written partly by hand and partly from the keys: masters and pages."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ...errors import RatestdError
from ...formats import notebooks
from ...formats.notebooks import Json
from ...marking import Paper
from ...materials import EXTENSION, UNITS, notebook_in
from ...stored import write_whole
from . import letters, minutes, totals
from .master import Rewrite, changed_lines


@dataclass(frozen=True)
class StaleSource:
    """A file that disagrees with the keys, what it should hold, and how the two differ."""

    path: Path
    content: Json | str  # a notebook, or a page's text
    changes: list[str]

    def write(self) -> None:
        if isinstance(self.content, str):
            write_whole(self.path, self.content.encode("utf-8"))
        else:
            notebooks.write(self.path, self.content)


def stale_master(root: Path, paper: Paper) -> StaleSource | None:
    """The unit's master as its key would have it, if that is not how it stands."""
    path = notebook_in(root / "source", paper.unit)
    try:
        book, _ = notebooks.parse(path.read_bytes())
    except notebooks.NotANotebook as problem:
        raise RatestdError(f"{path} {problem}. Mend it, or restore it with git.") from None
    rewrite = Rewrite(book["cells"], paper)
    slips = [*letters.since_release(paper, root), *letters.in_solutions(paper), *rewrite.slips]
    if slips:
        opening = f"{paper.unit} cannot be built:"
        raise RatestdError("\n  ".join([opening, *dict.fromkeys(slips)]))
    before = _text(rewrite.cells)
    try:
        totals.restate_master(rewrite.cells, paper)
        minutes.restate(rewrite.cells, paper, shown_in(paper.unit))
    except RatestdError as problem:
        raise RatestdError(f"{path.relative_to(root)} cannot be built. {problem}") from None
    if rewrite.cells == book["cells"]:
        return None
    changes = [*rewrite.changes, *changed_lines(before, _text(rewrite.cells))]
    return StaleSource(path, book | {"cells": rewrite.cells}, changes)


def shown_in(unit: str) -> dict[str, list[Json]]:
    """What the unit's given cells show. A new one is known once the build has described it."""
    return minutes.shown_in(EXTENSION / "units" / f"{unit}.json")


def _text(cells: list[Json]) -> str:
    return "\n".join(cell["source"] for cell in cells)


def pages(root: Path) -> list[Path]:
    return [root / "README.md", *sorted(root.glob("course/*.md"))]


def stale_pages(root: Path, papers: Mapping[str, Paper]) -> list[StaleSource]:
    """The pages that state other totals than the keys give. `papers` has every unit's."""
    sentences = totals.about_the_course(papers)
    titles = {unit: notebooks.read(notebook_in(root / "source", unit))["cells"] for unit in UNITS}
    stated = {
        unit: minutes.stated_in(cells[0]["source"]) for unit, cells in titles.items() if cells
    }
    if len(stated) == len(UNITS):  # a damaged master is reported by itself
        sentences = {**sentences, **minutes.about_the_course(stated)}
    stale = []
    for path in pages(root):
        old = path.read_text(encoding="utf-8")
        try:
            new = minutes.in_the_syllabus(totals.restated(old, sentences), stated)
        except RatestdError as problem:
            raise RatestdError(f"{path.relative_to(root)} cannot be built. {problem}") from None
        if new != old:
            stale.append(StaleSource(path, new, changed_lines(old, new)))
    return stale
