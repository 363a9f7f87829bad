import shutil
import sys

import pytest
from nbgrader.api import Gradebook
from support import nbgrader, ratestd

from ratestd_helpers.materials import UNITS, notebook_in


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_running_init_again_restores_what_is_missing_and_changes_nothing_else(new_course, tmp_path):
    course = shutil.copytree(new_course, tmp_path / "course")
    edited = notebook_in(course / "source", UNITS[0])
    edited.write_bytes(edited.read_bytes().replace(b"Ana", b"Ada"))
    (course / "course" / "glossary.md").unlink()
    before = contents(course)
    result = ratestd("init", course)
    after = contents(course)
    assert "0 units newly released" in result.stdout
    assert sys.executable in result.stdout and "-m ratestd_helpers grade" in result.stdout
    assert after.pop(course / "course" / "glossary.md") and after == before


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("Epi [2026]", "square brackets"),
        ("thesis", "already holds other files"),
        ("thesis/notes.txt", "is a file"),
    ],
)
def test_an_unfit_folder_is_refused_and_left_alone(tmp_path, name, cause):
    (tmp_path / "thesis").mkdir()
    (tmp_path / "thesis" / "notes.txt").write_text("mine", encoding="utf-8")
    before = contents(tmp_path)
    result = ratestd("init", tmp_path / name)
    assert result.returncode == 1 and cause in result.stderr and "Traceback" not in result.stderr
    assert contents(tmp_path) == before


def test_the_wrong_folder_is_never_taken_for_the_course(new_course, tmp_path):
    assert "already" in ratestd("init", new_course.name, cwd=new_course).stderr
    shutil.copytree(new_course, tmp_path / "my-course")
    (tmp_path / "start.py").touch()
    assert "your course is in my-course" in ratestd("grade", "02", cwd=tmp_path).stderr


def test_the_gradebook_holds_the_cells_that_nbgraders_own_release_would_store(new_course, tmp_path):
    def stored_cells(course):
        with Gradebook(f"sqlite:///{course / 'gradebook.db'}", "ratestd") as gradebook:
            book = gradebook.find_notebook(UNITS[0], UNITS[0])
            cells = [*book.source_cells, *book.grade_cells, *book.solution_cells]
            return sorted(str(cell.to_dict() | {"id": None}) for cell in cells)

    course = shutil.copytree(new_course, tmp_path / "course")
    ours = stored_cells(course)
    nbgrader("generate_assignment", UNITS[0], "--force", cwd=course)
    assert ours == stored_cells(course) != []
