"""A course that has a test made by `ratestd new-unit --test`, and work on that test."""

import re
import shutil

from support import notebook, on_version, ratestd

from ratestd_helpers.notebook.scoring.guide import MarkingGuide

NAME = "glens"
TABLE = """area,age,population,deaths
Glen Ord,0-44,190000,130
Glen Ord,45-64,105000,600
Glen Ord,65-74,44000,800
Glen Ord,75+,34000,2600
Côte d'Or,0-44,215000,120
Côte d'Or,45-64,110000,500
Côte d'Or,65-74,47000,900
Côte d'Or,75+,43000,3300
"""


def make(new_course, top):
    course = shutil.copytree(new_course, top / "course")
    (course / "glens.csv").write_text(TABLE, encoding="utf-8")
    options = ["--table", "glens.csv", "--standard", "esp2013", "--by", "area", "--test"]
    for words in (["new-unit", NAME, *options], ["release", NAME]):
        done = ratestd(*words, cwd=course)
        assert done.returncode == 0, done.stderr


def paper_on(course, version):
    return MarkingGuide(notebook("release", NAME, course).cells, course).paper(version)


def answered_as(course, version, answers_of):
    """The released test on one version, with the right answers of another, or of the same."""
    book, kinds = notebook("release", NAME, course), paper_on(course, answers_of).kinds
    for cell in book.cells:
        cell.source = re.sub(
            r"(\w+) = \.\.\.", lambda m: f"{m[1]} = {kinds[m[1]].typed}", cell.source
        )
    return on_version(book, version)
