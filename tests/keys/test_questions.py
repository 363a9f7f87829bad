"""Rules that every question keeps."""

import re
from collections import Counter
from dataclasses import replace

import pytest
from support import POST_TEST, ROOT, papers

from ratestd_helpers import keys
from ratestd_helpers.formats import notebooks
from ratestd_helpers.marking import (
    Choice,
    Choices,
    Function,
    Number,
    Pick,
    Prediction,
    Status,
    TrueFalse,
)
from ratestd_helpers.notebook.scoring.guide import MarkingGuide

QUESTIONS = [question for paper in papers() for question in paper.questions]
KINDS = {name: kind for paper in papers() for name, kind in paper.kinds.items()}
SINGLE = [k for k in KINDS.values() if isinstance(k, Choice) and not isinstance(k, Prediction)]
# Bases, age groups and numbered names are not results.
NO_RESULT = re.compile(r"(per|by|of) 10*(,000)*\b|\d+-\d+|\d+\+|(Community|Rule|order) \d")
UMAP = """Q1 Q2 Q3 Q4 Q5 Q6a Q6b Q6c Q7 Q8 Q9 Q10 Q11 Q12 Q13 Q14 Q15 Q16 Q17 Q18 Q19 Q20
1C-1 1C-2 1C-3 1C-4a 1C-4b 1C-5 1C-6 2C-1 2C-2"""
POINTS = {"1a": 4, "1b": 2, "1c": 3, "1d": 3, "2a": 3, "2b": 3, "2c": 5, "3a": 8, "3b": 8, "3c": 3}
POINTS |= {
    "3d": 3,
    "4a": 3,
    "4b": 3,
    "4c": 3,
    "5a": 5,
    "5b": 18,
    "5c": 8,
    "6a": 5,
    "6b": 5,
    "6c": 5,
}


def test_every_umap_question_has_a_counterpart():
    covered = {name for question in QUESTIONS for name in question.covers}
    assert covered == {*UMAP.split(), *(f"PT-{part}" for part in POINTS)}


def test_the_post_test_keeps_the_umap_points_and_has_no_written_answer():
    paper = keys.paper(POST_TEST)
    assert {each.covers[0][3:]: each.points for each in paper.questions} == POINTS
    assert (paper.pass_mark, list(paper.written)) == (90, [])


def test_ids_and_answer_names_are_unique_over_the_course():
    ids = [each.id for paper in papers() for each in [*paper.questions, *paper.written]]
    names = [name for question in QUESTIONS for name in question.answers]
    assert len(set(ids)) == len(ids) and len(set(names)) == len(names)


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("editions/*/*.ipynb")), ids=lambda p: f"{p.parent.name}/{p.stem}"
)
def test_a_released_notebook_keeps_its_questions_under_their_numbers(path):
    cells = notebooks.read(path)["cells"]
    text = "\n".join(cell["source"] for cell in cells)
    headed = re.findall(r'### (Question \w+).*?rs\.check\("(\w+)"', text, re.DOTALL)
    paper = MarkingGuide(cells, path.parent).paper()
    assert [(paper.label(question), question.id) for question in paper.questions] == headed
    assert paper.pass_mark == keys.paper(path.stem).pass_mark
    written = [cell for cell in cells if notebooks.is_answer(cell) and notebooks.is_graded(cell)]
    assert [each.id for each in paper.written] == list(map(notebooks.grade_id, written))


def test_marked_questions_have_a_solution_and_lessons_have_hints():
    for paper in papers():
        for question in paper.questions:
            assert bool(question.solution) != question.is_prediction, question.id
            has_none = question.is_prediction or paper.is_test
            assert bool(question.hints) != has_none, question.id


def test_each_wrong_option_has_an_explanation_and_a_choice_has_one_right_option():
    for name, kind in KINDS.items():
        if kind in SINGLE or isinstance(kind, Choices):
            right = sum(option.right for option in kind.options)
            assert right == 1 if kind in SINGLE else 1 < right < len(kind.options), name
            assert all(option.why or option.right for option in kind.options), name


def test_neither_position_nor_length_gives_the_right_option_away():
    def right_share(pick):
        return sum(pick(kind.options).right for kind in SINGLE) / len(SINGLE)

    places = Counter([option.right for option in kind.options].index(True) for kind in SINGLE)
    assert max(places.values()) / len(SINGLE) < 0.4
    for extreme in (max, min):
        assert right_share(lambda options, f=extreme: f(options, key=lambda o: len(o.text))) < 0.45


def parts(kind):
    """An answer, or the answers that it is made of."""
    inner = getattr(kind, "cells", None) or getattr(kind, "branches", None)
    return [part for each in inner.values() for part in parts(each)] if inner else [kind]


def given_away(question):
    """What the hints and messages say that would earn the points if it were copied."""
    found = []
    for kind in [part for each in question.answers.values() for part in parts(each)]:
        if isinstance(kind, Number):
            said = " ".join([*question.hints, *(each.message for each in kind.mistakes)])
            figures = re.findall(r"-?\d[\d,]*\.?\d*", NO_RESULT.sub("", said))
            found += [each for each in figures if kind.judge(each).status is Status.RIGHT]
        elif isinstance(kind, Choice | Choices):
            said = " ".join([*question.hints, *(o.why for o in kind.options if not o.right)])
            for letter, option in zip(kind.letters, kind.options, strict=True):
                # A short option, such as a state's name, has to be spoken of.
                quoted = len(option.text.split()) > 3 and option.text.lower() in said.lower()
                found += [option.text] * (option.right and (quoted or f"({letter})" in said))
        elif isinstance(kind, TrueFalse):
            found += re.findall(
                r"\b(?:true|false)\b", " ".join([*question.hints, kind.message]), re.I
            )
    return found


def telling(question):
    """A hint that gives the first answer away."""
    kind = parts(next(iter(question.answers.values())))[0]
    return f"It is ({kind.typed[1]})." if hasattr(kind, "options") else f"It is {kind.typed}."


# A prediction and a pick have no wrong answer, and a function's hints are meant to hold its code.
JUDGED = [
    question
    for question in QUESTIONS
    if not any(isinstance(k, Prediction | Pick | Function) for k in question.answers.values())
]


@pytest.mark.parametrize("question", JUDGED, ids=lambda question: question.id)
def test_no_hint_or_message_gives_the_answer_away(question):
    assert given_away(question) == []
    assert given_away(replace(question, hints=[telling(question)]))
