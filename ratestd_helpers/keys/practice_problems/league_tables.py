"""Practice on placing a group in a funnel, on withheld counts, and on the range of a rank."""

import pandas as pd

from ... import figures
from ...authoring import Draws, ranking, skills, text
from ...marking import Choice, Option, Question
from .problems import ANSWER, ID, TITLE, Problem, Skills, with_options

_TOWNS = ["Alder", "Beech", "Hazel", "Larch", "Maple", "Rowan", "Willow"]


def _placing_in_a_funnel(draws: Draws) -> Problem:
    wobble = draws.between(12, 60)
    # Tenths of a wobble, kept clear of the limits so that exact ones give the same place.
    tenths = draws.between(*draws.one_of([(5, 16), (23, 27), (35, 60)])) * draws.one_of([-1, 1])
    point = ranking.Point(wobble**2 + round(wobble * tenths / 10), wobble**2)
    place = point.place("my_z_score")
    asked = (
        f"(Invented figures.) A county had {text(point.observed)} deaths, where "
        f"{text(point.expected)} were expected. Find its z-score, with one decimal. Where does it "
        "lie in a funnel plot?"
    )
    hints = [
        "The wobble is the square root of the expected deaths.",
        "Divide observed minus expected by the wobble. How many wobbles out is each limit?",
    ]
    z_score = point.z_score()
    if abs(tenths) < 30:  # so near the middle, the two roots give much the same score
        z_score = z_score.without_mistakes("root of the observed")
    asks = {"my_z_score": z_score, "my_place": place}
    return Problem(
        None,
        with_options(asked, place),
        Question(ID, skills.FUNNEL, 1, asks, hints, f"{point.worked_z()}\n{point.worked_place()}"),
        "my_z_score = ...  # z-score: wobbles\nmy_place = ...  # a letter in quotes",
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
    one, other = draws.shuffled(_TOWNS)[:2]
    best = draws.between(9, 20)
    gap = draws.between(4, 8)
    is_clear = draws.one_of([True, False])
    # Either the ranges are apart, or each holds the other town's rank.
    reach = (1, (gap - 1) // 2) if is_clear else (gap, 8)
    ranks = {one: best, other: best + gap}
    spans = {t: (r - draws.between(*reach), r + draws.between(*reach)) for t, r in ranks.items()}
    overlap = "Each town's range holds the other's rank, so chance could swap them."
    options = [
        Option(f"{one}'s true rate is the lower", "" if is_clear else overlap, is_clear),
        Option(f"{other}'s true rate is the lower", "A lower rate has the smaller rank."),
        Option(
            "Chance could explain their order",
            "Then their ranges would overlap. Do they?" if is_clear else "",
            not is_clear,
        ),
        Option("Their true rates are the same", "No range shows that two rates are equal."),
    ]
    choice = Choice(draws.shuffled(options))
    said = [
        "{} has rank {}, with a range from {} to {}.".format(town, ranks[town], *spans[town])
        for town in sorted(ranks)
    ]
    asked = (
        "(Invented figures.) Forty towns are ranked by adjusted death rate, from the lowest. "
        f"{' '.join(said)} What may you conclude?"
    )
    why = f"{one}'s range ends before {other}'s begins." if is_clear else overlap
    return Problem(
        None,
        with_options(asked, choice),
        Question(
            ID,
            skills.RANK_RANGE,
            1,
            {ANSWER: choice},
            ["Sketch the two ranges on one line. Could the towns change places?"],
            f"The answer is {choice.typed}. {why}",
        ),
    )


SKILLS: Skills = {
    "placing in a funnel": (_placing_in_a_funnel, [skills.FUNNEL, skills.OVERDISPERSION]),
    "withheld counts": (_withheld_counts, [skills.WITHHELD]),
    "uncertain ranks": (_uncertain_ranks, [skills.RANK_RANGE]),
}
