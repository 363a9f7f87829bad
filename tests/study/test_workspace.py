import json
import os
import socket

from support import ROOT, ratestd

from ratestd_helpers.materials import UNITS, WORKSPACE_FILE, notebook_in
from ratestd_helpers.study import workspace


def test_a_new_workspace_has_the_release_and_opens_at_the_start(tmp_path):
    assert workspace.prepare(tmp_path) == list(UNITS)
    assert workspace.current_notebook(tmp_path) == notebook_in(tmp_path, UNITS[0])
    assert json.loads((tmp_path / WORKSPACE_FILE).read_text(encoding="utf-8")) == {"format": 1}
    assert not (tmp_path / "course" / "instructors-guide.md").exists()


def test_a_second_start_keeps_the_work_and_opens_it(tmp_path):
    workspace.prepare(tmp_path)
    for age, unit in enumerate([UNITS[1], UNITS[3]]):
        notebook_in(tmp_path, unit).write_text("my work", encoding="utf-8")
        os.utime(notebook_in(tmp_path, unit), (1e9 - age, 1e9 - age))
    notebook_in(tmp_path, UNITS[4]).unlink()
    assert workspace.prepare(tmp_path) == [UNITS[4]]
    assert notebook_in(tmp_path, UNITS[3]).read_text(encoding="utf-8") == "my work"
    assert workspace.current_notebook(tmp_path) == notebook_in(tmp_path, UNITS[1])


def test_the_folder_with_the_answers_is_refused():
    result = ratestd("learn", ROOT, "--no-browser")
    assert result.returncode == 1 and "separate folder" in result.stderr


def test_a_busy_port_gets_a_remedy(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        result = ratestd("learn", tmp_path, "--no-browser", "--port", busy.getsockname()[1])
    assert result.returncode == 1 and "--port" in result.stderr and "Traceback" not in result.stderr
