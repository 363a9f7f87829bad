"""A quiz that Moodle marks gives the points and the words that our own judge gives."""

import html
import random
import re
import shutil
from functools import cache
from itertools import combinations
from pathlib import Path

import nbformat
import pytest
from authoring.page import TEST, follow
from authoring.page import UNIT as OWN_UNIT
from classroom import moodle_quiz
from classroom.moodle_quiz import words
from support import ratestd, save

from ratestd_helpers import keys
from ratestd_helpers.classroom.exams import quiz
from ratestd_helpers.classroom.publishing.publication import Publication
from ratestd_helpers.marking import Branching, Choice, Choices, Pick, Rate, Ratio, TrueFalse
from ratestd_helpers.marking.plain import working
from ratestd_helpers.materials import TESTS, UNITS

each_unit = pytest.mark.parametrize(
    "unit", [pytest.param(unit, marks=[pytest.mark.slow] * (unit == TESTS[1])) for unit in UNITS]
)


@cache
def written(unit):
    made = quiz.of_unit(Publication.of(Path(__file__).parent, [unit]), unit, 1, "seeded")
    return made, moodle_quiz.read(made.xml)


def sittings(unit):
    """Each version's paper, with the question, the name and the blank of each of its answers."""
    made, questions = written(unit)
    for version in made.versions:
        paper = keys.paper(unit, version)
        asked = [(each, name) for each in paper.questions if each.points for name in each.answers]
        blanks = [blank for each in questions if each.version == version for blank in each.blanks]
        yield paper, [(*pair, blank) for pair, blank in zip(asked, blanks, strict=True)]


def numbers(unit):
    for paper, answers in sittings(unit):
        for _, name, blank in answers:
            kind = paper.kinds[name]
            if blank.form == "NUMERICAL":
                for each in kind.branches.values() if isinstance(kind, Branching) else [kind]:
                    yield paper, name, each, blank


def rounded_before(paper, name):
    """The earlier answers as they may be typed: right, and rounded alike or not."""
    follows = paper.kinds[name].follows
    earlier = [paper.kinds[each] for each in follows.names] if follows else []
    if not earlier or isinstance(paper.kinds[name], Branching):
        return []
    ways = [[more] * len(earlier) for more in range(3)]
    ways += [[a, b] for a in range(3) for b in range(3) if len(earlier) == 2 and a != b]
    return [
        {
            each: round(kind.key, kind.places + more)
            for each, kind, more in zip(follows.names, earlier, way, strict=True)
        }
        for way in ways
    ]


@each_unit
def test_each_answer_keeps_its_share_of_the_points(unit):
    made, questions = written(unit)
    drawn = {each.category: each for each in questions}
    total = sum(each.weight for each in drawn.values())
    for paper, answers in sittings(unit):
        points = sum(each.points for each in [*paper.questions, *paper.written])
        assert sum(made.categories.values()) == points
        for question, _, blank in answers:
            own = question.points / len(question.answers)
            assert blank.weight / total == pytest.approx(own / points)
    assert [each.weight * points / total for each in drawn.values()] == pytest.approx(
        list(made.categories.values())
    )
    assert not [remark for remark in made.remarks if "left out" in remark]


@each_unit
def test_a_number_earns_what_the_judge_gives(unit):
    draws = random.Random(unit)
    for paper, name, kind, blank in numbers(unit):
        assert blank.shares == sorted(blank.shares, key=lambda share: share < 1)
        places = kind.places
        typed = [f"{v:.{places + n}f}" for v in (kind.key, *kind.also) for n in (0, 1, 2, 6)]
        assert {blank.typed(each)[0] for each in typed} == {1}, name
        for more in (0, 1, 2):
            off = draws.uniform(-1.5, 1.5) * 10.0 ** -(places + more // 2)
            typed.append(f"{kind.key + off:.{places + more}f}")
        if isinstance(kind, Ratio):
            typed.append(f"{kind.key * 100:.{max(places - 2, 0)}f}")
        if isinstance(kind, Rate):
            per = draws.choice([1, 100, 1000, 100_000])
            typed.append(f"{round(kind.key, places + 1) * per / kind.per:.12f}".rstrip("0") + "0")
        for each in typed:
            share = blank.typed(each)[0]
            if share != paper.judge(name, {name: working(each)}).share:
                befores = rounded_before(paper, name)
                shares = [paper.judge(name, b | {name: working(each)}).share for b in befores]
                assert share == 1 and 1 in shares, (name, each)


@each_unit
def test_a_named_mistake_gets_its_words_and_no_more_points(unit):
    for paper, name, kind, blank in numbers(unit):
        for mistake in kind.mistakes:
            for value in mistake.finite_values[:1]:
                typed = f"{value:.{kind.places + 3}f}"
                verdict = paper.judge(name, {name: working(typed)})
                share, said = blank.typed(typed)
                assert share == verdict.share or mistake.may_pass, (name, mistake.name)
                if not share and verdict.has_reason(mistake.name):
                    told = words(html.escape(mistake.message.replace("`", "")))
                    assert told in said or isinstance(paper.kinds[name], Branching) and said


@each_unit
def test_every_set_of_options_earns_what_the_judge_gives(unit):
    for paper, answers in sittings(unit):
        for _, name, blank in answers:
            kind = paper.kinds[name]
            if isinstance(kind, Choice | Choices):
                most = len(kind.options) if isinstance(kind, Choices) else 1
                places = range(len(kind.options))
                sets = [each for n in range(most) for each in combinations(places, n + 1)]
                tried = {each: [kind.letters[place] for place in each] for each in sets}
                assert blank.feedback == [o.why.replace("`", "") for o in kind.options]
                assert [words(each)[:3] for each in blank.answers] == [
                    f"({letter})" for letter in kind.letters
                ]
            else:
                assert isinstance(kind, TrueFalse | Pick) or blank.form == "NUMERICAL"
                options = [] if blank.form == "NUMERICAL" else blank.answers
                tried = {(place,): each for place, each in enumerate(options)}
            for ticked, answer in tried.items():
                share = paper.judge(name, {name: answer}).share
                assert blank.ticked(ticked) == pytest.approx(share, abs=1e-7), (name, answer)


@each_unit
def test_solutions_and_guides_are_feedback_and_pictures_are_included(unit):
    _, questions = written(unit)
    for paper, _ in sittings(unit):
        feedback = " ".join(words(each["generalfeedback"]) for each in questions)
        guides = " ".join(words(each["graderinfo"] or "") for each in questions)
        said = [each.solution for each in paper.questions if each.points]
        for each in [*said, *(each.model for each in paper.written)]:
            assert " ".join(each.replace("`", "").split()) in feedback
        assert all(item in guides for each in paper.written for item in each.guide)
    for each in questions:
        files = [file.get("name") for file in each.element.iter("file")]
        assert re.findall('@@PLUGINFILE@@/([^"]*)', each["questiontext"]) == files


def test_rounding_an_earlier_answer_as_its_question_allows_costs_nothing():
    tried = 0
    for paper, name, kind, blank in numbers("07-indirect-method"):
        for before in rounded_before(paper, name):
            own = kind.follows.step(*before.values())
            assert blank.typed(f"{own:.{kind.places + 1}f}")[0] == 1, name
            tried += 1
    assert tried > 20


def test_what_gives_an_answer_away_is_folded_and_no_follow_through_is_promised():
    text = " ".join(each["questiontext"] for each in written("07-indirect-method")[1])
    folded = re.findall(r"(?s)<details.*?</details>", text)
    assert any("Miami had 84%" in each for each in folded) and "{" not in "".join(folded)
    assert "points once" not in written(TESTS[0])[1][0]["questiontext"]


def test_a_phone_is_told_to_slide_a_table_with_long_labels():
    text = " ".join(each["questiontext"] for each in written("02-direct-rate")[1])
    below = dict(re.findall(r"<strong>Worksheet for (\w+)</strong></p>(.*?)<table", text))
    assert "Slide" in below["Arizona"] and "Slide" not in below["Seaview"]


@each_unit
def test_the_feedback_explains_the_marks_that_moodle_prints_beside_the_answers(unit):
    made, questions = written(unit)
    for each in (each for each in questions if each.element.get("type") == "cloze"):
        said = each["generalfeedback"] or ""
        divisor = re.search(r"Divide the mark beside each answer by (\d+)", said)
        points = each.weight / int(divisor[1] if divisor else 1)
        assert points == made.categories[each.category.rpartition("/")[2]]
        assert ("counts as 0" in said) == any(b.form == "MULTIRESPONSE" for b in each.blanks)


@pytest.mark.slow
def test_the_command_names_versions_that_key_takes_and_a_seed_repeats_them(tmp_path):
    def made(name, *options):
        result = ratestd("quiz", "05", "--versions", "2", "-o", name, *options, cwd=tmp_path)
        assert result.returncode == 0, result.stderr
        return result.stdout, (tmp_path / name).read_bytes()

    said, xml = made("first.xml")
    first, second = moodle_quiz.read(xml)
    assert first.category == second.category and first.version != second.version
    assert first.version not in first["questiontext"]
    key = ratestd("key", "05", second.version, cwd=tmp_path).stdout
    typed = re.findall(r"(?m)^  \w+ = (-?[\d.]+)$", key)
    blanks = [blank for blank in second.blanks if blank.form == "NUMERICAL"]
    assert [b.typed(each)[0] for b, each in zip(blanks, typed, strict=True)] == [1] * 25
    assert made("again.xml", "--seed", re.search(r"--seed (\w+)", said)[1])[1] == xml
    assert first.version.encode() not in made("resit.xml")[1]


def test_only_an_xml_file_is_written_over(tmp_path):
    (marks := tmp_path / "marks.xlsx").write_text("marks", encoding="utf-8")
    result = ratestd("quiz", "05", "-o", marks, cwd=tmp_path)
    assert result.returncode == 1 and "ends in .xml" in result.stderr
    assert marks.read_text(encoding="utf-8") == "marks"


ODD = r"{1:NUMERICAL:=7} ~=a #b {#1} ]]> R&D 5 < 6"


@pytest.mark.slow
def test_an_instructors_own_questions_are_asked_and_their_text_stays_text(term):
    path, release = follow(OWN_UNIT, term.root)
    book = nbformat.read(path, as_version=4)
    for cell in book.cells:
        cell.source = cell.source.replace("What is age here?", f"{ODD}<script>x()</script>")
        cell.source = cell.source.replace("** The outcome", f"** {ODD}")
        cell.source = cell.source.replace(
            "The outcome is what is counted: cancers.", ODD + r"<b>\\"
        )
    essay = nbformat.v4.new_markdown_cell("=== BEGIN SOLUTION\nAge.\n=== END SOLUTION")
    code = nbformat.v4.new_code_cell("### BEGIN SOLUTION\nx = 1\n### END SOLUTION")
    for name, cell in (("why", essay), ("plot", code)):
        panel = {"grade": True, "solution": True, "locked": False, "task": False, "points": 3}
        cell.metadata["nbgrader"] = panel | {"grade_id": name, "schema_version": 3}
        book.cells += [nbformat.v4.new_markdown_cell(f"Tell us {name}. ![Map](map.png)"), cell]
    save(book, path)
    assert "has not been released" in term.refused("quiz", "screening")
    term.run(*release)

    said = term.run("quiz", "screening")
    assert "Only Python can answer plot" in said and "cannot show map.png" in said
    cloze, writing = moodle_quiz.read((term.root / "screening.xml").read_bytes())
    (blank,) = cloze.blanks
    assert blank.shares == [0, 1] and words(blank.answers[0]) == f"(a) {ODD}"
    assert blank.feedback[0] == ODD + "<b>\\"
    assert ODD in words(cloze["questiontext"].partition("{")[0])
    assert "<script" not in cloze["questiontext"]
    assert writing.weight == 3 * blank.weight and "Tell us why" in writing["questiontext"]


@pytest.mark.slow
def test_a_question_hidden_in_a_test_is_marked_by_the_masters_key(term, new_course):
    shutil.copytree(new_course / "source" / TESTS[0], term.root / "source" / TESTS[0])
    term.run(*follow(TEST, term.root)[1])
    assert "(103 points)" in term.run("quiz", "05", "--versions", "1", "-o", "exam.xml")
    (question,) = moodle_quiz.read((term.root / "exam.xml").read_bytes())
    ward = question.blanks[-1]
    assert ward.typed("6.75")[0] == 1 and "averages the two rates" in ward.typed("22.1")[1]
