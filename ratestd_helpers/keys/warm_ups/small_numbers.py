"""The warm-up of unit 08."""

from ...authoring import Mistake, Question, Rate, Ratio, skills


def questions() -> list[Question]:
    """The three problems, in the notebook's order."""
    return [_quarry(), _island(), _port()]


def _quarry() -> Question:
    observed, workers, rates = 13, (2000, 500), (0.002, 0.012)
    expected = sum(size * rate for size, rate in zip(workers, rates, strict=True))
    products = " + ".join(f"{size:,} × {rate}" for size, rate in zip(workers, rates, strict=True))
    sums = [f"{products} = {expected:g}", f"{observed} ÷ {expected:g} = {observed / expected:.2f}"]
    mistakes = [
        Mistake("upside down", "The quarry's own deaths are the numerator.", expected / observed),
        Mistake(
            "expected deaths",
            "Those are the expected deaths. Divide the quarry's own deaths by them.",
            expected,
        ),
        Mistake("difference", "Those are the excess deaths. Divide instead.", observed - expected),
        Mistake(
            "unweighted mean",
            "That gives all the workers the mean of the two rates. Give each age its own rate.",
            observed / (sum(workers) * sum(rates) / 2),
        ),
    ]
    return Question(
        "warm_up_quarry",
        skills.SMR,
        0,
        Ratio(observed / expected, mistakes=mistakes, sums=sums),
        hints=["How many deaths would each age group have, at the nation's rate for that age?"],
        solution=f"Expected deaths: {sums[0]}.\nThe SMR is {sums[1]}.",
    )


def _island() -> Question:
    cases, people, years, per = 36, 8000, 3, 100_000
    key = cases / (people * years) * per
    line = f"{cases} ÷ ({people:,} × {years}) × {per:,} = {key:.0f}"
    mistakes = [
        Mistake(
            "years left out",
            "That is for all the years together. Divide by the person-years.",
            key * years,
        ),
        Mistake(
            "multiplied by the years",
            "The years belong in the denominator, with the people.",
            key * years**2,
        ),
        Mistake("count", "Those are the cases in one year. Divide by the people.", cases / years),
    ]
    return Question(
        "warm_up_island",
        skills.RATE,
        0,
        Rate(key, 0, mistakes=mistakes, per=per, sums=[line]),
        hints=["The denominator is the person-years: the people times the years."],
        solution=f"{line} per 100,000 a year.",
    )


def _port() -> Question:
    young, old, share = 2, 40, 0.85
    key = share * young + (1 - share) * old
    line = f"{share} × {young} + {1 - share:.2f} × {old} = {key:.1f}"
    mistakes = [
        Mistake(
            "unweighted mean",
            "That is the plain mean of the two rates. Weight each by the nation's share.",
            (young + old) / 2,
        ),
        Mistake(
            "weights exchanged",
            "The larger share belongs with the rate of the young.",
            share * old + (1 - share) * young,
        ),
        Mistake(
            "one stratum",
            "That is one age group's part. Add the other's.",
            share * young,
            (1 - share) * old,
        ),
    ]
    return Question(
        "warm_up_port",
        skills.DIRECT,
        0,
        Rate(key, mistakes=mistakes, sums=[line]),
        hints=["What share of the nation is old? Multiply each rate by its share, and add."],
        solution=f"{line} per 1,000. That is the port's adjusted rate.",
    )
