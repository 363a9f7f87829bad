"""docs/authoring.md, as the cells, files and commands that it tells an instructor to make."""

import re

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from support import ROOT, save

TYPES = {
    "A Read-only cell": {"locked": True},
    "An Autograded answer cell": {"solution": True},
    "An Autograder tests cell": {"grade": True, "locked": True},
}
LESSON, TEST, UNIT = "A question in a lesson", "A question hidden in a test", "A whole unit"
OWN_TABLE = "A unit from your own table"
PLAIN, PLAIN_UNIT = "A question in plain text", "A unit of plain questions"


def section(title):
    text = (ROOT / "docs" / "authoring.md").read_text(encoding="utf-8")
    rest = text.partition(f"\n## {title}\n")[2]
    return rest[: re.search(r"```sh\n(?s:.*?)\n```", rest).end()]


def steps(title):
    return re.findall(r"^\*\*(.+):\*\*\n\n```\w+\n((?s:.*?))\n```", section(title), re.MULTILINE)


def cell(told, source):
    if told == "A Markdown cell":
        return new_markdown_cell(source)
    if told == "A code cell":
        return new_code_cell(source)
    kind, name, points = re.fullmatch(
        r"(.*) with the id `(\w+)`(?: and (\d) points?)?", told
    ).groups()
    panel = dict.fromkeys(("grade", "locked", "solution", "task"), False) | TYPES[kind]
    panel |= {"grade_id": name, "schema_version": 3} | ({"points": int(points)} if points else {})
    return new_code_cell(source, metadata={"nbgrader": panel})


def commands(title, course):
    """Write the section's files into the course folder, and return the commands to run there."""
    for told, content in steps(title):
        (course / re.fullmatch("The file `(.+)`", told)[1]).write_text(content, encoding="utf-8")
    return [line.split() for line in re.findall(r"(?m)^ratestd (.*)$", section(title))]


def follow(title, course):
    """Do what the section says. Return the master's path, and the command that releases it."""
    text = section(title)
    if named := re.search(r"`(source/\S+\.ipynb)`", text):
        book = nbformat.read(path := course / named[1], as_version=4)
    else:
        path = course.joinpath(*re.search(r"`(source/[\w-]+)/`.*?`([\w-]+\.ipynb)`", text).groups())
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        book = new_notebook(metadata={"kernelspec": kernel})
    checks = [n for n, each in enumerate(book.cells) if "rs.award" in each.source]
    at = max(checks, default=-1) + 1
    book.cells[at:at] = [cell(*step) for step in steps(title) if not step[0].startswith("The file")]
    save(book, path)
    for told, content in steps(title):
        if file := re.match("The file `(.+)`", told):
            path.with_name(file[1]).write_text(content, encoding="utf-8")
    return path, re.search(r"```sh\nratestd (.*)\n", text)[1].split()
