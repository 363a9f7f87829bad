"""Time `ratestd adjust` beside a bare group-by: python benchmarks/adjust.py [MILLIONS ...]"""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd

import ratestd_helpers as rs

RUNS = 3
BARE = """
import pandas as pd
pd.read_csv("table.csv").groupby(["area", "year"])[["deaths", "population"]].sum()
"""
OURS = """
from ratestd_helpers.cli import main
assert not main("adjust table.csv --standard esp2013 --by area --by year -o ours.csv".split())
"""
PEAK = "print([line for line in open('/proc/self/status') if 'VmHWM' in line][0].split()[1])"


def write_table(folder: Path, rows: int) -> None:
    standard = rs.load("esp2013")
    chance = np.random.default_rng(0)
    areas = [f"Area {number}" for number in range(rows // (20 * len(standard)))]
    index = pd.MultiIndex.from_product([areas, range(2001, 2021), standard["age"]])
    people = chance.integers(500, 90_000, len(index))
    table = pd.DataFrame({"deaths": chance.poisson(people * 0.01), "population": people}, index)
    table.rename_axis(["area", "year", "age"]).to_csv(folder / "table.csv")


def run(code: str, folder: Path) -> tuple[float, float]:
    """Seconds from starting Python, and its peak in MB, as Linux reports it."""
    start = perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", code + PEAK], cwd=folder, capture_output=True, check=True
    )
    return perf_counter() - start, int(done.stdout) / 1000


def main() -> None:
    print("| Rows | Ours (s) | Bare (s) | Ratio | Ours (MB) | Bare (MB) | Ratio |")
    print("|---:|---:|---:|---:|---:|---:|---:|")
    for rows in [round(float(typed) * 1e6) for typed in sys.argv[1:] or ["1", "10"]]:
        with tempfile.TemporaryDirectory() as top:
            folder = Path(top)
            write_table(folder, rows)
            runs = [
                (*run(OURS, folder), *run(BARE, folder)) for _ in range(RUNS if rows < 2e6 else 1)
            ]
        ours, held, bare, bare_held = map(statistics.median, zip(*runs, strict=True))
        times = f"{ours:.1f} | {bare:.1f} | {ours / bare:.1f}"
        print(f"| {rows:,} | {times} | {held:.0f} | {bare_held:.0f} | {held / bare_held:.1f} |")


if __name__ == "__main__":
    main()
