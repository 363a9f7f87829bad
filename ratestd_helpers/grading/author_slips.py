"""Finding an author's slips in a master that has questions of their own."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ..authoring import PUBLISHED, faults
from ..errors import RatestdError, listed, suggest
from ..formats import notebooks
from ..formats.notebooks import Json
from ..marking import Choice, Choices, Paper, Question, Status
from ..materials import UNITS
from ..notebook.in_process import in_process
from ..notebook.scoring.guide import MarkingGuide, adds_anything
from ..notebook.scoring.master import Master
from ..notebook.scoring.paper import question_named
from ..notebook.scoring.repair.cells import names_bound
from ..notebook.scoring.repair.rebuild import with_solutions
from ..notebook.scoring.score import score_notebook

VERSIONS_TRIED = [PUBLISHED, *(f"trial-{number}" for number in range(1, 11))]
PANEL = "in nbgrader's Create Assignment panel"


def author_slips(book: Json, folder: Path, without_hidden: Callable[[str], str]) -> list[str]:
    """What an author must mend in a master. `without_hidden` gives a cell as students get it."""
    cells = book["cells"]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    if not any(adds_anything(cell["source"]) for cell in code):
        return []
    master = Master.of_release(folder.name, book, folder)
    guide = master.guide
    students = MarkingGuide(code, folder, without_hidden)
    try:
        own = [each for each in guide.additions().questions if isinstance(each, Question)]
        found = [*_of_the_unit(guide), *_repeats(cells, guide)]
        found += _of_the_cells(code, guide, without_hidden)
        if not found:
            for question in own:
                found += _of_a_question(question, cells, guide, students, folder)
            found += _of_the_keys(guide, VERSIONS_TRIED if guide.has_versions else [PUBLISHED])
        return list(dict.fromkeys(found or _of_the_solutions(master, own)))
    except RatestdError as problem:
        return [str(problem)]


def _of_the_unit(guide: MarkingGuide) -> Iterator[str]:
    added = guide.additions().unit
    if (guide.unit not in (None, *UNITS) or added) and guide.unit != added:
        name = added or guide.unit
        yield (
            f'The set-up cell must have authoring.add_unit("{name}"), and then rs.begin("{name}").'
        )


def _repeats(cells: Sequence[Json], guide: MarkingGuide) -> Iterator[str]:
    def repeated(names: list[str]) -> list[str]:
        return [name for name, count in Counter(names).items() if name and count > 1]

    checked = [question_named(cell, "award") for cell in cells]
    added = [each.id for each in guide.additions().questions]
    for name in dict.fromkeys(repeated(added) + repeated(checked)):
        yield f"Two questions have the id {name!r}. Give each its own, in its guide and its checks."
    for name in repeated([notebooks.grade_id(cell) for cell in cells]):
        yield f"Two cells have the id {name!r}. Give each its own, {PANEL}."
    paper = guide.paper()
    asked = [each for each in [*paper.questions, *paper.retired] if each.id in checked + added]
    for name in repeated([name for question in asked for name in question.answers]):
        yield f"Two questions have an answer named {name!r}. Give each answer its own name."


def _of_the_cells(
    code: Sequence[Json], guide: MarkingGuide, without_hidden: Callable[[str], str]
) -> Iterator[str]:
    paper = guide.paper()
    known = [each.id for each in [*paper.questions, *paper.retired]]
    for cell in code:
        source = cell["source"]
        label = notebooks.grade_id(cell) or source[:30]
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
    if not MarkingGuide(cells[: at + 1], folder).question(name):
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
    """The faults of the added keys, on the first version that has any."""
    for version in versions:
        own = [each.id for each in guide.additions(version).questions]
        paper = guide.paper(version)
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


def _of_the_solutions(master: Master, own: list[Question]) -> Iterator[str]:
    """The master's own answer cells must earn every point."""
    with in_process(master.folder) as interpreter:
        result = score_notebook(with_solutions(master), master, interpreter)
    for question in own:
        finding = result.findings.get(question.id)
        if finding and finding.status != Status.RIGHT.value:
            said = " ".join(finding.said)
            yield f"{question.id}: Your own solution does not fit the key. {said}"
