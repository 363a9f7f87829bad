"""Run the commands on a Windows Python under Wine: python trials/windows.py FOLDER

It needs Debian's wine, wine64 and binutils-mingw-w64-x86-64, with micromamba and uv. This tries our
code on Windows' APIs as Wine has them, and is no substitute for Windows itself.
"""

import compileall
import csv
import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from ratestd_helpers import keys
from ratestd_helpers.formats import notebooks
from ratestd_helpers.materials import ROOT, notebook_in

UNIT = "02-direct-rate"
# Each simulated student's answer to one question, where it is not the typed one.
STUDENTS = {
    "typed": None,
    "coder": "len(arizona_rates) * 2",
    "looper": "22\nwhile True: pass",
    "tidy": "22 if 'ratestd-' in __import__('tempfile').gettempdir() else 0",
}


def install(top: Path) -> Path:
    """conda-forge's own Python for Windows, with Windows' wheels for the rest."""
    python = top / "python"
    if not python.exists():
        making = ["micromamba", "create", "-qy", "--platform=win-64", "-c", "conda-forge"]
        subprocess.run([*making, "-p", python, "python=3.11"], check=True)
    packages = python / "Lib" / "site-packages"
    target = ["--python-platform=windows", "--python-version=3.11", f"--target={packages}"]
    uv = [sys.executable, "-m", "uv", "pip", "install", "-q", "--reinstall-package=ratestd"]
    subprocess.run([*uv, *target, "-c", str(ROOT / "constraints.txt"), str(ROOT)], check=True)
    compileall.compile_dir(python / "Lib", quiet=2, workers=0)
    # nbgrader runs alembic.exe, which only a pip on Windows writes.
    fetch = [sys.executable, "-m", "pip", "download", "-q", "--no-deps", "-d", str(top / "wheels")]
    subprocess.run([*fetch, "alembic"], check=True)
    # Wheels built with Rust load this DLL, which Wine 8 lacks.
    exports = top / "bcryptprimitives.def"
    exports.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n", encoding="ascii")
    linker = ["x86_64-w64-mingw32-ld", "--shared", "-e0", "-o", f"{python}/bcryptprimitives.dll"]
    subprocess.run([*linker, exports], check=True)
    return python / "python.exe"


def handed_in(course: Path, student: str) -> bytes:
    book, kinds = notebooks.read(notebook_in(course / "release", UNIT)), keys.paper(UNIT).kinds
    answers = {name: kind.typed for name, kind in kinds.items() if name != "alaska_expected"}
    answers["arizona_55_64"] = 'rs.typed("92,650 × 0.0175")'
    answers["product_count"] = STUDENTS[student] or "22"
    for cell in book["cells"]:
        for name, answer in answers.items():
            cell["source"] = cell["source"].replace(f"{name} = ...  #", f"{name} = {answer}  #")
    return json.dumps(book, ensure_ascii=False).encode()


def expect(what: str, holds: object, seen: object) -> None:
    print(f"{'ok' if holds else 'FAILED'}: {what}", flush=True)
    if not holds:
        sys.exit(str(seen))


def main() -> None:
    (top := Path(sys.argv[1]).resolve()).mkdir(exist_ok=True)
    python, course = install(top), top / "Épi 101"
    shutil.rmtree(course, ignore_errors=True)
    wine = {
        "PATH": os.defpath,
        "HOME": str(top),
        "LANG": "C.UTF-8",
        "WINEPREFIX": str(top / "wine"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "ucrtbase=n,b",  # conda-forge's C runtime, not Wine's
        "USERPROFILE": str(top),
    }

    def windows(*arguments: str, folder: Path = top) -> subprocess.CompletedProcess[bytes]:
        """Python under Wine fails without pipes for its standard streams."""
        command = ["wine", str(python), *arguments]
        return subprocess.run(command, cwd=folder, env=wine, input=b"", capture_output=True)

    if not (python.parent / "Scripts" / "alembic.exe").exists():
        windows("-m", "ensurepip")
        local = ["--no-index", "--no-deps", "--force-reinstall", "--find-links=wheels"]
        windows("-m", "pip", "install", *local, "alembic")

    def ratestd(*arguments: str, folder: Path = course) -> tuple[str, str]:
        done = windows("-m", "ratestd_helpers", *arguments, folder=folder)
        out, said = (each.decode("utf-8", "replace") for each in (done.stdout, done.stderr))
        expect(f"ratestd {' '.join(arguments)}", not done.returncode, out + said)
        return out, said

    ratestd("init", course.name, folder=top)
    with zipfile.ZipFile(course / "work.zip", "w") as download:
        for student in STUDENTS:
            name = f"Unit 02_{student}_attempt_2026-10-10-14-05-33_{UNIT}.ipynb"
            download.writestr(name, handed_in(course, student))
    rows = "".join(f"Núñez,{student},{student},\n" for student in STUDENTS)
    heading = "Last Name,First Name,Username,Unit 02 [Total Pts: 26 Score] |1\n"
    (course / "roster.csv").write_text(heading + rows, encoding="utf-8")
    ratestd("collect", "02", "work.zip", "--roster", "roster.csv")

    def graded(*options: str) -> tuple[dict[str, float], str]:
        out, said = ratestd("grade", "02", "--json", "--timeout", "5", *options)
        return {row["student"]: row["score"] for row in json.loads(out)}, out + said

    most = sum(question.points for question in keys.paper(UNIT).questions)
    scores, said = graded("--typed-only")
    expect("code is left unrun", (scores["typed"], scores["coder"]) == (most, most - 1), said)
    scores, said = graded()
    expect("code is run, in folders of its own", set(scores.values()) <= {most, most - 1}, said)
    expect("right answers keep their points", scores["coder"] == scores["tidy"] == most, said)
    expect("whose code runs is told", "coder, looper and tidy holds Python code" in said, said)
    expect("a loop is told as one", "ran for more than" in said and "crashed" not in said, said)
    ratestd("export", "-o", "grades.csv")
    with (course / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        exported = {row["student"]: float(row["score"]) for row in csv.DictReader(file)}
    expect("the export has the scores", exported == scores, exported)

    for student in ("typed", "coder"):
        (top / f"{student}.ipynb").write_bytes(handed_in(course, student))
        out, _ = ratestd("score", f"{student}.ipynb", "--json", folder=top)
        expect("the score is full", json.loads(out)[0]["score"] == most, out)
    table = "age;events;at_risk\n0-39;10;10000\n40+;90;10000\n"
    (top / "décès.csv").write_text(table, encoding="cp1252")
    out, _ = ratestd("adjust", "décès.csv", "--standard", "pooled", folder=top)
    expect("the rate is right", "500" in out, out)


if __name__ == "__main__":
    main()
