"""Time each unit, and its slowest check, in a real kernel: python benchmarks/units.py"""

import statistics
import subprocess
import tempfile
from time import perf_counter

import nbformat
from jupyter_client.manager import start_new_kernel

from ratestd_helpers.materials import ROOT, UNITS, notebook_in

RUNS = 5


def run_once(unit: str, folder: str) -> tuple[float, float]:
    """Seconds for the solved unit once its kernel has started, and for its slowest check."""
    book = nbformat.read(notebook_in(ROOT / "source", unit), as_version=4)
    manager, client = start_new_kernel(cwd=folder, stderr=subprocess.DEVNULL)
    times = {}
    try:
        for cell in book.cells:
            if cell.cell_type == "code":
                code = cell.source.partition("### BEGIN HIDDEN TESTS")[0]
                start = perf_counter()
                reply = client.execute_interactive(code, output_hook=lambda _: None)
                times[code] = perf_counter() - start
                if reply["content"]["status"] != "ok":
                    raise RuntimeError(f"This cell of {unit} failed:\n{code}")
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    return sum(times.values()), max(took for code, took in times.items() if "rs.check(" in code)


def main() -> None:
    print("| Unit | Whole unit (s) | Slowest check (ms) |\n|---|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        for unit in UNITS:
            wholes, checks = zip(*(run_once(unit, folder) for _ in range(RUNS)), strict=True)
            whole = statistics.median(wholes)
            check = statistics.median(checks)
            print(f"| {unit} | {whole:.1f} | {check * 1000:.0f} |")


if __name__ == "__main__":
    main()
