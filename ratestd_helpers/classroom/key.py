"""A unit's key, on any version, for an instructor to read or print."""

from pathlib import Path

from .. import keys
from ..authoring.additions import Additions
from ..errors import RatestdError, listed, suggest
from ..formats import notebooks
from ..keys.capstone import PICK
from ..marking import Paper, Question, Status
from ..materials import CONFIG, ROOT, TESTS, UNITS, named, notebook_in
from ..notebook.scoring.guide import MarkingGuide, adds_anything
from ..notebook.scoring.paper import Contents, find_paper, question_cells
from ..notebook.scoring.reworded_cells import with_our_words
from ..notebook.scoring.source import read_master


def as_text(typed: str, version: str, standard: str, folder: Path) -> str:
    """The key to a unit. In a course folder, it is the key to that folder's own master."""
    name = keys.version_named(version)
    unit, paper = _paper(typed, name, folder)
    if name != keys.PUBLISHED and not paper.version:
        raise RatestdError(f"{unit} is the same for everyone. Only tests have versions.")
    if PICK in paper.kinds and paper.judge(PICK, {PICK: standard}).status is not Status.RIGHT:
        raise RatestdError(f"For --standard, give {paper.kinds[PICK].wanted}.")
    title = f"The key to {unit}"
    parts = [f"{title}, version {paper.version}" if paper.version else title]
    if paper.is_test:
        tables = keys.tables(unit, version).values() if unit in TESTS else paper.tables
        parts += [table.to_string(index=False, na_rep="") for table in tables]
    parts += [_of_a_question(each, paper, standard) for each in paper.questions if each.points]
    for written in paper.written:
        lines = [written.model, *(f"{written.each} for: {item}" for item in written.guide)]
        parts.append("\n  ".join([f"{written.id} ({written.points}, by hand)", *lines]))
    return "\n\n".join(parts)


def words(typed: str, question: str, folder: Path) -> str:
    """One question's cell with its explanations, hints and solution, to paste into the master."""
    unit, paper = _paper(typed, keys.PUBLISHED, folder)
    path = notebook_in(folder / "source", unit)
    is_own = (folder / CONFIG).is_file() and path.exists()
    path = path if is_own else notebook_in(ROOT / "source", unit)
    cells = read_master(path)["cells"]
    texts = {
        name: cells[place]["source"]
        for name, (place, check) in question_cells(cells).items()
        if unit in UNITS and not adds_anything(check["source"])
    }
    asked = [each for each in paper.questions if each.id in texts]
    for each in asked:
        if question.casefold() in (each.id.casefold(), paper.number(each).casefold()):
            # It goes back into the master, whose own numbers a release leaves as they are.
            number = Contents.of(notebooks.read(path)["cells"]).numbers[each.id]
            text = texts[each.id].replace(paper.label(each), f"Question {number}", 1)
            return with_our_words(text, each)
    raise RatestdError(
        f"{unit} has no question {question!r} that came with the course. Give its number or its "
        f"id. {suggest(question, [each.id for each in asked])}".strip()
    )


def _of_a_question(question: Question, paper: Paper, standard: str) -> str:
    """Its heading, its answers as one would type them, and its working."""
    answers = {name: paper.key_for(name, {PICK: standard}).typed for name in question.answers}
    if PICK in answers:
        answers[PICK] = f'"{standard}"'
    asked = question.prompt.replace("**", "").splitlines() if question.wording else []
    lines = [f"# {line}" for line in asked if line]
    lines += [f"{name} = {typed}" for name, typed in answers.items() if typed]
    lines += [f"# {line}" for line in question.solution.replace("`", "").splitlines()]
    return "\n  ".join([f"{paper.label(question)} ({question.points:g})", *lines])


def _units(folder: Path) -> list[str]:
    return sorted({*UNITS, *(path.parent.name for path in folder.glob("source/*/*.ipynb"))})


def _paper(typed: str, version: str, folder: Path) -> tuple[str, Paper]:
    """The unit that is meant, and its paper on this version."""
    is_a_course = (folder / CONFIG).is_file()
    unit = named(typed, _units(folder) if is_a_course else UNITS)
    path = notebook_in(folder / "source", unit)
    if is_a_course and path.exists():
        if fault := notebooks.fault(path):
            raise RatestdError(f"The master {path} {fault}. Put it back from a backup.")
        guide = MarkingGuide(read_master(path)["cells"], path.parent)
        guide.additions(version if guide.has_versions else keys.PUBLISHED)  # raises if one fails
        if (paper := guide.paper(version)).questions:
            return unit, paper
    return unit, find_paper(unit, version, Additions())


def meant(folder: Path, typed: str, name: str, sitting: int | None) -> tuple[str, list[str]]:
    """The version that a login or a version's name stands for, and what to say of it."""
    # These load nbgrader, which a key outside a course folder has no need of.
    from ..grading.course import Course, name_of_sitting
    from . import issued

    course = Course.at(folder).first
    unit = named(typed, _units(course.root))
    asked = keys.version_named(name)
    # What was handed in comes last, and so outranks what was issued for the same sitting.
    every = [*issued.given(course, unit), *issued.handed_in(course, unit)]
    every.sort(key=lambda each: each.sitting)

    def told(each: issued.Issue) -> str:
        how = "handed in" if each.how == "handed in" else "were given"
        return (
            f"{each.student}, {name_of_sitting(each.sitting)}: the version that they {how} is "
            f"{each.version!r}."
        )

    students = _called(asked, [each.student for each in every])
    on_it = [each for each in every if each.version == asked]
    if asked == keys.PUBLISHED or not students:
        # In a SCORM package, the version is the username, which need not be the student's id.
        students = {each.student for each in on_it} if sitting else set()
    own = {each.sitting: each for each in every if each.student in students}
    if sitting and sitting not in own:
        raise RatestdError(
            f"No version of {unit} is known for {name} in the {name_of_sitting(sitting)}. Leave "
            "out --sitting."
        )
    if own:
        paper = own.pop(sitting or max(own))
        others = [f"{told(each)} For that key, add --sitting {n}." for n, each in own.items()]
        return paper.version, [f"This is the key for {told(paper)}", *others]
    if on_it and asked != keys.PUBLISHED:
        return name, [told(each) for each in {e.student: e for e in on_it}.values()][:5]
    is_unknown = every and not on_it
    return name, ["Nobody has handed in this version, or been given it."] if is_unknown else []


def _called(asked: str, students: list[str]) -> set[str]:
    """The ids of the student who is meant. A login and its address are one student."""
    ids = {student: keys.version_named(student) for student in students}
    login, _, domain = asked.partition("@")
    found = {
        student
        for student, own in ids.items()
        if own in (asked, login) or (not domain and own.partition("@")[0] == login)
    }
    if len(addresses := {ids[student] for student in found if "@" in student}) > 1:
        raise RatestdError(f"{asked!r} could be {listed(sorted(addresses), last='or')}. Name one.")
    return found
