import pytest


@pytest.fixture(scope="session")
def site(made_once):
    """The folder above a site of all the units. Tests that change it take a copy."""
    from publishing.visiting import build

    return made_once("site", build)
