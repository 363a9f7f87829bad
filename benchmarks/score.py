"""Time the scoring of a saved core unit, once the library is loaded: python benchmarks/score.py"""

import tempfile
from pathlib import Path
from time import perf_counter

from classes import typed_notebook

from ratestd_helpers.formats import notebooks
from ratestd_helpers.materials import CORE, ROOT, notebook_in
from ratestd_helpers.study import confined, progress


def main() -> None:
    print("| Unit | Seconds |", "|---|---:|", sep="\n")
    with tempfile.TemporaryDirectory() as top, confined.open_sandbox() as sandbox:
        for unit in CORE:
            path = Path(top, f"{unit}.ipynb")
            notebooks.write(path, typed_notebook(notebook_in(ROOT / "release", unit), unit))
            start = perf_counter()
            progress.of_path(path, sandbox)
            print(f"| {unit} | {perf_counter() - start:.2f} |")


if __name__ == "__main__":
    main()
