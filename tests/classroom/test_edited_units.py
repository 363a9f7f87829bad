"""An instructor's edit of one of the course's units reaches everything that a student sees."""

import json
import re
import shutil
from copy import deepcopy

import nbformat
import pytest
from support import ROOT, notebook, save
from term import KEY, UNIT, Term

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.authoring.versions import Retake
from ratestd_helpers.errors import RatestdError
from ratestd_helpers.formats import notebooks
from ratestd_helpers.grading.table_edits import unmatched_tables
from ratestd_helpers.marking import Paper
from ratestd_helpers.materials import UNITS, editions, notebook_in
from ratestd_helpers.notebook.lesson.given import GivenCells
from ratestd_helpers.notebook.lesson.reader import Reader
from ratestd_helpers.notebook.scoring.guide import MarkingGuide
from ratestd_helpers.notebook.scoring.master import Master
from ratestd_helpers.notebook.scoring.paper import Contents, question_cells
from ratestd_helpers.notebook.scoring.printed import as_retake
from ratestd_helpers.notebook.scoring.repair.cells import Cell, StudentNotebook
from ratestd_helpers.notebook.scoring.repair.rebuild import rebuild
from ratestd_helpers.notebook.scoring.reworded_cells import options, with_our_words
from ratestd_helpers.notebook.scoring.score import score_notebook
from ratestd_helpers.notebook.scoring.source import expanded
from ratestd_helpers.study.own_master import master_of

TEST = "05-post-test"
CHOICE = "closest_standard"


def master(unit):
    return notebooks.read(notebook_in(ROOT / "source", unit))


@pytest.fixture
def as_read(tmp_path):
    """A master as a course's commands read it."""
    return lambda book, unit: expanded(book, notebook_in(tmp_path / "source", unit), True)


def text_of(book, name):
    return book["cells"][question_cells(book["cells"])[name][0]]


def drop(book, *names):
    for name in names:
        place, check = question_cells(book["cells"])[name]
        del book["cells"][place : book["cells"].index(check) + 1]
    return book


def replaced(book, old, new):
    cell = next(cell for cell in book["cells"] if old in cell["source"])
    cell["source"] = cell["source"].replace(old, new, 1)
    return book


def all_text(book):
    return "\n".join(cell["source"] for cell in book["cells"])


def numbers(book):
    return list(Contents.of(book["cells"]).numbers.values())


def reworded(unit, name, book=None):
    """Every option, explanation and hint, and the solution, is one word that names it."""
    book = book or master(unit)
    question = keys.paper(unit).find(name)
    lines = [text_of(book, name)["source"].partition("\n")[0], "", "Which suits Fife?", ""]
    for n, option in enumerate(options(question)):
        lines += [f"- [{'x' if option.right else ' '}] Option{n}", f"  - Because{n}"]
    text_of(book, name)["source"] = "\n".join([*lines, "- Hint: Nudge", "- Solution: Worked"])
    return book


def answered(book, **answers):
    for name, typed in (KEY | answers).items():
        for cell in book.cells:
            cell.source = re.sub(rf"(?m)^{name} = \.\.\.", f"{name} = {typed}", cell.source)
    return book


@pytest.mark.parametrize("unit", UNITS)
def test_an_unedited_unit_is_left_as_it_is_and_so_is_one_with_our_words_pasted_in(unit, as_read):
    for book in [master(unit), *map(notebooks.read, editions(unit))]:
        assert as_read(book, unit) == book
    book = master(unit)
    for question in keys.paper(unit).questions:
        cell = text_of(book, question.id)
        cell["source"] = with_our_words(cell["source"], question)
    assert Contents.of(as_read(book, unit)["cells"]).words == {}


def test_new_words_reach_the_check_the_site_the_feedback_and_the_key(term):
    printed = term.run("key", "02", "--words", CHOICE)
    question = keys.paper(UNIT).find(CHOICE)
    assert question.hints[0] in printed
    assert question.solution in printed
    wrong = next(n for n, option in enumerate(options(question)) if not option.right)
    with term.editing() as book:
        reworded(UNIT, CHOICE, book)
    before = notebook_in(term.root / "source", UNIT).read_bytes()
    term.run("release", "02")
    assert notebook_in(term.root / "source", UNIT).read_bytes() == before

    path = notebook_in(term.root / "release", UNIT)
    given = notebook("release", UNIT, term.root)
    assert "- **(a)** Option0" in all_text(given)
    assert not re.search(r"Because0|Nudge|Worked\"|\[x\]", path.read_text("utf-8"))
    on_the_site = Paper.from_json(MarkingGuide(given.cells, path.parent).paper().to_json())
    for paper in [on_the_site, master_of(path, UNIT, may_run=False).guide.paper()]:
        assert (paper.find(CHOICE).hints, paper.find(CHOICE).solution) == (["Nudge"], "Worked")
        assert paper.judge(CHOICE, {CHOICE: "abcd"[wrong]}).reasons[0].message == f"Because{wrong}"

    term.hand_in(ada=answered(given, **{CHOICE: repr("abcd"[wrong])}))
    assert f"Because{wrong}" in term.page("ada")
    assert "# Worked" in term.run("key", "02")
    assert "- Hint: Nudge" in term.run("key", "02", "--words", CHOICE)


@pytest.mark.slow
def test_new_words_reach_a_real_kernel(as_read, tmp_path, kernel_in):
    notebooks.write(tmp_path / f"{UNIT}.ipynb", as_read(reworded(UNIT, CHOICE), UNIT))
    kernel = kernel_in(tmp_path)
    shown = kernel.run(
        f'import ratestd_helpers as rs; rs.begin("{UNIT}"); {CHOICE} = "a"\n'
        f'rs.check("{CHOICE}"); rs.hint("{CHOICE}")'
    )
    assert "Because0" in str(shown)
    assert "Nudge" in str(shown)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("- [x]", "- [ ] One more\n- [x]", "options, and this lists"),
        ("- [ ]", "- [x]", "is wrong in the key"),
        ("- Hint:", "- Answer:", "keeps its key"),
        ("- Solution:", "- Soluton:", "Did you mean Solution:"),
        ("- Hint: Nudge", "- Mistake (none such):\n  - Oh", "Name one of"),
    ],
)
def test_a_slip_in_the_new_words_is_told_with_its_line(old, new, said, as_read):
    with pytest.raises(RatestdError, match=rf"line \d+.*{said}"):
        as_read(replaced(reworded(UNIT, CHOICE), old, new), UNIT)


def test_an_answer_still_follows_through_to_a_reworded_option(as_read, tmp_path):
    ours = keys.paper(TEST)
    question = next(q for q in ours.questions if options(q) and q.answers[q.id].follows)
    book = as_read(reworded(TEST, question.id), TEST)
    paper = Paper.from_json(MarkingGuide(book["cells"], tmp_path).paper().to_json())
    follows = paper.kinds[question.id].follows
    assert follows.step(*(ours.kinds[name].key for name in follows.names)).startswith("Option")


def test_a_retake_keeps_a_reworded_question_and_is_marked_on_what_it_shows(as_read, tmp_path):
    retake = Retake.of_student("kim", 1)
    edited = as_read(replaced(master(TEST), "A school nurse", "A Fife nurse"), TEST)
    keys_of = Master.of_release(TEST, edited, tmp_path)

    def points(book, version):
        cells = as_retake(deepcopy(book), TEST, retake)["cells"]
        typed = keys.paper(TEST, version).kinds["test_1a"].typed
        next(c for c in cells if notebooks.grade_id(c) == "test_1a_answer")["source"] = (
            f"test_1a = {typed}"
        )
        work = [Cell(c["cell_type"], c["source"], c["id"], notebooks.grade_id(c)) for c in cells]
        built = rebuild(StudentNotebook(work, "", []), keys_of, [])
        reader = Reader(built, GivenCells(keys_of, drawing=False))
        reader.prepare()
        return score_notebook(built, keys_of, reader).findings["test_1a"].share

    assert "A Fife nurse" in all_text(as_retake(deepcopy(edited), TEST, retake))
    assert points(edited, "published") == 1
    assert points(master(TEST), retake.version) == 1  # it was issued before the edit


def test_numbers_totals_and_the_pass_mark_follow_what_is_dropped(as_read, tmp_path):
    book = drop(master(TEST), "test_1b", "test_2a", "test_2b")
    starts = [n for n, cell in enumerate(book["cells"]) if cell["source"].startswith("## Part")]
    del book["cells"][starts[1] : starts[2]]
    question_cells(book["cells"])["test_1a"][1]["metadata"]["nbgrader"]["points"] = 14
    book = as_read(book, TEST)
    assert " ".join(numbers(book)) == "1a 1b 1c 2 3a 3b 3c 4a 4b 4c 5a 5b 5c"
    for words in [
        "It has 80 points, and **72 counts as mastery**",
        "Under 72,",
        "Before you calculate (25 points)",
        "Question 1a (14 points)",
        "## Part II: Two studies",
        "Part 3 of 3",
    ]:
        assert words in all_text(book)
    assert MarkingGuide(book["cells"], tmp_path).paper().pass_mark == 72
    assert as_read(book, TEST) == book


def test_the_prose_follows_the_numbers(as_read):
    unit = "06-choosing-a-standard"
    named = {number: name for name, number in Contents.of(master(unit)["cells"]).numbers.items()}
    assert "answer to Question 1)" in all_text(as_read(drop(master(unit), named["1"]), unit))
    assert "to a question that is left out" in all_text(
        as_read(drop(master(unit), named["2"]), unit)
    )


def test_a_question_that_is_added_makes_room(as_read):
    book = master(UNIT)
    source = "### Question 3 (1 point)\nHow many?\n\n- Name: mine\n- Answer: 2 + 2"
    added = {"cell_type": "markdown", "id": "mine", "metadata": {}, "source": source}
    book["cells"].insert(book["cells"].index(text_of(book, CHOICE)), added)
    assert [n for n in numbers(as_read(book, UNIT)) if n.isdigit()] == [*map(str, range(1, 16))]


def test_the_key_has_only_the_questions_that_are_asked(new_course, tmp_path):
    term = Term(new_course, tmp_path / "course")
    shutil.copytree(new_course / "source" / TEST, term.root / "source" / TEST)
    save(
        nbformat.from_dict(drop(master(TEST), "test_1a", "test_3a")),
        notebook_in(term.root / "source", TEST),
    )
    assert "follows from test_3a, which you took out" in term.run("release", "05")
    given = notebook("release", TEST, term.root)
    assert re.findall(r"(?m)^Question (\w+)", term.run("key", "05", "kim")) == numbers(given)
    assert "100 points" not in all_text(given)


def test_feedback_keeps_each_students_own_numbers(term):
    def heading(student):
        return re.findall(r"<h2>\S+ (Question \d+)</h2>", term.page(student))[-1]

    first = answered(notebook("release", UNIT, term.root))
    named = {number: name for name, number in Contents.of(first.cells).numbers.items()}
    with term.editing() as book:
        drop(book, named["2"])
    term.run("release", "02")
    term.hand_in(ada=first, bo=answered(notebook("release", UNIT, term.root)))
    assert (heading("ada"), heading("bo")) == ("Question 14", "Question 13")

    with term.editing() as book:
        drop(book, named["3"])
    assert "keep the numbers that students have" in term.run("release", "02")
    assert numbers(notebook("release", UNIT, term.root))[-1] == "13"
    assert named["14"] in term.run("amend", "02", "--full-marks", "13")
    assert (heading("ada"), heading("bo")) == ("Question 14", "Question 13")


STATES = 'rs.load("arizona_alaska_1960")'
TABLE = 'states, "Death rates, and the standard million", standard=standard'
SHEET = 'states, standard, "Worksheet for Arizona", only="Arizona"'


@pytest.mark.parametrize(
    ("unit", "old", "new"),
    [
        (UNIT, STATES, 'rs.load("miami_alaska_us_1970")'),
        (UNIT, STATES, 'rs.read_table("missing.csv")'),
        (UNIT, STATES, STATES + '\nstates.loc[3, "rate"] *= 2'),
        (UNIT, STATES, STATES + ".query(\"age != '85+'\")"),
        (UNIT, STATES, STATES + '.replace({"Arizona": "Alaska", "Alaska": "Arizona"})'),
        (UNIT, '"us_1960_standard_million"', '"esp2013"'),
        (UNIT, TABLE, TABLE.replace("states", "states[1:]")),
        (UNIT, SHEET, SHEET.replace("standard", '"esp2013"')),
        (UNIT, SHEET, SHEET.replace('only="Arizona"', 'only="Alaska"')),
        (TEST, '"05-post-test", version', '"05-post-test"'),
        ("09-capstone", "Year >= @last_year - 10", "Year >= @last_year - 5"),
    ],
)
def test_a_table_that_no_longer_matches_its_keys_is_refused(unit, old, new, tmp_path):
    (slip,) = unmatched_tables(replaced(master(unit), old, new), tmp_path)
    assert "ratestd new-unit" in slip


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Worksheet for Arizona", "Our 2nd worksheet"),
        (STATES, STATES + "  # from the atlas"),
        (STATES, STATES + '\nmine = rs.load("esp2013")\nrs.figures.listing(mine, "Mine")'),
        (STATES, STATES + '\nstates["twice"] = 2 * states["rate"]'),
        (TABLE, TABLE.replace("states", 'states.replace({"Alaska": "AK"})')),
    ],
)
def test_a_harmless_edit_of_the_code_is_not(old, new, tmp_path):
    assert unmatched_tables(replaced(master(UNIT), old, new), tmp_path) == []


@pytest.mark.slow
@pytest.mark.parametrize("unit", UNITS)
def test_every_unit_may_have_a_further_table_and_lose_a_question(unit, tmp_path):
    book = drop(master(unit), keys.paper(unit).questions[4].id)
    replaced(book, "rs.begin(", 'own = rs.load("esp2013")\nown\nrs.begin(')
    assert unmatched_tables(book, tmp_path) == []


def test_a_file_of_their_own_stops_the_release(term):
    states = rs.load("arizona_alaska_1960")
    states.assign(rate=states["rate"] / 2).to_csv(term.root / "source" / UNIT / "mine.csv")
    before = json.dumps(notebook("release", UNIT, term.root))
    with term.editing() as book:
        replaced(book, STATES, '__import__("pandas").read_csv("mine.csv")')
    assert "`states`" in term.refused("release", "02")
    assert json.dumps(notebook("release", UNIT, term.root)) == before
