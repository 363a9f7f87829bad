"""The right sums of an instructor's question: declared, from the toolkit, or from its solution."""

import re
import shutil
from dataclasses import replace

import nbformat
import pandas as pd
import pytest
from authoring.page import LESSON, TEST, UNIT, follow
from support import ROOT, names_of

import ratestd_helpers as rs
from ratestd_helpers import authoring
from ratestd_helpers.authoring import Comparison, Paper, Question, Rate, direct, skills
from ratestd_helpers.notebook.scoring.guide import MarkingGuide

SUM = "58 ÷ 10,000 × 1,000 = 5.8"
NORTH = pd.DataFrame(
    {"population": "North", "age": ["0-64", "65+"], "at_risk": [9000, 1000], "events": [18, 40]}
)


def asking(answer, **options):
    return Question("rate", skills.RATE, 1, answer, **options)


def said(question, typed):
    """The names of the reasons that are given, which must be the same from the paper's JSON."""
    paper = Paper("town", [question])
    first, second = (
        names_of(each.mark(each.questions[0], {"rate": rs.typed(typed)}).verdicts["rate"])
        for each in (paper, Paper.from_json(paper.to_json()))
    )
    assert first == second
    return first


@pytest.mark.parametrize(
    ("sums", "told"),
    [
        (["58 deaths among 10,000 people = 5.8"], "cannot be read"),
        (["58 ÷ 10,000 = 0.0058 = 5.8"], "cannot be read"),
        (["58 ÷ 0 = 5.8"], "cannot be read"),
        (["58 ÷ 10,000 = 5.8"], "within 1% of the key, 5.8."),
        (SUM, "must be a list of texts"),
        ([5.8], "must be a list of texts"),
    ],
)
def test_declared_sums_that_cannot_serve_are_a_fault(sums, told):
    for question in (asking(Rate(5.8, sums=sums)), asking(Rate(5.8), sums=sums)):
        (fault,) = authoring.faults(question)
        assert fault.startswith("rate: ") and told in fault


def test_sound_sums_are_no_fault_nor_are_any_that_the_author_did_not_declare():
    clinic = Comparison(NORTH, "pooled")
    mended = replace(direct.expected(clinic, clinic.groups[0], "65+"), key=44, also=())
    for question in [
        asking(Rate(5.8, sums=["18 + 40 = 58", SUM])),
        asking(Rate(5.8), sums=[SUM]),
        asking(Rate(5.8), solution="First, 18 + 40 = 58."),
        replace(asking(Rate(5.8), solution="First, 18 + 40 = 58."), solution="Add."),
        asking(mended),
    ]:
        assert authoring.faults(question) == []


def test_a_solutions_sums_count_beside_the_toolkits_and_not_beside_the_authors():
    clinic = Comparison(NORTH, "pooled")
    crude = direct.crude(clinic, clinic.groups[0])
    slipped = "58 ÷ 12,345 × 1,000"
    assert said(asking(crude, solution=SUM), slipped) == {"wrong divisor"}
    declared = Rate(5.8, sums=["29 × 0.2 = 5.8"])
    assert said(asking(declared, solution=SUM), "85 ÷ 10,000 × 1,000") != {"wrong figure"}
    assert said(asking(Rate(5.8), solution=SUM), "85 ÷ 10,000 × 1,000") == {"wrong figure"}
    mended = asking(replace(crude, key=6.8, also=()), solution="68 ÷ 10,000 × 1,000 = 6.8")
    assert said(mended, "86 ÷ 10,000 × 1,000") == {"wrong figure"}


def test_the_toolkit_writes_a_rare_rate_and_a_standard_of_shares_with_decimals_enough():
    table = NORTH.assign(at_risk=[9_000_000, 3_000_000], events=[11, 40])
    shares = pd.DataFrame({"age": ["0-64", "65+"], "at_risk": [0.75, 0.25]})
    rare = Comparison(table, shares, per=1_000_000)
    answer = direct.adjusted(rare, rare.groups[0])
    assert answer.sums[1].startswith("0.25 × 0.0000133 = ")
    assert authoring.faults(asking(Rate(answer.key, sums=list(answer.sums)))) == []


@pytest.mark.parametrize(
    ("title", "name", "typed"),
    [
        (LESSON, "north_rate", ["15.3", "5.8", "(13000 × 0.002 + 700 × 0.04) ÷ 20"]),
        (TEST, "ward_rate", ["6.75", "22.1", "45 ÷ 8000 × 1000"]),
        (UNIT, "role_of_age", ["a", "b"]),
    ],
)
def test_the_pages_questions_go_to_json_and_back(title, name, typed, tmp_path):
    shutil.copytree(ROOT / "source", tmp_path / "source")
    path, _ = follow(title, tmp_path)
    paper = MarkingGuide(nbformat.read(path, as_version=4).cells, path.parent).paper()
    back = Paper.from_json(paper.to_json())
    assert name not in paper.needs_library
    for text in typed:
        answers = paper.gather([name], {name: text})
        assert back.judge(name, answers) == paper.judge(name, answers)


def test_the_pages_example_of_sums_and_follow_through_does_what_it_says():
    page = (ROOT / "docs" / "toolkit.md").read_text(encoding="utf-8")
    code = re.search(r"## The right sums.*?```py\n(.*?)```", page, re.DOTALL)[1]
    names = {"authoring": authoring}
    exec(code, names)
    question = names["guide"](pd.DataFrame({"at_risk": [7200, 800], "events": [21, 33]}))
    paper = Paper("ward", [question])
    assert authoring.faults(question) == [] and paper.needs_library == {}
    back = Paper.from_json(paper.to_json())

    def marked(deaths, rate):
        typed = {"ward_deaths": rs.typed(deaths), "ward_crude": rs.typed(rate)}
        return back.mark(back.questions[0], typed)

    slipped = marked("54", "54 ÷ 800 × 1000").verdicts["ward_crude"]
    assert names_of(slipped) == {"dropped zero"}
    assert marked("45", "5.6").points == 1
