"""The zip for students who install: `start.py`, the library and the released units."""

import io
import re
import zipfile
from contextlib import suppress
from pathlib import Path

from ...errors import RatestdError
from ...manual_pages import for_a_learner
from ...materials import EXTENSION, HANDOUT, MB, PACKAGE, ROOT
from ...stored import write_whole
from .publication import Files, Publication, library, under

NAME = "rates-course"
AS_THEY_ARE = ("start.py", "constraints.txt", "LICENSE", "ipython/ratestd_slips.py")


def write(path: Path, publication: Publication) -> None:
    """Save the students' zip. Only an earlier one is replaced."""
    refuse_unless_earlier(path, f"{NAME}/start.py", "zip of the course", "file")
    write_whole(path, students_zip(publication))


def refuse_unless_earlier(path: Path, member: str, kind: str, named: str) -> None:
    """Refuse to replace a file, unless it is a zip of this `kind`, which is told by a `member`.

    `named` says whether the user named the file or its folder.
    """
    with suppress(OSError, zipfile.BadZipFile):
        if not path.exists() or (zipfile.Path(path) / member).exists():
            return
    raise RatestdError(
        f"{path} exists, and is not an earlier {kind}, or is a damaged one. Name another {named}, "
        "or delete that file."
    )


def students_zip(publication: Publication) -> bytes:
    """The zip's content."""
    files = {name: (ROOT / name).read_bytes() for name in AS_THEY_ARE}
    files["README.md"] = for_a_learner(ROOT / "course" / HANDOUT).encode()
    # Installed in place, it needs nothing copied into a wheel, and the masters are not there to be.
    recipe = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    files["pyproject.toml"] = re.sub(r"\[.*force-include\]\n(.+\n)*", "", recipe).encode()
    files |= under(PACKAGE.name, library()) | publication.materials()
    files |= under(EXTENSION.relative_to(PACKAGE.parent).as_posix(), publication.extension())
    return zipped(under(NAME, files))


def zipped(files: Files) -> bytes:
    """These files as a zip. The same files give the same bytes."""
    made = io.BytesIO()
    with zipfile.ZipFile(made, "w") as archive:
        for name in sorted(files):
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            is_large_zip = name.endswith((".zip", ".whl")) and len(files[name]) > 2 * MB
            method = zipfile.ZIP_STORED if is_large_zip else zipfile.ZIP_DEFLATED
            archive.writestr(member, files[name], method)
    return made.getvalue()
