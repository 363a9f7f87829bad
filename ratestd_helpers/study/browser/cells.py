"""Running one of a learner's cells on the site, and giving what a kernel would show for it."""

import contextlib
import io
import linecache
import traceback
import warnings
from typing import NoReturn

from ...errors import RatestdError
from ...formats.notebooks import Json
from ...notebook import cards, remedies
from ...notebook.kernel import namespace, show, state
from ...notebook.lesson.outputs import output, plotted
from ...notebook.scoring.running import execute, statements
from ...notebook.watch import remedy_for

MOST_PRINTED = 20_000  # characters

_run_so_far: list[str] = []


class _Printed(io.StringIO):
    """Keeps the start of what is printed, so that an endless loop does not fill the memory."""

    def write(self, text: str) -> int:
        room = MOST_PRINTED - self.tell()
        if room > 0:
            super().write(text if len(text) < room else f"{text[:room]}\n… and more.")
        return len(text)


def _no_keyboard(*_: object) -> NoReturn:
    raise RatestdError("A cell cannot ask for input here. Put the value into the code instead.")


def run(source: str) -> list[Json]:
    """Run the cell on the learner's names, and return its outputs."""
    names = namespace()
    names.setdefault("display", show)
    names.setdefault("input", _no_keyboard)
    _run_so_far.append(source)
    state.running = source
    state.shown = shown = list[object]()
    # A remedy and a traceback both look the code up by this name.
    name = f"<cell {len(_run_so_far)}>"
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    printed = _Printed()
    ending: list[Json] = []
    try:
        with (
            contextlib.redirect_stdout(printed),
            contextlib.redirect_stderr(printed),
            warnings.catch_warnings(action="ignore"),
        ):
            value = execute(statements(source), names, name)
        if value is not None and not source.rstrip().endswith(";"):
            shown.append(value)
        if astray := remedies.comma_in_calculation(source):
            shown.append(cards.notice(remedies.A_COMMA, astray))
    except (Exception, SystemExit) as error:
        ending = [{"error": _explained(error, name)}]
    text = [{"text": printed.getvalue()}] if printed.getvalue() else []
    return [*text, *map(output, shown), *plotted(), *ending]


def _explained(error: BaseException, cell: str) -> str:
    """A remedy if there is one, and otherwise Python's own words with the line that failed."""
    if isinstance(error, RatestdError):
        return str(error)
    if isinstance(error, SyntaxError) and error.filename == "<unknown>":
        error.filename = cell
    with contextlib.suppress(Exception):  # a fault in finding the remedy must not hide the error
        if said := remedy_for(error, namespace(), _run_so_far):
            return remedies.with_error(said, error)
    steps = [
        each for each in traceback.extract_tb(error.__traceback__) if "<cell " in each.filename
    ]
    lines = [f"Line {step.lineno}: {step.line}\n" for step in steps[-3:]]
    return "".join([*lines, *traceback.format_exception_only(error)]).strip()
