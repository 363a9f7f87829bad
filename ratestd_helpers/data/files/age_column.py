"""Giving a file's ages labels that say what they are: from codes, first years, dates and words."""

import math
import os
import re
from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np
import pandas as pd

from ...errors import NeedsOptions, RatestdError, listed
from .. import age_lists, excel_dates
from ..ages import Band, is_bare, read_band, read_bands
from ..words import folded, is_total, is_unknown
from . import subtotals, table_cells
from .pairing import AS_WRITTEN

UNKNOWN = "Unknown"
SURELY_OPEN = 80  # a last band that begins here or later is taken to hold everyone older
_OPEN = re.compile(r"(y )?open( ?-?ended)?( age)?( class| group| band| interval)?")


def without_preamble(column: pd.Series) -> pd.Series:
    """Reduce "Age at death, not stated 23" to "not stated"."""
    if table_cells.is_numeric(column):
        return column
    texts = [
        cell for cell in table_cells.distinct(column) if isinstance(cell, str) and ", " in cell
    ]
    shared = os.path.commonprefix([text for text in texts if re.match("(?i)age", text)])
    preamble = shared[: shared.rfind(", ") + 2] if ", " in shared else ""

    def shortened(cell: object) -> object:
        if not isinstance(cell, str):
            return cell
        text = cell.removeprefix(preamble)
        plain = re.sub(r"(?<=[a-z])(?: \d{1,2})+$", "", text)
        is_marked = is_total(plain) or is_unknown(plain) or re.search(r"(years?|over)$", plain)
        return plain if is_marked and (read_band(plain) or not read_band(text)) else text

    return table_cells.each(column, shortened)


def labelled(
    table: pd.DataFrame, stated: Sequence[Band], is_exact: bool, name: str, remarks: list[str]
) -> pd.DataFrame:
    """The table, with its ages labelled as bands.

    `stated` are the user's bands. `is_exact` is for a list of cases, whose ages are no bands.
    """
    labels = table_cells.distinct(table["age"])
    recovered, note = excel_dates.recover(labels)
    if note:
        table.attrs["note"] = note
    if is_exact:
        recovered |= {x: x.partition(".")[0] for x in labels if re.fullmatch(r"\d+\.\d+", x)}
    elif stated:  # or a subtotal would be merged with its own parts
        table = subtotals.without(table, remarks).copy()
        labels = table_cells.distinct(table["age"])
    recovered |= _without_shared_start(labels)
    labels = [recovered.get(label, label) for label in labels]
    own = [x for x in labels if folded(x) and not is_total(x) and not is_unknown(x)]
    if stated:
        new = _as_stated(own, stated, is_exact, name)
        new |= _by_elimination(own, new, stated, remarks)
        known = [label for label in new.values() if label != UNKNOWN]
        if len(set(known)) < len(known):
            if not is_exact:
                _refuse_overlap(table, new, name)
                _fill_oldest(table, stated[-1], remarks)
            table[AS_WRITTEN] = table["age"]
            table.attrs["ages_are_merged"] = True
    else:
        new = {} if is_exact else _by_first_years(own, name, remarks)

    def relabelled(written: str) -> str:
        label = recovered.get(written, written)
        return new.get(label, label)

    if recovered or new:
        table["age"] = table_cells.each(table["age"], relabelled)
    return _with_open_class(table)


def _without_shared_start(labels: Sequence[str]) -> dict[object, str]:
    """New labels for ages such as T25-34, which can be read only without the start they share."""
    own = [x for x in labels if folded(x) and not is_total(x) and not is_unknown(x)]
    if len(own) < 3 or all(map(read_band, own)):
        return {}
    start = re.split(r"[\d<>]", os.path.commonprefix(own))[0]
    new: dict[object, str] = {label: label.removeprefix(start) for label in own}
    return new if all(map(read_band, new.values())) and not all(map(is_bare, new.values())) else {}


def band_label(band: Band) -> str:
    """A band's label, with a single year spelled out so that it is never taken for a code."""
    return f"{band} years" if band.first == band.last and band.last > 0 else str(band)


def _as_stated(
    labels: Sequence[str], bands: Sequence[Band], is_exact: bool, name: str
) -> dict[str, str]:
    """The new label for each of the file's, among the bands that the user stated."""
    read = read_bands(labels)
    if not read:  # codes such as A, B and C
        ordered = sorted(labels, key=lambda x: [int(n) for n in re.findall(r"\d+", x)] or [0])
        return _in_order(dict(zip(ordered, range(len(ordered)), strict=True)), bands, name)
    if all(map(is_bare, read)):
        codes = {label: band.first for label, band in read.items()}
        first = _first_code(sorted(set(codes.values())), bands, is_exact)
        if first is not None:
            return _in_order({label: code - first for label, code in codes.items()}, bands, name)
        if not is_exact and len(codes) <= len(bands) + 2:
            firsts = {band.first: band_label(band) for band in bands}
            if all(code in firsts or code > bands[-1].first for code in codes.values()):
                return {label: firsts.get(code, UNKNOWN) for label, code in codes.items()}
    new = {}
    for label, band in read.items():
        enclosing = [b for b in bands if b.first <= band.first <= band.last <= b.last]
        if not enclosing:
            if is_total(label) or band == Band(0, math.inf):
                continue
            if bands[-1].first == band.first and band.last == math.inf:
                continue
            raise RatestdError(
                f"The ages '{label}' in {name} lie in none of the bands that you gave. Give bands "
                "that begin where the file's do, or leave those rows out with --where."
            )
        new[label] = band_label(enclosing[0])
    return new


def _by_elimination(
    labels: Sequence[str], new: dict[str, str], bands: Sequence[Band], remarks: list[str]
) -> dict[str, str]:
    """The band of a lone label that cannot be read, if it stands where a stated band is missing."""
    unread = [label for label in labels if label not in new and not read_band(label)]
    if len(unread) != 1:
        return {}
    order = list(dict.fromkeys(new.get(x, x) for x in labels if new.get(x) != UNKNOWN))
    stated = list(map(band_label, bands))
    differing = [pair for pair in zip(order, stated, strict=False) if pair[0] != pair[1]]
    if len(order) != len(stated) or [label for label, _ in differing] != unread:
        return {}
    remarks.append("The age {!r} was read as {}, the one band left over.".format(*differing[0]))
    return dict(differing)


def _refuse_overlap(table: pd.DataFrame, new: dict[str, str], name: str) -> None:
    """Refuse two of a group's bands that share ages, before merging hides them."""
    bands = read_bands(new)
    clashes = [
        (a, b)
        for a, b in combinations(bands, 2)
        if bands[a] != bands[b] and bands[a].overlaps(bands[b])
    ]
    if not clashes:
        return
    group = subtotals.groups(table)
    for one, other in clashes:
        if np.intersect1d(group[table["age"] == one], group[table["age"] == other]).size:
            raise RatestdError(
                f"In {name}, the ages '{one}' and '{other}' overlap, so merging them would count "
                "some people twice. If one is a subtotal, drop it in a layout."
            )


def _fill_oldest(table: pd.DataFrame, last: Band, remarks: list[str]) -> None:
    """Put 0 in the empty cells that end a group's figures, within the stated open band.

    Some agencies put everyone older in a group's last filled cell, and leave the rest empty.
    """
    codes, labels = table_cells.coded(table["age"])
    firsts = np.array([band.first if band else -1 for band in map(read_band, labels)])[codes]
    for role in (role for role in ("events", "at_risk") if role in table):
        is_empty = table_cells.where(table[role], lambda cell: not folded(cell))
        if last.last < math.inf or not (is_empty & (firsts > last.first)).any():
            continue
        filled = pd.Series(np.where(is_empty, -1, firsts))
        end = filled.groupby(subtotals.groups(table)).transform("max").to_numpy()
        beyond = (firsts > end) & (end >= last.first)
        if beyond.any():
            table[role] = np.where(beyond, 0, table[role].to_numpy())
            remarks.append(
                f"{beyond.sum():,} empty cells within {last} were taken to be in the figure before."
            )


def _first_code(codes: Sequence[int], bands: Sequence[Band], is_exact: bool) -> int | None:
    """The code of the first band, if the numbers count the bands and are not ages."""
    counted = [code for code in codes if code <= len(bands) + 2]
    are_ages = all(band.first == band.last for band in bands[:-1])
    if len(counted) < len(codes) - 1 or (is_exact and len(counted) < len(codes)) or not counted:
        return None
    if are_ages and (codes[0] != 1 or bands[0].first == 1 or len(counted) < len(bands)):
        return None
    if set(codes) <= {band.first for band in bands} and not are_ages:
        return None
    return 0 if codes[0] == 0 else 1


def _in_order(places: dict[str, int], bands: Sequence[Band], name: str) -> dict[str, str]:
    """Label each code with the band at its place. One or two codes past the last are unknown."""
    after = [label for label, place in places.items() if place >= len(bands)]
    if len(after) > 2:
        raise RatestdError(
            f"You gave {len(bands)} bands, and {name} has codes past them: {listed(after)}. Give "
            "the band that each code stands for."
        )
    return {
        label: UNKNOWN if label in after else band_label(bands[n]) for label, n in places.items()
    }


def _by_first_years(labels: Sequence[str], name: str, remarks: list[str]) -> dict[str, str]:
    """New labels for bands that are named by their first years, as in 0, 5, 10."""
    read = read_bands(labels)
    bare = {label: band.first for label, band in read.items() if is_bare(label)}
    firsts = sorted({band.first for band in read.values()})
    others = [band for label, band in read.items() if label not in bare]
    if len(bare) < 3 or any(first % 5 and first != 1 for first in firsts):
        return {}
    if others and (len(set(others)) > 1 or others[0] != Band(firsts[-1], math.inf)):
        return {}
    if not others and firsts[-1] < SURELY_OPEN:
        raise NeedsOptions(
            f"In {name}, the ages {listed(firsts, 4)} seem to be the first years of bands, and it "
            f"is not clear whether {firsts[-1]} holds everyone older. Say so with a + after it, or "
            "leave that out if it does not (ages= in Python).",
            ages=age_lists.as_list(firsts),
        )
    bands = [*(Band(a, b - 1) for a, b in pairwise(firsts)), Band(firsts[-1], math.inf)]
    remarks.append(
        f"The ages were read as the first years of bands, from {bands[0]} to {bands[-1]}."
    )
    return {label: str(bands[firsts.index(first)]) for label, first in bare.items()}


def _with_open_class(table: pd.DataFrame) -> pd.DataFrame:
    """The table, with a first age for each band that is only called open.

    Such a band begins where its own group's last figure ends.
    """
    is_open = table_cells.where(
        table["age"], lambda x: _OPEN.fullmatch(folded(x).replace("_", " "))
    )
    if not is_open.any():
        return table
    figures = [name for name in ("events", "at_risk", "rate") if name in table]
    codes, labels = table_cells.coded(table["age"])
    ends = np.array([band.last if band else -1 for band in map(read_band, labels)], float)[codes]
    known = table[figures].apply(pd.to_numeric, errors="coerce").notna().any(axis=1).to_numpy()
    columns = [table_cells.coded(table[name])[0] for name in table if name not in ("age", *figures)]
    keys = [column for column in columns if _labels_groups(column, codes)]
    group = pd.Series(np.where(known, ends, -1)).groupby(keys or [np.zeros(len(table))])
    last = group.transform("max").to_numpy()
    ages = np.array(labels, dtype=object)[codes]
    opens = is_open & (last >= 0) & (last < math.inf)
    ages[opens] = [f"{end + 1:.0f}+" for end in last[opens]]
    table["age"] = pd.Categorical(ages)
    has_open = pd.Series(opens & known).groupby(keys or [np.zeros(len(table))]).transform("max")
    unused = ((ends > last) & has_open.to_numpy()) | (is_open & (last == math.inf))
    return table_cells.chosen(table, known | ~unused)


def _labels_groups(codes: np.ndarray, ages: np.ndarray) -> bool:
    """Whether a column labels groups, whose rows run over the ages, and is no figure or flag."""
    spread = pd.Series(ages).groupby(codes).nunique()
    return bool(spread.min() > 1 and spread.min() >= spread.max() / 2)
