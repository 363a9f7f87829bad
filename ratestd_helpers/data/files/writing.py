"""Writing CSV whose text a spreadsheet will not run as a formula."""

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
    safe = table.copy()
    for name in safe.select_dtypes(exclude="number"):
        safe[name] = safe[name].map(_inert)
    header = list(map(_inert, safe))
    return str(safe.to_csv(index=False, header=header, float_format="%.15g", lineterminator="\n"))


def _inert(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    risky = cell.startswith(("\t", "\r")) or cell.lstrip().startswith(_STARTS_A_FORMULA)
    return f"'{cell}" if risky else cell
