"""A unit as a SCORM 1.2 package: its page, all that the page loads, and a manifest."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

from ...errors import RatestdError
from ...formats import copies, notebooks
from ...materials import MB, make_folder
from ...stored import write_whole
from . import pages, site
from .download import refuse_unless_earlier, zipped
from .publication import Publication

MANIFEST = "imsmanifest.xml"
USUAL_LIMIT = 2 * MB  # PHP's own, on an upload


def write(folder: Path, publication: Publication, pyodide: Path | None) -> Iterator[str]:
    """Save each unit's package, and say what was saved. Only an earlier package is replaced."""
    units, remarks = packable(publication)
    paths = {unit: folder / f"{unit}.zip" for unit in units}
    for path in paths.values():
        refuse_unless_earlier(path, f"{site.OWN}/package.js", "package", "folder")
    make_folder(folder)
    yield from remarks
    for unit, path in paths.items():
        content = package(publication, unit, pyodide)
        write_whole(path, content)
        is_large = len(content) > USUAL_LIMIT
        note = ", which is more than some platforms let you upload" if is_large else ""
        yield f"  {path.name}: {len(content) / MB:.1f} MB{note}"


def packable(publication: Publication) -> tuple[list[str], list[str]]:
    """The units that can be packages, and what to say of the others and of hidden guides."""
    units = [u for u, place in publication.units.items() if len(copies.notebooks_in(place)) == 1]
    remarks = [
        f"{unit} gets no package, since it has several notebooks and a package holds one."
        for unit in publication.units
        if unit not in units
    ]
    remarks += [
        f"{unit} has hidden guides, so its package sends no points for those questions. Collect "
        "the platform's report, and grade that."
        for unit in units
        if _has_hidden_guides(publication.units[unit])
    ]
    if not units:
        raise RatestdError(f"{remarks[0]} Make each notebook an assignment of its own.")
    return units, remarks


def _has_hidden_guides(folder: Path) -> bool:
    books = map(notebooks.read, copies.notebooks_in(folder))
    return any("add_hidden_question(" in cell["source"] for b in books for cell in b["cells"])


def package(publication: Publication, unit: str, pyodide: Path | None) -> bytes:
    """One unit's zip."""
    around = [page for page in publication.pages if page.stem != "syllabus"]
    alone = replace(publication, units={unit: publication.units[unit]}, pages=around)
    files = site.lesson_files(alone, pyodide, is_package=True)
    listed = pages.listed_unit(alone.index()["units"][0])
    manifest = pages.TEMPLATES.get_template(MANIFEST).render(
        identifier=identifier(unit),
        title=re.sub(r"[\x00-\x1f]", " ", listed["title"])[:200],
        launch=listed["address"],
        files=sorted(map(quote, files)),
    )
    return zipped(files | {MANIFEST: manifest.encode()})


def identifier(unit: str) -> str:
    """What a platform knows the unit by. If an update had another, Moodle would delete all work."""
    return "ratestd-" + re.sub(r"[^A-Za-z0-9-]", lambda found: f"_{ord(found[0]):x}_", unit)
