"""Time `ratestd paper` for a class, from start to finish: python benchmarks/papers.py [UNIT] [N]"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter


def main(unit: str = "05", students: str = "200") -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rows = [f"s{n:04},Simulated Student {n}" for n in range(int(students))]
        (folder / "class.csv").write_text("\n".join(["login,name", *rows]), encoding="utf-8")
        command = [sys.executable, "-m", "ratestd_helpers", "paper", unit, "--roster", "class.csv"]
        start = perf_counter()
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        took = perf_counter() - start
        used = os.times().children_user + os.times().children_system
        megabytes = (folder / "papers" / "papers.pdf").stat().st_size / 1e6
    print("| Unit | Papers | Seconds | Processor seconds | papers.pdf (MB) |")
    print("|---|---:|---:|---:|---:|")
    print(f"| {unit} | {students} | {took:.1f} | {used:.1f} | {megabytes:.1f} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
