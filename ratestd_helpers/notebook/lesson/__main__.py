"""Write each unit's description beside the built extension: python -m ratestd_helpers.lesson"""

import argparse
import json
import re
import sys
import textwrap
from pathlib import Path

from ... import keys
from ...errors import RatestdError
from ...formats import notebooks
from ...formats.notebooks import Json
from ...keys import practice_problems
from ...materials import CORE, EXTENSION, ROOT, UNITS, editions, named, notebook_in
from ...stored import write_whole
from ..scoring.guide import MarkingGuide
from ..scoring.running import statements_or_none
from ..scoring.typed_cells import names_set
from .description import describe
from .glossary import terms_in
from .outputs import Failures


def _main_practice(unit: str) -> str:
    """The kind of problem whose skills carry the most points in the unit."""
    points: dict[str, float] = {}
    for question in keys.paper(unit).questions:
        if kind := practice_problems.for_skill(question.skill):
            points[kind] = points.get(kind, 0) + question.points
    return max(points, key=points.__getitem__, default="")


def _of_edition(unit: str, path: Path, drawn_before: Json) -> Json:
    """One notebook's description. A given cell may fail only for want of a learner's answer."""
    cells = notebooks.read(path)["cells"]
    failures: Failures = []
    described = describe(
        cells,
        path.parent,
        MarkingGuide(cells, path.parent),
        failures=failures,
        drawn_before=drawn_before,
    )
    answers = [c["source"] for c in cells if c["cell_type"] == "code" and notebooks.is_answer(c)]
    awaited = {name for source in answers for name in names_set(statements_or_none(source))}
    for source, error in failures:
        if not (isinstance(error, NameError) and error.name in awaited):
            # The release is made from the master, so that is the file to mend.
            is_current = path == editions(unit)[0]
            to_mend = notebook_in(ROOT / "source", unit) if is_current else path
            raise RatestdError(
                f"In {unit}, this cell of {to_mend} fails:\n{textwrap.indent(source, '    ')}\n"
                f"{type(error).__name__}: {error}"
            )
        awaited |= names_set(statements_or_none(source))  # a later cell may wait on this one
    return described


def of_unit(unit: str) -> Json:
    """A unit's description, over all its editions. Where two share a cell, today's stands."""
    whole: Json = {"cells": {}, "questions": {}, "given": []}
    described: list[Json] = []
    drawn: Json = {}
    for path in editions(unit):
        described.append(_of_edition(unit, path, drawn))
        drawn = described[-1]["cells"] | drawn
    for one in reversed(described):
        joined = {part: whole[part] | one[part] for part in ("cells", "questions")}
        whole = one | joined | {"given": sorted({*whole["given"], *one["given"]})}
    return whole | {
        "practice": _main_practice(unit),
        "retired": [each.id for each in keys.paper(unit).retired],
        "teachesPython": unit not in CORE,
    }


def index() -> Json:
    """The units, skills and terms that the lesson view starts from."""
    units = []
    for unit in UNITS:
        opening = notebooks.read(editions(unit)[0])["cells"][0]["source"]
        (title,) = re.findall(r"^# Unit \d+\. ([^:\n]+)", opening)
        (minutes,) = re.findall(r"takes about (\d+) minutes", opening)
        units.append({"unit": unit, "title": title, "minutes": int(minutes)})
    lessons = [paper for paper in map(keys.paper, UNITS) if not paper.is_test]
    asked = [q for paper in lessons for q in [*paper.retired, *paper.questions]]
    twins = {q.id: practice_problems.for_question(q) for q in asked if not q.is_prediction}
    drills = practice_problems.SKILLS
    return {
        "units": units,
        "drills": [{"name": name, "unit": practice_problems.unit_of(name)} for name in drills],
        "twins": {name: twin for name, twin in twins.items() if twin},
        "glossary": terms_in((ROOT / "course" / "glossary.md").read_text(encoding="utf-8")),
    }


def main() -> None:
    """Write the descriptions."""
    import matplotlib

    matplotlib.use("svg")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=EXTENSION / "units")
    parser.add_argument("--units", nargs="+", type=named, default=UNITS)
    given = parser.parse_args()
    try:
        descriptions = {"index": index()} | {unit: of_unit(unit) for unit in given.units}
    except RatestdError as problem:
        sys.exit(str(problem))
    for name, content in descriptions.items():
        text = json.dumps(content, ensure_ascii=False, indent=1) + "\n"
        write_whole(given.folder / f"{name}.json", text.encode("utf-8"))


if __name__ == "__main__":
    main()
