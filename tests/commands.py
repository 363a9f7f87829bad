"""Running a command in a fork that has the libraries loaded, which is most of a command's time.

None of our own modules is loaded beforehand. Tests that need a new Python use `python -c`.
"""

import gc
import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

LIBRARIES = ["pandas", "scipy.special", "matplotlib.figure", "nbgrader.apps", "nbgrader.api"]
LIBRARIES += ["ipywidgets", "openpyxl", "jupyterlab.labapp", "matplotlib.backends.backend_agg"]
CAN_FORK = sys.platform == "linux"


@contextmanager
def started(module, arguments, cwd, environment):
    """Give the running command's process, and the files of its stdout and stderr."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(LIBRARIES)
    with tempfile.TemporaryDirectory() as top:
        streams = [Path(top, name) for name in ("stdout", "stderr")]
        for path in streams:
            path.touch()
        told = (module, arguments, cwd or Path.cwd(), environment, streams)
        process = context.Process(target=_run, args=told)
        process.start()
        try:
            yield process, streams
        finally:
            process.kill()


def forked(module, arguments, cwd, environment, timeout):
    with started(module, arguments, cwd, environment) as (process, streams):
        process.join(timeout)
        if process.is_alive():
            raise subprocess.TimeoutExpired([module, *arguments], timeout)
        printed = (path.read_text(encoding="utf-8") for path in streams)
        return subprocess.CompletedProcess([module, *arguments], process.exitcode, *printed)


def _run(module, arguments, cwd, environment, streams):
    gc.freeze()  # or each collection would go through the libraries, and copy their pages
    for number, path in enumerate(streams, 1):
        os.dup2(os.open(path, os.O_WRONLY), number)
        (sys.stdout, sys.stderr)[number - 1].reconfigure(encoding="utf-8", line_buffering=True)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:0] = [str(cwd), *filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))]
    sys.argv[1:] = arguments
    runpy.run_module(module, run_name="__main__", alter_sys=True)
