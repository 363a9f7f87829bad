"""A layout: what each row and column of a file is. Both count from 1, as in a spreadsheet.

docs/layouts.md has the usual entries. A column may also have a `heading` to check, a `name` to go
by, `labels` in place of the header's, or a `part` for one of several labels between commas. The
header's labels apply to every column of figures, except one that has a `heading` and a role to
itself, such as one population beside each year's deaths. A header row with cells such as "Male
2031" has an entry for each part.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from .headings import FIGURES

TABLES = ("table", "population", "standard", "reference", "reference_population")
HEAD = 200  # rows, in which a header has to be

LABEL = "label"  # of a group, such as a place or a cause
MEASURE = "measure"  # a label that says what a figure is
HEADINGS = "headings"
UNIT = "unit"  # a label such as "thousands"
BY_MEASURE = "figures"  # whose measure says what they are
ASIDE = "aside"
VALUE = "value"  # the name of figures that have no heading of their own

LABELS = ("age", "sex", "year", LABEL, MEASURE)
ROW_KINDS = (HEADINGS, *LABELS)
COLUMN_KINDS = (*LABELS, UNIT, *FIGURES, BY_MEASURE, ASIDE)
MEASURE_KINDS = (*FIGURES, ASIDE)
SECTION_KINDS = ("age", "sex", "year", "group")


@dataclass(frozen=True)
class HeaderRow:
    """A row of the header. One with headings such as "Male 2020" has an entry for each part."""

    row: int
    kind: str = HEADINGS
    name: str = ""  # of the column that its labels become; by default, its kind


@dataclass(frozen=True)
class Column:
    """A column, or a run of columns that are alike."""

    first: int
    last: int | None  # None runs to the file's last column
    kind: str
    heading: str = ""  # what the header has to say here
    name: str = ""  # by default, its heading
    part: int = 0  # of cells that hold several labels, between commas
    fill: bool = False  # a blank cell repeats the label above it
    times: float = 1
    labels: Mapping[str, str] = field(default_factory=dict)  # in place of the header's, by name

    @property
    def has_figures(self) -> bool:
        return self.kind in (*FIGURES, BY_MEASURE)


@dataclass(frozen=True)
class Measure:
    """What the figures are that a column or a header row of measures gives this label."""

    label: str
    kind: str
    times: float = 1


@dataclass(frozen=True)
class TableLayout:
    """How to read one table."""

    sheets: Sequence[str] = ()
    encoding: str = ""
    separator: str = ""
    decimal: str = ""
    header: Sequence[HeaderRow] = ()
    first_row: int = 0  # 0 is the row after the header
    last_row: int = 0  # 0 is the file's last
    columns: Sequence[Column] = ()
    cases: bool = False  # each row is one event
    measures: Sequence[Measure] = ()
    sections: Sequence[str] = ()  # what the rows are that head a block of rows, as "Males" does
    keep: Mapping[str, Sequence[str]] = field(default_factory=dict)
    drop: Mapping[str, Sequence[str]] = field(default_factory=dict)
    means: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by column, then label
    nil: Sequence[str] = ()
    ages: str = ""
    years: float = 0
    rate_per: float = 0
    # For each sheet that is unlike the first: its own header, rows, columns and sections.
    unlike: Mapping[str, "TableLayout"] = field(default_factory=dict)

    @property
    def start(self) -> int:
        """The first row under the header."""
        return self.first_row or max((each.row for each in self.header), default=0) + 1

    def of_sheet(self, title: str) -> "TableLayout":
        own = self.unlike.get(title, self)
        return replace(
            self,
            header=own.header,
            first_row=own.first_row,
            last_row=own.last_row,
            columns=own.columns,
            sections=own.sections,
        )


Layout = Mapping[str, TableLayout]  # by the names in TABLES
