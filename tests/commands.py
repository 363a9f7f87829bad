"""Running a command in a fork that has the libraries loaded, which is most of a command's time.

None of our own modules is loaded beforehand. Tests that need a new Python use `python -c`.
"""

import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

LIBRARIES = ["pandas", "scipy.special", "matplotlib.figure", "nbgrader.apps", "nbgrader.api"]
LIBRARIES += ["ipywidgets", "openpyxl"]
CAN_FORK = sys.platform == "linux"


def forked(module, arguments, cwd, environment, timeout):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(LIBRARIES)
    with tempfile.TemporaryDirectory() as top:
        streams = [Path(top, name) for name in ("stdout", "stderr")]
        told = (module, arguments, cwd or Path.cwd(), environment, streams)
        process = context.Process(target=_run, args=told)
        process.start()
        process.join(timeout)
        if process.is_alive():
            process.kill()
            raise subprocess.TimeoutExpired([module, *arguments], timeout)
        printed = (path.read_text(encoding="utf-8") for path in streams)
        return subprocess.CompletedProcess([module, *arguments], process.exitcode, *printed)


def _run(module, arguments, cwd, environment, streams):
    for number, path in enumerate(streams, 1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), number)
        (sys.stdout, sys.stderr)[number - 1].reconfigure(encoding="utf-8")
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:0] = [str(cwd), *filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))]
    sys.argv[1:] = arguments
    runpy.run_module(module, run_name="__main__", alter_sys=True)
