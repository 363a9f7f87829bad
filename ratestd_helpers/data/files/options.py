"""What a user has said about a file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from ..ages import Band
from .layout import Layout

Purpose = Literal["table", "events", "population", "standard", "reference"]


@dataclass(frozen=True)
class Condition:
    """The labels in one column whose rows are to be kept, or to be left out."""

    column: str
    values: tuple[str, ...]  # a row fits if it has any of them
    is_wanted: bool

    def __str__(self) -> str:
        return f"{self.column}{'=' if self.is_wanted else '!='}{' or '.join(self.values)}"


@dataclass(frozen=True)
class Options:
    """The user's options for reading a file, and what the file is wanted for."""

    named: Mapping[str, str] = field(default_factory=dict)  # a heading or a number for some roles
    sheets: Sequence[str] = ()
    encoding: str | None = None
    decimal: str | None = None
    where: Sequence[Condition] = ()
    ages: Sequence[Band] = ()
    years: float | None = None
    nil: Sequence[str] = ()
    has_rates: bool = False  # since their base was given
    progress: Callable[[str, float], None] = lambda name, share: None
    purpose: Purpose = "table"  # "events" is for the first file of a pair
    is_second: bool = False  # of the files: what was said may be about the first alone
    groups: Sequence[str] = ()  # the columns that are wanted as labels
    adds_up: bool = False  # the rows that differ only in other labels
    layout: Layout = field(default_factory=dict)
    table: str = "table"  # this file's name in the layout
