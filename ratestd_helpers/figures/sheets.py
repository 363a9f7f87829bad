"""The indirect method's worksheet, and a table as a spreadsheet shows it."""

from collections.abc import Collection
from string import ascii_uppercase

import pandas as pd

from ..rates import expected_events
from ..rates.columns import Names, as_list, spelled
from .shown import Html
from .spread import EVERYONE, strata_heading
from .tables import GAP, Printed, as_cells, draw, places_for


def expected(
    table: pd.DataFrame,
    reference: pd.DataFrame,
    title: str,
    strata: Names = "age",
    *,
    at_risk: str = "People",
    gaps: Collection[str] | bool = False,
) -> Html:
    """Show one group's people, the reference's rates, and the deaths to be expected.

    `gaps` leaves the products of some strata for the reader, or all of them if True.
    """
    sheet = expected_events(table, reference, strata)
    labels = spelled(sheet[as_list(strata)])
    left_out = (labels if gaps else []) if isinstance(gaps, bool) else list(gaps)
    people, rates, products = (sheet[name] for name in ("at_risk", "reference_rate", "expected"))
    shown = as_cells([*products, products.sum()], places_for(products, most=1))
    hidden = [*(label in left_out for label in labels), bool(left_out)]
    columns: list[Printed] = [
        (EVERYONE, at_risk, as_cells([*people, people.sum()], 0)),
        (EVERYONE, "Reference rate", [*as_cells(rates, places_for(rates, most=5)), ""]),
        (
            EVERYONE,
            "Expected deaths",
            [GAP if h else x for x, h in zip(shown, hidden, strict=True)],
        ),
    ]
    return draw(title, strata_heading(strata), [*labels, "Total"], columns, {}, 1)


def spreadsheet(table: pd.DataFrame, title: str) -> Html:
    """Show a table under column letters, with its headings in row 1."""
    columns: list[Printed] = []
    for letter, (name, values) in zip(ascii_uppercase, table.items(), strict=False):
        figures = pd.api.types.is_numeric_dtype(values)
        cells = as_cells(values, places_for(values, most=3)) if figures else list(map(str, values))
        columns.append((EVERYONE, letter, [str(name), *cells]))
    return draw(title, "Row", [str(row) for row in range(1, len(table) + 2)], columns, {}, 0)
