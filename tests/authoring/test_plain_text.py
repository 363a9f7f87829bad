"""A question as one Markdown cell: what it means, what is refused, and what is left alone."""

import ast
import json
import random
import re
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell
from support import ROOT, names_of, notebook, said

import ratestd_helpers as rs
from ratestd_helpers.authoring.plain_text.packing import unpack
from ratestd_helpers.errors import RatestdError
from ratestd_helpers.formats.notebooks import grade_id
from ratestd_helpers.marking import Choice, Choices
from ratestd_helpers.materials import UNITS
from ratestd_helpers.notebook.lesson.forms import boxes
from ratestd_helpers.notebook.scoring.guide import MarkingGuide
from ratestd_helpers.notebook.scoring.source import expanded

PATH = Path(__file__).with_name("week.ipynb")
NUMBER = """### Question 3 (2 points)
Find the rate.

- Answer: 54 ÷ 8,000 × 1,000
- Unit: deaths per 1,000
- Mistake (no base): 54 ÷ 80
  - SECRET base.
- Hint: SECRET hint.
- Solution: SECRET working.
- Name: ward"""
CHOICE = """### Question 4
What is age?

- [ ] The outcome
  - SECRET reason.
- [x] A confounder
- Name: role"""


def book_of(*cells):
    return new_notebook(cells=[new_markdown_cell(c) if isinstance(c, str) else c for c in cells])


def released(*cells):
    return expanded(book_of(*cells), PATH, is_for_release=True)


def paper_of(*cells):
    return MarkingGuide(released(*cells)["cells"], PATH.parent).paper()


def verdict(source, typed):
    paper = paper_of(source)
    (name,) = paper.kinds
    value = typed if typed[0].isalpha() else rs.typed(typed)
    return paper.judge(name, paper.gather([name], {name: value}))


def prose(book):
    return "\n".join(c["source"] for c in book["cells"] if c["cell_type"] == "markdown")


@pytest.mark.parametrize(
    "respell",
    [
        str,
        lambda text: re.sub(r"(?m)^- ", "", text),
        lambda text: re.sub(r"(?m)^- ([^:]+:)", r"* **\1**", text),
        lambda text: re.sub(r"(?m)^- ([^:]+):", r"**\1**:", text),
        lambda text: text.replace("\n", "\r\n\r\n"),
        lambda text: text.replace("  - ", "\t").replace("Answer:", "ANSWER :"),
        lambda text: text.replace("  - ", "- Why: ").replace("Unit:", "Units:"),
        lambda text: text.replace("\n- Name: ward", "").replace("Find", "Id: ward\nFind"),
        lambda text: text.replace("54 ÷ 8,000 × 1,000", "54/8000*1000 = 6.75"),
        lambda text: text.replace("### Question 3 (2 points)", "## question 3. (2 marks)"),
        new_code_cell,
        new_raw_cell,
    ],
)
def test_the_usual_ways_to_write_it_mean_the_same(respell):
    assert paper_of(respell(NUMBER)).to_json() == paper_of(NUMBER).to_json()
    assert prose(released(respell(NUMBER))) == "### Question 3 (2 points)\n\nFind the rate."


def test_a_number_has_its_base_its_mistakes_and_the_general_rules():
    assert [verdict(NUMBER, t).share for t in ("6,8", "54/8", "0.00675", "7")] == [1, 1, 0.5, 0]
    wrong = verdict(NUMBER.replace("54 ÷ 80\n", "54 ÷ 7.2\n"), "7.5")
    assert names_of(wrong) == {"no base"} and "SECRET base." in said(wrong)
    assert "45" in said(verdict(NUMBER, "45 ÷ 8,000 × 1,000"))


@pytest.mark.parametrize(
    ("lines", "right", "wrong", "unit"),
    [
        ("Answer: 21 + 33", "54", "55", "a number"),
        ("Answer: 2 ÷ 300", "0.0067", "0.007", "a number"),
        ("Answer: 30 ÷ 26\nUnit: a ratio", "115", "1.2", "a ratio"),
        ("Answer: 30 ÷ 26 × 100\nUnit: SMR (%)", "115.4", "114", "SMR (%)"),
        ("Answer: 2/3 × 100\nUnit: %", "66.7%", "60", "%"),
        ("Answer: 12,5 per 100 000", "0.125 per 1,000", "13", "per 100,000"),
        ("Answer: 54/8\nUnit: /1000\nDecimals: 2", "6.75", "6.8", "/1000, to 2 decimals"),
        ("Answer: 20 - 32.5", "-12.5", "12.5", "a number"),
        ("Answer: 5 - 5", "0", "1", "a number"),
    ],
)
def test_units_and_decimals(lines, right, wrong, unit):
    source = f"### Question\nFind it.\nName: it\n{lines}"
    assert [verdict(source, typed).share for typed in (right, wrong)] == [1, 0]
    stub = next(c["source"] for c in released(source)["cells"] if grade_id(c) == "it_answer")
    assert boxes(paper_of(source).questions[0], stub)[0][0]["unit"] == unit


def test_one_tick_or_several():
    assert type(paper_of(CHOICE).kinds["role"]) is Choice
    assert "SECRET reason." in said(verdict(CHOICE, "a"))
    several = CHOICE.replace("- Name", "- [X] A covariate\n- Name")
    assert [verdict(several, typed).share for typed in ("b, c", "b", "a")] == [1, 0.5, 0]
    assert "Choose all that apply.\n\n- **(a)** The outcome" in prose(released(several))
    assert type(paper_of(CHOICE.replace("age?", "age? Tick all.")).kinds["role"]) is Choices


def test_names_outlast_rewording_renumbering_moving_and_inserting():
    def names(*cells):
        return {*map(grade_id, released(*cells)["cells"]), *paper_of(*cells).kinds}

    reworded = NUMBER.replace("Question 3", "Question 9").replace("Find the", "Give a")
    after = names(CHOICE.replace("role", "new"), CHOICE, reworded)
    assert after - names(NUMBER, CHOICE) == {"new", "new_answer"} and names(NUMBER, CHOICE) < after


SLIPS = [
    (NUMBER, "Answer:", "Anwser:", 4, "Did you mean Answer:"),
    (NUMBER, "Answer:", "Answer", 4, "Did you mean Answer:"),
    (NUMBER, "Answer:", "Answer =", 4, "Did you mean Answer:"),
    (NUMBER, "Answer:", "Key:", 4, "Did you mean Answer:"),
    (NUMBER, "Answer:", "Resposta:", 4, "no label that ratestd knows"),
    (NUMBER, "Solution:", "Soluton:", 9, "Did you mean Solution:"),
    (NUMBER, "Name:", "Nmae:", 10, "Did you mean Name:"),
    (NUMBER, "\n- Name: ward", "", 1, "has no name"),
    (NUMBER, "### Question", "### Qestion", 1, "Start the question with a heading"),
    (NUMBER, "### Question 3 (2 points)\n", "", 1, "Start the question with a heading"),
    (NUMBER, "Find the rate.", "", 1, "wording"),
    (NUMBER, "2 points", "two points", 1, "in figures"),
    (NUMBER, "2 points", "2 pionts", 1, "points in brackets"),
    (NUMBER, "ward", "ward rate", 10, "one word"),
    (NUMBER, "ward", "sum", 10, "Choose another name"),
    (NUMBER, "ward", "rs", 10, "already"),
    (NUMBER, "8,000 ×", "0 ×", 4, "divides by 0"),
    (NUMBER, "× 1,000", "× 1,000 = 7.5", 4, "does not come to"),
    (NUMBER, "54 ÷ 8,000 × 1,000", "__import__('os').getpid()", 4, "cannot be read"),
    (NUMBER, "54 ÷ 8,000 × 1,000", "675 per 100,000", 4, "base"),
    (NUMBER, "54 ÷ 80\n", "54 ÷ 8.001\n", 6, "would pass for the answer"),
    (NUMBER, "\n  - SECRET base.", "", 6, "Say what went wrong"),
    (NUMBER, "× 1,000\n", "\n- Decimals: 1\n", 5, "rounds to 0"),
    (NUMBER, "- Unit", "- Decimals: some\n- Unit", 5, "from 0 to 8"),
    (NUMBER, "- Unit", "- Answer: 7\n- Unit", 5, "Keep one"),
    (NUMBER, "- Unit", "Round it.\n- Unit", 5, "belongs to nothing"),
    (NUMBER, " SECRET hint.", "", 8, "Nothing follows"),
    (NUMBER, "SECRET hint.", "END HIDDEN TESTS", 8, "Remove"),
    (NUMBER, "ward", f"ward\n{CHOICE}", 11, "cell of its own"),
    (NUMBER, "- Unit", "- Box: Rate\n- Unit", 4, "beneath the Box"),
    (NUMBER, "- Answer", "- Box: Rate\n- Answer", 4, "Give the box a name"),
    (NUMBER, "- Unit", "- Model answer: So.\n- Unit", 4, "marked by hand"),
    (NUMBER, "8,000 × 1,000\n- Unit: deaths per 1,000", "40 × 100\n- Unit: SMR", 4, "plain ratio"),
    (CHOICE, "[x]", "[ ]", 4, "No option is ticked"),
    (CHOICE, "[ ]", "[x]", 4, "No option is wrong"),
    (CHOICE, "[x]", "(x)", 6, "Start a right option"),
    (CHOICE, "[x]", "[✓]", 6, "Start a right option"),
    (CHOICE, "A confounder", "The outcome", 6, "same text"),
    (CHOICE, "- Name", "- Answer: b\n- Name", 7, "tick the right option"),
]


@pytest.mark.parametrize(("source", "old", "new", "line", "remedy"), SLIPS)
def test_a_slip_is_told_with_its_cell_and_line(source, old, new, line, remedy):
    with pytest.raises(RatestdError, match=rf"Cell 2 \(.*\), line {line}, .*{remedy}"):
        released("# Week", source.replace(old, new, 1))


def test_a_name_is_used_once():
    with pytest.raises(RatestdError, match=r"Cell 2 .*line 10.*“ward” already"):
        released(NUMBER, NUMBER)
    book = notebook("source", UNITS[2])
    for name in ("standard", "needed_inputs"):
        with pytest.raises(RatestdError, match=f"“{name}” already"):
            expanded(book_of(*book.cells, NUMBER.replace("ward", name)), PATH)


@pytest.mark.parametrize(
    "source",
    [
        "What is age?\n- [ ] The outcome\n- [x] A confounder",
        "**Q3.** Age is\n* ( ) the outcome\n* (x) a confounder",
        "1. What is age?\na) The outcome\n*b) A confounder",
        "Find the rate.\n\nAnswer: 54/8",
        "### Qeustion 3\nFind the rate.\n\nAnwser: 54/8\nNmae: ward",
        "### Question 3\nWhy?\n\nModel anwser: Age.",
        "Find the rate.\n\nAnwser: 54/8",
        "### Question 3\nFind the rate.\n= 6.75 +- 0.05",
        "### Question 3\nAge is {=a confounder ~the outcome}",
        "### Question 3\nAge is\n1. the outcome\n2. a confounder (correct)",
        "### Question 3\nFind the rate. Answer: 54/8",
    ],
)
def test_what_looks_like_a_question_is_held_back_until_it_is_said_to_be_text(source):
    with pytest.raises(RatestdError, match="add the line <!-- not a question -->"):
        released(source)
    assert len(released(f"{source}\n<!-- not a question -->")["cells"]) == 1


@pytest.mark.parametrize(
    "source",
    [
        "## Before class\n- [x] Install it\n- [ ] Read unit 02\n\nHint: start early.",
        "Are you ready?\n- [ ] I have a calculator\n- [ ] I have paper",
        "## Questions to think about\nWhy adjust?\n\nHint: think of age.",
        "### Question 3 (2 points)\nDiscuss with a neighbour.\n\n*Hint:* think of age.",
        "Key: red is 1960.\n\nThe rate is 54 ÷ 8\n= 6.75",
        "Name: ________\n\nAnswer: ________",
        "Name: Dr Reid\nUnit: Epidemiology 2\nPoints: 20",
        "Write it so:\n```\n### Question 1\nAnswer: 5\nName: five\n```",
        "## Solution\nThe solution: adjust for age. See [x](https://example.org).",
    ],
)
def test_prose_is_left_alone(source):
    book = book_of(source)
    assert expanded(book, PATH, is_for_release=True) is book


def test_the_courses_own_masters_are_left_alone():
    for unit in UNITS:
        book = notebook("source", unit)
        assert expanded(book, ROOT / "source" / unit / "a.ipynb", is_for_release=True) is book


def test_no_two_typing_errors_let_the_key_out():
    draw = random.Random(27)
    for source in [NUMBER, CHOICE] * 500:
        for _ in range(2):
            at = draw.choice([n for n, character in enumerate(source) if character != "\n"])
            source = source[:at] + draw.choice(["", "e", " ", ":"]) + source[at + 1 :]
        try:
            text = prose(released(source))
        except RatestdError:
            continue
        assert not re.search(r"SECRET|54|\[x|x\]", text), source


def test_typed_text_never_becomes_code():
    odd = '"""\'); raise SystemExit # \\ {x}'
    source = NUMBER.replace("SECRET", odd).replace("deaths", odd).replace("no base", "'\"")
    code = [c["source"] for c in released(source)["cells"] if c["cell_type"] == "code"]
    assert not any("SystemExit" in ast.unparse(ast.parse(each)) for each in code)
    assert paper_of(source).questions[0].hints[0] == f"{odd} hint."


def test_a_picture_that_only_the_solution_shows_stays_behind():
    source = NUMBER.replace("rate.", "![](attachment:a.png)").replace(
        "working.", "attachment:b.png"
    )
    cell = new_markdown_cell(source, attachments={n: {"image/png": ""} for n in ("a.png", "b.png")})
    assert [[*c["attachments"]] for c in released(cell)["cells"] if "attachments" in c] == [
        ["a.png"]
    ]


def test_a_pass_mark_makes_a_test():
    assert not paper_of("# Week", NUMBER).is_test
    assert paper_of("# Week\n\n**Pass mark:** 1.5 points.", NUMBER).pass_mark == 1.5
    with pytest.raises(RatestdError, match=r"Cell 1 .*line 3.*in points"):
        released("# Week\n\nPass mark: 50%", NUMBER)
    with pytest.raises(RatestdError, match="2 points in all"):
        released("# Week\n\nPass mark: 50", NUMBER)


def test_the_wording_of_a_question_in_python_is_left_alone():
    answer = new_code_cell("rate = ...", metadata={"nbgrader": {"solution": True}})
    book = book_of("### Question 1\nFind it.\n\nAnswer: per 1,000.\n\nHint: divide.", answer)
    assert expanded(book, PATH, is_for_release=True) is book


def test_expanding_changes_nothing_of_the_original_and_nothing_a_second_time():
    book = book_of("# Week", NUMBER, CHOICE)
    before = json.dumps(book)
    once = expanded(book, PATH, is_for_release=True)
    assert json.dumps(book) == before and expanded(once, PATH, is_for_release=True) is once


def test_a_released_notebooks_question_still_opens():
    packed = Path(__file__).with_name("packed_question.txt").read_text(encoding="ascii")
    question = unpack(packed)
    assert (question.id, question.points, question.answers["ward"].key) == ("ward", 2, 6.75)
