"""What a unit's given cells show, as tables, figures and printed lines that need no screen."""

import re
from base64 import b64decode
from dataclasses import dataclass, replace
from html.parser import HTMLParser

from ...figures import dragging
from ...figures.dragging import Explorer
from ...figures.printing import Printed, draw
from ...formats.notebooks import Json

_STOPS = 10  # the steps in which a table takes a slider from one end to the other


@dataclass(frozen=True)
class Cell:
    """A table's cell, which may span several columns. A gap is for the student to fill in."""

    text: str
    span: int = 1
    is_gap: bool = False


Rows = tuple[tuple[Cell, ...], ...]


@dataclass(frozen=True)
class Table:
    """A table as data and as HTML, which holds the title too. Its last `totals` rows are totals."""

    title: str
    head: Rows
    rows: Rows
    totals: int
    html: str

    @property
    def text(self) -> str:
        return "\n".join("  ".join(cell.text for cell in row) for row in (*self.head, *self.rows))


@dataclass(frozen=True)
class Figure:
    """A chart, with its width on a screen in pixels."""

    svg: bytes
    alt: str
    width: int


@dataclass(frozen=True)
class Printout:
    """Lines of plain text, to be shown as they are."""

    text: str


Exhibit = Table | Figure | Printout


def exhibit(output: Json) -> Exhibit:
    """One of the outputs that the lesson view draws."""
    if picture := output.get("picture"):
        return Figure(b64decode(picture["svg"]), picture["alt"], picture["width"])
    if "explorer" in output:
        return _in_steps(output["explorer"])
    return from_html(output["html"]) if "html" in output else Printout(output["text"].rstrip())


def _in_steps(explorer: Explorer) -> Table | Printout:
    """What the sliders would show, step by step. Some questions cannot be answered without it."""
    sliders = explorer["sliders"]
    most = sliders[0]["most"]
    step = next(each for each in (1, 2, 5, 10) if each * _STOPS >= most or each == 10)
    shares = range(0, most + 1, step)
    places = explorer.get("places", 2 if dragging.longest(explorer) < 300 else 0)
    columns: list[Printed] = [
        (
            explorer["heading"],
            bar["name"],
            [f"{dragging.rate_at(bar, share):,.{places}f}" for share in shares],
        )
        for bar in explorer["bars"]
    ]
    # Where each group has a slider, its label begins with the group's name.
    label = sliders[0]["label"].removeprefix(explorer["bars"][0]["name"] + ", ")
    rows = [f"{share}%" for share in shares]
    return from_html(draw("", label[:1].upper() + label[1:], rows, columns, {}, 0).html)


def from_html(html: str) -> Table | Printout:
    """The table in this HTML. Any text outside it is its title."""
    reader = _TableReader()
    reader.feed(html)
    title = " ".join(reader.outside.split())
    if not reader.rows:
        return Printout(title)
    rows = tuple(map(tuple, reader.rows))
    if 'class="dataframe"' in html:
        rows = _without_pandas_marks(rows, reader.headings)
    totals = len(rows) - reader.ruled if reader.ruled else 0
    return Table(title, rows[: reader.headings], rows[reader.headings :], totals, html)


def _without_pandas_marks(rows: Rows, headings: int) -> Rows:
    """The rows without their numbering from 0, and without the ".0" of a whole number."""
    labels = [row[0].text for row in rows[headings:] if row]
    first = int(labels == [str(number) for number in range(len(labels))])
    return tuple(
        tuple(replace(cell, text=re.sub(r"^(\d+)\.0$", r"\1", cell.text)) for cell in row[first:])
        for row in rows
    )


class _TableReader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.outside = ""
        self.rows: list[list[Cell]] = []
        self.headings = 0
        self.ruled = 0  # the row that has a line above it
        self._open: dict[str, str | None] | None = None  # the attributes of the cell being read
        self._text = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th") and self.rows:
            self._open = dict(attrs)
            self._text = ""

    def handle_data(self, data: str) -> None:
        if self._open is not None:
            self._text += data
        elif self.lasttag != "style":
            self.outside += data

    def handle_endtag(self, tag: str) -> None:
        if tag == "thead":
            self.headings = len(self.rows)
        elif tag in ("td", "th") and self._open is not None:
            span = re.fullmatch(r"[1-9]\d?", self._open.get("colspan") or "")
            text = " ".join(self._text.split())
            self.rows[-1].append(Cell(text, int(span[0]) if span else 1, "data-gap" in self._open))
            if "border-top" in (self._open.get("style") or ""):
                self.ruled = self.ruled or len(self.rows) - 1
            self._open = None
