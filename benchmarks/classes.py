"""The assignments that the grader is timed on, and a simulated class for each."""

import json
import random
import re
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from ratestd_helpers import keys
from ratestd_helpers.formats import notebooks
from ratestd_helpers.marking import Kind, Number
from ratestd_helpers.materials import notebook_in

# Each class's assignment. In the first two, the answers are typed into the forms.
CLASSES = {
    "post-test": "05-post-test",
    "lesson": "04-other-confounders",
    "code": "02-direct-rate",
    "plain": "plain",
    "charts": "charts",
}
CHARTS = {
    3: 'table.groupby(table["x"] % 5)["x"].sum().plot.bar(title="Totals");',
    9: 'table.groupby(table["x"] % 8)["x"].mean().plot.bar(title="Means");',
}


def plain_master(with_charts: bool) -> nbformat.NotebookNode:
    """Twelve assert-style questions on a pandas table."""

    def cell(source: str, name: str, **kinds: bool) -> nbformat.NotebookNode:
        told = {"grade": False, "locked": False, "solution": False} | kinds
        marks = {"grade_id": name, "schema_version": 3, **told}
        if told["grade"]:
            marks["points"] = 1
        made: nbformat.NotebookNode = new_code_cell(source, metadata={"nbgrader": marks})
        return made

    cells = [new_code_cell('import pandas as pd\ntable = pd.DataFrame({"x": range(100)})\ntable')]
    for n in range(12):
        solution = f"### BEGIN SOLUTION\nq{n} = table['x'].sum() * {n + 1}\n### END SOLUTION"
        cells.append(cell(solution, f"q{n}", solution=True))
        cells.append(cell(f"assert q{n} == {4950 * (n + 1)}", f"test{n}", grade=True, locked=True))
        if with_charts and n in CHARTS:
            cells.append(cell(CHARTS[n], f"chart{n}", locked=True))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    book: nbformat.NotebookNode = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    return book


def simulate(course: Path, name: str, size: int) -> None:
    """Hand in a simulated class's notebooks.

    Each student leaves a twentieth of the answers blank, and gets a fifth wrong.
    """
    unit = CLASSES[name]
    master = notebooks.read(notebook_in(course / "source", unit))
    for number in range(size):
        chance = random.Random(number)
        student = f"s{number:05}"
        book = notebooks.read(notebook_in(course / "release", unit))
        for cell, solved in zip(book["cells"], master["cells"], strict=True):
            if notebooks.grade_id(cell) == "version":
                cell["source"] = f'version = "{student}"'
            elif not notebooks.is_answer(cell) or chance.random() < 0.05:
                continue
            elif name in ("post-test", "lesson") and cell["cell_type"] == "code":
                cell["source"] = _typed(cell["source"], keys.paper(unit, student).kinds, chance)
            else:
                slip = f"* {chance.randint(2, 999)}" if chance.random() < 0.2 else r"\g<0>"
                cell["source"] = re.sub(r"\* [\d.]+", slip, solved["source"]) + f"\n# {student}"
        notebooks.write(notebook_in(course / "submitted" / student, unit), book)


def _typed(blank: str, kinds: dict[str, Kind], chance: random.Random) -> str:
    """A blank answer cell, filled in as a form would write it. Half of the numbers are sums."""

    def answer(gap: re.Match[str]) -> str:
        name = gap[1]
        kind = kinds.get(name)
        is_wrong = chance.random() < 0.2
        if kind is None or kind.typed[:1] in "{":  # only code can answer it
            return gap[0]
        if not isinstance(kind, Number):
            return f'{name} = "a"' if is_wrong and '"' in kind.typed else f"{name} = {kind.typed}"
        value = kind.key * (chance.uniform(0.3, 3) if is_wrong else 1)
        text = f"{value * 40:.5f} ÷ 40" if chance.random() < 0.5 else f"{value:.{kind.places + 2}f}"
        return f"{name} = rs.typed({json.dumps(text, ensure_ascii=False)})"

    filled = re.sub(r"(\w+) = \.\.\.", answer, blank)
    if "rs.typed" in filled:
        return f"import ratestd_helpers as rs\n{filled}"
    return filled


def typed_notebook(released: Path, unit: str) -> notebooks.Json:
    """One simulated learner's answers to a unit, on its published numbers."""
    book = notebooks.read(released)
    chance = random.Random(0)
    for cell in filter(notebooks.is_answer, book["cells"]):
        if cell["cell_type"] == "code" and "def " not in cell["source"]:
            cell["source"] = _typed(cell["source"], keys.paper(unit).kinds, chance)
    return book
