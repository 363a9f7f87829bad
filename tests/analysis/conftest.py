import json
from types import SimpleNamespace

import pytest

from ratestd_helpers.cli import main


@pytest.fixture
def adjust(capsys):
    """Run `ratestd adjust`. With --format json, `rows` holds the result."""

    def run(*arguments):
        status = main(["adjust", *map(str, arguments)])
        out, err = capsys.readouterr()
        rows = json.loads(out) if "json" in arguments and status == 0 else None
        return SimpleNamespace(status=status, out=out, err=err, rows=rows)

    return run
