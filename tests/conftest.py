import shutil
import zipfile

import pytest
from filelock import FileLock
from hypothesis import settings
from plain_assignment import NAME, write_source
from support import ROOT, Kernel, nbgrader, python, ratestd

settings.register_profile("seeded", derandomize=True, max_examples=50, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    """The environment in which the wheel's copy of the package is found first."""
    tmp_path = tmp_path_factory.mktemp("wheel")
    built = python("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    assert built.returncode == 0, built.stderr
    with zipfile.ZipFile(*tmp_path.glob("*.whl")) as archive:
        assert "ratestd_helpers/py.typed" in archive.namelist()
        archive.extractall(site := tmp_path / "bibliothèque à moi")
    code = "from ratestd_helpers.materials import ROOT; print(ROOT)"
    assert python("-c", code, cwd=tmp_path, PYTHONPATH=str(site)).stdout.startswith(str(site))
    return {"PYTHONPATH": str(site), "BROWSER": "none"}


@pytest.fixture(scope="session")
def new_course(tmp_path_factory, worker_id):
    """A folder made by `ratestd init`. Tests that change it take a copy."""
    top = tmp_path_factory.getbasetemp()
    top = top.parent if worker_id != "master" else top  # one for all the workers
    folder = top / "courses" / "Épi 101"
    with FileLock(top / "courses.lock"):
        if not (made := top / "courses.made").exists():
            result = ratestd("init", folder)
            assert result.returncode == 0, result.stderr
            made.touch()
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


@pytest.fixture
def term(new_course, tmp_path):
    from term import Term

    return Term(new_course, tmp_path / "Épi 101")
