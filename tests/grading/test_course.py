"""Finding students and assignments, and noticing what a grade depends on."""

import pkgutil

import pytest

from ratestd_helpers.grading.course import Course
from ratestd_helpers.materials import PACKAGE
from ratestd_helpers.notebook.scoring import digests
from ratestd_helpers.notebook.scoring.private_names import reaches_for_the_keys


def test_folders_are_found_with_no_nul_in_any_path(tmp_path, monkeypatch):
    """Python 3.11.4 cuts a path off at a NUL."""
    for folder in ("source/one", "submitted/ada/one", "submitted/bo"):
        (tmp_path / "[2026]" / folder).mkdir(parents=True)
    path = Course.path
    monkeypatch.setattr(Course, "path", lambda *a: type(p := path(*a))(str(p).partition("\0")[0]))
    course = Course.at(tmp_path / "[2026]")
    assert (course.assignments(), course.students("one")) == (["one"], ["ada", "bo"])


def test_a_change_anywhere_in_the_package_changes_its_digest(tmp_path, monkeypatch):
    monkeypatch.setattr(digests, "PACKAGE", tmp_path)
    (path := tmp_path / "any_new_part" / "key.py").parent.mkdir()
    found = set()
    for text in ("a = 1", "a = 2"):
        path.write_text(text, encoding="utf-8")
        found.add(digests.package_digest.__wrapped__())
    assert len(found) == 2


PARTS = {part.name for part in pkgutil.iter_modules([str(PACKAGE)])}


@pytest.mark.parametrize("part", sorted(PARTS))
def test_code_that_reaches_into_any_part_but_the_library_is_noticed(part):
    for line in [f"from ratestd_helpers import load, {part}", f"import ratestd_helpers.{part}"]:
        noticed = reaches_for_the_keys(line, ())
        assert noticed == (part not in ("data", "errors", "figures", "rates"))
