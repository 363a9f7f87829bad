"""Which errors get a remedy in a real kernel, and which keep their traceback."""

import pytest
from support import POST_TEST, ROOT, Kernel, cell_named, notebook, python, text_of

from ratestd_helpers.study.workspace import Workspace


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    kernel = Kernel(tmp_path_factory.mktemp("lesson"))
    assert "Ready" in kernel.run('import ratestd_helpers as rs\nrs.begin("02-direct-rate")')
    kernel.run("blank = ...\nwith_comma = 9,322\nquoted = '9322'\nzero = 0")
    kernel.run('t = rs.load("miami_alaska_us_1970")\npair = (1, 2)\nshape = t.shape')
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
        ("8 + 1)", "never opened"),
        ("[8 + 1)", "opened with [ and closed with )"),
        ("round(8.25, ndigits=1", "never closed"),
        ("len('10 deaths..'", "never closed"),
        ("1\nreturn 2", "Line 2: `return` belongs inside"),
        ("07", "Leave out the 0"),
        ("(1 + 2)(8)", "needs a *"),
        ("zero(1 + 2)", "needs a *"),
        ("5 / 0,5", "divides by 0. If the divisor has commas"),
        ("5 / zero", "the value of zero"),
        ("... * 2", "still three dots"),
        ("round(blank, 1)", "uses blank, which is still three dots"),
        ("blank.sum()", "uses blank,"),
        ("blank['rate']", "uses blank,"),
        ("t.rate * blank", "uses blank,"),
        ("(9,322) / 1000", "typed with a comma"),
        ("sum([with_comma, 1])", "uses with_comma,"),
        ("quoted * 2 / 1000", "with quoted, a number in quotes"),
        ("len('é') + quoted", "with quoted,"),
        ("t['rate'] / quoted", "with quoted,"),
        ("1\nzero += quoted", "with quoted,"),
        ("(lambda people: 1 / people)('5')", "with people,"),
        ("t['rate'].mean * 1000", "Write .mean()"),
        ("t.rate / t.rate.sum", "Write .sum()"),
        ("(t.rate\n  .sum\n  .round(1))", "Write .sum()"),
        ("rs.rate_ratio(t, 'pooled', by='population')", 'against="Alaska"'),
        ("df.head()", "does not know the name df"),
    ],
)
def test_a_slip_gets_a_one_line_remedy(lesson, typed, remedy):
    (output,) = lesson.outputs(f"alaska_adjusted = {typed}  # deaths per 1,000")
    assert output.output_type == "error"
    assert len(text_of(output).splitlines()) == 1 and remedy in text_of(output)
    assert f" ({output.ename}: " in text_of(output) and text_of(output).endswith(")")


def test_a_comma_inside_a_calculation_is_pointed_out(lesson):
    assert "comma in 92,650" in lesson.run("arizona_55_64 = 92,650 * 0.0175")
    assert lesson.run("arizona_total = 9,322") == ""


@pytest.mark.parametrize(
    "typed",
    [
        "import json\njson.loads(None)",
        '"a".foo',
        'len(1, "x")',
        '"abc" + 1',
        '"nan" / 2',
        "quoted.foo",
        "quoted + None",
        "quoted & 1",
        "quoted()",
        "[1, 2][quoted]",
        "t.population / 2",
        "[quoted / 2 for quoted in [None]]",
        "pair / 2",
        "shape / 2",
        "pair.append(3)",
        "with_comma[0] = 1",
        "print(blank, colour=1)",
        "[1][...]",
        "t.merge / 2",
        "t.sum.foo = 1",
        "sum / 2",
        "import datetime\ndatetime.date.today().max + 1",
        "(lambda round: round(2.5))(1)",
        "t.size()",
        "0 ** -1",
        "rs.rate_ratio(against='US')",
        "raise TypeError(\"'str' 'tuple' 'method' 'ellipsis' argument: 'against'\")",
        "raise ZeroDivisionError('division by zero')",
        "raise NameError('b', name='b')",
        "{}['rate']",
        "t.drop('rate')",
        "t['age', 'rate']",
        "t.rate.map(lambda rate: {}[rate])",
        "t.rate.str",
        "t.astype('truth value')",
        "t.query('age > 1')",
        "if t.rate > 0: pass",
        "t.rate > [1, 2]",
        "eval('(1')",
    ],
)
def test_a_look_alike_keeps_its_traceback(lesson, typed):
    error = lesson.outputs(typed)[-1]
    assert error.output_type == "error" and "Traceback" in text_of(error)


@pytest.mark.parametrize(
    "typed",
    ["for n in range(3)", "x = 1 if zero", "x = dict(a=1 b=2)", "x = t[1:3] +", "x = '$5..' 'a' +"],
)
def test_a_line_that_fits_no_slip_keeps_pythons_own_report(lesson, typed):
    said = lesson.run(typed)
    assert "SyntaxError" in said and "^" in said and not said.startswith("Line")


def test_a_remedy_ends_with_pythons_own_words_cut_short(lesson):
    assert lesson.run("quoted / 1000").endswith(
        "that number. (TypeError: unsupported operand type(s) for /: 'str' and 'int')"
    )
    said = lesson.run(f"t.{'x' * 150}")
    assert said.endswith("…)") and said.count("x") < 300


def test_finding_a_remedy_runs_none_of_the_learners_code(lesson):
    lesson.run(
        "runs = []\n"
        "class Counted:\n"
        "    def __call__(self, *_): return runs.append(1) or '5'\n"
        "    __getitem__ = __call__\n"
        "    text = property(__call__)\n"
        "counted = Counted()"
    )
    for operand in ("counted()", "counted['a']", "counted.text"):
        assert "Traceback" in lesson.run(f"{operand} / 2")
    assert lesson.run("len(runs)") == "3"


def test_other_warnings_about_syntax_are_shown(lesson):
    assert "SyntaxWarning" in lesson.run("zero is 1")


def test_watching_starts_without_pandas():
    code = "import sys, ratestd_helpers.notebook.watch; print('pandas' in sys.modules)"
    assert python("-c", code, cwd=ROOT).stdout.strip() == "False"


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
        ("if t.events > 1 or t.rate > 0: pass", "one .query()"),
        ('t[["age", "Rate"]]', "row: 'Rate'."),
        ('t.loc[0, "Rate"]', "row: 'Rate'."),
        ('t.groupby("age")["Rate"]', "row: 'Rate'."),
        ('(t.query("events > 1")\n  .sort_values(by="Rate"))', "row: 'Rate'."),
        ('t.set_index("age")["age"]', "row: 'age'."),
        ("t.rate > t.head(2).rate", "do not match"),
        ('t.assign(other=t.set_index("age").rate)', "do not match"),
    ],
)
def test_a_slip_with_a_table_gets_a_remedy_and_no_traceback(lesson, typed, remedy):
    said = lesson.run(typed)
    assert remedy in said and "\n" not in said
