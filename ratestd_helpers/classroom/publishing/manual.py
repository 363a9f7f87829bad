"""The manual as web pages. Sphinx takes seconds, so each build is kept until its sources change."""

import hashlib
import os
import re
import subprocess
import sys
import tempfile
import zipfile
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from ...errors import RatestdError
from ...manual_pages import DOCS, manual_pages
from ...materials import PACKAGE
from ...stored import write_whole
from .download import zipped
from .output_folder import OutputFolder
from .publication import Files, library, read
from .requirements import require

FOLDER = "manual"  # in the site and in the pack
TOOLS = ("sphinx", "myst_parser", "furo")
FAULTS = "faults.txt"
KEPT = 5  # builds in the cache
# The glossary and the like are beside the manual only in a site or a pack.
_TO_THE_COURSE = re.compile(rb'<a class="reference external" href="\.\./[^"]*">(.*?)</a>')


def write(folder: Path) -> list[str]:
    """Put the manual in a folder of its own. Return its faults, such as broken links."""
    output = OutputFolder(folder, "manual")
    built = _cached()
    faults = built.pop(FAULTS).decode().splitlines()
    for name in (each for each in built if each.endswith(".html")):
        built[name] = _TO_THE_COURSE.sub(rb"\1", built[name])
    output.replace_with(built)
    return faults


def files() -> Files:
    """The manual's files. A fault in one page is no reason to stop a site from being built."""
    return {name: content for name, content in _cached().items() if name != FAULTS}


def address_of(path: str) -> str | None:
    """The address, from the top of the site or the pack, of the page that a link's path names."""
    name = path.rpartition("/")[2]
    pages = {page.name: f"{FOLDER}/{page.stem}.html" for page in manual_pages()}
    return pages.get(name)


def _cached() -> Files:
    if not DOCS.is_dir():
        raise RatestdError("This copy of the course has no manual. Read it on the course's site.")
    require(*TOOLS, "filelock", "platformdirs")
    from filelock import FileLock
    from platformdirs import user_cache_path

    cache = user_cache_path("ratestd", appauthor=False)
    kept = cache / f"manual-{_fingerprint()}.zip"
    try:
        cache.mkdir(parents=True, exist_ok=True)
        turn = FileLock(cache / "manual.lock").acquire()
    except OSError:  # this user can have no cache
        return _build()
    with turn:
        with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(kept) as archive:
            return {name: archive.read(name) for name in archive.namelist()}
        built = _build()
        with suppress(OSError, RatestdError):  # the build is as good if it cannot be kept
            write_whole(kept, zipped(built))
            for old in sorted(cache.glob("manual-*.zip"), key=os.path.getmtime)[:-KEPT]:
                old.unlink()
        return built


def _fingerprint() -> str:
    """Of all that the manual is made from: the pages, the docstrings and the tools."""
    sources = dict(read(DOCS)) | {page.name: page.read_bytes() for page in manual_pages()}
    sources |= library()
    digest = hashlib.sha256(" ".join(map(version, TOOLS)).encode())
    for name in sorted(each for each in sources if not each.endswith(".pyc")):
        digest.update(name.encode() + sources[name])
    return digest.hexdigest()[:16]


def _build() -> Files:
    # Sphinx changes its process's logging and imports, so it gets a process of its own.
    paths = filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")])
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths), "PYTHONIOENCODING": "utf-8"}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        command = [sys.executable, str(DOCS / "builder" / "build.py"), folder]
        done = subprocess.run(command, env=environment, capture_output=True)
        if done.returncode:
            reason = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise RatestdError(
                f"The manual could not be built: {reason}\nUndo any change in {DOCS}, or install "
                "the course again."
            )
        return dict(read(Path(folder))) | {FAULTS: done.stdout}
