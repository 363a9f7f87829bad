"""The course as a folder of static files: its pages, their script, and what Python loads."""

import hashlib
import shutil
from importlib.util import find_spec
from pathlib import Path
from typing import TypedDict

from ... import clutter, stored
from ...errors import RatestdError
from ...materials import make_folder
from . import download, pages, python
from .publication import Files, Publication, read, under

FORMAT = 1
LISTING = "ratestd-site.json"  # names what a build wrote, which alone the next one replaces
OWN = "ratestd"  # the folder of all that is no page or unit
STATIC = Path(__file__).with_name("static")  # made by lesson-view/build.mjs


class _Listing(TypedDict):
    """The shape of the site's list of its own files."""

    entries: list[str]


def build(folder: Path, publication: Publication, pyodide: Path | None) -> None:
    """Make the whole site, then put it in the folder in place of any earlier build."""
    earlier = _written_before(folder)
    if not find_spec("latex2mathml"):
        raise RatestdError(
            "Building a site needs latex2mathml, which is not installed. In the course's download, "
            'run `python start.py site DIR`, which fetches it, or `pip install ".[site]"`.'
        )
    runtime, settings = python.files(publication, pyodide)
    work = publication.work()
    # A unit's own files lie beside its page. Earlier releases served them under files/.
    made = {path: content for path, content in work.items() if not path.startswith("course/")}
    made |= under("files", work) | under(OWN, dict(read(STATIC)) | under("python", runtime))
    made |= pages.Pages(publication, settings).files()
    made = _with_its_name(made)
    made[f"{download.NAME}.zip"] = download.students_zip(publication)
    made[".nojekyll"] = b""  # or GitHub Pages would drop files whose names begin with an underscore
    _put_in_place(made, folder, earlier)


def _with_its_name(files: Files) -> Files:
    """Name the build by its content. A page asks for that name, to learn that it is out of date."""
    digest = hashlib.sha256()
    for path in sorted(files):
        digest.update(path.encode() + files[path])
    name = digest.hexdigest()[:12].encode()
    html = [path for path in files if path.endswith(".html")]
    named = {path: files[path].replace(pages.BUILD.encode(), name) for path in html}
    return files | named | {f"{OWN}/build.txt": name}


def _written_before(folder: Path) -> list[str]:
    """What the last build wrote in the folder. One that holds anything else is refused."""
    if folder.is_file():
        raise RatestdError(f"{folder} is a file. Name a folder instead.")
    holds = "the list of what the last build wrote"
    or_else = "build the site in an empty folder"
    if listing := stored.load(folder / LISTING, FORMAT, _Listing, holds, or_else):
        return [name for name in listing["entries"] if _is_a_plain_name(name)]
    others = [path.name for path in clutter.entries(folder) if path.name != "CNAME"]
    if others:
        raise RatestdError(
            f"{folder} already holds other files, such as {others[0]}. Name a new or an empty "
            "folder, or one that holds an earlier build of the site."
        )
    return []


def _is_a_plain_name(name: str) -> bool:
    """Whether it names something in the folder itself, and so may be removed."""
    return name == Path(name).name and name not in ("", "..")


def _put_in_place(files: Files, folder: Path, earlier: list[str]) -> None:
    """Replace the earlier build with the new one.

    The listing comes first, so that a build which is cut short can be run again.
    """
    entries = sorted({path.partition("/")[0] for path in files})
    make_folder(folder)
    stored.write(folder / LISTING, FORMAT, {"entries": sorted({*entries, *earlier})})
    for path in (folder / name for name in {*entries, *earlier}):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    stored.write(folder / LISTING, FORMAT, {"entries": entries})
