"""The page's Python on the site, in a worker. It fetches a library when one is first imported."""

import json
import logging
import sys
from contextlib import suppress

from ...study.browser.packages import NotFetched, Packages
from . import replies

LACKING = (
    "This site lacks a library that this kind of file needs. Save the table as CSV or .xlsx, or "
    "open it in an installed copy of the course, with `ratestd table`."
)
_packages: list[Packages] = []


def start(text: str) -> None:
    """Watch the imports. `text` says which package holds each module, and which are left out."""
    told = json.loads(text)
    _packages.append(Packages(told["holding"], told["leftOut"], LACKING))
    sys.meta_path.append(_packages[0])
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # it tells of its font cache each time


def respond(text: str) -> str:
    """Carry out one request. The reply may instead name packages to fetch before asking again."""
    (packages,) = _packages
    packages.wanted.clear()
    reply = ""
    with suppress(NotFetched):
        reply = replies.respond(text)
    if "openpyxl" in packages.wanted:
        packages.wanted.append("pillow")  # it looks only once for this, which a figure needs
    # A reader may have taken the failed import for a damaged file.
    return json.dumps({"needs": packages.wanted}) if packages.wanted else reply
