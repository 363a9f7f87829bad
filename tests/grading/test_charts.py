"""A forked shell shows the same pictures and tracebacks as a real kernel."""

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


def forked(server, home, cells):
    for name in ("work", "tmp"):
        (home / name).mkdir(parents=True)
    session = server.start(Limits().at(home, (None, [])))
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
    kernel = kernel_in(tmp_path)
    real = [shown(kernel.outputs(cell)) for cell in CELLS]
    assert all(real[1:])
    with open_fork_server() as server:
        server.preload(["pandas", "matplotlib.pyplot"], None)
        assert list(forked(server, tmp_path / "fork", CELLS)) == real
