"""Writing CSV whose text a spreadsheet will not run as a formula."""

import csv
import io
import math

import pandas as pd

_STARTS_A_FORMULA = tuple("=+-@＝＋－＠")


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
    writer = csv.writer(out := io.StringIO(), lineterminator="\n")
    writer.writerow(map(_inert, table))
    writer.writerows(zip(*(_texts(column) for _, column in table.items()), strict=True))
    return out.getvalue()


def _texts(column: pd.Series) -> list[object]:
    """pandas' own writer takes five times as long."""
    if column.dtype.kind == "f":
        values = column.to_numpy(float, na_value=math.nan).tolist()
        return [f"{value:.15g}" if value == value else "" for value in values]
    codes, cells = pd.factorize(column)
    texts = [*map(_inert, cells.tolist()), ""]  # the last is for a missing value
    return [texts[code] for code in codes.tolist()]


def _inert(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    risky = cell.startswith(("\t", "\r")) or cell.lstrip().startswith(_STARTS_A_FORMULA)
    return f"'{cell}" if risky else cell
