"""The commands that the docs show, run from a wheel, away from the checkout."""

import re
import shlex
import shutil
from textwrap import indent
from urllib.request import HTTPCookieProcessor, build_opener

import openpyxl
import pandas as pd
import pytest
from platform_files import interactions_report, write_zip
from support import POST_TEST, ROOT, filled, nbgrader, python, save, serving

from ratestd_helpers.materials import notebook_in

# These come first, since they make the course folder and the marks that the other pages use.
PAGES = ["README.md", "docs/course-folder.md", "docs/platforms.md"]
PAGES += [
    p.relative_to(ROOT).as_posix()
    for p in sorted([*ROOT.glob("docs/*.md"), *ROOT.glob("course/*.md")])
]
EXAM_PAGES = [f"docs/{name}.md" for name in ("paper", "quiz", "resits", "results")]
ANYWHERE = ("learn", "score", "init", "demo", "adjust")
HUB = "docs/jupyterhub.md"
LESSON = "02-direct-rate"


def shown_commands(pages):
    """In the order of the pages, with the hub's last. Those that run these tests are left out."""
    texts = {page: (ROOT / page).read_text(encoding="utf-8") for page in pages}
    if HUB in texts:
        texts[HUB] = indent("".join(re.findall(r"(?s)```sh\n(.*?)```", texts.pop(HUB))), "    ")
    text = "\n".join(texts.values())
    lines = re.findall(r"^    (ratestd|python start\.py|nbgrader)\b(.*)", text, re.MULTILINE)
    found = [
        ("nbgrader" if program == "nbgrader" else "ratestd_helpers", *words)
        for program, rest in lines
        if (words := shlex.split(rest, comments=True) or ["learn"])[0] != "test"
    ]
    return [each for n, each in enumerate(found) if each[1] == "grade" or each not in found[:n]]


@pytest.mark.slow
def test_every_command_in_the_docs_works(wheel, new_course, tmp_path):
    (home := tmp_path / "mon été").mkdir()
    course = home / "my-course"
    commands = shown_commands(page for page in PAGES if page not in EXAM_PAGES)
    table = pd.DataFrame({"age": ["0-64", "65+"], "deaths": [40, 150], "population": [20000, 3000]})
    table.assign(region="Nord").to_excel(home / "deaths.xlsx", index=False)
    table.assign(town="North").to_excel(home / "my-table.xlsx", index=False)
    table.assign(area="North").to_csv(home / "deaths.csv", index=False)
    assert {"learn", "init", "demo", "collect", "grade", "export", "release_assignment"} < {
        c[1] for c in commands
    }
    for command in commands:
        folder = home if command[1] in ANYWHERE else course
        if command[1] in ("learn", "mark"):
            with serving(*command[1:], cwd=folder, **wheel) as address:
                page = build_opener(HTTPCookieProcessor).open(address).read()
            assert (b"JupyterLab" if command[1] == "learn" else b"formgrader") in page
            save(filled(LESSON, {"alaska_adjusted": 10.56}), notebook_in(home / "my-work", LESSON))
            continue
        if command[1] in ("site", "scorm", "pack"):  # tests/publishing builds them
            continue
        if command[1] == "demo":
            command += ("--students", "4")
        if command[:2] == ("ratestd_helpers", "collect"):
            for download in (home / "try-it" / "downloads").iterdir():
                (course / download.name).write_bytes(download.read_bytes())
            interactions_report(course / "report.txt", [{"email": "t@example.edu"}])
        if command[1] == "release_assignment":  # the rest is for a course with no work in it yet
            folder = course = shutil.copytree(new_course, home / "on-a-hub")
        if command[:2] == ("nbgrader", "collect"):
            save(filled(LESSON, {"alaska_adjusted": 10.56}), notebook_in(course, LESSON))
            nbgrader("submit", LESSON, f"--Exchange.cache={tmp_path / 'cache'}", cwd=course)
        result = python("-m", *command, cwd=folder, **wheel)
        assert result.returncode == 0 and "Traceback" not in result.stderr, (command, result.stderr)
        assert command[1] != "score" or "2 of " in result.stdout or '"score": 2' in result.stdout
    assert pd.read_csv(course / "grades.csv")["score"].tolist() == [2]
    assert pd.read_csv(home / "my-course" / "upload.csv").iloc[1:, -1].gt(0).sum() >= 3


@pytest.mark.slow
def test_every_command_for_an_exam_works(wheel, new_course, tmp_path):
    course = shutil.copytree(new_course, tmp_path / "mon été")
    for roster in ("class.csv", "resit.csv"):
        (course / roster).write_text("login,name\nkim,Kim Lee\n", encoding="utf-8")
    for command in shown_commands(EXAM_PAGES):
        if "exam/answers.xlsx" in command:
            book = openpyxl.load_workbook(course / "exam" / "answers.xlsx")
            first = next(cell for cell in book.worksheets[0][1] if "[" in cell.value)
            first.offset(row=1).value = "a"
            book.save(course / "exam" / "answers.xlsx")
        if "resit.zip" in command:
            given = notebook_in(course, POST_TEST).name
            retake = (course / "retakes" / "kim" / given).read_text(encoding="utf-8")
            write_zip(course / "resit.zip", {f"kim/{given}": retake})
        if "--weights" in command:  # they name the lesson, so it needs some work
            save(filled(LESSON, {"alaska_adjusted": 10.56}), tmp_path / "homework" / "kim.ipynb")
            for words in (["collect", "02", tmp_path / "homework"], ["grade", "02"]):
                python("-m", "ratestd_helpers", *words, cwd=course, **wheel)
        result = python("-m", *command, cwd=course, **wheel)
        assert result.returncode == 0 and "Traceback" not in result.stderr, (command, result.stderr)
    resits = pd.read_excel(course / "results.xlsx", "Resits", header=None, engine="openpyxl")
    assert "Kim Lee" in resits.to_string()
