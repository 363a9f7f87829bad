"""What the site's workers load: Pyodide, its packages, and our own code for each worker.

A small Python judges typed answers. The whole library runs in a second one, which starts only when
it is needed, so that no check of a typed answer waits behind a learner's code.
"""

import json
from importlib.util import find_spec
from pathlib import Path

from ...errors import RatestdError, listed
from ...formats.notebooks import Json
from ...materials import PACKAGE
from .download import zipped
from .publication import Files, Publication, library, read, under

PYODIDE = "0.27.7"
CDN = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE}/full/"
LOCK = "pyodide-lock.json"
RUNTIME = ("pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "python_stdlib.zip", LOCK)
NEEDED = ("pandas", "matplotlib", "scipy")
# For a learner's own files, magics, and unit 12's models. Every point is earned without them.
IF_THERE = ("charset-normalizer", "ipython", "jinja2", "statsmodels", "xlrd")
# Pyodide has none of these. They are plain Python, or can do without their compiled parts.
ADDED = ("rapidfuzz",)
ADDED_LATER = {"openpyxl": ("openpyxl", "et_xmlfile")}

# All that `study/browser/judge.py` imports of the package. None of it needs another library.
JUDGE = (
    *("__init__.py", "clutter.py", "errors.py", "materials.py", "shapes.py", "stored.py"),
    *("formats/", "marking/", "notebook/__init__.py", "notebook/cards.py"),
    *(f"notebook/lesson/{name}.py" for name in ("__init__", "forms", "labels", "verdicts")),
    *(f"notebook/scoring/{name}.py" for name in ("__init__", "findings", "interpreter", "results")),
    *(f"notebook/scoring/{name}.py" for name in ("running", "typed_cells")),
    *(f"notebook/scoring/repair/{name}.py" for name in ("__init__", "cells")),
    *(f"study/{name}.py" for name in ("__init__", "replies", "score_card", "standing")),
    *(f"study/browser/{name}.py" for name in ("__init__", "judge", "scores")),
)
# All that `commands/own_table/in_browser.py` imports of the package.
TABLE = (
    *("__init__.py", "clutter.py", "errors.py", "materials.py", "shapes.py", "stored.py"),
    *("data/", "figures/", "formats/", "rates/"),
    *("commands/__init__.py", "commands/terminal.py", "commands/analysis/", "commands/own_table/"),
    *("study/__init__.py", "study/browser/__init__.py", "study/browser/packages.py"),
)
NOT_IN_A_BROWSER = ("classroom/", "commands/", "grading/", "sandbox/")


def files(publication: Publication, pyodide: Path | None) -> tuple[Files, Json]:
    """The workers' files, and what a page needs to know to start them."""
    package = library()
    whole = {name: each for name, each in package.items() if not name.startswith(NOT_IN_A_BROWSER)}
    whole |= under("bundled", publication.materials())
    found = {
        "judge.zip": judge_zip(),
        "library.zip": zipped(under(PACKAGE.name, whole) | _sources(ADDED)),
    }
    found |= {f"{name}.zip": zipped(_sources(parts)) for name, parts in ADDED_LATER.items()}
    served, left_out = _distribution(pyodide) if pyodide else ({}, [])
    home = f"{PYODIDE}/" if pyodide else CDN
    settings = {"pyodide": home, "own": list(ADDED_LATER), "leftOut": left_out}
    return found | under(PYODIDE, served), settings


def judge_zip() -> bytes:
    """The small part of the package that judges typed answers."""
    part = {name: content for name, content in library().items() if name.startswith(JUDGE)}
    return zipped(under(PACKAGE.name, part))


def table_zip() -> bytes:
    """The part of the package that standardizes a user's own table."""
    part = {name: content for name, content in library().items() if name.startswith(TABLE)}
    return zipped(under(PACKAGE.name, part) | _sources(ADDED))


def _sources(packages: tuple[str, ...]) -> Files:
    """The Python files and licences of these installed packages."""
    found: Files = {}
    for name in packages:
        spec = find_spec(name)
        assert spec and spec.origin
        folder = Path(spec.origin).parent
        found |= under(name, {n: text for n, text in read(folder) if n.endswith(".py")})
        for licence in folder.parent.glob(f"{name}-*.dist-info/**/LICEN[CS]E*"):
            found[f"{name}/{licence.name}"] = licence.read_bytes()
    return found


def files_of(name: str, packages: Json) -> list[str]:
    """A package's file, and those of all that it needs. `packages` is from Pyodide's lock file."""
    listing = packages[name.lower().replace("_", "-")]
    needs = [file for each in listing["depends"] for file in files_of(each, packages)]
    return [listing["file_name"], *needs]


def _distribution(folder: Path) -> tuple[Files, list[str]]:
    """The part of a Pyodide download that the course can use, and the packages that it lacks."""
    remedy = (
        f"Give the folder that pyodide-{PYODIDE}.tar.bz2 unpacks to, from Pyodide's releases, or "
        "leave out --pyodide."
    )
    try:
        lock = json.loads((folder / LOCK).read_bytes())
        version = lock["info"]["version"]
        packages = lock["packages"]
    except (OSError, ValueError, KeyError, TypeError):
        raise RatestdError(f"{folder} holds no Pyodide. {remedy}") from None
    if version != PYODIDE:
        raise RatestdError(f"{folder} holds Pyodide {version}, not {PYODIDE}. {remedy}")
    needed = {*RUNTIME, *(file for name in NEEDED for file in files_of(name, packages))}
    if lacking := sorted(name for name in needed if not (folder / name).is_file()):
        raise RatestdError(f"{folder} lacks {listed(lacking, most=3)}. {remedy}")
    for wanted in (files_of(name, packages) for name in IF_THERE):
        if all((folder / file).is_file() for file in wanted):
            needed.update(wanted)
    left_out = [name for name, each in packages.items() if each["file_name"] not in needed]
    return {file: (folder / file).read_bytes() for file in needed}, left_out
