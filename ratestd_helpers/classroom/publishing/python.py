"""What the site's kernel loads: Pyodide, its packages, and the library with what it lacks."""

import hashlib
import json
import zipfile
from importlib.util import find_spec
from pathlib import Path

from ...errors import RatestdError, listed
from ...formats.notebooks import Json
from ...materials import EXTENSION, PACKAGE
from .download import zipped
from .publication import Files, Publication, library, read, under

PYODIDE = "0.27.7"
CDN = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE}/full/"
FOLDER = "python"
LOCK = "pyodide-lock.json"
RUNTIME = ("pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "python_stdlib.zip", LOCK)
# What the kernel and a first check import. Everything else waits until it is imported.
FIRST = (
    *("asttokens", "decorator", "executing", "ipython", "matplotlib-inline", "pure-eval"),
    *("pygments", "six", "sqlite3", "stack-data", "traitlets"),
    *("numpy", "pandas", "python-dateutil", "pytz"),
)
LATER = ("matplotlib", "scipy")
# For a learner's own files, and for unit 12's models. Every point can be earned without them.
IF_THERE = ("charset-normalizer", "jinja2", "statsmodels")
# Pyodide has none of these. They are plain Python, or can do without their compiled parts.
ADDED = ("comm", "rapidfuzz")
ADDED_LATER = {"openpyxl": ("openpyxl", "et_xmlfile")}
# The kernel installs each of these unless it is told that they are there.
THE_KERNELS_OWN = "micropip piplite ssl sqlite3 ipykernel comm pyodide_kernel jedi ipython"
KERNEL = "@jupyterlite/pyodide-kernel-extension"
KERNEL_SETTINGS: Json = {
    "pyodideUrl": f"./{FOLDER}/started.js",
    "loadPyodideOptions": {"packages": THE_KERNELS_OWN.split()},
}
# It lies beside the kernel's own worker, which looks for its parts beside the running script.
WORKER = f"extensions/{KERNEL}/static/ratestd-python.js"


def files(publication: Publication, kernel: Path, pyodide: Path | None) -> tuple[Files, Json]:
    """The kernel's files, and what the page needs to start it.

    `kernel` is its extension's folder.
    """
    course = under(PACKAGE.name, library() | under("bundled", publication.materials())) | _sources(
        ADDED
    )
    for name in ("pyodide_kernel", "ipykernel"):
        with zipfile.ZipFile(next(kernel.glob(f"static/pypi/{name}-*.whl"))) as wheel:
            course |= {each: wheel.read(each) for each in wheel.namelist()}
    found = {f"{name}.zip": zipped(_sources(parts)) for name, parts in ADDED_LATER.items()}
    found["course.zip"] = zipped(course)
    worker = (EXTENSION / "static" / "python.js").read_bytes()
    build = hashlib.sha256(b"".join([*found.values(), worker])).hexdigest()[:12]
    found[KERNEL_SETTINGS["pyodideUrl"].rpartition("/")[2]] = b"// Pyodide has been started.\n"
    served, left_out = _distribution(pyodide) if pyodide else ({}, [])
    found |= under(PYODIDE, served)
    home = f"{PYODIDE}/" if pyodide else CDN
    settings = {"first": FIRST, "own": list(ADDED_LATER), "build": build, "pyodide": home}
    told = {"python": settings | {"leftOut": left_out}, "worker": f"../{WORKER}?{build}"}
    return under(FOLDER, found) | {WORKER: worker}, told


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

    def with_needs(name: str) -> list[str]:
        listing = packages[name.lower().replace("_", "-")]
        return [listing["file_name"], *(f for each in listing["depends"] for f in with_needs(each))]

    needed = {*RUNTIME, *(packages[name]["file_name"] for name in FIRST)}
    needed |= {file for name in LATER for file in with_needs(name)}
    if lacking := sorted(name for name in needed if not (folder / name).is_file()):
        raise RatestdError(f"{folder} lacks {listed(lacking, most=3)}. {remedy}")
    for wanted in map(with_needs, IF_THERE):
        if all((folder / file).is_file() for file in wanted):
            needed.update(wanted)
    left_out = [name for name, each in packages.items() if each["file_name"] not in needed]
    return {file: (folder / file).read_bytes() for file in needed}, left_out
