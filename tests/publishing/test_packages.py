"""Which of Pyodide's packages a site serves, and what an import does. The wheels are dummies."""

import json
import subprocess
import sys

import pytest

from ratestd_helpers import keys
from ratestd_helpers.classroom.publishing import python
from ratestd_helpers.errors import RatestdError
from ratestd_helpers.study.browser.packages import NotFetched, Packages

NEEDS = {"statsmodels": ["scipy", "patsy"], "patsy": ["six"], "sympy": []}
LOCK = {
    name: {"file_name": f"{name}.whl", "imports": [name], "depends": NEEDS.get(name, [])}
    for name in (*python.NEEDED, "six", *python.IF_THERE, *NEEDS)
}


@pytest.mark.parametrize("lacking", ["", "statsmodels", "patsy"])
def test_statsmodels_is_served_when_the_download_has_all_that_it_needs(lacking, tmp_path):
    for name in (*python.RUNTIME, *(f"{name}.whl" for name in LOCK if name != lacking)):
        (tmp_path / name).touch()
    lock = {"info": {"version": python.PYODIDE}, "packages": LOCK}
    (tmp_path / python.LOCK).write_text(json.dumps(lock), encoding="utf-8")
    served, left_out = python._distribution(tmp_path)
    assert set(left_out) == ({"sympy", "statsmodels", "patsy", "six"} if lacking else {"sympy"})
    assert {name for name in LOCK if f"{name}.whl" not in served} == set(left_out)


def imported(module, by, packages):
    cell = "(lambda: packages.find_spec(module))()"  # the lambda stands for importlib
    exec(cell, {"__name__": by, "module": module, "packages": packages})


def test_a_cells_import_asks_for_its_package_and_a_librarys_guess_does_not():
    packages = Packages({"yaml": "pyyaml"}, [])
    imported("yaml", "pandas.compat", packages)
    assert packages.wanted == []
    with pytest.raises(NotFetched):
        imported("yaml", "__main__", packages)
    assert packages.wanted == ["pyyaml"]


def test_a_package_that_was_left_out_is_not_blamed_on_the_connection():
    with pytest.raises(ImportError, match="does not have the library statsmodels") as raised:
        imported(
            "statsmodels", "__main__", Packages({"statsmodels": "statsmodels"}, ["statsmodels"])
        )
    assert isinstance(raised.value, RatestdError)


def test_the_judges_zip_judges_and_scores_with_the_standard_library_alone(tmp_path):
    (tmp_path / "judge.zip").write_bytes(python.judge_zip())
    paper = keys.paper("00-start-here")
    common = {"paper": "p", "unit": paper.unit, "cells": ["stand_bill = 9"], "attempts": []}
    requests = [
        {"action": "load", "text": paper.to_json()},
        {"action": "check", "question": "stand_bill", "inPython": False},
        {"action": "row", "answered": 1, "asked": 10, "points": {}},
        {"action": "check", "question": "stand_bill", "cells": ["stand_bill = abs(9)"]},
    ]
    program = (
        "import sys; sys.path.insert(0, 'judge.zip')\n"
        "from ratestd_helpers.study.browser.judge import respond\n"
        "print(*map(respond, sys.stdin), sep='\\n')"
    )
    ran = subprocess.run(
        [sys.executable, "-I", "-S", "-c", program],
        input="\n".join(json.dumps(common | each) for each in requests),
        cwd=tmp_path,
        capture_output=True,
        encoding="utf-8",
    )
    assert not ran.stderr
    _, verdict, row, coded = (json.loads(line)["result"] for line in ran.stdout.splitlines())
    assert (verdict["verdict"], row["state"]) == ("right", "1 of 11 points")
    assert coded == {"needsARun": True}
