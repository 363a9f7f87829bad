"""Time `ratestd grade` beside `nbgrader autograde`: python benchmarks/grade.py [CLASS SIZE]"""

import argparse
import compileall
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from time import perf_counter

import nbformat
import psutil
from nbformat.v4 import new_code_cell, new_notebook

from ratestd_helpers.materials import ROOT, notebook_in

OURS, PLAIN = "02-direct-rate", "plain"
WAYS = {
    "fork": ["ratestd_helpers", "grade", "--no-feedback"],
    "kernels": ["ratestd_helpers", "grade", "--no-feedback", "--real-kernels"],
    "stock": ["nbgrader", "autograde"],
}


def plain_master() -> nbformat.NotebookNode:
    """Twelve assert-style questions on a pandas table."""
    cells = [new_code_cell('import pandas as pd\ntable = pd.DataFrame({"x": range(100)})\ntable')]
    for n in range(12):
        solution = f"### BEGIN SOLUTION\nq{n} = table['x'].sum() * {n + 1}\n### END SOLUTION"
        for source, test in [(solution, False), (f"assert q{n} == {4950 * (n + 1)}", True)]:
            marks = {"grade_id": f"{'test' if test else 'q'}{n}", "schema_version": 3}
            marks |= {"grade": test, "locked": test, "solution": not test} | (
                {"points": 1} if test else {}
            )
            cells.append(new_code_cell(source, metadata={"nbgrader": marks}))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    book: nbformat.NotebookNode = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    return book


def simulate(course: Path, unit: str, size: int) -> None:
    """Each simulated student leaves some answers blank, and mistypes a number in others."""
    master = nbformat.read(notebook_in(course / "source", unit), as_version=4)
    for student in range(size):
        chance = random.Random(student)
        book = nbformat.read(notebook_in(course / "release", unit), as_version=4)
        for cell, solved in zip(book.cells, master.cells, strict=True):
            if cell.metadata.get("nbgrader", {}).get("solution") and chance.random() < 0.95:
                slip = f"* {chance.randint(2, 999)}" if chance.random() < 0.2 else r"\g<0>"
                cell.source = re.sub(r"\* [\d.]+", slip, solved.source) + f"\n# student {student}"
        path = notebook_in(course / "submitted" / f"s{student:04}", unit)
        path.parent.mkdir(parents=True)
        nbformat.write(book, path)


def run(command: list[str], course: Path) -> tuple[float, float]:
    """Seconds, and the peak in MB of the memory that the command's own process holds."""
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    start, peak, quiet = perf_counter(), 0, subprocess.DEVNULL
    process = psutil.Popen(
        [sys.executable, "-m", *command], cwd=course, env=environment, stdout=quiet, stderr=quiet
    )
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
            process.wait(0.2)
    if process.returncode:
        raise RuntimeError(f"{command} failed in {course}")
    return perf_counter() - start, peak / 1e6


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("size", type=int, nargs="?", default=100)
    parser.add_argument("--ways", nargs="+", choices=WAYS, default=list(WAYS))
    parser.add_argument("--units", nargs="+", choices=[OURS, PLAIN], default=[OURS, PLAIN])
    given = parser.parse_args()
    compileall.compile_dir(ROOT / "ratestd_helpers", quiet=1)
    print(
        "| Assignment | Way | Class | Seconds | A notebook | Peak (MB) |",
        "|---|---|---:|---:|---:|---:|",
        sep="\n",
    )
    with tempfile.TemporaryDirectory() as top:
        course = Path(top, "course")
        run(["ratestd_helpers", "init", str(course)], Path(top))
        (course / "source" / PLAIN).mkdir()
        nbformat.write(plain_master(), notebook_in(course / "source", PLAIN))
        run(["nbgrader", "generate_assignment", PLAIN], course)
        for unit in given.units:
            simulate(course, unit, given.size)
            for way in given.ways:
                copy = shutil.copytree(course, Path(top, f"{unit}-{way}"))
                took, peak = run([*WAYS[way], unit], copy)
                if len(list(copy.glob(f"autograded/*/{unit}/*.ipynb"))) != given.size:
                    raise RuntimeError(f"{way} did not grade everyone")
                figures = f"{given.size:,} | {took:.1f} | {took / given.size:.3f} | {peak:.0f}"
                print(f"| {unit} | {way} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
