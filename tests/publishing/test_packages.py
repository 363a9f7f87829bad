"""Which of Pyodide's packages a site serves, and what an import does. The wheels are dummies."""

import io
import json
import site
import zipfile
from types import SimpleNamespace

import pytest

from ratestd_helpers.classroom.publishing import python
from ratestd_helpers.errors import RatestdError
from ratestd_helpers.study.browser.packages import NotFetched, Packages

NEEDS = {"statsmodels": ["scipy", "patsy"], "patsy": ["six"], "sympy": []}
LOCK = {
    name: {"file_name": f"{name}.whl", "imports": [name], "depends": NEEDS.get(name, [])}
    for name in (*python.FIRST, *python.LATER, *python.IF_THERE, *NEEDS)
}


@pytest.mark.parametrize("lacking", ["", "statsmodels", "patsy"])
def test_statsmodels_is_served_when_the_download_has_all_that_it_needs(lacking, tmp_path):
    for name in (*python.RUNTIME, *(f"{name}.whl" for name in LOCK if name != lacking)):
        (tmp_path / name).touch()
    lock = {"info": {"version": python.PYODIDE}, "packages": LOCK}
    (tmp_path / python.LOCK).write_text(json.dumps(lock), encoding="utf-8")
    served, left_out = python._distribution(tmp_path)
    assert set(left_out) == ({"sympy", "statsmodels", "patsy"} if lacking else {"sympy"})
    assert {name for name in LOCK if f"{name}.whl" not in served} == set(left_out)


def imported_in_a_cell(module, left_out, download):
    worker = SimpleNamespace(download=download, tell=lambda _: None)
    packages = Packages(LOCK, [], left_out, worker)
    cell = "(lambda: packages.find_spec(module))()"  # the lambda stands for importlib
    exec(cell, {"__name__": "__main__", "module": module, "packages": packages})


def test_an_import_fetches_a_package_after_what_it_needs(tmp_path, monkeypatch):
    fetched = []

    def download(name):
        fetched.append(name)
        with zipfile.ZipFile(wheel := io.BytesIO(), "w") as archive:
            archive.writestr(f"{name}/__init__.py", "")
        return SimpleNamespace(to_bytes=wheel.getvalue)

    monkeypatch.setattr(site, "getsitepackages", lambda: [str(tmp_path)])
    imported_in_a_cell("statsmodels", [], download)
    assert fetched == ["scipy", "six", "patsy", "statsmodels"]
    assert (tmp_path / "statsmodels" / "__init__.py").exists()


def test_a_package_that_was_left_out_is_not_blamed_on_the_connection():
    with pytest.raises(ImportError, match="does not have the library statsmodels") as raised:
        imported_in_a_cell("statsmodels", ["statsmodels"], lambda _: None)
    assert isinstance(raised.value, RatestdError)
    with pytest.raises(NotFetched, match="Check your connection"):
        imported_in_a_cell("statsmodels", [], lambda _: None)
