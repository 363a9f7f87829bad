"""An author's slip is told when the unit is released."""

import shutil

import nbformat
import pytest
from authoring.page import LESSON, TEST, UNIT, follow
from support import ROOT, cell_named, python, ratestd, save

from ratestd_helpers.grading.own_questions import OwnQuestions


def edit(name, old, new):
    def change(book):
        cell = cell_named(book, name)
        assert old in cell.source
        cell.source = cell.source.replace(old, new)

    return change


def panel(name, **values):
    return lambda book: cell_named(book, name).metadata.nbgrader.update(values)


def copied(book):
    at = book.cells.index(cell_named(book, "north_rate"))
    book.cells.insert(at, nbformat.from_dict(dict(book.cells[at])))


def swapped_options(book):
    book.cells[1].source = "What is age?\n- **(a)** A confounder\n- **(b)** The outcome"


SAME_AS_THE_KEY = "both, north, extra=[authoring.Mistake('near', 'No.', north.adjusted + 0.02)])"
ASKED = "authoring.direct.adjusted(both, north)"
TAKEN = "{'alaska_total': authoring.Number(1)}"
SLIPS = [
    (LESSON, copied, "Two questions have the id 'north_rate'"),
    (LESSON, edit("north_rate", "north_rate", "alaska_adjusted"), "Two questions have the id"),
    (LESSON, edit("north_rate", "both, north)", SAME_AS_THE_KEY), "'near' gives 15.32, which the"),
    (LESSON, edit("north_rate", 'check("north_rate', 'check("north_rat'), "Did you mean 'north_r"),
    (LESSON, edit("north_rate", '"North"', '"Nort"'), "no group 'Nort'. Did you mean 'North'?"),
    (LESSON, edit("north_rate", "guide(clinics)", "guide()"), "authoring.add_table"),
    (LESSON, edit("north_rate", "    return ", "    "), "gave back NoneType"),
    (LESSON, edit("north_rate", "(clinics):", "(clinics)"), "Python cannot read the line"),
    (LESSON, edit("north_rate", 'assert rs.award("north_rate")', ""), "No cell gives its points"),
    (LESSON, edit("north_rate", "authoring.skills.DIRECT", "'rates'"), "its skill is one of"),
    (LESSON, edit("north_rate", ASKED, "{'north_rate': 15.3}"), "a kind of answer"),
    (LESSON, edit("north_rate", "both, north)", "both, north, 'total')"), "no earlier answer"),
    (LESSON, edit("north_rate", ASKED, TAKEN), "an answer named 'alaska_total'"),
    (LESSON, edit("clinics", "clinics.csv", "clinic.csv"), "There is no file"),
    (LESSON, edit("north_rate_answer", "north_rate", "north"), "has the line north_rate = ..."),
    (LESSON, edit("north_rate_answer", "13000", "23000"), "Your own solution does not fit"),
    (LESSON, panel("north_rate", points=0), "worth 2 in its guide, and 0 in nbgrader's"),
    (LESSON, panel("north_rate", grade=False), "an Autograder tests cell"),
    (LESSON, panel("clinics", locked=False), "a Read-only cell"),
    (TEST, edit("ward_rate", "### BEGIN HIDDEN TESTS\n@", "@"), "put its guide between HIDDEN"),
    (TEST, edit("ward_rate", "people.sum() * 1000,", "0,"), "must be one number"),
    (TEST, edit("ward_rate", "people.sum() * 1000,", "people.sum(),"), "so 0 would pass"),
    (UNIT, edit("role_of_age", ", right=True", ""), "one option with right=True"),
    (UNIT, edit("set_up", 'rs.authoring.add_unit("screening")', ""), 'add_unit("screening")'),
    (UNIT, swapped_options, "in another order"),
]  # fmt: skip


def master(title, folder):
    shutil.copytree(ROOT / "source", folder / "source", dirs_exist_ok=True)
    path, _ = follow(title, folder)
    return path, nbformat.read(path, as_version=4)


@pytest.mark.parametrize("title", [LESSON, TEST, UNIT])
def test_the_pages_own_questions_have_no_slip(title, tmp_path):
    path, book = master(title, tmp_path)
    assert OwnQuestions().slips(book, path.parent) == []


@pytest.mark.parametrize(("title", "change", "told"), SLIPS, ids=[each[2] for each in SLIPS])
def test_a_slip_is_named(title, change, told, tmp_path):
    path, book = master(title, tmp_path)
    change(book)
    assert told in " ".join(OwnQuestions().slips(book, path.parent))


@pytest.mark.slow
def test_both_ways_of_releasing_tell_of_it_and_ours_keeps_the_earlier_copy(new_course, tmp_path):
    course = shutil.copytree(new_course, tmp_path / "course")
    path, book = master(LESSON, course)
    SLIPS[2][1](book)
    save(book, path)
    posted = course / "release" / path.parent.name / path.name
    before = posted.read_bytes()
    ours = ratestd("release", "02", cwd=course)
    assert ours.returncode == 1 and SLIPS[2][2] in ours.stderr and "Traceback" not in ours.stderr
    assert posted.read_bytes() == before
    stock = python("-m", "nbgrader", "generate_assignment", path.stem, "--force", cwd=course)
    assert stock.returncode == 1 and SLIPS[2][2] in stock.stderr
    assert "Traceback" not in stock.stderr
