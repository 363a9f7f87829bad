import pytest
from plain_assignment import NAME, write_source
from support import nbgrader


@pytest.fixture(scope="session")
def plain_course(tmp_path_factory):
    """A course with nothing of ours in it. Tests that change it take a copy."""
    course = tmp_path_factory.mktemp("plain") / "Épi course"
    write_source(course)
    config = (
        "import os, sysconfig\nos.environ['PATH'] += os.pathsep + sysconfig.get_path('scripts')"
    )
    config += "\nc.LateSubmissionPlugin.penalty_method = 'zero'\n"
    (course / "nbgrader_config.py").write_text(config, encoding="utf-8")
    nbgrader("generate_assignment", NAME, cwd=course)
    return course
