"""Time `ratestd grade` beside `nbgrader autograde`: python benchmarks/grade.py [SIZE]"""

import argparse
import compileall
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from time import perf_counter

import nbformat
import psutil
from classes import CLASSES, plain_master, simulate

from ratestd_helpers.materials import ROOT, notebook_in

WAYS = {
    "fork": ["ratestd_helpers", "grade", "--no-feedback"],
    "no-fork": ["ratestd_helpers", "grade", "--no-feedback", "--no-fork"],
    "feedback": ["ratestd_helpers", "grade", "--no-fork"],
    "stock": ["nbgrader", "autograde"],
}


def run(command: list[str], course: Path) -> tuple[float, float]:
    """Run a command. Return its seconds and its peak in MB, with shared pages counted in each."""
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    quiet = subprocess.DEVNULL
    peak = 0
    start = perf_counter()
    process = psutil.Popen(
        [sys.executable, "-m", *command], cwd=course, env=environment, stdout=quiet, stderr=quiet
    )
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))
            process.wait(0.5)
    if process.returncode:
        raise RuntimeError(f"{command} failed in {course}")
    return perf_counter() - start, peak / 1e6


def timed(course: Path, unit: str, way: str, size: int) -> tuple[float, float]:
    """Grade the first students of the class, in a copy of the course."""
    with tempfile.TemporaryDirectory() as top:
        copy = shutil.copytree(course, Path(top, "course"))
        for student in sorted((copy / "submitted").iterdir())[size:]:
            shutil.rmtree(student)
        figures = run([*WAYS[way], unit], copy)
        if len(list(copy.glob(f"autograded/*/{unit}/*.ipynb"))) != size:
            raise RuntimeError(f"{way} did not grade everyone")
    return figures


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("size", type=int, nargs="?", default=100)
    parser.add_argument("--ways", nargs="+", choices=WAYS, default=list(WAYS))
    parser.add_argument("--classes", nargs="+", choices=CLASSES, default=list(CLASSES))
    parser.add_argument("--stock-on", type=int, metavar="N", help="time stock on only N of them")
    given = parser.parse_args()
    compileall.compile_dir(ROOT / "ratestd_helpers", quiet=1)
    print(
        "| Class | Way | Students | Seconds | A notebook | Peak (MB) |",
        "|---|---|---:|---:|---:|---:|",
        sep="\n",
    )
    ratios = []
    with tempfile.TemporaryDirectory() as top:
        course = Path(top, "course")
        run(["ratestd_helpers", "init", str(course)], Path(top))
        for name in given.classes:
            unit = CLASSES[name]
            master = notebook_in(course / "source", unit)
            if not master.exists():
                master.parent.mkdir()
                nbformat.write(plain_master(with_charts=name == "charts"), master)
                run(["nbgrader", "generate_assignment", unit], course)
            shutil.rmtree(course / "submitted", ignore_errors=True)
            simulate(course, name, given.size)
            a_notebook = {}
            for way in given.ways:
                size = given.stock_on if way == "stock" and given.stock_on else given.size
                took, peak = timed(course, unit, way, size)
                each = took / size
                if size != given.size:  # without its start-up, which a whole class would share
                    each = (took - timed(course, unit, way, 1)[0]) / (size - 1)
                a_notebook[way] = each
                figures = f"{size:,} | {took:.1f} | {each:.3f} | {peak:.0f}"
                print(f"| {name} | {way} | {figures} |", flush=True)
            if stock := a_notebook.pop("stock", None):
                for way, each in a_notebook.items():
                    ratios.append(f"{name}, {way}: {stock / each:.1f} times as fast as stock")
    print("", *ratios, sep="\n")


if __name__ == "__main__":
    main()
