import pytest


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The folder above a site of all the units."""
    from publishing.visiting import build

    build(top := tmp_path_factory.mktemp("site"))
    return top
