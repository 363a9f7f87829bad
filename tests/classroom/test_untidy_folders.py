"""Stray copies, damaged files and odd paths change no mark unless the instructor is told."""

import json
import shutil
from contextlib import suppress
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from platform_files import as_text
from support import save
from term import AUTOMATIC, DUE, UNIT, WRITTEN, Term, canvas, moodle, on_moodle, work

from ratestd_helpers import clutter, stored
from ratestd_helpers.classroom import course_folder
from ratestd_helpers.classroom.platforms.roster import read_roster
from ratestd_helpers.classroom.publishing.publication import Publication
from ratestd_helpers.errors import RatestdError
from ratestd_helpers.formats import copies
from ratestd_helpers.materials import TESTS, notebook_in
from ratestd_helpers.notebook.rules import rules_of
from ratestd_helpers.notebook.scoring.master import Master
from ratestd_helpers.notebook.scoring.repair import cells
from ratestd_helpers.notebook.scoring.repair.rebuild import rebuild

ADA, FULL = "ada@example.edu", AUTOMATIC + 2
GRANTED = "Submitted for grading - Extension granted until: Saturday, 17 October 2026, 11:59 PM"
COPIES = [
    "{} (Ada's conflicted copy 2026-10-10)",
    "{} (In Konflikt stehende Kopie von Ada 2026-10-10)",
    "{} (conflicted copy 2026-10-10 093612)",
    "{}_conflict-20261010-093612",
    "{}.sync-conflict-20261010-093612-ABCDEFG",
    "{}-DESKTOP-4F7K2QX",
    "{}-Ada’s MacBook Pro",
    "{}[Conflict]",
    "{} (1)",
    "{} 2",
    "{} - Copy (2)",
    "{} copy",
    "{}-Copy1",
    "Copy of {}",
]
CLUTTER = [".DS_Store", "Thumbs.db", "desktop.ini", "~$notes.docx", f"._{UNIT}.ipynb"]
CLUTTER += [
    "desktop (1).ini",
    ".DS_Store 2",
    f"#{UNIT}.ipynb#",
    "lost+found/1",
    ".Spotlight-V100/a",
]
CLUTTER += [f"__MACOSX/{UNIT}.ipynb", ".ipynb_checkpoints/notes-checkpoint.txt"]
DAMAGE = {
    "empty": lambda data: b"",
    "cut short": lambda data: data[: len(data) * 2 // 3 + 1],
    "zeros": lambda data: bytes(len(data)),
    "a list": lambda data: b"[]",
    "only a format": lambda data: b'{"format": 1}',
}


@pytest.mark.parametrize("pattern", COPIES)
def test_a_copy_is_known_by_its_name(pattern):
    folder, file = Path(pattern.format("jane.doe")), Path(pattern.format("lab") + ".ipynb")
    assert clutter.is_marked_copy(folder, Path("jane.doe"), numbered=True)
    assert clutter.marked_copies([file, Path("lab.ipynb")], True) == {file: Path("lab.ipynb")}


def test_names_that_people_choose_are_no_copies():
    names = ["ada", "adam", "ada2", "ada-lee", "ada.b", "lab 2", "lab", "ada-copyright"]
    names += ["ada-klimacek", ".", "bo (1)"]
    assert not clutter.marked_copies(map(Path, names))


def test_a_second_notebook_is_a_copy_only_if_it_asks_the_same(tmp_path):
    def asking(name, text):
        cell = new_code_cell(text, metadata={"nbgrader": {"grade_id": "q1", "grade": True}})
        save(new_notebook(cells=[cell]), tmp_path / f"{name}.ipynb")

    for name in ("lab", "lab-STUDY", "old version", "lab-b"):
        asking(name, "assert a" if name != "lab-b" else "assert b")
    asking("lab 2", "assert c")
    kept = copies.notebooks_in(tmp_path, released=["lab", "lab-STUDY"])
    assert [path.stem for path in kept] == ["lab 2", "lab-b", "lab"]


def test_a_blank_cell_without_an_id_is_not_reported_lost():
    book = new_notebook(cells=[new_markdown_cell("Text"), new_code_cell("")])
    for cell in book.cells:
        del cell["id"]
    master = Master.of_release("lab", book, Path())
    assert rebuild(cells.read(json.dumps(book).encode()), master, []).notes == []


def test_a_file_with_the_longest_name_is_written_and_a_failure_leaves_nothing(tmp_path):
    stored.write_whole(tmp_path / ("a" * 255), b"whole")
    with pytest.raises(RatestdError, match="shorter name"):
        stored.write_whole(tmp_path / ("a" * 256), b"whole")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"whole"]


def collect(term):
    return term.collect(
        {on_moodle("ada"): work()}, moodle({"ada": 15}, {"ada": GRANTED}), "--due", DUE
    )


@pytest.fixture(scope="module")
def marked_course(new_course, tmp_path_factory):
    """Ada has full marks, but only by an extension and a mark by hand."""
    term = Term(new_course, tmp_path_factory.mktemp("marked") / "course")
    term.penalize()
    collect(term)
    term.run("amend", "02", "--accept", "product_count=11")
    term.run("grade", "02")
    term.mark("ada", 2)
    return term.root


@pytest.fixture
def marked(marked_course, tmp_path):
    return Term(marked_course, tmp_path / "course")


def uploaded(term):
    return [float(row[3]) for row in term.returned()[0][1:]]


@pytest.mark.slow
def test_clutter_in_every_folder_changes_nothing(marked):
    for folder in [marked.root, *(path for path in marked.root.rglob("*") if path.is_dir())]:
        for name in CLUTTER:
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(b"\0\5\26\7")
    own = notebook_in(marked.root / "submitted" / ADA, UNIT)
    shutil.copy(own, own.parent / clutter.CHECKPOINTS)
    for path in (own, own.with_name("timestamp.txt")):
        shutil.copy(path, path.with_stem(COPIES[0].format(path.stem)))
    assert uploaded(marked) == [FULL] and "Warning" not in marked.said
    assert "1 of 1 have a score, 0 from this run" in marked.run("grade", "02")
    assert f"Post {UNIT}.ipynb from" in marked.run("release", "02")
    marked.run("new-term", "old")
    (marked.root / "submitted" / ".DS_Store").touch()
    assert "no students yet" in marked.refused("new-term")


@pytest.mark.slow
def test_copies_of_masters_folders_and_marks_are_left_out_and_named(marked):
    root, names = marked.root, [pattern.format(UNIT) for pattern in COPIES]
    for step in ("source", "release"):
        for name in [*names, f"{UNIT}-STUDY"]:
            shutil.copy(notebook_in(root / step, UNIT), root / step / UNIT / f"{name}.ipynb")
        for name in (f"{UNIT} 2", f"{UNIT} - Copy"):
            (root / step / name).mkdir()
            shutil.copy(notebook_in(root / step, UNIT), root / step / name)
    shutil.copy(notebook_in(root / "source", UNIT), root / "source" / UNIT / f"{UNIT}.ipynb.bak")
    shutil.copytree(root / "submitted" / ADA, root / "submitted" / f"{ADA} (1)")
    shutil.copy(root / "gradebook.db", root / "gradebook-LAPTOP-7.db")
    assert "1 of 1 have a score" in marked.run("grade", "02")
    assert uploaded(marked) == [FULL]
    for name in [*names, f"{UNIT}-STUDY", f"{ADA} (1)", "gradebook-LAPTOP-7.db"]:
        assert name in marked.said
    offered = [name for name in Publication.of(root, []).work() if not name.startswith("course/")]
    assert offered == [f"{UNIT}/{UNIT}.ipynb"]
    assert f"Post {UNIT}.ipynb from" in marked.run("release", "02")


@pytest.mark.slow
def test_a_copy_in_a_plain_download_is_no_further_student(term):
    names = ["a.b/x.ipynb", "a.b (conflicted copy)/x.ipynb", "cy.ipynb", "cy-DESKTOP-7.ipynb"]
    term.collect(dict.fromkeys(names, work()))
    assert sorted(path.name for path in (term.root / "submitted").iterdir()) == ["a.b", "cy"]


def damaged_in_each_way(path):
    whole = path.read_bytes()
    path.chmod(0o644)
    for damage in DAMAGE.values():
        path.write_bytes(damage(whole))
        yield
    path.write_bytes(whole)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "command"),
    [
        (f".ratestd/collected/{UNIT}.json", "grade 02"),
        (f".ratestd/amendments/{UNIT}.json", "grade 02"),
        (f".ratestd/released/{UNIT}.json", "grade 02"),
        (".ratestd/roster.json", "return 02"),
        (f".ratestd/options/{UNIT}.json", "amend 02 --full-marks 3"),
        (f".ratestd/pages/{UNIT}.json", "return 02"),
        (f".ratestd/rosters/for/{UNIT}/the roster", "return 02"),
        (f".ratestd/grading/{UNIT}/{ADA}.json", "return 02"),
        (f"autograded/{ADA}/{UNIT}/{UNIT}.ipynb", "return 02"),
        (".ratestd/given.json", "update"),
        ("gradebook.db", "grade 02"),
        (f"source/{UNIT}/{UNIT}.ipynb", "grade 02"),
        (f"release/{UNIT}/{UNIT}.ipynb", "zip course.zip"),
    ],
)
def test_a_damaged_file_is_named_and_is_never_read_as_empty(marked, name, command):
    for _ in damaged_in_each_way(path := marked.root / name):
        said = marked.refused(*command.split())
        assert str(path) in said and "Close any program" not in said
    assert uploaded(marked) == [FULL]


@pytest.mark.slow
def test_a_field_of_the_wrong_shape_and_a_lost_file_are_named(marked):
    path = marked.root / ".ratestd" / "collected" / f"{UNIT}.json"
    whole = json.loads(path.read_bytes())
    for change in [{"extended": []}, {"extended": {ADA: "soon"}}, {"students": {ADA: {}}}]:
        path.write_text(json.dumps(whole | change), encoding="utf-8")
        assert f"{path} is damaged" in marked.refused("return", "02")
    path.unlink()
    assert f"{path.name} is missing" in marked.run("export", "-o", "all.csv")
    collect(marked)
    assert uploaded(marked) == [FULL]
    (marked.root / "gradebook.db").unlink()
    assert "gradebook.db is missing" in marked.refused("return", "02")
    assert "gradebook.db is missing" in marked.run("grade", "02")
    (marked.root / "nbgrader_config.py").write_bytes(b"")
    assert "nbgrader_config.py is damaged" in marked.refused("grade", "02")


@pytest.mark.slow
def test_grading_makes_its_own_files_again_and_still_sees_a_changed_answer(marked):
    record = marked.root / ".ratestd" / "grading" / UNIT / f"{ADA}.json"
    graded = notebook_in(marked.root / "autograded" / ADA, UNIT)
    for path in (record, graded, marked.root / ".ratestd" / "grading.lock"):
        path.chmod(0o644)
        path.write_bytes(b"{ half")
        assert "To check" not in marked.run("grade", "02")
        assert uploaded(marked) == [FULL] and "My own words." in marked.page(ADA)
    record.write_bytes(b"")
    assert f"since you marked {WRITTEN}" in marked.hand_in(**{ADA: work("Other words.")})


@pytest.mark.slow
@pytest.mark.parametrize("text", ["", "2026-10-1", "\0" * 23])
def test_a_damaged_time_is_flagged_and_collecting_again_restores_it(marked, text):
    stamp = marked.root / "submitted" / ADA / UNIT / "timestamp.txt"
    stamp.write_text(text, encoding="utf-8")
    assert "timestamp.txt" in marked.run("grade", "02")
    collect(marked)
    assert stamp.read_text(encoding="utf-8") == "2026-10-15 20:15:00 UTC"


@pytest.mark.slow
def test_an_archive_whose_note_is_damaged_is_finished_and_not_split(marked):
    marked.run("new-term", "old")
    shutil.move(marked.root / "terms" / "old" / "feedback", marked.root)
    (marked.root / ".ratestd" / "new-term.json").write_bytes(b"")
    assert "new-term.json is damaged" in marked.refused("new-term")
    marked.run("new-term", "old")
    marked.root /= "terms/old"
    assert marked.page(ADA) and marked.scores() == {"ada": FULL}


@pytest.mark.slow
def test_a_damaged_list_of_decisions_stops_a_new_term_before_anything_moves(marked):
    (marked.root / ".ratestd" / "amendments" / f"{UNIT}.json").write_bytes(b"")
    assert f"{UNIT}.json is damaged" in marked.refused("new-term", "old")
    assert not (marked.root / "terms").exists() and marked.by_hand() == {"ada": 2}


@pytest.mark.slow
def test_work_that_all_failed_is_not_blamed_on_the_roster(marked):
    notebook_in(marked.root / "submitted" / ADA, UNIT).write_bytes(b"")
    marked.run("grade", "02")
    rows, pages = marked.returned()
    assert rows[1:] == [] and "is empty" in "".join(pages.values())
    assert f"grading failed, for a reason in the class report: {ADA}" in marked.said


@pytest.mark.parametrize("rows", [moodle({"ada": 15, "bo": 16}), canvas(["ada", "bo"])])
def test_a_gradebook_cut_at_any_byte_is_refused_or_gives_only_true_students(tmp_path, rows):
    def facts(data):
        (path := tmp_path / "roster.csv").write_bytes(data)
        return [(p.id, p.number, p.handed_in) for p in read_roster(path)[0].people]

    data = as_text(rows).encode()
    whole, found = facts(data), []
    for size in range(len(data)):
        with suppress(RatestdError):
            found.append(facts(data[:size]))
    assert {tuple(each) for each in found} == {tuple(whole[:1]), tuple(whole)}


def test_a_ruled_line_in_a_class_list_is_no_student(tmp_path):
    (path := tmp_path / "list.csv").write_bytes(b"login,name\n-----,\nada,Ada Quill\n```\n")
    assert [person.id for person in read_roster(path)[0].people] == ["ada"]


@pytest.mark.slow
def test_the_rules_of_the_tests_outlast_a_master_that_is_replaced(new_course, tmp_path):
    folder = shutil.copytree(new_course, tmp_path / "course")
    course_folder.set_rules(folder, login_versions=True)
    notebook_in(folder / "source", TESTS[0]).unlink()
    course_folder.create(folder)
    paths = [notebook_in(folder / step, unit) for step in ("source", "release") for unit in TESTS]
    assert [rules_of(path).login_versions for path in paths] == [True] * 4


@pytest.mark.slow
def test_a_course_works_under_any_path(marked_course, tmp_path):
    name = "Is it âge? #1 [2026] 50%25 {a} 'b' \"c\" *"
    term = Term(marked_course, tmp_path / name)
    assert "0 from this run" in term.run("grade", "02") and uploaded(term) == [FULL]
    assert "1 from this run" in term.run("grade", "02", "--force") and uploaded(term) == [FULL]
    assert f"Post {UNIT}.ipynb from" in term.run("release", "02")
    nbformat.validate(nbformat.read(notebook_in(term.root / "release", UNIT), as_version=4))
    assert "Took 0" in Term(marked_course, tmp_path / "b").run("mark", "--merge", term.root)
    (term.root / "gradebook.db").rename(stray := tmp_path / "Is it âge")
    assert str(stray) in term.refused("grade", "02")
    stray.rename(term.root / "gradebook.db")
    term.run("new-term", "old")
    term.root /= "terms/old"
    assert term.scores() == {"ada": FULL}
    assert {path.name for path in tmp_path.iterdir()} == {name, "b"}


@pytest.mark.parametrize("title", ["Our class,,\n,,\n", "Values,,\n"])
def test_a_title_above_a_class_list_is_not_taken_for_its_headings(title, tmp_path):
    rows = "id,name,email\nada,Ada,ada@x.org\nbo,Bo,bo@x.org\ncy,Cy,cy@x.org\n"
    (path := tmp_path / "class.csv").write_text(title + rows, encoding="utf-8")
    people = read_roster(path)[0].people
    assert [(each.id, each.name) for each in people] == [("ada", "Ada"), ("bo", "Bo"), ("cy", "Cy")]
