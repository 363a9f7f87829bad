"""start.py when things go wrong. CI runs the whole suite through it, which tests the rest."""

import runpy
import shutil

import pytest
from support import ROOT, python


@pytest.mark.slow
def test_a_failed_install_says_what_to_do_and_starts_afresh_next_time(tmp_path):
    for name in ("start.py", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    work = tmp_path / "my-work" / "answers.txt"
    work.parent.mkdir()
    work.write_text("mine", encoding="utf-8")
    leftover = tmp_path / ".venv" / "half-a-package"

    for _ in range(2):
        result = python(tmp_path / "start.py", PIP_NO_INDEX="1", PIP_FIND_LINKS=str(work.parent))
        assert result.returncode == 1
        assert "Check your internet connection" in result.stderr and "again" in result.stderr
        assert not leftover.exists()
        leftover.touch()
    assert work.read_text(encoding="utf-8") == "mine"


def test_uv_is_given_the_index_that_pip_would_use():
    told = (
        "global.index-url='https://a.example/simple'\n:env:.index-url='https://b.example/simple'\n"
    )
    told += "global.cert='C:\\\\certs\\\\own.pem'\ndownload.no-index='1'\n"
    settings = runpy.run_path(str(ROOT / "start.py"))["uv_settings"](told)
    assert settings["UV_INDEX_URL"] == "https://b.example/simple"
    assert settings["SSL_CERT_FILE"] == "C:\\certs\\own.pem" and "UV_OFFLINE" not in settings
