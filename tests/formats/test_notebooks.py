"""Every part opens a notebook in one way, and checks the format of what we keep in it."""

import json

import pytest
from support import POST_TEST, notebook, ratestd, save

from ratestd_helpers.errors import RatestdError
from ratestd_helpers.formats import notebooks
from ratestd_helpers.materials import notebook_in
from ratestd_helpers.notebook.rules import Rules, rules_of
from ratestd_helpers.study import attempts


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_notebook_reads_the_same_in_any_encoding(tmp_path, encoding):
    book = {"cells": [{"cell_type": "code", "source": ["a = 1\n", "# été"], "metadata": None}]}
    (path := tmp_path / "a.ipynb").write_bytes(
        json.dumps(book, ensure_ascii=False).encode(encoding)
    )
    assert notebooks.read(path)["cells"][0]["source"] == "a = 1\n# été"
    assert bool(notebooks.parse(path.read_bytes())[1]) == (encoding != "utf-8")


def with_metadata(path, **metadata):
    book = notebook("release", POST_TEST)
    book.metadata.update(metadata)
    save(book, path)
    return path


def test_rules_from_a_later_release_are_refused_and_damaged_ones_allow_nothing(tmp_path):
    path = notebook_in(tmp_path, POST_TEST)
    for number, rules in [(1, Rules(self_marking=True)), ("one", Rules()), (True, Rules())]:
        assert (
            rules_of(with_metadata(path, ratestd={"format": number, "self_marking": True})) == rules
        )
    result = ratestd("score", with_metadata(path, ratestd={"format": 2, "self_marking": True}))
    assert result.returncode == 1
    assert result.stderr == f"{path} is from a later ratestd. Update ratestd.\n"


def test_an_attempt_from_a_later_release_is_refused(tmp_path):
    path = tmp_path / attempts.FOLDER / f"{POST_TEST}-attempt-1.ipynb"
    kept = {"number": 1, "version": "a", "score": 95.0, "mastery": True, "date": "2026-01-01"}
    with_metadata(path, ratestd_attempt={"format": 1, **kept})
    assert attempts.attempts(tmp_path, POST_TEST) == [attempts.Attempt(**kept)]
    with_metadata(path, ratestd_attempt={"format": 2, **kept})
    with pytest.raises(RatestdError, match="later ratestd"):
        attempts.attempts(tmp_path, POST_TEST)
