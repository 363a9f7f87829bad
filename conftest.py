"""The flag for slow tests, and the order of all. pytest reads options only here at the top."""

import gc
import os

import pytest

# The tables are small, and each process that loads NumPy would start threads that only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# These go first, in this order, so that no worker is left alone with one at the end.
LONGEST = ["test_site", "test_stock_nbgrader", "test_in_a_platform", "test_one_score"]
LONGEST += ["test_as_on_the_site", "test_the_core", "test_nothing_is_lost", "test_installed"]
LONGEST += ["test_contributing", "test_pages", "test_work_on_the_site", "test_hosts"]
LONGEST += ["test_other_browsers", "test_access", "test_units", "test_project"]


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--slow", action="store_true", help="run the tests that are marked slow too")


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    slow = [item for item in items if item.get_closest_marker("slow")]
    places = {item.path.stem: len(LONGEST) for item in slow}
    places |= {name: place for place, name in enumerate(LONGEST)}
    items.sort(key=lambda item: places.get(item.path.stem, len(LONGEST) + 1))
    if not config.getoption("--slow"):
        for item in [*slow, *(item for item in items if item.path.suffix == ".ipynb")]:
            item.add_marker(pytest.mark.skip(reason="slow: add --slow to run it"))


def pytest_collection_finish() -> None:
    gc.freeze()  # or the collector would go through every library and test, again and again
