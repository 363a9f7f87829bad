"""The project's files agree with one another."""

import re
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from support import ROOT, python

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("course/*.md")]


def test_environment_yml_agrees_with_pyproject():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    *packages, by_pip = environment["dependencies"]
    needed = PROJECT["dependencies"]
    from_pip = [each for each in needed if Requirement(each).name in ("jupyterlab", "nbgrader")]
    from_conda = [each for each in needed if each not in from_pip]
    assert packages == [f"python{PROJECT['requires-python']}", *from_conda, "pip"]
    assert by_pip == {"pip": [*from_pip, "-e ."]}


def test_every_dependency_is_pinned_to_a_version_that_it_allows():
    lines = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    pins = dict(line.split("==") for line in lines if "==" in line)
    extras = [name for names in PROJECT["optional-dependencies"].values() for name in names]
    for requirement in map(Requirement, [*PROJECT["dependencies"], *extras]):
        assert pins[requirement.name] in requirement.specifier


def test_the_library_loads_neither_nbgrader_nor_jupyterlab():
    code = "import sys; from ratestd_helpers import *; print(*sys.modules)"
    loaded = python("-c", code).stdout.split()
    assert "pandas" in loaded and not {"nbgrader", "jupyterlab", "matplotlib"} & set(loaded)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere_and_its_python_runs(page, tmp_path):
    text = page.read_text(encoding="utf-8")
    for link in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / link).exists(), link
    if code := re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        result = python("-c", "\n".join(code), cwd=tmp_path)
        assert (result.returncode, result.stderr) == (0, "")
