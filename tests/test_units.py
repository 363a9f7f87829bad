"""The notebooks agree with their keys, and the release agrees with the source."""

import re

import pytest
from support import ROOT, cell_named, grade_id, notebook, papers, text_of

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.commands.build import minutes, sources
from ratestd_helpers.commands.build.__main__ import check
from ratestd_helpers.formats import notebooks
from ratestd_helpers.marking import Number
from ratestd_helpers.materials import CORE, TESTS, UNITS, notebook_in
from ratestd_helpers.notebook.lesson.description import role

each_unit = pytest.mark.parametrize("unit", UNITS)


def page(name):
    return (ROOT / "course" / f"{name}.md").read_text(encoding="utf-8")


def prose(book):
    return "\n".join(cell.source for cell in book.cells if cell.cell_type == "markdown")


@each_unit
def test_the_master_agrees_with_its_key(unit):
    stale = sources.stale_master(ROOT, keys.paper(unit))
    assert not stale, "\n".join([*stale.changes, "Run: python start.py build"])


@pytest.mark.slow
def test_nothing_that_the_build_makes_is_stale(capsys):
    check(UNITS)
    assert capsys.readouterr().out == "Everything is up to date.\n"


@pytest.mark.parametrize(
    ("unit", "question", "words"),
    [
        (1, "crossing_report", "Show the strata"),
        (3, "deaths_guess", "only 1,313 people died"),
        (3, "alaska_meaning", "can be put in two ways"),
        (3, "planning_figure", "It measures the **burden**"),
        (4, "step_on_the_path", "**step on the path**"),
        (6, "what_stays", "every standard gives that ratio"),
        (6, "what_follows", "is never ranked lower"),
        (7, "smr_meaning", "or 16% fewer"),
        (7, "smr_weights", "with the group itself as the standard"),
        (7, "healthy_workers", "too ill to work, and a workforce does not"),
        (8, "highest_guess", "The village has the worst years"),
        (8, "birth_order_plan", "Later children have older mothers"),
    ],
)
def test_a_passage_that_gives_an_answer_away_waits_for_a_try(unit, question, words):
    book = notebook("source", UNITS[unit])
    (cell,) = [cell for cell in book.cells if words in cell.source]
    above = [c for c in book.cells[: book.cells.index(cell)] if "rs.check(" in c.source]
    assert grade_id(above[-1]) == question and "after-trying" in cell.metadata.tags


@each_unit
def test_no_number_is_printed_in_the_open_beside_the_question_that_asks_for_it(unit):
    book = notebook("source", unit)
    for question in keys.paper(unit).questions:
        at = book.cells.index(cell_named(book, question.id))
        beside = [book.cells[at - 3], book.cells[at - 2], book.cells[at + 1]]
        text = " ".join(
            cell.source
            for cell in beside
            if cell.cell_type == "markdown" and "after-trying" not in cell.metadata.get("tags", [])
        )
        for kind in question.answers.values():
            if isinstance(kind, Number) and round(kind.key, 2) % 1:  # whole ones meet by chance
                printed = re.findall(r"\d[\d,]*\.\d\d+", text)
                assert f"{abs(kind.key):,.2f}" not in printed, question.id


def test_each_skill_links_to_a_section_that_exists():
    for skill in {question.skill for paper in papers() for question in paper.questions}:
        assert f"## {skill.section}" in prose(notebook("source", skill.unit)).splitlines()


@each_unit
def test_links_lead_somewhere_in_a_learners_folder(unit):
    links = re.findall(r"\]\(\.\./([^)]+)\)", prose(notebook("source", unit)))
    assert all((ROOT / link).exists() or (ROOT / "release" / link).exists() for link in links)
    for following in UNITS[UNITS.index(unit) + 1 :][:1]:
        assert f"{following}/{following}.ipynb" in links


@each_unit
def test_the_release_holds_no_solution_or_hidden_test(unit):
    text = notebook_in(ROOT / "release", unit).read_text(encoding="utf-8")
    assert not re.search("BEGIN SOLUTION|HIDDEN TESTS|rs.award|points? for each", text)
    for cell in notebook("release", unit).cells:
        if cell.cell_type == "code" and (grade_id(cell) or "").endswith("_answer"):
            assert set(re.findall(r" = (\S+)", cell.source)) == {"..."}


def test_the_map_of_concepts_is_true_to_the_units():
    rows = re.findall(r"^\| ([A-Z]\d+) \|.*\|(.*)\|(.*)\|$", page("concepts"), re.MULTILINE)
    sizes = dict(A=8, B=7, C=9, D=10, E=6, F=5, G=7, H=18, I=6, J=8, K=7, L=8)
    assert [row[0] for row in rows] == [f"{k}{n + 1}" for k in sizes for n in range(sizes[k])]
    units = {unit[:2]: unit for unit in UNITS}
    lessons = {number for number, unit in units.items() if not keys.paper(unit).is_test}
    assert set(re.findall(r"(\d\d) `", page("concepts"))) == lessons
    texts = {n: "\n".join(c.source for c in notebook("source", u).cells) for n, u in units.items()}
    for concept, taught, asked in rows:
        sections = [each.strip().split(": ", 1) for each in taught.split(";")]
        first = min((unit, texts[unit].index(f"\n## {section}\n")) for unit, section in sections)
        questions = re.findall(r"(\d\d) `(\w+)`", asked)
        assert questions, concept
        for unit, name in questions:
            assert keys.paper(units[unit]).find(name) in keys.paper(units[unit]).questions
            assert (unit, texts[unit].index(f'rs.check("{name}")')) > first, concept


@each_unit
def test_a_unit_comes_in_short_parts_that_each_ask_something(unit):
    cells = notebook("source", unit).cells
    found = minutes.parts(cells, keys.paper(unit), sources.shown_in(unit))
    assert all(part.seconds <= 60 * minutes.LONGEST_PART for part in found), found
    starts = [cells.index(part.cell) for part in found]
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        assert any(c.metadata.get("nbgrader", {}).get("points") for c in cells[start:end]), start
    assert (
        f"about {sum(p.minutes for p in found)} minutes, in {len(found)} parts" in cells[0].source
    )


def test_the_core_takes_180_minutes_or_less():
    assert sum(minutes.stated_in(notebook("source", u).cells[0].source) for u in CORE) <= 180


@each_unit
def test_python_is_only_in_asides_which_carry_no_points(unit):
    paper = keys.paper(unit)
    book = notebook("source", unit)
    assert all(kind.typed for q in paper.questions if q.points for kind in q.answers.values())
    for cell in book.cells:
        tags = cell.metadata.get("tags", [])
        if "aside" in tags:
            assert not cell.metadata.get("nbgrader", {}).get("points"), cell.id
        elif cell.cell_type == "markdown" and "without-view" not in tags and cell != book.cells[0]:
            assert not re.search(r"Python|Shift|in quotes|\b[Rr]un the|\bcell\b|`", cell.source)
        elif cell.cell_type == "code" and "without-view" not in tags:
            is_given = not notebooks.is_answer(cell)
            assert "python" not in tags and not (is_given and role(cell) == "python"), cell.source


@pytest.mark.parametrize("unit", [unit for unit in UNITS[1:] if unit not in TESTS])
def test_a_lesson_opens_with_three_problems_from_earlier_units(unit):
    paper = keys.paper(unit)
    for number, question in enumerate(paper.questions[:3], 1):
        assert (paper.number(question), question.points) == (f"R{number}", 0)
        assert question.skill.unit < unit


def test_every_shipped_table_appears_in_a_unit():
    code = "\n".join(cell.source for unit in UNITS for cell in notebook("source", unit).cells)
    in_tests = [table for unit in (UNITS[5], UNITS[9]) for table in keys.tables(unit).values()]
    for name in rs.datasets()["name"]:
        whole = rs.load(name)
        part = (set(t) == set(whole) and len(t.merge(whole)) for t in in_tests)
        assert f'"{name}"' in code or any(part), name


def test_the_graded_example_has_todays_questions():
    unit = "02-direct-rate"
    example = notebook("autograded/example-student", unit)
    assert {*map(grade_id, example.cells)} <= {*map(grade_id, notebook("release", unit).cells)}
    assert "crude rate of Alaska" in text_of(cell_named(example, "alaska_adjusted").outputs[0])
