"""Watching a course notebook's cells, to put a remedy in place of a beginner's traceback."""

import re
import warnings
from typing import Any

from ..materials import VERSION
from . import slips
from .kernel import NAME_GIVEN, shell, show, state


def watch() -> None:
    """Start watching this kernel. Calling it again changes nothing."""
    ipython = shell()
    if ipython is None or _after_cell in ipython.events.callbacks["post_run_cell"]:
        return
    ipython.events.register("post_run_cell", _after_cell)
    ipython.events.register("pre_run_cell", _before_cell)
    # Python's guess about 8(1 + 2) is wrong here, and would come before the remedy.
    warnings.filterwarnings("ignore", ".*perhaps you missed a comma", SyntaxWarning)
    # Every kind of error passes through this method, which IPython leaves for shells to replace.
    show_traceback = ipython._showtraceback

    def show_remedy(kind: Any, error: Any, lines: list[str]) -> None:
        said = None
        if re.fullmatch(rf"{VERSION} *=.*(\n#.*)*", state.running.strip()):
            said = slips.NAME_A_VERSION
        elif isinstance(error, Exception) and _inside_pandas(error):
            said = slips.table_remedy(error)
        elif isinstance(error, BaseException) and _in_the_cell_itself(error):
            said = slips.remedy(error, list(ipython.user_ns), state.unit is not None)
        show_traceback(kind, error, [said] if said else lines)

    ipython._showtraceback = show_remedy


def _in_the_cell_itself(error: BaseException) -> bool:
    """An error deep in a library is no typing slip, and keeps its traceback."""
    if isinstance(error, SyntaxError):
        return True
    step = error.__traceback__
    while step and step.tb_next:
        step = step.tb_next
    return step is not None and step.tb_frame.f_globals is shell().user_ns


def _inside_pandas(error: BaseException) -> bool:
    """Whether the learner's own code called pandas, and the error came from there."""
    step, callee = error.__traceback__, ""
    while step:
        if step.tb_frame.f_globals is shell().user_ns and step.tb_next:
            callee = step.tb_next.tb_frame.f_globals.get("__name__", "")
        step = step.tb_next
    return callee.startswith("pandas.")


def _before_cell(cell: Any) -> None:
    state.running = cell.raw_cell


def _after_cell(result: Any) -> None:
    source = result.info.raw_cell if result and result.info else ""
    names = set(NAME_GIVEN.findall(source))
    astray = slips.comma_in_calculation(source) if source and result.success else None
    if astray:
        from .cards import notice

        show(notice("A comma slipped in.", astray))
    if source and result.success and not astray:
        state.failed -= names
    else:
        state.failed |= names
