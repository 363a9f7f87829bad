"""The project's files agree with one another."""

import ast
import inspect
import re
import sys
import tomllib
from enum import EnumType
from importlib import import_module
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support import ROOT, python, ratestd

import ratestd_helpers as rs
from ratestd_helpers import authoring, cli
from ratestd_helpers.commands import arguments
from ratestd_helpers.materials import UNITS

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
TOOLKIT = (
    "contrasts",
    "direct",
    "indirect",
    "interpretation",
    "lifetimes",
    "over_time",
    "personal_tables",
)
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


def source_trees():
    files = [
        path for folder in ("ratestd_helpers", "ipython") for path in ROOT.glob(f"{folder}/**/*.py")
    ]
    return {path: ast.parse(path.read_text(encoding="utf-8")) for path in files}


def imported(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield "." * node.level + (node.module or "")


def test_everything_that_is_imported_is_declared():
    extras = PROJECT["optional-dependencies"]
    needed = [*PROJECT["dependencies"], *extras["site"], *extras["formats"]]
    declared = {canonicalize_name(Requirement(each).name) for each in needed}
    names = {name.partition(".")[0] for tree in source_trees().values() for name in imported(tree)}
    providers = packages_distributions()
    names.remove("xlrd")  # only a browser imports it, from Pyodide
    for name in names - {"", "ratestd_helpers"} - sys.stdlib_module_names:
        assert declared & set(map(canonicalize_name, providers.get(name, [name]))), name


def test_the_libraries_whose_insides_we_use_have_an_upper_bound():
    bounds = {each.name: str(each.specifier) for each in map(Requirement, PROJECT["dependencies"])}
    assert "<" in bounds["nbgrader"] and "<" in bounds["ipython"]


def test_keys_holds_one_guide_a_unit_written_with_public_names():
    folder = Path(rs.__file__).parent / "keys"
    guides = {unit[3:].replace("-", "_") for unit in UNITS}
    assert {path.stem for path in folder.glob("*.py")} <= {"__init__", *guides}
    files = [
        folder / f"{name}.py" for name in guides if not (folder / name / "__init__.py").exists()
    ]
    files += [path for name in [*guides, "warm_ups"] for path in folder.glob(f"{name}/*.py")]
    nodes = [(p, node) for p in files for node in ast.walk(ast.parse(p.read_text("utf-8")))]
    for path, node in nodes:
        if isinstance(node, ast.ImportFrom) and node.level:
            if node.level <= len(path.relative_to(folder).parts):  # from within keys/
                assert node.module in (None, "warm_ups", "lesson", "comparing")
                continue
            assert node.module in ("authoring", "data", "rates")
            public = import_module(f"ratestd_helpers.{node.module}").__all__
            assert {alias.name for alias in node.names} <= set(public)
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in TOOLKIT:
            assert node.attr in getattr(authoring, node.value.id).__all__


def test_every_command_has_a_function_that_runs_it():
    for command in arguments.BY_NAME:
        assert len(inspect.signature(cli._runner(command)).parameters) == 1


def test_the_version_is_told():
    assert ratestd("--version").stdout == f"ratestd {rs.__version__}\n"


def public_callables():
    modules = [rs, authoring, rs.figures, *(getattr(authoring, name) for name in TOOLKIT)]
    modules += [import_module(f"ratestd_helpers.{n}") for n in ("data.files", "keys", "marking")]
    found = {
        getattr(module, name)
        for module in modules
        for name in module.__all__
        if callable(getattr(module, name))
    }
    ours = [each for each in found if getattr(each, "__module__", "").startswith("ratestd_helpers")]
    return sorted(
        (each for each in ours if not isinstance(each, EnumType)),
        key=lambda f: (f.__module__, f.__name__),
    )


@pytest.mark.parametrize("thing", public_callables(), ids=lambda f: f"{f.__module__}.{f.__name__}")
def test_help_explains_each_parameter_and_the_result_and_has_an_example(thing):
    text = inspect.getdoc(thing)
    named = ", ".join(re.findall(r"^([\w*, ]+) : ", text, re.MULTILINE)).replace("*", "")
    parameters = [] if thing is rs.RatestdError else inspect.signature(thing).parameters
    assert set(parameters) <= set(named.split(", "))
    assert inspect.isclass(thing) or "\nReturns\n" in text
    assert ">>> " in text


def test_the_citation_names_this_version():
    assert f"\nversion: {rs.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"Version {rs.__version__}." in (ROOT / "docs/index.md").read_text(encoding="utf-8")
