"""Splitting a difference between crude rates into the parts due to make-up and to rates."""

import numpy as np
import pandas as pd

from ..data.age_lists import AgeRange
from ..data.ages import read_band
from ..data.words import folded
from .coercion import prepared
from .columns import (
    Codes,
    Figures,
    Floats,
    Mask,
    Names,
    as_list,
    positive,
    quotient,
    require,
    require_figures,
)
from .common_strata import match, named_columns
from .contrasts import chosen_labels, partners
from .grid import Grid
from .notes import UNRELIABLE, Note
from .results import tabled


def decompose(
    table: pd.DataFrame,
    strata: Names = "age",
    by: Names = None,
    per: float = 100_000,
    *,
    against: object,
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
    ages: AgeRange = None,
) -> pd.DataFrame:
    """Split the gap between each group's crude rate and a chosen group's into two parts.

    One is due to the groups' make-up, and the other to their rates within the strata. The method is
    Kitagawa's, and Das Gupta's for two stratum columns.

    Parameters
    ----------
    table : pandas or polars DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate`. Shares of the population will do for `at_risk`.
    strata : str or list of str, default "age"
        The column or columns that describe the make-up. Age bands that differ between the groups
        are merged into those that all share.
    by : str or list of str
        The column or columns that make the groups. It must be given.
    per : float, default 100_000
        The base of the result: 1000 gives rates per 1,000.
    against : label, tuple or dict
        The group to compare with. With several `by` columns, one label compares within each value
        of the other columns. To fix more columns, give a dict such as {"sex": "Female", "year":
        1974}, or a tuple with a label for each `by` column.
    at_risk : str, default "at_risk"
        The name of the column of people or person-time. One such as "population" is found too.
    events : str, default "events"
        The name of the column of event counts. A usual one, such as "deaths", is found by itself.
    rate : str, default "rate"
        The name of the column of rates.
    rate_per : float, optional
        The base of the rates in that column, such as 1000. Without it they are per person.
    ages : str or tuple, optional
        Only this range of ages, such as "0-74", "65+" or (35, 64). It may not cut a band in two.

    Returns
    -------
    pandas.DataFrame
        One row a group: the `by` columns, `difference` (its crude rate minus that of `against`),
        the parts `composition` and `rates`, which add up to it, and `note`. With two stratum
        columns, such as age and sex, `composition_age` and `composition_sex` add up to
        `composition`.

    Notes
    -----
    With three or more stratum columns, only their joint composition is given. The parts have no
    interval.

    A stratum with 0 people and 0 events in one group takes the other group's rate, so all its
    effect is composition. A row that only one group lacks is unknown, and gives no result. A row
    that both lack is left out, with a note.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> us = rs.load("us_mortality_1999_2023").query("year in (1999, 2019)")
    >>> parts = rs.decompose(us, by="year", against=1999)
    >>> parts[["year", "difference", "composition", "rates"]].round(1)
       year  difference  composition  rates
    0  1999         0.0          0.0    0.0
    1  2019        12.8        191.0 -178.2
    """
    table, figures = prepared(table, strata, by, Figures(at_risk, events, rate, rate_per), ages)
    require_figures(table, figures)
    require(table, [figures.at_risk])
    labels = chosen_labels(table, as_list(by), against)
    base = positive(per, "per")
    matched = match(table, *named_columns(strata, by), figures)
    grid = matched.grid
    partner, name = partners(grid.groups, labels)

    empty = _empty(grid)
    unlisted = grid.count == 0
    neither = unlisted & unlisted[partner] & (partner >= 0)[:, None]
    unknown = np.isnan(grid.at_risk + grid.rate) & ~empty
    lacking = unknown & ~neither
    partner_lacks = unknown[partner] & ~neither
    sizes = np.nan_to_num(grid.at_risk)
    people = sizes.sum(axis=1)
    faulty = lacking.any(axis=1)
    alone = (partner < 0) | (people[partner] == 0)
    known = ~(faulty | partner_lacks.any(axis=1) | alone) & (people > 0)
    shares = quotient(sizes, people[:, None])
    # With nobody in a stratum, a group takes the other's rate, so only the make-up differs there.
    own, other = _with_gaps_filled(grid.rate, partner)
    mean = (own + other) / 2
    parts = {
        "difference": shares * own - shares[partner] * other,
        "composition": (shares - shares[partner]) * mean,
        **{f"composition_{n}": part * mean for n, part in _factors(grid, shares, partner).items()},
        "rates": (own - other) * (shares + shares[partner]) / 2,
    }

    itself = partner == np.arange(len(partner))
    compared = known & ~itself
    counted = np.where(unlisted, 0, grid.events).sum(axis=1)
    notes = [
        *grid.faults(lacking),
        Note("No rate: nobody is at risk.", (people == 0) & ~faulty),
        Note("The others are compared with this group.", itself),
        Note(f"No difference: there is no rate for {name}.", alone & ~itself),
        grid.naming(
            "No difference: the group compared with has no rate for {}.",
            partner_lacks & (~alone & ~itself)[:, None],
        ),
        grid.naming("Has no row for {}, which was left out.", neither & known[:, None]),
        grid.naming(
            "Only one of the two groups has people in {}, so all of that counts as composition.",
            (empty != empty[partner]) & compared[:, None],
        ),
        *grid.rows.notes,
        matched.source.unplaced_note(),
        Note(
            f"One of the two groups has fewer than {UNRELIABLE} events: the parts are unreliable.",
            compared & (np.fmin(counted, counted[partner]) < UNRELIABLE),
        ),
    ]
    sums = {n: np.where(known, part.sum(axis=1) * base, np.nan) for n, part in parts.items()}
    return tabled(grid.groups, sums, notes)


def _empty(grid: Grid) -> Mask:
    """The cells with nobody in them, and so no rate. A withheld count does not show that."""
    uncounted = grid.rows.figures.events not in grid.rows.table
    empty: Mask = (grid.at_risk == 0) & np.isnan(grid.rate) & ((grid.events == 0) | uncounted)
    return empty


def _with_gaps_filled(values: Floats, partner: Codes) -> tuple[Floats, Floats]:
    """Each group's values and its partner's. Each fills the other's gaps, and 0 fills the rest."""
    own = values
    other = values[partner]
    return (
        np.nan_to_num(np.where(np.isnan(own), other, own)),
        np.nan_to_num(np.where(np.isnan(other), own, other)),
    )


def _factors(grid: Grid, shares: Floats, partner: Codes) -> dict[str, Floats]:
    """Das Gupta's split of each cell's change in share between two stratum columns."""
    if len(grid.strata.columns) != 2:
        return {}
    margins = []
    for _, labels in grid.strata.items():
        codes = pd.factorize(np.array([str(read_band(x) or folded(x)) for x in labels]))[0]
        margins.append((shares @ np.eye(codes.max() + 1)[codes])[:, codes])

    def factor(margin: Floats, given: Floats) -> tuple[Floats, Floats]:
        own, other = _with_gaps_filled(quotient(shares, given), partner)
        return np.sqrt(own * margin), np.sqrt(other * margin[partner])

    first_margin, second_margin = margins
    a1, a0 = factor(first_margin, given=second_margin)
    b1, b0 = factor(second_margin, given=first_margin)
    first, second = grid.strata.columns
    return {first: (a1 - a0) * (b1 + b0) / 2, second: (b1 - b0) * (a1 + a0) / 2}
