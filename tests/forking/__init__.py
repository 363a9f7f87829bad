"""Starting Python as a fork that has the libraries loaded, which is most of a command's time.

`python()` gives a command to use in place of `sys.executable`, before `-m` or `-c`. Each worker has
one `server`, which loads what `loading` names. Only Linux forks. Elsewhere it is a new Python.
"""

import atexit
import json
import os
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

HERE = Path(__file__).parent
CAN_FORK = sys.platform == "linux"


def python():
    return client_command(_folder() / "socket") if CAN_FORK else [sys.executable]


def client_command(address):
    return [sys.executable, "-I", "-S", str(HERE / "client.py"), str(address)]


def kernel_variables():
    """The variables with which Jupyter starts its usual kernel as a fork."""
    if not CAN_FORK:
        return {}
    paths = [str(_folder()), os.environ.get("JUPYTER_PATH")]
    return {"JUPYTER_PATH": os.pathsep.join(filter(None, paths))}


@cache
def _folder():
    """Start the server. Give the folder that holds its socket and its kernel's description."""
    temporary = tempfile.TemporaryDirectory()
    atexit.register(temporary.cleanup)
    folder = Path(temporary.name)
    server = subprocess.Popen(
        [sys.executable, "-m", "forking.server", folder / "socket"],
        cwd=HERE.parent,
        stdin=subprocess.PIPE,  # it ends when this closes
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    atexit.register(server.stdin.close)
    # A warning as the libraries load would be seen by no fork, though a learner would see it.
    said = "".join(iter(lambda: server.stdout.readline() or "ready\n", "ready\n"))
    assert server.poll() is None and "Warning" not in said, said

    command = [
        *client_command(folder / "socket"),
        "-m",
        "ipykernel_launcher",
        "-f",
        "{connection_file}",
    ]
    kernel = {"argv": command, "display_name": "Python 3 (ipykernel)", "language": "python"}
    (place := folder / "kernels" / "python3").mkdir(parents=True)
    (place / "kernel.json").write_text(json.dumps(kernel), encoding="utf-8")
    return folder
