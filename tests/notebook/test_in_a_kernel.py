"""What a learner sees in a real kernel."""

import pytest
from support import BY_CALCULATOR, POST_TEST, Kernel

from ratestd_helpers.keys import practice_problems as practice

SET_UP = 'import ratestd_helpers as rs\nrs.begin("{}")'


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    kernel = Kernel(tmp_path_factory.mktemp("lesson"))
    assert "Ready" in kernel.run(SET_UP.format("02-direct-rate"))
    yield kernel
    kernel.stop()


def test_a_check_does_not_pass_an_old_value_left_by_a_failed_cell(lesson):
    lesson.run("alaska_adjusted = ...")
    before = lesson.run("rs.score()")
    lesson.run("alaska_adjusted = 10.56")
    assert lesson.run("rs.score()") != before
    lesson.run("alaska_adjusted = 10.6%")
    assert "Mend the answer cell first" in lesson.run('rs.check("alaska_adjusted")')
    assert lesson.run("rs.score()") == before
    lesson.run("alaska_adjusted = 10.6")
    assert lesson.run("rs.score()") != before
    assert lesson.run('rs.check("alaska_adjusted")').startswith("✓ Right.")


def test_a_miss_gets_its_mistake_and_hints_and_only_the_solution_has_the_number(lesson):
    lesson.run("alaska_adjusted = 5.8")
    card = lesson.run('rs.check("alaska_adjusted")') + lesson.run('rs.hint("alaska_adjusted")')
    assert "crude rate of Alaska" in card and "Hint 1" in card and "10.5" not in card
    assert "10,559.633 ÷ 1,000,000 × 1,000 = 10.56" in lesson.run('rs.solution("alaska_adjusted")')


def test_a_learners_text_stays_text(lesson):
    lesson.run("alaska_adjusted = '<img src=x> $a$'")
    (card,) = lesson.outputs('rs.check("alaska_adjusted")')
    assert "&lt;img src=x&gt; <span>$</span>a" in card.data["text/html"]


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        ('rs.check("alaska_adjustd")', "Did you mean 'alaska_adjusted'?"),
        ("rs.check(10.56)", "in quotes"),
        ('rs.check("explain_method")', "shows a model answer"),
        ('rs.begin("02")', "02-direct-rate"),
        (f'rs.tables("{POST_TEST}", " ")', "must be text in quotes"),
        ('rs.practice("rate")', '"direct rate"'),
        ("rs.practice()", '"SMR"'),
        ('rs.practise("smr")', "Did you mean 'practice'?"),
        ('rs.hint("test_3b")', "A test has no hints"),
        ('rs.solution("test_3b")', "A test has no solutions"),
    ],
)
def test_a_wrong_call_gets_one_line(lesson, call, remedy):
    shown = lesson.run(call)
    assert remedy in shown and len(shown.splitlines()) == 1


def test_a_test_tells_nothing_outside_a_self_learners_folder(tmp_path, kernel_in):
    kernel = kernel_in(tmp_path)
    kernel.run(SET_UP.format(POST_TEST))
    kernel.run("\n".join(f"{name} = {typed}" for name, typed in BY_CALCULATOR.items()))
    (right,) = kernel.outputs('rs.check("test_3b")')
    kernel.run("a_adjusted = 5.7")
    (wrong,) = kernel.outputs('rs.check("test_3b")')
    assert wrong.data["text/html"] == right.data["text/html"].replace("= 6.3.", "= 5.7.")
    assert "Your instructor marks this test" in kernel.run("rs.score(finished=True)")
    kernel.run("version = 'jane'")
    assert "The version has changed" in kernel.run('rs.check("test_3b")')


def test_practice_has_its_check_hints_and_solution_and_is_new_each_time(lesson):
    shown = lesson.run('rs.practice("direct", "pinned")')
    assert "invented numbers" in shown and "my_answer = ..." in shown
    key = practice.problem("direct rate", "pinned").question.answers["my_answer"]
    lesson.run(f"my_answer = {key.mistakes[0].values[0]:.2f}")
    assert "That is the crude rate" in lesson.run('rs.check("practice")')
    assert "standard's people" in lesson.run('rs.hint("practice")')
    assert f"= {key.key:.2f} per 1,000" in lesson.run('rs.solution("practice")')
    assert lesson.run(f'my_answer = {key.key:.1f}\nrs.check("practice")').startswith("✓ Right")
    assert len({lesson.run('rs.practice("direct rate")') for _ in range(3)}) == 3
    assert "Not answered yet" in lesson.run('rs.check("practice")')
