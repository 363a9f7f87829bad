"""The analyst's command."""

import argparse
import atexit
import gc
import io
import sys
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import fields
from importlib import import_module

from .. import stored
from ..errors import NeedsOptions, RatestdError, printable
from ..materials import GC_THRESHOLDS
from .arguments.common import path_from
from .terminal import quoted, remark

QUIET = 2  # seconds. A read that is quicker shows no progress.
REDRAW = 0.2  # seconds between updates, in a terminal


def adjust(given: argparse.Namespace) -> None:
    """Standardize the rates in a table, and print or save them."""
    gc.set_threshold(*GC_THRESHOLDS)
    atexit.register(gc.freeze)  # or Python spends a tenth of the run collecting as it exits
    from .analysis import adjust as analysis
    from .analysis import advice, layouts, report
    from .analysis.request import Request

    inputs = [given.file, given.population, given.reference_population, given.layout]
    inputs += [path_from(name) for name in (given.standard, given.reference) if name]
    inputs = [path for path in inputs if path]
    form = report.form_of(given.output, given.format)
    for path in filter(None, [given.output, given.figure, given.save_layout]):
        report.check_destination(path, inputs, figure=path is given.figure)
    if given.save_layout and given.save_layout in (given.output, given.figure):
        raise RatestdError("The layout and the result need a file each. Choose another name.")
    request = Request(**{field.name: getattr(given, field.name) for field in fields(Request)})
    layouts.stated(request)  # a slip in it needs no advice about the table
    # The intervals need this, and it can load while a large file is being parsed.
    threading.Thread(target=import_module, args=["scipy.special"]).start()
    try:
        adjusted = analysis.adjust(request, _progress())
    except RatestdError as problem:
        better, reasons = (
            advice.settled(request, problem) if isinstance(problem, NeedsOptions) else (None, [])
        )
        way = layouts.after_refusal(request, problem, given.save_layout)
        lines = [str(problem), *reasons, *way]
        if better:  # last, where it is easy to copy
            command = _command([*better.as_words(), *_output(given)])
            lines = [str(problem), *way, *reasons, f"    {command}"]
        raise RatestdError("\n".join(map(printable, dict.fromkeys(lines)))) from None
    remark([*adjusted.understood, *adjusted.remarks])
    if given.save_layout:
        remark([layouts.saved(adjusted.layout, given.save_layout)])
    if form in ("html", "xlsx"):
        from .analysis import web_page, workbook

        as_bytes = web_page.as_bytes if form == "html" else workbook.as_bytes
        stored.write_whole(given.output, as_bytes(adjusted, _command(request.as_words())))
        if form == "html" and request.worksheet:
            remark(["The HTML report has no worksheet. An .xlsx or a .csv has one."])
    elif given.output:
        # Excel takes a CSV for UTF-8 only if it starts with the mark.
        encoding = "utf-8-sig" if form == "csv" else "utf-8"
        given.output.write_text(report.as_text(adjusted, form), encoding=encoding)
    else:
        if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
            sys.stdout.reconfigure(encoding="utf-8")  # a code page would lose letters
        print(report.as_text(adjusted, form), end="")
    if given.figure:
        remark(report.save_figure(adjusted, given.figure))
    if given.output:
        remark([f"Saved {given.output}."])


def _output(given: argparse.Namespace) -> list[str]:
    """The options for the output, as they would be typed."""
    chosen = {name: getattr(given, name) for name in ("format", "output", "figure")}
    return [word for name, value in chosen.items() if value for word in (f"--{name}", str(value))]


def _command(words: Sequence[str]) -> str:
    return " ".join(["ratestd adjust", *map(quoted, words)])


def _progress() -> Callable[[str, float], None]:
    """A function that shows how far a slow read has come."""
    due = time.monotonic() + QUIET
    is_live = sys.stderr.isatty()

    def show(name: str, share: float) -> None:
        nonlocal due
        if time.monotonic() > due:
            due = time.monotonic() + (REDRAW if is_live else QUIET)
            said = printable(f"Reading {name}: {min(share, 1):.0%}")
            print(said, end="\r" if is_live else "\n", file=sys.stderr, flush=True)

    return show
