"""Age bands that hold others: subtotals, and the earlier open bands that some groups end in.

A subtotal such as 65+ is set aside where its parts add up to it, and used where they are empty.
"""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import listed
from ..ages import OLDEST, Band, read_band
from . import pairing, table_cells

ROUNDING = 5  # in each part, as agencies round small counts to fives
SLACK = 0.005  # of a subtotal, for figures that were rounded to hundreds or thousands


def groups(table: pd.DataFrame) -> np.ndarray:
    """Number the rows by all their labels but the age."""
    names = pairing.label_columns(table)
    if not names:
        return np.zeros(len(table), int)
    return np.asarray(table.groupby(names, observed=True, sort=False, dropna=False).ngroup())


def without(table: pd.DataFrame, remarks: list[str]) -> pd.DataFrame:
    """The table, in which each group keeps the narrowest bands that it has figures for.

    A band goes only if its parts add up to it, or if one or the other has no figures. Any overlap
    that is left is refused later.
    """
    role = next((role for role in ("at_risk", "events") if role in table), None)
    if not role or "age" not in table:
        return table
    codes, labels = table_cells.coded(table["age"])
    read = [read_band(label) for label in labels]
    bands = sorted({band for band in read if band and band != Band(0, math.inf)}, key=_width)
    if not any(_parts(band, bands).any() for band in bands):
        return table
    place = np.array([bands.index(band) if band in bands else -1 for band in read])[codes]
    aged = place >= 0
    cells = groups(table)[aged], place[aged]
    is_listed = np.zeros((cells[0].max(initial=0) + 1, len(bands)), bool)
    is_listed[cells] = True
    if is_listed.sum() < aged.sum():  # repeated rows, which have a message of their own
        return table
    figures = np.full(is_listed.shape, np.nan)
    figures[cells] = pd.to_numeric(table[role], errors="coerce").to_numpy(float)[aged]
    kept = np.ones(len(table), bool)
    kept[aged] = _narrowest(bands, is_listed, figures)[cells]
    if not kept.all():
        shown = listed(map(repr, table_cells.distinct(table["age"][~kept])), most=6)
        remarks.append(f"Set aside {(~kept).sum():,} rows whose ages other rows cover: {shown}.")
    return table_cells.chosen(table, kept)


def note_open_bands(table: pd.DataFrame) -> None:
    """Note that one group's early open band makes every group's rate coarser."""
    bands = set(map(read_band, table_cells.distinct(table["age"])))
    ends = sorted(band for band in bands if band and band.first and band.last == math.inf)
    if len(ends) > 1:
        table_cells.add_note(
            table,
            f"Some groups end at {ends[0]}, so no group's ages are told apart above that. For "
            "finer bands, leave those groups out.",
        )


def _narrowest(bands: Sequence[Band], is_listed: np.ndarray, figures: np.ndarray) -> np.ndarray:
    """Which bands each group keeps. The bands run from the narrowest to the widest."""
    kept = is_listed.copy()
    known = ~np.isnan(figures)
    widths = np.array([_width(band) for band in bands])
    for n, band in enumerate(bands):
        parts = kept & _parts(band, bands)
        counted = parts & known
        are_all = parts @ widths == widths[n]
        miss = np.abs(np.sum(figures, axis=1, where=counted) - figures[:, n])
        adds_up = miss <= ROUNDING * parts.sum(axis=1) + SLACK * figures[:, n]
        some_withheld = (parts != counted).any(axis=1)
        stands_alone = known[:, n] & ~counted.any(axis=1)
        is_spare = ~known[:, n] | (miss == 0) | (are_all & (adds_up | some_withheld))
        kept[:, n] &= stands_alone | ~(is_spare & parts.any(axis=1))
        kept &= ~(parts & stands_alone[:, None])
    return kept


def _parts(band: Band, bands: Sequence[Band]) -> np.ndarray:
    return np.array([b != band and band.first <= b.first <= b.last <= band.last for b in bands])


def _width(band: Band) -> float:
    return min(band.last, OLDEST) - band.first + 1
