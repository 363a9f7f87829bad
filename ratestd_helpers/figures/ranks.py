"""Figures of a league table: how adjusting moves the ranks, and how chance does."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..errors import RatestdError, suggest
from ..formats.html import Html
from ..rates.columns import require, spelled
from ..rates.ranks import replayed_rates
from ..rates.standards import Standard
from .compact import compact
from .printing import as_cells, draw
from .results import MOST_ROWS
from .shown import Picture
from .spread import EVERYONE
from .style import GREY, GRID, colours, label_ends, literal


def _ranked(league: pd.DataFrame, named: Sequence[str]) -> pd.DataFrame:
    """The groups that have a rank, in its order and under their labels."""
    require(league, ["crude", "crude_rank", "rank", "rank_lower", "rank_upper"], "league table")
    labels = spelled(league.loc[:, :"crude"].iloc[:, :-1])
    ranked = league.set_axis(labels).dropna(subset="rank").sort_values("rank", kind="stable")
    if ranked.empty:
        raise RatestdError("No group has a rank to draw. The league table's notes say why.")
    for name in named:
        if name not in ranked.index:
            raise RatestdError(f"No group called {name!r} has a rank. {suggest(name, labels)}")
    return ranked


def rank_changes(league: pd.DataFrame, title: str, *named: str) -> Picture:
    """Plot each group's rank by its crude rate, joined to its rank by its adjusted rate.

    Parameters
    ----------
    league : pandas.DataFrame
        A result of `rs.league_table`.
    title : str
        The heading of the figure.
    *named : str
        The groups to colour and label. The others are grey.

    Returns
    -------
    Picture
        A line for each group, with rank 1 at the top. It shows itself in a notebook, `.alt` is its
        alt text, and `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> states = rs.load("us_states_2019_2020").query("year == 2019")
    >>> league = rs.league_table(states, "us2000", by="state", ages="15+")
    >>> rs.figures.rank_changes(league, "Alaska drops", "Alaska").alt.split(". ")[-1]
    'Alaska: rank 2 crude, 21 adjusted.'
    """
    ranks = _ranked(league, named)[["crude_rank", "rank"]]
    colour = colours(named)
    last = ranks.to_numpy().max()
    figure, (panel,) = compact(title, 4.6)
    # Heights are minus the ranks, since labels are moved apart upwards.
    panel.plot([0, 1], -ranks.to_numpy().T, color="#c8c8c8", lw=0.8)
    for name in named:
        panel.plot([0, 1], -ranks.loc[name], "o-", color=colour[name], lw=2.5)
    panel.set_xlim(-0.6, 1.6)
    panel.set_ylim(-last - 1, 0.5)
    panel.set_xticks([0, 1], ["By crude rate", "By adjusted rate"], size=11)
    ticks = np.unique(np.linspace(1, last, 6).round())
    panel.set_yticks(-ticks, [f"{tick:,.0f}" for tick in ticks])
    panel.set_ylabel("Rank (1 is the lowest rate)")
    for x, side, column in [(0, -1, "crude_rank"), (1, 1, "rank")]:
        own = ranks.loc[list(named), column]
        ends = [(-rank, f"{name}, {rank:.0f}", colour[str(name)]) for name, rank in own.items()]
        label_ends(panel, x, ends, side=side)
    alt = [
        "{}: rank {:.0f} crude, {:.0f} adjusted.".format(name, *ranks.loc[name]) for name in named
    ]
    return Picture(figure, " ".join([f"Slope chart of {len(ranks)} groups. {title}.", *alt]))


def rank_ranges(league: pd.DataFrame, title: str, *named: str) -> Picture:
    """Plot each group's rank, with the range over which chance could move it.

    Parameters
    ----------
    league : pandas.DataFrame
        A result of `rs.league_table`, or some of its rows: 60 at most.
    title : str
        The heading of the figure.
    *named : str
        The groups to colour, and to label with their range. The others are grey.

    Returns
    -------
    Picture
        A dot and a line for each group, with rank 1 at the top. It shows itself in a notebook,
        `.alt` is its alt text, and `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> states = rs.load("us_states_2019_2020").query("year == 2019")
    >>> league = rs.league_table(states, "us2000", by="state", ages="15+")
    >>> rs.figures.rank_ranges(league[:4], "The top is sure").alt.split(". ")[-1]
    'Florida: rank 4 (4 to 6).'
    """
    ranks = _ranked(league, named)[["rank", "rank_lower", "rank_upper"]]
    if len(ranks) > MOST_ROWS:
        raise RatestdError(
            f"{len(ranks):,} groups are too many to label. Draw some of the league table's rows, "
            f"such as its .head({MOST_ROWS})."
        )
    colour = colours(named)
    rows = np.arange(len(ranks))
    own = [colour.get(name, GREY) for name in ranks.index]
    figure, (panel,) = compact(title, 1.2 + 0.165 * len(rows))
    panel.hlines(rows, ranks["rank_lower"], ranks["rank_upper"], colors=own, lw=2)
    panel.scatter(ranks["rank"], rows, 22, own, zorder=3)
    panel.set_yticks(rows, map(literal, ranks.index), size=9)
    alt = []
    for row, (name, rank, lower, upper) in enumerate(ranks.itertuples()):
        alt.append(f"{name}: rank {rank:.0f} ({lower:.0f} to {upper:.0f}).")
        if name in colour:
            span = f"{lower:.0f} to {upper:.0f}" if lower < upper else f"{lower:.0f}"
            panel.annotate(
                literal(f"{name}: {span}"),
                (upper, row),
                (8, 0),
                textcoords="offset points",
                va="center",
                color=colour[name],
                weight="bold",
            )
    panel.set_ylim(len(rows), -1)
    panel.locator_params(axis="x", integer=True)
    panel.set_xlabel("Rank and its range (1 is the lowest rate)")
    panel.grid(color=GRID)
    return Picture(figure, f"Interval chart. {title}. {' '.join(alt)}")


def replays(
    table: pd.DataFrame, standard: Standard, title: str, by: str, times: int = 4, seed: int = 1
) -> Html:
    """Show each group's age-adjusted rate per 100,000 in a few simulated years, to rank.

    Parameters
    ----------
    table : pandas.DataFrame
        One row for each group and age, with the `by` column, `age`, `at_risk` and `events`.
    standard : str or pandas.DataFrame
        A built-in name such as "us2000", "pooled", or a table with `age` and `at_risk`.
    title : str
        The heading of the table.
    by : str
        The column that makes the groups.
    times : int, default 4
        How many years to show. In each, every count is drawn again around its own value.
    seed : int, default 1
        The seed of the random numbers. The same seed gives the same table.

    Returns
    -------
    Html
        A row for each group and a column for each year. It shows itself in a notebook; `.html`
        and `.text` hold it as HTML and as plain text.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> shown = rs.figures.replays(cities, "us2000", "1970 again", "population", times=2)
    >>> shown.text.splitlines()[2].split()
    ['Simulated', 'year', '1', 'Simulated', 'year', '2']
    """
    rates = replayed_rates(table, standard, by, times, seed)
    columns = [(EVERYONE, f"Simulated year {n}", as_cells(own, 0)) for n, own in rates.items()]
    return draw(title, by.capitalize(), list(map(str, rates.index)), columns, {}, 0)
