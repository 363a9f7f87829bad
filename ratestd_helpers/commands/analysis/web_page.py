"""A result as one web page, which fetches nothing."""

from html import escape

from . import report
from .adjust import Adjusted


def as_bytes(adjusted: Adjusted, command: str = "") -> bytes:
    """The report as HTML. `command` is the command that made it, if one did."""
    title = escape(adjusted.request.title or report.title(adjusted))
    text = escape("\n".join([report.as_text(adjusted, "table"), report.method(adjusted), command]))
    return f'<!doctype html><meta charset="utf-8"><title>{title}</title><pre>{text}</pre>'.encode()
