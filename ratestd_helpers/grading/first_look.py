"""A guess at what a class's grading will need, made before the grader has loaded."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..errors import RatestdError
from ..materials import CORE, named

SAMPLE = 5
_CODE = re.compile(r"(?m)^[^#\"'\n]*(?:\w\[|\.(?!typed)[a-z_]+\()")


@dataclass(frozen=True)
class FirstLook:
    to_read: int = 0  # submissions
    holds_code: bool = True

    @classmethod
    def at(cls, root: Path, typed: str, again: bool) -> "FirstLook":
        """A wrong guess costs only time. `again` counts the work that has been graded too."""
        try:
            unit = named(typed, CORE)
        except RatestdError:
            return cls()
        handed_in, graded = ([*root.glob(f"{s}/*/{unit}")] for s in ("submitted", "autograded"))
        sample = [path for folder in handed_in[:SAMPLE] for path in folder.glob("*.ipynb")]
        if any(map(_holds_code, sample)):
            return cls()
        return cls(len(handed_in) - len(graded) * (not again), holds_code=False)


def _holds_code(notebook: Path) -> bool:
    with suppress(Exception):  # grading will say what is wrong with the file
        return any(
            cell["cell_type"] == "code" and _CODE.search("".join(cell["source"]))
            for cell in json.loads(notebook.read_bytes())["cells"]
            if cell["metadata"].get("nbgrader", {}).get("solution")
        )
    return False
