"""A report as plain blocks, which a web page and a workbook each lay out in their own way."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from ....errors import listed
from ..adjust import Adjusted
from . import cautions, finding, methods
from .chart import Chart, chart
from .comparison import HIGHER, LOWER, REFERENCE, TESTED, compare
from .terms import MISSING, Terms, capital

LONG_TABLE = 60  # rows. A longer one goes after the cautions and methods, so as not to bury them.
MOST_SETS = 12
MOST_NAMED = 30
_SIGNS = {HIGHER: "▲ Higher", LOWER: "▼ Lower"}


class Text(NamedTuple):
    """A title, a heading or a paragraph."""

    style: str  # title, subtitle, heading, subheading, finding, warning, plain, quote or small
    text: str
    lead: str = ""  # words in bold before it


class Number(NamedTuple):
    value: float
    decimals: int

    def __str__(self) -> str:
        return f"{self.value:,.{self.decimals}f}"


class Row(NamedTuple):
    cells: list[str | Number]
    is_reference: bool = False


@dataclass(frozen=True)
class Table:
    """Rows under headings, in sections that each have a label."""

    headings: list[str]
    sections: list[tuple[str, list[Row]]]
    words: int  # how many of the last columns hold words, not figures


Block = Text | Table | Chart


def contents(
    adjusted: Adjusted, command: str, image_form: str | None, least_decimals: int = 0
) -> list[Block]:
    """The report from top to bottom, starting with its title. No `image_form`, no figure."""
    terms = Terms(adjusted, compare(adjusted), least_decimals)
    figure = chart(terms, image_form) if image_form else None
    opening: list[Block] = [
        Text("title", finding.title(terms)),
        Text("subtitle", finding.subtitle(terms)),
        Text("heading", "Main finding"),
        Text("finding", finding.finding(terms)),
        *(Text("warning", text, "Check before use.") for text in cautions.warnings(terms)),
        *([figure] if figure else []),
        *_higher_and_lower(terms),
    ]
    about: list[Block] = [
        Text("heading", "Cautions"),
        *(Text("plain", text, f"{subject}.") for subject, text in cautions.cautions(terms)),
        Text("heading", "Methods"),
        Text("quote", methods.paragraph(terms)),
        *(Text("small", line, "Data.") for line in adjusted.understood),
        *([Text("small", command, "Command.")] if command else []),
    ]
    results = _results(terms)
    if len(adjusted.rates) > LONG_TABLE:
        return [*opening, *about, *results]
    return [*opening, *results, *about]


def _higher_and_lower(terms: Terms) -> list[Block]:
    comparison = terms.comparison
    tested = comparison.groups[comparison.groups["verdict"].isin(TESTED)]
    if tested.empty or len(comparison.groups) == 1:
        return []
    heading = Text("heading", f"Higher or lower than {terms.reference}")
    if not tested["verdict"].isin(_SIGNS).any():
        none = Text("plain", "No group was clearly higher or lower.")
        return [heading, Text("small", methods.rule(terms)), none]
    order = "The furthest from the reference come first."
    blocks: list[Block] = [heading, Text("small", f"{methods.rule(terms)} {order}")]
    sets = comparison.sets[comparison.sets.index.isin(tested["set"])]
    if comparison.set_years is not None:
        years = comparison.set_years[sets.index]
        sets = sets.loc[years.sort_values(ascending=False, kind="stable").index]
    shown = sets if len(sets) <= MOST_SETS else sets[sets.index.isin(comparison.latest.index)]
    shown = shown.head(MOST_SETS)
    for number, label in shown["label"].items():
        if len(comparison.sets) > 1:
            blocks.append(Text("subheading", label))
        for verdict, sign in _SIGNS.items():
            own = tested[(tested["set"] == number) & (tested["verdict"] == verdict)]
            names = own.sort_values("ratio", ascending=verdict == LOWER)["label"]
            lead = f"{sign} ({len(names):,}):" if len(names) else f"{sign}:"
            blocks.append(Text("plain", f"{listed(names, most=MOST_NAMED) or 'None'}.", lead))
    if len(shown) < len(sets):
        blocks.append(Text("small", "The table of results has the other comparisons."))
    return blocks


def _results(terms: Terms) -> list[Block]:
    """The table of every group, and its notes."""
    notes = terms.adjusted.rates["note"]
    if notes.nunique() == 1 and terms.comparison.groups["value"].notna().all():
        notes = pd.Series("", notes.index)  # the cautions have what is true of all
    numbers = {note: str(n) for n, note in enumerate(filter(None, notes.unique()), 1)}
    blocks: list[Block] = [
        Text("heading", "Results"),
        _table(terms, notes.map({"": "", **numbers})),
    ]
    unplaced = terms.adjusted.measured.matched.source.unplaced
    if not terms.is_smr and (unplaced.events > 0).any():
        said = f"The counts and crude rates include {terms.events} of unknown {terms.strata}."
        blocks.append(Text("small", said))
    return [*blocks, *(Text("small", note, f"Note {n}.") for note, n in numbers.items())]


def _table(terms: Terms, notes: pd.Series) -> Table:
    comparison = terms.comparison
    by = comparison.compared or terms.adjusted.by
    groups = comparison.groups.assign(note=notes)
    if terms.request.against is not None:
        groups = groups.join(terms.adjusted.rates[["ratio_lower", "ratio_upper"]])
    if not comparison.compared:
        groups = groups.assign(label=terms.names, set=0)
    figures = _figure_columns(terms, groups)
    words = {}
    if groups["verdict"].isin([*TESTED, REFERENCE]).any():
        words["verdict"] = "Against the reference"
    if notes.any():
        words["note"] = "Note"

    def row(group: dict[str, Any]) -> Row:
        cells = [group["label"], *(_cell(terms, name, group) for name in figures)]
        cells += [_SIGNS.get(group[name], group[name]) for name in words]
        return Row(cells, group["verdict"] == REFERENCE)

    sections: dict[int, list[Row]] = {number: [] for number in groups["set"].unique()}
    for number in groups["set"][groups["is_pooled"]].unique():
        pooled = {"label": capital(terms.references[number]), "verdict": REFERENCE, "note": ""}
        sections[number].append(row(comparison.sets.loc[number].to_dict() | pooled))
    is_not_reference = groups["verdict"] != REFERENCE
    for group in groups.iloc[is_not_reference.argsort(kind="stable")].to_dict("records"):
        sections[group["set"]].append(row(group))
    labels = comparison.sets["label"] if comparison.compared else [""]
    return Table(
        [capital(", ".join(by)) or "Group", *figures.values(), *words.values()],
        [(labels[number], rows) for number, rows in sections.items()],
        len(words),
    )


def _figure_columns(terms: Terms, groups: pd.DataFrame) -> dict[str, str]:
    """The heading of each column that has a figure in it."""
    headings = {
        "events": capital(terms.events),
        "people": terms.people,
        "expected": f"Expected {terms.events}",
        "crude": f"Crude rate{terms.per}",
        "value": "SMR" if terms.is_smr else f"Standardized rate{terms.per}",
        "upper": f"{terms.level} confidence interval",
        "ratio_upper": f"Rate ratio ({terms.level} interval)",
    }
    return {
        name: heading
        for name, heading in headings.items()
        if name == "value" or (name in groups and groups[name].notna().any())
    }


def _cell(terms: Terms, name: str, group: dict[str, Any]) -> str | Number:
    value = group[name]
    if pd.isna(value):
        return MISSING
    if name == "upper":
        return terms.interval(group["lower"], value)
    if name == "ratio_upper":
        return f"{group['ratio']:.2f} ({group['ratio_lower']:.2f} to {value:.2f})"
    if name in ("crude", "value"):
        return Number(value, terms.decimals(value))
    is_whole = name != "expected" and (value % 1 == 0 or value >= 100)
    return Number(value, 0 if is_whole else 1 if value >= 1 else 2)
