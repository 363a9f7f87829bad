"""Signs that a table's ages, or a standard, are not what they seem."""

import numpy as np
import pandas as pd

from ..data.age_lists import as_list
from ..data.ages import TOP_CODED, Band, is_bare
from ..data.words import heading_words
from ..errors import NeedsOptions, RatestdError, listed
from .columns import Floats, quotient
from .rows import VERY_OLD
from .tidying import Tidy

MOST_CODES = 24
THINNING = 0.55  # children's single years hold about equal numbers; bands up to old age do not
STEEP = 20  # times the rate of the young, which no rate within childhood rises to
TOP_CODED_RISE = 2  # times the people of the year before
_IN_PYTHON = "(in Python, ages= of rs.read_table, or labels such as '0-4' and '85+')"


def refuse_unlikely(table: Tidy, other: Tidy) -> None:
    """Refuse ages that seem to be codes, or whose last row seems to hold everyone older.

    Numbers that `other` has too are matched one to one, so what they mean changes nothing.
    """
    bands = sorted(set(table.bands or ()))
    if not table.age or not table.bands or len(bands) < 3:
        return
    rows = table.rows
    are_bare = _are_bare(table) and not (_are_bare(other) and set(other.bands or ()) == set(bands))
    nobody = rows.unpeopled & (not rows.table.attrs.get("ages_are_merged"))
    if not are_bare and not nobody.any():
        return
    place = np.array([bands.index(band) for band in table.bands])[rows.stratum]

    def by_age(values: Floats) -> Floats:
        return np.bincount(place, np.nan_to_num(values), len(bands)).astype(float)

    people = by_age(rows.at_risk)
    counted = by_age(rows.implied)
    rates = quotient(counted, people) if people.any() else by_age(rows.rate)
    is_a_file = "is_person_time" in rows.table.attrs
    if are_bare and bands[-1].first <= MOST_CODES:
        _refuse_codes(bands, people, rates, is_a_file)
    if are_bare and MOST_CODES < bands[-1].first < TOP_CODED:
        _refuse_top_coded(bands, people if people.any() else rates)
    # A table made by hand gets a note that it covers only the younger ages.
    if not is_a_file or not people.any() or rows.figures.events not in rows.table:
        return
    last = int(np.flatnonzero(people)[-1])
    if last > 0 and bands[last].last + 1 < VERY_OLD and (nobody & (place > last)).any():
        raise _ends_early(bands[: last + 1])


def refuse_several(standard: pd.DataFrame, named: list[str]) -> None:
    """Refuse a standard that holds several, told apart by a column of their names."""
    for name, labels in standard.items():
        is_its_name = heading_words(name) in ("standard", "standard name", "standard population")
        is_text = labels.dtype.kind not in "iuf"
        if is_its_name and is_text and name not in named and labels.nunique() > 1:
            raise RatestdError(
                f"The standard holds several, in its column {name!r}: "
                f"{listed(map(repr, labels.unique()))}. Keep the rows of one."
            )


def _are_bare(table: Tidy) -> bool:
    return bool(table.age) and all(map(is_bare, table.rows.strata[table.age]))


def _refuse_codes(bands: list[Band], people: Floats, rates: Floats, is_a_file: bool) -> None:
    """Refuse small numbers for ages, if their figures are not those of children."""
    real = np.flatnonzero(people if people.any() else rates)
    if len(real) < 3:
        return
    third = max(len(real) // 3, 1)
    young = np.nanmean(rates[real[1 : third + 1]])
    old = np.nanmean(rates[real[-third:]])
    thins = people.any() and people[real[-1]] < THINNING * people.max()
    is_steep = old > STEEP * young and old > 0 and (len(real) > 10 or bands[0].first <= 1)
    # Some rates do soar in the teens, and a table made by hand has no option that says so.
    if people.any() and not is_a_file:
        is_steep = False
    if not ((thins and old > young) or is_steep):
        return
    count = bands[real[-1]].first
    if bands[0].first == 0:  # the codes count from 0
        count += 1
    raise NeedsOptions(
        f"The ages run from {bands[0].first} to {bands[-1].first}, but the figures are not those "
        "of children, so the numbers seem to be codes for bands. Look them up in the agency's "
        f"notes, and give the bands with --ages {_IN_PYTHON}. If they are years after all, give "
        f"--ages {as_list([band.first for band in bands], is_open=False)}.",
        ages=as_list([5 * number for number in range(count)]),
    )


def _refuse_top_coded(bands: list[Band], sizes: Floats) -> None:
    """Refuse a last single year whose figure is far above those of the years before it."""
    before = sizes[-3:-1].max()
    if (
        bands[-2].first + 1 == bands[-1].first
        and before > 0
        and sizes[-1] > TOP_CODED_RISE * before
    ):
        raise NeedsOptions(
            f"The ages end at {bands[-1].first}, whose figure is far above that of the year "
            f"before, so it seems to hold everyone older. Say so with --ages {_IN_PYTHON}. If it "
            "does not, leave out the +.",
            ages=as_list([band.first for band in bands]),
        )


def _ends_early(peopled: list[Band]) -> NeedsOptions:
    """The refusal of a table whose people end at a younger age than its events."""
    last = peopled[-1]
    return NeedsOptions(
        f"There are events above age {last.last:.0f}, and no people. If the row for {last} holds "
        f"everyone older, merge those ages with --ages {_IN_PYTHON}. If not, leave them out, as "
        f"with --where age={peopled[0].first}-{last.last:.0f}.",
        ages=as_list([band.first for band in peopled]),
    )
