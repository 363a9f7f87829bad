"""Sentences that state points or pass marks, and the figures that the keys give them."""

from collections.abc import Iterable, Mapping, Sequence

from ...errors import RatestdError, listed
from ...formats import notebooks
from ...formats.notebooks import Json
from ...marking import Paper, Question, Written
from ...materials import TESTS
from ...notebook.scoring import stated
from ...notebook.scoring.stated import in_points, pattern
from .cell_text import in_words

# A sentence has {} in place of its figure. One about several units has a figure for each.
Sentences = Mapping[str, Sequence[str]]


def _total(questions: Iterable[Question | Written]) -> str:
    return f"{sum(each.points for each in questions):g}"


def about_a_unit(paper: Paper) -> Sentences:
    """What a unit's own prose may say of it."""
    if not paper.is_test:
        return {}
    checked, written = (float(_total(each)) for each in (paper.questions, paper.written))
    figures = stated.about_a_test(checked, written, paper.pass_mark or 0)
    return {sentence: [f"{figure:g}"] for sentence, figure in figures.items()}


def about_the_course(papers: Mapping[str, Paper]) -> Sentences:
    """What the README and the pages in course/ may say of the units."""
    post_test, capstone = (papers[unit] for unit in TESTS)
    lessons = [paper for paper in papers.values() if not paper.is_test]
    counts = [in_words(len(paper.written)) for paper in lessons]
    writing = [_total(paper.written) for paper in lessons]
    return {
        "Each lesson has {} written answer": counts,
        "Each lesson ends with {} answer": counts,
        "written answer, worth {} points": writing,
        "in your own words, worth {} more points": writing,
        "The post-test has {}. The capstone": [_how_many(post_test.written)],
        "The capstone has {}, worth": [_how_many(capstone.written)],
        ", worth {} in all": [_total(capstone.written)],
        "The capstone has {} more points": [_total(capstone.written)],
        "{}% of the checked points": [_pass_share(post_test), _pass_share(capstone)],
        "If you miss {} in the post-test": [f"{post_test.pass_mark:g}"],
    }


def _how_many(written: Sequence[Written]) -> str:
    return in_words(len(written)) if written else "none"


def _pass_share(test: Paper) -> str:
    return f"{100 * (test.pass_mark or 0) / sum(each.points for each in test.questions):.3g}"


def restated(text: str, sentences: Sentences) -> str:
    """The text with the keys' figures. A sentence that no one figure makes true is refused."""
    for sentence, figures in sentences.items():
        if not (found := pattern(sentence).search(text)):
            continue
        different = sorted(set(figures))
        if len(different) > 1 or not different[0]:
            raise RatestdError(
                f'It says "{found[0]}", and the keys give {listed(different) or "none"}. Make the '
                "keys agree with it, or reword it."
            )
        text = pattern(sentence).sub(sentence.format(different[0]), text)
    return text


def restate_master(cells: Sequence[Json], paper: Paper) -> None:
    """Put the key's totals into a master's prose, and into the headings of its parts."""
    sentences = about_a_unit(paper)
    for cell in cells:
        marking = notebooks.nbgrader_metadata(cell)
        if marking.get("points") and "aside" in cell["metadata"].get("tags", []):
            raise RatestdError(
                f"An aside carries no points, and {marking['grade_id']!r} has "
                f"{in_points(marking['points'])} in one. Give its question 0 points in the key, or "
                "move it out of the aside."
            )
    stated.state_sections(cells)
    for cell in cells:
        if cell["cell_type"] == "markdown":
            cell["source"] = restated(cell["source"], sentences)
