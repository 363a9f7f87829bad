"""Watching a course notebook's cells, to put a remedy in place of a beginner's traceback."""

import re
import traceback
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ..errors import RatestdError
from ..materials import VERSION
from . import remedies
from .kernel import NAME_GIVEN, shell, show, state


def watch() -> None:
    """Start watching this kernel. Calling it again changes nothing."""
    ipython = shell()
    if ipython is None or _after_cell in ipython.events.callbacks["post_run_cell"]:
        return
    ipython.events.register("post_run_cell", _after_cell)
    ipython.events.register("pre_run_cell", _before_cell)
    # IPython first compiles each cell on trial, as the file <>. The real run warns again.
    warnings.filterwarnings("ignore", category=SyntaxWarning, module="<>")
    # Every kind of error passes through this method, which IPython leaves for shells to replace.
    show_traceback = ipython._showtraceback
    show_warning = warnings.showwarning

    def show_remedy(kind: Any, error: Any, lines: list[str]) -> None:
        with suppress(Exception):  # a fault in finding the remedy must not hide the error
            cells = ipython.history_manager.input_hist_parsed
            if isinstance(error, KeyboardInterrupt):
                lines = [remedies.STOPPED]
            elif said := remedy_for(error, ipython.user_ns, cells):
                lines = [remedies.with_error(said, error)]
        show_traceback(kind, error, lines)

    def show_other_warnings(message: Any, category: Any, *rest: Any, **options: Any) -> None:
        # Python's guess about 8(1 + 2) is wrong here, and would come before the remedy.
        if category is not SyntaxWarning or not remedies.lacks_times_sign(state.running):
            show_warning(message, category, *rest, **options)

    ipython._showtraceback = show_remedy
    warnings.showwarning = show_other_warnings


def remedy_for(error: object, names: dict[str, Any], cells: Sequence[str]) -> str | None:
    """What to tell a beginner of an error in the running cell. `cells` are those run so far."""
    if not isinstance(error, Exception) or isinstance(error, RatestdError):
        return None
    if re.fullmatch(rf"{VERSION} *=.*(\n#.*)*", state.running.strip()):
        return remedies.NAME_A_VERSION
    if not any(frame.f_globals is names for frame, _ in traceback.walk_tb(error.__traceback__)):
        return remedies.syntax_remedy(error) if isinstance(error, SyntaxError) else None

    # These load pandas, which would slow the start of every kernel.
    from ..marking.operands import failure_in
    from .run_remedies import remedy

    with warnings.catch_warnings(action="ignore"):  # parsing a cell again repeats its warnings
        failure = failure_in(error, names)
        return remedy(failure, cells, state.unit is not None) if failure else None


def _before_cell(cell: Any) -> None:
    state.running = cell.raw_cell


def _after_cell(result: Any) -> None:
    source = result.info.raw_cell if result and result.info else ""
    names = set(NAME_GIVEN.findall(source))
    astray = remedies.comma_in_calculation(source) if source and result.success else None
    if astray:
        from .cards import notice

        show(notice(remedies.A_COMMA, astray))
    if source and result.success and not astray:
        state.failed -= names
    else:
        state.failed |= names
