"""IPython runs this as a kernel starts. It explains slips made before the set-up cell is run."""


def _watch_course_notebooks() -> None:
    from pathlib import Path

    try:
        from ratestd_helpers.materials import UNITS
        from ratestd_helpers.notebook.watch import watch
    except ImportError:
        return
    # Other notebooks in this environment keep their ordinary tracebacks.
    if any(next(Path().glob(f"{unit}*.ipynb"), None) for unit in UNITS):
        watch()


_watch_course_notebooks()
del _watch_course_notebooks
