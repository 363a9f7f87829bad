"""A chart that is the very one which the master drew need not be drawn again.

The master's run leaves its pictures in a folder, which students' runs may only read. Equal pickles
mean equal charts. A picture is masked with its chart's pickle, so it shows nobody a right answer.
"""

import hashlib
import io
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from .limits import Confinement

FOLDER = "charts"


def reuse(confinement: Confinement) -> None:
    if "matplotlib.pyplot" not in sys.modules:
        return
    from matplotlib.backend_bases import FigureCanvasBase

    draw, known = FigureCanvasBase.print_figure, confinement["charts"]
    folder = Path(known) if known else Path(confinement["home"], "tmp", FOLDER)

    def print_figure(canvas: Any, file: Any, *arguments: Any, **options: Any) -> Any:
        is_shown = sys._getframe(1).f_globals.get("__name__") == "IPython.core.pylabtools"
        if not is_shown or not (state := _state(canvas.figure, arguments, options)):
            return draw(canvas, file, *arguments, **options)
        path = folder / hashlib.sha256(state).hexdigest()
        with suppress(OSError):
            return file.write(_masked(path.read_bytes(), state))
        draw(canvas, file, *arguments, **options)
        if not known:
            with suppress(OSError):
                folder.mkdir(exist_ok=True)
                path.write_bytes(_masked(file.getvalue(), state))

    FigureCanvasBase.print_figure = print_figure  # type: ignore[method-assign,assignment]


def _masked(picture: bytes, state: bytes) -> bytes:
    mask = hashlib.shake_256(state).digest(len(picture))
    return (int.from_bytes(picture) ^ int.from_bytes(mask)).to_bytes(len(picture))


def _state(*chart: Any) -> bytes | None:
    from matplotlib import rcParams
    from matplotlib.transforms import TransformNode

    class Steady(pickle.Pickler):
        def reducer_override(self, thing: Any) -> Any:
            if isinstance(thing, TransformNode):  # it knows its dependants by their addresses
                return object.__new__, (type(thing),), vars(thing) | {"_parents": None}
            if callable(thing) and getattr(thing, "__module__", "") == "__main__":
                raise pickle.PicklingError  # a pickle has only the name of a notebook's function
            return NotImplemented

    written = io.BytesIO()
    try:
        Steady(written).dump((chart, repr(dict.items(rcParams))))
    except Exception:
        return None
    return written.getvalue()
