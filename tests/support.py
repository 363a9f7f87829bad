"""What the tests share: notebooks, a real kernel, the commands, and marking by name."""

import csv
import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import forking
import nbformat
from jupyter_client.manager import KernelManager

from ratestd_helpers import keys
from ratestd_helpers.marking import wording
from ratestd_helpers.materials import UNITS, notebook_in

ROOT = Path(__file__).resolve().parent.parent
POST_TEST = "05-post-test"

# The post-test, as typed from a calculator with the hand method's rounding.
BY_CALCULATOR = {
    **dict(test_1a='"b, d, e, g"', test_1b='"C"', test_1c='"b)"', test_1d='"d"', test_2a='"(b)"'),
    **dict(test_2b='"a, c and d"', test_2c='"bc"', a_young="6", a_medium="20", a_old_rate=".01"),
    **dict(a_total="76", b_young="3", b_medium="20", b_old="45", b_total="68", a_adjusted="6.3"),
    **dict(b_adjusted="5,67", test_3c='"a"', test_3d='"true"', test_4a='"Birth order"'),
    **dict(test_4b="2", test_4c="False", test_5a='"a", "d"', older_1="314", older_2="334"),
    **dict(older_3="228", older_4="136", older_5="115", older_total="1,127", younger_1="344"),
    **dict(younger_2="254", younger_3="114", younger_4="158", younger_5="0", younger_total="870"),
    **dict(older_adjusted="39.9", younger_adjusted='"30.8"', test_6a='"a"', test_6b='"b"'),
    **dict(test_6c='["a", "d"]'),
}


def values(name):
    with (ROOT / "tests" / "values" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def papers():
    return [keys.paper(unit) for unit in UNITS]


def worth(unit):
    return sum(question.points for question in keys.paper(unit).questions)


def judge(name, value, **earlier):
    """The verdict on one named answer, given the learner's earlier ones."""
    (paper,) = [paper for paper in papers() if name in paper.kinds]
    return paper.judge(name, paper.gather([name], {name: value, **earlier}))


def said(verdict):
    return " ".join(wording.sentences(verdict))


def names_of(verdict):
    return {reason.name for reason in verdict.reasons}


def notebook(stage, unit, root=ROOT):
    return nbformat.read(notebook_in(root / stage, unit), as_version=4)


def grade_id(cell):
    return cell.metadata.get("nbgrader", {}).get("grade_id")


def cell_named(book, name):
    (cell,) = [cell for cell in book.cells if grade_id(cell) == name]
    return cell


def filled(unit, answers):
    """The released notebook, with these answers typed over the dots."""
    book = notebook("release", unit)
    for cell in book.cells:
        cell.source = re.sub(
            r"(\w+) = \.\.\.", lambda m: f"{m[1]} = {answers.get(m[1], '...')}", cell.source
        )
    return book


def on_version(book, version):
    cell_named(book, "version").source = f"version = {version!r}"
    return book


def typed_key(unit, version):
    """Each right answer, as one would type it."""
    return {name: kind.typed for name, kind in keys.paper(unit, version).kinds.items()}


def solved(unit):
    """The released notebook, with the solutions typed into its answer cells."""
    book, master = notebook("release", unit), notebook("source", unit)
    for cell in book.cells:
        if cell.metadata.get("nbgrader", {}).get("solution"):
            solution = cell_named(master, grade_id(cell)).source
            cell.source = re.sub(r"(?m)^.*(BEGIN|END) SOLUTION.*\n?", "", solution)
    return book


def save(book, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(book, path)


def python(*arguments, cwd=None, may_fork=False, **variables):
    """Run Python. Unless it is for a command or `may_fork`, it is new and has nothing loaded."""
    words = [*map(str, arguments)]
    # As after start.py, the environment is not activated.
    environment = {**os.environ, "PYTHONIOENCODING": "utf-8", "PATH": os.defpath, **variables}
    is_a_command = words[:2] in (["-m", "ratestd_helpers"], ["-m", "nbgrader"])
    program = _program(variables) if is_a_command or may_fork else [sys.executable]
    options = {"capture_output": True, "encoding": "utf-8", "timeout": 900}
    return subprocess.run([*program, *words], cwd=cwd, env=environment, **options)


def _program(variables):
    """A fork, unless a variable is one that Python or a library reads as it starts."""
    may_fork = variables.keys() <= {"PYTHONPATH", "BROWSER", "JUPYTER_PATH"}
    return forking.python() if may_fork else [sys.executable]


def ratestd(*arguments, **options):
    return python("-m", "ratestd_helpers", *arguments, **options)


def nbgrader(*arguments, cwd):
    result = python("-m", "nbgrader", *arguments, cwd=cwd, **forking.kernel_variables())
    assert result.returncode == 0, result.stderr
    return result.stdout


@contextmanager
def serving(*arguments, cwd=None, **variables):
    """Run `ratestd learn` or `mark`, and give the address once it answers."""
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    program = [sys.executable] if variables else forking.python()
    words = ["-m", "ratestd_helpers", *map(str, arguments), "--no-browser", "--port", str(port)]
    options = {"encoding": "utf-8", "errors": "replace", "env": os.environ | variables}
    with subprocess.Popen([*program, *words], cwd=cwd, stdout=subprocess.PIPE, **options) as server:
        try:
            _wait_for(port, lambda: server.poll() is None)
            yield next(line.strip() for line in server.stdout if "http://" in line)
        finally:
            server.terminate()
            server.communicate()


def _wait_for(port, is_running):
    while not _answers(port):
        assert is_running()
        time.sleep(0.1)


def _answers(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Kernel:
    def __init__(self, folder, may_fork=False):
        self.manager = KernelManager()
        if may_fork:
            self.manager.kernel_spec.argv[:1] = forking.python()
        self.manager.start_kernel(cwd=str(folder))
        self.client = self.manager.client()
        self.client.start_channels()
        self.client.wait_for_ready(timeout=120)

    def outputs(self, code):
        messages = []
        self.client.execute_interactive(code, output_hook=messages.append, timeout=120)
        cleared = [n for n, message in enumerate(messages) if message["msg_type"] == "clear_output"]
        messages = messages[max(cleared, default=0) :]
        shown = ("display_data", "execute_result", "stream", "error")
        return [nbformat.v4.output_from_msg(m) for m in messages if m["msg_type"] in shown]

    def run(self, code):
        """All that a cell shows, as text."""
        return "\n".join(map(text_of, self.outputs(code)))

    def stop(self):
        self.client.stop_channels()
        self.manager.shutdown_kernel(now=True)


def text_of(output):
    if output.output_type == "error":
        return "\n".join(output.traceback)
    return output.text if output.output_type == "stream" else output.data["text/plain"]
