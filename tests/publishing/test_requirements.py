"""What is said when a library that only publishing needs is missing."""

import tomllib

import pytest
from support import ROOT

from ratestd_helpers.classroom.publishing import requirements
from ratestd_helpers.errors import RatestdError


def test_the_remedy_installs_the_whole_extra_and_needs_no_download_of_the_course(monkeypatch):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extra = [each.partition(">")[0] for each in project["optional-dependencies"]["site"]]
    monkeypatch.setattr(requirements, "find_spec", lambda name: None)
    with pytest.raises(RatestdError) as refused:
        requirements.require("typst")
    assert f"`pip install {' '.join(extra)}`" in str(refused.value).replace("_", "-")


def test_a_missing_library_stops_only_what_needs_it(monkeypatch):
    monkeypatch.setattr(requirements, "find_spec", lambda name: name != "sphinx")
    requirements.require("typst", "latex2mathml")
    with pytest.raises(RatestdError, match="`pip install sphinx`"):
        requirements.require("typst", "sphinx")
