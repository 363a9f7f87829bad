"""A forked shell shows the same pictures and tracebacks as a real kernel."""

import re
import sys

import pytest
from support import solved

from ratestd_helpers.sandbox.limits import Limits
from ratestd_helpers.sandbox.outputs import Outputs
from ratestd_helpers.sandbox.sessions import open_fork_server

UNIT = "02-direct-rate"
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
    bundles = [each.get("data", {}) for each in outputs]
    pictures = [bundle["image/png"].strip() for bundle in bundles if "image/png" in bundle]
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


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_a_units_figure_is_drawn_again_only_if_it_could_differ(tmp_path):
    sources = [cell.source for cell in solved(UNIT).cells if cell.cell_type == "code"]
    figure = next(source for source in sources if "crude_and_adjusted" in source)
    no_drawing = "rs.figures.crude_and_adjusted = None"
    notebooks = {
        "twice": [figure, figure],
        "not drawn": [no_drawing, figure],
        "with pyplot": ["import matplotlib.pyplot as plt; plt.close()", no_drawing, figure],
        "other data": ["region.iloc[0, region.columns.get_loc('at_risk')] *= 9", figure],
        "other style": ["import matplotlib; matplotlib.rcParams['font.size'] = 14", figure],
    }
    with open_fork_server() as server:
        server.preload([], [UNIT])
        found = {
            name: list(forked(server, tmp_path / name, [sources[0], *cells]))
            for name, cells in notebooks.items()
        }
    _, drawn_before, drawn_again = found["twice"]
    assert drawn_before[0].startswith("iVBOR")  # a PNG
    assert drawn_before == drawn_again == found["not drawn"][-1] == found["with pyplot"][-1]
    for name in ("other data", "other style"):
        (picture,) = found[name][-1]
        assert picture.startswith("iVBOR") and [picture] != drawn_before
