"""The indirect method's worksheet, and a table as a spreadsheet shows it."""

from collections.abc import Collection
from string import ascii_uppercase

import pandas as pd

from ..formats.html import Html
from ..rates import expected_events
from ..rates.columns import Names, as_list, spelled
from .printing import GAP, Printed, as_cells, draw, gap_labels, places_for
from .spread import EVERYONE, strata_heading


def expected(
    table: pd.DataFrame,
    reference: pd.DataFrame,
    title: str,
    strata: Names = "age",
    *,
    at_risk: str = "People",
    gaps: Collection[str] | bool = False,
) -> Html:
    """Show the indirect method's worksheet for one group.

    Parameters
    ----------
    table : pandas.DataFrame
        One group, with a row for each stratum: the `strata` columns and `at_risk` (people or
        person-time).
    reference : pandas.DataFrame
        A table with the `strata` columns and either `events` and `at_risk`, or `rate` (per person).
    title : str
        The heading of the table.
    strata : str or list of str, default "age"
        The column or columns that hold the strata.
    at_risk : str, default "People"
        The heading to print over the numbers at risk, such as "Person-years". It is not the name of
        a column.
    gaps : bool or collection of str, default False
        The labels of the strata whose expected events are shown as "?", for the reader to work out.
        True hides them all. Any gap hides the total too.

    Returns
    -------
    Html
        A table of the group's people, the reference's rate per person and the expected deaths in
        each stratum, with totals. It shows itself in a notebook; `.html` and `.text` hold it as
        HTML and as plain text.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> alaska = rs.load("miami_alaska_us_1970", "Alaska")
    >>> us = rs.load("miami_alaska_us_1970", "US")
    >>> sheet = rs.figures.expected(alaska, us, "Alaska at the national rates")
    >>> sheet.text.splitlines()[-1].split()
    ['Total', '106,917', '316.8']
    """
    sheet = expected_events(table, reference, strata)
    labels = spelled(sheet[as_list(strata)])
    left_out = gap_labels(gaps, labels)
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
    """Show a table as a spreadsheet would, with column letters and row numbers.

    Parameters
    ----------
    table : pandas.DataFrame
        Any table. Its index, and any columns after the 26th, are not shown.
    title : str
        The heading of the table.

    Returns
    -------
    Html
        The table, with its headings in row 1 and its numbers to three decimals at most. It shows
        itself in a notebook; `.html` and `.text` hold it as HTML and as plain text.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> sheet = rs.figures.spreadsheet(rs.load("us2000"), "The standard in a spreadsheet")
    >>> [line.split() for line in sheet.text.splitlines()[2:5]]
    [['A', 'B'], ['1', 'age', 'at_risk'], ['2', '<1', '3,794,901']]
    """
    columns: list[Printed] = []
    for letter, (name, values) in zip(ascii_uppercase, table.items(), strict=False):
        figures = pd.api.types.is_numeric_dtype(values)
        cells = as_cells(values, places_for(values, most=3)) if figures else list(map(str, values))
        columns.append((EVERYONE, letter, [str(name), *cells]))
    return draw(title, "Row", [str(row) for row in range(1, len(table) + 2)], columns, {}, 0)
