"""The analyst's command."""

import argparse
import io
import sys
from dataclasses import fields

from .. import arguments
from .terminal import remark


def adjust(given: argparse.Namespace) -> None:
    from ..analysis import adjust as analysis
    from ..analysis import report

    inputs = [given.file, arguments.path_from(given.standard)]
    for path in filter(None, [given.output, given.figure]):
        report.check_destination(path, inputs, figure=path is given.figure)
    options = {field.name: getattr(given, field.name) for field in fields(analysis.Request)}
    adjusted = analysis.adjust(analysis.Request(**options))
    ending = given.output.suffix.lower() if given.output else ""
    form = given.format or {".csv": "csv", ".json": "json"}.get(ending, "table")
    text, remarks = report.as_text(adjusted, form), adjusted.remarks
    if given.figure:
        remarks = [*remarks, *report.save_figure(adjusted, given.figure)]
    if given.output:
        # Excel takes a CSV for UTF-8 only if it starts with the mark.
        given.output.write_text(text, encoding="utf-8-sig" if form == "csv" else "utf-8")
        remarks = [*remarks, f"Saved {given.output}."]
    else:
        if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
            sys.stdout.reconfigure(encoding="utf-8")  # a code page would lose letters
        print(text, end="")
    remark(remarks)
