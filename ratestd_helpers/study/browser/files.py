"""The kernel's copy of the learner's files, which the page keeps in step with the browser's own.

One kernel serves every notebook, since each takes seconds to start. Each has its own names.
"""

import base64
import json
import os
from pathlib import Path
from typing import Any

from ... import stored
from ...materials import WORKSPACE_FILE
from ...notebook.kernel import State, shell, state

HOME = Path("/work")
REPLY = "application/vnd.ratestd.reply+json"

_known: dict[str, tuple[int, int]] = {}  # each file's time and size when the page last had it
_others: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {}
_in_front = ""


def respond(text: str) -> None:
    """Take the page's changes, and give it those that Python has made."""
    request = json.loads(text)
    if not _known:
        stored.write(HOME / WORKSPACE_FILE, 1, {"copied": {}})
        _note(WORKSPACE_FILE.as_posix())
    for name in request["removed"]:
        (HOME / name).unlink(missing_ok=True)
    for name, file in request["files"].items():
        data = base64.b64decode(file["base64"]) if "base64" in file else file["text"].encode()
        stored.write_whole(HOME / name, data)
        os.utime(HOME / name, (file["time"], file["time"]))
        _note(name)
    _turn_to(request["file"])
    made = {}
    for path in HOME.rglob("*"):
        name = path.relative_to(HOME).as_posix()
        if path.is_file() and _note(name):
            made[name] = base64.b64encode(path.read_bytes()).decode()
    shell().display_pub.publish({REPLY: json.dumps({"result": made})})


def _note(name: str) -> bool:
    """Note a file's time and size, and return whether they have changed since last time."""
    facts = (HOME / name).stat()
    before = _known.get(name)
    _known[name] = facts.st_mtime_ns, facts.st_size
    return before != _known[name]


def _turn_to(notebook: str) -> None:
    """Put one notebook's names and folder in place of the last one's."""
    global _in_front
    if notebook != _in_front:
        _others[_in_front] = dict(shell().user_ns), dict(vars(state))
        names, own = _others.get(notebook) or (_others[""][0], vars(State()))
        shell().user_ns.clear()
        shell().user_ns.update(names)
        vars(state).update(own)
        _in_front = notebook
    (folder := (HOME / notebook).parent).mkdir(parents=True, exist_ok=True)
    os.chdir(folder)
    os.environ["JPY_SESSION_NAME"] = notebook
