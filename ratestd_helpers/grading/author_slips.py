"""Finding an author's slips in a master that has questions of their own."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ..authoring import PUBLISHED, faults
from ..errors import RatestdError, listed, suggest
from ..formats import notebooks
from ..formats.notebooks import Json
from ..judging.guide import MarkingGuide, adds_anything
from ..judging.interpreter import AnswersRead
from ..judging.master import question_named
from ..judging.repair.cells import names_bound
from ..marking import Choice, Choices, Paper, Question, Status, wording
from ..materials import UNITS
from ..notebook.in_process import in_process

VERSIONS_TRIED = [PUBLISHED, *(f"trial-{number}" for number in range(1, 11))]
PANEL = "in nbgrader's Create Assignment panel"


def author_slips(
    cells: Sequence[Json], folder: Path, without_hidden: Callable[[str], str]
) -> list[str]:
    """`without_hidden` gives a cell's code as students get it."""
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    if not any(adds_anything(cell["source"]) for cell in code):
        return []
    guide = MarkingGuide.of_cells(code, folder)
    students = MarkingGuide.of_cells(code, folder, without_hidden)
    try:
        own = [each for each in guide.additions(PUBLISHED).questions if isinstance(each, Question)]
        found = [*_of_the_unit(guide), *_repeats(cells, guide)]
        found += _of_the_cells(code, guide, without_hidden)
        if not found:
            for question in own:
                found += _of_a_question(question, cells, guide, students, folder)
            found += _of_the_keys(guide, VERSIONS_TRIED if guide.has_versions else [PUBLISHED])
        return list(dict.fromkeys(found or _of_the_solutions(code, guide, own, folder)))
    except RatestdError as problem:
        return [str(problem)]


def _of_the_unit(guide: MarkingGuide) -> Iterator[str]:
    added = guide.additions(PUBLISHED).unit
    if (guide.unit not in (None, *UNITS) or added) and guide.unit != added:
        name = added or guide.unit
        yield (
            f'The set-up cell must have authoring.add_unit("{name}"), and then rs.begin("{name}").'
        )


def _repeats(cells: Sequence[Json], guide: MarkingGuide) -> Iterator[str]:
    def repeated(names: list[str]) -> list[str]:
        return [name for name, count in Counter(names).items() if name and count > 1]

    checked = [question_named(cell, "award") for cell in cells]
    added = [each.id for each in guide.additions(PUBLISHED).questions]
    for name in dict.fromkeys(repeated(added) + repeated(checked)):
        yield f"Two questions have the id {name!r}. Give each its own, in its guide and its checks."
    for name in repeated([notebooks.grade_id(cell) for cell in cells]):
        yield f"Two cells have the id {name!r}. Give each its own, {PANEL}."
    asked = [each for each in guide.paper().questions if each.id in checked + added]
    for name in repeated([name for question in asked for name in question.answers]):
        yield f"Two questions have an answer named {name!r}. Give each answer its own name."


def _of_the_cells(
    code: Sequence[Json], guide: MarkingGuide, without_hidden: Callable[[str], str]
) -> Iterator[str]:
    known = [each.id for each in guide.paper().questions]
    for cell in code:
        source, label = cell["source"], notebooks.grade_id(cell) or cell["source"][:30]
        named = set(re.findall(r"""(?m)^[^#\n]*\brs\.(?:check|award)\( *["'](\w+)""", source))
        is_locked = notebooks.is_graded(cell) or notebooks.nbgrader_metadata(cell).get("locked")
        if adds_anything(source) and not named and (notebooks.is_answer(cell) or not is_locked):
            line = next(line for line in source.splitlines() if adds_anything(line))
            yield f"Make the cell with `{line.strip()[:60]}` a Read-only cell, {PANEL}."
        for name in sorted(name for name in named if not guide.question(name)):
            yield f"A check names {name!r}, and no question has that id. {suggest(name, known)}"
        if len(named) > 1:
            yield f"The cell {label!r} checks {listed(sorted(named))}. Give each its own cell."
        elif named and (not notebooks.is_graded(cell) or notebooks.is_answer(cell)):
            yield f"Make the cell that checks {min(named)} an Autograder tests cell, {PANEL}."
        elif named and "rs.award(" in without_hidden(source):
            yield f"{min(named)}: Put the line with rs.award between the HIDDEN TESTS markers."


def _of_a_question(
    question: Question,
    cells: Sequence[Json],
    guide: MarkingGuide,
    students: MarkingGuide,
    folder: Path,
) -> Iterator[str]:
    name = question.id
    at = next((n for n, cell in enumerate(cells) if question_named(cell, "award") == name), None)
    if at is None:
        yield f'{name}: No cell gives its points. End its check with assert rs.award("{name}").'
        return
    if (points := notebooks.nbgrader_metadata(cells[at]).get("points", 0)) != question.points:
        yield (
            f"{name}: It is worth {question.points:g} in its guide, and {points:g} {PANEL}. "
            "Make them the same."
        )
    if guide.paper().is_test and students.question(name):
        yield f"{name}: This is a test, so put its guide between HIDDEN TESTS markers."
    if not MarkingGuide.of_cells(cells[: at + 1], folder).question(name):
        yield f"{name}: Its guide comes after its check. Move it up."
    answers = "\n".join(cell["source"] for cell in cells[:at] if notebooks.is_answer(cell))
    prose = " ".join(c["source"] for c in cells[:at] if c["cell_type"] == "markdown")
    for answer, kind in question.answers.items():
        if answer not in names_bound(answers):
            yield f"{name}: No Autograded answer cell above its check has the line {answer} = ..."
        if isinstance(kind, Choice | Choices):
            places = [prose.rfind(option.text) for option in kind.options]
            lettered = [
                re.search(rf"\({letter}\)\W*{re.escape(option.text)}", prose)
                for letter, option in zip(kind.letters, kind.options, strict=True)
            ]
            if not all(lettered) and -1 not in places and places != sorted(places):
                yield f"{name}: Its options are in another order in the text than in its guide."


def _of_the_keys(guide: MarkingGuide, versions: Sequence[str]) -> Iterator[str]:
    """Only the first version with a fault is told of."""
    for version in versions:
        paper, own = guide.paper(version), [each.id for each in guide.additions(version).questions]
        on = "" if version == PUBLISHED else f" (That is on the personal version {version!r}.)"
        found = [
            fault + on
            for question in paper.questions
            if question.id in own
            for fault in faults(question, _names_before(question, paper))
        ]
        if found:
            yield from found
            return


def _names_before(question: Question, paper: Paper) -> list[str]:
    earlier = paper.questions[: [each.id for each in paper.questions].index(question.id)]
    return [name for each in earlier for name in each.answers]


def _of_the_solutions(
    code: Sequence[Json], guide: MarkingGuide, own: list[Question], folder: Path
) -> Iterator[str]:
    """The master's own answer cells must earn every point."""
    paper, by_id = guide.paper(), {question.id: question for question in own}
    with in_process(folder) as interpreter:
        for cell in code:
            if not notebooks.is_graded(cell) or notebooks.is_answer(cell):
                interpreter.run(cell["source"])
            elif question := by_id.get(question_named(cell, "award")):
                kinds = {name: paper.kinds[name] for name in paper.needed(question.answers)}
                read = interpreter.answers(question.id, kinds)
                if isinstance(read, AnswersRead):
                    marked = paper.mark_values(question, read.values)
                    if marked.status is not Status.RIGHT:
                        said = " ".join(wording.answer_lines(marked.verdicts))
                        yield f"{question.id}: Your own solution does not fit the key. {said}"
