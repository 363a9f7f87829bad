"""Writing CSV whose text a spreadsheet will not run as a formula."""

import math
import re
from itertools import chain

import numpy as np
import pandas as pd

_STARTS_A_FORMULA = tuple("=+-@＝＋－＠")
_NEEDS_QUOTES = re.compile(r'[",\r\n]')


def as_csv(table: pd.DataFrame) -> str:
    """Return a table as CSV text that a spreadsheet can open without running formulas.

    Parameters
    ----------
    table : pandas.DataFrame
        Any table. Its index is not written.

    Returns
    -------
    str
        A header line and a line for each row, with numbers to 15 significant digits. Text that a
        spreadsheet would run, such as =1+1, gets an apostrophe in front.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers.data.files import as_csv
    >>> table = rs.load("us2000").head(2).assign(note=["", "=1+1"])
    >>> print(as_csv(table), end="")
    age,at_risk,note
    <1,3794901,
    1-4,15191619,'=1+1
    """
    columns = [_texts(column) for _, column in table.items()]
    rows = map(",".join, chain([map(_field, table)], zip(*columns, strict=True)))
    if len(columns) < 2:  # an empty line would be no row
        return "".join((row or '""') + "\n" for row in rows)
    return "\n".join(rows) + "\n"


def _texts(column: pd.Series) -> list[str]:
    """A column's cells as CSV fields.

    pandas' own writer and the csv module are both slower on a large table.
    """
    if column.dtype.kind == "f":
        values = column.to_numpy(float, na_value=math.nan).tolist()
        template = "%.15g," * len(values)  # one formatting is faster than one for each value
        text = template % tuple(values)
        return text.replace("nan", "").split(",")[:-1]
    codes, cells = pd.factorize(column)
    texts = np.array([*map(_field, cells.tolist()), ""], object)  # the last is a missing value
    return list(texts[codes])


def _field(cell: object) -> str:
    text = str(_without_formula(cell))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def is_a_formula(text: str) -> bool:
    """Whether a spreadsheet might run this text, if it were a cell of a CSV."""
    return text.startswith(("\t", "\r")) or text.lstrip().startswith(_STARTS_A_FORMULA)


def _without_formula(cell: object) -> object:
    """A cell, with an apostrophe in front if a spreadsheet would run it."""
    return f"'{cell}" if isinstance(cell, str) and is_a_formula(cell) else cell
