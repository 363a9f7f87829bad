"""Running a unit's given cells, and keeping what they show in a form that needs no kernel."""

import ast
import contextlib
import io
import re
import sys
import warnings
from base64 import b64encode
from typing import Any

from ...figures.shown import SCREEN_DPI, Picture
from ...formats.html import Html
from ...formats.notebooks import Json
from ..scoring.running import execute, statements, statements_or_none

_DEFINING = ast.Assign | ast.Import | ast.ImportFrom | ast.FunctionDef
_HASHED_ID = re.compile(rb'(?<=["#_])(?:[pmh]|image)?[0-9a-f]{10}(?=[")])')

Failures = list[tuple[str, Exception]]  # a cell's text, and what it raised


def define(source: str, names: dict[str, Any], failures: Failures | None = None) -> None:
    """Give the cell's names their values, and draw nothing. A line that needs an answer fails."""
    for statement in statements_or_none(source):
        sets_up = ast.unparse(statement).startswith(
            ("rs.begin(", "rs.authoring.add_", "authoring.add_")
        )
        if sets_up or isinstance(statement, _DEFINING):
            try:
                with contextlib.redirect_stdout(io.StringIO()):
                    execute([statement], names)
            except Exception as error:
                if failures is not None:
                    failures.append((source, error))


def only_draws(source: str) -> bool:
    """Whether the cell ends on one of the library's tables or figures, or on an added table."""
    drawing = ("rs.figures.", "rs.authoring.add_table(", "authoring.add_table(", "add_table(")
    body = statements_or_none(source)
    return bool(body) and ast.unparse(body[-1]).startswith(drawing)


def outputs_of(
    source: str, names: dict[str, Any], failures: Failures | None = None
) -> list[Json] | None:
    """What a cell shows. None is for one that fails, as it does if it needs an answer."""
    printed = io.StringIO()
    try:
        with contextlib.redirect_stdout(printed), warnings.catch_warnings(action="ignore"):
            value = execute(statements(source), names)
    except Exception as error:
        if failures is not None:
            failures.append((source, error))
        return None
    outputs: list[Json] = [{"text": printed.getvalue()}] if printed.getvalue() else []
    if value is not None and not source.rstrip().endswith(";"):
        outputs.append(output(value))
    return [*outputs, *plotted()]


def output(value: Any) -> Json:
    """A cell's value, in the form that the lesson view draws."""
    if isinstance(value, Picture):
        return _picture(value.figure, value.alt)
    if isinstance(value, Html):
        return {"html": value.html}
    if isinstance(explorer := getattr(value, "explorer", None), dict):
        return {"explorer": explorer}
    if hasattr(value, "to_html"):
        return {"html": value.to_html(border=0, max_rows=30)}
    return {"text": repr(value)}


def _picture(figure: Any, alt: str) -> Json:
    """A figure as SVG, which is sharp at any size, and the same from one build to the next."""
    drawn = io.BytesIO()
    figure.savefig(drawn, format="svg", metadata={"Date": None, "Creator": None})
    width, height = (round(inches * SCREEN_DPI) for inches in figure.get_size_inches())
    # matplotlib's ids are hashes of floats, whose last digits differ between processors.
    ids = {name: b"i%d" % n for n, name in enumerate(_HASHED_ID.findall(drawn.getvalue()))}
    numbered = _HASHED_ID.sub(lambda found: ids[found[0]], drawn.getvalue())
    svg = b64encode(b" ".join(numbered.split())).decode("ascii")
    return {"picture": {"svg": svg, "alt": alt, "width": width, "height": height}}


def plotted() -> list[Json]:
    """The charts that pyplot holds, which are then closed."""
    if not (pyplot := sys.modules.get("matplotlib.pyplot")):
        return []
    drawn = [pyplot.figure(number) for number in pyplot.get_fignums()]
    pictures = [_picture(each, f"Chart. {each.gca().get_title()}") for each in drawn]
    pyplot.close("all")
    return pictures
