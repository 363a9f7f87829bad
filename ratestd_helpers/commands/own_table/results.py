"""The rates for the page's choices, and the report's blocks as the page shows them."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ...data.files.layout import Layout
from ...formats.notebooks import Json
from ..analysis.adjust import Adjusted, adjust
from ..analysis.reporting.contents import Table, Text, contents
from ..analysis.request import Request
from .wording import in_words

MOST_SHOWN = 300  # rows


def adjusted(paths: Mapping[str, Path], layout: Layout, choices: Json) -> Adjusted:
    """What `ratestd adjust` gives for these files and this layout."""
    is_smr = choices["basis"].startswith("reference")
    file = paths.get("reference" if is_smr else "standard")
    basis = str(file) if file else choices["basis"].removeprefix("reference ")
    request = Request(
        paths["table"],
        standard=None if is_smr else basis,
        reference=basis if is_smr else None,
        population=paths.get("population"),
        reference_population=paths.get("reference_population"),
        by=choices["by"],
        strata=["age", *choices["strata"]]
        if choices["strata"] and _has_ages(layout)
        else choices["strata"],
        per=float(choices["per"]),
        level=float(choices["level"]),
        against=None if is_smr else choices["against"] or None,
        title=choices["title"] or None,
        layout=layout,
    )
    made = adjust(request)
    rates = made.rates.assign(note=made.rates["note"].map(in_words))
    return replace(made, rates=rates, remarks=list(map(in_words, made.remarks)))


def _has_ages(layout: Layout) -> bool:
    table = layout["table"]
    kinds = [each.kind for each in table.columns] + [each.kind for each in table.header]
    return "age" in [*kinds, *table.sections]


def blocks(made: Adjusted) -> list[Json]:
    """The report without its figure, and with its table of rates straight after the finding."""
    parts = contents(made, "", None, least_decimals=1)  # to check against a published rate
    texts = [each for each in parts if isinstance(each, Text) and each.text != "Results"]
    (table,) = [each for each in parts if isinstance(each, Table)]
    finding = next(n for n, each in enumerate(texts) if each.style == "finding")
    end = next(n for n, each in enumerate(texts) if n > finding and each.style != "warning")
    notes = [each for each in texts if each.lead.startswith("Note ")]
    rest = [each for each in texts[end:] if each not in notes]
    before, after = ([each._asdict() for each in own] for own in (texts[:end], [*notes, *rest]))
    return [*before, *_table(table), *after]


def _table(table: Table) -> list[Json]:
    sections = []
    room = MOST_SHOWN
    for label, rows in table.sections:
        if room > 0:
            sections.append([label, [list(map(str, row.cells)) for row in rows[:room]]])
        room -= len(rows)
    shown: Json = {"headings": table.headings, "sections": sections}
    if room >= 0:
        return [shown]
    more = f"These are the first {MOST_SHOWN} rows. The report has the other {-room:,} too."
    return [shown, Text("small", more)._asdict()]
