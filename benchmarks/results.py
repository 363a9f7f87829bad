"""Time `ratestd results` on a simulated class that has handed in every unit.

    python benchmarks/results.py FOLDER [--students 180]

Grading the class takes minutes, so FOLDER is kept, and a second run only times the workbook.
"""

import argparse
import random
import subprocess
import sys
import time
from pathlib import Path

from classes import typed_notebook

from ratestd_helpers.formats import notebooks
from ratestd_helpers.materials import UNITS, notebook_in


def ratestd(*words: str, folder: Path) -> None:
    command = [sys.executable, "-m", "ratestd_helpers", *words]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)


def hand_in(course: Path, unit: str, size: int) -> None:
    """Each simulated student answers a share of the questions, which is their own all term."""
    released = notebook_in(course / "release", unit)
    typed = typed_notebook(released, unit)
    pairs = list(zip(typed["cells"], notebooks.read(released)["cells"], strict=True))
    for number in range(size):
        share = random.Random(number).uniform(0.5, 1)
        chance = random.Random(f"{unit} {number}")
        cells = [filled if chance.random() < share else blank for filled, blank in pairs]
        path = notebook_in(course / "submitted" / f"s{number:05}", unit)
        notebooks.write(path, {**typed, "cells": cells})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--students", type=int, default=180)
    given = parser.parse_args()
    course = given.folder.resolve()
    if not course.exists():
        ratestd("init", str(course), folder=Path.cwd())
    for unit in UNITS:
        if not (course / "reports" / f"{unit}.html").exists():
            hand_in(course, unit, given.students)
            ratestd("grade", unit, folder=course)
    for _ in range(3):
        start = time.perf_counter()
        ratestd("results", "-o", "results.xlsx", folder=course)
        print(f"{time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main()
