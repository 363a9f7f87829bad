"""The site's pages: the front page, one for each notebook, and those around the units."""

import posixpath
import re
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import jinja2

from ... import data, rates
from ...figures.age_bands import unequal_years
from ...figures.style import colours
from ...formats import copies
from ...formats.notebooks import Json
from ...keys import practice_problems
from ...manual_pages import for_a_learner
from ...materials import CORE, UNITS
from . import download, manual, text
from .lessons import Lesson
from .publication import Files, Publication

TITLE = "Comparing rates fairly"
MENU = {"syllabus": "Syllabus", "glossary": "Glossary", "formulas": "Formula sheet"}
BUILD = "%BUILD%"  # stands for the build's name, which is known only once all else is written
BOOKMARKS = "lab/index.html"  # where the site of release 98b1fa9 opened every notebook
TABLE = "table.html"
IN_WORKER = "ratestd_helpers.commands.own_table.in_browser"
TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
)


class Pages:
    """The pages of one publication. `python` is what they need to know to start Python.

    A package is one unit, in a learning platform. It has no front page, and no list of units.
    """

    def __init__(self, publication: Publication, python: Json, is_package: bool = False) -> None:
        self._publication = publication
        self._python = python
        self._is_package = is_package
        self._index = publication.index()
        self._lessons = [each for unit in self._index["units"] for each in self._lessons_of(unit)]
        self._pages = {lesson.path: lesson.page for lesson in self._lessons}
        self._course_pages = [page.stem for page in publication.pages]
        self._units = [listed_unit(unit) for unit in self._index["units"]]
        self._told = {
            "build": BUILD,
            "index": self._index,
            "pages": self._pages,
            "coursePages": self._course_pages,
            "drills": _drills(),
            "python": python,
        }

    def files(self) -> Files:
        found = {} if self._is_package else self._front_pages()
        for page in self._publication.pages:
            found |= self._course_page(page)
        for lesson in self._lessons:
            found |= lesson.files() | self._lesson_page(lesson)
        return found

    def _front_pages(self) -> Files:
        found = self._render(BOOKMARKS, "bookmark.html", title="The units have moved")
        found |= self._render("review.html", "review.html", title="Review")
        told = {"build": BUILD, "root": "./", "python": self._python | {"module": IN_WORKER}}
        found |= self._render(TABLE, TABLE, title="Your own table", told=told)
        return found | self._render(
            "index.html",
            "front.html",
            puzzle=_puzzle(),
            core=[each for each in self._units if each["unit"] in CORE],
            rest=[each for each in self._units if each["unit"] not in CORE],
            download=f"{download.NAME}.zip",
        )

    def _lessons_of(self, listed: Json) -> list[Lesson]:
        unit = listed["unit"]
        main = listed.get("notebook", f"{unit}/{unit}.ipynb")
        return [
            Lesson(unit, file, f"{unit}/{_page_name(file, main)}")
            for file in copies.notebooks_in(self._publication.units[unit])
        ]

    def _render(self, path: str, template: str, **values: object) -> Files:
        root = "../" * path.count("/")
        page = TEMPLATES.get_template(template).render(
            course=TITLE,
            menu={name: words for name, words in MENU.items() if name in self._course_pages},
            units=self._units,
            root=root,
            build=BUILD,
            is_package=self._is_package,
            **{"told": self._told | {"root": root or "./"}} | values,
        )
        return {path: page.encode("utf-8", "replace")}

    def _course_page(self, page: Path) -> Files:
        source = for_a_learner(page) if self._is_package else page.read_text("utf-8-sig", "replace")
        if page.stem == "syllabus":
            source = self._with_own_units(source)
        body = text.as_html(source, lambda link: self._address(link, "course", ""))
        title = source.partition("\n")[0].lstrip("# ")
        return self._render(f"{page.stem}.html", "page.html", title=title, body=body)

    def _with_own_units(self, syllabus: str) -> str:
        """The syllabus with a link in each unit's row, and no row for a unit that is left out."""

        def row(found: re.Match[str]) -> str:
            unit = next((each for each in UNITS if each.startswith(found[2])), None)
            if unit in self._publication.units:
                return f"| [{found[1]}](../{unit}/{unit}.ipynb) |{found[3]}"
            return "" if unit else found[0]

        return re.sub(r"(?m)^\| ((\d\d)\. [^|\n]*?) \|(.*\n)", row, syllabus)

    def _lesson_page(self, lesson: Lesson) -> Files:
        (listed,) = [each for each in self._units if each["unit"] == lesson.unit]
        others = [each for each in self._lessons if each.unit == lesson.unit and each != lesson]
        return self._render(
            f"{lesson.page}.html",
            "unit.html",
            title=listed["title"],
            unit=lesson.unit,
            cells=lesson.cells(lambda link: self._address(link, lesson.unit, "../")),
            lesson=lesson.data,
            others={each.file.stem: f"{quote(each.page)}.html" for each in others},
        )

    def _address(self, link: str, folder: str, root: str) -> str | None:
        """Where a link leads that was written in this folder of a learner's copy, if anywhere."""
        parts = urlsplit(link)
        if parts.scheme or parts.netloc or not parts.path or parts.path.startswith("/"):
            return link
        path = posixpath.normpath(posixpath.join(folder, unquote(parts.path)))
        top, _, name = path.partition("/")
        if self._is_package and folder == "course" and top != "course":
            return None  # these pages open in another tab, which has no platform
        if path in self._pages:
            target = f"{self._pages[path]}.html"
        elif top == "course" and name.removesuffix(".md") in self._course_pages:
            target = f"{name.removesuffix('.md')}.html"
        elif top in self._publication.units and (self._publication.units[top] / name).is_file():
            target = path
        elif not self._is_package and (in_manual := manual.address_of(path)):
            target = in_manual
        else:
            return None
        return f"{root}{quote(target)}#{parts.fragment}".removesuffix("#")


def installed_table_page() -> str:
    """The page for a table of one's own, as an installed copy serves it."""
    return TEMPLATES.get_template("table_installed.html").render(
        course=TITLE,
        title="Your own table",
        root="",
        build="",
        is_package=False,
        told={"build": "", "root": "./"},
    )


def listed_unit(unit: Json) -> Json:
    """A unit's entry, with the title and address that a list of units shows."""
    name = unit["unit"]
    title = unit["title"] if "notebook" in unit else f"{name[:2]}. {unit['title']}"
    return unit | {"title": title, "address": f"{quote(name)}/index.html"}


def _page_name(file: Path, main: str) -> str:
    if main.endswith(f"/{file.name}"):
        return "index"
    return "index-notebook" if file.stem == "index" else file.stem


def _drills() -> dict[str, str | None]:
    """The kind of practice problem for each skill that has one."""
    skills = [skill for _, drilled in practice_problems.SKILLS.values() for skill in drilled]
    return {skill.name: practice_problems.for_skill(skill) for skill in skills}


def _puzzle() -> Json:
    """A slider that moves Alaska's age structure towards Arizona's, with both states' rates."""
    states = data.load("arizona_alaska_1960")
    people = {name: rows[["age", "at_risk"]] for name, rows in states.groupby("population")}
    on_ages_of = {
        name: rates.direct_rate(states, standard, by="population", per=1000).set_index("population")
        for name, standard in people.items()
    }
    shares = {name: rows["at_risk"] / rows["at_risk"].sum() for name, rows in people.items()}
    weights = zip(people["Alaska"]["age"], shares["Alaska"], shares["Arizona"], strict=True)
    slider = {"label": "Alaska’s ages, towards Arizona’s", "start": 0, "most": 100}
    years = unequal_years("age", people["Alaska"]["age"])
    return {
        "heading": "Deaths per 1,000 people",
        "places": 1,  # the table's rates are rounded, so a second decimal would not be the units'
        "sliders": [slider | {"weights": list(weights), "years": years}],
        "bars": [
            {
                "name": name,
                "colour": colour,
                "slider": 0,
                "rates": [on_ages_of[each].at[name, "rate"] for each in (name, "Arizona")],
            }
            for name, colour in colours(list(states["population"].unique())).items()
        ],
    }
