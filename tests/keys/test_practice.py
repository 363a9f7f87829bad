import ast
import hashlib
import re
import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pytest

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.authoring import skills
from ratestd_helpers.keys import practice_problems as practice
from ratestd_helpers.keys.practice_problems.twins import TWINS
from ratestd_helpers.marking import Number, Paper, Question, Skill, Status
from ratestd_helpers.materials import UNITS

# These are about the tools, and a problem on paper cannot drill them.
TOOLS = {skills.NOTEBOOK, skills.PANDAS, skills.TABLES, skills.FILES}
# A digest of the keys of four seeds. Stored work names a kind and a seed, so these must not move.
STORED = {
    "crude rate": "a55a51b1",
    "whether to adjust": "a9cbf158",
    "direct rate": "f15ac994",
    "standard million": "fa4dc86a",
    "ratio and difference": "7d2799d8",
    "SMR": "5a872ddd",
    "reading an interval": "cb490cb9",
    "decomposition": "5ee4154f",
    "annual change": "2b99c864",
    "excess deaths": "8574ca42",
    "cumulative risk": "7dcc2a09",
    "years of life lost": "dbfe3f99",
    "placing in a funnel": "9f121c4e",
    "withheld counts": "fa59479f",
    "uncertain ranks": "c4ea5fc7",
    "confounder or not": "eed8def3",
    "predict and average": "61445095",
}


def keys_of(problem):
    return {name: ast.literal_eval(kind.typed) for name, kind in problem.question.answers.items()}


def rows_of(problem):
    """The numbers in each row of a problem's table."""
    cells = [re.split(r" {2,}", line)[1:] for line in problem.table.text.splitlines()[3:]]
    return [[float(cell.replace(",", "")) for cell in row] for row in cells]


def right_option(problem):
    (right,) = [o.text for o in problem.question.answers["my_answer"].options if o.right]
    return right


@pytest.mark.parametrize("name", practice.SKILLS)
def test_every_problem_can_be_solved_from_its_json_and_names_its_mistakes(name):
    problems = [practice.problem(name, version) for version in range(8)]
    for problem in problems:
        question = problem.question
        assert not problem.paper.needs_library
        paper = Paper.from_json(problem.paper.to_json())
        assert paper.mark(paper.questions[0], keys_of(problem)).status is Status.RIGHT
        assert question.hints and question.solution
        assert question.skill in practice.SKILLS[name][1]
        assert "invented" in f"{problem.table}{problem.wording}".lower()
        for kind in question.answers.values():
            if isinstance(kind, Number):
                wrong = [f"{mistake.values[0]:.4f}" for mistake in kind.mistakes]
            else:
                wrong = [letter for letter in kind.letters if letter not in kind.typed]
            assert wrong
            for verdict in map(kind.judge, wrong):
                assert verdict.status is not Status.RIGHT
                assert verdict.reasons[0].message or verdict.status is Status.PARTLY_RIGHT
    assert len({f"{each.table}{each.wording}" for each in problems}) >= 6
    assert len({each.question.solution for each in problems}) >= 3
    assert len({str(keys_of(each)) for each in problems}) >= 2


@pytest.mark.parametrize("name", STORED)
def test_a_stored_name_and_seed_give_the_same_problem(name):
    found = str([keys_of(practice.problem(name, seed)) for seed in "abcd"])
    assert hashlib.sha256(found.encode()).hexdigest()[:8] == STORED[name]


def test_every_skill_but_the_tools_has_a_kind_from_its_own_unit():
    for skill in vars(skills).values():
        if isinstance(skill, Skill):
            name = practice.for_skill(skill)
            assert (name is None) == (skill in TOOLS), skill
            assert name is None or practice.unit_of(name) == skill.unit


def test_the_kinds_are_in_the_courses_order():
    units = [practice.unit_of(name) for name in practice.SKILLS]
    assert units == sorted(units)


@pytest.mark.parametrize("unit", [unit for unit in UNITS if unit != "05-post-test"])
def test_a_twin_uses_nothing_from_a_later_unit(unit):
    for question in keys.paper(unit).questions:
        twin = practice.for_question(question)
        assert question.skill in TOOLS if twin is None else practice.unit_of(twin) <= unit


def test_a_twin_goes_by_the_id_and_else_by_the_skill():
    question = Question("rebased_rate", skills.RATE, 1, Number(1))
    assert practice.for_question(question) == "changing the base"
    assert practice.for_question(replace(question, id="new")) == "simple rate"
    assert practice.for_question(replace(question, id="split_years")) == "simple rate"
    assert practice.for_question(replace(question, skill=Skill("Own", "own", "Own"))) is None
    assert set(TWINS.values()) <= set(practice.SKILLS)


def test_the_core_units_problems_load_neither_scipy_nor_matplotlib():
    script = """
import sys
from ratestd_helpers.keys import practice_problems as practice
for name in practice.SKILLS:
    if practice.unit_of(name) < "06":
        practice.problem(name, "a").paper.to_json()
assert not {"scipy", "matplotlib"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_whether_to_adjust_agrees_with_the_table_that_is_shown():
    for version in range(40):
        problem = practice.problem("whether", version)
        rows = [line.replace(",", "").split()[1:] for line in problem.table.text.splitlines()[3:6]]
        people_a, rates_a, people_b, rates_b = zip(*[map(float, row) for row in rows], strict=True)
        higher = {a > b for a, b in zip(rates_a, rates_b, strict=True)}
        shares = {round(a / b, 6) for a, b in zip(people_a, people_b, strict=True)}
        right = right_option(problem)
        assert ("cross" in right) == (len(higher) == 2)
        assert ("same age structure" in right) == (len(shares) == 1)
        assert ("same at every age" in right) == (len(set(rates_a)) == 1)


@pytest.mark.parametrize("version", range(12))
def test_other_judgements_agree_with_their_tables(version):
    def drawn(name):
        problem = practice.problem(name, version)
        return rows_of(problem), right_option(problem)

    rows, right = drawn("rates that cross")
    assert ("Show" in right) == (len({a > b for a, b in rows if a != b}) == 2)

    rows, right = drawn("another standard")
    assert ("can decide" in right) == (len({a > b for a, b in rows}) == 2)

    rows, right = drawn("what adjusting changed")
    crude, adjusted = (a - b for a, b in zip(*rows, strict=True))
    assert ("reversed" in right) == (crude * adjusted < 0)
    assert ("widened" in right) == (adjusted / crude > 1)

    rows, right = drawn("Simpson's paradox")
    crude_gap = sum(share * rate - other * its_rate for share, rate, other, its_rate in rows)
    is_paradox = all((row[1] - row[3]) * crude_gap < 0 for row in rows)
    assert is_paradox == (right.count(right.split()[0]) == 1)

    rows, right = drawn("effect modification")
    assert ("not the ratio" in right) == (len({a / b for a, b in rows}) == 1)
    assert ("not the difference" in right) == (len({a - b for a, b in rows}) == 1)


@pytest.mark.parametrize("version", range(4))
def test_byars_limits_are_all_but_the_exact_ones(version):
    problem = practice.problem("Byar's limits", version)
    observed, expected = map(float, re.findall(r"\d[\d.]*", problem.wording)[:2])
    town = pd.DataFrame({"age": ["0+"], "at_risk": [10_000], "events": [observed]})
    exact = rs.smr(town, town.assign(events=expected)).loc[0, ["lower", "upper"]]
    assert list(keys_of(problem).values()) == pytest.approx(list(exact), rel=0.005)


def test_every_name_means_its_own_kind():
    assert [practice.skill_named(name.upper()) for name in practice.SKILLS] == [*practice.SKILLS]


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        (" the smr", "SMR"),
        ("Direct_Rate", "direct rate"),
        ("ratio", "ratio and difference"),
        ("interval", "reading an interval"),
        ("standard", "standard million"),
        ("deaths", "excess deaths"),
        ("funnel", "placing in a funnel"),
        ("confounder", "confounder or not"),
        ("average", "predict and average"),
        ("byar", "Byar's limits"),
    ],
)
def test_a_skill_may_be_named_loosely(typed, name):
    assert practice.skill_named(typed) == name


def test_words_that_fit_several_kinds_list_those_and_no_words_list_all():
    with pytest.raises(rs.RatestdError, match='"direct rate"') as several:
        practice.skill_named("rate")
    with pytest.raises(rs.RatestdError) as every:
        practice.skill_named("")
    assert '"SMR"' not in str(several.value)
    assert all(f'"{name}"' in str(every.value) for name in practice.SKILLS)
