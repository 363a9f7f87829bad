"""A notebook's answers come back from the sandbox, whatever else is large."""

import sys
import threading

import pytest

from ratestd_helpers.marking import Number
from ratestd_helpers.sandbox import runner
from ratestd_helpers.sandbox.limits import Limits
from ratestd_helpers.sandbox.sessions import open_fork_server


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_answers_are_read_with_no_room_for_outputs_and_many_paths_listed(tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "MOST_IN_NOTEBOOK", 0)
    (files := tmp_path / "files").mkdir()
    listable = [f"/a folder with many files/{number:060}" for number in range(10_000)]
    confinement = Limits().at(tmp_path / "home", (None, listable))
    with open_fork_server() as server:
        cells = runner.Runner(server.start, confinement, files, Limits(), True, threading.Event())
        try:
            assert "too much output" in cells.run("total = 6\ndisplay(total)").trouble
            assert cells.answers("total", {"total": Number(6)}).values == {"total": 6}
        finally:
            cells.close()
