"""Practice for unit 00: rates, bases, person-years and weighted averages."""

from ...authoring import Comparison, Draws, direct, personal_tables, skills, text
from ...marking import Mistake, Number, Question, Rate
from .problems import ANSWER, ID, Problem, Skills, calculation, grid, products, worked
from .towns import side_by_side


def _simple_rate(draws: Draws) -> Problem:
    what, per, span = draws.one_of(
        [
            ("deaths", 1000, (6, 16)),
            ("births", 1000, (9, 24)),
            ("new cases of tuberculosis", 100_000, (20, 90)),
        ]
    )
    people = 1000 * draws.between(21, 95)
    events = people * draws.between(*span) // per + draws.between(5, 30)
    rate = worked(
        Rate(events / people * per, per=per),
        f"{events:,} ÷ {people:,} × {per:,}",
        Mistake("count", f"That is the number of {what}. Divide it by the people.", events),
        Mistake(
            "upside down",
            f"You divided the people by the {what}. Divide the other way.",
            people / events,
            people / events * per,
        ),
    )
    asked = (
        f"A district of {people:,} people had {events:,} {what} in one year. "
        f"What was the rate per {per:,}?"
    )
    hints = [f"Divide the {what} by the people at risk.", "Then multiply by the base."]
    return calculation(skills.RATE, asked, {f"per {per:,} a year": rate}, hints)


def _changing_the_base(draws: Draws) -> Problem:
    old, new = draws.shuffled([100, 1000, 100_000])[:2]
    times = max(old, new) // min(old, new)
    on_the_smaller = draws.between(12, 98) / 10
    given = on_the_smaller * old / min(old, new)
    rate = worked(
        Number(given * new / old, 1 if new < old else 0),
        f"{text(given)} {'×' if new > old else '÷'} {times:,}",
        Mistake(
            "wrong way", "A larger base holds more events. Go the other way.", given * old / new
        ),
        Mistake("new base alone", f"The rate is per {old:,}, and not per person.", given * new),
    )
    asked = (
        f"A clinic's area had {text(given)} new cases per {old:,} people in a year. "
        f"How many is that per {new:,}?"
    )
    hints = [
        f"How many groups of {min(old, new):,} people make {max(old, new):,}?",
        "The number of cases changes by the same factor as the base.",
    ]
    return calculation(skills.RATE, asked, {f"cases per {new:,}": rate}, hints)


def _count_from_a_rate(draws: Draws) -> Problem:
    what, per, step = draws.one_of([("deaths", 1000, 1), ("new cases", 100_000, 5)])
    rate = step * draws.between(6, 16)  # so that the count is whole
    people = 20_000 * draws.between(6, 24)
    count = worked(
        Number(rate * people / per),
        f"{rate} ÷ {per:,} × {people:,}",
        Mistake("base left out", f"The rate is per {per:,}, and not per person.", rate * people),
        Mistake("divided by the people", "More people mean more events.", rate * per / people),
    )
    asked = (
        f"A district of {people:,} people had {rate} {what} per {per:,} in one year. "
        f"How many {what} was that?"
    )
    hints = ["Divide by the base, to get the rate per person.", "Then multiply by the people."]
    return calculation(skills.RATE, asked, {what: count}, hints)


def _rate_per_person_year(draws: Draws) -> Problem:
    people = 500 * draws.between(7, 40)
    years = draws.between(2, 8)
    deaths = people * years * draws.between(60, 160) // 10_000
    in_all = deaths / people * 1000
    rate = worked(
        Rate(in_all / years),
        f"{deaths:,} ÷ ({people:,} × {years}) × 1,000",
        Mistake("years left out", f"These deaths took {years} years. Count the time too.", in_all),
        Mistake(
            "times the years", "The years multiply the people, not the deaths.", in_all * years
        ),
    )
    asked = (
        f"A town had {people:,} residents on average, and {deaths:,} deaths in {years} years. "
        "What was its death rate per 1,000 person-years?"
    )
    hints = ["Person-years are the people times the years.", "Divide the deaths by those."]
    return calculation(skills.RATE, asked, {"deaths per 1,000 person-years": rate}, hints)


def _crude_rate(draws: Draws) -> Problem:
    table, pooled = personal_tables.communities(draws)
    both = Comparison(table, pooled)
    group = draws.one_of(both.groups)
    hints = [
        "Multiply the people by the rate in each row. That gives the row's deaths.",
        "Add up the deaths, divide by all the people, and multiply by 1,000.",
    ]
    rows = zip(group.sizes, group.rates, strict=True)
    products = " + ".join(f"{text(size)} × {text(rate, 5)}" for size, rate in rows)
    deaths = text(group.events.sum())
    deaths_sum = f"{products} = {deaths}"
    rate_sum = f"{deaths} ÷ {text(group.sizes.sum())} × 1,000 = {group.crude:.2f}"
    asks = {ANSWER: direct.crude(both, group).with_sums(deaths_sum, rate_sum)}
    working = f"{deaths_sum} deaths.\n{rate_sum} per 1,000."
    return Problem(
        side_by_side(table),
        f"Find the crude death rate of {group.name}, per 1,000.",
        Question(ID, skills.CRUDE, 1, asks, hints, working),
        f"{ANSWER} = ...  # deaths per 1,000",
    )


def _weighted_average(draws: Draws) -> Problem:
    pears = draws.one_of([2, 3, 4, 6, 7, 8])
    counts = [pears, 10 - pears]
    prices = [draws.one_of(range(*cents, 10)) / 100 for cents in [(95, 200), (25, 70)]]
    bill = counts[0] * prices[0] + counts[1] * prices[1]
    price = worked(
        Number(bill / 10, 2),
        products([count / 10 for count in counts], prices),
        Mistake("plain average", "That counts both fruits alike. Use shares.", sum(prices) / 2),
        Mistake("whole bill", "That is the whole bill. What did one piece cost on average?", bill),
        Mistake("weights swapped", "Each price needs its own share.", sum(prices) - bill / 10),
    )
    table = grid(
        "A basket", "Fruit", ["Pears", "Plums"], {"Pieces": counts, "Dollars each": prices}
    )
    hints = ["Find each fruit's share of the pieces.", "Multiply each price by its share, and add."]
    asked = "What was the average price of a piece of fruit?"
    return calculation(skills.CRUDE, asked, {"dollars": price}, hints, table)


SKILLS: Skills = {
    "simple rate": (_simple_rate, [skills.RATE]),
    "changing the base": (_changing_the_base, [skills.RATE]),
    "count from a rate": (_count_from_a_rate, [skills.RATE]),
    "rate per person-year": (_rate_per_person_year, [skills.RATE]),
    "crude rate": (_crude_rate, [skills.CRUDE]),
    "weighted average": (_weighted_average, [skills.CRUDE]),
}
