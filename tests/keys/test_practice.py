import ast

import pytest

import ratestd_helpers as rs
from ratestd_helpers.keys import practice_problems as practice
from ratestd_helpers.marking import Number, Status


@pytest.mark.parametrize("skill", practice.SKILLS)
def test_every_problem_can_be_solved_and_names_its_mistakes(skill):
    keys = set()
    for version in range(16):
        problem = practice.problem(skill, version)
        question = problem.question
        answers = {name: ast.literal_eval(kind.typed) for name, kind in question.answers.items()}
        assert problem.paper.mark(question, answers).status is Status.RIGHT
        assert question.hints and question.solution
        assert "invented" in f"{problem.table}{problem.wording}".lower()
        keys.add(tuple(answers.values()))
        for kind in question.answers.values():
            if isinstance(kind, Number):
                wrong = [round(mistake.values[0], 4) for mistake in kind.mistakes]
            else:
                wrong = [letter for letter in kind.letters if letter not in kind.typed]
            for verdict in map(kind.judge, wrong):
                assert verdict.status is not Status.RIGHT
                assert verdict.reasons[0].message or verdict.status is Status.PARTLY_RIGHT
    assert len(keys) >= 3


def test_whether_to_adjust_agrees_with_the_table_that_is_shown():
    for version in range(40):
        problem = practice.problem("whether", version)
        rows = [line.replace(",", "").split()[1:] for line in problem.table.text.splitlines()[3:6]]
        people_a, rates_a, people_b, rates_b = zip(*[map(float, row) for row in rows], strict=True)
        higher = {a > b for a, b in zip(rates_a, rates_b, strict=True)}
        shares = {round(a / b, 6) for a, b in zip(people_a, people_b, strict=True)}
        (right,) = [o.text for o in problem.question.answers["my_answer"].options if o.right]
        assert ("cross" in right) == (len(higher) == 2)
        assert ("same age structure" in right) == (len(shares) == 1)
        assert ("same at every age" in right) == (len(set(rates_a)) == 1)


@pytest.mark.parametrize("typed", ["SMR", " smr", "the SMR", "Direct_Rate", "ratio", "interval"])
def test_a_skill_may_be_named_loosely(typed):
    assert typed.lower().split("_")[0].split()[-1] in practice.skill_named(typed).lower()


def test_help_lists_every_skill():
    assert [skill for skill in practice.SKILLS if f'"{skill}"' not in rs.practice.__doc__] == []
