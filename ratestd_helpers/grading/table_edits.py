"""Whether an edited unit still gives its students the tables that its keys were computed from.

The master's code is run beside the course's own, with nothing drawn. Before each of the course's
questions, both must show and use the same figures.
"""

import ast
import contextlib
import io
import re
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..authoring import PUBLISHED, additions
from ..data.catalogue import CATALOGUE, STANDARDS, load
from ..formats import notebooks
from ..formats.notebooks import Json
from ..materials import TESTS, VERSION
from ..notebook.kernel import detached, state
from ..notebook.scoring.guide import ONE_AT_A_TIME, adds_anything, only_scores
from ..notebook.scoring.paper import question_named
from ..notebook.scoring.running import execute, statements_or_none
from ..notebook.scoring.source import edition_behind

_DRAW = "_ratestd_draw"
_LOOKS = ("places", "per", "rows", "short")  # a figure's arguments that change none of its data
_PYPLOT = re.compile(r"\b(plt|pyplot|sns)\.|\.plot\b")
_FIGURE = re.compile(r"\d[\d,]*(?:\.\d+)?")


@dataclass(frozen=True)
class _Shown:
    """A table or a figure: what drew it, its name for a message, and the data that it was given."""

    drawn_by: str
    title: str
    data: Sequence[pd.DataFrame]


@dataclass
class _Stretch:
    """What the cells between two checks show, and the tables that their code reads, by name."""

    shown: list[_Shown] = field(default_factory=list)
    used: dict[str, pd.DataFrame | None] = field(default_factory=dict)


def unmatched_tables(book: Json, folder: Path) -> list[str]:
    """A slip that names each table whose figures are no longer those of the keys."""
    if not (behind := edition_behind(book, folder)):
        return []
    unit, edition = behind
    if _figures_text(book["cells"]) == _figures_text(edition["cells"]):
        return []
    checks = (cell for cell in book["cells"] if not adds_anything(cell["source"]))
    asked = {question_named(cell, "check") for cell in checks} - {""}
    for version in [PUBLISHED, "trial"] if unit in TESTS else [PUBLISHED]:
        ours = _run(edition["cells"], folder, version)
        theirs = _run(book["cells"], folder, version)
        if found := list(dict.fromkeys(_differences(ours, theirs, asked))):
            on = "" if version == PUBLISHED else " on a student's personal numbers"
            return [
                f"These no longer hold the figures that the keys were computed from{on}: "
                f"{'; '.join(found[:4])}{' and more' if found[4:] else ''}. Students would be "
                "marked on the course's figures. Put those back, and give any further table a name "
                "of its own. For a unit on your own table, with keys that follow it, run "
                "`ratestd new-unit NAME --table FILE --standard STANDARD`."
            ]
    return []


def _is_given(cell: Json) -> bool:
    is_code = cell["cell_type"] == "code" and not only_scores(cell["source"])
    return is_code and not notebooks.is_answer(cell) and not question_named(cell, "check")


def _figures_text(cells: Sequence[Json]) -> list[str]:
    """All that can change a table: the given code, and the tables that are typed in the text."""
    code = [statements_or_none(cell["source"]) for cell in cells if _is_given(cell)]
    typed = [table.data[0].to_csv() for cell in cells for table in _typed_tables(cell)]
    return [*(ast.dump(statement) for body in code for statement in body), *typed]


def _typed_tables(cell: Json) -> Iterator[_Shown]:
    """The figures in each Markdown table, under its row of headings."""
    is_text = cell["cell_type"] == "markdown" and not notebooks.is_answer(cell)
    for table in re.findall(r"(?m)(?:^\|.*\n?)+", cell["source"] if is_text else ""):
        headings, *rows = table.splitlines()
        if found := [each.replace(",", "") for each in _FIGURE.findall(" ".join(rows))]:
            title = f"the table headed {headings.strip('| ')[:50]}"
            yield _Shown("text", title, [pd.DataFrame([list(map(float, found))])])


def _differences(
    ours: Mapping[str, _Stretch], theirs: Mapping[str, _Stretch], asked: Collection[str]
) -> Iterator[str]:
    every_one_of_ours = [each for stretch in ours.values() for each in stretch.shown]
    shown_so_far: list[_Shown] = []
    for name, stretch in theirs.items():
        shown_so_far += stretch.shown
        if name not in asked or name not in ours:
            continue
        # A dropped question's table may serve the next one.
        before = _since_the_last_asked(ours, name, asked)
        for used, table in stretch.used.items():
            wanted = [each.used[used] for each in before if each.used.get(used) is not None]
            if wanted and not any(_holds(table, each) for each in wanted):
                yield f"`{used}`"
        new = [
            each
            for each in stretch.shown
            if not any(_shows(each, our) and _shows(our, each) for our in every_one_of_ours)
        ]
        for wanted_shown in (each for earlier in before for each in earlier.shown):
            if any(_shows(each, wanted_shown) for each in shown_so_far):
                continue
            # One that was only deleted misleads nobody. One that has a stand-in does.
            is_needed = any(wanted_shown is each for each in ours[name].shown)
            yield from (e.title for e in new if is_needed or e.drawn_by == wanted_shown.drawn_by)


def _since_the_last_asked(
    ours: Mapping[str, _Stretch], name: str, asked: Collection[str]
) -> list[_Stretch]:
    found = [ours[name]]
    for earlier in reversed(list(ours)[: list(ours).index(name)]):
        if earlier in asked:
            break
        found.append(ours[earlier])
    return found


def _shows(shown: _Shown, wanted: _Shown) -> bool:
    return all(any(_holds(table, each) for table in shown.data) for each in wanted.data)


def _holds(table: pd.DataFrame | None, wanted: pd.DataFrame | None) -> bool:
    """Whether a table has the wanted rows. It may have more columns, or other labels."""
    if table is None or wanted is None or len(table) != len(wanted):
        return False
    if not set(wanted.columns) <= set(table.columns):
        if len(table.columns) != len(wanted.columns):
            return False
        table = table.set_axis(wanted.columns, axis=1)
    theirs = table[list(wanted.columns)].to_numpy(object, copy=True)
    ours = wanted.to_numpy(object)
    labels = {each for each in ours.flat if isinstance(each, str)}
    for place, value in np.ndenumerate(theirs):
        if isinstance(value, str) and isinstance(ours[place], str) and value not in labels:
            theirs[place] = ours[place]
    return _rows(theirs) == _rows(ours)


def _rows(values: Any) -> list[list[str]]:
    return sorted(
        [f"{each:.9g}" if isinstance(each, int | float) else str(each) for each in row]
        for row in values
    )


def _run(cells: Sequence[Json], folder: Path, version: str) -> dict[str, _Stretch]:
    """The stretch that leads to each question's check."""
    found = {}
    stretch = _Stretch()

    def draw(drawn_by: str, /, *given: object, **named: object) -> None:
        values = [*given, *(value for name, value in named.items() if name not in _LOOKS)]
        title = next((f'"{each}"' for each in values if isinstance(each, str)), drawn_by)
        if data := _data(values):
            stretch.shown.append(_Shown(drawn_by, title, data))

    names: dict[str, Any] = {"__name__": "__main__", VERSION: version, _DRAW: draw}
    with (
        ONE_AT_A_TIME,
        contextlib.chdir(folder),
        additions.collecting(),
        detached(names),
        contextlib.redirect_stdout(io.StringIO()),
        warnings.catch_warnings(action="ignore"),
    ):
        state.shown = []
        for cell in cells:
            stretch.shown += _typed_tables(cell)
            if name := question_named(cell, "check"):
                found[name] = stretch
                stretch = _Stretch()
            for statement in statements_or_none(cell["source"]) if _is_given(cell) else ():
                _take(statement, names, stretch)
    return found


def _take(statement: ast.stmt, names: dict[str, Any], stretch: _Stretch) -> None:
    """Run a statement, and note the tables that it uses."""
    code = ast.unparse(statement)
    value = None
    if not _PYPLOT.search(code):  # it would open a window
        # What fails leaves its table missing or unchanged, and that is then compared.
        with contextlib.suppress(Exception):
            value = execute([_Undrawn().visit(deepcopy(statement))], names)
    if isinstance(value, pd.DataFrame | pd.Series) and (table := _as_table(value)) is not None:
        stretch.shown.append(_Shown("value", f"`{code[:50]}`", [table]))
    for node in ast.walk(statement):
        if isinstance(node, ast.Name):
            stretch.used[node.id] = _as_table(names.get(node.id))


class _Undrawn(ast.NodeTransformer):
    """Hands each figure's arguments to `_DRAW`, in place of drawing it."""

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        if not (called := ast.unparse(node.func)).startswith("rs.figures."):
            return node
        given = [ast.Constant(called), *node.args]
        made = ast.Call(ast.Name(_DRAW, ast.Load()), given, node.keywords)
        return ast.fix_missing_locations(ast.copy_location(made, node))


def _as_table(value: object) -> pd.DataFrame | None:
    """A copy of any figures, as a table."""
    if isinstance(value, pd.DataFrame | pd.Series):
        table = pd.DataFrame(value).copy()
        has_labels = any(table.index.names) and not set(table.index.names) & set(table.columns)
        return table.reset_index(drop=not has_labels)
    if isinstance(value, int | float | np.number) and not isinstance(value, bool):
        return pd.DataFrame([[value]])
    return None


def _data(values: list[object]) -> list[pd.DataFrame]:
    """The tables among a figure's arguments, with the standards and the rows that they name."""
    for value in values:  # it grows as it is read
        if isinstance(value, list | tuple | dict):
            values += value.values() if isinstance(value, dict) else value
    texts = [each for each in values if isinstance(each, str)]
    tables = [table for each in values if (table := _as_table(each)) is not None]
    named_rows = [table[table.isin([text]).any(axis=1)] for table in tables for text in texts]
    standards = [load(text) for text in texts if text in CATALOGUE or text in STANDARDS]
    return [*tables, *standards, *(rows for rows in named_rows if len(rows))]
