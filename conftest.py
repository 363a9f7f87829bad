"""The flag for slow tests. It is here because pytest reads options only at the top."""

import pytest

LONGEST = ("test_site", "test_installed", "test_stock_nbgrader")
LONGEST += ("test_access", "test_nothing_is_lost", "test_the_core")


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--slow", action="store_true", help="run the tests that are marked slow too")


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    # The longest go first, so that no worker is left alone with one at the end.
    items.sort(key=lambda item: item.path.stem not in LONGEST)
    if not config.getoption("--slow"):
        for item in items:
            if item.get_closest_marker("slow") or item.path.suffix == ".ipynb":
                item.add_marker(pytest.mark.skip(reason="slow: add --slow to run it"))
