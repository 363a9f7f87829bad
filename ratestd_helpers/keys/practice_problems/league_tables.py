"""Practice for unit 11: ranks, funnel plots and withheld counts."""

from math import hypot

import pandas as pd

from ... import figures
from ...authoring import Draws, listed, ranking, skills, text
from ...marking import Mistake, Number, Question, Ratio
from .problems import (
    ID,
    TITLE,
    Problem,
    Skills,
    calculation,
    grid,
    judgement,
    with_options,
    worked,
)
from .towns import TOWNS, two_towns

_ERROR = "The standard error is the square root of the expected deaths."


def _placing_in_a_funnel(draws: Draws) -> Problem:
    error = draws.between(12, 60)
    # Tenths of a standard error, kept clear of the limits so that exact ones give the same place.
    tenths = draws.between(*draws.one_of([(5, 16), (23, 27), (35, 60)])) * draws.one_of([-1, 1])
    point = ranking.Point(error**2 + round(error * tenths / 10), error**2)
    place = point.place("my_z_score")
    asked = (
        f"(Invented numbers.) A county had {text(point.observed)} deaths, where "
        f"{text(point.expected)} were expected. Find its z-score, with one decimal. Where does it "
        "lie in a funnel plot?"
    )
    hints = [
        _ERROR,
        "Divide observed minus expected by the standard error. How far out is each limit?",
    ]
    z_score = point.z_score()
    if abs(tenths) < 30:  # so near the middle, the two roots give much the same score
        z_score = z_score.without_mistakes("root of the observed")
    asks = {"my_z_score": z_score, "my_place": place}
    return Problem(
        None,
        with_options(asked, place),
        Question(ID, skills.FUNNEL, 1, asks, hints, f"{point.worked_z()}\n{point.worked_place()}"),
        "my_z_score = ...  # z-score: standard errors\nmy_place = ...  # a letter in quotes",
    )


def _withheld_counts(draws: Draws) -> Problem:
    ages = ["1-4", "5-9", "10-14", "15-19"]
    people = [100 * draws.between(300, 700) for _ in ages]
    rows = pd.DataFrame({"age": ages, "at_risk": people})
    rows["events"] = [float(draws.between(10, 29)) for _ in ages]
    rows.loc[draws.shuffled([0, 1, 2])[: draws.between(1, 2)], "events"] = float("nan")
    town = ranking.Gapped(rows)
    hints = [
        "Fill each blank with the least that it could hide, and then with the most.",
        "Each time, add up the deaths, and divide by all the people in the table.",
    ]
    working = f"Least: {town.worked(0)}.\nMost: {town.worked(ranking.MOST_WITHHELD)}."
    asks = {"my_least": town.least(), "my_most": town.most()}
    return Problem(
        figures.table(rows, TITLE, by=None, at_risk="People", events="Deaths"),
        f"Counts from 0 to {ranking.MOST_WITHHELD} are withheld. Find the least and the most that "
        "the crude death rate at ages 1-19 could be, per 100,000, with one decimal.",
        Question(ID, skills.WITHHELD, 1, asks, hints, working),
        "my_least = ...  # Least: deaths per 100,000\nmy_most = ...  # Most: deaths per 100,000",
    )


def _uncertain_ranks(draws: Draws) -> Problem:
    """A problem on two towns' ranks, whose ranges either overlap or are apart."""
    one, other = two_towns(draws)
    best = draws.between(9, 20)
    gap = draws.between(4, 8)
    is_clear = draws.one_of([True, False])
    # Either the ranges are apart, or each holds the other town's rank.
    reach = (1, (gap - 1) // 2) if is_clear else (gap, 8)
    ranks = {one: best, other: best + gap}
    spans = {t: (r - draws.between(*reach), r + draws.between(*reach)) for t, r in ranks.items()}
    overlap = "The ranges overlap, which settles nothing. It takes the interval of their ratio."
    options = {
        f"{one}'s true rate is the lower": overlap,
        f"{other}'s true rate is the lower": "A lower rate has the smaller rank.",
        "These ranges cannot settle their order": "Then their ranges would overlap. Do they?",
        "Their true rates are the same": "No range shows that two rates are equal.",
    }
    said = [
        "{} has rank {}, with a range from {} to {}.".format(town, ranks[town], *spans[town])
        for town in sorted(ranks)
    ]
    asked = (
        "Forty towns are ranked by adjusted death rate, from the lowest. "
        f"{' '.join(said)} What may you conclude?"
    )
    return judgement(
        draws,
        skills.RANK_RANGE,
        asked,
        options,
        0 if is_clear else 2,
        hint="Sketch the two ranges on one line. Are they wholly apart?",
        because=f"{one}'s range ends before {other}'s begins." if is_clear else overlap,
    )


def _ranking_rates(draws: Draws) -> Problem:
    towns = sorted(draws.shuffled(TOWNS)[:5])
    columns = {name: draws.shuffled(range(720, 1100, 23))[:5] for name in ("Crude", "Adjusted")}
    row = draws.between(0, 4)
    crude, adjusted = (sorted(rates).index(rates[row]) + 1 for rates in columns.values())
    if adjusted == 1:  # which takes no counting
        return _ranking_rates(draws)
    rank = worked(
        Number(adjusted),
        f"{adjusted - 1} + 1",
        Mistake("crude rank", "That is its rank by the crude rates, which age confounds.", crude),
        Mistake("from the highest", "Count from the lowest rate.", len(towns) + 1 - adjusted),
    )
    return calculation(
        skills.RANKS,
        f"The lowest rate has rank 1. What is {towns[row]}'s rank, once age is allowed for?",
        {"a rank": rank},
        ["Choose the column first. Count the towns with a lower rate, and add 1."],
        grid("Deaths per 100,000", "Town", towns, columns),
        remark=f"That is the towns with a lower adjusted rate, plus 1. Its crude rank is {crude}.",
    )


def _funnel_limits(draws: Draws) -> Problem:
    root = draws.between(11, 40)
    expected = root**2

    def limit(side: int) -> Number:
        def at(errors: int) -> float:
            return 1 + side * errors / root

        return worked(
            Ratio(at(3)),
            f"({expected:,} {'+' if side > 0 else '−'} 3 × √{expected:,}) ÷ {expected:,}",
            Mistake("inner limit", "That is the inner limit. The outer is further out.", at(2)),
            Mistake("deaths", "That is in deaths. Divide by the expected.", at(3) * expected),
        )

    asked = f"A county expects {expected:,} deaths. Find its outer funnel limits, as SMRs."
    hints = [_ERROR, "Go 3 standard errors either side, and divide by the expected deaths."]
    boxes = {"Lower limit: a ratio": limit(-1), "Upper limit: a ratio": limit(1)}
    return calculation(skills.FUNNEL, asked, boxes, hints)


def _dispersion(draws: Draws) -> Problem:
    scores = [n / 2 for n in draws.shuffled([-8, -6, -5, -3, -2, 1, 3, 4, 6, 7])[:4]]
    squares = sum(z**2 for z in scores)
    written = [text(z).replace("-", "−") for z in scores]
    mean = worked(
        Number(squares / 4, 1),
        f"({' + '.join(f'{text(abs(z))}²' for z in scores)}) ÷ 4",
        Mistake("not squared", "Square each z-score first.", sum(scores) / 4),
        Mistake("total", "That is the total of the squares. Take their mean.", squares),
        Mistake("signs kept", "A square is never below 0.", sum(z * abs(z) for z in scores) / 4),
    )
    asked = f"Four counties have z-scores of {listed(written)}. What is their dispersion?"
    hints = ["Square every z-score.", "Then take the mean of the squares."]
    remark = "Chance alone would make it about 1."
    return calculation(skills.OVERDISPERSION, asked, {"a number": mean}, hints, remark=remark)


def _widened_limit(draws: Draws) -> Problem:
    error, spread = (n / 100 for n in draws.each_between([(4, 10), (6, 16)]))
    limit = worked(
        Ratio(1 + 3 * hypot(error, spread)),
        f"1 + 3 × √({error}² + {spread}²)",
        Mistake("added", "Add their squares, and take the root.", 1 + 3 * (error + spread)),
        Mistake("not widened", "That is the plain limit. Bring in the true spread.", 1 + 3 * error),
        Mistake("no root", "Take the square root first.", 1 + 3 * (error**2 + spread**2)),
    )
    asked = (
        f"As an SMR, a county's standard error is {error}. The true spread of the counties is "
        f"{spread}. Find its widened upper outer limit."
    )
    hints = ["Add the two squares, and take the square root.", "Go three of those above 1."]
    return calculation(skills.OVERDISPERSION, asked, {"a ratio": limit}, hints)


def _reading_a_league_table(draws: Draws) -> Problem:
    case = draws.between(0, 2)
    rate, rank, change, places = draws.each_between([(780, 920), (16, 26), (25, 70), (6, 12)])
    new_rate = rate + (change if case == 0 else -change)
    new_rank = rank + (places if case == 1 else -places)
    asked = (
        "Forty towns are ranked by adjusted death rate, from the lowest. In the year of its new "
        f"health plan, {draws.one_of(TOWNS)} moves from rank {rank} to rank {new_rank}. Its rate "
        f"goes from {rate} to {new_rate} per 100,000. What does that show?"
    )
    check = "Check which way its rate moved, and which way its rank. Rank 1 is the best."
    options = {
        "Its rate rose, but some others' rose further": check,
        "Its rate fell, but some others' fell further": check,
        "Its rate fell, and it passed some other towns": check,
        "Its health plan made a difference to its rate": "A league table cannot show a cause.",
    }
    because = (
        f"Its rate {'fell' if case else 'rose'}, and its rank got "
        f"{'worse' if case == 1 else 'better'}. A rank only compares, and it gives no cause."
    )
    hint = "A rank depends on every other town's rate as well."
    return judgement(draws, skills.LEAGUE_LIMITS, asked, options, case, hint=hint, because=because)


SKILLS: Skills = {
    "ranking rates": (_ranking_rates, [skills.RANKS]),
    "uncertain ranks": (_uncertain_ranks, [skills.RANK_RANGE]),
    "placing in a funnel": (_placing_in_a_funnel, [skills.FUNNEL]),
    "funnel limits": (_funnel_limits, [skills.FUNNEL]),
    "dispersion": (_dispersion, [skills.OVERDISPERSION]),
    "widening a funnel": (_widened_limit, [skills.OVERDISPERSION]),
    "withheld counts": (_withheld_counts, [skills.WITHHELD]),
    "reading a league table": (_reading_a_league_table, [skills.LEAGUE_LIMITS]),
}
