"""A fork's shortcuts, and reusing the master's pictures, change no picture and no traceback."""

import re
import sys

import pytest

from ratestd_helpers.sandbox.limits import Limits
from ratestd_helpers.sandbox.outputs import Outputs
from ratestd_helpers.sandbox.sessions import open_fork_server

CELLS = [
    "import pandas as pd, matplotlib.pyplot as plt\ns = pd.Series([3e7, 1e7, 2e7], list('abc'))",
    "s.plot.bar(title='a', legend=True);",
    "s.plot.barh(title='a', fontsize=15, rot=30); plt.annotate('a', (0, 0), (-1e7, 3));",
    "_, (a, b) = plt.subplots(1, 2); s.plot.pie(ax=a); s.plot(ax=b, logy=True, table=True);",
    "plt.figure(layout='constrained'); plt.colorbar(plt.imshow([[1, 2]])); plt.suptitle('a');",
    "plt.rcParams['font.sans-serif'] = ['DejaVu Serif']; s.plot.bar(title='a'); plt.twinx();",
    "def half(n):\n    return n / 0\nhalf(len('a'))",
]


def shown(outputs):
    pictures = [each["data"]["image/png"].strip() for each in outputs if "data" in each]
    return pictures + [
        re.sub(r"\x1b.*?m|\[\d+\]", "", o["traceback"][-2]) for o in outputs if "ename" in o
    ]


def forked(server, home, cells, charts=""):
    for name in ("work", "tmp"):
        (home / name).mkdir(parents=True)
    session = server.start(Limits().at(home, (None, []), str(charts)))
    try:
        for cell in cells:
            session.send(cell, False)
            outputs = Outputs()
            while (message := session.receive()) is None or message[0] != "done":
                if message:
                    outputs.add(*message)
            yield shown(outputs.items)
    finally:
        session.close()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_a_fork_shows_what_a_kernel_shows(tmp_path, kernel_in):
    kernel, charts = kernel_in(tmp_path), tmp_path / "master" / "tmp" / "charts"
    real = [shown(kernel.outputs(cell)) for cell in CELLS]
    assert all(real[1:])
    with open_fork_server() as server:
        server.preload(["pandas", "matplotlib.pyplot"], None)
        assert list(forked(server, tmp_path / "master", CELLS)) == real
        assert list(forked(server, tmp_path / "same", CELLS, charts)) == real
        for number, change in enumerate(
            ["s['a'] += 1e6", "plt.rcParams['savefig.pad_inches'] = 1"]
        ):
            cells = [f"{CELLS[0]}\n{change}", CELLS[1]]
            assert list(forked(server, tmp_path / str(number), cells, charts))[1] != real[1]
        for path in charts.iterdir():
            assert b"PNG" not in path.read_bytes()[:8]
            path.write_bytes(path.read_bytes()[:-12])
        assert list(forked(server, tmp_path / "reusing", CELLS[:2], charts))[1] != real[1]
