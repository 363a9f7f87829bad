import shutil

import pytest
from hypothesis import settings
from plain_assignment import NAME, write_source
from support import Kernel, nbgrader, ratestd

settings.register_profile(
    "seeded", derandomize=True, max_examples=100, deadline=None, database=None
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The longest go first, so that no worker is left alone with one at the end."""
    items.sort(key=lambda item: item.path.stem not in ("test_installed", "test_stock_nbgrader"))


@pytest.fixture(scope="session")
def new_course(tmp_path_factory):
    """A folder made by `ratestd init`. Tests that change it take a copy."""
    folder = tmp_path_factory.mktemp("courses") / "Épi 101"
    result = ratestd("init", folder)
    assert result.returncode == 0, result.stderr
    return folder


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


@pytest.fixture
def course(plain_course, tmp_path):
    return shutil.copytree(plain_course, tmp_path / "Épi course")


@pytest.fixture
def kernel_in():
    """Start real kernels in given folders, and stop them afterwards."""
    started = []

    def start(folder):
        started.append(Kernel(folder))
        return started[-1]

    yield start
    for kernel in started:
        kernel.stop()
