import pytest
from hypothesis import settings
from support import Kernel, ratestd

settings.register_profile(
    "seeded", derandomize=True, max_examples=100, deadline=None, database=None
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def new_course(tmp_path_factory):
    """A folder made by `ratestd init`. Tests that change it take a copy."""
    folder = tmp_path_factory.mktemp("courses") / "Épi 101"
    result = ratestd("init", folder)
    assert result.returncode == 0, result.stderr
    return folder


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
