"""Some columns of a result, under headings in plain words."""

import pandas as pd

from ..errors import RatestdError
from ..formats.html import Html
from ..rates.columns import require
from .printing import Printed, as_cells, draw, places_for
from .spread import EVERYONE


def listing(result: pd.DataFrame, title: str, **headings: str) -> Html:
    """Show some columns of a result, with a row for each group.

    Parameters
    ----------
    result : pandas.DataFrame
        A table whose first column labels its rows, such as a result of `rs.smr`.
    title : str
        The heading of the table.
    **headings : str
        The columns to show, in order, each with its heading, as in observed="Deaths".

    Returns
    -------
    Html
        The table. A column that reaches 100 is in whole numbers, and any other has three decimals
        at most. It shows itself in a notebook; `.html` and `.text` hold it as HTML and as text.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> rates = rs.direct_rate(cities, "us2000", by="population")
    >>> rs.figures.listing(rates, "Deaths", rate="Per 100,000").text.split()[-2:]
    ['Alaska', '707']
    """
    require(result, list(headings), "result")
    if result.empty or not headings:
        raise RatestdError('Give a result with rows, and name a column to show, as rate="Rate".')
    columns: list[Printed] = []
    for name, heading in headings.items():
        values = result[name]
        if pd.api.types.is_numeric_dtype(values):
            cells = as_cells(values, 0 if values.abs().max() >= 100 else places_for(values, most=3))
        else:
            cells = ["" if pd.isna(value) else str(value) for value in values]
        columns.append((EVERYONE, heading, cells))
    corner = str(result.columns[0]).replace("_", " ").capitalize()
    return draw(title, corner, list(map(str, result.iloc[:, 0])), columns, {}, 0)
