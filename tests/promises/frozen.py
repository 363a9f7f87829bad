"""What a release promises to keep, as the installed package has it.

To freeze a release, run this file with that release installed, and name a new folder:

    python tests/promises/frozen.py tests/promises/COMMIT
"""

import argparse
import hashlib
import inspect
import json
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from importlib import import_module
from pathlib import Path

from ratestd_helpers import arguments, keys
from ratestd_helpers.materials import ROOT, TESTS, UNITS, notebook_in

PACKAGES = ["", ".classroom.pages", ".data", ".data.files", ".figures", ".keys", ".marking"]
PACKAGES += [".rates", ".authoring"]
# Course folders, IPython's start-up file and the installed command name these.
NAMED_IN_FILES = [
    ".cli:main",
    ".grading.late:PerDay",
    ".grading.reported_marks:ReportedMarks",
    ".materials:UNITS",
    ".notebook.watch:watch",
]
VERSIONS = ["published", "ada", "zoë", "20261234", "retake-1-a1b2c3", "jdoe@uni.example"]
LESSON, POST_TEST = "02-direct-rate", "05-post-test"


def find(name):
    module, _, attribute = name.partition(":")
    return getattr(import_module(f"ratestd_helpers{module}"), attribute)


def parameters(thing):
    """Each parameter's name, kind and default, or None for what cannot be called."""
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def described(thing):
    is_ours = inspect.isclass(thing) and thing.__module__.startswith("ratestd_helpers")
    own = [c for c in thing.__mro__ if c.__module__.startswith("ratestd")] if is_ours else []
    members = sorted({name for each in own for name in vars(each) if name[0] != "_"})
    # Python itself changes how an Enum and nbgrader's classes are called.
    foreign = is_ours and any(
        c.__module__ not in ("abc", "builtins") for c in thing.__mro__[len(own) :]
    )
    return {"parameters": None if foreign else parameters(thing), "members": members}


def public_names():
    names = list(NAMED_IN_FILES)
    for package in PACKAGES:
        if (Path(arguments.__file__).parent / package[1:].replace(".", "/")).is_dir():
            offered = getattr(import_module(f"ratestd_helpers{package}"), "__all__", [])
            names += [f"{package}:{name}" for name in offered]
    return {name: described(find(name)) for name in names}


def commands():
    """Each command's options, with how many values each takes and its default."""
    (choice,) = [a for a in arguments.parser()._actions if a.dest == "command"]
    return {
        command: {
            name: [action.nargs, action.required, repr(action.default), action.choices]
            for place, action in enumerate(parser._actions)
            for name in action.option_strings or [f"argument {_position(parser, place)}"]
        }
        for command, parser in choice.choices.items()
    }


def _position(parser, place):
    return sum(not action.option_strings for action in parser._actions[: place + 1])


def questions(unit, version="published"):
    paper = keys.paper(unit, version)
    return {
        **{
            each.id: {
                "points": each.points,
                "answers": {name: kind.typed for name, kind in each.answers.items()},
            }
            for each in paper.questions
        },
        **{each.id: {"points": each.points, "answers": {}} for each in paper.written},
    }


def tables(unit, version):
    found = keys.tables(unit, version).items()
    text = "".join(name + table.to_csv(index=False, lineterminator="\n") for name, table in found)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def ratestd(*words, cwd):
    command = [sys.executable, "-m", "ratestd_helpers", *map(str, words)]
    return subprocess.run(command, cwd=cwd, check=True, capture_output=True, encoding="utf-8")


def answered(released, answers):
    text = released.read_text(encoding="utf-8")
    for name, typed in answers.items():
        text = re.sub(rf"\b{name} = \.\.\.", f"{name} = {typed}".replace('"', r'\\"'), text)
    return text


def solved(unit):
    return notebook_in(ROOT / "source", unit).read_text(encoding="utf-8")


def on_version(version, slips, released):
    key = {name: kind.typed for name, kind in keys.paper(POST_TEST, version).kinds.items()}
    return answered(released, key | slips).replace(r"= \"published\"", rf"= \"{version}\"")


def make_course(folder):
    """Two graded units, with late work, a replaced submission, and a mark given by hand."""
    from nbgrader.api import Gradebook

    ratestd("init", folder, "--login-versions", cwd=folder.parent)
    config = folder / "nbgrader_config.py"
    config.write_text(config.read_text("utf-8").replace("# c.", "c."), "utf-8")
    roster = folder.parent / "roster.csv"
    roster.write_text("login,name\nada,Ada Ng\nbo,Bo Müller\ncy,Cy Ito\n", "utf-8")
    lesson, test = (notebook_in(folder / "release", unit) for unit in (LESSON, POST_TEST))
    slips = {"alaska_adjusted": "5.8", "arizona_total": "9,322", "arizona_55_64": "92650 * 0.0175"}
    downloads = [
        (LESSON, {"ada": answered(lesson, {}), "bo": answered(lesson, slips)}),
        (LESSON, {"ada": solved(LESSON)}),
        (
            POST_TEST,
            {n: on_version(n, s, test) for n, s in [("ada", {}), ("bo", {"a_total": "1"})]},
        ),
    ]
    for number, (unit, work) in enumerate(downloads):
        (download := folder.parent / f"download-{number}").mkdir()
        for login, text in work.items():
            (download / f"{login}.ipynb").write_text(text, "utf-8")
        ratestd("collect", unit, download, "--roster", roster, "--due", "2026-10-10", cwd=folder)
    stamp = folder / "submitted" / "bo" / POST_TEST / "timestamp.txt"
    stamp.write_text("2026-10-11 09:00:00 UTC", "utf-8")
    for unit in (LESSON, POST_TEST):
        ratestd("grade", unit, cwd=folder)
    with Gradebook(f"sqlite:///{folder / 'gradebook.db'}") as gradebook:
        cell = ("explain_method", LESSON, LESSON, "ada")
        grade = gradebook.find_grade(*cell)
        grade.manual_score, grade.needs_manual_grade = 1.5, False
        gradebook.find_comment(*cell).manual_comment = "Say why it is fair."
        gradebook.db.commit()
    for unit in set(UNITS) - {LESSON, POST_TEST}:
        for step in ("source", "release"):
            shutil.rmtree(folder / step / unit)
    ratestd("export", "-o", "grades.csv", cwd=folder)


def make_workspace(folder):
    """Finished lessons, one in progress, and a failed post-test with its retake."""
    from ratestd_helpers.study.workspace import Workspace

    Workspace(folder).prepare()
    for unit in UNITS[:2] + UNITS[3:5] + UNITS[6:]:
        book, master = json.loads(notebook_in(folder, unit).read_bytes()), json.loads(solved(unit))
        for cell, solution in zip(book["cells"], master["cells"], strict=True):
            if cell["metadata"].get("nbgrader", {}).get("solution"):
                cell["source"] = solution["source"]
        notebook_in(folder, unit).write_text(json.dumps(book, indent=1), "utf-8")
    lesson, test = notebook_in(folder, LESSON), notebook_in(folder, POST_TEST)
    typed = {"alaska_adjusted": "5.8", "arizona_total": "9,322", "needed_inputs": '"b and e"'}
    typed["alaska_expected"] = "alaska_rates * standard_counts"
    lesson.write_text(answered(lesson, typed), "utf-8")
    slips = {"a_adjusted": "5.67", "b_adjusted": "6.33", "test_4a": '"a"'}
    test.write_text(on_version("published", slips, test), "utf-8")
    rows = json.loads(ratestd("score", folder, "--json", cwd=folder).stdout)
    return {row["unit"]: scored(row) for row in rows}


def scored(row):
    kept = {name: row[name] for name in ("status", "score", "version", "done", "attempts")}
    retake = row["retake"] and Path(row["retake"]).name
    return kept | {"retake": retake, "lost": {e["question"]: e["score"] for e in row["lost"]}}


def pack(folder, path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=9) as archive:
        for file in sorted(folder.rglob("*")):
            if "__pycache__" not in file.parts:
                archive.write(file, file.relative_to(folder))


def freeze(folder):
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as top:
        make_course(course := Path(top, "course"))
        scores = make_workspace(workspace := Path(top, "my-work"))
        pack(course, folder / "course.zip")
        pack(workspace, folder / "workspace.zip")
    for name, content in {
        "names": public_names(),
        "commands": commands(),
        "questions": {unit: questions(unit) for unit in UNITS},
        "tables": {
            unit: {version: tables(unit, version) for version in VERSIONS} for unit in TESTS
        },
        "scores": scores,
    }.items():
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items()]
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    freeze(parser.parse_args().folder.resolve())
