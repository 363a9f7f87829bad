"""`ratestd grade` beside stock nbgrader, run again, killed, and kept within its walls."""

import shutil
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing

import nbformat
import psutil
import pytest
from nbgrader.api import Gradebook
from plain_assignment import FULL, NAME, answered, check, grade, hand_in, stored
from support import BY_CALCULATOR, POST_TEST, filled, nbgrader, ratestd, save, solved

from ratestd_helpers.grading import database
from ratestd_helpers.materials import notebook_in
from ratestd_helpers.sandbox import landlock

each_path = pytest.mark.parametrize(
    "path", [(), pytest.param(("--real-kernels",), marks=pytest.mark.slow)], ids=["fork", "kernels"]
)


def gradebook(course):
    return Gradebook(f"sqlite:///{course / 'gradebook.db'}")


def same_as_stock(course, unit):
    copies = [shutil.copytree(course, course.with_name(name)) for name in ("fork", "kernels")]
    nbgrader("autograde", unit, cwd=course)
    grade(copies[0], unit)
    grade(copies[1], unit, "--real-kernels")
    assert stored(copies[0]) == stored(copies[1]) == stored(course)
    return copies[0]


@pytest.mark.slow
def test_a_plain_assignment_gets_stocks_marks_and_stocks_commands_still_work(course):
    (hand_in(course, "late") / "timestamp.txt").write_text(
        "2026-03-02 10:00:00 UTC", encoding="utf-8"
    )
    hand_in(course, "right")
    (
        hand_in(course, "partly", total="total = 5", half="half = 0.4", why=None) / "two.ipynb"
    ).unlink()
    with gradebook(course) as book:
        book.update_or_create_assignment(NAME, duedate="2026-03-01 10:00:00 UTC")
    ours = same_as_stock(course, NAME)
    assert ratestd("grade", "ps", cwd=ours).returncode == 0
    assert (ours / "feedback" / "right" / NAME / "one.html").exists()
    nbgrader("export", cwd=ours)
    rows = [
        line.split(",") for line in (ours / "grades.csv").read_text(encoding="utf-8").splitlines()
    ]
    assert {row[3]: row[-2] for row in rows[1:]} == {"late": "0.0", "right": "8.0", "partly": "3.0"}


@pytest.mark.slow
def test_our_units_get_stocks_marks(new_course, tmp_path):
    course = shutil.copytree(new_course, tmp_path / "course")
    slips = {"older_2": "1", "older_total": "794", "a_adjusted": "0.0063", "test_4a": "d"}
    save(filled(POST_TEST, BY_CALCULATOR | slips), notebook_in(course / "submitted/ann", POST_TEST))
    same_as_stock(course, POST_TEST)


@pytest.mark.slow
def test_a_second_run_grades_what_changed_and_keeps_marks_given_by_hand(course):
    def run(*options):
        return ratestd("grade", NAME, "--no-feedback", *options, cwd=course).stdout

    hand_in(course, "ann"), hand_in(course, "bo", half="half = 0")
    assert "2 from this run" in run()
    with gradebook(course) as book:
        book.add_student("cy")
        mark = book.find_grade("why", "one", NAME, "bo")
        mark.manual_score, mark.needs_manual_grade = 1.5, False
        book.find_comment("why", "one", NAME, "bo").manual_comment = "Say more."
        book.db.commit()
    before = stored(course)
    assert "2 from this run" in run("--force") and stored(course) == before
    hand_in(course, "bo")
    said = run()
    assert "1 from this run" in said and "Missing (1): cy" in said
    assert "since you marked" not in said
    hand_in(course, "bo", why="On second thoughts, no.")
    assert "since you marked why" in run()

    master = nbformat.read(course / "source" / NAME / "two.ipynb", as_version=4)
    master.cells.append(check("more", "assert len(word) == 4", 4))
    save(master, course / "source" / NAME / "two.ipynb")
    rows = grade(course, NAME)
    assert [rows[name]["score"] for name in ("ann", "bo", "cy")] == [FULL + 4, FULL + 5.5, None]
    assert stored(course)["comment", "bo", "why"] == (None, "Say more.")


@pytest.mark.slow
def test_a_killed_run_resumes_to_the_gradebook_of_an_unbroken_one(course):
    for n in range(12):
        hand_in(course, f"s{n:02}", half=f"import time; time.sleep(0.3); half = {n / 10}")
    unbroken = shutil.copytree(course, course.with_name("unbroken"))
    command = [sys.executable, "-m", "ratestd_helpers", "grade", NAME]
    with subprocess.Popen(command, cwd=course, stderr=subprocess.PIPE, encoding="utf-8") as run:
        next(line for line in run.stderr if line.startswith("Graded 4"))
        family = psutil.Process(run.pid).children(recursive=True)
        run.kill()
    assert 0 < len({student for _, student, _ in stored(course)}) < 12
    assert grade(course, NAME) == grade(unbroken, NAME) and stored(course) == stored(unbroken)
    assert family and not [each for each in family if is_alive(each.pid)]


def is_alive(pid):
    return psutil.pid_exists(pid) and psutil.Process(pid).status() != psutil.STATUS_ZOMBIE


@each_path
def test_a_fatal_answer_costs_only_itself_and_nothing_outlives_it(course, path):
    hand_in(course, "crash", double="import os; os._exit(1)")
    hand_in(
        course, "loop", double="def double(x):\n  while True:\n    try: 1 / 0\n    except: pass"
    )
    sleeper = "[sys.executable, '-c', 'import time; time.sleep(300)'], start_new_session=True"
    spawn = f"import subprocess, sys\nopen('pid', 'w').write(str(subprocess.Popen({sleeper}).pid))"
    hand_in(course, "a-spawns", half=f"{spawn}\nimport pandas; pandas.leak = half = 0.5")
    hand_in(course, "b-next", half="import pandas; half = getattr(pandas, 'leak', 0)")
    rows = grade(course, NAME, "--timeout", 8, *path)
    assert [row["score"] for row in rows.values()] == [FULL, FULL - 3, FULL - 2, FULL - 2]
    assert not is_alive(int((course / "autograded/a-spawns" / NAME / "pid").read_bytes()))


@each_path
@pytest.mark.skipif(landlock.version() < landlock.FIRST_WITH_TCP, reason="needs Landlock")
def test_student_code_is_walled_in(course, tmp_path, path):
    other = hand_in(course, "other") / "one.ipynb"
    with socket.create_server(("127.0.0.1", 0)) as server:
        secrets = [other, course / "gradebook.db", course / "source" / NAME / "one.ipynb"]
        tries = [f"open({str(secret)!r}, 'rb')" for secret in secrets]
        tries.append(f"open({str(tmp_path / 'outside')!r}, 'w')")
        tries.append(f"socket.create_connection({server.getsockname()!r}, 5)")
        lines = [f"try: {attempt}\nexcept PermissionError: denied += 1" for attempt in tries]
        code = ["import socket; denied = 0", *lines, "half = denied / 10; print('denied', denied)"]
        hand_in(course, "probe", half="\n".join(code))
        assert grade(course, NAME, *path)["probe"]["score"] == FULL
        if not path:
            grade(course, NAME, "--no-sandbox")
            assert b"denied 0" in (course / "autograded/probe" / NAME / "one.ipynb").read_bytes()


@pytest.mark.skipif(sys.platform != "linux", reason="the limits differ elsewhere")
def test_files_and_processes_are_limited_at_the_cost_of_one_answer(course):
    hand_in(course, "big", half="open('big', 'wb').truncate(101_000_000); half = 0.5")
    many = "for n in range(9): open(str(n), 'wb').truncate(90_000_000)"
    hand_in(course, "many", half=f"import time\n{many}\ntime.sleep(20); half = 0.5")
    spawn = "for n in range(70): subprocess.Popen(['/bin/sleep', '60'])"
    hand_in(course, "spawns", half=f"import subprocess, time\n{spawn}\ntime.sleep(20); half = 0.5")
    rows = grade(course, NAME)
    assert [row["score"] for row in rows.values()] == [FULL - 3] * 3
    assert b"File too large" in (course / "autograded/big" / NAME / "one.ipynb").read_bytes()
    assert "limit on disk space" in rows["many"]["notes"][0]
    assert "limit on processes" in rows["spawns"]["notes"][0]


def test_a_figure_drawn_before_the_fork_follows_a_students_change(new_course, tmp_path):
    course, unit = shutil.copytree(new_course, tmp_path / "course"), "02-direct-rate"
    for student, code in [("same", "pass"), ("changed", 'nation.loc[0, "at_risk"] = 1234567')]:
        book = solved(unit)
        drawing = next(cell for cell in book.cells if "table(nation" in cell.source)
        drawing.source = drawing.source.replace("rs.figures", f"{code}\nrs.figures")
        save(book, notebook_in(course / "submitted" / student, unit))
    grade(course, unit)
    same, changed = (notebook_in(course / "autograded" / s, unit) for s in ("same", "changed"))
    assert b"1,234,567" in changed.read_bytes() and b"1,234,567" not in same.read_bytes()
    assert b"image/png" in same.read_bytes()


def test_work_in_the_wrong_folder_is_found_and_hooks_are_told_of_it(course):
    hook = "lambda **told: open('told', 'w').write(ascii(sorted(told['notebooks'])[0]))"
    with (course / "nbgrader_config.py").open("a", encoding="utf-8") as config:
        config.write(f"c.Autograde.post_convert_hook = {hook}")
    for name in ("one", "two"):
        save(answered(course, name), course / "submitted/ann/Problem set" / f"{name}.ipynb")
    assert grade(course, NAME)["ann"]["score"] == FULL
    first = course / "submitted/ann/Problem set/one.ipynb"
    assert (course / "told").read_text(encoding="ascii") == ascii(str(first))


def test_a_new_gradebook_has_the_tables_and_version_of_stocks(plain_course, tmp_path):
    def described(folder):
        with closing(sqlite3.connect(folder / "gradebook.db")) as db:
            tables = db.execute("select name from sqlite_master where type = 'table'")
            return set(tables), db.execute("select * from alembic_version").fetchall()

    database.connect(database.url_of(tmp_path / "gradebook.db"), "ratestd").close()
    assert described(tmp_path) == described(plain_course)


def test_the_wrong_folder_or_name_is_explained(course, tmp_path):
    assert "not a course folder" in ratestd("grade", NAME, cwd=tmp_path).stderr
    assert "Did you mean 'ps1'" in ratestd("grade", "ps2", cwd=course).stderr
