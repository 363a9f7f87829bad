"""A worksheet that multiplies across its rows, and adds up the last column."""

import pandas as pd

from ..formats.html import Html
from .printing import GAP, Printed, as_cells, draw, places_for
from .spread import EVERYONE


def products(sheet: pd.DataFrame, title: str) -> Html:
    """Show a worksheet whose last column is added up, with a gap wherever a number is missing.

    Parameters
    ----------
    sheet : pandas.DataFrame
        Columns of numbers under their headings, with the rows' labels as the index.
    title : str
        The heading of the table.

    Returns
    -------
    Html
        The table, to three decimals at most. A gap in the last column hides the total too. It
        shows itself in a notebook; `.html` and `.text` hold it as HTML and as plain text.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> ageing = rs.authoring.over_time.ageing_part(rs.load("one_valley"), per=1000)
    >>> rs.figures.products(ageing.sheet, "Ageing").text.split()[-2:]
    ['Total', '4.25']
    >>> rs.figures.products(ageing.blanked("65+"), "Ageing").text.split()[-2:]
    ['Total', '?']
    """
    columns: list[Printed] = []
    for heading, values in sheet.items():
        is_last = heading == sheet.columns[-1]
        figures = [*values, values.sum(skipna=False)] if is_last else list(values)
        cells = [cell.replace("-", "−") or GAP for cell in as_cells(figures, places_for(values, 3))]
        if not is_last:
            cells.append("")  # only the last column has a total
        columns.append((EVERYONE, str(heading), cells))
    rows = [*map(str, sheet.index), "Total"]
    return draw(title, str(sheet.index.name or "Stratum"), rows, columns, {}, 1)
