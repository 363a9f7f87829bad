import shutil
import zipfile

import pytest
from filelock import FileLock
from forking.loading import spare_waste
from hypothesis import settings
from plain_assignment import NAME, write_source
from support import ROOT, Kernel, nbgrader, python, ratestd

spare_waste()
settings.register_profile("seeded", derandomize=True, max_examples=50, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def made_once(tmp_path_factory, worker_id):
    """Give the folder of this name, which the first worker to ask for it fills with `make`."""
    top = tmp_path_factory.getbasetemp()
    top = top.parent if worker_id != "master" else top

    def folder_of(name, make):
        folder = top / name
        with FileLock(top / f"{name}.lock"):
            if not (made := top / f"{name}.made").exists():
                shutil.rmtree(folder, ignore_errors=True)  # what a failed try left
                folder.mkdir()
                make(folder)
                made.touch()
        return folder

    return folder_of


@pytest.fixture(scope="session")
def wheel(made_once):
    """The environment in which the wheel's copy of the package is found first."""
    name = "bibliothèque à moi"

    def make(top):
        built = python("-m", "hatchling", "build", "-t", "wheel", "-d", top, cwd=ROOT)
        assert built.returncode == 0, built.stderr
        with zipfile.ZipFile(*top.glob("*.whl")) as archive:
            assert "ratestd_helpers/py.typed" in archive.namelist()
            archive.extractall(site := top / name)
        code = "from ratestd_helpers.materials import ROOT; print(ROOT)"
        found = python("-c", code, cwd=top, may_fork=True, PYTHONPATH=str(site))
        assert found.stdout.startswith(str(site))

    return {"PYTHONPATH": str(made_once("wheel", make) / name), "BROWSER": "none"}


@pytest.fixture(scope="session")
def new_course(made_once):
    """A folder made by `ratestd init`. Tests that change it take a copy."""

    def make(top):
        result = ratestd("init", top / "Épi 101")
        assert result.returncode == 0, result.stderr

    return made_once("courses", make) / "Épi 101"


@pytest.fixture(scope="session")
def plain_course(made_once):
    """A course with nothing of ours in it. Tests that change it take a copy."""

    def make(top):
        write_source(course := top / "Épi course")
        config = "import os, sysconfig\n"
        config += "os.environ['PATH'] += os.pathsep + sysconfig.get_path('scripts')\n"
        config += "c.LateSubmissionPlugin.penalty_method = 'zero'\n"
        (course / "nbgrader_config.py").write_text(config, encoding="utf-8")
        nbgrader("generate_assignment", NAME, cwd=course)

    return made_once("plain", make) / "Épi course"


@pytest.fixture
def course(plain_course, tmp_path):
    return shutil.copytree(plain_course, tmp_path / "Épi course")


@pytest.fixture
def kernel_in():
    """Start real kernels in given folders, and stop them afterwards."""
    started = []

    def start(folder):
        started.append(Kernel(folder, may_fork=True))
        return started[-1]

    yield start
    for kernel in started:
        kernel.stop()


@pytest.fixture
def term(new_course, tmp_path):
    from term import Term

    return Term(new_course, tmp_path / "Épi 101")


@pytest.fixture
def course_with_own_test(made_once, new_course, tmp_path):
    from own_tests import make

    made = made_once("own test", lambda top: make(new_course, top))
    return shutil.copytree(made / "course", tmp_path / "course")
