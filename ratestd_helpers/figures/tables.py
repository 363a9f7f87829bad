"""Data tables and worksheets, laid out as on paper."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from ..errors import RatestdError, suggest
from ..formats.html import Html
from ..rates import direct_rate
from ..rates.columns import Floats, Names, quotient
from ..rates.regular import regular
from ..rates.standards import Standard
from .printing import GAP, Printed, as_cells, draw, gap_labels, places_for
from .spread import EVERYONE, arrays, spread, strata_heading
from .style import colours


def table(
    table: pd.DataFrame,
    title: str,
    strata: Names = "age",
    by: Names = "population",
    per: float = 1,
    *,
    standard: Standard | None = None,
    **headings: str,
) -> Html:
    """Show the groups' figures side by side, with a row for each stratum.

    Parameters
    ----------
    table : pandas.DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate` (per person).
    title : str
        The heading of the table.
    strata : str or list of str, default "age"
        The column or columns that hold the strata.
    by : str, list of str or None, default "population"
        The column or columns that make the groups. None takes the table as one group.
    per : float, default 1
        The base of the rates shown: 1000 gives rates per 1,000.
    standard : str or pandas.DataFrame, optional
        A standard whose counts are shown last, and its rates too if it has a `rate` column and
        rates are shown. A built-in name such as "us2000" (`rs.datasets()` lists them), "pooled",
        "precision", or a table with the stratum columns and `at_risk`.
    **headings : str
        The columns to show, in order, each with its heading, as in events="Deaths". The keywords
        are `at_risk`, `events`, `share` (of the group's people) and `rate`. With none, `at_risk`
        and `rate` are shown.

    Returns
    -------
    Html
        A table with the chosen columns under each group. It ends in a row of totals, unless there
        is only one stratum or only the groups' rates are shown. It shows itself in a notebook;
        `.html` and `.text` hold it as HTML and as plain text.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> shown = rs.figures.table(cities, "Two places", at_risk="People", events="Deaths")
    >>> shown.text.splitlines()[-1].split()
    ['Total', '562,887', '5,022', '106,917', '285']
    """
    data = arrays(table, strata, by, standard)
    figures = {"at_risk": data.at_risk, "events": data.events}
    figures["share"] = quotient(data.at_risk, data.at_risk.sum(axis=1, keepdims=True))
    figures["rate"] = data.rate * per
    headings = headings or {"at_risk": "At risk", "rate": f"Rate per {per:,.0f}"}
    for name in headings:
        if name not in figures:
            raise RatestdError(f"There is no column {name!r} to show. {suggest(name, figures)}")
    with_total = len(data.labels) > 1 and (standard is not None or set(headings) != {"rate"})
    places = {name: places_for(figures[name], 3 if name == "share" else 5) for name in headings}

    def column(values: Floats, total: float, decimals: int) -> list[str]:
        return as_cells([*values, total] if with_total else values, decimals)

    columns: list[Printed] = []
    for number, group in enumerate(data.groups):
        for name, heading in headings.items():
            values = figures[name][number]
            if not np.isnan(values).all():
                total = np.nan if name == "rate" else values.sum()
                columns.append((group, heading, column(values, total, places[name])))
    if data.standard is not None:
        counts = data.standard[0]
        cells = column(counts, np.nansum(counts), 0)
        columns.append(("Standard", headings.get("at_risk", "People"), cells))
        if "rate" in headings and isinstance(standard, pd.DataFrame) and "rate" in standard:
            small = regular(table, standard, strata, by)
            own = small.standard_rates if small else _own_rates(standard, strata, data.labels)
            if not np.isnan(own).any():
                cells = column(own * per, np.nan, places_for(own * per, most=5))
                columns.append(("Standard", headings["rate"], cells))
    total_rows = ["Total"] if with_total else []
    rows = [*data.labels, *total_rows]
    return draw(title, strata_heading(strata), rows, columns, colours(data.groups), len(total_rows))


def _own_rates(standard: pd.DataFrame, strata: Names, labels: list[str]) -> Floats:
    rates: Floats = spread(standard, strata, None).rate.reindex(labels)[EVERYONE].to_numpy()
    return rates


def crude_rates(
    table: pd.DataFrame,
    title: str,
    standard: Standard | None = None,
    strata: Names = "age",
    by: Names = "population",
    per: float = 1000,
    unit: str = "Deaths per 1,000",
    places: int = 2,
) -> Html:
    """Show each group's crude rate.

    Parameters
    ----------
    table : pandas.DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate` (per person).
    title : str
        The line above the table.
    standard : str or pandas.DataFrame, optional
        With one, only the strata that it shares with the table count, as in an adjusted rate.
    strata : str or list of str, default "age"
        The column or columns that hold the strata.
    by : str, list of str or None, default "population"
        The column or columns that make the groups. None takes the table as one group.
    per : float, default 1000
        The base of the rates shown: 1000 gives rates per 1,000.
    unit : str, default "Deaths per 1,000"
        The heading of the rates. It does not follow `per`, so change the two together.
    places : int, default 2
        The decimals shown.

    Returns
    -------
    Html
        A table with one row. A notebook displays it, and `.text` has it as plain text.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> rs.figures.crude_rates(cities, "Deaths in 1970").text.split()[-2:]
    ['8.92', '2.67']
    """
    data = arrays(table, strata, by, standard)
    rates = quotient((data.at_risk * data.rate).sum(axis=1), data.at_risk.sum(axis=1)) * per
    cells = zip(data.groups, as_cells(rates, places), strict=True)
    columns = [(group, unit, [cell]) for group, cell in cells]
    return draw(title, "", [""], columns, colours(data.groups), 0)


def worksheet(
    table: pd.DataFrame,
    standard: Standard,
    title: str,
    strata: Names = "age",
    by: Names = "population",
    *,
    events: str = "deaths",
    only: str | None = None,
    gaps: Collection[str] | bool = False,
    rate_gap: tuple[str, str] | None = None,
    short: bool = False,
) -> Html:
    """Show the direct method's worksheet, laid out for working by hand.

    Parameters
    ----------
    table : pandas.DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate` (per person).
    standard : str or pandas.DataFrame
        A built-in name such as "us2000" (`rs.datasets()` lists them), "pooled", "precision", or a
        table with the stratum columns and `at_risk`.
    title : str
        The heading of the table.
    strata : str or list of str, default "age"
        The column or columns that hold the strata.
    by : str, list of str or None, default "population"
        The column or columns that make the groups. None takes the table as one group.
    events : str, default "deaths"
        The word for the events in the heading "Expected deaths". It is not the name of a column.
    only : str, optional
        The label of the one group to show. Without it all are shown.
    gaps : bool or collection of str, default False
        The labels of the strata whose expected events are shown as "?", for the reader to work out.
        True hides them all. Any gap hides the total too.
    rate_gap : tuple of (str, str), optional
        The labels of a group and a stratum whose rate is shown as "?", for the reader to work back
        from the expected events.
    short : bool, default False
        Where three or more rows are filled, show them only as their total, under the rows that
        have gaps. A `rate_gap` needs every row, so with one this does nothing.

    Returns
    -------
    Html
        A table of the standard's count in each stratum, then each group's rate per person and the
        events that it would give in the standard, with totals. It shows itself in a notebook;
        `.html` and `.text` hold it as HTML and as plain text.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> million = rs.standard_million("us2000")
    >>> sheet = rs.figures.worksheet(cities, million, "Expected deaths in a million")
    >>> sheet.text.splitlines()[-1].split()
    ['Total', '1,000,000', '7,343.5', '7,068.9']
    >>> sheet = rs.figures.worksheet(cities, million, "One row to do", gaps=["65+"], short=True)
    >>> [line.split()[0] for line in sheet.text.splitlines()[3:]]
    ['65+', 'Other', 'Total']
    """
    data = arrays(table, strata, by, standard)
    if only is not None and only not in data.groups:
        raise RatestdError(f"The table has no group {only!r}. {suggest(only, data.groups)}")
    if data.standard is None:
        raise RatestdError('A worksheet needs a standard, such as "pooled".')
    counts = data.standard[0]
    labels = data.labels
    left_out = gap_labels(gaps, labels)
    filled = np.array([label not in left_out for label in labels])
    has_subtotal = bool(left_out) and filled.sum() > 2  # saves adding the filled rows by hand
    is_short = short and has_subtotal and rate_gap is None
    subtotal = "Other rows, added up" if is_short else "Filled rows, added up"
    total_rows = [subtotal, "Total"] if has_subtotal else ["Total"]
    expected = data.rate * data.standard
    places = places_for(expected, most=1 if (expected >= 1000).any() else 2)
    size = as_cells(counts, 0)
    if has_subtotal:
        size.append("")
    size.append(f"{np.nansum(counts):,.0f}")
    columns: list[Printed] = [("Standard", "People", size)]
    for group in data.groups if only is None else [only]:
        number = data.groups.index(group)
        own = expected[number]
        rates = as_cells(data.rate[number], places_for(data.rate, most=5))
        products = as_cells(own, places)
        for row, label in enumerate(labels):
            if (group, label) == rate_gap:
                rates[row] = GAP
            elif label in left_out:
                products[row] = GAP
        if has_subtotal:
            products += as_cells([np.nansum(own[filled])], places)
        products += [GAP] if left_out else as_cells([np.nansum(own)], places)
        columns.append((group, "Rate per person", rates + [""] * len(total_rows)))
        columns.append((group, f"Expected {events}", products))
    rows = [*labels, *total_rows]
    if is_short:
        asked = {*left_out, *total_rows}
        kept = [number for number, label in enumerate(rows) if label in asked]
        rows = [rows[number] for number in kept]
        columns = [(top, head, [cells[n] for n in kept]) for top, head, cells in columns]
    return draw(title, strata_heading(strata), rows, columns, colours(data.groups), len(total_rows))


def on_standards(
    table: pd.DataFrame,
    standards: Mapping[str, Standard],
    title: str,
    strata: Names = "age",
    by: Names = "population",
    per: float = 1000,
    unit: str = "Deaths per 1,000",
) -> Html:
    """Show each group's directly standardized rate on each of several standards.

    Parameters
    ----------
    table : pandas.DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate` (per person).
    standards : dict
        From the label to show to the standard: a built-in name such as "us2000" (`rs.datasets()`
        lists them), "pooled", "precision", or a table with the stratum columns and `at_risk`.
    title : str
        The heading of the table.
    strata : str or list of str, default "age"
        The column or columns that hold the strata.
    by : str, list of str or None, default "population"
        The column or columns that make the groups. None takes the table as one group.
    per : float, default 1000
        The base of the rates shown: 1000 gives rates per 1,000.
    unit : str, default "Deaths per 1,000"
        The label of the rates. It does not follow `per`, so change the two together.

    Returns
    -------
    Html
        A table with a row for each standard and a column for each group. It shows itself in a
        notebook; `.html` and `.text` hold it as HTML and as plain text.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> named = {"1940": "us1940", "2000": "us2000"}
    >>> shown = rs.figures.on_standards(cities, named, "Two US standards")
    >>> [line.split() for line in shown.text.splitlines()[-2:]]
    [['1940', '4.99', '4.77'], ['2000', '7.34', '7.07']]
    """
    groups = spread(table, strata, by).groups
    results = [
        direct_rate(table, each, strata, by, per, ci="none")["rate"] for each in standards.values()
    ]
    columns = [
        (group, unit, as_cells([rates[number] for rates in results], 2))
        for number, group in enumerate(groups)
    ]
    return draw(title, "Standard", list(standards), columns, colours(groups), 0)
