"""`ratestd new-unit --test`: fair on any table and version, and at home wherever ours go."""

import json
import random
import re
import shutil
from pathlib import Path
from statistics import mean

import nbformat
import pytest
from own_tests import NAME, answered_as, paper_on
from support import cell_named, nbgrader, ratestd, save

from ratestd_helpers.authoring import Number, faults, own_test
from ratestd_helpers.authoring.case_study.case import Case
from ratestd_helpers.authoring.own_test import OwnTest
from ratestd_helpers.classroom.new_unit.own_test import master
from ratestd_helpers.errors import RatestdError
from ratestd_helpers.marking.plain import TypedNumber
from ratestd_helpers.materials import notebook_in
from ratestd_helpers.notebook.in_process import in_process
from ratestd_helpers.notebook.scoring import own_test_cells
from ratestd_helpers.notebook.scoring.guide import MarkingGuide
from ratestd_helpers.notebook.scoring.master import Master
from ratestd_helpers.notebook.scoring.repair.rebuild import with_solutions
from ratestd_helpers.notebook.scoring.results import Result
from ratestd_helpers.notebook.scoring.score import score_notebook
from ratestd_helpers.study import attempts, progress


def random_case(seed):
    draws = random.Random(seed)
    ages = [f"{20 * n}-{20 * n + 19}" for n in range(draws.randint(2, 5))]
    size, risk = 10 ** draws.uniform(3, 6.5), 10 ** draws.uniform(-4.5, -2.5)
    people = [[int(size * draws.uniform(0.2, 1)) for _ in ages] for _ in range(2)]
    events = [
        [int(count * risk * 2.2**n * draws.uniform(0.7, 1.4)) for n, count in enumerate(row)]
        for row in people
    ]
    pooled = list(map(sum, zip(*people, strict=True)))
    standards = [
        pooled,
        people[1],
        [20_000] * len(ages),
        [draws.randint(900, 40_000) for _ in ages],
    ]
    per = draws.choice([1000, 100_000])
    return Case(["Ayr", 'B "#2"'], ages, events, people, standards[seed % 4], [], per, "ours", "")


def by_calculator(test, version):
    """The answers of a student who works from the printed rates, and rounds as the test asks."""
    counts, rates, standard = own_test.tables(test, version).values()
    people, events = (counts[name].to_numpy().reshape(2, -1) for name in ("at_risk", "events"))
    rates, standard = rates["rate"].to_numpy().reshape(2, -1), standard["at_risk"].to_numpy()
    typed = {}

    def write(name, value):
        typed[name] = TypedNumber(f"{value:.2f}" if value >= 1 else f"{value:#.3g}")
        return float(typed[name])

    adjusted = []
    for n, side in enumerate(["first", "second"]):
        write(f"{side}_crude", events[n].sum() / people[n].sum() * test.per)
        write(f"{side}_oldest", people[n][-1] / people[n].sum() * 100)
        cells = [write(f"{side}_{row}", cell) for row, cell in enumerate(rates[n] * standard, 1)]
        total = write(f"{side}_total", sum(cells))
        adjusted.append(write(f"{side}_adjusted", total / standard.sum() * test.per))
    ratio = write("case_5", adjusted[0] / adjusted[1])
    smr = write("case_9", events[0].sum() / write("case_8", people[0] @ rates[1]))
    return typed | {"case_6": "ba"[ratio > 1], "case_7": "b, d", "case_10": "cb"[smr > 1]}


@pytest.mark.parametrize("seed", range(8))
def test_a_test_on_any_table_is_fair_on_every_version(seed):
    book = master(random_case(seed), "own", "", None)
    made = Master.of_release("own", book, Path())
    with in_process(Path()) as interpreter:
        assert score_notebook(with_solutions(made), made, interpreter).score == 100
    test, copied = made.guide.additions().test, []
    for version in ("ada", "bo", "cy"):
        paper = made.guide.paper(version)
        assert not [fault for each in paper.questions for fault in faults(each, paper.kinds)]
        assert Result.of_names(paper, by_calculator(test, version)).score == 100
        assert Result.of_names(paper, {}).score == 0
        copied.append(Result.of_names(paper, by_calculator(test, "di")).score)
        numbers = [kind for kind in paper.kinds.values() if isinstance(kind, Number)]
        kept = {mistake.name for kind in numbers for mistake in kind.mistakes}
        assert {"crude rate", "own counts", "upside down", "other group"} <= kept
    assert mean(copied) < 40


def test_a_versions_numbers_and_keys_never_change():
    people, events = ((9000, 1000), (4000, 6000)), ((18, 40), (12, 180))
    test = OwnTest("clinics", ("N", "S"), ("0-64", "65+"), people, events, "pooled", 1000, "", 90)
    counts = own_test.tables(test, "ada")["counts"]
    assert counts[["at_risk", "events"]].to_numpy().tolist() == [
        [6840, 14],
        [1250, 44],
        [3560, 9],
        [7380, 191],
    ]
    keys = {name: kind.typed for name, kind in own_test.paper(test, "ada").kinds.items()}
    assert keys == {
        "first_crude": "7.1693",
        "second_crude": "18.282",
        "first_oldest": "15.451",
        "second_oldest": "67.459",
        "first_1": "21.287",
        "first_2": "303.78",
        "first_total": "325.06",
        "second_1": "26.292",
        "second_2": "223.35",
        "second_total": "249.64",
        "first_adjusted": "17.082",
        "second_adjusted": "13.118",
        "case_5": "1.3021",
        "case_6": '"a"',
        "case_7": '"b, d"',
        "case_8": "49.643",
        "case_9": "1.1683",
        "case_10": '"b"',
    }
    assert test.fingerprint == "d588a5efca"


def test_a_changed_table_is_refused_and_a_dropped_question_lowers_the_pass_mark():
    cells = master(random_case(0), "own", "", 80)["cells"]
    kept = [cell for cell in cells if cell["id"] not in ("case_8", "case_9")]
    assert MarkingGuide(kept, Path()).paper().pass_mark == 64
    with pytest.raises(RatestdError, match="new-unit --test"):
        MarkingGuide(cells, Path(), lambda code: code.replace("Ayr", "Oban")).additions()


@pytest.mark.parametrize(
    "code",
    [
        'rs.tables(open("made", "w"), version)',
        'rs.figures.table(tables["counts"].to_csv("made"), "Title")',
        'rs = rs.tables("own", version)',
        "import os as rs",
        'rs.load("made")',
    ],
)
def test_no_other_code_passes_for_its_cells_of_data(code):
    assert not own_test_cells.holds_only_data(code)


@pytest.mark.slow
def test_it_is_graded_and_retaken_as_ours_are(course_with_own_test, tmp_path):
    course = course_with_own_test

    def run(*words):
        done = ratestd(*words, cwd=course)
        assert done.returncode == 0, done.stderr
        return done.stdout

    released = notebook_in(course / "release", NAME).read_text(encoding="utf-8")
    assert paper_on(course, "published").kinds["case_5"].typed not in released
    save(answered_as(course, "ada", "ada"), notebook_in(course / "submitted/ada", NAME))
    save(answered_as(course, "bo", "ada"), notebook_in(course / "submitted/bo", NAME))
    stock = shutil.copytree(course, tmp_path / "stock")
    marks = {row["student"]: row["score"] for row in json.loads(run("grade", NAME, "--json"))}
    assert marks["ada"] == 100 and marks["bo"] < 30
    nbgrader("autograde", NAME, "--student", "bo", cwd=stock)
    nbgrader("export", "--assignment", f"['{NAME}']", cwd=stock)
    assert f",{float(marks['bo'])}," in (stock / "grades.csv").read_text(encoding="utf-8")
    assert f"case_5 = {paper_on(course, 'ada').kinds['case_5'].typed}" in run("key", NAME, "ada")
    run("retake", NAME, "--failed")
    assert [path.name for path in (course / "retakes").iterdir()] == ["bo"]
    assert "retake 1" in (course / f"retakes/bo/{NAME}.ipynb").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_posted_copy_follows_the_classes_rules(course_with_own_test, tmp_path):
    course, path = course_with_own_test, notebook_in(tmp_path, NAME)
    save(answered_as(course, "bo", "ada"), path)
    assert progress.around(path, NAME, None)[0].result.status == "withheld"
    assert ratestd("init", ".", "--self-marking", cwd=course).returncode == 0
    save(answered_as(course, "bo", "ada"), path)
    (standing,) = progress.around(path, NAME, None)
    assert [each.version for each in attempts.attempts(path.parent, NAME)] == ["bo"]
    retake = nbformat.read(standing.retake, as_version=4)
    assert re.match('version = "retake-1-', cell_named(retake, "version").source)
    assert cell_named(retake, "case_5_answer").source.startswith("case_5 = ...")
