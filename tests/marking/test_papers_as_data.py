"""A paper goes to JSON and back, and then judges with the standard library alone."""

import json
import math
import random
from dataclasses import replace

import numpy as np
import pytest
from odd_answers import odd_value
from support import POST_TEST, ROOT, names_of, python

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.authoring import Follow, Number, Paper, Question, Rate, skills
from ratestd_helpers.marking import Function, Status, plain, wording
from ratestd_helpers.marking.formulas import recorded, result_of
from ratestd_helpers.materials import UNITS

VERSIONS = [(POST_TEST, "ada"), (POST_TEST, "retake-2-form-a1b2c3"), ("09-capstone", "ada")]
PAPERS = [*((unit, "published") for unit in UNITS), *VERSIONS]
JUDGE = """
import json, sys
from ratestd_helpers.marking import Paper, plain, wording
said = []
for text, scripts in json.load(open(sys.argv[1], encoding="utf-8")):
    paper = Paper.from_json(text)
    for script in scripts:
        answers = {name: plain.from_json(value) for name, value in script.items()}
        verdicts = {name: paper.judge(name, answers) for name in answers}
        said.append([[v.share for v in verdicts.values()], wording.answer_lines(verdicts)])
ours = ("ratestd_helpers", "__main__", *sys.stdlib_module_names)
print(json.dumps([said, [name for name in sys.modules if name.split(".")[0] not in ours]]))
"""


def test_every_paper_judges_without_any_library_to_the_same_points_and_words(tmp_path):
    draws, sent, expected = random.Random(330), [], []
    for unit, version in PAPERS:
        paper, scripts = keys.paper(unit, version), []
        typed = {name: k for name, k in paper.kinds.items() if not isinstance(k, Function)}
        for _ in range(4):
            answers = {name: plain.plain(odd_value(kind, draws)) for name, kind in typed.items()}
            verdicts = {name: paper.judge(name, answers) for name in answers}
            expected.append([[v.share for v in verdicts.values()], wording.answer_lines(verdicts)])
            scripts.append({name: plain.to_json(value) for name, value in answers.items()})
        sent.append([paper.to_json(), scripts])
    (file := tmp_path / "papers.json").write_text(json.dumps(sent), encoding="utf-8")
    result = python("-S", "-c", JUDGE, file, cwd=ROOT)
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout) == [expected, []]


@pytest.mark.parametrize(("unit", "version"), PAPERS)
def test_a_paper_comes_back_whole_and_only_functions_need_the_library(unit, version):
    paper = keys.paper(unit, version)
    back = Paper.from_json(text := paper.to_json())
    assert back.to_json() == text and list(back.written) == list(paper.written)
    for ours, theirs in zip(paper.questions, back.questions, strict=True):
        assert (ours.prompt, list(ours.hints), ours.solution) == (
            theirs.prompt,
            theirs.hints,
            theirs.solution,
        )
    functions = {name for name, kind in paper.kinds.items() if isinstance(kind, Function)}
    assert paper.needs_library.keys() == functions
    draws = random.Random(unit)
    for name, kind in paper.kinds.items():
        for _ in range(20 if kind.follows else 0):
            sizes = [getattr(paper.kinds[each], "key", 1) for each in kind.follows.names]
            own = [size * draws.choice([0, -1, 1, 1.02, 0.6, 1.7, 10]) for size in sizes]
            recorded_result = result_of(back.kinds[name].follows.step, own)
            assert recorded_result == pytest.approx(result_of(kind.follows.step, own)), name


@pytest.mark.parametrize(
    "step",
    [
        lambda a, b: round(a / b, 2) if b else 0,
        lambda a, b: max(a, b) - min(a, 0) ** 2,
        lambda a, b: np.array([2.0, 3.0]) @ [a, b] + np.sqrt(abs(a)) * np.exp(-b),
        lambda a, b: (np.array([2.0, 3.0]) * a).sum() + np.mean([a, b]),
        lambda a, b: ["low", "middle", "high"][(a > 1) + (a > b)],
        lambda a, b: 1 <= a < b != 3,
    ],
)
def test_an_authors_step_is_recorded_with_its_branches(step):
    formula = recorded(step, 2)
    assert json.loads(json.dumps(formula.expression)) == formula.expression
    for own in [(0.5, 0.0), (2.0, 3.0), (2.0, 4.5), (7.0, -1.0), (-2.0, 0.25)]:
        assert formula(*own) == pytest.approx(step(*own))


class Even(Number):
    pass


@pytest.mark.parametrize(
    ("kind", "why"),
    [
        (Number(3, follows=Follow(["first"], lambda own: math.gamma(own))), "follow-through uses"),
        (Number(3, follows=Follow(["first"], lambda own: float(f"{own:.1f}"))), "follow-through"),
        (
            Number(3, follows=Follow(["first"], lambda own: own if type(own) is float else 0)),
            "differently",
        ),
        (Number(math.nan), "its key is nan"),
        (Even(3), "Even, is its author's own"),
        (Function("f(x)", [(1,)], [Number(3)]), "a Python function"),
    ],
)
def test_what_cannot_be_data_says_why_and_never_passes_for_a_wrong_answer(kind, why):
    paper = Paper("own", [Question("q", skills.RATE, 2, {"first": Number(9), "second": kind})])
    assert list(paper.needs_library) == ["second"] and why in paper.needs_library["second"]
    back = Paper.from_json(paper.to_json())
    marked = back.mark(back.questions[0], {"first": 9, "second": 3})
    assert marked.points == 1 and why in marked.faults["second"]
    assert back.mark(back.questions[0], {}).status is Status.NOT_ATTEMPTED


def test_rewording_a_solution_changes_no_diagnosis():
    declared = Rate(5.8, sums=["58 ÷ 10,000 × 1,000 = 5.8"])
    for asked in [
        Question("rate", skills.RATE, 1, declared, solution="Divide, then multiply."),
        Question("rate", skills.RATE, 1, Rate(5.8), solution="It is 58 ÷ 10,000 × 1,000 = 5.8."),
    ]:
        paper = Paper("town", [replace(asked, solution="It is 2.9 × 2 = 5.8.")])
        for each in (paper, Paper.from_json(paper.to_json())):
            marked = each.mark(each.questions[0], {"rate": rs.typed("85 ÷ 10,000 × 1,000")})
            assert names_of(marked.verdicts["rate"]) == {"wrong figure"}


def test_a_text_that_is_no_paper_or_is_from_a_later_release_is_refused():
    text = keys.paper(UNITS[0]).to_json()
    for damaged in ["", "[]", "{}", text[:-99], text.replace('"rate"', '"os.system"')]:
        with pytest.raises(rs.RatestdError, match="not a paper, or it is damaged"):
            Paper.from_json(damaged)
    with pytest.raises(rs.RatestdError, match="later ratestd"):
        Paper.from_json(text.replace('"format":1', '"format":2'))
