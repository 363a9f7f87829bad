"""Our own papers carry their right sums, whatever their solutions say."""

import random
import sys
from dataclasses import replace

import pytest
from support import POST_TEST

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.keys import practice_problems
from ratestd_helpers.marking import Branching, Number, Question, wording
from ratestd_helpers.marking.diagnosis.worked import Worked, read_sum
from ratestd_helpers.marking.working.tree import Step, changed, steps, written
from ratestd_helpers.materials import UNITS

VERSIONS = [(POST_TEST, "ada"), (POST_TEST, "retake-2-form-a1b2c3"), ("09-capstone", "ada")]
PAPERS = [*((unit, "published") for unit in UNITS), *VERSIONS]
# These are looked up, counted, read off a slider, or worked out by the library alone.
WITHOUT_WORKING = """
arizona_higher_count conditions_met arizona_rate_65_74 standard_count_35_44 tie_share test_4b
crest_adjusted fruit_tie cities_tie harbour_ratio harbour_lower harbour_upper danish_rows
last_deaths last_person_years groups_that_fell first_adjusted last_adjusted last_lower last_upper
change_lower change_upper cancer_band_years alaska_crude_rank alaska_adjusted_rank alaska_best_rank
alaska_worst_rank ages_arizona_higher officer_conditions crest_unseen harbour_srr harbour_srr_lower
harbour_srr_upper
"""


def numbers(paper):
    """Each numeric answer with its name, and each branch of one."""
    for name, kind in paper.kinds.items():
        for each in kind.branches.values() if isinstance(kind, Branching) else [kind]:
            if isinstance(each, Number):
                yield name, each


def assert_sound(name, kind):
    for line in kind.sums:
        tree, stated = read_sum(line)
        last_digit = 10.0 ** -len(line.partition("=")[2].partition(".")[2])
        assert tree.value == pytest.approx(stated, rel=0.01, abs=last_digit), (name, line)
    assert Worked(kind.sums).reaches(kind.key), name


@pytest.mark.parametrize(("unit", "version"), PAPERS)
def test_every_number_with_a_working_has_true_sums_that_reach_its_key(unit, version):
    for name, kind in numbers(keys.paper(unit, version)):
        assert bool(kind.sums) == (name not in WITHOUT_WORKING.split()), name
        if kind.sums:
            assert_sound(name, kind)


@pytest.mark.parametrize("skill", practice_problems.SKILLS)
def test_a_practice_problem_has_them_too(skill):
    for version in range(6):
        paper = practice_problems.problem(skill, version).paper
        assert not paper.questions[0].sums
        for name, kind in numbers(paper):
            assert_sound(name, kind)


def test_a_row_whose_product_is_0_keeps_its_place_in_the_total():
    total = keys.paper("04-other-confounders").key_for("farmers_total", {})
    in_full = written(total.worked.leading_to(total.key)[0])
    assert in_full == "109 × 0 + 249 × 0.055 + 155 × 0.079 + 90 × 0.186 + 6 × 0"


def slips(paper):
    """For each number, its working without one step, and a sum that has nothing to do with it."""
    draws = random.Random(paper.unit)
    for name in paper.kinds:
        kind = paper.key_for(name, {"my_standard": "us2000"})
        if isinstance(kind, Number):
            yield name, "37 × 41"
            right = kind.worked.leading_to(kind.key)[0]
            if isinstance(right, Step):
                step = draws.choice(steps(right))
                yield name, written(changed(right, {step: step.left}), "")


def verdicts(paper, typed):
    found = []
    for name, text in typed:
        answers = paper.gather([name], {"my_standard": "us2000", name: rs.typed(text)})
        verdict = paper.judge(name, answers)
        found.append((verdict.share, wording.answer_lines({name: verdict})))
    return found


def reworded(*args, **options):
    """Make a question whose solution prints other sums that come to its keys."""
    question = Question(*args, **options)
    keys_of = [kind.key for kind in question.answers.values() if isinstance(kind, Number)]
    solution = " ".join(f"So 37 × {key / 37:.8f} = {key:.8f}." for key in keys_of)
    return replace(question, solution=solution, sums=None)


@pytest.mark.parametrize(("unit", "version"), PAPERS)
def test_rewording_every_solution_changes_no_verdict_and_no_word(unit, version, monkeypatch):
    paper = keys.paper(unit, version)
    typed = list(slips(paper))
    for name, module in list(sys.modules.items()):
        if name.startswith(f"{keys.__name__}.") and hasattr(module, "Question"):
            monkeypatch.setattr(module, "Question", reworded)
    other = keys._paper.__wrapped__(unit, paper.version)
    assert any(question.solution.startswith("So 37 ×") for question in other.questions)
    assert verdicts(other, typed) == verdicts(paper, typed)
