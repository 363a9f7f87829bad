"""Finding a master's questions in plain text, and putting nbgrader's cells in their place."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ...authoring.plain_text.questions import Plain, made
from ...authoring.plain_text.reading import OPTION, STRAY_KEY, Draft, Slip, read
from ...formats import notebooks
from ...formats.notebooks import Json
from ...marking import Skill
from ...materials import VERSION
from . import plain_cells
from .guide import MarkingGuide, only_scores, unit_begun
from .repair.cells import names_bound
from .running import statements_or_none

NOT_A_QUESTION = "<!-- not a question -->"
_KEYS = {"answer", "mistake", "model answer", STRAY_KEY}
_LIKE_A_HEADING = re.compile(
    r"(?im)^\W*(?:qu\w{4,8}|q|exercise) *\d|\( *[\d.,]+ (?:point|mark)s?\)"
)
_SECTION = re.compile(r"(?m)^#{1,3} +(?!(?i:question)\b)(.+?)[ #]*$")
_PASS_MARK = re.compile(r"(?im)^\W*pas+(?:ing)?[ _-]?(?:m[ark]{2,4}|score|grade)\b[*_:= ]*(.*)$")
_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def expand(book: Json, folder: Path, is_for_release: bool) -> tuple[Json, list[str]]:
    """The master with nbgrader's cells for each such question, and the slips that were found.

    A release also refuses a cell that only looks like a question, since it may hold a key.
    """
    cells = book["cells"]
    drafts = dict(_drafts(cells, is_for_release))
    if not drafts:
        return book, []
    others = [cell for place, cell in enumerate(cells) if place not in drafts]
    code = "\n".join(cell["source"] for cell in others if cell["cell_type"] == "code")
    unit = unit_begun(code)
    pass_mark, slips = (None, []) if unit else _pass_mark(cells, drafts)
    is_test = MarkingGuide(others, folder).paper().is_test if unit else pass_mark is not None
    taken = {"rs", "authoring", "guide", "set_up", VERSION, *names_bound(code)}
    taken |= {*map(notebooks.grade_id, others), *(cell.get("id") for cell in others)}

    expanded: list[Json] = []
    for place, cell in enumerate(cells):
        if not (draft := drafts.get(place)):
            expanded.append(cell)
            continue
        above = "\n".join(c["source"] for c in expanded if c["cell_type"] == "markdown")
        section = [folder.name, *_SECTION.findall(f"{above}\n{draft.before}")][-1]
        skill = Skill(section, unit or folder.name, section)
        plain, found = made(draft, cell["source"], draft.number or _next_number(above), skill)
        if plain:
            found = _clashes(plain, draft, taken)
            taken |= plain_cells.names_used(plain)
            expanded += plain_cells.cells_of(plain, cell, is_test)
        slips += [told(slip, place, cell) for slip in found]
        if not _is_sure(draft):
            slips.append(f"If cell {place + 1} is ordinary text, add the line {NOT_A_QUESTION}")
    if slips:
        return book, slips
    worth = sum(notebooks.nbgrader_metadata(cell).get("points", 0) for cell in expanded)
    if is_for_release and pass_mark and pass_mark > worth:
        return book, [f"The questions have {worth:g} points in all. Lower the line Pass mark:"]
    if not unit:
        expanded = _as_a_unit(expanded, folder.name, pass_mark)
    if book.get("nbformat_minor", 0) < 5:  # cells had no ids then
        expanded = [{k: v for k, v in cell.items() if k != "id"} for cell in expanded]
    metadata = {"kernelspec": _KERNEL} | book["metadata"]
    return book | {"cells": expanded, "metadata": metadata}, []


def _drafts(cells: Sequence[Json], is_for_release: bool) -> Iterator[tuple[int, Draft]]:
    """Each cell that was meant as a question, by its place."""
    for place, cell in enumerate(cells):
        source = cell["source"]
        draft = read(source)
        is_sure = _is_sure(draft)
        if NOT_A_QUESTION in source and not (is_sure and draft.heading_line):
            continue
        if not is_sure and (
            notebooks.nbgrader_metadata(cell).get("task") or notebooks.is_answer(cell)
        ):
            continue
        # In a question that has nbgrader's cells already, this is only the wording.
        has_cells = any(map(notebooks.is_answer, cells[place + 1 : place + 2]))
        may_hold_up = is_for_release or (draft.heading_line and not has_cells)
        is_meant = is_sure or (may_hold_up and _may_hold_a_key(draft, source, has_cells))
        # A new cell in JupyterLab is a code cell, and its type need not be changed.
        if is_meant and not (cell["cell_type"] == "code" and statements_or_none(source)):
            yield place, draft


def _is_sure(draft: Draft) -> bool:
    """Whether it has a question's name, and not a space for the student's, with more besides."""
    is_named = any(re.match(r"[`*]*[^\W_]", each.text) for each in draft.all("name"))
    labels = {each.label for each in draft.entries}
    return is_named and bool(draft.heading_line or labels & _KEYS)


def _may_hold_a_key(draft: Draft, source: str, has_cells: bool) -> bool:
    """Whether it has a tick or an answer, and enough else to tell it from a checklist."""
    labels = {each.label for each in draft.entries if each.text.strip("_. ")} - {OPTION}
    options = draft.all(OPTION)
    is_ticked = any(each.is_ticked for each in options) or OPTION in draft.misspelt
    is_headed = bool(draft.heading_line or _LIKE_A_HEADING.search(source))
    labels_meant = labels | set(draft.misspelt) - {OPTION}
    if is_ticked:
        asks = re.search(r"\?|(?i:\b(which|choose|select)\b)", draft.wording)
        return bool(is_headed or asks or labels_meant & {"name", "solution", "points"})
    is_explained = is_headed and any(each.explanation for each in options)
    if is_explained or (options and labels_meant & {"name", STRAY_KEY}):
        return True  # its tick may be what is misspelt
    if is_headed and not has_cells:
        return bool(labels_meant & {"name", "solution", *_KEYS})
    lines = source.splitlines()
    stated = [each.text for each in draft.all("answer")]
    if "answer" in draft.misspelt:
        stated += [lines[each.line - 1].partition(":")[2].strip() for each in draft.slips]
    has_a_figure = any(re.match(r"(?i)\W*(\d|true\b|false\b|[a-z]\W*$)", each) for each in stated)
    has_more = not has_cells and len(labels_meant - {STRAY_KEY}) > 1
    return has_a_figure or bool(has_more and labels_meant & _KEYS)


def _next_number(above: str) -> str:
    return str(max(map(int, re.findall(r"(?m)^#+ +Question +(\d+)", above)), default=0) + 1)


def _clashes(plain: Plain, draft: Draft, taken: set[str]) -> list[Slip]:
    line = draft.all("name")[0].line
    return [
        Slip(
            line, f"This notebook uses the name “{name}” already. Give the newer question another."
        )
        for name in sorted(plain_cells.names_used(plain) & taken)[:1]
    ]


def told(slip: Slip, place: int, cell: Json) -> str:
    """A slip, with its cell and its line."""
    lines = cell["source"].splitlines()
    opening = next(line for line in lines if line.strip()).strip("# ")[:40]
    quoted = lines[slip.line - 1].strip()[:60]
    return f"Cell {place + 1} ({opening}), line {slip.line}, `{quoted}`: {slip.message}"


def _pass_mark(cells: Sequence[Json], drafts: dict[int, Draft]) -> tuple[float | None, list[str]]:
    """The mark on a line such as "Pass mark: 9", which makes a new unit a test."""
    for place, cell in enumerate(cells):
        text = drafts[place].before if place in drafts else cell["source"]
        if not (found := _PASS_MARK.search(text)):
            continue
        if mark := re.fullmatch(r"(\d+(?:[.,]\d\d?)?)(?: points?| marks?)?[.*\s]*", found[1]):
            return float(mark[1].replace(",", ".")), []
        line = cell["source"].partition(found[0].strip())[0].count("\n") + 1
        return None, [told(Slip(line, "Give it in points, as in Pass mark: 9"), place, cell)]
    return None, []


def _as_a_unit(cells: Sequence[Json], unit: str, pass_mark: float | None) -> list[Json]:
    """The cells with a set-up cell after the title, and the score at the end."""
    written = [cell for cell in cells if cell["source"].strip()]
    is_titled = written[0]["cell_type"] == "markdown" and not notebooks.is_answer(written[1])
    start = 1 if is_titled else 0
    written.insert(start, plain_cells.set_up_cell(unit, pass_mark))
    has_score = any(only_scores(cell["source"]) for cell in written)
    return written if has_score else [*written, plain_cells.score_cell()]
