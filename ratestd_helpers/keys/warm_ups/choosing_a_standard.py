"""The warm-up of unit 06."""

import numpy as np

from ...authoring import Mistake, Number, Question, Rate, direct, skills, text


def questions() -> list[Question]:
    """The three problems, in the notebook's order."""
    return [_gap_closed(), _adjusted_town(), _yearly_rate()]


def _gap_closed() -> Question:
    crude = (14.0, 9.0)
    adjusted = (11.5, 10.3)
    before, after = (first - second for first, second in (crude, adjusted))
    line = "({} − {}) − ({} − {}) = {:.1f}".format(*crude, *adjusted, before - after)
    mistakes = [
        Mistake("crude gap", "That is the gap before adjusting. How much of it went?", before),
        Mistake("adjusted gap", "That is the gap that is left. How much of it went?", after),
        Mistake(
            "one group's change",
            "That is the change in one hospital's rate. Find the gap between the two hospitals, "
            "before adjusting and after.",
            crude[0] - adjusted[0],
            adjusted[1] - crude[1],
        ),
        Mistake("order reversed", "Take the adjusted gap from the crude gap.", after - before),
    ]
    return Question(
        "warm_up_06_gap",
        skills.GAP,
        0,
        Number(before - after, 1, mistakes=mistakes, sums=[line]),
        hints=["Find the gap between the crude rates, and the gap between the adjusted rates."],
        solution=f"The crude gap is {before:.1f} and the adjusted gap is {after:.1f}. "
        f"So it shrank by {line} per 100.",
    )


def _adjusted_town() -> Question:
    rates = np.array([2, 20])
    own = np.array([4000, 1000])
    standard = np.array([7000, 3000])
    key = float(np.average(rates, weights=standard))
    terms = " + ".join(f"{count:,} × {rate}" for count, rate in zip(standard, rates, strict=True))
    line = f"({terms}) ÷ {standard.sum():,} = {key:.1f}"
    mistakes = [
        Mistake(
            "crude rate",
            "That is the town's crude rate, weighted by its own people. Use the standard's.",
            np.average(rates, weights=own),
        ),
        Mistake(
            "divided by own population",
            "You divided by the town's people. Divide by all the people in the standard.",
            rates @ standard / own.sum(),
        ),
        *direct.average_mistakes(standard.astype(float), rates.astype(float), key),
    ]
    return Question(
        "warm_up_06_town",
        skills.DIRECT,
        0,
        Rate(key, mistakes=mistakes, sums=[line]),
        hints=["Keep the town's two rates. Whose people give the weights?"],
        solution=f"The town's rates, on the standard's people: {line} per 1,000.",
    )


def _yearly_rate() -> Question:
    cases, people, years, per = 18, 40_000, 3, 100_000
    key = cases / (people * years) * per
    line = f"{cases} ÷ ({people:,} × {years}) × {per:,} = {text(key)}"
    mistakes = [
        Mistake(
            "years left out",
            "That is for all three years together. Divide by the people times the years.",
            key * years,
        ),
        Mistake(
            "count for a rate",
            "That is the number of cases in a year. Divide it by the people, then multiply by "
            "the base.",
            cases / years,
        ),
    ]
    return Question(
        "warm_up_06_cases",
        skills.RATE,
        0,
        Rate(key, 0, mistakes=mistakes, per=per, sums=[line]),
        hints=["The denominator is the person-years. How many did the district's people live?"],
        solution=f"{line} per 100,000 person-years.",
    )
