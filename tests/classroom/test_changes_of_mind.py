"""Decisions, and edits of the master, after the work is in."""

import nbformat
import pytest
from support import ROOT, cell_named, nbgrader, notebook
from term import AUTOMATIC, DUE, KEY, UNIT, WRITTEN, moodle, on_moodle, work

from ratestd_helpers.materials import notebook_in
from ratestd_helpers.study import progress

pytestmark = pytest.mark.slow

WRONG = {"closest_standard": '"a"', "product_count": "11"}


def test_decisions_change_marks_show_in_the_feedback_and_can_be_undone(term):
    term.penalize()
    books = {
        "ada": work(**WRONG),
        "bo": work(closest_standard='"c"', product_count="rs.typed('5+6')"),
    }
    files = {on_moodle(login): book for login, book in books.items()}
    term.collect(files, moodle({"ada": 10, "bo": 12}), "--due", DUE)
    term.run("grade", "02")
    term.mark("ada", 0.5)
    start = {"ada": AUTOMATIC - 1.5, "bo": pytest.approx((AUTOMATIC - 2) * 0.8)}
    assert term.scores() == start

    said = term.run(
        "amend", "02", "--accept", "closest_standard=(A)", "--reason", "It was <vague>."
    )
    assert (
        f"ada@example.edu: {AUTOMATIC - 1.5:g} to {AUTOMATIC - 0.5:g}" in said and "bo@" not in said
    )
    assert "accepts this answer" in term.page("ada") and "It was &lt;vague&gt;." in term.page("ada")
    assert "vague" not in term.page("bo")
    term.run("amend", "02", "--accept", "product_count=11", "--extend", "BO=2026-10-12")
    term.run("amend", "02", "--full-marks", WRITTEN)
    term.run("grade", "02", "--force")
    assert term.scores() == {"ada": AUTOMATIC + 2, "bo": AUTOMATIC + 1}
    assert "extension until 2026-10-12 23:59" in term.page("bo") and "everyone" in term.page("bo")
    assert "4. Everyone gets" in term.run("amend", "02")

    term.run("amend", "02", *(word for n in "1234" for word in ("--undo", n)))
    assert term.scores() == start and "accepts" not in term.page("ada")
    assert term.run("amend", "02").count("undone") == 4


@pytest.mark.parametrize(
    ("option", "value", "remedy"),
    [
        ("--accept", "closest_standrd=a", "Did you mean 'closest_standard'"),
        ("--accept", "closest_standard=z", "cannot be read"),
        ("--accept", "towns_adjusted=5", "seaview_adjusted"),
        ("--accept", f"{WRITTEN}=yes", "--full-marks"),
        ("--extend", "adda=2026-10-12", "Did you mean 'ada'"),
        ("--extend", "ada=11/10/2026", "not a clear time"),
        ("--undo", "1", "No decision 1"),
    ],
)
def test_a_decision_that_is_unclear_records_nothing(term, option, value, remedy):
    (term.root / "submitted" / "ada" / UNIT).mkdir(parents=True)
    assert remedy in term.refused("amend", "02", "--full-marks", "3", option, value)
    assert "No decision has been made" in term.run("amend", "02")


AWARD = 'assert rs.award("closest_standard")'


@pytest.mark.parametrize(
    ("cell", "old", "new"),
    [
        ("closest_standard", AWARD, f'{AWARD} or closest_standard == "a"'),
        ("closest_standard", AWARD, f"{AWARD}\nassert closest_standard.islower()"),
        ("closest_standard", AWARD, f'if closest_standard != "a":\n    {AWARD}'),
        ("closest_standard_answer", '"b"', '"a"'),
    ],
)
def test_an_edit_that_would_change_no_mark_is_refused(term, cell, old, new):
    with term.editing() as master:
        cell_named(master, cell).source = cell_named(master, cell).source.replace(old, new)
    for command in ("grade", "release"):
        said = term.refused(command, "02")
        assert "closest_standard:" in said and "--accept" in said


def test_options_in_another_order_are_refused_and_other_figures_are_remarked_on(term):
    def wording(master, name):
        return master.cells[master.cells.index(cell_named(master, f"{name}_answer")) - 1]

    with term.editing() as master:
        cell = wording(master, "million_85_plus")
        cell.source = cell.source.replace("85", "75")
    assert "figures in the wording of million_85_plus" in term.hand_in(ada=work())
    with term.editing() as master:
        cell = wording(master, "closest_standard")
        cell.source = cell.source.replace("(a)", "(z)").replace("(b)", "(a)").replace("(z)", "(b)")
    assert "other letters" in term.refused("grade", "02")


@pytest.mark.parametrize("new", [f"# {AWARD}", 'assert closest_standard in ("a", "b")'])
def test_a_test_that_is_taken_out_or_replaced_takes_effect(term, new):
    term.hand_in(ada=work(closest_standard='"a"'))
    with term.editing() as master:
        cell = cell_named(master, "closest_standard")
        cell.source = cell.source.replace(AWARD, new)
    assert "out of date" in term.rows()["ada"]["notes"] and "ratestd grade" in term.said
    assert "ratestd grade" in term.refused("return", "02")
    assert "own solutions" not in term.run("grade", "02")
    assert term.scores() == {"ada": AUTOMATIC} and "out of date" not in term.said


def test_marks_by_hand_outlast_the_removal_of_their_question_and_a_change_of_its_points(term):
    term.hand_in(ada=work())
    term.mark("ada", 2, "Clear.")
    with term.editing() as master:
        at = master.cells.index(cell := cell_named(master, WRITTEN))
        del master.cells[at]
    assert "comes back" in term.run("grade", "02") and term.scores() == {"ada": AUTOMATIC}
    assert term.rows()["ada"]["status"] == "graded"
    with term.editing() as master:
        master.cells.insert(at, cell)
    term.run("grade", "02")
    assert term.scores() == {"ada": AUTOMATIC + 2} and "Clear." in term.page("ada")
    assert not term.rows()["ada"]["notes"]
    for points, counted in [(10, 2), (1, 1)]:
        with term.editing() as master:
            cell_named(master, WRITTEN).metadata.nbgrader.points = points
        assert f"since you marked {WRITTEN}" in term.run("grade", "02")
        assert term.scores() == {"ada": AUTOMATIC + counted} and term.by_hand() == {"ada": 2}


def test_only_a_changed_answer_needs_another_look(term):
    term.hand_in(ada=work(), bo=work())
    term.mark("ada", 2), term.mark("bo", 2)
    term.hand_in(ada=work(**WRONG), bo=work("Other words."))
    assert {s: row["to_mark"] for s, row in term.rows().items()} == {"ada": "0", "bo": "1"}


def test_work_on_the_released_notebook_is_sound_whatever_becomes_of_the_master(term):
    with term.editing() as master:
        at = master.cells.index(cell_named(master, "product_count"))
        del master.cells[at - 2 : at + 1]
        cell_named(master, "towns_adjusted").metadata.nbgrader.points = 8
        cell_named(master, "set_up").source += "\n# Mended."
        master.cells.insert(3, nbformat.v4.new_markdown_cell("A word more."))
    term.run("release", "02")
    term.hand_in(ada=work())
    row, total = term.rows()["ada"], AUTOMATIC + 3
    assert (row["status"], row["notes"], float(row["score"])) == ("graded", "", total)
    graded = notebook_in(term.root / "autograded" / "ada", UNIT).read_text(encoding="utf-8")
    assert f"{total:g} of {total:g} points" in graded

    own = notebook("release", UNIT, term.root)
    for cell in own.cells:
        for name, typed in KEY.items():
            cell.source = cell.source.replace(f"{name} = ...", f"{name} = {typed}")
    nbformat.write(own, path := term.root / "mine.ipynb")
    (standing,) = progress.of_path(path)
    assert standing.result.score == standing.result.most == total and standing.is_done


def test_a_question_that_came_after_the_release_is_flagged(term):
    with term.editing() as master:
        new = nbformat.from_dict(cell_named(master, WRITTEN) | {"id": "more"})
        new.metadata = nbformat.from_dict(
            {"nbgrader": new.metadata.nbgrader | {"grade_id": "more"}}
        )
        master.cells.append(new)
    assert "released without more" in term.hand_in(ada=work())
    term.run("amend", "02", "--full-marks", "more")
    assert term.scores() == {"ada": AUTOMATIC + 2} and not term.rows()["ada"]["notes"]


def test_a_notebook_of_the_first_release_is_sound(term):
    old = nbformat.read(ROOT / "editions" / "1" / f"{UNIT}.ipynb", as_version=4)
    for cell in old.cells:
        for name, typed in KEY.items():
            cell.source = cell.source.replace(f"{name} = ...", f"{name} = {typed}")
    term.hand_in(ada=old)
    row = term.rows()["ada"]
    assert (float(row["score"]), row["notes"], row["to_mark"]) == (AUTOMATIC, "", "0")


def test_points_that_nbgraders_own_autograde_changed_are_noticed_and_mended(term):
    book = work()
    cell_named(book, "product_count_answer").source += "\nfrom google.colab import drive\n"
    book.cells.sort(key=lambda cell: cell.id != "towns_adjusted")
    term.hand_in(ada=book, bo=work())
    nbgrader("autograde", UNIT, "--student", "ada", "--force", cwd=term.root)
    assert term.scores()["ada"] < AUTOMATIC and "another program" in term.said
    assert "1 from this run" in term.run("grade", "02") and term.scores()["ada"] == AUTOMATIC


def test_one_student_is_graded_again(term):
    term.hand_in(ada=work(), bo=work())
    nbformat.write(work(**WRONG), notebook_in(term.root / "submitted" / "bo", UNIT))
    assert "1 from this run" in term.run("grade", "02", "--student", "Ada")
    assert term.scores() == {"ada": AUTOMATIC, "bo": None}
    assert "Did you mean 'ada'" in term.refused("grade", "02", "--student", "adda")


def test_a_master_that_is_handed_in_is_flagged(term):
    assert (
        term.hand_in(ada=work("### BEGIN SOLUTION\nAge."), bo=notebook("source", UNIT)).count(
            "master's"
        )
        == 2
    )
