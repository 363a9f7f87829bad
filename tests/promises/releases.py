"""The frozen releases, each of which is a folder beside this file."""

import json
from pathlib import Path

import pytest


def each_with(file):
    """Run a test on each release that has this file. An early one lacks what came after it."""
    releases = sorted(path.parent for path in Path(__file__).parent.glob(f"*/{file}"))
    assert releases, f"No frozen release has {file}."
    return pytest.mark.parametrize("release", releases, ids=lambda path: path.name)


def promised(release, name):
    return json.loads((release / f"{name}.json").read_text(encoding="utf-8"))
