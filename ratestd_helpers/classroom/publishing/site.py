"""The course as a folder of static files: JupyterLite, the lesson view and the pages."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import TypedDict

from jupyter_core.paths import jupyter_path

from ... import clutter, stored
from ...errors import RatestdError
from ...formats.notebooks import Json
from ...lab import LEFT_OUT, SETTINGS
from ...materials import EXTENSION, make_folder
from . import download, pages, python
from .publication import Files, Publication
from .python import KERNEL

FORMAT = 1
LISTING = "ratestd-site.json"  # names what a build wrote, which alone the next one replaces
# Each of these delays the first lesson, and a learner has no use for it.
UNUSED = (
    "cell-toolbar celltags completer console csvviewer help htmlviewer inspector javascript json "
    "launcher logconsole mermaid pdf running settingeditor theme-dark-high-contrast tooltip vega5"
)
REPLACED = (
    # It needs HTTPS, and is absent on a first visit. The lesson view gives the kernel its files.
    "@jupyterlite/application-extension:service-worker-manager",
    # The lesson view runs every notebook's cells in one kernel.
    "@jupyterlab/notebook-extension:cell-executor",
    "@jupyterlite/application-extension:lsp-connection-manager",
    "@jupyterlab/apputils-extension:splash",
)


class _Listing(TypedDict):
    """The shape of the site's list of its own files."""

    entries: list[str]


def build(folder: Path, publication: Publication, pyodide: Path | None) -> None:
    """Build the site aside, then put it in the folder in place of any earlier build."""
    earlier = _written_before(folder)
    kernel = _kernel()
    runtime, settings = python.files(publication, kernel, pyodide)
    with tempfile.TemporaryDirectory(prefix="ratestd-", ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        made = Path(name, "site")
        _write(scratch / "files", publication.work())
        _write(scratch / "lesson-view", publication.extension())
        _write(scratch, {"jupyter-lite.json": json.dumps(_config()).encode()})
        _build_jupyterlite(scratch, made, [kernel, scratch / "lesson-view"])
        _adapt(made / "lab" / "index.html", settings)
        _write(made, runtime | pages.files(publication))
        # GitHub Pages would otherwise drop files whose names begin with an underscore.
        _write(made, {f"{download.NAME}.zip": download.students_zip(publication), ".nojekyll": b""})
        _put_in_place(made, folder, earlier)


def _kernel() -> Path:
    """The folder of JupyterLite's Pyodide kernel."""
    places = [Path(folder, KERNEL) for folder in jupyter_path("labextensions")]
    found = [place for place in places if place.is_dir()]
    found.sort(key=lambda path: not path.is_relative_to(sys.prefix))
    if not found or not find_spec("jupyterlite_core") or not find_spec("latex2mathml"):
        raise RatestdError(
            "Building a site needs JupyterLite, which is not installed. In the course's download, "
            'run `python start.py site DIR`, which fetches it, or `pip install ".[site]"`.'
        )
    return found[0]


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


def _config() -> Json:
    """JupyterLite's settings for the site."""
    unused = [*(f"@jupyterlab/{name}-extension" for name in UNUSED.split()), *LEFT_OUT]
    config = {
        "appName": pages.TITLE,
        "mode": "single-document",
        "enableMemoryStorage": True,  # where the browser keeps nothing, the learner is warned
        "contentsStorageDrivers": ["asyncStorage", "memoryStorageDriver"],
        "settingsStorageDrivers": ["asyncStorage", "memoryStorageDriver"],
        "disabledExtensions": [*(each for each in unused if each != KERNEL), *REPLACED],
        "settingsOverrides": {
            f"@jupyterlab/{name.replace('/', ':')}": values for name, values in SETTINGS.items()
        },
        "litePluginSettings": {f"{KERNEL}:kernel": python.KERNEL_SETTINGS},
    }
    return {"jupyter-lite-schema-version": 0, "jupyter-config-data": config}


def _build_jupyterlite(scratch: Path, made: Path, extensions: list[Path]) -> None:
    """Run JupyterLite's own build in `scratch`, with its output in `made`."""
    options = {
        "apps": ["lab"],
        "output_dir": str(made),
        "federated_extensions": list(map(str, extensions)),
        "ignore_sys_prefix": True,
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        "ignore_contents": [r"(?!)"],  # by default it drops a folder called lib, build or dist
        "disable_addons": ["report", "archive", "serve"],
    }
    config = json.dumps({"LiteBuildConfig": options}).encode()
    _write(scratch, {"jupyter_lite_config.json": config})
    command = [sys.executable, "-P", "-X", "utf8", "-m", "jupyterlite_core", "build"]
    ran = subprocess.run(
        command, cwd=scratch, capture_output=True, encoding="utf-8", errors="replace"
    )
    if ran.returncode or not (made / "lab" / "index.html").is_file():
        cause = "\n".join((ran.stderr or ran.stdout).strip().splitlines()[-5:])
        raise RatestdError(
            f"JupyterLite could not build the site, and nothing was changed:\n{cause}"
        )


def _adapt(lab: Path, settings: Json) -> None:
    """Give JupyterLite's page our first script and our name, and no offer to install it."""
    script = f"self.ratestd = {json.dumps(settings)};\n"
    script += (EXTENSION / "static" / "page.js").read_text(encoding="utf-8")
    page = lab.read_text(encoding="utf-8").replace("<html>", '<html lang="en">')
    page = page.replace("<title>JupyterLite", f"<title>{pages.TITLE}")
    page = page.replace("Loading JupyterLite", "Loading the lesson")
    page = re.sub(r'<link rel="manifest".*', lambda _: f"<script>{script}</script>", page)
    lab.write_text(page, encoding="utf-8")


def _write(folder: Path, files: Files) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _put_in_place(made: Path, folder: Path, earlier: list[str]) -> None:
    """Replace the earlier build with the new one.

    The listing comes first, so that a build which is cut short can be run again.
    """
    entries = sorted(path.name for path in made.iterdir())
    make_folder(folder)
    stored.write(folder / LISTING, FORMAT, {"entries": sorted({*entries, *earlier})})
    for path in (folder / name for name in {*entries, *earlier}):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
    # With today's dates, which a browser goes by when it decides how long to keep a file.
    shutil.copytree(made, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    stored.write(folder / LISTING, FORMAT, {"entries": entries})
