"""What `python start.py build` writes from a key, and what it refuses."""

import json
import re
import shutil
from dataclasses import replace

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from support import ROOT, cell_named, grade_id, notebook, save

from ratestd_helpers import RatestdError, keys
from ratestd_helpers.commands.build import __main__ as command
from ratestd_helpers.commands.build import generated, letters, sources, totals
from ratestd_helpers.marking import Choice, Choices, Option, Question, TrueFalse, Written
from ratestd_helpers.materials import UNITS, notebook_in

LESSON, POST_TEST, CAPSTONE = UNITS[2], UNITS[5], UNITS[9]


@pytest.fixture
def rebuilt(tmp_path):
    """Build a master on a paper, as if nothing were released. Gives it, and what was said."""

    def rebuild(paper, book=None):
        save(book or notebook("source", paper.unit), notebook_in(tmp_path / "source", paper.unit))
        stale = sources.stale_master(tmp_path, paper)
        stale.write()
        assert sources.stale_master(tmp_path, paper) is None
        made = notebook("source", paper.unit, tmp_path)
        nbformat.validate(made)
        return made, "\n".join(stale.changes)

    return rebuild


def edited(unit, name, /, **changes):
    paper = keys.paper(unit)

    def edit(questions):
        return [replace(each, **changes) if each.id == name else each for each in questions]

    return replace(paper, questions=edit(paper.questions), written=edit(paper.written))


def with_options(unit, name, change):
    kind = keys.paper(unit).kinds[name]
    return edited(unit, name, asks=replace(kind, options=change(list(kind.options))))


def cells_of(book, name):
    """A question's text, answer and check."""
    at = book.cells.index(cell_named(book, name))
    return book.cells[at - 2 : at + 1]


def prose(book):
    return "\n".join(cell.source for cell in book.cells if cell.cell_type == "markdown")


def course(*edited_papers):
    return {unit: keys.paper(unit) for unit in UNITS} | {p.unit: p for p in edited_papers}


@pytest.mark.parametrize("unit", [UNITS[1], LESSON, POST_TEST, CAPSTONE])
def test_a_master_is_made_again_from_what_a_contributor_writes(unit, rebuilt):
    paper, whole, book = keys.paper(unit), notebook("source", unit), notebook("source", unit)
    for question in paper.questions:
        text, answer, check = cells_of(book, question.id)
        text.source = re.sub(r"\A.*", "### Question", text.source)
        text.source = re.sub(r"(?m)^(- \*\*\(.\)\*\*) .*", r"\1 forgotten", text.source)
        del answer.metadata["nbgrader"]
        book.cells.remove(check)
    for written in paper.written:
        book.cells.remove(cell_named(book, written.id))
    for cell in book.cells:
        cell.source = re.sub(r"(?m)^(### .*\()\d+ points, ", r"\1", cell.source)
        cell.source = re.sub(r"(?m)^(## .*)\(\d+ points\)", r"\1(0 points)", cell.source)
    assert rebuilt(paper, book)[0] == whole


def test_a_new_choice_needs_no_options_solution_or_check_in_the_master(rebuilt):
    paper, book = keys.paper(LESSON), notebook("source", LESSON)
    options = [Option("A \\1", right=True), Option("B"), Option("C", right=True)]
    asks = {"some": Choices(options), "is_so": TrueFalse(False, "", "")}
    new = Question("new", paper.questions[0].skill, 0.5, asks, number="17b")
    book.cells += [
        new_markdown_cell("### Question (hard, by hand)\n\nWhich?"),
        new_code_cell("some = ...  # three letters in quotes\nis_so = ..."),
    ]
    book, _ = rebuilt(replace(paper, questions=[*paper.questions, new]), book)
    text, answer, check = cells_of(book, "new")
    assert text.source == (
        "### Question 17b (0.5 points, hard, by hand)\n\nWhich?\n\n"
        "- **(a)** A \\1\n- **(b)** B\n- **(c)** C"
    )
    assert answer.source == (
        "some = ...  # two letters in quotes\nis_so = ...\n"
        '### BEGIN SOLUTION\nsome = "a, c"\nis_so = False\n### END SOLUTION'
    )
    assert grade_id(answer) == "new_answer" and check.metadata.nbgrader.points == 0.5


def test_the_right_letter_follows_its_option_before_a_release(rebuilt):
    book, _ = rebuilt(with_options(LESSON, "standard_rate", lambda options: options[::-1]))
    text, answer, _ = cells_of(book, "standard_rate")
    assert text.source.endswith("- **(d)** We do not need it")
    assert 'standard_rate = "d"' in answer.source


def test_a_new_written_answer_needs_only_its_heading(rebuilt):
    paper, book = keys.paper(LESSON), notebook("source", LESSON)
    book.cells.append(new_markdown_cell("### In your own words\n\nWhy?"))
    why = Written("why", "Age confounds.", ["Names age."], each=3)
    book, _ = rebuilt(replace(paper, written=[*paper.written, why]), book)
    heading, answer, shown = book.cells[-3:]
    assert heading.source == "### In your own words (3 points)\n\nWhy?"
    assert "Age confounds.\n\nThree points for each:\n\n- Names age.\n" in answer.source
    assert answer.metadata.nbgrader.points == 3 and shown.source == 'rs.solution("why")'


def test_edits_by_hand_in_the_generated_parts_are_undone_and_quoted(rebuilt):
    book = notebook("source", LESSON)
    text, answer, check = cells_of(book, "standard_rate")
    text.source = text.source.replace("We do not need it", "It is of no use")
    answer.source = answer.source.replace('"a"', '"c"')
    answer.outputs = [new_output("stream", text="c")]
    check.source += "\nassert mine"
    check.metadata.nbgrader.points = 7
    cell_named(book, "explain_method").source += "\nMy own note"
    made, said = rebuilt(keys.paper(LESSON), book)
    assert made == notebook("source", LESSON) and "outputs are cleared" in said
    gone = "\n".join(line for line in said.splitlines() if line.lstrip().startswith("-"))
    for words in ["is of no use", 'standard_rate = "c"', "assert mine", "points: 7", "My own note"]:
        assert words in gone


def without_cells(book, name):
    for cell in cells_of(book, name):
        book.cells.remove(cell)


def without_heading(book, name):
    book.cells.remove(cells_of(book, name)[0])


def without_solution(book, name):
    answer = cells_of(book, name)[1]
    answer.source = answer.source.partition("###")[0]


def without_a_box(book, name):
    answer = cells_of(book, name)[1]
    answer.source = answer.source.partition("\n")[2]


def asked_twice(book, name):
    book.cells.append(new_code_cell(cells_of(book, name)[1].source))


def moved_to_the_end(book, name):
    cells = cells_of(book, name)
    without_cells(book, name)
    book.cells += cells


def parted_from_its_check(book, name):
    book.cells.insert(book.cells.index(cell_named(book, name)), new_markdown_cell("A remark"))


@pytest.mark.parametrize(
    ("slip", "remedy"),
    [
        (without_cells, 'no cells for it. Add a Markdown cell that begins with "### Question"'),
        (without_heading, "look_up has no heading"),
        (without_solution, "look_up has no worked solution"),
        (without_a_box, 'Add "arizona_rate_65_74 = ..." to the answer cell of look_up'),
        (asked_twice, "2 cells ask for the answers of look_up"),
        (moved_to_the_end, "look_up comes before standard_rate in the key"),
        (parted_from_its_check, "text, answer and check stand together"),
    ],
)
def test_a_slip_in_a_master_is_told_with_its_remedy(slip, remedy, rebuilt):
    slip(book := notebook("source", LESSON), "look_up")
    with pytest.raises(RatestdError, match=re.escape(remedy)):
        rebuilt(keys.paper(LESSON), book)


def test_cells_whose_question_is_not_in_the_key_are_refused(rebuilt):
    paper = keys.paper(LESSON)
    with pytest.raises(RatestdError, match="Question 14.* belongs to no question in the key"):
        rebuilt(replace(paper, questions=paper.questions[:-1]))
    with pytest.raises(RatestdError, match="written answers are: none. The master asks for 1"):
        rebuilt(replace(paper, written=[]))


def test_a_solution_that_names_other_letters_than_the_right_ones_is_refused(rebuilt):
    paper = with_options(LESSON, "needed_inputs", lambda options: options[::-1])
    with pytest.raises(RatestdError, match=r"names \(b\) and \(e\), .* are \(a\) and \(d\)"):
        rebuilt(paper)


def test_totals_follow_the_key(rebuilt):
    text = prose(rebuilt(replace(edited(POST_TEST, "test_1a", points=14), pass_mark=99))[0])
    assert "It has 110 points, and **99 counts as mastery**" in text and "Under 99," in text
    assert "calculate (33 points)" in text and "Two communities (22 points)" in text

    capstone = edited(CAPSTONE, "capstone_defence", each=3)
    assert "The writing has 22 more" in prose(rebuilt(capstone)[0])
    guide, syllabus = sources.stale_pages(ROOT, course(capstone))
    assert "has three, worth 22 in all" in guide.content and "22 more points" in syllabus.content


def test_a_sentence_that_no_figure_makes_true_is_refused(rebuilt):
    with pytest.raises(RatestdError, match="worth 2 points.*the keys give 2 and 4"):
        sources.stale_pages(ROOT, course(edited(LESSON, "explain_method", each=2)))
    with pytest.raises(RatestdError, match="90% of the checked points.*81.8 and 90"):
        sources.stale_pages(ROOT, course(edited(POST_TEST, "test_1a", points=14)))
    with pytest.raises(RatestdError, match="An aside carries no points.* has 1 point in one"):
        rebuilt(edited(LESSON, "python_column", points=1))


def test_the_build_knows_every_sentence_that_states_points_and_no_other():
    texts = [prose(notebook("source", unit)) for unit in UNITS]
    texts += [path.read_text(encoding="utf-8") for path in sources.pages(ROOT)]
    text = re.sub(r"(?m)^##.*", "", "\n".join(texts))
    known = dict(totals.about_the_course(course()))
    for paper in course().values():
        known |= totals.about_a_unit(paper)
    found = [list(totals.pattern(sentence).finditer(text)) for sentence in known]
    assert [sentence for sentence, places in zip(known, found, strict=True) if not places] == []
    figures = {place.start(1) for places in found for place in places}
    stated = re.finditer(r"\d+ (more )?points?\b", text)
    assert [each[0] for each in stated if each.start() not in figures] == []


def reworded(options, suffix=", in other words"):
    return [replace(option, text=option.text + suffix) for option in options]


def swapped(options):
    """Two wrong options change places, so the right letter stays."""
    return [options[0], options[2], options[1], options[3]]


def keyed_on_the_last(options):
    return [replace(option, right=option is options[-1]) for option in options]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (swapped, "elsewhere"),
        (lambda options: reworded(swapped(options)), "elsewhere"),
        (keyed_on_the_last, 'with the answer "a", and has "d"'),
        (lambda options: options[:-1], "with 4 options, and has 3"),
        (lambda options: [*options, Option("None", "No.")], "with 4 options, and has 5"),
    ],
)
def test_a_released_question_keeps_its_letters(change, cause):
    with pytest.raises(RatestdError, match=f"standard_rate was released .*{cause}.* a new id"):
        sources.stale_master(ROOT, with_options(LESSON, "standard_rate", change))


def test_any_released_question_may_be_reworded_and_given_other_points():
    def changed(question):
        asks = {
            name: replace(kind, options=reworded(kind.options, " now"))
            for name, kind in question.answers.items()
            if isinstance(kind, Choice | Choices)
        }
        return replace(question, points=question.points + 1, asks={**question.answers, **asks})

    for paper in course().values():
        paper = replace(paper, questions=[changed(each) for each in paper.questions])
        assert list(letters.since_release(paper, ROOT)) == []


def test_other_points_for_a_released_question_are_warned_of():
    assert not [each for paper in course().values() for each in letters.other_points(paper, ROOT)]
    (warning,) = set(letters.other_points(edited(LESSON, "closest_standard", points=2), ROOT))
    assert warning.startswith("closest_standard was released with 1 point, and has 2.")


def test_a_number_without_its_method_is_warned_of():
    assert not list(command.warnings_about(keys.paper(LESSON)))
    (warning,) = command.warnings_about(edited(LESSON, "product_count", id="products"))
    assert warning.startswith("products has no method") and "keys/methods" in warning


def test_a_released_question_is_replaced_as_the_refusal_says(rebuilt):
    old = keys.paper(LESSON).find("standard_rate")
    paper = edited(LESSON, old.id, id="lent", asks=Choice(old.asks.options[::-1]))
    assert "keep it in the paper's `retired`" in next(letters.since_release(paper, ROOT))
    paper = replace(paper, retired=[*paper.retired, replace(old, number="7")])
    assert list(letters.since_release(paper, ROOT)) == []

    book = notebook("source", LESSON)
    cells_of(book, old.id)[1].source = "lent = ...  # a letter in quotes"
    book, _ = rebuilt(paper, book)
    assert 'lent = "d"' in cell_named(book, "lent_answer").source
    assert old.id not in map(grade_id, book.cells)


@pytest.fixture
def run_on_a_copy(tmp_path, monkeypatch, capsys):
    """Run the command on a copy of one unit. Gives its status and its complaint."""
    for folder in ("source", "release"):
        shutil.copytree(ROOT / folder / LESSON, tmp_path / folder / LESSON)
    for name in ("README.md", "nbgrader_config.py"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / letters.FROZEN).mkdir(parents=True)
    monkeypatch.setattr(command, "ROOT", tmp_path)
    monkeypatch.setattr(generated, "ROOT", tmp_path)
    monkeypatch.setattr(generated, "DESCRIPTIONS", tmp_path / "units")

    def contents():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    def run(*arguments):
        before = contents()
        status = command.main(arguments)
        assert contents() == before
        return status, capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    ("stage", "following"), [("source", ["release", "units"]), ("release", ["units"])]
)
def test_the_check_names_each_stale_file_and_the_command(stage, following, run_on_a_copy, tmp_path):
    book = notebook(stage, LESSON)
    cell_named(book, "look_up").metadata.nbgrader.points = 7
    save(book, notebook_in(tmp_path / stage, LESSON))
    status, said = run_on_a_copy("--units", "2", "--check")
    assert status == 1 and said.startswith(f"{stage}/{LESSON}/{LESSON}.ipynb is stale.")
    assert re.findall(r"(?m)^(\w+)/.* is made from a stale file", said) == following
    assert said.endswith(f"Run: python start.py build --units {LESSON}\n")


def test_bad_input_stops_the_build_before_it_writes(run_on_a_copy, tmp_path):
    assert "no unit called '99'" in run_on_a_copy("--units", "99")[1]
    (tmp_path / "README.md").write_text("If you miss 1 in the post-test", encoding="utf-8")
    notebook_in(tmp_path / "source", LESSON).write_text("{", encoding="utf-8")
    status, said = run_on_a_copy("--units", "02")
    assert status == 1 and "is damaged or cut short" in said and "Nothing was written" in said
    (tmp_path / letters.FROZEN).rmdir()
    assert "for a checkout" in run_on_a_copy()[1]


def test_a_description_is_stale_if_more_than_a_drawing_differs(tmp_path):
    def described(svg, alt):
        return json.dumps({"outputs": [{"picture": {"svg": svg, "alt": alt}}]}).encode()

    path = tmp_path / "unit.json"
    assert generated.says_otherwise(path, described("a", "9.3"))
    path.write_bytes(described("a", "9.3"))
    assert not generated.says_otherwise(path, described("b", "9.3"))
    assert generated.says_otherwise(path, described("a", "9.4"))
