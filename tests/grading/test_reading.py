"""Typed answers are read, never run, and come to just what running them comes to."""

import json
import random
import re
import shutil

import pytest
from support import POST_TEST, cell_named, filled, notebook, python, ratestd, save

from ratestd_helpers import keys
from ratestd_helpers.formats import notebooks
from ratestd_helpers.grading import reading_pool
from ratestd_helpers.marking import Number
from ratestd_helpers.materials import UNITS, notebook_in
from ratestd_helpers.notebook.lesson.given import GivenCells
from ratestd_helpers.notebook.lesson.reader import Reader
from ratestd_helpers.notebook.scoring.master import Master
from ratestd_helpers.notebook.scoring.repair.candidates import find

LESSON = UNITS[2]
# Any process, and any code that a student marked with this word, stops the command.
WATCHED = """
import sys
def watch(event, details):
    started = event in ("subprocess.Popen", "os.fork", "os.posix_spawn", "os.system")
    if started and sys.executable in repr(details) or event == "os.fork":
        raise SystemExit(f"started {details}")
    if event == "exec" and "TYPED" in repr(getattr(details[0], "co_consts", "")):
        raise SystemExit("ran a student's text")
from ratestd_helpers import cli
sys.addaudithook(watch)
sys.exit(cli.main(sys.argv[1:]))
"""
RUNNING = """
import sys
from ratestd_helpers import cli
from ratestd_helpers.notebook.lesson.reader import Reader
Reader.prepare = lambda _: False
sys.exit(cli.main(sys.argv[1:]))
"""
UNCONFINED = """
import sys
from ratestd_helpers import cli
from ratestd_helpers.sandbox import landlock
landlock.version = lambda: 0
sys.exit(cli.main(sys.argv[1:]))
"""


def changed_ratestd(program, *arguments, cwd=None):
    return python("-c", program, *arguments, cwd=cwd, may_fork=True)


def typed(kind, chance, earlier):
    """One of the ways in which a form or a learner's hand leaves an answer, right or wrong."""
    if not isinstance(kind, Number):
        return chance.choice(
            [kind.typed, kind.typed, '"a"', "['a', 'c']", '"a" and "c"', "...", "3"]
        )
    value = round(float(kind.key) * chance.choice([1, 1, 1, 10, 0.5, 1.37]), 4)
    ways = [
        f'rs.typed("{value * 4:,} ÷ 4")',
        f'rs.typed("{value} TYPED")',
        'rs.typed("__import__(\\"os\\").system(\\"TYPED\\")")',
        f"{value * 8} / 2**3",
        f"round({value}, 1)",
        f'"{value}"',
        f"{int(value)},500 * 1",
        "...",
        "None",
    ]
    return chance.choice(ways + [f"[{name}]" for name in earlier[-1:]])


def simulated(unit, seed):
    chance, version = random.Random(seed), f"s{seed}"
    paper, answers = keys.paper(unit, version), {}
    numbers, asked = [], {name for question in paper.questions for name in question.answers}
    for name, kind in paper.kinds.items():
        if name not in ("alaska_expected", "adjusted_rate"):
            answers[name] = typed(kind, chance, numbers)
            numbers = [name] if name in asked and answers[name].startswith("round") else numbers
    book = filled(unit, answers)
    if paper.is_test:
        cell_named(book, "version").source = f'version = "{version}"'
    scratch = cell_named(book, f"{paper.questions[-1].id}_answer")
    scratch.source += chance.choice(["", "\nprint('TYPED', 1 / 3)", "\n7 // 2, 0.1 + 0.2"])
    return book


def results(course, unit):
    """All that grading leaves, but for the ids that are drawn at random."""
    found = {}
    for path in [*course.glob(f"autograded/*/{unit}/*"), *course.glob(f"feedback/*/{unit}/*")]:
        found[path.relative_to(course)] = re.sub(r"\b[0-9a-f]{32}\b", "", path.read_text("utf-8"))
    return found, ratestd("export", unit, cwd=course).stdout


@pytest.mark.slow
@pytest.mark.parametrize("unit", [POST_TEST, *UNITS[2:5:2]])
def test_reading_and_running_leave_the_same_marks_notebooks_and_feedback(
    new_course, tmp_path, unit
):
    read = shutil.copytree(new_course, tmp_path / "read")
    for seed in range(6):
        save(simulated(unit, seed), notebook_in(read / "submitted" / f"s{seed}", unit))
    run = shutil.copytree(read, tmp_path / "run")
    by_reading = changed_ratestd(WATCHED, "grade", unit, "--json", cwd=read)
    assert by_reading.returncode == 0, by_reading.stderr
    by_running = changed_ratestd(RUNNING, "grade", unit, "--json", cwd=run)
    assert json.loads(by_reading.stdout) == json.loads(by_running.stdout)
    assert len({row["score"] for row in json.loads(by_reading.stdout)}) > 2
    (files, grades), (other_files, other_grades) = results(read, unit), results(run, unit)
    assert grades == other_grades and files.keys() == other_files.keys()
    for name in files:
        assert files[name] == other_files[name], name


def test_a_score_of_typed_answers_starts_no_process(tmp_path):
    save(simulated(LESSON, 1), path := notebook_in(tmp_path, LESSON))
    result = changed_ratestd(WATCHED, "score", path, "--json")
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout)[0]["score"] > 0


@pytest.mark.parametrize(
    "change",
    ["states = 5", "version = 'mine'", "round = 3", "x = y", "x = 1 / 0", "x = 9**9**9", "%pwd"],
)
def test_what_only_python_can_tell_is_left_to_python(new_course, tmp_path, change):
    blank = notebook_in(new_course / "release", LESSON)
    master = Master.of_release(LESSON, notebooks.read(blank), blank.parent)
    book = notebook("release", LESSON)
    cell_named(book, "product_count_answer").source += f"\n{change}"
    save(book, changed := tmp_path / master.file)
    built = (find({master.file: path}, [master], [])[LESSON] for path in (blank, changed))
    given = GivenCells(master, drawing=True)
    assert [Reader(each, given).is_whole for each in built] == [True, False]


@pytest.mark.slow
def test_code_that_cannot_be_confined_is_named_and_can_be_left_unrun(new_course, tmp_path):
    course, trace = shutil.copytree(new_course, tmp_path / "course"), tmp_path / "it ran"
    answers = {"arizona_55_64": "92650 * 0.0175", "product_count": "22"}
    save(filled(LESSON, answers), notebook_in(course / "submitted" / "ada", LESSON))
    answers["product_count"] = f"open({trace.as_posix()!r}, 'w').write('a' * 22)"
    save(filled(LESSON, answers), notebook_in(course / "submitted" / "ben", LESSON))

    def graded(*options):
        result = changed_ratestd(
            UNCONFINED, "grade", LESSON, "--json", "--no-fork", *options, cwd=course
        )
        return json.loads(result.stdout), result.stderr

    (ada, ben), _ = graded("--typed-only")
    assert (ada["score"], ada["notes"], ben["score"]) == (2, [], 1) and not trace.exists()
    assert "product_count_answer was left unrun" in ben["notes"][0]
    (_, ben), said = graded()
    assert ben["score"] == 2 and trace.exists()
    assert "The work of ben holds Python code" in said and "Landlock" not in said


@pytest.mark.slow
def test_libraries_that_load_slowly_cost_no_points(new_course, tmp_path):
    course = shutil.copytree(new_course, tmp_path / "course")
    save(
        filled(LESSON, {"product_count": "len('a' * 22)"}),
        notebook_in(course / "submitted/a", LESSON),
    )
    (slow := tmp_path / "slow").mkdir()
    (slow / "sitecustomize.py").write_text(
        "import sys, time\n"
        "sys.addaudithook(lambda e, d: e == 'import' and d[0] == 'pandas' and time.sleep(7))",
        encoding="utf-8",
    )
    options = ["--json", "--no-fork", "--timeout", "6"]
    result = ratestd("grade", LESSON, *options, cwd=course, PYTHONPATH=str(slow))
    assert [(row["score"], row["notes"]) for row in json.loads(result.stdout)] == [(1, [])]


AS_IF_LARGE = """
import sys
from ratestd_helpers import cli
from ratestd_helpers.grading import reading_pool

def start(self, submissions, start=reading_pool.ReadingPool.start):
    start(self, reading_pool.SUBMISSIONS_PER_WORKER)
    assert all(each.result() for each in self._started)

def submit(self, student, *rest, submit=reading_pool.ReadingPool.submit):
    print("sent", student, file=sys.stderr)
    return submit(self, student, *rest)

reading_pool.START_METHOD = sys.argv.pop(1)
reading_pool.ReadingPool.start, reading_pool.ReadingPool.submit = start, submit
sys.exit(cli.main())
"""


@pytest.mark.slow
def test_a_large_class_is_read_by_several_processes_to_the_same_marks(new_course, tmp_path):
    course = shutil.copytree(new_course, tmp_path / "course")
    for seed in range(12):
        save(simulated(POST_TEST, seed), notebook_in(course / "submitted" / f"s{seed}", POST_TEST))
    notebook_in(course / "submitted" / "s0", POST_TEST).write_text("{", encoding="utf-8")
    coded = filled(POST_TEST, {"a_adjusted": "sum([6, 1 / 3])"})
    save(coded, notebook_in(course / "submitted" / "s1", POST_TEST))
    options = ["grade", POST_TEST, "--json", "--force", "--no-feedback", "--jobs"]
    alone = ratestd(*options, 1, cwd=course)
    for start_method in {reading_pool.START_METHOD, "spawn"}:
        together = changed_ratestd(AS_IF_LARGE, start_method, *options, 2, cwd=course)
        assert alone.stdout == together.stdout and "Traceback" not in together.stderr
        assert "sent s0" in together.stderr and "sent s1" in together.stderr
    unreadable, with_code = json.loads(alone.stdout)[:2]
    assert unreadable["score"] is None and with_code["score"] > 0
