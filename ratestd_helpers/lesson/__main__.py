"""Write each unit's description beside the built extension: python -m ratestd_helpers.lesson"""

import json
import re
import sys
from pathlib import Path

from .. import keys, practice_problems
from ..formats import notebooks
from ..formats.notebooks import Json
from ..judging.guide import MarkingGuide
from ..materials import EXTENSION, UNITS, editions
from ..stored import write_whole
from .description import describe, tags


def of_unit(unit: str) -> Json:
    """Where an earlier edition has the same cell or question, today's description stands."""
    whole: Json = {"cells": {}, "questions": {}}
    for path in reversed(editions(unit)):
        cells = notebooks.read(path)["cells"]
        one = describe(cells, path.parent, MarkingGuide.of_cells(cells, path.parent))
        whole = one | {part: whole[part] | one[part] for part in ("cells", "questions")}
    drilled = [practice_problems.for_skill(each.skill) for each in keys.paper(unit).questions]
    in_python = (
        whole["cells"].get(cell["source"].strip(), {}).get("role") == "python"
        for cell in cells
        if "aside" not in tags(cell)
    )
    return whole | {
        "practice": max(filter(None, drilled), key=drilled.count, default=""),
        "teachesPython": any(in_python),
    }


def index() -> Json:
    units = []
    for unit in UNITS:
        opening = notebooks.read(editions(unit)[0])["cells"][0]["source"]
        (title,) = re.findall(r"^# Unit \d+\. ([^:\n]+)", opening)
        (minutes,) = re.findall(r"takes about (\d+) minutes", opening)
        units.append({"unit": unit, "title": title, "minutes": int(minutes)})
    return {"units": units, "skills": list(practice_problems.SKILLS)}


def files() -> dict[str, Json]:
    return {"index.json": index()} | {f"{unit}.json": of_unit(unit) for unit in UNITS}


if __name__ == "__main__":
    import matplotlib

    matplotlib.use("svg")
    folder = Path(sys.argv[1]) if sys.argv[1:] else EXTENSION / "units"
    for name, content in files().items():
        text = json.dumps(content, ensure_ascii=False, indent=1) + "\n"
        write_whole(folder / name, text.encode("utf-8"))
