"""A model's predictions for a few people, laid out to be averaged by hand."""

import pandas as pd

from ..errors import RatestdError
from ..formats.html import Html
from ..rates.columns import Names, as_list, require
from .printing import GAP, Printed, as_cells, draw
from .spread import EVERYONE


def predictions(people: pd.DataFrame, title: str, averaged: Names, *, gaps: bool = False) -> Html:
    """Show a row for each person, and the average of each column of predictions.

    Parameters
    ----------
    people : pandas.DataFrame
        One row a person. Every column is shown, under its own name.
    title : str
        The heading of the table.
    averaged : str or list of str
        The columns that hold predictions. They are shown to one decimal.
    gaps : bool, default False
        Whether the averages are shown as "?", for the reader to work out.

    Returns
    -------
    Html
        The people, numbered from 1, and a last row of averages. It shows itself in a notebook;
        `.html` and `.text` hold it as HTML and as plain text.

    Examples
    --------
    >>> import pandas as pd
    >>> import ratestd_helpers as rs
    >>> two = pd.DataFrame({"Age": [40, 70], "If treated": [2, 10], "If not": [3, 16]})
    >>> shown = rs.figures.predictions(two, "Invented risks (%)", ["If treated", "If not"])
    >>> shown.text.splitlines()[-1].split()
    ['Average', '6.0', '9.5']
    """
    names = as_list(averaged)
    require(people, names, "table")
    columns: list[Printed] = []
    for name, values in people.items():
        if name not in names:
            cells = [*map(str, values), ""]
        elif pd.api.types.is_numeric_dtype(values) and values.notna().all():
            cells = [*as_cells(values, 1), GAP if gaps else f"{values.mean():,.1f}"]
        else:
            raise RatestdError(f"The column {name!r} needs a number for every person.")
        columns.append((EVERYONE, str(name), cells))
    rows = [*(str(number + 1) for number in range(len(people))), "Average"]
    return draw(title, "Person", rows, columns, {}, 1)
