"""All that an instructor with no Python needs, behind one page that says what to click."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from ...authoring.versions import Retake
from ...errors import RatestdError
from ...formats import copies, notebooks
from ...manual_pages import for_a_learner
from ...materials import HANDOUT, TESTS, VERSION, notebook_in
from ..exams import quiz
from ..exams.printing import documents
from . import manual, pages, scorm, site, slides, text
from .download import zipped
from .lessons import Lesson
from .output_folder import OutputFolder
from .publication import Files, Publication, read, under
from .requirements import SITE_EXTRA, require

PICTURES = Path(__file__).with_name("pictures")
VERSIONS = 4  # of each test, in its quiz and on paper: enough that neighbours differ


def build(folder: Path, publication: Publication, pyodide: Path | None) -> list[str]:
    """Make the pack, and put it in place of any earlier one. Return any remarks."""
    output = OutputFolder(folder, "pack")
    require(*SITE_EXTRA)
    packable, remarks = scorm.packable(publication)
    made = {f"packages/{u}.zip": scorm.package(publication, u, pyodide) for u in packable}
    made["site.zip"] = zipped(site.whole_site(publication, pyodide))
    made |= under("pictures", dict(read(PICTURES))) | _pages(publication)
    made |= under(manual.FOLDER, manual.files())
    units: list[dict[str, Any]] = []
    for listed in map(pages.listed_unit, publication.index()["units"]):
        unit = listed["unit"]
        lessons = [Lesson(unit, each, "") for each in copies.notebooks_in(publication.units[unit])]
        figures = [figure for lesson in lessons for figure in slides.figures_of(lesson)]
        for figure in figures:
            made[f"figures/{unit}/{figure.name}.svg"] = figure.svg
            made[f"figures/{unit}/{figure.name}.png"] = figure.png
        units.append(listed | {"figures": figures, "has_package": unit in packable})
    exams = []
    for listed in (each for each in units if _has_versions(publication, each["unit"])):
        try:
            files, said = _exam(publication, listed["unit"])
        except RatestdError as problem:
            remarks.append(f"{listed['unit']} gets no quiz and no papers. {problem}")
        else:
            made |= under(f"exams/{listed['unit']}", files)
            exams.append(listed)
            remarks += [f"{listed['unit']}: {each}" for each in said]
    details = {
        "exams": exams,
        "versions": VERSIONS,
        "units": units,
        "course_pages": {f"{page.stem}.html": _title(page) for page in publication.pages},
        "has_python": bool(pyodide),
        "rules": publication.rules(),
    }
    made |= _page("figures.html", "pack_figures.html", title="Figures for slides", **details)
    made |= _page("index.html", "pack_index.html", title="The instructor’s pack", **details)
    output.replace_with(made)
    return remarks


def _has_versions(publication: Publication, unit: str) -> bool:
    cells = notebooks.read(notebook_in(publication.units[unit].parent, unit))["cells"]
    return unit in TESTS or VERSION in map(notebooks.grade_id, cells)


def _exam(publication: Publication, unit: str) -> tuple[Files, list[str]]:
    """A test's quiz, and its unnamed papers with their keys. Any remarks come with them."""
    papers = [
        documents.Copy("", f"Paper {n}", Retake.of_student(f"pack-paper-{n}", 1).version)
        for n in range(1, VERSIONS + 1)
    ]
    printed = documents.print_all(publication, unit, papers, documents.Layout())
    made = quiz.of_unit(publication, unit, VERSIONS)
    return printed.files | {"quiz.xml": made.xml}, [*printed.remarks, *made.remarks]


def _pages(publication: Publication) -> Files:
    """The guide, the handout and the pages around the units. Each is one file, to be posted."""
    every = [*publication.for_the_instructor, *publication.pages]
    names = {page.name: f"{page.stem}.html" for page in every}

    def address_of(link: str) -> str | None:
        parts = urlsplit(link)
        if parts.scheme or parts.netloc or not parts.path:
            return link
        target = names.get(parts.path.rpartition("/")[2]) or manual.address_of(parts.path)
        return target and f"{target}#{parts.fragment}".removesuffix("#")

    made: Files = {}
    for page in every:
        stands_alone = page.name == HANDOUT
        source = for_a_learner(page) if stands_alone else page.read_text("utf-8-sig", "replace")
        title = _title(page)
        body = text.as_html(source, address_of)
        made |= _page(names[page.name], "pack.html", title=title, body=body, is_alone=stands_alone)
    return made


def _title(page: Path) -> str:
    return page.read_text("utf-8-sig", "replace").partition("\n")[0].lstrip("# ")


def _page(path: str, template: str, **values: object) -> Files:
    style = (site.STATIC / "site.css").read_text(encoding="utf-8")
    page = pages.TEMPLATES.get_template(template).render(course=pages.TITLE, style=style, **values)
    return {path: page.encode("utf-8", "replace")}
