"""Freeze what a release promises to keep, and add its notebooks to editions/.

Run it in tests/, in a checkout of that release, with all that the site's tests need:

    python -m promises.frozen promises/COMMIT
"""

import argparse
import json
import shutil
import tempfile
from pathlib import Path

from promises import browser_storage, folders, interface
from publishing.visiting import build, visiting
from support import ROOT

from ratestd_helpers.materials import TESTS, UNITS, notebook_in

VERSIONS = ["published", "ada", "zoë", "20261234", "jdoe@uni.example", "retake-1-a1b2c3"]
VERSIONS += ["retake-1-form-a1b2c3", "retake-2-form-a1b2c3", "retake-3-form-0f9e8d"]


def write(folder, name, content):
    """Write a JSON file with one line for each key."""
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items()]
    text = "{\n" + ",\n".join(lines) + "\n}\n"
    (folder / f"{name}.json").write_text(text, "utf-8", newline="\n")


def freeze_interface(folder):
    write(folder, "names", interface.public_names())
    write(folder, "commands", interface.commands())
    write(folder, "scripts", interface.scripts())
    write(folder, "questions", {unit: interface.questions(unit) for unit in UNITS})
    for name, of_version in {"versions": interface.questions, "tables": interface.tables}.items():
        write(folder, name, {unit: {v: of_version(unit, v) for v in VERSIONS} for unit in TESTS})


def freeze_course(folder, course):
    folders.make_course(course)
    folders.pack(course, folder / "course.zip")


def freeze_workspace(folder, workspace):
    folders.make_workspace(workspace)
    write(folder, "scores", folders.scores_of(workspace))
    folders.pack(workspace, folder / "workspace.zip")


def freeze_site(folder, top):
    top.mkdir()
    build(top)
    with visiting(top) as visit:
        write(folder, "browser", browser_storage.work(visit, folder / "my-work.zip"))
    folders.open_saved_work(folder / "my-work.zip", top / "opened")
    write(folder, "my-work", folders.scores_of(top / "opened"))


def freeze_edition(folder, course):
    """Keep the released notebooks, and the masters' fingerprints that a new course is given."""
    last = max(int(path.name) for path in ROOT.glob("editions/[0-9]*"))
    (edition := ROOT / "editions" / str(last + 1)).mkdir()
    for unit in UNITS:
        shutil.copyfile(notebook_in(ROOT / "release", unit), edition / f"{unit}.ipynb")
    shutil.copyfile(course / ".ratestd" / "given.json", edition / "masters.json")
    write(folder, "editions", interface.editions())


def freeze(folder):
    """Nothing is kept unless every part has been made."""
    with tempfile.TemporaryDirectory() as temporary:
        top = Path(temporary)
        (made := top / "frozen").mkdir()
        freeze_interface(made)
        freeze_course(made, top / "course")
        freeze_workspace(made, top / "my-work")
        freeze_site(made, top / "site")
        freeze_edition(made, top / "course")
        shutil.copytree(made, folder)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    new = parser.parse_args().folder.resolve()
    if new.exists():
        parser.error(f"{new} is there already, and a frozen release never changes.")
    freeze(new)
