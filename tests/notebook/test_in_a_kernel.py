"""What a learner sees in a real kernel."""

import pytest
from support import BY_CALCULATOR, POST_TEST, Kernel, cell_named, notebook, text_of

from ratestd_helpers import practice_problems as practice
from ratestd_helpers.study.workspace import Workspace

SET_UP = 'import ratestd_helpers as rs\nrs.begin("{}")'


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    kernel = Kernel(tmp_path_factory.mktemp("lesson"))
    assert "Ready" in kernel.run(SET_UP.format("02-direct-rate"))
    kernel.run("blank = ...\nwith_comma = 9,322\nquoted = '9322'")
    yield kernel
    kernel.stop()


@pytest.mark.parametrize(
    ("typed", "remedy"),
    [
        ("1,063", "type 1063"),
        ("1,000,063", "type 1000063"),
        ("7,01", "type 7.01"),
        ("0,0359", "type 0.0359"),
        ("10.6%", "Leave out the % sign"),
        ("b", 'type "b"'),
        ("B", 'type "B"'),
        ("a, c", '"a, b"'),
        ("a c", "one pair of quotes"),
        ("b)", 'in quotes, with nothing else: "b"'),
        ("true", "Type True"),
        ("FALSE", "Type False"),
        ("no", "Type False"),
        ("Arizona", "an option's letter, put it in quotes"),
        ("“b”", "straight quotes"),
        ('"b', "Quotes come in pairs"),
        ("...10.56", "Delete all three dots"),
        ("10.56...", "Delete all three dots"),
        ("10.56 per 1,000", "Type just the number"),
        ("10.56 deaths", "Type just the number"),
        ("$9.00", "currency sign"),
        ("92650 x 0.0175", "times as *"),
        ("92650 × 0.0175", "times as *"),
        ("9 322", "Leave the spaces out"),
        ("8 * 1.00 + 1 = 9", "one = sign"),
        ("(8 + 1", "never closed"),
        ("8(1 + 2)", "needs a *"),
        ("", "Nothing follows the = sign"),
        ("blank / 1000", "still three dots"),
        ("with_comma / 1000", "typed with a comma"),
        ("quoted / 1000", "in quotes"),
        ("rs.load('two_towns').events.sum / 2", "Write .sum()"),
        ("with_coma", "Did you mean with_comma?"),
        ("1\n  other = 2", "spaces at the start"),
    ],
)
def test_a_slip_gets_a_one_line_remedy(lesson, typed, remedy):
    (output,) = lesson.outputs(f"alaska_adjusted = {typed}  # deaths per 1,000")
    assert output.output_type == "error"
    assert len(text_of(output).splitlines()) == 1 and remedy in text_of(output)


def test_a_comma_inside_a_calculation_is_pointed_out(lesson):
    assert "comma in 92,650" in lesson.run("arizona_55_64 = 92,650 * 0.0175")
    assert lesson.run("arizona_total = 9,322") == ""


def test_a_real_error_keeps_its_traceback(lesson):
    assert "Traceback" in lesson.run("import json\njson.loads(None)")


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


def test_a_set_up_cell_not_run_is_explained_before_anything_was_imported(tmp_path, kernel_in):
    Workspace(tmp_path).prepare()
    kernel = kernel_in(tmp_path / "00-start-here")
    assert kernel.run("rs.figures.table(fruit)").startswith("The set-up cell has not been run")
    assert "type 1063" in kernel.run("stand_bill = 1,063")
    kernel.run("stand_bill = 9")
    card = kernel.run('import ratestd_helpers as rs\nrs.check("stand_bill")')
    assert "The set-up cell has not been run" in card


def test_a_version_without_quotes_and_a_change_of_version_are_explained(tmp_path, kernel_in):
    Workspace(tmp_path).prepare()
    kernel = kernel_in(tmp_path / POST_TEST)
    set_up = cell_named(notebook("release", POST_TEST), "set_up").source
    for typed in ("maria", "maria.lopez", "maria lopez", "maria@uni.example", "“maria”"):
        assert "name the version in straight quotes" in kernel.run(f"version = {typed}")
    said = kernel.run(set_up)
    assert "name the version in straight quotes" in said and "Ready" not in said
    assert "those of version maria." in kernel.run(f"version = 'Maria'\n{set_up}")
    assert "Run All Cells" in kernel.run(f"version = 'maria2'\n{set_up}")


def test_other_notebooks_keep_ordinary_tracebacks(tmp_path, kernel_in):
    assert "Traceback" in kernel_in(tmp_path).run("answer = b")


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
    assert "invented figures" in shown and "my_answer = ..." in shown
    key = practice.problem("direct rate", "pinned").question.answers["my_answer"]
    lesson.run(f"my_answer = {key.mistakes[0].values[0]:.2f}")
    assert "That is the crude rate" in lesson.run('rs.check("practice")')
    assert "standard's people" in lesson.run('rs.hint("practice")')
    assert f"= {key.key:.2f} per 1,000" in lesson.run('rs.solution("practice")')
    assert lesson.run(f'my_answer = {key.key:.1f}\nrs.check("practice")').startswith("✓ Right")
    assert len({lesson.run('rs.practice("direct rate")') for _ in range(3)}) == 3
    assert "Not answered yet" in lesson.run('rs.check("practice")')


@pytest.mark.parametrize(
    ("typed", "remedy"),
    [
        ('t["Rate"]', "no such column or row: 'Rate'"),
        ('t.set_index("Age")', "no such column or row"),
        ('t.query("population == Miami")', "single quotes"),
        ("t.query(\"population = 'Miami'\")", "Compare with =="),
        ('t.query("population == \'Miami")', "single quotes"),
        ('t.query("(events > 1")', "could not read this query"),
        ("t.rates", 't["rate"]'),
        ('t[t["events"] > 1 and t["rate"] > 0]', "one .query()"),
    ],
)
def test_a_slip_with_a_table_gets_a_remedy_and_no_traceback(lesson, typed, remedy):
    said = lesson.run(f't = rs.load("miami_alaska_us_1970")\n{typed}')
    assert remedy in said and "\n" not in said
