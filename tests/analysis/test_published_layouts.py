"""Invented tables, laid out as agencies publish them, and their right rates per 100,000."""

import csv
import shlex
from pathlib import Path

import pytest

FILES = Path(__file__).parent / "files"
CASES = list(csv.DictReader((FILES / "cases.csv").read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_table_gives_its_right_rates(adjust, monkeypatch, case):
    monkeypatch.chdir(FILES)
    done = adjust(*shlex.split(case["arguments"]), "--format", "json")
    if case["may_refuse"]:
        assert done.status == 1
        assert "--where" in done.err
        return
    assert done.status == 0, done.err
    right = [float(rate) for rate in case["rates"].split()]
    assert sorted(row["rate"] for row in done.rows) == pytest.approx(sorted(right), abs=0.006)
