"""The warm-up of unit 11."""

from ...authoring import Choice, Mistake, Number, Option, Question, Rate, skills, text

# The numbers are invented. Each pair is the young and then the old.
CITY_PEOPLE, CITY_RATES, CITY_DEATHS = (50_000, 10_000), (2, 40), 590
REGION_CHILDREN, REGION_DEATHS = 75_000, 18


def questions() -> list[Question]:
    """The three problems, in the notebook's order."""
    return [_flu_deaths(), _child_rate(), _two_towns()]


def _flu_deaths() -> Question:
    rows = list(zip(CITY_PEOPLE, CITY_RATES, strict=True))
    expected = sum(people * rate / 1000 for people, rate in rows)
    key = CITY_DEATHS - expected
    terms = " + ".join(f"{people:,} × {rate} ÷ 1,000" for people, rate in rows)
    sums = [f"{terms} = {text(expected)}", f"{CITY_DEATHS} − {text(expected)} = {text(key)}"]
    mistakes = [
        Mistake("order reversed", "Take the expected deaths from the observed deaths.", -key),
        Mistake(
            "stopped at the expected",
            "Those are the expected deaths. Now take them from the observed deaths.",
            expected,
        ),
        Mistake(
            "the SMR", "That is the SMR. For a number of deaths, subtract.", CITY_DEATHS / expected
        ),
        Mistake(
            "one row only",
            "That takes away the expected deaths of one age group. Take away those of both.",
            *(CITY_DEATHS - people * rate / 1000 for people, rate in rows),
        ),
    ]
    return Question(
        "warm_flu_deaths",
        skills.EXCESS,
        0,
        Number(key, mistakes=mistakes, sums=sums),
        hints=[
            "These are excess deaths. How many deaths would an ordinary year bring?",
            "Multiply each group's people by its rate, and add. Take that from the real deaths.",
        ],
        solution=f"Expected deaths: {sums[0]}.\nExcess deaths: {sums[1]}.",
    )


def _child_rate() -> Question:
    per = 100_000
    key = REGION_DEATHS / REGION_CHILDREN * per
    line = f"{REGION_DEATHS} ÷ {REGION_CHILDREN:,} × {per:,} = {text(key)}"
    mistakes = [
        Mistake(
            "upside down",
            "The deaths are the numerator, and the children are the denominator.",
            REGION_CHILDREN / REGION_DEATHS,
        ),
        Mistake(
            "base and people swapped",
            "You multiplied by the children. Divide by them, and multiply by the base.",
            REGION_DEATHS * REGION_CHILDREN / per,
        ),
    ]
    return Question(
        "warm_child_rate",
        skills.RATE,
        0,
        Rate(key, 0, mistakes=mistakes, per=per, sums=[line]),
        hints=["Divide the deaths by the children, and then multiply by the base."],
        solution=f"{line} deaths per {per:,}.",
    )


def _two_towns() -> Question:
    options = [
        Option(
            "Hill's true rate is higher, since the ratio is above 1",
            "Look at the lower limit too. Which town has the higher rate there?",
        ),
        Option(
            "The true rates are equal, since the interval holds 1",
            "It holds 1, but it holds many other ratios too.",
        ),
        Option("Hill's true rate may be a little lower, or much higher", right=True),
    ]
    return Question(
        "warm_two_towns",
        skills.COMPARING,
        0,
        Choice(options),
        hints=["Does the interval hold 1? What else does it hold?"],
        solution="The interval holds ratios on both sides of 1, so these deaths cannot say which "
        "town has the higher rate. That does not show that the rates are equal.",
    )
