"""What a fork has from the start, and the waste that is spared in every process of the tests."""

import gc
import json
import os
import subprocess
import sys
from functools import cache
from importlib import import_module
from importlib.machinery import PathFinder
from types import SimpleNamespace
from unittest import mock

from ratestd_helpers.materials import GC_THRESHOLDS, UNITS

from . import client_command

LIBRARIES = ["pandas", "scipy.special", "nbgrader.apps", "nbgrader.api", "ipywidgets", "openpyxl"]
LIBRARIES += ["jupyterlab.labapp", "ipykernel.kernelapp", "ipykernel.debugger", "alembic.script"]
OURS = ["cli", "classroom.grade", "classroom.collect", "classroom.pages", "classroom.release"]
OURS += ["study.saved_scores", "sandbox.shell", "notebook.watch", "notebook.run_remedies"]


def spare_waste():
    """Do as `ratestd grade` does. Also check nbgrader's schema once, and not for every cell."""
    gc.set_threshold(*GC_THRESHOLDS)
    sys.modules.setdefault("rfc3987_syntax", None)
    from jsonschema.validators import Draft4Validator as Validator

    check = Validator.check_schema
    once = cache(lambda text: check(json.loads(text)))
    Validator.check_schema = staticmethod(lambda schema: once(json.dumps(schema)))


def load(address):
    spare_waste()
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"  # as in a kernel
    for name in [*LIBRARIES, *(f"ratestd_helpers.{name}" for name in OURS)]:
        import_module(name)
    from ratestd_helpers import keys
    from ratestd_helpers.notebook.warm_up import warm_up

    warm_up([UNITS[2]], lambda *_: None)
    for unit in UNITS:
        keys.paper(unit)
    forking_the_sandbox(lambda: client_command(address)).start()


def forking_the_sandbox(python):
    """A patch that starts the sandbox's server with `python()`. The wheel's is never patched."""

    def popen(command, **options):
        if "ratestd_helpers.sandbox.fork_server" in command:
            command = [*python(), *command[1:]]
        return subprocess.Popen(command, **options)

    changed = SimpleNamespace(**vars(subprocess) | {"Popen": popen})
    return mock.patch("ratestd_helpers.sandbox.sessions.subprocess", changed)


def forget_ours_if_another_copy_comes_first():
    found = PathFinder.find_spec("ratestd_helpers")
    if found and found.origin != sys.modules["ratestd_helpers"].__file__:
        for name in [name for name in sys.modules if name.partition(".")[0] == "ratestd_helpers"]:
            del sys.modules[name]
