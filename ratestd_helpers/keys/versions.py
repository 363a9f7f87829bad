"""Which set of numbers a test is taken on."""

import pandas as pd

from ..errors import RatestdError

PUBLISHED = "published"

Tables = dict[str, pd.DataFrame]


def version_named(version: object) -> str:
    if not isinstance(version, str) or version.strip().casefold() != PUBLISHED:
        raise RatestdError(
            f'This test has only one set of numbers. Put version = "{PUBLISHED}" back in the '
            "first code cell, run it, then run the set-up cell."
        )
    return PUBLISHED
