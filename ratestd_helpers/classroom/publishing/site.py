"""The course as a folder of static files: its pages, their script, and what Python loads."""

import hashlib
from pathlib import Path

from . import download, manual, pages, python
from .output_folder import OutputFolder
from .publication import Files, Publication, read, under
from .requirements import require

OWN = "ratestd"  # the folder of all that is no page or unit
STATIC = Path(__file__).with_name("static")  # made by lesson-view/build.mjs


def build(folder: Path, publication: Publication, pyodide: Path | None) -> None:
    """Make the whole site, then put it in the folder in place of any earlier build."""
    output = OutputFolder(folder, "site")
    output.replace_with(whole_site(publication, pyodide))


def whole_site(publication: Publication, pyodide: Path | None) -> Files:
    made = lesson_files(publication, pyodide, is_package=False)
    made |= under("files", publication.work())  # where earlier releases served them
    made |= under(manual.FOLDER, manual.files())
    made[f"{download.NAME}.zip"] = download.students_zip(publication)
    made[".nojekyll"] = b""  # or GitHub Pages would drop files whose names begin with an underscore
    return made


def lesson_files(publication: Publication, pyodide: Path | None, is_package: bool) -> Files:
    """The pages and all that they load, for the site or for a learning platform's package."""
    require("latex2mathml")
    runtime, settings = python.files(publication, pyodide)
    unused = ("site.js", "table.js", "table.css") if is_package else ("package.js",)
    if not is_package:
        runtime["table.zip"] = python.table_zip()
    scripts = {name: content for name, content in read(STATIC) if name not in unused}
    # A unit's own files lie beside its page.
    made = {p: content for p, content in publication.work().items() if not p.startswith("course/")}
    made |= under(OWN, scripts | under("python", runtime))
    return _with_its_name(made | pages.Pages(publication, settings, is_package).files())


def _with_its_name(files: Files) -> Files:
    """Name the build by its content. A page asks for that name, to learn that it is out of date."""
    digest = hashlib.sha256()
    for path in sorted(files):
        digest.update(path.encode() + files[path])
    name = digest.hexdigest()[:12].encode()
    html = [path for path in files if path.endswith(".html")]
    named = {path: files[path].replace(pages.BUILD.encode(), name) for path in html}
    return files | named | {f"{OWN}/build.txt": name}
