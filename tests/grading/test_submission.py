"""What grading takes from the files that lie beside a student's notebook."""

from datetime import datetime

from plain_assignment import NAME, answered, hand_in
from support import save

from ratestd_helpers.grading.course import Course
from ratestd_helpers.grading.setting_up import Options, grader_for
from ratestd_helpers.grading.submission import Code, submitted_files


def graded(folder, scratch):
    course = Course.at(folder)
    grader = grader_for(course, NAME, Options(sandbox=False), None, [])
    return grader.grade("ann", submitted_files(course, NAME, "ann"), scratch, Code.LEAVE)


def test_a_time_in_the_students_own_folder_does_not_replace_that_of_handing_in(course, tmp_path):
    own = course / "submitted" / "ann" / NAME
    save(answered(course), own / "work" / "one.ipynb")
    (own / "timestamp.txt").write_text("2026-03-02 10:00:00 UTC", encoding="utf-8")
    (own / "work" / "timestamp.txt").write_text("2026-01-01 10:00:00 UTC", encoding="utf-8")
    assert graded(course, tmp_path).when == datetime(2026, 3, 2, 10)


def test_a_file_that_nbgrader_ignores_is_not_taken_for_a_written_answer(course, tmp_path):
    (hand_in(course, "ann", why=None) / "helpers.pyc").write_bytes(b"")
    assert graded(course, tmp_path).notebooks["one"].scores["why"] == 0
