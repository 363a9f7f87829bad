"""CSV in which text stays text."""

import pandas as pd

_STARTS_A_FORMULA = tuple("=+-@＝＋－＠")


def as_csv(table: pd.DataFrame) -> str:
    """A spreadsheet would run a cell such as =1+1, so that gets an apostrophe in front."""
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
