"""One table from several sheets."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import RatestdError
from ..sex_and_time import kind_of_heading, kind_of_labels
from . import headings, shaping, table_cells
from .layout import ASIDE, TableLayout
from .options import Options
from .shaping import Shaped
from .sheets import Grid


def parts(
    grids: Sequence[Grid],
    layout: TableLayout,
    options: Options,
    remarks: list[str],
    aside: list[str],
) -> list[Shaped]:
    """Each sheet's rows of data."""
    is_a_standard = options.purpose == "standard"
    return [
        shaping.shaped(grid, layout.of_sheet(grid.title), is_a_standard, remarks, aside)
        for grid in grids
    ]


def stacked(own: Sequence[Shaped], grids: Sequence[Grid]) -> pd.DataFrame:
    """Stack the sheets' rows. Their titles become a column if nothing else tells them apart."""
    first = own[0].rows
    if len(own) == 1:
        return first
    titles = [grid.title for grid in grids]
    tables = []
    for part, title in zip(own, titles, strict=True):
        spelling = {h: headings.locate(h, list(first), {}) for h in part.rows}
        if set(spelling.values()) != set(first):
            raise RatestdError(
                f"The sheets {titles[0]!r} and {title!r} of {grids[0].name} have other columns, so "
                "they are not one table. Read one at a time, or give the people's with "
                "--population."
            )
        tables.append(part.rows.rename(columns=spelling))
    index = np.concatenate([table.index for table in tables])
    rows = pd.DataFrame(
        {h: table_cells.stacked([table[h] for table in tables]) for h in first}, index
    )
    kind = kind_of_labels(titles)
    heading = kind if kind and kind not in map(kind_of_heading, first) else "sheet"
    labels = [
        n for n, each in own[0].entries.items() if not each.has_figures and each.kind != ASIDE
    ]
    if not labels or rows.duplicated(labels).any():
        places = np.repeat(np.arange(len(tables)), list(map(len, tables)))
        rows[heading] = table_cells.from_codes(places, titles)
    return rows
